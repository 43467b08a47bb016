import type { TokenInfo } from "../../../api/enriched/types.ts";

/** The part of a token that lies on one line. */
export interface Piece {
  readonly tokenIndex: number;
  readonly text: string;
}

export interface CodeLines {
  readonly lines: readonly (readonly Piece[])[];
  /** By token: the line on which it starts. */
  readonly lineOfToken: readonly number[];
}

export function cutIntoLines(tokens: readonly TokenInfo[]): CodeLines {
  const lines: Piece[][] = [[]];
  const lineOfToken = tokens.map((token, tokenIndex) => {
    const start = lines.length - 1;
    for (const [index, text] of token.text.split("\n").entries()) {
      if (index > 0) lines.push([]);
      if (text !== "") lines[lines.length - 1].push({ tokenIndex, text });
    }
    return start;
  });
  if (lines[lines.length - 1].length === 0) lines.pop();
  return { lines, lineOfToken };
}

/** The nearest token after or before `from` that passes the test, round the ends. -1 if there is none. */
export function nextToken(
  tokens: readonly TokenInfo[],
  from: number,
  step: 1 | -1,
  test: (token: TokenInfo) => boolean,
): number {
  for (let distance = 1; distance <= tokens.length; distance++) {
    const index = (from + step * distance + 2 * tokens.length) % tokens.length;
    if (test(tokens[index])) return index;
  }
  return -1;
}
