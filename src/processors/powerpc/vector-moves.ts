// What moves the lanes of AltiVec and VSX: loads, stores, moves from and to general registers, and permutations.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { extractPieces, lookUp, saturate } from "../arm/lane-arithmetic.ts";
import type { Emitter } from "../emitter.ts";
import { type Field, fieldA, fieldB, general, indexedAddress, type Semantics, setGeneral } from "./fields.ts";
import {
  LANE_SIZES,
  lanesOf,
  repeated,
  scalarOf,
  setLanes,
  shuffling,
  vA,
  vB,
  vC,
  vD,
  xA,
  xB,
  xT,
} from "./vector-registers.ts";

type Table = Map<string, Semantics>;
type Address = (e: Emitter, word: number) => Varnode;

export function addVectorMoves(table: Table): void {
  addVectorAccesses(table);
  addScalarAccesses(table);
  addGeneralMoves(table);
  addShifts(table);
  addPermutations(table);
  addPacking(table);
}

/** AltiVec ignores the low bits of an address. */
const alignedTo =
  (size: number): Address =>
  (e, word) =>
    e.binary(Op.INT_AND, indexedAddress(e, word), -size);

/** The low bits of the displacement belong to the opcode. */
const displaced =
  (unit: number): Address =>
  (e, word) => {
    const { addressSize } = e.language.dataSpace;
    const base = fieldA(word) === 0 ? e.constant(0, addressSize) : e.resize(general(e, fieldA(word)), addressSize);
    return e.offset(base, ((word << 16) >> 16) & -unit);
  };

function addVectorAccesses(table: Table): void {
  /** A size of 16 takes the vector as one number, so that its lanes lie in memory by the byte order. */
  const set = (name: string, register: Field, address: Address, size: number) => {
    const inMemoryOrder = (e: Emitter, word: number): Varnode[] => {
      const lanes = lanesOf(e, register(word), Math.min(size, 8));
      return size === 16 && !e.language.isBigEndian ? lanes.reverse() : lanes;
    };
    table.set(`l${name}`, (e, word) => {
      const pointer = address(e, word);
      for (const [at, lane] of inMemoryOrder(e, word).entries())
        e.copy(lane, e.load(e.offset(pointer, at * lane.size), lane.size));
    });
    table.set(`st${name}`, (e, word) => {
      const pointer = address(e, word);
      for (const [at, lane] of inMemoryOrder(e, word).entries()) e.store(e.offset(pointer, at * lane.size), lane);
    });
  };
  set("vx", vD, alignedTo(16), 16);
  set("vxl", vD, alignedTo(16), 16);
  set("xvx", xT, indexedAddress, 16);
  set("xv", (word) => vD(word) - (word & 8 ? 0 : 32), displaced(16), 16);
  for (const [name, size] of Object.entries({ d2: 8, w4: 4, h8: 2, b16: 1 }))
    set(`xv${name}x`, xT, indexedAddress, size);

  const splatLoad =
    (register: Field, address: Address, size: number): Semantics =>
    (e, word) =>
      setLanes(e, register(word), repeated(e.load(address(e, word), size)));
  table.set("lxvdsx", splatLoad(xT, indexedAddress, 8));
  table.set("lxvwsx", splatLoad(xT, indexedAddress, 4));
  for (const [letter, size] of LANE_SIZES.slice(0, 3)) {
    // The address picks one lane. A load leaves the others undefined.
    table.set(`lve${letter}x`, splatLoad(vD, alignedTo(size), size));
    table.set(`stve${letter}x`, (e, word) => {
      const pointer = alignedTo(size)(e, word);
      e.store(pointer, elementAt(e, vD(word), pointer, size, e.language.isBigEndian));
    });
  }
  // These give the control vectors with which `vperm` joins two aligned loads into an unaligned one.
  for (const name of ["lvsl", "lvsr"]) {
    table.set(name, (e, word) => {
      const offset = e.resize(e.binary(Op.INT_AND, indexedAddress(e, word), 15), 8);
      const first = name === "lvsl" ? offset : e.binary(Op.INT_SUB, e.constant(16, 8), offset);
      const spread = e.binary(Op.INT_MULT, first, 0x0101010101010101n);
      setLanes(
        e,
        vD(word),
        [0x0001020304050607n, 0x08090a0b0c0d0e0fn].map((steps) => e.binary(Op.INT_ADD, spread, steps)),
      );
    });
  }
}

