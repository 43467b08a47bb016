import { FormatError, hex } from "../../error.ts";
import { addendOf, type Fields, type Relocator, type Site } from "./site.ts";

// Little-endian only: a Thumb instruction read as one word has its first halfword in the low half.
const ARM_BRANCH: Fields = [[2, 0, 24]];
const ARM_MOVE: Fields = [
  [0, 0, 12],
  [12, 16, 4],
];
const THUMB_BRANCH: Fields = [
  [1, 16, 11],
  [12, 0, 10],
  [22, 27, 1],
  [23, 29, 1],
  [24, 10, 1],
];
const THUMB_CONDITIONAL: Fields = [
  [1, 16, 11],
  [12, 0, 6],
  [18, 29, 1],
  [19, 27, 1],
  [20, 10, 1],
];
const THUMB_MOVE: Fields = [
  [0, 16, 8],
  [8, 28, 3],
  [11, 10, 1],
  [12, 0, 4],
];
const Type = { call: 28, thumbCall: 10 } as const;

export const ARM: Relocator = {
  pointerType: 2,
  isBranch: (type) => [1, 10, 27, 28, 29, 30, 51, 102, 103].includes(type),
  forSection: (_, got) => (site) => {
    const { type, place, symbol } = site;
    const add = (value: bigint): true => place.write(4, addendOf(site, place.read(4)) + value);
    const move = (fields: Fields, shift: bigint, from = 0n): true =>
      place.scatter(4, fields, (symbol + addendOf(site, place.gather(4, fields)) - from) >> shift);
    const shortJump = (size: number, fields: Fields): true => {
      changesMode(site, 1n, false);
      return place.scatterSigned(size, fields, symbol + branchAddend(site, place.gather(size, fields)) - place.address);
    };
    switch (type) {
      case 2: // ABS32
      case 38: // TARGET1
      case 106: // TLS_LDO32
        return add(symbol);
      case 3: // REL32
        return add(symbol - place.address);
      case 42: // PREL31
        return place.scatter(4, [[0, 0, 31]], addendOf(site, place.read(4)) + symbol - place.address);
      case 24: // GOTOFF32
        return add(symbol - got.address);
      case 25: // BASE_PREL
        return add(got.address - place.address);
      case 26: // GOT_BREL
        return add(got.slotFor(symbol) - got.address);
      case 96: // GOT_PREL
        return add(got.slotFor(symbol) - place.address);
      case 1: // PC24
      case 27: // PLT32
      case Type.call:
      case 29: // JUMP24
        return branchFromArm(site);
      case Type.thumbCall:
      case 30: // THM_JUMP24
        return branchFromThumb(site);
      case 51: // THM_JUMP19
        return shortJump(4, THUMB_CONDITIONAL);
      case 102: // THM_JUMP11
        return shortJump(2, [[1, 0, 11]]);
      case 103: // THM_JUMP8
        return shortJump(2, [[1, 0, 8]]);
      case 43: // MOVW_ABS_NC
        return move(ARM_MOVE, 0n);
      case 44: // MOVT_ABS
        return move(ARM_MOVE, 16n);
      case 45: // MOVW_PREL_NC
        return move(ARM_MOVE, 0n, place.address);
      case 46: // MOVT_PREL
        return move(ARM_MOVE, 16n, place.address);
      case 47: // THM_MOVW_ABS_NC
        return move(THUMB_MOVE, 0n);
      case 48: // THM_MOVT_ABS
        return move(THUMB_MOVE, 16n);
      case 49: // THM_MOVW_PREL_NC
        return move(THUMB_MOVE, 0n, place.address);
      case 50: // THM_MOVT_PREL
        return move(THUMB_MOVE, 16n, place.address);
      case 132: // THM_ALU_ABS_G0_NC to G3: Cortex-M0 code that may not be read builds an address byte by byte.
      case 133:
      case 134:
      case 135:
        return place.write(1, (symbol + addendOf(site, place.read(1))) >> BigInt(8 * (type - 132)));
      case 104: // TLS_GD32
        return add(got.threadLocalSlot("variable", site) - place.address);
      case 105: // TLS_LDM32
        return add(got.threadLocalSlot("module-block", site) - place.address);
      case 107: // TLS_IE32
        return add(got.threadLocalSlot("thread-offset", site) - place.address);
      case 108: // TLS_LE32
        return add(got.threadOffsetOf(site));
      default:
        return type === 40; // V4BX only marks an instruction.
    }
  },
};

/** LLVM 19 leaves the program counter's lead in the instruction, even where the table has an addend for it. */
function branchAddend({ addend }: Site, stored: bigint): bigint {
  return addend === 0n ? stored : addend;
}

function changesMode({ isDefinedFunction, symbol, place }: Site, callerMode: bigint, isCall: boolean): boolean {
  const changes = isDefinedFunction && (symbol & 1n) !== callerMode;
  if (changes && !isCall)
    throw new FormatError(
      `the jump at ${hex(place.address)} needs a veneer between ARM and Thumb: link the object first`,
    );
  return changes;
}

function branchFromArm(site: Site): true {
  const { type, place, symbol } = site;
  const distance = (symbol & ~1n) + branchAddend(site, place.gather(4, ARM_BRANCH)) - place.address;
  if (changesMode(site, 0n, type === Type.call)) place.write(4, 0xfa000000n | ((distance & 2n) << 23n));
  return place.scatterSigned(4, ARM_BRANCH, distance);
}

function branchFromThumb(site: Site): true {
  const { type, place, symbol } = site;
  // The two bits below the sign are stored inverted in a distance that is not negative.
  const flip = (value: bigint): bigint => (value < 0n ? value : value ^ 0xc00000n);
  const isToArm = changesMode(site, 1n, type === Type.thumbCall);
  const from = isToArm ? place.address & ~3n : place.address;
  const distance = (symbol & ~1n) + branchAddend(site, flip(place.gather(4, THUMB_BRANCH))) - from;
  if (type === Type.thumbCall) place.scatter(4, [[0, 28, 1]], isToArm ? 0n : 1n);
  return place.scatterSigned(4, THUMB_BRANCH, flip(distance));
}
