// The instructions that act on the machine itself, or that need a helper: system calls, control registers, caches and
// interrupts. Each family has a `System`, which comes after its other corrections.

import { Op } from "../pcode/opcode.ts";
import type { RawOp, Varnode } from "../pcode/raw.ts";
import type { Instruction, Language } from "../sleigh/language.ts";
import { Emitter } from "./emitter.ts";
import type { Family } from "./family.ts";
import { callHelper, type SystemCalls } from "./helpers/helper.ts";
import { MAX_ARGUMENTS } from "./linux/system-calls.ts";
import { spliceOps } from "./splice.ts";

export interface System {
  /** Emits the instruction's p-code in place of `ops`, and answers true. */
  emit(e: Emitter, instruction: Instruction, ops: readonly RawOp[] | null): boolean;
  readonly rounding: RoundingWrites;
}

/** How to find the instructions that may change the rounding mode, in code that has not been decoded. */
export interface RoundingWrites {
  /** Whether one seems to be here. Those of compilers' own idioms do not count. */
  isAt(code: DataView, at: number): boolean;
  /** Where bytes alone do not tell: whether it is one, given the mnemonics of the code around it. */
  confirm?(mnemonics: readonly string[], index: number): boolean;
}

/** The largest error number of Linux. */
const MAX_ERROR = 4095;

export function withSystem(language: Language, family: Family, system: System | undefined): Family {
  if (system === undefined) return family;
  const { correctInPlace } = family;
  return {
    ...family,
    correctInPlace:
      correctInPlace &&
      ((instruction, memory, address) => {
        const ops = correctInPlace(instruction, memory, address);
        return ops && withCorrectedSlots(language, system, instruction, ops);
      }),
    correct(instruction, given, e) {
      const corrected = family.correct?.(instruction, given, e);
      e.take();
      const isEmitted = system.emit(e, instruction, corrected === undefined ? given : corrected);
      const emitted = e.take();
      return isEmitted ? emitted : corrected;
    },
  };
}

/** A branch that is corrected in place holds the data's own ops for what its family leaves alone in a delay slot. */
function withCorrectedSlots(
  language: Language,
  system: System,
  { slots }: Instruction,
  given: readonly RawOp[],
): readonly RawOp[] {
  return slots.reduce((ops, slot) => {
    const original = slot.ops ?? [];
    if (!ops.includes(original[0])) return ops;
    const e = new Emitter(language, ops);
    if (!system.emit(e, slot, original)) return ops;
    return spliceOps(ops, (op) => (op === original[0] ? e.ops : original.includes(op) ? [] : undefined));
  }, given);
}

/** `inputs` are the number and the arguments. Gives the result, which is a negative error number on failure. */
export function callSystem(e: Emitter, calls: SystemCalls, inputs: readonly Varnode[]): Varnode {
  return callHelper(e, calls.numbered(MAX_ARGUMENTS), ...inputs);
}

/** The same where the processor gives a positive error number, and a flag. */
export function callSystemWithFlag(
  e: Emitter,
  calls: SystemCalls,
  inputs: readonly Varnode[],
): { result: Varnode; hasFailed: Varnode } {
  const given = callSystem(e, calls, inputs);
  const hasFailed = e.test(Op.INT_LESSEQUAL, e.constant(-MAX_ERROR, given.size), given);
  return { result: e.select(hasFailed, e.unary(Op.INT_2COMP, given), given), hasFailed };
}

export function registersNamed(e: Emitter, names: string): Varnode[] {
  return names.split(" ").map((name) => e.register(name));
}
