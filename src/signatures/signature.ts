// From the ports that a function uses to a C prototype that the convention lays over them.
import type { Convention } from "../abi/convention.ts";
import { arrayOf, type CType, DOUBLE, FLOAT, intType, type RecordType, VOID } from "../abi/types.ts";
import { cellPort, type Port, type Ports, registerPort } from "../state/locations.ts";
import { type Carried, functionType, type Part, type Prototype, partsOf, wordType } from "../state/prototype.ts";
import { floatType, roundUpToPowerOfTwo } from "../state/scalars.ts";

/** The low bytes of a port that carry something. */
export interface PortUse {
  readonly port: Port;
  readonly size: number;
  readonly extension?: Part["extension"];
  /** This port holds the low or the high half of a value, and the next in the list the other. */
  readonly pair?: "integer" | "float";
}

/** What goes into a function and comes out of it. Plain data. */
export interface Signature {
  readonly parameters: readonly PortUse[];
  readonly results: readonly PortUse[];
  /** Code that we do not write may call it, so its parameters must land in their ports. */
  readonly isOpen: boolean;
  readonly stackPop: number;
  readonly isVariadic: boolean;
  /** The size of what it writes through its hidden result pointer, where C cannot name that pointer. */
  readonly resultBuffer: { readonly port: Port; readonly size: number } | null;
}

/** A smaller struct would come back in registers. */
export const LEAST_BUFFER_SIZE = 17;
const MAX_FILLERS = 64;

export function prototypeFor(signature: Signature, ports: Ports): Prototype {
  const { isOpen, resultBuffer, isVariadic } = signature;
  const convention = isOpen ? chooseConvention(signature, ports) : ports.convention;
  const shape =
    resultBuffer === null ? resultShape(signature.results, ports, isOpen) : bufferShape(resultBuffer.size, ports);
  const { results, returnType } = shape ?? { results: [], returnType: VOID };
  const uses = signature.parameters.filter(({ port }) => port !== resultBuffer?.port);
  // Between functions that we both write, a hidden pointer that the C compiler adds moves both sides alike.
  const placedResult = isOpen || resultBuffer !== null ? returnType : VOID;
  const parameters =
    isOpen || isVariadic ? layOut(uses, placedResult, convention, ports, isVariadic) : carryAll(uses, ports);
  return {
    parameters,
    namedCount: isVariadic ? parameters.length : null,
    results,
    returnType,
    hiddenPointer: resultBuffer?.port ?? null,
    convention: convention === ports.convention ? undefined : convention.name,
    isDeclared: false,
  };
}

/** The default one, unless another takes more of the registers that are used, or pops as the function does. */
function chooseConvention({ parameters, stackPop, resultBuffer, isVariadic }: Signature, ports: Ports): Convention {
  if (isVariadic || resultBuffer !== null) return ports.convention;
  const misfit = ({ integerArguments, floatArguments, calleePops }: Convention): number => {
    const taken = [...integerArguments, ...floatArguments].map(registerPort);
    const stray = parameters.filter(({ port }) => port >= 0 && !taken.includes(port)).length;
    const hasCells = stackPop > 0 || parameters.some(({ port }) => port < 0);
    return stray + Number(hasCells && calleePops !== stackPop > 0);
  };
  let best = ports.convention;
  for (const convention of misfit(best) === 0 ? [] : ports.abi.conventions.values()) {
    const isAlike = convention.stackArgumentsOffset === best.stackArgumentsOffset;
    if (convention.attribute !== null && isAlike && misfit(convention) < misfit(best)) best = convention;
  }
  return best;
}

function typeFor({ port, size, extension }: PortUse, ports: Ports): CType {
  const real = ports.isFloat(port) || size === 10 ? floatType(Math.max(size, 4), ports.abi.model) : undefined;
  return real ?? intType(roundUpToPowerOfTwo(size), extension === "sign");
}

function carry(use: PortUse, ports: Ports): Carried {
  const type = typeFor(use, ports);
  const size = type.kind === "float" ? type.valueSize : type.size;
  const held = use.extension === "float" ? size : Math.min(size, ports.sizeOf(use.port));
  return { type, parts: [{ port: use.port, shift: 0, size: held, extension: use.extension ?? "none" }] };
}

function carryPair(first: PortUse, second: PortUse, ports: Ports): Carried {
  const size = ports.sizeOf(first.port);
  const order = ports.abi.stackPointer.space.isBigEndian ? [second, first] : [first, second];
  const real = first.pair === "float" ? floatType(2 * size, ports.abi.model) : undefined;
  return {
    type: real ?? intType(2 * size, false),
    parts: order.map(({ port }, at) => ({ port, shift: at * size, size, extension: "none" })),
  };
}

function carryAll(uses: readonly PortUse[], ports: Ports): Carried[] {
  const carried: Carried[] = [];
  for (let at = 0; at < uses.length; at++) {
    carried.push(uses[at].pair ? carryPair(uses[at], uses[++at], ports) : carry(uses[at], ports));
  }
  return carried;
}

const layouts = new WeakMap<Convention, Map<string, Carried[]>>();

