import type { DataModel, IntType } from "./types.ts";

export type IntegerRank = "char" | "short" | "int" | "long" | "long long" | "__int128";

export function namedInteger(name: string, size: number, isSigned: boolean): IntType {
  return { kind: "int", size, isSigned, name };
}

export function plainChar(model: DataModel): IntType {
  return namedInteger("char", 1, model.isCharSigned);
}

/** One of C's own integer types, such as `unsigned long`. */
export function basicInteger(rank: IntegerRank, isSigned: boolean, model: DataModel): IntType {
  const sizes = { char: 1, short: 2, int: model.intSize, long: model.longSize, "long long": 8, __int128: 16 };
  const sign = !isSigned ? "unsigned " : rank === "char" ? "signed " : "";
  return namedInteger(sign + rank, sizes[rank], isSigned);
}

export function sizeType(model: DataModel): IntType {
  return namedInteger("size_t", model.pointerSize, false);
}

export function wideChar({ wideChar, intSize }: DataModel): IntType {
  return namedInteger("wchar_t", wideChar?.size ?? intSize, wideChar?.isSigned ?? true);
}

/** The first of `int`, `long` and `long long` that holds a pointer. */
export function wordInteger(isSigned: boolean, model: DataModel): IntType {
  const { pointerSize, intSize, longSize } = model;
  return basicInteger(pointerSize <= intSize ? "int" : pointerSize <= longSize ? "long" : "long long", isSigned, model);
}
