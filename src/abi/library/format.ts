import { basicInteger, namedInteger, plainChar, sizeType, wideChar, wordInteger } from "../scalars.ts";
import { type CType, type DataModel, DOUBLE, FLOAT, pointerTo, VOID } from "../types.ts";

/** An argument that a conversion takes, and its position from 1 if the format gives one, as in `%2$s`. */
interface Use {
  readonly type: CType | undefined;
  readonly position: string | undefined;
}

const PRINTF =
  /%(?:(?<position>\d+)\$)?[-+ #0']*(?<width>\*(?:\d+\$)?|[1-9]\d*)?(?:\.(?<precision>\*(?:\d+\$)?|\d*))?(?<length>hh|ll|I64|I32|[hlqLjzZtI])?(?<letter>.?)/gs;
const SCANF =
  /%(?:(?<position>\d+)\$)?(?<skips>\*)?\d*(?<allocates>m)?(?<length>hh|ll|I64|I32|[hlqLjzZtI])?(?<letter>\[\^?\]?[^\]]*\]?|.?)/gs;

/** The types of the arguments that follow a format, as they are passed; undefined if the format is not understood. */
export function formatArguments(format: string, kind: "printf" | "scanf", model: DataModel): CType[] | undefined {
  const matches = [...format.matchAll(kind === "printf" ? PRINTF : SCANF)].filter((match) => match[0] !== "%%");
  const uses = matches.flatMap(({ groups = {} }) => (kind === "printf" ? printfUses : scanfUses)(groups, model));
  const types = new Map<number, CType>();
  for (const [index, { type, position }] of uses.entries()) {
    if (!type || (position === undefined) !== (uses[0].position === undefined)) return undefined;
    const slot = position === undefined ? index : Number(position) - 1;
    const earlier = types.get(slot) ?? type;
    if (earlier.kind !== type.kind || earlier.size !== type.size) return undefined;
    types.set(slot, earlier);
  }
  const ordered = [...types].sort(([a], [b]) => a - b);
  return ordered.every(([slot], index) => slot === index) ? ordered.map(([, type]) => type) : undefined;
}

type Conversion = Readonly<Record<string, string | undefined>>;

function printfUses({ position, width, precision, length = "", letter = "" }: Conversion, model: DataModel): Use[] {
  const int = basicInteger("int", true, model);
  const stars = [width, precision]
    .filter((part) => part?.startsWith("*"))
    .map((part) => ({ type: int, position: part?.slice(1, -1) || undefined }));
  // glibc's `%m` prints the text of `errno`.
  if (letter === "m" && !model.isWindows) return stars;
  return [...stars, { type: printedType(letter, length, model), position }];
}

function printedType(letter: string, length: string, model: DataModel): CType | undefined {
  if (/[diouxXbB]/.test(letter)) return integerType(length.startsWith("h") ? "" : length, /[di]/.test(letter), model);
  if (/[aAeEfFgG]/.test(letter)) return length === "" ? DOUBLE : floatType(length, model);
  if (letter === "n") return pointerOrNothing(integerType(length, true, model), model);
  if (letter === "p") return length === "" ? pointerTo(VOID, model) : undefined;
  const character = characterType(letter, length, model);
  if (!character) return undefined;
  return /[cC]/.test(letter) ? basicInteger("int", true, model) : { ...pointerTo(character, model), isConst: true };
}

function scanfUses({ position, skips, allocates, length = "", letter = "" }: Conversion, model: DataModel): Use[] {
  let stored: CType | undefined;
  if (letter.startsWith("["))
    stored = /^\[(?!\^?\]$).+\]$/s.test(letter) ? characterType("s", length, model) : undefined;
  else if (/[diouxXbn]/.test(letter)) stored = integerType(length, /[din]/.test(letter), model);
  else if (/[aAeEfFgG]/.test(letter)) stored = floatType(length, model);
  else if (letter === "p") stored = pointerTo(VOID, model);
  else stored = characterType(letter, length, model);
  if (skips && stored) return [];
  return [{ type: pointerOrNothing(allocates ? pointerOrNothing(stored, model) : stored, model), position }];
}

function pointerOrNothing(pointee: CType | undefined, model: DataModel): CType | undefined {
  return pointee && pointerTo(pointee, model);
}

function characterType(letter: string, length: string, model: DataModel): CType | undefined {
  if (/[CS]/.test(letter) ? length === "" : /[cs]/.test(letter) && length === "l") return wideChar(model);
  return /[cs]/.test(letter) && (length === "" || length === "h") ? plainChar(model) : undefined;
}

function floatType(length: string, model: DataModel): CType | undefined {
  if (length === "") return FLOAT;
  if (length === "l") return DOUBLE;
  // On Windows its size depends on the compiler that built the caller.
  return length === "L" && !model.isWindows ? model.longDouble : undefined;
}

function integerType(length: string, isSigned: boolean, model: DataModel): CType | undefined {
  // Microsoft's sizes. In glibc, `I` is a flag and the digits are a width.
  if (length.startsWith("I") && !model.isWindows) return undefined;
  switch (length) {
    case "hh":
      return basicInteger("char", isSigned, model);
    case "h":
      return basicInteger("short", isSigned, model);
    case "":
    case "I32":
      return basicInteger("int", isSigned, model);
    case "l":
      return basicInteger("long", isSigned, model);
    case "L":
      return model.isWindows ? undefined : basicInteger("long long", isSigned, model);
    case "j":
      return namedInteger(isSigned ? "intmax_t" : "uintmax_t", 8, isSigned);
    case "z":
    case "Z":
    case "t":
    case "I":
      return isSigned ? wordInteger(true, model) : sizeType(model);
    default:
      return basicInteger("long long", isSigned, model);
  }
}
