import type { Operators } from "../operators.ts";
import type { Expression, Statement } from "../tree.ts";

/** The condition of `if (condition) break;`. */
function exitTest(statement: Statement | undefined): Expression | undefined {
  const isExit =
    statement?.kind === "if" &&
    statement.whenFalse.length === 0 &&
    statement.whenTrue.length === 1 &&
    statement.whenTrue[0].kind === "break";
  return isExit ? statement.condition : undefined;
}

function reads(expression: Expression, variable: Expression): boolean {
  if (expression.kind === "cast") return reads(expression.operand, variable);
  return (
    expression === variable ||
    (expression.kind === "binary" && (reads(expression.left, variable) || reads(expression.right, variable)))
  );
}

/** An endless loop around `body`, as `while`, `for` or `do` where its first or last statement is its test. */
export function shapeLoop(body: Statement[], hasContinue: boolean, c: Operators): Statement {
  const first = exitTest(body[0]);
  const last = body.at(-1);
  if (first !== undefined) {
    const isStep =
      !hasContinue &&
      body.length > 2 &&
      last?.kind === "assign" &&
      last.target.kind === "local" &&
      reads(first, last.target);
    return {
      kind: "while",
      condition: c.negate(first),
      step: isStep ? [last] : [],
      body: body.slice(1, isStep ? -1 : undefined),
    };
  }
  const final = hasContinue ? undefined : exitTest(last);
  if (final !== undefined) return { kind: "do", condition: c.negate(final), body: body.slice(0, -1) };
  return { kind: "while", condition: null, step: [], body };
}
