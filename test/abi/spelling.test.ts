import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { declare, defineTypes, sameType } from "../../src/abi/spelling.ts";
import { arrayOf, BOOL, intType, pointerTo, VOID } from "../../src/abi/types.ts";
import { functionOf, load, recordOf } from "./support.ts";

const { model } = load("x86:LE:64:default", "gcc").abi;
const byte = intType(1, false);
const int = intType(4, true);
const to = (type, qualifiers = {}) => ({ ...pointerTo(type, model), ...qualifiers });
const struct = (tag, size, alignment, fields) => ({ kind: "struct", tag, size, alignment, fields });

test.each([
  [arrayOf(to(int), 3), "x", "int32_t *x[3]"],
  [to(arrayOf(int, 3)), "", "int32_t (*)[3]"],
  [to(to(byte, { isConst: true }), { isConst: true }), "x", "const uint8_t *const *x"],
  [functionOf(to(functionOf(VOID, [])), [BOOL], true), "f", "void (*f(bool, ...))(void)"],
  [to({ ...functionOf(int, []), convention: "stdcall" }), "f", "int32_t (__attribute__((stdcall)) *f)(void)"],
])("declarator %#", (type, name, expected) => {
  expect(declare(type, name, (convention) => convention)).toBe(expected);
});

test("records are the same by identity, other types by their parts", () => {
  expect(sameType(to(functionOf(int, [to(byte)])), to(functionOf(int, [to(byte)])))).toBe(true);
  expect(sameType(functionOf(int, [to(byte)]), functionOf(int, [to(int)]))).toBe(false);
  expect(sameType(to(int), to(int, { isConst: true }))).toBe(false);
  expect(sameType(struct("a", 0, 1, []), struct("a", 0, 1, []))).toBe(false);
  expect(sameType(struct("a", 0, 1, []), recordOf("struct", "a", [int], model))).toBe(true);
});

test("a natural layout gets neither padding nor attributes", () => {
  expect(defineTypes([recordOf("struct", "a", [byte, int], model)], model)).toEqual([
    "struct a {\n    uint8_t m0;\n    int32_t m1;\n};",
  ]);
});

test("GCC lays definitions out as recorded", () => {
  const gaps = struct("gaps", 32, 4, [{ name: "padding_0", offset: 12, type: int }]);
  const packed = struct("odd", 8, 2, [{ name: "x", offset: 1, type: int }]);
  const aligned = struct("wide", 32, 32, [{ name: "x", offset: 0, type: byte }]);
  const union = { ...struct("either", 12, 4, [{ name: "x", offset: 0, type: int }]), kind: "union" };
  const outer = recordOf(
    "struct",
    "outer",
    [to(VOID), to(arrayOf(aligned, 2)), gaps, arrayOf(packed, 2), union],
    model,
  );
  outer.fields[0].type = to(functionOf(VOID, [to(outer), to(struct("opaque", 0, 1, []))]));
  const checks = [gaps, packed, aligned, union, outer].flatMap((record) => [
    `sizeof(${declare(record, "")}) == ${record.size}`,
    `_Alignof(${declare(record, "")}) == ${record.alignment}`,
    ...record.fields.map((field) => `__builtin_offsetof(${declare(record, "")}, ${field.name}) == ${field.offset}`),
  ]);
  const input = [
    "#include <stdint.h>",
    ...defineTypes([to(outer)], model),
    ...checks.map((check) => `_Static_assert(${check}, "");`),
  ].join("\n");
  expect(() => execFileSync("x86_64-linux-gnu-gcc", ["-xc", "-Werror", "-fsyntax-only", "-"], { input })).not.toThrow();
});

test.each([
  [false, 3],
  [true, 25],
])("a gap before a bit-field is kept (big-endian: %s)", (isBigEndian, shift) => {
  const record = struct("flags", 4, 4, [{ name: "x", offset: 0, type: int, bits: { shift, width: 4 } }]);
  expect(defineTypes([record], { ...model, isBigEndian })).toEqual([
    "struct flags {\n    uint8_t : 3;\n    int32_t x : 4;\n};",
  ]);
});

test("20,000 nested structs are defined innermost first", () => {
  let type = int;
  for (let depth = 0; depth < 20_000; depth++) type = recordOf("struct", `s${depth}`, [type], model);
  const definitions = defineTypes([type], model);
  expect(definitions).toHaveLength(20_000);
  expect(definitions[0]).toContain("struct s0 {");
});
