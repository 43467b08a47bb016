// The floats of VSX and AltiVec. A name starts with `xs` for a scalar or `xv` for a vector, and ends with its format.
// A scalar `float` is held as a `double`, as it is in the float registers.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import {
  binary,
  comparison,
  floatExtreme,
  fused,
  type LaneFunction,
  numberExtreme,
  scale,
  swapped,
  unary,
} from "../arm/lane-arithmetic.ts";
import type { Emitter } from "../emitter.ts";
import { type Field, fieldA, type Semantics } from "./fields.ts";
import { compareFloats, converted, copySign, roundByCurrentMode } from "./float.ts";
import {
  lanesOf,
  lanewise,
  scalarOf,
  setComparison,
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

const negated =
  (compute: LaneFunction): LaneFunction =>
  (e, ...lanes) =>
    e.unary(Op.FLOAT_NEG, compute(e, ...lanes));

const COMPARISONS = Object.entries({
  eq: comparison(Op.FLOAT_EQUAL),
  gt: swapped(comparison(Op.FLOAT_LESS)),
  ge: swapped(comparison(Op.FLOAT_LESSEQUAL)),
});

const ROUNDINGS = Object.entries({
  "": unary(Op.FLOAT_ROUND),
  z: unary(Op.FLOAT_ROUND_ZERO),
  p: unary(Op.FLOAT_CEIL),
  m: unary(Op.FLOAT_FLOOR),
  c: roundByCurrentMode,
});

function scalar(from: readonly Field[], size: number, compute: LaneFunction): Semantics {
  return (e, word) => {
    const inputs = from.map((field) => converted(e, scalarOf(e, field(word)), size));
    e.copy(scalarOf(e, xT(word)), converted(e, compute(e, ...inputs), 8));
  };
}

export function addVectorFloat(table: Table): void {
  for (const [format, size] of Object.entries({ sp: 4, dp: 8 })) {
    const set = (name: string, from: readonly Field[], compute: LaneFunction) => {
      table.set(`xs${name}`, scalar(from, size, compute));
      table.set(`xv${name}`, lanewise(xT, from, size, compute));
    };
    const binaries: Record<string, LaneFunction> = {
      add: binary(Op.FLOAT_ADD),
      sub: binary(Op.FLOAT_SUB),
      mul: binary(Op.FLOAT_MULT),
      div: binary(Op.FLOAT_DIV),
      max: numberExtreme(true),
      min: numberExtreme(false),
      maxc: (e, a, b) => e.select(e.test(Op.FLOAT_LESS, b, a), a, b),
      minc: (e, a, b) => e.select(e.test(Op.FLOAT_LESS, a, b), a, b),
      cpsgn: copySign,
    };
    for (const [name, compute] of Object.entries(binaries)) set(name + format, [xA, xB], compute);
    const absolute = unary(Op.FLOAT_ABS);
    const unaries = { sqrt: unary(Op.FLOAT_SQRT), neg: unary(Op.FLOAT_NEG), abs: absolute, nabs: negated(absolute) };
    for (const [name, compute] of Object.entries(unaries)) set(name + format, [xB], compute);
    for (const [suffix, compute] of ROUNDINGS) set(`r${format}i${suffix}`, [xB], compute);
    for (const [name, compute] of Object.entries({ madd: fused(false, false), msub: fused(false, true) })) {
      // The result replaces the addend (`a`) or a factor (`m`).
      for (const [form, from] of Object.entries({ a: [xT, xA, xB], m: [xB, xA, xT] })) {
        set(name + form + format, from, compute);
        set(`n${name}${form}${format}`, from, negated(compute));
      }
    }
    for (const [name, compute] of COMPARISONS) {
      setComparison(table, `xvcmp${name}${format}`, xT, lanewise(xT, [xA, xB], size, compute));
    }
  }
  for (const [name, compute] of COMPARISONS) table.set(`xscmp${name}dp`, scalar([xA, xB], 8, compute));
  for (const name of ["xscmpudp", "xscmpodp"]) {
    table.set(name, (e, word) => compareFloats(e, word, scalarOf(e, xA(word)), scalarOf(e, xB(word))));
  }
  table.set(
    "xsrsp",
    scalar([xB], 4, (_, a) => a),
  );
  addConversions(table);
  addAltivec(table);
}

const FORMATS = [
  { name: "sp", size: 4, kind: "float" },
  { name: "dp", size: 8, kind: "float" },
  { name: "sxw", size: 4, kind: "signed" },
  { name: "uxw", size: 4, kind: "unsigned" },
  { name: "sxd", size: 8, kind: "signed" },
  { name: "uxd", size: 8, kind: "unsigned" },
] as const;

function addConversions(table: Table): void {
  for (const from of FORMATS) {
    for (const to of FORMATS) {
      if (from === to || (from.kind !== "float" && to.kind !== "float")) continue;
      const toFloat = { float: Op.FLOAT_FLOAT2FLOAT, signed: Op.FLOAT_INT2FLOAT, unsigned: Op.FLOAT_UINT2FLOAT }[
        from.kind
      ];
      const opcode = { float: toFloat, signed: Op.FLOAT_TRUNC, unsigned: Op.FLOAT_TRUNC_UNSIGNED }[to.kind];
      const name = `cv${from.name}${to.name}${to.kind === "float" ? "" : "s"}`;
      // Between sizes, the narrow lanes are the even ones. A narrow result is repeated in the odd ones.
      table.set(
        `xv${name}`,
        shuffling(xT, [xB], from.size, (e, [lanes]) => {
          const used = from.size < to.size ? [lanes[0], lanes[2]] : lanes;
          const results = used.map((lane) => e.op(opcode, to.size, lane));
          return from.size > to.size ? results.flatMap((result) => [result, result]) : results;
        }),
      );
      table.set(`xs${name}`, (e, word) => {
        const result = e.op(opcode, to.size, scalarOf(e, xB(word)));
        e.copy(scalarOf(e, xT(word)), to.kind === "float" ? converted(e, result, 8) : e.resize(result, 8));
      });
    }
  }
  // These two go between a scalar and the first lane of a vector of floats.
  for (const suffix of ["", "n"]) {
    table.set(`xscvdpsp${suffix}`, (e, word) => {
      const single = converted(e, scalarOf(e, xB(word)), 4);
      for (const lane of lanesOf(e, xT(word), 4).slice(0, 2)) e.copy(lane, single);
    });
    table.set(`xscvspdp${suffix}`, (e, word) =>
      e.copy(scalarOf(e, xT(word)), converted(e, lanesOf(e, xB(word), 4)[0], 8)),
    );
  }
}

/** These can be told to flush tiny numbers to zero. Linux starts with that off. */
function addAltivec(table: Table): void {
  const set = (name: string, from: readonly Field[], compute: LaneFunction) =>
    table.set(name, lanewise(vD, from, 4, compute));
  set("vaddfp", [vA, vB], binary(Op.FLOAT_ADD));
  set("vsubfp", [vA, vB], binary(Op.FLOAT_SUB));
  set("vmaxfp", [vA, vB], floatExtreme(true));
  set("vminfp", [vA, vB], floatExtreme(false));
  set("vmaddfp", [vB, vA, vC], fused(false, false));
  set("vnmsubfp", [vB, vA, vC], negated(fused(false, true)));
  const roundings = { n: Op.FLOAT_ROUND_EVEN, z: Op.FLOAT_ROUND_ZERO, p: Op.FLOAT_CEIL, m: Op.FLOAT_FLOOR };
  for (const [suffix, opcode] of Object.entries(roundings)) set(`vrfi${suffix}`, [vB], unary(opcode));
  for (const [name, compute] of COMPARISONS)
    setComparison(table, `vcmp${name}fp`, vD, lanewise(vD, [vA, vB], 4, compute));

  const setFixedPoint = (name: string, compute: (e: Emitter, lane: Varnode, exponent: number) => Varnode) =>
    table.set(name, (e, word) =>
      setLanes(
        e,
        vD(word),
        lanesOf(e, vB(word), 4).map((lane) => compute(e, lane, fieldA(word))),
      ),
    );
  setFixedPoint("vcfsx", (e, lane, exponent) => scale(e, e.unary(Op.FLOAT_INT2FLOAT, lane), -exponent));
  setFixedPoint("vcfux", (e, lane, exponent) => scale(e, e.unary(Op.FLOAT_UINT2FLOAT, lane), -exponent));
  setFixedPoint("vctsxs", (e, lane, exponent) => e.unary(Op.FLOAT_TRUNC, scale(e, lane, exponent)));
  setFixedPoint("vctuxs", (e, lane, exponent) => e.unary(Op.FLOAT_TRUNC_UNSIGNED, scale(e, lane, exponent)));
}
