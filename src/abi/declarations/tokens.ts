import { DeclarationError, type Position } from "./error.ts";

export type TokenKind = "word" | "number" | "string" | "character" | "punctuation" | "end";

export interface Token extends Position {
  readonly kind: TokenKind;
  readonly text: string;
  readonly startsLine: boolean;
  readonly followsSpace: boolean;
  /** The limit on the alignment of members that `#pragma pack` has set here. */
  readonly pack?: number;
}

const PATTERNS: readonly (readonly [TokenKind, RegExp])[] = [
  // One that is not closed ends with its line, so that no text is searched twice.
  ["string", /(?:u8|[uUL])?"(?:[^"\\\n]|\\[\s\S]){0,65535}"?/y],
  ["character", /(?:u8|[uUL])?'(?:[^'\\\n]|\\.){1,16}'/y],
  ["word", /[A-Za-z_$][\w$]*/y],
  ["number", /\.?\d(?:[eEpP][+-]|'?\w|\.){0,255}/y],
  // Any other character is a token too: it may stand in a part that `#if` leaves out.
  ["punctuation", /\.\.\.|<<|>>|[<>=!]=|&&|\|\||##|::|./suy],
];

/** Cuts C text into tokens, of which the last is of the kind `end`. Comments count as space. */
export function tokenize(source: string): Token[] {
  const text = source.replace(/^\ufeff+/, "").replace(/\r\r?\n|\r/g, "\n");
  const tokens: Token[] = [];
  let line = 1;
  let lineStart = 0;
  let startsLine = true;
  let followsSpace = false;
  for (let index = 0; index < text.length; ) {
    const position = { line, column: index - lineStart + 1 };
    let end = endOfSpace(text, index, position);
    if (end > index) {
      startsLine ||= text[index] === "\n";
      followsSpace = true;
    } else {
      const kind = kindAt(text, index);
      end = kind.end;
      tokens.push({ kind: kind.name, text: text.slice(index, end), ...position, startsLine, followsSpace });
      startsLine = false;
      followsSpace = false;
    }
    for (; index < end; index++) {
      if (text[index] !== "\n") continue;
      line++;
      lineStart = index + 1;
    }
  }
  tokens.push({ kind: "end", text: "", line, column: text.length - lineStart + 1, startsLine: true, followsSpace });
  return tokens;
}

function kindAt(text: string, index: number): { name: TokenKind; end: number } {
  for (const [name, pattern] of PATTERNS) {
    pattern.lastIndex = index;
    if (pattern.test(text)) return { name, end: pattern.lastIndex };
  }
  throw new Error("the last pattern matches every character");
}

const BLANK = /[ \t\f\v\u00a0]+|\n|\\[ \t]*\n/y;

/** The end of the blanks, line break or comment at `index`, or `index` if there is none. */
function endOfSpace(text: string, index: number, at: Position): number {
  if (text.startsWith("/*", index)) {
    const close = text.indexOf("*/", index + 2);
    if (close < 0) throw new DeclarationError(at, "this comment is never closed");
    return close + 2;
  }
  if (text.startsWith("//", index)) {
    let end = text.indexOf("\n", index);
    while (end > 0 && text[end - 1] === "\\") end = text.indexOf("\n", end + 1);
    return end < 0 ? text.length : end;
  }
  BLANK.lastIndex = index;
  return BLANK.test(text) ? BLANK.lastIndex : index;
}
