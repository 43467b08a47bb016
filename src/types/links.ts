// Carries types between functions, through their parameters and results.
//
// A pointer parameter that its function looks into is merged with each caller's argument. One that it only hands on, as
// `free` does, takes any kind, and merging its callers' arguments would join half of the program.
//
// Layer: types. It may import variables and the layers before that.

import type { CallTarget } from "../state/environment.ts";
import { Hint, KINDS } from "./hints.ts";
import type { Unifier } from "./unifier.ts";

/** The variables that one parameter or result has in its function and in the callers. */
interface ParameterLink {
  inCallee: number;
  readonly inCallers: number[];
}

export class ParameterLinks {
  readonly #unifier: Unifier;
  readonly #pointerSize: number;
  /** By function, and then by the parameter's index, which is -1 for the result. */
  readonly #links = new Map<CallTarget, Map<number, ParameterLink>>();

  constructor(unifier: Unifier, pointerSize: number) {
    this.#unifier = unifier;
    this.#pointerSize = pointerSize;
  }

  add(target: CallTarget, index: number, variable: number, isOwn: boolean): void {
    const byIndex = this.#links.get(target) ?? new Map<number, ParameterLink>();
    const link = byIndex.get(index) ?? { inCallee: 0, inCallers: [] };
    this.#links.set(target, byIndex.set(index, link));
    if (!isOwn) link.inCallers.push(variable);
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
    for (const byIndex of this.#links.values()) {
      for (const [index, link] of byIndex) {
        if (link.inCallee === 0 || link.inCallers.length === 0) continue;
        const all = [link.inCallee, ...link.inCallers];
        if (all.some((variable) => this.#unifier.hintsOf(variable) & Hint.Pointer))
          this.#linkPointers(link, isLate && index >= 0);
        else this.#advise(link);
      }
    }
  }

  #areOneClass(variables: readonly number[]): boolean {
    return variables.every((variable) => this.#unifier.find(variable) === this.#unifier.find(variables[0]));
  }

  #linkPointers({ inCallee, inCallers }: ParameterLink, mayAdopt: boolean): void {
    const unifier = this.#unifier;
    const isInformative = (variable: number): boolean =>
      (unifier.shapeOf(variable)?.isInformative ?? false) || (unifier.hintsOf(variable) & Hint.Character) !== 0;
    if (isInformative(inCallee)) {
      for (const variable of inCallers) unifier.unify(inCallee, variable);
      return;
    }
    if (mayAdopt && inCallers.every(isInformative) && this.#areOneClass(inCallers))
      unifier.unify(inCallee, inCallers[0]);
    // They are all pointers at least, unless some use one as a number.
    const all = [inCallee, ...inCallers];
    if (all.some((variable) => unifier.hintsOf(variable) & (Hint.Integer | Hint.Float))) return;
    for (const variable of all)
      if (unifier.sizes[variable] === this.#pointerSize) unifier.addHints(variable, Hint.Pointer);
  }

  /** C converts between numbers by itself, so they are not merged. Each takes from the others only what it lacks. */
  #advise({ inCallee, inCallers }: ParameterLink): void {
    const unifier = this.#unifier;
    const { votes, hints, sizes } = unifier;
    const root = unifier.find(inCallee);
    if (votes[root] === 0)
      votes[root] = Math.sign(inCallers.reduce((sum, variable) => sum + Math.sign(unifier.votesOf(variable)), 0));
    const isFloat = (variable: number): boolean => (unifier.hintsOf(variable) & KINDS) === Hint.Float;
    let shared = inCallers.reduce((all, variable) => all | unifier.hintsOf(variable), hints[root]) & Hint.Character;
    if (isFloat(inCallee) || inCallers.every(isFloat)) shared |= Hint.Float;
    for (const variable of [inCallee, ...inCallers].map((member) => unifier.find(member))) {
      if (votes[variable] === 0) votes[variable] = Math.sign(votes[root]);
      if ((hints[variable] & KINDS) === 0 && sizes[variable] === sizes[root]) hints[variable] |= shared;
    }
  }
}
