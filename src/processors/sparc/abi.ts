import type { Abi } from "../../abi/convention.ts";
import { registerRun, registersNamed } from "../../abi/registers.ts";
import type { Language } from "../../sleigh/language.ts";
import { type SpecReader, withPreserved } from "../conventions.ts";
import { waitingWindow } from "./windows.ts";

export function sparcAbi(language: Language, read: SpecReader): Abi {
  const scratch = registerRun(language, "g", 1, 5);
  const abi = withPreserved(read({ linkRegister: "o7", stackAlignment: 8 }), (stated) => [
    ...stated.filter((register) => !scratch.includes(register)),
    ...waitingWindow(language),
  ]);
  // The zero, the system's two, and one in which the data notes that a `restore` has run.
  return { ...abi, globalRegisters: [...abi.globalRegisters, ...registersNamed(language, "g0 g6 g7 didrestore")] };
}
