// What the engine says of one function once it is written. The API turns this into a `DecompileResult`.
//
// Layer: pipeline. It may import verify and the layers before that.
import type { CType } from "../abi/types.ts";
import type { FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import type { ResolvedJump } from "../lift/flow-types.ts";
import type { Storage } from "../pcode/raw.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Problem } from "../state/problems.ts";

export interface Variable {
  readonly name: string;
  readonly type: CType;
  readonly location: Storage | null;
}

export interface Token {
  readonly text: string;
  readonly kind:
    | "space"
    | "comment"
    | "keyword"
    | "type"
    | "number"
    | "string"
    | "variable"
    | "function"
    | "global"
    | "field"
    | "label"
    | "operator";
  /** The operation that it stands for: that of the innermost expression or statement around it. */
  readonly op: Value | null;
  /** For a variable: one of the values that it holds. */
  readonly value: Value | null;
  /** For a function or a global: its address in the file. */
  readonly target: bigint | null;
}

/** How a function's C came about. It refers to the function's own graph, which nothing else uses. */
export interface Detail {
  readonly fn: FunctionIr;
  /** The live values, each after its operands but for a phi. */
  readonly values: readonly Value[];
  /** In order of address. */
  readonly instructions: readonly {
    readonly address: bigint;
    readonly length: number;
    readonly mnemonic: string;
    readonly operands: string;
  }[];
  /** The variable that holds a value, if one does. */
  variableName(value: Value): string | null;
  typeOf(value: Value): CType;
  /** Joined, they are `functionCode`. */
  readonly tokens: readonly Token[];
}

export interface Outcome {
  readonly name: string;
  readonly entry: bigint;
  readonly size: number;
  /** In a whole file, the function alone: the file declares the rest. */
  readonly cCode: string;
  readonly functionCode: string;
  readonly convention: string;
  readonly parameters: readonly Variable[];
  readonly returnType: CType;
  readonly isNoreturn: boolean;
  readonly hasThisPointer: boolean;
  readonly locals: readonly Variable[];
  readonly callSites: readonly {
    readonly address: bigint;
    readonly target: bigint | null;
    readonly callee: CallTarget | null;
  }[];
  readonly jumpTables: readonly ResolvedJump[];
  readonly valueCount: number;
  readonly hasUnreachableBlocks: boolean;
  readonly problems: readonly Problem[];
  readonly detail: Detail | null;
}
