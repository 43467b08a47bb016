import type { Storage, Varnode } from "../pcode/raw.ts";
import type { Language } from "../sleigh/language.ts";
import type { Convention, Piece, Placed, Placement } from "./convention.ts";
import { isAggregate, roundUp, valueSizeOf } from "./layout.ts";
import { highPart, lowPart } from "./registers.ts";
import { type CType, type DataModel, type FunctionType, pointerTo, type RecordType, VOID } from "./types.ts";

export type Extension = Piece["extension"];

/** What a convention decides for one call. It is asked for the result first, then for each argument in order. */
export interface CallRules {
  /** Null: through a hidden pointer. */
  result(type: CType): readonly Piece[] | null;
  /** Null: pass a pointer to a copy. */
  argument(type: CType, isUnnamed: boolean): readonly Piece[] | null;
  /** By default it is the first argument. */
  hiddenPointer?(pointer: CType): readonly Piece[];
  /** Asked after `result`: the callee returns the hidden pointer as well. */
  returnsHiddenPointer(): boolean;
  /** Bytes that the callee pops beyond the return address. */
  popped?(hasHiddenPointer: boolean): number;
}

const NOWHERE: Placed = { pieces: [], isByReference: false };

/** Makes a convention's `place` from its rules, remembering the answer for each function type. */
export function placer(
  model: DataModel,
  returnPop: number,
  rulesFor: (type: FunctionType) => CallRules,
): Convention["place"] {
  const known = new WeakMap<FunctionType, Placement>();
  const pointer = pointerTo(VOID, model);

  function place(type: FunctionType, unnamed: readonly CType[]): Placement {
    const rules = rulesFor(type);
    const placeArgument = (argument: CType, isUnnamed: boolean): Placed => {
      if (argument.size === 0) return NOWHERE;
      const pieces = rules.argument(argument, isUnnamed);
      return { pieces: pieces ?? rules.argument(pointer, isUnnamed) ?? [], isByReference: pieces === null };
    };
    const direct = type.returnType.kind === "void" ? [] : rules.result(type.returnType);
    const returned = direct ?? (rules.returnsHiddenPointer() ? rules.result(pointer) : null) ?? [];
    const hidden = direct ? null : (rules.hiddenPointer?.(pointer) ?? rules.argument(pointer, false) ?? []);
    const parameters = type.parameters.map((parameter) => placeArgument(parameter.type, false));
    for (const argument of unnamed) parameters.push(placeArgument(argument, true));
    return {
      parameters,
      result: { pieces: returned, isByReference: direct === null },
      hiddenPointer: hidden && { pieces: hidden, isByReference: false },
      stackPop: returnPop + (rules.popped?.(hidden !== null) ?? 0),
    };
  }

  return (type, unnamed = []) => {
    if (unnamed.length > 0) return place(type, unnamed);
    let placement = known.get(type);
    if (!placement) {
      placement = place(type, unnamed);
      known.set(type, placement);
    }
    return placement;
  };
}

export function bySignedness(type: CType): "none" | "zero" | "sign" {
  if (type.kind === "int") return type.isSigned ? "sign" : "zero";
  return type.kind === "bool" ? "zero" : "none";
}

/** Marks an integer narrower than 32 bits as widened to them by the caller. */
export function promoted(type: CType, pieces: readonly Piece[]): readonly Piece[] {
  const promotion = bySignedness(type);
  if (type.size >= 4 || promotion === "none") return pieces;
  return pieces.map((piece) => ({ ...piece, promotion }));
}

/** `size` bytes at `offset` of a value, in the least significant bytes of a register. */
export function inRegister(
  language: Language,
  register: Varnode,
  size: number,
  offset = 0,
  extension: Extension = "none",
): Piece {
  const container: Storage = { kind: "register", register };
  if (size >= register.size) return { location: container, offset, container, extension: "none" };
  if (extension === "float") return { location: container, offset, container, extension };
  return { location: { kind: "register", register: lowPart(language, register, size) }, offset, container, extension };
}

