import { BLOCK_BIAS, type Fields, type Relocator, type Site } from "./site.ts";

/** From the start of the GOT to where `gp` points. */
export const GP_BIAS = 0x7ff0n;

const IMMEDIATE: Fields = [[0, 0, 16]];
const JUMP: Fields = [[2, 0, 26]];
const BRANCH: Fields = [[2, 0, 16]];
const LOW = 6;

/** For each site, the addend of the next LO16 with its symbol: a high part's addend is split over the two. */
function lowAddends(sites: readonly Site[]): bigint[] {
  const next = new Map<number, bigint>();
  const addends = sites.toReversed().map(({ type, symbolIndex, place }) => {
    if (type === LOW) next.set(symbolIndex, place.gather(4, IMMEDIATE));
    return next.get(symbolIndex) ?? 0n;
  });
  return addends.reverse();
}

export const MIPS_O32: Relocator = {
  pointerType: 2,
  isBranch: (type) => type === 4 || type === 11,
  forSection: (sites, got) => {
    const gp = got.address + GP_BIAS;
    const lows = lowAddends(sites);
    return (site, index) => {
      const { type, place, symbol, symbolName, isLocal } = site;
      const setOffset = (value: bigint, isHigh: boolean): true =>
        place.scatter(
          4,
          IMMEDIATE,
          (value + place.gather(4, IMMEDIATE) + (isHigh ? 0x8000n : 0n)) >> (isHigh ? 16n : 0n),
        );
      const rounded = (value: bigint): bigint =>
        (value + (place.gather(4, IMMEDIATE) << 16n) + lows[index] + 0x8000n) & 0xffff0000n;
      const loadFromGot = (value: bigint): true => place.scatterSigned(4, IMMEDIATE, got.slotFor(value) - gp);
      // This symbol stands for the distance from the pair of instructions that use it to `gp`.
      const isGpDistance = symbolName === "_gp_disp";
      switch (type) {
        case 2: // 32
          return place.write(4, place.read(4) + symbol);
        case 4: // 26
          return place.scatter(4, JUMP, symbol + place.gather(4, JUMP));
        case 5: // HI16
          return place.scatter(4, IMMEDIATE, rounded(isGpDistance ? gp - place.address : symbol) >> 16n);
        case LOW:
          return place.scatter(4, IMMEDIATE, (isGpDistance ? gp - place.address + 4n : symbol) + lows[index]);
        case 7: // GPREL16
          return place.scatterSigned(4, IMMEDIATE, symbol + place.gather(4, IMMEDIATE) - gp);
        case 9: // GOT16
          return loadFromGot(isLocal ? rounded(symbol) : symbol);
        case 10: // PC16
          return place.scatterSigned(4, BRANCH, symbol + place.gather(4, BRANCH) - place.address);
        case 11: // CALL16
          return loadFromGot(symbol);
        case 12: // GPREL32
          return place.write(4, place.read(4) + symbol - gp);
        case 248: // PC32
          return place.write(4, place.read(4) + symbol - place.address);
        case 39: // TLS_DTPREL32
          return place.write(4, place.read(4) + symbol - BLOCK_BIAS);
        case 42: // TLS_GD
          return place.scatterSigned(4, IMMEDIATE, got.threadLocalSlot("variable", site) - gp);
        case 43: // TLS_LDM
          return place.scatterSigned(4, IMMEDIATE, got.threadLocalSlot("module-block", site) - gp);
        case 46: // TLS_GOTTPREL
          return place.scatterSigned(4, IMMEDIATE, got.threadLocalSlot("thread-offset", site) - gp);
        case 44: // TLS_DTPREL_HI16
        case 45: // TLS_DTPREL_LO16
          return setOffset(symbol - BLOCK_BIAS, type === 44);
        case 49: // TLS_TPREL_HI16
        case 50: // TLS_TPREL_LO16
          return setOffset(got.threadOffsetOf(site), type === 49);
        default:
          return type === 37; // JALR is only a hint.
      }
    };
  },
};
