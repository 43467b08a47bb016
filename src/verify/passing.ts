// Moves C values into and out of the registers and stack slots that a prototype assigns to them. A value may have
// several parts, as a 64-bit integer has in two 32-bit registers.
//
// Layer: verify. It may import program and the layers before that.

import { valueSizeOf } from "../abi/layout.ts";
import type { CType } from "../abi/types.ts";
import { Op } from "../pcode/opcode.ts";
import type { Location } from "../state/locations.ts";
import type { Carried } from "../state/prototype.ts";
import type { Flavour } from "./inputs.ts";
import { unset } from "./machine-memory.ts";
import { derive, join, slice, type TracedTerm } from "./terms.ts";
import type { Tracer } from "./tracer.ts";
import type { World } from "./world.ts";

export function flavourOf(type: CType): Flavour {
  if (type.kind === "bool") return "boolean";
  return type.kind === "pointer" || type.kind === "float" ? type.kind : "any";
}

function extensionOpcode(extension: Carried["parts"][number]["extension"]): Op {
  if (extension === "float") return Op.FLOAT_FLOAT2FLOAT;
  return extension === "sign" ? Op.INT_SEXT : Op.INT_ZEXT;
}

/** Stack slots count from the stack pointer as it is now, which is as a callee finds it. */
export class Passing {
  readonly #world: World;
  readonly #tracer: Tracer;

  constructor(world: World, tracer: Tracer) {
    this.#world = world;
    this.#tracer = tracer;
  }

  readLocation(location: Location): TracedTerm {
    const { locations, target } = this.#world.program;
    const storage = locations.storageOf(location);
    if (storage.kind === "register") return this.#tracer.read(storage.register);
    return this.#tracer.memory.load(target.language.dataSpace, this.#stackAddress(storage.offset), storage.size);
  }

  writeLocation(location: Location, term: TracedTerm): void {
    const storage = this.#world.program.locations.storageOf(location);
    if (storage.kind === "register") this.#tracer.write(storage.register, term);
    else this.#tracer.memory.put(this.#stackAddress(storage.offset), term);
  }

  gather({ type, parts }: Carried): TracedTerm {
    let whole: TracedTerm | undefined;
    for (const { location, size, extension } of parts.toSorted((a, b) => a.shift - b.shift)) {
      const held = this.readLocation(location);
      const part =
        extension === "float" && held.size !== size
          ? derive(Op.FLOAT_FLOAT2FLOAT, size, [held])
          : slice(held, 0, Math.min(size, held.size));
      whole = whole === undefined ? part : join(part ?? unset(size), whole);
    }
    return whole ?? unset(valueSizeOf(type));
  }

  /** `above` gives the rest of a location where the convention does not say what that holds. */
  scatter({ parts }: Carried, value: TracedTerm, above: (size: number) => TracedTerm): void {
    for (const { location, shift, size, extension } of parts) {
      const locationSize = this.#world.program.locations.sizeOf(location);
      const part = slice(value, shift, Math.min(size, locationSize, value.size - shift));
      const opcode = extensionOpcode(extension);
      if (part.size === locationSize) this.writeLocation(location, part);
      else if (extension === "none") this.writeLocation(location, join(above(locationSize - part.size), part));
      else this.writeLocation(location, derive(opcode, locationSize, [part]) ?? unset(locationSize));
    }
  }

  #stackAddress(offset: number): bigint {
    const { stackPointer } = this.#world.program.target.abi;
    return BigInt.asUintN(stackPointer.size * 8, this.#tracer.read(stackPointer).value + BigInt(offset));
  }
}
