// Carries types between functions, through their parameters and results.
//
// A pointer parameter that its function looks into is merged with each caller's argument. One that it only hands on, as
// `free` does, takes any kind, and merging its callers' arguments would join half of the program.
//
// Layer: types. It may import variables and the layers before that.

import { appended } from "../containers/arrays.ts";
import type { CallTarget } from "../state/environment.ts";
import { Hint, KINDS } from "./hints.ts";
import type { Unifier } from "./unifier.ts";

/** The variables that one parameter or result has in its function and in the callers. */
interface ParameterLink {
  readonly index: number;
  inCallee: number;
  inCallers: number[];
}

export class ParameterLinks {
  readonly #unifier: Unifier;
  readonly #pointerSize: number;
  /** By function, and then by the parameter's index, which is -1 for the result. */
  readonly #links = new Map<CallTarget, Map<number, ParameterLink>>();

  /** Those with both ends, once all are added. */
  #complete: ParameterLink[] | undefined;

  constructor(unifier: Unifier, pointerSize: number) {
    this.#unifier = unifier;
    this.#pointerSize = pointerSize;
  }

  add(target: CallTarget, index: number, variable: number, isOwn: boolean): void {
    let byIndex = this.#links.get(target);
    if (byIndex === undefined) {
      byIndex = new Map();
      this.#links.set(target, byIndex);
    }
    let link = byIndex.get(index);
    if (link === undefined) {
      link = { index, inCallee: 0, inCallers: [] };
      byIndex.set(index, link);
    }
    if (!isOwn) link.inCallers = appended(link.inCallers, variable);
    else if (link.inCallee === 0) link.inCallee = variable;
    else this.#unifier.unify(link.inCallee, variable);
  }

  /** The variable of a parameter or a result: the function's own, or that which all its callers share; else 0. */
  variableOf(target: CallTarget, index: number): number {
    const link = this.#links.get(target)?.get(index);
    if (link === undefined) return 0;
    if (link.inCallee !== 0) return link.inCallee;
    return this.#areOneClass(link.inCallers) ? link.inCallers[0] : 0;
  }

  /** Whether any caller has a pointer there. */
  isPassedPointer(target: CallTarget, index: number): boolean {
    const callers = this.#links.get(target)?.get(index)?.inCallers ?? [];
    return callers.some((variable) => this.#unifier.hintsOf(variable) & Hint.Pointer);
  }

  /** With `isLate`, a parameter that is only handed on takes its callers' type, if they agree on one. */
  apply(isLate: boolean): void {
    this.#complete ??= [...this.#links.values()]
      .flatMap((byIndex) => [...byIndex.values()])
      .filter(({ inCallee, inCallers }) => inCallee !== 0 && inCallers.length > 0);
    for (const link of this.#complete) {
      if (this.#hintsOfAll(link) & Hint.Pointer) this.#linkPointers(link, isLate && link.index >= 0);
      else this.#advise(link);
    }
  }

  #hintsOfAll({ inCallee, inCallers }: ParameterLink): number {
    let hints = this.#unifier.hintsOf(inCallee);
    for (let at = 0; at < inCallers.length; at++) hints |= this.#unifier.hintsOf(inCallers[at]);
    return hints;
  }

  #areOneClass(variables: readonly number[]): boolean {
    return variables.every((variable) => this.#unifier.find(variable) === this.#unifier.find(variables[0]));
  }

  #isInformative(variable: number): boolean {
    return (
      (this.#unifier.shapeOf(variable)?.isInformative ?? false) ||
      (this.#unifier.hintsOf(variable) & Hint.Character) !== 0
    );
  }

  #linkPointers(link: ParameterLink, mayAdopt: boolean): void {
    const { inCallee, inCallers } = link;
    const unifier = this.#unifier;
    if (this.#isInformative(inCallee)) {
      for (let at = 0; at < inCallers.length; at++) unifier.unify(inCallee, inCallers[at]);
      return;
    }
    if (mayAdopt && this.#isInformative(inCallers[0]) && this.#areOneClass(inCallers))
      unifier.unify(inCallee, inCallers[0]);
    // They are all pointers at least, unless some use one as a number.
    if (this.#hintsOfAll(link) & (Hint.Integer | Hint.Float)) return;
    for (let at = -1; at < inCallers.length; at++) {
      const variable = at < 0 ? inCallee : inCallers[at];
      if (unifier.sizes[variable] === this.#pointerSize) unifier.addHints(variable, Hint.Pointer);
    }
  }

  /** C converts between numbers by itself, so they are not merged. Each takes from the others only what it lacks. */
  #advise(link: ParameterLink): void {
    const { inCallee, inCallers } = link;
    const unifier = this.#unifier;
    const { votes, hints, sizes } = unifier;
    const root = unifier.find(inCallee);
    let balance = 0;
    let areFloats = true;
    for (let at = 0; at < inCallers.length; at++) {
      balance += Math.sign(unifier.votesOf(inCallers[at]));
      areFloats &&= (unifier.hintsOf(inCallers[at]) & KINDS) === Hint.Float;
    }
    if (votes[root] === 0) votes[root] = Math.sign(balance);
    const isFloat = areFloats || (hints[root] & KINDS) === Hint.Float;
    const shared = (this.#hintsOfAll(link) & Hint.Character) | (isFloat ? Hint.Float : 0);
    for (let at = -1; at < inCallers.length; at++) {
      const variable = at < 0 ? root : unifier.find(inCallers[at]);
      if (votes[variable] === 0) votes[variable] = Math.sign(votes[root]);
      if ((hints[variable] & KINDS) === 0 && sizes[variable] === sizes[root]) hints[variable] |= shared;
    }
  }
}
