// The instructions of ARM that act on the machine, each a helper of one instruction, and those of `cryptography.ts`.
import { Op } from "../../pcode/opcode.ts";
import type { RawOp, Varnode } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { assemblyHelper, callHelper, defineHelper, reading, runHelper } from "../helpers/helper.ts";
import { userOpName } from "../idioms.ts";
import { ARM } from "../linux/numbers.ts";
import { linuxSystemCalls } from "../linux/system-calls.ts";
import { callSystem, registersNamed, type System } from "../system.ts";
import { emitCryptography } from "./cryptography.ts";
import { FLAG_NAMES } from "./flags.ts";
import { guardIndex } from "./predication.ts";

/** Takes the operands as the data shows them. False: this form keeps its p-code. */
type Semantics = (e: Emitter, operands: readonly string[], ops: readonly RawOp[]) => false | undefined;

const CONDITION = /\.?(eq|ne|cs|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)$/;
const GENERAL = /^(r\d+|sp|lr)$/;
const SPECIAL = /^(primask|faultmask|basepri(_max)?|control|[mp]sp(lim)?|ipsr|spsr(_[cxsf]+)?|fpexc|fpsid|mvfr\d)$/;
/** `vmsr fpscr, r0`, with the condition and the register left out. */
const WRITE_FPSCR = 0x0ee10a10;
const OTHER_THAN_FLAGS = 0x0fffffff;

const LINUX = linuxSystemCalls({
  wordSize: 4,
  numbers: ARM,
  registers: ["r0", "r1", "r2", "r3", "r4", "r5"],
  resultRegister: "r0",
  // A compiler does not give up r7, which takes the number, where it is Thumb's frame pointer.
  text: () => "mov ip, r7; mov r7, %[number]; svc 0; mov r7, ip",
  clobbers: ["ip"],
});

function plain(name: string, text = name): Semantics {
  return (e) => runHelper(e, assemblyHelper(`void ${name}(void)`, text));
}

function readSpecial(e: Emitter, instruction: string, name: string, changesNothing = false): Varnode {
  const traits = changesNothing ? reading(0n) : {};
  return callHelper(e, assemblyHelper(`uint32_t read_${name}(void)`, `${instruction} %0, ${name}`, ["=r"], traits));
}

function writeSpecial(e: Emitter, instruction: string, name: string, value: Varnode): undefined {
  return runHelper(e, assemblyHelper(`void write_${name}(uint32_t value)`, `${instruction} ${name}, %0`, ["r"]), value);
}

/** The flags of the C are not those of the machine code, so ours take their place. */
function readStatus(e: Emitter): Varnode {
  const flags = FLAG_NAMES.map((name, at) => e.binary(Op.INT_LEFT, e.resize(e.register(name), 4), 31 - at));
  const rest = e.binary(Op.INT_AND, readSpecial(e, "mrs", "cpsr", true), OTHER_THAN_FLAGS);
  return flags.reduce((all, flag) => e.binary(Op.INT_OR, all, flag), rest);
}

function addSpecialMoves(table: Map<string, Semantics>, isMicrocontroller: boolean): void {
  for (const prefix of ["", "v"]) {
    table.set(`${prefix}mrs`, (e, [to, name]) => {
      if (!GENERAL.test(to)) return false;
      if (name === "cpsr" && !isMicrocontroller) return void e.copy(e.register(to), readStatus(e));
      if (name !== "fpscr" && !SPECIAL.test(name)) return false;
      return void e.copy(e.register(to), readSpecial(e, `${prefix}mrs`, name, name === "fpscr"));
    });
    table.set(`${prefix}msr`, (e, [name, from]) => {
      const isControl = name === "cpsr_c" && !isMicrocontroller;
      if (!GENERAL.test(from) || !(isControl || name === "fpscr" || SPECIAL.test(name))) return false;
      return writeSpecial(e, `${prefix}msr`, name, e.register(from));
    });
  }
}

