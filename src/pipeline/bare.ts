import type { Declarations } from "../abi/declarations/declared.ts";
import type { Image } from "../formats/image.ts";
import { codePointer } from "../lift/linkage.ts";
import type { Region } from "../pcode/memory.ts";
import type { Target } from "../processors/target.ts";
import { Program } from "../program/program.ts";
import type { Context } from "../sleigh/language.ts";
import type { NamedAddress } from "./outcome.ts";
import { decompileOne } from "./single.ts";
import type { StageOptions } from "./store.ts";
import type { WriteOptions, Written } from "./writer.ts";

/** One function in bare memory. */
export interface BareRequest extends StageOptions, WriteOptions {
  readonly target: Target;
  readonly regions: readonly Region[];
  readonly tailPadding: Uint8Array | null;
  /** A code pointer. */
  readonly entry: bigint;
  readonly context: Context;
  readonly sizeHint: number | null;
  readonly symbols: readonly NamedAddress[];
  readonly declarations: Declarations | null;
  readonly keepsStackProtector: boolean;
}

export function decompileBare(request: BareRequest): Written {
  const { target, regions, tailPadding, entry, context, symbols, declarations, keepsStackProtector } = request;
  const image: Image = {
    format: "raw",
    kind: "firmware",
    languageId: target.language.id,
    compilerSpec: target.abi.id,
    entryAddress: null,
    isPositionIndependent: false,
    regions,
    sections: [],
    symbols: [],
    imports: [],
    pointers: new Map(),
    stubs: new Map(),
    codeRanges: [],
    initializers: [],
    finalizers: [],
    threadLocal: null,
    fixedRegisters: new Map(),
    libraries: [],
    soname: null,
    warnings: [],
  };
  const program = new Program(target, image, {
    symbols,
    declarations,
    debugInfo: null,
    keepsStackProtector,
    bare: { context, tailPadding },
  });
  const start = target.codeAt(entry, context);
  return decompileOne(
    program,
    null,
    program.resolve(codePointer(target, start.address, start.context)) as bigint,
    request.sizeHint,
    { ...request, rethrows: true },
  );
}
