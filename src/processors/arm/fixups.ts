// Helpers of GCC's that follow no calling convention.

/** For a `switch` in Thumb-1 code. The table follows the call, and `r0` is the index. */

const SWITCH = /^__gnu_thumb1_case_(?:([su])([qh])i|si)$/;

export function callFixup(name: string): string | undefined {
  // The caller has pushed its own return address, which the profiling hook gives back.
  if (name === "__gnu_mcount_nc") return "lr = *:4 sp; sp = sp + 4;";
  const match = SWITCH.exec(name);
  if (match === null) return undefined;
  const [, sign, width] = match;
  if (sign === undefined) return "table = (lr + 1) & -4; goto [table + *:4 (table + r0 * 4)];";
  const size = width === "q" ? 1 : 2;
  return `table = lr - 1; goto [table + ${sign === "s" ? "sext" : "zext"}(*:${size} (table + r0 * ${size})) * 2];`;
}
