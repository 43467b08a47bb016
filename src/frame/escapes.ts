// Finds the addresses in the frame that escape: that are passed, stored, compared or indexed, and not just loaded from
// or stored to.
//
//     lea rdi, [rsp+16]; call gets        FRAME - 40 escapes
//
// Nothing says where the object at such an address ends. So all that a pointer may reach from there must stay together
// in memory, and only the rest can become variables.
//
// Layer: frame. It may import lift and the layers before that.
import type { Graph, Value } from "../ir/graph.ts";
import { asSum, signedNumber } from "../ir/linear.ts";
import { isStepOf } from "../ir/match.ts";
import { liveValues } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract, isIntegerComparison, isMemoryAccess } from "../pcode/opcode-classes.ts";
import type { Parts } from "../state/function-state.ts";
import { isChain } from "./accesses.ts";

export interface Escape {
  readonly offset: number;
  readonly user: Value;
  /** The pointer moves downwards, so its object may start below the offset. */
  readonly reachesDown: boolean;
  readonly isCompared: boolean;
  /** It may be anywhere in the frame. */
  readonly isVague?: boolean;
}

export function findEscapes(state: Parts<"fn" | "builder" | "stack">): Escape[] {
  const { fn, builder } = state;
  const { graph } = fn;
  const escapes: Escape[] = [];
  const values = liveValues(fn);
  const isInFrame = markFrameAddresses(graph, values);
  for (let at = 0; at < values.length; at++) {
    const user = values[at];
    const opcode = graph.opcode(user);
    // Until the results are chosen, a return holds whatever the registers did.
    const isUndecidedReturn = opcode === Op.RETURN && fn.firstParameter === null;
    // A call gets the low byte of `rax`, whatever that holds. One byte of a wide address leads nowhere.
    const isLowByte = opcode === Op.SUBPIECE && graph.size(user) === 1 && graph.size(graph.left(user)) >= 4;
    if (isInFrame[user] || isLowByte || isUndecidedReturn || (opcode === Op.STORE && isChain(state, user))) continue;
    const count = graph.inputCount(user);
    for (let index = 0; index < count; index++) {
      const operand = graph.input(user, index);
      if (!isInFrame[operand]) continue;
      const isDirectAccess = index === 0 && isMemoryAccess(opcode) && builder.frameOffset(operand) !== undefined;
      if (!isDirectAccess) escapes.push(...escapesOf(state, operand, user));
    }
  }
  return escapes;
}

/** Marks FRAME, and the sums that it is a part of. */
function markFrameAddresses(graph: Graph, values: readonly Value[]): Uint8Array {
  const marks = new Uint8Array(graph.count);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const opcode = graph.opcode(value);
    if (opcode === Op.FRAME) marks[value] = 1;
    else if (isAddOrSubtract(opcode)) marks[value] = marks[graph.left(value)] | marks[graph.right(value)];
  }
  return marks;
}

const MAX_OFFSET = 2n ** 30n;

function escapesOf(state: Parts<"fn" | "stack">, address: Value, user: Value): Escape[] {
  const { fn, stack } = state;
  const { graph } = fn;
  const { terms, constant } = asSum(graph, address);
  const hasFrameTimes = (wanted: bigint): boolean =>
    terms.some(({ value, factor }) => graph.opcode(value) === Op.FRAME && factor === wanted);

  // `p - &buffer` only measures a distance. `p`, which leads into the object, escapes by itself.
  if (hasFrameTimes(-1n)) {
    const offset = Math.max(Math.min(Number(-constant), -1), fn.lowestStackOffset);
    return [{ offset, user, reachesDown: false, isCompared: true }];
  }
  const isCompared = isIntegerComparison(graph.opcode(user));
  if (!hasFrameTimes(1n) || constant <= -MAX_OFFSET || constant >= MAX_OFFSET) {
    return [{ offset: Math.min(fn.lowestStackOffset, -1), user, reachesDown: true, isCompared, isVague: true }];
  }
  const offset = Number(constant);
  const hasNegativeIndex = terms.some(({ value, factor }) => factor < 0n || startsNegative(state, value));
  const escaped: Escape = { offset, user, reachesDown: stepsDown(state, user) || hasNegativeIndex, isCompared };
  const start = stack.isUnoptimised ? stack.objectStarts.get(offset) : undefined;
  return start === undefined ? [escaped] : [{ offset: start, user, reachesDown: false, isCompared: false }, escaped];
}

/** Whether a value is a loop's variable that gets smaller. */
function stepsDown({ fn: { graph } }: Parts<"fn">, phi: Value): boolean {
  if (graph.opcode(phi) !== Op.MULTIEQUAL) return false;
  return graph.list(phi).some((input) => {
    const isStep = isStepOf(graph, input, phi);
    return isStep && signedNumber(graph, graph.right(input)) < 0n;
  });
}

/** Compilers count from a negative number up to zero, and index from the array's end. */
function startsNegative(state: Parts<"fn">, index: Value): boolean {
  const { graph } = state.fn;
  if (graph.opcode(index) !== Op.MULTIEQUAL) return false;
  return (
    stepsDown(state, index) ||
    graph.list(index).some((input) => graph.isConstant(input) && signedNumber(graph, input) < -1n)
  );
}
