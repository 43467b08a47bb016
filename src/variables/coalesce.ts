// Takes the graph out of SSA form. A phi is a copy on each of its edges, unless it shares a variable with that input:
//
//     i2 = phi(i1, i3);  i3 = i2 + 1       becomes       i = i + 1
//
// Two values can share one if they are never live at once. Groups are merged greedily, those of loops first.
//
// Layer: variables. It may import idioms and the layers before that.

import { isBackEdge } from "../ir/edges.ts";
import type { Block } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";
import { forEachRead, type Schedule } from "./schedule.ts";

/** By block: pairs of the statement after which a variable holds a value and the last statement that reads it. */
type Lifetime = Map<Block, number[]>;

const BLOCK_START = -1;
const PAST_BLOCK_END = 2 ** 30;
/** Past this many steps for each value, a function's remaining phis keep their copies, which is always right. */
const LIVENESS_STEPS = 40;

/** Returns a function that maps a value to the leader of its group. */
export function coalesceVariables(
  state: Parts<"fn" | "clock">,
  schedule: Schedule,
  isKeptApart: (value: Value) => boolean,
): (value: Value) => Value {
  const { fn } = state;
  const { graph } = fn;
  const pairs: { phi: Value; input: Value; isInLoop: boolean }[] = [];
  for (const block of fn.blocks) {
    for (const phi of block.phis) {
      if (!schedule.isNamed[phi]) continue;
      graph.list(phi).forEach((input, edge) => {
        if (schedule.isNamed[input] && !isKeptApart(input))
          pairs.push({ phi, input, isInLoop: isBackEdge(block.predecessors[edge], block) });
      });
    }
  }
  const leaders = new Map<Value, Value>();
  const leaderOf = (value: Value): Value => {
    let leader = value;
    for (let next = leaders.get(leader); next !== undefined; next = leaders.get(leader)) leader = next;
    return leader;
  };
  if (pairs.length === 0) return leaderOf;
  const lifetimes = findLifetimes(state, schedule, new Set(pairs.flatMap(({ phi, input }) => [phi, input])));
  // Copies in loops cost the most, so they go first.
  for (const { phi, input } of pairs.sort((a, b) => Number(b.isInLoop) - Number(a.isInLoop))) {
    let large = leaderOf(phi);
    let small = leaderOf(input);
    if ((lifetimes.get(large)?.size ?? 0) < (lifetimes.get(small)?.size ?? 0)) [large, small] = [small, large];
    const kept = lifetimes.get(large);
    const added = lifetimes.get(small);
    if (large === small || kept === undefined || added === undefined || crosses(kept, added)) continue;
    for (const [block, spans] of added) kept.set(block, [...(kept.get(block) ?? []), ...spans]);
    leaders.set(small, large);
  }
  return leaderOf;
}

/** Whether two lifetimes overlap. */
function crosses(large: Lifetime, small: Lifetime): boolean {
  for (const [block, spans] of small) {
    const others = large.get(block) ?? [];
    for (let at = 0; at < spans.length; at += 2) {
      for (let other = 0; other < others.length; other += 2) {
        if (spans[at] < others[other + 1] && others[other] < spans[at + 1]) return true;
      }
    }
  }
  return false;
}

/** Walks back from each use to the definition. A value whose walk is given up has no lifetime, and is not merged. */
function findLifetimes(
  { fn, clock }: Parts<"fn" | "clock">,
  schedule: Schedule,
  wanted: ReadonlySet<Value>,
): Map<Value, Lifetime> {
  const { graph } = fn;
  const lifetimes = new Map<Value, Lifetime>();
  const define = (value: Value, block: Block, position: number): void => {
    // Even a value that nothing reads takes its variable for a moment.
    if (wanted.has(value)) lifetimes.set(value, new Map([[block, [position, position + 0.5]]]));
  };
  for (const value of wanted) if (graph.opcode(value) === Op.INPUT) define(value, fn.blocks[0], BLOCK_START);
  for (const block of fn.blocks) {
    for (const phi of block.phis) define(phi, block, BLOCK_START);
    schedule.statements[block.index].forEach((value, position) => {
      define(value, block, position);
    });
  }

  let steps = 0;
  const pending: Block[] = [];
  const extend = (value: Value, reader: Block, position: number): void => {
    const lifetime = lifetimes.get(value);
    if (lifetime === undefined) return;
    if (steps > LIVENESS_STEPS * schedule.values.length) {
      lifetimes.delete(value);
      return;
    }
    clock.check();
    let end = position;
    for (let block: Block | undefined = reader; block !== undefined; block = pending.pop(), end = PAST_BLOCK_END) {
      steps++;
      const span = lifetime.get(block);
      if (span !== undefined) {
        span[1] = Math.max(span[1], end);
        continue;
      }
      lifetime.set(block, [BLOCK_START, end]);
      for (const from of block.predecessors) pending.push(from);
    }
  };
  for (const block of fn.blocks) {
    const statements = schedule.statements[block.index];
    const read = (value: Value, position: number): void =>
      forEachRead(fn, schedule, value, (named) => extend(named, block, position));
    statements.forEach((value, position) => {
      if (graph.opcode(value) === Op.RESULT) return;
      for (const operand of operandsOf(fn, value)) read(operand, position);
    });
    if (block.condition !== NONE) read(block.condition, statements.length);
    for (const next of block.successors) {
      const edge = next.phis.length > 0 ? next.predecessors.indexOf(block) : -1;
      for (const phi of next.phis) if (schedule.isNamed[phi]) read(graph.list(phi)[edge], statements.length + 1);
    }
  }
  return lifetimes;
}
