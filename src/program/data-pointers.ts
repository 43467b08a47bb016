// The pointers that lie in a file's data. They show which code and data is reached from tables, and each must become
// an address again in the C's initialisers.
//
// Layer: program. It may import c/print and the layers before that.

import type { Section } from "../formats/image.ts";
import { endOf } from "../formats/spans.ts";
import type { LoaderSlot } from "../state/environment.ts";
import { type Addresses, toSlot } from "./addresses.ts";
import type { LoadedFile } from "./file.ts";
import { between, inOrder } from "./sorted.ts";

export class DataPointers {
  readonly #file: LoadedFile;
  readonly #addresses: Addresses;
  #all: Map<bigint, LoaderSlot> | undefined;
  #toCode: bigint[] | undefined;
  #likelyCases: Set<bigint> | undefined;

  constructor(file: LoadedFile, addresses: Addresses) {
    this.#file = file;
    this.#addresses = addresses;
  }

  /** By where each lies. */
  get all(): ReadonlyMap<bigint, LoaderSlot> {
    this.#all ??= this.#find();
    return this.#all;
  }

  /** The code addresses that they lead to, in order. */
  get toCode(): readonly bigint[] {
    this.#toCode ??= inOrder(
      new Set(
        [...this.all.values()].flatMap((slot) =>
          slot.kind === "address" && this.#file.layout.isCode(slot.address) ? [slot.address] : [],
        ),
      ),
    );
    return this.#toCode;
  }

  /** The addresses that only a row of pointers amid the code leads to, as a jump table does. */
  get likelyCases(): ReadonlySet<bigint> {
    this.#likelyCases ??= this.#file.target.hasLiteralPools ? new Set() : this.#findCases();
    return this.#likelyCases;
  }

  /** Those of `toCode` that lie in `[from, to)`. */
  labelsIn(from: bigint, to: bigint): readonly bigint[] {
    return between(this.toCode, from, to);
  }

  #find(): Map<bigint, LoaderSlot> {
    const { image, layout, hasAbsoluteAddresses } = this.#file;
    const pointers = new Map<bigint, LoaderSlot>();
    for (const [address, pointer] of image.pointers) {
      if (layout.sectionAt(address)?.role !== "slots") pointers.set(address, toSlot(pointer));
    }
    // Any other file has relocations that say where all its pointers are.
    if (hasAbsoluteAddresses && image.format === "elf" && image.kind === "executable") {
      for (const section of image.sections) this.#guessIn(section, pointers);
    }
    return pointers;
  }

  /** Takes each aligned word that holds an address of the file for a pointer. */
  #guessIn(section: Section, pointers: Map<bigint, LoaderSlot>): void {
    if (section.role !== "data" && section.role !== "constant" && section.name !== ".tdata") return;
    const { target, memory, layout } = this.#file;
    const size = BigInt(target.abi.model.pointerSize);
    for (let at = ((section.address + size - 1n) / size) * size; at + size <= endOf(section); at += size) {
      const address = memory.readInteger(at, Number(size), target.language.isBigEndian) ?? 0n;
      const isAddress = this.#addresses.isAddress(address) || layout.isCode(address);
      if (isAddress && !pointers.has(at)) pointers.set(at, { kind: "address", address });
    }
  }

  #findCases(): Set<bigint> {
    const { all } = this;
    const size = BigInt(this.#file.target.abi.model.pointerSize);
    const cases = new Set<bigint>();
    const others = new Set<bigint>();
    for (const [at, slot] of all) {
      const isInRow = this.#file.layout.isCode(at) && (all.has(at - size) || all.has(at + size));
      if (slot.kind === "address") (isInRow ? cases : others).add(slot.address);
    }
    return new Set([...cases].filter((address) => !others.has(address)));
  }
}
