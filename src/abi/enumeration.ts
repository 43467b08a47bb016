import { type DataModel, type Enumeration, type IntType, intType } from "./types.ts";

/** The smallest integer of at least `leastSize` bytes that holds the values. It is unsigned if it can be, as in GCC. */
export function integerHolding(values: Iterable<bigint>, leastSize: number): IntType {
  const all = [...values];
  const isSigned = all.some((value) => value < 0n);
  const wrap = isSigned ? BigInt.asIntN : BigInt.asUintN;
  const size = [1, 2, 4].find((each) => each >= leastSize && all.every((value) => wrap(each * 8, value) === value));
  return intType(size ?? 8, isSigned);
}

/**
 * The type of an enum that is stored as `stored`. It is spelled `enum tag` only if a compiler would store that alike.
 */
export function enumerationType(enumeration: Enumeration, stored: IntType, model: DataModel): IntType {
  if (enumeration.members.size === 0) return stored;
  const natural = integerHolding(enumeration.members.values(), model.intSize);
  const isNatural = natural.size === stored.size && natural.isSigned === stored.isSigned;
  return { ...stored, name: isNatural ? `enum ${enumeration.tag}` : stored.name, enumeration };
}
