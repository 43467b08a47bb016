// From the locations that a function uses to a C prototype that the convention lays over them.
import type { Convention } from "../abi/convention.ts";
import { arrayOf, type CType, DOUBLE, FLOAT, intType, type RecordType, VOID } from "../abi/types.ts";
import { type Location, type Locations, registerLocation, stackLocation } from "../state/locations.ts";
import { type Carried, functionType, type Part, type Prototype, partsOf, wordType } from "../state/prototype.ts";
import { floatType, roundUpToPowerOfTwo } from "../state/scalars.ts";

/** The low bytes of a location that carry something. */
export interface LocationUse {
  readonly location: Location;
  readonly size: number;
  readonly extension?: Part["extension"];
  /** This location holds the low or the high half of a value, and the next in the list the other. */
  readonly pair?: "integer" | "float";
}

/** What goes into a function and comes out of it. Plain data. */
export interface Signature {
  readonly parameters: readonly LocationUse[];
  readonly results: readonly LocationUse[];
  /** Code that we do not write may call it, so its parameters must land in their locations. */
  readonly isExternallyCallable: boolean;
  readonly stackPop: number;
  readonly isVariadic: boolean;
  /** The size of what it writes through its hidden result pointer, where C cannot name that pointer. */
  readonly resultBuffer: { readonly location: Location; readonly size: number } | null;
}

/** A smaller struct would come back in registers. */
export const LEAST_BUFFER_SIZE = 17;
const MAX_FILLERS = 64;

export function prototypeFor(signature: Signature, locations: Locations): Prototype {
  const { isExternallyCallable, resultBuffer, isVariadic } = signature;
  const convention = isExternallyCallable ? chooseConvention(signature, locations) : locations.convention;
  const shape =
    resultBuffer === null
      ? resultShape(signature.results, locations, isExternallyCallable)
      : bufferShape(resultBuffer.size, locations);
  const { results, returnType } = shape ?? { results: [], returnType: VOID };
  const uses = signature.parameters.filter(({ location }) => location !== resultBuffer?.location);
  // Between functions that we both write, a hidden pointer that the C compiler adds moves both sides alike.
  const placedResult = isExternallyCallable || resultBuffer !== null ? returnType : VOID;
  const parameters =
    isExternallyCallable || isVariadic
      ? layOut(uses, placedResult, convention, locations, isVariadic)
      : carryAll(uses, locations);
  return {
    parameters,
    namedCount: isVariadic ? parameters.length : null,
    results,
    returnType,
    hiddenPointer: resultBuffer?.location ?? null,
    convention: convention === locations.convention ? undefined : convention.name,
    isDeclared: false,
  };
}

/** The default one, unless another takes more of the registers that are used, or pops as the function does. */
function chooseConvention(
  { parameters, stackPop, resultBuffer, isVariadic }: Signature,
  locations: Locations,
): Convention {
  if (isVariadic || resultBuffer !== null) return locations.convention;
  const misfit = ({ integerArguments, floatArguments, calleePops }: Convention): number => {
    const taken = [...integerArguments, ...floatArguments].map(registerLocation);
    const stray = parameters.filter(({ location }) => location >= 0 && !taken.includes(location)).length;
    const hasSlots = stackPop > 0 || parameters.some(({ location }) => location < 0);
    return stray + Number(hasSlots && calleePops !== stackPop > 0);
  };
  let best = locations.convention;
  for (const convention of misfit(best) === 0 ? [] : locations.abi.conventions.values()) {
    const isAlike = convention.stackArgumentsOffset === best.stackArgumentsOffset;
    if (convention.attribute !== null && isAlike && misfit(convention) < misfit(best)) best = convention;
  }
  return best;
}

function typeFor({ location, size, extension }: LocationUse, locations: Locations): CType {
  const real =
    locations.isFloat(location) || size === 10 ? floatType(Math.max(size, 4), locations.abi.model) : undefined;
  return real ?? intType(roundUpToPowerOfTwo(size), extension === "sign");
}

function carry(use: LocationUse, locations: Locations): Carried {
  const type = typeFor(use, locations);
  const size = type.kind === "float" ? type.valueSize : type.size;
  const held = use.extension === "float" ? size : Math.min(size, locations.sizeOf(use.location));
  return { type, parts: [{ location: use.location, shift: 0, size: held, extension: use.extension ?? "none" }] };
}

function carryPair(first: LocationUse, second: LocationUse, locations: Locations): Carried {
  const size = locations.sizeOf(first.location);
  const order = locations.abi.stackPointer.space.isBigEndian ? [second, first] : [first, second];
  const real = first.pair === "float" ? floatType(2 * size, locations.abi.model) : undefined;
  return {
    type: real ?? intType(2 * size, false),
    parts: order.map(({ location }, at) => ({ location, shift: at * size, size, extension: "none" })),
  };
}

