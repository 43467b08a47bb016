// Merges the copies of one switch. An interpreter repeats its dispatch at the end of each operation:
//
//     add: ...; goto *table[*pc++];                 add: ...; goto dispatch;
//     sub: ...; goto *table[*pc++];     becomes     sub: ...; goto dispatch;
//                                                   dispatch: switch (...) { ... }
//
// Layer: lift. It may import state and the layers before that.

import { dropPredecessor, link } from "../../ir/edges.ts";
import { Block, Exit } from "../../ir/function.ts";
import { NONE, type Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Parts } from "../../state/function-state.ts";

/** The caller renews the order of the blocks. */
export function mergeSwitches({ fn }: Parts<"fn">, switches: readonly Block[]): void {
  const { graph } = fn;
  if (switches.length < 2) return;
  const groups = new Map<string, Block[]>();
  for (const block of switches) {
    const key = `${graph.size(block.condition)} ${block.successors.map(({ address }, at) => `${address}:${block.cases[at]}`)}`;
    groups.set(key, [...(groups.get(key) ?? []), block]);
  }
  for (const group of groups.values()) {
    if (group.length < 2) continue;
    const [first] = group;
    const dispatch = new Block(first.address);
    const merged = new Map<string, Value>();
    // One phi for each distinct list of inputs.
    const merge = (inputs: Value[]): Value => {
      const phi = merged.get(inputs.join()) ?? graph.createWithList(Op.MULTIEQUAL, graph.size(inputs[0]), inputs);
      merged.set(inputs.join(), phi);
      return phi;
    };
    dispatch.exit = Exit.Switch;
    dispatch.cases = first.cases;
    dispatch.condition = merge(group.map(({ condition }) => condition));
    for (const next of first.successors) {
      const edges = group.map((block) => next.predecessors.indexOf(block));
      const incoming = next.phis.map((phi) => merge(edges.map((edge) => graph.list(phi)[edge])));
      for (const block of group) dropPredecessor(graph, next, block);
      link(dispatch, next);
      for (const [at, phi] of next.phis.entries()) graph.list(phi).push(incoming[at]);
    }
    dispatch.phis = [...merged.values()];
    for (const block of group) {
      block.successors = [];
      block.cases = [];
      block.exit = Exit.Jump;
      block.condition = NONE;
      link(block, dispatch);
    }
    fn.blocks.push(dispatch);
  }
}
