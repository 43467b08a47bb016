// Faults in what the engine makes of calls. The machine code and the C's statements agree in each, so only a real
// callee, the file's ABI or a register that is set for nothing else can show it.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { intType, VOID } from "../../src/abi/types.ts";
import { Targets } from "../../src/api/targets.ts";
import { scratch, session } from "../support/engine.ts";

const planted = vi.hoisted(() => ({ change: (subject, _program) => subject }));
vi.mock("../../src/verify/subject.ts", async (original) => {
  const { subjectOf } = await original();
  return { subjectOf: (...given) => planted.change(subjectOf(...given), given.at(-1).view.program) };
});

const files = new Map();

function build(triple, source, ...flags) {
  const output = join(scratch, [triple, source, ...flags].join(""));
  if (!files.has(output)) {
    const words = ["-O2", "-shared", "-fPIC", "-nostdlib", ...flags, join(import.meta.dirname, source), "-o", output];
    execFileSync(`${triple}-gcc`, words);
    files.set(output, readFileSync(output));
  }
  return Uint8Array.from(files.get(output));
}

async function verifyWith(bytes, name, change = (subject, _program) => subject) {
  planted.change = change;
  const { functions } = await session.loadBinary(bytes).verify({ functions: [name] });
  return functions[0];
}

const [X86_64, I686, AARCH64, ARM, MIPS] = [
  "x86_64-linux-gnu",
  "i686-linux-gnu",
  "aarch64-linux-gnu",
  "arm-linux-gnueabihf",
  "mips-linux-gnu",
];
const decoys = () => build(X86_64, "decoys.s");

/** Swaps the real code in, once the decoy is decompiled. In these files, code lies at its offset. */
function runRealCode(subject, program) {
  const real = build(X86_64, "decoys.s", "-Wa,--defsym,REAL=1");
  const { address, bytes } = program.memory.regionAt(subject.pointer);
  bytes.set(real.subarray(Number(address), Number(address) + bytes.length));
  return subject;
}

test.each([
  ["thunk_taken_not_to_return", /returns, but the C/],
  ["result_in_flag", /the result is|uses RDI/],
  ["result_in_saved_register", /the result is|uses RBX/],
  ["outlined_sequence", /the result is|uses R10/],
  ["push_and_return", /the result is/],
  ["return_to_grandparent", /the result is|uses RDI/],
  ["data_after_call", /the result is/],
  ["forwarded_stack_argument", /uses the stack at offset 8/],
  ["forwarded_float", /uses XMM0/],
])("%s is caught", async (name, message) => {
  expect(await verifyWith(decoys(), name)).toMatchObject({ difference: null });
  expect((await verifyWith(decoys(), name, runRealCode)).difference?.message).toMatch(message);
});

test.each(["inlined_helper", "inlined_return_thunk", "inlined_retpoline", "inlined_tail_call"])(
  "%s shows no difference",
  async (name) => {
    expect(await verifyWith(decoys(), name, runRealCode)).toMatchObject({ verdict: "agreed" });
  },
);

/** Changes how the C makes each of its calls. */
const inCalls = (change) => (subject) => ({
  ...subject,
  calls: new Map([...subject.calls].map(([address, calls]) => [address, calls.map(change)])),
});
const inCallPrototypes = (change) =>
  inCalls((facts) => ({ ...facts, prototype: facts.prototype && change(facts.prototype) }));
const passingOnly = (isKept) =>
  inCallPrototypes((prototype) => ({
    ...prototype,
    // As in the engine's prototypes, a parameter without parts only fills a gap.
    parameters: prototype.parameters.map((carried, at, all) =>
      isKept(carried, at, all) ? carried : { ...carried, parts: [] },
    ),
  }));
const inPrototype = (change) => (subject) => ({ ...subject, prototype: change(subject.prototype) });

