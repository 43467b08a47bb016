// The pass `loops` undoes loop rotation. Compilers test a loop's condition once before it and again at its end:
//
//     if (i < n) do { body } while (++i < n);       becomes       for (; i < n; i++) body
//
// The first test is the guard, and the block of the second is the latch. The two must be one expression, over the phis'
// first values and over their next ones, and must leave to the same block. Both then give way to one test in a new
// block at the loop's top.
//
// Layer: idioms. It may import signatures and the layers before that.
import { dominates } from "../ir/dominators.ts";
import {
  addBlock,
  connect,
  dropPredecessor,
  type Edge,
  endWithJump,
  firstBackEdge,
  incoming,
  isPassage,
  link,
  reorderBlocks,
  skipEmpty,
} from "../ir/edges.ts";
import { type Block, Exit, type FunctionIr } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { signedNumber } from "../ir/linear.ts";
import { isStepOf } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import type { Editor } from "../simplify/editor.ts";
import { substitute } from "../simplify/substitute.ts";

/** A variable of a loop: its phi, with its value on entry and on the way back. */
interface LoopVariable {
  readonly phi: Value;
  readonly first: Value;
  readonly next: Value;
}

/** The nearest block before this edge that does something, or that has a choice. */
function sourceOf(last: Block): Block {
  let block = last;
  while (isPassage(block)) block = block.predecessors[0];
  return block;
}

/** A branch's condition for going to `to`, and where it goes otherwise. */
function branchTo({ builder }: Editor, block: Block, to: Block): { condition: Value; other: Edge } | undefined {
  const side = block.exit === Exit.Branch ? block.successors.findIndex((next) => skipEmpty(block, next).to === to) : -1;
  if (side < 0) return undefined;
  return {
    condition: side === 0 ? block.condition : builder.make(Op.BOOL_NEGATE, 1, block.condition),
    other: skipEmpty(block, block.successors[1 - side]),
  };
}

/** What a loop adds to one of its variables on each pass, if that is constant. */
function stepOf({ graph }: FunctionIr, { phi, next }: LoopVariable): bigint | undefined {
  const isStep = isStepOf(graph, next, phi);
  return isStep ? signedNumber(graph, graph.right(next)) : undefined;
}

/** A loop with one way in and one way back. */
interface Loop {
  readonly header: Block;
  /** The header's two predecessors. */
  readonly entry: Block;
  readonly last: Block;
  readonly guard: Block;
  readonly latch: Block;
  /** As `blocksOfPinned` gave them, before any loop was changed. */
  readonly homes: Int32Array;
}

/** By value: the index of the block that it stands in; -1 if there is none. */
function blocksOfPinned({ graph, blocks }: FunctionIr): Int32Array {
  const homes = new Int32Array(graph.count).fill(-1);
  for (let index = 0; index < blocks.length; index++) {
    const { phis, ops } = blocks[index];
    for (let at = 0; at < phis.length; at++) homes[phis[at]] = index;
    for (let at = 0; at < ops.length; at++) homes[ops[at]] = index;
  }
  return homes;
}

/** Whether a pinned value is computed in the loop, or after it. A new one is taken to be. */
function contains({ blocks }: FunctionIr, { header, homes }: Loop, value: Value): boolean {
  return value >= homes.length || homes[value] < 0 || dominates(header, blocks[homes[value]]);
}

export function unrotateLoops(editor: Editor): boolean {
  const { fn } = editor;
  let homes: Int32Array | undefined;
  // The order and the dominators are renewed only at the end, so a block takes part in one change at most.
  const changed = new Set<Block>();
  for (let index = fn.blocks.length - 1; index >= 0; index--) {
    const header = fn.blocks[index];
    const back = firstBackEdge(header);
    if (header.predecessors.length !== 2 || back < 0) continue;
    homes ??= blocksOfPinned(fn);
    const entry = header.predecessors[1 - back];
    const last = header.predecessors[back];
    const guard = sourceOf(entry);
    const latch = sourceOf(last);
    if (changed.has(entry) || changed.has(last) || changed.has(guard) || changed.has(latch) || !dominates(header, last))
      continue;
    const top = unrotate(editor, { header, entry, last, guard, latch, homes });
    if (top !== undefined) for (const block of [guard, latch, top, header]) changed.add(block);
  }
  if (changed.size > 0) reorderBlocks(fn);
  return changed.size > 0;
}

/** The phis of the new top block. */
class TopPhis {
  readonly variables: LoopVariable[] = [];
  readonly #graph: Graph;

  constructor(graph: Graph) {
    this.#graph = graph;
  }

  /** The value that is `first` on coming from the guard, and `next` on coming from the latch. */
  merge(first: Value, next: Value): Value {
    if (first === next) return first;
    const known = this.variables.find((variable) => variable.first === first && variable.next === next);
    if (known !== undefined) return known.phi;
    const phi = this.#graph.createWithList(Op.MULTIEQUAL, this.#graph.size(first), [first, next]);
    this.variables.push({ phi, first, next });
    return phi;
  }
}

