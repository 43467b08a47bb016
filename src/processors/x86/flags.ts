// The flags as a number, and the half carry, which the data never sets.
//
// Hardly any code reads the half carry, so it must cost next to nothing. A sum only notes `a ^ b ^ result`, whose bit 4
// is the carry into that bit. The few instructions that read the flag take it from there.
import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Instruction } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import { callHelper, defineHelper, reading, runHelper, unsignedName } from "../helpers/helper.ts";
import { extraRegister, rewriteOps } from "../idioms.ts";
import { isLongMode, type Semantics } from "./operands.ts";

const HALF_CARRY_BIT = 4;
/** The place of each flag that p-code keeps. The machine has the others. */
const FLAG_BITS = { CF: 0, PF: 2, AF: HALF_CARRY_BIT, ZF: 6, SF: 7, DF: 10, OF: 11 };
const KEPT_MASK = Object.values(FLAG_BITS).reduce((mask, bit) => mask | (1 << bit), 0);
/** Interrupts are on, and bit 1 is always set. */
const USUAL_FLAGS = 0x202n;
const LOGIC = /^(AND|OR|XOR|TEST)(\.LOCK)?$/;

function carriesRegister(e: Emitter): Varnode {
  return extraRegister(e, 0, 1);
}

/** The operands of a sum are those of its overflow test, and the result is that of its sign test. */
function notingCarries(e: Emitter, ops: readonly RawOp[], overflow: RawOp): readonly RawOp[] {
  const sign = e.register("SF");
  const { size } = overflow.inputs[0];
  let differences = overflow.inputs[0];
  const signOp = ops.find(({ opcode, output }) => opcode === Op.INT_SLESS && output === sign);
  const test = signOp ?? ops.findLast(({ opcode }) => opcode === Op.INT_SLESS);
  if (test?.inputs[0].size !== size || ops.indexOf(test) < ops.indexOf(overflow)) return ops;
  return rewriteOps(e, ops, (op) => {
    if (op !== overflow && op !== test) return false;
    // Each use of a place in memory would be a load.
    const inputs = op.inputs.map((input) => (input.space.kind === SpaceKind.Memory ? e.snapshot(input) : input));
    if (op === overflow) differences = e.binary(Op.INT_XOR, inputs[0], inputs[1]);
    else e.emit(Op.INT_XOR, carriesRegister(e), e.part(differences, 0, 1), e.part(inputs[0], 0, 1));
    e.emit(op.opcode, op.output, ...inputs);
    return true;
  });
}

/** Makes the register `AF` a temporary of each instruction that names it. */
function throughCarries(e: Emitter, ops: readonly RawOp[], flag: Varnode): readonly RawOp[] {
  const carries = carriesRegister(e);
  return rewriteOps(e, ops, ({ opcode, output, inputs }) => {
    if (output !== flag && !inputs.includes(flag)) return false;
    const read = (): Varnode => e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, carries, 1 << HALF_CARRY_BIT), 0);
    const operands = inputs.map((input) => (input === flag ? read() : input));
    if (output !== flag) e.emit(opcode, output, ...operands);
    else e.emit(Op.INT_LEFT, carries, e.op(opcode, 1, ...operands), e.constant(HALF_CARRY_BIT, 1));
    return true;
  });
}

export function withHalfCarry(
  { language }: Emitter,
  { mnemonic }: Instruction,
  ops: readonly RawOp[],
): readonly RawOp[] {
  const flag = language.register("AF");
  let overflow: RawOp | undefined;
  for (const op of ops) {
    if (op.output === flag || (flag !== undefined && op.inputs.includes(flag)))
      return throughCarries(new Emitter(language, ops), ops, flag);
    if (op.opcode === Op.INT_SCARRY || op.opcode === Op.INT_SBORROW) overflow ??= op;
  }
  if (overflow !== undefined) return notingCarries(new Emitter(language, ops), ops, overflow);
  if (!LOGIC.test(mnemonic)) return ops;
  // The manuals leave it undefined here, and every processor clears it.
  const e = new Emitter(language);
  e.copy(carriesRegister(e), 0);
  return [...ops, ...e.take()];
}

function stackPointerOf(e: Emitter): Varnode {
  return e.register(isLongMode(e.language) ? "RSP" : "ESP");
}

/** Adds the flags that fit. The test says that a flag from the caller is one bit too, so that a mask can drop it. */
function withFlags(e: Emitter, rest: Varnode): Varnode {
  return Object.entries(FLAG_BITS)
    .filter(([, bit]) => bit < rest.size * 8)
    .map(([name, bit]) => e.binary(Op.INT_LEFT, e.resize(e.test(Op.INT_NOTEQUAL, e.register(name), 0), rest.size), bit))
    .reduce((all, flag) => e.binary(Op.INT_OR, all, flag), rest);
}

const pushFlags: Semantics = (e) => {
  const pointer = stackPointerOf(e);
  const body = [`return __builtin_ia32_readeflags_u${pointer.size * 8}();`];
  const helper = defineHelper(`${unsignedName(pointer.size)} read_eflags(void)`, body, reading(USUAL_FLAGS));
  const flags = withFlags(e, e.binary(Op.INT_AND, callHelper(e, helper), ~KEPT_MASK));
  e.emit(Op.INT_SUB, pointer, pointer, e.constant(pointer.size, pointer.size));
  return void e.store(pointer, flags);
};

const popFlags: Semantics = (e) => {
  const pointer = stackPointerOf(e);
  const flags = e.load(pointer, pointer.size);
  e.emit(Op.INT_ADD, pointer, pointer, e.constant(pointer.size, pointer.size));
  for (const [name, bit] of Object.entries(FLAG_BITS))
    e.copy(e.register(name), e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, flags, 1 << bit), 0));
  const body = [`__builtin_ia32_writeeflags_u${pointer.size * 8}(flags);`];
  const helper = defineHelper(`void write_eflags(${unsignedName(pointer.size)} flags)`, body);
  return runHelper(e, helper, e.binary(Op.INT_AND, flags, ~KEPT_MASK));
};

export function addFlagMoves(table: Map<string, Semantics>): void {
  table.set("LAHF", (e) => void e.copy(e.register("AH"), withFlags(e, e.constant(USUAL_FLAGS, 1))));
  const unless16Bit =
    (semantics: Semantics): Semantics =>
    (e, operands, instruction) =>
      !e.language.id.startsWith("x86:LE:16") && semantics(e, operands, instruction);
  for (const suffix of ["D", "Q"])
    table.set(`PUSHF${suffix}`, unless16Bit(pushFlags)).set(`POPF${suffix}`, unless16Bit(popFlags));
}
