import type { Block } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import type { ByteRange } from "../lift/byte-ranges.ts";
import { Op } from "../pcode/opcode.ts";
import type { FunctionState } from "../state/environment.ts";
import { overlaps } from "../state/locations.ts";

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

export function findAccesses({ fn, builder }: FunctionState): Access[] {
  const { graph } = fn;
  const accesses: Access[] = [];
  for (const block of fn.blocks) {
    for (const op of block.ops) {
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
  for (const access of accesses.toSorted((a, b) => a.start - b.start)) {
    const last = slots.at(-1);
    if (last === undefined || access.start >= last.start + last.size) {
      slots.push({ start: access.start, size: access.size, accesses: [access] });
    } else {
      last.size = Math.max(last.size, access.start + access.size - last.start);
      last.accesses.push(access);
    }
  }
  return slots;
}

/** Whether a value is what came in a register that passes no argument, or is nothing at all. */
export function isStray({ fn: { graph, inputs }, environment: { locations } }: FunctionState, value: Value): boolean {
  const input = graph.opcode(value) === Op.INPUT ? inputs[graph.extra(value)] : undefined;
  if (input?.kind === "register") return locations.isStray(input.register);
  return graph.opcode(value) === Op.UNDEFINED;
}

/** Whether a store keeps something for the caller or the stack protector, and so is no part of any object. */
export function isSave(state: FunctionState, op: Value): boolean {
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
  const input = graph.opcode(whole) === Op.INPUT ? fn.inputs[graph.extra(whole)] : undefined;
  if (input?.kind !== "register" || fn.firstParameter !== null) return false;
  const isLink = abi.returnAddress?.kind === "register" && overlaps(abi.returnAddress.register, input.register);
  return isLink || convention.preserved.some((register) => overlaps(register, input.register));
}

export function savesLinkRegister({ fn: { graph, inputs }, environment }: FunctionState, store: Value): boolean {
  const stored = graph.right(store);
  const input = graph.opcode(stored) === Op.INPUT ? inputs[graph.extra(stored)] : undefined;
  const { returnAddress } = environment.locations.abi;
  return input?.kind === "register" && returnAddress?.kind === "register" && input.register === returnAddress.register;
}

/** A store of the caller's stack pointer: a back chain, or the way home for a function that aligns its stack. */
export function isChain({ fn: { graph }, chainStores }: FunctionState, store: Value): boolean {
  return graph.opcode(graph.right(store)) === Op.FRAME && chainStores.has(graph.origin(store));
}

/** A slot that is only written, or only read, has its other half done through a pointer. */
export function isSpill({ accesses }: FrameSlot): boolean {
  return accesses.some(({ isStore }) => isStore) && accesses.some(({ isStore }) => !isStore);
}

/** Unoptimised code puts each argument in the frame at once, and takes it out again though it is still at hand. */
export function looksUnoptimised(state: FunctionState, accesses: readonly Access[]): boolean {
  const { fn } = state;
  const { graph } = fn;
  const places = new Map(accesses.map((access) => [access.op, access]));
  const stored = new Set<number>();
  let reloads = 0;
  let others = 0;
  for (const block of fn.blocks) {
    if (block.predecessors.length > 1 && reloads > 0) stored.clear();
    for (const op of block.ops) {
      const access = places.get(op);
      if (access === undefined) {
        if (graph.opcode(op) === Op.CALL) stored.clear();
        if (graph.opcode(op) === Op.LOAD || graph.opcode(op) === Op.STORE) others++;
      } else if (!access.isStore) {
        if (stored.has(access.start)) reloads++;
      } else if (!isSave(state, op)) {
        stored.add(access.start);
      }
    }
  }
  const isKeptInRegisters = fn.blocks.some((block) => block.phis.length > 0 && isLoopCarried(state, block));
  return reloads > 0 && accesses.length > others && !isKeptInRegisters;
}

function isLoopCarried({ fn: { graph } }: FunctionState, block: Block): boolean {
  return block.phis.some((phi) =>
    graph
      .list(phi)
      .some(
        (input) =>
          graph.left(input) === phi || (graph.left(graph.left(input)) === phi && graph.opcode(input) !== Op.PIECE),
      ),
  );
}
