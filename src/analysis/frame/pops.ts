import type { Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import { SpaceKind } from "../../pcode/raw.ts";
import { liveCalls } from "../calls.ts";
import type { Unit } from "../environment.ts";
import type { FlowFacts, Site } from "../flow.ts";
import { isSave } from "./accesses.ts";

const MAX_INSTRUCTIONS_AFTER = 6;

/** What the first instruction that moves the stack pointer after this call adds to it; 0 if it pushes or calls. */
function cleanUpAfter({ environment }: Unit, call: Site): number {
  const { stackPointer } = environment.target.abi;
  for (let site = call.next, steps = 0; site !== null && steps < MAX_INSTRUCTIONS_AFTER; site = site.next, steps++) {
    const move = site.ops.find(({ output }) => output === stackPointer);
    if (move === undefined) continue;
    const isPlain =
      move.inputs[0] === stackPointer &&
      move.inputs[1]?.space.kind === SpaceKind.Constant &&
      !site.ops.some(({ opcode }) => opcode === Op.STORE);
    if (!isPlain) return 0;
    return (
      Number(BigInt.asIntN(8 * move.inputs[1].size, move.inputs[1].offset)) * (move.opcode === Op.INT_SUB ? -1 : 1)
    );
  }
  return 0;
}

/**
 * Where callees may pop their arguments, an unknown one is judged by its caller: it pops what was pushed for it and is
 * not removed afterwards, or what the caller takes off the stack pointer again. True if any such call is new.
 */
export function findPoppingCalls(unit: Unit, sites: readonly Site[], facts: FlowFacts): boolean {
  const { fn, builder, environment } = unit;
  const { graph } = fn;
  const { abi, convention } = environment.ports;
  if (facts.pops.size > 0 || ![...abi.conventions.values()].some(({ calleePops }) => calleePops)) return false;
  for (const call of liveCalls(fn)) {
    if (call.isTail || (unit.sites[graph.extra(call.value)].callee?.stackPop ?? null) !== null) continue;
    const origin = graph.origin(call.value);
    const after = cleanUpAfter(unit, sites[origin]);
    const block = fn.blocks.find(({ ops }) => ops.includes(call.value));
    const before = block?.ops.slice(0, block.ops.indexOf(call.value)) ?? [];
    const isPush = (op: Value): boolean =>
      graph.opcode(op) === Op.STORE &&
      !isSave(unit, op) &&
      sites[graph.origin(op)].ops.some(({ output }) => output === abi.stackPointer);
    const pushed = new Set(before.filter(isPush).map((op) => graph.left(op)));
    let bytes = 0;
    while (
      pushed.has(builder.withNumber(Op.INT_ADD, call.stackPointer, BigInt(convention.stackArgumentsOffset + bytes)))
    )
      bytes += convention.stackCellSize;
    const isRefilled =
      bytes === 0 &&
      after < 0 &&
      (environment.popsArguments || after === -convention.stackCellSize) &&
      pushed.size === 0 &&
      before.some(
        (op) =>
          graph.opcode(op) === Op.STORE &&
          graph.left(op) === builder.withNumber(Op.INT_ADD, call.stackPointer, BigInt(convention.stackArgumentsOffset)),
      );
    // An ELF callee pops only its hidden result pointer.
    const popped = isRefilled
      ? -after
      : environment.popsArguments
        ? after >= bytes
          ? 0
          : bytes
        : bytes > 0 && after % 16 === 12
          ? convention.stackCellSize
          : 0;
    if (popped > 0) facts.pops.set(call.address, popped);
  }
  return facts.pops.size > 0;
}
