// The floating-point unit. The data's tests clear the flags, several of its conditions are wrong, and its arithmetic
// sets no flags at all.
import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Instruction } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { anyOrder, setOrder } from "../float-order.ts";
import { registerSet, rewriteOps, userOpName, wordAt } from "../idioms.ts";

const REGISTER_SIZE = 10;
/** In memory, two unused bytes follow the sign and the exponent. */
const STORED_SIZE = 12;
const IMMEDIATE_MODE = 0x3c;

export function correctFloat(e: Emitter, instruction: Instruction, given: readonly RawOp[]): readonly RawOp[] {
  if (instruction.operands.includes("FPSR")) return given;
  const status = e.language.register("FPSR");
  const word = wordAt(instruction.bytes, true);
  const kind = (word >> 22) & 3;
  // After a store, the data reads the value back to test it.
  const isStore = kind === 0 && ((word >> 13) & 7) === 3;
  const isTest = (opcode: Op): boolean => opcode === Op.FLOAT_LESS || opcode === Op.INT_EQUAL;
  const ops = rewriteOps(e, given, ({ opcode, output }) => output === status || (isStore && isTest(opcode)));
  if (kind !== 0) return withCondition(e, ops, kind === 1 ? word : word >> 16);
  if (instruction.mnemonic.startsWith("fmovem")) return ops;
  return withFlags(e, instruction.mnemonic, withExactValues(e, instruction, ops));
}

/** The predicate has a bit each for equal, greater, less and unordered. */
function withCondition(e: Emitter, ops: readonly RawOp[], predicate: number): readonly RawOp[] {
  const use = ops.findLast(({ opcode, inputs }) => opcode === Op.INT_MULT && inputs[0].size === 1);
  const test = use ?? ops.find(({ opcode }) => opcode === Op.CBRANCH);
  return rewriteOps(e, ops, (op) => {
    if (op !== test) return false;
    const [equal, greater, less, unordered] = [1, 2, 4, 8].map((bit) => (predicate & bit) !== 0);
    const holds = anyOrder(e, 0, { equal, less, greater, unordered });
    if (op === use) e.emit(Op.INT_2COMP, op.output, holds);
    else e.emit(Op.CBRANCH, null, op.inputs[0], holds);
    return true;
  });
}

function withExactValues(e: Emitter, { mnemonic, bytes }: Instruction, ops: readonly RawOp[]): readonly RawOp[] {
  const part = (value: Varnode, offset: number, size: number): Varnode =>
    e.op(Op.SUBPIECE, size, value, e.constant(offset, 4));
  const truncation = mnemonic.startsWith("fintrz") ? ops.find(({ opcode }) => opcode === Op.FLOAT_TRUNC) : undefined;
  return rewriteOps(e, ops, (op) => {
    const { opcode, output, inputs } = op;
    if (output === null) return false;
    if (truncation !== undefined && inputs[0] === truncation.output) {
      e.emit(Op.FLOAT_ROUND_ZERO, output, truncation.inputs[0]);
    } else if (userOpName(e, op) === "fint") {
      e.emit(Op.FLOAT_ROUND_EVEN, output, inputs[1]);
    } else if (opcode === Op.FLOAT_FLOAT2FLOAT && output.size === STORED_SIZE) {
      const top = e.op(Op.PIECE, 4, part(inputs[0], 8, 2), e.constant(0, 2));
      e.emit(Op.PIECE, output, top, part(inputs[0], 0, 8));
    } else if (opcode === Op.FLOAT_FLOAT2FLOAT && inputs[0].size === STORED_SIZE) {
      // The data drops an immediate of this size.
      const isImmediate = (bytes[1] & 0x3f) === IMMEDIATE_MODE;
      const literal = bytes.subarray(4, 4 + STORED_SIZE).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
      const stored = isImmediate ? e.constant(literal, STORED_SIZE) : e.snapshot(inputs[0]);
      e.copy(output, e.op(Op.PIECE, REGISTER_SIZE, part(stored, 10, 2), part(stored, 0, 8)));
    } else {
      return false;
    }
    return true;
  });
}

function withFlags(e: Emitter, mnemonic: string, ops: readonly RawOp[]): readonly RawOp[] {
  const floats = registerSet(e.language, "FP0 FP1 FP2 FP3 FP4 FP5 FP6 FP7");
  const last = (wanted: Op): readonly Varnode[] | undefined => ops.findLast(({ opcode }) => opcode === wanted)?.inputs;
  const result = ops.findLast(({ output }) => output?.space.kind === SpaceKind.Register && floats.has(output))?.output;
  const [a, b] = mnemonic.startsWith("fcmp")
    ? (last(Op.FLOAT_SUB) ?? [])
    : [mnemonic.startsWith("ftst") ? last(Op.FLOAT_LESS)?.[0] : result];
  if (!a) return ops;
  setOrder(e, 0, a, b ?? e.constant(0, a.size));
  return [...ops, ...e.take()];
}
