import type { Storage } from "../../pcode/raw.ts";
import { overlaps } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import type { Piece } from "../convention.ts";
import { roundUp, valueSizeOf } from "../layout.ts";
import { bySignedness, type Extension, inRegister } from "../placement.ts";
import { highPart } from "../registers.ts";
import type { CType } from "../types.ts";
import { type Entry, type ParameterList, sizeOfEntry, sizeOfLocation } from "./parameter-list.ts";

/** What is left of a parameter list while one call is placed. */
export class Allocation {
  readonly list: ParameterList;
  readonly #language: Language;
  readonly #stackGrowsDown: boolean;
  #free: readonly Entry[];
  #stackUsed = 0;

  constructor(language: Language, list: ParameterList, stackGrowsDown: boolean) {
    this.list = list;
    this.#language = language;
    this.#stackGrowsDown = stackGrowsDown;
    this.#free = list.entries;
  }

  get stackUsed(): number {
    return roundUp(this.#stackUsed, this.list.stack?.cellSize ?? 1);
  }

  /** Runs a placement, which uses nothing up if it fails. */
  attempt(place: () => Piece[] | undefined): Piece[] | undefined {
    const free = this.#free;
    const stackUsed = this.#stackUsed;
    const pieces = place();
    if (!pieces) {
      this.#free = free;
      this.#stackUsed = stackUsed;
    }
    return pieces;
  }

  firstFree(accepts: (entry: Entry) => boolean): Entry | undefined {
    return this.#free.find(accepts);
  }

  /** The next single register of a class. */
  nextOf(storage: string): Entry | undefined {
    return this.#free.find((entry) => entry.storage === storage && entry.parts.length === 1);
  }

  /** The bytes in the single registers of a class that are used up. */
  bytesUsed(storage: string): number {
    return this.list.entries
      .filter((entry) => entry.storage === storage && entry.parts.length === 1 && !this.#free.includes(entry))
      .reduce((sum, entry) => sum + sizeOfEntry(entry), 0);
  }

  useUp(used: Entry): void {
    this.#free = this.#free.filter((entry) => entry.group !== used.group && !entriesOverlap(entry, used));
  }

  /** Puts a whole value in the least significant bytes of an entry. */
  take(entry: Entry, type: CType, offset = 0): Piece[] {
    this.useUp(entry);
    const size = valueSizeOf(type);
    const pieces: Piece[] = [];
    let done = 0;
    for (const part of entry.parts.toReversed()) {
      const partSize = Math.min(sizeOfLocation(part), size - done);
      if (partSize === 0) break;
      const within = this.#language.isBigEndian ? size - done - partSize : done;
      pieces.push(this.piece(part, partSize, offset + within, extensionOf(entry, type)));
      done += partSize;
    }
    return pieces.sort((a, b) => a.offset - b.offset);
  }

  piece(container: Storage, size: number, offset: number, extension: Extension, isHigh = false): Piece {
    if (container.kind === "stack") {
      const skipped = this.#language.isBigEndian === isHigh ? 0 : container.size - size;
      const location: Storage = { kind: "stack", offset: container.offset + skipped, size };
      return { location, offset, container, extension: "none" };
    }
    if (!isHigh) return inRegister(this.#language, container.register, size, offset, extension);
    const register = highPart(this.#language, container.register, size);
    return { location: { kind: "register", register }, offset, container, extension: "none" };
  }

  takeStack(size: number, alignment: number, offset = 0): Piece[] | undefined {
    const stack = this.list.stack;
    if (!stack) return undefined;
    const start = roundUp(this.#stackUsed, Math.max(alignment, stack.cellSize));
    const room = roundUp(size, stack.cellSize);
    this.#stackUsed = start + room;
    // On a stack that grows up, the first argument lies at the entry's far end.
    const within = this.#stackGrowsDown ? start : stack.size - start - room;
    const isHigh = this.#language.isBigEndian && size > stack.cellSize;
    return [this.piece({ kind: "stack", offset: stack.offset + within, size: room }, size, offset, "none", isHigh)];
  }
}

export function fits(entry: Entry, type: CType): boolean {
  const size = valueSizeOf(type);
  return size >= entry.minSize && size <= Math.min(entry.maxSize, sizeOfEntry(entry));
}

function extensionOf(entry: Entry, type: CType): Extension {
  if (entry.extension === "float") return type.kind === "float" ? "float" : "none";
  if (entry.extension === "inttype") return bySignedness(type);
  return entry.extension === "zero" || entry.extension === "sign" ? entry.extension : "none";
}

function entriesOverlap(a: Entry, b: Entry): boolean {
  return a.parts.some((first) => b.parts.some((second) => locationsOverlap(first, second)));
}

function locationsOverlap(a: Storage, b: Storage): boolean {
  if (a.kind === "register") return b.kind === "register" && overlaps(a.register, b.register);
  return b.kind === "stack" && a.offset < b.offset + b.size && b.offset < a.offset + a.size;
}
