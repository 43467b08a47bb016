// Chooses the spelling of a function's statements, so that the printer has nothing left to decide:
//
//     i = 0;  for (; i < n; i = i + 1) { total = total + i; }
//
//     becomes       for (int32_t i = 0; i < n; i++) total += i;
//
// Layer: c/shorthand. It may import c/lower and the layers before that.

import { appended } from "../../containers/arrays.ts";
import type { Expression, FunctionTree, Statement } from "../tree/tree.ts";
import { hasCall, isNumber, isSame } from "../tree/walk.ts";
import { type DeclarationSites, placeDeclarations } from "./declarations.ts";
import { ExpressionSpeller, type OnRespelt } from "./expressions.ts";
import { LibraryMacros } from "./library-macros.ts";
import type { CaseSyntax, FunctionSyntax, IfArm, SimpleSyntax, Syntax } from "./syntax.ts";

const COMPOUND_OPERATORS = new Set(["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"]);
const COMMUTATIVE_OPERATORS = new Set(["+", "*", "&", "|", "^"]);
const SIMPLE_KINDS = new Set(["assign", "evaluate", "return", "break", "continue", "goto"]);

type StatementOf<Kind extends Statement["kind"]> = Statement & { kind: Kind };

export function spellFunction(tree: FunctionTree, onRespelt?: OnRespelt): FunctionSyntax {
  const macros = tree.callsLibraryMacros ? new LibraryMacros(tree) : undefined;
  const declarations = placeDeclarations(
    tree.body,
    macros === undefined ? tree.locals : tree.locals.filter((local) => !macros.isHidden(local)),
  );
  const speller = new StatementSpeller(declarations, macros, new ExpressionSpeller(macros, onRespelt));
  return { tree, locals: declarations.first, body: speller.list(tree.body) };
}

class StatementSpeller {
  readonly #declarations: DeclarationSites;
  readonly #macros: LibraryMacros | undefined;
  readonly #expressions: ExpressionSpeller;

  /** The lists that are being spelt, one on top of the other. */
  readonly #spelt: Syntax[] = [];
  #count = 0;

  constructor(declarations: DeclarationSites, macros: LibraryMacros | undefined, expressions: ExpressionSpeller) {
    this.#declarations = declarations;
    this.#macros = macros;
    this.#expressions = expressions;
  }

  list(all: readonly Statement[]): Syntax[] {
    const macros = this.#macros;
    const statements = macros === undefined ? all : withoutHidden(all, macros);
    const spelt = this.#spelt;
    const start = this.#count;
    for (let index = 0; index < statements.length; index++) {
      const statement = statements[index];
      const next = index + 1 < statements.length ? statements[index + 1] : undefined;
      this.#declareBefore(statement);
      if (next?.kind === "while" && this.#startsLoop(statement, next)) {
        this.#declareBefore(next);
        this.#add(this.#loop(next, this.#simple(statement)));
        index++;
      } else {
        this.#add(this.#statement(statement, next));
      }
    }
    const list = spelt.slice(start, this.#count);
    this.#count = start;
    return list;
  }

  #add(syntax: Syntax): void {
    this.#spelt[this.#count++] = syntax;
  }

