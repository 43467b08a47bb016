import type { Storage, Varnode } from "../pcode/raw.ts";
import type { CType, DataModel, FunctionType } from "./types.ts";

/** One part of a value. A 4-byte integer in RDI is the location EDI. */
export interface Piece {
  readonly location: Storage;
  /** Where these bytes lie in the value as it is laid out in memory. */
  readonly offset: number;
  /** The whole register or stack cell, and what the ABI says fills the rest of it. */
  readonly container: Storage;
  /** With `float`, the location is the whole container, and holds the value converted to that format. */
  readonly extension: "none" | "zero" | "sign" | "float";
  /** Callers widen this `char` or `short` to 32 bits and callees may rely on it, but on nothing above that. */
  readonly promotion?: "zero" | "sign";
}

export interface Placed {
  /** None for a value that the convention has no room for, as on small processors without stack arguments. */
  readonly pieces: readonly Piece[];
  /** The pieces hold a pointer to a copy of the value. */
  readonly isByReference: boolean;
}

/** Where a function of some type has its arguments and its result. */
export interface Placement {
  readonly parameters: readonly Placed[];
  /** No pieces for `void`. By reference: the pieces, if any, return `hiddenPointer`. */
  readonly result: Placed;
  readonly hiddenPointer: Placed | null;
  /** The stack pointer after the return minus that on entry. */
  readonly stackPop: number;
}

/** How a variadic function finds its unnamed arguments. */
export interface VariadicFacts {
  /** Where a `va_list` holds its pointer to the next argument on the stack. */
  readonly stackPointerOffset: number;
  /** Unnamed register arguments are saved right below those on the stack, and one pointer walks both. */
  readonly isContiguous: boolean;
  /** A register in which the caller tells the callee about its float arguments (AL on x86-64). */
  readonly floatCountRegister: Varnode | null;
  /** That register says only whether there are any (a condition bit on PowerPC). */
  readonly isCountOneBit?: boolean;
  /** Unnamed arguments never take a register (Apple's AArch64). */
  readonly isStackOnly?: boolean;
}

export interface Convention {
  readonly name: string;
  /** The attribute that asks GCC and Clang for it (`stdcall`, `ms_abi`); null for the target's default. */
  readonly attribute: string | null;
  /** Whole registers, in the order in which arguments take them. */
  readonly integerArguments: readonly Varnode[];
  /** As wide as a `double`, where the processor has them. */
  readonly floatArguments: readonly Varnode[];
  readonly integerResults: readonly Varnode[];
  /** As wide as a `double`, or the whole of an x87 register. */
  readonly floatResults: readonly Varnode[];
  /** Where a `long double` comes back, if that is none of the above (ST0 on x86-64). */
  readonly longDoubleResult: Varnode | null;
  /** Where the second half of a complex number comes back, if that is none of the above. */
  readonly imaginaryResult?: Varnode;
  /** A register that only ever carries the pointer for a large result (x8 on AArch64). */
  readonly hiddenPointerRegister: Varnode | null;
  /** The first stack argument's offset: past the return address, linkage area and home area. */
  readonly stackArgumentsOffset: number;
  readonly stackSlotSize: number;
  /** What a call instruction pushes. */
  readonly stackShift: number;
  readonly calleePops: boolean;
  /** Registers that a call leaves as they were. The link register is not among them. */
  readonly preserved: readonly Varnode[];
  readonly variadic: VariadicFacts;
  /** `unnamed` are the types of the arguments after `...`; their places follow the parameters'. */
  place(type: FunctionType, unnamed?: readonly CType[]): Placement;
}

/** A compiler spec, corrected to the platform's real ABI. */
export interface Abi {
  readonly id: string;
  readonly model: DataModel;
  /** Cut to the pointer size where the language truncates addresses. */
  readonly stackPointer: Varnode;
  readonly stackGrowsDown: boolean;
  /** Of the stack pointer before a call instruction. */
  readonly stackAlignment: number;
  /** Bytes below the stack pointer that a function may use. */
  readonly redZone: number;
  readonly returnAddress: Storage | null;
  /** Registers that outlive a function, as global variables do. */
  readonly globalRegisters: readonly Varnode[];
  /** A function pointer leads to a descriptor, whose first word leads to the code. */
  readonly hasDescriptors?: boolean;
  /** Compilers call the helpers of Arm's run-time ABI, whatever the float ABI. */
  readonly followsArmRuntime?: boolean;
  readonly defaultConvention: Convention;
  readonly conventions: ReadonlyMap<string, Convention>;
}
