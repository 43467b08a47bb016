// Supplies `va_arg` when the C of a variadic function is run. It works out which register or stack slot the calling
// convention gives to the next argument, and returns the input that the machine code found there.
//
// Layer: verify. It may import program and the layers before that.

import { type CType, functionType, VOID } from "../abi/types.ts";

import { overlaps } from "../pcode/raw.ts";
import { type Locations, slotIndexOf } from "../state/locations.ts";
import { conventionOf, slotCountOf, wordType } from "../state/prototype.ts";
import { InputSource, type Inputs } from "./inputs.ts";
import type { TracedTerm } from "./terms.ts";
import { Cut } from "./trace.ts";
import type { Harness } from "./tracer.ts";

/** The input in the upper half of the float register that is argument number `index` of the convention. */
export function drawUpperHalf(inputs: Inputs, locations: Locations, index: number): TracedTerm {
  return inputs.draw(InputSource.Register, locations.arguments.length + index, locations.arguments[index].size);
}

export class UnnamedArguments {
  readonly #harness: Harness;
  readonly #inputs: Inputs;
  readonly #taken: CType[] = [];
  #slot: number;

  constructor(harness: Harness, inputs: Inputs) {
    this.#harness = harness;
    this.#inputs = inputs;
    this.#slot = slotCountOf(harness.subject.prototype);
  }

  next(type: CType): bigint {
    const { world, subject } = this.#harness;
    const { locations } = world.program;
    this.#taken.push(type);
    // The named parameters are placed as plain words and floats. With their C types the convention might place them
    // differently from the machine code, for example after a hidden result pointer.
    const named = subject.prototype.parameters.flatMap(({ type: parameterType, parts }) =>
      parameterType.kind === "float" && parts.some(({ location }) => locations.isFloat(location))
        ? [parameterType]
        : parts.map(() => wordType(locations)),
    );
    const { parameters } = conventionOf(subject.prototype, locations).place(
      functionType(VOID, named, true),
      this.#taken,
    );
    const place = parameters.at(-1)?.pieces[0]?.container;
    if (place?.kind === "stack") {
      this.#slot = slotIndexOf(locations.locationOf(place));
      return this.nextSlot();
    }
    const index = locations.arguments.findIndex(
      (register) => place !== undefined && overlaps(register, place.register),
    );
    if (index < 0) throw new Cut("the C takes an argument that has no place");
    const { size } = locations.arguments[index];
    const upper = type.size > size ? drawUpperHalf(this.#inputs, locations, index).value : 0n;
    return (upper << BigInt(8 * size)) | this.#inputs.draw(InputSource.Register, index, size).value;
  }

  nextSlot(): bigint {
    const { stackSlotSize } = this.#harness.world.program.locations.convention;
    return this.#inputs.draw(InputSource.StackSlot, this.#slot++, stackSlotSize).value;
  }
}
