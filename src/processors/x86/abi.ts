import type { Abi } from "../../abi/convention.ts";
import { longDoubleOf, naturalAlignment } from "../../abi/model.ts";
import { withConventions } from "../../abi/placement.ts";
import type { Language } from "../../sleigh/language.ts";
import type { SpecReader } from "../conventions.ts";
import { i386Conventions } from "./abi-32.ts";
import { microsoft64, systemV64 } from "./abi-64.ts";

export function x86Abi(language: Language, read: SpecReader, id: string): Abi {
  const stated = read();
  const isWindows = id === "windows" || id === "clangwindows";
  if (!isWindows && id !== "gcc") return stated;

  // `long double` is x87's format on Windows too, because GCC compiles our output there.
  if (stated.model.pointerSize === 4) {
    const alignmentOf = (size: number): number => (size === 16 ? 16 : Math.min(size & -size, isWindows ? 8 : 4));
    const model = { ...stated.model, longDouble: longDoubleOf(12, 10), alignmentOf };
    const conventions = i386Conventions(language, stated.defaultConvention, model, isWindows);
    return { ...stated, model, stackAlignment: isWindows ? 4 : 16, ...withConventions(...conventions) };
  }

  const model = { ...stated.model, longDouble: longDoubleOf(16, 10), alignmentOf: naturalAlignment(16) };
  const abi = { ...stated, model, stackAlignment: 16 };
  const systemV = systemV64(language, stated.defaultConvention, model);
  const microsoft = microsoft64(language, stated.defaultConvention, model);
  if (!isWindows) {
    return { ...abi, redZone: 128, ...withConventions(systemV, { ...microsoft, name: "MSABI", attribute: "ms_abi" }) };
  }
  return { ...abi, ...withConventions(microsoft, { ...systemV, name: "sysv_abi", attribute: "sysv_abi" }) };
}
