// Decides which constant text may be written as a string literal.
//
// A literal lies apart from its neighbours once it is compiled. That is safe only if no code goes past its ends. So
// text stays a part of its section's object if it may be a row of a table, or if a pointer walks up to something behind
// it.
//
// Layer: program. It may import c/print and the layers before that.

import type { Section } from "../../formats/image.ts";
import { endOf } from "../../formats/spans.ts";
import { Use } from "../../types/constraints.ts";
import type { Program } from "../program.ts";
import { indexBefore, inOrder } from "../sorted.ts";
import { terminatedAt, textAt } from "../text.ts";
import { MAX_STEP } from "./areas.ts";

/** Zeros that alignment does not explain may be a part of the object, so the literal keeps them, up to this many. */
const MAX_PADDING = 64;
/** A pointer that is only compared may lie this far past its text. */
const MAX_OVERSHOOT = 3n;
/** The linker aligns strings of this length and more. */
const LONG_TEXT = 8;

/** What is known of the addresses around some text. */
interface Neighbourhood {
  readonly program: Program;
  /** Every address that code or data names, with how. */
  readonly uses: ReadonlyMap<bigint, number>;
  /** Those, and the addresses of constants that were folded, in order. Each starts some object. */
  readonly boundaries: readonly bigint[];
}

/** The uses of text that only the C library reads, as a string. */
export const LIBRARY_TEXT = Use.Escaped | Use.Text;

/** `holdsBytes` says whether the types allow an address to be text. */
export function findLiterals(
  neighbourhood: Neighbourhood,
  holdsBytes: (address: bigint) => boolean,
): Map<bigint, Uint8Array> {
  const { program, uses, boundaries } = neighbourhood;
  const literals = new Map<bigint, Uint8Array>();
  for (const [address, use] of uses) {
    const section = program.layout.sectionAt(address);
    if (section === undefined || !mayBeLiteral(program, address, use)) continue;
    const text = use === LIBRARY_TEXT ? terminatedAt(program.memory, address) : textAt(program.memory, address);
    if (text === undefined) continue;
    if (use === LIBRARY_TEXT) {
      literals.set(address, text);
    } else if (holdsBytes(address)) {
      const literal = standingAlone(neighbourhood, section, address, text);
      if (literal !== undefined) literals.set(address, literal);
    }
  }
  // The tail of something that stays an object is a part of that object.
  for (const address of inOrder(literals.keys())) {
    const before = boundaries[indexBefore(boundaries, address - 1n, (boundary) => boundary)];
    if (before === undefined || !uses.has(before) || literals.has(before) || uses.get(address) === LIBRARY_TEXT)
      continue;
    if (before + BigInt(terminatedAt(program.memory, before)?.length ?? 0) >= address) literals.delete(address);
  }
  return literals;
}

function mayBeLiteral({ addresses, layout }: Program, address: bigint, use: number): boolean {
  const mayLeaveIt = (use & Use.Indexed) !== 0 && (use & (Use.Downward | Use.Escaped)) !== 0;
  const isObject = layout.objectAt(address) !== undefined || (use & (Use.Compared | Use.Written)) !== 0;
  return addresses.isConstant(address) && !isObject && !mayLeaveIt;
}

/** The bytes of the literal, if what follows the text shows that it ends there. */
function standingAlone(
  { program, uses, boundaries }: Neighbourhood,
  section: Section,
  address: bigint,
  text: Uint8Array,
): Uint8Array | undefined {
  const use = uses.get(address) ?? 0;
  const isLong = text.length >= LONG_TEXT;
  const isAmidCode = section.role === "code";
  // A short one that is indexed is more likely the first row of a table.
  if ((use & Use.Indexed && !isLong) || (isAmidCode && text.length < 2)) return undefined;

  const end = address + BigInt(text.length + 1);
  const isWalkedTo = (boundary: bigint): boolean => ((uses.get(boundary) ?? 0) & Use.Compared) !== 0;
  const first = indexBefore(boundaries, address, (boundary) => boundary) + 1;
  const last = indexBefore(boundaries, end - 1n, (boundary) => boundary) + 1;
  if (boundaries.slice(first, last + 1).some((boundary) => boundary <= end + MAX_OVERSHOOT && isWalkedTo(boundary)))
    return undefined;

  // Up to the next object there must be only zeros.
  const isLast = boundaries[last] === undefined || boundaries[last] >= endOf(section);
  const next = isLast ? endOf(section) : boundaries[last];
  const padding = Number(next - end);
  const isPadded =
    padding === 0 || (padding > 0 && padding < MAX_PADDING && program.memory.readInteger(end, padding, false) === 0n);
  if (!isPadded && !(isAmidCode && isLong)) return undefined;
  if (use & Use.Text) return text;

  // A pointer may start one element before its table, where the bytes happen to read as text.
  const isBeforeTable = !isLast && next - address <= MAX_STEP && !(uses.has(next) && program.addresses.isText(next));
  if (isBeforeTable || (padding > 0 && isWalkedTo(next))) return undefined;
  // A library function that takes no string, such as `memcpy`, may read the zeros too.
  const mayReadZeros = (use & Use.Downward) === 0;
  const isAlignment = !isLast && !mayReadZeros && padding < (isLong ? 8 : 4) && text.length > 0;
  if (!isPadded || padding === 0 || isAlignment) return text;
  if (text.length <= 1) return undefined;
  const padded = new Uint8Array(text.length + padding);
  padded.set(text);
  return padded;
}
