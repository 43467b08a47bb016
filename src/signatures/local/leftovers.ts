// The pass `leftovers` finds the calls whose callee leaves something in a flag or a scratch register, which this
// function then reads:
//
//     call is_digit; adc eax, 0
//
// No C function can do that. So the function is lifted again, with the callee's code in place of the call.
//
// Layer: signatures. It may import frame and the layers before that.

import { liveCalls, liveValues, returnOps } from "../../ir/walk.ts";
import type { FlowFacts } from "../../lift/flow-types.ts";
import { Op } from "../../pcode/opcode.ts";
import { propagateDemand } from "../../simplify/demand.ts";
import type { Parts } from "../../state/function-state.ts";
import { isInRegister } from "../../state/locations.ts";
import { certainDemand } from "./value-ids.ts";

/** True if it finds any that is new. */
export function findReadLeftovers(state: Parts<"fn" | "environment" | "sites">, facts: FlowFacts): boolean {
  const { fn } = state;
  const { graph } = fn;
  const leftovers = liveValues(fn).filter((value) => graph.opcode(value) === Op.UNDEFINED && graph.extra(value) > 0);
  if (leftovers.length === 0) return false;
  const certain = certainDemand(state);
  const possible = possibleDemand(state);
  const known = facts.inlined.size;
  for (const value of leftovers)
    if (certain[value] + possible[value] > 0) facts.inlined.add(fn.calls[graph.extra(value) - 1].address);
  return facts.inlined.size > known;
}

/**
 * What goes into the values that may be arguments or results. A leftover that merely stays in its register does not
 * count, unless the next callee is known to read it.
 */
function possibleDemand({ fn, sites, environment: { locations } }: Parts<"fn" | "environment" | "sites">): Uint8Array {
  const { graph } = fn;
  return propagateDemand(fn, (ask) => {
    for (const op of returnOps(fn)) for (const value of graph.list(op)) ask(value, 1);
    for (const call of liveCalls(fn)) {
      const { certain, registerUse } = sites[graph.extra(call.value)];
      for (const [at, location] of locations.locationsOf(call.arguments).entries()) {
        const isKept =
          isInRegister(location) && (locations.bitOf(location) & (registerUse.leftover | ~registerUse.written)) !== 0;
        if (!isKept || certain.includes(locations.register(location))) ask(graph.input(call.value, at + 1), 1);
      }
    }
  });
}
