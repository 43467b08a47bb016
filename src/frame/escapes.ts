import type { Value } from "../ir/graph.ts";
import { asSum, signedNumber } from "../ir/linear.ts";
import { liveValues, operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { FunctionState } from "../state/environment.ts";
import { isChain } from "./accesses.ts";

/** A use of an address in the frame other than a plain load or store there. */
export interface Escape {
  readonly offset: number;
  readonly user: Value;
  /** The pointer moves downwards, so its object may start below the offset. */
  readonly reachesDown: boolean;
  readonly isCompared: boolean;
  /** It may be anywhere in the frame. */
  readonly isVague?: boolean;
}

export function findEscapes(state: FunctionState): Escape[] {
  const { fn, builder } = state;
  const { graph } = fn;
  const escapes: Escape[] = [];
  const values = liveValues(fn);
  const isDerived = new Uint8Array(graph.count);
  for (const user of values) {
    const opcode = graph.opcode(user);
    if (opcode === Op.FRAME) isDerived[user] = 1;
    if (opcode === Op.INT_ADD || opcode === Op.INT_SUB)
      isDerived[user] = isDerived[graph.left(user)] | isDerived[graph.right(user)];
  }
  for (const user of values) {
    const opcode = graph.opcode(user);
    // Until the results are chosen, a return holds whatever the registers did.
    if (
      isDerived[user] ||
      (opcode === Op.RETURN && fn.firstParameter === null) ||
      (opcode === Op.STORE && isChain(state, user))
    )
      continue;
    const operands = operandsOf(fn, user);
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      if (!isDerived[operand]) continue;
      const isAddress = index === 0 && (opcode === Op.LOAD || opcode === Op.STORE);
      if (isAddress && builder.frameOffset(operand) !== undefined) continue;
      const { terms, constant } = asSum(graph, operand);
      // Only a distance is measured: the other pointer, which leads into the object, escapes by itself.
      if (terms.some(({ value, factor }) => graph.opcode(value) === Op.FRAME && factor === -1n)) {
        const offset = Math.max(Math.min(Number(-constant), -1), fn.lowestStackOffset);
        escapes.push({ offset, user, reachesDown: false, isCompared: true });
        continue;
      }
      const hasBase = terms.some(({ value, factor }) => graph.opcode(value) === Op.FRAME && factor === 1n);
      const isPlain = hasBase && constant > -(2n ** 30n) && constant < 2n ** 30n;
      const start = state.isUnoptimised && isPlain ? state.objectStarts.get(Number(constant)) : undefined;
      if (start !== undefined) escapes.push({ offset: start, user, reachesDown: false, isCompared: false });
      escapes.push({
        isVague: !isPlain,
        offset: isPlain ? Number(constant) : Math.min(fn.lowestStackOffset, -1),
        user,
        reachesDown:
          !isPlain ||
          stepsDown(state, user) ||
          terms.some(({ value, factor }) => factor < 0n || startsNegative(state, value)),
        isCompared: opcode >= Op.INT_EQUAL && opcode <= Op.INT_LESSEQUAL,
      });
    }
  }
  return escapes;
}

function stepsDown({ fn: { graph } }: FunctionState, phi: Value): boolean {
  if (graph.opcode(phi) !== Op.MULTIEQUAL) return false;
  return graph.list(phi).some((input) => {
    const isStep =
      graph.opcode(input) === Op.INT_ADD && graph.left(input) === phi && graph.isConstant(graph.right(input));
    return isStep && signedNumber(graph, graph.right(input)) < 0n;
  });
}

/** Compilers count from a negative number up to zero, and index from the array's end. */
function startsNegative(state: FunctionState, index: Value): boolean {
  const { graph } = state.fn;
  if (graph.opcode(index) !== Op.MULTIEQUAL) return false;
  return (
    stepsDown(state, index) ||
    graph.list(index).some((input) => graph.isConstant(input) && signedNumber(graph, input) < -1n)
  );
}
