// The operands of an instruction, read from its text: the data has no handle for a vector index or a lane in memory.
import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import type { Emitter, Source } from "../emitter.ts";

const MEMORY = /^(?:(\w+) ptr +)?(?:([C-GS]S):)?\[(.*)\]$/;
const NUMBER = /^(-?)(0x[\da-f]+|\d+)$/;
const SIZES: Record<string, number> = { byte: 1, word: 2, dword: 4, qword: 8, xmmword: 16, ymmword: 32, zmmword: 64 };

export interface Operand {
  readonly kind: "register" | "memory" | "number";
  /** 0 for a number, and for memory whose size the text does not give. */
  readonly size: number;
  /** A register gives a view of itself, which later writes change. */
  read(size?: number, offset?: number): Varnode;
  write(value: Varnode, offset?: number): void;
}

/** Emits an instruction's p-code. False: the data's stands. */
export type Semantics = (e: Emitter, operands: readonly Operand[], instruction: Instruction) => false | undefined;

export function isLongMode(language: Language): boolean {
  return language.id === "x86:LE:64:default";
}

export class RegisterOperand implements Operand {
  readonly kind = "register";
  readonly size: number;
  readonly register: Varnode;
  readonly #e: Emitter;

  constructor(e: Emitter, register: Varnode) {
    this.#e = e;
    this.register = register;
    this.size = register.size;
  }

  read(size = this.size, offset = 0): Varnode {
    return this.#e.part(this.register, offset, size);
  }

  write(value: Varnode, offset = 0): void {
    this.#e.copy(this.read(value.size, offset), value);
  }
}

export interface Address {
  readonly segment: string | undefined;
  readonly terms: readonly { readonly register: Varnode; readonly scale: number }[];
  readonly displacement: bigint;
  readonly isPcRelative: boolean;
}

export class MemoryOperand implements Operand {
  readonly kind = "memory";
  readonly size: number;
  readonly #e: Emitter;
  readonly address: Address;
  #pointer: Varnode | undefined;

  constructor(e: Emitter, size: number, address: Address) {
    this.#e = e;
    this.size = size;
    this.address = address;
  }

  /** The vector of indexes of a gather. */
  get indexes(): Varnode | undefined {
    return this.address.terms.find(({ register }) => register.size > 8)?.register;
  }

  /** Worked out on first use, and safe from later writes. */
  get pointer(): Varnode {
    this.#pointer ??= this.pointerWith(undefined);
    return this.#pointer;
  }

  /** The address, with one signed lane in place of the vector of indexes. */
  pointerWith(index: Varnode | undefined): Varnode {
    const e = this.#e;
    const { language } = e;
    const { segment, terms, displacement, isPcRelative } = this.address;
    const { addressSize } = language.dataSpace;
    const size = terms.find(({ register }) => register.size <= 8)?.register.size ?? addressSize;
    const parts = terms.map(({ register, scale }) => {
      const value = register.size > 8 && index !== undefined ? e.resize(index, size, true) : register;
      return scale === 1 ? value : e.binary(Op.INT_MULT, value, scale);
    });
    if (displacement !== 0n || parts.length === 0)
      parts.push(language.varnode(language.constantSpace, BigInt.asUintN(size * 8, displacement), size, isPcRelative));
    const sum = e.resize(
      parts.reduce((total, part) => e.binary(Op.INT_ADD, total, part)),
      addressSize,
    );
    if (segment === "FS" || segment === "GS") return e.binary(Op.INT_ADD, e.register(`${segment}_OFFSET`), sum);
    return sum.space.kind === SpaceKind.Register ? e.snapshot(sum) : sum;
  }

  read(size = this.size, offset = 0): Varnode {
    return this.#e.load(this.#e.offset(this.pointer, offset), size);
  }

  write(value: Varnode, offset = 0): void {
    this.#e.store(this.#e.offset(this.pointer, offset), value);
  }
}

function numberOperand(e: Emitter, value: bigint): Operand {
  return { kind: "number", size: 0, read: (size = 1) => e.constant(value, size), write() {} };
}

function parseNumber(text: string): bigint | undefined {
  const [, sign, digits] = NUMBER.exec(text) ?? [];
  return digits === undefined ? undefined : BigInt(digits) * (sign === "-" ? -1n : 1n);
}

function parseMemory(e: Emitter, text: string, ops: readonly RawOp[]): Operand | undefined {
  const [, sizeName, segment, sum] = MEMORY.exec(text) ?? [];
  // In 16-bit code an address goes through a segment, which only the data spells out.
  if (sum === undefined || e.language.id.startsWith("x86:LE:16")) return undefined;
  const terms = [];
  let displacement = 0n;
  for (const term of sum.split(" + ")) {
    const number = parseNumber(term);
    if (number !== undefined) {
      displacement += number;
      continue;
    }
    const [name, scale = "1"] = term.split("*");
    const register = e.language.register(name);
    if (register === undefined || register.size < 4) return undefined;
    terms.push({ register, scale: Number(scale) });
  }
  const isThatAddress = (varnode: Varnode | null): boolean =>
    varnode?.isPcRelative === true && varnode.offset === displacement;
  const isPcRelative =
    terms.length === 0 && ops.some(({ output, inputs }) => isThatAddress(output) || inputs.some(isThatAddress));
  return new MemoryOperand(e, SIZES[sizeName] ?? 0, { segment, terms, displacement, isPcRelative });
}

/** Undefined if one of them is of a kind that is left to the data. */
export function parseOperands(e: Emitter, instruction: Pick<Instruction, "operands" | "ops">): Operand[] | undefined {
  const operands: Operand[] = [];
  for (const piece of instruction.operands.split(",")) {
    const text = piece.trim();
    if (text === "") continue;
    const register = e.language.register(text);
    const number = register === undefined ? parseNumber(text) : undefined;
    if (register !== undefined) operands.push(new RegisterOperand(e, register));
    else if (number !== undefined) operands.push(numberOperand(e, number));
    else {
      const memory = parseMemory(e, text, instruction.ops ?? []);
      if (memory === undefined) return undefined;
      operands.push(memory);
    }
  }
  return operands;
}

export function setFlags(e: Emitter, flags: Record<string, Source>): undefined {
  for (const [name, value] of Object.entries(flags)) e.copy(e.register(name), value);
}

/** The flags that tell of a result alone. */
export function resultFlags(e: Emitter, result: Varnode): Record<string, Varnode> {
  const ones = e.op(Op.POPCOUNT, 1, e.resize(result, 1));
  return {
    SF: e.test(Op.INT_SLESS, result, 0),
    ZF: e.test(Op.INT_EQUAL, result, 0),
    PF: e.test(Op.INT_EQUAL, e.binary(Op.INT_AND, ones, 1), 0),
  };
}
