import type { CType } from "../../abi/types.ts";
import { type Declarations, placeDeclarations } from "../shorthand/declarations.ts";
import { LibraryIdioms } from "../shorthand/library-macros.ts";
import {
  type Expression,
  type External,
  type FunctionTree,
  hasCall,
  isSame,
  type Local,
  type Statement,
} from "../tree/tree.ts";
import { ExpressionPrinter, type Marker } from "./expressions.ts";
import { ARGUMENT_LIST, type Helpers } from "./intrinsics.ts";
import { comment } from "./literals.ts";

const INDENT = "    ";
const COMPOUND_OPERATORS = new Set(["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"]);
const COMMUTATIVE_OPERATORS = new Set(["+", "*", "&", "|", "^"]);

/** A function's text, and what must be declared before it. */
export interface Printed {
  readonly code: string;
  readonly externals: readonly External[];
  readonly types: readonly CType[];
  readonly helpers: Helpers;
}

/** `prefix` stands before the function's type, as `static` does. */
export function printFunction(tree: FunctionTree, prefix = "", mark?: Marker): Printed {
  const expressions = new ExpressionPrinter(tree.model, tree.attributeOf, mark);
  if (tree.callsLibraryMacros) expressions.idioms = new LibraryIdioms(tree);
  const declarations = placeDeclarations({
    ...tree,
    locals: tree.locals.filter((local) => !expressions.idioms?.isHidden(local)),
  });
  const printer = new StatementPrinter(expressions, declarations, mark);
  printer.printAll(tree.body, INDENT);
  const locals = declarations.first.map((local) => `${INDENT}${printer.declaration(local)};`);
  if (expressions.usesArgumentList) {
    locals.push(
      `${INDENT}va_list ${ARGUMENT_LIST};`,
      `${INDENT}va_start(${ARGUMENT_LIST}, ${tree.parameters.at(-1)?.name});`,
    );
  }
  const type = {
    ...tree.type,
    parameters: tree.parameters.map((local) => ({ name: mark?.(local, local.name) ?? local.name, type: local.type })),
  };
  const head = [...tree.notes.map(comment), prefix + expressions.declaration(type, tree.name), "{"];
  const code = `${head.concat(locals, locals.length > 0 ? [""] : [], printer.lines, "}").join("\n")}\n`;
  return {
    code,
    externals: [...expressions.externals.values()],
    types: [...expressions.types],
    helpers: expressions.helpers,
  };
}

class StatementPrinter {
  readonly lines: string[] = [];
  readonly #expressions: ExpressionPrinter;
  readonly #declarations: Declarations;
  readonly #mark: Marker;

  constructor(expressions: ExpressionPrinter, declarations: Declarations, mark: Marker = (_, text) => text) {
    this.#expressions = expressions;
    this.#declarations = declarations;
    this.#mark = mark;
  }

  declaration(local: Local): string {
    const { name, type, alignment } = local;
    return `${alignment === undefined ? "" : `_Alignas(${alignment}) `}${this.#expressions.declaration(type, (local.isVolatile ? "volatile " : "") + this.#mark(local, name))}`;
  }

  printAll(all: readonly Statement[], indent: string): void {
    const { idioms } = this.#expressions;
    const statements = idioms === undefined ? all : all.filter((statement) => !idioms.hides(statement));
    for (let index = 0; index < statements.length; index++) {
      const statement = statements[index];
      const next = statements[index + 1];
      const isStart = this.#startsLoop(statement, next);
      for (const own of isStart ? [statement, next] : [statement]) {
        for (const local of this.#declarations.before.get(own) ?? [])
          this.lines.push(`${indent}${this.declaration(local)};`);
      }
      if (statement.kind === "label") {
        const isFollowed = next !== undefined && next.kind !== "comment" && !this.#declares(next);
        this.lines.push(`${indent.slice(INDENT.length)}${statement.label.name}:${isFollowed ? "" : ";"}`);
      } else if (isStart && next.kind === "while") {
        this.#printLoop(next, this.#simple(statement), indent);
        index++;
      } else {
        this.#print(statement, indent);
      }
    }
  }

  #startsLoop(statement: Statement, next: Statement | undefined): boolean {
    if (statement.kind !== "assign" || next?.kind !== "while") return false;
    const isStepped = next.step.some((step) => step.kind === "assign" && step.target === statement.target);
    return isStepped && (this.#declarations.initialising.get(statement) ?? next) === next;
  }

  #declares(statement: Statement): boolean {
    return this.#declarations.initialising.has(statement) || this.#declarations.before.has(statement);
  }

