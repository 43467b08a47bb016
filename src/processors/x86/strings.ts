import { Op } from "../../pcode/opcode.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { isLongMode } from "./operands.ts";

/** `rep movs` or `rep stos` as one block operation when the direction flag is clear; otherwise the data's own loop. */
export function repeated(e: Emitter, ops: readonly RawOp[], isCopy: boolean, size: number): readonly RawOp[] {
  const [count, to, from] = ["CX", "DI", "SI"].map((name) => e.register((isLongMode(e.language) ? "R" : "E") + name));
  if (!ops.some(({ output }) => output === count)) return ops;
  e.when(e.not(e.register("DF")), () => {
    if (isCopy) e.emit(Op.BLOCK_COPY, null, to, from, count, e.constant(size, 4));
    else e.emit(Op.BLOCK_FILL, null, to, e.part(e.register("AL"), 0, size), count);
    const bytes = e.binary(Op.INT_MULT, count, size);
    for (const pointer of isCopy ? [to, from] : [to]) e.emit(Op.INT_ADD, pointer, pointer, bytes);
    e.copy(count, 0);
    e.emit(Op.BRANCH, null, e.constant(ops.length + 1, 4));
  });
  return [...e.take(), ...ops];
}
