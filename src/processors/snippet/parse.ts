// The p-code language in which the processor and compiler specs write what they inject.
import { Op } from "../../pcode/opcode.ts";
import { ProcessorDataError } from "../../sleigh/errors.ts";

export type Expression =
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "number"; readonly value: bigint; readonly size?: number }
  | { readonly kind: "operation"; readonly opcode: Op; readonly inputs: readonly Expression[] }
  | { readonly kind: "call"; readonly name: string; readonly inputs: readonly Expression[] }
  | { readonly kind: "low"; readonly name: string; readonly size: number }
  | Dereference;

export interface Dereference {
  readonly kind: "memory";
  readonly space?: string;
  readonly size?: number;
  readonly pointer: Expression;
}

export type Statement =
  | { readonly kind: "assign"; readonly name: string; readonly size?: number; readonly value?: Expression }
  | { readonly kind: "store"; readonly place: Dereference; readonly value: Expression }
  | { readonly kind: "effect"; readonly value: Expression }
  | { readonly kind: "label"; readonly label: string }
  | { readonly kind: "branch"; readonly label: string; readonly condition?: Expression }
  | { readonly kind: "leave"; readonly opcode: Op; readonly target: Expression };

const TOKEN = /#.*|[sf](?:<=|>=|>>|==|!=|[<>/%])|f[-+*]|[\w.]+|\|\||&&|\^\^|[=!<>]=|<<|>>|\S/g;
const EXITS = new Map([
  ["goto", Op.BRANCHIND],
  ["call", Op.CALLIND],
  ["return", Op.RETURN],
]);
const UNARY = new Map([
  ["-", Op.INT_2COMP],
  ["~", Op.INT_NEGATE],
  ["!", Op.BOOL_NEGATE],
  ["f-", Op.FLOAT_NEG],
]);

/** Loosest first. An operator with `>` alone is that with `<` and its operands swapped. */
const BINARY: readonly Readonly<Record<string, Op>>[] = [
  { "||": Op.BOOL_OR },
  { "&&": Op.BOOL_AND, "^^": Op.BOOL_XOR },
  { "|": Op.INT_OR },
  { "^": Op.INT_XOR },
  { "&": Op.INT_AND },
  { "==": Op.INT_EQUAL, "!=": Op.INT_NOTEQUAL, "f==": Op.FLOAT_EQUAL, "f!=": Op.FLOAT_NOTEQUAL },
  {
    "<": Op.INT_LESS,
    "<=": Op.INT_LESSEQUAL,
    "s<": Op.INT_SLESS,
    "s<=": Op.INT_SLESSEQUAL,
    "f<": Op.FLOAT_LESS,
    "f<=": Op.FLOAT_LESSEQUAL,
  },
  { "<<": Op.INT_LEFT, ">>": Op.INT_RIGHT, "s>>": Op.INT_SRIGHT },
  { "+": Op.INT_ADD, "-": Op.INT_SUB, "f+": Op.FLOAT_ADD, "f-": Op.FLOAT_SUB },
  {
    "*": Op.INT_MULT,
    "/": Op.INT_DIV,
    "%": Op.INT_REM,
    "s/": Op.INT_SDIV,
    "s%": Op.INT_SREM,
    "f*": Op.FLOAT_MULT,
    "f/": Op.FLOAT_DIV,
  },
];

export function snippetError(reason: string): ProcessorDataError {
  return new ProcessorDataError(`a p-code snippet of the processor data ${reason}; restore its .cspec or .pspec file`);
}

export function parseSnippet(text: string): Statement[] {
  return new Parser(text).statements();
}

class Parser {
  readonly #tokens: string[];
  #at = 0;

  constructor(text: string) {
    this.#tokens = (text.match(TOKEN) ?? []).filter((token) => token[0] !== "#");
  }

  statements(): Statement[] {
    const statements: Statement[] = [];
    while (this.#at < this.#tokens.length) {
      const statement = this.#statement();
      if (statement.kind !== "label") this.#expect(";");
      statements.push(statement);
    }
    return statements;
  }

