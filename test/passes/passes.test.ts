// Tests of single passes: the IR before, the pass, the IR after. `npm run snapshots` writes the sections `after` and
// `notes` anew. What a case says of the pass's answer is never rewritten, and neither is the check of its behaviour.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { declare } from "../../src/abi/spelling.ts";
import { interpretIr } from "../../src/ir/interpret.ts";
import { printIr } from "../../src/ir/print.ts";
import { hex } from "../../src/pcode/hex.ts";
import { Observer } from "../../src/pipeline/observer.ts";
import { BOUND_PASSES } from "../../src/pipeline/passes/bound.ts";
import { findOrderFault, PassResult, runPasses, Simplify } from "../../src/pipeline/passes/driver.ts";
import { LOCAL_PASSES } from "../../src/pipeline/passes/local.ts";
import { DUMP_NAMES, PASS_NAMES, passNamed } from "../../src/pipeline/passes/names.ts";
import { parseCases, printCases } from "./case-file.ts";
import { environmentFor, parse, subjectFromCode, subjectFromIr } from "./subject.ts";

const folder = join(import.meta.dirname, "cases");
const PASSES = [...LOCAL_PASSES, ...BOUND_PASSES];
const ANSWERS = {
  [PassResult.Unchanged]: "unchanged",
  [PassResult.Changed]: "changed",
  [PassResult.StartAgain]: "start again",
};
const passCalled = (wanted) => PASSES.find(({ name }) => name === wanted);

/** Runs a pass as the driver does, but leaves no simplifying to the next. Gives the pass's first answer. */
function runAlone(pass, subject) {
  const answers = [];
  const run = (given) => answers[answers.push(pass.run(given)) - 1];
  const simplify = pass.simplify === Simplify.Later ? Simplify.Now : pass.simplify;
  runPasses([{ ...pass, run, simplify }], subject, new Observer({ verify: true }));
  return ANSWERS[answers[0]];
}

/** All that passes write down outside the graph, a line for each fact. */
function notesOf({ state, facts, jumps, survey }) {
  const show = (value) =>
    typeof value === "bigint" ? hex(value) : value instanceof Set ? [...value].map(show).join(" ") : value;
  return [
    ...Object.entries(facts)
      .filter(([, known]) => typeof known === "object")
      .flatMap(([name, known]) =>
        [...known].map((fact) => `${name}: ${Array.isArray(fact) ? fact.map(show).join(" -> ") : show(fact)}`),
      ),
    ...jumps.map(
      ({ address, isDirect, isFrameReleased }) =>
        `${isDirect ? "direct" : "indirect"} jump at ${hex(address)}, with the frame ${isFrameReleased ? "released" : "in use"}`,
    ),
    ...(survey?.escapes.map(({ offset, reachesDown }) => `escapes: ${offset}${reachesDown ? ", downwards" : ""}`) ??
      []),
    ...(state.stack.isUnoptimised ? ["unoptimised"] : []),
    ...state.sites
      .filter(({ isExact }) => isExact)
      .map(({ prototype }) => `exact call: ${prototype.parameters.map(({ type }) => declare(type, "")).join(", ")}`),
    ...state.findings.all.map(({ code, message }) => `${code}: ${message}`),
  ];
}

const FRAME = 0x7000_0000n;
const INPUTS = [0n, 1n, 2n, 3n, 5n, 9n, 10n, 97n, 1000n, 0x7fff_ffffn, 0xffff_ffffn, 0x7ff8_0000_0000_0000n, -1n];

/** What a function returns and stores outside its frame, on one choice of inputs. */
function behaviourOf(fn, seed) {
  const bytes = new Map();
  const byteAt = (address) => bytes.get(address) ?? ((address * 37n + BigInt(seed)) % 11n) * 23n;
  const memory = {
    load: (_, address, size) =>
      Array.from({ length: size }, (_, at) => byteAt(address + BigInt(at)) << BigInt(8 * at)).reduce((a, b) => a | b),
    store: (_, address, size, value) => {
      for (let at = 0; at < size; at++) bytes.set(address + BigInt(at), (value >> BigInt(8 * at)) & 0xffn);
    },
  };
  const input = (storage) => {
    const place = Number(storage.register?.offset ?? storage.offset) / 4;
    return INPUTS[(seed + Math.floor(seed / INPUTS.length) * place) % INPUTS.length];
  };
  const call = (_, target) => [target + 0x100n];
  const outcome = interpretIr(fn, { frame: FRAME, memory, input, call, other: () => 0x5000n, blockLimit: 200 });
  const stored = [...bytes].filter(([address]) => address < FRAME - 0x1000n || address > FRAME + 0x1000n);
  return outcome.kind === "limit" ? null : { outcome, stored };
}

