import type { AbiVariant } from "../abi/variant.ts";
import type { Region } from "../pcode/memory.ts";

export interface Section {
  readonly name: string;
  readonly address: bigint;
  readonly size: number;
  readonly alignment: number;
  /**
   * `constant` is never written once loaded (`.data.rel.ro` too). `slots` is a table of pointers that the linker made
   * (GOT, import table). `stubs` is code that the linker made. `metadata` is for the loader or the unwinder alone.
   */
  readonly role: "code" | "stubs" | "constant" | "data" | "zeros" | "slots" | "metadata";
}

export interface ImageSymbol {
  readonly name: string;
  /** A code pointer for a function (odd for Thumb); for `thread-local`, an offset in the block. */
  readonly address: bigint;
  readonly size: number;
  readonly kind: "function" | "data" | "thread-local";
  readonly isExported: boolean;
  readonly isWeak: boolean;
  readonly version: string | null;
}

/** A function that the file's own code picks when it is loaded (an IFUNC). */
export interface IndirectFunction {
  /** The code pointer of the function that picks it. */
  readonly resolver: bigint;
  /** The names by which other files can call it. */
  readonly exports: readonly Pick<ImageSymbol, "name" | "version">[];
}

export interface Import {
  readonly name: string;
  readonly kind: "function" | "data" | "thread-local" | "unknown";
  readonly isWeak: boolean;
  readonly library: string | null;
  readonly version: string | null;
  /**
   * Where the loader copies the object to, if it does (a copy relocation). In a relocatable object, an import that is
   * called has an address in `stubs`; any other has one here, outside all regions, with a size that is only a bound.
   */
  readonly copy: { readonly address: bigint; readonly size: number } | null;
  /** The bytes of arguments that a function pops, where the file says. */
  readonly stackPop?: number;
  /** Set for a function that is the file's own, and that the loader binds as it does an import. */
  readonly indirect?: IndirectFunction;
}

/** What the loader puts in a pointer-sized slot. */
export type Pointer =
  | { readonly kind: "address"; readonly address: bigint }
  | { readonly kind: "import"; readonly name: string; readonly addend: bigint }
  /** A thread-local variable: `name` is an import's, or null for the file's own block. */
  | {
      readonly kind: "thread-local";
      readonly form: "module" | "block-offset" | "thread-offset" | "descriptor";
      readonly name: string | null;
      readonly offset: bigint;
    };

export interface ThreadLocalBlock {
  /** Of the initial bytes, which `pointers` may cover. */
  readonly address: bigint;
  readonly initialSize: number;
  readonly size: number;
  readonly alignment: number;
  /** In an executable: the block's distance from the thread pointer, which its code holds as a constant. */
  readonly threadOffset: bigint | null;
  /** What `__tls_get_addr` adds to the offset that it is given. */
  readonly lookupBias?: bigint;
}

/** One from an ARM exception index may hold several functions. No address here is marked as Thumb. */
export interface CodeRange {
  readonly address: bigint;
  readonly size: number;
  readonly isFragment: boolean;
  /** The unwinder may enter it at exception handlers or clean-ups (it has an LSDA). */
  readonly hasHandlers?: boolean;
}

/** A file of any format, loaded at its own addresses. */
export interface Image {
  readonly format: string;
  readonly kind: "executable" | "library" | "object" | "firmware";
  readonly languageId: string;
  /** Empty when neither the file nor the user names one: the language's default applies. */
  readonly compilerSpec: string;
  readonly abiVariant?: AbiVariant;
  readonly entryAddress: bigint | null;
  /** Every pointer in its data is in `pointers`, and its code holds no absolute address. */
  readonly isPositionIndependent: boolean;
  /** With relocations applied; the input is never written to. */
  readonly regions: readonly Region[];
  /** In address order, without overlap. Made from the segments where the file has no section headers. */
  readonly sections: readonly Section[];
  readonly symbols: readonly ImageSymbol[];
  readonly imports: readonly Import[];
  readonly pointers: ReadonlyMap<bigint, Pointer>;
  /** Linker-made code that only jumps on (PLT entries), by address: to an import's name, or to a code pointer. */
  readonly stubs: ReadonlyMap<bigint, string | bigint>;
  /** Stretches of code from unwind tables and the like, in address order. A fragment is entered mid-frame. */
  readonly codeRanges: readonly CodeRange[];
  /** Code pointers, in the order in which they run. */
  readonly initializers: readonly bigint[];
  readonly finalizers: readonly bigint[];
  /** Some of those two come from the lists that MinGW's start-up code runs. */
  readonly hasConstructorLists?: boolean;
  readonly threadLocal: ThreadLocalBlock | null;
  /** Where the stack protector's secret lies, if the file says. */
  readonly stackGuardAddress?: bigint;
  /** Registers that hold one address throughout the file, by name (MIPS and RISC-V `gp`, PowerPC's TOC pointer). */
  readonly fixedRegisters: ReadonlyMap<string, bigint>;
  readonly libraries: readonly string[];
  readonly soname: string | null;
  readonly warnings: readonly string[];
}
