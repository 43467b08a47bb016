// Finds an input that sends a branch the other way. The wanted value is pushed down one path of the branch's term by
// each op's inverse (propagation-based local search: Niemetz, Preiner and Biere, CAV 2016):
//
//     (x + 3) == 10 must be true,     so x + 3 must be 10,     so x must be 7
//
// Many ops have no exact inverse, so the result is a guess, which is checked by evaluating the term again.
//
// Layer: verify. It may import program and the layers before that.

import { evaluate } from "../pcode/evaluate.ts";
import { encodeFloat, floatToNumber, isFloatSize, NAN, numberToFloat } from "../pcode/float.ts";
import { Op } from "../pcode/opcode.ts";
import { isDataFloatOperation } from "../pcode/opcode-classes.ts";
import type { Random } from "./random.ts";
import { inputBit, ones, type TracedTerm } from "./terms.ts";

const GUESSES = 12;
const TABLE_REACH = 260;
const NEAREST_ENTRIES = 3;

/** New values for inputs, by key. */
export type Changes = ReadonlyMap<number, bigint>;

export interface Steering {
  readonly random: Random;
  /** A value of this size that is not 0, and is fit for a pointer if the size is. */
  nonZero(size: number): bigint;
  /** Constant memory; undefined elsewhere. */
  readConstant(address: bigint, size: number): bigint | undefined;
}

/** Changes to inputs that give `goal` the wanted value and, if they can, leave the earlier decisions as they are. */
export function steer(
  goal: TracedTerm,
  wanted: bigint,
  earlier: readonly { readonly term: TracedTerm }[],
  steering: Steering,
): Changes | null {
  let fallback: Changes | null = null;
  for (let guesses = 0; guesses < GUESSES; guesses++) {
    const changes = new Map<number, bigint>();
    let recompute = recomputer(changes, steering);
    // The first guesses change one input, and the later ones as many as a condition of several parts needs.
    for (let moves = 1 + Math.max(0, guesses - GUESSES / 2); moves > 0 && recompute(goal).value !== wanted; moves--) {
      const change = pushDown(recompute(goal), wanted, steering);
      if (change === null) continue;
      changes.set(change.key, change.value);
      recompute = recomputer(changes, steering);
    }
    if (recompute(goal).value !== wanted) continue;
    if (earlier.every(({ term }) => recompute(term).value === term.value)) return changes;
    fallback ??= changes;
  }
  return fallback;
}

/** Gives a function that evaluates terms again with the changed inputs, each shared subterm once. */
function recomputer(changes: Changes, steering: Steering): (term: TracedTerm) => TracedTerm {
  const inputMask = [...changes.keys()].reduce((all, key) => all | inputBit(key), 0);
  const known = new Map<TracedTerm, TracedTerm>();
  const recompute = (term: TracedTerm): TracedTerm => {
    if ((term.inputMask & inputMask) === 0) return term;
    let result = known.get(term);
    if (result === undefined) {
      const inputs = term.inputs.map(recompute);
      const isSame = term.opcode !== Op.INPUT && inputs.every((input, at) => input === term.inputs[at]);
      const value = isSame ? undefined : computed(term, inputs, changes, steering);
      result = value === undefined ? term : { ...term, inputs, value };
      known.set(term, result);
    }
    return result;
  };
  return recompute;
}

function computed(
  { opcode, size, key }: TracedTerm,
  inputs: readonly TracedTerm[],
  changes: Changes,
  steering: Steering,
): bigint | undefined {
  if (opcode === Op.INPUT) return changes.get(key);
  if (opcode === Op.LOAD) return steering.readConstant(inputs[0].value, size);
  return evaluate(
    opcode,
    size,
    inputs.map(({ value }) => value),
    inputs.map((input) => input.size),
  );
}

function pushDown(goal: TracedTerm, wantedOfGoal: bigint, steering: Steering): { key: number; value: bigint } | null {
  let term = goal;
  let wanted = wantedOfGoal;
  while (term.opcode !== Op.INPUT) {
    const side = chooseSide(term, wanted, steering.random);
    if (side < 0) return null;
    const next = term.inputs[side];
    const inverse =
      term.opcode === Op.LOAD ? findInTable(term, wanted, steering) : invert(term, side, wanted, steering);
    wanted = BigInt.asUintN(next.size * 8, inverse);
    term = next;
  }
  return { key: term.key, value: wanted };
}

