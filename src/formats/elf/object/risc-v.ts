import { FormatError, hex } from "../../error.ts";
import type { Fields, Place, Relocator, Site } from "./site.ts";

const I_TYPE: Fields = [[0, 20, 12]];
const S_TYPE: Fields = [
  [0, 7, 5],
  [5, 25, 7],
];
const B_TYPE: Fields = [
  [1, 8, 4],
  [5, 25, 6],
  [11, 7, 1],
  [12, 31, 1],
];
const J_TYPE: Fields = [
  [1, 21, 10],
  [11, 20, 1],
  [12, 12, 8],
  [20, 31, 1],
];
const CB_TYPE: Fields = [
  [1, 3, 2],
  [3, 10, 2],
  [5, 2, 1],
  [6, 5, 2],
  [8, 12, 1],
];
const CJ_TYPE: Fields = [
  [1, 3, 3],
  [4, 11, 1],
  [5, 2, 1],
  [6, 7, 1],
  [7, 6, 1],
  [8, 9, 2],
  [10, 8, 1],
  [11, 12, 1],
];
const Type = {
  gotHigh: 20,
  threadOffsetHigh: 21,
  variableHigh: 22,
  relativeHigh: 23,
  add8: 33,
  subtract8: 37,
  set8: 54,
} as const;

export const riscV = (wordSize: number): Relocator => ({
  pointerType: wordSize === 8 ? 2 : 1,
  isBranch: (type) => type >= 17 && type <= 19,
  forSection: (sites, got) => {
    const wrapped = (value: bigint): bigint => BigInt.asIntN(8 * wordSize, value);
    const setHigh = (place: Place, value: bigint): true =>
      place.scatterSigned(4, [[12, 12, 20]], wrapped(value + 0x800n));
    const targetOf = (site: Site): bigint => {
      if (site.type === Type.threadOffsetHigh) return got.threadLocalSlot("thread-offset", site);
      if (site.type === Type.variableHigh) return got.threadLocalSlot("variable", site);
      return site.type === Type.gotHigh ? got.slotFor(site.symbol) : site.symbol;
    };
    const distanceOf = (site: Site): bigint => targetOf(site) + site.addend - site.place.address;
    const highParts = new Map(
      sites
        .filter(({ type }) => type >= Type.gotHigh && type <= Type.relativeHigh)
        .map((site) => [site.place.address, site]),
    );
    // The symbol of a low part is the `auipc` that holds the high part.
    const pairedDistance = ({ symbol, addend, place }: Site): bigint => {
      const high = highParts.get(symbol);
      if (high === undefined) throw new FormatError(`the relocation at ${hex(place.address)} has no high part`);
      return distanceOf(high) + addend;
    };

    return (site) => {
      const { type, place } = site;
      const target = site.symbol + site.addend;
      if (type >= Type.add8 && type < Type.subtract8 + 4) {
        const size = 1 << ((type - Type.add8) % 4);
        return place.write(size, place.read(size) + (type < Type.subtract8 ? target : -target));
      }
      if (type >= Type.set8 && type < Type.set8 + 3) return place.write(1 << (type - Type.set8), target);
      switch (type) {
        case 1: // 32
          return place.write(4, place.fitting(33, target));
        case 2: // 64
          return place.write(8, target);
        case 16: // BRANCH
          return place.scatterSigned(4, B_TYPE, distanceOf(site));
        case 17: // JAL
          return place.scatterSigned(4, J_TYPE, distanceOf(site));
        case 18: // CALL
        case 19: // CALL_PLT
          setHigh(place, distanceOf(site));
          return place.plus(4).scatter(4, I_TYPE, distanceOf(site));
        case Type.gotHigh:
        case Type.threadOffsetHigh:
        case Type.variableHigh:
        case Type.relativeHigh:
          return setHigh(place, distanceOf(site));
        case 24: // PCREL_LO12_I
          return place.scatter(4, I_TYPE, pairedDistance(site));
        case 25: // PCREL_LO12_S
          return place.scatter(4, S_TYPE, pairedDistance(site));
        case 26: // HI20
          return setHigh(place, target);
        case 27: // LO12_I
          return place.scatter(4, I_TYPE, target);
        case 28: // LO12_S
          return place.scatter(4, S_TYPE, target);
        case 29: // TPREL_HI20
          return setHigh(place, got.threadOffsetOf(site));
        case 30: // TPREL_LO12_I
          return place.scatter(4, I_TYPE, got.threadOffsetOf(site));
        case 31: // TPREL_LO12_S
          return place.scatter(4, S_TYPE, got.threadOffsetOf(site));
        case 60: // SET_ULEB128
          return setLeb(place, () => target);
        case 61: // SUB_ULEB128
          return setLeb(place, (value) => value - target);
        case 44: // RVC_BRANCH
          return place.scatterSigned(2, CB_TYPE, distanceOf(site));
        case 45: // RVC_JUMP
          return place.scatterSigned(2, CJ_TYPE, distanceOf(site));
        case 52: // SUB6
          return place.scatter(1, [[0, 0, 6]], place.read(1) - target);
        case 53: // SET6
          return place.scatter(1, [[0, 0, 6]], target);
        case 57: // 32_PCREL
          return place.write(4, distanceOf(site));
        default:
          return [32, 43, 51].includes(type); // TPREL_ADD, ALIGN and RELAX only allow the code to be shortened.
      }
    };
  },
});

/** Changes a LEB128 number, and keeps its length. */
function setLeb(place: Place, change: (value: bigint) => bigint): true {
  let length = 1;
  while (length < 10 && place.plus(length - 1).read(1) >= 0x80n) length++;
  const fields: Fields = Array.from({ length }, (_, index) => [7 * index, 8 * index, 7]);
  return place.scatter(length, fields, change(place.gather(length, fields)));
}
