// The library functions that the source called only through a macro.
//
// Layer: c/tree. It may import types and the layers before that.
import { CLASS_TABLE } from "../../idioms/ctype.ts";

export const ERRNO_FUNCTIONS = new Set(["__errno_location", "__errno", "__error", "_errno"]);

export function isBehindMacro(callee: bigint | string | undefined): boolean {
  return typeof callee === "string" && (callee === CLASS_TABLE || ERRNO_FUNCTIONS.has(callee));
}
