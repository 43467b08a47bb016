import type { Memory } from "../pcode/memory.ts";
import { Op } from "../pcode/opcode.ts";
import { SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Target } from "../processors/target.ts";
import type { Context } from "../sleigh/language.ts";

/** Compilers only rely on small callees to leave a register alone, so a longer search would seldom pay. */
const MAX_INSTRUCTIONS = 400;

/** The registers that any instruction within a function's reach writes. Null if not all of its code is known. */
export function registersWrittenBy(target: Target, memory: Memory, entry: bigint, context: Context): Varnode[] | null {
  const written = new Set<Varnode>();
  const contexts = new Map([[entry, context]]);
  for (const [address, start] of contexts) {
    const lifted = contexts.size > MAX_INSTRUCTIONS ? null : target.lift(memory, address, start);
    if (!lifted?.ops) return null;
    const { instruction, ops } = lifted;
    const reach = (next: bigint, nextContext: Context): void => {
      if (!contexts.has(next)) contexts.set(next, nextContext);
    };
    let isConditional = false;
    let leaves = false;
    for (const { opcode, output, inputs } of ops) {
      if (opcode === Op.CALLIND || opcode === Op.BRANCHIND || opcode === Op.CALLOTHER) return null;
      if (output?.space.kind === SpaceKind.Register) written.add(output);
      const isJump = opcode === Op.BRANCH || opcode === Op.CBRANCH || opcode === Op.CALL;
      if (isJump && inputs[0].space.kind === SpaceKind.Memory)
        reach(inputs[0].offset, instruction.contextAt(inputs[0].offset));
      isConditional ||= opcode === Op.CBRANCH;
      leaves ||= opcode === Op.BRANCH || opcode === Op.RETURN;
    }
    if (isConditional || !leaves) reach(address + BigInt(instruction.span), instruction.nextContext);
  }
  return [...written];
}
