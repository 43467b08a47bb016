// `alloca` and variable-length arrays. A first round finds the instructions that make the room; in the next, each
// becomes an ALLOCA, and the stack pointer points into it.
import { type Block, Exit } from "../ir/function.ts";
import { maskOf, type Value } from "../ir/graph.ts";
import { signedNumber } from "../ir/linear.ts";
import type { Flow, FlowFacts, FlowInstruction } from "../lift/flow.ts";
import { Op } from "../pcode/opcode.ts";
import { SpaceKind } from "../pcode/raw.ts";
import type { FunctionState } from "../state/environment.ts";
import type { Locations } from "../state/locations.ts";

/** A write to the stack pointer. Its values before and after stand in `stackChecks`, from `at`. */
export interface StackMove {
  readonly instruction: FlowInstruction;
  readonly block: Block;
  readonly at: number;
}

/** Outgoing arguments lie right at the stack pointer, so the code uses bytes beyond both ends of the room. */
const SLACK = 256n;
const MAX_DEPTH = 6;

function withoutAddend({ fn: { graph } }: FunctionState, value: Value): Value {
  return graph.opcode(value) === Op.INT_ADD && graph.isConstant(graph.right(value)) ? graph.left(value) : value;
}

function isComputedFrom(state: FunctionState, value: Value, base: Value, depth = 0): boolean {
  const { graph } = state.fn;
  if (value === base) return true;
  const opcode = graph.opcode(value);
  if (depth === MAX_DEPTH || (opcode !== Op.INT_ADD && opcode !== Op.INT_SUB && opcode !== Op.INT_AND)) return false;
  return (
    isComputedFrom(state, graph.left(value), base, depth + 1) ||
    (opcode === Op.INT_ADD && isComputedFrom(state, graph.right(value), base, depth + 1))
  );
}

/** Whether the code takes the stack pointer's new value, rather than pushing or storing there, before it moves again. */
function isTakenAfter({ environment }: FunctionState, first: FlowInstruction): boolean {
  const { stackPointer } = environment.target.abi;
  const touchesMemory = ({ ops }: FlowInstruction): boolean =>
    ops.some(({ opcode }) => opcode === Op.LOAD || opcode === Op.STORE);
  if (touchesMemory(first)) return false;
  for (
    let instruction = first.next, steps = 0;
    instruction !== null && steps < 12;
    instruction = instruction.next, steps++
  ) {
    if (instruction.ops.some(({ output, opcode }) => output === stackPointer || opcode === Op.CALL)) return false;
    const reads = instruction.ops.some(
      ({ inputs, output }) => output?.space.kind !== SpaceKind.Memory && inputs.includes(stackPointer),
    );
    if (reads && !touchesMemory(instruction)) return true;
  }
  return false;
}

/** True if some are new, as those behind a jump table are in a later round. */
export function findAllocations(state: FunctionState, moves: readonly StackMove[], facts: FlowFacts): boolean {
  const { fn, builder } = state;
  const { graph } = fn;
  const known = facts.allocations.size;
  if (fn.stackChecks.every((value) => builder.frameOffset(value) !== undefined)) return false;
  for (const { instruction, block, at } of moves) {
    const [before, after] = [fn.stackChecks[at], fn.stackChecks[at + 1]];
    const base = withoutAddend(state, before);
    if (block.index < 0 || builder.frameOffset(after) !== undefined || !isComputedFrom(state, after, base)) continue;
    const distance = builder.make(Op.INT_SUB, graph.size(after), before, after);
    const isFixed = graph.isConstant(distance);
    if (!isFixed || (signedNumber(graph, distance) > 0n && isTakenAfter(state, instruction)))
      facts.allocations.add(instruction.address);
  }
  return facts.allocations.size > known;
}

/** The stack pointer's new value, in room of its own. */
export function allocate(state: FunctionState, block: Block, before: Value, after: Value): Value {
  const { fn, builder } = state;
  const { graph } = fn;
  const size = graph.size(after);
  const isRounded = graph.opcode(after) === Op.INT_AND && graph.isConstant(graph.right(after));
  const slip = isRounded ? maskOf(size) ^ graph.number(graph.right(after)) : 0n;
  const distance = builder.make(Op.INT_SUB, size, before, isRounded ? graph.left(after) : after);
  const room = graph.createWithList(Op.ALLOCA, size, [builder.withNumber(Op.INT_ADD, distance, 2n * (SLACK + slip))]);
  const unrounded = builder.withNumber(Op.INT_ADD, room, SLACK + slip);
  const top = isRounded ? builder.make(Op.INT_AND, size, unrounded, graph.right(after)) : unrounded;
  // The new top may be spilt before the stack pointer gets it.
  const spills = block.ops.filter((op) => graph.opcode(op) === Op.STORE && graph.right(op) === after);
  block.ops.splice(spills.length === 0 ? block.ops.length : block.ops.indexOf(spills[0]), 0, room);
  for (const spill of spills) graph.setOperand(spill, 1, top);
  return top;
}

