// The pass `jump-tables` turns each indirect jump into a switch, or leaves it as a tail call:
//
//     if (i > 3) goto other;  goto *table[i];     becomes     switch (i) { 0: b1; 1, 3: b2; 2: b3 }
//
// A table is read from the simplified graph, so its cases were not known when the function was decoded. They are noted,
// and the function starts again; in that round the switch is made. A jump that is neither becomes a TRAP, and the
// function is flagged.
//
// Layer: lift. It may import state and the layers before that.

import { cutAfter, dropPredecessor, reorderBlocks } from "../../ir/edges.ts";
import { type Block, Exit } from "../../ir/function.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import { isAddOrSubtract } from "../../pcode/opcode-classes.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Flow, FlowFacts, FlowRequest } from "../flow-types.ts";
import type { JumpSite } from "../jump-sites.ts";
import { targetOf } from "../linkage.ts";
import { mergeSwitches } from "./dispatch.ts";
import { FunctionExtent } from "./extent.ts";
import { looksLikeTable, recoverJumpTable } from "./read.ts";
import type { JumpTable } from "./table.ts";

/** The indirect jumps of one round, each with its table, if it has one. */
export type Tables = Map<JumpSite, JumpTable | undefined>;

export function readTables(
  state: Parts<"fn" | "builder" | "environment">,
  sites: readonly JumpSite[],
  flow: Flow,
  request: FlowRequest,
): Tables {
  const indirect = sites.filter(({ block, isDirect }) => !isDirect && block.index >= 0);
  if (indirect.length === 0) return new Map();
  const extent = new FunctionExtent(state, flow, request);
  return new Map(indirect.map((site) => [site, tableOf(state, site, extent)]));
}

/** Notes the targets that this round has not decoded, and takes out their tables. True if there are any. */
export function noteNewTargets(tables: Tables, facts: FlowFacts): boolean {
  let hasGrown = false;
  for (const [site, table] of tables) {
    const known = facts.jumpTargets.get(site.address) ?? new Set<bigint>();
    const fresh = [...(table?.targets.values() ?? [])].filter((target) => !known.has(target));
    if (fresh.length === 0) continue;
    facts.jumpTargets.set(site.address, new Set([...known, ...fresh]));
    tables.set(site, undefined);
    hasGrown = true;
  }
  return hasGrown;
}

export function makeSwitches(state: Parts<"fn" | "environment">, tables: Tables): void {
  if (tables.size === 0) return;
  for (const [site, table] of tables) {
    if (table !== undefined) {
      makeSwitch(state, site.block, table);
      continue;
    }
    const isTailCall = site.call !== null && site.isFrameReleased && !looksLikeTable(state, jumpedTo(state, site));
    if (!isTailCall) stopAt(state, site);
  }
  const switches = [...tables.keys()].map(({ block }) => block).filter(({ exit }) => exit === Exit.Switch);
  mergeSwitches(state, switches);
  reorderBlocks(state.fn);
}

function jumpedTo({ fn }: Parts<"fn">, { block, call }: JumpSite): Value {
  return call === null ? block.condition : fn.graph.list(call.value)[0];
}

function tableOf(
  state: Parts<"fn" | "builder" | "environment">,
  site: JumpSite,
  extent: FunctionExtent,
): JumpTable | undefined {
  const { fn, builder, environment } = state;
  const target = jumpedTo(state, site);
  const fixed = targetOf(fn, target);
  if (typeof fixed === "bigint" && environment.memory.regionAt(fixed)?.isExecutable) {
    return { index: builder.constant(4, 0n), targets: new Map([[0n, environment.target.codeAt(fixed).address]]) };
  }
  const table = recoverJumpTable(state, site.block, target, extent);
  if (table === undefined) {
    const sum = fn.graph.opcode(target) === Op.INT_OR ? fn.graph.left(target) : target;
    // The other labels of a sum are named nowhere in the code.
    if (isAddOrSubtract(fn.graph.opcode(sum))) {
      return fn.graph.opcode(sum) === Op.INT_ADD && fn.graph.opcode(fn.graph.right(sum)) === Op.ADDRESS
        ? extent.labelsByOffset(sum)
        : undefined;
    }
    const isCallOfArgument = site.isFrameReleased && fn.graph.opcode(target) === Op.INPUT;
    return isCallOfArgument ? undefined : extent.labels(target, site.isFrameReleased);
  }
  // `return handlers[i](x)` is a tail call.
  const isOfFunctions =
    site.isFrameReleased &&
    fn.graph.opcode(target) === Op.LOAD &&
    [...table.targets.values()].every((address) => environment.isFunctionStart(address));
  return isOfFunctions ? undefined : table;
}

/** The block already has an edge to each target of earlier rounds. Those that the table no longer names are dropped. */
function makeSwitch({ fn }: Parts<"fn">, block: Block, { index, targets }: JumpTable): void {
  const cases = new Map(block.successors.map(({ address }): [bigint, bigint[]] => [address, []]));
  for (const [value, target] of targets) cases.get(target)?.push(value);
  const isReached = (next: Block): boolean => cases.get(next.address)?.length !== 0;
  for (const next of block.successors) if (!isReached(next)) dropPredecessor(fn.graph, next, block);
  block.successors = block.successors.filter(isReached);
  const isChoice = block.successors.length > 1;
  block.cases = isChoice ? block.successors.map(({ address }) => cases.get(address) ?? []) : [];
  block.condition = isChoice ? index : NONE;
  block.exit = isChoice ? Exit.Switch : Exit.Jump;
}

function stopAt({ fn }: Parts<"fn">, { block, call, address }: JumpSite): void {
  const trap = fn.graph.createWithList(Op.TRAP, 0, []);
  fn.missingCode.set(trap, { code: "unresolved_jump", reason: "a jump whose targets are unknown", address });
  cutAfter(fn.graph, block, call === null ? block.ops.length : block.ops.indexOf(call.value));
  block.ops.push(trap);
}
