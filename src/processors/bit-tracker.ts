// Follows booleans through the masks and shifts that pack them into a word and take them out again.
import type { Memory } from "../pcode/memory.ts";
import { Op } from "../pcode/opcode.ts";
import { givesBoolean, isPure } from "../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Instruction, Language } from "../sleigh/language.ts";
import { Emitter } from "./emitter.ts";
import { joined } from "./joining.ts";
import { overlap } from "./splice.ts";
import type { Lifted, Target } from "./target.ts";
import { tidy } from "./tidy.ts";

/** Compilers take a flag out soon after they have read it. */
const LOOK_AHEAD = 8;

/** A constant, a boolean, or unknown. */
export type Bit = 0 | 1 | Varnode | undefined;

export class BitTracker {
  readonly known = new Map<Varnode, readonly Bit[]>();
  readonly #e: Emitter;

  constructor(e: Emitter) {
    this.#e = e;
  }

  bitsOf(varnode: Varnode): readonly Bit[] {
    const isConstant = varnode.space.kind === SpaceKind.Constant;
    const bitAt = (at: number): Bit => (isConstant ? ((varnode.offset >> BigInt(at)) & 1n ? 1 : 0) : undefined);
    return this.known.get(varnode) ?? Array.from({ length: varnode.size * 8 }, (_, at) => bitAt(at));
  }

  resultOf({ opcode, output, inputs }: RawOp): Bit[] {
    const [a, b] = inputs.map((input) => this.bitsOf(input));
    const count = inputs[1]?.space.kind === SpaceKind.Constant ? Number(inputs[1].offset) : undefined;
    const from = (at: number): Bit => (at < 0 || at >= a.length ? 0 : a[at]);
    return Array.from({ length: (output?.size ?? 0) * 8 }, (_, at): Bit => {
      switch (opcode) {
        case Op.COPY:
        case Op.INT_ZEXT:
          return from(at);
        case Op.INT_NEGATE:
          return this.#inverse(a[at]);
        case Op.INT_AND:
          return a[at] === 0 || b[at] === 1 ? a[at] : b[at] === 0 || a[at] === 1 ? b[at] : undefined;
        case Op.INT_OR:
          return a[at] === 1 || b[at] === 0 ? a[at] : b[at] === 1 || a[at] === 0 ? b[at] : undefined;
        case Op.INT_LEFT:
          return count === undefined ? undefined : from(at - count);
        case Op.INT_RIGHT:
          return count === undefined ? undefined : from(at + count);
        case Op.INT_SRIGHT:
          return count === undefined ? undefined : a[Math.min(at + count, a.length - 1)];
        case Op.SUBPIECE:
          return count === undefined ? undefined : from(at + count * 8);
        default:
          return undefined;
      }
    });
  }

  /** Emits the op as a copy, if its result is one boolean. */
  emitsAsBoolean(output: Varnode | null, [lowest, ...higher]: readonly Bit[]): boolean {
    if (output === null || typeof lowest !== "object" || higher.some((bit) => bit !== 0)) return false;
    this.#e.copy(output, this.#e.resize(lowest, output.size));
    return true;
  }

  /** Comes after the op has been emitted. */
  record({ opcode, output }: RawOp, bits: readonly Bit[]): void {
    if (output === null || output.id < 0) return;
    for (const varnode of this.known.keys()) if (overlap(varnode, output)) this.known.delete(varnode);
    this.known.set(output, givesBoolean(opcode) ? [this.#e.snapshot(output), 0, 0, 0, 0, 0, 0, 0] : bits);
  }

  #inverse(bit: Bit): Bit {
    if (typeof bit === "object") return this.#e.not(bit);
    return bit === undefined ? undefined : bit === 0 ? 1 : 0;
  }
}

/**
 * An instruction that packs the flags into a general register is joined with those after it that take one out again,
 * which then read the flag itself.
 */
export function joiningFlagReads(
  language: Language,
  lift: Target["lift"],
  packsFlags: (instruction: Instruction) => boolean,
): Target["lift"] {
  function straightRun(first: Lifted, memory: Memory, start: bigint): Lifted[] {
    const run = [first];
    for (let last = first, address = start; run.length <= LOOK_AHEAD; ) {
      address += BigInt(last.instruction.span);
      const isInside = memory.readInteger(address, 4, false) !== undefined;
      const next = isInside ? lift(memory, address, last.instruction.nextContext) : null;
      if (!next?.ops?.every(({ opcode }) => isPure(opcode) || opcode === Op.LOAD || opcode === Op.STORE)) break;
      run.push(next);
      last = next;
    }
    return run;
  }

  return (memory, address, context) => {
    const first = lift(memory, address, context);
    if (!first?.ops || !packsFlags(first.instruction)) return first;
    const run = straightRun(first, memory, address);
    const e = new Emitter(
      language,
      run.flatMap(({ ops }) => ops ?? []),
    );
    const tracker = new BitTracker(e);
    let useful = { members: 0, ops: 0 };
    for (const [index, { ops }] of run.entries()) {
      let takesFlagOut = false;
      for (const op of ops ?? []) {
        const bits = tracker.resultOf(op);
        if (op.opcode === Op.INT_AND && tracker.emitsAsBoolean(op.output, bits)) takesFlagOut = true;
        else e.ops.push(op);
        tracker.record(op, bits);
      }
      if (takesFlagOut) useful = { members: index + 1, ops: e.ops.length };
    }
    if (useful.members < 2) return first;
    const instruction = joined(run.slice(0, useful.members).map((member) => member.instruction));
    return { instruction, ops: tidy(language, e.ops.slice(0, useful.ops), new Set()) };
  };
}
