// Finds the p-code ops whose results nothing reads, so that they never reach the graph. Most are flags:
//
//     add eax, 1       sets six flags, and
//     cmp eax, ebx     sets them all again
//
// It is liveness within each block, byte by byte. Every register counts as live at a block's end and at a call. The
// same walk collects the blocks that write each variable, for placing phis: only a variable that some block reads
// before it writes it can need one ("semi-pruned SSA", Briggs and others, 1998).
//
// Layer: lift. It may import state and the layers before that.
import type { Block } from "../ir/function.ts";
import { Op } from "../pcode/opcode.ts";
import { isBuiltInEffect, isCall } from "../pcode/opcode-classes.ts";
import { SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { FlowBlock } from "./flow-types.ts";
import type { RegisterFile } from "./registers.ts";

export enum OpUse {
  Dead,
  Live,
  /** Live, and the rest of its output's variable is dead. */
  Whole,
}

export interface LocalLiveness {
  /** For each block, a verdict on each of its ops, last op first. */
  readonly uses: readonly (readonly OpUse[])[];
  /** For each variable that outlives a block, the blocks that write it. */
  readonly writers: readonly (readonly Block[])[];
}

/** `clobbered` are the variables that a call may change. */
export function findDeadOps(
  blocks: readonly FlowBlock[],
  file: RegisterFile,
  clobbered: readonly number[],
  conventional: readonly Varnode[],
): LocalLiveness {
  // For each variable, a bit for each byte that a later op may read.
  const live = new Int32Array(file.variableRanges.length);
  const writers = file.variableRanges.map((): Block[] => []);
  const outlivesBlock = new Uint8Array(file.variableRanges.length);
  const noteWriter = (variable: number, block: Block): void => {
    const list = writers[variable];
    if (list.length === 0 || list[list.length - 1] !== block) list.push(block);
  };
  const noteRead = (varnode: Varnode): void => {
    const { firstVariable, masks } = file.spanOf(varnode);
    for (let index = 0; index < masks.length; index++) {
      live[firstVariable + index] |= masks[index];
      exposed[firstVariable + index] |= masks[index];
    }
  };
  // The same, for the bytes that the block itself reads before it writes them.
  const exposed = new Int32Array(file.variableRanges.length);
  for (const register of conventional) {
    const { firstVariable, masks } = file.spanOf(register);
    outlivesBlock.fill(1, firstVariable, firstVariable + masks.length);
  }

  const uses = blocks.map(({ block, runs }) => {
    const verdicts: OpUse[] = [];
    if (runs.length === 0) return verdicts;
    const last = runs[runs.length - 1];
    // Temporaries die with their instruction, unless the block ends within it.
    const leavesInstruction = last.to === last.instruction.ops.length && last.instruction.blocks.length <= 1;
    live.fill(-1, 0, file.registerCount).fill(leavesInstruction ? 0 : -1, file.registerCount);
    exposed.fill(0);
    for (let run = runs.length - 1; run >= 0; run--) {
      const { instruction, from, to } = runs[run];
      for (let at = to - 1; at >= from; at--) {
        const { opcode, output, inputs } = instruction.ops[at];
        let use = OpUse.Live;
        if (isCall(opcode)) {
          live.fill(-1, 0, file.registerCount);
          for (const variable of clobbered) noteWriter(variable, block);
        }
        if (output !== null && output.id >= 0) {
          const { firstVariable, masks } = file.spanOf(output);
          let isRead = hasEffect(opcode) || (inputs.length > 0 && inputs[0].space.kind === SpaceKind.Memory);
          for (let index = 0; index < masks.length; index++) {
            isRead ||= (live[firstVariable + index] & masks[index]) !== 0;
            live[firstVariable + index] &= ~masks[index];
            exposed[firstVariable + index] &= ~masks[index];
            noteWriter(firstVariable + index, block);
          }
          const restIsDead =
            masks.length === 1 && (live[firstVariable] & ((1 << file.variableRanges[firstVariable].size) - 1)) === 0;
          if (!isRead) use = OpUse.Dead;
          else if (restIsDead) use = OpUse.Whole;
        }
        verdicts.push(use);
        if (use === OpUse.Dead) continue;
        for (let index = 0; index < inputs.length; index++) {
          if (inputs[index].id >= 0) noteRead(inputs[index]);
        }
      }
    }
    for (let variable = 0; variable < exposed.length; variable++) {
      if (exposed[variable] !== 0) outlivesBlock[variable] = 1;
    }
    return verdicts;
  });
  return { uses, writers: writers.map((list, variable) => (outlivesBlock[variable] ? list : [])) };
}

/** A load may turn out to be volatile, so it is left for later passes to drop. */
function hasEffect(opcode: Op): boolean {
  return opcode === Op.LOAD || opcode === Op.CALLOTHER || isBuiltInEffect(opcode);
}
