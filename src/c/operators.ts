import { sameType } from "../abi/spelling.ts";
import { type CType, type DataModel, type IntType, intType, pointerTo } from "../abi/types.ts";
import type { BinaryOperator, Expression, UnaryOperator } from "./tree.ts";

const OPPOSITES = new Map<BinaryOperator, BinaryOperator>([
  ["==", "!="],
  ["!=", "=="],
  ["<", ">="],
  [">=", "<"],
  [">", "<="],
  ["<=", ">"],
]);
const MIRRORS = new Map<BinaryOperator, BinaryOperator>([
  ["<", ">"],
  ["<=", ">="],
  ["==", "=="],
  ["!=", "!="],
]);

export function isInteger(type: CType): type is IntType {
  return type.kind === "int";
}

/** Whether every value of one integer type is a value of the other. */
export function holdsAll(wide: IntType, narrow: IntType): boolean {
  return wide.isSigned === narrow.isSigned ? wide.size >= narrow.size : wide.isSigned && wide.size > narrow.size;
}

export function wrap(value: bigint, { size, isSigned }: IntType): bigint {
  return isSigned ? BigInt.asIntN(size * 8, value) : BigInt.asUintN(size * 8, value);
}

/** Builds C expressions by C's own rules of type, and leaves out each cast that those rules make needless. */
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
    return { kind: "integer", type: this.promote(type), value: wrap(value, type), isHex };
  }

  cast(operand: Expression, type: CType): Expression {
    if (operand.type === type || sameType(operand.type, type)) return operand;
    if (operand.kind === "integer" && isInteger(type)) return this.integer(operand.value, type, operand.isHex);
    if (operand.kind === "cast" && isSkippable(operand.operand.type, operand.type, type))
      return this.cast(operand.operand, type);
    return { kind: "cast", type, operand };
  }

  /** For an assignment, an argument or a result, where C converts by itself. */
  implicit(value: Expression): Expression {
    if (value.kind === "integer") return this.#asInt(value) ?? value;
    if (value.kind !== "cast") return value;
    const { operand, type } = value;
    if (isInteger(type) && isInteger(operand.type)) return operand;
    if (type.kind !== "pointer") return value;
    const isVoid = (pointer: CType): boolean => pointer.kind === "pointer" && pointer.pointee.kind === "void";
    if (operand.kind === "integer") return operand.value === 0n ? this.integer(0n) : value;
    const isObject =
      operand.type.kind === "array" || (operand.type.kind === "pointer" && operand.type.pointee.kind !== "function");
    return isObject && type.pointee.kind !== "function" && (isVoid(type) || isVoid(operand.type)) ? operand : value;
  }

  unary(operator: Exclude<UnaryOperator, "*" | "&">, operand: Expression): Expression {
    return { kind: "unary", type: operator === "!" ? this.int : this.promote(operand.type), operator, operand };
  }

  arithmetic(operator: BinaryOperator, first: Expression, second: Expression): Expression {
    const [left, right] = this.#withoutCasts(first, second);
    return { kind: "binary", type: this.common(left.type, right.type), operator, left, right };
  }

  shift(operator: "<<" | ">>", left: Expression, right: Expression): Expression {
    return { kind: "binary", type: this.promote(left.type), operator, left, right };
  }

  compare(operator: BinaryOperator, first: Expression, second: Expression): Expression {
    const mirror = MIRRORS.get(operator);
    const isLiteral = ({ kind }: Expression): boolean => kind === "integer" || kind === "float";
    if (mirror !== undefined && isLiteral(first) && !isLiteral(second)) return this.compare(mirror, second, first);
    const [left, right] = this.#withoutCasts(first, second);
    if (operator === ">" && right.kind === "integer" && right.value === -1n) {
      return { kind: "binary", type: this.int, operator: ">=", left, right: { ...right, value: 0n } };
    }
    return { kind: "binary", type: this.int, operator, left, right };
  }

  logical(operator: "&&" | "||", left: Expression, right: Expression): Expression {
    return { kind: "binary", type: this.int, operator, left, right };
  }

  conditional(condition: Expression, first: Expression, second: Expression): Expression {
    const [whenTrue, whenFalse] = this.#withoutCasts(first, second);
    return { kind: "conditional", type: this.common(whenTrue.type, whenFalse.type), condition, whenTrue, whenFalse };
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
    const isOrderedFloat = left.type.kind === "float" && operator !== "==" && operator !== "!=";
    return opposite === undefined || isOrderedFloat ? this.unary("!", condition) : { ...condition, operator: opposite };
  }

  /** `pointer + count`, in elements. */
  advance(pointer: Expression, count: Expression): Expression {
    const type = pointer.type.kind === "array" ? pointerTo(pointer.type.element, this.model) : pointer.type;
    if (count.kind === "integer" && count.value < 0n) {
      return { kind: "binary", type, operator: "-", left: pointer, right: { ...count, value: -count.value } };
    }
    return { kind: "binary", type, operator: "+", left: pointer, right: count };
  }

  dereference(pointer: Expression, type: CType): Expression {
    if (pointer.kind === "binary" && pointer.operator === "+")
      return { kind: "index", type, base: pointer.left, index: pointer.right };
    if (pointer.kind === "binary" && pointer.right.kind === "integer") {
      return { kind: "index", type, base: pointer.left, index: { ...pointer.right, value: -pointer.right.value } };
    }
    return { kind: "unary", type, operator: "*", operand: pointer };
  }

  #asInt(literal: Expression): Expression | undefined {
    if (literal.kind !== "integer" || literal.value !== wrap(literal.value, this.int)) return undefined;
    return { ...literal, type: this.int };
  }

  /** Drops a cast, or a literal's suffix, where the usual conversions make the same one. */
  #withoutCasts(left: Expression, right: Expression): [Expression, Expression] {
    if (!isInteger(left.type) || !isInteger(right.type)) return [left, right];
    const type = this.common(left.type, right.type);
    const plainer = (operand: Expression, other: Expression): Expression => {
      const isConversion = operand.kind === "cast" && operand.type === type && isInteger(operand.operand.type);
      const candidate = isConversion ? operand.operand : this.#asInt(operand);
      return candidate !== undefined && this.common(candidate.type, other.type) === type ? candidate : operand;
    };
    const second = plainer(right, left);
    return [plainer(left, second), second];
  }
}

/** Whether `(to)(middle)x` is `(to)x`. */
function isSkippable(from: CType, middle: CType, to: CType): boolean {
  if (isInteger(from) && isInteger(middle) && isInteger(to)) return holdsAll(middle, from) || middle.size >= to.size;
  const isPointer = from.kind === "pointer" || from.kind === "array";
  if (isPointer)
    return middle.size === to.size && to.kind !== "float" && (middle.kind === "pointer" || isInteger(middle));
  return (
    isInteger(from) &&
    from.size === middle.size &&
    middle.size === to.size &&
    middle.kind !== "float" &&
    to.kind !== "float"
  );
}
