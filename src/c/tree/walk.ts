// Walks over the C tree, and the comparison of two expressions.
//
// Layer: c/tree. It may import types and the layers before that.

import { sameType } from "../../abi/spelling.ts";
import type { Expression, Statement } from "./tree.ts";

/** Visits the operands of an expression. */
export function forEachPart(expression: Expression, visit: (part: Expression) => void): void {
  switch (expression.kind) {
    case "unary":
    case "cast":
    case "reinterpret":
      visit(expression.operand);
      break;
    case "binary":
      visit(expression.left);
      visit(expression.right);
      break;
    case "conditional":
      visit(expression.condition);
      visit(expression.whenTrue);
      visit(expression.whenFalse);
      break;
    case "index":
      visit(expression.base);
      visit(expression.index);
      break;
    case "member":
      visit(expression.base);
      break;
    case "record":
      visitAll(expression.fields, visit);
      break;
    case "call":
      visit(expression.callee);
      visitAll(expression.operands, visit);
      break;
    case "intrinsic":
      visitAll(expression.operands, visit);
      break;
    case "shorthand":
      visit(expression.longForm);
      break;
    default:
  }
}

function visitAll(expressions: readonly Expression[], visit: (part: Expression) => void): void {
  for (let at = 0; at < expressions.length; at++) visit(expressions[at]);
}

/** The same as a list, for code that is seldom run. */
export function partsOf(expression: Expression): Expression[] {
  const parts: Expression[] = [];
  forEachPart(expression, (part) => parts.push(part));
  return parts;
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
      return { kind: "binary", type: expression.type, operator: expression.operator, left: first, right: second };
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

/** Whether the expression, or any within it, passes a test. */
export function hasPart(expression: Expression, test: (part: Expression) => boolean): boolean {
  let isFound = false;
  const search = (part: Expression): void => {
    isFound ||= test(part);
    if (!isFound) forEachPart(part, search);
  };
  search(expression);
  return isFound;
}

function isCall({ kind }: Expression): boolean {
  return kind === "call";
}

export function hasCall(expression: Expression): boolean {
  return expression.kind !== "local" && hasPart(expression, isCall);
}

/** Visits those of the statement itself, not of the statements inside it. */
export function forEachExpression(statement: Statement, visit: (expression: Expression) => void): void {
  switch (statement.kind) {
    case "assign":
      visit(statement.value);
      visit(statement.target);
      break;
    case "evaluate":
    case "switch":
    case "return":
      if (statement.value !== null) visit(statement.value);
      break;
    case "if":
    case "do":
    case "while":
      if (statement.condition !== null) visit(statement.condition);
      break;
    default:
  }
}

/** Visits each list of statements inside a statement. A loop's steps are one. */
export function forEachBody(statement: Statement, visit: (body: readonly Statement[]) => void): void {
  switch (statement.kind) {
    case "if":
      visit(statement.whenTrue);
      visit(statement.whenFalse);
      break;
    case "while":
    case "do":
      visit(statement.body);
      visit(statement.step);
      break;
    case "switch":
      for (let at = 0; at < statement.cases.length; at++) visit(statement.cases[at].body);
      break;
    default:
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
    default:
      // Each call keeps its own index, by which it is traced to the machine's.
      return (
        first.kind === second.kind &&
        first.kind !== "call" &&
        first.type === second.type &&
        haveSameParts(first, second)
      );
  }
}

function haveSameParts(first: Expression, second: Expression): boolean {
  if (
    first.kind === "intrinsic" &&
    second.kind === "intrinsic" &&
    (first.opcode !== second.opcode || first.size !== second.size)
  )
    return false;
  const parts = partsOf(first);
  const others = partsOf(second);
  return parts.length === others.length && parts.every((part, at) => isSame(part, others[at]));
}

/** `&&` or `||`. */
export function isLogical(expression: Expression): boolean {
  return expression.kind === "binary" && (expression.operator === "&&" || expression.operator === "||");
}

/** Whether an expression is this integer literal. */
export function isNumber(expression: Expression, number: bigint): boolean {
  return expression.kind === "integer" && expression.value === number;
}
