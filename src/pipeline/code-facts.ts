// What the later stages and the result need to know of a function's instructions, which are not kept themselves.
//
// Layer: pipeline. It may import verify and the layers before that.

import type { Graph, Value } from "../ir/graph.ts";
import type { Flow, ResolvedJump } from "../lift/flow-types.ts";
import { Op } from "../pcode/opcode.ts";
import type { Detail } from "./outcome.ts";

export interface CodeFacts {
  /** In bytes. */
  readonly size: number;
  readonly jumpTables: readonly ResolvedJump[];
  readonly hasUnreachableBlocks: boolean;
  /** Every address that the code computes, those of the constants that it loads included. */
  readonly boundaries: readonly bigint[];
  /** Empty unless the output is enriched. */
  readonly instructions: Detail["instructions"];
}

/** Of a function that could not be analysed. */
export function noCodeFacts(size: number): CodeFacts {
  return { size, jumpTables: [], hasUnreachableBlocks: false, boundaries: [], instructions: [] };
}

/** Dead ones too. */
function addressesIn(graph: Graph): bigint[] {
  const addresses: bigint[] = [];
  for (let value = 1 as Value; value < graph.count; value++)
    if (graph.opcode(value) === Op.ADDRESS) addresses.push(graph.number(value));
  return addresses;
}

/** The stretches that the instructions cover, as pairs of a start and an end, in order. */
export function spansOf({ instructions }: Flow): bigint[] {
  const spans: bigint[] = [];
  for (const { address, decoded } of instructions.toSorted((a, b) => (a.address < b.address ? -1 : 1))) {
    const end = address + BigInt(decoded?.span ?? 0);
    if (spans.length === 0 || address > spans[spans.length - 1]) spans.push(address, end);
    else if (end > spans[spans.length - 1]) spans[spans.length - 1] = end;
  }
  return spans;
}

/** `graph` is the one in which the function was lifted. */
export function codeFactsOf(flow: Flow, graph: Graph, keepsInstructions: boolean): CodeFacts {
  const jumpTables: ResolvedJump[] = [];
  let size = 0;
  for (const { address, ops, targets, decoded } of flow.instructions) {
    size += decoded?.span ?? 0;
    const cases = targets.length === 0 ? undefined : targets[ops.findIndex(({ opcode }) => opcode === Op.BRANCHIND)];
    if (cases !== undefined && cases.length > 0)
      jumpTables.push({ address, targets: cases.map(({ block }) => block.address) });
  }
  return {
    size,
    jumpTables,
    hasUnreachableBlocks: flow.blocks.some(({ block, start }) => block.index < 0 && start === 0),
    boundaries: addressesIn(graph),
    instructions: keepsInstructions ? listing(flow) : [],
  };
}

/** In order of address, with those in delay slots. */
function listing({ instructions }: Flow): Detail["instructions"] {
  const byAddress = new Map<bigint, Detail["instructions"][number]>();
  for (const { address: start, decoded } of instructions) {
    if (decoded === null) continue;
    let address = start;
    for (const { length, mnemonic, operands } of [decoded, ...decoded.slots]) {
      byAddress.set(address, { address, length, mnemonic, operands });
      address += BigInt(length);
    }
  }
  return [...byAddress.values()].sort((a, b) => Number(a.address - b.address));
}
