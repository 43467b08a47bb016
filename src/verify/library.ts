// Says where a library function has its arguments and its result. That follows from its declaration, its format string
// and the ABI that the file names, and owes nothing to the prototype that the engine gave the call. In a soft-float
// file, `pow` takes its two `double`s from `r0` to `r3`, whichever compiler spec the C was made with.
//
// Layer: verify. It may import program and the layers before that.

import type { DeclaredFunction } from "../abi/declarations/declared.ts";
import { formatArguments } from "../abi/library/format.ts";
import { type CType, type FunctionType, intType } from "../abi/types.ts";
import type { Program } from "../program/program.ts";
import { textAt } from "../program/text.ts";
import { type Carried, conventionOf, type Prototype, partsIn, placePrototype } from "../state/prototype.ts";

export class Library {
  readonly #program: Program;
  /** The size of the largest float that travels in a float register. */
  readonly #maxFloatSize: number;
  readonly #placed = new WeakMap<Prototype, Prototype>();

  constructor(program: Program) {
    this.#program = program;
    this.#maxFloatSize = program.image.abiVariant?.floatSize ?? Infinity;
  }

  /** The C's prototype of a call, with each value where a compiler for the file's ABI puts it. */
  place(prototype: Prototype): Prototype {
    let placed = this.#placed.get(prototype);
    if (placed === undefined) {
      placed = this.#placeAnew(prototype);
      this.#placed.set(prototype, placed);
    }
    return placed;
  }

  /** All that a function takes. `readParameter` gives the value of one, by which to find the format string. */
  argumentsOf({ type, format }: DeclaredFunction, readParameter: (parameter: Carried) => bigint): Carried[] {
    const named = this.#placeArguments(type, []);
    if (format === null) return named;
    const { memory, addresses, target } = this.#program;
    const address = readParameter(named[format.index]);
    const text = addresses.isConstant(address) ? textAt(memory, address) : undefined;
    const unnamed = text && formatArguments(new TextDecoder("latin1").decode(text), format.kind, target.abi.model);
    return unnamed === undefined ? named : this.#placeArguments(type, unnamed);
  }

  /** No parts if the result is `void`, or goes to memory. */
  resultOf({ type }: DeclaredFunction): Carried {
    const { locations } = this.#program;
    const { result } = conventionOf(type, locations).place(this.#asPassed(type));
    const parts = result.isByReference ? [] : partsIn(type.returnType, result, locations);
    return { type: type.returnType, parts };
  }

  #placeArguments(type: FunctionType, unnamed: readonly CType[]): Carried[] {
    const { locations } = this.#program;
    const softened = unnamed.map((argument) => this.#soften(argument));
    const { parameters } = conventionOf(type, locations).place(this.#asPassed(type), softened);
    return [...type.parameters.map((parameter) => parameter.type), ...unnamed].map((argument, at) => ({
      type: argument,
      parts: parameters[at].isByReference ? [] : partsIn(argument, parameters[at], locations),
    }));
  }

  #placeAnew(prototype: Prototype): Prototype {
    const { parameters, namedCount, returnType, convention, results } = prototype;
    const named = parameters.slice(0, namedCount ?? parameters.length);
    const isVariadic = namedCount !== null;
    const type: FunctionType = { kind: "function", size: 0, returnType, parameters: named, isVariadic, convention };
    const unnamed = parameters.slice(named.length).map((parameter) => this.#soften(parameter.type));
    const placed = placePrototype(this.#asPassed(type), unnamed, this.#program.locations);
    if (placed === undefined || placed.results.length !== results.length) return prototype;
    // A parameter without parts only fills a gap.
    const moved = (carried: Carried, { parts }: Carried): Carried =>
      carried.parts.length === 0 ? carried : { ...carried, parts };
    return {
      ...prototype,
      parameters: parameters.map((parameter, at) => moved(parameter, placed.parameters[at])),
      results: results.map((result, at) => moved(result, placed.results[at])),
    };
  }

  #asPassed(type: FunctionType): FunctionType {
    if (this.#maxFloatSize === Infinity) return type;
    const parameters = type.parameters.map((parameter) => ({ ...parameter, type: this.#soften(parameter.type) }));
    return { ...type, parameters, returnType: this.#soften(type.returnType) };
  }

  /** A float that has no float register travels as the integer of its size. */
  #soften(type: CType): CType {
    return type.kind === "float" && type.size > this.#maxFloatSize ? intType(type.size, true) : type;
  }
}
