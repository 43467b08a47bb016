// Prints expressions, with the parentheses that C needs and a few that readers do. On the way it notes the functions,
// objects, types and helpers that the translation unit must declare.
//
// Layer: c/print. It may import c/shorthand and the layers before that.
import { type AttributeOf, declare } from "../../abi/spelling.ts";
import { type CType, type DataModel, isComplex, UNALIGNED_INTEGERS, widestInteger } from "../../abi/types.ts";
import { decodeFloat } from "../../pcode/float.ts";
import { Op } from "../../pcode/opcode.ts";
import type { BinaryOperator, Expression, External, Shorthand } from "../tree/tree.ts";
import { type Helpers, printIntrinsic, printReinterpretation, printThreadBlock } from "./intrinsics.ts";
import { characterLiteral, floatLiteral, integerLiteral, isNegativeLiteral, stringLiteral } from "./literals.ts";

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
    case "member":
      return isComplex(expression.base.type) ? PREFIX : POSTFIX;
    default:
      return POSTFIX;
  }
}

function isComparing(operator: BinaryOperator): boolean {
  return PRECEDENCE[operator] === PRECEDENCE["=="] || PRECEDENCE[operator] === PRECEDENCE["<"];
}

/** How tightly an operand must bind to stand bare. Few readers know how bitwise operators and shifts rank. */
function leastUnder(operator: BinaryOperator): number {
  const precedence = PRECEDENCE[operator];
  if (operator === "||") return PRECEDENCE["|"];
  if (isComparing(operator)) return PRECEDENCE["<<"];
  const isBitwiseOrShift = precedence >= PRECEDENCE["|"] && precedence <= PRECEDENCE["<<"];
  return isBitwiseOrShift ? PREFIX : precedence;
}

function continues(operand: Expression, operator: BinaryOperator): boolean {
  return operand.kind === "binary" && operand.operator === operator;
}

function startsWithMinus(expression: Expression): boolean {
  const { type } = expression;
  if (expression.kind === "unary") return expression.operator === "-";
  if (expression.kind === "float")
    return type.kind === "float" && decodeFloat(expression.bits, type.valueSize).isNegative;
  return expression.kind === "integer" && type.kind === "int" && isNegativeLiteral(expression.value, type);
}

/** Wraps the text of a node, so that its tokens can be traced back to it. */
export type Marker = (node: object, text: string) => string;

export class ExpressionPrinter {
  readonly externals = new Map<string, External>();
  readonly helpers: Helpers = new Map();
  readonly types = new Set<CType>();
  usesArgumentList = false;

  readonly #model: DataModel;
  readonly #attributeOf: AttributeOf | undefined;
  readonly #mark: Marker | undefined;

  constructor(model: DataModel, attributeOf?: AttributeOf, mark?: Marker) {
    this.#model = model;
    this.#attributeOf = attributeOf;
    this.#mark = mark;
  }

  /** An expression that binds less tightly than `least` gets parentheses. */
  print(expression: Expression, least = 0): string {
    const plain = expression.kind === "shorthand" ? this.#shorthand(expression, least) : this.#text(expression);
    const text = this.#mark === undefined ? plain : this.#mark(expression, plain);
    return precedenceOf(expression) < least ? `(${text})` : text;
  }

  declaration(type: CType, name: string): string {
    if (type.kind !== "int" || type.enumeration !== undefined) this.types.add(type);
    const unaligned = type.kind === "pointer" ? UNALIGNED_INTEGERS.get(type.pointee.size) : undefined;
    if (type.kind === "pointer" && type.pointee === unaligned)
      this.helpers.set(
        unaligned.name,
        `typedef uint${unaligned.size * 8}_t ${unaligned.name} __attribute__((aligned(1)));`,
      );
    return declare(type, name, this.#attributeOf);
  }

  #list(expressions: readonly Expression[]): string {
    let text = "";
    for (let at = 0; at < expressions.length; at++)
      text = at === 0 ? this.print(expressions[at]) : `${text}, ${this.print(expressions[at])}`;
    return text;
  }

