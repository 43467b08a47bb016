// Helpers of the compilers that do not follow a calling convention. Each text runs with the return address pushed.

/** Only touch pages, or check the stack guard. */
const HARMLESS =
  /^(_{1,3}chkstk_(ms|darwin)|@?_{2,3}security_check_cookie(@4)?|_{2,3}guard_check_icall(_nop)?|__fentry__|_?mcount)$/;
/** Retpolines: each goes on to the address in its register. */
const THUNK =
  /^__(?:x86_indirect_thunk|llvm_retpoline|llvm_external_retpoline|llvm_lvi_thunk)_([er](?:[a-d]x|[sd]i|bp)|r[89]|r1[0-5])$/;
const PROBE = /^(_{1,3}chkstk|_{1,2}alloca(_probe(_8|_16)?)?)$/;

export function callFixup(name: string, isLongMode: boolean): string | undefined {
  const returns = isLongMode ? "RSP = RSP + 8;" : "ESP = ESP + 4;";
  if (HARMLESS.test(name)) return returns;
  if (name === "__x86_return_thunk") return `target = *:${isLongMode ? "8 RSP" : "4 ESP"}; ${returns} return [target];`;
  const register = THUNK.exec(name)?.[1].toUpperCase();
  if (register !== undefined && register.startsWith("R") === isLongMode) return `call [${register}];`;
  if (!PROBE.test(name) || name === "_alloca") return undefined;
  // In 64-bit code only MinGW's own probe moves the stack pointer.
  if (isLongMode)
    return name === "___chkstk" ? `${returns} RSP = RSP - RAX;` : name.endsWith("alloca") ? undefined : returns;
  const alignment = /_(8|16)$/.exec(name)?.[1];
  return `${returns} ESP = ${alignment === undefined ? "ESP - EAX" : `(ESP - EAX) & -${alignment}`};`;
}
