// Folds arithmetic on addresses. An ADDRESS is a number today, but the C names an object, which will lie elsewhere
// once the C is compiled. So only what holds wherever the object lies may be folded:
//
//     (&table + i) + 8     becomes     i + &table[8]        if that is the same object
//     (FRAME - 40) & -16   becomes     FRAME - 48           and the C then asks for an aligned frame
//
// Layer: simplify. It may import ir and the layers before that.

import { type Graph, maskOf, NONE, type Value } from "../ir/graph.ts";
import { signedNumber } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";
import type { ValueMaker } from "./value-maker.ts";

/** A mask of fewer bits than this tests or sets an alignment. */
const MAX_ALIGNMENT = 4096n;
const USUAL_STACK_ALIGNMENT = 16;

/** Moves an ADDRESS to the outside of a sum, and adds the sum's constant to it where that leads to its object. */
export function foldAddressSum(builder: ValueMaker, a: Value, b: Value): Value {
  const { graph } = builder;
  const size = graph.size(a);
  if (graph.opcode(b) === Op.ADDRESS) return NONE;
  if (graph.opcode(a) === Op.ADDRESS) {
    if (graph.isConstant(b)) return graph.literal(Op.ADDRESS, size, graph.number(a) + graph.number(b));
    return builder.make(Op.INT_ADD, size, b, a);
  }
  // (p - address) + constant, of which the code may want only the low half.
  const subtrahend = graph.opcode(a) === Op.INT_SUB && graph.isConstant(b) ? graph.right(a) : NONE;
  const whole =
    graph.opcode(subtrahend) === Op.SUBPIECE && graph.extra(subtrahend) === 0 ? graph.left(subtrahend) : subtrahend;
  if (graph.opcode(whole) === Op.ADDRESS) {
    const base = graph.number(whole);
    const distance = -signedNumber(graph, b);
    if (!builder.movesAnchor(base, distance)) return NONE;
    const moved = graph.literal(Op.ADDRESS, graph.size(whole), base + distance);
    return builder.make(Op.INT_SUB, size, graph.left(a), builder.resize(moved, size));
  }
  if (!endsInAddress(graph, a)) return endsInAddress(graph, b) ? builder.make(Op.INT_ADD, size, b, a) : NONE;
  // (index + address) + b
  const index = graph.left(a);
  const address = graph.right(a);
  if (endsInAddress(graph, b)) return NONE;
  if (!graph.isConstant(b)) return builder.make(Op.INT_ADD, size, builder.make(Op.INT_ADD, size, index, b), address);
  if (!builder.movesAnchor(graph.number(address), signedNumber(graph, b))) return NONE;
  return builder.make(Op.INT_ADD, size, index, builder.make(Op.INT_ADD, size, address, b));
}

function endsInAddress(graph: Graph, sum: Value): boolean {
  return graph.opcode(sum) === Op.INT_ADD && graph.opcode(graph.right(sum)) === Op.ADDRESS;
}

/** `address & 7` and `address & -8`. The C keeps the alignment of each object, so both are known. */
export function foldAddressMask({ graph }: ValueMaker, address: Value, mask: bigint): Value {
  const size = graph.size(address);
  const isAlignmentTest = mask < MAX_ALIGNMENT;
  const isRounding = (maskOf(size) ^ mask) < MAX_ALIGNMENT;
  if (!isAlignmentTest && !isRounding) return NONE;
  return graph.literal(isRounding ? Op.ADDRESS : Op.CONSTANT, size, graph.number(address) & mask);
}

/** `address | bits`, which compilers write for a sum where they know the low bits to be zero. */
export function foldAddressBits(builder: ValueMaker, value: Value, bits: bigint): Value {
  const { graph } = builder;
  if (graph.opcode(value) !== Op.ADDRESS || bits > 0xffffn) return foldFrameBits(builder, Op.INT_OR, value, bits);
  return graph.literal(Op.ADDRESS, graph.size(value), graph.number(value) | bits);
}

/**
 * `&` or `|` on the low bits of an address in the frame. The code works on any aligned stack, so it works on one whose
 * FRAME has those bits zero. The builder notes that alignment, and the C asks for it.
 */
export function foldFrameBits(builder: ValueMaker, opcode: Op, value: Value, number: bigint): Value {
  const offset = builder.frameOffset(value);
  if (offset === undefined) return NONE;
  const size = builder.graph.size(value);
  const isRounding = opcode === Op.INT_AND && number >= MAX_ALIGNMENT;
  const touched = isRounding ? maskOf(size) ^ number : number;
  const limit = isRounding ? MAX_ALIGNMENT : Math.max(builder.frameAlignment, USUAL_STACK_ALIGNMENT);
  if (touched >= limit) return NONE;
  builder.frameAlignment = Math.max(builder.frameAlignment, 2 ** (32 - Math.clz32(Number(touched))));
  const moved = opcode === Op.INT_AND ? BigInt(offset) & number : BigInt(offset) | number;
  if (opcode === Op.INT_AND && !isRounding) return builder.constant(size, moved);
  return builder.withNumber(Op.INT_ADD, builder.leaf(Op.FRAME, size), moved);
}
