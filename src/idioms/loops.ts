// Compilers turn `while (c) body` into `if (c) do body while (c)`. This turns it back.
import { dominates } from "../ir/dominators.ts";
import { addBlock, connect, incoming, skipEmpty, substitute } from "../ir/edges.ts";
import { type Block, dropPredecessor, Exit, type FunctionIr, isEffect } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { asSum, signedNumber } from "../ir/linear.ts";
import { countUses } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { reorderBlocks } from "../simplify/simplify.ts";
import type { FunctionState } from "../state/environment.ts";

/** A variable of a loop: its phi, with its value on entry and on the way back. */
interface Carried {
  readonly phi: Value;
  readonly first: Value;
  readonly next: Value;
}

/** The nearest block before this edge that does something, or that has a choice. */
function sourceOf(last: Block): Block {
  let block = last;
  while (
    block.exit === Exit.Jump &&
    block.predecessors.length === 1 &&
    block.ops.length === 0 &&
    block.phis.length === 0
  )
    block = block.predecessors[0];
  return block;
}

/** A branch's condition for going to `to`, and where it goes otherwise. */
function branchTo(
  { builder }: FunctionState,
  block: Block,
  to: Block,
): { condition: Value; other: ReturnType<typeof skipEmpty> } | undefined {
  const side = block.exit === Exit.Branch ? block.successors.findIndex((next) => skipEmpty(block, next).to === to) : -1;
  if (side < 0) return undefined;
  return {
    condition: side === 0 ? block.condition : builder.make(Op.BOOL_NEGATE, 1, block.condition),
    other: skipEmpty(block, block.successors[1 - side]),
  };
}

function stepOf({ graph }: FunctionIr, { phi, next }: Carried): bigint | undefined {
  const isStep = graph.opcode(next) === Op.INT_ADD && graph.left(next) === phi && graph.isConstant(graph.right(next));
  return isStep ? signedNumber(graph, graph.right(next)) : undefined;
}

export function unrotateLoops(state: FunctionState): boolean {
  const { fn } = state;
  const homes = new Map<Value, Block>();
  const changed = new Set<Block>();
  for (const header of fn.blocks.toReversed()) {
    const back = header.predecessors.findIndex((from) => from.index >= header.index);
    if (header.predecessors.length !== 2 || back < 0) continue;
    if (homes.size === 0)
      for (const block of fn.blocks) for (const value of [...block.phis, ...block.ops]) homes.set(value, block);
    const [entry, last] = [header.predecessors[1 - back], header.predecessors[back]];
    const isInLoop = (value: Value): boolean => dominates(header, homes.get(value) ?? header);
    if (![entry, last, sourceOf(entry), sourceOf(last)].some((block) => changed.has(block)) && dominates(header, last))
      unrotate(state, header, entry, last, isInLoop, changed);
  }
  if (changed.size > 0) reorderBlocks(fn);
  return changed.size > 0;
}

