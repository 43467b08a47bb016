// What the later stages and the result need to know of a function's instructions, which are not kept themselves.
//
// Layer: pipeline. It may import verify and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import type { Graph, Value } from "../ir/graph.ts";
import type { Flow, ResolvedJump } from "../lift/flow-types.ts";
import { NO_INSTRUCTION } from "../lift/flow-types.ts";
import { Op } from "../pcode/opcode.ts";
import type { Environment } from "../state/environment.ts";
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
export function spansOf(flow: Flow): bigint[] {
  // Instructions that fall into each other cover one stretch, so only the lines of those need sorting.
  const isCovered = new Uint8Array(flow.instructionCount);
  const lines: { start: bigint; end: bigint }[] = [];
  for (let first = 0; first < flow.instructionCount; first++) {
    if (isCovered[first]) continue;
    let last = first;
    for (let at = first; at !== NO_INSTRUCTION && !isCovered[at]; at = flow.nextOf(at)) {
      isCovered[at] = 1;
      last = at;
    }
    lines.push({ start: flow.addressOf(first), end: flow.endOf(last) });
  }
  const spans: bigint[] = [];
  for (const { start, end } of lines.sort((a, b) => (a.start < b.start ? -1 : 1))) {
    if (spans.length === 0 || start > spans[spans.length - 1]) spans.push(start, end);
    else if (end > spans[spans.length - 1]) spans[spans.length - 1] = end;
  }
  return spans;
}

/** `graph` is the one in which the function was lifted. */
export function codeFactsOf(environment: Environment, flow: Flow, graph: Graph, keepsInstructions: boolean): CodeFacts {
  return {
    size: flow.outlines.reduce((size, { span }) => size + span, 0),
    jumpTables: flow.jumps,
    hasUnreachableBlocks: flow.blocks.some(({ block, segment }) => block.index < 0 && segment === 0),
    boundaries: addressesIn(graph),
    instructions: keepsInstructions ? listing(environment, flow) : EMPTY,
  };
}

/** In order of address, with those in delay slots. */
function listing(environment: Environment, flow: Flow): Detail["instructions"] {
  const byAddress = new Map<bigint, Detail["instructions"][number]>();
  for (const [instruction, { template }] of flow.outlines.entries()) {
    let address = flow.addressOf(instruction);
    // A relocatable template has the text of only one of its instructions.
    const lifted = template?.isRelocatable
      ? environment.lift(address, flow.code.contextOf(flow.rowOf(instruction)))
      : template;
    if (lifted === null) continue;
    const decoded = lifted.instruction;
    for (const { length, mnemonic, operands } of [decoded, ...decoded.slots]) {
      byAddress.set(address, { address, length, mnemonic, operands });
      address += BigInt(length);
    }
  }
  return [...byAddress.values()].sort((a, b) => Number(a.address - b.address));
}
