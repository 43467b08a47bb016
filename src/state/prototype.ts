// A prototype says how a C function lies over the locations of its machine code. For `long f(long long x)` on 32-bit
// ARM, the parameter has two parts, in `r0` and `r1`, and the result one, in `r0`.
//
// This file makes prototypes from declarations. `signatures/` makes them from the code.
//
// Layer: state. It may import simplify and the layers before that.
import type { Convention, Piece, Placed } from "../abi/convention.ts";
import { isAggregate, valueSizeOf } from "../abi/layout.ts";
import { type CType, type FunctionType, intType, VOID } from "../abi/types.ts";
import type { Varnode } from "../pcode/raw.ts";
import { overlaps } from "../pcode/raw.ts";
import { type Location, type Locations, registerLocation, slotIndexOf, slotsUpTo, stackLocation } from "./locations.ts";

/** Some bytes of a C value, in the low bytes of a location. */
export interface Part {
  readonly location: Location;
  /** How many bytes of the value are less significant. */
  readonly shift: number;
  readonly size: number;
  /** What fills the rest of the location. With `float`, the location holds the value converted to its own format. */
  readonly extension: Piece["extension"];
}

/** A parameter or a result: a C value and the locations that carry it. One without parts only fills a gap. */
export interface Carried {
  readonly type: CType;
  readonly parts: readonly Part[];
  readonly name?: string;
}

/** How the C form of a function maps onto the locations of its machine code. */
export interface Prototype {
  /** For a variadic call: the named ones, then those that this call adds. */
  readonly parameters: readonly Carried[];
  /** Of the parameters; null unless the function is variadic. */
  readonly namedCount: number | null;
  /** Several come back as the fields of a struct. */
  readonly results: readonly Carried[];
  readonly returnType: CType;
  /** The struct result is written through the pointer in this location, which C does not show. */
  readonly hiddenPointer: Location | null;
  readonly convention: string | undefined;
  /** Where it is inferred: the locations of the parameters that it surely reads, and of the results that a caller does. */
  readonly certain?: { readonly parameters: readonly Location[]; readonly results: readonly Location[] };
  /** Its analysis has found no return, though its callers may have code after the call. */
  readonly neverReturns?: boolean;
  /** Its types are known, not inferred. */
  readonly isDeclared: boolean;
}

export function conventionOf({ convention }: { readonly convention?: string }, locations: Locations): Convention {
  return (convention === undefined ? undefined : locations.abi.conventions.get(convention)) ?? locations.convention;
}

export function resultMaskOf({ results }: Prototype, locations: Locations): number {
  let mask = 0;
  for (const { parts } of results) for (const { location } of parts) mask |= locations.bitOf(location);
  return mask;
}

/** The stack slots up to the last that a parameter takes. */
export function slotCountOf({ parameters }: Prototype): number {
  let count = 0;
  for (const { parts } of parameters) for (const { location } of parts) count = Math.max(count, slotsUpTo(location));
  return count;
}

/** Every location that these parameters or results take. */
export function locationsIn(carried: readonly Carried[]): Location[] {
  return carried.flatMap(({ parts }) => parts.map(({ location }) => location));
}

const declaredPrototypes = new WeakMap<Locations, WeakMap<FunctionType, Prototype | null>>();

/** Undefined if a struct travels by value: the locations that the code uses then say more than the declaration. */
export function declaredPrototype(type: FunctionType, locations: Locations): Prototype | undefined {
  const known = declaredPrototypes.get(locations) ?? new WeakMap<FunctionType, Prototype | null>();
  declaredPrototypes.set(locations, known);
  if (!known.has(type)) known.set(type, placePrototype(type, [], locations) ?? null);
  return known.get(type) ?? undefined;
}

/** The prototype of one call, with the types of its unnamed arguments. */
export function placePrototype(
  type: FunctionType,
  unnamed: readonly CType[],
  locations: Locations,
): Prototype | undefined {
  const { returnType, isVariadic, convention } = type;
  const all = [...type.parameters, ...unnamed.map((extra) => ({ type: extra, name: undefined }))];
  if (isAggregate(returnType) || all.some((parameter) => isAggregate(parameter.type))) return undefined;
  if (isVariadic && type.parameters.length === 0) return undefined;
  const placement = conventionOf(type, locations).place(type, unnamed);
  const placed = [placement.result, ...placement.parameters];
  if (
    placed.some(({ isByReference }) => isByReference) ||
    placement.parameters.some(({ pieces }) => pieces.length === 0)
  )
    return undefined;
  return {
    parameters: all.map(({ type: parameterType, name }, at) => ({
      type: parameterType,
      name,
      parts: partsIn(parameterType, placed[at + 1], locations),
    })),
    namedCount: isVariadic ? type.parameters.length : null,
    results: returnType.kind === "void" ? [] : [{ type: returnType, parts: partsIn(returnType, placed[0], locations) }],
    returnType,
    hiddenPointer: null,
    convention,
    isDeclared: true,
  };
}

/** Cuts a value that the convention has placed into one part for each register and each stack slot. */
export function partsIn(type: CType, { pieces }: Placed, locations: Locations): Part[] {
  const total = valueSizeOf(type);
  const isBigEndian = locations.abi.stackPointer.space.isBigEndian;
  const parts: Part[] = [];
  for (const { location: exact, container, offset, extension, promotion } of pieces) {
    const exactSize = exact.kind === "stack" ? exact.size : exact.register.size;
    const held = extension === "float" ? total : exactSize;
    const registerStep = held === 16 ? 8 : held;
    const step = container.kind === "stack" ? locations.convention.stackSlotSize : registerStep;
    for (let at = 0; at < held; at += step) {
      const size = Math.min(step, held - at, total - offset - at);
      if (size <= 0) break;
      parts.push({
        location:
          container.kind === "stack"
            ? stackLocation(slotIndexOf(locations.locationOf(container)) + at / step)
            : locationIn(container.register, at),
        shift: isBigEndian ? total - offset - at - size : offset + at,
        size,
        extension: promotion ?? extension,
      });
    }
  }
  return parts;

  function locationIn(register: Varnode, at: number): Location {
    if (register.size === 16) return registerLocation({ ...register, offset: register.offset + BigInt(at), size: 8 });
    const whole = locations.registers.find(
      (candidate) => candidate.offset === register.offset && candidate.size >= register.size,
    );
    const low = isBigEndian ? locations.registers.find((candidate) => endsWithRegister(register, candidate)) : whole;
    return registerLocation(low ?? register);
  }
}

function endsWithRegister(part: Varnode, whole: Varnode): boolean {
  return overlaps(part, whole) && part.offset + BigInt(part.size) === whole.offset + BigInt(whole.size);
}

/** Of a function with no parameters and no result. */
export const EMPTY_PROTOTYPE: Prototype = {
  parameters: [],
  namedCount: null,
  results: [],
  returnType: VOID,
  hiddenPointer: null,
  convention: undefined,
  isDeclared: false,
};

/** An unsigned integer that fills one argument register. */
export function wordType(locations: Locations): CType {
  return intType(locations.integers[0]?.size ?? locations.convention.stackSlotSize, false);
}
