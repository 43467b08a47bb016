import { basicInteger, type IntegerRank, plainChar } from "../scalars.ts";
import { BOOL, type CType, type DataModel, DOUBLE, FLOAT, VOID } from "../types.ts";
import { opaqueRecord } from "./standard-types.ts";

const BASIC_WORD =
  /^(void|_Bool|char|short|int|long|float|double|signed|__signed(__)?|unsigned|__int(8|16|32|64|128)|_Complex|__complex__|_Float\d+x?|__float128|__fp16)$/;

const RANKS = new Map<string, IntegerRank>([
  ["char", "char"],
  ["__int8", "char"],
  ["short", "short"],
  ["int short", "short"],
  ["__int16", "short"],
  ["", "int"],
  ["int", "int"],
  ["__int32", "int"],
  ["long", "long"],
  ["int long", "long"],
  ["long long", "long long"],
  ["int long long", "long long"],
  ["__int64", "long long"],
  ["__int128", "__int128"],
]);

/** GCC and Clang both have it on x86. */
const QUAD: CType = { kind: "float", size: 16, valueSize: 16, name: "__float128" };

export function isBasicWord(text: string): boolean {
  return BASIC_WORD.test(text);
}

/** Stands for a complex number, a vector or a rare float, for which there is no `CType`. */
export function unsupportedType(model: DataModel): CType {
  return opaqueRecord("struct", "unsupported_number", model);
}

/** The type that keywords such as `unsigned long int` name, in any order; undefined if they name none. */
export function basicType(words: readonly string[], model: DataModel): CType | undefined {
  const signs = words.filter((word) => word.includes("signed"));
  const rest = words.filter((word) => !word.includes("signed"));
  const key = rest.toSorted().join(" ");
  if (signs.length > 1) return undefined;
  if (signs.length === 0 && key === "char") return plainChar(model);
  const rank = RANKS.get(key);
  if (rank) return basicInteger(rank, signs[0] !== "unsigned", model);
  if (signs.length > 0) return undefined;
  if (key === "void") return VOID;
  if (key === "_Bool") return BOOL;
  if (key === "float" || key === "_Float32") return FLOAT;
  if (key === "double" || key === "_Float64") return DOUBLE;
  if (key === "double long") return model.longDouble;
  const hasQuad = model.longDouble.valueSize === 10 && !model.isWindows;
  if (hasQuad && (key === "__float128" || key === "_Float128")) return QUAD;
  return /_[cC]omplex|_[fF]loat|__fp16/.test(key) ? unsupportedType(model) : undefined;
}
