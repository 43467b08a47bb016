// Decides which stretches of a file's data become C objects.
//
// Nothing in a stripped file says where an object ends, and a C compiler may put two objects anywhere. So all that an
// escaped or indexed pointer could reach stays one object, most often a whole section. A section is cut up only where
// symbols, or the lack of any such pointer, show that to be safe.
//
// Layer: program. It may import c/print and the layers before that.

import type { ImageSymbol, Section } from "../../formats/image.ts";
import { alignmentAt, contains, endOf } from "../../formats/spans.ts";
import { addTo } from "../../pcode/groups.ts";
import { Use } from "../../types/constraints.ts";
import { isData } from "../layout.ts";
import { indexBefore, spanAt } from "../sorted.ts";
import type { View } from "../view.ts";

/** An address that code or data names. */
export interface NamedPlace {
  readonly address: bigint;
  readonly uses: number;
  /** The bytes from it on that are read or written directly. */
  readonly extent: number;
}

export interface Area {
  readonly address: bigint;
  readonly size: number;
  readonly alignment: number;
  readonly isConst: boolean;
  /** The stem of its name, where it is a whole section. */
  readonly sectionName: string | null;
  readonly symbol: ImageSymbol | null;
  /** They may lie outside it, as a pointer to its end does. */
  readonly targets: readonly NamedPlace[];
}

const OPEN_ENDED = Use.Indexed | Use.Escaped;
const MAX_MERGED_ZEROS = 1 << 22;
/** A pointer that a compiler has moved back from its array lies no further before it. */
const MAX_BIAS = 1024n;
/** A loop that steps before it loads starts one element before its table. */
export const MAX_STEP = 8n;
const RUNTIME_BYTES = 16;
const MAX_ALIGNMENT = 4096;

/** `strays` are the addresses that no area can stand for. */
export function findAreas(view: View, targets: readonly NamedPlace[]): { areas: Area[]; strays: NamedPlace[] } {
  const { layout, image } = view.program;
  const sections = image.sections.filter(isData);
  const byObject = new Map<ImageSymbol, NamedPlace[]>(
    layout.objects
      .filter(({ isExported, address }) => isExported && isData(layout.sectionAt(address)))
      .map((symbol) => [symbol, []]),
  );
  const bySection = new Map<Section, NamedPlace[]>();
  const inCode = new Map<bigint, NamedPlace[]>();
  const strays: NamedPlace[] = [];
  for (const target of targets) {
    const { address, uses } = target;
    const ending = uses & Use.Compared ? layout.objectAt(address - 1n) : undefined;
    const object = layout.objectAt(address) ?? ending;
    const section = sectionFor(view, sections, target);
    if (object !== undefined && byObject.has(object)) addTo(byObject, object, target);
    else if (section !== undefined) addTo(bySection, section, target);
    else if (layout.isCode(address)) addTo(inCode, view.startBefore(address) ?? 0n, target);
    else strays.push(target);
  }
  const areas = [...byObject].map(([symbol, named]) => objectArea(view, symbol, named));
  for (const [at, section] of sections.entries()) {
    const named = bySection.get(section);
    const next = sections[at + 1];
    if (named === undefined) continue;
    if (next !== undefined && runsInto(view, section, named, next, bySection.get(next) ?? [])) {
      const size = Number(endOf(next) - section.address);
      areas.push(
        sectionArea({ ...section, size, alignment: Math.max(section.alignment, next.alignment) }, [
          ...named,
          ...(bySection.get(next) ?? []),
        ]),
      );
      bySection.delete(next);
    } else {
      areas.push(...(cutSection(view, section, named) ?? [sectionArea(section, named)]));
    }
  }
  for (const named of inCode.values()) areas.push(codeArea(view, named));
  return { areas: areas.sort((a, b) => Number(a.address - b.address)), strays };
}

/** A pointer may lie just outside the section of its object. */
function sectionFor(
  { program: { layout, target, hasAbsoluteAddresses } }: View,
  sections: readonly Section[],
  { address, uses }: NamedPlace,
): Section | undefined {
  const at = indexBefore(sections, address, (section) => section.address);
  const [before, after] = [sections[at], sections[at + 1]];
  const isBiased = hasAbsoluteAddresses && (uses & Use.Indexed) !== 0;
  const isInside = before !== undefined && contains(before, address);
  if (isBiased && uses & Use.Written && (!isInside || before.role === "constant")) {
    return sections.find((section) => section.role !== "constant" && endOf(section) > address);
  }
  if (isInside) return before;
  // A compiler that has no literal pools puts no table amid a function.
  if (isBiased && layout.rangeAt(address) !== undefined && !target.hasLiteralPools) return after;
  if (
    (uses & OPEN_ENDED) === 0 ||
    (layout.isCode(address) && (after === undefined || after.address - address > (uses & Use.Indexed ? 63n : MAX_STEP)))
  )
    return undefined;
  return nearerSection(before, after, address, uses);
}

