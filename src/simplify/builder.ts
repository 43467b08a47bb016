import { type Graph, maskOf, NONE, type Value } from "../ir/graph.ts";
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import { foldBoundary, foldSignedLess } from "./flags.ts";
import { bitLength, inferPossibleBits, isNonNegative } from "./known-bits.ts";
import { foldExtension, foldPiece, foldSubpiece } from "./pieces.ts";
import { isCommutative, Matcher } from "./rules/matcher.ts";

/** Rewrites make further values; past this depth they are left as they are, so that no input decides the recursion. */
const MAX_REWRITE_DEPTH = 24;
const MAX_REWRITE_STEPS = 2000;
const MAX_FRAME_ALIGNMENT = 4096n;

/** Makes pure values, each in its simplest form. */
export class Builder {
  readonly graph: Graph;
  /** The alignment of FRAME that folding has relied on. */
  frameAlignment = 1;
  readonly #matcher: Matcher;
  readonly #movesAnchor: (base: bigint, distance: bigint) => boolean;
  #depth = 0;
  #steps = 0;

  constructor(graph: Graph, movesAnchor: (base: bigint, distance: bigint) => boolean = () => true) {
    this.graph = graph;
    this.#movesAnchor = movesAnchor;
    this.#matcher = new Matcher(graph, this);
  }

  constant(size: number, number: bigint): Value {
    return this.graph.literal(Op.CONSTANT, size, number);
  }

  leaf(opcode: Op, size: number, extra = 0): Value {
    return this.graph.intern(opcode, size, NONE, NONE, NONE, extra);
  }

  undefinedValue(size: number): Value {
    return this.leaf(Op.UNDEFINED, size);
  }

  withNumber(opcode: Op, value: Value, number: bigint): Value {
    const size = this.graph.size(value);
    return this.make(opcode, size, value, this.constant(size, number));
  }

  /** `size` bytes, from `offset` bytes above the least significant. */
  slice(value: Value, offset: number, size: number): Value {
    return this.make(Op.SUBPIECE, size, value, NONE, NONE, offset);
  }

  join(high: Value, low: Value): Value {
    return this.make(Op.PIECE, this.graph.size(high) + this.graph.size(low), high, low);
  }

  /** `whole` with `part` put in at `offset` bytes above the least significant. */
  insert(whole: Value, offset: number, part: Value): Value {
    const end = offset + this.graph.size(part);
    const rest = this.graph.size(whole) - end;
    const low = offset === 0 ? part : this.join(part, this.slice(whole, 0, offset));
    return rest === 0 ? low : this.join(this.slice(whole, end, rest), low);
  }

  /** Cuts or zero-extends. */
  resize(value: Value, size: number): Value {
    return this.make(size < this.graph.size(value) ? Op.SUBPIECE : Op.INT_ZEXT, size, value);
  }

  bitLength(value: Value): number {
    return bitLength(this.graph, value);
  }

  /** The constant in `FRAME + constant`. */
  frameOffset(value: Value): number | undefined {
    const graph = this.graph;
    const opcode = graph.opcode(value);
    if (opcode === Op.FRAME) return 0;
    if (opcode !== Op.INT_ADD || graph.opcode(graph.left(value)) !== Op.FRAME) return undefined;
    const addend = graph.right(value);
    if (!graph.isConstant(addend)) return undefined;
    const offset = Number(BigInt.asIntN(graph.size(addend) * 8, graph.number(addend)));
    return Math.abs(offset) < 2 ** 30 ? offset : undefined;
  }

  make(opcode: Op, size: number, a: Value, b = NONE, c = NONE, extra = 0): Value {
    const graph = this.graph;
    const isResize =
      opcode === Op.SUBPIECE || opcode === Op.INT_ZEXT || opcode === Op.INT_SEXT || opcode === Op.FLOAT_FLOAT2FLOAT;
    if (isResize && extra === 0 && graph.size(a) === size) return a;
    if (graph.isConstant(a)) {
      if (opcode === Op.SELECT) return graph.number(a) !== 0n ? b : c;
      if ((b === NONE || graph.isConstant(b)) && (c === NONE || graph.isConstant(c))) {
        const folded = this.#foldConstants(opcode, size, a, b, c, extra);
        if (folded !== undefined) return this.constant(size, folded);
      } else if (isCommutative(opcode)) {
        return this.make(opcode, size, b, a);
      }
    }
    if (this.#depth === 0) this.#steps = 0;
    if (this.#depth < MAX_REWRITE_DEPTH && this.#steps++ < MAX_REWRITE_STEPS) {
      this.#depth++;
      let simpler = this.#foldStructure(opcode, size, a, b, extra);
      if (simpler === NONE && extra === 0) simpler = this.#matcher.rewrite(opcode, size, a, b, c);
      this.#depth--;
      if (simpler !== NONE) return simpler;
    }
    const known = graph.count;
    const value = graph.intern(opcode, size, a, b, c, extra);
    if (value >= known) inferPossibleBits(graph, value);
    if (size <= 8 && graph.lowBits(value) === 0 && graph.highBits(value) === 0) return this.constant(size, 0n);
    return value;
  }

  #foldConstants(opcode: Op, size: number, a: Value, b: Value, c: Value, extra: number): bigint | undefined {
    const graph = this.graph;
    if (opcode === Op.SUBPIECE) return graph.number(a) >> BigInt(extra * 8);
    if (opcode === Op.INT_ZEXT) return graph.number(a);
    const operands = b === NONE ? [a] : c === NONE ? [a, b] : [a, b, c];
    return evaluate(
      opcode,
      size,
      operands.map((operand) => graph.number(operand)),
      operands.map((operand) => graph.size(operand)),
    );
  }

