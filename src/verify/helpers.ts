// How helpers run. One that only computes is worked out on both sides. Any other is a step, as a call is.
//
// Layer: verify. It may import program and the layers before that.
import type { Operation } from "../c/tree/tree.ts";
import { MAX_ARGUMENTS } from "../processors/linux/system-calls.ts";
import { constant, ones, type TracedTerm } from "./terms.ts";
import { dependingOn } from "./withheld.ts";

/** The search cannot steer through a helper, so its result forgets where it came from. */
export function computedBy(
  evaluate: (...inputs: bigint[]) => bigint,
  size: number,
  operands: readonly TracedTerm[],
): TracedTerm {
  const values = operands.map(({ value }) => value);
  const value = evaluate(...values);
  // A helper may ignore an operand, as that of `bsr` does the old value of its destination.
  const matters = (bits: bigint, at: number): boolean =>
    bits !== 0n &&
    [bits, bits & -bits, bits & values[at]].some(
      (flipped) => evaluate(...values.with(at, values[at] ^ flipped)) !== value,
    );
  const isUnset = operands.some(({ unset }, at) => matters(unset, at));
  const withheld = operands.filter((operand, at) => operand.withheld?.some(({ bits }) => matters(bits, at)));
  return dependingOn(withheld, constant(value, size, isUnset ? ones(size) : 0n));
}

/**
 * The name and the operands that the machine code has for an operation of the C. It makes each system call with its
 * number and all its registers, which are `given`. Those that the C leaves out are no difference.
 */
export function asLifted<Operand>(
  { name, systemCall }: Operation,
  operands: readonly (Operand | bigint)[],
  given: readonly TracedTerm[],
): { name: string; operands: readonly (Operand | bigint)[] } {
  if (systemCall === undefined) return { name, operands };
  const own = systemCall.number === null ? operands : [systemCall.number, ...operands];
  return {
    name: `linux_syscall${MAX_ARGUMENTS}`,
    operands: [...own, ...given.slice(own.length).map(({ value }) => value)],
  };
}
