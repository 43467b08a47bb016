// A file, or bare memory, on its processor: the plain facts that the other parts of a `Program` build on.
//
// Layer: program. It may import c/print and the layers before that.

import type { Image } from "../formats/image.ts";
import { Memory } from "../pcode/memory.ts";
import type { EntryValue, Target } from "../processors/target.ts";
import type { Context } from "../sleigh/language.ts";
import { type Locations, locationsOf } from "../state/locations.ts";
import { Layout } from "./layout.ts";
import type { ProgramOptions } from "./options.ts";

export class LoadedFile {
  readonly target: Target;
  readonly locations: Locations;
  readonly image: Image;
  readonly memory: Memory;
  readonly layout: Layout;
  readonly options: ProgramOptions;
  /** The mode in which code starts, unless its pointer says otherwise. */
  readonly context: Context;
  /** Registers that hold one value on entry to every function, such as MIPS's `gp`. */
  readonly fixedRegisters: readonly EntryValue[];
  /** Only the bytes are known: no section, no relocation. */
  readonly isBare: boolean;
  readonly hasAbsoluteAddresses: boolean;
  /** Some convention of the target has callees pop their arguments. */
  readonly mayPop: boolean;

  constructor(target: Target, image: Image, options: ProgramOptions) {
    const { language, abi } = target;
    this.target = target;
    this.locations = locationsOf(target);
    this.image = image;
    this.memory = new Memory(image.regions, options.bare?.tailPadding);
    this.layout = new Layout(image);
    this.options = options;
    this.context = options.bare?.context ?? language.defaultContext;
    this.fixedRegisters = [...image.fixedRegisters].flatMap(([name, value]) => {
      const register = language.register(name);
      return register === undefined ? [] : [{ register, value, isAddress: true }];
    });
    this.isBare = options.bare !== undefined;
    this.hasAbsoluteAddresses = !this.isBare && !image.isPositionIndependent;
    this.mayPop =
      abi.defaultConvention.stackShift !== 0 && [...abi.conventions.values()].some(({ calleePops }) => calleePops);
  }

  /** The byte address that a code pointer leads to. An odd pointer on ARM is Thumb code one byte lower. */
  addressOf(pointer: bigint): bigint {
    return this.target.codeAt(pointer).address;
  }
}
