// Takes the graph out of SSA form. A phi is a copy on each of its edges, unless it shares a variable with that input:
//
//     i2 = phi(i1, i3);  i3 = i2 + 1       becomes       i = i + 1
//
// Two values can share one if they are never live at once. Groups are merged greedily, those of loops first.
//
// Layer: variables. It may import idioms and the layers before that.

import { IntList } from "../containers/int-list.ts";
import { UnionFind } from "../containers/union-find.ts";
import { isBackEdge } from "../ir/edges.ts";
import type { Value } from "../ir/graph.ts";
import type { Parts } from "../state/function-state.ts";
import { Lifetimes } from "./lifetimes.ts";
import type { Schedule } from "./schedule.ts";

/** Returns the groups. The root of each is its leader. */
export function coalesceVariables(
  state: Parts<"fn" | "clock">,
  schedule: Schedule,
  isKeptApart: (value: Value) => boolean,
): UnionFind {
  const { graph, blocks } = state.fn;
  const { isNamed } = schedule;
  const groups = new UnionFind(graph.count);
  const isWanted = new Uint8Array(graph.count);
  // Each phi with each of its inputs, two by two. Copies in loops cost the most, so they go first.
  const inLoops = new IntList<Value>();
  const others = new IntList<Value>();
  for (let index = 0; index < blocks.length; index++) {
    const block = blocks[index];
    for (let at = 0; at < block.phis.length; at++) {
      const phi = block.phis[at];
      for (let edge = 0; isNamed[phi] && edge < block.predecessors.length; edge++) {
        const input = graph.input(phi, edge);
        if (!isNamed[input] || isKeptApart(input)) continue;
        const pairs = isBackEdge(block.predecessors[edge], block) ? inLoops : others;
        pairs.push(phi);
        pairs.push(input);
        isWanted[phi] = 1;
        isWanted[input] = 1;
      }
    }
  }
  if (inLoops.length + others.length === 0) return groups;

  const lifetimes = new Lifetimes(state, schedule, isWanted);
  for (const pairs of [inLoops, others]) {
    for (let at = 0; at < pairs.length; at += 2) {
      const first = groups.find(pairs.get(at)) as Value;
      const second = groups.find(pairs.get(at + 1)) as Value;
      const large = lifetimes.sizeOf(first) < lifetimes.sizeOf(second) ? second : first;
      const small = large === first ? second : first;
      state.clock.check();
      if (first !== second && lifetimes.sizeOf(small) > 0 && lifetimes.merge(large, small)) groups.join(large, small);
    }
  }
  return groups;
}
