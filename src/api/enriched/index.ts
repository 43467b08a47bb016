// Builds the `enriched` part of a result: the simplified p-code, the instructions, the blocks and the tokens of the C,
// linked by ids so that a tool can go from any one to the others.

import { graphClass } from "#graphology";
import type { Detail } from "../../pipeline/outcome.ts";
import { InvalidArgumentError } from "../errors.ts";
import type { WarningItem } from "../result-types.ts";
import { toPcodeLists } from "./pcode.ts";
import { toTokens } from "./tokens.ts";
import type { Enriched, InstructionInfo, Pcode, PcodeGraph, PcodeOpInfo, VarnodeInfo } from "./types.ts";
import type { EnrichedContext } from "./varnodes.ts";

export function toEnriched(detail: Detail, context: EnrichedContext): Enriched {
  const lists = toPcodeLists(detail, context);
  return {
    pcode: withMethods(lists.pcodeOps, lists.varnodes),
    instructions: toInstructions(detail, context),
    blocks: lists.blocks,
    tokens: toTokens(detail.tokens, lists),
  };
}

function toInstructions({ fn, instructions }: Detail, { outcome }: EnrichedContext): InstructionInfo[] {
  const reached = new Set(fn.instructionAddresses);
  const warningsAt = new Map<bigint | null, WarningItem[]>();
  for (const { code, message, phase, address } of outcome.problems)
    warningsAt.set(address, [...(warningsAt.get(address) ?? []), { code, message, phase }]);
  return instructions.map(({ address, length, mnemonic, operands }) => ({
    address,
    length,
    mnemonic,
    operands,
    isInDelaySlot: !reached.has(address),
    warnings: warningsAt.get(address) ?? [],
  }));
}

/** The methods are not enumerable, so that a result can still be cloned and compared. */
export function withMethods(pcodeOps: readonly PcodeOpInfo[], varnodes: readonly VarnodeInfo[]): Pcode {
  return Object.defineProperties({ pcodeOps, varnodes } as Pcode, {
    getPcodeOp: { value: (id: number) => itemOf(pcodeOps, id, "p-code op") },
    getVarnode: { value: (id: number) => itemOf(varnodes, id, "varnode") },
    toGraph: { value: () => toGraph(pcodeOps, varnodes) },
  });
}

function itemOf<Item>(items: readonly Item[], id: number, noun: string): Item {
  if (Number.isInteger(id) && id >= 0 && id < items.length) return items[id];
  const given = typeof id === "number" ? id : `of type ${typeof id}`;
  throw new InvalidArgumentError(`no ${noun} has the id ${given}; the ids are the integers below ${items.length}`);
}

function toGraph(pcodeOps: readonly PcodeOpInfo[], varnodes: readonly VarnodeInfo[]): PcodeGraph {
  const graph: PcodeGraph = new (graphClass())();
  for (const varnode of varnodes) graph.addNode(`varnode:${varnode.id}`, { kind: "varnode", varnode });
  for (const op of pcodeOps) {
    const node = graph.addNode(`op:${op.id}`, { kind: "op", op });
    for (const [inputIndex, id] of op.inputVarnodeIds.entries())
      graph.addEdgeWithKey(`input:${op.id}:${inputIndex}`, `varnode:${id}`, node, { kind: "input", inputIndex });
    if (op.outputVarnodeId !== null)
      graph.addEdgeWithKey(`output:${op.id}`, node, `varnode:${op.outputVarnodeId}`, { kind: "output" });
  }
  return graph;
}
