import { type CType, type IntType, intType } from "../../abi/types.ts";
import { maskOf } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import { roundUpToPowerOfTwo } from "../../state/scalars.ts";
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
  return bits < type.size * 8 ? bits : type.isSigned ? Infinity : type.size * 8;
}

export function isPointerLike({ kind }: CType): boolean {
  return kind === "pointer" || kind === "array" || kind === "function";
}

/** Changes the type of an expression and keeps its bytes. */
export class Conversions {
  readonly #c: Operators;
  readonly #tooWide: (size: number) => void;

  constructor(c: Operators, tooWide: (size: number) => void) {
    this.#c = c;
    this.#tooWide = tooWide;
  }

  container(size: number, isSigned: boolean): IntType {
    const largest = this.#c.model.pointerSize === 8 ? 16 : 8;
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
    if (type.kind === "pointer" && isPointerLike(written.type))
      return written.type.kind !== "pointer" && c.converts(written, type) && type.pointee.kind !== "void"
        ? written
        : c.cast(written, type);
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
    if (unsignedBits(written) <= size * 8 - Number(isSigned)) return true;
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
