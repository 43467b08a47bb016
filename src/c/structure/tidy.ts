// Rewrites nested statements into the forms that a person would choose. Each rewrite keeps every path as it is.
//
//     for (;;) { if (i >= n) break; ...; i = i + 1; }       becomes       for (; i < n; i = i + 1) { ... }
//     if (c) { return 0; } else { ... }                     becomes       if (c) return 0;  ...
//
// Layer: c/structure. It may import c/tree and the layers before that.
import { Op } from "../../pcode/opcode.ts";
import type { Operators } from "../tree/operators.ts";
import type { Expression, Statement } from "../tree/tree.ts";
import { forEachBody, hasPart, isNumber, isSame } from "../tree/walk.ts";

type WhileLoop = Statement & { kind: "while" };

const LEAST_NESTED_TO_INVERT = 4;

const MAX_JOINED_TERMS = 4;

function isChain(arm: readonly Statement[]): boolean {
  return arm.length === 1 && arm[0].kind === "if";
}

/**
 * First comes the arm that leaves. Failing that, a lone `if` goes last to make `else if`, and `==` goes before `!=`.
 */
function isBetterSwapped(
  condition: Expression,
  whenTrue: readonly Statement[],
  whenFalse: readonly Statement[],
): boolean {
  if (whenTrue.length === 0) return true;
  if (leaves(whenTrue)) return false;
  if (leaves(whenFalse)) return true;

  if (isChain(whenTrue) !== isChain(whenFalse)) return isChain(whenTrue);
  return condition.kind === "binary" && condition.operator === "!=" && !isNumber(condition.right, 0n);
}

/** Whether control never runs off the end of these statements. */
export function leaves(statements: readonly Statement[]): boolean {
  return statements.length > 0 && isExit(statements[statements.length - 1]);
}

function isExit(last: Statement): boolean {
  switch (last.kind) {
    case "evaluate": {
      const { value } = last;
      if (value.kind === "call") return value.callee.kind === "external" && value.callee.external.isNoreturn === true;
      return value.kind === "intrinsic" && value.opcode === Op.TRAP;
    }
    case "if":
      return leaves(last.whenTrue) && leaves(last.whenFalse);
    case "return":
    case "goto":
    case "break":
    case "continue":
      return true;
    default:
      return false;
  }
}

/** Whether tidying would leave a list as it is. Most arms are such. */
function isPlain(statements: readonly Statement[]): boolean {
  for (let at = 0; at < statements.length; at++) {
    const { kind } = statements[at];
    const isNested = kind === "if" || kind === "while" || kind === "do" || kind === "switch";
    if (isNested || kind === "label" || (kind === "return" && at > 0 && isExit(statements[at - 1]))) return false;
  }
  return true;
}

function countStatements(statements: readonly Statement[], limit = 16): number {
  let count = 0;
  for (const statement of statements) {
    if (count >= limit) break;
    const left = limit - count++;
    forEachBody(statement, (body) => {
      count += countStatements(body, left);
    });
  }
  return count;
}

/** Whether a loop's body has a `continue` of that loop. */
function continues(statements: readonly Statement[]): boolean {
  return statements.some(
    (statement) =>
      statement.kind === "continue" ||
      (statement.kind === "if" && (continues(statement.whenTrue) || continues(statement.whenFalse))) ||
      (statement.kind === "switch" && statement.cases.some(({ body }) => continues(body))),
  );
}

/** The condition of `if (condition) break;`. */
function exitTest(statement: Statement | undefined): Expression | undefined {
  const breaks =
    statement?.kind === "if" &&
    statement.whenFalse.length === 0 &&
    statement.whenTrue.length === 1 &&
    statement.whenTrue[0].kind === "break";
  return breaks ? statement.condition : undefined;
}

/** The variable of `x = x + y`, or of `x = x->next`. */
function steppedBy(statement: Statement | undefined): Expression | undefined {
  if (statement?.kind !== "assign" || statement.target.kind !== "local") return undefined;
  const { target, value } = statement;
  return hasPart(value, (part) => isSame(part, target)) && !hasPart(value, ({ kind }) => kind === "call")
    ? target
    : undefined;
}

export class Tidier {
  readonly #c: Operators;

  constructor(c: Operators) {
    this.#c = c;
  }

  function(statements: Statement[]): Statement[] {
    const isVoid = (statement: Statement | undefined): boolean =>
      statement?.kind === "return" && statement.value === null;
    const body = this.#list(statements);
    if (isVoid(body.at(-1))) body.pop();
    return body;
  }

