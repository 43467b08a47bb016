import type { CType, DataModel } from "../types.ts";
import type { Cursor } from "./cursor.ts";
import { DeclarationError, quoted } from "./error.ts";
import type { Token } from "./tokens.ts";

export interface Constant {
  readonly value: bigint;
  readonly size: number;
  readonly isSigned: boolean;
}

/** What an expression can refer to: in a declaration, or after `#if`. */
export interface ConstantScope {
  readonly model: Pick<DataModel, "intSize" | "longSize" | "isCharSigned">;
  /** Reads an operand that starts with a word. */
  readNamed(): Constant;
  /** Reads `(type)` if that comes next. */
  readCast(): CType | null;
}

const LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];
const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

function precedenceOf({ kind, text }: Token): number {
  return kind === "punctuation" ? LEVELS.findIndex((level) => level.split(" ").includes(text)) : -1;
}

function wrapped(value: bigint, { size, isSigned }: Omit<Constant, "value">): Constant {
  return { value: isSigned ? BigInt.asIntN(size * 8, value) : BigInt.asUintN(size * 8, value), size, isSigned };
}

/** The value in the first type, from `int` up, that holds it. */
export function smallestConstant(value: bigint, intSize: number): Constant {
  const types = [intSize, 4, 8].flatMap((size) => [true, false].map((isSigned) => wrapped(value, { size, isSigned })));
  return types.find((each) => each.value === value) ?? wrapped(value, { size: 8, isSigned: false });
}

/** Reads an integer constant expression, with C's types and conversions. */
export function readConstant(cursor: Cursor, scope: ConstantScope): Constant {
  return new ConstantReader(cursor, scope).conditional(true);
}

/** `isLive` is false in an operand that `&&`, `||` or `?:` passes over, where dividing by zero is no error. */
class ConstantReader {
  readonly #cursor: Cursor;
  readonly #scope: ConstantScope;

  constructor(cursor: Cursor, scope: ConstantScope) {
    this.#cursor = cursor;
    this.#scope = scope;
  }

  conditional(isLive: boolean): Constant {
    return this.#cursor.nested(() => {
      const condition = this.#binary(0, isLive);
      if (!this.#cursor.accept("?")) return condition;
      const holds = condition.value !== 0n;
      const first = this.conditional(isLive && holds);
      this.#cursor.expect(":");
      const second = this.conditional(isLive && !holds);
      return wrapped((holds ? first : second).value, commonType(first, second));
    });
  }

  #binary(lowest: number, isLive: boolean): Constant {
    let left = this.#unary(isLive);
    for (let level = precedenceOf(this.#cursor.peek()); level >= lowest; level = precedenceOf(this.#cursor.peek())) {
      const operator = this.#cursor.next();
      const isDecided = operator.text === (left.value === 0n ? "&&" : "||");
      const right = this.#binary(level + 1, isLive && !isDecided);
      const isShift = operator.text === "<<" || operator.text === ">>";
      const type = isShift ? left : commonType(left, right);
      const second = isShift ? right : wrapped(right.value, type);
      const result = apply(operator.text, wrapped(left.value, type).value, second.value);
      if (result === null && isLive) throw new DeclarationError(operator, `"${operator.text}" by ${right.value}`);
      left = typeof result === "boolean" ? this.#int(result) : wrapped(result ?? 0n, type);
    }
    return left;
  }

  #unary(isLive: boolean): Constant {
    const cursor = this.#cursor;
    const operand = (): Constant => cursor.nested(() => this.#unary(isLive));
    const start = cursor.peek();
    const cast = this.#scope.readCast();
    if (cast?.kind === "bool") return this.#int(operand().value !== 0n);
    if (cast?.kind === "int") {
      const converted = wrapped(operand().value, cast);
      return cast.size < this.#scope.model.intSize ? this.#int(converted.value) : converted;
    }
    if (cast) throw new DeclarationError(start, "a constant can only be cast to an integer type");
    if (cursor.accept("+")) return operand();
    if (cursor.accept("!")) return this.#int(operand().value === 0n);
    if (cursor.accept("-") || cursor.accept("~")) {
      const inner = operand();
      return wrapped(start.text === "-" ? -inner.value : ~inner.value, inner);
    }
    if (cursor.accept("(")) {
      const inner = this.conditional(isLive);
      cursor.expect(")");
      return inner;
    }
    if (start.kind === "word") return cursor.nested(() => this.#scope.readNamed());
    if (start.kind === "number") return this.#number(cursor.next());
    if (start.kind === "character") return this.#character(cursor.next());
    throw cursor.unexpected("an integer constant");
  }

  #int(value: bigint | boolean): Constant {
    return wrapped(BigInt(value), { size: this.#scope.model.intSize, isSigned: true });
  }

  #number(token: Token): Constant {
    const text = token.text.replaceAll("'", "").toLowerCase();
    const match = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll?|i64)?|ll?u)$/.exec(text);
    if (!match) throw new DeclarationError(token, `${quoted(token.text)} is not an integer`);
    const [, digits, suffix] = match;
    const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
    if (value >> 64n > 0n) throw new DeclarationError(token, `${quoted(token.text)} does not fit in 64 bits`);
    const { intSize, longSize } = this.#scope.model;
    const sizes = [intSize, longSize, 8].slice(/ll|i64/.test(suffix) ? 2 : Number(suffix.includes("l")));
    const signs = suffix.includes("u") ? [false] : digits[0] === "0" ? [true, false] : [true];
    const candidates = sizes.flatMap((size) => signs.map((isSigned) => wrapped(value, { size, isSigned })));
    return candidates.find((each) => each.value === value) ?? { value, size: 8, isSigned: false };
  }

  #character({ text }: Token): Constant {
    const parts = text.slice(text.indexOf("'") + 1, -1).match(/\\x[\da-fA-F]{1,8}|\\[0-7]{1,3}|\\?./gsu) ?? [];
    const value = parts.reduce((sum, part) => (sum << 8n) | BigInt(codeOf(part)), 0n);
    const isSignedByte = parts.length === 1 && text[0] === "'" && this.#scope.model.isCharSigned;
    return this.#int(isSignedByte ? BigInt.asIntN(8, value) : value);
  }
}

function codeOf(character: string): number {
  if (character[0] !== "\\") return character.codePointAt(0) ?? 0;
  if (/^\\x./.test(character)) return Number.parseInt(character.slice(2), 16);
  if (/^\\[0-7]/.test(character)) return Number.parseInt(character.slice(1), 8);
  return ESCAPES[character[1]] ?? character.codePointAt(1) ?? 0;
}

function commonType(first: Constant, second: Constant): Constant {
  if (first.size !== second.size) return first.size > second.size ? first : second;
  return first.isSigned ? second : first;
}

/** Null where C gives no result. */
function apply(operator: string, left: bigint, right: bigint): bigint | boolean | null {
  switch (operator) {
    case "||":
      return left !== 0n || right !== 0n;
    case "&&":
      return left !== 0n && right !== 0n;
    case "|":
      return left | right;
    case "^":
      return left ^ right;
    case "&":
      return left & right;
    case "==":
      return left === right;
    case "!=":
      return left !== right;
    case "<":
      return left < right;
    case ">":
      return left > right;
    case "<=":
      return left <= right;
    case ">=":
      return left >= right;
    case "<<":
      return right < 0n || right > 127n ? null : left << right;
    case ">>":
      return right < 0n || right > 127n ? null : left >> right;
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return left * right;
    case "/":
      return right === 0n ? null : left / right;
    default:
      return right === 0n ? null : left % right;
  }
}