/** Returns the new top block; undefined if the loop is left as it is. */
function unrotate(editor: Editor, loop: Loop): Block | undefined {
  const { fn, builder } = editor;
  const { graph } = fn;
  const { header, guard, latch } = loop;
  const [before, after] = [branchTo(editor, guard, header), branchTo(editor, latch, header)];
  if (before === undefined || after === undefined) return undefined;
  const exit = after.other.to;
  if (before.other.to !== exit || exit === header) return undefined;

  graph.currentOrigin = graph.origin(after.condition);
  const [firsts, nexts] = [incoming(fn, loop.entry, header), incoming(fn, loop.last, header)];
  const old = header.phis.map((phi, at): LoopVariable => ({ phi, first: firsts[at], next: nexts[at] }));
  const phis = new TopPhis(graph);
  const moved = old.map(({ first, next }) => phis.merge(first, next));
  const restated = restateAtTop(editor, loop, after.condition, old, moved, phis);
  if (restated === NONE) return undefined;

  // The restated test is the latch's by construction. It must also be the guard's, on the first values.
  const atEntry = (value: Value): Value =>
    substitute(builder, value, (part) => phis.variables.find(({ phi }) => phi === part)?.first);
  const steps = new Map(old.map((variable, at) => [moved[at], stepOf(fn, variable)]));
  const test = equivalentTests(editor, restated, steps, atEntry).find(
    (candidate) => atEntry(candidate) === before.condition,
  );
  if (test === undefined) return undefined;

  const fromLatch = incoming(fn, after.other.from, exit);
  const leaving = incoming(fn, before.other.from, exit).map((first, at) => phis.merge(first, fromLatch[at]));
  const top = addBlock(fn, header.address);
  for (const block of [guard, latch]) {
    for (const next of block.successors) dropPredecessor(graph, next, block);
    endWithJump(block, []);
    link(block, top);
  }
  for (const [at, { phi }] of old.entries()) graph.replace(phi, moved[at]);
  header.phis = [];
  top.phis = phis.variables.map(({ phi }) => phi);
  top.exit = Exit.Branch;
  top.condition = test;
  // Enough of a place in the order and in the dominator tree for the loops that are still to come.
  top.index = header.index;
  top.rank = guard.rank;
  link(top, header);
  connect(fn, top, exit, leaving);
  return top;
}

/** The latch's condition in terms of the top block's phis. NONE if it needs a value that the guard does not have. */
function restateAtTop(
  { fn, builder }: Editor,
  loop: Loop,
  condition: Value,
  old: readonly LoopVariable[],
  moved: readonly Value[],
  phis: TopPhis,
): Value {
  const { graph } = fn;
  const guardLoad = loop.guard.ops.findLast((op) => graph.opcode(op) === Op.LOAD || graph.opcode(op) === Op.RESULT);
  return substitute(builder, condition, (value) => {
    const whole = old.findIndex(({ next }) => next === value && !graph.isConstant(value));
    if (whole >= 0) return moved[whole];
    // Folding may have left the test in terms of a counter's old value, which is the new one less a step.
    const stepped = old.findIndex(({ phi }) => phi === value);
    const step = stepped < 0 ? undefined : stepOf(fn, old[stepped]);
    if (step !== undefined) return builder.withNumber(Op.INT_ADD, moved[stepped], -step);
    if (!graph.isPinned(value) || !contains(fn, loop, value)) return undefined;
    // In `while (*p)`, guard and latch each have a load of their own.
    const isReloaded =
      guardLoad !== undefined && loop.latch.ops.includes(value) && graph.size(guardLoad) === graph.size(value);
    return isReloaded ? phis.merge(guardLoad, value) : NONE;
  });
}

/**
 * The test, after the forms that it may have had in the source. Compilers turn `i < n` into `i != n` at the latch. For
 * a counter that steps by one and starts short of its bound, the two are the same.
 */
function equivalentTests(
  { fn: { graph }, builder }: Editor,
  test: Value,
  steps: ReadonlyMap<Value, bigint | undefined>,
  atEntry: (value: Value) => Value,
): Value[] {
  const tests = [test];
  if (graph.opcode(test) !== Op.INT_NOTEQUAL) return tests;
  for (const side of [0, 1]) {
    const counter = graph.operand(test, side);
    const bound = graph.operand(test, 1 - side);
    const step = steps.get(counter);
    if ((step !== 1n && step !== -1n) || atEntry(bound) !== bound) continue;
    const isShortOf = (opcode: Op, limit: Value): Value =>
      step === 1n ? builder.make(opcode, 1, counter, limit) : builder.make(opcode, 1, limit, counter);
    tests.unshift(isShortOf(Op.INT_SLESS, bound));
    tests.unshift(isShortOf(Op.INT_LESS, bound));
    // Behind a guard `0 < n`, a compiler extends an `int` bound with zeros, though the source gave it its sign.
    const first = atEntry(counter);
    const countsUpFromZero = step === 1n && graph.isConstant(first) && signedNumber(graph, first) >= 0n;
    if (countsUpFromZero && graph.opcode(bound) === Op.INT_ZEXT) {
      tests.unshift(isShortOf(Op.INT_SLESS, builder.make(Op.INT_SEXT, graph.size(bound), graph.left(bound))));
    }
  }
  return tests;
}
