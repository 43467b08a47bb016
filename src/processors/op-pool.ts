// Shares equal ops between templates. Instructions differ far more than their ops do: every `add` of two registers
// computes its flags alike. The templates are half of what an analysis keeps in memory, and this takes away most of it.

import { lowHalf } from "../containers/halves.ts";
import type { RawOp, Varnode } from "../pcode/raw.ts";

const SLOT_BITS = 14;

/** A hash table of fixed size, in which a new op takes the place of an old one. */
export class OpPool {
  readonly #ops = new Array<RawOp | undefined>(1 << SLOT_BITS).fill(undefined);

  /** The same ops, each as the object that earlier instructions use, if there is one. */
  share(ops: readonly RawOp[]): readonly RawOp[] {
    const shared = ops.slice();
    for (let at = 0; at < ops.length; at++) {
      const slot = hashOf(ops[at]) >>> (32 - SLOT_BITS);
      const known = this.#ops[slot];
      if (known !== undefined && areEqual(known, ops[at])) shared[at] = known;
      else this.#ops[slot] = ops[at];
    }
    return shared;
  }
}

function hashOf({ opcode, output, inputs }: RawOp): number {
  let hash = opcode + 128 * (output?.id ?? 0);
  for (let at = 0; at < inputs.length; at++) {
    const { id, offset, size } = inputs[at];
    hash = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) + (id >= 0 ? id : lowHalf(offset) ^ (size << 20));
  }
  return Math.imul(hash, 0x9e3779b1);
}

function areEqual(a: RawOp, b: RawOp): boolean {
  if (a.opcode !== b.opcode || a.isUnaligned !== b.isUnaligned || a.inputs.length !== b.inputs.length) return false;
  for (let at = 0; at < a.inputs.length; at++) if (!isSamePlace(a.inputs[at], b.inputs[at])) return false;
  return a.output === b.output;
}

function isSamePlace(a: Varnode, b: Varnode): boolean {
  return (
    a === b || (a.space === b.space && a.offset === b.offset && a.size === b.size && a.isPcRelative === b.isPcRelative)
  );
}
