// Follows a C type to the member or the element at an offset, and writes it as C does: `p->next`, `items[i]`,
// `&table[2]`.
//
// C lets a compiler assume that an index stays within its array. Our arrays' lengths are mostly guesses, so `a[i]` is
// written only where that is safe, and `*(a + i)` otherwise.
//
// Layer: c/lower. It may import c/structure and the layers before that.
import { isRecord } from "../../abi/layout.ts";
import { sameType } from "../../abi/spelling.ts";
import { type ArrayType, type CType, intType, pointerTo, type RecordType } from "../../abi/types.ts";
import { BOOLEAN, looseArrays, steppedRecords } from "../../types/made.ts";
import { isInteger, type Operators } from "../tree/operators.ts";
import type { Expression } from "../tree/tree.ts";

/** An integer that is added to an address, `factor` bytes for each unit. */
export interface ScaledIndex {
  readonly count: Expression;
  readonly factor: bigint;
  /** The count is never negative, and at most this. */
  readonly most: bigint | null;
}

/** An address as so many bytes past the start of an object. */
export interface ObjectOffset {
  readonly lvalue: Expression;
  readonly offset: bigint;
  readonly steps: readonly ScaledIndex[];
}

const BYTE = intType(1, false);

/** The type that an expression of a declared type is worked with. */
export function workingType(type: CType): CType {
  return type.kind === "bool" ? BOOLEAN : type;
}

/** Whether the address is that of the lvalue itself. */
function isThere({ offset, steps }: ObjectOffset): boolean {
  return offset === 0n && steps.length === 0;
}

function isNeverWanted(): boolean {
  return false;
}

function floorDivide(number: bigint, divisor: bigint): bigint {
  return (number - (((number % divisor) + divisor) % divisor)) / divisor;
}

export class Lvalues {
  readonly #c: Operators;

  constructor(c: Operators) {
    this.#c = c;
  }

  /**
   * Where a pointer leads, with whole elements taken into an index. Undefined if it points to nothing of a known size.
   */
  behind(pointer: Expression, offset: bigint, steps: readonly ScaledIndex[]): ObjectOffset | undefined {
    const type = pointer.type.kind === "pointer" ? workingType(pointer.type.pointee) : undefined;
    if (type === undefined || type.size === 0) return undefined;
    const bytes = Number(offset);
    const isInFirst = bytes >= 0 && bytes < type.size;
    const last = isRecord(type) && type.fields.length > 0 ? type.fields[type.fields.length - 1] : undefined;
    // Past the start of a struct's last array, the address is in that array, and not in a next struct.
    const isInTail = last?.type.kind === "array" && bytes >= last.offset;
    if (isInTail || (isInFirst && steps.length === 0))
      return { lvalue: this.#c.dereference(pointer, type), offset, steps };
    // The size of an inferred struct says only how far we have seen it used.
    if (!isInFirst && isRecord(type) && /^struct\d+$/.test(type.tag) && !steppedRecords.has(type)) return undefined;
    return this.#indexed(pointer, type, offset, steps);
  }

  #indexed(pointer: Expression, type: CType, offset: bigint, steps: readonly ScaledIndex[]): ObjectOffset {
    const size = BigInt(type.size);
    const indexes = steps.filter(({ factor }) => factor % size === 0n);
    const whole = floorDivide(offset, size);
    const index = this.#count(indexes, whole, size);
    const lvalue = this.#c.dereference(index === undefined ? pointer : this.#c.advance(pointer, index), type);
    return { lvalue, offset: offset - whole * size, steps: steps.filter((step) => !indexes.includes(step)) };
  }

  /** The member or element that is the scalar at a position, if one starts there. */
  scalarAt(start: ObjectOffset, size: number): Expression | undefined {
    const end = this.#descend(start, size, isNeverWanted);
    const { type } = end.lvalue;
    return isThere(end) && !isRecord(type) && type.kind !== "array" && type.kind !== "function"
      ? end.lvalue
      : undefined;
  }

