// What the MMX, SSE and AVX forms of an instruction share. The data's p-code for them is too often opaque or wrong.

import { Op } from "../../pcode/opcode.ts";
import { SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Instruction } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { type Evex, isMaskedIn } from "./evex.ts";
import { MemoryOperand, type Operand, RegisterOperand, type Semantics } from "./operands.ts";

/** Most AVX instructions work on each half of a register by itself. */
export const BLOCK = 16;
export const INTEGER_SIZES = { B: 1, W: 2, D: 4, Q: 8 };
export const FLOAT_SIZES = { S: 4, D: 8 };

export type VectorSemantics = (v: Vector) => false | undefined;
export type LaneOperation = (e: Emitter, a: Varnode, b: Varnode, index: number) => Varnode;
/** Defines an instruction, and its AVX form, whose name starts with V. */
export type Define = (names: string, semantics: VectorSemantics) => void;

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** One vector instruction while its p-code is written. */
export class Vector {
  readonly e: Emitter;
  /** Without the immediate. */
  readonly operands: readonly Operand[];
  readonly to: Operand;
  /** The last two operands. In a form with two operands, `a` is the destination. */
  readonly a: Operand;
  readonly b: Operand;
  /** The last byte of the instruction. */
  readonly immediate: number;
  readonly hasImmediate: boolean;
  readonly isAvx: boolean;
  /** Of the widest register. */
  readonly width: number;
  /** Null unless it is of AVX-512. */
  readonly evex: Evex | null;
  /** The size of what one bit of a mask governs, where that is not the size of the values that are written. */
  readonly #elementSize: number | undefined;

  constructor(e: Emitter, all: readonly Operand[], instruction: Instruction, isAvx: boolean, evex: Evex | null = null) {
    const operands = all.filter(({ kind }) => kind !== "number");
    this.e = e;
    this.operands = operands;
    this.to = operands[0];
    this.a = operands.at(-2) ?? this.to;
    this.b = operands[operands.length - 1];
    this.immediate = instruction.bytes[instruction.length - 1];
    this.hasImmediate = operands.length < all.length;
    this.isAvx = isAvx;
    this.evex = evex;
    this.#elementSize = evex?.mask ? elementSizeOf(instruction.mnemonic) : undefined;
    this.width = Math.max(...operands.map(({ kind, size }) => (kind === "register" ? size : 0)));
  }

  /** Whether both sources are one register, as in the idioms for all zeros and all ones. */
  get hasOneSource(): boolean {
    const { a, b } = this;
    return a instanceof RegisterOperand && b instanceof RegisterOperand && a.register === b.register;
  }

  lane(operand: Operand, size: number, index: number): Varnode {
    return operand.read(size, index * size);
  }

  lanes(operand: Operand, size: number, count = this.width / size): Varnode[] {
    return range(count).map((index) => this.lane(operand, size, index));
  }

  /** Writes the lanes that `compute` gives for each place in the widest register. */
  fill(size: number, compute: (index: number) => Varnode): undefined {
    return this.write(range(this.width / size).map(compute));
  }

  /** The same, with the place given as the first lane of its block and the distance from there. */
  fillBlocks(size: number, compute: (first: number, place: number, count: number) => Varnode): undefined {
    const count = Math.min(this.width, BLOCK) / size;
    return this.fill(size, (index) => compute(index - (index % count), index % count, count));
  }

  /** Writes one bit of a mask register for each place. */
  fillMask(size: number, holds: (index: number) => Varnode, count = this.width / size): undefined {
    const { e, evex } = this;
    const word = count > 32 ? 8 : 4;
    const bits = range(count)
      .map((index) => e.binary(Op.INT_LEFT, e.resize(holds(index), word), index))
      .reduce((all, bit) => e.binary(Op.INT_OR, all, bit));
    this.to.write(e.resize(evex?.mask ? e.binary(Op.INT_AND, bits, e.resize(evex.mask, word)) : bits, 8));
  }

