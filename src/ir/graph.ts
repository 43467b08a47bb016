// The storage of the SSA graph: every value of one function, as integers into one typed array.
//
// Values are hash-consed ("value numbering"): asking twice for `x + 1` gives the same Value, so passes compare
// expressions with `===`. A pass never edits a pure value, since other users share it. It makes a new one and records a
// replacement, which the next `simplify` carries through to the users.
//
// Layer: ir. It may import formats and the layers before that.

import { fromHalves, highHalf, lowHalf } from "../containers/halves.ts";
import type { IntList } from "../containers/int-list.ts";
import { OPCODE_LIMIT, Op } from "../pcode/opcode.ts";

declare const brand: unique symbol;
/** An operation, and the value that it gives. */
export type Value = number & { readonly [brand]: "value" };
export const NONE = 0 as Value;

const INITIAL_CAPACITY = 1 << 12;
// The cells of one value, side by side in one array.
const OPCODE = 0;
const SIZE = 1;
const FIRST = 2;
const EXTRA = 5;
const ORIGIN = 6;
/** The value that replaces it, or NONE. */
const FORWARD = 7;
const LOW_BITS = 8;
const HIGH_BITS = 9;
/** The next value in its hash bucket, 0 at the end, or PINNED. */
const CHAIN = 10;
const LIST = 11;

// A literal of up to eight bytes has its number in these.
const LOW_HALF = EXTRA;
const HIGH_HALF = 12;
const STRIDE = 13;

/** In CHAIN: the value is in no hash bucket, since it stands in a block. */
const PINNED = -1;

const NO_VALUES: Value[] = newValueList(0);

/** A list of that many operands, all NONE so far. */
export function newValueList(length: number): Value[] {
  const list = new Array<Value>(length);
  for (let at = 0; at < length; at++) list[at] = NONE;
  return list;
}

/** A list that is packed as its length and then its values. */
export function readValueList(words: Int32Array, at: number): Value[] {
  const list = new Array<Value>(words[at]);
  for (let index = 0; index < list.length; index++) list[index] = words[at + 1 + index] as Value;
  return list;
}

/** In the first word of a packed value, above its opcode. */
const PACKED_PINNED = OPCODE_LIMIT;

const MASKS: bigint[] = [];

/** A number with every bit of that many bytes set. */
export function maskOf(size: number): bigint {
  MASKS[size] ??= (1n << BigInt(size * 8)) - 1n;
  return MASKS[size];
}

/**
 * The values of one function, in SSA form.
 *
 * A pure value belongs to no block and is made once: equal expressions are the same Value. A pinned one (a phi, a
 * load, an effect, a division that may trap) stands in a block's list. A value has up to three operands, or a list.
 *
 * `extra` is: the byte offset of a SUBPIECE; the address space of a LOAD or STORE; an index into the function's
 * `inputs`, `symbols`, `calls` or `opaqueNames` for INPUT, SYMBOL, CALL and CALLOTHER; the place among its call's
 * `results` for a RESULT, whose operand is that call.
 */
export class Graph {
  /** One more than the highest value. */
  count = 1;
  /** The index of the instruction that new values are credited to. */
  currentOrigin = 0;
  /** Counts the changes that can alter which values are live. */
  editCount = 0;
  #cells: Int32Array;
  #buckets: Int32Array;
  #lists: Value[][] = [NO_VALUES];
  /** The numbers of literals of more than eight bytes, which are rare. Such a literal's `extra` is an index here. */
  wideNumbers: bigint[] = [];

  constructor(capacity = INITIAL_CAPACITY) {
    this.#cells = new Int32Array(capacity * STRIDE);
    this.#buckets = new Int32Array(1 << (31 - Math.clz32(capacity)));
  }

  /** Empties the graph and keeps its storage for the next function. */
  reset(): void {
    this.count = 1;
    this.currentOrigin = 0;
    if (this.#buckets.length > INITIAL_CAPACITY * 16) {
      this.#cells = new Int32Array(INITIAL_CAPACITY * STRIDE);
      this.#buckets = new Int32Array(INITIAL_CAPACITY);
    }
    this.#buckets.fill(0);
    this.#lists = [NO_VALUES];
    this.wideNumbers = [];
  }

  opcode(value: Value): Op {
    return this.#cells[value * STRIDE + OPCODE];
  }

  size(value: Value): number {
    return this.#cells[value * STRIDE + SIZE];
  }

  /** Operand 0, 1 or 2; NONE past the last. */
  operand(value: Value, index: number): Value {
    return this.#cells[value * STRIDE + FIRST + index] as Value;
  }