  #list(statements: Statement[]): Statement[] {
    if (isPlain(statements)) return statements;
    const kept: Statement[] = [];
    for (let at = 0; at < statements.length; at++) {
      const statement = statements[at];
      const isIdle =
        (statement.kind === "label" && statement.label.name === "") || (statement.kind === "return" && leaves(kept));
      if (isIdle) continue;
      if (statement.kind === "switch") for (const arm of statement.cases) arm.body = this.#list(arm.body);
      if (statement.kind === "do") statement.body = this.#list(statement.body);
      if (statement.kind === "if") this.#addIf(statement, kept);
      else if (statement.kind === "while") this.#addLoop(statement.step, this.#list(statement.body), kept);
      else if (statement.kind === "do") this.#addDo(statement, kept);
      else kept.push(statement);
    }
    return this.#withEarlyExit(kept);
  }

  #addIf(statement: Statement & { kind: "if" }, kept: Statement[]): void {
    let { condition } = statement;
    let whenTrue = this.#list(statement.whenTrue);
    let whenFalse = this.#list(statement.whenFalse);
    if (whenFalse.length > 0 && isBetterSwapped(condition, whenTrue, whenFalse)) {
      const swapped = whenTrue;
      condition = this.#c.negate(condition);
      whenTrue = whenFalse;
      whenFalse = swapped;
    }
    // After an arm that leaves, the other needs no `else`.
    const isFlat = leaves(whenTrue);
    const only = whenTrue.length === 1 ? whenTrue[0] : undefined;
    const last = kept.length > 0 ? kept[kept.length - 1] : undefined;
    const isSameExit =
      isFlat &&
      only !== undefined &&
      last?.kind === "if" &&
      last.whenFalse.length === 0 &&
      last.whenTrue.length === 1 &&
      isSameJump(last.whenTrue[0], only);
    if (isSameExit && countTerms(last.condition) + countTerms(condition) <= MAX_JOINED_TERMS) {
      last.condition = this.#c.logical("||", last.condition, condition);
    } else if (whenFalse.length === 0 && only?.kind === "if" && only.whenFalse.length === 0) {
      kept.push({
        kind: "if",
        condition: this.#c.logical("&&", condition, only.condition),
        whenTrue: only.whenTrue,
        whenFalse,
      });
    } else {
      kept.push({ kind: "if", condition, whenTrue, whenFalse: isFlat && whenFalse.length > 0 ? [] : whenFalse });
    }
    if (isFlat) for (let at = 0; at < whenFalse.length; at++) kept.push(whenFalse[at]);
  }

  /** `if (c) { much; } return x;` reads better as `if (!c) return x; much;`. */
  #withEarlyExit(statements: Statement[]): Statement[] {
    if (statements.length < 2) return statements;
    const guard = statements[statements.length - 2];
    const ending = statements[statements.length - 1];
    const stops = ending.kind === "evaluate" && isExit(ending);
    if (guard.kind !== "if" || guard.whenFalse.length > 0 || (ending.kind !== "return" && !stops)) return statements;
    const size = countStatements(guard.whenTrue);
    const isLeft = leaves(guard.whenTrue);
    const isWorthIt = isLeft
      ? size > 1 || (stops && guard.whenTrue[0].kind === "return")
      : ending.kind === "return" && ending.value === null && size >= LEAST_NESTED_TO_INVERT;
    if (!isWorthIt) return statements;
    const kept = statements.slice(0, -2);
    this.#addIf(
      { kind: "if", condition: this.#c.negate(guard.condition), whenTrue: [{ ...ending }], whenFalse: [] },
      kept,
    );
    return isLeft ? [...kept, ...guard.whenTrue] : this.#withEarlyExit([...kept, ...guard.whenTrue, ending]);
  }

  /** An endless loop becomes `while`, `for` or `do` where its first or last statement is its test. */
  #addLoop(givenStep: Statement[], givenBody: Statement[], kept: Statement[]): void {
    const c = this.#c;
    const isContinued = continues(givenBody);
    const body = isContinued ? givenBody : givenBody.concat(givenStep);
    const step = isContinued ? givenStep : [];
    const first = exitTest(body[0]);
    const final = isContinued ? undefined : exitTest(body.at(-1));
    if (first === undefined && final !== undefined) {
      this.#addDo({ kind: "do", condition: c.negate(final), step: [], body: body.slice(0, -1) }, kept);
      return;
    }
    if (first !== undefined) body.shift();
    const shaped: WhileLoop = { kind: "while", condition: first === undefined ? null : c.negate(first), step, body };
    if (!isContinued) this.#takeStep(shaped);
    this.#addFor(shaped, kept);
  }

  /** Moves the statement that advances the tested variable from the end of the body into the head. */
  #takeStep(loop: WhileLoop): void {
    const { condition, body } = loop;
    if (condition === null || body.length < 2) return;
    const at = lastMovable(body, (statement) => {
      const variable = steppedBy(statement);
      return variable !== undefined && hasPart(condition, (part) => isSame(part, variable));
    });
    if (at >= 0) loop.step = body.splice(at, 1);
  }

  /** Puts the first value of a `for` loop's variable right before the loop, from where it can go into the head. */
  #addFor(loop: WhileLoop, kept: Statement[]): void {
    const variables = loop.step.flatMap((statement) => (statement.kind === "assign" ? [statement.target] : []));
    const at = lastMovable(
      kept,
      (statement) => statement.kind === "assign" && variables.some((variable) => isSame(variable, statement.target)),
    );
    if (at >= 0) kept.push(...kept.splice(at, 1));
    kept.push(loop);
  }

  /** A `do` loop whose test is sure to hold at the start is a `for` loop. */
  #addDo(loop: Statement & { kind: "do" }, kept: Statement[]): void {
    const { condition } = loop;
    const isContinued = continues(loop.body);
    const body = isContinued ? loop.body : [...loop.body, ...loop.step];
    const step = isContinued ? loop.step : [];
    if (!holdsAtStart(condition, kept)) {
      const at =
        isContinued || body.length < 2 ? -1 : lastMovable(body, (statement) => isTestedStep(statement, condition));
      kept.push({ kind: "do", condition, step: at < 0 ? step : body.splice(at, 1), body });
      return;
    }
    const shaped: WhileLoop = { kind: "while", condition, step, body };
    if (!isContinued) this.#takeStep(shaped);
    this.#addFor(shaped, kept);
  }
}

