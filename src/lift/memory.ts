// Lifts loads and stores. A vector is accessed in eight-byte lanes, as its register is cut, and each access is marked
// if it is an effect in itself, as that of a device's register is.
//
// Layer: lift. It may import state and the layers before that.
import { type Block, PROBE, UNALIGNED, VOLATILE } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { signedNumber } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";
import { isLiteral, isMemoryAccess } from "../pcode/opcode-classes.ts";
import { type AddressSpace, type RawOp, SpaceKind } from "../pcode/raw.ts";
import type { Parts } from "../state/function-state.ts";
import { foldLoad } from "./known-loads.ts";
import { hasBackChain } from "./stack-pointer.ts";

/** One access of an instruction. */
export interface MemoryAccess {
  /** The block that gets its ops. */
  block: Block;
  /** Those of the instruction. */
  ops: readonly RawOp[];
  space: AddressSpace;
  /** The processor data says so of this place. */
  isVolatile: boolean;
  isUnaligned: boolean;
  /** No instruction reads what it loads. */
  isUnread: boolean;
}

const LANE = 8;

export function liftLoad(
  state: Parts<"fn" | "builder" | "environment">,
  access: MemoryAccess,
  pointer: Value,
  size: number,
): Value {
  const { fn, builder } = state;
  if (isVector(size)) {
    const first = liftLoad(state, access, pointer, LANE);
    const rest = liftLoad(state, access, builder.withNumber(Op.INT_ADD, pointer, BigInt(LANE)), size - LANE);
    return access.space.isBigEndian ? builder.join(first, rest) : builder.join(rest, first);
  }
  const literal = poolLiteral(state, access, pointer, size);
  if (literal !== undefined) return builder.constant(size, literal);
  const load = fn.graph.create(Op.LOAD, size, pointer, NONE, accessKind(state, access, pointer));
  // A GOT's slot must be read now: a later sum would part the address in it from the offset that belongs to it.
  foldLoad(state, load);
  const known = fn.graph.resolve(load);
  if (known !== load) return known;
  if (access.isUnread && fn.graph.extra(load) < VOLATILE && isProbe(state, access, pointer))
    fn.graph.setExtra(load, fn.graph.extra(load) | VOLATILE | PROBE);
  access.block.ops.push(load);
  return load;
}

/**
 * A compiler drops a load that nothing reads, unless it is there for its effect: to fault, or to clear a device's flag.
 * That is not so of one among several in an instruction, nor of a pop.
 */
function isProbe(
  { fn: { graph }, builder, environment }: Parts<"fn" | "builder" | "environment">,
  { ops }: MemoryAccess,
  pointer: Value,
): boolean {
  const { stackPointer } = environment.target.abi;
  const accesses = ops.filter(
    ({ opcode, output, inputs }) =>
      isMemoryAccess(opcode) || [output, ...inputs].some((varnode) => varnode?.space.kind === SpaceKind.Memory),
  );
  const isOnStack =
    builder.frameOffset(pointer) !== undefined || ops.some(({ inputs }) => inputs.includes(stackPointer));
  // An epilogue may find its saved registers just below where its back chain leads.
  const isBelowChain =
    hasBackChain(environment.locations) &&
    graph.opcode(pointer) === Op.INT_ADD &&
    graph.opcode(graph.left(pointer)) === Op.LOAD &&
    graph.isConstant(graph.right(pointer)) &&
    signedNumber(graph, graph.right(pointer)) < 0n;
  return accesses.length === 1 && !isOnStack && !isBelowChain;
}

export function liftStore(
  state: Parts<"fn" | "builder" | "environment">,
  access: MemoryAccess,
  pointer: Value,
  value: Value,
): void {
  const { fn, builder } = state;
  const { isBigEndian } = access.space;
  const size = fn.graph.size(value);
  if (isVector(size)) {
    liftStore(state, access, pointer, builder.slice(value, isBigEndian ? size - LANE : 0, LANE));
    const rest = builder.slice(value, isBigEndian ? 0 : LANE, size - LANE);
    liftStore(state, access, builder.withNumber(Op.INT_ADD, pointer, BigInt(LANE)), rest);
    return;
  }
  access.block.ops.push(fn.graph.create(Op.STORE, 0, pointer, value, accessKind(state, access, pointer)));
}

function isVector(size: number): boolean {
  return size > LANE && size % LANE === 0;
}

/** The constant that an instruction such as ARM's `ldr r0, [pc, #8]` loads from among the code. */
function poolLiteral(
  { fn, environment }: Parts<"fn" | "environment">,
  access: MemoryAccess,
  pointer: Value,
  size: number,
): bigint | undefined {
  const { target, memory } = environment;
  if (!target.hasLiteralPools || fn.graph.opcode(pointer) !== Op.ADDRESS) return undefined;
  const { ops } = access;
  const addressing = ops.slice(0, ops.findIndex(({ opcode }) => opcode === Op.LOAD) + 1);
  const usesRegister = addressing.some(({ inputs }) => inputs.some(({ space }) => space.kind === SpaceKind.Register));
  const address = fn.graph.number(pointer);
  if (usesRegister || memory.regionAt(address)?.isVolatile) return undefined;
  return memory.readInteger(address, size, access.space.isBigEndian);
}

/** The `extra` of the LOAD or the STORE. */
function accessKind({ fn, environment }: Parts<"fn" | "environment">, access: MemoryAccess, pointer: Value): number {
  const { graph } = fn;
  const region = isLiteral(graph.opcode(pointer)) ? environment.memory.regionAt(graph.number(pointer)) : undefined;
  const isDevice =
    graph.isConstant(pointer) && access.space === fn.dataSpace && environment.isDevice(graph.number(pointer));
  const isVolatile = access.isVolatile || isDevice || region?.isVolatile;
  return access.space.index + (isVolatile ? VOLATILE : 0) + (access.isUnaligned ? UNALIGNED : 0);
}
