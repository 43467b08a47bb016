// The prototype of each function of a program, as far as the machine code decides it: from its signature, or from its
// declaration where that holds. Type inference refines the types later.
//
// Layer: program. It may import c/print and the layers before that.

import { prototypeFor } from "../../signatures/apply/prototype.ts";
import type { Signature } from "../../signatures/signature.ts";
import type { CallTarget } from "../../state/environment.ts";
import { declaredPrototype, type Prototype } from "../../state/prototype.ts";
import type { View } from "../view.ts";

/** What the program has decided about each function's form. Plain data. */
export interface Interfaces {
  /** A null signature: the declaration holds. */
  readonly signatures: ReadonlyMap<CallTarget, Signature | null>;
  /** The functions whose analysis found no return. */
  readonly noreturn: ReadonlySet<bigint>;
  /** The addresses of the data that signal handlers and other threads may touch. */
  readonly sharedData: ReadonlySet<bigint>;
  /** How many of its parameters `main` uses. */
  readonly mainParameters: number;
}

export class Prototypes {
  readonly interfaces: Interfaces;
  readonly #view: View;
  readonly #known = new Map<CallTarget, Prototype | undefined>();

  constructor(view: View, interfaces: Interfaces) {
    this.#view = view;
    this.interfaces = interfaces;
  }

  of(target: CallTarget): Prototype | undefined {
    if (!this.#known.has(target)) this.#known.set(target, this.#make(target));
    return this.#known.get(target);
  }

  #make(target: CallTarget): Prototype | undefined {
    const view = this.#view;
    const signature = this.interfaces.signatures.get(target);
    const declared = view.declared(target);
    const prototype = declared && declaredPrototype(declared.type, view.program.locations);
    if (signature) return withNames(prototypeFor(signature, view.program.locations), prototype);
    // `main` has only as many of its usual parameters as it reads.
    const isPlainMain =
      prototype !== undefined && typeof target === "bigint" && view.program.declared.function(target) === undefined;
    return isPlainMain
      ? { ...prototype, parameters: prototype.parameters.slice(0, this.interfaces.mainParameters) }
      : prototype;
  }
}

/** Gives a prototype the declared names of its parameters, if there are as many. */
function withNames(prototype: Prototype, declared: Prototype | undefined): Prototype {
  if (declared === undefined || declared.parameters.length !== prototype.parameters.length) return prototype;
  return {
    ...prototype,
    parameters: prototype.parameters.map((parameter, at) => ({ ...parameter, name: declared.parameters[at].name })),
  };
}