  left(value: Value): Value {
    return this.#cells[value * STRIDE + FIRST] as Value;
  }

  right(value: Value): Value {
    return this.#cells[value * STRIDE + FIRST + 1] as Value;
  }

  /**
   * The inputs of a phi (one for each predecessor), a CALL (the target first), a RETURN or another effect but STORE.
   */
  list(value: Value): Value[] {
    return this.#lists[this.#cells[value * STRIDE + LIST]];
  }

  /** How many operands a value has, whether in a list or not. */
  inputCount(value: Value): number {
    const cells = this.#cells;
    const at = value * STRIDE;
    if (cells[at + FIRST] === NONE) return this.#lists[cells[at + LIST]].length;
    if (cells[at + FIRST + 1] === NONE) return 1;
    return cells[at + FIRST + 2] === NONE ? 2 : 3;
  }

  /** One of those that `inputCount` counts. */
  input(value: Value, index: number): Value {
    const cells = this.#cells;
    const at = value * STRIDE;
    return cells[at + FIRST] === NONE ? this.#lists[cells[at + LIST]][index] : (cells[at + FIRST + index] as Value);
  }

  extra(value: Value): number {
    return this.#cells[value * STRIDE + EXTRA];
  }

  /** The index of the instruction that a value came from. */
  origin(value: Value): number {
    return this.#cells[value * STRIDE + ORIGIN];
  }

  /** Which of bits 0 to 31 may be set. */
  lowBits(value: Value): number {
    return this.#cells[value * STRIDE + LOW_BITS];
  }

  /** Which of bits 32 to 63 may be set. Nothing is known of the bits above. */
  highBits(value: Value): number {
    return this.#cells[value * STRIDE + HIGH_BITS];
  }

  setPossibleBits(value: Value, low: number, high: number): void {
    const size = this.size(value);
    this.#cells[value * STRIDE + LOW_BITS] = lowBytes(low, size);
    this.#cells[value * STRIDE + HIGH_BITS] = highBytes(high, size);
  }

  isConstant(value: Value): boolean {
    return this.#cells[value * STRIDE + OPCODE] === Op.CONSTANT;
  }

