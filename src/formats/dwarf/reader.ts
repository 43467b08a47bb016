import { isComplete } from "../../abi/declarations/records.ts";
import type { CType, DataModel } from "../../abi/types.ts";
import { Machine } from "../elf/machines.ts";
import { hex, readOptional } from "../error.ts";
import { byAddress } from "../spans.ts";
import { Attribute, Tag } from "./constants.ts";
import type { Container } from "./containers.ts";
import type { AddressRange, DebugFunction, DebugGlobal, DebugInfo } from "./debug-info.ts";
import type { Entry } from "./entry.ts";
import { distancesFromCfa } from "./frame-address.ts";
import { type Frame, readFrames } from "./frames.ts";
import { readFunction } from "./functions.ts";
import { rangesOf } from "./lists.ts";
import { LocationReader, staticPlace } from "./locations.ts";
import { registerNames } from "./registers.ts";
import { NAMING_TAGS, TypeNames } from "./type-names.ts";
import { TypeReader } from "./types.ts";
import type { UnitReader, UnitTable } from "./units.ts";

const SUBPROGRAM = new Set([Tag.subprogram]);
const VARIABLE = new Set([Tag.variable]);

function lazy<Value>(compute: () => Value): () => Value {
  let box: { value: Value } | undefined;
  return () => {
    box ??= { value: compute() };
    return box.value;
  };
}

/** Linkers leave the entries of what they drop, and give them an address that nothing has. */
function isDropped(address: bigint, { addressSize }: UnitReader): boolean {
  return address <= 1n || address >= (1n << BigInt(8 * addressSize)) - 2n;
}

export class DebugReader implements DebugInfo {
  readonly #table: UnitTable;
  /** The file with the debug information, then the program if that is another. */
  readonly #containers: readonly Container[];
  readonly #model: DataModel;
  readonly #types: TypeReader;
  readonly #problems: string[] = [];
  /** Where the linker has made one function of several with the same code, whose types may differ. */
  readonly #folded = new Set<bigint>();
  readonly #functions = new Map<bigint, DebugFunction | undefined>();

  constructor(table: UnitTable, containers: readonly Container[], model: DataModel) {
    this.#table = table;
    this.#containers = containers;
    this.#model = model;
    const names = lazy(() => new TypeNames(model, (callback) => this.#visit(this.#allUnits, NAMING_TAGS, callback)));
    this.#types = new TypeReader(model, names, this.#problems);
  }

  get warnings(): readonly string[] {
    return [...new Set(this.#problems)];
  }

  get functionNames(): ReadonlyMap<bigint, string> {
    return this.#functionNames();
  }

  get globals(): readonly DebugGlobal[] {
    return this.#globals();
  }

  functionAt(pointer: bigint): DebugFunction | undefined {
    const address = this.#plain(pointer);
    if (this.#functions.has(address)) return this.#functions.get(address);
    const entry = this.#entries().get(address);
    const read =
      entry && this.#optional(`of the function at ${hex(address)}`, () => this.#readFunction(entry, address));
    this.#functions.set(address, read);
    return read;
  }

  get #allUnits(): readonly UnitReader[] {
    return [...this.#table.units, ...(this.#table.supplement?.units ?? [])];
  }

  #optional<Result>(part: string, read: () => Result): Result | undefined {
    return readOptional(`debug information ${part}`, this.#problems, read) ?? undefined;
  }

  #visit(
    units: readonly UnitReader[],
    tags: ReadonlySet<number>,
    callback: (entry: Entry, unit: UnitReader) => void,
  ): void {
    for (const unit of units) {
      this.#optional("of a unit", () => {
        if (unit.root.has(Attribute.splitName) || unit.root.has(Attribute.oldSplitName)) {
          this.#problems.push("ignored the debug information in .dwo files: build without -gsplit-dwarf");
        } else {
          for (const entry of unit.entriesTagged(tags)) callback(entry, unit);
        }
      });
    }
  }

  /** Without the bit that marks Thumb or microMIPS code. */
  #plain(pointer: bigint): bigint {
    const { machine } = this.#containers[0];
    return machine === Machine.arm || machine === Machine.mips ? pointer & ~1n : pointer;
  }

  readonly #entries = lazy(() => {
    const entries = new Map<bigint, Entry>();
    this.#visit(this.#table.units, SUBPROGRAM, (entry, unit) => {
      const first: AddressRange | undefined = rangesOf(entry)[0];
      if (!first || isDropped(first.start, unit)) return;
      const address = this.#plain(first.start);
      const other = entries.get(address);
      if (!other) entries.set(address, entry);
      else if (other.name !== entry.name) this.#folded.add(address);
    });
    return entries;
  });

  readonly #functionNames = lazy(() => {
    const names = new Map<bigint, string>();
    for (const [address, entry] of this.#entries()) {
      const name = this.#optional("of a function's name", () => entry.name);
      if (name) names.set(address, name);
    }
    return names;
  });

  readonly #globals = lazy(() => {
    const globals = new Map<string, DebugGlobal>();
    this.#visit(this.#table.units, VARIABLE, (entry, unit) => {
      const place = staticPlace(entry);
      const name = place && (place.isThreadLocal || !isDropped(place.address, unit)) ? entry.name : undefined;
      const key = `${place?.address} ${place?.isThreadLocal}`;
      if (!place || !name || globals.has(key)) return;
      const typeOf = lazy(() =>
        this.#optional(`of the variable at ${hex(place.address)}`, () => this.#types.read(entry.type)),
      );
      globals.set(key, {
        name,
        ...place,
        get type(): CType | null {
          const type = typeOf();
          return type && type.size > 0 && isComplete(type) ? type : null;
        },
      });
    });
    return [...globals.values()].sort(byAddress);
  });

  readonly #frames = lazy(() => {
    const frames = new Map<bigint, Frame>();
    for (const container of this.#containers) {
      for (const name of [".debug_frame", ".eh_frame"]) {
        this.#optional(`in ${name}`, () => {
          const section = container.section(name);
          if (!section) return;
          const all = readFrames(section.bytes, name === ".eh_frame" ? section.address : null);
          for (const frame of all) frames.set(this.#plain(frame.address), frame);
        });
      }
    }
    return frames;
  });

  readonly #globalFunctions = lazy(() => {
    const addresses = this.#optional("in the symbol table", () => this.#containers[0].globalFunctions());
    return addresses ? new Set(addresses.map((address) => this.#plain(address))) : null;
  });

  readonly #registers = lazy(() => registerNames(this.#containers[0].machine));

  #readFunction(entry: Entry, address: bigint): DebugFunction {
    const distances = lazy(() => {
      const frame = this.#frames().get(address);
      return frame && distancesFromCfa(frame);
    });
    const read = readFunction(entry, {
      model: this.#model,
      types: this.#types,
      locations: new LocationReader(entry, this.#registers(), (register, at) => distances()?.(register, at)),
      isGlobal: this.#globalFunctions()?.has(address) ?? null,
    });
    return this.#folded.has(address) ? { ...read, followsAbi: false } : read;
  }
}
