// A function sees two register windows only, so `save` and `restore` are copies. The caller's window waits in registers
// of its own, which calls preserve.
import { registerRun, registersNamed } from "../../abi/registers.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import { extraRegister } from "../idioms.ts";

const OUT = 8;
const LOCAL = 16;
const IN = 24;

/** By their number in an instruction. */
export function generalRegisters(language: Language): Varnode[] {
  const run = (prefix: string, last: number): Varnode[] => registerRun(language, prefix, 0, last);
  const named = (names: string): Varnode[] => registersNamed(language, names);
  return [...run("g", 7), ...run("o", 5), ...named("sp o7"), ...run("l", 7), ...run("i", 5), ...named("fp i7")];
}

export function waitingWindow(language: Language): Varnode[] {
  const e = new Emitter(language);
  return generalRegisters(language)
    .slice(LOCAL)
    .map(({ size }, number) => extraRegister(e, number, size));
}

/** The sum of an instruction's two sources. */
export function sumOfSources(e: Emitter, word: number): Varnode {
  const registers = generalRegisters(e.language);
  const { size } = registers[0];
  const read = (number: number): Varnode => (number === 0 ? e.constant(0, size) : registers[number]);
  return e.binary(Op.INT_ADD, read((word >> 14) & 31), word & 0x2000 ? (word << 19) >> 19 : read(word & 31));
}

export function changeWindow(e: Emitter, isSave: boolean): void {
  const registers = generalRegisters(e.language);
  const [localsAndIns, outs, ins] = [registers.slice(LOCAL), registers.slice(OUT, LOCAL), registers.slice(IN)];
  const waiting = waitingWindow(e.language);
  const copy = (to: Varnode[], from: Varnode[]): void => {
    for (const [index, register] of to.entries()) e.copy(register, from[index]);
  };
  if (isSave) {
    copy(waiting, localsAndIns);
    copy(ins, outs);
  } else {
    copy(outs, ins);
    copy(localsAndIns, waiting);
  }
}
