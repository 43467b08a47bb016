import type { DataModel } from "../types.ts";
import { type Constant, readConstant } from "./constants.ts";
import { Cursor } from "./cursor.ts";
import { DeclarationError, quoted } from "./error.ts";
import { Macros } from "./macros.ts";
import { predefinedMacros } from "./predefined.ts";
import { type Token, tokenize } from "./tokens.ts";

interface Conditional {
  readonly start: Token;
  /** `waiting` until a branch is taken, `active` inside it, and `done` after it or inside a part that is left out. */
  state: "waiting" | "active" | "done";
}

const IGNORED = ["include", "include_next", "import", "line", "warning", "ident"];

/** Carries out the directives and expands the macros. Files named by `#include` are not read. */
export function preprocess(text: string, model: DataModel): Token[] {
  return new Preprocessor(model).run(tokenize(text));
}

class Preprocessor {
  readonly #model: DataModel;
  readonly #macros = new Macros();
  readonly #open: Conditional[] = [];
  readonly #savedPacks: (number | undefined)[] = [];
  #pack: number | undefined;

  constructor(model: DataModel) {
    this.#model = model;
    for (const line of predefinedMacros(model)) this.#macros.define(tokenize(line).slice(0, -1));
  }

  run(tokens: readonly Token[]): Token[] {
    const result: Token[] = [];
    const startsDirective = ({ text, startsLine, kind }: Token): boolean =>
      (text === "#" && startsLine) || kind === "end";
    let index = 0;
    while (tokens[index].kind !== "end") {
      const start = index++;
      if (startsDirective(tokens[start])) {
        while (!tokens[index].startsLine) index++;
        if (index > start + 1) this.#directive(tokens[start + 1], tokens.slice(start + 2, index));
        continue;
      }
      while (!startsDirective(tokens[index])) index++;
      if (!this.#isActive) continue;
      const pack = this.#pack;
      for (const token of this.#macros.expand(tokens.slice(start, index)))
        result.push(pack ? { ...token, pack } : token);
    }
    const unclosed = this.#open.at(-1)?.start;
    if (unclosed) throw new DeclarationError(unclosed, `this #${unclosed.text} has no #endif`);
    result.push(tokens[index]);
    return result;
  }

  get #isActive(): boolean {
    return (this.#open.at(-1)?.state ?? "active") === "active";
  }

  #directive(name: Token, rest: Token[]): void {
    if (/^if(n?def)?$/.test(name.text)) {
      const state = !this.#isActive ? "done" : this.#holds(name, rest) ? "active" : "waiting";
      this.#open.push({ start: name, state });
    } else if (/^(elif(n?def)?|else|endif)$/.test(name.text)) {
      const current = this.#open.at(-1);
      if (!current) throw new DeclarationError(name, `this #${name.text} has no #if`);
      if (name.text === "endif") this.#open.pop();
      else if (current.state !== "waiting") current.state = "done";
      else if (name.text === "else" || this.#holds(name, rest)) current.state = "active";
    } else if (!this.#isActive || IGNORED.includes(name.text) || name.kind === "number") {
      return;
    } else if (name.text === "define") {
      macroName(name, rest);
      this.#macros.define(rest);
    } else if (name.text === "undef") {
      this.#macros.undefine(macroName(name, rest));
    } else if (name.text === "pragma") {
      if (rest[0]?.text === "pack") this.#setPack(this.#macros.expand(rest));
    } else if (name.text === "error") {
      throw new DeclarationError(name, `#error ${quoted(rest.map((token) => token.text).join(" "))}`);
    } else {
      throw new DeclarationError(name, `unknown directive ${quoted(`#${name.text}`)}`);
    }
  }

  #setPack(tokens: readonly Token[]): void {
    const has = (text: string): boolean => tokens.some((token) => token.text === text);
    const limit = tokens.find((token) => token.kind === "number");
    if (limit && !["1", "2", "4", "8", "16"].includes(limit.text)) {
      throw new DeclarationError(limit, "#pragma pack takes 1, 2, 4, 8 or 16");
    }
    if (has("push")) this.#savedPacks.push(this.#pack);
    else this.#pack = has("pop") ? this.#savedPacks.pop() : undefined;
    if (limit) this.#pack = Number(limit.text);
  }

  #holds(name: Token, rest: Token[]): boolean {
    if (name.text.endsWith("def")) return this.#macros.has(macroName(name, rest)) !== name.text.endsWith("ndef");
    const end: Token = { ...(rest.at(-1) ?? name), kind: "end", text: "" };
    const cursor = new Cursor([...this.#macros.expand(this.#withDefinedAnswered([...rest, end])), end]);
    // A name that is no macro counts as zero, and so do questions such as `__has_include(...)`.
    const readNamed = (): Constant => {
      const isTrue = cursor.next().text === "true";
      if (cursor.sees("(")) cursor.skip();
      return { value: BigInt(isTrue), size: 8, isSigned: true };
    };
    const model = { ...this.#model, intSize: 8, longSize: 8 };
    const { value } = readConstant(cursor, { model, readNamed, readCast: () => null });
    if (!cursor.isAtEnd) throw cursor.unexpected("the end of the line");
    return value !== 0n;
  }

  #withDefinedAnswered(tokens: readonly Token[]): Token[] {
    const result: Token[] = [];
    for (const cursor = new Cursor(tokens); !cursor.isAtEnd; ) {
      const token = cursor.next();
      if (token.text !== "defined") {
        result.push(token);
        continue;
      }
      const hasParentheses = cursor.accept("(");
      const isDefined = this.#macros.has(macroName(token, [cursor.next()]));
      if (hasParentheses) cursor.expect(")");
      result.push({ ...token, kind: "number", text: isDefined ? "1" : "0" });
    }
    return result;
  }
}

function macroName(directive: Token, [name]: readonly Token[]): string {
  if (name?.kind !== "word") throw new DeclarationError(directive, `"${directive.text}" needs the name of a macro`);
  return name.text;
}
