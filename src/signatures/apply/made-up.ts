// The pass `made-up-values`. Where a register holds nothing that C can name, the C has a 0. That is harmless in an
// argument that nothing reads, or for a variable that is unset on some path. But if such a value is all that reaches a
// test, an address, a store or an argument that is read, the machine code relies on something that we have missed:
//
//     call f; test ecx, ecx          f was taken for a function, and leaves something in ecx after all
//
// The function is then flagged, at that place.
//
// Layer: signatures. It may import frame and the layers before that.

import { type FunctionIr, HARMLESS } from "../../ir/function.ts";
import type { Graph, Value } from "../../ir/graph.ts";
import { liveValues, returnOps } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isDivision, isMemoryAccess } from "../../pcode/opcode-classes.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Location } from "../../state/locations.ts";
import type { Carried, Prototype } from "../../state/prototype.ts";

type State = Parts<"fn" | "builder" | "sites" | "findings">;

export function reportMadeUpValues(state: State, own: Prototype): void {
  const { fn, builder, sites, findings } = state;
  const { graph } = fn;
  const madeUp = findMadeUpValues(fn);
  if (madeUp === undefined) return;
  const report = (user: Value, role: string): void => {
    const address = fn.instructionAddresses[graph.origin(user)] ?? null;
    findings.add("made_up_value", `${role} comes from a register that holds no known value`, address);
  };
  // A compiler may not know that a callee never returns. What it has put after the call does not count.
  const endsPath = (op: Value): boolean =>
    graph.opcode(op) === Op.CALL && sites[graph.extra(op)].prototype?.neverReturns === true;
  const reached = new Set([fn.blocks[0]]);
  for (const { ops, condition, successors } of reached) {
    const end = ops.findIndex(endsPath);
    if (end < 0) for (const next of successors) reached.add(next);
    if (end < 0 && madeUp[condition]) report(condition, "a test");
    for (const op of end < 0 ? ops : ops.slice(0, end + 1)) {
      const opcode = graph.opcode(op);
      if (isMemoryAccess(opcode) && madeUp[graph.left(op)]) report(op, "an address");
      // A struct on the stack may be filled in part.
      if (opcode === Op.STORE && madeUp[graph.right(op)] && builder.frameOffset(graph.left(op)) === undefined)
        report(op, "a stored value");
      const prototype = opcode === Op.CALL ? sites[graph.extra(op)].prototype : null;
      if (prototype === null) continue;
      if (madeUp[graph.input(op, 0)]) report(op, "the callee");
      const named = prototype.parameters.slice(
        0,
        sites[graph.extra(op)].isExact ? undefined : (prototype.namedCount ?? undefined),
      );
      const isLost = (carried: Carried, at: number): boolean =>
        madeUp[graph.input(op, at + 1)] > 0 && isRead(carried, prototype.isDeclared, prototype.certain?.parameters);
      if (named.some(isLost)) report(op, "an argument");
    }
  }
  // One return without a value may be on a path that is never taken.
  const returns = returnOps(fn);
  for (const [at, carried] of own.results.entries()) {
    const isLost = returns.length > 0 && returns.every((op) => madeUp[graph.input(op, at)]);
    if (isLost && isRead(carried, false, own.certain?.results)) report(returns[0], "the result");
  }
}

function isRead({ parts }: Carried, isDeclared: boolean, certain: readonly Location[] = []): boolean {
  return parts.some(({ location }) => isDeclared || certain.includes(location));
}

/** By value: how many of its low bytes rest on such a register on every path. Undefined if none does. */
function findMadeUpValues(fn: FunctionIr): Uint8Array | undefined {
  const { graph } = fn;
  const values = liveValues(fn);
  const isSource = (value: Value): boolean => graph.opcode(value) === Op.UNDEFINED && graph.extra(value) !== HARMLESS;
  if (!values.some(isSource)) return undefined;
  const madeUp = new Uint8Array(graph.count);
  for (const value of values) {
    const isWhole =
      isSource(value) ||
      (graph.opcode(value) === Op.MULTIEQUAL &&
        graph.list(value).every((input) => input === value || isSource(input) || madeUp[input] === graph.size(input)));
    madeUp[value] = isWhole ? graph.size(value) : Math.min(madeUpBytes(graph, value, madeUp), graph.size(value));
  }
  return madeUp;
}

function madeUpBytes(graph: Graph, value: Value, madeUp: Uint8Array): number {
  const opcode = graph.opcode(value);
  if (graph.isPinned(value) && !isDivision(opcode)) return 0;
  const [left, right] = [graph.left(value), graph.right(value)];
  const [a, b] = [madeUp[left], madeUp[right]];
  switch (opcode) {
    case Op.PIECE:
      return b;
    case Op.SUBPIECE:
      return Math.max(a - graph.extra(value), 0);
    case Op.SELECT:
      return a > 0 ? Infinity : Math.min(b, madeUp[graph.operand(value, 2)]);
    // Compilers set some bits of a register, for a bit field or a lane, and leave the others as they are.
    case Op.INT_OR:
      return Math.min(a, b);
    case Op.INT_AND:
    case Op.INT_XOR:
    case Op.INT_ZEXT:
      return Math.max(a, b);
    case Op.INT_RIGHT:
    case Op.INT_SRIGHT:
      if (graph.isConstant(right) && a < graph.size(left)) return Math.max(a - Math.ceil(graph.lowBits(right) / 8), 0);
      return a + b > 0 ? Infinity : 0;
    default:
      return a + b > 0 ? Infinity : 0;
  }
}
