// Walks over the C tree, and the comparison of two expressions.
//
// Layer: c/tree. It may import types and the layers before that.

import { sameType } from "../../abi/spelling.ts";
import type { Expression, Statement } from "./tree.ts";

/** The operands of an expression. */
export function partsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "unary":
    case "cast":
    case "reinterpret":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "conditional":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case "index":
      return [expression.base, expression.index];
    case "member":
      return [expression.base];
    case "record":
      return expression.fields;
    case "call":
      return [expression.callee, ...expression.operands];
    case "intrinsic":
      return expression.operands;
    case "shorthand":
      return [expression.longForm];
    default:
      return [];
  }
}

/** An expression like this one over other operands, in the order of `partsOf`. */
export function withParts(expression: Expression, parts: readonly Expression[]): Expression {
  const [first, second, third] = parts;
  switch (expression.kind) {
    case "unary":
    case "cast":
    case "reinterpret":
      return { ...expression, operand: first };
    case "binary":
      return { ...expression, left: first, right: second };
    case "conditional":
      return { ...expression, condition: first, whenTrue: second, whenFalse: third };
    case "index":
      return { ...expression, base: first, index: second };
    case "member":
      return { ...expression, base: first };
    case "record":
      return { ...expression, fields: parts };
    case "call":
      return { ...expression, callee: first, operands: parts.slice(1) };
    case "intrinsic":
      return { ...expression, operands: parts };
    default:
      return expression;
  }
}

export function hasPart(expression: Expression, test: (part: Expression) => boolean): boolean {
  return test(expression) || partsOf(expression).some((part) => hasPart(part, test));
}

export function hasCall(expression: Expression): boolean {
  return hasPart(expression, ({ kind }) => kind === "call");
}

/** Those of the statement itself, not of the statements inside it. */
export function expressionsOf(statement: Statement): readonly Expression[] {
  switch (statement.kind) {
    case "assign":
      return [statement.value, statement.target];
    case "evaluate":
    case "switch":
      return [statement.value];
    case "return":
      return statement.value === null ? [] : [statement.value];
    case "if":
    case "do":
    case "while":
      return statement.condition === null ? [] : [statement.condition];
    default:
      return [];
  }
}

export function bodiesOf(statement: Statement): readonly Statement[][] {
  switch (statement.kind) {
    case "if":
      return [statement.whenTrue, statement.whenFalse];
    case "while":
    case "do":
      return [statement.body, statement.step];
    case "switch":
      return statement.cases.map(({ body }) => body);
    default:
      return [];
  }
}

/** Whether two places or values are written alike. */
export function isSame(first: Expression, second: Expression): boolean {
  if (first === second) return true;
  switch (first.kind) {
    case "local":
      return second.kind === "local" && first.local === second.local;
    case "external":
      return second.kind === "external" && first.external.name === second.external.name;
    case "integer":
      return second.kind === "integer" && first.value === second.value && first.type.size === second.type.size;
    case "member":
      return second.kind === "member" && first.field === second.field && isSame(first.base, second.base);
    case "index":
      return second.kind === "index" && isSame(first.base, second.base) && isSame(first.index, second.index);
    case "unary":
      return second.kind === "unary" && first.operator === second.operator && isSame(first.operand, second.operand);
    case "binary":
      return (
        second.kind === "binary" &&
        first.operator === second.operator &&
        isSame(first.left, second.left) &&
        isSame(first.right, second.right)
      );
    case "cast":
      return second.kind === "cast" && sameType(first.type, second.type) && isSame(first.operand, second.operand);
    case "string":
      return second.kind === "string" && first.address === second.address;
    case "float":
      return second.kind === "float" && first.bits === second.bits && first.type === second.type;
    default: {
      const [parts, others] = [partsOf(first), partsOf(second)];
      const isAlike =
        first.kind === second.kind &&
        first.type === second.type &&
        (first.kind !== "intrinsic" ||
          (second.kind === "intrinsic" && first.opcode === second.opcode && first.size === second.size));
      // Each call keeps its own index, by which it is traced to the machine's.
      return (
        isAlike &&
        first.kind !== "call" &&
        parts.length === others.length &&
        parts.every((part, at) => isSame(part, others[at]))
      );
    }
  }
}

/** `&&` or `||`. */
export function isLogical(expression: Expression): boolean {
  return expression.kind === "binary" && (expression.operator === "&&" || expression.operator === "||");
}

/** Whether an expression is this integer literal. */
export function isNumber(expression: Expression, number: bigint): boolean {
  return expression.kind === "integer" && expression.value === number;
}
