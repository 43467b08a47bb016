// What the rest of the program needs to know of one function, in order to decide on signatures. It is plain data, so
// that threads can send it, and far smaller than the graph.
//
// Its heart is a small use graph. Whether `f` needs `rsi` may depend on whether `g`, to which it passes `rsi + 1`,
// reads its second argument. So each value through which such a need could still flow has an id, and edges to the
// values that it is made from. `global/demands.ts` follows those edges across all functions.
//
// Layer: signatures. It may import frame and the layers before that.
import type { CallTarget } from "../state/environment.ts";
import type { Location } from "../state/locations.ts";
import type { VarargsArea } from "../state/stack-facts.ts";
import type { ResultBuffer } from "./local/result-buffer.ts";
import type { ResultEvidence } from "./local/results.ts";

/** One call. Sets of registers are masks of `Locations.registers`. */
export interface CallSummary {
  /** Null for a call through a pointer. */
  readonly target: CallTarget | null;
  readonly isTail: boolean;
  /** It is known not to return. */
  readonly isFinal: boolean;
  readonly popped: number;
  /** The locations that its prototype names; null without one. */
  readonly declared: readonly Location[] | null;
  /** Its arguments are all known. */
  readonly isExact: boolean;
  /** The registers that hold something on every path. */
  readonly filled: number;
  /** The registers that hold the function's own argument on some path. */
  readonly inherited: number;
  /** Those of them that the function never wrote. */
  readonly untouched: number;
  /** The registers that an earlier call has clobbered on some path. */
  readonly clobbered: number;
  /** The registers that were written for the call, and for nothing else. */
  readonly deliberate: number;
  /** Those of the registers of other conventions that the function may have filled for it. */
  readonly prepared: number;
  /** The room that it gives its callee for a result, through a hidden pointer that C cannot name; else 0. */
  readonly room: number;
  /** The registers that hold results of the earlier call `source`, and have a meaning only if its callee gives one. */
  readonly handedOn: number;
  readonly source: number;
  /** How many float registers it says that it passes, as the caller of a variadic function does; else -1. */
  readonly announced: number;
  /** The stack slots that the graph gives it, and those of them that were seen to be filled. */
  readonly slotCount: number;
  readonly filledSlots: number;
  /** As `CallSite` has it. */
  readonly touchedSlots: number;
  /** Pairs of a location and the id of the value in it. An argument register whose value has no id is left out. */
  readonly arguments: readonly number[];
  /** Pairs of a location and the id of the result in it. */
  readonly results: readonly number[];
}

export interface InputSummary {
  readonly location: Location;
  readonly valueId: number;
  /** The code computes with it. Compilers also let any register stand for a variable that is not yet set. */
  readonly isReliedOn: boolean;
  /** It is read, but only to be put in the frame, as a push that makes room does with any register. */
  readonly isOnlySaved: boolean;
  /** It and the next location are the halves of one value. */
  readonly pair?: "integer" | "float";
}

export interface Summary {
  readonly inputs: readonly InputSummary[];
  /** By the index of the call; null for one that is never reached. */
  readonly calls: readonly (CallSummary | null)[];
  readonly evidence: readonly ResultEvidence[];
  /** Pairs of a location and the id of a value that a return leaves in it. */
  readonly returned: readonly number[];
  /** By id: the low bytes that are read whatever the calls pass and the function returns. Id 0 is none. */
  readonly demand: Uint8Array;
  /** By id: the value's `Role`. */
  readonly roles: Uint8Array;
  /** By id, a pair: the index of the call whose result the value is, FROM_CALLER or NO_SOURCE; and its location. */
  readonly sources: Int32Array;
  /**
   * The edges of id `n` lie from `edgeStarts[n]` up to `edgeStarts[n + 1]`. Each is the three arguments of a
   * `DemandVisitor`.
   */
  readonly edgeStarts: Int32Array;
  readonly edges: Int32Array;
  readonly stackPop: number;
  readonly isUnoptimised: boolean;
  readonly isNoreturn: boolean;
  readonly varargs: VarargsArea | null;
  /** The bytes that it writes at fixed offsets from a pointer that may be its hidden result pointer. */
  readonly resultBuffer: ResultBuffer | null;
  /** The addresses and the symbols that it names, but for those of its direct calls. */
  readonly addresses: readonly bigint[];
  readonly symbols: readonly string[];
}

export const NO_SOURCE = -2;

export const FROM_CALLER = -1;

/** What a value does with its operands. For an input or a result: what is done with it. */
export enum Role {
  Computing,
  Moving,
  Merging,
}
