import type { Memory } from "../../pcode/memory.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import { assemblyHelper, runHelper } from "../helpers/helper.ts";

const HLT = 0xf4;
const STI = 0xfbn;
/** `ret`, and the two forms of `jmp`. */
const GOING_ON = [0xc3n, 0xe9n, 0xebn];

/**
 * In a program, `hlt` is a trap that marks a place which control never gets to. In a kernel it waits for an interrupt,
 * and then goes on. That is how we take one that follows `sti`, or stands before a jump or a return.
 */
export function waitingForInterrupt(
  language: Language,
  { bytes }: Instruction,
  memory: Memory,
  address: bigint,
): RawOp[] | undefined {
  if (bytes[0] !== HLT) return undefined;
  const [before, after] = [-1n, 1n].map((distance) => memory.readInteger(address + distance, 1, false) ?? 0n);
  if (before !== STI && !GOING_ON.includes(after)) return undefined;
  const e = new Emitter(language);
  runHelper(e, assemblyHelper("void hlt(void)", "hlt"));
  return e.take();
}
