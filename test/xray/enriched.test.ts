import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { familyOf } from "../../src/api/enriched/pcode.ts";
import { InvalidArgumentError, PcodeOpcode } from "../../src/index.ts";
import { toFunctionView } from "../../src/xray/function-view.ts";
import { controlFlowDiagram } from "../../src/xray/graph/control-flow.ts";
import { dataFlowDiagram } from "../../src/xray/graph/data-flow.ts";
import { decompile, session, X86 } from "../support/engine.ts";
import { faultsOf } from "./faults.ts";
import { buildSubject } from "./subject.ts";

// test edi, edi; jz 100a; lea eax, [rdi + rdi*2]; mov [rdx], eax; ret; 100a: lea eax, [rsi + 7]; ret
const BRANCHING = "85 ff 74 06 8d 04 7f 89 02 c3 8d 46 07 c3";
const runModule = (source, words = []) =>
  execFileSync("node", ["--input-type=module", "-e", source, "script", ...words], { encoding: "utf8" });

function viewOf(hex, target = X86) {
  const binary = session.loadBinary(Buffer.from(hex.replaceAll(" ", ""), "hex"), { ...target, baseAddress: 0x1000 });
  return toFunctionView(binary, binary.decompileFunction(0x1000, { enriched: true }));
}

test("it is off unless asked for, and changes nothing else", () => {
  const result = decompile(BRANCHING, { enriched: true });
  expect({ ...result, enriched: null }).toEqual(decompile(BRANCHING));
  expect(structuredClone(result)).toEqual(result);
});

test("ops, varnodes and tokens lead to each other and to their instruction", () => {
  const { pcode, tokens, blocks } = decompile(BRANCHING, { enriched: true }).enriched;
  const times = tokens.find(({ text, kind }, at) => text === "*" && kind === "operator" && tokens[at + 2].text === "3");
  const op = pcode.getPcodeOp(times.opId);
  expect(op).toMatchObject({ opcode: "INT_MULT", family: "arithmetic", instructionAddress: 0x1004n });
  expect(op.inputVarnodeIds.map(pcode.getVarnode)).toMatchObject([
    { space: "register", registerName: "EDI", parameterIndex: 0, size: 4, flags: { isInput: true } },
    { space: "const", offset: 3n, flags: { isConstant: true } },
  ]);
  const branch = pcode.pcodeOps.find(({ opcode }) => opcode === "CBRANCH");
  expect(branch.instructionAddress).toBe(0x1002n);
  expect(tokens.find(({ text }) => text === "if")).toMatchObject({ opId: branch.id, address: 0x1002n });
  expect([branch.trueTargetAddress, branch.falseTargetAddress].sort()).toEqual([0x1004n, 0x100an]);
  expect(blocks[blocks[branch.blockId].successorIds[0]].startAddress).toBe(branch.trueTargetAddress);
  for (const id of [-1, 0.5, pcode.varnodes.length, "0"])
    expect(() => pcode.getVarnode(id)).toThrow(InvalidArgumentError);
});

test.each([
  ["c6 06 01 48 ff c6 ff cf 74 f6 c3", "a predecrement that is compared"],
  ["c6 06 01 48 ff c6 ff cf 75 f6 c3", "a predecrement that is tested"],
])("the tokens of %s join to the code: %s", (hex) => {
  const result = decompile(hex, { enriched: true });
  expect(result.functionCode).toContain("--a1");
  expect(faultsOf(result)).toEqual([]);
});

test("an opaque instruction has its name and its warning", () => {
  const { pcode, instructions } = decompile("90 0f 01 ee c3", { enriched: true }).enriched;
  expect(pcode.pcodeOps.find(({ opcode }) => opcode === "CALLOTHER").operationName).toBe("rdpkru_u32");
  expect(instructions.map(({ warnings }) => warnings.map(({ code }) => code))).toEqual([
    [],
    ["opaque_instruction"],
    [],
  ]);
});

test("each opcode has the family that its type says", () => {
  const inFamily = (family) =>
    Object.values(PcodeOpcode)
      .filter((opcode) => familyOf(opcode) === family)
      .join(" ");
  expect(inFamily("bitwise")).toBe("INT_NEGATE INT_XOR INT_AND INT_OR INT_LEFT INT_RIGHT INT_SRIGHT POPCOUNT LZCOUNT");
  expect(inFamily("highlevel")).toBe("CPOOLREF NEW CAST PTRADD PTRSUB SEGMENTOP INSERT EXTRACT");
  expect(inFamily("dataflow")).toBe("MULTIEQUAL INDIRECT");
  expect(inFamily("comparison").split(" ")).toHaveLength(14);
});

