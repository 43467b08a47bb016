// GCC compiles generated calls to a stub that dumps registers and stack; each value must be where `place` says.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { leavesOf, valueSizeOf } from "../../src/abi/layout.ts";
import { alignmentOf, declare, defineTypes } from "../../src/abi/spelling.ts";
import { arrayOf, DOUBLE, FLOAT, intType, pointerTo, VOID } from "../../src/abi/types.ts";
import { PROBE_TARGETS } from "./probe-targets.ts";
import { functionOf, load, recordOf } from "./support.ts";

const CALLS = Number(process.env.ABI_PROBE_CALLS ?? 40);
const SLOT = 16;
const REGISTER_BYTES = 512;
const STACK_BYTES = 2048;

function sampleTypes(model) {
  const [char, short, int, long] = [1, 2, 4, 8].map((size) => intType(size, true));
  const pointer = pointerTo(VOID, model);
  const scalars = [char, intType(1, false), short, int, intType(4, false), long, pointer, model.longDouble];
  if (model.pointerSize === 8) scalars.push(intType(16, true));
  const structs = [
    ...[1, 3, 7, 9, 20].map((length) => [arrayOf(char, length)]),
    ...[1, 2, 3, 5].map((length) => [arrayOf(FLOAT, length)]),
    ...[1, 2, 4].map((length) => [arrayOf(DOUBLE, length)]),
    ...scalars.slice(-2).map((type) => [type]),
    [int, FLOAT],
    [DOUBLE, char],
    [FLOAT, DOUBLE],
    [pointer, DOUBLE],
    [long, long],
    [int, int, int],
  ].map((types, index) => recordOf("struct", `s${index}`, types, model));
  const unions = [
    [FLOAT, int],
    [FLOAT, arrayOf(FLOAT, 2)],
  ].map((types, index) => recordOf("union", `u${index}`, types, model));
  return { scalars, records: [...structs, ...unions] };
}

function sampleCalls({ scalars, records }) {
  const type = fc.oneof(fc.constantFrom(...scalars), fc.constantFrom(FLOAT, DOUBLE), fc.constantFrom(...records));
  const promoted = type.filter((each) => each !== FLOAT && !(each.kind === "int" && each.size < 4));
  const call = fc.record({
    returnType: type,
    named: fc.array(type, { minLength: 1, maxLength: 14, size: "max" }),
    unnamed: fc.oneof(fc.constant([]), fc.array(promoted, { maxLength: 8 })),
  });
  return fc.sample(call, { seed: 1, numRuns: CALLS, unbiased: true });
}

/** Never a NaN; some integers come out negative. */
function bytesOf(type, position) {
  const top = type.kind === "int" && position % 2 === 1 ? 0x80 : 0;
  return Buffer.from(Array.from({ length: type.size }, (_, at) => top + 0x21 + ((position * 17 + at * 5) % 89)));
}

function probeSource(target, abi, calls, records) {
  const stub = [target.enter, ...target.registers.map((name, at) => target.store(name, at * SLOT)), target.leave];
  const spell = (type, name) => declare(type, name, (convention) => abi.conventions.get(convention).attribute);
  const lines = [
    "#include <setjmp.h>\n#include <stdint.h>\n#include <stdio.h>",
    ...defineTypes(records, abi.model),
    `_Static_assert(((char)-1 < 0) == ${Number(abi.model.isCharSigned)} && sizeof(long) == ${abi.model.longSize}, "");`,
    ...[...records, abi.model.longDouble].map((type) => {
      const name = declare(type, "");
      return `_Static_assert(sizeof(${name}) == ${type.size} && _Alignof(${name}) == ${alignmentOf(type, abi.model)}, "");`;
    }),
    `_Alignas(16) char saved[${REGISTER_BYTES}]; jmp_buf back; void dump(void)${target.declaration ?? ""}; void (*volatile stub)(void) = dump;`,
    `asm(".text; .globl dump; .type dump, %function; .balign 4; dump: ${stub.join("; ")}");`,
    `void report(void) {
      fwrite(saved, 1, sizeof saved, stdout);
      fwrite(*(char **)saved, 1, ${STACK_BYTES}, stdout);
      longjmp(back, 1);
    }`,
  ];
  for (const [index, { type, values }] of calls.entries()) {
    const names = values.map((_, at) => `v${index}_${at}`);
    for (const [at, value] of values.entries()) {
      lines.push(
        `union { uint8_t b[${value.size}]; ${declare(value, "v")}; } ${names[at]} = {{${[...bytesOf(value, at)]}}};`,
      );
    }
    const [result, ...passed] = names.map((name) => `${name}.v`);
    lines.push(
      `void pass${index}(void) { ((${spell(pointerTo(type, abi.model), "")})stub)(${passed}); stub(); }`,
      `__attribute__((noipa)) ${spell({ ...type, parameters: [], isVariadic: false }, `make${index}`)} { return ${result}; }`,
      `void take${index}(void) { make${index}(); dump(); }`,
    );
  }
  lines.push(`void (*steps[])(void) = {${calls.map((_, index) => `pass${index}, take${index}`)}};
    int main(void) {
      volatile char room[${STACK_BYTES}] = {0};
      for (volatile int i = 0; i < ${2 * calls.length}; i++) if (!setjmp(back)) steps[i]();
      return room[0];
    }`);
  return lines.join("\n");
}

