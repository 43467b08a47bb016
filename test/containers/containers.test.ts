// Each container against the plain JavaScript that it stands for.
import fc from "fast-check";
import { expect, test } from "vitest";
import { appended, retain } from "../../src/containers/arrays.ts";
import { BitSets } from "../../src/containers/bit-sets.ts";
import { carryOf, fromHalves, highHalf, lowHalf } from "../../src/containers/halves.ts";
import { IntList } from "../../src/containers/int-list.ts";
import { SparseSet } from "../../src/containers/sparse-set.ts";
import { fromVarints, toVarints } from "../../src/containers/varints.ts";

const check = (...property) => fc.assert(fc.property(...property), { seed: 1 });
const words = fc.array(fc.integer(), { maxLength: 200, size: "max" });
const members = fc.array(fc.nat(95), { maxLength: 60, size: "max" });
const numbers = fc.bigInt(0n, 2n ** 64n - 1n);

test("a list keeps its items as it grows, and is lengthened with zeros where it has held others", () => {
  check(words, words, (first, second) => {
    const list = new IntList(1);
    for (const item of first) list.push(item);
    expect(list.toArray()).toEqual(first);
    list.length = 0;
    expect(list.extend(3)).toBe(0);
    for (const item of second) list.push(item);
    expect([...list.toTypedArray()]).toEqual([0, 0, 0, ...second]);
  });
});

test("a sparse set numbers its members in order, and forgets them when it is cleared", () => {
  check(members, members, (earlier, later) => {
    const set = new SparseSet();
    for (const item of earlier) set.add(item);
    set.clear();
    const expected = [...new Set(later)];
    expect(later.filter((item) => set.add(item))).toEqual(expected);
    for (let item = 0; item < 100; item++) expect(set.numberOf(item)).toBe(expected.indexOf(item));
  });
});

test("bit sets unite and subtract, and tell whether a union gained", () => {
  check(members, members, members, (first, second, third) => {
    const sets = new BitSets(3, 3);
    for (const [set, items] of [first, second, third].entries()) {
      for (const item of items) sets.add(set, item >> 5, 1 << item);
    }
    expect(sets.addAll(0, 1)).toBe(second.some((item) => !first.includes(item)));
    sets.removeAll(0, 2);
    for (let item = 0; item < 96; item++) {
      const isMember = (first.includes(item) || second.includes(item)) && !third.includes(item);
      expect(sets.hasAny(0, item >> 5, 1 << item)).toBe(isMember);
    }
  });
});

test("halves add as their numbers do", () => {
  check(numbers, numbers, (a, b) => {
    const high = highHalf(a) + highHalf(b) + carryOf(lowHalf(a), lowHalf(b));
    expect(fromHalves((lowHalf(a) + lowHalf(b)) | 0, high | 0)).toBe(BigInt.asUintN(64, a + b));
  });
});

test("appending and retaining give what push and filter do", () => {
  check(words, (items) => {
    const list = items.reduce(appended, []);
    const isEven = (item) => item % 2 === 0;
    retain(list, isEven);
    expect(list).toEqual(items.filter(isEven));
  });
});

test("varints give every integer back, and a small one takes one byte", () => {
  const packed = (items) => {
    const list = new IntList();
    for (const item of items) list.push(item);
    return toVarints(list);
  };
  check(words, (items) => {
    expect([...fromVarints(packed(items)).subarray(0, items.length)]).toEqual(items);
  });
  expect([0, -64, 63, 64, -(2 ** 31)].map((item) => packed([item]).length)).toEqual([1, 1, 1, 2, 5]);
});
