// The instructions of PowerPC that act on the machine: each is a helper of one instruction.
import { Op } from "../../pcode/opcode.ts";
import type { RawOp, Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { assemblyHelper, callHelper, type HelperTraits, reading, runHelper, unsignedName } from "../helpers/helper.ts";
import { wordAt } from "../idioms.ts";
import { POWERPC } from "../linux/numbers.ts";
import { linuxSystemCalls } from "../linux/system-calls.ts";
import { callSystemWithFlag, registersNamed, type System } from "../system.ts";
import { conditionBit } from "./condition.ts";
import { fieldA, fieldB, fieldD } from "./fields.ts";

/** False: this form keeps its p-code. */
type Semantics = (e: Emitter, word: number, ops: readonly RawOp[]) => false | undefined;

const SYSTEM_CALL = 0x44000002;
const SUMMARY_OVERFLOW = 3;
/** `xer`, `lr`, `ctr`, `vrsave` and `spefscr`, which compiled code uses as it does any register. */
const ORDINARY_REGISTERS = new Set([1, 8, 9, 256, 512]);
/** By the extended opcode under primary opcode 31. */
const MOVE_FROM_SPECIAL = 339;
const MOVE_FROM_TIME_BASE = 371;
const MOVE_TO_SPECIAL = 467;
const FLOAT_OPCODE = 63;
/** Likewise, under that. */
const FADD = 21;
const MTFSB1 = 38;
const MTFSB0 = 70;
const MTFSFI = 134;
const MTFSF = 711;

/** GCC changes the rounding for one sum, to cast a `long double`. Our p-code for sums knows that. */
const CONTROL_WRITE: HelperTraits = { evaluate: () => 0n, isEffect: true, needsFloatEnvironment: true };

const general = (e: Emitter, number: number): Varnode => e.register(`r${number}`);
const extendedOpcode = (word: number): number => (word >> 1) & 0x3ff;

function addFloatControl(table: Map<string, Semantics>): void {
  const read = assemblyHelper("double read_fpscr(void)", "mffs %0", ["=f"], {
    ...reading(0n),
    needsFloatEnvironment: true,
  });
  table.set("mffs", (e, word) => void e.copy(e.register(`f${fieldD(word)}`), callHelper(e, read)));
  const fixed = {
    mtfsb0: (word: number) => [fieldD(word)],
    mtfsb1: (word: number) => [fieldD(word)],
    mtfsfi: (word: number) => [fieldD(word) >> 2, fieldB(word) >> 1],
  };
  for (const [name, numbersOf] of Object.entries(fixed)) {
    table.set(name, (e, word, ops) => {
      const numbers = numbersOf(word);
      const prototype = `void ${name}_${numbers.join("_")}(void)`;
      e.ops.push(...ops);
      return runHelper(e, assemblyHelper(prototype, `${name} ${numbers.join(", ")}`, [], CONTROL_WRITE));
    });
  }
  table.set("mtfsf", (e, word, ops) => {
    const fields = (word >> 17) & 0xff;
    const prototype = `void write_fpscr_${fields.toString(16)}(double value)`;
    const helper = assemblyHelper(prototype, `mtfsf ${fields}, %0`, ["f"], CONTROL_WRITE);
    e.ops.push(...ops);
    return runHelper(e, helper, e.register(`f${fieldB(word)}`));
  });
}

function addMachine(table: Map<string, Semantics>, type: string): void {
  for (const name of ["dcbst", "dcbf", "dcbi", "dcbz", "icbi"]) {
    const helper = assemblyHelper(`void ${name}(void *address)`, `${name} 0, %0`, ["r"]);
    table.set(name, (e, word) => {
      const index = general(e, fieldB(word));
      return runHelper(e, helper, fieldA(word) === 0 ? index : e.binary(Op.INT_ADD, general(e, fieldA(word)), index));
    });
  }
  for (const name of ["eieio", "tlbsync"]) {
    table.set(name, (e) => runHelper(e, assemblyHelper(`void ${name}(void)`, name)));
  }
  const read = assemblyHelper(`${type} read_msr(void)`, "mfmsr %0", ["=r"]);
  const write = assemblyHelper(`void write_msr(${type} value)`, "mtmsr %0", ["r"]);
  table.set("mfmsr", (e, word) => void e.copy(general(e, fieldD(word)), callHelper(e, read)));
  table.set("mtmsr", (e, word) => runHelper(e, write, general(e, fieldD(word))));
}

function moveSpecial(e: Emitter, word: number, type: string): boolean {
  const operation = extendedOpcode(word);
  const isRead = operation === MOVE_FROM_SPECIAL || operation === MOVE_FROM_TIME_BASE;
  const number = fieldB(word) * 32 + fieldA(word);
  if (!(isRead || operation === MOVE_TO_SPECIAL) || ORDINARY_REGISTERS.has(number)) return false;
  const register = general(e, fieldD(word));
  if (isRead)
    e.copy(register, callHelper(e, assemblyHelper(`${type} read_spr${number}(void)`, `mfspr %0, ${number}`, ["=r"])));
  else runHelper(e, assemblyHelper(`void write_spr${number}(${type} value)`, `mtspr ${number}, %0`, ["r"]), register);
  return true;
}

function writesMode(word: number): boolean {
  if (word >>> 26 !== FLOAT_OPCODE) return false;
  const operation = extendedOpcode(word);
  if (operation === MTFSB0 || operation === MTFSB1) return fieldD(word) >= 30;
  return operation === MTFSFI || operation === MTFSF;
}

/** GCC's cast of a `long double` is `mffs; mtfsb1 31; mtfsb0 30; fadd; mtfsf`, with nothing in between. */
function isInCast(code: DataView, at: number, isBigEndian: boolean): boolean {
  const cast = [MTFSB1, MTFSB0, FADD, MTFSF];
  const isAt = (place: number, operation: number): boolean =>
    place >= 0 && place + 4 <= code.byteLength && extendedOpcode(code.getUint32(place, !isBigEndian)) === operation;
  return cast.some((_, own) => cast.every((operation, step) => isAt(at + (step - own) * 4, operation)));
}

export function powerpcSystem(language: Language): System {
  const { isBigEndian } = language;
  const size = language.register("r0")?.size ?? 4;
  const type = unsignedName(size);
  const table = new Map<string, Semantics>();
  addFloatControl(table);
  addMachine(table, type);
  const linux = linuxSystemCalls({
    wordSize: size,
    numbers: POWERPC,
    irregular: ["select"],
    registers: ["r3", "r4", "r5", "r6", "r7", "r8"],
    numberRegister: "r0",
    resultRegister: "r3",
    text: () => "sc; bns 1f; neg 3, 3; 1:",
    clobbers: ["r9", "r10", "r11", "r12", "cr0", "ctr", "xer"],
    clobbersArguments: true,
  });
  table.set("sc", (e, word) => {
    if (word !== SYSTEM_CALL) return false;
    const { result, hasFailed } = callSystemWithFlag(e, linux, registersNamed(e, "r0 r3 r4 r5 r6 r7 r8"));
    e.copy(general(e, 3), result);
    return void e.copy(conditionBit(e, SUMMARY_OVERFLOW), hasFailed);
  });
  return {
    rounding: {
      isAt: (code, at) => writesMode(code.getUint32(at, !isBigEndian)) && !isInCast(code, at, isBigEndian),
    },
    emit(e, { mnemonic, bytes, length }, ops) {
      if (length !== 4) return false;
      const word = wordAt(bytes, isBigEndian);
      const semantics = table.get(mnemonic);
      if (semantics !== undefined) return semantics(e, word, ops ?? []) !== false;
      return word >>> 26 === 31 && moveSpecial(e, word, type);
    },
  };
}
