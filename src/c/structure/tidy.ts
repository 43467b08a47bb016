import type { Expression, Label, Statement } from "../tree.ts";
import { mentions } from "./expressions.ts";
import type { Negate } from "./nodes.ts";

const MAX_STEPS = 3;

type Loop = Extract<Statement, { kind: "while" }>;

/** Gives endless loops their conditions and steps, drops the labels that nothing names, and numbers the rest. */
export function tidy(body: Statement[], gotoCounts: Map<Label, number>, negate: Negate): Statement[] {
  const isUnused = (statement: Statement) => statement.kind === "label" && !gotoCounts.get(statement.label);
  const labels: Label[] = [];

  function tidyList(statements: Statement[]): Statement[] {
    return statements.filter((statement) => !isUnused(statement)).map(tidyStatement);
  }

  function tidyStatement(statement: Statement): Statement {
    if (statement.kind === "label") {
      labels.push(statement.label);
    } else if (statement.kind === "if") {
      statement.whenTrue = tidyList(statement.whenTrue);
      statement.whenFalse = tidyList(statement.whenFalse);
    } else if (statement.kind === "switch") {
      for (const arm of statement.cases) arm.body = tidyList(arm.body);
    } else if (statement.kind === "while") {
      statement.body = tidyList(statement.body);
      return shapeLoop(statement);
    }
    return statement;
  }

  function shapeLoop(loop: Loop): Statement {
    const { body } = loop;
    const topExit = breakCondition(body[0]);
    if (topExit !== null) {
      loop.condition = negate(topExit);
      body.shift();
    }
    // A `continue` would run the step or the test that is about to move.
    if (ownLists(body).some((list) => list.some((statement) => statement.kind === "continue"))) return loop;
    const bottomExit = topExit === null ? breakCondition(body.at(-1)) : null;
    if (bottomExit !== null) {
      body.pop();
      continueAtEnd(body);
      return { kind: "do", condition: negate(bottomExit), body };
    }
    loop.step = body.splice(body.length - countSteps(loop));
    continueAtEnd(body);
    return loop;
  }

  /** Turns jumps to a label at the end of a loop's body into `continue`. */
  function continueAtEnd(body: Statement[]): void {
    const last = body.at(-1);
    if (last?.kind !== "label") return;
    let count = gotoCounts.get(last.label) ?? 0;
    for (const list of ownLists(body)) {
      for (const [index, statement] of list.entries()) {
        if (statement.kind !== "goto" || statement.label !== last.label) continue;
        list[index] = { kind: "continue" };
        count--;
      }
    }
    gotoCounts.set(last.label, count);
    if (count === 0) body.pop();
  }

  const result = tidyList(body);
  for (const [index, label] of labels.filter((label) => gotoCounts.get(label)).entries()) {
    label.name = `label_${index + 1}`;
  }
  return result;
}

function breakCondition(statement: Statement | undefined): Expression | null {
  if (statement?.kind !== "if" || statement.whenFalse.length > 0) return null;
  return statement.whenTrue[0]?.kind === "break" ? statement.condition : null;
}

/** How many of the body's last statements belong in the head of a `for`. */
function countSteps({ body, condition }: Loop): number {
  let count = 0;
  while (count < MAX_STEPS && body.at(-1 - count)?.kind === "assign") count++;
  if (body.at(-1 - count)?.kind === "label") return count;
  const last = body.at(-1);
  if (condition === null || body.length < 2 || last?.kind !== "assign" || last.target.kind !== "local") return 0;
  return mentions(condition, last.target.local) && mentions(last.value, last.target.local) ? 1 : 0;
}

/** The statement lists of a loop's body that no inner loop holds. */
function ownLists(body: Statement[]): Statement[][] {
  const lists = [body];
  for (const list of lists) {
    for (const statement of list) {
      if (statement.kind === "if") lists.push(statement.whenTrue, statement.whenFalse);
      else if (statement.kind === "switch") for (const arm of statement.cases) lists.push(arm.body);
    }
  }
  return lists;
}
