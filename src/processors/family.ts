import type { Memory } from "../pcode/memory.ts";
import type { RawOp, Varnode } from "../pcode/raw.ts";
import type { Instruction } from "../sleigh/language.ts";
import type { Emitter } from "./emitter.ts";
import type { Target } from "./target.ts";

/** What the processor data leaves out or gets wrong for one language. */
export interface Family {
  /**
   * The right p-code for an instruction whose translation is `ops`; undefined if that is right, null if it is wrong and
   * we know no better. The ops of its delay slots are corrected afterwards, wherever they still stand in the result.
   */
  correct?(instruction: Instruction, ops: readonly RawOp[] | null, e: Emitter): readonly RawOp[] | null | undefined;
  /** Comes before `correct`, for p-code that depends on the address or the code around it. Slots are included. */
  correctInPlace?(instruction: Instruction, memory: Memory, address: bigint): readonly RawOp[] | undefined;
  /** Wraps the lifting of one instruction, to join several or to supply one that the data cannot decode. */
  extend?(lift: Target["lift"]): Target["lift"];
  /** Registers in which the data keeps values only within an instruction. */
  readonly scratch?: ReadonlySet<Varnode>;
  /** Registers that the `.pspec` calls volatile, though reading them has no effect. */
  readonly plain?: ReadonlySet<Varnode>;
  /** The snippet that stands for a call of this name, ahead of those of the compiler spec. */
  callFixup?(name: string): string | undefined;
  /** The snippet that runs after each call, in place of that of the compiler spec. */
  readonly uponReturn?: string;
  codeAt?: Target["codeAt"];
  /** Besides those that the `.pspec` tracks. */
  entryValues?: Target["entryValues"];
  readonly stackGuardOffset?: number;
  readonly stackLimitOffset?: number;
  readonly hasLiteralPools?: boolean;

  /** For the fillers that are not called `nop`. */
  isFiller?: Target["isFiller"];
}
