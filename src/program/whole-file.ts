import type { Unit } from "../analysis/environment.ts";
import { Prototypes } from "./naming.ts";
import type { Program } from "./program.ts";
import { Shard, type ShardOptions } from "./shard.ts";
import { link } from "./single.ts";
import type { View } from "./view.ts";
import { Writer, type Written } from "./writer.ts";

/** A file's functions as `toC` writes them, on this thread. */
export class WholeFile {
  readonly view: View;
  /** Code pointers, in order. */
  readonly pointers: readonly bigint[];
  readonly writer: Writer;
  readonly #shard: Shard;

  constructor(program: Program, main: bigint | null, options: ShardOptions) {
    this.#shard = new Shard(options);
    const { view, pointers, interfaces, plans } = link(program, "file", main, this.#shard).linked;
    const prototypes = new Prototypes(view, interfaces);
    const sketchings = pointers.map((pointer) => this.#shard.prepare(pointer, plans.get(pointer), prototypes));
    this.view = view;
    this.pointers = pointers;
    this.writer = new Writer(view, prototypes, sketchings, true);
  }

  /**
   * `lowered.prototype` says where the tree's parameters and results lie in the machine. A call's `call` indexes the
   * unit's `fn.calls` and `sites`, whose `prototype` says the same of it. The unit is null for a stub.
   */
  write(pointer: bigint): Written & { readonly unit: Unit | null } {
    return { ...this.writer.write(this.#shard, pointer), unit: this.#shard.held.get(pointer)?.unit ?? null };
  }
}
