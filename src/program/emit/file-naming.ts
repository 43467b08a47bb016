// Names and lays out the data of a whole file. Each address that any function names becomes one of three things: a
// string literal, a place in a C object, or a plain number.
//
// `literals.ts` picks the first kind, `areas.ts` groups the second into objects, and `objects.ts` gives those their
// types.
//
// Layer: program. It may import c/print and the layers before that.
import { arrayOf, type CType, intType } from "../../abi/types.ts";
import type { Located } from "../../c/lower/naming.ts";
import { toIdentifier } from "../../c/tree/identifiers.ts";
import { type External, externalReference } from "../../c/tree/tree.ts";
import { endOf, indexBefore } from "../../formats/spans.ts";
import { type LoaderSlot, THREAD_BLOCK } from "../../state/environment.ts";
import { type Reference, Use } from "../../types/constraints.ts";
import type { Mark } from "../../types/items.ts";
import { looseArrayOf } from "../../types/made.ts";
import { holdsNumber, isNumber, isRound } from "../../types/numbers.ts";
import type { Types } from "../../types/spell.ts";
import { isData } from "../layout.ts";
import { inOrder } from "../sorted.ts";
import { terminatedAt } from "../text.ts";
import type { View } from "../view.ts";
import { type Area, findAreas, MAX_STEP, type NamedPlace } from "./areas.ts";
import { ObjectContents } from "./initialisers.ts";
import { findLiterals, LIBRARY_TEXT } from "./literals.ts";
import { ProgramNaming, stringExpression } from "./naming.ts";
import { shapeObject } from "./objects.ts";
import type { Prototypes } from "./prototypes.ts";

/** What one function names. Plain data. */
export interface Mentions {
  readonly pointer: bigint;
  readonly references: readonly Reference<bigint | string>[];
  /** The constants that it loads and its jump tables: each starts some object. */
  readonly boundaries: readonly bigint[];
  /** The code addresses that its indirect jumps tell apart. */
  readonly labels: readonly bigint[];
}

export interface DataObject {
  readonly external: External;
  /** Where its first byte lies in the file. */
  readonly address: bigint;
  readonly alignment: number;
  readonly isExported: boolean;
}

const POINTED_TO = Use.Escaped | Use.Downward;

export class FileNaming extends ProgramNaming {
  readonly contents: ObjectContents;
  readonly areas: readonly Area[];
  /** Addresses in the loader's own tables, or outside the file, which no C object can stand for. */
  readonly strays = new Set<bigint>();
  readonly #literals: ReadonlyMap<bigint, Uint8Array>;
  readonly #areaOf = new Map<bigint | string, Area>();
  readonly #objects = new Map<Area | typeof THREAD_BLOCK, DataObject>();
  readonly #byName = new Map<string, DataObject>();
  readonly #mentions = new Map<bigint, Mentions>();
  readonly #labels = new Set<bigint>();

