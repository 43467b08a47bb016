// Builds C expressions by C's own rules of type (C11, 6.3), and leaves out each cast that those rules make needless.
//
//     (int64_t)x + y       is written       x + y       if y is an int64_t already
//
// Every node gets the type that a C compiler would give it, so later steps can rely on that.
//
// Layer: c/tree. It may import types and the layers before that.
import { isRecord } from "../../abi/layout.ts";
import { sameType } from "../../abi/spelling.ts";
import { type CType, type DataModel, type IntType, intType, type PointerType, pointerTo } from "../../abi/types.ts";
import type { BinaryOperator, Expression, UnaryOperator } from "./tree.ts";

/** The operator of `!(a < b)`. */
const OPPOSITES = new Map<BinaryOperator, BinaryOperator>([
  ["==", "!="],
  ["!=", "=="],
  ["<", ">="],
  [">=", "<"],
  [">", "<="],
  ["<=", ">"],
]);
/** The operator with its operands swapped. */
const MIRRORS = new Map<BinaryOperator, BinaryOperator>([
  ["<", ">"],
  ["<=", ">="],
  [">", "<"],
  [">=", "<="],
  ["==", "=="],
  ["!=", "!="],
]);

/** The operator with its constant moved by one. */
const NEIGHBOURS = new Map<BinaryOperator, BinaryOperator>([
  ["<", "<="],
  ["<=", "<"],
  [">", ">="],
  [">=", ">"],
]);

/**
 * How likely a person is to have written a bound: 0, then 100, then 64, then 24. Of characters, the ends of their
 * classes.
 */
function roundness(value: bigint, isCharacter: boolean): number {
  if (isCharacter) return Number(/[09azAZfF ~]/.test(String.fromCharCode(Number(value))));
  const magnitude = value < 0n ? -value : value;
  if (magnitude === 0n) return 4;
  if (magnitude % 10n === 0n) return 3;
  const isPowerOfTwo = magnitude > 2n && (magnitude & (magnitude - 1n)) === 0n;
  if (isPowerOfTwo) return 2;
  return magnitude % 8n === 0n ? 1 : 0;
}

export function isInteger(type: CType): type is IntType {
  return type.kind === "int";
}

/** Whether every value of one integer type is a value of the other. */
export function holdsAll(wide: IntType, narrow: IntType): boolean {
  return wide.isSigned === narrow.isSigned ? wide.size >= narrow.size : wide.isSigned && wide.size > narrow.size;
}

/** The number that C gets by converting to this type. */
export function wrap(value: bigint, { size, isSigned }: IntType): bigint {
  return isSigned ? BigInt.asIntN(size * 8, value) : BigInt.asUintN(size * 8, value);
}

/** `int` and `int32_t`, say: a value of one needs no cast to be the other. */
export function areAlike(first: CType, second: CType): boolean {
  return (
    isInteger(first) &&
    isInteger(second) &&
    first.size === second.size &&
    first.isSigned === second.isSigned &&
    second.name !== "bool"
  );
}

/** Whether C forbids a store to an lvalue. */
export function isReadOnly(lvalue: Expression): boolean {
  if (lvalue.kind === "external") return lvalue.external.isConst === true;
  if (lvalue.kind === "member") return isReadOnly(lvalue.base);
  if (lvalue.kind !== "index" && lvalue.kind !== "unary") return false;
  const holder = lvalue.kind === "index" ? lvalue.base : lvalue.operand;
  if (holder.type.kind === "pointer") return holder.type.isConst === true;
  return holder.kind === "string" || isReadOnly(holder);
}

function isNumeral({ kind }: Expression): boolean {
  return kind === "integer" || kind === "float";
}

/**
 * A literal that is shown in the same way. Listing the fields keeps all literals of one shape, which a spread does not.
 */
function respelt(
  { isHex, isCharacter = false }: Expression & { kind: "integer" },
  type: CType,
  value: bigint,
): Expression {
  return { kind: "integer", type, value, isHex, isCharacter };
}

export class Operators {
  readonly model: DataModel;
  readonly int: IntType;

  constructor(model: DataModel) {
    this.model = model;
    this.int = intType(model.intSize, true);
  }

  promote(type: CType): CType {
    return isInteger(type) && type.size < this.int.size ? this.int : type;
  }

  /** The usual arithmetic conversions. */
  common(first: CType, second: CType): CType {
    const a = this.promote(first);
    const b = this.promote(second);
    if (!isInteger(a) || !isInteger(b)) return isInteger(a) || (!isInteger(b) && b.size > a.size) ? b : a;
    if (a.size !== b.size) return a.size > b.size ? a : b;
    return a.isSigned ? b : a;
  }

  integer(value: bigint, type: IntType = this.int, isHex = false): Expression {
    return { kind: "integer", type: this.promote(type), value: wrap(value, type), isHex, isCharacter: false };
  }

