// Makes pure values, and simplifies each as it is made. There is no separate pass for algebra:
//
//     make(INT_ADD, make(INT_ADD, x, 3), 4)     gives the value     x + 7
//
// `make` folds constants, then tries the folds that need code (`folds.ts`), then the identities in `rules/`. Operands
// are always in their simplest form already, so each rewrite only looks at the top of an expression.
//
// Layer: simplify. It may import ir and the layers before that.
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { isCommutative, isExtension } from "../pcode/opcode-classes.ts";
import { foldConstants } from "./constants.ts";
import { foldStructure } from "./folds.ts";
import { bitLength, inferPossibleBits } from "./known-bits.ts";
import { MAX_REWRITE_DEPTH, Matcher } from "./rules/matcher.ts";
import type { ValueMaker } from "./value-maker.ts";

/**
 * A rewrite makes values, which are rewritten in turn. Past this many steps, or past the matcher's depth, they are left
 * as they are.
 */
const MAX_REWRITE_STEPS = 2000;

export class Builder implements ValueMaker {
  readonly graph: Graph;
  /** The alignment of FRAME that folding has relied on. */
  frameAlignment = 1;
  readonly #matcher: Matcher;
  /** Whether `base + index + distance` lies in the object at `base + distance`, rather than in that at `base`. */
  readonly movesAnchor: (base: bigint, distance: bigint) => boolean;
  #depth = 0;
  #steps = 0;

  constructor(graph: Graph, movesAnchor: (base: bigint, distance: bigint) => boolean = () => true) {
    this.graph = graph;
    this.movesAnchor = movesAnchor;
    this.#matcher = new Matcher(graph, this);
  }

  constant(size: number, number: bigint): Value {
    return this.graph.literal(Op.CONSTANT, size, number);
  }

  /** Of a number that fits 32 bits with its sign. */
  smallConstant(size: number, number: number): Value {
    if (size > 8) return this.constant(size, BigInt(number));
    return this.graph.literalOfHalves(Op.CONSTANT, size, number, number >> 31);
  }

  /** `value + distance`. */
  offsetBy(value: Value, distance: number): Value {
    const size = this.graph.size(value);
    return this.make(Op.INT_ADD, size, value, this.smallConstant(size, distance));
  }

  /** A value with no operands, such as FRAME or an INPUT. */
  leaf(opcode: Op, size: number, extra = 0): Value {
    return this.graph.intern(opcode, size, NONE, NONE, NONE, extra);
  }

  undefinedValue(size: number): Value {
    return this.leaf(Op.UNDEFINED, size);
  }

  /** `value <opcode> number`, in the size of the value. */
  withNumber(opcode: Op, value: Value, number: bigint): Value {
    const size = this.graph.size(value);
    return this.make(opcode, size, value, this.constant(size, number));
  }

  /** `size` bytes, from `offset` bytes above the least significant. */
  slice(value: Value, offset: number, size: number): Value {
    return this.make(Op.SUBPIECE, size, value, NONE, NONE, offset);
  }

  /** The bytes of `high` above those of `low`. */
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
    return graph.isConstant(addend) ? graph.smallNumber(addend) : undefined;
  }

  /** The simplest value that equals this operation. */
  make(opcode: Op, size: number, a: Value, b = NONE, c = NONE, extra = 0): Value {
    const graph = this.graph;
    const isResize = opcode === Op.SUBPIECE || isExtension(opcode) || opcode === Op.FLOAT_FLOAT2FLOAT;
    if (isResize && extra === 0 && graph.size(a) === size) return a;
    if (graph.isConstant(a)) {
      if (opcode === Op.SELECT) return graph.isNumber(a, 0) ? c : b;
      if ((b === NONE || graph.isConstant(b)) && (c === NONE || graph.isConstant(c))) {
        const folded = foldConstants(graph, opcode, size, a, b, c, extra);
        if (folded !== NONE) return folded;
      } else if (isCommutative(opcode)) {
        return this.make(opcode, size, b, a);
      }
    }
    if (this.#depth === 0) this.#steps = 0;
    if (this.#depth < MAX_REWRITE_DEPTH && this.#steps++ < MAX_REWRITE_STEPS) {
      this.#depth++;
      let simpler = foldStructure(this, opcode, size, a, b, extra);
      if (simpler === NONE && extra === 0) simpler = this.#matcher.rewrite(opcode, size, a, b, c);
      this.#depth--;
      if (simpler !== NONE) return simpler;
    }
    const known = graph.count;
    const value = graph.intern(opcode, size, a, b, c, extra);
    if (value >= known) inferPossibleBits(graph, value);
    // A value in which no bit can be set is zero.
    if (size <= 8 && graph.lowBits(value) === 0 && graph.highBits(value) === 0) return this.smallConstant(size, 0);
    return value;
  }
}