  constructor(view: View, prototypes: Prototypes, types: Types, mentions: readonly Mentions[]) {
    super(
      view,
      prototypes,
      types,
      mentions.flatMap(({ references }) => references),
    );
    const { program } = view;
    const pointers = this.#withoutNumbers(mentions.flatMap(({ references }) => references));
    this.contents = new ObjectContents(program, pointers);
    for (const mentioned of mentions) {
      this.#mentions.set(mentioned.pointer, mentioned);
      for (const label of mentioned.labels) this.#labels.add(label);
    }
    for (const [address, slot] of pointers) {
      // The C runtime's handle for the file is a word that points to itself.
      const isUnused = slot.kind === "address" && slot.address === address && !this.uses.has(address);
      const isLoaders =
        program.layout.sectionAt(address)?.role === "metadata" && program.layout.sectionAt(address)?.name !== ".tdata";
      if (slot.kind === "address" && !isUnused && !isLoaders)
        this.uses.set(slot.address, (this.uses.get(slot.address) ?? 0) | POINTED_TO);
    }
    const uses = new Map<bigint, number>();
    for (const [key, use] of this.uses)
      if (typeof key === "bigint" && this.sharedObject(key) === undefined) uses.set(key, use);
    const boundaries = inOrder(new Set([...uses.keys(), ...mentions.flatMap((mentioned) => mentioned.boundaries)]));
    this.#literals = findLiterals({ program, uses, boundaries }, (address) => this.#holdsBytes(address));
    const extents = new Map<bigint | string, number>();
    for (const { key, extent } of mentions.flatMap(({ references }) => references))
      extents.set(key, Math.max(extents.get(key) ?? 0, extent));
    const targets = inOrder(uses.keys())
      .filter((address) => !this.#literals.has(address))
      .map(
        (address): NamedPlace => ({
          address,
          uses: uses.get(address) ?? 0,
          extent: this.#extent(address, extents.get(address) ?? 0),
        }),
      );
    const { areas, strays } = findAreas(view, targets);
    this.areas = areas;
    for (const { address } of strays) this.strays.add(address);
    for (const area of areas) {
      for (const { address } of area.targets) this.#areaOf.set(address, area);
      if (area.symbol?.isExported) this.#areaOf.set(area.symbol.name, area);
    }
  }

  override object(key: bigint | string, user: bigint): Located {
    if (key === THREAD_BLOCK && this.view.program.image.threadLocal !== null)
      return { lvalue: externalReference(this.#threadBlock().external), offset: 0n };
    const area = this.#areaOf.get(key);
    if (area !== undefined) {
      const { external, address } = this.objectOf(area);
      return { lvalue: externalReference(external), offset: typeof key === "string" ? 0n : key - address };
    }
    if (typeof key === "string") return super.object(key, user);
    const shared = this.sharedObject(key);
    if (shared !== undefined) return shared;
    // A function that names a string and its tail may be walking from one to the other.
    const reaches = ({ key: start }: Reference<bigint | string>): boolean =>
      typeof start === "bigint" && start < key && start + BigInt(this.#literals.get(start)?.length ?? -1) >= key;
    const isText = this.uses.get(key) === LIBRARY_TEXT;
    const whole = isText ? undefined : this.#mentions.get(user)?.references.find(reaches)?.key;
    const start = typeof whole === "bigint" ? whole : key;
    const text = this.#literals.get(start);
    return text === undefined
      ? number(key, this.view)
      : { lvalue: stringExpression(this.view, start, text), offset: key - start };
  }

  /** The addresses and symbols that a function names. */
  mentionedBy(pointer: bigint): (bigint | string)[] {
    return this.#mentions.get(pointer)?.references.map(({ key }) => key) ?? [];
  }

  /** What a pointer in data leads to. */
  pointee(slot: LoaderSlot): Located {
    if (slot.kind === "address") return this.object(slot.address, -1n);
    if (slot.kind === "thread-local" || slot.name === "")
      return number(slot.kind === "symbol" ? slot.addend : 0n, this.view);
    const { lvalue, offset } = this.object(slot.name, -1n);
    return { lvalue, offset: offset + slot.addend };
  }

  /** The object of this name, among those asked for so far. */
  defined(name: string): DataObject | undefined {
    return this.#byName.get(name);
  }

  objectOf(area: Area): DataObject {
    let object = this.#objects.get(area);
    if (object !== undefined) return object;
    const { program } = this.view;
    const { address, size, alignment, isConst, symbol } = area;
    const isExported = symbol?.isExported ?? false;
    const name = this.#nameOf(area);
    const { type, lead } = shapeObject(
      this.contents,
      { address, size, alignment },
      this.#marks(area),
      `layout_of_${name}`,
      program.target.abi.model,
    );
    const start = address - BigInt(lead);
    const external = {
      name,
      type,
      address: start,
      symbol: isExported ? symbol?.name : undefined,
      // A compiler works out the length of constant text from the field that it is in, whose end is a guess.
      isConst:
        isConst && !(type.kind === "struct" && area.targets.some(({ uses }) => uses & Use.Text && uses & Use.Indexed)),
      isWeak: isExported && symbol?.isWeak,
    };
    object = { external, address: start, alignment, isExported };
    this.#objects.set(area, object);
    this.#byName.set(name, object);
    return object;
  }

  /** `data`, `rodata` and `bss` for those sections; else the symbol's name, or one from the address. */
  #nameOf(area: Area): string {
    const { address, sectionName, symbol } = area;
    if (sectionName !== null) {
      const isFirst = this.areas.find((other) => other.sectionName === sectionName) === area;
      return isFirst && /^(ro)?data$|^bss$/.test(sectionName) ? sectionName : `${sectionName}_${address.toString(16)}`;
    }
    const { name } = this.view.program.declared.object(address);
    if (name === undefined) return `data_${address.toString(16)}`;
    return symbol?.isExported ? toIdentifier(symbol.name) : this.localName(name, address);
  }

  /** Makes every object, so that `defined` knows them. */
  defineAll(): void {
    for (const area of this.areas) this.objectOf(area);
    if (this.view.program.image.threadLocal !== null) this.#threadBlock();
  }

  protected override sharedObject(address: bigint): Located | undefined {
    const shared = super.sharedObject(address);
    if (shared !== undefined) return shared;
    const { layout, target, image } = this.view.program;
    // A label's number is only ever compared with the cases of its function's jumps.
    const isInBody =
      layout.rangeAt(address) !== undefined &&
      !target.hasLiteralPools &&
      !image.sections.some(
        (section) => isData(section) && section.address > address && section.address - address <= MAX_STEP,
      ) &&
      ((this.uses.get(address) ?? 0) & (Use.Read | Use.Indexed)) === 0;
    return this.#labels.has(address) || isInBody ? number(address, this.view) : undefined;
  }

  /**
   * Drops from `uses` the addresses that are plain numbers after all. Gives the pointers in the data, but for the words
   * that are such numbers too.
   */
  #withoutNumbers(references: readonly Reference<bigint | string>[]): ReadonlyMap<bigint, LoaderSlot> {
    const { image, layout, pointers, hasAbsoluteAddresses } = this.view.program;
    const { solver } = this.types;
    if (!hasAbsoluteAddresses || image.format !== "elf") return pointers.all;
    const addresses = new Set(references.filter((reference) => !isNumber(solver, reference)).map(({ key }) => key));
    for (const { key } of references) if (!addresses.has(key)) this.uses.delete(key);
    const starts = inOrder([...addresses].filter((key) => typeof key === "bigint"));
    const isNumberAt = (at: bigint, slot: LoaderSlot): boolean => {
      if (slot.kind !== "address" || !isRound(slot.address) || image.pointers.has(at) || addresses.has(slot.address))
        return false;
      // Code may name each member of a table's first element, and index them all alike.
      const last = indexBefore(starts, at + MAX_STEP, (address) => address);
      const near = starts.slice(Math.max(last - 2, 0), last + 1);
      // Of many pointers to text, a few are round by chance. Numbers mostly fall into a large array of zeros.
      const needsProof = layout.sectionAt(slot.address)?.role !== "zeros";
      return near.some((start) => holdsNumber(solver, start, Number(at - start), needsProof));
    };
    return new Map([...pointers.all].filter(([at, slot]) => !isNumberAt(at, slot)));
  }

  /** Text is no struct, and has no pointer in it. */
  #holdsBytes(address: bigint): boolean {
    const { program } = this.view;
    const length = (terminatedAt(program.memory, address)?.length ?? 0) + 1;
    const { pointerSize } = program.target.abi.model;
    if (this.contents.slotsIn(address - BigInt(pointerSize - 1), length + pointerSize - 1).length > 0) return false;
    const variable = this.types.solver.object(address);
    const shape = this.types.solver.shapeOf(variable);
    const isStrided = [shape, ...(shape?.entries.values() ?? [])].some((part) => (part?.stride ?? 0) > 1);
    return !isStrided && this.types.pointee(variable).type.size <= 1;
  }

  /** The bytes from an address on that code reads or writes at fixed offsets. */
  #extent(address: bigint, least: number): number {
    const entries = this.types.solver.shapeOf(this.types.solver.object(address))?.entries.values() ?? [];
    return [...entries].reduce((most, { offset, size }) => Math.max(most, offset + (size === 10 ? 16 : size)), least);
  }

