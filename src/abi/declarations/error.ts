export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Declarations that cannot be read. The message starts with the line and the column. */
export class DeclarationError extends Error {
  override readonly name = "DeclarationError";
  readonly line: number;
  readonly column: number;

  constructor(at: Position, cause: string) {
    super(located(at, cause));
    this.line = at.line;
    this.column = at.column;
  }
}

export function located({ line, column }: Position, text: string): string {
  return `line ${line}, column ${column}: ${text}`;
}

/** A piece of the input, short and safe to show on a terminal. */
export function quoted(text: string): string {
  const shown = text.length > 60 ? `${text.slice(0, 60)}...` : text;
  return `"${shown.replace(/[^ -~]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`)}"`;
}
