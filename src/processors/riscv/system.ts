// The instructions of RISC-V that act on the machine: each is a helper of one instruction.
import { evaluate } from "../../pcode/evaluate.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Language } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { assemblyHelper, callHelper, type HelperTraits, reading, runHelper, unsignedName } from "../helpers/helper.ts";
import { wordAt } from "../idioms.ts";
import { GENERIC } from "../linux/numbers.ts";
import { linuxSystemCalls } from "../linux/system-calls.ts";
import { callSystem, registersNamed, type System } from "../system.ts";
import { numbered, rd, read, rs1, rs2, writeResult } from "./fields.ts";

const SYSTEM = 0x73;
const FFLAGS = 1;
const FRM = 2;
const FCSR = 3;
const PLAIN: Readonly<Record<number, string>> = { 4111: "fence.i", 273678451: "wfi" };

/** By the low two bits of the function field. */
const ACCESSES = ["", "swap", "set", "clear"];
const LETTERS = ["", "w", "s", "c"];

const FLOAT_OPERATION = 0x53;
const ARITHMETIC: readonly (readonly [string, Op])[] = [
  ["fadd", Op.FLOAT_ADD],
  ["fsub", Op.FLOAT_SUB],
  ["fmul", Op.FLOAT_MULT],
  ["fdiv", Op.FLOAT_DIV],
];
const DIRECTIONS: Readonly<Record<number, string>> = { 1: "rtz", 2: "rdn", 3: "rup", 4: "rmm" };

const NAMES = new Map(
  Object.entries({
    1: "fflags frm fcsr",
    256: "sstatus - - - sie stvec scounteren",
    320: "sscratch sepc scause stval sip",
    384: "satp",
    768: "mstatus misa medeleg mideleg mie mtvec mcounteren",
    832: "mscratch mepc mcause mtval mip",
    2816: "mcycle - minstret",
    3072: "cycle time instret",
    3857: "mvendorid marchid mimpid mhartid",
  }).flatMap(([first, names]) =>
    names.split(" ").flatMap((name, at): [number, string][] => (name === "-" ? [] : [[Number(first) + at, name]])),
  ),
);

/** Compilers save and restore the exception flags around a comparison that must be quiet. */
function traitsOf(number: number, isRead: boolean): HelperTraits {
  if (number === FFLAGS) return { ...reading(0n), isEffect: !isRead, needsFloatEnvironment: true };
  return isRead && (number === FRM || number === FCSR) ? reading(0n) : {};
}

function accessControlRegister(e: Emitter, word: number, size: number): void {
  const number = word >>> 20;
  const access = (word >> 12) & 3;
  const spelled = NAMES.get(number) ?? `0x${number.toString(16)}`;
  const name = NAMES.get(number) ?? `csr_${number.toString(16)}`;
  const type = unsignedName(size);
  if (ACCESSES[access] !== "swap" && rs1(word) === 0) {
    const helper = assemblyHelper(`${type} read_${name}(void)`, `csrr %0, ${spelled}`, ["=r"], traitsOf(number, true));
    writeResult(e, word, callHelper(e, helper));
    return;
  }
  const value = word & 0x4000 ? e.constant(rs1(word), size) : read(e, rs1(word));
  const prototype = `${type} ${ACCESSES[access]}_${name}(${type} value)`;
  const text = `csrr${LETTERS[access]} %0, ${spelled}, %1`;
  writeResult(e, word, callHelper(e, assemblyHelper(prototype, text, ["=r", "r"], traitsOf(number, false)), value));
}

function flushTranslations(e: Emitter, word: number, type: string): void {
  const numbers = [rs1(word), rs2(word)];
  const given = ["address", "space"].filter((_, at) => numbers[at] !== 0);
  const operands = ["address", "space"].map((name) => (given.includes(name) ? `%${given.indexOf(name)}` : "zero"));
  const prototype = `void ${["sfence_vma", ...given].join("_")}(${given.map((name) => `${type} ${name}`).join(", ")})`;
  const values = numbers.filter((number) => number !== 0).map((number) => read(e, number));
  runHelper(e, assemblyHelper(prototype, `sfence.vma ${operands.join(", ")}`, ["r", "r"]), ...values);
}

/** A sum, a difference, a product or a quotient that names a rounding other than to nearest, as no C can. */
function emitDirectedArithmetic(e: Emitter, word: number): boolean {
  const [name, opcode] = ARITHMETIC[word >>> 27] ?? [];
  const rounding = DIRECTIONS[(word >> 12) & 7];
  const format = (word >> 25) & 3;
  if (name === undefined || rounding === undefined || format > 1) return false;
  const [type, letter, size] = format === 0 ? ["float", "s", 4] : ["double", "d", 8];
  const helper = assemblyHelper(
    `${type} ${name}_${letter}_${rounding}(${type} a, ${type} b)`,
    `${name}.${letter} %0, %1, %2, ${rounding}`,
    ["=f", "f", "f"],
    { evaluate: (a, b) => evaluate(opcode, size, [a, b], [size, size]) ?? 0n },
  );
  const [to, a, b] = [rd, rs1, rs2].map((field) => numbered(e, "ft0", field(word)));
  e.copy(to, e.resize(callHelper(e, helper, a, b), to.size));
  return true;
}

/** A quiet comparison is `frflags; flt; fsflags`, and GCC's float routines set flags that nothing reads. */
function usesFloatControl(code: DataView, at: number): boolean {
  const word = code.getUint32(at, true);
  const access = ACCESSES[(word >> 12) & 3];
  if ((word & 0x7f) !== SYSTEM || access === "") return false;
  const isRead = access !== "swap" && rs1(word) === 0;
  if (word >>> 20 !== FFLAGS) return !isRead && (word >>> 20 === FRM || word >>> 20 === FCSR);
  if (access === "set" && !isRead) return false;
  const other = isRead ? at + 8 : at - 8;
  const isInComparison =
    other >= 0 && other + 4 <= code.byteLength && (code.getUint32(other, true) & 0xfff0007f) === (word & 0xfff0007f);
  return !isInComparison;
}

export function riscvSystem(language: Language): System {
  const size = language.register("a0")?.size ?? 4;
  const linux = linuxSystemCalls({
    wordSize: size,
    // Many of the calls for 32 bits have other arguments under the same number.
    numbers: size === 8 ? GENERIC : "56 openat close 63 read write 93 exit exit_group 172 getpid 214 brk",
    registers: ["a0", "a1", "a2", "a3", "a4", "a5"],
    numberRegister: "a7",
    resultRegister: "a0",
    text: () => "ecall",
  });
  return {
    rounding: { isAt: usesFloatControl },
    emit(e, instruction) {
      const word = instruction.length === 4 ? wordAt(instruction.bytes, false) : 0;
      if ((word & 0x7f) === FLOAT_OPERATION) return emitDirectedArithmetic(e, word);
      if (word in PLAIN) runHelper(e, assemblyHelper(`void ${PLAIN[word].replace(".", "_")}(void)`, PLAIN[word]));
      else if ((word & 0x7f) !== SYSTEM) return false;
      else if (((word >> 12) & 3) !== 0) accessControlRegister(e, word, size);
      else if (instruction.mnemonic === "sfence.vma") flushTranslations(e, word, unsignedName(size));
      else if (word !== SYSTEM || language.register("a7") === undefined) return false;
      else e.emit(Op.COPY, e.register("a0"), callSystem(e, linux, registersNamed(e, "a7 a0 a1 a2 a3 a4 a5")));
      return true;
    },
  };
}