/** The `size` bytes that lie `offset` bytes, modulo 16, from the left or the right end of a register. */
function elementAt(e: Emitter, register: number, offset: Varnode, size: number, isFromLeft: boolean): Varnode {
  const [high, low] = lanesOf(e, register, 8);
  const bytes = e.binary(Op.INT_AND, offset, 15);
  const fromRight = isFromLeft ? e.binary(Op.INT_SUB, e.constant(16 - size, bytes.size), bytes) : bytes;
  return e.resize(shiftedRight(e, high, low, e.binary(Op.INT_LEFT, fromRight, 3))[1], size);
}

function addScalarAccesses(table: Table): void {
  const setLoad = (name: string, register: Field, address: Address, size: number, widen: Op) =>
    table.set(name, (e, word) => e.emit(widen, scalarOf(e, register(word)), e.load(address(e, word), size)));
  const setStore = (name: string, register: Field, address: Address, size: number, isFloat = false) =>
    table.set(name, (e, word) => {
      const value = scalarOf(e, register(word));
      e.store(address(e, word), isFloat ? e.op(Op.FLOAT_FLOAT2FLOAT, size, value) : e.resize(value, size));
    });
  for (const [suffix, register, address] of [
    ["x", xT, indexedAddress],
    ["", vD, displaced(4)],
  ] as const) {
    setLoad(`lxsd${suffix}`, register, address, 8, Op.COPY);
    setLoad(`lxssp${suffix}`, register, address, 4, Op.FLOAT_FLOAT2FLOAT);
    setStore(`stxsd${suffix}`, register, address, 8);
    setStore(`stxssp${suffix}`, register, address, 4, true);
  }
  for (const [letter, size] of LANE_SIZES.slice(0, 3)) {
    setLoad(`lxsi${letter}zx`, xT, indexedAddress, size, Op.INT_ZEXT);
    setStore(`stxsi${letter}x`, xT, indexedAddress, size);
  }
  const floatRegister: Field = (word) => vD(word) - 32;
  setLoad("lxsiwax", xT, indexedAddress, 4, Op.INT_SEXT);
  setLoad("lfiwax", floatRegister, indexedAddress, 4, Op.INT_SEXT);
  setLoad("lfiwzx", floatRegister, indexedAddress, 4, Op.INT_ZEXT);
}

function addGeneralMoves(table: Table): void {
  const source = (e: Emitter, word: number, size: number) => e.resize(general(e, fieldA(word)), size);
  table.set("mfvsrd", (e, word) => setGeneral(e, fieldA(word), scalarOf(e, xT(word))));
  table.set("mfvsrld", (e, word) => setGeneral(e, fieldA(word), lanesOf(e, xT(word), 8)[1]));
  table.set("mfvsrwz", (e, word) => setGeneral(e, fieldA(word), e.resize(scalarOf(e, xT(word)), 4)));
  table.set("mtvsrd", (e, word) => e.copy(scalarOf(e, xT(word)), source(e, word, 8)));
  table.set("mtvsrwa", (e, word) => e.emit(Op.INT_SEXT, scalarOf(e, xT(word)), source(e, word, 4)));
  table.set("mtvsrwz", (e, word) => e.emit(Op.INT_ZEXT, scalarOf(e, xT(word)), source(e, word, 4)));
  table.set("mtvsrws", (e, word) => setLanes(e, xT(word), repeated(source(e, word, 4))));
  table.set("mtvsrdd", (e, word) => {
    const high = fieldA(word) === 0 ? e.constant(0, 8) : source(e, word, 8);
    setLanes(e, xT(word), [high, e.resize(general(e, fieldB(word)), 8)]);
  });
  for (const [letter, size] of LANE_SIZES.slice(0, 3)) {
    for (const side of ["l", "r"]) {
      table.set(`vextu${letter}${side}x`, (e, word) =>
        setGeneral(e, vD(word) - 32, elementAt(e, vB(word), source(e, word, 4), size, side === "l")),
      );
    }
  }
}

