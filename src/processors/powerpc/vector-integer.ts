// The integer arithmetic and the logic of AltiVec and VSX, lane by lane. The data leaves nearly all of it opaque. The
// bit that notes a saturation is left out.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import {
  add,
  andNot,
  binary,
  comparison,
  insertIfSet,
  integerLanes,
  type LaneFunction,
  mapLanes,
  multiply,
  orNot,
  saturate,
  subtract,
  swapped,
  unary,
} from "../arm/lane-arithmetic.ts";
import type { Emitter } from "../emitter.ts";
import type { Semantics } from "./fields.ts";
import {
  LANE_SIZES,
  lanesOf,
  lanewise,
  setComparison,
  setLanes,
  shuffling,
  vA,
  vB,
  vC,
  vD,
  xA,
  xB,
  xC,
  xT,
} from "./vector-registers.ts";

type Table = Map<string, Semantics>;

const inverted =
  (compute: LaneFunction): LaneFunction =>
  (e, ...lanes) =>
    e.unary(Op.INT_NEGATE, compute(e, ...lanes));

/** Only as many bits of the count matter as the lane's width needs. */
const shift =
  (opcode: Op): LaneFunction =>
  (e, a, count) =>
    e.binary(opcode, a, e.binary(Op.INT_AND, count, a.size * 8 - 1));

export function addVectorInteger(table: Table): void {
  addLogic(table);
  for (const [letter, size] of LANE_SIZES) {
    const set = (name: string, compute: LaneFunction) => table.set(name, lanewise(vD, [vA, vB], size, compute));
    set(`vaddu${letter}m`, add);
    set(`vsubu${letter}m`, subtract);
    set(`vsl${letter}`, shift(Op.INT_LEFT));
    set(`vsr${letter}`, shift(Op.INT_RIGHT));
    set(`vsra${letter}`, shift(Op.INT_SRIGHT));
    set(`vrl${letter}`, shift(Op.INT_ROTATE));
    set(`vabsdu${letter}`, integerLanes(false).distance);
    for (const [name, opcode] of Object.entries({
      vclz: Op.LZCOUNT,
      vctz: Op.TZCOUNT,
      vpopcnt: Op.POPCOUNT,
      vneg: Op.INT_2COMP,
    })) {
      table.set(name + letter, lanewise(vD, [vB], size, unary(opcode)));
    }
    setComparison(table, `vcmpequ${letter}`, vD, lanewise(vD, [vA, vB], size, comparison(Op.INT_EQUAL)));
    setComparison(table, `vcmpne${letter}`, vD, lanewise(vD, [vA, vB], size, comparison(Op.INT_NOTEQUAL)));
    for (const [wideLetter, wide] of LANE_SIZES) {
      const extend: LaneFunction = (e, a) => e.resize(e.resize(a, size), wide, true);
      if (wide > size) table.set(`vexts${letter}2${wideLetter}`, lanewise(vD, [vB], wide, extend));
    }
    addBySignedness(table, letter, size, "s");
    addBySignedness(table, letter, size, "u");
  }
  table.set("vmuluwm", lanewise(vD, [vA, vB], 4, multiply));
  table.set(
    "vmladduhm",
    lanewise(vD, [vA, vB, vC], 2, (e, a, b, c) => add(e, multiply(e, a, b), c)),
  );
  table.set(
    "vaddcuw",
    lanewise(vD, [vA, vB], 4, (e, a, b) => e.resize(e.test(Op.INT_CARRY, a, b), 4)),
  );
  table.set(
    "vsubcuw",
    lanewise(vD, [vA, vB], 4, (e, a, b) => e.resize(e.test(Op.INT_LESSEQUAL, b, a), 4)),
  );
  table.set(
    "vadduqm",
    shuffling(vD, [vA, vB], 8, (e, [a, b]) => {
      const [high, low] = mapLanes(e, [a, b], add);
      return [add(e, high, e.resize(e.test(Op.INT_CARRY, a[1], b[1]), 8)), low];
    }),
  );
  table.set(
    "vsubuqm",
    shuffling(vD, [vA, vB], 8, (e, [a, b]) => {
      const [high, low] = mapLanes(e, [a, b], subtract);
      return [subtract(e, high, e.resize(e.test(Op.INT_LESS, a[1], b[1]), 8)), low];
    }),
  );
  addSums(table);
}

