// Bundles the library, the command, the browser's library and the viewer into dist/. One file loads faster than a hundred.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, build, type Metafile } from "esbuild";
import { INDEX_FILE, PROCESSORS_FOLDER } from "../src/api/data-index.ts";
import { indexData } from "../src/node/data-index.ts";

const COMMON = { bundle: true, format: "esm", legalComments: "none", metafile: true } satisfies BuildOptions;
const FOR_BROWSERS = { ...COMMON, platform: "browser", target: "es2023", minify: true } as const;

rmSync("dist", { recursive: true, force: true });
const results = await Promise.all([
  build({
    ...COMMON,
    entryPoints: {
      index: "src/index.ts",
      cli: "src/cli/main.ts",
      "batch-thread": "src/node/batch/thread.ts",
      thread: "src/node/thread.ts",
      "xray-cli": "src/cli/xray-main.ts",
    },
    outdir: "dist",
    splitting: true,
    platform: "node",
    target: "node20.20",
    external: ["commander", "bullmq", "ioredis", "zod", "@modelcontextprotocol/server"],
  }),
  build({ ...FOR_BROWSERS, entryPoints: { browser: "src/browser/index.ts" }, outdir: "dist" }),
  build({
    ...FOR_BROWSERS,
    entryPoints: [
      { in: "src/xray/page/index.html", out: "index" },
      { in: "src/xray/page/icon.svg", out: "icon" },
      { in: "src/xray/page/main.tsx", out: "page" },
      { in: "src/xray/page/styles/index.css", out: "page" },
      { in: "src/xray/workers/engine.ts", out: "engine-worker" },
      { in: "src/xray/workers/layout.ts", out: "layout-worker" },
    ],
    outdir: "dist/xray",
    loader: { ".html": "copy", ".svg": "copy" },
    tsconfig: "src/xray/tsconfig.json",
  }),
]);
writeFileSync("dist/xray/LICENSES.txt", licencesOf(results.map(({ metafile }) => metafile)));

if (existsSync("data/VERSION")) {
  const catalog = { location: join("data", PROCESSORS_FOLDER), version: readFileSync("data/VERSION", "utf8").trim() };
  writeFileSync(join("data", INDEX_FILE), JSON.stringify(indexData(catalog)));
}

/** The licence of each package that a bundle holds. */
function licencesOf(metafiles: Metafile[]): string {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const sections = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `==== ${name} ${version} ====\n\n${file === undefined ? license : readFileSync(join(folder, file), "utf8")}`;
  });
  return sections.join("\n\n");
}
