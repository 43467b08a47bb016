// What reading a jump table gives.
//
// Layer: lift. It may import state and the layers before that.
import type { Value } from "../../ir/graph.ts";

/** An indirect jump as a choice by `index`. */
export interface JumpTable {
  readonly index: Value;
  /** Where it goes for each value that can occur. */
  readonly targets: ReadonlyMap<bigint, bigint>;
}
