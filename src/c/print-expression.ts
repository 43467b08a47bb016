import { declare } from "../abi/spelling.ts";
import type { CType, DataModel } from "../abi/types.ts";
import { type Helpers, printIntrinsic, printReinterpretation } from "./intrinsics.ts";
import { floatLiteral, integerLiteral, stringLiteral } from "./literals.ts";
import type { BinaryOperator, Expression, External } from "./tree.ts";

const CONDITIONAL = 1;
const PREFIX = 12;
const POSTFIX = 13;
const PRECEDENCE: Record<BinaryOperator, number> = {
  "||": 2,
  "&&": 3,
  "|": 4,
  "^": 5,
  "&": 6,
  "==": 7,
  "!=": 7,
  "<": 8,
  "<=": 8,
  ">": 8,
  ">=": 8,
  "<<": 9,
  ">>": 9,
  "+": 10,
  "-": 10,
  "*": 11,
  "/": 11,
  "%": 11,
};

function precedenceOf(expression: Expression): number {
  switch (expression.kind) {
    case "binary":
      return PRECEDENCE[expression.operator];
    case "conditional":
      return CONDITIONAL;
    case "unary":
    case "cast":
    case "integer":
    case "float":
      return PREFIX;
    default:
      return POSTFIX;
  }
}

/** Prints expressions, and notes what the translation unit must declare for them. */
export class ExpressionPrinter {
  readonly externals = new Map<string, External>();
  readonly helpers: Helpers = new Map();
  readonly types = new Set<CType>();
  readonly #model: DataModel;

  constructor(model: DataModel) {
    this.#model = model;
  }

  print(expression: Expression, least = 0): string {
    const text = this.#text(expression);
    return precedenceOf(expression) < least ? `(${text})` : text;
  }

  #list(expressions: readonly Expression[]): string {
    return expressions.map((expression) => this.print(expression)).join(", ");
  }

  #typeName(type: CType): string {
    if (type.kind === "int") return type.name;
    this.types.add(type);
    return declare(type, "");
  }

  #text(expression: Expression): string {
    const { type } = expression;
    switch (expression.kind) {
      case "integer":
        return type.kind === "int"
          ? integerLiteral(expression.value, type, expression.isHex, this.#model)
          : String(expression.value);
      case "float":
        return type.kind === "float" ? floatLiteral(expression.bits, type) : "0";
      case "string":
        return stringLiteral(expression.bytes);
      case "local":
        return expression.local.name;
      case "external":
        this.externals.set(expression.external.name, expression.external);
        return expression.external.name;
      case "unary": {
        const operand = this.print(expression.operand, PREFIX);
        return (
          expression.operator + (expression.operator === "-" && operand.startsWith("-") ? `(${operand})` : operand)
        );
      }
      case "binary": {
        const { operator, left, right } = expression;
        const own = PRECEDENCE[operator];
        // Few readers know how bitwise operators, shifts and comparisons rank against the others.
        const isObscure = own >= PRECEDENCE["|"] && own <= PRECEDENCE["<<"];
        const isComparison = own === PRECEDENCE["=="] || own === PRECEDENCE["<"];
        const least = operator === "||" ? PRECEDENCE["|"] : isComparison ? PRECEDENCE["<<"] : isObscure ? PREFIX : own;
        const isChain = left.kind === "binary" && left.operator === operator && !isComparison;
        return `${this.print(left, isChain ? own : least)} ${operator} ${this.print(right, Math.max(least, own + 1))}`;
      }
      case "conditional":
        return `${this.print(expression.condition, CONDITIONAL + 1)} ? ${this.print(expression.whenTrue, CONDITIONAL + 1)} : ${this.print(expression.whenFalse, CONDITIONAL)}`;
      case "cast":
        return `(${this.#typeName(type)})${this.print(expression.operand, PREFIX)}`;
      case "reinterpret":
        return printReinterpretation(expression.operand.type, type, this.print(expression.operand), this.helpers);
      case "index":
        return `${this.print(expression.base, POSTFIX)}[${this.print(expression.index)}]`;
      case "member":
        return `${this.print(expression.base, POSTFIX)}.${expression.field}`;
      case "record":
        return `(${this.#typeName(type)}){ ${this.#list(expression.fields)} }`;
      case "call":
        return `${this.print(expression.callee, POSTFIX)}(${this.#list(expression.operands)})`;
      case "intrinsic":
        return printIntrinsic(expression.opcode, expression.size, this.#list(expression.operands), this.helpers);
    }
  }
}
