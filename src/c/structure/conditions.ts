import type { CType } from "../../abi/types.ts";
import type { Expression } from "../tree.ts";
import { isSameValue } from "./expressions.ts";
import type { Negate, Node } from "./nodes.ts";

const MAX_TERMS = 16;

/** Joins branches that share a target into `&&` and `||`. Leaves the predecessor lists stale. */
export function mergeConditions(order: readonly Node[], negate: Negate, intType: CType): void {
  const entries = order.map((node) => node.predecessors.length);
  entries[0]++;

  function join(operator: "&&" | "||", left: Expression, right: Expression): Expression {
    if (right.kind === "binary" && right.operator === operator) {
      return join(operator, join(operator, left, right.left), right.right);
    }
    return { kind: "binary", type: intType, operator, left, right };
  }

  function absorb(node: Node, side: number): boolean {
    if (node.exit.kind !== "branch") return false;
    const inner = node.successors[side];
    const shared = node.successors[1 - side];
    if (inner.exit.kind !== "branch" || inner.statements.length > 0 || entries[inner.index] > 1) return false;
    const sharedSide = inner.successors.indexOf(shared);
    if (sharedSide < 0 || node.terms + inner.terms > MAX_TERMS) return false;
    const second = sharedSide === side ? negate(inner.exit.condition) : inner.exit.condition;
    node.exit = { kind: "branch", condition: join(side === 0 ? "&&" : "||", node.exit.condition, second) };
    node.successors[side] = inner.successors[1 - sharedSide];
    node.terms += inner.terms;
    entries[shared.index]--;
    return true;
  }

  for (const node of order.toReversed()) {
    while (absorb(node, 0) || absorb(node, 1));
  }
}

/** Makes the range check before a jump table the `default` of its switch. Leaves the predecessor lists stale. */
export function mergeSwitchGuards(order: readonly Node[]): void {
  for (const node of order) {
    const { exit } = node;
    if (exit.kind !== "switch" || node.index === 0 || node.statements.length > 0) continue;
    const [guard] = node.predecessors;
    if (node.predecessors.length > 1 || guard.exit.kind !== "branch") continue;
    const { condition } = guard.exit;
    const side = guard.successors.indexOf(node);
    const letsIn = (value: Expression) => outcomeFor(condition, exit.value, value) === (side === 0);
    if (!exit.cases.every((values) => values.every(letsIn))) continue;
    const other = guard.successors[1 - side];
    const isNew = !node.successors.includes(other);
    guard.defaultTarget = other;
    guard.successors = isNew ? [...node.successors, other] : node.successors;
    guard.exit = isNew ? { ...exit, cases: [...exit.cases, []] } : exit;
  }
}

/** What a comparison of `subject` with a constant gives when `subject` is `value`; null if that is not plain. */
function outcomeFor(condition: Expression, subject: Expression, value: Expression): boolean | null {
  if (condition.kind !== "binary") return null;
  const number = smallNumber(value);
  const bound = smallNumber(condition.right);
  if (number === null || bound === null) return null;
  let compared = condition.left;
  while (!isSameValue(compared, subject)) {
    if (compared.kind !== "cast" || !holdsNumber(compared.type, number)) return null;
    compared = compared.operand;
  }
  switch (condition.operator) {
    case "<":
      return number < bound;
    case "<=":
      return number <= bound;
    case ">":
      return number > bound;
    case ">=":
      return number >= bound;
    default:
      return null;
  }
}

/** A literal that compares alike in every type that C may promote it to. */
function smallNumber(expression: Expression): bigint | null {
  return expression.kind === "integer" && expression.value >= 0n && expression.value < 0x8000n
    ? expression.value
    : null;
}

export function holdsNumber(type: CType, number: bigint): boolean {
  if (type.kind !== "int") return false;
  return (type.isSigned ? BigInt.asIntN : BigInt.asUintN)(type.size * 8, number) === number;
}
