import type { Expression, Local } from "../tree.ts";

function operandsOf(expression: Expression): readonly Expression[] {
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
    default:
      return [];
  }
}

function hasPart(expression: Expression, matches: (part: Expression) => boolean): boolean {
  const parts = [expression];
  for (const part of parts) {
    if (matches(part)) return true;
    parts.push(...operandsOf(part));
  }
  return false;
}

export function mayHaveEffect(expression: Expression): boolean {
  return hasPart(expression, (part) => part.kind === "call" || part.kind === "intrinsic");
}

export function mentions(expression: Expression, local: Local): boolean {
  return hasPart(expression, (part) => part.kind === "local" && part.local === local);
}

/** Whether two expressions have no effect and are sure to give the same value, one right after the other. */
export function isSameValue(first: Expression, second: Expression): boolean {
  const pairs = [[first, second]];
  for (const [a, b] of pairs) {
    if (!isSameOperation(a, b)) return false;
    const others = operandsOf(b);
    for (const [index, operand] of operandsOf(a).entries()) pairs.push([operand, others[index]]);
  }
  return true;
}

function isSameOperation(a: Expression, b: Expression): boolean {
  if (a.type !== b.type) return false;
  switch (a.kind) {
    case "local":
      return b.kind === "local" && a.local === b.local;
    case "integer":
      return b.kind === "integer" && a.value === b.value;
    case "unary":
    case "binary":
      return b.kind === a.kind && a.operator === b.operator;
    case "cast":
    case "index":
      return b.kind === a.kind;
    default:
      return false;
  }
}
