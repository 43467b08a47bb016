import { createRequire } from "node:module";
import type { MultiDirectedGraph } from "graphology";

/** Loaded on first use. It is the ES module and not the CommonJS one, so that a user's `instanceof` holds. */
export function graphClass(): typeof MultiDirectedGraph {
  const require = createRequire(import.meta.url);
  return require(require.resolve("graphology").replace(/\.cjs\.js$/, ".mjs")).MultiDirectedGraph;
}
