import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { spliceOps } from "../splice.ts";
import { opaqueVectorOperations, shifting, writeLanes } from "./vector.ts";

type Correction = (e: Emitter, instruction: Instruction, ops: readonly RawOp[]) => readonly RawOp[] | undefined;

const DEFAULT_CONTROL_WORD = 0x37fn;
const ELEMENT_SIZES = { B: 1, W: 2, D: 4, Q: 8 };

export function x86Family(language: Language): Family {
  const is64Bit = language.register("RAX") !== undefined;
  const threadBase = language.register(is64Bit ? "FS_OFFSET" : "GS_OFFSET");
  const controlWord = language.register("FPUControlWord");
  const vectorOperations = opaqueVectorOperations();
  const byMnemonic = corrections(is64Bit);
  const correctOp = (e: Emitter, op: RawOp): RawOp[] | undefined => {
    const { opcode, output, inputs } = op;
    if (threadBase !== undefined && inputs.includes(threadBase)) {
      const pointer = e.op(Op.THREAD_POINTER, threadBase.size);
      e.emit(opcode, output, ...inputs.map((input) => (input === threadBase ? pointer : input)));
      return e.take();
    }
    const operation =
      opcode === Op.CALLOTHER ? vectorOperations.get(language.userOps[Number(inputs[0].offset)]) : undefined;
    if (operation === undefined || output === null) return undefined;
    const values = operation(e, inputs.slice(1));
    if (output.size === 4 && is64Bit && output.space.kind === SpaceKind.Register) {
      e.copy(language.varnode(output.space, output.offset, 8), e.resize(values[0], 8));
    } else {
      writeLanes(e, output, values);
    }
    return e.take();
  };
  const needsCorrection = ({ opcode, inputs }: RawOp): boolean =>
    opcode === Op.CALLOTHER || inputs[0] === threadBase || inputs[1] === threadBase;
  return {
    correct(instruction, given, e) {
      if (given === null) return undefined;
      const ops = byMnemonic.get(instruction.mnemonic)?.(e, instruction, given) ?? given;
      return ops.some(needsCorrection) ? spliceOps(ops, (op) => correctOp(e, op)) : ops;
    },
    entryValues: () =>
      controlWord === undefined ? [] : [{ register: controlWord, value: DEFAULT_CONTROL_WORD, isAddress: false }],
    stackGuardOffset: is64Bit ? 0x28 : 0x14,
  };
}

function corrections(is64Bit: boolean): Map<string, Correction> {
  const table = new Map<string, Correction>();
  for (const name of ["UD2", "HLT"]) table.set(name, () => [{ opcode: Op.TRAP, output: null, inputs: [] }]);
  table.set("MFENCE", () => [{ opcode: Op.FENCE, output: null, inputs: [] }]);
  for (const name of ["CVTSD2SI", "CVTSS2SI"])
    table.set(
      name,
      replacing(Op.FLOAT_ROUND, (e, value) => e.unary(Op.FLOAT_ROUND_EVEN, value)),
    );
  for (const name of ["FIST", "FISTP", "FRNDINT"]) table.set(name, replacing(Op.FLOAT_ROUND, roundByControlWord));
  for (const name of ["CVTPS2DQ", "CVTPD2DQ"]) {
    table.set(
      name,
      replacing(Op.FLOAT_TRUNC, (e, value) => e.op(Op.FLOAT_TRUNC, 4, e.unary(Op.FLOAT_ROUND_EVEN, value))),
    );
  }
  table.set("FCMOVNBE", (e, instruction) => {
    const [to, from] = instruction.operandVarnodes(e.language);
    if (to === null || from === null) return undefined;
    e.copy(to, e.select(e.test(Op.BOOL_OR, e.register("CF"), e.register("ZF")), to, from));
    return e.take();
  });
  table
    .set("PSLLD", shiftByRegister(Op.INT_LEFT, 4))
    .set("PSLLQ", shiftByRegister(Op.INT_LEFT, 8))
    .set("PSRAD", shiftByRegister(Op.INT_SRIGHT, 4));
  for (const name of ["BSF", "BSR", "TZCNT"]) table.set(name, bitScan(name, is64Bit));
  table.set("BSWAP", (e, instruction) => {
    const [register] = instruction.operandVarnodes(e.language);
    if (register === null) return undefined;
    writeRegister(e, register, e.unary(Op.BYTE_SWAP, register), is64Bit);
    return e.take();
  });
  for (const [suffix, size] of Object.entries(ELEMENT_SIZES)) {
    table
      .set(`MOVS${suffix}.REP`, repeated(Op.BLOCK_COPY, size, is64Bit))
      .set(`STOS${suffix}.REP`, repeated(Op.BLOCK_FILL, size, is64Bit));
  }
  return table;
}