/** `mrc`, `mcr` and `mrrc`, whose operands name a register of a coprocessor. */
function addCoprocessorMoves(table: Map<string, Semantics>): void {
  const spelled = (operand: string): string =>
    operand.startsWith("0x") ? String(Number(operand)) : operand.replace("cr", "c");
  const nameOf = (operands: readonly string[]): string => operands.map(spelled).join("_");
  const textOf = (operands: readonly string[]): string => operands.map(spelled).join(", ");
  table.set("mrc", (e, operands, ops) => {
    if (!GENERAL.test(operands[2]) || ops.some(({ opcode }) => opcode === Op.THREAD_POINTER)) return false;
    const prototype = `uint32_t read_${nameOf(operands.toSpliced(2, 1))}(void)`;
    const helper = assemblyHelper(prototype, `mrc ${textOf(operands.with(2, "%0"))}`, ["=r"]);
    return void e.copy(e.register(operands[2]), callHelper(e, helper));
  });
  table.set("mcr", (e, operands) => {
    if (!GENERAL.test(operands[2])) return false;
    const prototype = `void write_${nameOf(operands.toSpliced(2, 1))}(uint32_t value)`;
    return runHelper(
      e,
      assemblyHelper(prototype, `mcr ${textOf(operands.with(2, "%0"))}`, ["r"]),
      e.register(operands[2]),
    );
  });
  table.set("mrrc", (e, operands) => {
    const halves = operands.slice(2, 4);
    if (!halves.every((half) => GENERAL.test(half))) return false;
    const prototype = `uint64_t read_${nameOf(operands.toSpliced(2, 2))}(void)`;
    const pair = callHelper(
      e,
      assemblyHelper(prototype, `mrrc ${textOf(operands.toSpliced(2, 2, "%Q0", "%R0"))}`, ["=r"]),
    );
    for (const [at, half] of halves.entries()) e.copy(e.register(half), e.part(pair, at * 4, 4));
    return undefined;
  });
}

/** Firmware gives each service a number, and takes its arguments as a function does. */
function supervisorCall(e: Emitter, number: number): undefined {
  const names = ["r0", "r1", "r2", "r3"];
  const helper = defineHelper(`uint32_t svc_${number}(uint32_t a0, uint32_t a1, uint32_t a2, uint32_t a3)`, [
    ...names.map((name, at) => `register uint32_t ${name} __asm__("${name}") = a${at};`),
    `__asm__ volatile("svc ${number}" : ${names.map((name) => `"+r"(${name})`).join(", ")} : : "memory");`,
    "return r0;",
  ]);
  e.copy(e.register("r0"), callHelper(e, helper, ...registersNamed(e, names.join(" "))));
}

function instructions(isMicrocontroller: boolean, mayBeLinux: boolean): Map<string, Semantics> {
  const table = new Map<string, Semantics>();
  for (const name of ["wfi", "wfe", "sev", "isb"]) table.set(name, plain(name));
  table.set("dsb", plain("dsb", "dsb sy"));
  for (const name of ["cpsid", "cpsie"]) {
    table.set(name, (e, operands, ops) =>
      /^[aif]+$/.test(operands.join()) ? plain(`${name}_${operands[0]}`, `${name} ${operands[0]}`)(e, [], ops) : false,
    );
  }
  addSpecialMoves(table, isMicrocontroller);
  addCoprocessorMoves(table);
  const call: Semantics = (e, [number]) => {
    if (isMicrocontroller) return supervisorCall(e, Number(number));
    if (!mayBeLinux || Number(number) !== 0) return false;
    return void e.copy(e.register("r0"), callSystem(e, LINUX, registersNamed(e, "r7 r0 r1 r2 r3 r4 r5")));
  };
  return table.set("svc", call).set("swi", call);
}

export function armSystem(language: Language, mayBeLinux: boolean): System {
  const table = instructions(/Cortex|v8-m/i.test(language.id), mayBeLinux);
  const isLittleEndian = !language.isBigEndian || language.id.includes("LEBE");

  function emit(e: Emitter, instruction: Instruction, ops: readonly RawOp[] | null): boolean {
    const [stem] = instruction.mnemonic.split(".");
    const semantics = table.get(stem) ?? table.get(stem.replace(CONDITION, ""));
    const isOpaque = ops === null || ops.some((op) => userOpName(e, op) !== undefined);
    if (semantics === undefined && !isOpaque) return false;
    // A predicated instruction keeps the ops with which it skips itself.
    e.ops.push(...(ops ?? []).slice(0, guardIndex(ops ?? []) + 1));
    const operands = instruction.operands.split(",").map((operand) => operand.trim().toLowerCase());
    if (semantics === undefined) return emitCryptography(e, instruction.mnemonic, operands);
    return semantics(e, operands, ops ?? []) !== false;
  }

  return {
    emit,
    rounding: {
      isAt(code, at) {
        const asThumb = (code.getUint16(at, isLittleEndian) << 16) | code.getUint16(at + 2, isLittleEndian);
        const isWrite = (word: number): boolean => (word & 0x0fff0fff) === WRITE_FPSCR;
        return isWrite(asThumb) || isWrite(code.getUint32(at, isLittleEndian));
      },
    },
  };
}
