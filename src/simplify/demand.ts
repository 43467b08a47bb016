// Demanded bytes: how many low bytes of each value anything reads. It is liveness, byte by byte, and runs backwards
// from the uses.
//
// In `(uint32_t)(x + y)`, only four bytes of `x` and of `y` are demanded, since a carry goes only upwards. In `x >> 1`
// all of `x` is. That tells an `int` in a 64-bit register from a `long`.
//
// Layer: simplify. It may import ir and the layers before that.

import { IntList } from "../containers/int-list.ts";
import type { FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { bitLength } from "./known-bits.ts";

/** More bytes than any value has. */
export const ALL_BYTES = 100;

/** Told of one operand: if `n` low bytes of the user are read, `min(n + more, most)` of the operand's are. */
export type DemandVisitor = (operand: Value, more: number, most: number) => void;

/** Visits each operand of a value, with how a demand on the value passes to it. */
export function forEachDemand({ graph }: FunctionIr, value: Value, visit: DemandVisitor): void {
  const a = graph.left(value);
  const b = graph.right(value);
  let more = ALL_BYTES;
  switch (graph.opcode(value)) {
    case Op.RESULT:
      return;
    case Op.SUBPIECE:
      visit(a, graph.extra(value), graph.size(a));
      return;
    case Op.PIECE:
      visit(b, 0, graph.size(b));
      visit(a, -graph.size(b), graph.size(a));
      return;
    case Op.INT_AND:
      visit(a, 0, graph.isConstant(b) ? Math.ceil(bitLength(graph, b) / 8) : graph.size(a));
      visit(b, 0, graph.size(b));
      return;
    case Op.INT_LEFT:
      visit(a, 0, graph.size(a) - (graph.isConstant(b) ? graph.lowBits(b) >> 3 : 0));
      visit(b, ALL_BYTES, graph.size(b));
      return;
    case Op.MULTIEQUAL:
    case Op.SELECT:
    case Op.INT_ADD:
    case Op.INT_SUB:
    case Op.INT_MULT:
    case Op.INT_OR:
    case Op.INT_XOR:
    case Op.INT_NEGATE:
    case Op.INT_2COMP:
    case Op.INT_ZEXT:
    case Op.INT_SEXT:
      more = 0;
      break;
    default:
  }
  const count = graph.inputCount(value);
  for (let index = 0; index < count; index++) {
    const operand = graph.input(value, index);
    visit(operand, more, graph.size(operand));
  }
}

const pending = new IntList<Value>(256);

/** For each value, how many of its low bytes are read, given the demands that `start` makes. */
export function propagateDemand(
  fn: FunctionIr,
  start: (ask: (value: Value, bytes: number) => void) => void,
): Uint8Array {
  const { graph } = fn;
  const demand = new Uint8Array(graph.count);
  pending.length = 0;
  const ask = (value: Value, bytes: number): void => {
    const wanted = Math.min(bytes, graph.size(value));
    if (wanted <= demand[value]) return;
    demand[value] = wanted;
    pending.push(value);
  };
  start(ask);
  let bytes = 0;
  const visit: DemandVisitor = (operand, more, most) => ask(operand, Math.min(bytes + more, most));
  while (pending.length > 0) {
    const value = pending.pop();
    bytes = demand[value];
    forEachDemand(fn, value, visit);
  }
  return demand;
}

/** What the branches and all pinned ops but phis read. */
export function demandedBytes(fn: FunctionIr): Uint8Array {
  return propagateDemand(fn, (ask) => {
    const visit: DemandVisitor = (operand, _, most) => ask(operand, most);
    for (let index = 0; index < fn.blocks.length; index++) {
      const { condition, ops } = fn.blocks[index];
      ask(condition, ALL_BYTES);
      for (let at = 0; at < ops.length; at++) forEachDemand(fn, ops[at], visit);
    }
  });
}
