// Checks that imports go one way. A folder of src/ may import only from itself and from the folders before it here.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

const LAYERS = `
  containers pcode sleigh abi processors formats
  ir simplify state lift frame signatures idioms variables types
  c/tree c/structure c/lower c/shorthand c/print
  program verify pipeline api edits
  browser node xray cli`
  .trim()
  .split(/\s+/);

/** The engine's core. Each of its files names its layer below its header, for a reader who opens only that file. */
const CORE = LAYERS.slice(LAYERS.indexOf("ir"), LAYERS.indexOf("api"));

/** These run in a browser as well as in Node, or only there. */
const PORTABLE = LAYERS.filter((layer) => layer !== "node" && layer !== "cli");

function layerOf(path: string): string | undefined {
  return LAYERS.find((layer) => path.startsWith(`${layer}/`));
}

function layerLine(layer: string): string {
  return `// Layer: ${layer}. It may import ${LAYERS[LAYERS.indexOf(layer) - 1]} and the layers before that.`;
}

/** `path` is relative to src/. */
export function layerFaults(path: string, text: string): string[] {
  const layer = layerOf(path);
  if (layer === undefined) return path === "index.ts" ? [] : ["is in no layer"];
  const faults: string[] = [];
  // Each entry of the package has all its public types, wherever they are defined.
  const code = text.replace('export type * from "../index.ts";', "");
  for (const [, specifier] of code.matchAll(/(?:\bfrom |^import |\bimport\()"([^"]+)"/gm)) {
    if (specifier.startsWith("node:") && PORTABLE.includes(layer))
      faults.push(`imports ${specifier}, which browsers lack`);
    if (!specifier.startsWith(".")) continue;
    const imported = posix.join(posix.dirname(path), specifier);
    // The package's entry gathers all the layers up to node/.
    const other = imported === "index.ts" ? "node" : layerOf(imported);
    const isLater = other !== undefined && LAYERS.indexOf(other) > LAYERS.indexOf(layer);
    if (isLater) faults.push(`imports ${specifier}, from the later layer ${other}`);
  }
  if (CORE.includes(layer) && !text.includes(layerLine(layer))) faults.push(`lacks the line: ${layerLine(layer)}`);
  return faults;
}

if (process.argv[1] === import.meta.filename) {
  const paths = readdirSync("src", { recursive: true, encoding: "utf8" }).filter((path) => /\.tsx?$/.test(path));
  for (const path of paths.map((native) => native.replaceAll("\\", "/"))) {
    for (const fault of layerFaults(path, readFileSync(`src/${path}`, "utf8"))) {
      console.error(`src/${path} ${fault}`);
      process.exitCode = 1;
    }
  }
}
