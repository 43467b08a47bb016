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
import type { Value } from "../../ir/graph.ts";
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
  const isMadeUp = findMadeUpValues(fn);
  if (isMadeUp === undefined) return;
  const report = (user: Value, role: string): void => {
    const address = fn.instructionAddresses[graph.origin(user)] ?? null;
    findings.add("made_up_value", `${role} comes from a register that holds no known value`, address);
  };
  for (const { ops, condition } of fn.blocks) {
    if (isMadeUp[condition]) report(condition, "a test");
    for (const op of ops) {
      const opcode = graph.opcode(op);
      if (isMemoryAccess(opcode) && isMadeUp[graph.left(op)]) report(op, "an address");
      // A struct on the stack may be filled in part.
      if (opcode === Op.STORE && isMadeUp[graph.right(op)] && builder.frameOffset(graph.left(op)) === undefined)
        report(op, "a stored value");
      const prototype = opcode === Op.CALL ? sites[graph.extra(op)].prototype : null;
      if (prototype === null) continue;
      if (isMadeUp[graph.input(op, 0)]) report(op, "the callee");
      const named = prototype.parameters.slice(
        0,
        sites[graph.extra(op)].isExact ? undefined : (prototype.namedCount ?? undefined),
      );
      const isLost = (carried: Carried, at: number): boolean =>
        isMadeUp[graph.input(op, at + 1)] === 1 && isRead(carried, prototype.isDeclared, prototype.certain?.parameters);
      if (named.some(isLost)) report(op, "an argument");
    }
  }
  // One return without a value may be on a path that is never taken.
  const returns = returnOps(fn);
  for (const [at, carried] of own.results.entries()) {
    const isLost = returns.length > 0 && returns.every((op) => isMadeUp[graph.input(op, at)]);
    if (isLost && isRead(carried, false, own.certain?.results)) report(returns[0], "the result");
  }
}

function isRead({ parts }: Carried, isDeclared: boolean, certain: readonly Location[] = []): boolean {
  return parts.some(({ location }) => isDeclared || certain.includes(location));
}

/** By value: whether its low bytes rest on such a register on every path. Undefined if none does. */
function findMadeUpValues(fn: FunctionIr): Uint8Array | undefined {
  const { graph } = fn;
  const values = liveValues(fn);
  const isSource = (value: Value): boolean => graph.opcode(value) === Op.UNDEFINED && graph.extra(value) !== HARMLESS;
  if (!values.some(isSource)) return undefined;
  const isMadeUp = new Uint8Array(graph.count);
  for (const value of values) {
    const opcode = graph.opcode(value);
    const a = isMadeUp[graph.left(value)];
    const b = isMadeUp[graph.right(value)];
    if (isSource(value)) isMadeUp[value] = 1;
    else if (opcode === Op.MULTIEQUAL)
      isMadeUp[value] = Number(
        graph.list(value).every((input) => input === value || isSource(input) || isMadeUp[input]),
      );
    else if (opcode === Op.PIECE) isMadeUp[value] = b;
    else if (opcode === Op.SELECT) isMadeUp[value] = a | (b & isMadeUp[graph.operand(value, 2)]);
    // Compilers set some bits of a register, for a bit field or a lane, and leave the others as they are.
    else if (opcode === Op.INT_OR) isMadeUp[value] = a & b;
    else if (!graph.isPinned(value) || isDivision(opcode)) isMadeUp[value] = a | b;
  }
  return isMadeUp;
}
