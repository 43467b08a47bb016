// The default compiler spec for x86 is Windows', so code for Linux seems to read registers that pass nothing. This
// tries the other specs on such a function, so that a warning can name the one that fits.
//
// Layer: pipeline. It may import verify and the layers before that.
import type { Target } from "../processors/target.ts";
import { type BareRequest, decompileBare } from "./bare.ts";
import type { Outcome } from "./outcome.ts";

export function findBetterCompilerSpec(
  request: BareRequest,
  outcome: Outcome,
  others: () => readonly Target[],
): string | undefined {
  const strayInputs = ({ problems }: Outcome): number =>
    problems.filter(({ code }) => code === "undefined_input").length;
  if (strayInputs(outcome) === 0) return undefined;
  return others().find((target) => strayInputs(decompileBare({ ...request, target }).outcome) < strayInputs(outcome))
    ?.abi.id;
}
