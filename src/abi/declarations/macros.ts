import { MAX_NESTING } from "./cursor.ts";
import { DeclarationError, quoted } from "./error.ts";
import { type Token, tokenize } from "./tokens.ts";

interface Macro {
  /** Null for a macro without parentheses. */
  readonly parameters: readonly string[] | null;
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
}

/** The macros whose expansion a token came from: they are not expanded in it again. */
interface Origin {
  readonly name: string;
  readonly outer?: Origin;
  readonly depth: number;
}

type Traced = Token & { readonly origin?: Origin };

/** Stops macros that double at every level. All of a C library's headers together need a tenth of it. */
const MAX_EXPANDED_TOKENS = 2_000_000;
/** A long token counts as several, since whatever reads it may copy it. */
const CHARACTERS_PER_TOKEN = 32;

function comesFrom(token: Traced, name: string): boolean {
  for (let origin = token.origin; origin; origin = origin.outer) if (origin.name === name) return true;
  return false;
}

export class Macros {
  readonly #defined = new Map<string, Macro>();
  #budget = MAX_EXPANDED_TOKENS;

  has(name: string): boolean {
    return this.#defined.has(name);
  }

  undefine(name: string): void {
    this.#defined.delete(name);
  }

  /** Takes what follows `#define`. */
  define([name, ...rest]: readonly Token[]): void {
    if (rest[0]?.text !== "(" || rest[0].followsSpace) {
      this.#defined.set(name.text, { parameters: null, isVariadic: false, body: rest });
      return;
    }
    const close = rest.findIndex((token) => token.text === ")");
    if (close < 0) throw new DeclarationError(rest[0], `the parameters of ${quoted(name.text)} are never closed`);
    const parameters = rest.slice(1, close).flatMap((token) => (token.kind === "word" ? [token.text] : []));
    const isVariadic = rest[close - 1].text === "...";
    if (isVariadic && rest[close - 2].kind !== "word") parameters.push("__VA_ARGS__");
    this.#defined.set(name.text, { parameters, isVariadic, body: rest.slice(close + 1) });
  }

  /** The result stands at the line and column where the macro was used. */
  expand(tokens: readonly Traced[], nesting = 0): Traced[] {
    const result: Traced[] = [];
    const pending = tokens.toReversed();
    for (let token = pending.pop(); token; token = pending.pop()) {
      const macro = token.kind === "word" ? this.#defined.get(token.text) : undefined;
      if (!macro || comesFrom(token, token.text) || (macro.parameters && pending.at(-1)?.text !== "(")) {
        result.push(token);
        continue;
      }
      const origin = { name: token.text, outer: token.origin, depth: (token.origin?.depth ?? 0) + 1 };
      if (origin.depth + nesting > MAX_NESTING) {
        throw new DeclarationError(token, `macros are nested more than ${MAX_NESTING} deep`);
      }
      const given = macro.parameters ? takeArguments(token, macro, pending) : [];
      this.#spend(token, given.flat().length);
      const replacement = this.#substitute(token, macro, given, origin, nesting);
      for (const each of replacement.reverse()) pending.push(each);
    }
    return result;
  }

  #spend(at: Token, count: number): void {
    this.#budget -= count;
    if (this.#budget < 0) throw new DeclarationError(at, `macros expand to more than ${MAX_EXPANDED_TOKENS} tokens`);
  }

  #substitute(use: Token, { body, parameters }: Macro, given: Traced[][], origin: Origin, nesting: number): Traced[] {
    const made = ({ kind, text }: Pick<Token, "kind" | "text">): Traced => ({ ...use, kind, text, origin });
    const argumentFor = (token?: Token): Traced[] | undefined => given[parameters?.indexOf(token?.text ?? "") ?? -1];
    const result: Traced[] = [];
    let canJoin = false;
    for (let index = 0; index < body.length; index++) {
      if (body[index].text === "##") continue;
      const isJoined: boolean = body[index - 1]?.text === "##" && canJoin;
      const argument = argumentFor(body[index]);
      let part = [made(body[index])];
      if (body[index].text === "#" && argumentFor(body[index + 1])) {
        const texts = argumentFor(body[++index])?.map((token) => token.text) ?? [];
        for (const text of texts) this.#spend(use, text.length);
        part = [made({ kind: "string", text: JSON.stringify(texts.join(" ")) })];
      } else if (argument) {
        const isPasted = body[index - 1]?.text === "##" || body[index + 1]?.text === "##";
        part = isPasted ? argument : this.expand(argument, nesting + 1);
      }
      const last = result.at(-1);
      if (isJoined && last?.text === ",") {
        if (part.length === 0) result.pop();
      } else if (isJoined && last && part.length > 0) {
        result.pop();
        const text = last.text + part[0].text;
        this.#spend(use, text.length);
        const pasted = text.startsWith("/") ? [last, part[0]] : tokenize(text).slice(0, -1);
        part = [...pasted.map(made), ...part.slice(1)];
      }
      canJoin = isJoined || part.length > 0;
      this.#spend(use, 1);
      for (const token of part) {
        this.#spend(use, Math.ceil(token.text.length / CHARACTERS_PER_TOKEN));
        result.push(token);
      }
    }
    return result;
  }
}

/** Takes a macro's arguments, with their parentheses, off the end of `pending`. */
function takeArguments(use: Token, { parameters, isVariadic }: Macro, pending: Traced[]): Traced[][] {
  const wanted = parameters?.length ?? 0;
  const given: Traced[][] = [[]];
  pending.pop();
  for (let depth = 0; ; ) {
    const token = pending.pop();
    if (!token) throw new DeclarationError(use, `the arguments of ${quoted(use.text)} are never closed`);
    if (token.text === "(") depth++;
    if (token.text === ")" && depth-- === 0) break;
    if (token.text === "," && depth === 0 && !(isVariadic && given.length === wanted)) given.push([]);
    else given[given.length - 1].push(token);
  }
  if (wanted === 0 && given[0].length === 0) given.shift();
  if (isVariadic && given.length === wanted - 1) given.push([]);
  if (given.length !== wanted) {
    throw new DeclarationError(use, `${quoted(use.text)} takes ${wanted} arguments, not ${given.length}`);
  }
  return given;
}
