// The passes `fall-offs` and `cold-parts`. Both look at direct jumps that leave the function while its frame is still
// in use. Those cannot be tail calls.
//
// Most lead to a cold part: unlikely code that the compiler has moved away, such as GCC's `main.cold`. That is more
// of this function, so it is decoded with it. But a jump to just past the function's end leads nowhere: a compiler
// lets a path that is never taken (`__builtin_unreachable`) run into whatever comes next.
//
// Layer: lift. It may import state and the layers before that.

import { cutAfter, reorderBlocks } from "../ir/edges.ts";
import type { Block, FunctionIr } from "../ir/function.ts";
import { larger } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";
import type { Callee } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import type { FlowFacts, FlowRequest } from "./flow-types.ts";
import type { JumpSite } from "./jump-sites.ts";

type State = Parts<"fn" | "environment" | "sites">;

/** Padding keeps the next function no further than this from the end of this one. */
const MAX_PADDING = 32n;

interface Departure {
  readonly block: Block;
  readonly callee: Callee;
  readonly address: bigint;
  readonly isJustPastEnd: boolean;
}

/** Ends each path that runs off the function's end with a TRAP. */
export function cutFallOffs(state: State, sites: readonly JumpSite[], request: FlowRequest): boolean {
  const { fn } = state;
  const fallOffs = departuresOf(state, sites, request).filter(({ isJustPastEnd }) => isJustPastEnd);
  for (const { block } of fallOffs) {
    cutAfter(fn.graph, block, 0);
    block.ops.push(fn.graph.createWithList(Op.TRAP, 0, []));
  }
  if (fallOffs.length > 0) reorderBlocks(fn);
  return fallOffs.length > 0;
}

/** Notes the cold parts to decode. True if any is new. */
export function followColdParts(
  state: State,
  sites: readonly JumpSite[],
  request: FlowRequest,
  facts: FlowFacts,
): boolean {
  const known = facts.followed.size;
  for (const { callee, address, isJustPastEnd } of departuresOf(state, sites, request)) {
    // The user may name a function that never returns, and such a one needs no frame released.
    const isFinalCall = state.environment.isBare && callee.isNoreturn;
    if (!isJustPastEnd && !isFinalCall) facts.followed.add(address);
  }
  return facts.followed.size > known;
}

function departuresOf(state: State, jumps: readonly JumpSite[], request: FlowRequest): Departure[] {
  const { fn, sites, environment } = state;
  const departures: Departure[] = [];
  for (const { block, call, isDirect, isFrameReleased } of jumps) {
    if (call === null || !isDirect || isFrameReleased) continue;
    const { callee } = sites[fn.graph.extra(call.value)];
    if (callee === null || typeof callee.target !== "bigint") continue;
    const { address } = environment.target.codeAt(callee.target);
    const isJustPastEnd =
      !environment.isBare && address > request.entry && address - endBefore(fn, request, address) < MAX_PADDING;
    departures.push({ block, callee, address, isJustPastEnd });
  }
  return departures;
}

/** Where the function ends. If its size is not known, that is its last instruction below `limit`. */
function endBefore(fn: FunctionIr, { entry, sizeHint }: FlowRequest, limit: bigint): bigint {
  if (sizeHint !== null) return entry + BigInt(sizeHint);
  return fn.instructionAddresses.filter((address) => address < limit).reduce(larger, entry);
}