/** What a value of the stack pointer is computed from. */
function originsOf(state: FunctionState, start: Value): Set<Value> {
  const { graph } = state.fn;
  const seen = new Set([start]);
  const origins = new Set<Value>();
  for (const value of seen) {
    const opcode = graph.opcode(value);
    if (opcode === Op.MULTIEQUAL) for (const input of graph.list(value)) seen.add(input);
    else if ((opcode === Op.INT_ADD || opcode === Op.INT_AND) && graph.isConstant(graph.right(value)))
      seen.add(graph.left(value));
    else origins.add(value);
  }
  return origins;
}

/** Owns up to a stack pointer that is not followed, and lets each pass of a loop reuse the room that the last one freed. */
export function checkStackPointer(state: FunctionState, moves: readonly StackMove[], facts: FlowFacts): void {
  const { fn, builder, findings } = state;
  const { graph } = fn;
  const isDynamic = facts.allocations.size > 0;
  for (const { instruction, block, at } of moves) {
    const [before, after] = [fn.stackChecks[at], fn.stackChecks[at + 1]];
    const offset = builder.frameOffset(after);
    if (offset !== undefined) fn.lowestStackOffset = Math.min(fn.lowestStackOffset, offset);
    if (offset !== undefined || block.index < 0) continue;
    const origins = [...originsOf(state, after)].map((origin) => graph.opcode(origin));
    const isRestored = origins.every((opcode) => opcode === Op.LOAD) && block.exit === Exit.Return;
    const isFollowed =
      isDynamic && origins.every((opcode) => opcode === Op.FRAME || opcode === Op.ALLOCA || opcode === Op.LOAD);
    if (!isFollowed && !isRestored) {
      findings.add("lost_stack_pointer", "the stack pointer moves by an unknown amount", instruction.address);
      return;
    }
    const [room] = facts.allocations.has(instruction.address) ? originsOf(state, after) : [];
    if (room === undefined || graph.opcode(room) !== Op.ALLOCA || graph.extra(room) !== 0) continue;
    const below = originsOf(state, before);
    for (const origin of below) {
      const move = moves.find(
        (other) =>
          facts.allocations.has(other.instruction.address) &&
          originsOf(state, fn.stackChecks[other.at + 1]).has(origin),
      );
      if (move !== undefined) for (const lower of originsOf(state, fn.stackChecks[move.at])) below.add(lower);
    }
    if (!below.has(room)) graph.setExtra(room, 1);
  }
}

/** A loop that touches each page of a large frame ends with the stack pointer at the bound that it tests. */
export function skipStackProbes(state: FunctionState): boolean {
  const { fn, builder } = state;
  const { graph } = fn;
  let hasChanged = false;
  for (const phi of new Set(fn.stackChecks.map((value) => withoutAddend(state, value)))) {
    if (graph.opcode(phi) !== Op.MULTIEQUAL) continue;
    const block = fn.blocks.find(({ phis }) => phis.includes(phi));
    if (block?.exit !== Exit.Branch || !block.successors.includes(block) || graph.list(phi).length !== 2) continue;
    const sides = [graph.left(block.condition), graph.right(block.condition)];
    const bound = sides.find((side) => builder.frameOffset(side) !== undefined);
    const moving = sides.find((side) => withoutAddend(state, side) === phi);
    const opcode = graph.opcode(block.condition);
    if (bound === undefined || moving === undefined || (opcode !== Op.INT_EQUAL && opcode !== Op.INT_NOTEQUAL))
      continue;
    graph.replace(
      phi,
      builder.make(Op.INT_SUB, graph.size(phi), bound, builder.make(Op.INT_SUB, graph.size(phi), moving, phi)),
    );
    block.ops = [];
    hasChanged = true;
  }
  return hasChanged;
}

const PROLOGUE_LENGTH = 24;

/** The pushes in a prologue that stores a back chain, or that aligns the stack and so must keep the way home. */
export function findChainStores({ instructions }: Flow, { abi, convention, firstIncoming }: Locations): Set<number> {
  const found = new Set<number>();
  let mayChain = convention.stackShift === 0 && firstIncoming > 0;
  for (
    let instruction: FlowInstruction | null = instructions[0], steps = 0;
    instruction !== null && steps < PROLOGUE_LENGTH;
    instruction = instruction.next, steps++
  ) {
    const move = instruction.ops.find(({ output }) => output === abi.stackPointer);
    if (move === undefined) continue;
    const stores = instruction.ops.some(({ opcode }) => opcode === Op.STORE);
    if (mayChain && stores) found.add(instruction.index);
    if (move.opcode === Op.INT_AND) mayChain = true;
    else if (!stores && convention.stackShift !== 0 && mayChain) break;
  }
  return found;
}