const withoutLast = passingOnly((_, at, all) => at < all.length - 1);
const withoutArguments = passingOnly(() => false);
const withoutRegisters = passingOnly(({ parts }) => parts.every(({ location }) => location < 0));
const withoutStack = passingOnly(({ parts }) => parts.every(({ location }) => location >= 0));
const withoutHiddenPointer = inCallPrototypes((prototype) => ({
  ...prototype,
  hiddenPointer: null,
  parameters: prototype.parameters.slice(0, 1),
}));
const withoutPops = inCalls((facts) => ({ ...facts, popped: 0 }));
const asVoid = (prototype) => ({ ...prototype, results: [], returnType: VOID });
const lowHalfOnly = (prototype) => ({
  ...prototype,
  results: [{ type: intType(4, false), parts: prototype.results[0].parts.filter(({ shift }) => shift === 0) }],
});

test.each([
  ["a dropped stack argument", X86_64, "many", withoutLast, /weigh.* uses the stack at offset 24/],
  ["a dropped stack argument", ARM, "many", withoutLast, /weigh.* uses the stack at offset 16/],
  ["a dropped stack argument", MIPS, "many", withoutLast, /weigh.* uses the stack at offset 32/],
  ["a dropped float argument", X86_64, "scaled", withoutArguments, /scale.* uses XMM0/],
  ["a dropped float argument", AARCH64, "scaled", withoutArguments, /scale.* uses [dqz]0/],
  ["a dropped result pointer", AARCH64, "last_part", withoutHiddenPointer, /spread.* uses x8/],
  ["a dropped argument of a function in a table", AARCH64, "through_table", withoutArguments, /x[01]/],
  ["regparm through a pointer", I686, "ask", withoutRegisters, /passes 0x\w+ in E[ACD]X/],
  ["ms_abi through a pointer", X86_64, "ask", withoutStack, /passes 0x\w+ in the stack at offset 40/],
  [
    "an argument that the format names",
    ARM,
    "show",
    inCallPrototypes((prototype) => ({ ...prototype, parameters: prototype.parameters.slice(0, 2) })),
    /printf takes argument 3/,
  ],
  ["a lost result", X86_64, "widened", inPrototype(asVoid), /returns 0x\w+ in RAX/],
  ["a lost upper half of a result", ARM, "widened", inPrototype(lowHalfOnly), /returns 0x0 in r1/],
  ["a lost upper half of a result", I686, "widened", inPrototype(lowHalfOnly), /returns 0x0 in EDX/],
])("%s is caught on %s", async (_, triple, name, change, message) => {
  expect((await verifyWith(build(triple, "calls.c"), name, change)).difference?.message).toMatch(message);
});

test("stdcall through a pointer is caught", async () => {
  // With a frame pointer, nothing else goes wrong.
  const bytes = build(I686, "calls.c", "-fno-omit-frame-pointer");
  expect((await verifyWith(bytes, "through_table", withoutPops)).difference?.message).toMatch(/pops 8 bytes/);
});

test.each([
  [ARM, "-mfloat-abi=soft"],
  [MIPS, "-msoft-float"],
])("a wrong float ABI is caught on %s", async (triple, flag) => {
  const bytes = build(triple, "floats.c", flag);
  expect(await verifyWith(bytes, "cube")).toMatchObject({ verdict: "agreed" });
  const { get } = Targets.prototype;
  const ignoringTheFile = vi.spyOn(Targets.prototype, "get").mockImplementation(function (language, compiler) {
    return get.call(this, language, compiler);
  });
  const { difference } = await verifyWith(bytes, "cube").finally(() => ignoringTheFile.mockRestore());
  expect(difference?.message).toMatch(/argument \d of pow/);
});

test("the old destination of bsr is no input of a callee", async () => {
  expect(await verifyWith(build(X86_64, "calls.c"), "scanned")).toMatchObject({ verdict: "agreed" });
});

test.each([AARCH64, ARM, MIPS])("on %s the true C agrees with its real callees", async (triple) => {
  planted.change = (subject) => subject;
  expect(await session.loadBinary(build(triple, "calls.c")).verify()).toMatchObject({ differed: 0, undecided: 0 });
});
