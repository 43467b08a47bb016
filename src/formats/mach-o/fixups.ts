import { FormatError, hex } from "../error.ts";
import { Cursor, type Reader } from "../reader.ts";
import { Command, type MachOFile } from "./commands.ts";

export interface Binding {
  readonly name: string;
  /** From 1, an index into the libraries. Zero and below: this file, or a search of all that are loaded. */
  readonly ordinal: number;
  readonly isWeak: boolean;
  readonly addend: bigint;
}

/** A word that the loader sets: to an address in the file, or to a symbol's. */
export interface Fixup {
  readonly place: bigint;
  readonly target: bigint | Binding;
}

const WORD = 8n;
const WEAK_LOOKUP = -3;
const PointerFormat = { address: 2, offset: 6 } as const;

/** In the order in which they take effect: a later one replaces an earlier one at the same place. */
export function* readFixups(file: MachOFile): Generator<Fixup> {
  const chains = file.table("the chained fixups", Command.chainedFixups);
  if (chains !== null) yield* chainedFixups(file, chains);
  const rebases = file.table("the rebase table", Command.dyldInfo, 8);
  if (rebases !== null) yield* rebaseFixups(file, new Cursor(rebases));
  for (const [name, field] of [
    ["weak bind", 24],
    ["bind", 16],
    ["lazy bind", 32],
  ] as const) {
    const binds = file.table(`the ${name} table`, Command.dyldInfo, field);
    if (binds !== null) yield* bindFixups(file, new Cursor(binds), name === "weak bind" ? WEAK_LOOKUP : 0);
  }
}

function segmentAddress(file: MachOFile, index: number): bigint {
  const address = file.segmentAddresses[index];
  if (address === undefined) throw new FormatError(`a fixup names segment ${index}, which does not exist`);
  return address;
}

function* rebaseFixups(file: MachOFile, cursor: Cursor): Generator<Fixup> {
  let place = 0n;
  function* rebase(count: bigint, gap: bigint): Generator<Fixup> {
    for (let done = 0n; done < count; done++, place += WORD + gap) {
      place = file.memory.wrap(place);
      yield { place, target: file.memory.readWord(place) };
    }
  }
  while (!cursor.isAtEnd) {
    const byte = cursor.u8();
    const operand = byte & 0xf;
    switch (byte >> 4) {
      case 0:
        return;
      case 1: // The kind of word, always a pointer in a 64-bit file.
        break;
      case 2:
        place = segmentAddress(file, operand) + cursor.unsignedLeb();
        break;
      case 3:
        place += cursor.unsignedLeb();
        break;
      case 4:
        place += BigInt(operand) * WORD;
        break;
      case 5:
        yield* rebase(BigInt(operand), 0n);
        break;
      case 6:
        yield* rebase(cursor.unsignedLeb(), 0n);
        break;
      case 7:
        yield* rebase(1n, cursor.unsignedLeb());
        break;
      case 8:
        yield* rebase(cursor.unsignedLeb(), cursor.unsignedLeb());
        break;
      default:
        throw new FormatError(`the rebase table has the unknown opcode ${hex(byte)}`);
    }
  }
}

