// The relocations of a Mach-O object. One that names a section, and no symbol, has its whole value in the place already,
// and only needs the distance by which that section has moved.

import { ADR, accessScale } from "../elf/object/aarch64.ts";
import type { Fields, Place } from "../elf/object/site.ts";
import { FormatError } from "../error.ts";
import type { Reader } from "../reader.ts";
import { signExtend } from "../stub-patterns.ts";
import { Processor } from "./commands.ts";

export interface MachORelocation {
  readonly offset: number;
  readonly kind: Kind;
  /** In bytes. */
  readonly size: number;
  /** The index of a symbol, or the complement of a section's number, which counts from 1. */
  readonly symbol: number;
  /** From an entry of its own before it, on arm64. */
  readonly addend: bigint;
  /** What is subtracted, from an entry before it. */
  readonly subtracted?: number;
}

/** By the number of their type. */
const KINDS = {
  [Processor.x86_64]: [
    "pointer",
    "relative",
    "call",
    "relative-slot",
    "relative-slot",
    "subtractor",
    "relative",
    "relative",
    "relative",
    "thread-local",
  ],
  [Processor.arm64]: [
    "pointer",
    "subtractor",
    "branch",
    "page",
    "in-page",
    "slot-page",
    "slot-in-page",
    "slot-distance",
    "thread-local",
    "thread-local",
    "addend",
  ],
} as const;

type Kind = (typeof KINDS)[keyof typeof KINDS][number];

export function readObjectRelocations(processor: number, table: Reader): MachORelocation[] {
  const kinds: readonly Kind[] = KINDS[processor as keyof typeof KINDS] ?? [];
  const relocations: MachORelocation[] = [];
  let earlier: Pick<MachORelocation, "addend" | "subtracted"> = { addend: 0n };
  for (let at = 0; at < table.length; at += 8) {
    const word = table.u32(at + 4);
    const kind = kinds[word >>> 28];
    if (kind === undefined) throw new FormatError(`r_type ${word >>> 28} in ${table.name} is not supported`);
    const symbol = word & (1 << 27) ? word & 0xffffff : ~(word & 0xffffff);
    if (kind === "addend") {
      earlier = { addend: BigInt(signExtend(word, 24)) };
    } else if (kind === "subtractor") {
      earlier = { addend: 0n, subtracted: symbol };
    } else {
      relocations.push({ offset: table.u32(at), kind, size: 1 << ((word >>> 25) & 3), symbol, ...earlier });
      earlier = { addend: 0n };
    }
  }
  return relocations;
}

export function usesSlot({ kind }: MachORelocation): boolean {
  return kind.includes("slot");
}

/** `target` is the address of the symbol or of its slot, less what is subtracted; for a section, how far that has moved. */
export function applyRelocation(relocation: MachORelocation, place: Place, target: bigint, ownMove: bigint): void {
  const { kind, size, symbol } = relocation;
  const address = target + relocation.addend;
  switch (kind) {
    case "pointer":
      place.write(size, place.read(size) + address);
      break;
    case "relative":
    case "call":
    case "relative-slot":
      place.write(4, place.fitting(32, place.readSigned(4) + address - (symbol < 0 ? ownMove : place.address + 4n)));
      break;
    case "slot-distance":
      place.write(size, size === 8 ? address : address - place.address);
      break;
    case "branch":
      place.scatterSigned(4, [[2, 0, 26]], address - place.address);
      break;
    case "page":
    case "slot-page":
      place.scatterSigned(4, ADR, (address >> 12n) - (place.address >> 12n));
      break;
    default: {
      const instruction = Number(place.read(4));
      const isAccess = (instruction & 0x3b000000) === 0x39000000;
      const fields: Fields = [[isAccess ? accessScale(instruction) : 0, 10, 12]];
      place.scatter(4, fields, address & 0xfffn);
    }
  }
}
