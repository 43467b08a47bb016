import type { XmlElement } from "../../sleigh/xml.ts";
import { longDoubleOf, naturalAlignment } from "../model.ts";
import type { DataModel } from "../types.ts";
import { childNamed, childrenNamed, flagOf, numberOf } from "./elements.ts";

/** Reads a `data_organization`. What it leaves out follows from the size of an address. */
export function readDataModel(organization: XmlElement | undefined, addressSize: number): DataModel {
  const sizeOf = (name: string): number | undefined => numberOf(childNamed(organization, `${name}_size`), "value");
  const pointerSize = sizeOf("pointer") ?? addressSize;
  const longDoubleSize = sizeOf("long_double") ?? sizeOf("double") ?? 8;
  const paddedExtendedSize = pointerSize === 8 ? 16 : 12;
  return {
    pointerSize,
    intSize: sizeOf("integer") ?? (pointerSize < 4 ? 2 : 4),
    longSize: sizeOf("long") ?? Math.max(4, pointerSize),
    isCharSigned: flagOf(childNamed(organization, "char_type"), "signed") ?? true,
    longDouble: longDoubleOf(longDoubleSize === 10 ? paddedExtendedSize : longDoubleSize, longDoubleSize),
    alignmentOf: readAlignments(organization) ?? naturalAlignment(pointerSize < 4 ? 1 : 2 * pointerSize),
  };
}

function readAlignments(organization: XmlElement | undefined): DataModel["alignmentOf"] | undefined {
  const entries = childrenNamed(childNamed(organization, "size_alignment_map"), "entry")
    .map((entry) => ({ size: numberOf(entry, "size") ?? 1, alignment: numberOf(entry, "alignment") || 1 }))
    .sort((a, b) => b.size - a.size);
  if (entries.length === 0) return undefined;
  return (size) => entries.find((entry) => entry.size <= size)?.alignment ?? 1;
}
