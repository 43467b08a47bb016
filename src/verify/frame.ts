// Tells which parts of the stack are objects in the C: the locals that live in memory, such as arrays. They get the
// same addresses on both sides, so pointers to them and writes to them can be compared. The rest of the frame (spills,
// saved registers) has no counterpart in the C.
//
// Layer: verify. It may import program and the layers before that.

import type { Subject } from "./subject.ts";
import { type AddressInterval, isIn, type World } from "./world.ts";

export class Frame {
  /** It has an `alloca`. */
  readonly isDynamic: boolean;
  /** Where the arguments that come on the stack start, and which way they go. */
  readonly #incoming: bigint;
  readonly #growsDown: boolean;
  readonly #objects: readonly AddressInterval[];

  constructor(world: World, { tree, allocations, frameStart }: Subject) {
    this.isDynamic = allocations.size > 0;
    const { locations, target } = world.program;
    this.#growsDown = target.abi.stackGrowsDown;
    this.#incoming = world.frame + BigInt(locations.firstIncoming);
    this.#objects = tree.locals.flatMap(({ frameOffset, type }) => {
      if (frameOffset === undefined) return [];
      const start = world.frame + BigInt(Math.max(frameOffset, frameStart));
      return [{ start, end: world.frame + BigInt(frameOffset + type.size) }];
    });
  }

  get hasObjects(): boolean {
    return this.isDynamic || this.#objects.length > 0;
  }

  objectAt(address: bigint): AddressInterval | undefined {
    return this.#objects.find((object) => isIn(object, address));
  }

  /** How many bytes into the stack arguments an address of the stack is; negative among the locals. */
  depthInArguments(address: bigint): number {
    return this.#growsDown ? Number(address - this.#incoming) : -1;
  }
}
