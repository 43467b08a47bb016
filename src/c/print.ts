import { declare, defineTypes } from "../abi/spelling.ts";
import { comment } from "./literals.ts";
import { ExpressionPrinter } from "./print-expression.ts";
import type { Expression, External, FunctionTree, Statement } from "./tree.ts";

const INDENT = "    ";
const COMPOUND_OPERATORS = new Set(["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"]);

/** The function alone, and as a translation unit with all that it needs. */
export function printFunction(tree: FunctionTree): { functionCode: string; cCode: string } {
  const expressions = new ExpressionPrinter(tree.model);
  const printer = new StatementPrinter(expressions);
  printer.printAll(tree.body, INDENT);
  const parameters = tree.parameters.map(({ name, type }) => declare(type, name)).join(", ") || "void";
  const locals = tree.locals.map(
    ({ name, type, alignment }) =>
      `${INDENT}${alignment === undefined ? "" : `_Alignas(${alignment}) `}${declare(type, name)};`,
  );
  const head = [...tree.notes.map(comment), declare(tree.type.returnType, `${tree.name}(${parameters})`), "{"];
  const functionCode = `${head.concat(locals, locals.length > 0 ? [""] : [], printer.lines, "}").join("\n")}\n`;

  const externals = [...expressions.externals.values()].filter(({ name }) => name !== tree.name);
  const types = [tree.type, ...expressions.types].concat(
    tree.locals.map(({ type }) => type),
    externals.map(({ type }) => type),
  );
  const sections = [
    defineTypes([...new Set(types)], tree.model).join("\n"),
    externals.map(declareExternal).join("\n"),
    ...expressions.helpers.values(),
    functionCode,
  ];
  const unit = sections.filter((section) => section !== "").join("\n\n");
  return { functionCode, cCode: /\bu?int\d+_t\b/.test(unit) ? `#include <stdint.h>\n\n${unit}` : unit };
}

function declareExternal({ name, type, isNoreturn }: External): string {
  const declaration = type.kind === "array" ? declare(type.element, `${name}[]`) : declare(type, name);
  return `extern ${isNoreturn ? "_Noreturn " : ""}${declaration};`;
}

class StatementPrinter {
  readonly lines: string[] = [];
  readonly #expressions: ExpressionPrinter;

  constructor(expressions: ExpressionPrinter) {
    this.#expressions = expressions;
  }

  printAll(statements: readonly Statement[], indent: string): void {
    for (let index = 0; index < statements.length; index++) {
      const statement = statements[index];
      const next = statements[index + 1];
      if (statement.kind === "label") {
        const isFollowed = next !== undefined && next.kind !== "comment";
        this.lines.push(`${indent.slice(INDENT.length)}${statement.label.name}:${isFollowed ? "" : ";"}`);
      } else if (
        statement.kind === "assign" &&
        next?.kind === "while" &&
        next.step.some((step) => step.kind === "assign" && step.target === statement.target)
      ) {
        this.#printLoop(next, this.#simple(statement), indent);
        index++;
      } else {
        this.#print(statement, indent);
      }
    }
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
      case "do":
        this.lines.push(`${indent}do {`);
        this.printAll(statement.body, indent + INDENT);
        this.lines.push(`${indent}} while (${expressions.print(statement.condition)});`);
        break;
      case "switch":
        this.lines.push(`${indent}switch (${expressions.print(statement.value)}) {`);
        for (const { values, isDefault, body } of statement.cases) {
          for (const value of values) this.lines.push(`${indent}case ${expressions.print(value)}:`);
          if (isDefault) this.lines.push(`${indent}default:`);
          this.printAll(body, indent + INDENT);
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
    let statement = first;
    for (let opening = "if"; ; opening = "} else if") {
      this.lines.push(`${indent}${opening} (${this.#expressions.print(statement.condition)}) {`);
      this.printAll(statement.whenTrue, indent + INDENT);
      const [other] = statement.whenFalse;
      if (statement.whenFalse.length !== 1 || other.kind !== "if") break;
      statement = other;
    }
    if (statement.whenFalse.length > 0) this.lines.push(`${indent}} else {`);
    this.printAll(statement.whenFalse, indent + INDENT);
    this.lines.push(`${indent}}`);
  }

  #printLoop({ condition, step, body }: Statement & { kind: "while" }, start: string, indent: string): void {
    const test = condition === null ? "" : this.#expressions.print(condition);
    const steps = step.map((statement) => this.#simple(statement)).join(", ");
    const head =
      steps === "" && test !== "" ? `while (${test})` : `for (${start};${test && ` ${test}`};${steps && ` ${steps}`})`;
    this.lines.push(`${indent}${head} {`);
    this.printAll(body, indent + INDENT);
    this.lines.push(`${indent}}`);
  }

  #simple(statement: Statement): string {
    switch (statement.kind) {
      case "assign":
        return this.#assignment(statement.target, statement.value);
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
    if (
      value.kind !== "binary" ||
      !COMPOUND_OPERATORS.has(value.operator) ||
      value.left.kind !== target.kind ||
      expressions.print(value.left) !== place
    ) {
      return `${place} = ${expressions.print(value)}`;
    }
    const { operator, right } = value;
    const isStep =
      (operator === "+" || operator === "-") &&
      right.kind === "integer" &&
      right.value === 1n &&
      target.kind !== "unary";
    return isStep ? `${place}${operator}${operator}` : `${place} ${operator}= ${expressions.print(right)}`;
  }
}