/** A parameter list that the convention lays over the ports. A port that none reaches is left out. */
function layOut(
  uses: readonly PortUse[],
  returnType: CType,
  convention: Convention,
  ports: Ports,
  isVariadic: boolean,
): Carried[] {
  const known = layouts.get(convention) ?? new Map<string, Carried[]>();
  layouts.set(convention, known);
  if (known.size > 4096) known.clear();
  const hidden = returnType.kind === "struct" ? returnType : VOID;
  const key = `${hidden.size} ${isVariadic} ${uses.map(({ port, size, pair }) => `${port}:${size}${pair ?? ""}`).join()}`;
  const carried = known.get(key) ?? searchLayout(carryAll(uses, ports), hidden, convention, ports, isVariadic);
  known.set(key, carried);
  return carried;
}

function searchLayout(
  wanted: Carried[],
  returnType: CType,
  convention: Convention,
  ports: Ports,
  isVariadic: boolean,
): Carried[] {
  const laid: Carried[] = [];
  const portsAfter = (...types: CType[]): Port[] => {
    const type = functionType(returnType, [...laid.map((carried) => carried.type), ...types], isVariadic);
    const placed = convention.place(type).parameters.at(-1);
    return placed === undefined || placed.isByReference
      ? []
      : partsOf(types[types.length - 1], placed, ports).map(({ port }) => port);
  };
  const landsWell = ({ type, parts }: Carried, ...before: CType[]): boolean => {
    const reached = portsAfter(...before, type);
    return reached.length === parts.length && parts.every(({ port }) => reached.includes(port));
  };
  const isFloat = ({ parts }: Carried): boolean => ports.isFloat(parts[0].port);
  const word = wordType(ports);
  const cell = intType(convention.stackCellSize, false);
  const real = ports.floats[0]?.size === 4 ? FLOAT : DOUBLE;
  let missing = wanted;
  for (let fillers = 0; missing.length > 0 && fillers < MAX_FILLERS; ) {
    const [nextInteger] = portsAfter(word);
    const float = missing.find(isFloat);
    if (nextInteger < 0 && float === undefined && missing.every(({ parts }) => parts.length === 1)) {
      return [...laid, ...layOutCells(missing, cellPort(nextInteger), cell)];
    }
    const integer = missing.find(
      (carried) => !isFloat(carried) && carried.parts.some(({ port }) => port === nextInteger),
    );
    // Where floats and integers share positions, or only leading floats take float registers, the order is forced.
    const floatFits = float !== undefined && landsWell(float);
    const floatCanWait = float === undefined || portsAfter(word, real)[0] === portsAfter(real)[0];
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
      portsAfter(FLOAT, FLOAT)[0] !== portsAfter(DOUBLE, FLOAT)[0]
    ) {
      // A second `float` would share this register, so only the last may be narrow.
      const isLast = missing.filter(isFloat).length === 1;
      laid.push(isLast ? next : { type: DOUBLE, parts: [{ ...next.parts[0], size: 8 }] });
    } else if (next !== undefined) {
      laid.push(next);
    } else {
      const needsReal =
        float !== undefined &&
        ports.isFloat(portsAfter(real)[0] ?? -1) &&
        (floatCanWait || laid.every(({ type }) => type.kind === "float"));
      laid.push({ type: needsReal ? real : nextInteger < 0 ? cell : word, parts: [] });
      fillers++;
    }
    missing = missing.filter((carried) => carried !== next);
  }
  return laid.slice(0, laid.findLastIndex(({ parts }) => parts.length > 0) + 1);
}

function halvesOf({ parts }: Carried): Carried[] {
  return parts.map((part) => ({ type: intType(part.size, false), parts: [{ ...part, shift: 0 }] }));
}

function layOutCells(wanted: readonly Carried[], first: number, cell: CType): Carried[] {
  const laid: Carried[] = [];
  for (const carried of wanted) {
    const index = cellPort(carried.parts[0].port) - first;
    if (carried.parts[0].port >= 0 || index < 0) continue;
    while (laid.length <= index) laid.push({ type: cell, parts: [] });
    laid[index] = carried;
  }
  return laid;
}

/** The arguments that follow a variadic function's named ones: registers in their order, then stack cells. */
export function unnamedArguments(named: readonly Carried[], passed: readonly Port[], ports: Ports): Carried[] {
  const taken = new Set(named.flatMap(({ parts }) => parts.map(({ port }) => port)));
  const type = functionType(
    VOID,
    named.map((carried) => carried.type),
    true,
  );
  const word = wordType(ports);
  const firstPlace = (extra: CType): Port | undefined => {
    const placed = ports.convention.place(type, [extra]).parameters.at(-1);
    return placed === undefined ? undefined : partsOf(extra, placed, ports)[0]?.port;
  };
  const run = (all: readonly Port[], first: Port | undefined, isWhole: boolean): Port[] => {
    const rest = first !== undefined && all.includes(first) ? all.slice(all.indexOf(first)) : [];
    return isWhole ? rest : rest.slice(0, rest.findLastIndex((port) => passed.includes(port)) + 1);
  };
  const firstWord = firstPlace(word) ?? 0;
  const lastCell = passed.reduce((lowest, port) => (taken.has(port) ? lowest : Math.min(lowest, port)), 0);
  const cells: Port[] = [];
  for (let port = Math.min(firstWord, -1); port >= lastCell; port--) cells.push(port);
  const integers = run(ports.integers.map(registerPort), firstWord, cells.length > 0);
  const floats = run(ports.floats.map(registerPort), firstPlace(DOUBLE), false);
  return [...integers, ...floats, ...cells].map((port) => carry({ port, size: ports.sizeOf(port) }, ports));
}