function expectSameBehaviour(before, after) {
  let compared = 0;
  for (let seed = 0; seed < INPUTS.length ** 2; seed++) {
    const [expected, actual] = [behaviourOf(before, seed), behaviourOf(after, seed)];
    if (expected === null || actual === null) continue;
    expect(actual).toEqual(expected);
    compared++;
  }
  expect(compared).toBeGreaterThan(10);
}

/** The case, with the sections that the pass gives now. */
function runCase(name, { title, settings, sections }) {
  const { code } = sections;
  const program = environmentFor(settings, code);
  const { environment } = program;
  const subject =
    code === undefined ? subjectFromIr(sections.before, settings, program) : subjectFromCode(name, settings, program);
  const print = () => printIr(subject.state.fn, environment.target.language);
  const before = print();
  for (const earlier of settings.first?.split(" ") ?? []) runAlone(passCalled(earlier), subject);
  const [start, known] = [print(), notesOf(subject)];

  const answer = runAlone(passCalled(name), subject);
  expect(answer, title).toBe(settings.answer);
  const after = print();
  if (answer === "unchanged") expect(after, title).toBe(start);
  if (answer === "changed") expect(after, title).not.toBe(start);
  if (code === undefined && settings.differs === undefined)
    expectSameBehaviour(parse(before, environment), subject.state.fn);

  const notes = notesOf(subject).filter((note) => !known.includes(note));
  const renewed = code === undefined ? { before: sections.before } : { code, before };
  if (answer === "changed") renewed.after = after;
  if (notes.length > 0) renewed.notes = `${notes.join("\n")}\n`;
  return { title, settings, sections: renewed };
}

test.each(PASSES)("$name", async ({ name }) => {
  const path = join(folder, `${name}.txt`);
  const cases = parseCases(readFileSync(path, "utf8")).map((found) => runCase(name, found));
  expect(
    cases.some(({ sections }) => sections.after ?? sections.notes),
    "no case shows the pass at work",
  ).toBe(true);
  await expect(printCases(cases)).toMatchFileSnapshot(path);
});

test("every file of cases is that of a pass", () => {
  expect(readdirSync(folder).sort()).toEqual(PASSES.map(({ name }) => `${name}.txt`).sort());
});

describe("the tables", () => {
  const moved = (name, before) => {
    const others = PASSES.filter((pass) => pass.name !== name);
    return others.toSpliced(others.indexOf(passCalled(before)), 0, passCalled(name));
  };

  test("keep their own constraints", () => {
    expect(findOrderFault(LOCAL_PASSES)).toBeNull();
    expect(findOrderFault(PASSES)).toBeNull();
  });

  test("say why another order is wrong", () => {
    expect(findOrderFault(moved("divisions", "selects"))).toMatch(/^divisions must come after selects: some compilers/);
    expect(findOrderFault(moved("counter-tests", "loops"))).toBe("loops would simplify what counter-tests has made");
    expect(findOrderFault([...PASSES, passCalled("polls")])).toBe("two passes are called polls");
    expect(findOrderFault([passCalled("float-saves")])).toBe("the last pass leaves the graph unsimplified");
  });

  test("still take the first release's names", () => {
    const released =
      "ssa simplify prologue tail-calls frame addresses jump-tables carries calls objects pairs narrow polls switches " +
      "selects divisions constants loops loads returns counters arguments results";
    for (const name of released.split(" ")) {
      expect(DUMP_NAMES).toContain(name);
      expect(PASS_NAMES).toContain(passNamed(name));
    }
  });
});
