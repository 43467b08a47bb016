// The ways of Microsoft's compiler, in files without symbols.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { decompile, session } from "../support/engine.ts";
import { realBinary } from "../support/real-binaries.ts";

const loaded = new Map();
function functionIn(name, address) {
  if (!loaded.has(name)) loaded.set(name, session.loadBinary(readFileSync(realBinary(name))));
  return loaded.get(name).decompileFunction(address);
}
const WINDOWS = { compilerSpec: "windows" };

test.each([
  ["a stack probe", "pe-x86", 0x1000f25b, /func_100169d0|alloca/],
  ["the check of the security cookie", "pe-x86", 0x1000f25b, /func_10001640/],
  ["the helper that builds a frame with handlers", "pe-x86", 0x10006163, /func_10016530|alloca/],
  ["Control Flow Guard's check", "pe-x86", 0x1000589f, /func_10001fd0/],
  ["the helpers that push and pop the cookie", "pe-arm64-c++", 0x1800020e0, /func_1800015[ac]0/],
  ["the start of a chained unwind entry", "pe-arm64-c++", 0x180001640, /__builtin_trap|func_180001660/],
])("%s leaves no trace", (_, name, address, trace) => {
  const { functionCode, warnings } = functionIn(name, address);
  expect(functionCode).not.toMatch(trace);
  expect(warnings.map(({ code }) => code)).not.toContain("lost_stack_pointer");
});

test("a call through Control Flow Guard's thunk passes its own arguments", () => {
  expect(functionIn("pe-x64", 0x18000db10).functionInfo.prototype.parameters).toHaveLength(9);
});

test.each([
  ["the arguments of a call lie in the frame's object", "pe-x64", 0x1800120b4],
  ["a made-up index reaches the padding below the frame's object", "pe-arm64-c++", 0x18002c1a0],
])("it is no difference where %s", async (_, name, address) => {
  const report = await session.loadBinary(readFileSync(realBinary(name))).verify({ functions: [address] });
  expect(report).toMatchObject({ agreed: 1, differed: 0 });
});

test("a slot that gets the return address later is still a part of its object", () => {
  expect(functionIn("pe-x64", 0x180009d40).functionCode).toMatch(/RtlLookupFunctionEntry\([^0]/);
});

test("the saved link register ends the stack arguments of a call through a pointer", () => {
  expect(functionIn("pe-arm64-c++", 0x180003240).functionCode).not.toMatch(/-2\)/);
});

test.each([
  ["x86:LE:32:default", "64 a1 30000000 c3"],
  ["x86:LE:64:default", "65 488b0425 60000000 c3"],
  ["AARCH64:LE:64:v8A", "403240f9 c0035fd6"],
])("%s reads the thread's block", (languageId, hex) => {
  expect(decompile(hex, { ...WINDOWS, languageId })).toMatchObject({
    functionCode: expect.stringContaining("current_teb()"),
    warnings: [],
  });
});

test.each([
  ["the return address", "48 8b 04 24 c3", /__builtin_return_address\(0\)/],
  ["__fastfail", "cd 29", /__builtin_trap\(\)/],
  ["the SSE control register", "0f ae 5c 24 08 8b 44 24 08 c3", /return read_mxcsr\(\);/],
])("%s is in the C", (_, hex, shown) => expect(decompile(hex, WINDOWS).functionCode).toMatch(shown));

test("a jump through a register that passes nothing has a warning", () => {
  expect(decompile("41 ff e3", WINDOWS).warnings.map(({ code }) => code)).toContain("undefined_input");
});

test("a NaN that passes through the x87 stack is no difference", async () => {
  // mov dword [esp+8], -1; fld qword [esp+4]; fstp qword [esp+12]; mov eax, [esp+12]; ret
  const code = Buffer.from("c7442408ffffffffdd442404dd5c240c8b44240cc3", "hex");
  const binary = session.loadBinary(code, { ...WINDOWS, languageId: "x86:LE:32:default" });
  expect(await binary.verify()).toMatchObject({ differed: 0, agreed: 1 });
});

test("an import's result that is tested goes before one that is only handed on", () => {
  expect(functionIn("pe-arm64-c++", 0x180003830).cCode).toMatch(/int32_t napi_create_double\(/);
});
