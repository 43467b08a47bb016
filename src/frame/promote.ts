// Replaces the loads and stores of stack slots by SSA values, with the same construction as for registers. A slot that
// is read before it is written holds an argument, the return address, or nothing.
//
// Layer: frame. It may import lift and the layers before that.

import { appended, retain } from "../containers/arrays.ts";
import type { Block } from "../ir/function.ts";
import { HARMLESS } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { type ByteRange, cutIntoVariables, variableAt } from "../lift/byte-ranges.ts";
import { SsaVariables } from "../lift/ssa-variables.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";
import type { Access } from "./accesses.ts";

export function promote(
  state: Parts<"fn" | "builder" | "environment" | "sourceNames" | "clock">,
  accesses: readonly Access[],
): void {
  const { fn, builder } = state;
  const { graph } = fn;
  const { stackSlotSize, stackShift } = state.environment.target.abi.defaultConvention;
  const { pointerSize } = state.environment.target.abi.model;
  const { isBigEndian } = fn.dataSpace;
  // Once the parameters are bound, a slot among the arguments is only the function's copy.
  const firstIncoming = fn.firstParameter !== null ? Infinity : state.environment.locations.firstIncoming;
  if (accesses.length === 0) return;
  // An argument's variable covers its whole slot, whatever part of it is read.
  const ranges: ByteRange[] = [...accesses];
  for (const { start, size } of accesses) {
    if (start < firstIncoming) continue;
    const first = start - ((start - firstIncoming) % stackSlotSize);
    for (let at = first; at < start + size; at += stackSlotSize) ranges.push({ start: at, size: stackSlotSize });
  }
  const variableRanges = cutIntoVariables(ranges);
  const initial = (variable: number): Value => {
    const { start, size } = variableRanges[variable];
    const isReturnAddress = start === -stackShift && size === stackShift && size === pointerSize;
    if (isReturnAddress && state.environment.target.language.codeSpace.wordSize === 1)
      return builder.leaf(Op.RETURN_ADDRESS, size);
    // Below the arguments lies room that a callee may use. Whoever reads it first expects its caller to have filled it.
    if (start >= 0 && start < firstIncoming) return builder.undefinedValue(size);
    if (start < firstIncoming || size % stackSlotSize !== 0) return builder.leaf(Op.UNDEFINED, size, HARMLESS);
    let value = NONE;
    for (let at = start; at < start + size; at += stackSlotSize) {
      const offset = at + stackShift;
      let index = fn.inputs.findIndex((input) => input.kind === "stack" && input.offset === offset);
      if (index < 0) index = fn.inputs.push({ kind: "stack", offset, size: stackSlotSize }) - 1;
      const slot = builder.leaf(Op.INPUT, stackSlotSize, index);
      if (value === NONE) value = slot;
      else value = isBigEndian ? builder.join(value, slot) : builder.join(slot, value);
    }
    return value;
  };
  const variables = new SsaVariables(fn, builder, variableRanges, initial);
  placePhis(state, variables, accesses);

  const accessOf = new Map<Value, Access>();
  const hasAccess = new Uint8Array(fn.blocks.length);
  for (const access of accesses) {
    accessOf.set(access.op, access);
    hasAccess[access.block.index] = 1;
  }
  const isKept = (op: Value): boolean => {
    const access = accessOf.get(op);
    if (access === undefined) return true;
    const { start, size, isStore } = access;
    const first = variableAt(variableRanges, start);
    graph.currentOrigin = graph.origin(op);
    const value = isStore ? graph.resolve(graph.right(op)) : variables.read(first, start, size, isBigEndian);
    if (isStore) variables.write(first, start, size, isBigEndian, value, false);
    else graph.replace(op, value);
    const source = state.sourceNames.inFrame.get(start);
    if (source?.type.size === size) state.sourceNames.add(value, source.name);
    return false;
  };
  variables.rename((block) => {
    state.clock.check();
    if (hasAccess[block.index]) retain(block.ops, isKept);
  });
}

function placePhis({ fn, clock }: Parts<"fn" | "clock">, variables: SsaVariables, accesses: readonly Access[]): void {
  const { variableRanges } = variables;
  const byVariable = variableRanges.map((): Access[] => []);
  for (const access of accesses) {
    const last = variableAt(variableRanges, access.start + access.size - 1);
    for (let variable = variableAt(variableRanges, access.start); variable <= last; variable++) {
      byVariable[variable] = appended(byVariable[variable], access);
    }
  }
  const liveness = new SlotLiveness(fn.blocks.length);
  for (let variable = 0; variable < byVariable.length; variable++) {
    clock.check();
    for (const { block, isStore } of byVariable[variable]) if (isStore) variables.addWriter(block);
    variables.placePhis(variable, (block) =>
      liveness.isLiveAtStart(block, variableRanges[variable], byVariable[variable]),
    );
  }
}

/** A variable that is live in more blocks counts as live in all, or many long-lived ones would take quadratic time. */
const MAX_LIVE_BLOCKS = 64;

/** Where one variable at a time is live. That is worked out only for a variable that might need a phi. */
class SlotLiveness {
  #range: ByteRange | undefined;
  #search = 0;
  #isLiveEverywhere = false;
  // By block: the number of the last search for whose variable it holds.
  readonly #isLive: Int32Array;
  readonly #isOverwritten: Int32Array;

  constructor(blockCount: number) {
    this.#isLive = new Int32Array(blockCount);
    this.#isOverwritten = new Int32Array(blockCount);
  }

  isLiveAtStart(block: Block, range: ByteRange, accesses: readonly Access[]): boolean {
    if (range !== this.#range) this.#isLiveEverywhere = !this.#walkBack(range, accesses);
    return this.#isLiveEverywhere || this.#isLive[block.index] === this.#search;
  }

  /** From each load back to the stores that it may see. False if that is too far. */
  #walkBack(range: ByteRange, accesses: readonly Access[]): boolean {
    const search = ++this.#search;
    this.#range = range;
    const indexes = accesses.map(({ block }) => block.index);
    const distance = indexes.reduce((a, b) => Math.max(a, b)) - indexes.reduce((a, b) => Math.min(a, b));
    if (distance > MAX_LIVE_BLOCKS * accesses.length) return false;
    const pending: Block[] = [];
    // Accesses with one start are in the order of the code. Otherwise no store is relied on to come before a load.
    const areInOrder = accesses.every(({ start }) => start === accesses[0].start);
    for (const { block, start, size, isStore } of accesses) {
      if (isStore && start <= range.start && start + size >= range.start + range.size) {
        this.#isOverwritten[block.index] = search;
      } else if (this.#isLive[block.index] !== search && !(areInOrder && this.#isOverwritten[block.index] === search)) {
        this.#isLive[block.index] = search;
        pending.push(block);
      }
    }
    let steps = 0;
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      if (++steps > MAX_LIVE_BLOCKS + accesses.length) return false;
      for (const from of block.predecessors) {
        if (this.#isLive[from.index] === search || this.#isOverwritten[from.index] === search) continue;
        this.#isLive[from.index] = search;
        pending.push(from);
      }
    }
    return true;
  }
}
