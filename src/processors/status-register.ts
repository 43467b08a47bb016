// Where the data keeps several flags in one register, each write seems to depend on all before it, and no condition
// folds. Here each flag becomes a boolean of its own.
import { Op } from "../pcode/opcode.ts";
import type { RawOp, Varnode } from "../pcode/raw.ts";
import { type Bit, BitTracker } from "./bit-tracker.ts";
import type { Emitter } from "./emitter.ts";
import { rewriteOps } from "./idioms.ts";
import { isRelativeBranch, overlap } from "./splice.ts";

export interface StatusRegister {
  /** The family lists it as scratch. */
  readonly register: Varnode;
  /** By bit number. Other bits read as 0. */
  readonly flags: ReadonlyMap<number, Varnode>;
}

export function packedFlags(e: Emitter, flags: StatusRegister["flags"], size: number): Varnode {
  return [...flags]
    .map(([bit, flag]) => e.binary(Op.INT_LEFT, e.resize(e.test(Op.INT_NOTEQUAL, flag, 0), size), bit))
    .reduce((all, bit) => e.binary(Op.INT_OR, all, bit));
}

export function unpackFlags(e: Emitter, flags: StatusRegister["flags"], value: Varnode): void {
  for (const [bit, flag] of flags) e.copy(flag, isBitSet(e, value, bit));
}

function isBitSet(e: Emitter, value: Varnode, bit: number): Varnode {
  return e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, value, 1n << BigInt(bit)), 0);
}

/** Takes ops whose constants are folded. What is left of their masks and shifts is dead. */
export function withSeparateFlags(e: Emitter, ops: readonly RawOp[], status: StatusRegister): readonly RawOp[] {
  const { register, flags } = status;
  const touches = (varnode: Varnode | null): boolean => overlap(varnode, register);
  if (!ops.some(({ output, inputs }) => touches(output) || inputs.some(touches))) return ops;
  const joins = new Set(
    ops.flatMap((op, at) => (isRelativeBranch(op) ? [ops[at + Number(BigInt.asIntN(32, op.inputs[0].offset))]] : [])),
  );
  const tracker = new BitTracker(e);
  const { known } = tracker;
  const current = Array.from({ length: register.size * 8 }, (_, bit): Bit => flags.get(bit) ?? 0);

  /** What is known of a flag's old value must outlast the flag's change. */
  function setFlag(flag: Varnode, value: Varnode | number): void {
    const old = e.snapshot(flag);
    const renamed = (bit: Bit): Bit => (bit === flag ? old : bit);
    for (const [varnode, bits] of known) known.set(varnode, bits.map(renamed));
    e.copy(flag, value);
  }

  function setFlags({ opcode, output, inputs }: RawOp, bits: readonly Bit[], first: readonly Bit[]): void {
    const changes = [...flags].flatMap(([number, flag]) => {
      const bit = output === register ? bits[number] : undefined;
      if (bit === flag) return [];
      const isInserted = opcode === Op.INT_OR && output === register && first[number] === 0;
      const source = isInserted ? inputs[1] : register;
      return [[flag, typeof bit === "object" ? e.snapshot(bit) : (bit ?? isBitSet(e, source, number))] as const];
    });
    for (const [flag, value] of changes) setFlag(flag, value);
  }

  return rewriteOps(e, ops, (op) => {
    if (joins.has(op)) known.clear();
    known.set(register, current);
    const { output, inputs } = op;
    const first = inputs.length === 0 ? [] : tracker.bitsOf(inputs[0]);
    const bits = tracker.resultOf(op);
    if (touches(output) || !tracker.emitsAsBoolean(output, bits)) {
      // A write to a wider register, or to a part, goes through the register too.
      if (inputs.some(touches) || (touches(output) && output !== register))
        e.copy(register, packedFlags(e, flags, register.size));
      e.ops.push(op);
    }
    tracker.record(op, touches(output) ? bits.map(() => undefined) : bits);
    if (touches(output)) setFlags(op, bits, first);
    return true;
  });
}
