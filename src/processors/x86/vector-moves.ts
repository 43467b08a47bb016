import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { isLongMode, MemoryOperand, type Operand, RegisterOperand } from "./operands.ts";
import { BLOCK, type Define, INTEGER_SIZES, range, type Vector, type VectorSemantics } from "./vector.ts";

const MMX_SIZE = 8;

function isVectorRegister(e: Emitter, operand: Operand): boolean {
  if (!(operand instanceof RegisterOperand)) return false;
  return operand.size >= BLOCK || (operand.size === MMX_SIZE && operand.register.offset >= e.register("MM0").offset);
}

function lowLane(size: number): VectorSemantics {
  return (v) => {
    // The data calls the move of a 64-bit general register MOVD too.
    const general = v.operands.find((operand) => !isVectorRegister(v.e, operand));
    const value = v.b.read(general?.size === 8 ? 8 : size);
    return isVectorRegister(v.e, v.to) ? v.write([value]) : v.writeScalar(value);
  };
}

function scalarMove(size: number): VectorSemantics {
  return (v) => {
    // The string instruction MOVSD shares its name.
    if (v.width < BLOCK) return false;
    const value = v.b.read(size);
    return v.to.kind === "memory" || v.b.kind === "memory" ? v.write([value]) : v.merge(value, 0, v.a);
  };
}

function halfMove(from: number, to: number): VectorSemantics {
  return (v) => {
    if (v.to.kind === "memory") return v.write([v.b.read(8, to)]);
    return v.merge(v.b.read(8, from), to, v.a);
  };
}

function inserting(size: number): VectorSemantics {
  return (v) => v.merge(v.b.read(size), (v.immediate * size) % v.to.size, v.a);
}

function extracting(size: number): VectorSemantics {
  return (v) => v.writeScalar(v.b.read(size, (v.immediate * size) % v.b.size));
}

const insertSingle: VectorSemantics = (v) => {
  const { immediate } = v;
  const value = v.lane(v.b, 4, v.b.kind === "memory" ? 0 : immediate >> 6);
  return v.fill(4, (index) => {
    if ((immediate >> index) & 1) return v.e.constant(0, 4);
    return index === ((immediate >> 4) & 3) ? value : v.lane(v.a, 4, index);
  });
};

function broadcast(size: number): VectorSemantics {
  return (v) => {
    const value = v.b.read(size);
    return v.fill(size, () => value);
  };
}

/** Each lane is the lane of the last operand that `source` names. */
function permuting(size: number, source: (index: number, immediate: number) => number): VectorSemantics {
  return (v) => v.fill(size, (index) => v.lane(v.b, size, source(index, v.immediate)));
}

/** Two bits of the immediate choose within each group of four. */
function amongFour(index: number, immediate: number): number {
  return (index & ~3) + ((immediate >> ((index & 3) * 2)) & 3);
}

function amongTwo(index: number, immediate: number): number {
  return (index & ~1) + ((immediate >> index) & 1);
}

function shuffleWords(half: number): VectorSemantics {
  return permuting(2, (index, immediate) => ((index & 4) === half ? amongFour(index, immediate) : index));
}

function interleaving(size: number, isHigh: boolean): VectorSemantics {
  return (v) =>
    v.fillBlocks(size, (first, place, count) =>
      v.lane(place & 1 ? v.b : v.a, size, first + (isHigh ? count / 2 : 0) + (place >> 1)),
    );
}

/** Each block is cut from `low` and `high` side by side, `shift` bytes up. What lies outside them is zero. */
function aligned(v: Vector, low: Operand, high: Operand | null, shift: number): undefined {
  const size = [8, 4, 2].find((size) => shift % size === 0) ?? 1;
  return v.fillBlocks(size, (first, place, count) => {
    const at = place + shift / size;
    const source = at < count ? low : high;
    return at < 0 || at >= count * 2 || source === null
      ? v.e.constant(0, size)
      : v.lane(source, size, first + (at % count));
  });
}

/** The lane that the bits of a value name, from `bit` upwards. */
export function choose(e: Emitter, lanes: readonly Varnode[], control: Varnode, bit: number): Varnode {
  if (lanes.length === 1) return lanes[0];
  const isSet = e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, control, bit), 0);
  const halved = range(lanes.length / 2).map((pair) => e.select(isSet, lanes[pair * 2 + 1], lanes[pair * 2]));
  return choose(e, halved, control, bit * 2);
}

