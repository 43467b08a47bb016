// The registers and temporaries of a run of the machine code. They are stored byte by byte because registers overlap: a
// write to `al` must show in a later read of `eax`.
//
// Layer: verify. It may import program and the layers before that.

import type { Varnode } from "../pcode/raw.ts";
import { unset } from "./machine-memory.ts";
import { fillBytes, isFilled, readBytes, type TermByte, writeBytes } from "./term-bytes.ts";
import { Leftover, leftBy, type TracedTerm } from "./terms.ts";

/** One instance is cleared and reused for all the runs of a function. */
export class RegisterBytes {
  /** Treats every register as an argument on entry, not as uninitialised. See `verifyFunction`. */
  areAllPassed = false;
  readonly #byAddress = new Map<string, TermByte>();
  readonly #bytesById: (TermByte[] | undefined)[] = [];

  clear(): void {
    for (const byte of this.#byAddress.values()) byte.term = null;
  }

  read(varnode: Varnode): TracedTerm {
    const bytes = this.#bytes(varnode);
    if (!isFilled(bytes)) {
      const initial = unset(varnode.size);
      fillBytes(bytes, this.areAllPassed ? leftBy(Leftover.Argument, { ...initial, unset: 0n }) : initial);
    }
    const term = readBytes(bytes);
    // A second read must give the same term, or `xor eax, eax` would leave its bits unset.
    if (term.unset !== 0n) writeBytes(bytes, term);
    return term;
  }

  write(varnode: Varnode, term: TracedTerm): void {
    writeBytes(this.#bytes(varnode), term);
  }

  #bytes({ id, space, offset, size }: Varnode): TermByte[] {
    const known = this.#bytesById[id];
    if (known !== undefined) return known;
    const bytes = Array.from({ length: size }, (_, index) => {
      const key = `${space.index} ${offset + BigInt(space.isBigEndian ? size - 1 - index : index)}`;
      const byte = this.#byAddress.get(key) ?? { term: null, index: 0 };
      this.#byAddress.set(key, byte);
      return byte;
    });
    if (id >= 0) this.#bytesById[id] = bytes;
    return bytes;
  }
}
