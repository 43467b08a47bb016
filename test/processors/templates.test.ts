// A relocated template must be the p-code that its instruction gets when it is lifted by itself.
import { expect, test } from "vitest";
import { CodeTable } from "../../src/processors/code-table.ts";
import { catalog } from "../support/languages.ts";
import { codeMemory, liftHex, targetFor } from "./lockstep.ts";

const LENGTH = Number(process.env.RANDOM_WORDS ?? 1500) * 4;

/** Random bytes, in which an earlier word often comes again with one byte changed, so that forms repeat. */
function repetitiveBytes() {
  let seed = 11;
  const next = () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return seed >>> 16;
  };
  const bytes = Uint8Array.from({ length: LENGTH }, next);
  for (let at = LENGTH / 4; at < LENGTH; at += 4) {
    const from = (next() % (LENGTH / 16)) * 4;
    bytes.copyWithin(at, from, from + 4);
    bytes[at + (next() % 4)] = next();
  }
  return bytes;
}

/** The language, but that no instruction is of a relative form, so that none gets a template. */
function withoutForms(language) {
  const decode = (...site) => {
    const instruction = language.decode(...site);
    if (instruction !== null) instruction.relocation = null;
    return instruction;
  };
  const member = (key) => (typeof language[key] === "function" ? language[key].bind(language) : language[key]);
  return new Proxy(language, { get: (_, key) => (key === "decode" ? decode : member(key)) });
}

const spell = (varnode) =>
  varnode && `${varnode.space.name}:${varnode.offset.toString(16)}:${varnode.size}${varnode.isPcRelative ? " pc" : ""}`;
const spellOps = (ops) => ops.map(({ opcode, output, inputs }) => [opcode, spell(output), ...inputs.map(spell)].join());

test.each([
  ["x86:LE:64:default", 0xffff_f000n],
  ["x86:LE:32:default", 0x0804_f800n],
  ["x86:LE:16:Real Mode", 0x1_f000n],
  ["AARCH64:LE:64:v8A", 0xffff_f000n],
  ["ARM:LE:32:v8", 0x7fff_f000n],
  ["ARM:LE:32:v8T", 0n],
  ["PowerPC:BE:32:default", 0x0fff_f000n],
  ["RISCV:LE:64:default", 0xffff_f000n],
  ["68000:BE:32:default", 0x7000n],
  ["TI_MSP430:LE:16:default", 0x7000n],
  ["z80:LE:16:default", 0n],
])("templates of random instructions of %s hold at each address", (languageId, start) => {
  const target = targetFor(languageId);
  const plain = targetFor(languageId, withoutForms(catalog.language(languageId)));
  const { defaultContext, alignment } = target.language;
  const memory = codeMemory(start, repetitiveBytes());
  const table = new CodeTable((address, context) => target.lift(memory, address, context));
  let relocatedCount = 0;
  for (let offset = 0; offset < LENGTH - 32; offset += alignment) {
    const address = start + BigInt(offset);
    const row = table.rowAt(address, defaultContext);
    const template = table.templateOf(row);
    if (!template?.isRelocatable) continue;
    relocatedCount++;
    const { instruction, ops } = plain.lift(memory, address, defaultContext);
    const text = `${instruction.mnemonic} ${instruction.operands} at ${address.toString(16)}`;
    expect(spellOps(table.relocate(row, template)), text).toEqual(spellOps(ops));
  }
  expect(relocatedCount).toBeGreaterThan(0);
});

test("an address is decoded once, and keeps its row as the table grows", () => {
  const target = targetFor("x86:LE:64:default");
  const { defaultContext } = target.language;
  const start = 0xffff_f000n;
  const memory = codeMemory(start, new Uint8Array(10_000).fill(0x90));
  let lifts = 0;
  const table = new CodeTable((address, context) => {
    lifts++;
    return target.lift(memory, address, context);
  });
  const first = table.rowAt(start, defaultContext);
  for (let offset = 0; offset < 9000; offset++) table.templateOf(table.rowAfter(first, offset, defaultContext));
  for (let offset = 0; offset < 9000; offset++) {
    const row = table.rowAt(start + BigInt(offset), defaultContext);
    table.templateOf(row);
    expect([table.distance(first, row), table.addressOf(row)]).toEqual([offset, start + BigInt(offset)]);
  }
  expect(lifts).toBe(9000);
});

test("languages that share a grammar each use their own varnodes", () => {
  for (const languageId of ["RISCV:LE:64:default", "RISCV:LE:64:RV64GC"]) {
    const language = catalog.language(languageId);
    // ld a0, 8(a1), and then from another offset, so that it is translated anew.
    for (const hex of ["03b58500", "03b50501"]) {
      const varnodes = liftHex(languageId, hex).flatMap(({ output, inputs }) => [output, ...inputs]);
      const numbered = varnodes.filter(({ id }) => id >= 0);
      expect(numbered.length).toBeGreaterThan(2);
      for (const varnode of numbered) expect(language.interned[varnode.id]).toBe(varnode);
    }
  }
});
