// How code names functions and imports: by code pointers, by symbols, and through slots that the loader fills.
//
// Layer: lift. It may import state and the layers before that.
import type { FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { isLiteral } from "../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind } from "../pcode/raw.ts";
import type { Target } from "../processors/target.ts";
import type { Context } from "../sleigh/language.ts";
import type { CallTarget, Environment } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";

/** The pointer by which code calls an address in a mode: odd for Thumb. The opposite of `Target.codeAt`. */
export function codePointer(target: Target, address: bigint, context: Context): bigint {
  const odd = target.codeAt(address | 1n, context);
  return odd.address === address && odd.context === context ? address | 1n : address;
}

/** The SYMBOL for the address of an import. */
export function symbolValue(
  { fn, builder, environment }: Parts<"fn" | "builder" | "environment">,
  name: string,
): Value {
  const known = fn.symbols.indexOf(name);
  return builder.leaf(
    Op.SYMBOL,
    environment.target.abi.model.pointerSize,
    known < 0 ? fn.symbols.push(name) - 1 : known,
  );
}

export function targetValue(state: Parts<"fn" | "builder" | "environment">, target: CallTarget): Value {
  return typeof target === "string" ? symbolValue(state, target) : state.fn.graph.literal(Op.ADDRESS, 8, target);
}

/** What a value that is called stands for, if that is fixed. */
export function targetOf({ graph, symbols }: FunctionIr, value: Value): CallTarget | undefined {
  const opcode = graph.opcode(value);
  if (opcode === Op.SYMBOL) return symbols[graph.extra(value)];
  return isLiteral(opcode) ? graph.number(value) : undefined;
}

/** The target of an instruction that calls, or jumps, through a slot at a fixed address. */
export function slotCalledBy(
  ops: readonly RawOp[],
  environment: Pick<Environment, "loaderSlotAt">,
): CallTarget | undefined {
  let source = ops.find(({ opcode }) => opcode === Op.CALLIND || opcode === Op.BRANCHIND)?.inputs[0];
  const copy = ops.find(({ output }) => output === source);
  if (copy?.opcode === Op.COPY) source = copy.inputs[0];
  const slot = source?.space.kind === SpaceKind.Memory ? environment.loaderSlotAt(source.offset) : undefined;
  if (slot?.kind === "address") return slot.address;
  return slot?.kind === "symbol" && slot.addend === 0n ? slot.name : undefined;
}
