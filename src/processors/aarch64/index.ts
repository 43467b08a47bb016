import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { readingThreadPointer, rewriteOps, systemCall, withoutProgramCounter, wordAt } from "../idioms.ts";
import { addChecksums, addExtensions } from "./extensions.ts";
import { addFloat } from "./float.ts";
import { addInteger } from "./integer.ts";
import { addMemory } from "./memory.ts";
import { addMoves } from "./moves.ts";
import { parseOperands } from "./operands.ts";
import { addRareInstructions } from "./rare.ts";
import type { Table } from "./registers.ts";
import { addVectorArithmetic } from "./vector.ts";

const SYSTEM_CALL_REGISTERS = ["x8", "x0", "x1", "x2", "x3", "x4", "x5"];
const FIRMWARE_CALL_REGISTERS = ["x0", "x1", "x2", "x3"];

const isFloatOrVector = (word: number) => ((word >> 25) & 7) === 7;
/** SVE and SME reuse the names of other instructions. Only `udf` shares their part of the encoding. */
const isScalable = (word: number) => ((word >> 25) & 13) === 0 && word > 0xffff;

export function aarch64Family(language: Language, compilerId: string): Family {
  const general: Table = new Map();
  addInteger(general);
  addMemory(general);
  addSystem(general);
  addChecksums(general);
  const vector: Table = new Map();
  addFloat(vector);
  addVectorArithmetic(vector);
  addMoves(vector);
  addExtensions(vector);
  addRareInstructions(vector);

  const threadRegister = compilerId === "windows" ? language.register("x18") : undefined;

  function corrected(instruction: Instruction, ops: readonly RawOp[] | null, e: Emitter): readonly RawOp[] | undefined {
    const word = wordAt(instruction.bytes, false);
    if (isScalable(word)) return undefined;
    const { mnemonic } = instruction;
    const semantics = (isFloatOrVector(word) ? vector : general).get(mnemonic);
    if (semantics !== undefined) {
      const isCorrected = semantics(e, parseOperands(instruction.operands, word), word) !== false;
      const emitted = e.take();
      if (isCorrected) return emitted;
    }
    return ops === null ? undefined : patch(e, instruction, mnemonic, ops);
  }

  return {
    hasLiteralPools: true,
    correct(instruction, given, e) {
      const ops = corrected(instruction, given, e);
      return ops && threadRegister ? readingThreadPointer(e, ops, threadRegister) : ops;
    },
  };
}

function addSystem(table: Table): void {
  for (const name of ["brk", "udf", "hlt"]) table.set(name, (e) => void e.emit(Op.TRAP, null));
  for (const name of ["dmb", "dsb"]) table.set(name, (e) => void e.emit(Op.FENCE, null));
  for (const name of ["prfm", "prfum", "clrex", "yield"]) table.set(name, () => true);
  table.set("svc", (e) => systemCall(e, "CallSupervisor", "x0", SYSTEM_CALL_REGISTERS));
  table.set("hvc", (e) => systemCall(e, "CallHyperVisor", "x0", FIRMWARE_CALL_REGISTERS));
  table.set("smc", (e) => systemCall(e, "CallSecureMonitor", "x0", FIRMWARE_CALL_REGISTERS));
}

/** Corrections that keep most of the data's p-code. */
function patch(e: Emitter, instruction: Instruction, mnemonic: string, ops: readonly RawOp[]): readonly RawOp[] {
  switch (mnemonic) {
    case "ret":
    case "br":
    case "blr":
      return withoutProgramCounter(e, ops, e.register("pc"));
    case "mrs":
      return readingThreadPointer(e, ops, e.register("tpidr_el0"));
    case "ldrsb":
    case "ldrsh":
    case "ldursb":
    case "ldursh":
      return instruction.operands.startsWith("w") ? signExtendingToWord(e, ops) : ops;
    case "ldr":
    case "ldur":
    case "fcvt":
      return withoutOddSizes(e, ops);
    default:
      return ops;
  }
}

function signExtendingToWord(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  return rewriteOps(e, ops, ({ opcode, output, inputs: [value] }) => {
    const isExtension = opcode === Op.INT_SEXT || opcode === Op.INT_ZEXT;
    if (!isExtension || output === null || value.size > 2) return false;
    e.copy(output, e.resize(e.resize(value, 4, true), output.size));
    return true;
  });
}

/** After a write to a `b` or `h` register, the data clears the other 7 or 6 bytes of the `d` register. */
function withoutOddSizes(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  if (!ops.some(({ output }) => output?.size === 6 || output?.size === 7)) return ops;
  return rewriteOps(e, ops, ({ output }) => {
    if (output?.space.kind !== SpaceKind.Register || (output.size !== 6 && output.size !== 7)) return false;
    const whole = e.language.varnode(output.space, output.offset & ~7n, 8);
    e.emit(Op.INT_ZEXT, whole, e.part(whole, 0, 8 - output.size));
    return true;
  });
}
