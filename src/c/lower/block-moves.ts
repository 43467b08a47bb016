// Finds a short `memcpy`, or the copy of a struct, which compilers write as a row of loads and then a row of stores:
//
//     a = p[0]; b = p[1]; q[0] = a; q[1] = b;       becomes       memmove(q, p, 16);
//
// Layer: c/lower. It may import c/structure and the layers before that.

import type { FunctionIr } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { asSum } from "../../ir/linear.ts";
import { Op } from "../../pcode/opcode.ts";

const LEAST_BYTES = 16;
const MAX_LOADS = 32;

/** All is loaded before anything is stored, so it is exactly a `memmove`. */
export interface BlockMove {
  /** How many statements it stands for. */
  readonly count: number;
  /** In order of address. Each stores a load. */
  readonly stores: readonly Value[];
  readonly size: number;
}

/** The statements from `start` on that copy one stretch of memory. `uses` counts each value's users. */
export function findBlockMove(
  fn: FunctionIr,
  isNamed: Uint8Array,
  statements: readonly Value[],
  start: number,
  uses: () => Int32Array,
): BlockMove | undefined {
  const { graph, dataSpace } = fn;
  const isPlain = (op: Value | undefined, opcode: Op): boolean =>
    op !== undefined && graph.opcode(op) === opcode && graph.extra(op) === dataSpace.index;
  let end = start;
  while (isPlain(statements[end], Op.LOAD) && end - start < MAX_LOADS) end++;
  if (end === start || !isPlain(statements[end], Op.STORE)) return undefined;
  const loads = new Set(statements.slice(start, end));
  // The first store may hold a load that has no statement of its own.
  const first = graph.right(statements[end]);
  if (isPlain(first, Op.LOAD) && !isNamed[first]) loads.add(first);
  const stores = statements.slice(end, end + loads.size);
  const takesOne = (store: Value): boolean =>
    isPlain(store, Op.STORE) && loads.delete(graph.right(store)) && uses()[graph.right(store)] === 1;
  if (!stores.every(takesOne) || loads.size > 0) return undefined;

  const parts = stores.map((store) => ({
    store,
    to: addressKey(fn, store),
    from: addressKey(fn, graph.right(store)),
  }));
  const [lowest] = parts.sort((a, b) => Number(a.to.offset - b.to.offset));
  let size = 0;
  for (const { store, to, from } of parts) {
    const isInRow = to.base === lowest.to.base && from.base === lowest.from.base;
    const distance = BigInt(size);
    if (!isInRow || to.offset - lowest.to.offset !== distance || from.offset - lowest.from.offset !== distance)
      return undefined;
    size += graph.size(graph.right(store));
  }
  if (size < LEAST_BYTES) return undefined;
  return { count: end - start + stores.length, stores: parts.map(({ store }) => store), size };
}

/** The address of a load or a store, as a constant and a key for the rest. The key is empty if there is no rest. */
export function addressKey({ graph }: FunctionIr, access: Value): { base: string; offset: bigint } {
  const { terms, constant } = asSum(graph, graph.left(access));
  return { base: terms.map(({ value, factor }) => `${value}*${factor}`).join(), offset: constant };
}
