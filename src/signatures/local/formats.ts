// The pass `format-strings` reads from its format string what each call of `printf` and its kin passes:
//
//     printf("%d %s", ...)      passes an int and a char *, and nothing else
//
// The call then has an exact prototype. If the format asks for more stack slots than the call was given, the function
// is lifted again.
//
// Layer: signatures. It may import frame and the layers before that.
import { formatArguments } from "../../abi/library/format.ts";
import { type Call, PROBE, VOLATILE } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { withoutOffset } from "../../ir/match.ts";
import { liveCalls } from "../../ir/walk.ts";
import type { FlowFacts } from "../../lift/flow-types.ts";
import { Op } from "../../pcode/opcode.ts";
import { isAnchor, isExtension } from "../../pcode/opcode-classes.ts";
import type { CallSite } from "../../state/call-site.ts";
import type { Parts } from "../../state/function-state.ts";
import { locationsIn, type Prototype, placePrototype, slotCountOf } from "../../state/prototype.ts";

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
      keepUnreadLoads(state, call, site, prototype);
    }
  }
  return hasGrown;
}

/** A load into a register that looked like an argument, and is none, was made for its effect alone. */
function keepUnreadLoads(
  { fn: { graph }, environment: { locations } }: Parts<"fn" | "environment">,
  call: Call,
  { registerUse }: CallSite,
  prototype: Prototype,
): void {
  const passed = locationsIn(prototype.parameters);
  for (const [at, location] of locations.locationsOf(call.arguments).entries()) {
    if ((locations.bitOf(location) & registerUse.unread) === 0 || passed.includes(location)) continue;
    let load = graph.input(call.value, at + 1);
    while (isExtension(graph.opcode(load))) load = graph.left(load);
    const isPlain = graph.opcode(load) === Op.LOAD && graph.extra(load) < VOLATILE;
    const base = isPlain ? graph.opcode(withoutOffset(graph, graph.left(load))) : Op.FRAME;
    if (base !== Op.FRAME && !isAnchor(base)) graph.setExtra(load, graph.extra(load) | VOLATILE | PROBE);
  }
}

function formatAt({ fn: { graph }, environment }: Parts<"fn" | "environment">, pointer: Value): string | undefined {
  if (graph.opcode(pointer) !== Op.ADDRESS || !environment.isConstant(graph.number(pointer))) return undefined;
  const region = environment.memory.regionAt(graph.number(pointer));
  const start = Number(graph.number(pointer) - (region?.address ?? 0n));
  const bytes = region?.bytes.subarray(start, start + MAX_FORMAT_LENGTH);
  const end = bytes?.indexOf(0) ?? -1;
  return bytes === undefined || end < 0 ? undefined : String.fromCharCode(...bytes.subarray(0, end));
}
