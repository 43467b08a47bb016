// One function in bare memory. The memory is dressed as a file that says nothing, and goes through the same stages.
//
// Layer: pipeline. It may import verify and the layers before that.
import type { Declarations } from "../abi/declarations/declared.ts";
import type { Image } from "../formats/image.ts";
import { codePointer } from "../lift/linkage.ts";
import type { Region } from "../pcode/memory.ts";
import type { Target } from "../processors/target.ts";
import type { NamedAddress } from "../program/options.ts";
import { Program } from "../program/program.ts";
import type { Context } from "../sleigh/language.ts";
import type { StageOptions } from "./options.ts";
import { decompileOne } from "./single.ts";
import type { Written } from "./write.ts";

export interface BareRequest extends StageOptions {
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
  const { target, entry, context, sizeHint } = request;
  const program = bareProgram(request);
  const start = target.codeAt(entry, context);
  const pointer = program.functions.resolve(codePointer(target, start.address, start.context)) as bigint;
  return decompileOne(program, null, { pointer, sizeHint }, { ...request, rethrows: true });
}

export function bareProgram(request: Omit<BareRequest, "entry" | "sizeHint" | "budget">): Program {
  const { target, regions, tailPadding, context, symbols, declarations, keepsStackProtector } = request;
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
  return new Program(target, image, {
    symbols,
    declarations,
    debugInfo: null,
    keepsStackProtector,
    bare: { context, tailPadding },
  });
}
