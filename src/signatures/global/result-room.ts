// How large a struct an unknown callee returns through a hidden pointer that C cannot name. Only the room at the pointer
// shows that. A function that hands its own pointer on has none to show, so its callers are asked:
//
//     main: x8 = &local (40 bytes); call f        f: jump *pointer        the call in f returns 40 bytes
//
// Layer: signatures. It may import frame and the layers before that.
import { isInRegister, type Location, type Locations } from "../../state/locations.ts";
import { LEAST_BUFFER_SIZE, type Signature } from "../signature.ts";
import type { CallSummary } from "../summary.ts";
import type { CallGraphNode } from "./call-graph.ts";

/** A pointer is followed up through this many callers. */
const MAX_DEPTH = 4;

/** Null if nothing shows that the call has such a pointer. */
export function resultBufferAt(
  node: CallGraphNode,
  call: CallSummary,
  locations: Locations,
): Signature["resultBuffer"] {
  const location = locations.hiddenPointerOf(call.popped);
  const size = location === null ? 0 : roomAt(node, call, location, locations, MAX_DEPTH);
  return location === null || size < (isInRegister(location) ? LEAST_BUFFER_SIZE : 1) ? null : { location, size };
}

function roomAt(
  node: CallGraphNode,
  call: CallSummary,
  location: Location,
  locations: Locations,
  depth: number,
): number {
  if (call.room > 0 || depth === 0 || node.callers.length === 0 || !handsOn(node, call, location, locations))
    return call.room;
  return node.callers.reduce(
    (least, caller) => Math.min(least, roomAt(caller.node, caller.call, location, locations, depth - 1)),
    Infinity,
  );
}

function valueIn({ arguments: passed }: CallSummary, location: Location): number {
  const at = passed.findIndex((entry, index) => index % 2 === 0 && entry === location);
  return at < 0 ? 0 : passed[at + 1];
}

/** Whether a call gets the function's own pointer, and not just because that still lies in its register. */
function handsOn(node: CallGraphNode, call: CallSummary, location: Location, locations: Locations): boolean {
  const valueId = valueIn(call, location);
  const source = valueId === 0 ? undefined : node.sourceOf(valueId);
  if (source?.call !== null || source.location !== location) return false;
  if (call.isTail || (call.untouched & locations.bitOf(location)) === 0) return true;
  const isOnlyUse = node.calls.every((other) => other === call || valueIn(other, location) !== valueId);
  return isOnlyUse && node.summary.demand[valueId] === 0;
}
