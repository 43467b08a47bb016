import type { Abi } from "../abi/convention.ts";
import type { Memory } from "../pcode/memory.ts";
import type { AddressSpace, RawOp, Varnode } from "../pcode/raw.ts";
import type { Context, Instruction, Language } from "../sleigh/language.ts";

/** An instruction with the p-code that the engine and the interpreters use. */
export interface Lifted {
  readonly instruction: Instruction;
  /** Corrected. Null: nobody knows what the instruction does. */
  readonly ops: readonly RawOp[] | null;
}

/** What a register is known to hold on entry to a function. */
export interface EntryValue {
  readonly register: Varnode;
  readonly value: bigint;
  /** The value is an address in the program, not a plain number. */
  readonly isAddress: boolean;
}

/** A name that the processor spec gives to an I/O register or to a fixed place in the code. */
export interface ProcessorSymbol {
  /** Not always a C identifier. */
  readonly name: string;
  readonly space: AddressSpace;
  /** In bytes. */
  readonly address: bigint;
  readonly size: number | null;
  readonly isVolatile: boolean;
  /** Code starts at an `entry`; a `vector` holds a pointer to code. */
  readonly kind: "data" | "entry" | "vector";
}

export interface FixupSite {
  /** The address after the call instruction. */
  readonly next: bigint;
  readonly target: bigint;
}

/** A language and a compiler spec, with all that `processors/` adds: the only view of a processor that passes get. */
export interface Target {
  readonly language: Language;
  readonly abi: Abi;
  /** Null if the bytes are no instruction. */
  lift(memory: Memory, address: bigint, context: Context): Lifted | null;
  /** Where a code pointer leads, and in which mode: an odd ARM address is Thumb code one byte lower. */
  codeAt(pointer: bigint, context?: Context): { readonly address: bigint; readonly context: Context };
  /** Mode and control registers (which calls preserve too), and the register that holds the function's address. */
  entryValues(entry: bigint, context?: Context): readonly EntryValue[];
  /** The stack protector's secret lies at this offset from the thread pointer, if it is thread-local. */
  readonly stackGuardOffset: number | null;
  /** Code for split stacks finds the end of its stack at this offset from the thread pointer. */
  readonly stackLimitOffset: number | null;
  /** What an instruction loads from beside itself, with no register's help, is a constant. */
  readonly hasLiteralPools: boolean;

  /** The instruction is a `nop`. Its p-code need not be empty. */
  isNoOperation(instruction: Instruction): boolean;
  /** A `nop`, or another instruction with which assemblers fill the gap between two functions. */
  isFiller(instruction: Instruction): boolean;
  /** The instruction is a call, even where its p-code is a jump, as that of a call of the next instruction is. */
  isCallInstruction(instruction: Instruction): boolean;
  /** Whether these bytes of code hold an instruction that may change the rounding mode of floats. */
  changesRounding(memory: Memory, from: bigint, size: number): boolean;
  /** Every access here is an effect. */
  isVolatile(location: Varnode): boolean;
  /**
   * What stands for the CALL op to a function of this name. The ops before it have run, so the return address is pushed
   * or in the link register. It may branch within itself, and may end in a CALLIND, a BRANCHIND or a RETURN. The few
   * that need addresses are undefined without a `site`.
   */
  callFixup(name: string, site?: FixupSite): readonly RawOp[] | undefined;
  readonly symbols: readonly ProcessorSymbol[];
}