  /** A pointer to a position: to `wanted` if that comes easily, otherwise to whatever lies there. */
  pointerTo(start: ObjectOffset, wanted: CType | undefined): Expression {
    const c = this.#c;
    if (start.lvalue.type.kind === "function")
      return isThere(start)
        ? start.lvalue
        : this.offsetBy(c.cast(start.lvalue, pointerTo(BYTE, c.model)), start.offset, start.steps, wanted);
    const isWanted = ({ type }: Expression): boolean =>
      wanted === undefined ||
      wanted.size === 0 ||
      sameType(type, wanted) ||
      (type.kind === "array" && type.element.size === wanted.size);
    const { lvalue, offset, steps } = this.#descend(start, wanted?.size ?? 1, isWanted);
    return this.offsetBy(lvalue.type.kind === "array" ? lvalue : c.addressOf(lvalue), offset, steps, wanted);
  }

  /** `pointer` plus that many bytes, counted in the largest elements that divide them. */
  offsetBy(pointer: Expression, offset: bigint, steps: readonly ScaledIndex[], wanted: CType | undefined): Expression {
    const c = this.#c;
    if (offset === 0n && steps.length === 0) return pointer;
    const decayed = c.decayed(pointer);
    const pointee = decayed.kind === "pointer" ? decayed.pointee : undefined;
    const divides = (type: CType | undefined): boolean =>
      type !== undefined &&
      type.size > 0 &&
      offset % BigInt(type.size) === 0n &&
      steps.every(({ factor }) => factor % BigInt(type.size) === 0n);
    const element =
      [wanted, pointee].find(
        (type) => divides(type) && (type === undefined || !isRecord(type) || steppedRecords.has(type)),
      ) ?? BYTE;
    const start =
      pointee !== undefined && sameType(pointee, element) ? pointer : c.cast(pointer, pointerTo(element, c.model));
    const size = BigInt(element.size);
    return c.advance(start, this.#count(steps, offset / size, size) ?? c.integer(0n));
  }

  /**
   * Goes into members and elements, until it is at the address in a type that `isWanted` accepts, or can go no further.
   */
  #descend(start: ObjectOffset, size: number, isWanted: (lvalue: Expression) => boolean): ObjectOffset {
    let position = start;
    while (!(isThere(position) && isWanted(position.lvalue))) {
      const { type } = position.lvalue;
      let next: ObjectOffset | undefined;
      if (isRecord(type)) next = this.#member(position, type, size);
      else if (type.kind === "array") next = this.#element(position, type);
      if (next === undefined) break;
      position = next;
    }
    return position;
  }

