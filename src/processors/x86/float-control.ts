// The control registers of SSE and of the x87.
import { Op } from "../../pcode/opcode.ts";
import type { Emitter } from "../emitter.ts";
import { assemblyHelper, callHelper, type HelperTraits, reading, runHelper } from "../helpers/helper.ts";
import type { RoundingWrites } from "../system.ts";
import { MemoryOperand, type Semantics } from "./operands.ts";
import { DEFAULT_CONTROL_WORD } from "./x87.ts";

const DEFAULT_MXCSR = 0x1f80n;
/** What start-up code built with `-ffast-math` sets in MXCSR, right before it loads that. */
const FLUSH_TO_ZERO = 0x8040;

const EXCEPTION_FLAGS = 0xff;
const X87_WRITE: HelperTraits = { evaluate: () => 0n, isEffect: true, needsFloatEnvironment: true };

const READ_MXCSR = assemblyHelper("uint32_t read_mxcsr(void)", "stmxcsr %0", ["=m"], reading(DEFAULT_MXCSR));
const WRITE_MXCSR = assemblyHelper("void write_mxcsr(uint32_t value)", "ldmxcsr %0", ["m"]);
const READ_CONTROL = assemblyHelper("uint16_t read_x87_control(void)", "fnstcw %0", ["=m"], {
  ...reading(DEFAULT_CONTROL_WORD),
  needsFloatEnvironment: true,
});
const READ_STATUS = assemblyHelper("uint16_t read_x87_status(void)", "fnstsw %0", ["=m"], {
  ...reading(0n),
  needsFloatEnvironment: true,
});
const WRITE_CONTROL = assemblyHelper("void write_x87_control(uint16_t value)", "fldcw %0", ["m"], X87_WRITE);

const loadControlWord: Semantics = (e: Emitter, [from]) => {
  const value = from.read(2);
  // `fist` and `frndint` go by this copy.
  e.copy(e.register("FPUControlWord"), value);
  return runHelper(e, WRITE_CONTROL, value);
};

/** Our p-code keeps the condition codes, and the machine the exception flags. */
const storeStatus: Semantics = (e, [to]) => {
  const flags = e.binary(Op.INT_AND, callHelper(e, READ_STATUS), EXCEPTION_FLAGS);
  return void to.write(e.binary(Op.INT_OR, e.register("FPUStatusWord"), flags));
};

function movingEnvironment(instruction: string): Semantics {
  const helper = assemblyHelper(`void x87_${instruction}(void *environment)`, `${instruction} (%0)`, ["r"]);
  return (e, [place]) => place instanceof MemoryOperand && runHelper(e, helper, place.pointer);
}

export function addFloatControl(table: Map<string, Semantics>): void {
  for (const prefix of ["", "V"]) {
    table.set(`${prefix}STMXCSR`, (e, [to]) => void to.write(callHelper(e, READ_MXCSR)));
    table.set(`${prefix}LDMXCSR`, (e, [from]) => runHelper(e, WRITE_MXCSR, from.read(4)));
  }
  // The forms without an N wait for pending exceptions first.
  for (const prefix of ["FN", "F"]) {
    table.set(`${prefix}STCW`, (e, [to]) => void to.write(callHelper(e, READ_CONTROL)));
    table.set(`${prefix}STSW`, storeStatus);
    table.set(`${prefix}STENV`, movingEnvironment("fnstenv"));
    table.set(`${prefix}CLEX`, (e) => runHelper(e, assemblyHelper("void x87_fnclex(void)", "fnclex", [], X87_WRITE)));
  }
  table.set("FLDCW", loadControlWord).set("FLDENV", movingEnvironment("fldenv"));
}

/** Whether these begin with conversions to an integer, after which the control word is loaded again. */
function startsWithCast(mnemonics: readonly string[]): boolean {
  const telling = mnemonics.filter((name) => /^(F|RET|CALL)/.test(name) && !/^F(I?LD|STP?|XCH|NSTCW)$/.test(name));
  return /^((FISTP?|FRNDINT) )+FLDCW/.test(telling.join(" "));
}

export const ROUNDING_WRITES: RoundingWrites = {
  isAt(code, at) {
    const opcode = code.getUint8(at);
    if (opcode !== 0xae && opcode !== 0xd9 && opcode !== 0xdb) return false;
    const form = code.getUint8(at + 1);
    const operation = form < 0xc0 ? (form >> 3) & 7 : -1;
    // `fnclex`; then `fldcw`; then `ldmxcsr`. GCC's own routines raise exceptions with `fldenv`.
    if (opcode === 0xdb) return form === 0xe2;
    if (opcode === 0xd9) return operation === 5;
    return operation === 2 && (at < 5 || code.getUint32(at - 5, true) !== FLUSH_TO_ZERO);
  },
  confirm(mnemonics, index) {
    if (mnemonics[index] !== "FLDCW") return /(LDMXCSR|CLEX)$/.test(mnemonics[index]);
    return !startsWithCast(mnemonics.slice(index + 1)) && !startsWithCast(mnemonics.slice(0, index).reverse());
  },
};
