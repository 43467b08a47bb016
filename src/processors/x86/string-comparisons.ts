// The string comparisons of SSE4.2. A helper compares the two vectors and gives a bit for each element of the second;
// the index, the mask and the flags follow from those bits.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { callHelper, defineHelper, type Helper } from "../helpers/helper.ts";
import { type Operand, RegisterOperand, setFlags } from "./operands.ts";
import { type Define, range, type Vector, type VectorSemantics } from "./vector.ts";

/** By the low two bits of the immediate. */
const ELEMENT_TYPES = ["uint8_t", "uint16_t", "int8_t", "int16_t"];

interface Aggregation {
  readonly name: string;
  /** The C that sets `matches` for the element `i` of `b`. */
  readonly lines: readonly string[];
  /** The lists hold only the valid elements. */
  matches(a: readonly number[], b: readonly number[], i: number, count: number): boolean;
}

/** By the next two bits. */
const AGGREGATIONS: readonly Aggregation[] = [
  {
    name: "any",
    lines: [
      "int matches = 0;",
      "for (int k = 0; k < a_length && i < b_length; k++)",
      "    matches |= a.at[k] == b.at[i];",
    ],
    matches: (a, b, i) => a.includes(b[i]),
  },
  {
    name: "ranges",
    lines: [
      "int matches = 0;",
      "for (int k = 0; k + 1 < a_length && i < b_length; k += 2)",
      "    matches |= a.at[k] <= b.at[i] && b.at[i] <= a.at[k + 1];",
    ],
    matches: (a, b, i) => a.some((low, k) => k % 2 === 0 && low <= b[i] && b[i] <= a[k + 1]),
  },
  {
    name: "each",
    lines: ["int matches = i < a_length ? i < b_length && a.at[i] == b.at[i] : i >= b_length;"],
    matches: (a, b, i) => a[i] === b[i],
  },
  {
    name: "substring",
    lines: [
      "int matches = 1;",
      "for (int k = 0; k < a_length && i + k < count; k++)",
      "    matches &= i + k < b_length && a.at[k] == b.at[i + k];",
    ],
    matches: (a, b, i, count) => a.every((element, k) => i + k >= count || element === b[i + k]),
  },
];

function elementsOf(low: bigint, high: bigint, bits: number, isSigned: boolean): number[] {
  const cut = isSigned ? BigInt.asIntN : BigInt.asUintN;
  return range(128 / bits).map((index) => Number(cut(bits, ((high << 64n) | low) >> BigInt(index * bits))));
}

function matchHelper(mode: number): Helper {
  const type = ELEMENT_TYPES[mode & 3];
  const { name, lines, matches } = AGGREGATIONS[(mode >> 2) & 3];
  const bits = mode & 1 ? 16 : 8;
  const count = 128 / bits;
  const parameters = ["a", "b"].map((name) => `uint64_t ${name}_low, uint64_t ${name}_high, uint8_t ${name}_length`);
  return defineHelper(
    `uint16_t match_${name}_${type.replace("_t", "")}(${parameters.join(", ")})`,
    [
      `union { uint64_t halves[2]; ${type} at[${count}]; } a = { { a_low, a_high } }, b = { { b_low, b_high } };`,
      "int bits = 0;",
      `for (int i = 0, count = ${count}; i < count; i++) {`,
      ...[...lines, "bits |= matches << i;"].map((line) => `    ${line}`),
      "}",
      "return bits;",
    ],
    {
      evaluate(aLow, aHigh, aLength, bLow, bHigh, bLength) {
        const a = elementsOf(aLow, aHigh, bits, (mode & 2) !== 0).slice(0, Number(aLength));
        const b = elementsOf(bLow, bHigh, bits, (mode & 2) !== 0).slice(0, Number(bLength));
        return BigInt(range(count).reduce((all, i) => all | (Number(matches(a, b, i, count)) << i), 0));
      },
    },
  );
}

function lengthHelper(bits: number): Helper {
  return defineHelper(
    `uint8_t length_of_vector${bits}(uint64_t low, uint64_t high)`,
    [
      `union { uint64_t halves[2]; uint${bits}_t at[${128 / bits}]; } text = { { low, high } };`,
      "int length = 0;",
      `while (length < ${128 / bits} && text.at[length] != 0)`,
      "    length++;",
      "return length;",
    ],
    { evaluate: (low, high) => BigInt([...elementsOf(low, high, bits, false), 0].indexOf(0)) },
  );
}

/** A length is the magnitude of its register, up to the number of elements. */
function statedLength({ e }: Vector, name: string, count: number): Varnode {
  const given = e.register(name);
  const magnitude = e.select(e.isNegative(given), e.unary(Op.INT_2COMP, given), given);
  return e.resize(e.select(e.test(Op.INT_LESS, magnitude, count), magnitude, count), 1);
}

function lowOnes({ e }: Vector, count: Varnode): Varnode {
  return e.binary(Op.INT_SUB, e.binary(Op.INT_LEFT, e.constant(1, 4), count), 1);
}

function writeIndex({ e, immediate }: Vector, bits: Varnode, count: number): void {
  const last = e.binary(Op.INT_XOR, e.unary(Op.LZCOUNT, bits), 31);
  const index = immediate & 0x40 ? last : e.unary(Op.TZCOUNT, bits);
  e.copy(e.register("ECX"), e.select(e.test(Op.INT_NOTEQUAL, bits, 0), index, count));
}

function writeMask(v: Vector, bits: Varnode, count: number): void {
  const { e } = v;
  const element = (index: number): Varnode =>
    e.mask(e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, bits, 1 << index), 0), 16 / count);
  v.write(v.immediate & 0x40 ? range(count).map(element) : [bits], new RegisterOperand(e, e.register("XMM0")));
}

function comparing(hasLengths: boolean, writeResult: typeof writeMask): VectorSemantics {
  return (v) => {
    const { e, immediate } = v;
    const count = immediate & 1 ? 8 : 16;
    const stringOf = (operand: Operand, register: string): Varnode[] => {
      const halves = v.lanes(operand, 8);
      const length = hasLengths
        ? statedLength(v, register, count)
        : callHelper(e, lengthHelper(128 / count), ...halves);
      return [...halves, length];
    };
    const [a, b] = [stringOf(v.a, "EAX"), stringOf(v.b, "EDX")];
    let bits = e.resize(callHelper(e, matchHelper(immediate), ...a, ...b), 4);
    // Bit 4 negates the answers, and bit 5 limits that to the valid elements.
    if (immediate & 0x10) bits = e.binary(Op.INT_XOR, bits, immediate & 0x20 ? lowOnes(v, b[2]) : 2 ** count - 1);
    writeResult(v, bits, count);
    return setFlags(e, {
      CF: e.test(Op.INT_NOTEQUAL, bits, 0),
      ZF: e.test(Op.INT_LESS, b[2], count),
      SF: e.test(Op.INT_LESS, a[2], count),
      OF: e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, bits, 1), 0),
      AF: 0,
      PF: 0,
    });
  };
}

export function defineStringComparisons(define: Define): void {
  define("PCMPISTRI", comparing(false, writeIndex));
  define("PCMPISTRM", comparing(false, writeMask));
  define("PCMPESTRI", comparing(true, writeIndex));
  define("PCMPESTRM", comparing(true, writeMask));
}
