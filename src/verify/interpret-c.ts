// Layer: verify. It may import program and the layers before that.
import type { Expression, FunctionTree, Label, Statement } from "../c/tree/tree.ts";
import { type CEnvironment, type CValue, EndlessRun, ExpressionInterpreter } from "./interpret-expression.ts";

const STEP_LIMIT = 1_000_000;

/** The index of a step. One ahead is filled in when the layout gets there. */
interface Place {
  at: number;
}

type Step =
  | (Statement & { kind: "assign" | "evaluate" | "return" })
  | { readonly kind: "jump"; readonly to: Place }
  | { readonly kind: "unless"; readonly condition: Expression; readonly to: Place }
  | { readonly kind: "choose"; readonly value: Expression; readonly cases: readonly Case[]; readonly otherwise: Place };

interface Case {
  readonly value: Expression;
  readonly to: Place;
}

interface Exits {
  readonly onBreak: Place;
  readonly onContinue: Place;
}

const layouts = new WeakMap<readonly Statement[], readonly Step[]>();

/** Runs a C tree. Null for a function that returns nothing. The tree must not change between runs. */
export function interpretC(
  tree: FunctionTree,
  parameters: readonly CValue[],
  environment: CEnvironment,
): CValue | null {
  const steps = layouts.get(tree.body) ?? new Layout(tree.body).steps;
  layouts.set(tree.body, steps);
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

/** Lays nested statements out as one list with jumps, in which a `goto` is like any other. */
class Layout {
  readonly steps: Step[] = [];
  readonly #labels = new Map<Label, Place>();

  constructor(body: readonly Statement[]) {
    const end = ahead();
    this.#all(body, { onBreak: end, onContinue: end });
    this.#reach(end);
  }

  #all(statements: readonly Statement[], exits: Exits): void {
    for (const statement of statements) this.#one(statement, exits);
  }

  #one(statement: Statement, exits: Exits): void {
    switch (statement.kind) {
      case "comment":
        return;
      case "label":
        this.#reach(this.#placeOf(statement.label));
        return;
      case "goto":
        this.#jump(this.#placeOf(statement.label));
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
    const [otherwise, end] = [ahead(), ahead()];
    this.steps.push({ kind: "unless", condition, to: otherwise });
    this.#all(whenTrue, exits);
    if (whenFalse.length > 0) this.#jump(end);
    this.#reach(otherwise);
    this.#all(whenFalse, exits);
    this.#reach(end);
  }

  #loop(loop: Statement & { kind: "while" | "do" }): void {
    const top = { at: this.steps.length };
    const exits = { onBreak: ahead(), onContinue: ahead() };
    const test: Step[] =
      loop.condition === null ? [] : [{ kind: "unless", condition: loop.condition, to: exits.onBreak }];
    if (loop.kind === "while") this.steps.push(...test);
    this.#all(loop.body, exits);
    this.#reach(exits.onContinue);
    this.#all(loop.step, exits);
    if (loop.kind === "do") this.steps.push(...test);
    this.#jump(top);
    this.#reach(exits.onBreak);
  }

  #switch({ value, cases }: Statement & { kind: "switch" }, { onContinue }: Exits): void {
    const onBreak = ahead();
    const starts = cases.map(ahead);
    this.steps.push({
      kind: "choose",
      value,
      cases: cases.flatMap(({ values }, at) => values.map((own) => ({ value: own, to: starts[at] }))),
      otherwise: starts[cases.findIndex(({ isDefault }) => isDefault)] ?? onBreak,
    });
    cases.forEach(({ body }, at) => {
      this.#reach(starts[at]);
      this.#all(body, { onBreak, onContinue });
    });
    this.#reach(onBreak);
  }

  #jump(to: Place): void {
    this.steps.push({ kind: "jump", to });
  }

  #reach(place: Place): void {
    place.at = this.steps.length;
  }

  #placeOf(label: Label): Place {
    const place = this.#labels.get(label) ?? ahead();
    this.#labels.set(label, place);
    return place;
  }
}

function ahead(): Place {
  return { at: Infinity };
}
