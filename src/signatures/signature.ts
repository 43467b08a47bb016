// What the program has decided: a signature for each function, and a plan for binding its calls. Both speak of
// locations and sizes, not yet of C types. They are plain data, so that threads can send them.
//
// Layer: signatures. It may import frame and the layers before that.
import type { Location } from "../state/locations.ts";
import type { Part, Prototype } from "../state/prototype.ts";

/** The low bytes of a location that carry something. */
export interface LocationUse {
  readonly location: Location;
  readonly size: number;
  readonly extension?: Part["extension"];
  /** This location and the next in the list are the halves of one value. */
  readonly pair?: "integer" | "float";
}

/** What goes into a function and comes out of it. */
export interface Signature {
  readonly parameters: readonly LocationUse[];
  readonly results: readonly LocationUse[];
  /** Code that we do not write may call it, so its C parameters must land in just these locations. */
  readonly isExternallyCallable: boolean;
  readonly certain?: Prototype["certain"];
  readonly neverReturns?: boolean;
  readonly stackPop: number;
  readonly isVariadic: boolean;
  /** The size of what it writes through its hidden result pointer, where C cannot name that pointer. */
  readonly resultBuffer: { readonly location: Location; readonly size: number } | null;
}

/** A smaller struct would come back in registers. */
export const LEAST_BUFFER_SIZE = 17;

/** For one call whose callee does not say what it takes. */
export interface CallPlan {
  readonly passed: readonly Location[];
  readonly results: readonly LocationUse[];
  readonly isVariadic: boolean;
  readonly resultBuffer: Signature["resultBuffer"];
}

export interface NeededInput {
  readonly location: Location;
  /** The code computes with it. If not, it may only be a variable that is unset on some path. */
  readonly isReliedOn: boolean;
}

export interface Plan {
  /** By the index of the call. Null where the callee's prototype says all. */
  readonly calls: readonly (CallPlan | null)[];
  /** The inputs that matter. */
  readonly needs: readonly NeededInput[];
  /** The stack slots from the first of the `VarargsArea` up to this one are copied into the frame. */
  readonly varargsSlots: number;
  /** Why the C may not be exact. */
  readonly doubts: readonly string[];
}
