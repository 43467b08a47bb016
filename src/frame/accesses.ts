// The direct accesses to the stack: loads and stores at FRAME plus a constant. The frame passes group them into slots,
// and tell the saving of registers from the function's own data.
//
// Layer: frame. It may import lift and the layers before that.

import { appended } from "../containers/arrays.ts";
import type { Block } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { inputRegisterOf } from "../ir/match.ts";
import type { ByteRange } from "../lift/byte-ranges.ts";
import { Op } from "../pcode/opcode.ts";
import { isChoice } from "../pcode/opcode-classes.ts";
import { overlaps } from "../pcode/raw.ts";
import type { Editor } from "../simplify/editor.ts";
import type { Parts } from "../state/function-state.ts";

/** A load or a store at FRAME plus `start`. */
export interface Access extends ByteRange {
  readonly op: Value;
  readonly block: Block;
  readonly isStore: boolean;
}

/** Stack bytes that overlapping accesses share. */
export interface FrameSlot extends ByteRange {
  readonly accesses: Access[];
}

export function findAccesses({ fn, builder }: Editor): Access[] {
  const { graph } = fn;
  const accesses: Access[] = [];
  for (let index = 0; index < fn.blocks.length; index++) {
    const block = fn.blocks[index];
    for (let at = 0; at < block.ops.length; at++) {
      const op = block.ops[at];
      const isStore = graph.opcode(op) === Op.STORE;
      if (!isStore && graph.opcode(op) !== Op.LOAD) continue;
      const start = builder.frameOffset(graph.left(op));
      if (start !== undefined)
        accesses.push({ op, block, isStore, start, size: graph.size(isStore ? graph.right(op) : op) });
    }
  }
  return accesses;
}

export function groupIntoSlots(accesses: readonly Access[]): FrameSlot[] {
  const slots: { start: number; size: number; accesses: Access[] }[] = [];
  const sorted = accesses.toSorted((a, b) => a.start - b.start);
  for (let at = 0; at < sorted.length; at++) {
    const access = sorted[at];
    const last = slots.length > 0 ? slots[slots.length - 1] : undefined;
    if (last === undefined || access.start >= last.start + last.size) {
      slots.push({ start: access.start, size: access.size, accesses: [access] });
    } else {
      last.size = Math.max(last.size, access.start + access.size - last.start);
      last.accesses = appended(last.accesses, access);
    }
  }
  return slots;
}

/** Whether a value means nothing: it is undefined, or came in a register in which no argument is passed. */
export function isStray({ fn, environment }: Parts<"fn" | "environment">, value: Value): boolean {
  const register = inputRegisterOf(fn, value);
  return register === undefined ? fn.graph.opcode(value) === Op.UNDEFINED : environment.locations.isStray(register);
}

/** Whether a store keeps something for the caller or the stack protector, and so is no part of any object. */
export function isSave(state: Parts<"fn" | "builder" | "environment" | "stack">, op: Value): boolean {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  const stored = graph.right(op);
  if (graph.opcode(stored) === Op.STACK_GUARD || isChain(state, op)) return true;
  const { convention, abi } = environment.locations;
  // A function that aligns its stack copies the return address into the new frame.
  if (graph.opcode(stored) === Op.LOAD)
    return (
      builder.frameAlignment > 1 &&
      convention.stackShift > 0 &&
      builder.frameOffset(graph.left(stored)) === -convention.stackShift
    );
  const whole = graph.opcode(stored) === Op.PIECE ? graph.right(stored) : stored;
  const saved = inputRegisterOf(fn, whole);
  if (saved === undefined || fn.firstParameter !== null) return false;
  const isLink = abi.returnAddress?.kind === "register" && overlaps(abi.returnAddress.register, saved);
  return isLink || environment.locations.isPreserved(saved);
}

export function savesLinkRegister({ fn, environment }: Parts<"fn" | "environment">, store: Value): boolean {
  const { returnAddress } = environment.locations.abi;
  return returnAddress?.kind === "register" && inputRegisterOf(fn, fn.graph.right(store)) === returnAddress.register;
}

/** A store of the caller's stack pointer: a back chain, or the copy that a function keeps when it aligns its stack. */
export function isChain({ fn: { graph }, stack }: Parts<"fn" | "stack">, store: Value): boolean {
  return graph.opcode(graph.right(store)) === Op.FRAME && stack.chainStores.has(graph.origin(store));
}

/** Whether a slot is both written and read directly. If only one of these is seen, a pointer does the other. */
export function isSpill({ accesses }: FrameSlot): boolean {
  return accesses.some(({ isStore }) => isStore) && accesses.some(({ isStore }) => !isStore);
}

export function storesOf({ accesses }: FrameSlot): Access[] {
  return accesses.filter(({ isStore }) => isStore);
}

/** Whether the function calls `setjmp` or its kin. */
export function returnsTwice({ sites }: Parts<"sites">): boolean {
  return sites.some(({ callee }) => callee?.declared?.returnsTwice);
}

/** By value: whether it is an input with which the code does more than save it in the frame. */
export function findComputedInputs({ fn: { graph }, builder }: Editor, values: readonly Value[]): Uint8Array {
  const isComputedWith = new Uint8Array(graph.count);
  for (let at = 0; at < values.length; at++) {
    const user = values[at];
    const opcode = graph.opcode(user);
    const onlyMoves = opcode === Op.RETURN || opcode === Op.PIECE || isChoice(opcode) || isResize(opcode);
    if (onlyMoves || (opcode === Op.STORE && builder.frameOffset(graph.left(user)) !== undefined)) continue;
    // Of a call, only the target counts.
    for (let index = opcode === Op.CALL ? 0 : graph.inputCount(user) - 1; index >= 0; index--) {
      let core = graph.input(user, index);
      while (isResize(graph.opcode(core))) core = graph.left(core);
      if (graph.opcode(core) === Op.INPUT) isComputedWith[core] = 1;
    }
  }
  return isComputedWith;
}

function isResize(opcode: Op): boolean {
  return opcode === Op.SUBPIECE || opcode === Op.INT_ZEXT;
}
