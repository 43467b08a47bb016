// The instructions of x86 that act on the machine: each is a helper of one instruction.

import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { assemblyHelper, callHelper, defineHelper, reading, runHelper, unsignedName } from "../helpers/helper.ts";
import { systemCall } from "../idioms.ts";
import { I386, X86_64 } from "../linux/numbers.ts";
import { linuxSystemCalls } from "../linux/system-calls.ts";
import { callSystem, registersNamed, type System } from "../system.ts";
import { addFloatControl, ROUNDING_WRITES } from "./float-control.ts";
import {
  isLongMode,
  MemoryOperand,
  type Operand,
  parseOperands,
  RegisterOperand,
  type Semantics,
  setFlags,
} from "./operands.ts";

type Table = Map<string, Semantics>;

const LINUX_INTERRUPT = 0x80;
/** With this one, Windows ends a process at once. */
const FAST_FAIL = 0x29;
/** `call gs:[0x10]`, with which 32-bit programs make a system call through the kernel's own page. */
const CALL_OF_KERNEL_PAGE = [0x65, 0xff, 0x15, 0x10, 0, 0, 0];
const SPECIAL_REGISTER = /^([CD]R\d+|[C-GS]S)$/;

const LINUX_64 = linuxSystemCalls({
  wordSize: 8,
  numbers: X86_64,
  registers: ["rdi", "rsi", "rdx", "r10", "r8", "r9"],
  numberRegister: "rax",
  resultRegister: "rax",
  text: () => "syscall",
  clobbers: ["rcx", "r11"],
});

const LINUX_32 = linuxSystemCalls({
  wordSize: 4,
  numbers: I386,
  irregular: ["mmap", "select"],
  registers: ["ebx", "ecx", "edx", "esi", "edi"],
  numberRegister: "eax",
  resultRegister: "eax",
  // A compiler does not give up the frame pointer, which holds the last argument.
  text: (count) => (count < 6 ? "int $0x80" : "pushl %[a6]; xchg %%ebp, (%%esp); int $0x80; pop %%ebp"),
  spareConstraint: "g",
});

/** A write of 32 bits clears the upper half of a 64-bit register. */
function writeRegister(e: Emitter, register: Varnode, value: Varnode): undefined {
  const whole = register.size === 4 && isLongMode(e.language) ? e.part(register, 0, 8) : register;
  e.copy(whole, e.resize(value, whole.size));
}

function writeOperand(e: Emitter, to: Operand, value: Varnode): undefined {
  if (to instanceof RegisterOperand) writeRegister(e, to.register, value);
  else to.write(value);
}

/** An instruction that leaves 64 bits in `edx:eax`. */
function readingPair(name: string, takesIndex: boolean, clobbers = ""): Semantics {
  const helper = defineHelper(`uint64_t ${name}(${takesIndex ? "uint32_t index" : ""})`, [
    "uint32_t low, high;",
    `__asm__ volatile("${name}" : "=a"(low), "=d"(high) :${takesIndex ? ' "c"(index)' : ""} : ${clobbers}"memory");`,
    "return (uint64_t)high << 32 | low;",
  ]);
  return (e) => {
    const pair = callHelper(e, helper, ...(takesIndex ? [e.register("ECX")] : []));
    writeRegister(e, e.register("EAX"), e.part(pair, 0, 4));
    return writeRegister(e, e.register("EDX"), e.part(pair, 4, 4));
  };
}

/** Code also uses `cpuid` as a barrier, so the call for `eax` always stays. */
const identify: Semantics = (e) => {
  const inputs = registersNamed(e, "EAX ECX");
  const names = ["eax", "ebx", "ecx", "edx"];
  const values = names.map((name, at) => {
    const body = [
      "uint32_t eax, ebx, ecx, edx;",
      '__asm__ volatile("cpuid" : "=a"(eax), "=b"(ebx), "=c"(ecx), "=d"(edx) : "0"(leaf), "2"(subleaf) : "memory");',
      `return ${name};`,
    ];
    const evaluate = (leaf: bigint, subleaf: bigint): bigint =>
      BigInt.asUintN(32, (leaf + 3n * subleaf + BigInt(at)) * 0x9e3779b1n);
    const prototype = `uint32_t cpuid_${name}(uint32_t leaf, uint32_t subleaf)`;
    return callHelper(e, defineHelper(prototype, body, at === 0 ? {} : { evaluate }), ...inputs);
  });
  for (const [at, register] of registersNamed(e, "EAX EBX ECX EDX").entries()) writeRegister(e, register, values[at]);
  return undefined;
};

