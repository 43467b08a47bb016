import type { DataModel } from "../types.ts";

const I386_ATTRIBUTES = ["stdcall", "fastcall", "thiscall", "regparm1", "regparm2", "regparm3"];

/** What C declarations depend on, and compiler specs do not state. */
export function platformFacts(
  languageId: string,
  compilerId: string,
  prototypes: readonly string[],
  model: DataModel,
): Partial<DataModel> {
  const [processor] = languageId.split(":");
  const isWindows = compilerId === "windows" || compilerId === "clangwindows";
  const followsArm = (processor === "ARM" || processor === "AARCH64") && !languageId.endsWith("AppleSilicon");
  const conventionNames = new Map<string, string>();
  if (processor === "x86" && (isWindows || compilerId === "gcc")) {
    if (model.pointerSize === 4) for (const name of I386_ATTRIBUTES) conventionNames.set(name, `__${name}`);
    else if (isWindows) conventionNames.set("sysv_abi", "sysv_abi");
    else conventionNames.set("ms_abi", "MSABI");
  }
  if (prototypes.includes("__stdcall_softfp")) conventionNames.set("aapcs", "__stdcall_softfp");
  const wideChar = { size: isWindows ? 2 : model.intSize, isSigned: !isWindows && !followsArm };
  return { isWindows, unnamedBitFieldsAlign: followsArm, wideChar, conventionNames };
}
