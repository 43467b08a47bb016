// The graph does not keep the instruction that ends a block, so that is told from where the instructions jump to.
import { type Block, Exit } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import type { Detail, Outcome } from "../../pipeline/outcome.ts";

export interface Extent {
  readonly start: bigint;
  /** Of its branch or switch; else the start. */
  readonly exit: bigint;
}

interface Jump {
  readonly address: bigint;
  readonly target: bigint;
  readonly following: bigint | undefined;
}

/** By block. */
export function extentsOf(detail: Detail, { jumpTables }: Outcome, wordSize: number): Extent[] {
  const { blocks, graph, instructionAddresses } = detail.fn;
  const nextJump = nextJumps(detail, wordSize);
  const switches = new Map(jumpTables.flatMap(({ address, targets }) => targets.map((target) => [target, address])));
  const originOf = (value: Value): bigint => instructionAddresses[graph.origin(value)];

  function exitOf({ exit, condition, ops, successors }: Block, start: bigint): bigint {
    if (exit !== Exit.Switch && exit !== Exit.Branch) return start;
    const ends = successors.map(({ address }) => address);
    if (exit === Exit.Switch) return switches.get(ends[0]) ?? originOf(condition);
    const certain = ends.find(
      (end, at) => nextJump.get(end)?.address === end && nextJump.get(end)?.target === ends[1 - at],
    );
    return (
      certain ?? nextJump.get(ops.length > 0 ? originOf(ops[ops.length - 1]) : start)?.address ?? originOf(condition)
    );
  }

  const extents: Extent[] = [];
  for (const block of blocks) {
    // What a branch falls into begins, for the engine, at the end of that branch's own instruction.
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