  /** One statement that opens no `if` of its own needs no braces. */
  #isBare(body: readonly Statement[]): boolean {
    const [only] = body;
    return (
      body.length === 1 &&
      !this.#declares(only) &&
      !this.#expressions.idioms?.hides(only) &&
      ["assign", "evaluate", "return", "break", "continue", "goto"].includes(only.kind)
    );
  }

  #print(statement: Statement, indent: string): void {
    const expressions = this.#expressions;
    switch (statement.kind) {
      case "if":
        this.#printIf(statement, indent);
        break;
      case "while":
        this.#printLoop(statement, "", indent);
        break;
      case "do": {
        const [step] = statement.step;
        const change = step?.kind === "assign" && step.value.kind === "binary" ? step.value.operator.repeat(2) : "";
        // `!++x` would be right too, but hard to read.
        const test =
          change === ""
            ? expressions.test(statement.condition)
            : expressions.test(statement.condition).startsWith("!")
              ? expressions.print(statement.condition)
              : expressions.test(statement.condition);
        this.lines.push(`${indent}do {`);
        this.printAll(statement.body, indent + INDENT);
        this.lines.push(`${indent}} while (${change}${test});`);
        break;
      }
      case "switch":
        this.lines.push(`${indent}switch (${expressions.print(statement.value)}) {`);
        for (const { values, isDefault, body } of statement.cases) {
          const labels = [
            ...values.map((value) => `case ${expressions.print(value)}:`),
            ...(isDefault ? ["default:"] : []),
          ];
          const hasScope = body.some((own) => this.#declares(own));
          for (const [at, label] of labels.entries())
            this.lines.push(`${indent}${label}${hasScope && at === labels.length - 1 ? " {" : ""}`);
          this.printAll(body, indent + INDENT);
          if (hasScope) this.lines.push(`${indent}}`);
        }
        if (statement.cases.at(-1)?.body.length === 0) this.lines.push(`${indent}${INDENT}break;`);
        this.lines.push(`${indent}}`);
        break;
      case "comment":
        this.lines.push(indent + comment(statement.text));
        break;
      default:
        this.lines.push(`${indent}${this.#simple(statement)};`);
    }
  }

  #printIf(first: Statement & { kind: "if" }, indent: string): void {
    const chain = [first];
    for (
      let [other, more] = first.whenFalse;
      other?.kind === "if" && more === undefined && !this.#declares(other);
      [other, more] = other.whenFalse
    )
      chain.push(other);
    const { whenFalse } = chain[chain.length - 1];
    const isBare =
      chain.every(({ whenTrue }) => this.#isBare(whenTrue)) && (whenFalse.length === 0 || this.#isBare(whenFalse));
    const [open, close] = isBare ? ["", ""] : [" {", "} "];
    for (const statement of chain) {
      this.lines.push(
        `${indent}${statement === first ? "" : `${close}else `}if (${this.#expressions.test(statement.condition)})${open}`,
      );
      this.printAll(statement.whenTrue, indent + INDENT);
    }
    if (whenFalse.length > 0) this.lines.push(`${indent}${close}else${open}`);
    this.printAll(whenFalse, indent + INDENT);
    if (!isBare) this.lines.push(`${indent}}`);
  }

  #printLoop({ condition, step, body }: Statement & { kind: "while" }, start: string, indent: string): void {
    const test = condition === null ? "" : this.#expressions.test(condition);
    const steps = step.map((statement) => this.#simple(statement)).join(", ");
    const head =
      steps === "" && test !== "" ? `while (${test})` : `for (${start};${test && ` ${test}`};${steps && ` ${steps}`})`;
    const isBare = this.#isBare(body);
    this.lines.push(`${indent}${head}${isBare ? "" : " {"}`);
    this.printAll(body, indent + INDENT);
    if (!isBare) this.lines.push(`${indent}}`);
  }

  #simple(statement: Statement): string {
    return this.#mark(statement, this.#simpleText(statement));
  }

  #simpleText(statement: Statement): string {
    switch (statement.kind) {
      case "assign": {
        const { target, value } = statement;
        const isDeclaration = target.kind === "local" && this.#declarations.initialising.has(statement);
        return isDeclaration
          ? `${this.declaration(target.local)} = ${this.#expressions.print(value)}`
          : this.#assignment(target, value);
      }
      case "evaluate":
        return this.#expressions.print(statement.value);
      case "return":
        return statement.value === null ? "return" : `return ${this.#expressions.print(statement.value)}`;
      case "goto":
        return `goto ${statement.label.name}`;
      default:
        return statement.kind;
    }
  }

  #assignment(target: Expression, value: Expression): string {
    const expressions = this.#expressions;
    const place = expressions.print(target);
    const update =
      value.kind === "unary" && value.operator === "&" && value.operand.kind === "index"
        ? { operator: "+", left: value.operand.base, right: value.operand.index }
        : value.kind === "binary"
          ? value
          : undefined;
    if (update === undefined || !COMPOUND_OPERATORS.has(update.operator) || hasCall(target))
      return `${place} = ${expressions.print(value)}`;
    const { operator, left, right } = update;
    const isSwapped = COMMUTATIVE_OPERATORS.has(operator) && !isSame(left, target) && isSame(right, target);
    if (!isSwapped && !isSame(left, target)) return `${place} = ${expressions.print(value)}`;
    const other = isSwapped ? left : right;
    const isStep =
      (operator === "+" || operator === "-") && other.kind === "integer" && (other.value === 1n || other.value === -1n);
    if (!isStep) return `${place} ${operator}= ${expressions.print(other)}`;
    const step = (operator === "+") === (other.value === 1n) ? "++" : "--";
    return target.kind === "unary" ? `${step}${place}` : `${place}${step}`;
  }
}
