import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { intType } from "../../src/abi/types.ts";
import { wrap } from "../../src/c/tree/operators.ts";
import { interpretIr } from "../../src/ir/interpret.ts";
import { execute, MachineState } from "../../src/pcode/machine.ts";
import { Memory } from "../../src/pcode/memory.ts";
import { decompileBare } from "../../src/pipeline/bare.ts";
import { createTarget } from "../../src/processors/index.ts";
import { interpretC } from "../../src/verify/interpret-c.ts";
import { compileAgain, compileBare, runProgram, scratch, session, TARGETS } from "../support/engine.ts";
import { catalog } from "../support/languages.ts";

const subject = (name) => join(import.meta.dirname, "subjects", `${name}.c`);
const BUILDS = TARGETS.flatMap((target) =>
  ["sort", "frame", "floats"].flatMap((name) => ["-O0", "-O2"].map((level) => ({ ...target, name, level }))),
);
const [ENTRY, ITEMS, FRAME] = [0x10000n, 0x50000n, 0x70000n];

function outputOf({ triple }, source) {
  const program = join(scratch, "program");
  compileAgain(triple, ["-Dfunc_10000=subject", source, subject("driver"), "-o", program]);
  return runProgram(triple, program);
}

test.each(BUILDS)("$name at $level on $triple behaves the same when compiled again", (build) => {
  const { languageId, compilerSpec } = build;
  const memoryImage = compileBare(build, subject(build.name), build.level);
  const result = session.decompileFunction({
    memoryImage,
    baseAddress: ENTRY,
    functionAddress: ENTRY,
    languageId,
    compilerSpec,
  });
  expect(result.functionInfo.isComplete).toBe(true);
  writeFileSync(join(scratch, "out.c"), result.cCode);
  expect(outputOf(build, join(scratch, "out.c"))).toBe(outputOf(build, subject(build.name)));
});

test.each(BUILDS)("$name at $level on $triple: p-code, the graph after each pass and the C tree agree", (build) => {
  const language = catalog.language(build.languageId);
  const target = createTarget(language, catalog.compilerSpec(build.languageId, build.compilerSpec), build.compilerSpec);
  const { integerArguments, integerResults, stackShift } = target.abi.defaultConvention;
  const bytes = compileBare(build, subject(build.name), build.level);
  const memory = new Memory([
    { address: ENTRY, bytes, size: bytes.length, isReadOnly: false, isVolatile: false, isExecutable: true },
  ]);
  const data = language.dataSpace;
  const start = () => {
    const state = new MachineState((_, address) => Math.imul(Number(address) ** 2 % 65521, 0x9e3779b1) >>> 24);
    for (const { register, value } of target.entryValues(ENTRY)) state.write(register, value);
    state.write(target.abi.stackPointer, FRAME - BigInt(stackShift));
    state.write(integerArguments[0], ITEMS);
    state.write(integerArguments[1], 0x5a6bn);
    return state;
  };
  const observe = (state, result) => [BigInt.asUintN(32, result), state.load(data, ITEMS, 64)];

  const machine = start();
  for (let address = ENTRY; ; ) {
    const { instruction, ops } = target.lift(memory, address, language.defaultContext);
    const transfer = execute(ops, machine, language.spaces);
    if (transfer.kind === "return") break;
    expect(["next", "jump"]).toContain(transfer.kind);
    address = transfer.target ?? address + BigInt(instruction.span);
  }
  const expected = observe(machine, machine.read(integerResults[0]));

  const inspect = (pass, fn) => {
    const state = start();
    const { values } = interpretIr(fn, {
      frame: FRAME,
      memory: state,
      input: ({ register }) => (register ? state.read(register) : 0n),
    });
    expect(observe(state, values[0]), pass).toEqual(expected);
  };
  const request = {
    target,
    regions: memory.regions,
    tailPadding: null,
    entry: ENTRY,
    context: language.defaultContext,
    sizeHint: null,
    symbols: [],
    declarations: null,
    budget: { maxInstructions: 1000, timeoutMs: null },
    debug: { verify: true, inspect },
  };
  const { tree } = decompileBare(request).lowered;

  const state = start();
  const operands = tree.parameters.map(({ type }, at) =>
    wrap(state.read(integerArguments[at]), intType(type.size, type.isSigned ?? false)),
  );
  const result = interpretC(tree, operands, {
    frameAddress: FRAME - 0x1000n,
    load: (address, size) => state.load(data, address, size),
    store: (address, size, value) => state.store(data, address, size, value),
  });
  // Two result registers come back as a struct or as a wide integer.
  const isWide = data.isBigEndian && tree.type.returnType.size > integerResults[0].size;
  const first = Array.isArray(result) ? result[0] : result >> (isWide ? 32n : 0n);
  expect(observe(state, first)).toEqual(expected);
});