  /** The unsigned number of a CONSTANT or an ADDRESS. */
  number(value: Value): bigint {
    const at = value * STRIDE;
    const low = this.#cells[at + LOW_HALF];
    if (this.#cells[at + SIZE] > 8) return this.wideNumbers[low];
    return fromHalves(low, this.#cells[at + HIGH_HALF]);
  }

  /** Whether a value is this CONSTANT, cut to the value's size. The number must fit 32 bits with its sign. */
  isNumber(value: Value, number: number): boolean {
    const cells = this.#cells;
    const at = value * STRIDE;
    if (cells[at + OPCODE] !== Op.CONSTANT) return false;
    const size = cells[at + SIZE];
    if (size > 8) return this.number(value) === (BigInt(number) & maskOf(size));
    return cells[at + LOW_HALF] === lowBytes(number, size) && cells[at + HIGH_HALF] === highBytes(number >> 31, size);
  }

  /** A CONSTANT's number with its sign, if that fits 31 bits. */
  smallNumber(value: Value): number | undefined {
    const size = this.size(value);
    if (size > 8) return undefined;
    const low = this.#cells[value * STRIDE + LOW_HALF];
    const number = size >= 4 ? low : (low << (32 - 8 * size)) >> (32 - 8 * size);
    const isSmall =
      this.#cells[value * STRIDE + HIGH_HALF] === highBytes(number >> 31, size) && Math.abs(number) < 2 ** 30;
    return isSmall ? number : undefined;
  }

  /** A CONSTANT or an ADDRESS, cut to the size. */
  literal(opcode: Op, size: number, number: bigint): Value {
    if (size <= 8) return this.literalOfHalves(opcode, size, lowHalf(number), highHalf(number));
    const bits = number & maskOf(size);
    let index = this.wideNumbers.indexOf(bits);
    if (index < 0) index = this.wideNumbers.push(bits) - 1;
    const value = this.intern(opcode, size, NONE, NONE, NONE, index);
    if (opcode === Op.CONSTANT) this.setPossibleBits(value, lowHalf(bits), highHalf(bits));
    return value;
  }

  /** The same, of at most eight bytes. */
  literalOfHalves(opcode: Op, size: number, givenLow: number, givenHigh: number): Value {
    const cells = this.#cells;
    const low = lowBytes(givenLow, size);
    const high = highBytes(givenHigh, size);
    const hash = bucketOf(opcode, size, high, NONE, NONE, low);
    for (
      let value = this.#buckets[hash & (this.#buckets.length - 1)];
      value !== 0;
      value = cells[value * STRIDE + CHAIN]
    ) {
      const at = value * STRIDE;
      const isSame = cells[at + LOW_HALF] === low && cells[at + OPCODE] === opcode && cells[at + SIZE] === size;
      if (isSame && cells[at + HIGH_HALF] === high) return value as Value;
    }
    const value = this.create(opcode, size, NONE, NONE, low);
    this.#cells[value * STRIDE + HIGH_HALF] = high;
    if (opcode === Op.CONSTANT) this.setPossibleBits(value, low, high);
    this.#enter(value, hash);
    return value;
  }

  /** The one pure value with these parts, unsimplified. */
  intern(opcode: Op, size: number, a: Value, b: Value, c: Value, extra: number): Value {
    const cells = this.#cells;
    const hash = bucketOf(opcode, size, a, b, c, extra);
    for (
      let value = this.#buckets[hash & (this.#buckets.length - 1)];
      value !== 0;
      value = cells[value * STRIDE + CHAIN]
    ) {
      const at = value * STRIDE;
      const isSame =
        cells[at + FIRST] === a &&
        cells[at + OPCODE] === opcode &&
        cells[at + FIRST + 1] === b &&
        cells[at + EXTRA] === extra &&
        cells[at + SIZE] === size &&
        cells[at + FIRST + 2] === c;
      if (isSame) return value as Value;
    }
    const value = this.create(opcode, size, a, b, extra);
    this.#cells[value * STRIDE + FIRST + 2] = c;
    this.#enter(value, hash);
    return value;
  }

  /** Puts a new value in its hash bucket. */
  #enter(value: Value, hash: number): void {
    const bucket = hash & (this.#buckets.length - 1);
    this.#cells[value * STRIDE + CHAIN] = this.#buckets[bucket];
    this.#buckets[bucket] = value;
    if (this.count >= this.#buckets.length * 2) this.#growBuckets();
  }

  /** A new pinned value. The caller puts it in a block. */
  create(opcode: Op, size: number, a: Value, b: Value, extra: number): Value {
    const value = this.count++ as Value;
    const at = value * STRIDE;
    if (at + STRIDE > this.#cells.length) {
      const larger = new Int32Array(this.#cells.length * 2);
      larger.set(this.#cells);
      this.#cells = larger;
    }
    const cells = this.#cells;
    cells[at + OPCODE] = opcode;
    cells[at + SIZE] = size;
    cells[at + FIRST] = a;
    cells[at + FIRST + 1] = b;
    cells[at + FIRST + 2] = NONE;
    cells[at + EXTRA] = extra;
    cells[at + ORIGIN] = this.currentOrigin;
    cells[at + FORWARD] = NONE;
    cells[at + CHAIN] = PINNED;
    cells[at + LIST] = 0;
    cells[at + HIGH_HALF] = 0;
    cells[at + LOW_BITS] = lowBytes(-1, size);
    cells[at + HIGH_BITS] = highBytes(-1, size);
    return value;
  }

  /** A pure value like this one, with other operands, that is no other value even if it is equal to one. */
  duplicate(value: Value, a: Value, b: Value, c: Value): Value {
    const copy = this.create(this.opcode(value), this.size(value), a, b, this.extra(value));
    const cells = this.#cells;
    cells[copy * STRIDE + FIRST + 2] = c;
    cells[copy * STRIDE + ORIGIN] = this.origin(value);
    cells[copy * STRIDE + CHAIN] = 0;
    this.setPossibleBits(copy, this.lowBits(value), this.highBits(value));
    return copy;
  }

  /** A new pinned value with any number of operands. The caller puts it in a block. */
  createWithList(opcode: Op, size: number, inputs: Value[], extra = 0): Value {
    const value = this.create(opcode, size, NONE, NONE, extra);
    this.setList(value, inputs);
    return value;
  }

  isPinned(value: Value): boolean {
    return this.#cells[value * STRIDE + CHAIN] === PINNED;
  }

  /** Only for a pinned value: a pure one is shared, and found by its operands. */
  setOperand(value: Value, index: number, operand: Value): void {
    if (!this.isPinned(value)) throw new Error(`the pure value v${value} cannot be changed`);
    this.#cells[value * STRIDE + FIRST + index] = operand;
    this.editCount++;
  }

  /** Only for a pinned value. */
  setExtra(value: Value, extra: number): void {
    this.#cells[value * STRIDE + EXTRA] = extra;
  }

  setList(value: Value, inputs: Value[]): void {
    const known = this.#cells[value * STRIDE + LIST];
    if (known === 0) this.#cells[value * STRIDE + LIST] = this.#lists.push(inputs) - 1;
    else this.#lists[known] = inputs;
    this.editCount++;
  }

  /** Users see the replacement through `resolve`, and for good after the next `simplify`. */
  replace(value: Value, replacement: Value): void {
    const end = this.resolve(replacement);
    if (end !== value) this.#cells[value * STRIDE + FORWARD] = end;
    this.editCount++;
  }

  /** The value that stands for this one after all replacements so far. */
  resolve(value: Value): Value {
    return this.#cells[value * STRIDE + FORWARD] === NONE ? value : this.#follow(value);
  }

  #follow(value: Value): Value {
    const cells = this.#cells;
    let end: number = value;
    while (cells[end * STRIDE + FORWARD] !== NONE) end = cells[end * STRIDE + FORWARD];
    cells[value * STRIDE + FORWARD] = end;
    return end as Value;
  }

  /** Writes a value out, with its operands under new numbers. `readValue` adds it to another graph. */
  writeValue(value: Value, numbers: Int32Array, out: IntList): void {
    const cells = this.#cells;
    const at = value * STRIDE;
    const list = this.#lists[cells[at + LIST]];
    const isPinned = cells[at + CHAIN] === PINNED;
    out.push(cells[at + OPCODE] | (isPinned ? PACKED_PINNED : 0) | (cells[at + SIZE] << 8));
    out.push(cells[at + ORIGIN]);
    out.push(cells[at + EXTRA]);
    out.push(numbers[cells[at + FIRST]]);
    out.push(numbers[cells[at + FIRST + 1]]);
    if (isPinned) {
      out.push(list.length);
      for (let index = 0; index < list.length; index++) out.push(numbers[list[index]]);
    } else {
      out.push(cells[at + FIRST] === NONE ? cells[at + HIGH_HALF] : numbers[cells[at + FIRST + 2]]);
      out.push(cells[at + LOW_BITS]);
      out.push(cells[at + HIGH_BITS]);
    }
  }

  /** Gives the place after the value. */
  readValue(words: Int32Array, start: number): number {
    const opcode = words[start] & (PACKED_PINNED - 1);
    const size = words[start] >> 8;
    const extra = words[start + 2];
    const a = words[start + 3] as Value;
    const b = words[start + 4] as Value;
    const last = words[start + 5];
    this.currentOrigin = words[start + 1];
    const value = this.create(opcode, size, a, b, extra);
    if (words[start] & PACKED_PINNED) {
      if (last > 0) this.setList(value, readValueList(words, start + 5));
      return start + 6 + last;
    }
    this.#cells[value * STRIDE + (a === NONE ? HIGH_HALF : FIRST + 2)] = last;
    this.setPossibleBits(value, words[start + 6], words[start + 7]);
    this.#enter(
      value,
      a === NONE ? bucketOf(opcode, size, last, NONE, NONE, extra) : bucketOf(opcode, size, a, b, last, extra),
    );
    return start + 8;
  }

  #growBuckets(): void {
    const cells = this.#cells;
    const buckets = new Int32Array(this.#buckets.length * 4);
    for (let value = 1; value < this.count; value++) {
      const at = value * STRIDE;
      if (cells[at + CHAIN] === PINNED) continue;
      const bucket =
        bucketOf(
          cells[at],
          cells[at + SIZE],
          cells[at + FIRST] | cells[at + HIGH_HALF],
          cells[at + FIRST + 1],
          cells[at + FIRST + 2],
          cells[at + EXTRA],
        ) &
        (buckets.length - 1);
      cells[at + CHAIN] = buckets[bucket];
      buckets[bucket] = value;
    }
    this.#buckets = buckets;
  }
}

/** The part of a low half that a value of that size has. */
function lowBytes(half: number, size: number): number {
  return size >= 4 ? half | 0 : half & ((1 << (size * 8)) - 1);
}

function highBytes(half: number, size: number): number {
  if (size <= 4) return 0;
  return size >= 8 ? half | 0 : half & ((1 << (size * 8 - 32)) - 1);
}

function bucketOf(opcode: number, size: number, a: number, b: number, c: number, extra: number): number {
  const mixed = Math.imul(Math.imul(extra, 8191) + opcode + size * 131 + Math.imul(a, 92821), 40503) + b + c * 7;
  return Math.imul(mixed, -1640531535) >>> 8;
}
