// The registers and temporaries of a run of the machine code. They are stored byte by byte because registers overlap: a
// write to `al` must show in a later read of `eax`.
//
// Layer: verify. It may import program and the layers before that.

import { SpaceKind, type Varnode } from "../pcode/raw.ts";
import { unset } from "./machine-memory.ts";
import { fillBytes, isFilled, readBytes, type TermByte, writeBytes } from "./term-bytes.ts";
import { Leftover, leftBy, type TracedTerm } from "./terms.ts";

export interface RegisterByte extends TermByte {
  /** The widest register so far that it is a part of. */
  register: Varnode;
}

/** One instance is cleared and reused for all the runs of a function. */
export class RegisterBytes {
  /** Treats every register as an argument on entry, not as uninitialised. See `verifyFunction`. */
  areAllPassed = false;
  /** Those of the processor's registers, without the temporaries. */
  readonly all: RegisterByte[] = [];
  readonly #byAddress = new Map<string, RegisterByte>();
  readonly #bytesById: (RegisterByte[] | undefined)[] = [];

  clear(): void {
    for (const byte of this.#byAddress.values()) byte.term = null;
  }

  read(varnode: Varnode): TracedTerm {
    const bytes = this.bytesOf(varnode);
    if (!isFilled(bytes)) {
      const initial = unset(varnode.size);
      fillBytes(bytes, this.areAllPassed ? leftBy(Leftover.Argument, { ...initial, unset: 0n }) : initial);
    }
    const term = readBytes(bytes);
    // A second read must give the same term, or `xor eax, eax` would leave its bits unset.
    if (term.unset !== 0n || term.withheld !== null) writeBytes(bytes, term);
    return term;
  }

  write(varnode: Varnode, term: TracedTerm): void {
    writeBytes(this.bytesOf(varnode), term);
  }

  /** The least significant comes first. */
  bytesOf(register: Varnode): RegisterByte[] {
    const { id, space, offset, size } = register;
    const known = this.#bytesById[id];
    if (known !== undefined) return known;
    const bytes = Array.from({ length: size }, (_, index) => {
      const key = `${space.index} ${offset + BigInt(space.isBigEndian ? size - 1 - index : index)}`;
      let byte = this.#byAddress.get(key);
      if (byte === undefined) {
        byte = { term: null, index: 0, register };
        this.#byAddress.set(key, byte);
        if (space.kind === SpaceKind.Register) this.all.push(byte);
      }
      if (size > byte.register.size) byte.register = register;
      return byte;
    });
    if (id >= 0) this.#bytesById[id] = bytes;
    return bytes;
  }
}
