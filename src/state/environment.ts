// What the analysis of one function may ask of the program around it. `program/` answers; the passes only see this
// interface, so they work alike on a file and on bare bytes.
//
// Layer: state. It may import simplify and the layers before that.

import type { DeclaredFunction } from "../abi/declarations/declared.ts";
import type { Memory } from "../pcode/memory.ts";
import type { CodeTable } from "../processors/code-table.ts";
import type { EntryValue, Lifted, Target } from "../processors/target.ts";
import type { Template } from "../processors/template.ts";
import type { Context } from "../sleigh/language.ts";
import type { Location, Locations } from "./locations.ts";
import type { OperatorHelper } from "./operator-helper.ts";
import type { SourceVariable } from "./source-names.ts";

/** A code pointer (odd for Thumb), or the name of an import. */
export type CallTarget = bigint | string;

/** What is known of a function before it is analysed. */
export interface Callee {
  readonly target: CallTarget;
  readonly declared: DeclaredFunction | undefined;
  /** Set if it only stands for an operator. */
  readonly helper?: OperatorHelper;
  readonly isNoreturn: boolean;
  /** Bytes that it pops beyond its return address; null if nothing shows. */
  readonly stackPop: number | null;
  /**
   * The registers that it can write, as a mask of `Locations.registers`. Null if we cannot tell, though its compiler
   * may have known.
   */
  readonly written: number | null;
}

/** What the loader puts in a word of constant memory. */
export type LoaderSlot =
  | { readonly kind: "address"; readonly address: bigint }
  | { readonly kind: "symbol"; readonly name: string; readonly addend: bigint }
  | {
      readonly kind: "thread-local";
      readonly form: "module" | "block-offset" | "thread-offset" | "descriptor";
      readonly name: string | null;
      readonly offset: bigint;
    };

/** The name of the SYMBOL for the file's own thread-local block. No import has it. */
export const THREAD_BLOCK = "";

/** How much of the float environment a program works with. */
export enum FloatEnvironment {
  /** It leaves the rounding mode as it is, and does not look at the exception flags. */
  Default,
  Rounding,
  /** It reads the exception flags, and may change the rounding mode too. */
  Flags,
}

/** No answer depends on what was asked before, so functions can be analysed in any order. */
export interface Environment {
  readonly target: Target;
  readonly locations: Locations;
  readonly memory: Memory;
  /** Registers that hold one value on entry to every function of the program. */
  readonly fixedRegisters: readonly EntryValue[];
  /** In an executable: the distance from the thread pointer to its thread-local block. */
  readonly threadOffset: bigint | null;
  /** Only the bytes are known: no section, no relocation. */
  readonly isBare: boolean;
  /** The file is loaded at a fixed place, so its code may hold addresses as plain numbers. */
  readonly hasAbsoluteAddresses: boolean;
  /** What `__tls_get_addr` adds to the offset that it is given. */
  readonly threadBlockBias: bigint;
  /** Some convention of the target has callees pop their arguments. */
  readonly mayPop: boolean;
  /** It is usual here for callees to pop their arguments, as on 32-bit Windows. */
  readonly popsArguments: boolean;
  /** The user wants to see the stack protector's check, which otherwise folds away. */
  readonly keepsStackProtector: boolean;
  /** The program's instructions, each decoded once. */
  readonly code: CodeTable;
  /** That of the program. Of bare memory, only the `size` bytes of the function at `from` count. */
  floatEnvironment(from: bigint, size: number): FloatEnvironment;
  /** Decodes one anew, for its text. Null if the bytes are none. */
  lift(address: bigint, context: Context): Lifted | null;
  /** The registers that the callee of the direct call there changes. Empty unless it is small and calls nothing. */
  changedBy(call: bigint, context: Context, callee: bigint): readonly { start: number; size: number }[];
  /** The direct call there, with its callee spliced in. Undefined if that is too large. */
  inline(call: bigint, context: Context): Template | undefined;
  /** What is known of a call's target. For a stub, that is the function behind it. */
  callee(target: CallTarget): Callee;
  /** Whether a function or a stub starts at this byte address. */
  isFunctionStart(address: bigint): boolean;
  /** The first start above `address`; or the end of its section, or `limit`, if that comes first. */
  nextFunctionStart(address: bigint, limit: bigint): bigint;
  /** Whether the address is in a cold part: code that a compiler has moved out of some function. */
  isInFragment(address: bigint): boolean;
  /** Whether unwind tables or a symbol's size say that a stretch of code ends here. */
  isCodeEnd(address: bigint): boolean;
  /** Whether a load from here always gives the bytes that memory holds now. */
  isConstant(address: bigint): boolean;
  /** Whether constant text that ends in a zero starts here. */
  isText(address: bigint): boolean;
  /** Whether a fixed address may be a device's register, so that each access counts. */
  isDevice(address: bigint): boolean;
  /** What the loader writes to this word, if the program cannot change it afterwards. A GOT holds such words. */
  loaderSlotAt(address: bigint): LoaderSlot | undefined;
  /** Whether a plain number is to be taken for an address, if the file has absolute ones. */
  isAddress(number: bigint): boolean;
  /** Whether a number may be the address of some data, moved by a constant part of an index. */
  isNearData(number: bigint): boolean;
  /** Whether code computes this address only to reach others from it, as it does a GOT's. */
  isLinkageBase(address: bigint): boolean;
  /** Whether two addresses are in things that will lie apart once the C is compiled, such as two sections. */
  areApart(first: bigint, second: bigint): boolean;
  /** Whether the file's own data ends here, and the loader's copy of a library's variable begins. */
  endsAtCopy(address: bigint): boolean;
  /** What debug information says of the variables of the function there. */
  sourceVariables(entry: bigint): readonly SourceVariable[];
  /** Whether `base + index + distance` is in the object at `base + distance` rather than in that at `base`. */
  movesAnchor(base: bigint, distance: bigint): boolean;
  /** The code pointers in data that lead into `[from, to)`. */
  labelsIn(from: bigint, to: bigint): readonly bigint[];
}

/** What the analysis of a callee has shown, beyond what its callers assumed. They are then analysed again. */
export interface CalleeUpdate {
  /** Registers outside the convention, and stack slots, that it reads. */
  readonly inputs: readonly Location[];
  readonly isNoreturn: boolean;
}

export type CalleeUpdates = ReadonlyMap<CallTarget, CalleeUpdate>;
