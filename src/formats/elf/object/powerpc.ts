import type { Relocator } from "./site.ts";

export const POWER_PC: Relocator = {
  pointerType: 1,
  isBranch: (type) => type === 10 || type === 18,
  forSection:
    (_, got) =>
    ({ type, place, symbol, addend }) => {
      const target = symbol + addend;
      const distance = target - place.address;
      switch (type) {
        case 1: // ADDR32
        case 24: // UADDR32
          return place.write(4, target);
        case 4: // ADDR16_LO
          return place.write(2, target);
        case 5: // ADDR16_HI
          return place.write(2, target >> 16n);
        case 6: // ADDR16_HA
          return place.write(2, (target + 0x8000n) >> 16n);
        case 10: // REL24
        case 23: // LOCAL24PC
          return place.scatterSigned(4, [[2, 2, 24]], distance);
        case 11: // REL14
          return place.scatterSigned(4, [[2, 2, 14]], distance);
        case 14: // GOT16
          return place.write(2, place.fitting(16, got.slotFor(target) - got.address));
        case 18: // PLTREL24, whose addend only tells a stub what r30 holds.
          return place.scatterSigned(4, [[2, 2, 24]], symbol - place.address);
        case 26: // REL32
          return place.write(4, distance);
        case 250: // REL16_LO
          return place.write(2, distance);
        case 251: // REL16_HI
          return place.write(2, distance >> 16n);
        case 252: // REL16_HA
          return place.write(2, (distance + 0x8000n) >> 16n);
        default:
          return false;
      }
    },
};
