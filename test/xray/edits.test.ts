import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { renameFunction, renameVariable, setPrototype } from "../../src/edits/editing.ts";
import { editAt, formatEdits, NO_EDITS, parseEdits } from "../../src/edits/edits.ts";
import { loadWithEdits } from "../../src/edits/loading.ts";
import { decompileWithEdits } from "../../src/edits/variables.ts";
import { session, X86 } from "../support/engine.ts";
import { buildSubject } from "./subject.ts";

// Never change a stored file: users hold files like it.
const VERSION_1 = readFileSync(new URL("stored/edits-v1.json", import.meta.url), "utf8");
const PROTOTYPE = "struct node { struct node *next; int value; };\nint sum_list(struct node *list)";

test("a file of version 1 opens whole, and is written back unchanged", () => {
  const edits = parseEdits(VERSION_1);
  expect(edits.functions).toEqual([
    {
      address: 0n,
      name: "sum_list",
      prototype: PROTOTYPE,
      variables: [{ name: "total", printedAs: "v1", places: ["0x7", "0x12"] }],
    },
    {
      address: 0xffffffff81000001n,
      name: null,
      prototype: null,
      variables: [
        { name: "count", printedAs: "a1", places: ["parameter 0"] },
        { name: "line", printedAs: "buffer", places: ["stack -72"] },
      ],
    },
  ]);
  expect(JSON.parse(formatEdits(edits))).toEqual(JSON.parse(VERSION_1));
  expect(parseEdits(`\ufeff${VERSION_1.replaceAll("\n", "\r\n")}`)).toEqual(edits);
});

test.each([
  ["{", /not JSON/],
  ["null", /no edits file/],
  ['{"version": 1}', /no edits file/],
  [VERSION_1.replace('"version": 1', '"version": 2'), /version 2.*upgrade/],
  [VERSION_1.replace('"0x0"', "0"), /functions\[0\]\.address/],
  [VERSION_1.replace("0xffffffff81000001", "0x00"), /0x0 twice/],
  [VERSION_1.replace('"variables"', '"variable"'), /did you mean variables/],
  [VERSION_1.replace('"total"', "7"), /variables\[0\]\.name must be a string/],
])("bad file %# is refused with its cause", (text, cause) => {
  expect(() => parseEdits(text)).toThrow(cause);
});

test("a prototype names the function, and follows a later rename", () => {
  const declared = setPrototype(NO_EDITS, 16n, "struct s { int (*f)(int); };\nvoid (*handler(struct s *f))(int);\n");
  expect(editAt(declared, 16n).name).toBe("handler");
  expect(editAt(renameFunction(declared, 16n, "f"), 16n)).toMatchObject({
    name: "f",
    prototype: "struct s { int (*f)(int); };\nvoid (*f(struct s *f))(int)",
  });
  expect(() => setPrototype(NO_EDITS, 16n, "int x")).toThrow(/end with a prototype/);
});

test("a variable renamed twice stays under its first name, and an empty name takes the edit back", () => {
  const shown = (name) => ({ name, places: ["0x14"] });
  const twice = renameVariable(renameVariable(NO_EDITS, 16n, shown("v1"), "sum"), 16n, shown("sum"), "total");
  expect(editAt(twice, 16n).variables).toEqual([{ name: "total", printedAs: "v1", places: ["0x14"] }]);
  expect(renameVariable(twice, 16n, shown("total"), "")).toEqual(NO_EDITS);
});

test.each(["<script>", "9lives", "while", "v2"])("%s is no name", (name) => {
  expect(() => renameFunction(NO_EDITS, 16n, name)).toThrow(/a name has|reserved/);
  expect(() => renameVariable(NO_EDITS, 16n, { name: "v1", places: [] }, name)).toThrow(/a name has|reserved/);
});

test("a renamed variable is found by its place, and one that is not found is a warning", () => {
  const binary = session.loadBinary(Buffer.from("8d047fc3", "hex"), X86);
  const variables = [
    { name: "factor", printedAs: "named_otherwise_then", places: ["parameter 0"] },
    { name: "lost", printedAs: "a1", places: ["0x2"] },
  ];
  const { functionCode, warnings } = decompileWithEdits(binary, { functions: [{ address: 0n, variables }] }, 0);
  expect(functionCode).toContain("return factor * 3;");
  expect(warnings).toMatchObject([{ code: "edit_unplaced", message: expect.stringContaining("a1 to lost") }]);
});

test.each(["-mthumb", "-marm"])("renaming a function built with %s changes only its name", (flag) => {
  const bytes = readFileSync(buildSubject("arm-linux-gnueabihf", [flag]));
  const { functionCode, functionInfo } = session.loadBinary(bytes).decompileFunction("collatz_steps");
  const renamed = loadWithEdits(session, bytes, {}, renameFunction(NO_EDITS, functionInfo.entryAddress, "steps"));
  expect(renamed.decompileFunction("steps").functionCode).toBe(functionCode.replace("collatz_steps", "steps"));
});
