import type { DeclaredFunction } from "../abi/declarations/declared.ts";
import type { FunctionIr } from "../ir/function.ts";
import type { Memory } from "../pcode/memory.ts";
import type { EntryValue, Lifted, Target } from "../processors/target.ts";
import type { RegisterUse } from "../signatures/local/register-use.ts";
import type { Builder } from "../simplify/builder.ts";
import type { Context } from "../sleigh/language.ts";
import type { Location, Locations } from "./locations.ts";
import type { Findings } from "./problems.ts";
import type { Prototype } from "./prototype.ts";
import type { SourceNames, SourceVariable } from "./source-names.ts";

/** A code pointer (odd for Thumb), or the name of an import. */
export type CallTarget = bigint | string;

/** What is known of a function before it is analysed. */
export interface Callee {
  readonly target: CallTarget;
  readonly declared: DeclaredFunction | undefined;
  readonly isNoreturn: boolean;
  /** Bytes that it pops beyond its return address; null if nothing shows. */
  readonly stackPop: number | null;
  /** The locations' registers that it can write; null if it is not known, though its compiler may have known. */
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

/** What the analysis of one function may ask of the program around it. No answer depends on what was asked before. */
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
  /** It is usual here for callees to pop their arguments, as on 32-bit Windows. */
  readonly popsArguments: boolean;
  readonly keepsStackProtector: boolean;
  lift(address: bigint, context: Context): Lifted | null;
  /** Looks through a stub. */
  callee(target: CallTarget): Callee;
  /** Whether a function or a stub starts at this byte address. */
  isFunctionStart(address: bigint): boolean;
  /** The first start above `address`, or `limit` if that comes first. */
  nextFunctionStart(address: bigint, limit: bigint): bigint;
  /** Whether the address is in a part that a compiler moved out of some function. */
  isInFragment(address: bigint): boolean;
  /** Whether unwind tables or a symbol's size say that a stretch of code ends here. */
  isCodeEnd(address: bigint): boolean;
  /** Whether a load from here always gives the bytes that memory holds now. */
  isConstant(address: bigint): boolean;
  /** Whether constant text that ends in a zero starts here. */
  isText(address: bigint): boolean;
  /** Whether a fixed address may be a device's register, so that each access counts. */
  isDevice(address: bigint): boolean;
  loaderSlotAt(address: bigint): LoaderSlot | undefined;
  /** Whether a plain number is to be taken for an address, if the file has absolute ones. */
  isAddress(number: bigint): boolean;
  /** Whether code computes this address only to reach others from it, as it does a GOT's. */
  isLinkageBase(address: bigint): boolean;
  /** Whether the file's own data ends here, and the loader's copy of a library's variable begins. */
  endsAtCopy(address: bigint): boolean;
  /** What debug information says of the variables of the function there. */
  sourceVariables(entry: bigint): readonly SourceVariable[];
  /** Whether `base + index + distance` is in the object at `base + distance` rather than in that at `base`. */
  movesAnchor(base: bigint, distance: bigint): boolean;
  /** The code pointers in data that lead into `[from, to)`. */
  labelsIn(from: bigint, to: bigint): readonly bigint[];
}

/** What the analysis of other functions has shown of a callee, beyond what its callers assumed. */
export interface CalleeUpdate {
  /** Registers outside the convention, and stack slots, that it reads. */
  readonly inputs: readonly Location[];
  readonly isNoreturn: boolean;
}

export type CalleeUpdates = ReadonlyMap<CallTarget, CalleeUpdate>;

/** Beside each of a function's `calls`. */
export interface CallSite {
  /** Null for a call through a pointer. */
  readonly callee: Callee | null;
  readonly registerUse: RegisterUse;
  /** The stack slots up to the last that was seen to be filled for it. */
  filledSlots: number;
  /** Known from the start for a declared callee, and otherwise once the calls are bound. */
  prototype: Prototype | null;
  /** Bytes that the callee is taken to pop beyond its return address. */
  readonly popped: number;
  /** The prototype names every argument. */
  isExact: boolean;
}

/** The function keeps a pointer to the arguments that came on the stack, as a variadic one does. */
export interface VarargsArea {
  /** Of the first stack slot, where the code asks for more than the convention gives. */
  readonly alignment: number;
  /** The first stack slot that the pointer can reach. */
  readonly firstSlot: number;
  /** The slots up to the last that the code names. */
  readonly leastSlots: number;
  /** The integer argument registers from this one on are saved for `va_arg`. */
  readonly firstRegister: number;
  readonly firstFloat: number;
}

/** What a pass works on. */
export interface FunctionState {
  readonly fn: FunctionIr;
  readonly builder: Builder;
  readonly environment: Environment;
  readonly findings: Findings;
  readonly sites: CallSite[];
  /** The state of the locations' registers at the returns. */
  readonly useAtExit: RegisterUse;
  /** Bytes that the function pops beyond its return address. */
  stackPop: number;
  /** Every variable lives in the frame, so no register carries a value from one statement to the next. */
  isUnoptimised: boolean;
  varargs: VarargsArea | null;
  prototype: Prototype | null;
  /** The instructions, by index, that may keep the caller's stack pointer in the frame. */
  readonly chainStores: ReadonlySet<number>;
  /** The instructions, by index, that add to the stack pointer. One that also loads is a pop. */
  readonly stackIncrements: Set<number>;
  /** For offsets from FRAME that code reaches in two steps: the first, which in unoptimised code starts an object. */
  readonly objectStarts: Map<number, number>;
  /** Where in `stackChecks` the stack pointer after each return instruction stands. */
  readonly returnChecks: number[];
  readonly sourceNames: SourceNames;
  /** Throws once the time for this function is used up. */
  checkTime(): void;
}
