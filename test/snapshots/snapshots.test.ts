// Any change to the C shows here as a diff. `npm run snapshots` renews the files.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { session } from "../support/engine.ts";
import { BUILDS } from "./builds.ts";

test.each(BUILDS)("the C of $name", async ({ binary, snapshot }) => {
  const { cCode, warnings } = await session.loadBinary(readFileSync(binary)).toC({ jobs: 1 });
  const report = warnings.map(({ code, message }) => `// ${code}: ${message}\n`).join("");
  await expect(cCode + report).toMatchFileSnapshot(snapshot);
});
