import { Op } from "../../pcode/opcode.ts";
import { condition, floatFlags, setFlags, setFlagsIf } from "../arm/flags.ts";
import {
  binary,
  comparison,
  floatDistance,
  floatExtreme,
  fused,
  type LaneFunction,
  numberExtreme,
  scale,
  swapped,
  unary,
} from "../arm/lane-arithmetic.ts";
import { conditionalSelect } from "./integer.ts";
import { read, type Semantics, type Table, write } from "./registers.ts";
import { across, convert, lanewise, lengthening, narrowing, pairwise } from "./shapes.ts";

/** By the letter that names the direction in `frint` and `fcvt`. */
const ROUNDINGS = {
  a: Op.FLOAT_ROUND,
  m: Op.FLOAT_FLOOR,
  n: Op.FLOAT_ROUND_EVEN,
  p: Op.FLOAT_CEIL,
  z: Op.FLOAT_ROUND_ZERO,
};

const toInteger =
  (rounding: Op, conversion: Op): Semantics =>
  (e, [to, from, fraction]) => {
    if (fraction && from.size === 2) return false;
    return convert(e, to, from, (_, value) => {
      const scaled = scale(e, value, fraction?.value ?? 0);
      return e.op(conversion, to.size, rounding === Op.FLOAT_ROUND_ZERO ? scaled : e.unary(rounding, scaled));
    });
  };

const fromInteger =
  (conversion: Op): Semantics =>
  (e, [to, from, fraction]) => {
    if (fraction && to.size === 2) return false;
    return convert(e, to, from, (_, value) => scale(e, e.op(conversion, to.size, value), -(fraction?.value ?? 0)));
  };

const multiplyAdd =
  (compute: LaneFunction): Semantics =>
  (e, [to, a, b, addend]) =>
    write(e, to, compute(e, read(e, addend), read(e, a), read(e, b)));

const onMagnitudes =
  (compute: LaneFunction): LaneFunction =>
  (e, a, b) =>
    compute(e, e.unary(Op.FLOAT_ABS, a), e.unary(Op.FLOAT_ABS, b));

export function addFloat(table: Table): void {
  const less = comparison(Op.FLOAT_LESS);
  const lessOrEqual = comparison(Op.FLOAT_LESSEQUAL);
  const plain: Record<string, LaneFunction> = {
    fadd: binary(Op.FLOAT_ADD),
    fsub: binary(Op.FLOAT_SUB),
    fmul: binary(Op.FLOAT_MULT),
    fdiv: binary(Op.FLOAT_DIV),
    fabs: unary(Op.FLOAT_ABS),
    fneg: unary(Op.FLOAT_NEG),
    fsqrt: unary(Op.FLOAT_SQRT),
    fabd: floatDistance,
    frinti: unary(Op.FLOAT_ROUND_CURRENT),
    frintx: unary(Op.FLOAT_ROUND_CURRENT),
    fcmeq: comparison(Op.FLOAT_EQUAL),
    fcmlt: less,
    fcmle: lessOrEqual,
    fcmgt: swapped(less),
    fcmge: swapped(lessOrEqual),
    facgt: onMagnitudes(swapped(less)),
    facge: onMagnitudes(swapped(lessOrEqual)),
  };
  for (const [name, compute] of Object.entries(plain)) table.set(name, lanewise(compute));
  table.set("faddp", pairwise(plain.fadd));

  const extremes = {
    fmax: floatExtreme(true),
    fmin: floatExtreme(false),
    fmaxnm: numberExtreme(true),
    fminnm: numberExtreme(false),
  };
  for (const [name, compute] of Object.entries(extremes)) {
    table.set(name, lanewise(compute));
    table.set(`${name}p`, pairwise(compute));
    table.set(`${name}v`, across(compute));
  }

  table.set("fcsel", conditionalSelect());
  table.set("fmla", lanewise(fused(false, false), true));
  table.set("fmls", lanewise(fused(true, false), true));
  table.set("fmadd", multiplyAdd(fused(false, false)));
  table.set("fmsub", multiplyAdd(fused(true, false)));
  table.set("fnmadd", multiplyAdd(fused(true, true)));
  table.set("fnmsub", multiplyAdd(fused(false, true)));

  for (const [letter, rounding] of Object.entries(ROUNDINGS)) {
    table.set(`frint${letter}`, lanewise(unary(rounding)));
    table.set(`fcvt${letter}s`, toInteger(rounding, Op.FLOAT_TRUNC));
    table.set(`fcvt${letter}u`, toInteger(rounding, Op.FLOAT_TRUNC_UNSIGNED));
  }
  table.set("scvtf", fromInteger(Op.FLOAT_INT2FLOAT));
  table.set("ucvtf", fromInteger(Op.FLOAT_UINT2FLOAT));

  const doubled: LaneFunction = (e, a) => e.op(Op.FLOAT_FLOAT2FLOAT, a.size * 2, a);
  const halved: LaneFunction = (e, a) => e.op(Op.FLOAT_FLOAT2FLOAT, a.size / 2, a);
  for (const suffix of ["", "2"]) {
    table.set(`fcvtl${suffix}`, lengthening(doubled));
    table.set(`fcvtn${suffix}`, narrowing(halved));
  }

  for (const suffix of ["", "e"]) {
    table.set(`fcmp${suffix}`, (e, [a, b]) => setFlags(e, floatFlags(e, read(e, a), read(e, b, a.size))));
    table.set(`fccmp${suffix}`, (e, [a, b], word) =>
      setFlagsIf(e, condition(e, (word >> 12) & 15), floatFlags(e, read(e, a), read(e, b)), word & 15),
    );
  }
}
