// The pass `counter-tests`. The rules fold `i + 1 != 10` to `i != 9`. At the end of a loop that would keep the old `i`
// alive beside the new one, and cost a variable. So this puts the test back in terms of the new value:
//
//     next = i + 1; if (i != 9) continue;       becomes       next = i + 1; if (next != 10) continue;
//
// The builder would fold it again, so nothing may simplify the graph afterwards.
//
// Layer: idioms. It may import signatures and the layers before that.

import { firstAtWork, incoming, isBackEdge, skipEmpty } from "../ir/edges.ts";
import { Exit } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { asSum, signedNumber } from "../ir/linear.ts";
import { isStepOf } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import { isEquality } from "../pcode/opcode-classes.ts";
import type { Editor } from "../simplify/editor.ts";
import { substitute } from "../simplify/substitute.ts";

export function testSteppedCounters(editor: Editor): boolean {
  const { fn } = editor;
  let hasChanged = false;
  for (let index = 0; index < fn.blocks.length; index++) {
    const latch = fn.blocks[index];
    if (latch.exit !== Exit.Branch || !isEquality(fn.graph.opcode(latch.condition))) continue;
    const side = isBackEdge(latch, firstAtWork(latch.successors[0])) ? 0 : 1;
    if (!isBackEdge(latch, firstAtWork(latch.successors[side]))) continue;
    const back = skipEmpty(latch, latch.successors[side]);
    const nexts = incoming(fn, back.from, back.to);
    for (const [at, phi] of back.to.phis.entries()) {
      const test = inTermsOfNext(editor, latch.condition, phi, nexts[at]);
      if (test === NONE) continue;
      latch.condition = test;
      hasChanged = true;
      break;
    }
  }
  return hasChanged;
}

/**
 * Solves `a == b` for the counter, and adds its step to both sides. NONE if the counter is not simply one of its terms.
 */
function inTermsOfNext({ fn: { graph }, builder }: Editor, test: Value, counter: Value, next: Value): Value {
  const [a, b] = [graph.left(test), graph.right(test)];
  const size = graph.size(a);
  if (!isStepOf(graph, next, counter) || graph.size(counter) !== size || a === next || b === next) return NONE;
  const { terms } = asSum(graph, builder.make(Op.INT_SUB, size, a, b));
  const [term, another] = terms.filter(({ value }) => value === counter);
  if (term === undefined || another !== undefined || (term.factor !== 1n && term.factor !== -1n)) return NONE;

  const zero = builder.constant(size, 0n);
  const difference = term.factor === 1n ? builder.make(Op.INT_SUB, size, b, a) : builder.make(Op.INT_SUB, size, a, b);
  const rest = substitute(builder, difference, (value) => (value === counter ? zero : undefined));
  const isFreeOfCounter = (value: Value): boolean =>
    substitute(builder, value, (part) => (part === counter ? NONE : undefined)) !== NONE;
  const isLinear = terms.every(({ value }) => value === counter || isFreeOfCounter(value));
  if (rest === NONE || !isLinear) return NONE;

  graph.currentOrigin = graph.origin(test);
  const bound = builder.withNumber(Op.INT_ADD, rest, signedNumber(graph, graph.right(next)));
  const restated = graph.intern(graph.opcode(test), 1, next, bound, NONE, 0);
  graph.setPossibleBits(restated, 1, 0);
  return restated;
}
