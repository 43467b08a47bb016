// What the user's headers, debug information and the tables of library functions say about a program's functions and
// objects. The user goes first, then debug information, then the tables.
//
// Layer: program. It may import c/print and the layers before that.

import type { DeclaredFunction } from "../abi/declarations/declared.ts";
import { libraryFunction, libraryVariable } from "../abi/library/index.ts";
import type { CType } from "../abi/types.ts";
import type { Image } from "../formats/image.ts";
import { isThreadLookup } from "../lift/thread-locals.ts";
import type { CallTarget } from "../state/environment.ts";
import type { SourceVariable } from "../state/source-names.ts";
import type { LoadedFile } from "./file.ts";
import type { KnownFunctions } from "./functions.ts";
import { indexBefore, spanAt } from "./sorted.ts";

/** A sign of 32-bit `off_t` and `time_t` on a 32-bit processor, as the library's prototypes have them. */
function usesOldGlibc({ imports }: Image): boolean {
  return imports.some(({ version }) => version?.startsWith("GLIBC_2.") && Number(version.split(".")[1]) < 33);
}

export class Declared {
  readonly #file: LoadedFile;
  readonly #functions: KnownFunctions;
  readonly #isGlibc: boolean;

  constructor(file: LoadedFile, functions: KnownFunctions) {
    this.#file = file;
    this.#functions = functions;
    this.#isGlibc = usesOldGlibc(file.image);
  }

  function(target: CallTarget): DeclaredFunction | undefined {
    const { options, isBare } = this.#file;
    if (typeof target === "string") {
      const declared = options.declarations?.functions.get(target);
      return declared !== undefined || isThreadLookup(target) ? declared : this.#fromLibrary(target);
    }
    const known = this.#functions.of(target);
    const name = known?.name ?? `func_${this.#file.addressOf(target).toString(16)}`;
    const declared = options.declarations?.functions.get(name) ?? options.debugInfo?.functionAt(target)?.declared;
    // A local function may have a library function's name and another meaning. So may one of a program, which the
    // linker exports just because the library has that name too.
    const isProgram = this.#file.layout.imports.has("__libc_start_main");
    const mayBeLibrary = isBare ? known?.name != null : this.#functions.isExported(target) && !isProgram;
    return declared ?? (mayBeLibrary ? this.#fromLibrary(name) : undefined);
  }

  #fromLibrary(name: string): DeclaredFunction | undefined {
    return libraryFunction(name, this.#file.target.abi.model, this.#isGlibc);
  }

  /** The name and the type of the object that starts at an address, or of an import, as far as they are declared. */
  object(key: bigint | string): { name: string | undefined; type: CType | undefined } {
    const { declarations, debugInfo, symbols } = this.#file.options;
    if (typeof key === "string")
      return { name: key, type: declarations?.variables.get(key) ?? libraryVariable(key, this.#file.target.abi.model) };
    const copy = spanAt(this.#file.layout.copies, key);
    if (copy?.address === key) return this.object(copy.imported.name);
    const globals = debugInfo?.globals ?? [];
    const debug = globals[indexBefore(globals, key, ({ address }) => address)];
    const global = debug?.address === key && !debug.isThreadLocal ? debug : undefined;
    const symbol = this.#file.layout.objectAt(key);
    const name =
      symbols.find(({ address, kind }) => address === key && kind === "data")?.name ??
      (symbol?.address === key && (symbol.isExported || !global) ? symbol.name : global?.name);
    return { name, type: declarations?.variables.get(name ?? `data_${key.toString(16)}`) ?? global?.type ?? undefined };
  }

  /** Where debug information puts the variables of the function at an address. */
  sourceVariables(entry: bigint): readonly SourceVariable[] {
    const { language } = this.#file.target;
    const locals =
      this.#file.options.debugInfo?.functionAt(this.#functions.byAddress.get(entry)?.pointer ?? entry)?.locals ?? [];
    return locals.flatMap(({ name, type, locations }) =>
      locations.flatMap((location): SourceVariable[] => {
        const { start, end } = location;
        const register = location.kind === "frame" ? null : language.register(location.register);
        if (location.part !== undefined || register === undefined) return [];
        return [{ name, type, start, end, register, offset: location.kind === "register" ? null : location.offset }];
      }),
    );
  }
}
