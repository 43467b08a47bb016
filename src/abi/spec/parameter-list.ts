import type { Storage } from "../../pcode/raw.ts";
import type { XmlElement } from "../../sleigh/xml.ts";
import { childrenNamed, type LocationReader, numberOf, textOf } from "./elements.ts";

/** A place for parameters: a `pentry`. */
export interface Entry {
  /** Most significant first. */
  readonly parts: readonly Storage[];
  /** `general`, `float`, `ptr` or `hiddenret`. */
  readonly storage: string;
  readonly minSize: number;
  readonly maxSize: number;
  readonly extension: string | undefined;
  /** Entries of one group use each other up. */
  readonly group: XmlElement;
}

/** The run of stack cells that takes what registers do not. */
export interface StackEntry {
  readonly offset: number;
  readonly size: number;
  readonly cellSize: number;
}

/** The `input` or `output` of a prototype. */
export interface ParameterList {
  readonly isInput: boolean;
  readonly entries: readonly Entry[];
  readonly stack: StackEntry | null;
  readonly rules: readonly XmlElement[];
  /** Larger values go by pointer. */
  readonly largestValue: number;
}

export function readParameterList(list: XmlElement | undefined, reader: LocationReader): ParameterList {
  const entries: Entry[] = [];
  let stack: StackEntry | null = null;
  for (const group of list?.children ?? []) {
    for (const element of group.name === "pentry" ? [group] : childrenNamed(group, "pentry")) {
      const maxSize = numberOf(element, "maxsize") ?? 1;
      const cellSize = numberOf(element, "align") ?? 0;
      const parts = reader.parts(element.children[0], maxSize);
      if (parts.length === 0) continue;
      if (parts[0].kind === "stack" && cellSize > 0 && cellSize !== maxSize) {
        stack ??= { offset: parts[0].offset, size: maxSize, cellSize };
        continue;
      }
      entries.push({
        parts,
        storage: textOf(element, "storage") ?? textOf(element, "metatype") ?? "general",
        minSize: numberOf(element, "minsize") ?? 1,
        maxSize,
        extension: textOf(element, "extension"),
        group,
      });
    }
  }
  return {
    isInput: list?.name === "input",
    entries,
    stack,
    rules: childrenNamed(list, "rule"),
    largestValue: numberOf(list, "pointermax") || Number.POSITIVE_INFINITY,
  };
}

export function sizeOfLocation(location: Storage): number {
  return location.kind === "stack" ? location.size : location.register.size;
}

export function sizeOfEntry(entry: Entry): number {
  return entry.parts.reduce((sum, part) => sum + sizeOfLocation(part), 0);
}
