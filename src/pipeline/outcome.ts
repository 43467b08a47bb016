import type { CType } from "../abi/types.ts";
import type { FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import type { Storage } from "../pcode/raw.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Severity } from "../state/problems.ts";

export interface Budget {
  readonly maxInstructions: number;
  readonly timeoutMs: number | null;
}

export interface DebugOptions {
  /** Checks the graph after every pass. */
  readonly verify?: boolean;
  readonly dump?: (pass: string, text: string) => void;
  readonly inspect?: (pass: string, fn: FunctionIr) => void;
  readonly time?: (pass: string, milliseconds: number) => void;
}

export interface NamedAddress {
  readonly address: bigint;
  readonly name: string;
  readonly kind: "function" | "data";
  readonly isNoreturn: boolean;
}

export interface Problem {
  readonly code: string;
  readonly message: string;
  readonly phase: "analyze" | "emit";
  readonly address: bigint | null;
  readonly severity: Severity;
}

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

/** What the engine says of one function. */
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
  readonly jumpTables: readonly { readonly address: bigint; readonly targets: readonly bigint[] }[];
  readonly valueCount: number;
  readonly hasUnreachableBlocks: boolean;
  readonly problems: readonly Problem[];
  readonly detail: Detail | null;
}
