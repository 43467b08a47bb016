import { type AttributeOf, declare } from "../../abi/spelling.ts";
import { type CType, type DataModel, UNALIGNED_WORD } from "../../abi/types.ts";
import { Op } from "../../pcode/opcode.ts";
import type { LibraryIdioms } from "../shorthand/library-macros.ts";
import type { BinaryOperator, Expression, External } from "../tree/tree.ts";
import { type Helpers, printIntrinsic, printReinterpretation, printThreadBlock } from "./intrinsics.ts";
import { characterLiteral, floatLiteral, integerLiteral, stringLiteral } from "./literals.ts";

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

/** Wraps the text of a node, so that its tokens can be traced back to it. */
export type Marker = (node: object, text: string) => string;

/** Prints expressions, and notes what the translation unit must declare for them. */
export class ExpressionPrinter {
  readonly externals = new Map<string, External>();
  readonly helpers: Helpers = new Map();
  readonly types = new Set<CType>();
  usesArgumentList = false;
  idioms: LibraryIdioms | undefined;
  readonly #model: DataModel;
  readonly #attributeOf: AttributeOf | undefined;
  readonly #mark: Marker | undefined;

  constructor(model: DataModel, attributeOf?: AttributeOf, mark?: Marker) {
    this.#model = model;
    this.#attributeOf = attributeOf;
    this.#mark = mark;
  }

  print(expression: Expression, least = 0): string {
    const text = this.#mark?.(expression, this.#text(expression)) ?? this.#text(expression);
    return precedenceOf(expression) < least && this.idioms?.macroFor(expression) === undefined ? `(${text})` : text;
  }

  /** Where only its truth matters. */
  test(expression: Expression, least = 0): string {
    if (expression.kind === "unary" && expression.operator === "!") return `!${this.test(expression.operand, PREFIX)}`;
    if (this.idioms?.macroFor(expression) !== undefined) return this.print(expression, least);
    if (expression.kind === "intrinsic" && expression.opcode === Op.FLOAT_NAN)
      return `__builtin_isnan(${this.#list(expression.operands)})`;
    if (expression.kind !== "binary" || expression.right.kind !== "integer" || expression.right.value !== 0n)
      return this.print(expression, least);
    const { operator, left } = expression;
    if ((operator !== "!=" && operator !== "==") || (operator === "==" && least >= PREFIX))
      return this.print(expression, least);
    if (operator === "==" && left.kind === "binary" && left.operator !== "&") return this.print(expression, least);
    const text =
      operator === "!="
        ? this.print(left, least > 0 && left.kind === "binary" ? PREFIX : least)
        : `!${this.print(left, PREFIX)}`;
    return this.#mark?.(expression, text) ?? text;
  }

  declaration(type: CType, name: string): string {
    if (type.kind !== "int" || type.enumeration !== undefined) this.types.add(type);
    if (type.kind === "pointer" && type.pointee === UNALIGNED_WORD)
      this.helpers.set(UNALIGNED_WORD.name, `typedef uint32_t ${UNALIGNED_WORD.name} __attribute__((aligned(1)));`);
    return declare(type, name, this.#attributeOf);
  }

  #list(expressions: readonly Expression[]): string {
    return expressions.map((expression) => this.print(expression)).join(", ");
  }

  #text(expression: Expression): string {
    const { type } = expression;
    const macro = this.idioms?.macroFor(expression);
    if (macro !== undefined) {
      this.externals.set(macro.uses.name, macro.uses);
      this.helpers.set(macro.name, `#define ${macro.definition}`);
      return macro.argument === null
        ? macro.name
        : `${macro.isNegated ? "!" : ""}${macro.name}(${this.print(macro.argument)})`;
    }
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
        const { name, address, isDevice } = expression.external;
        if (isDevice)
          this.helpers.set(name, `#define ${name} (*(volatile uint${type.size * 8}_t *)0x${address?.toString(16)})`);
        else this.externals.set(name, expression.external);
        return name;
      }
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
        if (own <= PRECEDENCE["&&"]) {
          const isRightChain = right.kind === "binary" && right.operator === operator;
          return `${this.test(left, isChain ? own : least)} ${operator} ${this.test(right, isRightChain ? own : Math.max(least, own + 1))}`;
        }
        return `${this.print(left, isChain ? own : least)} ${operator} ${this.print(right, Math.max(least, own + 1))}`;
      }
      case "conditional":
        return `${this.test(expression.condition, CONDITIONAL + 1)} ? ${this.print(expression.whenTrue, CONDITIONAL + 1)} : ${this.print(expression.whenFalse, CONDITIONAL)}`;
      case "cast":
        return `(${this.declaration(type, "")})${this.print(expression.operand, PREFIX)}`;
      case "reinterpret":
        return printReinterpretation(
          expression.operand.type,
          type,
          this.print(expression.operand),
          this.#model.pointerSize === 8 ? 16 : 8,
          this.helpers,
        );
      case "index":
        return `${this.print(expression.base, POSTFIX)}[${this.print(expression.index)}]`;
      case "member": {
        const { base, field } = expression;
        const isThroughPointer = base.kind === "unary" && base.operator === "*";
        return isThroughPointer
          ? `${this.print(base.operand, POSTFIX)}->${field}`
          : `${this.print(base, POSTFIX)}.${field}`;
      }
      case "record":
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