  cast(operand: Expression, type: CType): Expression {
    if (operand.type === type || sameType(operand.type, type) || areAlike(operand.type, type)) return operand;
    if (operand.kind === "integer" && isInteger(type))
      return respelt(operand, this.promote(type), wrap(operand.value, type));
    if (operand.kind === "integer" && operand.value === 0n && type.kind === "pointer")
      return { kind: "integer", type, value: 0n, isHex: false, isCharacter: false };
    if (operand.kind === "cast" && isSkippable(operand.operand.type, operand.type, type))
      return this.cast(operand.operand, type);
    return { kind: "cast", type, operand };
  }

  /** For an assignment, an argument or a result, where C converts by itself. */
  implicit(value: Expression): Expression {
    if (value.kind === "integer") return this.#asInt(value) ?? value;
    if (value.kind !== "cast") return value;
    const { operand, type } = value;
    if (isInteger(type) && isInteger(operand.type)) return type.name === "bool" ? value : operand;
    if (type.kind === "float" && operand.type.kind === "float") return operand;
    return type.kind === "pointer" && this.converts(operand, type) ? operand : value;
  }

  /** Whether C takes this pointer, array or function for a pointer of that type without a cast. */
  converts(operand: Expression, type: PointerType): boolean {
    const given = this.decayed(operand);
    if (given.kind !== "pointer" || (given.isConst && !type.isConst) || (given.isVolatile && !type.isVolatile))
      return false;
    if (sameType(given.pointee, type.pointee)) return true;
    return (
      given.pointee.kind !== "function" &&
      type.pointee.kind !== "function" &&
      (given.pointee.kind === "void" || type.pointee.kind === "void")
    );
  }

  /** The type of an expression's value: for an array or a function, a pointer. */
  decayed(operand: Expression): CType {
    const { type } = operand;
    if (type.kind === "function") return pointerTo(type, this.model);
    return type.kind === "array" ? this.#pointerInto(operand, type.element) : type;
  }