  #declareBefore(statement: Statement): void {
    const locals = this.#declarations.before.get(statement);
    if (locals !== undefined)
      for (const local of locals) this.#add({ kind: "declare", local, value: null, source: null });
  }

  /** A declaration can go into the head only if nothing after the loop names its variable. */
  #startsLoop(statement: Statement, loop: StatementOf<"while">): boolean {
    if (statement.kind !== "assign") return false;
    const isStepped = loop.step.some((step) => step.kind === "assign" && step.target === statement.target);
    return isStepped && (this.#declarations.initialising.get(statement) ?? loop) === loop;
  }

  #declares(statement: Statement): boolean {
    return this.#declarations.initialising.has(statement) || this.#declarations.before.has(statement);
  }

  /** One simple statement needs none. */
  #needsBraces(body: readonly Statement[]): boolean {
    if (body.length !== 1) return true;
    const only = body[0];
    return !SIMPLE_KINDS.has(only.kind) || this.#declares(only) || this.#macros?.hides(only) === true;
  }

  #statement(statement: Statement, next: Statement | undefined): Syntax {
    switch (statement.kind) {
      case "if":
        return this.#if(statement);
      case "while":
        return this.#loop(statement, null);
      case "do":
        return this.#do(statement);
      case "switch":
        return this.#switch(statement);
      case "label":
        return {
          kind: "label",
          label: statement.label,
          isAlone: next === undefined || next.kind === "comment" || this.#declares(next),
        };
      case "comment":
        return statement;
      default:
        return this.#simple(statement);
    }
  }

  /** An `else` that holds only an `if` is one more arm. All arms have braces, or none has. */
  #if(first: StatementOf<"if">): Syntax {
    let arms: IfArm[] = [];
    let hasBraces = false;
    for (let link = first; ; ) {
      const { condition, whenTrue, whenFalse: rest } = link;
      arms = appended(arms, { condition: this.#expressions.test(condition), body: this.list(whenTrue) });
      hasBraces ||= this.#needsBraces(whenTrue);
      if (rest.length === 0) return { kind: "if", arms, hasBraces };
      if (rest.length > 1 || rest[0].kind !== "if" || this.#declares(rest[0])) {
        arms = appended(arms, { condition: null, body: this.list(rest) });
        return { kind: "if", arms, hasBraces: hasBraces || this.#needsBraces(rest) };
      }
      link = rest[0];
    }
  }

  #loop(loop: StatementOf<"while">, start: SimpleSyntax | null): Syntax {
    const condition = loop.condition && this.#expressions.test(loop.condition);
    const body = this.list(loop.body);
    const hasBraces = this.#needsBraces(loop.body);
    if (condition !== null && loop.step.length === 0) return { kind: "while", condition, body, hasBraces };
    return { kind: "for", start, condition, steps: loop.step.map((step) => this.#simple(step)), body, hasBraces };
  }

  #do({ condition, step: [step], body }: StatementOf<"do">): Syntax {
    const isStepped = step?.kind === "assign" && step.value.kind === "binary";
    const isUpward = isStepped && step.value.kind === "binary" && step.value.operator === "+";
    const test = isStepped
      ? this.#expressions.steppedTest(condition, isUpward ? "++" : "--")
      : this.#expressions.test(condition);
    return { kind: "do", body: this.list(body), condition: test };
  }

  #switch({ value, cases }: StatementOf<"switch">): Syntax {
    const spelt = cases.map(({ values, isDefault, body }, at): CaseSyntax => {
      // C wants a statement after the last label.
      const isEmptyEnd = at === cases.length - 1 && body.length === 0;
      const statements: Syntax[] = isEmptyEnd ? [{ kind: "break", source: null }] : this.list(body);
      return { values, isDefault, body: statements, hasBraces: body.some((statement) => this.#declares(statement)) };
    });
    return { kind: "switch", value: this.#expressions.value(value), cases: spelt };
  }

  #simple(source: Statement): SimpleSyntax {
    switch (source.kind) {
      case "assign":
        return this.#assignment(source);
      case "evaluate":
        return { kind: "evaluate", value: this.#expressions.value(source.value), source };
      case "return":
        return { kind: "return", value: source.value && this.#expressions.value(source.value), source };
      case "goto":
        return { kind: "goto", label: source.label, source };
      case "break":
      case "continue":
        return { kind: source.kind, source };
      default:
        throw new Error(`a ${source.kind} statement is not simple`);
    }
  }

  #assignment(source: StatementOf<"assign">): SimpleSyntax {
    const expressions = this.#expressions;
    if (source.target.kind === "local" && this.#declarations.initialising.has(source)) {
      return { kind: "declare", local: source.target.local, value: expressions.value(source.value), source };
    }
    const target = expressions.value(source.target);
    const update = updateIn(source);
    if (update === undefined)
      return { kind: "assign", target, operator: "=", value: expressions.value(source.value), source };
    const { operator, operand } = update;
    const isStep = (operator === "+" || operator === "-") && (isNumber(operand, 1n) || isNumber(operand, -1n));
    if (!isStep) return { kind: "assign", target, operator: `${operator}=`, value: expressions.value(operand), source };
    const isUpward = (operator === "+") === isNumber(operand, 1n);
    // `*p++` would step the pointer.
    return { kind: "step", target, operator: isUpward ? "++" : "--", isPrefix: source.target.kind === "unary", source };
  }
}

/** The operator and the other operand of `x = x + y`, or of `p = &p[n]`. */
function withoutHidden(statements: readonly Statement[], macros: LibraryMacros): Statement[] {
  return statements.filter((statement) => !macros.hides(statement));
}

interface Update {
  readonly operator: string;
  readonly operand: Expression;
}

/** The operator and the other operand of `x = x + y`, or of `p = &p[n]`. */
function updateIn({ target, value }: StatementOf<"assign">): Update | undefined {
  if (value.kind === "unary" && value.operator === "&" && value.operand.kind === "index") {
    return updateOf(target, "+", value.operand.base, value.operand.index);
  }
  const isCompound = value.kind === "binary" && COMPOUND_OPERATORS.has(value.operator);
  return isCompound ? updateOf(target, value.operator, value.left, value.right) : undefined;
}

function updateOf(target: Expression, operator: string, left: Expression, right: Expression): Update | undefined {
  const isOnLeft = isSame(left, target);
  if (!isOnLeft && !(COMMUTATIVE_OPERATORS.has(operator) && isSame(right, target))) return undefined;
  // The short form evaluates its target once.
  return hasCall(target) ? undefined : { operator, operand: isOnLeft ? right : left };
}
