// Ranks names by their likeness to a mistyped one, for "did you mean" in error messages. Likeness is the Levenshtein
// distance, ignoring case and underscores; a name that starts with the text counts as an exact match.

/** Longer text is cut before it is compared, so that a huge argument costs nothing. */
const MAX_COMPARED = 80;

/** The candidates most like the text, best first. */
export function nearest(text: string, candidates: readonly string[], count: number): string[] {
  const plain = (name: string): string => name.slice(0, MAX_COMPARED).toLowerCase().replaceAll("_", "");
  return candidates
    .map((candidate) => ({
      candidate,
      distance: plain(candidate).startsWith(plain(text)) ? 0 : editDistance(plain(text), plain(candidate)),
    }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, count)
    .map(({ candidate }) => candidate);
}

function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let line = 0; line < from.length; line++) {
    const row = [line + 1];
    for (let column = 0; column < to.length; column++) {
      row.push(Math.min(row[column] + 1, above[column + 1] + 1, above[column] + Number(from[line] !== to[column])));
    }
    above = row;
  }
  return above[to.length];
}
