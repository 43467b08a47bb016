// Hardened code calls a pointer through a thunk that only jumps to a scratch register:
//
//     call thunk    ...    thunk: jmp r11       becomes       call r11
//
// As a function of its own, the thunk would pass on just the arguments that all its callers have in common.
//
// Layer: program. It may import c/print and the layers before that.

import { slotCalledBy } from "../../lift/linkage.ts";
import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { CodeBytes } from "./code-bytes.ts";

const MAX_HOPS = 3;

export class JumpThunks {
  readonly #code: CodeBytes;
  /** Null for code that is no thunk. */
  readonly #registers = new Map<bigint, Varnode | null>();

  constructor(code: CodeBytes) {
    this.#code = code;
  }

  /** The ops of a call of a thunk, as a call through its register. */
  inPlaceOf(ops: readonly RawOp[]): readonly RawOp[] | undefined {
    const call = ops.at(-1);
    if (call?.opcode !== Op.CALL) return undefined;
    const entry = call.inputs[0].offset;
    let register = this.#registers.get(entry);
    if (register === undefined) {
      register = this.#registerOf(entry, MAX_HOPS);
      this.#registers.set(entry, register);
    }
    return register === null ? undefined : ops.with(-1, { opcode: Op.CALLIND, output: null, inputs: [register] });
  }

  #registerOf(entry: bigint, hops: number): Varnode | null {
    const { target, memory, context, locations } = this.#code;
    const ops = hops === 0 ? undefined : target.lift(memory, entry, context)?.ops;
    const jump = ops?.at(-1);
    if (!ops || jump?.opcode !== Op.BRANCHIND) return null;
    const next = slotCalledBy(ops, this.#code);
    if (typeof next === "bigint") return this.#registerOf(next, hops - 1);
    const [register] = jump.inputs;
    return ops.length === 1 && register.space.kind === SpaceKind.Register && locations.isStray(register)
      ? register
      : null;
  }
}
