// The values that the emulator computes with. As in concolic execution, each has a concrete value and the expression
// that gave it:
//
//     add eax, 1     with the input 4 in eax, gives the value 5 and the expression INT_ADD(input, 1)
//
// steer.ts uses the expression to find inputs that change a branch. A term also tracks which of its bits are
// uninitialised, so that they are not compared with the C.
//
// Layer: verify. It may import program and the layers before that.

import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import { isFloatTest, isIntegerComparison, isOverflowTest } from "../pcode/opcode-classes.ts";

/** A term that is deeper forgets where it came from, which bounds the cost and the recursion of steering. */
const MAX_DEPTH = 48;
const NO_INPUTS: readonly TracedTerm[] = [];

/** A value in a run of the machine code, with how it was computed from the run's inputs. */
export interface TracedTerm {
  readonly value: bigint;
  readonly size: number;
  /** CONSTANT for what no input decides; INPUT for an input; LOAD for constant memory at the address `inputs[0]`. */
  readonly opcode: Op;
  readonly inputs: readonly TracedTerm[];
  /** Which input it is, for an INPUT; otherwise -1. */
  readonly key: number;
  /** The inputs that it depends on, as bit `key % 31` for each. A change to any other input cannot affect it. */
  readonly inputMask: number;
  readonly depth: number;
  /** The bits that nobody set: they come from a scratch register or a fresh stack slot. */
  readonly unset: bigint;
  /** Where the `leftoverBits` came from. They stay marked while they are only moved, not computed with. */
  readonly leftover: Leftover;
  readonly leftoverBits: bigint;
  /** Its bits that come from places which the C does not pass to a callee, by place. See withheld.ts. */
  readonly withheld: readonly WithheldBits[] | null;
}

export interface WithheldBits {
  readonly source: Withheld;
  readonly bits: bigint;
}

export interface Withheld {
  /** Compilers also let such a place stand for a variable that is not yet set, so not every use is a fault. */
  isDoubtful: boolean;
  isComputedWith: boolean;
  /** No use counts any more. */
  isExcused: boolean;
  /** Called when something depends on it. */
  use(): void;
}

/** Marks what lies in a register or a stack slot although, by the C's prototypes, nobody passed or returned it. */
export enum Leftover {
  No,
  /** In an argument location on entry, or left by a real callee: it may be a parameter or a result that the C lacks. */
  Argument,
  /** Left by a stub, or above a narrow parameter. */
  Other,
  /** The sign and the payload of a NaN. */
  Nan,
}

const EXPONENT_AND_QUIET_BIT = new Map([
  [4, 0x7fc0_0000n],
  [8, 0x7ff8_0000_0000_0000n],
]);
const ONES: bigint[] = [];

export function ones(size: number): bigint {
  ONES[size] ??= (1n << BigInt(size * 8)) - 1n;
  return ONES[size];
}

export function constant(
  value: bigint,
  size: number,
  unset = 0n,
  leftover = Leftover.No,
  leftoverBits = 0n,
): TracedTerm {
  return {
    value,
    size,
    opcode: Op.CONSTANT,
    inputs: NO_INPUTS,
    key: -1,
    inputMask: 0,
    depth: 0,
    unset,
    leftover,
    leftoverBits,
    withheld: null,
  };
}

export function inputBit(key: number): number {
  return 1 << (key % 31);
}

export function input(key: number, value: bigint, size: number): TracedTerm {
  return {
    value,
    size,
    opcode: Op.INPUT,
    inputs: NO_INPUTS,
    key,
    inputMask: inputBit(key),
    depth: 0,
    unset: 0n,
    leftover: Leftover.No,
    leftoverBits: 0n,
    withheld: null,
  };
}

export function combined(
  opcode: Op,
  size: number,
  value: bigint,
  inputs: readonly TracedTerm[],
  unset: bigint,
): TracedTerm {
  let inputMask = 0;
  let depth = 0;
  let leftover = Leftover.No;
  let isWithheld = false;
  const isMove = opcode === Op.SUBPIECE || opcode === Op.PIECE || opcode === Op.INT_ZEXT;
  for (const term of inputs) {
    if (isMove && term.leftover > leftover) leftover = term.leftover;
    if (term.withheld !== null) isWithheld = true;
    inputMask |= term.inputMask;
    depth = Math.max(depth, term.depth + 1);
  }
  const leftoverBits = leftover === Leftover.No ? 0n : movedLeftoverBits(opcode, size, inputs);
  const withheld = isWithheld ? spreadWithheld(opcode, size, inputs) : null;
  if (inputMask !== 0 && depth <= MAX_DEPTH)
    return { value, size, opcode, inputs, key: -1, inputMask, depth, unset, leftover, leftoverBits, withheld };
  const term = constant(value, size, unset, leftover, leftoverBits);
  return withheld === null ? term : { ...term, withheld };
}

/** Withheld bits spread as unset bits do. */
function spreadWithheld(opcode: Op, size: number, inputs: readonly TracedTerm[]): WithheldBits[] | null {
  const sizes = inputs.map((term) => term.size);
  const spread: WithheldBits[] = [];
  for (const term of inputs) {
    for (const { source } of term.withheld ?? []) {
      if (source.isExcused || spread.some((known) => known.source === source)) continue;
      const asUnset = inputs.map((input) => constant(input.value, input.size, withheldBitsOf(input, source)));
      const bits = unsetBits(opcode, size, asUnset, sizes) & ones(size);
      if (bits !== 0n) spread.push({ source, bits });
    }
  }
  return spread.length === 0 ? null : spread;
}

export function withheldBitsOf({ withheld }: TracedTerm, source: Withheld): bigint {
  return withheld?.find((known) => known.source === source)?.bits ?? 0n;
}

