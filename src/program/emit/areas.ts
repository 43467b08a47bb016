// Decides which stretches of a file's data become C objects. Nothing in a stripped file says where an object ends, so
// all that an escaped or indexed pointer could reach stays one object.

import type { ImageSymbol, Section } from "../../formats/image.ts";
import { alignmentAt, contains, endOf } from "../../formats/spans.ts";
import { Use } from "../../types/constraints.ts";
import { indexBefore, isData, spanAt } from "../layout.ts";
import type { View } from "../view.ts";

/** An address that code or data names. */
export interface Target {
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
  readonly targets: readonly Target[];
}

const OPEN_ENDED = Use.Indexed | Use.Escaped;
const MAX_MERGED_ZEROS = 1 << 22;
/** A pointer that a compiler has moved back from its array lies no further before it. */
const MAX_BIAS = 1024n;
/** A loop that steps before it loads starts one element before its table. */
export const MAX_STEP = 8n;
const RUNTIME_BYTES = 16;
const MAX_ALIGNMENT = 4096;

export function findAreas(view: View, targets: readonly Target[]): { areas: Area[]; strays: Target[] } {
  const { layout, image } = view.program;
  const sections = image.sections.filter(isData);
  const byObject = new Map<ImageSymbol, Target[]>(
    layout.objects
      .filter(({ isExported, address }) => isExported && isData(layout.sectionAt(address)))
      .map((symbol) => [symbol, []]),
  );
  const bySection = new Map<Section, Target[]>();
  const inCode = new Map<bigint, Target[]>();
  const strays: Target[] = [];
  const add = <Key>(groups: Map<Key, Target[]>, key: Key, target: Target): void => {
    groups.get(key)?.push(target) ?? groups.set(key, [target]);
  };
  for (const target of targets) {
    const { address, uses } = target;
    const ending = uses & Use.Compared ? layout.objectAt(address - 1n) : undefined;
    const object = layout.objectAt(address) ?? ending;
    const section = sectionFor(view, sections, target);
    if (object !== undefined && byObject.has(object)) add(byObject, object, target);
    else if (section !== undefined) add(bySection, section, target);
    else if (layout.isCode(address)) add(inCode, view.startBefore(address) ?? 0n, target);
    else strays.push(target);
  }
  const areas = [...byObject].map(([symbol, own]) => objectArea(view, symbol, own));
  for (const [at, section] of sections.entries()) {
    const own = bySection.get(section);
    const next = sections[at + 1];
    if (own === undefined) continue;
    if (next !== undefined && runsInto(section, own, next, bySection.get(next) ?? [])) {
      const size = Number(endOf(next) - section.address);
      areas.push(
        sectionArea({ ...section, size, alignment: Math.max(section.alignment, next.alignment) }, [
          ...own,
          ...(bySection.get(next) ?? []),
        ]),
      );
      bySection.delete(next);
    } else {
      areas.push(...(cutSection(view, section, own) ?? [sectionArea(section, own)]));
    }
  }
  for (const own of inCode.values()) areas.push(codeArea(view, own));
  return { areas: areas.sort((a, b) => Number(a.address - b.address)), strays };
}

/** A pointer may lie just outside the section of its object. */
function sectionFor(
  { program: { layout } }: View,
  sections: readonly Section[],
  { address, uses }: Target,
): Section | undefined {
  const at = indexBefore(sections, address, (section) => section.address);
  const [before, after] = [sections[at], sections[at + 1]];
  if (before !== undefined && contains(before, address)) return before;
  if (
    (uses & OPEN_ENDED) === 0 ||
    (layout.isCode(address) && (after === undefined || after.address - address > (uses & Use.Indexed ? 63n : MAX_STEP)))
  )
    return undefined;
  const [past, ahead] = [
    before === undefined ? null : address - endOf(before),
    after === undefined ? null : after.address - address,
  ];
  if (past !== null && past < MAX_BIAS && (past === 0n || ahead === null || (past < ahead && uses & Use.Compared)))
    return before;
  return ahead !== null && (ahead < MAX_BIAS || uses & Use.Indexed)
    ? after
    : past !== null && (past < 64n * MAX_BIAS || uses & Use.Indexed)
      ? before
      : undefined;
}

/** Whether a pointer into one writable section may be meant for the other. */
function runsInto(first: Section, own: readonly Target[], second: Section, others: readonly Target[]): boolean {
  const isNext = first.role === "data" && second.role !== "constant" && second.address - endOf(first) < MAX_BIAS;
  if (!isNext || second.size > MAX_MERGED_ZEROS || (second.size <= RUNTIME_BYTES && others.length === 0)) return false;
  const isEndOfFirst =
    others.some(({ address, uses }) => address === endOf(first) && uses & (Use.Compared | Use.Downward)) &&
    own.some(({ uses }) => uses & OPEN_ENDED);
  return isEndOfFirst || own.some(({ address, uses }) => second.address - address < MAX_BIAS / 4n && uses & OPEN_ENDED);
}

function sectionArea(section: Section, targets: readonly Target[]): Area {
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
  targets: readonly Target[],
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

function objectArea({ program: { layout } }: View, symbol: ImageSymbol, targets: readonly Target[]): Area {
  return plainArea(layout.sectionAt(symbol.address), symbol.address, symbol.size, targets, symbol);
}

/** A table or a constant among the code runs up to the next function. */
function codeArea(view: View, targets: readonly Target[]): Area {
  const { address } = targets[0];
  const section = view.program.layout.sectionAt(address);
  const end = view.nextStart(
    targets[targets.length - 1].address,
    section === undefined ? address + 1n : endOf(section),
  );
  return plainArea(section && { ...section, alignment: 16 }, address, Number(end - address), targets);
}

/** Separate objects, if symbols or the lack of any pointer show where each ends. */
function cutSection(view: View, section: Section, targets: readonly Target[]): Area[] | undefined {
  const { layout, sharesAnchors } = view.program;
  const isContained = ({ address, uses }: Target): boolean => {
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
