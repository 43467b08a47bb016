// The public types of the `enriched` part of a result. Ops and varnodes are tagged unions, so a test of `opcode`,
// `family` or `space` narrows the other fields.

import type { MultiDirectedGraph } from "graphology";
import type { PcodeOpcode } from "../constants.ts";
import type { TypeInfo, WarningItem } from "../result-types.ts";

export type OpFamily = PcodeOpInfo["family"];

interface OpOf<Family extends string, Opcode extends PcodeOpcode> {
  readonly id: number;
  readonly opcode: Opcode;
  readonly family: Family;
  readonly instructionAddress: bigint;
  /** Its place among the function's ops. */
  readonly sequenceTime: number;
  /** Its place among its block's ops. */
  readonly sequenceOrder: number;
  readonly blockId: number;
  readonly inputVarnodeIds: readonly number[];
  readonly outputVarnodeId: number | null;
  readonly trueTargetAddress: Opcode extends "CBRANCH" ? bigint : null;
  readonly falseTargetAddress: Opcode extends "CBRANCH" ? bigint : null;
  /** What a CALLOTHER does. */
  readonly operationName: Opcode extends "CALLOTHER" ? string : null;
}

/** One member for each opcode, so that a test of `opcode` narrows. */
type OpsOf<Family extends string, Opcode extends PcodeOpcode> = Opcode extends unknown ? OpOf<Family, Opcode> : never;

export type CopyOp = OpsOf<"copy", "COPY" | "PIECE" | "SUBPIECE">;
export type MemoryOp = OpsOf<"memory", "LOAD" | "STORE">;
export type BranchOp = OpsOf<"branch", "BRANCH" | "CBRANCH" | "BRANCHIND">;
export type CallOp = OpsOf<"call", "CALL" | "CALLIND" | "CALLOTHER" | "RETURN">;
export type ComparisonOp = OpsOf<
  "comparison",
  | `${"INT" | "FLOAT"}_${"EQUAL" | "NOTEQUAL" | "LESS" | "LESSEQUAL"}`
  | `INT_${"SLESS" | "SLESSEQUAL" | "CARRY" | "SCARRY" | "SBORROW"}`
  | "FLOAT_NAN"
>;
export type BitwiseOp = OpsOf<
  "bitwise",
  `INT_${"NEGATE" | "XOR" | "AND" | "OR" | "LEFT" | "RIGHT" | "SRIGHT"}` | "POPCOUNT" | "LZCOUNT"
>;
export type BooleanOp = OpsOf<"boolean", `BOOL_${"NEGATE" | "XOR" | "AND" | "OR"}`>;
export type DataflowOp = OpsOf<"dataflow", "MULTIEQUAL" | "INDIRECT">;
export type HighLevelOp = OpsOf<
  "highlevel",
  "CAST" | "PTRADD" | "PTRSUB" | "SEGMENTOP" | "CPOOLREF" | "NEW" | "INSERT" | "EXTRACT"
>;
export type ArithmeticOp = OpsOf<
  "arithmetic",
  Exclude<Extract<PcodeOpcode, `${"INT" | "FLOAT"}_${string}`>, (ComparisonOp | BitwiseOp)["opcode"]>
>;

export type PcodeOpInfo =
  | CopyOp
  | MemoryOp
  | BranchOp
  | CallOp
  | ComparisonOp
  | ArithmeticOp
  | BitwiseOp
  | BooleanOp
  | DataflowOp
  | HighLevelOp;

export interface VarnodeFlags {
  readonly isConstant: boolean;
  /** It has its value on entry. */
  readonly isInput: boolean;
  /** No op defines it, and it is no input. */
  readonly isFree: boolean;
  /** The C holds it as part of an expression. */
  readonly isImplied: boolean;
  /** The C holds it in a variable. */
  readonly isExplicit: boolean;
  readonly isReadOnly: boolean;
  /** It outlives the function. */
  readonly isPersist: boolean;
  /** It stands for memory at its address. */
  readonly isAddrTied: boolean;
}

interface VarnodeIn<Space extends string> {
  readonly id: number;
  readonly space: Space;
  readonly offset: bigint;
  readonly size: number;
  readonly flags: VarnodeFlags;
  readonly definingOpId: number | null;
  readonly useOpIds: readonly number[];
  /** Into `functionInfo.callSites`. */
  readonly callSiteIndex: Space extends "fspec" ? number : null;
  readonly targetOpId: Space extends "iop" ? number : null;
  readonly registerName: string | null;
  readonly parameterIndex: number | null;
  readonly variableName: string | null;
  /** The function or global that a call's target or an address stands for. */
  readonly symbolName: string | null;
  readonly type: TypeInfo | null;
}

export type ConstantVarnode = VarnodeIn<"const">;
export type RegisterVarnode = VarnodeIn<"register">;
export type UniqueVarnode = VarnodeIn<"unique">;
export type RamVarnode = VarnodeIn<"ram">;
export type StackVarnode = VarnodeIn<"stack">;
export type JoinVarnode = VarnodeIn<"join">;
export type FspecVarnode = VarnodeIn<"fspec">;
export type IopVarnode = VarnodeIn<"iop">;
export type ProcessorContextVarnode = VarnodeIn<"processor_context">;

export type VarnodeInfo =
  | ConstantVarnode
  | RegisterVarnode
  | UniqueVarnode
  | RamVarnode
  | StackVarnode
  | JoinVarnode
  | FspecVarnode
  | IopVarnode
  | ProcessorContextVarnode;

export type PcodeGraphNode =
  { readonly kind: "op"; readonly op: PcodeOpInfo } | { readonly kind: "varnode"; readonly varnode: VarnodeInfo };
export type PcodeGraphEdge = { readonly kind: "input"; readonly inputIndex: number } | { readonly kind: "output" };
export type PcodeGraph = MultiDirectedGraph<PcodeGraphNode, PcodeGraphEdge>;

/** The simplified SSA form. An id is the index into its list. */
export interface Pcode {
  readonly pcodeOps: readonly PcodeOpInfo[];
  readonly varnodes: readonly VarnodeInfo[];
  getPcodeOp(id: number): PcodeOpInfo;
  getVarnode(id: number): VarnodeInfo;
  /** A new graph on each call. */
  toGraph(): PcodeGraph;
}

export interface InstructionInfo {
  readonly address: bigint;
  readonly length: number;
  readonly mnemonic: string;
  readonly operands: string;
  /** It runs as part of the instruction before it. */
  readonly isInDelaySlot: boolean;
  /** Those of the result's warnings that are about it. */
  readonly warnings: readonly WarningItem[];
}

export interface BlockInfo {
  readonly id: number;
  readonly startAddress: bigint;
  readonly opIds: readonly number[];
  /** After a CBRANCH: the true successor, then the false one. */
  readonly successorIds: readonly number[];
  /** In the order of a MULTIEQUAL's inputs. */
  readonly predecessorIds: readonly number[];
}

export type TokenKind =
  | "keyword"
  | "type"
  | "variable"
  | "function"
  | "global"
  | "field"
  | "label"
  | "number"
  | "string"
  | "operator"
  | "punctuation"
  | "comment"
  | "whitespace";

export interface TokenInfo {
  readonly text: string;
  readonly kind: TokenKind;
  readonly address: bigint | null;
  readonly opId: number | null;
  readonly varnodeId: number | null;
}

export interface Enriched {
  readonly pcode: Pcode;
  readonly instructions: readonly InstructionInfo[];
  readonly blocks: readonly BlockInfo[];
  readonly tokens: readonly TokenInfo[];
}
