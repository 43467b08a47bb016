// Lifts random bytes, to reach the encodings that no list of forms holds. RANDOM_WORDS=20000 tries more.
import { expect, test } from "vitest";
import { catalog } from "../support/languages.ts";
import { codeMemory, isWellFormed, targetFor } from "./lockstep.ts";

const WORDS = Number(process.env.RANDOM_WORDS ?? 500);
/** AArch64 has the sparsest encoding of these: about a third of all words are instructions. */
const LEAST_SHARE_CHECKED = 0.25;
const LEAST_MNEMONICS = 30;
/** The 68000's bit fields are refused on purpose where they span more than 32 bits. */
const mayLosePcode = (languageId, mnemonic) => languageId.startsWith("68000:") && mnemonic.startsWith("bf");

test.each([
  "AARCH64:LE:64:v8A",
  "ARM:LE:32:v8T",
  "ARM:BE:32:v8",
  "ARM:LE:32:v4",
  "MIPS:BE:32:default",
  "MIPS:LE:64:default",
  "PowerPC:BE:32:default",
  "RISCV:LE:32:default",
  "PowerPC:BE:64:default",
  "avr8:LE:16:default",
  "avr8:LE:24:xmega",
  "TI_MSP430:LE:16:default",
  "TI_MSP430X:LE:32:default",
  "sparc:BE:32:default",
  "68000:BE:32:default",
  "z180:LE:16:default",
  "x86:LE:64:default",
  "x86:LE:32:default",
  "x86:LE:16:Real Mode",
])(
  "corrections of random words on %s are well formed",
  (languageId) => {
    const target = targetFor(languageId);
    const language = catalog.language(languageId);
    let seed = 7;
    const bytes = Uint8Array.from({ length: WORDS * 4 }, () => {
      seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
      return seed >>> 24;
    });
    const memory = codeMemory(0n, bytes);
    const faults = new Map();
    const checked = [];
    for (let address = 0n; address < bytes.length; address += 4n) {
      const instruction = language.decode(memory, address, language.defaultContext);
      // Only where the data's own p-code is sound is a fault the correction's.
      if (!instruction?.ops?.every(isWellFormed)) continue;
      try {
        const { ops } = target.lift(memory, address, language.defaultContext);
        if (ops === null && mayLosePcode(languageId, instruction.mnemonic)) continue;
        if (ops === null) throw new Error("its p-code is lost");
        if (!ops.every(isWellFormed)) throw new Error("ill formed");
        checked.push(instruction.mnemonic);
      } catch (error) {
        faults.set(instruction.mnemonic, `${instruction.mnemonic} ${instruction.operands}: ${error.message}`);
      }
    }
    expect([...faults.values()]).toEqual([]);
    expect(checked.length, "instructions checked").toBeGreaterThanOrEqual(WORDS * LEAST_SHARE_CHECKED);
    expect(new Set(checked).size, "mnemonics checked").toBeGreaterThanOrEqual(LEAST_MNEMONICS);
  },
  60_000,
);
