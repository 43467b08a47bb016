// What each relocation of a COFF object does, from Microsoft's "PE Format". The addend is always in the place.

import { ADR, accessScale } from "../elf/object/aarch64.ts";
import type { Fields, Place } from "../elf/object/site.ts";
import { isBranchOpcode } from "../elf/object/x86.ts";
import { Machine } from "../pe/headers.ts";

export interface CoffSite {
  readonly type: number;
  readonly place: Place;
  readonly target: bigint;
  /** Where the image starts: tables hold distances from there. */
  readonly base: bigint;
}

export interface CoffRelocator {
  /** The type that stores a whole address. */
  readonly pointerType: number;
  /** The type that stores a distance from the place. */
  readonly distanceType: number;
  /** The type that stores an offset in a section, as debug information does. */
  readonly offsetType: number;
  /** Those that put such an offset into code, which is that of a thread-local variable. */
  readonly threadLocalTypes: readonly number[];
  /** Whether a relocation is that of a call or a jump. `previousByte` is the one before its place. */
  isBranch(type: number, previousByte: number): boolean;
  /** False for a type that it does not know. */
  apply(site: CoffSite): boolean;
}

function add({ place }: CoffSite, size: number, value: bigint): true {
  const sum = place.readSigned(size) + value;
  return place.write(size, size === 8 ? sum : place.fitting(33, sum));
}

const X86: CoffRelocator = {
  pointerType: 6,
  distanceType: 0x14,
  offsetType: 0xb,
  threadLocalTypes: [0xb],
  isBranch: (type) => type === 0x14,
  apply(site) {
    const { type, place, target, base } = site;
    if (type === 6) return add(site, 4, target); // DIR32
    if (type === 7) return add(site, 4, target - base); // DIR32NB
    return type === 0x14 && add(site, 4, target - place.address - 4n); // REL32
  },
};

const X86_64: CoffRelocator = {
  pointerType: 1,
  distanceType: 4,
  offsetType: 0xb,
  threadLocalTypes: [0xb],
  isBranch: (type, previousByte) => type === 4 && isBranchOpcode(previousByte),
  apply(site) {
    const { type, place, target, base } = site;
    if (type === 1) return add(site, 8, target); // ADDR64
    if (type === 2) return add(site, 4, target); // ADDR32
    if (type === 3) return add(site, 4, target - base); // ADDR32NB
    // REL32 to REL32_5: the type is the distance from the place to the end of the instruction.
    return type >= 4 && type <= 9 && add(site, 4, target - place.address - BigInt(type));
  },
};

const ARM64: CoffRelocator = {
  pointerType: 0xe,
  distanceType: 0x11,
  offsetType: 8,
  threadLocalTypes: [8, 9, 0xa, 0xb],
  isBranch: (type) => type === 3,
  apply(site) {
    const { type, place, target, base } = site;
    const relative = (fields: Fields): true =>
      place.scatterSigned(4, fields, target + place.gather(4, fields) - place.address);
    const inPage = (scale: number): true => {
      const fields: Fields = [[scale, 10, 12]];
      return place.scatter(4, fields, (target + place.gather(4, fields)) & 0xfffn);
    };
    switch (type) {
      case 1: // ADDR32
        return add(site, 4, target);
      case 2: // ADDR32NB
        return add(site, 4, target - base);
      case 3: // BRANCH26
        return relative([[2, 0, 26]]);
      case 4: // PAGEBASE_REL21, whose addend counts bytes
        return place.scatterSigned(4, ADR, ((target + place.gather(4, ADR)) >> 12n) - (place.address >> 12n));
      case 5: // REL21
        return relative(ADR);
      case 6: // PAGEOFFSET_12A
        return inPage(0);
      case 7: // PAGEOFFSET_12L
        return inPage(accessScale(Number(place.read(4))));
      case 0xe: // ADDR64
        return add(site, 8, target);
      case 0xf: // BRANCH19
        return relative([[2, 5, 19]]);
      case 0x10: // BRANCH14
        return relative([[2, 5, 14]]);
      case 0x11: // REL32
        return add(site, 4, target - place.address - 4n);
      default:
        return false;
    }
  },
};

export const RELOCATORS: Readonly<Record<number, CoffRelocator | undefined>> = {
  [Machine.x86]: X86,
  [Machine.x86_64]: X86_64,
  [Machine.arm64]: ARM64,
};