/** A 128-bit shift by up to 127 bits. A p-code shift by the width or more gives 0. */
function shiftedRight(e: Emitter, high: Varnode, low: Varnode, count: Varnode, isMirrored = false): Varnode[] {
  const [onwards, back] = isMirrored ? [Op.INT_LEFT, Op.INT_RIGHT] : [Op.INT_RIGHT, Op.INT_LEFT];
  const crossing = e.select(
    e.test(Op.INT_LESS, count, 64),
    e.binary(back, high, e.binary(Op.INT_SUB, e.constant(64, count.size), count)),
    e.binary(onwards, high, e.binary(Op.INT_SUB, count, 64)),
  );
  return [e.binary(onwards, high, count), e.binary(Op.INT_OR, e.binary(onwards, low, count), crossing)];
}

function addShifts(table: Table): void {
  // The count is in the last byte: its low three bits count bits, and the next four count bytes.
  for (const [suffix, countMask] of [
    ["", 7],
    ["o", 0x78],
  ] as const) {
    const count = (e: Emitter, lanes: readonly Varnode[]) => e.binary(Op.INT_AND, lanes[1], countMask);
    table.set(
      `vsr${suffix}`,
      shuffling(vD, [vA, vB], 8, (e, [[high, low], b]) => shiftedRight(e, high, low, count(e, b))),
    );
    table.set(
      `vsl${suffix}`,
      shuffling(vD, [vA, vB], 8, (e, [[high, low], b]) => shiftedRight(e, low, high, count(e, b), true).reverse()),
    );
  }
  table.set(
    "vsldoi",
    shuffling(vD, [vA, vB], 8, (e, sources, word) =>
      extractPieces(e, sources.flat().reverse(), 16 - ((word >> 6) & 15), 2).reverse(),
    ),
  );
  table.set(
    "xxsldwi",
    shuffling(xT, [xA, xB], 4, (_, sources, word) => {
      const first = (word >> 8) & 3;
      return sources.flat().slice(first, first + 4);
    }),
  );
}

function addPermutations(table: Table): void {
  const merged =
    (half: number) =>
    (_: Emitter, [a, b]: Varnode[][]) =>
      a.map((_lane, at) => (at % 2 === 0 ? a : b)[(half * a.length) / 2 + (at >> 1)]);
  for (const [letter, size] of LANE_SIZES.slice(0, 3)) {
    table.set(`vmrgh${letter}`, shuffling(vD, [vA, vB], size, merged(0)));
    table.set(`vmrgl${letter}`, shuffling(vD, [vA, vB], size, merged(1)));
    table.set(
      `vsplt${letter}`,
      shuffling(vD, [vB], size, (_, [b], word) => repeated(b[fieldA(word) % b.length])),
    );
    table.set(`vspltis${letter}`, (e, word) =>
      setLanes(e, vD(word), splatConstant(e, (fieldA(word) << 27) >> 27, size)),
    );
  }
  table.set("xxspltib", (e, word) => setLanes(e, xT(word), splatConstant(e, word >> 11, 1)));
  table.set("xxmrghw", shuffling(xT, [xA, xB], 4, merged(0)));
  table.set("xxmrglw", shuffling(xT, [xA, xB], 4, merged(1)));
  table.set(
    "vmrgew",
    shuffling(vD, [vA, vB], 4, (_, [a, b]) => [a[0], b[0], a[2], b[2]]),
  );
  table.set(
    "vmrgow",
    shuffling(vD, [vA, vB], 4, (_, [a, b]) => [a[1], b[1], a[3], b[3]]),
  );
  table.set(
    "xxspltw",
    shuffling(xT, [xB], 4, (_, [b], word) => repeated(b[fieldA(word) & 3])),
  );
  table.set(
    "xxpermdi",
    shuffling(xT, [xA, xB], 8, (_, [a, b], word) => [a[(word >> 9) & 1], b[(word >> 8) & 1]]),
  );

  table.set(
    "vgbbd",
    shuffling(vD, [vB], 8, (e, [b]) => b.map((lane) => transposed(e, lane))),
  );

  const permute = (to: Field, first: Field, second: Field, control: Field, isFromRight: boolean): Semantics =>
    shuffling(to, [first, second], 8, (e, sources, word) => {
      const pieces = sources.flat().reverse();
      return lanesOf(e, control(word), 1).map((index) => {
        const fromRight = e.binary(Op.INT_AND, isFromRight ? index : e.unary(Op.INT_NEGATE, index), 31);
        return lookUp(e, pieces, fromRight, e.constant(0, 1));
      });
    });
  table.set("vperm", permute(vD, vA, vB, vC, false)).set("vpermr", permute(vD, vA, vB, vC, true));
  table.set("xxperm", permute(xT, xA, xT, xB, false)).set("xxpermr", permute(xT, xA, xT, xB, true));

  for (const [letter, size] of LANE_SIZES.slice(1)) {
    table.set(
      `xxbr${letter}`,
      shuffling(xT, [xB], size, (e, [b]) => b.map((lane) => e.unary(Op.BYTE_SWAP, lane))),
    );
  }
  table.set(
    "xxbrq",
    shuffling(xT, [xB], 8, (e, [b]) => b.map((lane) => e.unary(Op.BYTE_SWAP, lane)).reverse()),
  );

  // These name a byte of the vector, and keep the element at the end of the first half of the other register.
  const insert =
    (to: Field, from: Field, size: number): Semantics =>
    (e, word) => {
      const at = Math.min(fieldA(word) & 15, 16 - size);
      e.copy(
        e.part(e.register(`vs${to(word)}`), 16 - size - at, size),
        e.snapshot(e.resize(scalarOf(e, from(word)), size)),
      );
    };
  const extract =
    (to: Field, from: Field, size: number): Semantics =>
    (e, word) => {
      const at = Math.min(fieldA(word) & 15, 16 - size);
      setLanes(e, to(word), [
        e.resize(e.part(e.register(`vs${from(word)}`), 16 - size - at, size), 8),
        e.constant(0, 8),
      ]);
    };
  for (const [letter, size] of LANE_SIZES) {
    table.set(`vinsert${letter}`, insert(vD, vB, size));
    table.set(size === 8 ? "vextractd" : `vextractu${letter}`, extract(vD, vB, size));
  }
  table.set("xxinsertw", insert(xT, xB, 4)).set("xxextractuw", extract(xT, xB, 4));
}

