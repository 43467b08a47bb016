// Finds a short string, or a run of zeros, which compilers write as a row of stores of constants:
//
//     p[0] = 0x6c6c6568; p[1] = 0xa216f;       becomes       memcpy(p, "hello!\n", 8);
//
// Layer: c/lower. It may import c/structure and the layers before that.
import type { FunctionIr } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import { addressKey } from "./block-moves.ts";

const LEAST_TEXT = 6;
const LEAST_ZEROS = 32;

export interface ConstantRun {
  /** How many statements it stands for. */
  readonly count: number;
  /** The store with the lowest address. */
  readonly first: Value;
  readonly bytes: Uint8Array;
  readonly isText: boolean;
}

function isText(bytes: Uint8Array): boolean {
  const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
  const isPrintable = (byte: number): boolean => (byte >= 0x20 && byte < 0x7f) || byte === 9 || byte === 10;
  return end >= LEAST_TEXT && bytes.subarray(0, end).every(isPrintable);
}

/** The stores from `start` on that together fill one stretch with text or with zeros. */
export function findConstantRun(fn: FunctionIr, statements: readonly Value[], start: number): ConstantRun | undefined {
  const { graph, dataSpace } = fn;
  // One store has too few bytes for zeros, and must have enough for text.
  const isAlone = start + 1 === statements.length || graph.opcode(statements[start + 1]) !== Op.STORE;
  if (isAlone && graph.size(graph.right(statements[start])) < LEAST_TEXT) return undefined;
  const stores: { op: Value; offset: bigint }[] = [];
  let base: string | undefined;
  for (let at = start; at < statements.length; at++) {
    const op = statements[at];
    const isPlain = graph.opcode(op) === Op.STORE && graph.extra(op) === dataSpace.index;
    if (!isPlain || !graph.isConstant(graph.right(op))) break;
    const { base: key, offset } = addressKey(fn, op);
    if (key === "" || key !== (base ?? key)) break;
    base = key;
    stores.push({ op, offset });
  }
  if (stores.length === 0) return undefined;
  const sizeOf = (op: Value): number => graph.size(graph.right(op));
  const ordered = stores.toSorted((a, b) => Number(a.offset - b.offset));
  let length = 0;
  for (const { op, offset } of ordered) {
    const at = Number(offset - ordered[0].offset);
    if (at > length) return undefined;
    length = Math.max(length, at + sizeOf(op));
  }
  const bytes = new Uint8Array(length);
  for (const { op, offset } of stores) {
    for (let at = 0; at < sizeOf(op); at++) {
      const shift = BigInt(8 * (dataSpace.isBigEndian ? sizeOf(op) - 1 - at : at));
      bytes[Number(offset - ordered[0].offset) + at] = Number((graph.number(graph.right(op)) >> shift) & 0xffn);
    }
  }
  const isZeros = length >= LEAST_ZEROS && bytes.every((byte) => byte === 0);
  const isWords = stores.some(({ op }) => sizeOf(op) > 1);
  if (!isZeros && !(isWords && isText(bytes))) return undefined;
  return { count: stores.length, first: ordered[0].op, bytes, isText: !isZeros };
}
