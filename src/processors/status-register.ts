// Where the data keeps several flags in one register, each write seems to depend on all before it, and no condition
// folds. Here each flag becomes a boolean of its own.
import { Op } from "../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Emitter } from "./emitter.ts";
import { givesBoolean, rewriteOps } from "./idioms.ts";
import { isRelativeBranch, overlap } from "./splice.ts";

export interface StatusRegister {
  /** The family lists it as scratch. */
  readonly register: Varnode;
  /** By bit number. Other bits read as 0. */
  readonly flags: ReadonlyMap<number, Varnode>;
}

/** A constant, a boolean, or unknown. */
type Bit = 0 | 1 | Varnode | undefined;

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

/** Follows single bits through the masks and shifts of ops whose constants are folded. What is left over is dead. */
export function withSeparateFlags(e: Emitter, ops: readonly RawOp[], status: StatusRegister): readonly RawOp[] {
  const { register, flags } = status;
  const touches = (varnode: Varnode | null): boolean => overlap(varnode, register);
  if (!ops.some(({ output, inputs }) => touches(output) || inputs.some(touches))) return ops;
  const joins = new Set(
    ops.flatMap((op, at) => (isRelativeBranch(op) ? [ops[at + Number(BigInt.asIntN(32, op.inputs[0].offset))]] : [])),
  );
  const known = new Map<Varnode, readonly Bit[]>();

  function bitsOf(varnode: Varnode): readonly Bit[] {
    const bits = Array.from({ length: varnode.size * 8 }, (_, bit) => bit);
    if (varnode.space.kind === SpaceKind.Constant)
      return bits.map((bit) => ((varnode.offset >> BigInt(bit)) & 1n ? 1 : 0));
    if (varnode === register) return bits.map((bit) => flags.get(bit) ?? 0);
    return known.get(varnode) ?? bits.map(() => undefined);
  }

  /** What is known of a flag's old value must outlast the flag's change. */
  function setFlag(flag: Varnode, value: Varnode | number): void {
    const old = e.snapshot(flag);
    for (const [varnode, bits] of known) {
      known.set(
        varnode,
        bits.map((bit) => (bit === flag ? old : bit)),
      );
    }
    e.copy(flag, value);
  }

  return rewriteOps(e, ops, (op) => {
    if (joins.has(op)) known.clear();
    const { opcode, output, inputs } = op;
    const given = inputs.map(bitsOf);
    const bits = output === null ? [] : resultBits(op, output.size * 8, given);
    const [lowest, ...higher] = bits;
    if (typeof lowest === "object" && output !== null && !touches(output) && higher.every((bit) => bit === 0)) {
      e.copy(output, e.resize(lowest, output.size));
    } else {
      // A write to a wider register, or to a part, goes through the register too.
      if (inputs.some(touches) || (touches(output) && output !== register))
        e.copy(register, packedFlags(e, flags, register.size));
      e.ops.push(op);
    }
    if (output === null) return true;
    for (const varnode of known.keys()) if (overlap(varnode, output)) known.delete(varnode);
    if (touches(output)) {
      const changes = [...flags].flatMap(([number, flag]) => {
        const bit = output === register ? bits[number] : undefined;
        if (bit === flag) return [];
        const isInserted = opcode === Op.INT_OR && output === register && given[0][number] === 0;
        const source = isInserted ? inputs[1] : register;
        return [[flag, typeof bit === "object" ? e.snapshot(bit) : (bit ?? isBitSet(e, source, number))] as const];
      });
      for (const [flag, value] of changes) setFlag(flag, value);
    } else if (output.space.kind === SpaceKind.Temporary) {
      known.set(output, givesBoolean(opcode) ? [e.snapshot(output), 0, 0, 0, 0, 0, 0, 0] : bits);
    }
    return true;
  });
}

function resultBits({ opcode, inputs }: RawOp, width: number, [a, b]: readonly (readonly Bit[])[]): Bit[] {
  const count = inputs[1]?.space.kind === SpaceKind.Constant ? Number(inputs[1].offset) : undefined;
  const shifted = (from: number): Bit => (from < 0 || from >= a.length ? 0 : a[from]);
  return Array.from({ length: width }, (_, at): Bit => {
    switch (opcode) {
      case Op.COPY:
      case Op.INT_ZEXT:
        return shifted(at);
      case Op.INT_AND:
        return a[at] === 0 || b[at] === 1 ? a[at] : b[at] === 0 || a[at] === 1 ? b[at] : undefined;
      case Op.INT_OR:
        return a[at] === 1 || b[at] === 0 ? a[at] : b[at] === 1 || a[at] === 0 ? b[at] : undefined;
      case Op.INT_LEFT:
        return count === undefined ? undefined : shifted(at - count);
      case Op.INT_RIGHT:
        return count === undefined ? undefined : shifted(at + count);
      case Op.SUBPIECE:
        return count === undefined ? undefined : shifted(at + count * 8);
      default:
        return undefined;
    }
  });
}