test("toGraph gives an instance of the user's own graphology, with parallel edges", () => {
  const printed = runModule(`
    import { MultiDirectedGraph } from "graphology";
    import { decompileFunction } from "flatline";
    const memoryImage = Buffer.from("89f80fafc7c3", "hex"); // a1 * a1
    const request = { memoryImage, baseAddress: 0, functionAddress: 0, enriched: true, ...${JSON.stringify(X86)} };
    const { pcode } = decompileFunction(request).enriched;
    const graph = pcode.toGraph();
    const node = "op:" + pcode.pcodeOps.find(({ opcode }) => opcode === "INT_MULT").id;
    const edges = graph.mapEdges(node, (_, attributes) => attributes).sort((a, b) => a.inputIndex - b.inputIndex);
    console.log(JSON.stringify([graph instanceof MultiDirectedGraph, graph.inNeighbors(node).length, edges]));`);
  expect(JSON.parse(printed)).toEqual([
    true,
    1,
    [{ kind: "input", inputIndex: 0 }, { kind: "input", inputIndex: 1 }, { kind: "output" }],
  ]);
});

test("a delay slot stands in its branch's block, and the taken edge is the true one", () => {
  // beqz a0, 1010; li v0, 1; sw v0, 0(a1); li v0, 2; 1010: jr ra; nop
  const view = viewOf("10800003 24020001 aca20000 24020002 03e00008 00000000", { languageId: "MIPS:BE:32:default" });
  const { nodes, edges } = controlFlowDiagram(view);
  expect(nodes.map(({ lines }) => lines.slice(1).map(({ address }) => Number(address) - 0x1000))).toEqual([
    [0, 4],
    [8, 12],
    [16, 20],
  ]);
  expect(edges.map(({ from, to, kind }) => `${from} ${kind} ${to}`)).toEqual([
    "block:0x1000 true block:0x1010",
    "block:0x1000 false block:0x1008",
    "block:0x1008 jump block:0x1010",
  ]);
});

test("each overlay adds its own edges", () => {
  // call 100e; test eax, eax; jz 100d; add [rdx], rax; nop; 100d: ret; 100e: mov rax, [rdi]; mov rdx, [rsi]; ret
  const view = viewOf("e8 09000000 85 c0 74 04 48 01 02 90 c3 48 8b 07 48 8b 16 c3");
  const kindsWith = (overlays) => [...new Set(dataFlowDiagram(view, overlays).edges.map(({ kind }) => kind))].sort();
  expect(kindsWith([])).toEqual(["data"]);
  expect(kindsWith(["call"])).toEqual(["call", "data"]);
  expect(kindsWith(["iop"])).toEqual(["data", "iop"]);
  expect(kindsWith(["control"])).toEqual(["control", "data", "false", "true"]);
});

describe.each(["x86_64-linux-gnu", "arm-linux-gnueabihf", "mips-linux-gnu"])("on %s", (triple) => {
  test("all functions are consistent, and a call that never returns ends its block", async () => {
    const binary = session.loadBinary(readFileSync(buildSubject(triple)));
    const results = [];
    for await (const result of binary.decompileAll({ enriched: true })) results.push(result);
    expect(results.length).toBeGreaterThan(3);
    expect(results.flatMap(faultsOf)).toEqual([]);
    const { nodes, edges } = controlFlowDiagram(
      toFunctionView(binary, binary.decompileFunction("main", { enriched: true })),
    );
    const exiting = nodes.find(({ lines }) => lines.some(({ text }) => text.endsWith(" exit")));
    expect(edges.filter(({ from, to }) => from === exiting.id || to === exiting.id)).toMatchObject([
      { to: exiting.id },
    ]);
  });
});

test("the examples in the docs run", () => {
  const [constants, slice] = [...readFileSync("docs/enriched.md", "utf8").matchAll(/```js\n(.*?)```/gs)].map(
    ([, code]) => code,
  );
  const path = buildSubject();
  expect(runModule(constants, [path])).toContain("main: exit, argument 0 = 64\n");
  const lines = runModule(slice, [path, "main", "printf", "1"]).trim().split("\n");
  expect(lines.filter((line) => line.startsWith("parameter")).sort()).toEqual(["parameter argc", "parameter argv"]);
  expect(lines.filter((line) => line.endsWith(" CALL"))).toHaveLength(3);
});