const shuffleBytes: VectorSemantics = (v) =>
  v.fillBlocks(1, (first, place, count) => {
    const { e } = v;
    const control = v.lane(v.b, 1, first + place);
    const halves = range(count / 8).map((half) => v.lane(v.a, 8, first / 8 + half));
    const shift = e.binary(Op.INT_MULT, e.binary(Op.INT_AND, control, 7), 8);
    const byte = e.resize(e.binary(Op.INT_RIGHT, choose(e, halves, control, 8), shift), 1);
    return e.select(e.isNegative(control), e.constant(0, 1), byte);
  });

function permutingInBlocks(size: number, fixed: VectorSemantics): VectorSemantics {
  return (v) => {
    if (v.hasImmediate) return fixed(v);
    return v.fillBlocks(size, (first, place, count) => {
      const lanes = range(count).map((index) => v.lane(v.a, size, first + index));
      return choose(v.e, lanes, v.lane(v.b, size, first + place), size / 4);
    });
  };
}

const permuteAcross: VectorSemantics = (v) => {
  const lanes = v.lanes(v.b, 4);
  return v.fill(4, (index) => choose(v.e, lanes, v.lane(v.a, 4, index), 1));
};

const permuteBlocks: VectorSemantics = (v) =>
  v.fill(BLOCK, (index) => {
    const control = v.immediate >> (index * 4);
    return control & 8 ? v.e.constant(0, BLOCK) : v.lane(control & 2 ? v.b : v.a, BLOCK, control & 1);
  });

function blending(size: number): VectorSemantics {
  return (v) => v.fill(size, (index) => v.lane((v.immediate >> (index & 7)) & 1 ? v.b : v.a, size, index));
}

function blendingByMask(size: number): VectorSemantics {
  return (v) => {
    const { e } = v;
    const [a, b, mask] = v.isAvx
      ? v.operands.slice(1)
      : [v.operands[0], v.operands[1], new RegisterOperand(e, e.register("XMM0"))];
    return v.fill(size, (index) =>
      e.select(e.isNegative(v.lane(mask, size, index)), v.lane(b, size, index), v.lane(a, size, index)),
    );
  };
}

/** Memory behind a lane that is masked off may not exist. */
function maskedMove(size: number): VectorSemantics {
  return (v) => {
    const { e, to, a: mask, b: from } = v;
    const memory = to.kind === "memory" ? to : from;
    if (!(memory instanceof MemoryOperand)) return false;
    const { pointer } = memory;
    const lanes = v.lanes(mask, size).map((lane, index) => {
      const value = memory === to ? v.lane(from, size, index) : e.snapshot(e.constant(0, size));
      const place = e.offset(pointer, index * size);
      e.when(e.isNegative(lane), () => (memory === to ? e.store(place, value) : e.copy(value, e.load(place, size))));
      return value;
    });
    return memory === to ? undefined : v.write(lanes);
  };
}

const storeBytes: VectorSemantics = (v) => {
  const { e } = v;
  const pointer = e.register(isLongMode(e.language) ? "RDI" : "EDI");
  for (const [index, lane] of v.lanes(v.b, 1).entries())
    e.when(e.isNegative(lane), () => e.store(e.offset(pointer, index), v.lane(v.a, 1, index)));
  return undefined;
};

function gathering(indexSize: number, size: number): VectorSemantics {
  return (v) => {
    const { e, to, a: memory, b: mask } = v;
    if (!(memory instanceof MemoryOperand) || memory.indexes === undefined) return false;
    const { indexes } = memory;
    const lanes = v.lanes(to, size, Math.min(to.size / size, indexes.size / indexSize)).map((old, index) => {
      const value = e.snapshot(old);
      const pointer = memory.pointerWith(e.part(indexes, index * indexSize, indexSize));
      e.when(e.isNegative(v.lane(mask, size, index)), () => e.copy(value, e.load(pointer, size)));
      return value;
    });
    for (const offset of [0, BLOCK]) mask.write(e.constant(0, BLOCK), offset);
    return v.write(lanes);
  };
}

