import { DeclarationError, quoted } from "./error.ts";
import type { Token } from "./tokens.ts";

/** Twice the nesting that the C standard asks a compiler to take. It bounds all recursion. */
export const MAX_NESTING = 128;

const CLOSING = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
]);

/** A place in a list of tokens whose last one is of the kind `end`. */
export class Cursor {
  readonly tokens: readonly Token[];
  index = 0;
  #depth = 0;

  constructor(tokens: readonly Token[]) {
    this.tokens = tokens;
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.index++;
    return token;
  }

  get isAtEnd(): boolean {
    return this.peek().kind === "end";
  }

  sees(text: string): boolean {
    return this.peek().text === text;
  }

  accept(text: string): boolean {
    if (!this.sees(text)) return false;
    this.index++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(`"${text}"`);
  }

  unexpected(wanted: string): DeclarationError {
    const token = this.peek();
    return new DeclarationError(token, `expected ${wanted}, found ${this.isAtEnd ? "the end" : quoted(token.text)}`);
  }

  /** Skips one token, or a bracket with all that it holds. */
  skip(): void {
    const opening = this.next();
    const closing = CLOSING.get(opening.text);
    for (let depth = closing ? 1 : 0; depth > 0; ) {
      if (this.isAtEnd) throw new DeclarationError(opening, `this "${opening.text}" is never closed`);
      const { text } = this.next();
      if (text === opening.text) depth++;
      if (text === closing) depth--;
    }
  }

  skipUntil(...texts: string[]): void {
    while (!this.isAtEnd && !texts.includes(this.peek().text)) this.skip();
  }

  nested<Result>(read: () => Result): Result {
    if (++this.#depth > MAX_NESTING) throw new DeclarationError(this.peek(), `nested more than ${MAX_NESTING} deep`);
    const result = read();
    this.#depth--;
    return result;
  }
}
