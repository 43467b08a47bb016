// The IR's text: whatever is printed parses back, and any other text gets an error that names its line.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Session } from "../../src/api/session.ts";
import { IrSyntaxError, parseIr } from "../../src/ir/parse.ts";
import { printIr } from "../../src/ir/print.ts";
import { verifyIr } from "../../src/ir/verify.ts";
import { openRuntimeData } from "../../src/node/session.ts";
import { inferPossibleBits } from "../../src/simplify/known-bits.ts";
import { BUILDS } from "../snapshots/builds.ts";
import { catalog } from "../support/languages.ts";

const x86 = catalog.language("x86:LE:64:default");
const parse = (text, machine = x86) => parseIr(text, machine, inferPossibleBits);

test.each(BUILDS.filter(({ name }) => name.endsWith("gcc-O2")))(
  "each dump of $name parses back",
  async ({ binary }) => {
    const dumps = new Map();
    const session = new Session(openRuntimeData({}), { dump: (pass, text) => dumps.set(text, pass) });
    const file = session.loadBinary(readFileSync(binary));
    await file.toC({ jobs: 1 });
    const machine = catalog.language(file.languageId);
    for (const [text, pass] of dumps) {
      const fn = parse(text, machine);
      verifyIr(fn, pass);
      expect(printIr(fn, machine)).toBe(text);
    }
    expect(dumps.size).toBeGreaterThan(200);
  },
);

const SAMPLE = `results RAX
b0 at 0x1000:
  v1:8 = INPUT [RDI]
  v2:4 = LOAD [ram] v1
  v3:1 = INT_EQUAL v2, 0x0:4
  if v3 goto b1 else b2
b1 at 0x1008 from b0:
  v4:8 = SYMBOL ["two\\u0020words"]
  v5 = CALL [at 0x1008; in RDI; out RAX] v4, v1
  v6:8 = RESULT [0] v5
  goto b2
b2 at 0x1010 from b0, b1:
  v7:8 = MULTIEQUAL v1, v6
  v8 = RETURN v7
`;

test.each([
  ["Windows' line ends", SAMPLE.replaceAll("\n", "\r\n")],
  ["a byte-order mark", `\ufeff${SAMPLE}`],
  ["tabs, empty lines and comments", SAMPLE.replaceAll("  ", "\t").replaceAll("\n", " # why\n\n")],
  ["other names", SAMPLE.replace(/\bv(\d)/g, "value_$1")],
])("text with %s reads the same", (_, text) => {
  expect(printIr(parse(text), x86)).toBe(SAMPLE);
});

test.each([
  ["INT_EQUAL v2", "INT_SAME v2", "line 5: INT_SAME is no opcode of a definition"],
  ["[ram] v1", "[ram] v9", "line 4: v9 is not defined"],
  ["v3:1 =", "v2:1 =", "line 5: v2 is defined twice"],
  ["else b2", "else b3", "line 6: there is no block b3"],
  ["[RDI]", "[R99]", "line 3: R99 is neither a register nor a stack slot"],
  ["[ram]", "[rom]", "line 4: expected an address space"],
  ["0x1008 from b0", "0x1008", "no earlier block leads to b1"],
  [SAMPLE, "", "line 1: there is no block"],
])("a fault at %j is named", (from, to, message) => {
  expect(() => parse(SAMPLE.replace(from, to))).toThrow(new IrSyntaxError(message));
});

test("damaged text parses or gets a syntax error", () => {
  const words = SAMPLE.split(/\b/);
  const edit = fc.tuple(fc.nat(words.length - 1), fc.oneof(fc.constantFrom("", ...words), fc.string()));
  const outcomes = new Set();
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
    const damaged = edits.reduce((text, [at, word]) => text.with(at, word), words);
    try {
      parse(damaged.join(""));
      outcomes.add("parsed");
    } catch (error) {
      if (!(error instanceof IrSyntaxError)) throw error;
      outcomes.add("refused");
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
  expect(outcomes.size).toBe(2);
});
