import type { Abi } from "../../abi/convention.ts";
import { registerRun } from "../../abi/registers.ts";
import type { Language } from "../../sleigh/language.ts";
import { type SpecReader, withPreserved } from "../conventions.ts";
import { waitingWindow } from "./windows.ts";

export function sparcAbi(language: Language, read: SpecReader): Abi {
  const scratch = registerRun(language, "g", 1, 5);
  return withPreserved(read({ linkRegister: "o7", stackAlignment: 8 }), (stated) => [
    ...stated.filter((register) => !scratch.includes(register)),
    ...waitingWindow(language),
  ]);
}
