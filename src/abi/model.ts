import type { DataModel, FloatType } from "./types.ts";

/** A `long double` of that size, whose value fills `valueSize` bytes. */
export function longDoubleOf(size: number, valueSize: number = size): FloatType {
  return { kind: "float", size, valueSize, name: "long double" };
}

/** Scalars align to the greatest power of two that divides their size, up to a limit. */
export function naturalAlignment(limit: number): DataModel["alignmentOf"] {
  return (size) => Math.min(limit, size & -size || 1);
}