function runProbe(target, source) {
  const folder = mkdtempSync(join(tmpdir(), "flatline-abi-"));
  try {
    writeFileSync(join(folder, "probe.c"), source);
    const flags = ["-O1", "-static", "-fno-pie", "-Wno-psabi", ...(target.flags ?? [])];
    execFileSync(`${target.triple}-gcc`, [...flags, "probe.c", "-o", "probe"], { cwd: folder });
    return execFileSync(target.qemu, ["./probe"], { cwd: folder, maxBuffer: 1 << 26 });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Whether a dump holds the value at its place. */
function holds({ language, target, dump }, placed, type, bytes) {
  const number = (part) => BigInt(`0x${Buffer.from(language.isBigEndian ? part : part.toReversed()).toString("hex")}`);
  const read = (location) => {
    if (location.kind === "stack") return dump.subarray(REGISTER_BYTES + location.offset).subarray(0, location.size);
    const { offset, size } = location.register;
    const saved = target.registers.map((name) => language.register(name));
    const slot = saved.findIndex((each) => each.offset <= offset && offset < each.offset + BigInt(each.size));
    return dump.subarray(slot * SLOT + Number(offset - saved[slot].offset)).subarray(0, size);
  };
  let { pieces } = placed;
  if (placed.isByReference) {
    const stackPointer = number(read({ kind: "register", register: language.register(target.registers[0]) }));
    const location = {
      kind: "stack",
      offset: Number(number(read(pieces[0].location)) - stackPointer),
      size: type.size,
    };
    pieces = [{ location, offset: 0, extension: "none" }];
  }
  const found = Buffer.alloc(type.size);
  for (const { location, container, offset, extension, promotion } of pieces) {
    const part = read(location);
    if (extension === "float") {
      const order = language.isBigEndian ? "BE" : "LE";
      found[`writeFloat${order}`](part[`readDouble${order}`](), offset);
      continue;
    }
    part.copy(found, offset);
    const fill = promotion ?? extension;
    if (fill === "none") continue;
    const bits = 8 * (promotion ? 4 : read(container).length);
    const value = fill === "sign" ? BigInt.asIntN(8 * part.length, number(part)) : number(part);
    if (BigInt.asUintN(bits, value) !== BigInt.asUintN(bits, number(read(container)))) return false;
  }
  return leavesOf(type).every((leaf) => {
    const end = leaf.offset + valueSizeOf(leaf.type);
    return found.subarray(leaf.offset, end).equals(bytes.subarray(leaf.offset, end));
  });
}

test.each(Object.entries(PROBE_TARGETS))("%s passes values where GCC does", { timeout: 120_000 }, (_, target) => {
  const { language, abi } = load(...target.pair);
  const convention = target.convention ? abi.conventions.get(target.convention) : abi.defaultConvention;
  const types = sampleTypes(abi.model);
  const calls = sampleCalls(types).map(({ returnType, named, unnamed }) => ({
    type: { ...functionOf(returnType, named, unnamed.length > 0), convention: target.convention },
    unnamed,
    values: [returnType, ...named, ...unnamed],
  }));
  const output = runProbe(target, probeSource(target, abi, calls, types.records));
  const dumpSize = REGISTER_BYTES + STACK_BYTES;
  expect(output.length).toBe(2 * calls.length * dumpSize);

  const misplaced = calls.flatMap(({ type, unnamed, values }, index) => {
    const { result } = convention.place({ ...type, isVariadic: false });
    // The caller has already dropped a result from the x87 stack when the stub runs.
    const isOnX87 = result.pieces[0]?.container.register === language.register("ST0");
    const places = [result.isByReference || isOnX87 ? null : result, ...convention.place(type, unnamed).parameters];
    const wrong = places.findIndex((placed, at) => {
      const dump = output.subarray((2 * index + Number(at === 0)) * dumpSize);
      return placed && !holds({ language, target, dump }, placed, values[at], bytesOf(values[at], at));
    });
    return wrong < 0 ? [] : `value ${wrong} of ${declare(type, "f")} ${unnamed.map((each) => declare(each, ""))}`;
  });
  expect(misplaced).toEqual([]);
});
