// Hardened code calls a pointer through a thunk that only jumps to a scratch register. As a function of its own, the
// thunk would take just the arguments that all its callers pass.

import { slotCalledBy } from "../lift/linkage.ts";
import { Op } from "../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Context } from "../sleigh/language.ts";
import type { Environment } from "../state/environment.ts";

type Code = Pick<Environment, "target" | "locations" | "memory" | "loaderSlotAt"> & { readonly context: Context };

const MAX_HOPS = 3;

export class JumpThunks {
  readonly #code: Code;
  /** Null for code that is no thunk. */
  readonly #registers = new Map<bigint, Varnode | null>();

  constructor(code: Code) {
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