function unrotate(
  state: FunctionState,
  header: Block,
  entry: Block,
  last: Block,
  isInLoop: (value: Value) => boolean,
  changed: Set<Block>,
): void {
  const { fn, builder } = state;
  const { graph } = fn;
  const [guard, latch] = [sourceOf(entry), sourceOf(last)];
  const [before, after] = [branchTo(state, guard, header), branchTo(state, latch, header)];
  if (before === undefined || after === undefined || before.other.to !== after.other.to || before.other.to === header)
    return;
  const exit = after.other.to;
  graph.currentOrigin = graph.origin(after.condition);
  const [firsts, nexts] = [incoming(fn, entry, header), incoming(fn, last, header)];
  const old = header.phis.map((phi, at): Carried => ({ phi, first: firsts[at], next: nexts[at] }));
  const fresh: Carried[] = [];
  const carry = (first: Value, next: Value): Value => {
    if (first === next) return first;
    const known = fresh.find((own) => own.first === first && own.next === next);
    return (
      known ??
      fresh[fresh.push({ phi: graph.createWithList(Op.MULTIEQUAL, graph.size(first), [first, next]), first, next }) - 1]
    ).phi;
  };
  const moved = old.map(({ first, next }) => carry(first, next));
  const guardLoad = guard.ops.findLast((op) => graph.opcode(op) === Op.LOAD || graph.opcode(op) === Op.RESULT);
  const inNewTerms = substitute(builder, after.condition, (value) => {
    const whole = old.findIndex(({ next }) => next === value && !graph.isConstant(value));
    if (whole >= 0) return moved[whole];
    const stepped = old.findIndex(({ phi }) => phi === value);
    const step = stepped < 0 ? undefined : stepOf(fn, old[stepped]);
    if (step !== undefined) return builder.withNumber(Op.INT_ADD, moved[stepped], -step);
    if (!graph.isPinned(value) || !isInLoop(value)) return undefined;
    return guardLoad !== undefined && latch.ops.includes(value) && graph.size(guardLoad) === graph.size(value)
      ? carry(guardLoad, value)
      : NONE;
  });
  const atEntry = (test: Value): Value =>
    substitute(builder, test, (value) => fresh.find(({ phi }) => phi === value)?.first);
  const steps = new Map(old.map((own, at) => [moved[at], stepOf(fn, own)]));
  const test =
    inNewTerms === NONE
      ? undefined
      : equivalentTests(state, inNewTerms, steps, atEntry).find((own) => atEntry(own) === before.condition);
  if (test === undefined) return;

  const leaving = incoming(fn, before.other.from, exit).map((first, at) =>
    carry(first, incoming(fn, after.other.from, exit)[at]),
  );
  const top = addBlock(fn, header.address);
  for (const block of [guard, latch]) {
    for (const next of block.successors) dropPredecessor(graph, next, block);
    Object.assign(block, { exit: Exit.Jump, condition: NONE, successors: [] });
    connect(fn, block, top, []);
  }
  for (const [at, { phi }] of old.entries()) graph.replace(phi, moved[at]);
  header.phis = [];
  Object.assign(top, {
    exit: Exit.Branch,
    condition: test,
    phis: fresh.map(({ phi }) => phi),
    index: header.index,
    dominator: guard,
    depth: guard.depth + 1,
  });
  connect(fn, top, header, []);
  connect(fn, top, exit, leaving);
  for (const block of [guard, latch, top, header]) changed.add(block);
}

/** A counter that steps by one towards a bound, and starts short of it, differs from it for as long as it is short of it. */
function equivalentTests(
  { fn: { graph }, builder }: FunctionState,
  test: Value,
  steps: ReadonlyMap<Value, bigint | undefined>,
  atEntry: (value: Value) => Value,
): Value[] {
  const tests = [test];
  const [a, b] = [graph.left(test), graph.right(test)];
  for (const [counter, bound] of graph.opcode(test) === Op.INT_NOTEQUAL
    ? [
        [a, b],
        [b, a],
      ]
    : []) {
    const step = steps.get(counter);
    if ((step !== 1n && step !== -1n) || atEntry(bound) !== bound) continue;
    const first = atEntry(counter);
    const isUnsignedBound =
      graph.opcode(bound) === Op.INT_ZEXT && step === 1n && graph.isConstant(first) && signedNumber(graph, first) >= 0n;
    for (const limit of isUnsignedBound
      ? [bound, builder.make(Op.INT_SEXT, graph.size(bound), graph.left(bound))]
      : [bound]) {
      for (const opcode of limit === bound ? [Op.INT_SLESS, Op.INT_LESS] : [Op.INT_SLESS])
        tests.unshift(step === 1n ? builder.make(opcode, 1, counter, limit) : builder.make(opcode, 1, limit, counter));
    }
  }
  return tests;
}

