// Which constant text may be written as a string literal, apart from its neighbours.

import { endOf } from "../../formats/spans.ts";
import { Use } from "../../types/constraints.ts";
import { indexBefore } from "../layout.ts";
import type { Program } from "../program.ts";
import { terminatedAt, textAt } from "../text.ts";
import { MAX_STEP } from "./areas.ts";

/** Zeros that alignment does not explain may be a part of the object, so the literal keeps them, up to this many. */
const MAX_PADDING = 64;
/** A pointer that is only compared may lie this far past its text. */
const MAX_OVERSHOOT = 3n;
/** The linker aligns strings of this length and more. */
const LONG_TEXT = 8;

/** `uses` has every address that code or data names; `boundaries` are those and the constants that were folded, in order. */
export function findLiterals(
  program: Program,
  uses: ReadonlyMap<bigint, number>,
  boundaries: readonly bigint[],
  holdsBytes: (address: bigint) => boolean,
): Map<bigint, Uint8Array> {
  const literals = new Map<bigint, Uint8Array>();
  for (const [address, own] of uses) {
    const section = program.layout.sectionAt(address);
    if (
      section === undefined ||
      !program.isConstant(address) ||
      program.layout.objectAt(address) !== undefined ||
      own & (Use.Compared | Use.Written)
    )
      continue;
    if (own & Use.Indexed && own & (Use.Downward | Use.Escaped)) continue;
    const isLibraryText = own === (Use.Escaped | Use.Text);
    const text = isLibraryText ? terminatedAt(program.memory, address) : textAt(program.memory, address);
    if (text === undefined || !(isLibraryText || holdsBytes(address))) continue;
    // A short one is more likely the start of a table's first row.
    if (own & Use.Indexed && text.length < LONG_TEXT) continue;
    const end = address + BigInt(text.length + 1);
    const first = indexBefore(boundaries, address, (boundary) => boundary) + 1;
    const last = indexBefore(boundaries, end - 1n, (boundary) => boundary) + 1;
    if (isLibraryText) {
      literals.set(address, text);
      continue;
    }
    if (section.role === "code" && text.length < 2) continue;
    const isWalkedTo = (boundary: bigint): boolean => ((uses.get(boundary) ?? 0) & Use.Compared) !== 0;
    if (boundaries.slice(first, last + 1).some((boundary) => boundary <= end + MAX_OVERSHOOT && isWalkedTo(boundary)))
      continue;
    const next =
      boundaries[last] !== undefined && boundaries[last] < endOf(section) ? boundaries[last] : endOf(section);
    const padding = Number(next - end);
    const isPadded =
      padding >= 0 &&
      padding < MAX_PADDING &&
      (padding === 0 || program.memory.readInteger(end, padding, false) === 0n);
    if (!isPadded && !(section.role === "code" && text.length >= LONG_TEXT)) continue;
    const isBeforeTable =
      next - address <= MAX_STEP && next !== endOf(section) && !(uses.has(next) && program.isText(next));
    if (isBeforeTable && !(own & Use.Text)) continue;
    if (padding > 0 && isWalkedTo(next) && !(own & Use.Text)) continue;
    const isLibraryData = (own & (Use.Downward | Use.Text)) === 0;
    const isAlignment =
      next !== endOf(section) && !isLibraryData && padding < (text.length >= LONG_TEXT ? 8 : 4) && text.length > 0;
    if (!isPadded || padding === 0 || isAlignment || own & Use.Text) literals.set(address, text);
    else if (text.length > 1)
      literals.set(
        address,
        Uint8Array.from({ length: text.length + padding }, (_, at) => text[at] ?? 0),
      );
  }
  // The tail of something that stays an object is part of that object.
  for (const address of [...literals.keys()].sort((a, b) => Number(a - b))) {
    const before = boundaries[indexBefore(boundaries, address - 1n, (boundary) => boundary)];
    const isTail =
      before !== undefined &&
      uses.has(before) &&
      !literals.has(before) &&
      before + BigInt(terminatedAt(program.memory, before)?.length ?? 0) >= address;
    if (isTail && uses.get(address) !== (Use.Escaped | Use.Text)) literals.delete(address);
  }
  return literals;
}
