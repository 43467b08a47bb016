import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** `#demangler-binary` for Node: the file is read only when a name needs it. */
export function demanglerBinary(): Uint8Array {
  return readFileSync(createRequire(import.meta.url).resolve("gecko-profiler-demangle/index_bg.wasm"));
}
