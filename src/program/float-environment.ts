// Finds out whether a file works with the float environment: the rounding mode and the exception flags. Any of its
// functions may then run under any mode, so the answer is one for the whole file.
//
// Layer: program. It may import c/print and the layers before that.
import { FloatEnvironment } from "../state/environment.ts";
import type { LoadedFile } from "./file.ts";

const READS_FLAGS = /^_*(fetestexcept|fegetexceptflag|feenableexcept|statusfp|clearfp)$/;
const SETS_MODE = /^_*(fesetround|fesetenv|fesetmode|feupdateenv|fpsetround)$/;
/** The start-up code of every 32-bit Windows program calls this, to set the x87's precision. */
const SETS_MODE_ON_WINDOWS = /^_*(controlfp(_s)?|control87)$/;

const known = new WeakMap<LoadedFile, FloatEnvironment>();

export function floatEnvironmentOf(file: LoadedFile): FloatEnvironment {
  const found = known.get(file) ?? search(file);
  known.set(file, found);
  return found;
}

/** Bare memory may be of any size, so there only the `size` bytes of the function at `from` are looked at. */
export function floatEnvironmentAt(file: LoadedFile, from: bigint, size: number): FloatEnvironment {
  const isChangedHere = file.isBare && file.target.changesRounding(file.memory, from, size);
  return isChangedHere ? FloatEnvironment.Flags : floatEnvironmentOf(file);
}

/** The register that holds the mode holds the flags too, so code that writes it may be after either. */
function search({ image, target, memory, isBare }: LoadedFile): FloatEnvironment {
  const names = [...image.imports, ...image.symbols].map(({ name }) => name);
  const code = isBare ? [] : image.sections.filter(({ role }) => role === "code");
  const mayReadFlags =
    names.some((name) => READS_FLAGS.test(name)) ||
    code.some(({ address, size }) => target.changesRounding(memory, address, size));
  if (mayReadFlags) return FloatEnvironment.Flags;
  const is64Bit = target.abi.model.pointerSize === 8;
  return names.some((name) => SETS_MODE.test(name) || (is64Bit && SETS_MODE_ON_WINDOWS.test(name)))
    ? FloatEnvironment.Rounding
    : FloatEnvironment.Default;
}
