import { demanglerBinary } from "#demangler-binary";
import { withMemoryLimit } from "./memory-limit.ts";

/** What the module of the package `gecko-profiler-demangle` exports. */
interface Demangler {
  readonly memory: { readonly buffer: ArrayBuffer };
  __wbindgen_malloc(size: number, alignment: number): number;
  __wbindgen_free(address: number, size: number, alignment: number): void;
  /** Takes over the name's memory. Gives the name back, less an underscore, if it cannot read it. */
  demangle_any(address: number, size: number): [address: number, size: number];
}

/** The part of the standard API that we use, which the compiler's libraries only declare along with the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Demangler };
};

/** Itanium's and Rust's two schemes, with the underscore that Mach-O adds or without; then Microsoft's. */
const MANGLED = /^(__?Z[A-Za-z\d]|__?R\d*[CMXYNI]|\?)[!-~]+$/;
const MAX_LENGTH = 16_384;
/** A short name can refer to its own parts so often that its text would fill any memory. */
const SPARE_PAGES = 16;

let binary: Uint8Array | undefined;
let compiled: object | undefined;
let demangler: Demangler | undefined;
let failure: string | null = null;

export function isMangled(name: string): boolean {
  return name.length <= MAX_LENGTH && MANGLED.test(name);
}

/** Why names stay mangled on this thread, once the demangler has been asked for and could not start. */
export function demanglerFailure(): string | null {
  return failure;
}

/** A C++, MSVC or Rust symbol as the source spells it; undefined for any other name. The result is no C identifier. */
export function demangle(name: string): string | undefined {
  if (failure !== null || !isMangled(name)) return undefined;
  demangler ??= start();
  if (demangler === undefined) return undefined;
  try {
    const text = run(demangler, name);
    return name.endsWith(text) || text.length > MAX_LENGTH ? undefined : text;
  } catch {
    // It ran out of memory or of stack, and its state is lost.
    demangler = undefined;
    return undefined;
  }
}

function start(): Demangler | undefined {
  binary ??= withMemoryLimit(demanglerBinary(), SPARE_PAGES);
  try {
    compiled ??= new WebAssembly.Module(binary);
    const imports = { "./index_bg.js": { __wbindgen_init_externref_table() {} } };
    return new WebAssembly.Instance(compiled, imports).exports;
  } catch (error) {
    // However small a module's memory is, V8 reserves 10 GiB of addresses around it, unless it checks the bounds itself.
    failure =
      error instanceof RangeError
        ? "there is too little address space for the demangler; raise `ulimit -v`, or set NODE_OPTIONS=--disable-wasm-trap-handler"
        : "the demangler needs WebAssembly, which is switched off";
    return undefined;
  }
}

function run({ memory, __wbindgen_malloc, __wbindgen_free, demangle_any }: Demangler, name: string): string {
  const input = __wbindgen_malloc(name.length, 1);
  new TextEncoder().encodeInto(name, new Uint8Array(memory.buffer, input, name.length));
  const [address, size] = demangle_any(input, name.length);
  const text = new TextDecoder().decode(new Uint8Array(memory.buffer, address, size));
  __wbindgen_free(address, size, 1);
  return text;
}