export function leftBy(leftover: Leftover, term: TracedTerm): TracedTerm {
  // Stubs do this for many registers at each call, and a spread is several times slower.
  const { value, size, opcode, inputs, key, inputMask, depth, unset, withheld } = term;
  return { value, size, opcode, inputs, key, inputMask, depth, unset, leftover, leftoverBits: ones(size), withheld };
}

function movedLeftoverBits(opcode: Op, size: number, [a, b]: readonly TracedTerm[]): bigint {
  if (opcode === Op.INT_ZEXT) return a.leftoverBits;
  if (opcode === Op.PIECE) return ((a.leftoverBits << BigInt(b.size * 8)) | b.leftoverBits) & ones(size);
  return (a.leftoverBits >> (b.value * 8n)) & ones(size);
}

/** Undefined where the op has no value, as for a division by zero. */
export function derive(opcode: Op, size: number, inputs: readonly TracedTerm[]): TracedTerm | undefined {
  if (opcode === Op.COPY && inputs[0].size === size) return inputs[0];
  const values: bigint[] = [];
  const sizes: number[] = [];
  let isSet = true;
  for (const term of inputs) {
    values.push(term.value);
    sizes.push(term.size);
    if (term.unset !== 0n) isSet = false;
  }
  const value = evaluate(opcode, size, values, sizes);
  if (value === undefined) return undefined;
  if (inputs[0] === inputs[1] && ignoresEqualInputs(opcode)) return constant(value, size);
  const term = combined(opcode, size, value, inputs, isSet ? 0n : unsetBits(opcode, size, inputs, sizes) & ones(size));
  return opcode === Op.FLOAT_FLOAT2FLOAT ? withAnyNan(term) : term;
}

/** Code that moves a float through a wider register keeps a NaN's sign and payload, which the emulator does not. */
function withAnyNan(term: TracedTerm): TracedTerm {
  const exponentAndQuiet = EXPONENT_AND_QUIET_BIT.get(term.size);
  if (exponentAndQuiet === undefined || (term.value & exponentAndQuiet) !== exponentAndQuiet) return term;
  const exponent = exponentAndQuiet & (exponentAndQuiet - 1n);
  return { ...term, leftover: Leftover.Nan, leftoverBits: ones(term.size) & ~exponent };
}

/** `size` bytes of a term, from its `first` least significant on. */
export function slice(term: TracedTerm, first: number, size: number): TracedTerm {
  if (first === 0 && size === term.size) return term;
  const [inner] = term.inputs;
  const isExtension = term.opcode === Op.INT_ZEXT || term.opcode === Op.INT_SEXT;
  // A mark that was put on the whole would be lost with it.
  const isAlike = isExtension && term.withheld === inner.withheld && term.leftover === inner.leftover;
  if (isAlike && first + size <= inner.size) return slice(inner, first, size);
  const cut = (bits: bigint): bigint => BigInt.asUintN(size * 8, bits >> BigInt(first * 8));
  return combined(Op.SUBPIECE, size, cut(term.value), [term, constant(BigInt(first), 4)], cut(term.unset));
}

export function join(high: TracedTerm, low: TracedTerm): TracedTerm {
  const shift = BigInt(low.size * 8);
  const unset = (high.unset << shift) | low.unset;
  return combined(Op.PIECE, high.size + low.size, (high.value << shift) | low.value, [high, low], unset);
}

function ignoresEqualInputs(opcode: Op): boolean {
  const isComparison = isIntegerComparison(opcode);
  return isComparison || opcode === Op.INT_XOR || opcode === Op.INT_SUB || opcode === Op.INT_SBORROW;
}

/** Follows single bits through the ops that keep them apart, as Valgrind's Memcheck does. */
function unsetBits(opcode: Op, size: number, inputs: readonly TracedTerm[], sizes: readonly number[]): bigint {
  const [a, b = a, c = a] = inputs;
  const either = a.unset | b.unset;
  const all = ones(size);
  switch (opcode) {
    case Op.INT_AND:
    case Op.BOOL_AND:
      return either & (a.unset | a.value) & (b.unset | b.value);
    case Op.INT_OR:
    case Op.BOOL_OR:
      return either & (a.unset | ~a.value) & (b.unset | ~b.value);
    case Op.INT_XOR:
    case Op.BOOL_XOR:
    case Op.INT_NEGATE:
    case Op.BOOL_NEGATE:
      return either;
    case Op.INT_ADD:
    case Op.INT_SUB:
    case Op.INT_MULT:
    case Op.INT_2COMP:
      // A carry can spoil every bit above the lowest unset one.
      return either | -either;
    case Op.COPY:
    case Op.INT_ZEXT:
    case Op.INT_SEXT:
    case Op.BYTE_SWAP:
    case Op.PIECE:
      return evaluate(opcode, size, [a.unset, b.unset], sizes) ?? all;
    case Op.SUBPIECE:
    case Op.INT_LEFT:
    case Op.INT_RIGHT:
    case Op.INT_SRIGHT:
    case Op.INT_ROTATE:
      return b.unset === 0n ? (evaluate(opcode, size, [a.unset, b.value], sizes) ?? all) : all;
    case Op.SELECT:
      if (a.unset !== 0n) return b.unset | c.unset | (b.value ^ c.value);
      return a.value === 0n ? c.unset : b.unset;
    case Op.INT_EQUAL:
    case Op.INT_NOTEQUAL:
      return ((a.value ^ b.value) & ~either) === 0n ? 1n : 0n;
    default:
      return isTest(opcode) ? 1n : all;
  }
}

export function isTest(opcode: Op): boolean {
  return isIntegerComparison(opcode) || isOverflowTest(opcode) || isFloatTest(opcode);
}
