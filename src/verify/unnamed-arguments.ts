// Layer: verify. It may import program and the layers before that.
import { type CType, functionType, VOID } from "../abi/types.ts";
import { overlaps } from "../pcode/raw.ts";
import { slotIndexOf } from "../state/locations.ts";
import { conventionOf, slotCountOf, wordType } from "../state/prototype.ts";
import { type Inputs, Source } from "./inputs.ts";
import { Cut } from "./trace.ts";
import type { Bench } from "./tracer.ts";

/** What `va_arg` gives the C: the inputs that the machine code finds in the same registers and stack cells. */
export class UnnamedArguments {
  readonly #bench: Bench;
  readonly #inputs: Inputs;
  readonly #taken: CType[] = [];
  #cell: number;

  constructor(bench: Bench, inputs: Inputs) {
    this.#bench = bench;
    this.#inputs = inputs;
    this.#cell = slotCountOf(bench.subject.prototype);
  }

  next(type: CType): bigint {
    const { world, subject } = this.#bench;
    const { locations } = world.program;
    this.#taken.push(type);
    // The C's own types may travel elsewhere, as behind a hidden result pointer that the machine code does not have.
    const named = subject.prototype.parameters.flatMap(({ type: own, parts }) =>
      own.kind === "float" && parts.some(({ location }) => locations.isFloat(location))
        ? [own]
        : parts.map(() => wordType(locations)),
    );
    const { parameters } = conventionOf(subject.prototype, locations).place(
      functionType(VOID, named, true),
      this.#taken,
    );
    const place = parameters.at(-1)?.pieces[0]?.container;
    if (place?.kind === "stack") {
      this.#cell = slotIndexOf(locations.locationOf(place));
      return this.nextCell();
    }
    const index = locations.arguments.findIndex(
      (register) => place !== undefined && overlaps(register, place.register),
    );
    if (index < 0) throw new Cut("the C takes an argument that has no place");
    return this.#inputs.draw(Source.Register, index, locations.arguments[index].size).value;
  }

  nextCell(): bigint {
    const { stackSlotSize } = this.#bench.world.program.locations.convention;
    return this.#inputs.draw(Source.StackCell, this.#cell++, stackSlotSize).value;
  }
}
