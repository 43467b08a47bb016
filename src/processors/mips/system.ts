// The instructions of MIPS that act on the machine: each is a helper of one instruction.
import type { Language } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { assemblyHelper, callHelper, reading, runHelper, type SystemCalls } from "../helpers/helper.ts";
import { wordAt } from "../idioms.ts";
import { MIPS_N64, MIPS_O32 } from "../linux/numbers.ts";
import { linuxSystemCalls } from "../linux/system-calls.ts";
import { contextFlag } from "../modes.ts";
import { callSystemWithFlag, type System } from "../system.ts";
import { effectiveAddress, rd, read, readPointer, rt, write } from "./fields.ts";

/** False: this form keeps its p-code. */
type Semantics = (e: Emitter, word: number) => false | undefined;

const FCSR = 31;
/** `ctc1 $0, $31`, with the general register left out. */
const WRITE_FCSR = 0x44c0f800;
const USER_LOCAL_REGISTER = 29;
const STACK_POINTER = 29;

/** The number must be loaded right before the instruction, since the kernel starts a call again from there. */
function callText(count: number, isO32: boolean): string {
  const call = "move $2, %[number]; syscall; beqz $7, 1f; subu $2, $0, $2; 1:";
  if (!isO32) return call.replace("subu", "dsubu");
  if (count <= 4) return call;
  const stores = ["sw %[a5], 16($sp)", "sw %[a6], 20($sp)"].slice(0, count - 4);
  return `addiu $sp, $sp, -32; ${stores.join("; ")}; ${call} addiu $sp, $sp, 32`;
}

function linuxFor(isO32: boolean): SystemCalls {
  const registers = ["$4", "$5", "$6", "$7", "$8", "$9"];
  const others = ["$1", "$3", "$10", "$11", "$12", "$13", "$14", "$15", "$24", "$25"];
  return linuxSystemCalls({
    wordSize: isO32 ? 4 : 8,
    numbers: isO32 ? MIPS_O32 : MIPS_N64,
    firstNumber: isO32 ? 4000 : 5000,
    irregular: ["pipe"],
    registers: isO32 ? registers.slice(0, 4) : registers,
    resultRegister: "$2",
    text: (count) => callText(count, isO32),
    clobbers: [...(isO32 ? registers.slice(4) : []), ...others, "hi", "lo"],
    clobbersArguments: true,
  });
}

function systemCall(isO32: boolean): Semantics {
  const linux = linuxFor(isO32);
  return (e) => {
    const inputs = (isO32 ? [2, 4, 5, 6, 7] : [2, 4, 5, 6, 7, 8, 9]).map((number) => read(e, number));
    if (isO32) inputs.push(...[16, 20].map((offset) => e.load(e.offset(readPointer(e, STACK_POINTER), offset), 4)));
    const { result, hasFailed } = callSystemWithFlag(e, linux, inputs);
    write(e, 2, result);
    return void write(e, 7, e.resize(hasFailed, 4));
  };
}

const readFloatControl: Semantics = (e, word) => {
  const helper = assemblyHelper("uint32_t read_fcsr(void)", "cfc1 %0, $31", ["=r"], reading(0n));
  return rd(word) === FCSR && void write(e, rt(word), callHelper(e, helper));
};

/** The assembler takes the instructions of the second release only if it is told to. */
function ofRelease2(text: string): string {
  return `.set push; .set mips32r2; ${text}; .set pop`;
}

function addControl(table: Map<string, Semantics>): void {
  const nameOf = (word: number): string => `cp0_${rd(word)}_${word & 7}`;
  table.set("mfc0", (e, word) => {
    const text = ofRelease2(`mfc0 %0, $${rd(word)}, ${word & 7}`);
    return void write(e, rt(word), callHelper(e, assemblyHelper(`uint32_t read_${nameOf(word)}(void)`, text, ["=r"])));
  });
  table.set("mtc0", (e, word) => {
    const text = ofRelease2(`mtc0 %0, $${rd(word)}, ${word & 7}`);
    return runHelper(e, assemblyHelper(`void write_${nameOf(word)}(uint32_t value)`, text, ["r"]), read(e, rt(word)));
  });
  table.set("cfc1", readFloatControl);
  table.set("ctc1", (e, word) => {
    const helper = assemblyHelper("void write_fcsr(uint32_t value)", "ctc1 %0, $31", ["r"]);
    return rd(word) === FCSR && runHelper(e, helper, read(e, rt(word)));
  });
  table.set("rdhwr", (e, word) => {
    if (rd(word) === USER_LOCAL_REGISTER) return false;
    const helper = assemblyHelper(`uint32_t read_hwr${rd(word)}(void)`, ofRelease2(`rdhwr %0, $${rd(word)}`), ["=r"]);
    return void write(e, rt(word), callHelper(e, helper));
  });
  for (const name of ["di", "ei"]) {
    const helper = assemblyHelper(`uint32_t ${name}(void)`, ofRelease2(`${name} %0`), ["=r"]);
    table.set(name, (e, word) => void write(e, rt(word), callHelper(e, helper)));
  }
  for (const name of ["wait", "ehb", "tlbp", "tlbr", "tlbwi", "tlbwr"]) {
    table.set(name, (e) => runHelper(e, assemblyHelper(`void cpu_${name}(void)`, ofRelease2(name))));
  }
}

function addCaches(table: Map<string, Semantics>): void {
  table.set("cache", (e, word) => {
    const helper = assemblyHelper(`void cache_${rt(word)}(void *address)`, ofRelease2(`cache ${rt(word)}, 0(%0)`), [
      "r",
    ]);
    return runHelper(e, helper, effectiveAddress(e, word));
  });
  table.set("synci", (e, word) => {
    const address = effectiveAddress(e, word);
    return runHelper(e, assemblyHelper("void synci(void *address)", ofRelease2("synci 0(%0)"), ["r"]), address);
  });
}

export function mipsSystem(language: Language): System {
  const { isBigEndian } = language;
  const isCompressed = contextFlag(language, "ISA_MODE");
  const table = new Map<string, Semantics>();
  const hasWideRegisters = language.register("zero")?.size === 8;
  // Release 6 has other encodings for these, and the n32 convention other numbers for its calls.
  if (!language.id.includes("R6")) {
    addControl(table);
    addCaches(table);
    if (hasWideRegisters === (language.dataSpace.addressSize === 8))
      table.set("syscall", systemCall(!hasWideRegisters));
  }
  return {
    rounding: { isAt: (code, at) => (code.getUint32(at, !isBigEndian) & 0xffe0ffff) === WRITE_FCSR },
    emit(e, { mnemonic, bytes, nextContext }) {
      const semantics = table.get(mnemonic[0] === "_" ? mnemonic.slice(1) : mnemonic);
      return (
        semantics !== undefined && !isCompressed(nextContext) && semantics(e, wordAt(bytes, isBigEndian)) !== false
      );
    },
  };
}
