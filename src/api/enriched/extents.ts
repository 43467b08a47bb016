// Finds the address at which each block starts and that of the branch that ends it. The IR does not keep the branch
// instruction, so it is found again from the jump targets in the disassembly.

import { type Block, Exit } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import type { Detail, Outcome } from "../../pipeline/outcome.ts";

export interface AddressExtent {
  readonly start: bigint;
  /** The address of the branch or switch that ends the block. If there is none, the start. */
  readonly exit: bigint;
}

interface Jump {
  readonly address: bigint;
  readonly target: bigint;
  readonly following: bigint | undefined;
}

/** Indexed by block. */
export function extentsOf(detail: Detail, { jumpTables }: Outcome, wordSize: number): AddressExtent[] {
  const { blocks, graph, instructionAddresses } = detail.fn;
  const nextJump = nextJumps(detail, wordSize);
  const switches = new Map(jumpTables.flatMap(({ address, targets }) => targets.map((target) => [target, address])));
  const originOf = (value: Value): bigint => instructionAddresses[graph.origin(value)];

  function exitOf({ exit, condition, ops, successors }: Block, start: bigint): bigint {
    if (exit !== Exit.Switch && exit !== Exit.Branch) return start;
    const ends = successors.map(({ address }) => address);
    if (exit === Exit.Switch) return switches.get(ends[0]) ?? originOf(condition);
    // A branch that has one successor's address and jumps to the other successor must be this block's.
    const certain = ends.find(
      (end, at) => nextJump.get(end)?.address === end && nextJump.get(end)?.target === ends[1 - at],
    );
    if (certain !== undefined) return certain;
    const lastAddress = ops.length > 0 ? originOf(ops[ops.length - 1]) : start;
    return nextJump.get(lastAddress)?.address ?? originOf(condition);
  }

  const extents: AddressExtent[] = [];
  for (const block of blocks) {
    // In the IR, the fall-through successor of a branch has the address of the branch. Use the next instruction's.
    const isFallenInto = block.predecessors.some(
      ({ index, exit }) => exit === Exit.Branch && extents[index]?.exit === block.address,
    );
    const jump = isFallenInto ? nextJump.get(block.address) : undefined;
    const start = (jump?.address === block.address ? jump.following : undefined) ?? block.address;
    extents.push({ start, exit: exitOf(block, start) });
  }
  return extents;
}

/** By address: the first instruction at or after it whose last operand is an address in the function. */
function nextJumps({ fn, instructions }: Detail, wordSize: number): Map<bigint, Jump | undefined> {
  const starts = new Set(fn.instructionAddresses);
  const calls = new Set(fn.calls.map(({ address }) => address));
  const jumps = new Map<bigint, Jump | undefined>();
  let following: bigint | undefined;
  let jump: Jump | undefined;
  for (const { address, operands } of instructions.toReversed()) {
    if (!starts.has(address)) continue;
    const named = /(?:^|[\s,])(0x[\da-f]+)$/i.exec(operands)?.[1];
    const target = named === undefined || calls.has(address) ? -1n : BigInt(named) * BigInt(wordSize);
    if (starts.has(target)) jump = { address, target, following };
    jumps.set(address, jump);
    following = address;
  }
  return jumps;
}
