// What lifting does about a stack pointer that is not simply FRAME plus a constant: `alloca`, and prologues that keep
// the caller's stack pointer in the frame.
//
// Layer: lift. It may import state and the layers before that.

import type { Block } from "../ir/function.ts";
import { type Graph, maskOf, type Value } from "../ir/graph.ts";
import { asSum, type Sum, signedNumber, type Term } from "../ir/linear.ts";
import { isOffset } from "../ir/match.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { RawOp } from "../pcode/raw.ts";
import type { Editor } from "../simplify/editor.ts";
import type { Locations } from "../state/locations.ts";
import type { Flow } from "./flow-types.ts";

/** A write to the stack pointer. Its values before and after stand in `stackChecks`, from `at`. */
export interface StackMove {
  readonly instruction: number;
  readonly address: bigint;
  readonly block: Block;
  readonly at: number;
  /** The ALLOCA that stands for it, or NONE. */
  readonly room: Value;
}

/** Room that the code takes for `alloca`. */
export interface Allocation {
  readonly block: Block;
  readonly room: Value;
  /** The new stack pointer: as the code has worked it out, and as a pointer into the room. */
  readonly after: Sum;
  readonly top: Value;
}

/** Outgoing arguments lie right at the stack pointer, so the code uses bytes beyond both ends of the room. */
const SLACK = 256n;

/** Puts an ALLOCA in place of a move from `before` to `after`. */
export function allocate(state: Editor, block: Block, before: Value, after: Value): Allocation {
  const { fn, builder } = state;
  const { graph } = fn;
  const size = graph.size(after);
  // `and rsp, -32` may take up to 31 bytes more.
  const isRounded = graph.opcode(after) === Op.INT_AND && graph.isConstant(graph.right(after));
  const slip = isRounded ? maskOf(size) ^ graph.number(graph.right(after)) : 0n;
  const distance = builder.make(Op.INT_SUB, size, before, isRounded ? graph.left(after) : after);
  const room = graph.createWithList(Op.ALLOCA, size, [builder.withNumber(Op.INT_ADD, distance, 2n * (SLACK + slip))]);
  const unrounded = builder.withNumber(Op.INT_ADD, room, SLACK + slip);
  const top = isRounded ? builder.make(Op.INT_AND, size, unrounded, graph.right(after)) : unrounded;
  // The new top may be spilt, or stored to, before the stack pointer gets it.
  const early = block.ops.filter((op) => graph.opcode(op) === Op.STORE && operandsOf(fn, op).includes(after));
  block.ops.splice(early.length === 0 ? block.ops.length : block.ops.indexOf(early[0]), 0, room);
  for (const store of early) {
    for (const index of [0, 1]) if (graph.operand(store, index) === after) graph.setOperand(store, index, top);
  }
  return { block, room, after: termsOf(graph, after), top };
}

/**
 * Code may reach its new room from the old stack pointer, as `old - size + 8`. In C the room lies elsewhere, so this
 * gives such a sum as `top + 8`. Any other value stays as it is.
 */
export function intoRoom({ fn: { graph }, builder }: Editor, { after, top }: Allocation, value: Value): Value {
  const size = graph.size(value);
  if (size !== graph.size(top)) return value;
  const { terms, constant } = termsOf(graph, value);
  const isOfRoom = (term: Term): boolean =>
    after.terms.some((other) => other.value === term.value && other.factor === term.factor);
  // With a fixed size, nothing tells an address in the room from one above it.
  const isFixed = after.terms.length === 1 && graph.opcode(after.terms[0].value) !== Op.INT_AND;
  if (
    terms.filter(isOfRoom).length !== after.terms.length ||
    (isFixed && (terms.length > 1 || constant !== after.constant))
  )
    return value;
  let moved = builder.withNumber(Op.INT_ADD, top, constant - after.constant);
  for (const term of terms.filter((other) => !isOfRoom(other))) {
    moved = builder.make(Op.INT_ADD, size, moved, builder.withNumber(Op.INT_MULT, term.value, term.factor));
  }
  return moved;
}

/** Whether a pointer is surely to what has been pushed since the last `alloca`. */
export function isBelowRoom(graph: Graph, pointer: Value): boolean {
  if (!isOffset(graph, pointer)) return false;
  return signedNumber(graph, graph.right(pointer)) < (graph.opcode(graph.left(pointer)) === Op.ALLOCA ? SLACK : 0n);
}

/** As `asSum`, with negations taken into the factors. */
function termsOf(graph: Graph, value: Value): Sum {
  const sum = asSum(graph, value);
  const terms = sum.terms.flatMap((term): Term[] => {
    if (graph.opcode(term.value) !== Op.INT_2COMP) return [term];
    const negated = asSum(graph, graph.left(term.value));
    sum.constant -= negated.constant * term.factor;
    return negated.terms.map(({ value: inner, factor }) => ({ value: inner, factor: -factor * term.factor }));
  });
  return { terms, constant: sum.constant };
}

const PROLOGUE_LENGTH = 24;

/**
 * The stores of a prologue that may save the caller's stack pointer: PowerPC's back chain, or the copy that a function
 * keeps when it aligns its stack.
 */
export function findChainStores(flow: Flow, locations: Locations): Set<number> {
  const { abi, convention } = locations;
  const found = new Set<number>();
  const movesStack = ({ output }: RawOp): boolean => output === abi.stackPointer;
  let mayChain = hasBackChain(locations);
  // PowerPC saves any number of registers first, and may make its frame on only some paths.
  for (const instruction of mayChain ? flow.outlines.keys() : flow.lineFrom(0, PROLOGUE_LENGTH)) {
    const { ops } = flow.outlines[instruction];
    const move = ops.find(movesStack);
    if (move === undefined) continue;
    const stores = ops.some(({ opcode }) => opcode === Op.STORE);
    if (mayChain && stores) found.add(instruction);
    if (move.opcode === Op.INT_AND) mayChain = true;
    else if (!stores && convention.stackShift !== 0 && mayChain) break;
  }
  return found;
}

/** Whether each frame may start with the address of its caller's, for which the convention leaves room. */
export function hasBackChain({ convention, firstIncoming }: Locations): boolean {
  return convention.stackShift === 0 && firstIncoming > 0;
}
