// The public types that describe a decompiled function, an instruction and the installed versions. All are plain data,
// which can be sent between threads.

import type { Metatype, PcodeOpcode, WarningPhase } from "./constants.ts";
import type { ErrorCategory } from "./errors.ts";

export interface TypeInfo {
  readonly name: string;
  readonly size: number;
  readonly metatype: Metatype;
  readonly pointee: TypeInfo | null;
  readonly element: TypeInfo | null;
  readonly length: number | null;
  readonly fields: readonly FieldInfo[] | null;
}

export interface FieldInfo {
  readonly name: string;
  readonly offset: number;
  readonly type: TypeInfo;
}

export interface StorageInfo {
  readonly space: string;
  readonly offset: bigint;
  readonly size: number;
  readonly registerName: string | null;
}

export interface VariableInfo {
  readonly name: string;
  readonly type: TypeInfo;
  readonly storage: StorageInfo | null;
}

export interface ParameterInfo extends VariableInfo {
  readonly index: number;
}

export interface FunctionPrototype {
  readonly callingConvention: string;
  readonly parameters: readonly ParameterInfo[];
  readonly returnType: TypeInfo;
  readonly isNoreturn: boolean;
  readonly hasThisPointer: boolean;
  readonly hasInputErrors: boolean;
  readonly hasOutputErrors: boolean;
}

export interface CallSiteInfo {
  readonly instructionAddress: bigint;
  readonly targetAddress: bigint | null;
}

export interface JumpTableInfo {
  readonly switchAddress: bigint;
  readonly targetCount: number;
  readonly targetAddresses: readonly bigint[];
}

export interface DiagnosticFlags {
  readonly isComplete: boolean;
  readonly hasUnreachableBlocks: boolean;
  readonly hasUnimplemented: boolean;
  readonly hasBadData: boolean;
  readonly hasNoCode: boolean;
}

export interface FunctionInfo {
  readonly name: string;
  readonly entryAddress: bigint;
  readonly size: number;
  readonly isComplete: boolean;
  readonly prototype: FunctionPrototype;
  readonly localVariables: readonly VariableInfo[];
  readonly callSites: readonly CallSiteInfo[];
  readonly jumpTables: readonly JumpTableInfo[];
  readonly diagnostics: DiagnosticFlags;
  readonly varnodeCount: number;
}

export interface WarningItem {
  readonly code: string;
  readonly message: string;
  readonly phase: WarningPhase;
}

export interface ErrorItem {
  readonly category: ErrorCategory;
  readonly message: string;
  readonly retryable: boolean;
}

export interface ResultMetadata {
  readonly decompilerVersion: string;
  readonly languageId: string;
  readonly compilerSpec: string;
  readonly diagnostics: DiagnosticFlags;
}

export interface RawVarnodeInfo {
  readonly space: string;
  readonly offset: bigint;
  readonly size: number;
}

export interface RawPcodeOpInfo {
  readonly opcode: PcodeOpcode;
  readonly output: RawVarnodeInfo | null;
  readonly inputs: readonly RawVarnodeInfo[];
}

export interface DisassembledInstruction {
  readonly address: bigint;
  readonly length: number;
  readonly mnemonic: string;
  readonly operands: string;
  readonly pcode: readonly RawPcodeOpInfo[];
}

export interface LanguageCompilerPair {
  readonly languageId: string;
  readonly compilerSpec: string;
}

export interface VersionInfo {
  readonly flatlineVersion: string;
  readonly decompilerVersion: string;
  readonly runtimeDataVersion: string;
}
