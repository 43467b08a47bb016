// Known bits: for each value, which of its low 64 bits may be set.
//
//     x & 0xf0         may set    0xf0
//     (x & 0xf0) >> 4  may set    0x0f      so a further `& 0xff` does nothing
//
// They are worked out once, as a value is made. A phi or a load may set any bit.
//
// Layer: simplify. It may import ir and the layers before that.
import type { Graph, Value } from "../ir/graph.ts";
import { maskOf } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { givesBoolean } from "../pcode/opcode-classes.ts";

/** Records which bits of a new pure value may be set, from its operands'. */
export function inferPossibleBits(graph: Graph, value: Value): void {
  const opcode = graph.opcode(value);
  if (givesBoolean(opcode)) {
    graph.setPossibleBits(value, 1, 0);
    return;
  }
  const a = graph.left(value);
  const b = graph.right(value);
  const low = graph.lowBits(a);
  const high = graph.highBits(a);
  switch (opcode) {
    case Op.INT_AND:
      graph.setPossibleBits(value, low & graph.lowBits(b), high & graph.highBits(b));
      break;
    case Op.INT_OR:
    case Op.INT_XOR:
      graph.setPossibleBits(value, low | graph.lowBits(b), high | graph.highBits(b));
      break;
    case Op.SELECT: {
      const c = graph.operand(value, 2);
      graph.setPossibleBits(value, graph.lowBits(b) | graph.lowBits(c), graph.highBits(b) | graph.highBits(c));
      break;
    }
    case Op.INT_ZEXT:
      graph.setPossibleBits(value, low, high);
      break;
    case Op.INT_LEFT:
      if (graph.isConstant(b)) setShifted(graph, value, low, high, graph.lowBits(b));
      break;
    case Op.INT_RIGHT:
      if (graph.isConstant(b) && graph.size(a) <= 8) setShifted(graph, value, low, high, -graph.lowBits(b));
      break;
    case Op.SUBPIECE:
      if (graph.size(a) <= 8) setShifted(graph, value, low, high, -8 * graph.extra(value));
      break;
    case Op.PIECE:
      setShifted(graph, value, low, high, 8 * graph.size(b));
      graph.setPossibleBits(value, graph.lowBits(value) | graph.lowBits(b), graph.highBits(value) | graph.highBits(b));
      break;
    case Op.INT_ADD:
      setWidth(graph, value, Math.max(bitLength(graph, a), bitLength(graph, b)) + 1);
      break;
    case Op.INT_MULT:
      setWidth(graph, value, bitLength(graph, a) + bitLength(graph, b));
      break;
    case Op.INT_DIV:
      setWidth(graph, value, bitLength(graph, a) - (graph.isConstant(b) ? Math.max(bitLength(graph, b) - 1, 0) : 0));
      break;
    case Op.INT_REM:
      setWidth(graph, value, graph.isConstant(b) && graph.number(b) !== 0n ? bitLength(graph, b) : bitLength(graph, a));
      break;
    case Op.POPCOUNT:
    case Op.LZCOUNT:
    case Op.TZCOUNT:
      setWidth(graph, value, 32 - Math.clz32(graph.size(a) * 8));
      break;
    default:
  }
}

/** The bits that may be set, as one number. */
export function possibleBits(graph: Graph, value: Value): bigint {
  if (graph.size(value) > 8) return maskOf(graph.size(value));
  return (BigInt(graph.highBits(value) >>> 0) << 32n) | BigInt(graph.lowBits(value) >>> 0);
}

/** No bit at or above this one is set. */
export function bitLength(graph: Graph, value: Value): number {
  if (graph.size(value) > 8) return graph.size(value) * 8;
  const high = graph.highBits(value);
  return high !== 0 ? 64 - Math.clz32(high) : 32 - Math.clz32(graph.lowBits(value));
}

export function isNonNegative(graph: Graph, value: Value): boolean {
  return bitLength(graph, value) < graph.size(value) * 8;
}

/** Only that many low bits may be set. */
function setWidth(graph: Graph, value: Value, bits: number): void {
  if (bits < 64) setShifted(graph, value, -1, -1, bits - 64);
}

/** A positive count shifts left. */
function setShifted(graph: Graph, value: Value, low: number, high: number, count: number): void {
  if (count >= 64 || count <= -64) graph.setPossibleBits(value, 0, 0);
  else if (count >= 32) graph.setPossibleBits(value, 0, low << (count - 32));
  else if (count > 0) graph.setPossibleBits(value, low << count, (high << count) | (low >>> (32 - count)));
  else if (count === 0) graph.setPossibleBits(value, low, high);
  else if (count > -32) graph.setPossibleBits(value, (low >>> -count) | (high << (32 + count)), high >>> -count);
  else graph.setPossibleBits(value, (high >>> (-count - 32)) | 0, 0);
}
