// Finds a C type that returns given registers:
//
//     eax              uint32_t
//     eax, edx         uint64_t                          on 32-bit x86
//     rax, xmm0        struct { uint64_t; double; }      on x86-64
//     f0, f2           double _Complex                   on MIPS
//
// Some sets have none, and a function that others may call cannot return those.
//
// Layer: signatures. It may import frame and the layers before that.

import {
  arrayOf,
  type CType,
  DOUBLE,
  FLOAT,
  type FloatType,
  functionType,
  intType,
  type RecordType,
  VOID,
} from "../abi/types.ts";
import { roundUpToPowerOfTwo } from "../pcode/sizes.ts";
import type { Locations } from "../state/locations.ts";
import { registerLocation } from "../state/locations.ts";
import { locationsIn, type Part, type Prototype, partsIn } from "../state/prototype.ts";
import { carry } from "./carry.ts";
import type { LocationUse } from "./signature.ts";

type ResultShape = Pick<Prototype, "results" | "returnType">;

const records = new WeakMap<Locations, Map<string, RecordType>>();

/** A struct of these types. There is one object for each tag, since types are compared by identity. */
function recordOf(tag: string, types: readonly CType[], locations: Locations): RecordType {
  const known = records.get(locations) ?? new Map<string, RecordType>();
  records.set(locations, known);
  let record = known.get(tag);
  if (record === undefined) {
    record = { kind: "struct", tag, size: 0, alignment: 1, fields: [] };
    for (const type of types) {
      const alignment = type.kind === "array" ? 1 : locations.abi.model.alignmentOf(type.size);
      const offset = Math.ceil(record.size / alignment) * alignment;
      record.fields.push({ name: `part${record.fields.length}`, offset, type });
      record.alignment = Math.max(record.alignment, alignment);
      record.size = offset + type.size;
    }
    record.size = Math.ceil(record.size / record.alignment) * record.alignment;
    known.set(tag, record);
  }
  return record;
}

/** For a function that returns that many bytes through a hidden pointer. */
export function bufferShape(size: number, locations: Locations): ResultShape {
  return { results: [], returnType: recordOf(`result_${size}`, [arrayOf(intType(1, false), size)], locations) };
}

const shapes = new WeakMap<Locations, Map<string, ResultShape | undefined>>();

/** With `isExternallyCallable`, undefined unless the convention returns some type in just those locations. */
export function resultShape(
  uses: readonly LocationUse[],
  locations: Locations,
  isExternallyCallable: boolean,
): ResultShape | undefined {
  const known = shapes.get(locations) ?? new Map<string, ResultShape | undefined>();
  shapes.set(locations, known);
  const key = `${isExternallyCallable} ${uses.map(({ location, size, extension }) => `${location}:${size}${extension}`).join()}`;
  if (!known.has(key)) known.set(key, searchShape(uses, locations, isExternallyCallable));
  return known.get(key);
}

function searchShape(
  uses: readonly LocationUse[],
  locations: Locations,
  isExternallyCallable: boolean,
): ResultShape | undefined {
  if (uses.length === 0) return { results: [], returnType: VOID };
  if (uses.length === 1) {
    const only = carry(uses[0], locations);
    const isPlaced = (locations.bitOf(uses[0].location) & locations.firstResultMask) !== 0;
    return isExternallyCallable && !isPlaced ? undefined : { results: [only], returnType: only.type };
  }
  const whole = uses.map(({ location }) => carry({ location, size: locations.sizeOf(location) }, locations));
  const reaches = (type: CType): Part[] | undefined => {
    const { result } = locations.convention.place(functionType(type, []));
    const parts = result.isByReference ? [] : partsIn(type, result, locations);
    return parts.length === uses.length &&
      uses.every(({ location }) => parts.some((part) => part.location === location))
      ? parts
      : undefined;
  };
  const size = whole.reduce((sum, { type }) => sum + type.size, 0);
  const isScalar = size <= 8 && size === roundUpToPowerOfTwo(size);
  const scalars: CType[] = [];
  if (isScalar) scalars.push(intType(size, false));
  // PowerPC's `long double` is a pair of doubles, but not just any pair. A struct holds them as they are, where one can.
  else if (
    size === 16 &&
    !(locations.widensFloats && reaches(recordOf("results_f64_f64", [DOUBLE, DOUBLE], locations)))
  )
    scalars.push(locations.abi.model.longDouble);
  for (const type of scalars) {
    const parts = reaches(type);
    if (parts !== undefined && (isScalar || locations.isFloat(uses[0].location)))
      return { results: [{ type, parts }], returnType: type };
  }
  const isSingles = uses.every(({ location, size: used }) => locations.isFloat(location) && used <= 4);
  for (const results of isSingles || !isExternallyCallable
    ? [uses.map((use) => carry(use, locations)), whole]
    : [whole]) {
    const letters = results.map(({ type }) => abbreviation(type));
    const returnType = recordOf(
      `results_${letters.join("_")}`,
      results.map(({ type }) => type),
      locations,
    );
    if (!isExternallyCallable || reaches(returnType) !== undefined) return { results, returnType };
  }
  return complexShapes(locations).find(({ results }) => {
    const parts = results.flatMap((half) => half.parts);
    const isHeld = ({ location, size }: LocationUse): boolean =>
      parts.some((part) => part.location === location && part.size >= size);
    return parts.length === uses.length && uses.every(isHeld);
  });
}

const knownComplexShapes = new WeakMap<Locations, ResultShape[]>();

/** The complex types, from the smallest up, that come back in some register in which nothing else does. */
export function complexShapes(locations: Locations): ResultShape[] {
  let found = knownComplexShapes.get(locations);
  if (found === undefined) {
    const { integerResults, floatResults, longDoubleResult } = locations.convention;
    const usual = [...integerResults, ...floatResults, ...locations.upperHalves, longDoubleResult];
    const others = locations.results.filter((register) => !usual.includes(register)).map(registerLocation);
    const all = locations.results.map(registerLocation);
    found = [FLOAT, DOUBLE, locations.abi.model.longDouble]
      .map((half) => complexShape(half, locations))
      .filter(({ results }) => locationsIn(results).every((location) => all.includes(location)))
      .filter(({ results }) => locationsIn(results).some((location) => others.includes(location)));
    knownComplexShapes.set(locations, found);
  }
  return found;
}

function complexShape(half: FloatType, locations: Locations): ResultShape {
  const returnType: RecordType = {
    kind: "struct",
    tag: `complex_${abbreviation(half)}`,
    isComplex: true,
    size: 2 * half.size,
    alignment: locations.abi.model.alignmentOf(half.size),
    fields: ["__real__", "__imag__"].map((name, at) => ({ name, offset: at * half.size, type: half })),
  };
  const { result } = locations.convention.place(functionType(returnType, []));
  const results = returnType.fields.map(({ offset }) => {
    const pieces = result.pieces
      .map((piece) => ({ ...piece, offset: piece.offset - offset }))
      .filter((piece) => !result.isByReference && piece.offset >= 0 && piece.offset < half.size);
    return { type: half, parts: partsIn(half, { pieces, isByReference: false }, locations) };
  });
  return { results, returnType };
}

/** `f64`, `s32`, `u8`. */
function abbreviation(type: CType): string {
  if (type.kind === "float") return `f${type.size * 8}`;
  return `${type.kind === "int" && type.isSigned ? "s" : "u"}${type.size * 8}`;
}
