// The x87's own functions. Their last digits differ from the C library's, and from one maker to the next, so each
// helper is the instruction itself. The interpreters work them out in `double`.
import { floatToNumber, numberToFloat } from "../../pcode/float.ts";
import { EXTENDED_FLOAT_SIZE } from "../../pcode/sizes.ts";
import { defineHelper, type Helper, type HelperTraits } from "../helpers/helper.ts";

/** `x` is the top of the stack, and `y` the register under it. */
type Approximation = (x: number, y: number) => number;

function approximately(compute: Approximation): HelperTraits {
  const numberOf = (bits = 0n): number => floatToNumber(bits, EXTENDED_FLOAT_SIZE);
  return { evaluate: (x, y) => numberToFloat(compute(numberOf(x), numberOf(y)), EXTENDED_FLOAT_SIZE) };
}

function ofOne(name: string, compute: Approximation): Helper {
  const body = [`__asm__ volatile("${name}" : "+t"(x));`, "return x;"];
  return defineHelper(`long double x87_${name}(long double x)`, body, approximately(compute));
}

function ofTwo(name: string, pops: boolean, compute: Approximation): Helper {
  const body = [`__asm__ volatile("${name}" : "+t"(x) : "u"(y)${pops ? ' : "st(1)"' : ""});`, "return x;"];
  return defineHelper(`long double x87_${name}(long double x, long double y)`, body, approximately(compute));
}

/** One of the two results of an instruction that pushes. */
function partOf(instruction: string, name: string, part: "top" | "under", compute: Approximation): Helper {
  const body = [
    "long double top, under;",
    `__asm__ volatile("${instruction}" : "=t"(top), "=u"(under) : "0"(x));`,
    `return ${part};`,
  ];
  return defineHelper(`long double x87_${name}(long double x)`, body, approximately(compute));
}

const exponentOf = (x: number): number => Math.floor(Math.log2(Math.abs(x)));

export const X87_FUNCTIONS = {
  fsin: ofOne("fsin", Math.sin),
  fcos: ofOne("fcos", Math.cos),
  f2xm1: ofOne("f2xm1", (x) => 2 ** x - 1),
  fptan: partOf("fptan", "fptan", "under", Math.tan),
  exponent: partOf("fxtract", "exponent", "under", exponentOf),
  significand: partOf("fxtract", "significand", "top", (x) => x / 2 ** exponentOf(x)),
  fscale: ofTwo("fscale", false, (x, y) => x * 2 ** Math.trunc(y)),
  fpatan: ofTwo("fpatan", true, (x, y) => Math.atan2(y, x)),
  fyl2x: ofTwo("fyl2x", true, (x, y) => y * Math.log2(x)),
  fyl2xp1: ofTwo("fyl2xp1", true, (x, y) => y * Math.log2(x + 1)),
};

export const NEAREST_REMAINDER = defineHelper(
  "long double x87_remainder(long double x, long double y)",
  ["return __builtin_remainderl(x, y);"],
  approximately((x, y) => x - y * Math.round(x / y)),
);

export const NEAREST_QUOTIENT = defineHelper(
  "uint8_t x87_quotient(long double x, long double y)",
  ["int quotient;", "__builtin_remquol(__builtin_fabsl(x), __builtin_fabsl(y), &quotient);", "return quotient & 7;"],
  {
    evaluate(x, y) {
      const quotient = floatToNumber(x, EXTENDED_FLOAT_SIZE) / floatToNumber(y, EXTENDED_FLOAT_SIZE);
      return BigInt(Math.round(Math.abs(quotient)) & 7);
    },
  },
);