function replacing(opcode: Op, compute: (e: Emitter, value: Varnode) => Varnode): Correction {
  return (e, _, ops) =>
    spliceOps(ops, (op) => {
      if (op.opcode !== opcode || op.output === null) return undefined;
      e.copy(op.output, compute(e, op.inputs[0]));
      return e.take();
    });
}

function roundByControlWord(e: Emitter, value: Varnode): Varnode {
  const mode = e.binary(Op.INT_AND, e.register("FPUControlWord"), 0xc00);
  return [Op.FLOAT_FLOOR, Op.FLOAT_CEIL, Op.FLOAT_ROUND_ZERO].reduce(
    (otherwise, opcode, index) =>
      e.select(e.test(Op.INT_EQUAL, mode, (index + 1) << 10), e.unary(opcode, value), otherwise),
    e.unary(Op.FLOAT_ROUND_EVEN, value),
  );
}

/** A 32-bit write clears the register's upper half. */
function writeRegister(e: Emitter, register: Varnode, value: Varnode, is64Bit: boolean): void {
  const size = is64Bit && register.size === 4 ? 8 : register.size;
  e.copy(e.language.varnode(register.space, register.offset, size), e.resize(value, size));
}

/** The last operand's value. For memory, the ops that work out its address are emitted again. */
function lastOperand(e: Emitter, instruction: Instruction, ops: readonly RawOp[], size: number): Varnode | undefined {
  const load = ops.findIndex(({ opcode }) => opcode === Op.LOAD);
  if (load < 0) return instruction.operandVarnodes(e.language).at(-1) ?? undefined;
  e.ops.push(...ops.slice(0, load).filter(({ output }) => output?.space.kind === SpaceKind.Temporary));
  return e.load(ops[load].inputs[1], size);
}

function shiftByRegister(opcode: Op, size: number): Correction {
  return (e, instruction, ops) => {
    const [vector] = instruction.operandVarnodes(e.language);
    const count = lastOperand(e, instruction, ops, 8);
    if (vector === null || count === undefined) return undefined;
    writeLanes(e, vector, shifting(opcode, size)(e, [vector, count]));
    return e.take();
  };
}

function bitScan(name: string, is64Bit: boolean): Correction {
  return (e, instruction, ops) => {
    const [to] = instruction.operandVarnodes(e.language);
    const operand = to === null ? undefined : lastOperand(e, instruction, ops, to.size);
    if (to === null || operand === undefined) return undefined;
    const source = e.snapshot(operand);
    const isZero = e.test(Op.INT_EQUAL, source, 0);
    const found =
      name === "BSR" ? e.binary(Op.INT_XOR, e.unary(Op.LZCOUNT, source), to.size * 8 - 1) : e.unary(Op.TZCOUNT, source);
    // The manuals leave the result for zero undefined, and compilers do not rely on it.
    writeRegister(e, to, found, is64Bit);
    if (name === "TZCNT") e.copy(e.register("CF"), isZero);
    e.copy(e.register("ZF"), name === "TZCNT" ? e.test(Op.INT_EQUAL, found, 0) : isZero);
    return e.take();
  };
}

/** One block operation when the direction flag is clear; otherwise the data's own loop. */
function repeated(opcode: Op, size: number, is64Bit: boolean): Correction {
  return (e, _, ops) => {
    const [count, to, from] = ["CX", "DI", "SI"].map((name) => e.register((is64Bit ? "R" : "E") + name));
    if (!ops.some(({ output }) => output === count)) return undefined;
    if (opcode === Op.BLOCK_COPY) e.emit(opcode, null, to, from, count, e.constant(size, 4));
    else e.emit(opcode, null, to, e.part(e.register("AL"), 0, size), count);
    const bytes = e.binary(Op.INT_MULT, count, size);
    for (const pointer of opcode === Op.BLOCK_COPY ? [to, from] : [to]) e.emit(Op.INT_ADD, pointer, pointer, bytes);
    e.copy(count, 0);
    e.emit(Op.BRANCH, null, e.constant(ops.length + 1, 4));
    const upwards = e.take();
    return [
      { opcode: Op.CBRANCH, output: null, inputs: [e.constant(upwards.length + 1, 4), e.register("DF")] },
      ...upwards,
      ...ops,
    ];
  };
}