  #shorthand(shorthand: Shorthand, least: number): string {
    switch (shorthand.form) {
      case "truth": {
        const { operand, isNegated } = shorthand;
        if (isNegated) return `!${this.print(operand, PREFIX)}`;
        // `(flags & 4) && ready` keeps its parentheses, though C does not need them.
        return this.print(operand, least > 0 && operand.kind === "binary" ? PREFIX : least);
      }
      case "step":
        return shorthand.operator + this.print(shorthand.longForm);
      case "macro": {
        const { name, definition, uses, argument, isNegated } = shorthand.macro;
        if (uses !== null) this.externals.set(uses.name, uses);
        if (definition !== null) this.helpers.set(name, `#define ${definition}`);
        return argument === null ? name : `${isNegated ? "!" : ""}${name}(${this.print(argument)})`;
      }
    }
  }

  #binary({ operator, left, right }: Expression & { kind: "binary" }): string {
    const precedence = PRECEDENCE[operator];
    const least = leastUnder(operator);

    // `a + b + c` needs no parentheses on the left, and `a && b && c` none on either side.
    const leftLeast = continues(left, operator) && !isComparing(operator) ? precedence : least;
    const rightLeast =
      continues(right, operator) && precedence <= PRECEDENCE["&&"] ? precedence : Math.max(least, precedence + 1);
    return `${this.print(left, leftLeast)} ${operator} ${this.print(right, rightLeast)}`;
  }

  #text(expression: Exclude<Expression, Shorthand>): string {
    const { type } = expression;
    switch (expression.kind) {
      case "integer":
        if (type.kind !== "int") return "NULL";
        return expression.isCharacter && type.size === this.#model.intSize && type.isSigned
          ? characterLiteral(expression.value)
          : integerLiteral(expression.value, type, expression.isHex, this.#model);
      case "float":
        return type.kind === "float" ? floatLiteral(expression.bits, type) : "0";
      case "string":
        return stringLiteral(expression.bytes);
      case "local":
        return expression.local.name;
      case "external": {
        const { name, address, isDevice, operation } = expression.external;
        if (operation !== undefined) this.helpers.set(name, operation.definition);
        else if (isDevice)
          this.helpers.set(name, `#define ${name} (*(volatile uint${type.size * 8}_t *)0x${address?.toString(16)})`);
        else this.externals.set(name, expression.external);
        return name;
      }
      case "unary": {
        const operand = this.print(expression.operand, PREFIX);
        // `--x` would be a decrement.
        const needsParentheses = expression.operator === "-" && startsWithMinus(expression.operand);
        return expression.operator + (needsParentheses ? `(${operand})` : operand);
      }
      case "binary":
        return this.#binary(expression);
      case "conditional": {
        const condition = this.print(expression.condition, CONDITIONAL + 1);
        const whenTrue = this.print(expression.whenTrue, CONDITIONAL + 1);
        return `${condition} ? ${whenTrue} : ${this.print(expression.whenFalse, CONDITIONAL)}`;
      }
      case "cast":
        return `(${this.declaration(type, "")})${this.print(expression.operand, PREFIX)}`;
      case "reinterpret":
        return printReinterpretation(
          expression.operand.type,
          type,
          this.print(expression.operand),
          widestInteger(this.#model),
          this.helpers,
        );
      case "index":
        return `${this.print(expression.base, POSTFIX)}[${this.print(expression.index)}]`;
      case "member": {
        const { base, field } = expression;
        if (isComplex(base.type)) return `${field} ${this.print(base, PREFIX)}`;
        const isThroughPointer = base.kind === "unary" && base.operator === "*";
        return isThroughPointer
          ? `${this.print(base.operand, POSTFIX)}->${field}`
          : `${this.print(base, POSTFIX)}.${field}`;
      }
      case "record":
        if (isComplex(type)) return `__builtin_complex(${this.#list(expression.fields)})`;
        return `(${this.declaration(type, "")}){ ${this.#list(expression.fields)} }`;
      case "call":
        return `${this.print(expression.callee, POSTFIX)}(${this.#list(expression.operands)})`;
      case "intrinsic": {
        const { opcode, size, operands } = expression;
        this.usesArgumentList ||= opcode === Op.NEXT_ARGUMENT || opcode === Op.VARARGS;
        if (opcode === Op.THREAD_POINTER && this.#model.isWindows) return printThreadBlock(this.helpers);
        return printIntrinsic(opcode, size, this.declaration(type, ""), this.#list(operands), this.helpers);
      }
    }
  }
}
