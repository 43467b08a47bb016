import { Op } from "../../pcode/opcode.ts";
import {
  absolute,
  accumulating,
  add,
  binary,
  comparison,
  highHalf,
  integerLanes,
  type LaneFunction,
  leadingSigns,
  leadingZeros,
  mapLanes,
  multiply,
  onWidened,
  pairs,
  saturate,
  shiftAndInsert,
  subtract,
  swapped,
  testBits,
  unary,
} from "../arm/lane-arithmetic.ts";
import { readLanes, type Semantics, type Table, writeLanes } from "./registers.ts";
import { across, lanewise, lengthening, narrowing, pairwise } from "./shapes.ts";

function setBothHalves(table: Table, name: string, semantics: Semantics): void {
  table.set(name, semantics).set(`${name}2`, semantics);
}

export function addVectorArithmetic(table: Table): void {
  const plain: Record<string, LaneFunction> = {
    add,
    sub: subtract,
    mul: multiply,
    abs: absolute,
    neg: unary(Op.INT_2COMP),
    clz: leadingZeros,
    cls: leadingSigns,
    cnt: unary(Op.POPCOUNT),
    shl: binary(Op.INT_LEFT),
    cmeq: comparison(Op.INT_EQUAL),
    cmlt: comparison(Op.INT_SLESS),
    cmle: comparison(Op.INT_SLESSEQUAL),
    cmgt: swapped(comparison(Op.INT_SLESS)),
    cmge: swapped(comparison(Op.INT_SLESSEQUAL)),
    cmhi: swapped(comparison(Op.INT_LESS)),
    cmhs: swapped(comparison(Op.INT_LESSEQUAL)),
    cmtst: testBits,
  };
  for (const [name, compute] of Object.entries(plain)) table.set(name, lanewise(compute));
  table.set("mla", lanewise(accumulating(add, multiply), true));
  table.set("mls", lanewise(accumulating(subtract, multiply), true));
  table.set("sli", lanewise(shiftAndInsert(Op.INT_LEFT), true));
  table.set("sri", lanewise(shiftAndInsert(Op.INT_RIGHT), true));
  table.set("addp", pairwise(add));
  table.set("addv", across(add));

  addNarrowing(table);
  addBySignedness(table, "s");
  addBySignedness(table, "u");
  setBothHalves(table, "shll", table.get("ushll") as Semantics);
}

function addNarrowing(table: Table): void {
  const { shiftRight, roundingShiftRight } = integerLanes(false);
  const narrow: Record<string, LaneFunction> = {
    xtn: (_, a) => a,
    sqxtn: (e, a) => saturate(e, a, a.size * 4, true, true),
    uqxtn: (e, a) => saturate(e, a, a.size * 4, false, false),
    sqxtun: (e, a) => saturate(e, a, a.size * 4, true, false),
    shrn: shiftRight,
    rshrn: roundingShiftRight,
    addhn: highHalf(add),
    subhn: highHalf(subtract),
  };
  for (const [name, compute] of Object.entries(narrow)) setBothHalves(table, name, narrowing(compute));
}

function addBySignedness(table: Table, prefix: "s" | "u"): void {
  const lanes = integerLanes(prefix === "s");
  const { widen } = lanes;
  const plain: Record<string, LaneFunction> = {
    max: lanes.maximum,
    min: lanes.minimum,
    abd: lanes.distance,
    hadd: lanes.halvingAdd,
    rhadd: lanes.roundingHalvingAdd,
    hsub: lanes.halvingSubtract,
    qadd: lanes.saturatingAdd,
    qsub: lanes.saturatingSubtract,
    shl: lanes.shiftEitherWay,
    shr: lanes.shiftRight,
    rshr: lanes.roundingShiftRight,
  };
  for (const [name, compute] of Object.entries(plain)) table.set(prefix + name, lanewise(compute));
  for (const [name, compute] of Object.entries({ aba: plain.abd, sra: plain.shr, rsra: plain.rshr })) {
    table.set(prefix + name, lanewise(accumulating(add, compute), true));
  }
  for (const name of ["max", "min"]) {
    table.set(`${prefix}${name}p`, pairwise(plain[name]));
    table.set(`${prefix}${name}v`, across(plain[name]));
  }

  const long = (compute: LaneFunction) => onWidened(widen, compute);
  const widening: Record<string, Semantics> = {
    xtl: lengthening(widen),
    shll: lengthening((e, a, count) => e.binary(Op.INT_LEFT, widen(e, a), count)),
    addl: lengthening(long(add)),
    subl: lengthening(long(subtract)),
    mull: lengthening(long(multiply)),
    abdl: lengthening(long(lanes.distance)),
    addw: lengthening(accumulating(add, widen)),
    subw: lengthening(accumulating(subtract, widen)),
    mlal: lengthening(accumulating(add, long(multiply)), true),
    mlsl: lengthening(accumulating(subtract, long(multiply)), true),
    abal: lengthening(accumulating(add, long(lanes.distance)), true),
  };
  for (const [name, semantics] of Object.entries(widening)) setBothHalves(table, prefix + name, semantics);

  table.set(`${prefix}addlp`, pairwise(long(add)));
  table.set(`${prefix}addlv`, across(add, prefix === "s"));
  table.set(`${prefix}adalp`, (e, [to, from]) =>
    writeLanes(e, to, mapLanes(e, [readLanes(e, to), pairs(e, readLanes(e, from), long(add))], add)),
  );
}
