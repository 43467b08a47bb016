import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Session } from "../../src/api/session.ts";
import { openRuntimeData } from "../../src/node/session.ts";
import { requestFor } from "../support/engine.ts";

const verifying = new Session(openRuntimeData({}), { verify: true });
const decompile = (hex, more) => verifying.decompileFunction(requestFor(hex, more));
const folder = join(import.meta.dirname, "cases");

test.each(readdirSync(folder).filter((name) => name.endsWith(".case")))("%s", async (name) => {
  const text = readFileSync(join(folder, name), "utf8");
  const field = (key) => new RegExp(`^${key}: ([^#\\n]*)`, "m").exec(text)[1].trim();
  const { functionCode } = decompile(field("bytes"), {
    languageId: field("language"),
    compilerSpec: field("compiler"),
  });
  await expect(functionCode).toMatchFileSnapshot(join(folder, name.replace(/case$/, "c")));
});
