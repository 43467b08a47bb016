// The instructions of AArch64 that act on the machine: each is a helper of one instruction.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import { FLAG_NAMES } from "../arm/flags.ts";
import { bits } from "../arm/registers.ts";
import type { Emitter } from "../emitter.ts";
import { assemblyHelper, callHelper, reading, runHelper } from "../helpers/helper.ts";
import { wordAt } from "../idioms.ts";
import { GENERIC } from "../linux/numbers.ts";
import { linuxSystemCalls } from "../linux/system-calls.ts";
import { callSystem, registersNamed, type System } from "../system.ts";

const SUPERVISOR_CALL = 0xd4000001;
/** With the register's number left out. */
const WRITE_FPCR = 0xd51b4400;
/** `mov w0, #0x1000000`, which start-up code built with `-ffast-math` then writes to FPCR. */
const FLUSH_TO_ZERO = 0x52a02000;
/** Every assembler knows these by name. For the others it may want to be told of an extension. */
const WELL_KNOWN = /^(fpcr|fpsr|daif|ctr_el0|dczid_el0|cnt(frq|[pv]ct)_el0|tpidr(ro)?_el0|midr_el1|mpidr_el1)$/;

const LINUX = linuxSystemCalls({
  wordSize: 8,
  numbers: GENERIC,
  registers: ["x0", "x1", "x2", "x3", "x4", "x5"],
  numberRegister: "x8",
  resultRegister: "x0",
  text: () => "svc 0",
});

function general(e: Emitter, word: number): Varnode {
  return (word & 31) === 31 ? e.snapshot(e.constant(0, 8)) : e.register(`x${word & 31}`);
}

function moveFlags(e: Emitter, register: Varnode, isRead: boolean): void {
  const flags = FLAG_NAMES.map((name) => e.register(name));
  if (isRead) {
    const placed = flags.map((flag, at) => e.binary(Op.INT_LEFT, e.resize(flag, 8), 31 - at));
    e.copy(
      register,
      placed.reduce((all, flag) => e.binary(Op.INT_OR, all, flag)),
    );
    return;
  }
  for (const [at, flag] of flags.entries())
    e.copy(flag, e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, register, 2 ** (31 - at)), 0));
}

/** `mrs` and `msr`. */
function moveSystemRegister(e: Emitter, { operands }: Instruction, word: number): boolean {
  const isRead = bits(word, 21) === 1;
  const encoded = `s${bits(word, 19, 2)}_${bits(word, 16, 3)}_c${bits(word, 12, 4)}_c${bits(word, 8, 4)}_${bits(word, 5, 3)}`;
  const shown = (isRead ? /, (\w+)$/ : /^(\w+),/).exec(operands)?.[1].toLowerCase() ?? encoded;
  const spelled = WELL_KNOWN.test(shown) ? shown : encoded;
  const register = general(e, word);
  if (shown === "tpidr_el0" && isRead) return false;
  if (shown === "nzcv") {
    moveFlags(e, register, isRead);
  } else if (isRead) {
    // GCC's float routines read the status to wait for an exception, and drop what they read.
    const traits = shown === "fpcr" || shown === "fpsr" ? reading(0n) : {};
    const value = callHelper(e, assemblyHelper(`uint64_t read_${shown}(void)`, `mrs %0, ${spelled}`, ["=r"], traits));
    e.copy(register, value);
    if (encoded.startsWith("s3_3_c2_c4_")) reportRandom(e, value);
  } else {
    runHelper(e, assemblyHelper(`void write_${shown}(uint64_t value)`, `msr ${spelled}, %0`, ["r"]), register);
  }
  return true;
}

/** A read of a random number gives 0 when it fails, and sets the zero flag. */
function reportRandom(e: Emitter, value: Varnode): void {
  for (const name of FLAG_NAMES) e.copy(e.register(name), name === "ZR" ? e.test(Op.INT_EQUAL, value, 0) : 0);
}

function identifierOf(text: string): string {
  return (text.toLowerCase().match(/[a-z\d]+/g) ?? []).join("_");
}

/** `dc`, `ic`, `tlbi` and `at`, which are all forms of `sys`. */
function maintain(e: Emitter, { mnemonic, operands }: Instruction, word: number): void {
  const [operation, register] = operands.toLowerCase().split(",");
  const encoded = `sys #${bits(word, 16, 3)}, c${bits(word, 12, 4)}, c${bits(word, 8, 4)}, #${bits(word, 5, 3)}`;
  const named = `${mnemonic} ${operation}`;
  const text = /^(dc (zva|c?i?vac|cvau)|ic )/.test(named) ? named : encoded;
  const name = identifierOf(mnemonic === "sys" ? encoded : named);
  if (register === undefined) {
    runHelper(e, assemblyHelper(`void ${name}(void)`, text));
    return;
  }
  const parameter = /^[di]c .*va/.test(named) ? "void *address" : "uint64_t value";
  runHelper(e, assemblyHelper(`void ${name}(${parameter})`, `${text}, %0`, ["r"]), general(e, word));
}

function emitSystem(e: Emitter, instruction: Instruction, word: number): boolean {
  const { mnemonic } = instruction;
  if (bits(word, 20) === 1) return moveSystemRegister(e, instruction, word);
  if (bits(word, 19, 3) === 1) {
    maintain(e, instruction, word);
    return true;
  }
  const text = `${mnemonic} ${instruction.operands.toLowerCase()}`.trim();
  // C's own fence is a `dmb` for the inner domain, which is no barrier towards devices.
  const isPlain = /^(wf[ie]|sevl?|isb|dsb [a-z]+|dmb (sy|ld|st|osh\w*)|msr (daifset|daifclr|spsel),.*)$/.test(text);
  if (isPlain) runHelper(e, assemblyHelper(`void ${identifierOf(text.replace("0x", ""))}(void)`, text));
  return isPlain;
}

export function aarch64System(_: Language, mayBeLinux: boolean): System {
  return {
    rounding: {
      isAt: (code, at) =>
        (code.getUint32(at, true) & ~31) === (WRITE_FPCR | 0) &&
        (at < 4 || code.getUint32(at - 4, true) !== FLUSH_TO_ZERO),
    },
    emit(e, instruction) {
      const word = wordAt(instruction.bytes, false);
      if (word >>> 22 === 0x354) return emitSystem(e, instruction, word);
      if (word !== SUPERVISOR_CALL || !mayBeLinux) return false;
      e.copy(e.register("x0"), callSystem(e, LINUX, registersNamed(e, "x8 x0 x1 x2 x3 x4 x5")));
      return true;
    },
  };
}
