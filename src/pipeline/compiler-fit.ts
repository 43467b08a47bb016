import type { Target } from "../processors/target.ts";
import { type BareRequest, decompileBare } from "./bare.ts";
import type { Outcome } from "./outcome.ts";

/** Where a function reads registers in which its convention passes nothing: a compiler spec under which it does not. */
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
