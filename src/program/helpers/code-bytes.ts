// What recognising a compiler's helper needs of a program: its plain instructions, with no helper put in place yet.
//
// Layer: program. It may import c/print and the layers before that.

import type { Context } from "../../sleigh/language.ts";
import type { Environment } from "../../state/environment.ts";

export interface CodeBytes extends Pick<Environment, "target" | "locations" | "memory" | "loaderSlotAt"> {
  readonly context: Context;
  /** Where the stack protector's secret lies, unless the user wants to see its checks. */
  readonly stackGuardAddress: bigint | undefined;
}