function carryAll(uses: readonly LocationUse[], locations: Locations): Carried[] {
  const carried: Carried[] = [];
  for (let at = 0; at < uses.length; at++) {
    carried.push(uses[at].pair ? carryPair(uses[at], uses[++at], locations) : carry(uses[at], locations));
  }
  return carried;
}

const layouts = new WeakMap<Convention, Map<string, Carried[]>>();

/** A parameter list that the convention lays over the locations. A location that none reaches is left out. */
function layOut(
  uses: readonly LocationUse[],
  returnType: CType,
  convention: Convention,
  locations: Locations,
  isVariadic: boolean,
): Carried[] {
  const known = layouts.get(convention) ?? new Map<string, Carried[]>();
  layouts.set(convention, known);
  if (known.size > 4096) known.clear();
  const hidden = returnType.kind === "struct" ? returnType : VOID;
  const key = `${hidden.size} ${isVariadic} ${uses.map(({ location, size, pair }) => `${location}:${size}${pair ?? ""}`).join()}`;
  const carried = known.get(key) ?? searchLayout(carryAll(uses, locations), hidden, convention, locations, isVariadic);
  known.set(key, carried);
  return carried;
}

function searchLayout(
  wanted: Carried[],
  returnType: CType,
  convention: Convention,
  locations: Locations,
  isVariadic: boolean,
): Carried[] {
  const laid: Carried[] = [];
  const locationsAfter = (...types: CType[]): Location[] => {
    const type = functionType(returnType, [...laid.map((carried) => carried.type), ...types], isVariadic);
    const placed = convention.place(type).parameters.at(-1);
    return placed === undefined || placed.isByReference
      ? []
      : partsOf(types[types.length - 1], placed, locations).map(({ location }) => location);
  };
  const landsWell = ({ type, parts }: Carried, ...before: CType[]): boolean => {
    const reached = locationsAfter(...before, type);
    return reached.length === parts.length && parts.every(({ location }) => reached.includes(location));
  };
  const isFloat = ({ parts }: Carried): boolean => locations.isFloat(parts[0].location);
  const word = wordType(locations);
  const slot = intType(convention.stackSlotSize, false);
  const real = locations.floats[0]?.size === 4 ? FLOAT : DOUBLE;
  let missing = wanted;
  for (let fillers = 0; missing.length > 0 && fillers < MAX_FILLERS; ) {
    const [nextInteger] = locationsAfter(word);
    const float = missing.find(isFloat);
    if (nextInteger < 0 && float === undefined && missing.every(({ parts }) => parts.length === 1)) {
      return [...laid, ...layOutSlots(missing, stackLocation(nextInteger), slot)];
    }
    const integer = missing.find(
      (carried) => !isFloat(carried) && carried.parts.some(({ location }) => location === nextInteger),
    );
    // Where floats and integers share positions, or only leading floats take float registers, the order is forced.
    const floatFits = float !== undefined && landsWell(float);
    const floatCanWait = float === undefined || locationsAfter(word, real)[0] === locationsAfter(real)[0];
    let next: Carried | undefined;
    if (floatFits && (!floatCanWait || integer === undefined || nextInteger < 0)) next = float;
    else if (integer !== undefined && landsWell(integer)) next = integer;
    else if (integer !== undefined && integer.parts.length > 1) {
      missing = missing.flatMap((carried) => (carried === integer ? halvesOf(carried) : [carried]));
      continue;
    }
    if (
      next === float &&
      next !== undefined &&
      next.type === FLOAT &&
      locationsAfter(FLOAT, FLOAT)[0] !== locationsAfter(DOUBLE, FLOAT)[0]
    ) {
      // A second `float` would share this register, so only the last may be narrow.
      const isLast = missing.filter(isFloat).length === 1;
      laid.push(isLast ? next : { type: DOUBLE, parts: [{ ...next.parts[0], size: 8 }] });
    } else if (next !== undefined) {
      laid.push(next);
    } else {
      const needsReal =
        float !== undefined &&
        locations.isFloat(locationsAfter(real)[0] ?? -1) &&
        (floatCanWait || laid.every(({ type }) => type.kind === "float"));
      laid.push({ type: needsReal ? real : nextInteger < 0 ? slot : word, parts: [] });
      fillers++;
    }
    missing = missing.filter((carried) => carried !== next);
  }
  return laid.slice(0, laid.findLastIndex(({ parts }) => parts.length > 0) + 1);
}

function halvesOf({ parts }: Carried): Carried[] {
  return parts.map((part) => ({ type: intType(part.size, false), parts: [{ ...part, shift: 0 }] }));
}

function layOutSlots(wanted: readonly Carried[], first: number, slot: CType): Carried[] {
  const laid: Carried[] = [];
  for (const carried of wanted) {
    const index = stackLocation(carried.parts[0].location) - first;
    if (carried.parts[0].location >= 0 || index < 0) continue;
    while (laid.length <= index) laid.push({ type: slot, parts: [] });
    laid[index] = carried;
  }
  return laid;
}

