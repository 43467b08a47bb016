// Makes up the inputs of a run: parameters, memory, and the results of callees. A value depends only on the seed and on
// where it is read, so a run can be repeated, or repeated with a few values changed.
//
// Layer: verify. It may import program and the layers before that.

import { isFloatSize, numberToFloat } from "../pcode/float.ts";
import type { MachineCode } from "./code.ts";
import { Random } from "./random.ts";
import type { Changes } from "./steer.ts";
import { input, ones, type TracedTerm } from "./terms.ts";
import type { World } from "./world.ts";

/** An input's key is `occurrence * SOURCES + source`, so this must exceed the number of instructions. */
const SOURCES = 1 << 20;
/** The sources of inputs. Each instruction is one too, numbered from `Instruction` on. */
export enum InputSource {
  Parameter,
  Register,
  StackSlot,
  Instruction,
}

export type Flavour = "any" | "pointer" | "float" | "boolean";

const TEXT = "abexzAEX0179 \t\n\"'%,-./:\\_";
const FLOATS = [0, 1, -1, 0.5, 2, 3.25, -7.5, 100, 1e-3, 1e10, -0, 2 ** 63, Infinity, Number.NaN];

/**
 * All that a run does not compute: parameters, memory, and what callees answer. Each input is made up when it is first
 * read, and is named by where it is read and how often that has happened. So a change to one leaves the others as they
 * were, even where it moves them to other addresses.
 */
export class Inputs {
  readonly seed: number;
  /** The index of the step from which on callees in the file run for real. */
  readonly realFrom: number;
  readonly #world: World;
  readonly #code: MachineCode;
  readonly #changes: Changes;

  constructor(world: World, code: MachineCode, seed: number, changes: Changes = new Map(), realFrom = Infinity) {
    this.#world = world;
    this.#code = code;
    this.seed = seed;
    this.realFrom = realFrom;
    this.#changes = changes;
  }

  /** In these runs each call changes all memory that its callee can reach, to expose a load moved across it. */
  get calleesWrite(): boolean {
    return this.seed % 2 === 1;
  }

  /** In these runs a variable that starts out as a pointer to a function still is that, so that a call can follow it. */
  get keepsCodePointers(): boolean {
    return this.seed % 4 === 0;
  }

  withRealCallees(from: number): Inputs {
    return new Inputs(this.#world, this.#code, this.seed, this.#changes, from);
  }

  with(changes: Changes): Inputs {
    return new Inputs(this.#world, this.#code, this.seed, new Map([...this.#changes, ...changes]), this.realFrom);
  }

  draw(source: number, occurrence: number, size: number, flavour: Flavour = "any"): TracedTerm {
    const key = occurrence * SOURCES + source;
    const isRepeat = source >= InputSource.Instruction && occurrence > 2;
    const value =
      this.#changes.get(key) ?? this.#makeUp(new Random(this.seed, source, occurrence), size, flavour, isRepeat);
    return input(key, value & (flavour === "boolean" ? 1n : ones(size)), size);
  }

  /** Mostly what real programs hold, since only that gets past their checks; every third seed has more extremes. */
  #makeUp(random: Random, size: number, flavour: Flavour, isRepeat: boolean): bigint {
    const isWild = this.seed % 3 === 2;
    const mayBeFloat =
      flavour === "float" || (flavour === "any" && size > 2 && this.#code.usesFloats && random.below(3) === 0);
    if (mayBeFloat && isFloatSize(size))
      return numberToFloat(random.below(2) === 0 ? random.pick(FLOATS) : (random.below(4000) - 1000) / 7, size);
    // Zeros end strings and lists, so that a loop over one stops.
    if (isRepeat && random.below(5) === 0) return 0n;
    let pointersInTen = 0;
    if (flavour === "pointer") pointersInTen = 9;
    else if (size === this.#world.pointerSize) pointersInTen = 4;
    if (random.below(10) < pointersInTen) return this.#world.heapPointer(random.below(2 ** 32));
    // The number of cases is a value's weight. Those from 12 on, the extremes, come only with a wild seed.
    switch (random.below(isWild ? 24 : 12)) {
      case 0:
      case 1:
      case 2:
        return 0n;
      case 3:
      case 4:
        return 1n;
      case 5:
      case 6:
      case 7:
        return BigInt(
          size === 1 && random.below(2) === 0 ? TEXT.charCodeAt(random.below(TEXT.length)) : 2 + random.below(7),
        );
      case 8:
      case 9:
        return (
          (this.#code.constants.length === 0 ? 0n : random.pick(this.#code.constants)) +
          BigInt(random.pick([0, 0, 1, -1]))
        );
      case 10:
        if (size === this.#world.pointerSize && random.below(2) === 0) return BigInt(random.below(300));
        return -1n;
      case 12:
        return -BigInt(1 + random.below(3));
      case 13:
        return (ones(size) >> 1n) + BigInt(random.below(2));
      default:
        return random.bytes(size);
    }
  }
}