function* bindFixups(file: MachOFile, cursor: Cursor, ordinal: number): Generator<Fixup> {
  let place = 0n;
  let target: Binding = { name: "", ordinal, isWeak: false, addend: 0n };
  function* bind(count: bigint, gap: bigint): Generator<Fixup> {
    for (let done = 0n; done < count; done++, place += WORD + gap) yield { place: file.memory.wrap(place), target };
  }
  while (!cursor.isAtEnd) {
    const byte = cursor.u8();
    const operand = byte & 0xf;
    switch (byte >> 4) {
      case 0: // The end of one lazy binding, or padding.
      case 5: // The kind of word.
        break;
      case 1:
        target = { ...target, ordinal: operand };
        break;
      case 2:
        target = { ...target, ordinal: Number(cursor.unsignedLeb()) };
        break;
      case 3:
        target = { ...target, ordinal: operand === 0 ? 0 : operand - 16 };
        break;
      case 4:
        target = { ...target, name: cursor.string(), isWeak: (operand & 1) !== 0 };
        break;
      case 6:
        target = { ...target, addend: cursor.signedLeb() };
        break;
      case 7:
        place = segmentAddress(file, operand) + cursor.unsignedLeb();
        break;
      case 8:
        place += cursor.unsignedLeb();
        break;
      case 9:
        yield* bind(1n, 0n);
        break;
      case 10:
        yield* bind(1n, cursor.unsignedLeb());
        break;
      case 11:
        yield* bind(1n, BigInt(operand) * WORD);
        break;
      case 12:
        yield* bind(cursor.unsignedLeb(), cursor.unsignedLeb());
        break;
      default:
        throw new FormatError(`${cursor.reader.name} has the unknown opcode ${hex(byte)}`);
    }
  }
}

function* chainedFixups(file: MachOFile, table: Reader): Generator<Fixup> {
  const NO_CHAIN = 0xffff;
  const bindings = chainedImports(table);
  const starts = table.part("the chain starts", table.u32(4));
  for (let index = 0; index < Math.min(starts.u32(0), file.segmentAddresses.length); index++) {
    if (starts.u32(4 + 4 * index) === 0) continue;
    const segment = starts.part("a segment's chain starts", starts.u32(4 + 4 * index));
    const format = segment.u16(6);
    if (format !== PointerFormat.address && format !== PointerFormat.offset) {
      throw new FormatError(
        `pointer_format is ${format}: signed pointers (arm64e) and kernel formats are not supported`,
      );
    }
    for (let page = 0; page < segment.u16(20); page++) {
      const first = segment.u16(22 + 2 * page);
      if (first === NO_CHAIN) continue;
      const place = file.base + segment.u64(8) + BigInt(page * segment.u16(4) + first);
      yield* followChain(file, place, format === PointerFormat.offset ? file.base : 0n, bindings);
    }
  }
}

function* followChain(file: MachOFile, first: bigint, origin: bigint, bindings: readonly Binding[]): Generator<Fixup> {
  for (let place = first, step = 1n; step !== 0n; place += 4n * step) {
    const word = file.memory.readWord(place);
    step = (word >> 51n) & 0xfffn;
    if (word >> 63n === 0n) {
      yield { place, target: (origin + (word & 0xfffffffffn)) | (((word >> 36n) & 0xffn) << 56n) };
      continue;
    }
    const binding = bindings[Number(word & 0xffffffn)];
    if (binding === undefined) throw new FormatError(`the fixup at ${hex(place)} names an import that does not exist`);
    yield { place, target: { ...binding, addend: binding.addend + ((word >> 24n) & 0xffn) } };
  }
}

function chainedImports(table: Reader): Binding[] {
  const format = table.u32(20);
  if (format < 1 || format > 3) throw new FormatError(`imports_format is ${format}, not 1, 2 or 3`);
  if (table.u32(24) !== 0)
    throw new FormatError("symbols_format says that the imports' names are compressed, which is not supported");
  const entrySize = 2 << format;
  const entries = table.part("the chained imports (imports_count)", table.u32(8), table.u32(16) * entrySize);
  const names = table.part("the chained imports' names", table.u32(12));
  return Array.from({ length: table.u32(16) }, (_, index) => {
    const at = index * entrySize;
    const isWide = format === 3;
    const [ordinal, limit] = isWide ? [entries.u16(at), 0x10000] : [entries.u8(at), 0x100];
    return {
      name: names.string(isWide ? entries.u32(at + 4) : entries.u32(at) >>> 9),
      ordinal: ordinal > limit - 16 ? ordinal - limit : ordinal,
      isWeak: (entries.u8(at + (isWide ? 2 : 1)) & 1) !== 0,
      addend: isWide ? BigInt.asIntN(64, entries.u64(at + 8)) : BigInt(format === 2 ? entries.i32(at + 4) : 0),
    };
  });
}
