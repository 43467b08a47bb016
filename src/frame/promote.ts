// Replaces the loads and stores of stack slots by SSA values, with the same construction as for registers. A slot that
// is read before it is written holds an argument, the return address, or nothing.
//
// Layer: frame. It may import lift and the layers before that.

import type { Block } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { type ByteRange, cutIntoVariables, variableAt } from "../lift/byte-ranges.ts";
import { SsaVariables, type VariableSpan } from "../lift/ssa-variables.ts";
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
    if (start < firstIncoming || size % stackSlotSize !== 0) return builder.undefinedValue(size);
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
  const spans = new Map<Value, VariableSpan>();
  const writers = variableRanges.map((): Block[] => []);
  for (const { op, block, start, size, isStore } of accesses) {
    const firstVariable = variableAt(variableRanges, start);
    spans.set(op, { start, size, firstVariable, isBigEndian });
    if (!isStore) continue;
    const lastVariable = variableAt(variableRanges, start + size - 1);
    for (let variable = firstVariable; variable <= lastVariable; variable++) writers[variable].push(block);
  }
  const variables = new SsaVariables(fn, builder, variableRanges, initial);
  variables.placePhis(writers);
  variables.rename((block) => {
    state.clock.check();
    block.ops = block.ops.filter((op) => {
      const span = spans.get(op);
      if (span === undefined) return true;
      graph.currentOrigin = graph.origin(op);
      const isStore = graph.opcode(op) === Op.STORE;
      const value = isStore ? graph.resolve(graph.right(op)) : variables.read(span);
      if (isStore) variables.write(span, value);
      else graph.replace(op, value);
      const source = state.sourceNames.inFrame.get(span.start);
      if (source?.type.size === span.size) state.sourceNames.add(value, source.name);
      return false;
    });
  });
}
