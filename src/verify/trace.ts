// The record of one run of the machine code. The C is checked against its steps and is given its reads; the search uses
// its decisions to choose the next inputs.
//
// Layer: verify. It may import program and the layers before that.

import type { CallTarget } from "../state/environment.ts";
import type { InstructionNode } from "./code.ts";
import type { TermByte } from "./term-bytes.ts";
import type { TracedTerm } from "./terms.ts";

/** Thrown to end a run that cannot be compared any further. It is not a difference. */
export class Cut {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

export const OVERRUN = "the code reaches beyond an object on the stack";

export type DifferenceKind = "result" | "write" | "call" | "control" | "undefined";

/** Thrown to end a run that has shown a difference. */
export class Mismatch {
  readonly kind: DifferenceKind;
  readonly message: string;

  constructor(kind: DifferenceKind, message: string) {
    this.kind = kind;
    this.message = message;
  }
}

export interface MemoryValue {
  readonly address: bigint;
  readonly size: number;
  readonly value: bigint;
}

/** Something that a function's surroundings can see. */
export interface TraceStep {
  readonly kind: "call" | "opaque" | "return" | "trap";
  /** The address of the instruction. */
  readonly address: bigint;
  /** What is called, or the name of the opaque operation. */
  readonly target: CallTarget | null;
  /** The arguments, or the results of a return. Null for a call that the C does not have. */
  readonly values: readonly TracedTerm[] | null;
  /** The bytes written since the step before. Those of the frame wait for a step that can see them. */
  readonly writes: ReadonlyMap<bigint, Readonly<TermByte>>;
  /** The lowest address of the frame that is visible at this step. */
  readonly seesFrameFrom: bigint;
  /** How many of the first values the callee is declared to take; the C passes the rest to be on the safe side. */
  declaredCount: number;
  /** The indexes of the values that the callee was seen to use, or that its format string names. */
  readonly needed: Set<number>;
  /** The callee's code is in the file, so it can be run for real. */
  isRunnable: boolean;
  /** The callee's results, what it writes through its arguments, and whether it changes all other memory. */
  readonly answers: bigint[];
  readonly fills: MemoryValue[];
  clobbersMemory: boolean;
}

/** Stands for the index of an op in a decision that is a jump through a table. */
export const TABLE_JUMP = -1;

/** A branch, a `?:` or a jump through a table, which inputs decided. */
export interface Decision {
  readonly node: InstructionNode;
  /** The index of the op in the instruction. */
  readonly at: number;
  readonly term: TracedTerm;
  /** How many steps came before it. */
  readonly step: number;
}

/** What one run of the machine code did. */
export class Trace {
  readonly parameters: TracedTerm[] = [];
  readonly steps: TraceStep[] = [];
  readonly decisions: Decision[] = [];
  /** The blocks that it entered, each with the number of steps before its first entry. */
  readonly blocks = new Map<InstructionNode, number>();
  /** The memory that was made up for it. `epoch` counts the calls before it that changed all memory. */
  readonly reads: (MemoryValue & { readonly epoch: number; readonly step: number })[] = [];
  /** The stack pointer before and after each `alloca`. */
  readonly allocations: { readonly before: bigint; readonly after: bigint }[] = [];
  instructions = 0;
  /** Null if it ran to its end. */
  cut: string | null = null;
  /** A fault of the C's prototypes, which ended the run after its last step. */
  fault: Mismatch | null = null;
}
