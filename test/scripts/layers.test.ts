import { expect, test } from "vitest";
import { layerFaults } from "../../scripts/layers.ts";

const HEAD = "// Layer: lift. It may import state and the layers before that.\n";

test.each([
  ["lift/flow.ts", `${HEAD}import { Op } from "../pcode/opcode.ts";`, []],
  ["lift/flow.ts", `${HEAD}import { x } from "../frame/slots.ts";`, [/from the later layer frame$/]],
  ["lift/flow.ts", `${HEAD}await import("../api/file.ts");`, [/from the later layer api$/]],
  ["lift/flow.ts", `${HEAD}import { x } from "node:fs";`, [/which browsers lack$/]],
  ["lift/flow.ts", "", [/^lacks the line: \/\/ Layer: lift/]],
  ["node/files.ts", 'import { x } from "node:fs";', []],
  ["misc/thing.ts", "", [/is in no layer/]],
])("the layers' check of %s: %j", (path, text, faults) => {
  expect(layerFaults(path, text)).toEqual(faults.map((fault) => expect.stringMatching(fault)));
});
