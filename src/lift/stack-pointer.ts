// What lifting does about a stack pointer that is not simply FRAME plus a constant: `alloca`, and prologues that keep
// the caller's stack pointer in the frame.
//
// Layer: lift. It may import state and the layers before that.

import type { Block } from "../ir/function.ts";
import { maskOf, type Value } from "../ir/graph.ts";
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
}

/** Outgoing arguments lie right at the stack pointer, so the code uses bytes beyond both ends of the room. */
const SLACK = 256n;

/**
 * Puts an ALLOCA in place of a move from `before` to `after`. Gives the stack pointer's new value, which points into
 * it.
 */
export function allocate(state: Editor, block: Block, before: Value, after: Value): Value {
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
  // The new top may be spilt before the stack pointer gets it.
  const spills = block.ops.filter((op) => graph.opcode(op) === Op.STORE && graph.right(op) === after);
  block.ops.splice(spills.length === 0 ? block.ops.length : block.ops.indexOf(spills[0]), 0, room);
  for (const spill of spills) graph.setOperand(spill, 1, top);
  return top;
}

const PROLOGUE_LENGTH = 24;

/**
 * The stores of a prologue that may save the caller's stack pointer: PowerPC's back chain, or the copy that a function
 * keeps when it aligns its stack.
 */
export function findChainStores(flow: Flow, { abi, convention, firstIncoming }: Locations): Set<number> {
  const found = new Set<number>();
  const movesStack = ({ output }: RawOp): boolean => output === abi.stackPointer;
  let mayChain = convention.stackShift === 0 && firstIncoming > 0;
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
