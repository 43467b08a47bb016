// Interprets the statements of a C tree, so that the C can be checked without a compiler. The tree is first flattened
// into a list with jumps, where a `goto` into a nested block needs no special care:
//
//     while (c) body;     becomes     0: unless c goto 3;  1: body;  2: goto 0;  3:
//
// Layer: verify. It may import program and the layers before that.

import type { Expression, FunctionTree, Label, Statement } from "../c/tree/tree.ts";
import { type CEnvironment, type CValue, EndlessRun, ExpressionInterpreter } from "./interpret-expression.ts";

const STEP_LIMIT = 1_000_000;

/** The index of a flat statement. For a forward jump it is filled in when the flattener gets there. */
interface JumpTarget {
  at: number;
}

type FlatStatement =
  | (Statement & { kind: "assign" | "evaluate" | "return" })
  | { readonly kind: "jump"; readonly to: JumpTarget }
  | { readonly kind: "unless"; readonly condition: Expression; readonly to: JumpTarget }
  | {
      readonly kind: "choose";
      readonly value: Expression;
      readonly cases: readonly Case[];
      readonly otherwise: JumpTarget;
    };

interface Case {
  readonly value: Expression;
  readonly to: JumpTarget;
}

interface Exits {
  readonly onBreak: JumpTarget;
  readonly onContinue: JumpTarget;
}

const flattened = new WeakMap<readonly Statement[], readonly FlatStatement[]>();

/** Runs a C tree. Null for a function that returns nothing. The tree must not change between runs. */
export function interpretC(
  tree: FunctionTree,
  parameters: readonly CValue[],
  environment: CEnvironment,
): CValue | null {
  const steps = flattened.get(tree.body) ?? new Flattener(tree.body).steps;
  flattened.set(tree.body, steps);
  const expressions = new ExpressionInterpreter(tree, environment, parameters);
  for (let at = 0, left = environment.maxSteps ?? STEP_LIMIT; at < steps.length; left--) {
    if (left === 0) throw new EndlessRun("too many steps");
    const step = steps[at++];
    switch (step.kind) {
      case "assign":
        expressions.assign(step.target, step.value);
        break;
      case "evaluate":
        expressions.value(step.value);
        break;
      case "return":
        return step.value === null ? null : expressions.converted(step.value, tree.type.returnType);
      case "jump":
        at = step.to.at;
        break;
      case "unless":
        if (!expressions.holds(step.condition)) at = step.to.at;
        break;
      case "choose": {
        const chosen = expressions.choose(step.value, step.cases);
        at = (chosen?.to ?? step.otherwise).at;
      }
    }
  }
  return null;
}

class Flattener {
  readonly steps: FlatStatement[] = [];
  readonly #labels = new Map<Label, JumpTarget>();

  constructor(body: readonly Statement[]) {
    const end = forwardTarget();
    this.#addAll(body, { onBreak: end, onContinue: end });
    this.#bind(end);
  }

  #addAll(statements: readonly Statement[], exits: Exits): void {
    for (const statement of statements) this.#add(statement, exits);
  }

  #add(statement: Statement, exits: Exits): void {
    switch (statement.kind) {
      case "comment":
        return;
      case "label":
        this.#bind(this.#targetOf(statement.label));
        return;
      case "goto":
        this.#jump(this.#targetOf(statement.label));
        return;
      case "break":
      case "continue":
        this.#jump(statement.kind === "break" ? exits.onBreak : exits.onContinue);
        return;
      case "if":
        this.#branch(statement, exits);
        return;
      case "while":
      case "do":
        this.#loop(statement);
        return;
      case "switch":
        this.#switch(statement, exits);
        return;
      default:
        this.steps.push(statement);
    }
  }

  #branch({ condition, whenTrue, whenFalse }: Statement & { kind: "if" }, exits: Exits): void {
    const [otherwise, end] = [forwardTarget(), forwardTarget()];
    this.steps.push({ kind: "unless", condition, to: otherwise });
    this.#addAll(whenTrue, exits);
    if (whenFalse.length > 0) this.#jump(end);
    this.#bind(otherwise);
    this.#addAll(whenFalse, exits);
    this.#bind(end);
  }

  #loop(loop: Statement & { kind: "while" | "do" }): void {
    const top = { at: this.steps.length };
    const exits = { onBreak: forwardTarget(), onContinue: forwardTarget() };
    const test: FlatStatement[] =
      loop.condition === null ? [] : [{ kind: "unless", condition: loop.condition, to: exits.onBreak }];
    if (loop.kind === "while") this.steps.push(...test);
    this.#addAll(loop.body, exits);
    this.#bind(exits.onContinue);
    this.#addAll(loop.step, exits);
    if (loop.kind === "do") this.steps.push(...test);
    this.#jump(top);
    this.#bind(exits.onBreak);
  }

  #switch({ value, cases }: Statement & { kind: "switch" }, { onContinue }: Exits): void {
    const onBreak = forwardTarget();
    const starts = cases.map(forwardTarget);
    this.steps.push({
      kind: "choose",
      value,
      cases: cases.flatMap(({ values }, at) => values.map((label) => ({ value: label, to: starts[at] }))),
      otherwise: starts[cases.findIndex(({ isDefault }) => isDefault)] ?? onBreak,
    });
    cases.forEach(({ body }, at) => {
      this.#bind(starts[at]);
      this.#addAll(body, { onBreak, onContinue });
    });
    this.#bind(onBreak);
  }

  #jump(to: JumpTarget): void {
    this.steps.push({ kind: "jump", to });
  }

  #bind(target: JumpTarget): void {
    target.at = this.steps.length;
  }

  #targetOf(label: Label): JumpTarget {
    const target = this.#labels.get(label) ?? forwardTarget();
    this.#labels.set(label, target);
    return target;
  }
}

function forwardTarget(): JumpTarget {
  return { at: Infinity };
}
