// Finds the registers that code sets and does not read. Where the reader is in another file, that is all that shows an
// argument or a result:
//
//     mov r0, r2; mov r1, #0; bx lr        `r1` is set for the caller, so the result has two words
//
// It looks only at a line: the instructions that a run has passed since its last conditional branch. A write before a
// branch may be meant for the other path.
//
// Layer: verify. It may import program and the layers before that.

import { Op } from "../pcode/opcode.ts";
import { isPure } from "../pcode/opcode-classes.ts";
import { overlaps, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Program } from "../program/program.ts";
import type { InstructionNode } from "./code.ts";

const MAX_LOOK_BACK = 24;

/** An instruction that does nothing but set registers, none of which is read. */
export interface UnusedWrite {
  readonly node: InstructionNode;
  /** Those that still hold what it wrote at the end of the line. Flags are left out. */
  readonly registers: readonly Varnode[];
}

/** `readAfter` are the registers that count as read at the end of the line. */
export function unusedWrites(
  program: Program,
  line: readonly InstructionNode[],
  readAfter: readonly Varnode[],
): UnusedWrite[] {
  const found: UnusedWrite[] = [];
  const overwritten: Varnode[] = [];
  let live = [...readAfter, program.target.abi.stackPointer];
  for (const node of line.slice(-MAX_LOOK_BACK).reverse()) {
    const { reads, writes } = registersOf(node.ops ?? []);
    if (!writes.some((register) => isAmong(register, live)) && onlySetsRegisters(program, node)) {
      const registers = writes.filter((register) => register.size > 1 && !isAmong(register, overwritten));
      if (registers.length > 0) found.push({ node, registers });
    }
    overwritten.push(...writes);
    live = [...live.filter((register) => !writes.some((written) => covers(written, register))), ...reads];
  }
  return found;
}

export function isAmong(register: Varnode, others: readonly Varnode[]): boolean {
  return others.some((other) => overlaps(other, register));
}

function covers(whole: Varnode, part: Varnode): boolean {
  return whole.offset <= part.offset && part.offset + BigInt(part.size) <= whole.offset + BigInt(whole.size);
}

function registersOf(ops: readonly RawOp[]): { reads: Varnode[]; writes: Varnode[] } {
  const reads: Varnode[] = [];
  const writes: Varnode[] = [];
  for (const { opcode, output, inputs } of ops) {
    if (opcode === Op.COPY && output === inputs[0]) continue;
    for (const input of inputs)
      if (input.space.kind === SpaceKind.Register && !writes.includes(input)) reads.push(input);
    if (output?.space.kind === SpaceKind.Register) writes.push(output);
  }
  return { reads, writes };
}

/** A jump counts for what it has in its delay slot. */
function onlySetsRegisters({ target }: Program, { instruction, ops }: InstructionNode): boolean {
  if (instruction === null || ops === null || target.isFiller(instruction)) return false;
  return (instruction.span > instruction.length ? ops.slice(0, -1) : ops).every(
    ({ opcode, output }) => (isPure(opcode) || opcode === Op.LOAD) && output?.space.kind !== SpaceKind.Memory,
  );
}
