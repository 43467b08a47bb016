// Solves the type constraints of all functions together.
//
// It unifies what must be the same (`unifier.ts`), and then takes turns at the less certain steps: declared types
// (`declared.ts`), pointer arithmetic (`derivations.ts`) and parameters (`links.ts`). The surer ones go first, since a
// merge cannot be undone. A wrong or a missing merge costs a cast, never the behaviour.
//
// Layer: types. It may import variables and the layers before that.
import type { CType, DataModel } from "../abi/types.ts";
import { retain } from "../containers/arrays.ts";
import type { CallTarget } from "../state/environment.ts";
import {
  CONSTRAINT_LENGTH,
  ConstraintKind,
  PARAMETER_USE_LENGTH,
  Passing,
  type TypeConstraints,
} from "./constraints.ts";
import { declareVariable, spreadDeclarations } from "./declared.ts";
import { type Derivation, resolveDerivation, SolverPhase } from "./derivations.ts";
import { Hint, KINDS } from "./hints.ts";
import { ParameterLinks } from "./links.ts";
import { Unifier } from "./unifier.ts";

/** What declarations say. */
export interface Known {
  readonly model: DataModel;
  /** Of a declared function's parameter, or of its result for an index of -1. */
  declaredType(target: CallTarget, index: number): CType | undefined;
  objectType(key: bigint | string): CType | undefined;
}

const ROUNDS = [
  // An array of pointers to a list's first field must not make the list's nodes look like its elements.
  { phase: SolverPhase.SameClassOnly, isLate: false, foldsArrays: false },
  { phase: SolverPhase.SameClassOnly, isLate: false, foldsArrays: false },
  { phase: SolverPhase.Informed, isLate: false, foldsArrays: true },
  { phase: SolverPhase.Informed, isLate: true, foldsArrays: false },
  { phase: SolverPhase.Informed, isLate: true, foldsArrays: false },
  { phase: SolverPhase.Informed, isLate: true, foldsArrays: true },
];

/** The solution. Its variables are those of all the functions, numbered through. */
export class TypeSolver extends Unifier {
  /** Where the variables of each function start. */
  readonly bases: number[] = [];
  readonly links: ParameterLinks;
  readonly #known: Known;
  /** The hints that each variable had in its own function. */
  readonly #localHints: Uint8Array;
  readonly #objects = new Map<bigint | string, number>();
  readonly #derivations: Derivation[] = [];

  constructor(constraintSets: readonly TypeConstraints[], known: Known) {
    super(constraintSets.reduce((count, { sizes }) => count + sizes.length, 0));
    this.#known = known;
    this.#localHints = new Uint8Array(this.sizes.length);
    this.links = new ParameterLinks(this, known.model.pointerSize);
    let base = 0;
    for (const constraints of constraintSets) {
      this.bases.push(base);
      this.#add(constraints, base);
      base += constraints.sizes.length;
    }

    for (const { phase, isLate, foldsArrays } of ROUNDS) {
      spreadDeclarations(this);
      this.#derive(phase);
      this.links.apply(isLate);
      if (foldsArrays) this.foldArrays();
    }
    this.#derive(SolverPhase.Final);
    this.links.apply(true);
    spreadDeclarations(this);
  }

  /** Whether its own function uses it as a number only, whatever a union has made of its class. */
  isPlainInteger(variable: number): boolean {
    return (this.#localHints[variable] & KINDS) === Hint.Integer;
  }

  /** The variable of a pointer to a global object; 0 if no code names it. */
  object(key: bigint | string): number {
    return this.#objects.get(key) ?? 0;
  }

  #derive(phase: SolverPhase): void {
    retain(this.#derivations, (derivation) => !resolveDerivation(this, derivation, phase));
  }

  #add(
    { sizes, hints, votes, constraints, parameterUses, callees, indirectCalls, objects }: TypeConstraints,
    base: number,
  ): void {
    this.sizes.set(sizes, base);
    this.hints.set(hints, base);
    this.#localHints.set(hints, base);
    this.votes.set(votes, base);
    for (const { key, variable } of objects) this.#addObject(key, base + variable);
    for (let at = 0; at < parameterUses.length; at += PARAMETER_USE_LENGTH) {
      const variable = base + parameterUses[at];
      const target = callees[parameterUses[at + 1]];
      const index = parameterUses[at + 2];
      const flags = parameterUses[at + 3];
      if (flags & Passing.Declared) declareVariable(this, variable, this.#known.declaredType(target, index));
      else this.links.add(target, index, variable, (flags & Passing.Own) !== 0);
    }
    for (let at = 0; at < constraints.length; at += CONSTRAINT_LENGTH) {
      const a = base + constraints[at + 1];
      const b = base + constraints[at + 2];
      this.#addConstraint(constraints[at], a, b, constraints[at + 3], constraints[at + 4]);
    }
    for (const { variable, values, floats } of indirectCalls) {
      this.pointeeOf(base + variable).call ??= {
        values: values.map((value) => (value > 0 ? base + value : value)),
        floats,
      };
    }
  }

  /** All functions that name one global share its type. */
  #addObject(key: bigint | string, variable: number): void {
    const first = this.#objects.get(key);
    if (first !== undefined) {
      this.merge(first, variable);
      return;
    }
    this.#objects.set(key, variable);
    const type = this.#known.objectType(key);
    if (type !== undefined) this.pointeeOf(variable).declared = type.kind === "array" ? type.element : type;
  }

  #addConstraint(kind: ConstraintKind, a: number, b: number, offset: number, stride: number): void {
    if (kind === ConstraintKind.Same) {
      this.unify(a, b);
    } else if (kind === ConstraintKind.Access) {
      const size = this.sizes[b];
      this.enter(this.pointeeOf(a), {
        offset,
        size,
        variable: b,
        stride: stride % size === 0 ? stride : size,
        count: 1,
      });
    } else {
      this.#derivations.push({ from: a, to: b, offset, step: stride, isSure: kind === ConstraintKind.Derive });
    }
    this.drain();
  }
}