  /** Copies the last operand whole. */
  move(): undefined {
    return this.write(this.lanes(this.b, this.#elementSize ?? this.width));
  }

  /** Writes values side by side from the low end, where the mask lets it. The rest of a register becomes zero. */
  write(values: readonly Varnode[], to = this.to): undefined {
    const { e, evex } = this;
    if (!evex?.mask) return this.writeUnmasked(values, to);
    const { mask } = evex;
    const size = this.#elementSize ?? values[0].size;
    const elements = values.flatMap((value) => range(value.size / size).map((at) => e.part(value, at * size, size)));
    if (!(to instanceof MemoryOperand)) return this.writeUnmasked(elements.map((value, at) => this.#masked(value, at)));
    for (const [index, value] of elements.entries()) {
      const place = e.offset(to.pointer, index * size);
      e.when(isMaskedIn(e, mask, index), () => e.store(place, value));
    }
  }

  writeUnmasked(values: readonly Varnode[], to = this.to): undefined {
    const { e } = this;
    let offset = 0;
    for (const value of values.map((value) => (values.length > 1 ? this.#kept(value) : value))) {
      to.write(value, offset);
      offset += value.size;
    }
    if (to.kind !== "register") return;
    // Each piece is as long as all below it, up to the whole of a ZMM register.
    for (; offset < (this.isAvx ? 64 : to.size); offset *= 2) to.write(e.constant(0, offset), offset);
  }

  /** Writes one value, and takes the rest of the low block from `rest`. */
  merge(value: Varnode, offset: number, rest: Operand): undefined {
    if (!this.isAvx) return void this.to.write(value, offset);
    const kept = this.#kept(this.#masked(value, 0));
    this.writeUnmasked([rest.read(BLOCK)]);
    this.to.write(kept, offset);
  }

  #masked(value: Varnode, index: number): Varnode {
    const { e, evex } = this;
    if (!evex?.mask) return value;
    return e.select(isMaskedIn(e, evex.mask, index), value, evex.zeroes ? 0 : this.lane(this.to, value.size, index));
  }

  /** Writes a general register or memory. */
  writeScalar(value: Varnode): undefined {
    this.to.write(this.to.kind === "register" ? this.e.resize(value, this.to.size) : value);
  }

  #kept(value: Varnode): Varnode {
    return value.space.kind === SpaceKind.Register ? this.e.snapshot(value) : value;
  }
}

export function lanewise(size: number, compute: LaneOperation): VectorSemantics {
  return (v) => v.fill(size, (index) => compute(v.e, v.lane(v.a, size, index), v.lane(v.b, size, index), index));
}

/** Combines neighbours: those of the first source fill the low half of each block, those of the second the rest. */
export function horizontal(size: number, compute: LaneOperation): VectorSemantics {
  return (v) =>
    v.fillBlocks(size, (first, place, count) => {
      const source = place < count / 2 ? v.a : v.b;
      const index = first + ((place * 2) % count);
      return compute(v.e, v.lane(source, size, index), v.lane(source, size, index + 1), place);
    });
}

export function operation(opcode: Op): LaneOperation {
  return (e, a, b) => e.binary(opcode, a, b);
}

/** For the instructions that move or clear more than one element at a time. */
function elementSizeOf(mnemonic: string): number | undefined {
  const [, bits] = /(?:MOVDQ[AU]|[FI])(8|16|32|64)(?:X\d)?$/i.exec(mnemonic) ?? [];
  if (bits !== undefined) return Number(bits) / 8;
  if (/^V(MOV[AU]PS|XORPS|PXORD)$/.test(mnemonic)) return 4;
  if (/^VMOV[AU]PD$/.test(mnemonic)) return 8;
  return mnemonic === "VPALIGNR" ? 1 : undefined;
}

/** `withEvex` gets the semantics of each AVX form, for the instruction of that name in AVX-512. */
export function definer(table: Map<string, Semantics>, withEvex: Map<string, VectorSemantics>): Define {
  return (names, semantics) => {
    for (const name of names.split(" ")) {
      table.set(name, (e, operands, instruction) => semantics(new Vector(e, operands, instruction, false)));
      table.set(`V${name}`, (e, operands, instruction) => semantics(new Vector(e, operands, instruction, true)));
      withEvex.set(`V${name}`, semantics);
    }
  };
}

/** Defines the forms of AVX-512 alone. Where such semantics answer false, those of AVX apply. */
export function evexDefiner(withEvex: Map<string, VectorSemantics>): Define {
  return (names, semantics) => {
    for (const name of names.split(" ")) {
      const shared = withEvex.get(`V${name}`);
      withEvex.set(`V${name}`, (v) =>
        semantics(v) === false ? (shared === undefined ? false : shared(v)) : undefined,
      );
    }
  };
}
