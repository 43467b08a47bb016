import type { Value } from "../../ir/graph.ts";
import type { Unit } from "../environment.ts";
import { findAccesses } from "./accesses.ts";
import { findEscapes } from "./escapes.ts";

/** The room at a pointer into the frame, up to the next object. Undefined unless the function itself writes none of it. */
export function roomAt(unit: Unit, pointer: Value): number | undefined {
  const { frame } = unit.fn;
  const start = unit.builder.frameOffset(pointer);
  if (start === undefined || frame === null) return undefined;
  const later = findEscapes(unit).filter(({ offset }) => offset > start);
  const end = later.reduce((least, { offset }) => Math.min(least, offset), frame.offset + frame.size);
  const isWritten = findAccesses(unit).some((access) => access.isStore && access.start >= start && access.start < end);
  return isWritten || end <= start ? undefined : end - start;
}
