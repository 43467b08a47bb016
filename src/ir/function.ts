// A function as passes see it: basic blocks over the values of a `Graph`, and the tables that those values index.
//
// Layer: ir. It may import formats and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import { Op } from "../pcode/opcode.ts";
import { isDivision } from "../pcode/opcode-classes.ts";
import type { AddressSpace, Storage, Varnode } from "../pcode/raw.ts";
import { type Graph, NONE, type Value } from "./graph.ts";

/** How control leaves a block. */
export enum Exit {
  /** To the one successor. */
  Jump,
  /** To successor 0 if `condition` holds, else to successor 1. */
  Branch,
  /** To the successor whose `cases` hold the value of `condition`; failing any, to the one that has none. */
  Switch,
  /** The block's last op is a RETURN. */
  Return,
  /** Control does not go on: the last op is a TRAP, or a call that never returns. */
  Stop,
}

const NO_BLOCKS: Block[] = [];

export class Block {
  /** Its place in the function's `blocks`. */
  index = 0;
  readonly address: bigint;
  phis: Value[];
  /** Its loads and effects, in order. Pure values stand in no block. */
  ops: Value[];
  /** No block is here twice, nor twice among the successors. */
  predecessors: Block[];
  successors: Block[];
  exit = Exit.Jump;
  condition = NONE;
  /** For a switch: the numbers that lead to each successor. */
  cases: readonly bigint[][] = EMPTY;
  /** The immediate dominator; the entry's is itself. */
  dominator: Block = this;
  /** `FlowNode` explains these three. */
  depth = 0;
  rank = 0;
  weight = 1;

  constructor(address: bigint, phis: Value[] = [], ops: Value[] = []) {
    this.address = address;
    this.phis = phis;
    this.ops = ops;
    // Edges are added by `link`, which never changes an empty list.
    this.predecessors = NO_BLOCKS;
    this.successors = NO_BLOCKS;
  }
}

export interface Call {
  /** The CALL. Its operands are the target and then the arguments. */
  value: Value;
  readonly address: bigint;
  readonly isTail: boolean;
  /** The stack pointer as the callee finds it; NONE once the frame is laid out. */
  stackPointer: Value;
  /** Where the callee finds each input after the target. Stack offsets count from the callee's entry. */
  arguments: readonly Storage[];
  /** The registers that its RESULT values stand for. */
  results: readonly Varnode[];
}

/** The part of the stack that stays memory, in offsets from FRAME. */
export interface FrameObject {
  readonly offset: number;
  readonly size: number;
  readonly alignment: number;
  /** A pointer may move down from where it starts, so the room below the first object may belong to it. */
  readonly reachesDown: boolean;
}

/** Why a TRAP stands where there should be code. */
export interface MissingCode {
  readonly code: string;
  readonly reason: string;
  readonly address: bigint;
}

export interface FunctionIr {
  graph: Graph;
  readonly spaces: readonly AddressSpace[];
  readonly dataSpace: AddressSpace;
  /** In reverse postorder. The first is the entry and has no predecessor. */
  blocks: Block[];
  /** Indexed by a value's origin. */
  instructionAddresses: BigUint64Array;
  /** What INPUT values stand for. For a C parameter: where it starts. */
  inputs: Storage[];
  /** The index in `inputs` of the first C parameter; null until the prototype is bound. */
  firstParameter: number | null;
  readonly calls: Call[];
  /** The registers that the inputs of every RETURN stand for. A narrower input is the register's low part. */
  results: readonly Varnode[];
  readonly opaqueNames: string[];
  /** For each TRAP that stands for code that is missing: why. */
  missingCode: Map<Value, MissingCode>;
  /** Values that are kept for checks alone: those of the stack pointer, and return addresses. */
  stackChecks: Value[];
  /** The names that SYMBOL values stand for. */
  readonly symbols: string[];
  /** The lowest that the stack pointer gets, from FRAME. */
  lowestStackOffset: number;
  frame: FrameObject | null;
  /** What `liveValues` has found, with the graph's `editCount` then. Whoever edits only the blocks must drop it. */
  knownLive: { readonly values: readonly Value[]; readonly editCount: number } | null;
}

const NO_ADDRESSES = new BigUint64Array(0);

export function emptyFunction(
  graph: Graph,
  { spaces, dataSpace }: Pick<FunctionIr, "spaces" | "dataSpace">,
): FunctionIr {
  return {
    graph,
    spaces,
    dataSpace,
    blocks: [],
    instructionAddresses: NO_ADDRESSES,
    inputs: [],
    firstParameter: null,
    calls: [],
    results: [],
    opaqueNames: [],
    missingCode: new Map(),
    stackChecks: [],
    symbols: [],
    lowestStackOffset: 0,
    frame: null,
    knownLive: null,
  };
}

/**
 * The `extra` of an UNDEFINED for which any value will do: what a stack slot holds until it is first written, or what a
 * call that never returns gives. One that a callee has left in a register has the number of its call, from 1. Any other
 * has 0.
 */
export const HARMLESS = -1;

/** Added to the address space in the `extra` of a LOAD or STORE that is an effect in itself. */
export const VOLATILE = 0x100;
/** Added to VOLATILE where a LOAD is taken for an effect only because nothing reads its value. */
export const PROBE = 0x200;
/** Added likewise where the address may be any, though the processor wants most aligned. */
export const UNALIGNED = 0x80;

/** The index of the address space in the `extra` of a LOAD or STORE. */
export function spaceIn(extra: number): number {
  return extra % UNALIGNED;
}

/** Whether a pinned op must run even if nothing uses its value. */
export function isEffect(graph: Graph, op: Value): boolean {
  const opcode = graph.opcode(op);
  if (opcode === Op.LOAD) return graph.extra(op) >= VOLATILE;
  return opcode !== Op.RESULT && opcode !== Op.MULTIEQUAL && opcode !== Op.PURE_CALLOTHER && !isDivision(opcode);
}
