import { type CEnvironment, type CValue, ExpressionInterpreter, UndecidedRun } from "./interpret-expression.ts";
import type { FunctionTree, Label, Statement } from "./tree.ts";

const STEP_LIMIT = 1_000_000;

type Completion = "normal" | "break" | "continue" | "return" | "goto";

/** Runs a C tree. Null for a function that returns nothing. */
export function interpretC(
  tree: FunctionTree,
  parameters: readonly CValue[],
  environment: CEnvironment,
): CValue | null {
  const expressions = new ExpressionInterpreter(tree, environment);
  for (const [at, local] of tree.parameters.entries()) expressions.locals.set(local, parameters[at]);
  let result: CValue | null = null;
  /** While a goto is under way, statements are searched and not run. */
  let sought: Label | null = null;
  let steps = 0;

  const runAll = (statements: readonly Statement[]): Completion => {
    for (const statement of statements) {
      const completion = run(statement);
      if (completion !== "normal") return completion;
    }
    return "normal";
  };

  const runLoop = (loop: Statement & { kind: "while" | "do" }): Completion => {
    for (let isTested = loop.kind === "while" && sought === null; ; isTested = true) {
      if (++steps > STEP_LIMIT) throw new UndecidedRun("too many steps");
      if (isTested && loop.condition !== null && expressions.scalar(loop.condition) === 0n) return "normal";
      const completion = runAll(loop.body);
      if (completion === "return" || completion === "goto") return completion;
      if (completion === "break" || sought !== null) return "normal";
      if (loop.kind === "while") runAll(loop.step);
    }
  };

  const run = (statement: Statement): Completion => {
    switch (statement.kind) {
      case "label":
        if (sought === statement.label) sought = null;
        return "normal";
      case "if": {
        if (sought === null)
          return runAll(expressions.scalar(statement.condition) !== 0n ? statement.whenTrue : statement.whenFalse);
        const completion = runAll(statement.whenTrue);
        return completion === "normal" && sought !== null ? runAll(statement.whenFalse) : completion;
      }
      case "while":
      case "do":
        return runLoop(statement);
      case "switch": {
        const value = sought === null ? expressions.scalar(statement.value) : null;
        const first =
          value === null
            ? 0
            : statement.cases.findIndex(({ values }) => values.some((own) => expressions.scalar(own) === value));
        const start = first >= 0 ? first : statement.cases.findIndex(({ isDefault }) => isDefault);
        const completion = runAll(start < 0 ? [] : statement.cases.slice(start).flatMap(({ body }) => body));
        return completion === "break" ? "normal" : completion;
      }
      default:
    }
    if (sought !== null || statement.kind === "comment") return "normal";
    if (statement.kind === "assign") expressions.assign(statement.target, statement.value);
    if (statement.kind === "evaluate") expressions.value(statement.value);
    if (statement.kind === "goto") sought = statement.label;
    if (statement.kind === "return" && statement.value !== null)
      result = expressions.converted(statement.value, tree.type.returnType);
    return statement.kind === "assign" || statement.kind === "evaluate" ? "normal" : statement.kind;
  };

  while (runAll(tree.body) === "goto") {
    if (++steps > STEP_LIMIT) throw new UndecidedRun("too many steps");
  }
  return result;
}