  #statement(): Statement {
    if (this.#peek() === "<") return { kind: "label", label: this.#label() };
    if (this.#accept("if")) {
      const condition = this.#expression();
      this.#expect("goto");
      return { kind: "branch", label: this.#label(), condition };
    }
    if (this.#accept("*")) {
      const place = this.#dereference();
      this.#expect("=");
      return { kind: "store", place, value: this.#expression() };
    }
    const opcode = EXITS.get(this.#peek());
    if (opcode !== undefined) return this.#exit(opcode);
    if (this.#peek(1) === "(") return { kind: "effect", value: this.#expression() };
    this.#accept("local");
    const name = this.#name();
    const size = this.#size();
    return { kind: "assign", name, size, value: this.#accept("=") ? this.#expression() : undefined };
  }

  #exit(opcode: Op): Statement {
    this.#at++;
    if (opcode === Op.BRANCHIND && this.#peek() === "<") return { kind: "branch", label: this.#label() };
    this.#expect("[");
    const target = this.#expression();
    this.#expect("]");
    return { kind: "leave", opcode, target };
  }

  #label(): string {
    this.#expect("<");
    const label = this.#name();
    this.#expect(">");
    return label;
  }

  #expression(level = 0): Expression {
    if (level === BINARY.length) return this.#operand();
    let left = this.#expression(level + 1);
    for (;;) {
      const token = this.#peek();
      const isSwapped = /^[sf]?>=?$/.test(token);
      const operator = isSwapped ? token.replace(">", "<") : token;
      if (!Object.hasOwn(BINARY[level], operator)) return left;
      this.#at++;
      const right = this.#expression(level + 1);
      left = { kind: "operation", opcode: BINARY[level][operator], inputs: isSwapped ? [right, left] : [left, right] };
    }
  }

  #operand(): Expression {
    const opcode = UNARY.get(this.#peek());
    if (opcode !== undefined) {
      this.#at++;
      return { kind: "operation", opcode, inputs: [this.#operand()] };
    }
    if (this.#accept("*")) return this.#dereference();
    if (this.#accept("(")) {
      const inner = this.#expression();
      this.#expect(")");
      return inner;
    }
    if (/^\d/.test(this.#peek())) return { kind: "number", value: this.#number(), size: this.#size() };
    const name = this.#name();
    if (this.#accept("(")) return { kind: "call", name, inputs: this.#arguments() };
    const size = this.#size();
    return size === undefined ? { kind: "name", name } : { kind: "low", name, size };
  }

  #arguments(): Expression[] {
    const inputs: Expression[] = [];
    while (!this.#accept(")")) {
      if (inputs.length > 0) this.#expect(",");
      inputs.push(this.#expression());
    }
    return inputs;
  }

  #dereference(): Dereference {
    const space = this.#accept("[") ? this.#name() : undefined;
    if (space !== undefined) this.#expect("]");
    return { kind: "memory", space, size: this.#size(), pointer: this.#operand() };
  }

  #size(): number | undefined {
    return this.#accept(":") ? Number(this.#number()) : undefined;
  }

  #number(): bigint {
    return BigInt(this.#take(/^(0x[\da-f]+|0b[01]+|\d+)$/i, "a number"));
  }

  #name(): string {
    return this.#take(/^[a-z_][\w.]*$/i, "a name");
  }

  #take(pattern: RegExp, wanted: string): string {
    if (!pattern.test(this.#peek())) throw this.#unexpected(wanted);
    return this.#tokens[this.#at++];
  }

  #peek(ahead = 0): string {
    return this.#tokens[this.#at + ahead] ?? "";
  }

  #accept(token: string): boolean {
    const isThere = this.#peek() === token;
    if (isThere) this.#at++;
    return isThere;
  }

  #expect(token: string): void {
    if (!this.#accept(token)) throw this.#unexpected(`"${token}"`);
  }

  #unexpected(wanted: string): ProcessorDataError {
    return snippetError(`has ${this.#peek() === "" ? "its end" : `"${this.#peek()}"`} where ${wanted} should be`);
  }
}
