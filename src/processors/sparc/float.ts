import { Op } from "../../pcode/opcode.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { anyOrder, ORDERS, setOrder } from "../float-order.ts";
import { rewriteOps } from "../idioms.ts";

/** The extra registers below are the waiting window's. */
const FIRST_FLAG = 16;
const CONVERSION = /^f([sdq])to([isx])$/;
const PREFIXES: Record<string, string> = { i: "fs", s: "fs", d: "fd", x: "fd", q: "fq" };

/** The data gives the result of a conversion the size of its source, or the other way round. */
export function converting(e: Emitter, mnemonic: string, word: number): RawOp[] | undefined {
  const [, from, to] = CONVERSION.exec(mnemonic) ?? [];
  if (from === undefined) return undefined;
  // The low bit of a wide register's number stands for 32.
  const [source, result] = [[from, word & 31] as const, [to, (word >> 25) & 31] as const].map(([kind, number]) =>
    e.language.register(PREFIXES[kind] + (PREFIXES[kind] === "fs" ? number : (number & 30) + (number & 1) * 32)),
  );
  if (source === undefined || result === undefined) return undefined;
  return [{ opcode: to === "s" ? Op.FLOAT_FLOAT2FLOAT : Op.FLOAT_TRUNC, output: result, inputs: [source] }];
}

/** The data keeps the outcome of a comparison as a number from 0 to 3. A slot is corrected later, by itself. */
export function withSeparateOrders(e: Emitter, ops: readonly RawOp[], slot: readonly RawOp[]): readonly RawOp[] {
  const fields = [0, 1, 2, 3].map((number) => e.register(`fcc${number}`));
  return rewriteOps(e, ops, (op) => {
    if (slot.includes(op)) return false;
    const { opcode, output, inputs } = op;
    const written = output === null ? -1 : fields.indexOf(output);
    const compared = ops.find((other) => other.opcode === Op.FLOAT_LESS)?.inputs;
    if (written >= 0 && compared !== undefined) {
      e.ops.push(op);
      setOrder(e, FIRST_FLAG + written * 4, compared[0], compared[1]);
      return true;
    }
    const read = opcode === Op.INT_EQUAL ? fields.indexOf(inputs[0]) : -1;
    if (read < 0 || output === null) return false;
    e.copy(output, anyOrder(e, FIRST_FLAG + read * 4, { [ORDERS[Number(inputs[1].offset)]]: true }));
    return true;
  });
}
