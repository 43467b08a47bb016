// `lwl`, `lwr`, `swl` and `swr`: each moves the part of an unaligned word that lies in one aligned word. `ldl`, `ldr`,
// `sdl` and `sdr` do the same for a doubleword.
import { Op } from "../../pcode/opcode.ts";
import type { Emitter } from "../emitter.ts";
import { effectiveAddress, immediate, major, rd, read, rs, rt, write } from "./fields.ts";

/** The instruction so many places from this one, if there is one. */
export type Neighbours = (distance: number) => number | undefined;

const COP1 = 17;
const [LDL, LDR, LWL, LWR, SWL, SDL, SDR, SWR] = [26, 27, 34, 38, 42, 44, 45, 46];
const [DADDIU, LD, SD] = [25, 55, 63];
/** Each half, and the other. */
const PARTNERS = new Map(
  [
    [LDL, LDR],
    [LWL, LWR],
    [SWL, SWR],
    [SDL, SDR],
  ].flatMap(([left, right]) => [
    [left, right],
    [right, left],
  ]),
);
const MAX_PAIR_DISTANCE = 8;

export const isUnaligned = (word: number) => PARTNERS.has(major(word));
const isLoad = (word: number) => (major(word) >= 32 && major(word) < 40) || [LDL, LDR, LD].includes(major(word));
const isStore = (word: number) => (major(word) >= 40 && major(word) <= SWR) || major(word) === SD;
const isLeft = (word: number) => [LWL, SWL, LDL, SDL].includes(major(word));
/** The most bytes that a load or a store touches. */
const sizeOf = (word: number) => ([LDL, LDR, SDL, SDR, LD, SD].includes(major(word)) ? 8 : 4);

/** The offset of the lowest byte that a load or store may touch. */
function lowestOffset(word: number, isBigEndian: boolean): number {
  return immediate(word) - (isUnaligned(word) && isLeft(word) !== isBigEndian ? sizeOf(word) - 1 : 0);
}

/** Whether an access can move past another instruction with no change to what either does. */
function commutes(access: number, other: number, isBigEndian: boolean): boolean {
  const isFloatLoad = major(other) === 49 || major(other) === 53;
  if (isFloatLoad) return isLoad(access) && rs(other) !== rt(access);
  // Moves to the float unit, and its arithmetic, write no general register and read at most rt.
  if (major(other) === COP1) return (rs(other) >= 16 || rs(other) === 4 || rs(other) === 7) && rt(other) !== rt(access);
  const isRegisterArithmetic =
    major(other) === 0 && ((other & 63) < 8 || ((other & 63) >= 32 && (other & 63) < 48) || (other & 63) >= 56);
  const isImmediateArithmetic = (major(other) >= 8 && major(other) < 16) || major(other) === DADDIU;
  if (!isRegisterArithmetic && !isImmediateArithmetic && !isLoad(other) && !isStore(other)) return false;

  const written = isStore(other) ? -1 : isRegisterArithmetic ? rd(other) : rt(other);
  if (written === rs(access) || written === rt(access)) return false;
  if (isLoad(access) && (rs(other) === rt(access) || rt(other) === rt(access))) return false;
  if (!isStore(other) && !(isLoad(other) && isStore(access))) return true;
  const gap = lowestOffset(other, isBigEndian) - lowestOffset(access, isBigEndian);
  return rs(other) === rs(access) && (gap >= sizeOf(access) || -gap >= sizeOf(other));
}

/** A branch that always runs its slot, writes no register, and does not test the one being loaded. */
function isHarmlessBranch(access: number, other: number): boolean {
  if (major(other) === COP1) return rs(other) === 8 && (rt(other) & 2) === 0;
  const isJumpToRegister = major(other) === 0 && (other & 0x1fffff) === 8;
  const isSignTest = major(other) === 1 && rt(other) < 2;
  const isComparison = major(other) >= 4 && major(other) < 8;
  if (!isJumpToRegister && !isSignTest && !isComparison) return major(other) === 2;
  return isStore(access) || (rs(other) !== rt(access) && (!isComparison || rt(other) !== rt(access)));
}

/** Whether the other half of the access lies in that direction (1 or -1), with nothing in the way. */
function hasPartner(word: number, neighbours: Neighbours, direction: number, isBigEndian: boolean): boolean {
  if (isLoad(word) && rs(word) === rt(word)) return false;
  const offset = immediate(word) + (isLeft(word) === isBigEndian ? 1 : -1) * (sizeOf(word) - 1);
  if (immediate(offset) !== offset) return false;
  const partner = (((PARTNERS.get(major(word)) ?? 0) << 26) | (word & 0x3ff0000) | (offset & 0xffff)) >>> 0;
  for (let distance = 1; distance <= MAX_PAIR_DISTANCE; distance++) {
    const other = neighbours(distance * direction);
    if (other === partner) return true;
    if (other === undefined) return false;
    const endsInSlot = direction < 0 ? distance === 1 : neighbours(distance + 1) === partner;
    if (!(endsInSlot && isHarmlessBranch(word, other)) && !commutes(word, other, isBigEndian)) return false;
  }
  return false;
}

/** Touches only the bytes that the machine does: a byte beyond the aligned word is replaced by the first one. */
function emitHalf(e: Emitter, word: number): void {
  const size = sizeOf(word);
  const goesUp = isLeft(word) === e.language.isBigEndian;
  const address = effectiveAddress(e, word);
  const bytesLeft = e.binary(Op.INT_AND, goesUp ? e.unary(Op.INT_NEGATE, address) : address, size - 1);
  const old = read(e, rt(word), size);
  const shiftOf = (step: number) => 8 * (isLeft(word) ? size - 1 - step : step);
  const oldByte = (step: number) => e.resize(e.binary(Op.INT_RIGHT, old, shiftOf(step)), 1);

  let loaded = e.constant(0, size);
  for (let step = 0; step < size; step++) {
    const isInside = e.test(Op.INT_LESSEQUAL, e.constant(step, address.size), bytesLeft);
    const pointer = e.select(isInside, e.offset(address, goesUp ? step : -step), address);
    if (isStore(word)) {
      e.store(pointer, e.select(isInside, oldByte(step), oldByte(0)));
    } else {
      const byte = e.resize(e.select(isInside, e.load(pointer, 1), oldByte(step)), size);
      loaded = e.binary(Op.INT_OR, loaded, e.binary(Op.INT_LEFT, byte, shiftOf(step)));
    }
  }
  if (isLoad(word)) write(e, rt(word), loaded);
}

/**
 * Compilers emit the halves in pairs. Of such a pair the second does the whole access, which is right too when a
 * branch to it has a copy of the first in its delay slot, and the first does nothing.
 */
export function emitUnaligned(e: Emitter, word: number, neighbours: Neighbours, isInSlot: boolean): void {
  const { isBigEndian } = e.language;
  if (hasPartner(word, neighbours, -1, isBigEndian)) {
    const address = e.offset(effectiveAddress(e, word), lowestOffset(word, isBigEndian) - immediate(word));
    if (isLoad(word)) write(e, rt(word), e.load(address, sizeOf(word)));
    else e.store(address, read(e, rt(word), sizeOf(word)));
    e.allowUnaligned();
  } else if (isInSlot || !hasPartner(word, neighbours, 1, isBigEndian)) {
    emitHalf(e, word);
  }
}
