// What the MMX, SSE and AVX forms of an instruction share. The data's p-code for them is too often opaque or wrong.
import type { Op } from "../../pcode/opcode.ts";
import { SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Instruction } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { type Operand, RegisterOperand, type Semantics } from "./operands.ts";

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

  constructor(e: Emitter, all: readonly Operand[], instruction: Instruction, isAvx: boolean) {
    const operands = all.filter(({ kind }) => kind !== "number");
    this.e = e;
    this.operands = operands;
    this.to = operands[0];
    this.a = operands.at(-2) ?? this.to;
    this.b = operands[operands.length - 1];
    this.immediate = instruction.bytes[instruction.length - 1];
    this.hasImmediate = operands.length < all.length;
    this.isAvx = isAvx;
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

  /** Writes values side by side from the low end. The rest of a register becomes zero. */
  write(values: readonly Varnode[]): undefined {
    const { e, to } = this;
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
    const kept = this.#kept(value);
    this.write([rest.read(BLOCK)]);
    this.to.write(kept, offset);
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

export function definer(table: Map<string, Semantics>): Define {
  return (names, semantics) => {
    for (const name of names.split(" ")) {
      table.set(name, (e, operands, instruction) => semantics(new Vector(e, operands, instruction, false)));
      table.set(`V${name}`, (e, operands, instruction) =>
        isEvex(instruction) ? false : semantics(new Vector(e, operands, instruction, true)),
      );
    }
  };
}

/** AVX-512 gives the same names to forms with masks, broadcasts and roundings. */
function isEvex({ bytes }: Instruction): boolean {
  return bytes.find((byte) => byte === 0x62 || byte === 0xc4 || byte === 0xc5) === 0x62;
}
