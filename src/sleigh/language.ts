import type { Memory } from "../pcode/memory.ts";
import type { AddressSpace, RawOp, Varnode } from "../pcode/raw.ts";
import type { ProcessorSpec } from "./processor-spec.ts";

/** The decoder's mode bits. Interned by the language: equal contexts are the same object. */
export interface Context {
  readonly id: number;
  readonly words: number[];
  /** The same without the bits that hold for one instruction only; null if there are none. */
  readonly lasting: Context | null;
}

/** Instructions that differ only in their address and in the displacement of one operand, as all `call rel32` do. */
export interface RelativeForm {
  /** Free for the Target to keep the p-code that they share. */
  memo: unknown;
  /** Some made-up instructions of this form, with very different addresses and displacements. */
  probes(): Instruction[];
}

export interface RelativeSite {
  readonly form: RelativeForm;
  readonly address: bigint;
  /** The address that the displacement leads to; with none, the instruction's own. */
  readonly target: bigint;
}

/** A decoded instruction. One whose meaning does not depend on its address is shared between addresses. */
export interface Instruction {
  readonly length: number;
  /** Its length with its delay slots: control falls through to `address + span`. */
  readonly span: number;
  /** The translation as the data gives it, delay slots included. Null: the data does not implement it. */
  readonly ops: readonly RawOp[] | null;
  readonly mnemonic: string;
  readonly operands: string;
  /** The context in which the instruction after it (and after its slots) is decoded. */
  readonly nextContext: Context;
  /** From its first byte on; longer than the instruction. */
  readonly bytes: Uint8Array;
  /** Its delay slots. Their `ops` stand in its own as the same objects. */
  readonly slots: readonly Instruction[];
  /** Neither its p-code nor its text depends on its address, so one object stands for it everywhere. */
  readonly isShared: boolean;
  /** Null unless it depends on its address, in a way that it may share with others. */
  readonly relocation: RelativeSite | null;
  /** Free for the Target to keep its corrected p-code in. */
  memo: unknown;
  /** Frees the memory of `ops`, which are made again if they are asked for. */
  forgetOps(): void;
  /** Its operands in display order; null for one that is memory at a computed address, or has no value. */
  operandVarnodes(language: Language): (Varnode | null)[];
  /** The context at an address that it jumps to or calls. */
  contextAt(target: bigint): Context;
}

/** One language of the processor data, loaded. */
export interface Language {
  readonly id: string;
  readonly isBigEndian: boolean;
  readonly alignment: number;
  readonly spaces: readonly AddressSpace[];
  readonly codeSpace: AddressSpace;
  /** Where data pointers point. */
  readonly dataSpace: AddressSpace;
  readonly constantSpace: AddressSpace;
  readonly registerSpace: AddressSpace;
  readonly temporarySpace: AddressSpace;
  /** Names of the CALLOTHER operations, by the number in their input 0. */
  readonly userOps: readonly string[];
  /** The registers and temporaries that have been named so far, by their `id`. */
  readonly interned: readonly Varnode[];
  readonly defaultContext: Context;
  readonly processorSpec: ProcessorSpec;
  /** No translation uses a temporary at or above this offset. */
  readonly scratchOffset: bigint;
  /** Set where only the low bytes of a pointer count. */
  readonly truncatedPointerSize: number | null;

  /** The number of a CALLOTHER operation. A name that the data lacks is added to `userOps`. */
  userOpNumber(name: string): number;
  register(name: string): Varnode | undefined;
  /** The name of exactly this location, if it has one. */
  registerName(location: Varnode): string | undefined;
  /** The one way to make a varnode: it interns registers and temporaries. */
  varnode(space: AddressSpace, offset: bigint, size: number, isPcRelative?: boolean): Varnode;
  /** Undefined if the language has no such context variable. */
  withContext(context: Context, variable: string, value: number): Context | undefined;
  /** Null if the bytes at that byte address are no instruction, or lie outside the memory. */
  decode(memory: Memory, address: bigint, context: Context): Instruction | null;
}
