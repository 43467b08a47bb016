import type { Enriched, InstructionInfo } from "../api/enriched/types.ts";
import type { DisassembledInstruction, FunctionInfo, RawPcodeOpInfo } from "../api/result-types.ts";

/** An instruction, with where control goes from it. */
export interface Step extends InstructionInfo {
  /** Those within the function. */
  readonly jumpAddresses: readonly bigint[];
  /** Where control goes if it does not jump, past any delay slots; null if it never goes on. */
  readonly nextAddress: bigint | null;
  /** The name of what it calls, if that is known. */
  readonly callee: string | null;
}

/** The machine code's own control flow, from its raw p-code. `enriched.blocks` is what is left after simplifying. */
export function withJumps(enriched: Enriched, info: FunctionInfo, listing: readonly DisassembledInstruction[]): Step[] {
  const { instructions } = enriched;
  const pcodeAt = new Map(listing.map(({ address, pcode }) => [address, pcode]));
  const tables = new Map(info.jumpTables.map(({ switchAddress, targetAddresses }) => [switchAddress, targetAddresses]));
  const starts = new Set(instructions.filter(({ isInDelaySlot }) => !isInDelaySlot).map(({ address }) => address));
  const callees = calleeNames(enriched);
  const steps = instructions.map((instruction, index) => {
    const { address, isInDelaySlot } = instruction;
    const ops = isInDelaySlot ? [] : (pcodeAt.get(address) ?? []);
    const end = endWithSlots(instructions, index);
    const targets = [...ops.flatMap(targetOf), ...(tables.get(address) ?? [])];
    // A repeated instruction jumps to itself and to the next, and a predicated one to the next: neither is a branch.
    const isInternal = (target: bigint): boolean => target === end || (target === address && targets.includes(end));
    const jumpAddresses = [...new Set(targets)].filter((target) => starts.has(target) && !isInternal(target));
    const goesOn = !isInDelaySlot && starts.has(end) && (targets.includes(end) || fallsThrough(ops));
    return { ...instruction, jumpAddresses, nextAddress: goesOn ? end : null, callee: callees.get(address) ?? null };
  });

  const jumpedTo = new Set(steps.flatMap(({ jumpAddresses }) => jumpAddresses));
  const returning = returningCalls(enriched);
  return steps.map((step) => {
    const ops = pcodeAt.get(step.address) ?? [];
    const isPlainCall = ops.some(isCall) && !ops.some(({ opcode }) => opcode === "CBRANCH");
    // What only this call leads to shows that it returns. Otherwise the simplified graph has to.
    const isEnd = isPlainCall && jumpedTo.has(step.nextAddress ?? -1n) && !returning.has(step.address);
    return isEnd ? { ...step, nextAddress: null } : step;
  });
}

function endWithSlots(instructions: readonly InstructionInfo[], index: number): bigint {
  let last = index;
  while (instructions[last + 1]?.isInDelaySlot) last++;
  return instructions[last].address + BigInt(instructions[last].length);
}

function isCall({ opcode }: RawPcodeOpInfo): boolean {
  return opcode === "CALL" || opcode === "CALLIND";
}

function targetOf({ opcode, inputs }: RawPcodeOpInfo): bigint[] {
  return (opcode === "BRANCH" || opcode === "CBRANCH") && inputs[0].space !== "const" ? [inputs[0].offset] : [];
}

/** Whether control gets past the last op. A branch to a constant skips that many ops. */
function fallsThrough(ops: readonly RawPcodeOpInfo[]): boolean {
  const reached = new Set([0]);
  for (const at of reached) {
    if (at >= ops.length) return true;
    const { opcode, inputs } = ops[at];
    if ((opcode === "BRANCH" || opcode === "CBRANCH") && inputs[0].space === "const")
      reached.add(Math.max(0, at + Number(BigInt.asIntN(32, inputs[0].offset))));
    if (opcode !== "BRANCH" && opcode !== "BRANCHIND" && opcode !== "RETURN") reached.add(at + 1);
  }
  return false;
}

function calleeNames({ pcode: { pcodeOps, varnodes } }: Enriched): Map<bigint, string | null> {
  const calls = pcodeOps.filter(({ opcode }) => opcode === "CALL");
  return new Map(calls.map((call) => [call.instructionAddress, varnodes[call.inputVarnodeIds[0]].symbolName]));
}

function returningCalls({ pcode, blocks }: Enriched): Set<bigint> {
  const calls = pcode.pcodeOps.filter(({ opcode, id, blockId }) => {
    const { opIds, successorIds } = blocks[blockId];
    return (opcode === "CALL" || opcode === "CALLIND") && (successorIds.length > 0 || opIds.at(-1) !== id);
  });
  return new Set(calls.map(({ instructionAddress }) => instructionAddress));
}
