// What the instructions have done with the argument and result registers, on the way to one call or return.
// `signatures/local/register-use.ts` works it out.
//
// Layer: state. It may import simplify and the layers before that.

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

  /** Adds what holds on another path. True if that is anything new. */
  include(other: RegisterUse): boolean {
    const before = this.#weight();
    this.inherited |= other.inherited;
    this.leftover |= other.leftover;
    this.clobbered |= other.clobbered;
    this.returned |= other.returned;
    this.written |= other.written;
    this.unread |= other.unread;
    this.consumed |= other.consumed;
    this.deadWrites |= other.deadWrites;
    return this.#weight() !== before;
  }

  copy(): RegisterUse {
    const copy = new RegisterUse();
    copy.include(this);
    return copy;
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

  #weight(): number {
    return (
      this.inherited +
      this.leftover +
      this.clobbered +
      this.returned +
      this.written +
      this.unread +
      this.consumed +
      this.deadWrites
    );
  }
}
