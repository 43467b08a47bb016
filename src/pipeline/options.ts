// The options of the stages.
//
// Layer: pipeline. It may import verify and the layers before that.
import type { DebugOptions } from "./observer.ts";

export interface Budget {
  readonly maxInstructions: number;
  readonly timeoutMs: number | null;
}

export interface StageOptions {
  readonly budget: Budget;
  /** The functions share one translation unit, which defines the data. Otherwise each stands alone. */
  readonly isWholeFile?: boolean;
  /** Each outcome gets its `Detail`. */
  readonly isEnriched?: boolean;
  /** The user's names for variables, by the names that we would give. */
  readonly variableNames?: Readonly<Record<string, string>>;
  /** A fault in the engine is thrown, rather than costing one function. */
  readonly rethrows?: boolean;

  /** Only for work on the caller's own thread. */
  readonly debug?: DebugOptions;
}
