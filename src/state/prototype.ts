import type { Convention, Piece, Placed } from "../abi/convention.ts";
import { isAggregate, valueSizeOf } from "../abi/layout.ts";
import { type CType, type FunctionType, intType, VOID } from "../abi/types.ts";
import { cellPort, overlaps, type Port, type Ports, registerPort } from "./locations.ts";

/** Some bytes of a C value, in the low bytes of a port. */
export interface Part {
  readonly port: Port;
  /** How many bytes of the value are less significant. */
  readonly shift: number;
  readonly size: number;
  /** What fills the rest of the port. With `float`, the port holds the value converted to its own format. */
  readonly extension: Piece["extension"];
}

/** A parameter or a result. One without parts only takes up a place. */
export interface Carried {
  readonly type: CType;
  readonly parts: readonly Part[];
  readonly name?: string;
}

/** How the C form of a function maps onto the ports of its machine code. */
export interface Prototype {
  /** For a variadic call: the named ones, then those that this call adds. */
  readonly parameters: readonly Carried[];
  /** Of the parameters; null unless the function is variadic. */
  readonly namedCount: number | null;
  /** Several come back as the fields of a struct. */
  readonly results: readonly Carried[];
  readonly returnType: CType;
  /** The struct result is written through the pointer in this port, which C does not show. */
  readonly hiddenPointer: Port | null;
  readonly convention: string | undefined;
  /** Its types are known, not inferred. */
  readonly isDeclared: boolean;
}

export function functionType(returnType: CType, parameters: readonly CType[], isVariadic = false): FunctionType {
  return { kind: "function", size: 0, returnType, parameters: parameters.map((type) => ({ type })), isVariadic };
}

export function conventionOf({ convention }: { readonly convention?: string }, ports: Ports): Convention {
  return (convention === undefined ? undefined : ports.abi.conventions.get(convention)) ?? ports.convention;
}

export function resultMaskOf({ results }: Prototype, ports: Ports): number {
  let mask = 0;
  for (const { parts } of results) for (const { port } of parts) mask |= ports.bitOf(port);
  return mask;
}

/** The stack cells up to the last that a parameter takes. */
export function cellCountOf({ parameters }: Prototype): number {
  let count = 0;
  for (const { parts } of parameters) for (const { port } of parts) count = Math.max(count, -port);
  return count;
}

const declaredPrototypes = new WeakMap<Ports, WeakMap<FunctionType, Prototype | null>>();

/** Undefined if a struct travels by value: the ports that the code uses then say more than the declaration. */
export function declaredPrototype(type: FunctionType, ports: Ports): Prototype | undefined {
  const known = declaredPrototypes.get(ports) ?? new WeakMap<FunctionType, Prototype | null>();
  declaredPrototypes.set(ports, known);
  if (!known.has(type)) known.set(type, placePrototype(type, [], ports) ?? null);
  return known.get(type) ?? undefined;
}

/** The prototype of one call, with the types of its unnamed arguments. */
export function placePrototype(type: FunctionType, unnamed: readonly CType[], ports: Ports): Prototype | undefined {
  const { returnType, isVariadic, convention } = type;
  const all = [...type.parameters, ...unnamed.map((extra) => ({ type: extra, name: undefined }))];
  if (isAggregate(returnType) || all.some((parameter) => isAggregate(parameter.type))) return undefined;
  if (isVariadic && type.parameters.length === 0) return undefined;
  const placement = conventionOf(type, ports).place(type, unnamed);
  const placed = [placement.result, ...placement.parameters];
  if (
    placed.some(({ isByReference }) => isByReference) ||
    placement.parameters.some(({ pieces }) => pieces.length === 0)
  )
    return undefined;
  return {
    parameters: all.map(({ type: own, name }, at) => ({ type: own, name, parts: partsOf(own, placed[at + 1], ports) })),
    namedCount: isVariadic ? type.parameters.length : null,
    results: returnType.kind === "void" ? [] : [{ type: returnType, parts: partsOf(returnType, placed[0], ports) }],
    returnType,
    hiddenPointer: null,
    convention,
    isDeclared: true,
  };
}

export function partsOf(type: CType, { pieces }: Placed, ports: Ports): Part[] {
  const total = valueSizeOf(type);
  const isBigEndian = ports.abi.stackPointer.space.isBigEndian;
  const parts: Part[] = [];
  for (const { location, container, offset, extension, promotion } of pieces) {
    const held = extension === "float" ? total : location.kind === "stack" ? location.size : location.register.size;
    const step = container.kind === "stack" ? ports.convention.stackCellSize : held === 16 ? 8 : held;
    for (let at = 0; at < held; at += step) {
      const size = Math.min(step, held - at, total - offset - at);
      if (size <= 0) break;
      parts.push({
        port:
          container.kind === "stack"
            ? cellPort(cellPort(ports.portOf(container)) + at / step)
            : portIn(container.register, at),
        shift: isBigEndian ? total - offset - at - size : offset + at,
        size,
        extension: promotion ?? extension,
      });
    }
  }
  return parts;

  function portIn(register: Ports["registers"][number], at: number): Port {
    if (register.size === 16) return registerPort({ ...register, offset: register.offset + BigInt(at), size: 8 });
    const whole = ports.registers.find((own) => own.offset === register.offset && own.size >= register.size);
    const low = isBigEndian ? ports.registers.find((own) => isLowPart(register, own)) : whole;
    return registerPort(low ?? register);
  }
}

function isLowPart(part: Ports["registers"][number], whole: Ports["registers"][number]): boolean {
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

export function wordType(ports: Ports): CType {
  return intType(ports.integers[0]?.size ?? ports.convention.stackCellSize, false);
}
