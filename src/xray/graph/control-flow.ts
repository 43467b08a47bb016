import { hex } from "../../pcode/hex.ts";
import type { Step } from "../jumps.ts";
import type { Diagram, DiagramEdge, DiagramNode, EdgeKind, FunctionBody } from "./diagram.ts";

const MNEMONIC_WIDTH = 6;

const idOf = (address: bigint): string => `block:${hex(address)}`;

/** The basic blocks of the machine code. A `true` edge is a conditional jump that is taken. */
export function controlFlowDiagram({ name, address: entry, instructions }: FunctionBody): Diagram {
  const byAddress = new Map(instructions.map((instruction) => [instruction.address, instruction]));
  const starts = blockStarts(entry, instructions).filter((start) => byAddress.has(start));
  const isStart = new Set(starts);
  const nodes: DiagramNode[] = [];
  const edges: DiagramEdge[] = [];
  for (const start of starts) {
    const run = straightRun(start, byAddress, isStart);
    const lines = run
      .flatMap((instruction) => withDelaySlots(instruction, byAddress))
      .map(({ address, mnemonic, operands, callee }) => ({
        text: `${mnemonic.padEnd(MNEMONIC_WIDTH)} ${callee ?? operands}`.trimEnd(),
        address,
      }));
    const heading = { text: start === entry ? name : hex(start) };
    nodes.push({
      id: idOf(start),
      kind: start === entry ? "entry" : "block",
      lines: [heading, ...lines],
      address: start,
    });
    for (const [target, kind] of exitsOf(run[run.length - 1])) {
      if (isStart.has(target)) edges.push({ from: idOf(start), to: idOf(target), kind });
    }
  }
  return { kind: "cfg", title: `Control flow of ${name}`, nodes, edges };
}

/** The entry, then the others in address order. */
function blockStarts(entry: bigint, instructions: readonly Step[]): bigint[] {
  const starts = new Set([entry]);
  const fallenInto = new Set<bigint>();
  for (const { jumpAddresses, nextAddress } of instructions) {
    for (const target of jumpAddresses) starts.add(target);
    if (nextAddress === null) continue;
    // Instructions that overlap may both fall into the same one.
    if (jumpAddresses.length > 0 || fallenInto.has(nextAddress)) starts.add(nextAddress);
    fallenInto.add(nextAddress);
  }
  const others = instructions.filter(
    ({ address, isInDelaySlot }) =>
      address !== entry && (starts.has(address) || !(isInDelaySlot || fallenInto.has(address))),
  );
  return [entry, ...others.map(({ address }) => address)];
}

function straightRun(start: bigint, byAddress: ReadonlyMap<bigint, Step>, isStart: ReadonlySet<bigint>): Step[] {
  const run: Step[] = [];
  for (let instruction = byAddress.get(start); instruction !== undefined; ) {
    run.push(instruction);
    const { nextAddress } = instruction;
    instruction = nextAddress === null || isStart.has(nextAddress) ? undefined : byAddress.get(nextAddress);
  }
  return run;
}

function withDelaySlots(first: Step, byAddress: ReadonlyMap<bigint, Step>): Step[] {
  const after = ({ address, length }: Step) => byAddress.get(address + BigInt(length));
  const group = [first];
  for (let slot = after(first); slot?.isInDelaySlot; slot = after(slot)) group.push(slot);
  return group;
}

function exitsOf({ jumpAddresses, nextAddress }: Step): [bigint, EdgeKind][] {
  const taken = jumpAddresses.length > 1 ? "case" : nextAddress === null ? "jump" : "true";
  const exits = jumpAddresses.map((target): [bigint, EdgeKind] => [target, taken]);
  if (nextAddress !== null) exits.push([nextAddress, jumpAddresses.length > 0 ? "false" : "jump"]);
  return exits;
}
