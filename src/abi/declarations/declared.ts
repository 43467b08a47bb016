import type { CType, FunctionType } from "../types.ts";

/** What a header, debug information or the table of library functions says about a function. */
export interface DeclaredFunction {
  readonly type: FunctionType;
  readonly isNoreturn: boolean;
  /** As `setjmp` and `vfork` do. */
  readonly returnsTwice: boolean;
  /** The parameter whose string says which unnamed arguments follow. */
  readonly format: { readonly kind: "printf" | "scanf"; readonly index: number } | null;
}

/** By the name of the symbol. */
export interface Declarations {
  readonly functions: ReadonlyMap<string, DeclaredFunction>;
  readonly variables: ReadonlyMap<string, CType>;
  /** What was left out, and why. */
  readonly warnings?: readonly string[];
}
