// C has no integer as wide as a vector. So an opaque operation takes each vector as lanes of eight bytes, and is called
// once for each lane of its result, with that lane's number last.
import { Op } from "../../pcode/opcode.ts";
import type { RawOp, Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import { rewriteOps } from "../idioms.ts";

const LANE = 8;

function isVector(varnode: Varnode | null): boolean {
  return varnode !== null && varnode.size > LANE && varnode.size % LANE === 0;
}

function isWide({ opcode, output, inputs }: RawOp): boolean {
  return opcode === Op.CALLOTHER && (isVector(output) || inputs.some(isVector));
}

export function withoutWideOperands(language: Language, ops: readonly RawOp[]): readonly RawOp[] {
  if (!ops.some(isWide)) return ops;
  const e = new Emitter(language, ops);
  const lanesOf = (vector: Varnode): Varnode[] =>
    Array.from({ length: vector.size / LANE }, (_, lane) => e.part(vector, lane * LANE, LANE));
  return rewriteOps(e, ops, (op) => {
    if (!isWide(op)) return false;
    const { output } = op;
    const inputs = op.inputs.flatMap((input) => (isVector(input) ? lanesOf(input) : input));
    if (output === null || !isVector(output)) {
      e.emit(Op.CALLOTHER, output, ...inputs);
      return true;
    }
    const places = lanesOf(output);
    const values = places.map((_, lane) => e.op(Op.CALLOTHER, LANE, ...inputs, e.constant(lane, 1)));
    for (const [lane, place] of places.entries()) e.copy(place, values[lane]);
    return true;
  });
}
