// @ts-expect-error The bundler turns the file into bytes, and the compiler has no type for it.
import binary from "gecko-profiler-demangle/index_bg.wasm" with { type: "bytes" };

/** `#demangler-binary` for browsers. */
export function demanglerBinary(): Uint8Array {
  return binary;
}