  /** The rewrites that need more than a rule can say: several widths, known bits, addresses. */
  #foldStructure(opcode: Op, size: number, a: Value, b: Value, extra: number): Value {
    const graph = this.graph;
    switch (opcode) {
      case Op.SUBPIECE:
        return foldSubpiece(this, a, extra, size);
      case Op.PIECE:
        return foldPiece(this, a, b);
      case Op.INT_SEXT:
        return isNonNegative(graph, a) ? this.make(Op.INT_ZEXT, size, a) : foldExtension(this, opcode, size, a);
      case Op.INT_ZEXT:
        return foldExtension(this, opcode, size, a);
      case Op.BOOL_AND:
      case Op.BOOL_OR:
        return foldBoundary(this, opcode, a, b) || foldBoundary(this, opcode, b, a);
      case Op.INT_EQUAL:
      case Op.INT_NOTEQUAL:
        return (
          this.#testWhole(opcode, a, b) || foldSignedLess(this, opcode, a, b) || foldSignedLess(this, opcode, b, a)
        );
      case Op.INT_SLESS:
        if (graph.isConstant(a) && graph.number(a) === 0n && isNonNegative(graph, b))
          return this.make(Op.INT_NOTEQUAL, 1, b, a);
        if (graph.isConstant(b) && graph.number(b) === 1n && isNonNegative(graph, a))
          return this.make(Op.INT_EQUAL, 1, a, this.constant(graph.size(a), 0n));
        if (graph.isConstant(b) && graph.number(b) === 0n && isNonNegative(graph, a)) return this.constant(1, 0n);
        return graph.isConstant(a) && !isNonNegative(graph, a) && isNonNegative(graph, b) ? this.constant(1, 1n) : NONE;
      case Op.BOOL_XOR:
        return this.make(Op.INT_NOTEQUAL, 1, a, b);
      case Op.INT_ADD:
        return this.#foldAddress(a, b);
      case Op.INT_AND:
        if (size > 8) return NONE;
        return graph.isConstant(b) ? this.#foldMask(a, b) : this.#dropMaskedPiece(a, b) || this.#dropMaskedPiece(b, a);
      case Op.INT_OR:
        if (!graph.isConstant(b)) return NONE;
        if (graph.opcode(a) !== Op.ADDRESS || graph.number(b) > 0xffffn)
          return this.#foldFrameBits(opcode, a, graph.number(b));
        return graph.literal(Op.ADDRESS, size, graph.number(a) | graph.number(b));
      case Op.INT_LEFT:
      case Op.INT_RIGHT:
      case Op.INT_SRIGHT:
        return this.#foldShift(opcode, a, b);
      case Op.FLOAT_FLOAT2FLOAT:
        if (graph.opcode(a) !== opcode || graph.size(graph.left(a)) > graph.size(a)) return NONE;
        return this.make(opcode, size, graph.left(a));
      default:
        return NONE;
    }
  }

  /** A test of bits in a part of a value is a test of the value. */
  #testWhole(opcode: Op, masked: Value, zero: Value): Value {
    const graph = this.graph;
    const [part, mask] = [graph.left(masked), graph.right(masked)];
    if (graph.opcode(masked) !== Op.INT_AND || graph.opcode(part) !== Op.SUBPIECE || !graph.isConstant(mask))
      return NONE;
    const size = graph.size(graph.left(part));
    if (!graph.isConstant(zero) || graph.number(zero) !== 0n || size > 4 || graph.opcode(graph.left(part)) !== Op.LOAD)
      return NONE;
    const bits = this.withNumber(Op.INT_AND, graph.left(part), graph.number(mask) << BigInt(8 * graph.extra(part)));
    return this.make(opcode, 1, bits, this.constant(size, 0n));
  }

  /** An address moves outwards in a sum, and takes in the constant where that leads to its object. */
  #foldAddress(a: Value, b: Value): Value {
    const graph = this.graph;
    const size = graph.size(a);
    if (graph.opcode(a) === Op.ADDRESS) {
      if (graph.isConstant(b)) return graph.literal(Op.ADDRESS, size, graph.number(a) + graph.number(b));
      return graph.opcode(b) === Op.ADDRESS ? NONE : this.make(Op.INT_ADD, size, b, a);
    }
    const isAnchored = (sum: Value): boolean =>
      graph.opcode(sum) === Op.INT_ADD && graph.opcode(graph.right(sum)) === Op.ADDRESS;
    if (graph.opcode(b) === Op.ADDRESS) return NONE;
    if (graph.opcode(a) === Op.INT_SUB && graph.opcode(graph.right(a)) === Op.ADDRESS && graph.isConstant(b)) {
      const base = graph.number(graph.right(a));
      const distance = -BigInt.asIntN(size * 8, graph.number(b));
      if (!this.#movesAnchor(base, distance)) return NONE;
      return this.make(Op.INT_SUB, size, graph.left(a), graph.literal(Op.ADDRESS, size, base + distance));
    }
    if (!isAnchored(a)) return isAnchored(b) ? this.make(Op.INT_ADD, size, b, a) : NONE;
    const anchor = graph.right(a);
    if (!graph.isConstant(b)) {
      return isAnchored(b) ? NONE : this.make(Op.INT_ADD, size, this.make(Op.INT_ADD, size, graph.left(a), b), anchor);
    }
    if (!this.#movesAnchor(graph.number(anchor), BigInt.asIntN(size * 8, graph.number(b)))) return NONE;
    return this.make(Op.INT_ADD, size, graph.left(a), this.make(Op.INT_ADD, size, anchor, b));
  }

  #foldShift(opcode: Op, value: Value, count: Value): Value {
    const graph = this.graph;
    const size = graph.size(value);
    if (opcode === Op.INT_SRIGHT && isNonNegative(graph, value)) return this.make(Op.INT_RIGHT, size, value, count);
    if (graph.opcode(count) === Op.INT_ZEXT) return this.make(opcode, size, value, graph.left(count));
    if (!graph.isConstant(count)) return NONE;
    const limit = BigInt(size * 8 - (opcode === Op.INT_SRIGHT ? 1 : 0));
    if (graph.number(count) > limit) return this.withNumber(opcode, value, limit);
    return graph.size(count) === size ? NONE : this.withNumber(opcode, value, graph.number(count));
  }

  #foldMask(value: Value, mask: Value): Value {
    const graph = this.graph;
    const low = graph.lowBits(mask);
    const high = graph.highBits(mask);
    if ((graph.lowBits(value) & ~low) === 0 && (graph.highBits(value) & ~high) === 0) return value;
    const opcode = graph.opcode(value);
    const size = graph.size(value);
    if (opcode === Op.ADDRESS) {
      const isAlignmentTest = graph.number(mask) < MAX_FRAME_ALIGNMENT;
      const isRounding = (maskOf(size) ^ graph.number(mask)) < MAX_FRAME_ALIGNMENT;
      if (!isAlignmentTest && !isRounding) return NONE;
      return graph.literal(isRounding ? Op.ADDRESS : Op.CONSTANT, size, graph.number(value) & graph.number(mask));
    }
    if (opcode === Op.INT_OR) {
      for (let side = 0; side < 2; side++) {
        const part = graph.operand(value, side);
        const isMaskedOut = (graph.lowBits(part) & low) === 0 && (graph.highBits(part) & high) === 0;
        if (isMaskedOut) return this.make(Op.INT_AND, size, graph.operand(value, 1 - side), mask);
      }
    }
    return this.#dropMaskedPiece(value, mask) || this.#foldFrameBits(Op.INT_AND, value, graph.number(mask));
  }

  /** Code that sets a register's low byte may leave it to a mask to clear what was there before. */
  #dropMaskedPiece(value: Value, mask: Value): Value {
    const graph = this.graph;
    if (graph.opcode(value) !== Op.PIECE || this.bitLength(mask) > graph.size(graph.right(value)) * 8) return NONE;
    return this.make(Op.INT_AND, graph.size(value), this.resize(graph.right(value), graph.size(value)), mask);
  }

  /** The code works for any aligned stack, so also for a FRAME whose low bits are zero: the C then asks for one. */
  #foldFrameBits(opcode: Op, value: Value, number: bigint): Value {
    const offset = this.frameOffset(value);
    if (offset === undefined) return NONE;
    const size = this.graph.size(value);
    const isRounding = opcode === Op.INT_AND && number >= MAX_FRAME_ALIGNMENT;
    const touched = isRounding ? maskOf(size) ^ number : number;
    if (touched >= (isRounding ? MAX_FRAME_ALIGNMENT : Math.max(this.frameAlignment, 16))) return NONE;
    this.frameAlignment = Math.max(this.frameAlignment, 2 ** (32 - Math.clz32(Number(touched))));
    const moved = opcode === Op.INT_AND ? BigInt(offset) & number : BigInt(offset) | number;
    if (opcode === Op.INT_AND && !isRounding) return this.constant(size, moved);
    return this.withNumber(Op.INT_ADD, this.leaf(Op.FRAME, size), moved);
  }
}