function defineCopies(define: Define): void {
  const whole = "MOVAPS MOVAPD MOVUPS MOVUPD MOVDQA MOVDQU LDDQU MOVNTDQ MOVNTDQA MOVNTPS MOVNTPD";
  define(whole, (v) => v.move());
  define("MASKMOVDQU MASKMOVQ", storeBytes);
  define("MOVD", lowLane(4));
  define("MOVQ MOVDQ2Q MOVQ2DQ", lowLane(8));
  define("MOVSS", scalarMove(4));
  define("MOVSD", scalarMove(8));
  define("MOVLPS MOVLPD", halfMove(0, 0));
  define("MOVHPS MOVHPD MOVLHPS", halfMove(0, 8));
  define("MOVHLPS", halfMove(8, 0));
  define("MASKMOVPS PMASKMOVD", maskedMove(4));
  define("MASKMOVPD PMASKMOVQ", maskedMove(8));
  for (const [index, indexSize] of Object.entries({ D: 4, Q: 8 })) {
    define(`GATHER${index}PS PGATHER${index}D`, gathering(indexSize, 4));
    define(`GATHER${index}PD PGATHER${index}Q`, gathering(indexSize, 8));
  }
}

function defineLaneMoves(define: Define): void {
  for (const [suffix, size] of Object.entries(INTEGER_SIZES)) {
    define(`PINSR${suffix}`, inserting(size));
    define(`PEXTR${suffix}`, extracting(size));
    define(`PBROADCAST${suffix}`, broadcast(size));
  }
  define("INSERTPS", insertSingle);
  define("EXTRACTPS", extracting(4));
  define("BROADCASTSS", broadcast(4));
  define("BROADCASTSD", broadcast(8));
  define("BROADCASTF128 BROADCASTI128", broadcast(BLOCK));
  define("EXTRACTF128 EXTRACTI128", (v) => v.write([v.lane(v.b, BLOCK, v.immediate & 1)]));
  define("INSERTF128 INSERTI128", (v) =>
    v.fill(BLOCK, (index) => (index === (v.immediate & 1) ? v.b.read(BLOCK) : v.lane(v.a, BLOCK, index))),
  );
  define("PBLENDW", blending(2));
  define("BLENDPS PBLENDD", blending(4));
  define("BLENDPD", blending(8));
  define("PBLENDVB", blendingByMask(1));
  define("BLENDVPS", blendingByMask(4));
  define("BLENDVPD", blendingByMask(8));
}

function defineShuffles(define: Define): void {
  const even = (index: number): number => index & ~1;
  const odd = (index: number): number => index | 1;
  define("MOVDDUP", permuting(8, even));
  define("MOVSLDUP", permuting(4, even));
  define("MOVSHDUP", permuting(4, odd));
  define("PSHUFD", permuting(4, amongFour));
  define("PERMQ PERMPD", permuting(8, amongFour));
  define("PSHUFW PSHUFLW", shuffleWords(0));
  define("PSHUFHW", shuffleWords(4));
  define("PSHUFB", shuffleBytes);
  define("PERMILPS", permutingInBlocks(4, permuting(4, amongFour)));
  define("PERMILPD", permutingInBlocks(8, permuting(8, amongTwo)));
  define("PERMD PERMPS", permuteAcross);
  define("PERM2F128 PERM2I128", permuteBlocks);
  define("SHUFPS", (v) => v.fill(4, (index) => v.lane(index & 2 ? v.b : v.a, 4, amongFour(index, v.immediate))));
  define("SHUFPD", (v) => v.fill(8, (index) => v.lane(index & 1 ? v.b : v.a, 8, amongTwo(index, v.immediate))));
  define("PALIGNR", (v) => aligned(v, v.b, v.a, v.immediate));
  define("PSRLDQ", (v) => aligned(v, v.b, null, v.immediate));
  define("PSLLDQ", (v) => aligned(v, v.b, null, -v.immediate));
  for (const [half, isHigh] of Object.entries({ L: false, H: true })) {
    define(`PUNPCK${half}BW`, interleaving(1, isHigh));
    define(`PUNPCK${half}WD`, interleaving(2, isHigh));
    define(`PUNPCK${half}DQ UNPCK${half}PS`, interleaving(4, isHigh));
    define(`PUNPCK${half}QDQ UNPCK${half}PD`, interleaving(8, isHigh));
  }
}

export function defineVectorMoves(define: Define): void {
  defineCopies(define);
  defineLaneMoves(define);
  defineShuffles(define);
}