  #member({ lvalue, offset, steps }: ObjectOffset, record: RecordType, size: number): ObjectOffset | undefined {
    const bytes = Number(offset);
    const at = record.kind === "union" ? unionMember(record, bytes, size) : fieldBefore(record, bytes);
    if (at < 0 || !holds(record, at, bytes)) return undefined;
    const field = record.fields[at];
    return {
      lvalue: { kind: "member", type: workingType(field.type), base: lvalue, field: field.name },
      offset: bytes === field.offset ? 0n : offset - BigInt(field.offset),
      steps,
    };
  }

  #element({ lvalue, offset, steps }: ObjectOffset, array: ArrayType): ObjectOffset | undefined {
    const type = workingType(array.element);
    const size = BigInt(type.size);
    if (size === 0n) return undefined;
    const indexes = steps.filter(({ factor }) => factor % size === 0n);
    const rest = steps.filter((step) => !indexes.includes(step));
    const whole = floorDivide(offset, size);
    const isAggregate = isRecord(type) || type.kind === "array";
    if (!isAggregate && (rest.length > 0 || offset !== whole * size)) return undefined;
    const index = this.#count(indexes, whole, size) ?? this.#c.integer(0n);
    const highest = indexes.reduce<bigint | null>(
      (sum, { most, factor }) => (sum === null || most === null || factor < 0n ? null : sum + (most * factor) / size),
      whole,
    );
    const isWithin = whole >= 0n && highest !== null && highest < array.length;
    // A compiler lets an index run past the last member only of a struct that nothing follows.
    const isTail =
      lvalue.kind === "member" &&
      isBehindPointer(lvalue.base) &&
      isRecord(lvalue.base.type) &&
      lvalue.base.type.fields.at(-1)?.name === lvalue.field &&
      indexes.every(({ factor }) => factor > 0n);
    const isSure =
      isWithin || (isTail && whole >= 0n) || (!looseArrays.has(array) && (indexes.length > 0 || array.length === 0));
    const element: Expression = isSure
      ? { kind: "index", type, base: lvalue, index }
      : this.#c.dereference(this.#c.advance(lvalue, index), type);
    return { lvalue: element, offset: offset - whole * size, steps: rest };
  }

  /** The sum of the steps and `whole`, in elements of that size. It is worked out in the width of a pointer. */
  #count(steps: readonly ScaledIndex[], whole: bigint, size: bigint): Expression | undefined {
    const c = this.#c;
    const word = intType(c.model.pointerSize, true);
    if (steps.length === 0) return whole === 0n ? undefined : c.implicit(c.integer(whole, word));
    // A sum that surely fits an `int` needs no casts.
    const isSmall =
      steps.every(({ most, factor }) => most !== null && most * factor < 1n << 24n && factor > 0n) &&
      whole > -(1n << 24n) &&
      whole < 1n << 24n &&
      c.int.size >= 4 &&
      steps.every(({ count }) => whole >= 0n || isSigned(c.promote(count.type)));
    const widened = (part: Expression): Expression =>
      isSmall || part.type.size >= word.size ? part : c.cast(part, word);
    const number = (value: bigint): Expression => (isSmall ? c.integer(value) : c.integer(value, word));
    let sum: Expression | undefined;
    for (const { count, factor } of steps.toSorted((a, b) => Number(b.factor > 0n) - Number(a.factor > 0n))) {
      const scale = factor / size;
      const magnitude = scale < 0n ? -scale : scale;
      const term = magnitude === 1n ? count : c.arithmetic("*", count, number(magnitude));
      if (sum === undefined) sum = scale < 0n ? c.unary("-", widened(term)) : term;
      else
        sum = c.arithmetic(
          scale < 0n ? "-" : "+",
          sum.type.size < word.size ? sum : widened(sum),
          sum.type.size < word.size ? widened(term) : term,
        );
    }
    return whole === 0n || sum === undefined
      ? sum
      : c.arithmetic(whole < 0n ? "-" : "+", sum, number(whole < 0n ? -whole : whole));
  }
}

function isBehindPointer(lvalue: Expression): boolean {
  return lvalue.kind === "unary" || (lvalue.kind === "index" && lvalue.base.type.kind === "pointer");
}

function isSigned(type: CType): boolean {
  return isInteger(type) && type.isSigned;
}

/** The index of the last field that starts at or before an offset; -1 if there is none. */
function fieldBefore({ fields }: RecordType, offset: number): number {
  let low = -1;
  let high = fields.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (fields[middle].offset <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Whether the byte at an offset is in the field with this index. A last array has no end. */
function holds({ fields }: RecordType, at: number, offset: number): boolean {
  const field = fields[at];
  const isTail = field.type.kind === "array" && at === fields.length - 1;
  return field.bits === undefined && offset >= field.offset && (isTail || offset < field.offset + field.type.size);
}

/** The index of the member that holds a byte, of this size if there is one; -1 if none holds it. */
function unionMember(union: RecordType, offset: number, size: number): number {
  const sized = union.fields.findIndex(({ type }, at) => type.size === size && holds(union, at, offset));
  return sized >= 0 ? sized : union.fields.findIndex((_, at) => holds(union, at, offset));
}