/** `x++` or `x--` before a test that starts with `x` and does not name it again, which C can write as one. */
export function isTestedStep(statement: Statement, condition: Expression): boolean {
  if (
    statement.kind !== "assign" ||
    statement.target.kind !== "local" ||
    statement.value.kind !== "binary" ||
    condition.kind !== "binary"
  )
    return false;
  const { target, value } = statement;
  const isUnit =
    (value.operator === "+" || value.operator === "-") &&
    isSame(value.left, target) &&
    value.right.kind === "integer" &&
    value.right.value === 1n;
  return (
    isUnit &&
    condition.operator !== "&&" &&
    condition.operator !== "||" &&
    isSame(condition.left, target) &&
    !hasPart(condition.right, (part) => isSame(part, target))
  );
}

/**
 * The place of an assignment to a local that `test` accepts and that can move past all that follows it; -1 if none can.
 */
function lastMovable(statements: readonly Statement[], test: (statement: Statement) => boolean): number {
  for (let at = statements.length - 1; at >= 0 && at >= statements.length - 8; at--) {
    const statement = statements[at];
    if (statement.kind !== "assign" || statement.target.kind !== "local") return -1;
    const isIndependent = (other: Statement): boolean =>
      other.kind === "assign" &&
      !isSame(other.target, statement.target) &&
      !hasPart(other.value, (part) => isSame(part, statement.target) || part.kind === "call") &&
      !hasPart(statement.value, (part) => isSame(part, other.target) || part.kind === "call");
    if (test(statement) && statements.slice(at + 1).every(isIndependent)) return at;
  }
  return -1;
}

/** Whether a loop's test compares a variable with a constant, and the statements before it set one that passes. */
function holdsAtStart(condition: Expression, before: readonly Statement[]): boolean {
  if (condition.kind !== "binary" || condition.left.kind !== "local" || condition.right.kind !== "integer")
    return false;
  const { left, right, operator } = condition;
  const start =
    before[lastMovable(before, (statement) => statement.kind === "assign" && isSame(statement.target, left))];
  if (
    start?.kind !== "assign" ||
    start.value.kind !== "integer" ||
    start.value.value < 0n ||
    right.value < 0n ||
    start.value.value > 127n ** BigInt(left.type.size)
  )
    return false;
  const first = start.value.value;
  if (operator === "!=") return first !== right.value;
  if (operator === "<" || operator === "<=") return first < right.value;
  return (operator === ">" || operator === ">=") && first > right.value;
}

function isSameJump(first: Statement, second: Statement): boolean {
  if (first.kind === "return" && second.kind === "return")
    return (
      first.value === second.value ||
      (first.value !== null && second.value !== null && isSame(first.value, second.value))
    );
  if (first.kind === "goto" && second.kind === "goto") return first.label === second.label;
  return first.kind === second.kind && (first.kind === "break" || first.kind === "continue");
}

function countTerms(condition: Expression): number {
  return condition.kind === "binary" && (condition.operator === "&&" || condition.operator === "||")
    ? countTerms(condition.left) + countTerms(condition.right)
    : 1;
}
