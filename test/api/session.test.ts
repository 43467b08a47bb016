import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Session } from "../../src/api/session.ts";
import * as flatline from "../../src/index.ts";
import { packagedDataDir } from "../../src/node/runtime-data.ts";
import { openRuntimeData } from "../../src/node/session.ts";
import { decompile, requestFor, scratch, session } from "../support/engine.ts";

const M6502 = { languageId: "6502:LE:16:default", compilerSpec: null };

function ownData(name) {
  const runtimeDataDir = join(scratch, name);
  cpSync(join(packagedDataDir(), "Ghidra/Processors/6502/data/languages"), runtimeDataDir, { recursive: true });
  return runtimeDataDir;
}

test.each([
  ["invalid_argument", "", {}, /memoryImage must not be empty/],
  ["invalid_argument", "c3", { language_id: "x" }, /did you mean languageId/],
  ["invalid_argument", "c3", { baseAddress: -1 }, /baseAddress/],
  ["invalid_argument", "c3", { analysisBudget: { maxInstructions: 0 } }, /positive integer/],
  ["invalid_argument", "c3c3", { baseAddress: 2n ** 64n - 1n }, /address space/],
  ["invalid_argument", "c3", { runtimeDataDir: scratch }, /bound to another/],
  ["unsupported_target", "c3", { languageId: "x86:LE:64:defualt" }, /nearest are x86:LE:64:default/],
  ["unsupported_target", "c3", { compilerSpec: "gc" }, /it has gcc/],
  ["invalid_address", "c3", { functionAddress: 0x2000 }, /0x2000.*0x1000/],
  ["invalid_address", "b801", { tailPadding: null }, /past the end/],
  ["decompile_failed", "ffff", {}, /no x86:LE:64:default instruction/],
])("%s for %s %o", (category, hex, more, message) => {
  expect(() => decompile(hex, more)).toThrow(flatline.CATEGORY_TO_EXCEPTION[category]);
  expect(() => decompile(hex, more)).toThrow(message);
});

test("a fault in the engine is an InternalError, and the next call is served", () => {
  const faulty = new Session(openRuntimeData({}), { meter: { begin() {}, end: () => new Array(-1) } });
  expect(() => faulty.decompileFunction(requestFor("c3"))).toThrow(flatline.InternalError);
  expect(decompile("c3").error).toBeNull();
});

test("budgets give partial results, and only a timeout is retryable", () => {
  const code = `${"90".repeat(5000)}c3`;
  expect(decompile(code, { analysisBudget: { maxInstructions: 2 } }).error).toMatchObject({
    category: "decompile_failed",
    retryable: false,
  });
  expect(decompile(code, { analysisBudget: { timeoutMs: 1e-6 } }).error.retryable).toBe(true);
});

test("an opaque instruction is a warning and no error", () => {
  const { error, warnings, functionInfo } = decompile("0f01ee c3");
  expect([error, functionInfo.isComplete]).toEqual([null, false]);
  expect(warnings.at(-1)).toMatchObject({ code: "opaque_instruction", phase: "analyze" });
});

test("an assumed compiler spec that does not fit is a warning", () => {
  expect(decompile("8d047fc3", { compilerSpec: null }).warnings.at(-1)).toMatchObject({
    code: "compiler_spec_mismatch",
    phase: "init",
  });
});

test("regions and symbols give strings, constants and names", () => {
  const regions = [{ address: 0x2000, bytes: Buffer.from('hi"\0'), readOnly: true }];
  const symbols = [{ address: 0x3000, name: "fail;", noreturn: true }];
  expect(decompile("488d3df90f0000 e8f41f0000", { regions, symbols }).functionCode).toContain('fail_3b("hi\\""');
  expect(decompile("0fb605f90f0000 c3", { regions }).functionCode).toContain("return 104;");
});

test("an odd address on ARM is Thumb", () => {
  expect(
    decompile("0720 7047", { languageId: "ARM:LE:32:v8", compilerSpec: null, functionAddress: 0x1001 }).functionCode,
  ).toContain("return 7;");
});

test("a literal pool is constant, and other memory in the image is not", () => {
  const thumb = { languageId: "ARM:LE:32:v8T", compilerSpec: null };
  expect(decompile("0048 7047 78563412", thumb).functionCode).toContain("return 0x12345678;");
  expect(decompile("8b0501000000 c3 78563412").functionCode).toContain("data_1007");
});

test("what C cannot express is a warning of the emit phase", () => {
  const { warnings } = decompile("d310 c9", { languageId: "z80:LE:16:default", compilerSpec: null });
  expect(warnings).toContainEqual(expect.objectContaining({ code: "unsupported_operation", phase: "emit" }));
});

test("a closed session refuses calls", () => {
  const closed = new flatline.DecompilerSession();
  closed.close();
  closed.close();
  expect(() => closed.listLanguageCompilers()).toThrow(flatline.InvalidArgumentError);
});

test("lists, versions and disassembly", () => {
  expect(flatline.listLanguageCompilers()).toHaveLength(285);
  expect(flatline.getVersionInfo()).toMatchObject({
    flatlineVersion: JSON.parse(readFileSync("package.json")).version,
    runtimeDataVersion: "12.0.4",
  });
  const listing = session.disassemble({
    memoryImage: Buffer.from("55c3ffff", "hex"),
    baseAddress: 16,
    languageId: "x86:LE:64:default",
  });
  expect(listing.map(({ address, mnemonic, operands }) => [address, mnemonic, operands])).toEqual([
    [16n, "PUSH", "RBP"],
    [17n, "RET", ""],
  ]);
});

test("a data folder of the user's own, with one malformed .ldefs", () => {
  expect(() => new flatline.DecompilerSession({ runtimeDataDir: join(scratch, "none") })).toThrow(
    flatline.ConfigurationError,
  );
  const runtimeDataDir = ownData("own");
  writeFileSync(join(runtimeDataDir, "bad.ldefs"), "<language_definitions>");
  expect(flatline.decompileFunction(requestFor("60", { ...M6502, runtimeDataDir })).warnings).toContainEqual(
    expect.objectContaining({ code: "malformed_ldefs", phase: "init" }),
  );
});

test("a cut or damaged .sla is a ConfigurationError or still decodes", () => {
  const runtimeDataDir = ownData("damaged");
  const path = join(runtimeDataDir, "6502.sla");
  const packed = readFileSync(path);
  const whole = inflateSync(packed.subarray(4));
  const disassemble = (bytes) => {
    writeFileSync(path, Buffer.concat([packed.subarray(0, 4), deflateSync(bytes)]));
    new flatline.DecompilerSession({ runtimeDataDir }).disassemble({
      memoryImage: Buffer.from("a901691060", "hex"),
      baseAddress: 0,
      languageId: M6502.languageId,
    });
  };
  expect(() => disassemble(whole.subarray(0, 5000))).toThrow(flatline.ConfigurationError);
  for (const [at, byte] of fc.sample(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), {
    seed: 1,
    numRuns: 60,
    unbiased: true,
  })) {
    try {
      disassemble(Buffer.from(whole).fill(byte, at, at + 1));
    } catch (error) {
      expect(error).toBeInstanceOf(flatline.ConfigurationError);
    }
  }
});