/** Hands out registers of one class in order. */
export class RegisterQueue {
  readonly #language: Language;
  readonly #registers: readonly Varnode[];
  #next = 0;

  constructor(language: Language, registers: readonly Varnode[]) {
    this.#language = language;
    this.#registers = registers;
  }

  get left(): number {
    return Math.max(0, this.#registers.length - this.#next);
  }

  skip(count: number): void {
    this.#next += count;
  }

  skipToEven(): void {
    this.#next = roundUp(this.#next, 2);
  }

  exhaust(): void {
    this.#next = this.#registers.length;
  }

  next(): Varnode {
    return this.#registers[this.#next++];
  }

  take(size: number, offset = 0, extension: Extension = "none"): Piece {
    return inRegister(this.#language, this.next(), size, offset, extension);
  }

  /** A register for each word of the value, while they last. An aggregate lies in them as if loaded from memory. */
  takeWords(type: CType, extension: Extension = "none"): Piece[] {
    const pieces: Piece[] = [];
    const isLeftJustified = this.#language.isBigEndian && isAggregate(type);
    for (let offset = 0; offset < type.size && this.left > 0; ) {
      const register = this.next();
      const size = Math.min(register.size, type.size - offset);
      const piece = inRegister(this.#language, register, size, offset, extension);
      if (isLeftJustified) {
        pieces.push({ ...piece, location: { kind: "register", register: highPart(this.#language, register, size) } });
      } else {
        pieces.push(piece);
      }
      offset += size;
    }
    return pieces;
  }
}

/** Hands out the cells of the stack's argument area in order. */
export class StackArea {
  readonly #start: number;
  readonly #cellSize: number;
  readonly #isBigEndian: boolean;
  used = 0;

  constructor(language: Language, start: number, cellSize: number) {
    this.#start = start;
    this.#cellSize = cellSize;
    this.#isBigEndian = language.isBigEndian;
  }

  take(type: CType, alignment = 1, extension: Extension = "none", cellSize: number = this.#cellSize): Piece {
    this.used = roundUp(this.used, Math.max(alignment, cellSize));
    const room = roundUp(type.size, cellSize);
    const skipped = this.#isBigEndian && !isAggregate(type) ? room - type.size : 0;
    return this.#claim(valueSizeOf(type), room, skipped, 0, type.size < room ? extension : "none");
  }

  /** Registers while they last, then the stack. `alignment` applies if all of it goes on the stack. */
  takeAfter(registers: RegisterQueue, type: CType, alignment: number, extension: Extension): Piece[] {
    const pieces = registers.takeWords(type, extension);
    if (pieces.length === 0) return [this.take(type, alignment, extension)];
    const done = pieces.length * this.#cellSize;
    const rest = type.size - done;
    if (rest > 0) pieces.push(this.#claim(rest, roundUp(rest, this.#cellSize), 0, done, "none"));
    return pieces;
  }

  #claim(size: number, room: number, skipped: number, offset: number, extension: Extension): Piece {
    const start = this.#start + this.used;
    this.used += room;
    return {
      location: { kind: "stack", offset: start + skipped, size },
      offset,
      container: { kind: "stack", offset: start, size: room },
      extension,
    };
  }
}

/** The parts of an `Abi` that hold its conventions. The first is the default. */
export function withConventions(...all: Convention[]): {
  defaultConvention: Convention;
  conventions: Map<string, Convention>;
} {
  return { defaultConvention: all[0], conventions: new Map(all.map((convention) => [convention.name, convention])) };
}

/** A complex number with each half in a register of its own. */
export function inHalves(language: Language, { fields }: RecordType, registers: readonly Varnode[]): Piece[] {
  return fields.map(({ type, offset }, at) => inRegister(language, registers[at], valueSizeOf(type), offset));
}