/** For an address between two sections: the end of an array in the first, or a biased start of one in the second. */
function nearerSection(
  before: Section | undefined,
  after: Section | undefined,
  address: bigint,
  uses: number,
): Section | undefined {
  const past = before === undefined ? Infinity : Number(address - endOf(before));
  const ahead = after === undefined ? Infinity : Number(after.address - address);
  const isIndexed = (uses & Use.Indexed) !== 0;
  const isEnd = past === 0 || after === undefined || (past < ahead && (uses & Use.Compared) !== 0);
  if (past < MAX_BIAS && isEnd) return before;
  if (after !== undefined && (ahead < MAX_BIAS || isIndexed)) return after;
  return past < 64n * MAX_BIAS || isIndexed ? before : undefined;
}

/** Whether a pointer into one writable section may be meant for the other. */
function runsInto(
  { program }: View,
  first: Section,
  named: readonly NamedPlace[],
  second: Section,
  others: readonly NamedPlace[],
): boolean {
  const isNext = first.role === "data" && second.role !== "constant" && second.address - endOf(first) < MAX_BIAS;
  if (!isNext || second.size > MAX_MERGED_ZEROS || (second.size <= RUNTIME_BYTES && others.length === 0)) return false;
  // An absolute address has its index's constant folded in, so it may lie any distance before its array.
  if (program.hasAbsoluteAddresses && named.some(({ uses }) => uses & Use.Indexed && uses & Use.Downward)) return true;
  const isEndOfFirst =
    others.some(({ address, uses }) => address === endOf(first) && uses & (Use.Compared | Use.Downward)) &&
    named.some(({ uses }) => uses & OPEN_ENDED);
  return (
    isEndOfFirst || named.some(({ address, uses }) => second.address - address < MAX_BIAS / 4n && uses & OPEN_ENDED)
  );
}

function sectionArea(section: Section, targets: readonly NamedPlace[]): Area {
  const sectionName = section.name.replace(/^\W+/, "").replace(/\W+/g, "_") || "data";
  const alignment = Math.min(section.alignment, MAX_ALIGNMENT);
  return {
    address: section.address,
    size: section.size,
    alignment,
    isConst: section.role === "constant",
    sectionName,
    symbol: null,
    targets,
  };
}

function plainArea(
  section: Section | undefined,
  address: bigint,
  size: number,
  targets: readonly NamedPlace[],
  symbol: ImageSymbol | null = null,
): Area {
  const alignment = alignmentAt(address, Math.min(section?.alignment ?? 1, MAX_ALIGNMENT));
  return {
    address,
    size,
    alignment,
    isConst: section?.role !== "data" && section?.role !== "zeros",
    sectionName: null,
    symbol,
    targets,
  };
}

function objectArea({ program: { layout } }: View, symbol: ImageSymbol, targets: readonly NamedPlace[]): Area {
  return plainArea(layout.sectionAt(symbol.address), symbol.address, symbol.size, targets, symbol);
}

/** A table or a constant among the code runs up to the next function. */
function codeArea(view: View, targets: readonly NamedPlace[]): Area {
  const { address } = targets[0];
  const section = view.program.layout.sectionAt(address);
  const end = view.nextStart(
    targets[targets.length - 1].address,
    section === undefined ? address + 1n : endOf(section),
  );
  return plainArea(section && { ...section, alignment: 16 }, address, Number(end - address), targets);
}

/** Separate objects, if symbols or the lack of any pointer show where each ends. */
function cutSection(view: View, section: Section, targets: readonly NamedPlace[]): Area[] | undefined {
  const { layout } = view.program;
  const { sharesAnchors } = view.program.addresses;
  const isContained = ({ address, uses }: NamedPlace): boolean => {
    const object = spanAt(layout.objects, address);
    if ((uses & OPEN_ENDED) === 0) return true;
    if (
      object === undefined ||
      sharesAnchors ||
      (uses & Use.Indexed && address !== object.address && uses & Use.Downward)
    )
      return false;
    return !(uses & Use.Compared && address === object.address && layout.objectAt(address - 1n) !== undefined);
  };
  if (!targets.every(isContained)) return undefined;
  const areas: Area[] = [];
  for (let at = 0; at < targets.length; ) {
    const object = layout.objectAt(targets[at].address);
    const start = object?.address ?? targets[at].address;
    let end = object === undefined ? start : endOf(object);
    let next = at;
    for (; next < targets.length && (next === at || targets[next].address < end); next++) {
      const reach =
        targets[next].address + BigInt(targets[next].uses & OPEN_ENDED ? 1 : Math.max(targets[next].extent, 1));
      // One wide access may fill two neighbours.
      if (reach > end && object !== undefined) return undefined;
      if (reach > end) end = reach;
    }
    areas.push(plainArea(section, start, Number(end - start), targets.slice(at, next), object ?? null));
    at = next;
  }
  return areas;
}
