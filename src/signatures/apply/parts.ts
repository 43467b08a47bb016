// Converts between a C value and the locations that carry it. A `long long` in two registers is gathered by joining
// them, and scattered by cutting it in two.
//
// Layer: signatures. It may import frame and the layers before that.

import { valueSizeOf } from "../../abi/layout.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Storage, Varnode } from "../../pcode/raw.ts";
import type { Editor } from "../../simplify/editor.ts";
import type { Parts } from "../../state/function-state.ts";
import { isInRegister, type Location, type Locations, stackLocation } from "../../state/locations.ts";
import type { Carried, Part } from "../../state/prototype.ts";

/** The C value whose parts lie in these locations. */
export function gather(
  { builder }: Parts<"builder">,
  { type, parts }: Carried,
  held: { get(location: Location): Value | undefined },
): Value {
  const size = valueSizeOf(type);
  let value = NONE;
  const ordered = parts.length < 2 ? parts : parts.toSorted((a, b) => a.shift - b.shift);
  for (let at = 0; at < ordered.length; at++) {
    const part = ordered[at];
    const whole = held.get(part.location);
    let piece: Value;
    if (whole === undefined) piece = builder.undefinedValue(part.size);
    else if (part.extension === "float") piece = builder.make(Op.FLOAT_FLOAT2FLOAT, part.size, whole);
    else piece = builder.resize(whole, part.size);
    value = value === NONE ? piece : builder.join(piece, value);
  }
  return value === NONE ? builder.undefinedValue(size) : builder.resize(value, size);
}

/** What a location of that size holds of a C value. */
function scatter({ builder, fn }: Editor, value: Value, { shift, size, extension }: Part, locationSize: number): Value {
  if (extension === "float") return builder.make(Op.FLOAT_FLOAT2FLOAT, locationSize, value);
  const piece = builder.slice(value, shift, Math.min(size, locationSize, fn.graph.size(value) - shift));
  return builder.make(extension === "sign" ? Op.INT_SEXT : Op.INT_ZEXT, locationSize, piece);
}

/** What the C values put in a location of that size; NONE if they do not reach it. */
export function scatterTo(
  state: Editor,
  location: Location,
  size: number,
  carried: readonly Carried[],
  values: readonly Value[],
): Value {
  for (let at = carried.length - 1; at >= 0; at--) {
    const { parts } = carried[at];
    for (let index = parts.length - 1; index >= 0; index--) {
      if (parts[index].location === location) return scatter(state, values[at], parts[index], size);
    }
  }
  return NONE;
}

/** Replaces each of `old` by what the C values put in its location. Returns the locations that they reach. */
export function scatterAll(
  state: Editor,
  old: ReadonlyMap<Location, Value>,
  carried: readonly Carried[],
  values: readonly Value[],
): Set<Location> {
  const { graph } = state.fn;
  const reached = new Set<Location>();
  carried.forEach(({ parts }, at) => {
    for (const part of parts) {
      const value = old.get(part.location);
      reached.add(part.location);
      if (value !== undefined) graph.replace(value, scatter(state, values[at], part, graph.size(value)));
    }
  });
  return reached;
}

/** Where each of these parameters starts. A filler has no location, and is given any. */
export function firstStorages(parameters: readonly Carried[], locations: Locations): Storage[] {
  return parameters.map(({ parts }) => locations.storageOf(parts[0]?.location ?? stackLocation(0)));
}

/** The register in which each of these results starts. */
export function firstRegisters(results: readonly Carried[], locations: Locations): Varnode[] {
  const firsts = results.flatMap(({ parts }) => parts.slice(0, 1));
  return firsts.filter(({ location }) => isInRegister(location)).map(({ location }) => locations.register(location));
}
