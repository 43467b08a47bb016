import type { Fields, Relocator } from "./site.ts";

export const ADR: Fields = [
  [0, 29, 2],
  [2, 5, 19],
];
/** ADD_ABS_LO12_NC and the LDST*_ABS_LO12_NC types, with the power of two that scales each one's offset. */
const LOW_12_SCALES: Readonly<Record<number, number>> = { 277: 0, 278: 0, 284: 1, 285: 2, 286: 3, 299: 4 };

export const AARCH64: Relocator = {
  pointerType: 257,
  isBranch: (type) => type === 282 || type === 283,
  forSection: (_, got) => (site) => {
    const { type, place, symbol, addend } = site;
    const target = symbol + addend;
    const distance = target - place.address;
    const page = (address: bigint): true => place.scatterSigned(4, ADR, (address >> 12n) - (place.address >> 12n));
    const low12 = (address: bigint, scale: number): true => place.scatter(4, [[scale, 10, 12]], address & 0xfffn);
    if (type in LOW_12_SCALES) return low12(target, LOW_12_SCALES[type]);
    const isMoveWide = type >= 263 && type <= 269;
    if (isMoveWide) return place.scatter(4, [[16 * ((type - 263) >> 1), 5, 16]], target);
    switch (type) {
      case 257: // ABS64
        return place.write(8, target);
      case 258: // ABS32
        return place.write(4, place.fitting(33, target));
      case 260: // PREL64
        return place.write(8, distance);
      case 261: // PREL32
        return place.write(4, place.fitting(32, distance));
      case 273: // LD_PREL_LO19
      case 280: // CONDBR19
        return place.scatterSigned(4, [[2, 5, 19]], distance);
      case 274: // ADR_PREL_LO21
        return place.scatterSigned(4, ADR, distance);
      case 275: // ADR_PREL_PG_HI21
        return page(target);
      case 279: // TSTBR14
        return place.scatterSigned(4, [[2, 5, 14]], distance);
      case 282: // JUMP26
      case 283: // CALL26
        return place.scatterSigned(4, [[2, 0, 26]], distance);
      case 311: // ADR_GOT_PAGE
        return page(got.slotFor(target));
      case 312: // LD64_GOT_LO12_NC
        return low12(got.slotFor(target), 3);
      case 313: // LD64_GOTPAGE_LO15
        return place.scatter(4, [[3, 10, 12]], place.fitting(16, got.slotFor(target) - (got.address & ~0xfffn)));
      case 513: // TLSGD_ADR_PAGE21
        return page(got.threadLocalSlot("variable", site, addend));
      case 514: // TLSGD_ADD_LO12_NC
        return low12(got.threadLocalSlot("variable", site, addend), 0);
      case 541: // TLSIE_ADR_GOTTPREL_PAGE21
        return page(got.threadLocalSlot("thread-offset", site, addend));
      case 542: // TLSIE_LD64_GOTTPREL_LO12_NC
        return low12(got.threadLocalSlot("thread-offset", site, addend), 3);
      case 549: // TLSLE_ADD_TPREL_HI12
        return place.scatter(4, [[12, 10, 12]], place.fitting(25, got.threadOffsetOf(site)));
      case 550: // TLSLE_ADD_TPREL_LO12
      case 551: // TLSLE_ADD_TPREL_LO12_NC
        return low12(got.threadOffsetOf(site), 0);
      case 562: // TLSDESC_ADR_PAGE21
        return page(got.threadLocalSlot("descriptor", site, addend));
      case 563: // TLSDESC_LD64_LO12
      case 564: // TLSDESC_ADD_LO12
        return low12(got.threadLocalSlot("descriptor", site, addend), type === 563 ? 3 : 0);
      default:
        return type === 569; // TLSDESC_CALL only marks an instruction.
    }
  },
};

/** The power of two that a load or a store multiplies its offset by. */
export function accessScale(instruction: number): number {
  const WHOLE_VECTOR = 0x04800000;
  return (instruction & WHOLE_VECTOR) === WHOLE_VECTOR ? 4 : instruction >>> 30;
}
