import type { Abi, Placed } from "../abi/convention.ts";
import { type CType, DOUBLE, FLOAT, type FunctionType, intType, type RecordType, VOID } from "../abi/types.ts";
import type { Storage } from "../ir/function.ts";
import type { Varnode } from "../pcode/raw.ts";
import { overlaps } from "./calls.ts";

const MAX_PARAMETERS = 300;

/** A parameter that C puts in one register or stack cell. `index` is that storage's among those wanted; -1 for filler. */
export interface Carrier {
  readonly type: CType;
  readonly index: number;
  readonly storage: Storage | null;
}

export interface ResultShape {
  readonly type: CType;
  /** For a type in several registers: the offset in it of each. */
  readonly offsets: readonly number[];
}

export function functionType(returnType: CType, parameters: readonly CType[], isVariadic = false): FunctionType {
  return { kind: "function", size: 0, returnType, parameters: parameters.map((type) => ({ type })), isVariadic };
}

function holds(placed: Placed | undefined, storage: Storage): boolean {
  if (placed?.pieces.length !== 1 || placed.isByReference) return false;
  const [{ container }] = placed.pieces;
  if (container.kind === "register")
    return storage.kind === "register" && overlaps(container.register, storage.register);
  return storage.kind === "stack" && container.offset === storage.offset;
}

function keyOf(storage: Storage): string {
  return storage.kind === "register" ? `r${storage.register.id}` : `s${storage.offset}`;
}

const carrierCache = new WeakMap<Abi, Map<string, Carrier[]>>();
const resultCache = new WeakMap<Abi, Map<string, ResultShape | undefined>>();

function cached<Answer>(
  cache: WeakMap<Abi, Map<string, Answer>>,
  abi: Abi,
  key: string,
  compute: () => Answer,
): Answer {
  const answers = cache.get(abi) ?? new Map<string, Answer>();
  cache.set(abi, answers);
  if (answers.size > 4096) answers.clear();
  const answer = answers.has(key) ? (answers.get(key) as Answer) : compute();
  answers.set(key, answer);
  return answer;
}

/** A parameter list that the convention lays over the wanted storage. Storage that none reaches is left out. */
export function carriersFor(abi: Abi, wanted: readonly Storage[]): Carrier[] {
  return cached(carrierCache, abi, wanted.map(keyOf).join(), () => searchCarriers(abi, wanted));
}

function searchCarriers(abi: Abi, wanted: readonly Storage[]): Carrier[] {
  const convention = abi.defaultConvention;
  const word = intType(convention.integerArguments[0]?.size ?? convention.stackCellSize, false);
  const cell = intType(convention.stackCellSize, false);
  const real = convention.floatArguments[0]?.size === 4 ? FLOAT : DOUBLE;
  const carriers: Carrier[] = [];
  const missing = new Set(wanted.keys());
  const placeNext = (type: CType): Placed | undefined =>
    convention.place(functionType(VOID, [...carriers.map((carrier) => carrier.type), type])).parameters.at(-1);
  const isFloatRegister = (storage: Storage): boolean =>
    storage.kind === "register" && convention.floatArguments.some((register) => overlaps(register, storage.register));
  while (missing.size > 0 && carriers.length < MAX_PARAMETERS) {
    const asWord = placeNext(word);
    const isOnStack = asWord?.pieces[0]?.container.kind !== "register";
    const integer = isOnStack ? cell : word;
    const asInteger = isOnStack ? placeNext(cell) : asWord;
    const asReal = [...missing].some((index) => isFloatRegister(wanted[index])) ? placeNext(real) : undefined;
    const realContainer = asReal?.pieces[0]?.container;
    const fitsReal = realContainer !== undefined && isFloatRegister(realContainer);
    // Where floats and integers share positions, an integer first would close the float registers.
    const integerClosesFloats =
      fitsReal &&
      convention.place(functionType(VOID, [...carriers.map(({ type }) => type), integer, real])).parameters.at(-1)
        ?.pieces[0]?.container.kind === "stack";
    const realIndex = fitsReal ? [...missing].find((index) => holds(asReal, wanted[index])) : undefined;
    const integerIndex = [...missing].find((index) => holds(asInteger, wanted[index]));
    const takesReal =
      fitsReal &&
      (integerIndex === undefined || (realIndex !== undefined && (integerClosesFloats || sharesPositions(abi))));
    const index = (takesReal ? realIndex : integerIndex) ?? -1;
    if (index < 0 && !takesReal && isOnStack && ![...missing].some((at) => wanted[at].kind === "stack")) break;
    carriers.push({
      type: takesReal ? real : integer,
      index,
      storage: (takesReal ? asReal : asInteger)?.pieces[0]?.container ?? null,
    });
    missing.delete(index);
  }
  return carriers.slice(0, carriers.findLastIndex(({ index }) => index >= 0) + 1);
}

/** Whether a first integer parameter keeps a float from the first float register. */
function sharesPositions({ defaultConvention: convention, model }: Abi): boolean {
  const placed = convention.place(functionType(VOID, [intType(model.intSize, true), DOUBLE])).parameters[1];
  return !holds(placed, { kind: "register", register: convention.floatArguments[0] });
}

/** A type that the convention returns in just these registers, if there is one. */
export function resultTypeFor(abi: Abi, registers: readonly Varnode[]): ResultShape | undefined {
  return cached(resultCache, abi, registers.map(({ id }) => id).join(), () => searchResult(abi, registers));
}

function searchResult(abi: Abi, registers: readonly Varnode[]): ResultShape | undefined {
  const convention = abi.defaultConvention;
  if (registers.length === 0) return { type: VOID, offsets: [] };
  const parts = registers.map((register): CType => {
    if (convention.integerResults.includes(register)) return intType(register.size, false);
    if (register.size > 8) return abi.model.longDouble;
    return register.size === 4 ? FLOAT : DOUBLE;
  });
  if (parts.length === 1) return { type: parts[0], offsets: [0] };
  const size = parts[0].size;
  const record: RecordType = {
    kind: "struct",
    tag: `registers_${parts.map((part) => (part.kind === "float" ? "f" : "i")).join("")}`,
    size: size * parts.length,
    alignment: abi.model.alignmentOf(size),
    fields: parts.map((type, index) => ({ name: `part${index}`, offset: index * size, type })),
  };
  const isWideInteger =
    record.size <= 8 && (record.size & (record.size - 1)) === 0 && parts.every(({ kind }) => kind === "int");
  for (const type of isWideInteger ? [intType(record.size, false), record] : [record]) {
    const { pieces, isByReference } = convention.place(functionType(type, [])).result;
    const offsets = registers.map(
      (register) =>
        pieces.find(({ container }) => container.kind === "register" && overlaps(container.register, register))
          ?.offset ?? -1,
    );
    if (!isByReference && !offsets.includes(-1) && parts.every((part) => part.size === size)) return { type, offsets };
  }
  return undefined;
}
