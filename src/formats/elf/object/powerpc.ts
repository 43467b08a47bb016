import { BLOCK_BIAS, type Relocator, type ThreadLocalEntry } from "./site.ts";

/** GOT_TLSGD16, GOT_TLSLD16 and GOT_TPREL16. */
const THREAD_LOCAL_ENTRIES: Readonly<Record<number, ThreadLocalEntry>> = {
  79: "variable",
  83: "module-block",
  87: "thread-offset",
};

export const POWER_PC: Relocator = {
  pointerType: 1,
  isBranch: (type) => type === 10 || type === 18,
  forSection: (_, got) => (site) => {
    const { type, place, symbol, addend } = site;
    const target = symbol + addend;
    const distance = target - place.address;
    // These types come in runs of four: the whole value, its low half, its high half, and that half adjusted.
    const half = (value: bigint, step: number): true =>
      place.write(
        2,
        step === 0 ? place.fitting(16, value) : step === 1 ? value : (value + (step === 3 ? 0x8000n : 0n)) >> 16n,
      );
    if (type >= 69 && type <= 72) return half(got.threadOffsetOf(site), type - 69); // TPREL16
    if (type >= 74 && type <= 77) return half(target - BLOCK_BIAS, type - 74); // DTPREL16
    if (type in THREAD_LOCAL_ENTRIES)
      return half(got.threadLocalSlot(THREAD_LOCAL_ENTRIES[type], site, addend) - got.address, 0);
    switch (type) {
      case 1: // ADDR32
      case 24: // UADDR32
        return place.write(4, target);
      case 4: // ADDR16_LO
      case 5: // ADDR16_HI
      case 6: // ADDR16_HA
        return half(target, type - 3);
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
      case 251: // REL16_HI
      case 252: // REL16_HA
        return half(distance, type - 249);
      case 78: // DTPREL32
        return place.write(4, target - BLOCK_BIAS);
      default:
        return type === 67 || type === 95 || type === 96; // TLS, TLSGD and TLSLD only mark an instruction.
    }
  },
};
