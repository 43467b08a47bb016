// What the instructions have done with the argument and result registers, on the way to one call or return.
// `signatures/local/register-use.ts` works it out.
//
// Layer: state. It may import simplify and the layers before that.
import type { Block } from "../ir/function.ts";

/** Each field is a mask of `Locations.registers`, with the registers of which it is true on some path. */
export class RegisterUse {
  /** It still holds what the function's caller put there. */
  inherited = 0;
  /** It holds whatever a callee left there. */
  leftover = 0;
  /** The same, where the callee is known to change it. */
  clobbered = 0;
  /** It holds a callee's result. */
  returned = 0;
  written = 0;
  /** Written, and not read since. */
  unread = 0;
  /**
   * It was read since it was written, by more than a store. A `nop` counts too: GCC at `-O0` ends a `void` function so.
   */
  consumed = 0;
  /** It was written, and no instruction reads it. That makes sense only if it is a further result. */
  deadWrites = 0;

  /** Adds what holds on another path. */
  include(other: RegisterUse): void {
    this.inherited |= other.inherited;
    this.leftover |= other.leftover;
    this.clobbered |= other.clobbered;
    this.returned |= other.returned;
    this.written |= other.written;
    this.unread |= other.unread;
    this.consumed |= other.consumed;
    this.deadWrites |= other.deadWrites;
  }

  copy(): RegisterUse {
    const copy = new RegisterUse();
    copy.include(this);
    return copy;
  }

  /** Takes its fields from a table, which has `FIELD_COUNT` integers from `at` on. */
  load(table: Int32Array, at: number): void {
    this.inherited = table[at];
    this.leftover = table[at + 1];
    this.clobbered = table[at + 2];
    this.returned = table[at + 3];
    this.written = table[at + 4];
    this.unread = table[at + 5];
    this.consumed = table[at + 6];
    this.deadWrites = table[at + 7];
  }

  /** Adds its fields to those in a table. True if that is anything new. */
  addTo(table: Int32Array, at: number): boolean {
    const gained =
      addBits(table, at, this.inherited) |
      addBits(table, at + 1, this.leftover) |
      addBits(table, at + 2, this.clobbered) |
      addBits(table, at + 3, this.returned) |
      addBits(table, at + 4, this.written) |
      addBits(table, at + 5, this.unread) |
      addBits(table, at + 6, this.consumed) |
      addBits(table, at + 7, this.deadWrites);
    return gained !== 0;
  }

  /** Forgets all about these registers. */
  overwrite(mask: number): void {
    this.inherited &= ~mask;
    this.leftover &= ~mask;
    this.clobbered &= ~mask;
    this.returned &= ~mask;
    this.written &= ~mask;
    this.unread &= ~mask;
    this.consumed &= ~mask;
    this.deadWrites &= ~mask;
  }
}

export const FIELD_COUNT = 8;

/** Gives those that are new. */
function addBits(table: Int32Array, at: number, bits: number): number {
  const gained = bits & ~table[at];
  table[at] |= bits;
  return gained;
}

/** For one function. */
export interface RegisterUses {
  /** Before the call that ends a step of the flow. */
  atCall(step: number): RegisterUse;
  /** In a block that is a jump to another function. */
  atTailCall(block: Block): RegisterUse;
  readonly atExit: RegisterUse;
}