/** A loop that loads a value before it starts and again at its end may load it once, at its top. */
export function sinkLoads(state: FunctionState): boolean {
  const { fn, builder } = state;
  const { graph } = fn;
  const candidates = fn.blocks.filter(
    ({ predecessors, phis }) =>
      predecessors.length === 2 && phis.length > 0 && predecessors.every(({ exit }) => exit === Exit.Jump),
  );
  const uses = candidates.length === 0 ? undefined : countUses(fn);
  let hasChanged = false;
  for (const block of candidates) {
    const isLast = (load: Value, from: Block): boolean => {
      const at = from.ops.indexOf(load);
      return (
        at >= 0 &&
        graph.opcode(load) === Op.LOAD &&
        uses?.[load] === 1 &&
        from.ops.slice(at).every((op) => !isEffect(graph, op))
      );
    };
    // `p + 1` and `p + 4 + 1` are each `q + 1`, with a phi `q` of `p` and `p + 4`.
    const unify = (pointers: readonly Value[], loaded: Value): Value => {
      if (pointers[0] === pointers[1] && graph.opcode(pointers[0]) === Op.ADDRESS) return pointers[0];
      for (const own of block.phis) {
        if (own === loaded || graph.resolve(own) !== own || graph.size(own) !== graph.size(pointers[0])) continue;
        const [left, right] = pointers.map((pointer, at) =>
          builder.make(Op.INT_SUB, graph.size(own), pointer, graph.list(own)[at]),
        );
        if (left === right && graph.isConstant(left)) return builder.make(Op.INT_ADD, graph.size(own), own, left);
      }
      return NONE;
    };
    const sunk: Value[] = [];
    for (const phi of block.phis) {
      const loads = graph.list(phi);
      if (
        !loads.every((load, at) => isLast(load, block.predecessors[at])) ||
        graph.extra(loads[0]) !== graph.extra(loads[1])
      )
        continue;
      const address = unify(
        loads.map((load) => graph.left(load)),
        phi,
      );
      if (address === NONE || sunk.some((load) => graph.left(load) === phi || graph.left(graph.left(load)) === phi))
        continue;
      graph.currentOrigin = graph.origin(loads[1]);
      const load = graph.create(Op.LOAD, graph.size(phi), address, NONE, graph.extra(loads[0]));
      block.ops.unshift(load);
      sunk.push(load);
      graph.replace(phi, load);
      hasChanged = true;
    }
  }
  return hasChanged;
}

/** Folding leaves a loop's test in terms of its counter's old value, which would keep that alive beside the new one. */
export function testSteppedCounters({ fn, builder }: FunctionState): boolean {
  const { graph } = fn;
  for (const latch of fn.blocks) {
    const header =
      latch.exit === Exit.Branch
        ? latch.successors.map((next) => skipEmpty(latch, next)).find(({ to }) => to.index <= latch.index)
        : undefined;
    const opcode = graph.opcode(latch.condition);
    if (header === undefined || (opcode !== Op.INT_EQUAL && opcode !== Op.INT_NOTEQUAL)) continue;
    const nexts = incoming(fn, header.from, header.to);
    const [a, b] = [graph.left(latch.condition), graph.right(latch.condition)];
    for (const [at, phi] of header.to.phis.entries()) {
      const step = stepOf(fn, { phi, first: NONE, next: nexts[at] });
      if (step === undefined || graph.size(phi) !== graph.size(a) || a === nexts[at] || b === nexts[at]) continue;
      const { terms } = asSum(graph, builder.make(Op.INT_SUB, graph.size(a), a, b));
      const factor = terms.find(({ value }) => value === phi)?.factor;
      if ((factor !== 1n && factor !== -1n) || terms.filter(({ value }) => value === phi).length > 1) continue;
      const zero = builder.constant(graph.size(phi), 0n);
      const rest = substitute(
        builder,
        builder.make(Op.INT_SUB, graph.size(a), factor === 1n ? b : a, factor === 1n ? a : b),
        (value) => (value === phi ? zero : undefined),
      );
      const isLinear = terms.every(
        ({ value }) =>
          value === phi || substitute(builder, value, (part) => (part === phi ? NONE : undefined)) !== NONE,
      );
      if (rest === NONE || !isLinear) continue;
      graph.currentOrigin = graph.origin(latch.condition);
      latch.condition = graph.intern(opcode, 1, nexts[at], builder.withNumber(Op.INT_ADD, rest, step), NONE, 0);
      graph.setPossibleBits(latch.condition, 1, 0);
      break;
    }
  }
  return false;
}
