import { FormatError, quote } from "../../error.ts";
import type { Pointer } from "../../image.ts";
import type { Externals } from "./externals.ts";
import type { Layout } from "./layout.ts";
import { type GlobalOffsetTable, Place, type Site, type ThreadLocalEntry } from "./site.ts";

/** What a slot stands for, and what it holds until the program runs. */
type Word = readonly [Pointer | null, bigint];

/** The GOT that an object's relocations ask for. */
export class MadeOffsetTable implements GlobalOffsetTable {
  /** Of its section in the layout. */
  readonly index: number;
  readonly address: bigint;
  readonly pointers = new Map<bigint, Pointer>();
  size = 0;
  readonly #layout: Layout;
  readonly #externals: Externals;
  readonly #entries = new Map<bigint | string, bigint>();

  constructor(layout: Layout, index: number, externals: Externals) {
    this.index = index;
    this.address = layout.headers[index].address;
    this.#layout = layout;
    this.#externals = externals;
  }

  slotFor(target: bigint): bigint {
    return this.#entries.get(target) ?? this.#add(target, [[this.#externals.pointerTo(target), target]]);
  }

  threadLocalSlot(entry: ThreadLocalEntry, { symbol, symbolName, isImport }: Site, addend = 0n): bigint {
    const isModuleBlock = entry === "module-block";
    const name = isImport && !isModuleBlock ? symbolName : null;
    const offset = isModuleBlock ? 0n : symbol + addend;
    const key = `${entry} ${name} ${offset}`;
    const word = (form: "module" | "block-offset" | "thread-offset" | "descriptor"): Word => {
      return [{ kind: "thread-local", form, name, offset: form === "module" ? 0n : offset }, 0n];
    };
    const words: Record<ThreadLocalEntry, Word[]> = {
      variable: [word("module"), word("block-offset")],
      "module-block": [word("module"), [null, 0n]],
      "thread-offset": [word("thread-offset")],
      descriptor: [word("descriptor"), [null, 0n]],
    };
    return this.#entries.get(key) ?? this.#add(key, words[entry]);
  }

  threadOffsetOf({ symbol, addend, symbolName, isImport }: Site): bigint {
    const start = this.#layout.threadLocal?.threadOffset ?? null;
    if (start !== null && !isImport) return start + symbol + addend;
    throw new FormatError(`only a linker can place the thread-local ${quote(symbolName)}: link the object first`);
  }

  #add(key: bigint | string, words: readonly Word[]): bigint {
    const { wordSize, isBigEndian } = this.#layout.memory.encoding;
    const start = this.address + BigInt(this.size);
    for (const [pointer, value] of words) {
      const slot = this.address + BigInt(this.size);
      new Place(slot, this.#layout.contents[this.index], this.size, isBigEndian).write(wordSize, value);
      if (pointer) this.pointers.set(slot, pointer);
      this.size += wordSize;
    }
    this.#entries.set(key, start);
    return start;
  }
}