  /** The places in an area that the code or a symbol names, with their types. */
  #marks(area: Area): Mark[] {
    const { program } = this.view;
    const keys = new Map<bigint, bigint | string>(area.targets.map(({ address }) => [address, address]));
    if (area.symbol !== null)
      keys.set(
        area.address,
        this.uses.has(area.symbol.name) && area.symbol.isExported ? area.symbol.name : area.address,
      );
    if (area.sectionName !== null) {
      for (const { address, isExported } of program.layout.objects) if (!isExported) keys.set(address, address);
    }
    const marks: Mark[] = [];
    let taken = area.address;
    for (const address of inOrder(keys.keys())) {
      if (address < taken || address >= endOf(area)) continue;
      const key = keys.get(address) ?? address;
      const declared = program.declared.object(address);
      const symbol = program.layout.objectAt(address);
      const size = symbol?.address === address ? symbol.size : undefined;
      const inferred = this.types.pointee(this.types.solver.object(key));
      let type: CType | undefined =
        declared.type !== undefined && declared.type.size > 0 && declared.type.size <= (size ?? Infinity)
          ? declared.type
          : undefined;
      if (type === undefined && size !== undefined) {
        const element = inferred.type.size > 0 && size % inferred.type.size === 0 ? inferred.type : intType(1, false);
        type = element.size === size ? element : arrayOf(element, size / element.size);
      }
      const offset = Number(address - area.address);
      const name = declared.name === undefined ? undefined : toIdentifier(declared.name.replace(/\./g, "_"));
      if (type === undefined) marks.push({ offset, uses: this.uses.get(key) ?? 0, ...inferred, name });
      else
        marks.push({ offset, uses: 0, type: area.sectionName !== null ? loosened(type) : type, isArray: false, name });
      taken = address + BigInt(type?.size ?? 1);
    }
    return marks;
  }

  /** The file's thread-local variables, as one object. */
  #threadBlock(): DataObject {
    let object = this.#objects.get(THREAD_BLOCK);
    const block = this.view.program.image.threadLocal;
    if (object !== undefined || block === null) return object as DataObject;
    const { model } = this.view.program.target.abi;
    const entries = [...(this.types.solver.shapeOf(this.types.solver.object(THREAD_BLOCK))?.entries.values() ?? [])];
    const marks = [
      ...new Map(
        entries.filter(({ offset }) => offset >= 0 && offset < block.size).map((entry) => [entry.offset, entry]),
      ).values(),
    ]
      .sort((a, b) => a.offset - b.offset)
      .map(
        ({ offset, stride, variable }): Mark => ({
          offset,
          uses: stride > 0 ? Use.Indexed : Use.Read | Use.Written,
          type: this.types.of(variable),
          isArray: stride > 0,
        }),
      );
    const contents = this.contents.upTo(block.address + BigInt(block.initialSize));
    const { type, lead } = shapeObject(contents, block, marks, "layout_of_thread_data", model);
    const address = block.address - BigInt(lead);
    object = {
      external: { name: "thread_data", type, address: null, isThreadLocal: true },
      address,
      alignment: block.alignment,
      isExported: false,
    };
    this.#objects.set(THREAD_BLOCK, object);
    this.#byName.set("thread_data", object);
    return object;
  }
}

export function number(value: bigint, { program }: View): Located {
  return {
    lvalue: {
      kind: "integer",
      type: intType(Math.max(program.target.abi.model.pointerSize, program.target.abi.model.intSize), false),
      value,
      isHex: true,
    },
    offset: 0n,
  };
}

function loosened(type: CType): CType {
  return type.kind === "array" ? looseArrayOf(type.element, type.length) : type;
}