function addLogic(table: Table): void {
  const [and, or, xor] = [Op.INT_AND, Op.INT_OR, Op.INT_XOR].map(binary);
  // A register against itself is how code makes zeros, whatever that register holds.
  const difference: LaneFunction = (e, a, b) => (a === b ? e.constant(0, 8) : xor(e, a, b));
  const either: LaneFunction = (e, a, b) => (a === b ? a : or(e, a, b));
  const logic: Record<string, LaneFunction> = {
    and,
    andc: andNot,
    or: either,
    orc: (e, a, b) => (a === b ? e.constant(-1, 8) : orNot(e, a, b)),
    xor: difference,
    nor: inverted(either),
    nand: inverted(and),
    eqv: inverted(difference),
  };
  for (const [name, compute] of Object.entries(logic)) {
    table.set(`v${name}`, lanewise(vD, [vA, vB], 8, compute));
    table.set(`xxl${name}`, lanewise(xT, [xA, xB], 8, compute));
  }
  table.set("vsel", lanewise(vD, [vA, vB, vC], 8, insertIfSet));
  table.set("xxsel", lanewise(xT, [xA, xB, xC], 8, insertIfSet));
}

function addBySignedness(table: Table, letter: string, size: number, sign: "s" | "u"): void {
  const lanes = integerLanes(sign === "s");
  const set = (name: string, compute: LaneFunction) => table.set(name, lanewise(vD, [vA, vB], size, compute));
  set(`vmax${sign}${letter}`, lanes.maximum);
  set(`vmin${sign}${letter}`, lanes.minimum);
  set(`vavg${sign}${letter}`, lanes.roundingHalvingAdd);
  set(`vadd${sign}${letter}s`, lanes.saturatingAdd);
  set(`vsub${sign}${letter}s`, lanes.saturatingSubtract);
  const isGreater = swapped(comparison(sign === "s" ? Op.INT_SLESS : Op.INT_LESS));
  setComparison(table, `vcmpgt${sign}${letter}`, vD, lanewise(vD, [vA, vB], size, isGreater));
  for (const [parity, name] of ["vmule", "vmulo"].entries()) {
    table.set(
      name + sign + letter,
      shuffling(vD, [vA, vB], size, (e, sources) => {
        const chosen = sources.map((all) => all.filter((_, index) => index % 2 === parity));
        return mapLanes(e, chosen, (_, a, b) => multiply(e, lanes.widen(e, a), lanes.widen(e, b)));
      }),
    );
  }
}

/** The lanes that share a word with each lane of `totals`, added to it. */
function summed(e: Emitter, totals: readonly Varnode[], terms: readonly Varnode[]): Varnode[] {
  const count = terms.length / totals.length;
  return totals.map((total, at) =>
    terms.slice(at * count, (at + 1) * count).reduce((sum, term) => add(e, sum, term), total),
  );
}

function addSums(table: Table): void {
  const widened = (e: Emitter, register: number, size: number, wide: number, isSigned: boolean): Varnode[] =>
    lanesOf(e, register, size).map((lane) => e.resize(lane, wide, isSigned));
  const products = [
    ["vmsumubm", 1, false, false],
    ["vmsummbm", 1, true, false],
    ["vmsumuhm", 2, false, false],
    ["vmsumshm", 2, true, true],
  ] as const;
  for (const [name, size, isFirstSigned, isSecondSigned] of products) {
    table.set(name, (e, word) => {
      const factors = [widened(e, vA(word), size, 4, isFirstSigned), widened(e, vB(word), size, 4, isSecondSigned)];
      setLanes(e, vD(word), summed(e, lanesOf(e, vC(word), 4), mapLanes(e, factors, multiply)));
    });
  }
  // The last two add whole words: each sum goes to the last word of its group, and the others are cleared.
  const sums = [
    ["vsum4ubs", 1, false, 1],
    ["vsum4sbs", 1, true, 1],
    ["vsum4shs", 2, true, 1],
    ["vsum2sws", 4, true, 2],
    ["vsumsws", 4, true, 4],
  ] as const;
  for (const [name, size, isSigned, group] of sums) {
    table.set(name, (e, word) => {
      const totals = widened(e, vB(word), 4, 8, isSigned).filter((_, at) => at % group === group - 1);
      const results = summed(e, totals, widened(e, vA(word), size, 8, isSigned)).flatMap((sum) => [
        ...new Array<Varnode>(group - 1).fill(e.constant(0, 4)),
        e.resize(saturate(e, sum, 32, isSigned, isSigned), 4),
      ]);
      setLanes(e, vD(word), results);
    });
  }
}
