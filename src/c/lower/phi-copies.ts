// The assignments that stand for a block's phis on one edge. Phis take their values all at once, but statements run
// one after the other. So a variable is assigned only once no other copy reads it, and a cycle needs a temporary:
//
//     (a, b) = (b, a % b)       becomes       t = b;  b = a % b;  a = t;
//
// Layer: c/lower. It may import c/structure and the layers before that.

import { appended, EMPTY } from "../../containers/arrays.ts";
import type { Block } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { forEachRead } from "../../variables/schedule.ts";
import type { Expression, Statement } from "../tree/tree.ts";
import type { LowerContext } from "./context.ts";

interface Copy {
  readonly target: Expression;
  readonly value: Expression;
  readonly input: Value;
}

export function phiCopies(context: LowerContext, from: Block, to: Block): readonly Statement[] {
  const copies = to.phis.length === 0 ? EMPTY : neededCopies(context, from, to);
  if (copies.length === 0) return EMPTY;
  if (copies.length === 1) return [{ kind: "assign", target: copies[0].target, value: copies[0].value }];
  return inSafeOrder(context, copies);
}

function inSafeOrder(context: LowerContext, copies: readonly Copy[]): Statement[] {
  const { fn, schedule, scope } = context;
  let pending = copies.map(({ target, value, input }) => {
    // The other variables that the value reads.
    const reads: Expression[] = [];
    forEachRead(fn.graph, schedule.isNamed, input, (read) => {
      const variable = scope.variable(read) ?? target;
      if (variable !== target) reads.push(variable);
    });
    return { target, value, reads };
  });
  const statements: Statement[] = [];
  while (pending.length > 0) {
    const stillRead = new Set<Expression>();
    for (const { reads } of pending) for (const read of reads) stillRead.add(read);
    const ready = pending.filter(({ target }) => !stillRead.has(target));
    pending = pending.filter(({ target }) => stillRead.has(target));
    for (const { target, value } of ready) statements.push({ kind: "assign", target, value });
    const blocked = ready.length === 0 ? pending.find(({ reads }) => reads.length > 0) : undefined;
    if (blocked === undefined) continue;
    const saved = context.scope.temporary(blocked.target.type);
    statements.push({ kind: "assign", target: saved, value: blocked.value });
    blocked.value = saved;
    blocked.reads = [];
  }
  return statements;
}

/** A phi that shares its variable with its input needs none. */
function neededCopies({ fn, scope, writer }: LowerContext, from: Block, { phis, predecessors }: Block): Copy[] {
  const edge = predecessors.indexOf(from);
  let copies: Copy[] = [];
  for (let at = 0; at < phis.length; at++) {
    const input = fn.graph.input(phis[at], edge);
    const target = scope.variable(phis[at]);
    if (target === undefined || scope.variable(input) === target) continue;
    copies = appended(copies, { target, value: writer.assigned(input, target.type), input });
  }
  return copies;
}
