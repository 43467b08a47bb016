// Finds a C parameter list that the convention lays over given locations.
//
//     a function that reads only rdx and xmm0     gets     (uint64_t unused, uint64_t unused, uint64_t a, double b)
//
// Conventions differ too much to be inverted, so it searches: it asks the convention where the next parameter would go,
// and adds either a wanted one that goes there or a filler.
//
// Layer: signatures. It may import frame and the layers before that.
import type { Convention } from "../../abi/convention.ts";
import { type CType, DOUBLE, FLOAT, functionType, intType, VOID } from "../../abi/types.ts";
import {
  isInRegister,
  isOnStack,
  type Location,
  type Locations,
  slotIndexOf,
  stackLocation,
} from "../../state/locations.ts";
import { type Carried, locationsIn, partsIn, wordType } from "../../state/prototype.ts";
import { carryAll } from "../carry.ts";
import type { LocationUse } from "../signature.ts";

const MAX_FILLERS = 64;

const layouts = new WeakMap<Convention, Map<string, Carried[]>>();

/** A location that no list reaches is left out. The search is slow, and few lists differ, so its answers are kept. */
export function layOut(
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
  /** Where the last of these types would go, if they followed those laid so far. */
  const locationsAfter = (...types: CType[]): Location[] => {
    const type = functionType(returnType, [...laid.map((carried) => carried.type), ...types], isVariadic);
    const placed = convention.place(type).parameters.at(-1);
    if (placed === undefined || placed.isByReference) return [];
    return partsIn(types[types.length - 1], placed, locations).map(({ location }) => location);
  };
  const landsWell = ({ type, parts }: Carried): boolean => {
    const reached = locationsAfter(type);
    return reached.length === parts.length && parts.every(({ location }) => reached.includes(location));
  };
  const isFloat = ({ parts }: Carried): boolean => locations.isFloat(parts[0].location);
  const word = wordType(locations);
  const slot = intType(convention.stackSlotSize, false);
  const real = locations.floats[0]?.size === 4 ? FLOAT : DOUBLE;

  let missing = wanted;
  for (let fillers = 0; missing.length > 0 && fillers < MAX_FILLERS; ) {
    const [nextInteger] = locationsAfter(word);
    const isPastRegisters = isOnStack(nextInteger);
    const float = missing.find(isFloat);
    if (isPastRegisters && float === undefined && missing.every(({ parts }) => parts.length === 1)) {
      return [...laid, ...layOutSlots(missing, slotIndexOf(nextInteger), slot)];
    }
    const integer = missing.find((carried) => !isFloat(carried) && locationsIn([carried]).includes(nextInteger));
    // Integers go first, unless one would move the float: where the two share positions, the order is forced.
    const floatCanWait = float === undefined || locationsAfter(word, real)[0] === locationsAfter(real)[0];
    // On 64-bit PowerPC a float in a register still takes the place of an integer, on the stack too.
    const isFloatNext = (): boolean => isPastRegisters && locationsAfter(real, word)[0] === nextInteger;

    if (float !== undefined && landsWell(float) && (!floatCanWait || integer === undefined || isFloatNext())) {
      // On ARM a second `float` would share this register, so only the last may be narrow.
      const wouldShare = float.type === FLOAT && locationsAfter(FLOAT, FLOAT)[0] !== locationsAfter(DOUBLE, FLOAT)[0];
      const isLast = missing.filter(isFloat).length === 1;
      laid.push(wouldShare && !isLast ? { type: DOUBLE, parts: [{ ...float.parts[0], size: 8 }] } : float);
      missing = missing.filter((carried) => carried !== float);
    } else if (integer !== undefined && landsWell(integer)) {
      laid.push(integer);
      missing = missing.filter((carried) => carried !== integer);
    } else if (integer !== undefined && integer.parts.length > 1) {
      // The convention aligns a pair otherwise than the code has it, so the halves go one by one.
      missing = missing.flatMap((carried) => (carried === integer ? halvesOf(carried) : [carried]));
    } else {
      const hasFloatRegister = float !== undefined && locations.isFloat(locationsAfter(real)[0] ?? stackLocation(0));
      const skipsFloat = hasFloatRegister && (floatCanWait || laid.every(({ type }) => type.kind === "float"));
      const integerFiller = isPastRegisters ? slot : word;
      laid.push({ type: skipsFloat ? real : integerFiller, parts: [] });
      fillers++;
    }
  }
  return laid.slice(0, laid.findLastIndex(({ parts }) => parts.length > 0) + 1);
}

function halvesOf({ parts }: Carried): Carried[] {
  return parts.map((part) => ({ type: intType(part.size, false), parts: [{ ...part, shift: 0 }] }));
}

/** The parameters on the stack, from the slot `first` on, with fillers in the gaps. */
function layOutSlots(wanted: readonly Carried[], first: number, slot: CType): Carried[] {
  const laid: Carried[] = [];
  for (const carried of wanted) {
    const index = slotIndexOf(carried.parts[0].location) - first;
    if (isInRegister(carried.parts[0].location) || index < 0) continue;
    while (laid.length <= index) laid.push({ type: slot, parts: [] });
    laid[index] = carried;
  }
  return laid;
}
