// Prints a function. It only lays out what `c/shorthand/` has chosen, and notes what the text needs declared.
//
// Layer: c/print. It may import c/shorthand and the layers before that.
import type { CType } from "../../abi/types.ts";
import type { CaseSyntax, FunctionSyntax, IfArm, SimpleSyntax, Syntax } from "../shorthand/syntax.ts";
import type { External, Local } from "../tree/tree.ts";
import { ExpressionPrinter, type Marker } from "./expressions.ts";
import { ARGUMENT_LIST, type Helpers } from "./intrinsics.ts";
import { comment } from "./literals.ts";

const INDENT = "    ";

/** By the length of the indent before. */
const DEEPER: string[] = [];

function deeper({ length }: string): string {
  DEEPER[length / INDENT.length] ??= " ".repeat(length + INDENT.length);
  return DEEPER[length / INDENT.length];
}

/** A function's text, and what must be declared before it. */
export interface Printed {
  readonly code: string;
  readonly externals: readonly External[];
  readonly types: readonly CType[];
  readonly helpers: Helpers;
}

/** `prefix` stands before the function's type, as `static` does. */
export function printFunction({ tree, locals, body }: FunctionSyntax, prefix = "", mark?: Marker): Printed {
  const expressions = new ExpressionPrinter(tree.model, tree.attributeOf, mark);
  const printer = new StatementPrinter(expressions, mark);
  printer.printAll(body, INDENT);

  const top = locals.map((local) => `${INDENT}${printer.declaration(local)};`);
  if (expressions.usesArgumentList) {
    top.push(
      `${INDENT}va_list ${ARGUMENT_LIST};`,
      `${INDENT}va_start(${ARGUMENT_LIST}, ${tree.parameters.at(-1)?.name});`,
    );
  }
  if (top.length > 0) top.push("");
  const parameters = tree.parameters.map((local) => ({
    name: mark?.(local, local.name) ?? local.name,
    type: local.type,
  }));
  const head = [
    ...tree.notes.map(comment),
    prefix + expressions.declaration({ ...tree.type, parameters }, tree.name),
    "{",
  ];
  return {
    code: `${head.concat(top, printer.lines, "}").join("\n")}\n`,
    externals: [...expressions.externals.values()],
    types: [...expressions.types],
    helpers: expressions.helpers,
  };
}

class StatementPrinter {
  readonly lines: string[] = [];
  readonly #expressions: ExpressionPrinter;
  readonly #mark: Marker;

  constructor(expressions: ExpressionPrinter, mark: Marker = (_, text) => text) {
    this.#expressions = expressions;
    this.#mark = mark;
  }

  declaration(local: Local): string {
    const { name, type, alignment, isVolatile } = local;
    const declarator = (isVolatile ? "volatile " : "") + this.#mark(local, name);
    return (alignment === undefined ? "" : `_Alignas(${alignment}) `) + this.#expressions.declaration(type, declarator);
  }

  printAll(statements: readonly Syntax[], indent: string): void {
    for (let at = 0; at < statements.length; at++) this.#print(statements[at], indent);
  }

  #print(statement: Syntax, indent: string): void {
    const expressions = this.#expressions;
    switch (statement.kind) {
      case "if":
        this.#printIf(statement.arms, statement.hasBraces, indent);
        break;
      case "while":
        this.#printBody(`while (${expressions.print(statement.condition)})`, statement, indent);
        break;
      case "for": {
        const start = statement.start === null ? "" : this.#simple(statement.start);
        const test = statement.condition === null ? "" : ` ${expressions.print(statement.condition)}`;
        const steps = statement.steps.map((step) => ` ${this.#simple(step)}`).join(",");
        this.#printBody(`for (${start};${test};${steps})`, statement, indent);
        break;
      }
      case "do": {
        const test = expressions.print(statement.condition);
        this.lines.push(`${indent}do {`);
        this.printAll(statement.body, deeper(indent));
        this.lines.push(`${indent}} while (${test});`);
        break;
      }
      case "switch":
        this.lines.push(`${indent}switch (${expressions.print(statement.value)}) {`);
        for (const arm of statement.cases) this.#printCase(arm, indent);
        this.lines.push(`${indent}}`);
        break;
      case "label":
        this.lines.push(`${indent.slice(INDENT.length)}${statement.label.name}:${statement.isAlone ? ";" : ""}`);
        break;
      case "comment":
        this.lines.push(indent + comment(statement.text));
        break;
      default:
        this.lines.push(`${indent}${this.#simple(statement)};`);
    }
  }

  #printBody(head: string, { body, hasBraces }: Pick<CaseSyntax, "body" | "hasBraces">, indent: string): void {
    this.lines.push(`${indent}${head}${hasBraces ? " {" : ""}`);
    this.printAll(body, deeper(indent));
    if (hasBraces) this.lines.push(`${indent}}`);
  }

  #printIf(arms: readonly IfArm[], hasBraces: boolean, indent: string): void {
    const otherwise = hasBraces ? "} else" : "else";
    for (let at = 0; at < arms.length; at++) {
      const { condition, body } = arms[at];
      let head = at === 0 ? indent : indent + otherwise;
      if (condition !== null) head += `${at === 0 ? "if (" : " if ("}${this.#expressions.print(condition)})`;
      this.lines.push(hasBraces ? `${head} {` : head);
      this.printAll(body, deeper(indent));
    }
    if (hasBraces) this.lines.push(`${indent}}`);
  }

  #printCase(arm: CaseSyntax, indent: string): void {
    const labels = arm.values.map((value) => `case ${this.#expressions.print(value)}:`);
    if (arm.isDefault) labels.push("default:");
    for (const label of labels.slice(0, -1)) this.lines.push(indent + label);
    this.#printBody(labels[labels.length - 1], arm, indent);
  }

  #simple(statement: SimpleSyntax): string {
    const text = this.#simpleText(statement);
    return statement.source === null ? text : this.#mark(statement.source, text);
  }

  #simpleText(statement: SimpleSyntax): string {
    const expressions = this.#expressions;
    switch (statement.kind) {
      case "declare": {
        const declaration = this.declaration(statement.local);
        return statement.value === null ? declaration : `${declaration} = ${expressions.print(statement.value)}`;
      }
      case "assign":
        return `${expressions.print(statement.target)} ${statement.operator} ${expressions.print(statement.value)}`;
      case "step": {
        const target = expressions.print(statement.target);
        return statement.isPrefix ? statement.operator + target : target + statement.operator;
      }
      case "evaluate":
        return expressions.print(statement.value);
      case "return":
        return statement.value === null ? "return" : `return ${expressions.print(statement.value)}`;
      case "goto":
        return `goto ${statement.label.name}`;
      default:
        return statement.kind;
    }
  }
}
