import { expect, test } from "vitest";
import { readFixups, readSegmentOps } from "../../src/abi/fixups.ts";
import { execute, MachineState } from "../../src/pcode/machine.ts";
import { Op } from "../../src/pcode/opcode.ts";
import { Emitter } from "../../src/processors/emitter.ts";
import { createTarget } from "../../src/processors/index.ts";
import { emitSnippet } from "../../src/processors/snippet/compile.ts";
import { ProcessorDataError } from "../../src/sleigh/errors.ts";
import { catalog } from "../support/languages.ts";
import { isWellFormed, liftHex, targetFor } from "./lockstep.ts";

/** Memory holds the low byte of each address. */
function run({ language }, ops, registers) {
  const state = new MachineState((space, address) => (space === language.dataSpace ? Number(address & 0xffn) : 0));
  for (const [name, value] of Object.entries(registers)) state.write(language.register(name), BigInt(value));
  const transfer = execute(ops, state, language.spaces);
  return { transfer, read: (name) => Number(state.read(language.register(name))) };
}

function compiled(target, text) {
  const e = new Emitter(target.language);
  emitSnippet(e, text);
  return e.take();
}

test.each([
  ["EAX = 1 + 2 * EBX << 1;", 22],
  ["EAX = EBX - 1 - 1; # a comment; EAX = 0;", 3],
  ["EAX = sext(*:1 (EBX + 0xfb - 1)) s>> 4;", 0xffffffff],
  ["local t:2 = -1; EAX = zext(t) ^ zext(EBX:1);", 0xfffa],
  ["EAX = zext(EBX > 4 && !(EBX s>= 6));", 1],
  ["*:4 EBX = 7; t = * EBX; EAX = t;", 7],
  ["EAX = 0; <again> EAX = EAX + EBX; EBX = EBX - 1; if (EBX != 0) goto <again>;", 15],
])("%s", (text, result) => {
  const target = targetFor("x86:LE:32:default");
  expect(run(target, compiled(target, text), { EBX: 5 }).read("EAX")).toBe(result);
});

test.each([
  ["EAX = ;", '";" where a name'],
  ["EAX = 1", "its end"],
  ["EAX = nothing;", "unknown name nothing"],
  ["goto <out>;", "lacks the label out"],
])("%s is an error", (text, cause) => {
  const compile = () => compiled(targetFor("x86:LE:32:default"), text);
  expect(compile).toThrow(ProcessorDataError);
  expect(compile).toThrow(cause);
});

test("every snippet of the data compiles to well-formed p-code", () => {
  const seen = new Set();
  let count = 0;
  for (const { languageId, compilerSpec } of catalog.pairs) {
    const spec = catalog.compilerSpec(languageId, compilerSpec);
    const { calls, userOps } = readFixups(spec);
    if (seen.has(spec) || calls.size + userOps.size === 0) continue;
    seen.add(spec);
    const language = catalog.language(languageId);
    const target = createTarget(language, spec, compilerSpec);
    const expanded = [...userOps.values(), ...readSegmentOps(language.processorSpec.root).values()].map((snippet) => {
      const e = new Emitter(language);
      const inputs = snippet.inputs.map(({ name, size }) => [name, e.constant(0, size ?? 4)]);
      emitSnippet(e, snippet.body, inputs);
      return e.take();
    });
    const all = [...expanded, ...[...calls.keys()].map((name) => target.callFixup(name, { next: 8n, target: 64n }))];
    count += all.length;
    expect(all.flat().every(isWellFormed), languageId).toBe(true);
  }
  expect(count).toBeGreaterThan(100);
}, 60_000);

test.each([
  [64, "__chkstk", 0x1008],
  [64, "___chkstk_ms", 0x1008],
  [64, "__security_check_cookie", 0x1008],
  [32, "__chkstk", 0xf00],
  [32, "__alloca_probe_16", 0xf00],
  [32, "___chkstk_ms", 0x1004],
  [32, "@__security_check_cookie@4", 0x1004],
])("on x86-%i, %s leaves the right stack pointer", (bits, name, expected) => {
  const target = targetFor(`x86:LE:${bits}:default`);
  expect(run(target, target.callFixup(name), { ESP: 0x1000, EAX: 0x104 }).read("ESP")).toBe(expected);
});

test.each([
  ["uqi", 0x1082 + 0x83 * 2],
  ["sqi", 0x1082 - 0x7d * 2],
  ["uhi", 0x1082 + 0x8584 * 2],
  ["si", 0x1084 + 0x8b8a8988],
])("__gnu_thumb1_case_%s jumps through the table after the call", (kind, expected) => {
  const target = targetFor("ARM:LE:32:Cortex");
  const { transfer } = run(target, target.callFixup(`__gnu_thumb1_case_${kind}`), { lr: 0x1083, r0: 1 });
  expect(transfer).toEqual({ kind: "jump", target: BigInt(expected) });
});

test("an ordinary function has no fix-up", () => {
  expect(targetFor("x86:LE:32:default").callFixup("alloca")).toBeUndefined();
});

test("a real-mode address is its segment times 16 plus its offset", () => {
  const id = "x86:LE:16:Real Mode";
  expect(run(targetFor(id), liftHex(id, "8a07"), { DS: 0x1003, BX: 4 }).read("AL")).toBe(0x34);
});

test("the processor spec names I/O registers and vectors", () => {
  const named = (id, name) => targetFor(id).symbols.find((symbol) => symbol.name === name);
  expect(named("avr8:LE:16:default", "PORTB")).toMatchObject({ address: 0x38n, isVolatile: true, kind: "data" });
  expect(named("TI_MSP430:LE:16:default", "RESET")).toMatchObject({ address: 0xfffen, kind: "vector" });
  expect(named("z80:LE:16:default", "RST1")).toMatchObject({ address: 8n, isVolatile: false, kind: "entry" });
});

test("reading a volatile register is an effect", () => {
  const { language } = targetFor("AARCH64:LE:64:v8A");
  const [{ opcode, inputs }] = liftHex(language.id, "40e03bd5");
  expect([opcode, language.userOps[Number(inputs[0].offset)]]).toEqual([Op.CALLOTHER, "read_cntvct_el0"]);
});

test("a 16-bit frame is reached without its segment", () => {
  const id = "x86:LE:16:Real Mode";
  const ops = liftHex(id, "8a4604");
  expect(run(targetFor(id), ops, { SS: 0x1003, BP: 2 }).read("AL")).toBe(6);
  expect(ops.find(({ opcode }) => opcode === Op.LOAD).inputs[1].size).toBe(2);
});
