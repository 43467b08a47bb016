import { type Block, type Call, dropPredecessor, Exit } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { calleeOf } from "./calls.ts";
import type { Unit } from "./environment.ts";
import type { FlowFacts } from "./flow.ts";
import { looksLikeTable, recoverJumpTable } from "./jump-tables.ts";
import { reorderBlocks } from "./simplify.ts";

export interface JumpSite {
  readonly block: Block;
  readonly address: bigint;
  /** Null once the jump has known targets. */
  readonly call: Call | null;
  readonly isDirect: boolean;
  /** The function's frame is gone, as before a tail call. */
  readonly isFrameReleased: boolean;
}

/** The jumps that are, or may turn out to be, tail calls or switches. Call it while calls know their stack pointer. */
export function findJumpSites(
  unit: Unit,
  addresses: ReadonlyMap<Block, { address: bigint; isDirect: boolean }>,
): JumpSite[] {
  const { fn, builder } = unit;
  const { stackShift } = unit.environment.target.abi.defaultConvention;
  const sites: JumpSite[] = [];
  for (const block of fn.blocks) {
    const jump = addresses.get(block);
    if (jump === undefined) continue;
    const op =
      block.exit === Exit.Switch ? undefined : block.ops.findLast((value) => fn.graph.opcode(value) === Op.CALL);
    const call = op === undefined ? null : fn.calls[fn.graph.extra(op)];
    sites.push({
      block,
      ...jump,
      call,
      isFrameReleased: call !== null && builder.frameOffset(call.stackPointer) === -stackShift,
    });
  }
  return sites;
}

/** Notes direct jumps that leave with the frame in use: they lead to more of this function. True if any is new. */
export function followFragments({ fn, environment }: Unit, sites: readonly JumpSite[], facts: FlowFacts): boolean {
  const known = facts.followed.size;
  for (const { call, isDirect, isFrameReleased } of sites) {
    const target = call === null || !isDirect || isFrameReleased ? null : calleeOf(fn, call);
    if (target !== null && !environment.isNoreturn(target)) facts.followed.add(target);
  }
  return facts.followed.size > known;
}

/** Resolves the indirect jumps. True if they reach code that this round has not seen, and `mayGrow` allows another. */
export function resolveJumps(unit: Unit, sites: readonly JumpSite[], facts: FlowFacts, mayGrow: boolean): boolean {
  const { fn } = unit;
  const { graph } = fn;
  const open = sites.filter(({ block, isDirect }) => !isDirect && block.index >= 0);
  const targetOf = ({ block, call }: JumpSite): Value => (call === null ? block.condition : graph.list(call.value)[0]);
  const tables = open.map((site) => recoverJumpTable(unit, site.block, targetOf(site)));
  let hasGrown = false;
  open.forEach(({ address }, at) => {
    const known = facts.jumpTargets.get(address) ?? new Set<bigint>();
    const fresh = tables[at]?.targets.filter((target) => !known.has(target)) ?? [];
    if (fresh.length === 0) return;
    hasGrown = true;
    if (mayGrow) facts.jumpTargets.set(address, new Set([...known, ...fresh]));
    tables[at] = undefined;
  });
  if (hasGrown && mayGrow) return true;

  open.forEach((site, at) => {
    const { block, call, address, isFrameReleased } = site;
    const table = tables[at];
    if (table !== undefined) {
      makeSwitch(unit, block, table.index, table.targets);
    } else if (call === null || !isFrameReleased || looksLikeTable(fn, targetOf(site))) {
      stopAt(unit, site, unit.findings.add("unresolved_jump", "a jump whose targets are unknown", address));
    }
  });
  if (open.length > 0) reorderBlocks(fn);
  return false;
}

function makeSwitch({ fn }: Unit, block: Block, index: Value, targets: readonly bigint[]): void {
  const cases = new Map(block.successors.map(({ address }): [bigint, bigint[]] => [address, []]));
  targets.forEach((target, value) => {
    cases.get(target)?.push(BigInt(value));
  });
  const isReached = (next: Block): boolean => cases.get(next.address)?.length !== 0;
  for (const next of block.successors) if (!isReached(next)) dropPredecessor(fn.graph, next, block);
  block.successors = block.successors.filter(isReached);
  block.cases = block.successors.map(({ address }) => cases.get(address) ?? []);
  fn.jumpTargets.push(block.condition);
  block.condition = index;
}

function stopAt({ fn }: Unit, { block, call }: JumpSite, reason: string): void {
  for (const next of block.successors) dropPredecessor(fn.graph, next, block);
  const trap = fn.graph.createWithList(Op.TRAP, 0, []);
  fn.missingCode.set(trap, reason);
  block.ops = [...(call === null ? block.ops : block.ops.slice(0, block.ops.indexOf(call.value))), trap];
  block.successors = [];
  block.exit = Exit.Stop;
  block.condition = NONE;
}