/** The index of an operand that depends on an input, or -1. Of an AND or OR, one that blocks the wanted value. */
function chooseSide({ opcode, inputs }: TracedTerm, wanted: bigint, random: Random): number {
  const changeable = inputs.flatMap((term, side) => (term.inputMask === 0 ? [] : [side]));
  const isLogical = opcode === Op.BOOL_AND || opcode === Op.BOOL_OR;
  const isInTheWay = ({ value }: TracedTerm): boolean => {
    if (isLogical) return value !== wanted;
    if (opcode === Op.INT_OR && wanted === 0n) return value !== 0n;
    return true;
  };
  const useful = changeable.filter((side) => isInTheWay(inputs[side]));
  return useful.length === 0 ? -1 : random.pick(useful);
}

/** What the input on that side must be for the term to have the wanted value; a guess where nothing says. */
function invert(term: TracedTerm, side: number, wanted: bigint, steering: Steering): bigint {
  const { random } = steering;
  const operand = term.inputs[side];
  const other = term.inputs[side === 0 ? term.inputs.length - 1 : 0];
  const [x, y] = [operand.value, other.value];
  const holds = wanted !== 0n;
  const step = random.below(3) === 0 ? BigInt(1 + random.below(40)) : 1n;
  switch (term.opcode) {
    case Op.INT_EQUAL:
    case Op.INT_NOTEQUAL:
      if (holds === (term.opcode === Op.INT_EQUAL)) return y;
      // For `(v & mask) != y`, flip every bit: a small change might be masked away.
      if (operand.opcode === Op.INT_AND && !isSame(operand.inputs[0], operand.inputs[1])) return ~y;
      return y === 0n ? steering.nonZero(operand.size) : y + (random.below(4) === 0 ? -step : step);
    case Op.INT_LESS:
    case Op.INT_SLESS:
      return y + (side === 0 ? -1n : 1n) * (holds ? step : 1n - step);
    case Op.INT_LESSEQUAL:
    case Op.INT_SLESSEQUAL:
      return y + (side === 0 ? -1n : 1n) * (holds ? step - 1n : -step);
    case Op.INT_CARRY:
      return holds ? -y : ~y;
    case Op.INT_SCARRY:
    case Op.INT_SBORROW:
      return holds ? (ones(operand.size) >> 1n) + BigInt(random.below(2)) : 0n;
    case Op.INT_ADD:
      return wanted - y;
    case Op.INT_SUB:
      return side === 0 ? wanted + y : y - wanted;
    case Op.INT_2COMP:
      return -wanted;
    case Op.INT_NEGATE:
      return ~wanted;
    case Op.BOOL_NEGATE:
      return wanted ^ 1n;
    case Op.INT_XOR:
    case Op.BOOL_XOR:
      return wanted ^ y;
    case Op.INT_AND:
      if (isSame(operand, other)) return wanted;
      // A test of a bit by its number: the shifted 1 must land on a bit of the mask, or off them all.
      if (operand.opcode === Op.INT_LEFT && operand.inputs[0].inputMask === 0)
        return someBit(holds ? y : ~y, operand.size, random);
      return (x & ~y) | (wanted & y);
    case Op.INT_OR:
      return isSame(operand, other) ? wanted : (x & y & wanted) | (wanted & ~y);
    case Op.INT_MULT:
      return y === 0n ? wanted : BigInt.asIntN(operand.size * 8, wanted) / BigInt.asIntN(operand.size * 8, y);
    case Op.INT_DIV:
    case Op.INT_SDIV:
      return side === 0 ? wanted * y : y / (wanted || 1n) + BigInt(!holds);
    case Op.INT_REM:
    case Op.INT_SREM:
      return side === 0 ? wanted + y : y - wanted;
    case Op.INT_LEFT:
    case Op.INT_RIGHT:
    case Op.INT_SRIGHT:
      return side === 0 ? unshifted(term, wanted) : shiftCount(term, wanted, random);
    case Op.SUBPIECE:
      return withBits(x, ones(term.size) << (y * 8n), wanted << (y * 8n));
    case Op.PIECE:
      return side === 0 ? wanted >> BigInt(other.size * 8) : wanted;
    case Op.BYTE_SWAP:
      return evaluate(Op.BYTE_SWAP, operand.size, [wanted], [operand.size]) ?? wanted;
    case Op.INT_ROTATE:
      return evaluate(Op.INT_ROTATE, operand.size, [wanted, BigInt.asUintN(32, -y)], [operand.size, 4]) ?? wanted;
    case Op.SELECT:
      return side === 0 ? x ^ 1n : wanted;
    case Op.FLOAT_INT2FLOAT:
    case Op.FLOAT_UINT2FLOAT:
      return evaluate(Op.FLOAT_TRUNC, operand.size, [wanted], [term.size]) ?? wanted;
    default:
      return isDataFloatOperation(term.opcode) && isFloatSize(operand.size)
        ? invertFloat(term, operand, other, wanted, random)
        : wanted;
  }
}

