import type { FunctionIr } from "../ir/function.ts";
import type { Memory } from "../pcode/memory.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Target } from "../processors/target.ts";
import type { Builder } from "./builder.ts";
import type { Findings } from "./problems.ts";

/** What the analysis of one function may ask of the program around it. */
export interface Environment {
  readonly target: Target;
  readonly memory: Memory;
  functionName(address: bigint): string | undefined;
  isNoreturn(address: bigint): boolean;
  /** Whether a load from here always gives the bytes that memory holds now. */
  isConstant(address: bigint): boolean;
  /** The registers that the function there can write, where all its code is known. */
  writtenBy(callee: bigint): readonly Varnode[] | null;
}

/** What a pass works on. */
export interface Unit {
  readonly fn: FunctionIr;
  readonly builder: Builder;
  readonly environment: Environment;
  readonly findings: Findings;
}