/** The instruction gives 0 when it fails, so a 0 is taken for a failure, after which code tries again. */
function random(name: string): Semantics {
  return (e, [to]) => {
    const helper = assemblyHelper(`${unsignedName(to.size)} ${name}${to.size * 8}(void)`, `${name} %0`, ["=r"]);
    const value = callHelper(e, helper);
    writeOperand(e, to, value);
    return setFlags(e, { CF: e.test(Op.INT_NOTEQUAL, value, 0), OF: 0, SF: 0, ZF: 0, AF: 0, PF: 0 });
  };
}

function addReads(table: Table, word: string): void {
  for (const name of ["rdmsr", "rdpmc", "xgetbv"]) table.set(name.toUpperCase(), readingPair(name, true));
  const processorNumber = defineHelper(
    "uint32_t rdtscp_processor(void)",
    ["uint32_t number;", '__asm__ volatile("rdtscp" : "=c"(number) : : "eax", "edx");', "return number;"],
    reading(0n),
  );
  table
    .set("CPUID", identify)
    .set("RDTSC", readingPair("rdtsc", false))
    .set("RDTSCP", (e, operands, instruction) => {
      readingPair("rdtscp", false, '"ecx", ')(e, operands, instruction);
      return writeRegister(e, e.register("ECX"), callHelper(e, processorNumber));
    })
    .set("RDRAND", random("rdrand"))
    .set("RDSEED", random("rdseed"));
  for (const name of ["rdpid", "rdfsbase", "rdgsbase", "str", "sldt", "smsw"]) {
    const helper = assemblyHelper(`${word} ${name}(void)`, `${name} %0`, ["=r"]);
    table.set(name.toUpperCase(), (e, [to]) => writeOperand(e, to, e.resize(callHelper(e, helper), to.size || 2)));
  }
}

function addEffects(table: Table, word: string): void {
  for (const name of ["lfence", "sfence", "wbinvd", "invd", "swapgs", "stac", "clac", "clts", "serialize"]) {
    table.set(name.toUpperCase(), (e) => runHelper(e, assemblyHelper(`void ${name}(void)`, name)));
  }
  for (const name of ["clflush", "clflushopt", "invlpg", "lgdt", "lidt", "sgdt", "sidt"]) {
    const helper = assemblyHelper(`void ${name}(void *address)`, `${name} (%0)`, ["r"]);
    table.set(
      name.toUpperCase(),
      (e, [place]) => place instanceof MemoryOperand && runHelper(e, helper, place.pointer),
    );
  }
  // The data takes `clwb` for `xsaveopt`, from which only a prefix sets it apart.
  const writeBack = assemblyHelper("void clwb(void *address)", "clwb (%0)", ["r"]);
  table.set("XSAVEOPT", (e, [place], { bytes }) =>
    bytes[0] === 0x66 && place instanceof MemoryOperand ? runHelper(e, writeBack, place.pointer) : false,
  );
  const takers = { ltr: "uint16_t", lldt: "uint16_t", lmsw: "uint16_t", wrfsbase: word, wrgsbase: word };
  for (const [name, type] of Object.entries(takers)) {
    const helper = assemblyHelper(`void ${name}(${type} value)`, `${name} %0`, ["r"]);
    table.set(name.toUpperCase(), (e, [from]) => runHelper(e, helper, from.read(from.size || 2)));
  }
  for (const name of ["wrmsr", "xsetbv"]) {
    const helper = assemblyHelper(`void ${name}(uint32_t index, uint32_t high, uint32_t low)`, name, ["c", "d", "a"]);
    table.set(name.toUpperCase(), (e) => runHelper(e, helper, ...registersNamed(e, "ECX EDX EAX")));
  }
  const wait = assemblyHelper("void mwait(uint32_t hints, uint32_t extensions)", "mwait", ["a", "c"]);
  const watch = assemblyHelper("void monitor(void *address, uint32_t extensions, uint32_t hints)", "monitor", [
    ..."acd",
  ]);
  table.set("MWAIT", (e) => runHelper(e, wait, ...registersNamed(e, "EAX ECX")));
  table.set("MONITOR", (e) => {
    const address = e.register(isLongMode(e.language) ? "RAX" : "EAX");
    return runHelper(e, watch, address, ...registersNamed(e, "ECX EDX"));
  });
}

