// Decides what counts as a difference between the machine code and the C. Not every bit can be compared: one that
// nothing has set, or that was merely left over in a register, may be anything in the C.
//
// Layer: verify. It may import program and the layers before that.

import { hex } from "../formats/error.ts";
import type { CMemory } from "./c-memory.ts";
import { isHousekeeping } from "./machine-memory.ts";
import { byteOf } from "./term-bytes.ts";
import { Leftover, ones, type TracedTerm } from "./terms.ts";
import { type DifferenceKind, Mismatch, type TraceStep } from "./trace.ts";
import type { Harness } from "./tracer.ts";

/** Every bit that is set counts, since the callee uses the value. */
export function agreesWholly(term: TracedTerm, value: bigint | undefined): boolean {
  return agrees(term.leftover === Leftover.Nan ? term : { ...term, leftoverBits: 0n }, value, true);
}

export function agrees(term: TracedTerm, value: bigint | undefined, isNeeded: boolean): boolean {
  const compared = ones(term.size) & ~term.unset & ~meaninglessBits(term, isNeeded);
  return compared === 0n || (value !== undefined && ((term.value ^ value) & compared) === 0n);
}

/**
 * Bits that were left over in a register and only moved since are not compared. The exception is a leftover in an
 * argument location that `isNeeded`: that is a parameter which the C lacks.
 */
function meaninglessBits({ leftover, leftoverBits }: TracedTerm, isNeeded: boolean): bigint {
  return leftover === Leftover.Argument && isNeeded ? 0n : leftoverBits;
}

export function unequal(kind: DifferenceKind, what: string, term: TracedTerm, value: bigint | undefined): Mismatch {
  const inC = value === undefined ? "missing" : hex(value & ones(term.size));
  return new Mismatch(kind, `${what} is ${hex(term.value)} in the machine code, but ${inC} in the C`);
}

export function compareWrites(
  { world, frame, subject }: Harness,
  { writes, seesFrameFrom }: TraceStep,
  memory: CMemory,
): void {
  const cWrites = memory.takeWrites(seesFrameFrom);
  for (const [address, { term, index }] of writes) {
    const [byte, inC] = [byteOf(term?.value ?? 0n, index), memory.byteAt(address)];
    if (term === null || ((byte ^ inC) & ~byteOf(term.unset, index)) === 0) continue;
    if (memory.isStack(address)) {
      // The machine code may write to a stack argument's slot, where the C changes a parameter and writes no memory.
      const isPrivate = isHousekeeping(term, world) || frame.depthInArguments(address) >= 0;
      const isLeftover = byteOf(meaninglessBits(term, subject.prototype.namedCount !== null), index) !== 0;
      if (isLeftover || (isPrivate && !cWrites.has(address))) continue;
    }
    const inWords = cWrites.has(address) ? `the C writes ${hex(inC)}` : "the C writes nothing";
    throw new Mismatch("write", `at ${hex(address)} the machine code writes the byte ${hex(byte)}, but ${inWords}`);
  }
  for (const [address, before] of cWrites) {
    if (writes.has(address) || memory.byteAt(address) === before) continue;
    // The C copies the arguments that came on the stack into its frame. The trace has no writes to `alloca` blocks.
    if (memory.isStack(address) && (frame.depthInArguments(address) >= 0 || frame.objectAt(address) === undefined))
      continue;
    throw new Mismatch(
      "write",
      `at ${hex(address)} the C writes the byte ${hex(memory.byteAt(address))}, but the machine code writes nothing`,
    );
  }
}