function splatConstant(e: Emitter, value: number, size: number): Varnode[] {
  const ones = ((1n << 64n) - 1n) / ((1n << BigInt(size * 8)) - 1n);
  return repeated(e.constant(BigInt.asUintN(size * 8, BigInt(value)) * ones, 8));
}

function addPacking(table: Table): void {
  for (const [letter, size] of LANE_SIZES.slice(1)) {
    const setPack = (name: string, clamp: (e: Emitter, lane: Varnode) => Varnode) =>
      table.set(
        name,
        shuffling(vD, [vA, vB], size, (e, sources) => sources.flat().map((lane) => e.resize(clamp(e, lane), size / 2))),
      );
    setPack(`vpku${letter}um`, (_, lane) => lane);
    setPack(`vpku${letter}us`, (e, lane) => saturate(e, lane, size * 4, false, false));
    setPack(`vpks${letter}us`, (e, lane) => saturate(e, lane, size * 4, true, false));
    setPack(`vpks${letter}ss`, (e, lane) => saturate(e, lane, size * 4, true, true));
  }
  for (const [letter, size] of LANE_SIZES.slice(0, 3)) {
    for (const [half, name] of ["vupkhs", "vupkls"].entries()) {
      const count = 8 / size;
      table.set(
        name + letter,
        shuffling(vD, [vB], size, (e, [b]) =>
          b.slice(half * count, (half + 1) * count).map((lane) => e.resize(lane, 2 * size, true)),
        ),
      );
    }
  }
}

/** Mirrors eight bytes, as a square of bits, about its diagonal. Blocks of one, two and four bits swap in turn. */
function transposed(e: Emitter, square: Varnode): Varnode {
  const steps = [
    [7, 0x00aa_00aa_00aa_00aan],
    [14, 0x0000_cccc_0000_ccccn],
    [28, 0x0000_0000_f0f0_f0f0n],
  ] as const;
  return steps.reduce((bits: Varnode, [distance, mask]) => {
    const differing = e.binary(Op.INT_AND, e.binary(Op.INT_XOR, bits, e.binary(Op.INT_RIGHT, bits, distance)), mask);
    return e.binary(Op.INT_XOR, e.binary(Op.INT_XOR, bits, differing), e.binary(Op.INT_LEFT, differing, distance));
  }, square);
}