/** The arguments that follow a variadic function's named ones: registers in their order, then stack slots. */
export function unnamedArguments(
  named: readonly Carried[],
  passed: readonly Location[],
  locations: Locations,
): Carried[] {
  const taken = new Set(named.flatMap(({ parts }) => parts.map(({ location }) => location)));
  const type = functionType(
    VOID,
    named.map((carried) => carried.type),
    true,
  );
  const word = wordType(locations);
  const firstPlace = (extra: CType): Location | undefined => {
    const placed = locations.convention.place(type, [extra]).parameters.at(-1);
    return placed === undefined ? undefined : partsOf(extra, placed, locations)[0]?.location;
  };
  const run = (all: readonly Location[], first: Location | undefined, isWhole: boolean): Location[] => {
    const rest = first !== undefined && all.includes(first) ? all.slice(all.indexOf(first)) : [];
    return isWhole ? rest : rest.slice(0, rest.findLastIndex((location) => passed.includes(location)) + 1);
  };
  const firstWord = firstPlace(word) ?? 0;
  const lastSlot = passed.reduce((lowest, location) => (taken.has(location) ? lowest : Math.min(lowest, location)), 0);
  const slots: Location[] = [];
  for (let location = Math.min(firstWord, -1); location >= lastSlot; location--) slots.push(location);
  const integers = run(locations.integers.map(registerLocation), firstWord, slots.length > 0);
  const floats = run(locations.floats.map(registerLocation), firstPlace(DOUBLE), false);
  return [...integers, ...floats, ...slots].map((location) =>
    carry({ location, size: locations.sizeOf(location) }, locations),
  );
}

type ResultShape = Pick<Prototype, "results" | "returnType">;

const records = new WeakMap<Locations, Map<string, RecordType>>();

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

function bufferShape(size: number, locations: Locations): ResultShape {
  return { results: [], returnType: recordOf(`result_${size}`, [arrayOf(intType(1, false), size)], locations) };
}

const shapes = new WeakMap<Locations, Map<string, ResultShape | undefined>>();

/** With `isOpen`, undefined unless the convention returns that type in just those locations. */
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
    const parts = result.isByReference ? [] : partsOf(type, result, locations);
    return parts.length === uses.length &&
      uses.every(({ location }) => parts.some((part) => part.location === location))
      ? parts
      : undefined;
  };
  const size = whole.reduce((sum, { type }) => sum + type.size, 0);
  const isScalar = size <= 8 && size === roundUpToPowerOfTwo(size);
  for (const type of isScalar ? [intType(size, false)] : size === 16 ? [locations.abi.model.longDouble] : []) {
    const parts = reaches(type);
    if (parts !== undefined && (isScalar || locations.isFloat(uses[0].location)))
      return { results: [{ type, parts }], returnType: type };
  }
  const isSingles = uses.every(({ location, size: used }) => locations.isFloat(location) && used <= 4);
  for (const results of isSingles || !isExternallyCallable
    ? [uses.map((use) => carry(use, locations)), whole]
    : [whole]) {
    const letters = results.map(
      ({ type }) => `${type.kind === "float" ? "f" : type.kind === "int" && type.isSigned ? "s" : "u"}${type.size * 8}`,
    );
    const returnType = recordOf(
      `results_${letters.join("_")}`,
      results.map(({ type }) => type),
      locations,
    );
    if (!isExternallyCallable || reaches(returnType) !== undefined) return { results, returnType };
  }
  return undefined;
}

/**
 * Where floats and integers share positions: which of the `available` registers make up one argument list. It goes on
 * past gaps as far as the `wanted` ones.
 */
export function pickSharedPositions(
  available: number,
  deliberate: number,
  wanted: number,
  locations: Locations,
): number {
  const types: CType[] = [];
  const bitAfter = (type: CType): number => {
    const placed = locations.convention.place(functionType(VOID, [...types, type])).parameters[types.length];
    const location = partsOf(type, placed, locations)[0]?.location ?? -1;
    return locations.isFloat(location) === (type.kind === "float") ? locations.bitOf(location) : 0;
  };
  const word = wordType(locations);
  let picked = 0;
  for (let integer = bitAfter(word); integer !== 0; integer = bitAfter(word)) {
    const float = bitAfter(DOUBLE) & available;
    const prefersFloat = (integer & available) === 0 || ((float & deliberate) !== 0 && (integer & deliberate) === 0);
    const next = float !== 0 && prefersFloat ? float : integer & available;
    if (next === 0 && (wanted & locations.integerMask) < integer) break;
    picked |= next;
    types.push(next === float && float !== 0 ? DOUBLE : word);
  }
  return picked;
}
