// Looks through code that has not been analysed yet for an instruction that may change the rounding mode.
import type { Memory } from "../pcode/memory.ts";
import type { Language } from "../sleigh/language.ts";
import type { RoundingWrites } from "./system.ts";

/** Decoding from this far before an instruction has almost always fallen into step when it gets there. */
const REACH = 48;
const WORD = 4;

export function hasRoundingWrite(
  language: Language,
  writes: RoundingWrites,
  memory: Memory,
  from: bigint,
  size: number,
): boolean {
  const region = memory.regionAt(from);
  if (region === undefined) return false;
  const { bytes, address } = region;
  const code = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = Number(from - address);
  const end = Math.min(start + size, bytes.length - WORD + 1);

  function isConfirmed(place: number): boolean {
    if (writes.confirm === undefined) return true;
    const mnemonics: string[] = [];
    let index = 0;
    for (let at = Math.max(start, place - REACH); at < Math.min(end, place + REACH); ) {
      const instruction = language.decode(memory, address + BigInt(at), language.defaultContext);
      if (at <= place) index = mnemonics.length;
      mnemonics.push(instruction?.mnemonic ?? "");
      at += instruction?.length ?? 1;
    }
    return writes.confirm(mnemonics, index);
  }

  for (let at = start; at < end; at += language.alignment) if (writes.isAt(code, at) && isConfirmed(at)) return true;
  return false;
}