/** These are the same in 16-bit code. */
function addDevices(table: Table): void {
  for (const name of ["cli", "sti"]) {
    table.set(name.toUpperCase(), (e) => runHelper(e, assemblyHelper(`void ${name}(void)`, name)));
  }
  table.set("IN", (e, [to, port]) => {
    const prototype = `${unsignedName(to.size)} port_in${to.size * 8}(uint16_t port)`;
    return writeOperand(e, to, callHelper(e, assemblyHelper(prototype, "in %1, %0", ["=a", "d"]), port.read(2)));
  });
  table.set("OUT", (e, [port, from]) => {
    const prototype = `void port_out${from.size * 8}(uint16_t port, ${unsignedName(from.size)} value)`;
    return runHelper(e, assemblyHelper(prototype, "out %1, %0", ["d", "a"]), port.read(2), from.read());
  });
}

/** A move to or from a control, debug or segment register. */
function movingSpecial(word: string): Semantics {
  return (e, [to, from], { operands }) => {
    const [target, source] = operands.split(",").map((text) => text.trim());
    const name = (SPECIAL_REGISTER.test(target) ? target : source).toLowerCase();
    const type = name.endsWith("s") ? "uint16_t" : word;
    if (SPECIAL_REGISTER.test(target)) {
      const helper = assemblyHelper(`void write_${name}(${type} value)`, `mov %0, %%${name}`, ["r"]);
      return runHelper(e, helper, from.read(from.size || 2));
    }
    const helper = assemblyHelper(`${type} read_${name}(void)`, `mov %%${name}, %0`, ["=r"]);
    return writeOperand(e, to, e.resize(callHelper(e, helper), to.size || 2));
  };
}

/** The data makes it a call that pushes nothing, after which the stack would not balance. */
function interrupt(e: Emitter, number: number, isLong: boolean): undefined {
  const registers = ["AX", "BX", "CX", "DX", "SI", "DI"].map((name) => `${isLong ? "R" : "E"}${name}`);
  return systemCall(e, `int${number.toString(16)}`, registers[0], registers);
}

function addLinux(table: Table, isLong: boolean): void {
  const call: Semantics = (e) => {
    const inputs = registersNamed(e, isLong ? "RAX RDI RSI RDX R10 R8 R9" : "EAX EBX ECX EDX ESI EDI EBP");
    return void e.copy(inputs[0], callSystem(e, isLong ? LINUX_64 : LINUX_32, inputs));
  };
  table.set(isLong ? "SYSCALL" : "CALL", call);
  table.set("INT", (e, operands, instruction) => {
    if (instruction.bytes[1] !== LINUX_INTERRUPT) return interrupt(e, instruction.bytes[1], isLong);
    // In 64-bit code this is the call of the 32-bit system, whose pointers are not those of the C.
    return isLong
      ? systemCall(e, "int80", "RAX", ["EAX", "EBX", "ECX", "EDX", "ESI", "EDI"])
      : call(e, operands, instruction);
  });
}

export function x86System(language: Language, mayBeLinux: boolean): System {
  const isLong = isLongMode(language);
  const word = isLong ? "uint64_t" : "uint32_t";
  const table: Table = new Map();
  addDevices(table);
  if (!language.id.startsWith("x86:LE:16")) {
    addReads(table, word);
    addEffects(table, word);
    addFloatControl(table);
    table.set("MOV", movingSpecial(word));
    if (mayBeLinux) addLinux(table, isLong);
    else
      table.set("INT", (e, _, { bytes }) =>
        bytes[1] === FAST_FAIL ? void e.emit(Op.TRAP, null) : interrupt(e, bytes[1], isLong),
      );
  }
  return {
    rounding: ROUNDING_WRITES,
    emit(e, instruction) {
      const { mnemonic, bytes, length } = instruction;
      const semantics = table.get(mnemonic);
      if (semantics === undefined) return false;
      // Their bytes rule out the everyday forms of these two, whose text is then never made.
      if (mnemonic === "MOV" && !movesSpecialRegister(bytes, length)) return false;
      if (mnemonic === "CALL" && CALL_OF_KERNEL_PAGE.some((byte, at) => bytes[at] !== byte)) return false;
      const operands = parseOperands(e, instruction);
      // An address through `fs` or `gs` needs the thread pointer, which only the family's corrections supply.
      const isThroughSegment = mnemonic !== "CALL" && /[FG]S:/.test(instruction.operands);
      return operands !== undefined && !isThroughSegment && semantics(e, operands, instruction) !== false;
    },
  };
}

function movesSpecialRegister(bytes: Uint8Array, length: number): boolean {
  let at = 0;
  while (at < length && (bytes[at] === 0x66 || (bytes[at] & 0xf0) === 0x40)) at++;
  return bytes[at] === 0x0f || bytes[at] === 0x8c || bytes[at] === 0x8e;
}