  #pointerInto(lvalue: Expression, pointee: CType): PointerType {
    return isReadOnly(lvalue) ? { ...pointerTo(pointee, this.model), isConst: true } : pointerTo(pointee, this.model);
  }

  /** NULL points to nothing until it is cast. */
  typed(pointer: Expression): Expression {
    return pointer.kind === "integer" ? { kind: "cast", type: pointer.type, operand: this.integer(0n) } : pointer;
  }

  addressOf(lvalue: Expression): Expression {
    if (lvalue.kind === "unary" && lvalue.operator === "*") return lvalue.operand;
    if (lvalue.kind === "index" && lvalue.index.kind === "integer" && lvalue.index.value === 0n) return lvalue.base;
    if (lvalue.kind === "index" && !isRecord(lvalue.type)) return this.advance(lvalue.base, lvalue.index);
    return { kind: "unary", type: this.#pointerInto(lvalue, lvalue.type), operator: "&", operand: lvalue };
  }

  unary(operator: Exclude<UnaryOperator, "*" | "&">, operand: Expression): Expression {
    return { kind: "unary", type: operator === "!" ? this.int : this.promote(operand.type), operator, operand };
  }

  arithmetic(operator: BinaryOperator, first: Expression, second: Expression): Expression {
    const right = this.#withoutCast(second, first);
    const left = this.#withoutCast(first, right);
    return { kind: "binary", type: this.common(left.type, right.type), operator, left, right };
  }

  shift(operator: "<<" | ">>", left: Expression, right: Expression): Expression {
    return { kind: "binary", type: this.promote(left.type), operator, left, right };
  }

  compare(operator: BinaryOperator, first: Expression, second: Expression): Expression {
    const mirror = MIRRORS.get(operator);
    if (mirror !== undefined && isNumeral(first) && !isNumeral(second)) return this.compare(mirror, second, first);
    const right = this.#withoutCast(second, first);
    const left = this.#withoutCast(first, right);
    return this.#plainest(operator, left, right);
  }

  /** The same comparison, with its operands the other way round. */
  mirrored(comparison: Expression): Expression {
    const operator = comparison.kind === "binary" ? MIRRORS.get(comparison.operator) : undefined;
    return comparison.kind !== "binary" || operator === undefined
      ? comparison
      : { kind: "binary", type: comparison.type, operator, left: comparison.right, right: comparison.left };
  }

  logical(operator: "&&" | "||", left: Expression, right: Expression): Expression {
    return { kind: "binary", type: this.int, operator, left, right };
  }

  conditional(condition: Expression, first: Expression, second: Expression): Expression {
    const whenFalse = this.#withoutCast(second, first);
    const whenTrue = this.#withoutCast(first, whenFalse);
    return {
      kind: "conditional",
      type:
        isInteger(first.type) || first.type.kind === "float"
          ? this.common(whenTrue.type, whenFalse.type)
          : this.decayed(first),
      condition,
      whenTrue,
      whenFalse,
    };
  }

  /** The opposite of a condition whose value is 0 or 1. */
  negate(condition: Expression): Expression {
    if (condition.kind === "unary" && condition.operator === "!") return condition.operand;
    if (condition.kind !== "binary") return this.unary("!", condition);
    const { operator, left, right } = condition;
    if (operator === "&&" || operator === "||")
      return this.logical(operator === "&&" ? "||" : "&&", this.negate(left), this.negate(right));
    const opposite = OPPOSITES.get(operator);
    // With a NaN, `a < b` and `a >= b` are both false.
    const isOrderedFloat =
      (left.type.kind === "float" || right.type.kind === "float") && operator !== "==" && operator !== "!=";
    return opposite === undefined || isOrderedFloat
      ? this.unary("!", condition)
      : this.#plainest(opposite, left, right);
  }

  /** `pointer + count`, in elements. */
  advance(given: Expression, count: Expression): Expression {
    const pointer = this.typed(given);
    const type = this.decayed(pointer);
    if (count.kind === "integer" && count.value < 0n) {
      return { kind: "binary", type, operator: "-", left: pointer, right: respelt(count, count.type, -count.value) };
    }
    return { kind: "binary", type, operator: "+", left: pointer, right: count };
  }

  dereference(pointer: Expression, type: CType): Expression {
    if (pointer.kind === "unary" && pointer.operator === "&") return pointer.operand;
    if (pointer.type.kind === "array") return { kind: "index", type, base: pointer, index: this.integer(0n) };
    // Indexing an array, unlike adding to its address, tells the compiler that the index is within its length.
    if (pointer.kind === "binary" && pointer.left.type.kind === "pointer") {
      const { operator, left, right } = pointer;
      if (operator === "+") return { kind: "index", type, base: left, index: right };
      if (right.kind === "integer")
        return { kind: "index", type, base: left, index: respelt(right, right.type, -right.value) };
    }
    return { kind: "unary", type, operator: "*", operand: this.typed(pointer) };
  }

  /** Of `x < 10` and `x <= 9`, the one with the constant that a person would have written. */
  #plainest(operator: BinaryOperator, left: Expression, right: Expression): Expression {
    const plain: Expression = { kind: "binary", type: this.int, operator, left, right };
    const other = NEIGHBOURS.get(operator);
    if (other === undefined || right.kind !== "integer" || !isInteger(right.type) || !isInteger(left.type))
      return plain;
    const value = right.value + (operator === "<" || operator === ">=" ? -1n : 1n);
    const common = this.common(left.type, right.type);
    const isSafe =
      isInteger(common) &&
      wrap(value, right.type) === value &&
      wrap(value, common) === value &&
      wrap(right.value, common) === right.value;
    const isCharacter = right.isCharacter === true && value >= 0x20n && value < 0x7fn;
    const isPlainer = roundness(value, isCharacter) > roundness(right.value, isCharacter);
    if (!isSafe || !isPlainer) return plain;
    const moved: Expression = { kind: "integer", type: right.type, value, isHex: right.isHex, isCharacter };
    return { kind: "binary", type: this.int, operator: other, left, right: moved };
  }

  #asInt(literal: Expression): Expression | undefined {
    if (literal.kind !== "integer" || !isInteger(literal.type) || literal.value !== wrap(literal.value, this.int))
      return undefined;
    return literal.type === this.int ? literal : respelt(literal, this.int, literal.value);
  }

  /**
   * Drops a cast, or a literal's suffix, where the usual conversions with the other operand make the same one. Of two
   * floats, only one may lose its cast.
   */
  #withoutCast(operand: Expression, other: Expression): Expression {
    if (operand.type.kind === "float" && operand.type === other.type) {
      const isWidening =
        operand.kind === "cast" && (isInteger(operand.operand.type) || operand.operand.type.size < operand.type.size);
      return isWidening ? operand.operand : operand;
    }
    if (!isInteger(operand.type) || !isInteger(other.type)) return operand;
    const type = this.common(operand.type, other.type);
    const isConversion = operand.kind === "cast" && areAlike(operand.type, type) && isInteger(operand.operand.type);
    const candidate = isConversion ? operand.operand : this.#asInt(operand);
    return candidate !== undefined && areAlike(this.common(candidate.type, other.type), type) ? candidate : operand;
  }
}

/** Whether `(to)(middle)x` is `(to)x`. */
function isSkippable(from: CType, middle: CType, to: CType): boolean {
  if (isInteger(from) && isInteger(middle) && isInteger(to)) return holdsAll(middle, from) || middle.size >= to.size;
  const isPointer = from.kind === "pointer" || from.kind === "array";
  if (isPointer)
    return (
      (from.kind === "array" || from.size === middle.size) &&
      middle.size === to.size &&
      to.kind !== "float" &&
      (middle.kind === "pointer" || isInteger(middle))
    );
  return (
    isInteger(from) &&
    from.size === middle.size &&
    middle.size === to.size &&
    middle.kind !== "float" &&
    to.kind !== "float"
  );
}
