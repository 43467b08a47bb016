// The types that inference makes up, and the marks by which later steps know them for guesses.
//
// Layer: types. It may import variables and the layers before that.
import { arrayOf, type CType, type DataModel, type IntType } from "../abi/types.ts";

/** C's `bool`, as an integer that only ever gets 0 or 1. */
export const BOOLEAN: IntType = { kind: "int", size: 1, isSigned: false, name: "bool" };

const CHARACTERS: readonly IntType[] = [false, true].map((isSigned) => ({
  kind: "int",
  size: 1,
  isSigned,
  name: "char",
}));

export function characterType(model: DataModel): IntType {
  return CHARACTERS[Number(model.isCharSigned)];
}

/** Arrays whose length is a guess: the code may index beyond it, and C must not be told otherwise. */
export const looseArrays = new WeakSet<CType>();

/** Structs that are known to lie in arrays, so that their size is more than a guess. */
export const steppedRecords = new WeakSet<CType>();

export function looseArrayOf(element: CType, length: number): CType {
  const type = arrayOf(element, length);
  looseArrays.add(type);
  return type;
}
