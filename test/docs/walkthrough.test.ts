// Keeps the listings of docs/walkthrough.md true. Each follows a comment that says what it shows.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Session } from "../../src/api/session.ts";
import { openRuntimeData } from "../../src/node/session.ts";
import { hex } from "../../src/pcode/hex.ts";
import { requestFor } from "../support/engine.ts";

const root = join(import.meta.dirname, "../..");
const page = join(root, "docs/walkthrough.md");
const LISTING = /(<!-- (.+) -->\n```\w+\n)[^`]*(```)/g;

test("the walkthrough shows what flatline prints", async () => {
  const listings = new Map();
  const session = new Session(openRuntimeData({}), { dump: (pass, text) => listings.set(`dump ${pass}`, text) });
  const code = readFileSync(join(root, "examples/sum-list.hex"), "utf8");
  const request = requestFor(code, { baseAddress: 0, functionAddress: 0 });
  const { cCode, functionCode } = session.decompileFunction(request);
  listings.set("types", cCode.slice(cCode.indexOf("struct"), cCode.indexOf(functionCode)));
  listings.set("function", functionCode);

  const { memoryImage, languageId } = request;
  const instructions = session.disassemble({ memoryImage, languageId, baseAddress: 0 });
  const lines = instructions.map(
    ({ address, mnemonic, operands }) => `${hex(address).padEnd(6)}${mnemonic} ${operands}`,
  );
  listings.set("instructions", lines.map((line) => line.trimEnd()).join("\n"));
  const varnode = ({ space, offset, size }) => `${space === "const" ? "" : `${space} `}${hex(offset)}:${size}`;
  const operation = ({ opcode, output, inputs }) =>
    `${output === null ? "" : `${varnode(output)} = `}${opcode} ${inputs.map(varnode).join(", ")}`;
  for (const { address, pcode } of instructions)
    listings.set(`p-code at ${hex(address)}`, pcode.map(operation).join("\n"));

  const text = readFileSync(page, "utf8");
  expect(text.match(LISTING)).toHaveLength(text.match(/<!--/g).length);
  const renewed = text.replace(LISTING, (_, start, name, end) => `${start}${listings.get(name).trim()}\n${end}`);
  await expect(renewed).toMatchFileSnapshot(page);
});
