// The control registers of SSE and of the x87.
import type { Emitter } from "../emitter.ts";
import { assemblyHelper, callHelper, reading, runHelper } from "../helpers/helper.ts";
import type { RoundingWrites } from "../system.ts";
import type { Semantics } from "./operands.ts";
import { DEFAULT_CONTROL_WORD } from "./x87.ts";

const DEFAULT_MXCSR = 0x1f80n;
/** What start-up code built with `-ffast-math` sets in MXCSR, right before it loads that. */
const FLUSH_TO_ZERO = 0x8040;

const READ_MXCSR = assemblyHelper("uint32_t read_mxcsr(void)", "stmxcsr %0", ["=m"], reading(DEFAULT_MXCSR));
const WRITE_MXCSR = assemblyHelper("void write_mxcsr(uint32_t value)", "ldmxcsr %0", ["m"]);
const READ_CONTROL = assemblyHelper("uint16_t read_x87_control(void)", "fnstcw %0", ["=m"], {
  ...reading(DEFAULT_CONTROL_WORD),
  needsFloatEnvironment: true,
});
const WRITE_CONTROL = assemblyHelper("void write_x87_control(uint16_t value)", "fldcw %0", ["m"], {
  evaluate: () => 0n,
  isEffect: true,
  needsFloatEnvironment: true,
});

const loadControlWord: Semantics = (e: Emitter, [from]) => {
  const value = from.read(2);
  // `fist` and `frndint` go by this copy.
  e.copy(e.register("FPUControlWord"), value);
  return runHelper(e, WRITE_CONTROL, value);
};

export function addFloatControl(table: Map<string, Semantics>): void {
  for (const prefix of ["", "V"]) {
    table.set(`${prefix}STMXCSR`, (e, [to]) => void to.write(callHelper(e, READ_MXCSR)));
    table.set(`${prefix}LDMXCSR`, (e, [from]) => runHelper(e, WRITE_MXCSR, from.read(4)));
  }
  for (const name of ["FNSTCW", "FSTCW"]) table.set(name, (e, [to]) => void to.write(callHelper(e, READ_CONTROL)));
  table.set("FLDCW", loadControlWord);
}

/** Whether these begin with conversions to an integer, after which the control word is loaded again. */
function startsWithCast(mnemonics: readonly string[]): boolean {
  const telling = mnemonics.filter((name) => /^(F|RET|CALL)/.test(name) && !/^F(I?LD|STP?|XCH|NSTCW)$/.test(name));
  return /^((FISTP?|FRNDINT) )+FLDCW/.test(telling.join(" "));
}

export const ROUNDING_WRITES: RoundingWrites = {
  isAt(code, at) {
    const opcode = code.getUint8(at);
    if (opcode !== 0xae && opcode !== 0xd9) return false;
    const form = code.getUint8(at + 1);
    if (form >= 0xc0 || ((form >> 3) & 7) !== (opcode === 0xae ? 2 : 5)) return false;
    return opcode === 0xd9 || at < 5 || code.getUint32(at - 5, true) !== FLUSH_TO_ZERO;
  },
  confirm(mnemonics, index) {
    if (mnemonics[index] !== "FLDCW") return mnemonics[index].endsWith("LDMXCSR");
    return !startsWithCast(mnemonics.slice(index + 1)) && !startsWithCast(mnemonics.slice(0, index).reverse());
  },
};
