// Conversions that keep an expression's bytes. A value in the graph is only bytes, but a C expression has a type, and
// C's promotions may leave other bits above those bytes.
//
//     a + b           for two uint8_t, may be above 255: only its low byte is the value
//     (uint8_t)(a + b)        is "clean": its number is the value's
//
// A cast is written only where an operation needs a clean operand and the expression is not one already.
//
// Layer: c/tree. It may import types and the layers before that.
import { type CType, type IntType, intType, widestInteger } from "../../abi/types.ts";
import { maskOf } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import { roundUpToPowerOfTwo } from "../../pcode/sizes.ts";
import { isInteger, type Operators } from "./operators.ts";
import type { Expression } from "./tree.ts";

const TRUTH_OPERATORS = new Set(["==", "!=", "<", "<=", ">", ">=", "&&", "||"]);

export function isTruthValue(written: Expression): boolean {
  if (written.kind === "unary" && written.operator === "!") return true;
  if (written.kind === "intrinsic")
    return written.opcode === Op.FLOAT_NAN || written.opcode === Op.INT_SCARRY || written.opcode === Op.INT_SBORROW;
  return (
    (written.kind === "binary" && TRUTH_OPERATORS.has(written.operator)) ||
    (isInteger(written.type) && written.type.name === "bool")
  );
}

/** How many bits an integer expression can need; Infinity if it may be negative. */
export function unsignedBits(written: Expression): number {
  const { type } = written;
  if (!isInteger(type)) return Infinity;
  if (isTruthValue(written)) return 1;
  if (written.kind === "integer") return written.value < 0n ? Infinity : written.value.toString(2).length;
  let bits = Infinity;
  if (written.kind === "cast") bits = unsignedBits(written.operand);
  if (written.kind === "conditional") bits = Math.max(unsignedBits(written.whenTrue), unsignedBits(written.whenFalse));
  if (written.kind === "binary") {
    const { operator, left, right } = written;
    if (operator === "&") bits = Math.min(unsignedBits(left), unsignedBits(right));
    if (operator === "|" || operator === "^") bits = Math.max(unsignedBits(left), unsignedBits(right));
    if (operator === ">>") bits = unsignedBits(left) - (right.kind === "integer" ? Number(right.value) : 0);
  }
  if (bits < type.size * 8) return bits;
  return type.isSigned ? Infinity : type.size * 8;
}

export function isPointerLike({ kind }: CType): boolean {
  return kind === "pointer" || kind === "array" || kind === "function";
}

export class Conversions {
  readonly #c: Operators;
  readonly #tooWide: (size: number) => void;

  /** `tooWide` is told of a size for which C has no integer. */
  constructor(c: Operators, tooWide: (size: number) => void) {
    this.#c = c;
    this.#tooWide = tooWide;
  }

  /** The smallest C integer that holds that many bytes. */
  container(size: number, isSigned: boolean): IntType {
    const largest = widestInteger(this.#c.model);
    if (size > largest) this.#tooWide(size);
    return intType(Math.min(roundUpToPowerOfTwo(size), largest), isSigned);
  }

  /** The same `size` bytes as another type; a wider integer gets zeros above them. */
  convert(written: Expression, size: number, type: CType): Expression {
    const c = this.#c;
    if (written.type === type && (type.kind === "float" || size === type.size)) return written;
    if (type.kind === "float") {
      if (written.type.kind === "float" && written.type.valueSize === type.valueSize) return written;
      return {
        kind: "reinterpret",
        type,
        operand: c.implicit(c.cast(this.toInteger(written), this.container(size, false))),
      };
    }
    if (type.kind === "pointer" && isPointerLike(written.type)) {
      const decaysToIt = written.type.kind !== "pointer" && c.converts(written, type) && type.pointee.kind !== "void";
      return decaysToIt ? written : c.cast(written, type);
    }
    if (isInteger(type) && type.name === "bool" && isTruthValue(written)) return written;
    const isNarrowed = size < type.size || (isInteger(type) && type.name === "bool");
    const integer = isNarrowed ? this.clean(this.toInteger(written), size, false) : this.toInteger(written);
    const isSized =
      isInteger(type) || integer.type.size === type.size || (integer.kind === "integer" && integer.value >= 0n);
    return c.cast(isSized ? integer : c.cast(integer, intType(type.size, false)), type);
  }

  toInteger(written: Expression): Expression {
    const { type } = written;
    if (isInteger(type)) return written;
    if (type.kind === "float")
      return { kind: "reinterpret", type: this.container(type.valueSize, false), operand: written };
    return this.#c.cast(written, intType(this.#c.model.pointerSize, false));
  }

  /** Whether an expression's number is already that of its low `size` bytes. */
  isClean(written: Expression, size: number, isSigned: boolean): boolean {
    if (unsignedBits(written) <= size * 8 - (isSigned ? 1 : 0)) return true;
    return isSigned && isInteger(written.type) && written.type.isSigned && written.type.size <= size;
  }

  /** An expression whose number is that of the low `size` bytes, read as signed or unsigned. */
  clean(written: Expression, size: number, isSigned: boolean): Expression {
    const c = this.#c;
    if (this.isClean(written, size, isSigned)) return written;
    const type = this.container(size, isSigned);
    if (type.size <= size) return c.cast(written, type);
    if (!isSigned) return c.arithmetic("&", c.cast(written, type), c.integer(maskOf(size), type, true));
    const spare = c.integer(BigInt((type.size - size) * 8));
    return c.shift(">>", c.cast(c.shift("<<", c.cast(written, intType(type.size, false)), spare), type), spare);
  }

  /** At least `size` bytes wide once C has promoted it. */
  widened(written: Expression, size: number): Expression {
    const { type } = written;
    if (this.#c.promote(type).size >= size) return written;
    return this.#c.cast(written, this.container(size, isInteger(type) && type.isSigned));
  }

  /** Two exact operands, in a form that the usual conversions leave exact. */
  together(left: Expression, right: Expression, size: number): [Expression, Expression] {
    const common = this.#c.common(left.type, right.type);
    const mayBeNegative = (operand: Expression): boolean => unsignedBits(operand) === Infinity;
    if (!isInteger(common) || common.isSigned || !(mayBeNegative(left) || mayBeNegative(right))) return [left, right];
    const signed = this.container(Math.max(size, common.size), true);
    const fit = (operand: Expression): Expression =>
      isInteger(operand.type) && operand.type.isSigned ? operand : this.#c.cast(operand, signed);
    return [fit(left), fit(right)];
  }
}
