// The pass `format-strings` reads from its format string what each call of `printf` and its kin passes:
//
//     printf("%d %s", ...)      passes an int and a char *, and nothing else
//
// The call then has an exact prototype. If the format asks for more stack slots than the call was given, the function
// is lifted again.
//
// Layer: signatures. It may import frame and the layers before that.
import { formatArguments } from "../../abi/library/format.ts";
import type { Value } from "../../ir/graph.ts";
import { liveCalls } from "../../ir/walk.ts";
import type { FlowFacts } from "../../lift/flow-types.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Parts } from "../../state/function-state.ts";
import { placePrototype, slotCountOf } from "../../state/prototype.ts";

const MAX_FORMAT_LENGTH = 8192;

/** True if some call needs more stack slots. */
export function readFormats(state: Parts<"fn" | "environment" | "sites">, facts: FlowFacts): boolean {
  const { fn, sites, environment } = state;
  const { graph } = fn;
  const { locations } = environment;
  let hasGrown = false;
  for (const call of liveCalls(fn)) {
    const site = sites[graph.extra(call.value)];
    const declared = site.callee?.declared;
    if (site.isExact || site.prototype === null || !declared?.format) continue;
    const location = site.prototype.parameters[declared.format.index]?.parts[0]?.location;
    const text = formatAt(
      state,
      graph.list(call.value)[1 + call.arguments.findIndex((storage) => locations.locationOf(storage) === location)],
    );
    const unnamed = text === undefined ? undefined : formatArguments(text, declared.format.kind, locations.abi.model);
    const prototype = unnamed === undefined ? undefined : placePrototype(declared.type, unnamed, locations);
    if (prototype === undefined) continue;
    const slots = slotCountOf(prototype);
    if (slots > call.arguments.filter(({ kind }) => kind === "stack").length) {
      hasGrown ||= !facts.slotCounts.has(call.address);
      facts.slotCounts.set(call.address, slots);
    } else {
      site.prototype = prototype;
      site.isExact = true;
    }
  }
  return hasGrown;
}

function formatAt({ fn: { graph }, environment }: Parts<"fn" | "environment">, pointer: Value): string | undefined {
  if (graph.opcode(pointer) !== Op.ADDRESS || !environment.isConstant(graph.number(pointer))) return undefined;
  const region = environment.memory.regionAt(graph.number(pointer));
  const start = Number(graph.number(pointer) - (region?.address ?? 0n));
  const bytes = region?.bytes.subarray(start, start + MAX_FORMAT_LENGTH);
  const end = bytes?.indexOf(0) ?? -1;
  return bytes === undefined || end < 0 ? undefined : String.fromCharCode(...bytes.subarray(0, end));
}