type ResultShape = Pick<Prototype, "results" | "returnType">;

const records = new WeakMap<Ports, Map<string, RecordType>>();

function recordOf(tag: string, types: readonly CType[], ports: Ports): RecordType {
  const known = records.get(ports) ?? new Map<string, RecordType>();
  records.set(ports, known);
  let record = known.get(tag);
  if (record === undefined) {
    record = { kind: "struct", tag, size: 0, alignment: 1, fields: [] };
    for (const type of types) {
      const alignment = type.kind === "array" ? 1 : ports.abi.model.alignmentOf(type.size);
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

function bufferShape(size: number, ports: Ports): ResultShape {
  return { results: [], returnType: recordOf(`result_${size}`, [arrayOf(intType(1, false), size)], ports) };
}

const shapes = new WeakMap<Ports, Map<string, ResultShape | undefined>>();

/** With `isOpen`, undefined unless the convention returns that type in just those ports. */
export function resultShape(uses: readonly PortUse[], ports: Ports, isOpen: boolean): ResultShape | undefined {
  const known = shapes.get(ports) ?? new Map<string, ResultShape | undefined>();
  shapes.set(ports, known);
  const key = `${isOpen} ${uses.map(({ port, size, extension }) => `${port}:${size}${extension}`).join()}`;
  if (!known.has(key)) known.set(key, searchShape(uses, ports, isOpen));
  return known.get(key);
}

function searchShape(uses: readonly PortUse[], ports: Ports, isOpen: boolean): ResultShape | undefined {
  if (uses.length === 0) return { results: [], returnType: VOID };
  if (uses.length === 1) {
    const only = carry(uses[0], ports);
    const isPlaced = (ports.bitOf(uses[0].port) & ports.firstResultMask) !== 0;
    return isOpen && !isPlaced ? undefined : { results: [only], returnType: only.type };
  }
  const whole = uses.map(({ port }) => carry({ port, size: ports.sizeOf(port) }, ports));
  const reaches = (type: CType): Part[] | undefined => {
    const { result } = ports.convention.place(functionType(type, []));
    const parts = result.isByReference ? [] : partsOf(type, result, ports);
    return parts.length === uses.length && uses.every(({ port }) => parts.some((part) => part.port === port))
      ? parts
      : undefined;
  };
  const size = whole.reduce((sum, { type }) => sum + type.size, 0);
  const isScalar = size <= 8 && size === roundUpToPowerOfTwo(size);
  for (const type of isScalar ? [intType(size, false)] : size === 16 ? [ports.abi.model.longDouble] : []) {
    const parts = reaches(type);
    if (parts !== undefined && (isScalar || ports.isFloat(uses[0].port)))
      return { results: [{ type, parts }], returnType: type };
  }
  const isSingles = uses.every(({ port, size: used }) => ports.isFloat(port) && used <= 4);
  for (const results of isSingles || !isOpen ? [uses.map((use) => carry(use, ports)), whole] : [whole]) {
    const letters = results.map(
      ({ type }) => `${type.kind === "float" ? "f" : type.kind === "int" && type.isSigned ? "s" : "u"}${type.size * 8}`,
    );
    const returnType = recordOf(
      `results_${letters.join("_")}`,
      results.map(({ type }) => type),
      ports,
    );
    if (!isOpen || reaches(returnType) !== undefined) return { results, returnType };
  }
  return undefined;
}

/**
 * Where floats and integers share positions: which of the `available` registers make up one argument list. It goes on
 * past gaps as far as the `wanted` ones.
 */
export function pickSharedPositions(available: number, deliberate: number, wanted: number, ports: Ports): number {
  const types: CType[] = [];
  const bitAfter = (type: CType): number => {
    const placed = ports.convention.place(functionType(VOID, [...types, type])).parameters[types.length];
    const port = partsOf(type, placed, ports)[0]?.port ?? -1;
    return ports.isFloat(port) === (type.kind === "float") ? ports.bitOf(port) : 0;
  };
  const word = wordType(ports);
  let picked = 0;
  for (let integer = bitAfter(word); integer !== 0; integer = bitAfter(word)) {
    const float = bitAfter(DOUBLE) & available;
    const prefersFloat = (integer & available) === 0 || ((float & deliberate) !== 0 && (integer & deliberate) === 0);
    const next = float !== 0 && prefersFloat ? float : integer & available;
    if (next === 0 && (wanted & ports.integerMask) < integer) break;
    picked |= next;
    types.push(next === float && float !== 0 ? DOUBLE : word);
  }
  return picked;
}