function invertFloat(
  { opcode, size }: TracedTerm,
  operand: TracedTerm,
  other: TracedTerm,
  wanted: bigint,
  random: Random,
): bigint {
  if (opcode === Op.FLOAT_NAN) return wanted === 0n ? 0n : encodeFloat(NAN, operand.size);
  if (opcode === Op.FLOAT_TRUNC) return numberToFloat(Number(BigInt.asIntN(size * 8, wanted)), operand.size);
  if (!isFloatSize(size)) {
    const bound = floatToNumber(other.value, other.size);
    return numberToFloat(bound + (random.below(3) - 1) * (Math.abs(bound) / 2 + 1), operand.size);
  }
  return numberToFloat(floatToNumber(wanted, size) * random.pick([1, 1, -1, 4]), operand.size);
}

/** Structural equality. Identity is not enough, because two reads of part of a register give two terms. */
function isSame(a: TracedTerm, b: TracedTerm): boolean {
  if (a === b) return true;
  const isAlike =
    a.opcode === b.opcode && a.value === b.value && a.key === b.key && a.inputs.length === b.inputs.length;
  return isAlike && a.inputs.every((input, at) => isSame(input, b.inputs[at]));
}

function withBits(value: bigint, mask: bigint, bits: bigint): bigint {
  return (value & ~mask) | (bits & mask);
}

function unshifted({ opcode, size, inputs: [{ value }, count] }: TracedTerm, wanted: bigint): bigint {
  if (count.value >= size * 8) return wanted;
  return opcode === Op.INT_LEFT
    ? withBits(value, ones(size) >> count.value, wanted >> count.value)
    : withBits(value, ones(size) << count.value, wanted << count.value);
}

/** A count that gives the wanted value, or at least its lowest bit. */
function shiftCount({ opcode, size, inputs: [{ value }] }: TracedTerm, wanted: bigint, random: Random): bigint {
  const counts = Array.from({ length: size * 8 }, (_, count) => BigInt(count));
  const missed = (count: bigint): bigint => (evaluate(opcode, size, [value, count], [size, size]) ?? 0n) ^ wanted;
  const close = counts.filter((count) => (missed(count) & 1n) === 0n);
  const exact = opcode === Op.INT_LEFT ? close.find((count) => missed(count) === 0n) : undefined;
  return exact ?? random.pick(close.length > 0 ? close : counts);
}

function someBit(mask: bigint, size: number, random: Random): bigint {
  const bits = Array.from({ length: size * 8 }, (_, bit) => 1n << BigInt(bit)).filter((bit) => (mask & bit) !== 0n);
  return bits.length === 0 ? 0n : random.pick(bits);
}

interface TableEntry {
  readonly address: bigint;
  readonly value: bigint;
}

/** The constant memory around each load. A switch asks for the same table once for each of its cases. */
const tables = new WeakMap<TracedTerm, TableEntry[]>();

/** The address of a near entry with the wanted value, or else of one that has some of the wanted changes of bits. */
function findInTable(load: TracedTerm, wanted: bigint, steering: Steering): bigint {
  const entries = tables.get(load) ?? entriesAround(load, steering);
  tables.set(load, entries);
  const exact = entries.filter(({ value }) => value === wanted).slice(0, NEAREST_ENTRIES);
  const isClose = ({ value }: TableEntry): boolean => ((value ^ load.value) & (wanted ^ load.value)) !== 0n;
  const choices = exact.length > 0 ? exact : entries.filter(isClose).slice(0, 8 * NEAREST_ENTRIES);
  return choices.length === 0 ? load.inputs[0].value : steering.random.pick(choices).address;
}

/** Nearest first. */
function entriesAround({ size, inputs: [pointer] }: TracedTerm, steering: Steering): TableEntry[] {
  const entries: TableEntry[] = [];
  for (let distance = 1; distance <= TABLE_REACH; distance++) {
    for (const address of [pointer.value + BigInt(distance * size), pointer.value - BigInt(distance * size)]) {
      const value = steering.readConstant(address, size);
      if (value !== undefined) entries.push({ address, value });
    }
  }
  return entries;
}
