// In a file that is loaded at a fixed place, a number that lies among its addresses is taken for one. That is wrong for
// a size or a limit:
//
//     malloc(0x500000)        with an array in .bss that spans 0x500000
//
// Such a number stays a number if it is round, and nothing uses it but as one: as an integer argument, or to compare
// an integer with.
//
// Layer: types. It may import variables and the layers before that.

import type { Value } from "../ir/graph.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isIntegerComparison } from "../pcode/opcode-classes.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import type { LocalClasses } from "./classes.ts";
import type { Reference } from "./constraints.ts";
import { Hint, KINDS } from "./hints.ts";
import { gcd } from "./shape.ts";
import type { TypeSolver } from "./solver.ts";

/** A parameter of a function of the file. */
export type Parameter = readonly [callee: CallTarget, index: number];

/** As people write sizes and limits, or one less. */
export function isRound(number: bigint): boolean {
  return [number, number + 1n].some((near) => near % 4096n === 0n || near % 1000n === 0n);
}

/**
 * The addresses that this function uses only as numbers, or only passes on. For each: the parameters that must turn out
 * to be integers too.
 */
export function findPossibleNumbers(
  { fn, sites }: Parts<"fn" | "sites">,
  values: readonly Value[],
  classes: LocalClasses,
): Map<bigint, Parameter[]> {
  const { graph } = fn;
  const possible = new Map<bigint, Parameter[]>();
  const refuted = new Set<bigint>();
  for (const user of values) {
    for (const [at, operand] of operandsOf(fn, user).entries()) {
      if (graph.opcode(operand) !== Op.ADDRESS || !isRound(graph.number(operand))) continue;
      const number = graph.number(operand);
      const parameters = possible.get(number) ?? [];
      possible.set(number, parameters);
      const site = graph.opcode(user) === Op.CALL && at > 0 ? sites[graph.extra(user)] : undefined;
      if (site?.callee && site.prototype?.isDeclared === false) {
        parameters.push([site.callee.target, at - 1]);
      } else if (site !== undefined) {
        const isNamed = site.isExact || at <= (site.prototype?.namedCount ?? 0);
        if (!isNamed || site.prototype?.parameters[at - 1]?.type.kind !== "int") refuted.add(number);
      } else if (
        !isIntegerComparison(graph.opcode(user)) ||
        (classes.hintsOf(graph.input(user, 1 - at)) & KINDS) !== Hint.Integer
      ) {
        refuted.add(number);
      }
    }
  }
  for (const number of refuted) possible.delete(number);
  return possible;
}

/** Whether a function that names an address has no use for it but as a number. */
export function isNumber(solver: TypeSolver, { asNumber }: Reference<bigint | string>): boolean {
  return asNumber?.every(([callee, index]) => solver.isPlainInteger(solver.links.variableOf(callee, index))) ?? false;
}

/**
 * Whether code loads from this place in an object, and nothing uses what it gets as a pointer. With `needsProof`,
 * something must use it as an integer, too.
 */
export function holdsNumber(solver: TypeSolver, object: bigint, offset: number, needsProof: boolean): boolean {
  const shape = solver.shapeOf(solver.object(object));
  const entry = [...(shape?.entries.values() ?? [])].find(({ offset: first, stride }) => {
    const step = gcd(stride, shape?.stride ?? 0);
    return step > 0 ? (offset - first) % step === 0 : offset === first;
  });
  const kinds = entry === undefined ? Hint.Pointer : solver.hintsOf(entry.variable) & KINDS;
  return kinds === Hint.Integer || (kinds === 0 && !needsProof);
}
