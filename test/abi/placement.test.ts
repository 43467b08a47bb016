import { expect, test } from "vitest";
import { readFixups } from "../../src/abi/fixups.ts";
import { valueSizeOf } from "../../src/abi/layout.ts";
import { DOUBLE, FLOAT, intType, pointerTo, VOID } from "../../src/abi/types.ts";
import { catalog } from "../support/languages.ts";
import { functionOf, load, recordOf } from "./support.ts";

function typesOf(model) {
  const [char, short, int, long] = [1, 2, 4, 8].map((size) => intType(size, true));
  const pair = recordOf("struct", "pair", [int, int], model);
  const big = recordOf("struct", "big", [long, long, long], model);
  const pointer = pointerTo(VOID, model);
  return { void: VOID, char, short, int, long, float: FLOAT, double: DOUBLE, ld: model.longDouble, pointer, pair, big };
}

// A signature lists the result, then the parameters. Its places end with what the call pops.
test.each([
  ["x86:LE:64:default", "gcc", "", "ld ld int", "ST0 @8 EDI 8"],
  ["x86:LE:64:default", "gcc", "", "big int", "&RAX ESI 8"],
  ["x86:LE:64:default", "windows", "", "int int double big pair int", "EAX ECX XMM1_Qa &R8 R9 @40 8"],
  ["x86:LE:32:default", "gcc", "", "pair int", "&EAX @8 8"],
  ["x86:LE:32:default", "gcc", "", "float long", "ST0 @4 4"],
  ["x86:LE:32:default", "windows", "", "pair int", "EAX+EDX @4 4"],
  ["x86:LE:32:default", "windows", "__stdcall", "big int double", "&EAX @8 @12 20"],
  ["x86:LE:32:default", "windows", "__stdcall", "int int ... int", "EAX @4 @8 4"],
  ["x86:LE:32:default", "windows", "__fastcall", "int int int int", "EAX ECX EDX @4 8"],
  ["x86:LE:32:default", "windows", "__thiscall", "int pointer int", "EAX ECX @4 8"],
  ["AARCH64:LE:64:v8A", "default", "", "big int ld", "& w0 q0 0"],
  ["AARCH64:LE:64:AppleSilicon", "default", "", "int pointer ... int double", "w0 x0 @0 @8 0"],
  ["AARCH64:LE:64:v8A", "windows", "", "int pointer ... double", "w0 x0 x1 0"],
  ["ARM:LE:32:v8", "default", "", "double float double float", "d0 s0 d1 s1 0"],
  ["ARM:LE:32:v8", "default", "", "double int ... double", "r0+r1 r0 r2+r3 0"],
  ["ARM:LE:32:v5", "default", "", "float float double", "r0 r0 r2+r3 0"],
  ["MIPS:BE:32:default", "default", "", "float float double char", "f0 f12 f14_15 @19 0"],
  ["MIPS:LE:32:default", "default", "", "pair double", "&v0 a2+a3 0"],
  ["RISCV:LE:32:default", "gcc", "", "long int long ld ... double", "a0+a1 a0 a1+a2 &a3 a4+a5 0"],
  ["68000:BE:32:default", "default", "", "int int char", "D0 @4 @11 4"],
  ["sparc:BE:32:default", "default", "", "int int long", "o0 o0 o1+o2 0"],
  ["avr8:LE:16:default", "gcc", "", "short short pointer", "R25R24 R25R24 R23R22 2"],
])("%s %s %s: %s", (languageId, compilerId, name, signature, expected) => {
  const { language, abi } = load(languageId, compilerId);
  const types = typesOf(abi.model);
  const [[returned, ...named], unnamed] = signature.split(" ... ").map((part) => part.split(" ").map((t) => types[t]));
  const convention = name ? abi.conventions.get(name) : abi.defaultConvention;
  const { result, parameters, stackPop } = convention.place(functionOf(returned, named, !!unnamed), unnamed);
  const show = ({ location }) =>
    location.kind === "stack" ? `@${location.offset}` : language.registerName(location.register);
  const places = [result, ...parameters].map(
    (each) => (each.isByReference ? "&" : "") + each.pieces.map(show).join("+"),
  );
  expect([...places, stackPop].join(" ")).toBe(expected);
});

test("on every pair, the pieces of a value add up to it", { timeout: 120_000 }, () => {
  const faults = [];
  const checkedPairs = new Set();
  for (const { languageId, compilerSpec } of catalog.pairs) {
    const { abi } = load(languageId, compilerSpec);
    for (const convention of abi.conventions.values()) {
      for (const [name, type] of Object.entries(typesOf(abi.model))) {
        const { result, parameters } = convention.place(functionOf(type, [type, type], true), [type]);
        for (const { pieces, isByReference } of [result, ...parameters]) {
          if (pieces.length === 0 || pieces[0].extension === "float") continue;
          const size = pieces.reduce((sum, { location }) => sum + (location.size ?? location.register.size), 0);
          const allowed = isByReference ? [abi.model.pointerSize] : [type.size, valueSizeOf(type)];
          checkedPairs.add(`${languageId} ${compilerSpec}`);
          if (!allowed.includes(size)) faults.push(`${languageId} ${compilerSpec} ${convention.name} ${name}`);
        }
      }
    }
  }
  expect(faults).toEqual([]);
  const pairs = catalog.pairs.map(({ languageId, compilerSpec }) => `${languageId} ${compilerSpec}`);
  expect(pairs.length).toBeGreaterThan(200);
  expect(
    pairs.filter((pair) => !checkedPairs.has(pair)),
    "pairs on which no value was placed",
  ).toEqual([]);
});

test.each([
  ["AARCH64:LE:64:v8A", "x30", "x19"],
  ["ARM:LE:32:v8", "lr", "r4"],
  ["MIPS:BE:32:default", "ra", "gp"],
  ["PowerPC:BE:32:default", "LR", "r31"],
])("%s returns through %s, which calls change, and preserves %s", (languageId, link, kept) => {
  const { language, abi } = load(languageId, "default");
  expect(abi.returnAddress.register).toBe(language.register(link));
  expect(abi.defaultConvention.preserved).not.toContain(language.register(link));
  expect(abi.defaultConvention.preserved).toContain(language.register(kept));
});

test.each(["AARCH64:LE:32:ilp32", "PowerPC:BE:32:e500"])("%s has 32-bit pointers in 64-bit registers", (id) => {
  const { abi } = load(id, "default");
  expect([abi.model.pointerSize, abi.stackPointer.size]).toEqual([4, 4]);
});

test("fix-ups come as source text", () => {
  const x86 = readFixups(catalog.compilerSpec("x86:LE:32:default", "gcc"));
  expect(x86.calls.get("__x86.get_pc_thunk.bx").body).toContain("EBX =");
  const arm = readFixups(catalog.compilerSpec("ARM:LE:32:v8", "default"));
  expect(arm.userOps.get("setISAMode").body.trim()).toBe("r0 = r0;");
});
