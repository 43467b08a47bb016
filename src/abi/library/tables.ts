import type { DataModel } from "../types.ts";
import { MATH, STANDARD_C } from "./c.ts";
import { CXX_RUNTIME } from "./cxx.ts";
import { GLIBC, OTHER_UNIX } from "./glibc.ts";
import { ARM_HELPERS, FLOAT_HELPERS, INT128_HELPERS, INTEGER_HELPERS, LONG_DOUBLE_HELPERS } from "./helpers.ts";
import { POSIX } from "./posix.ts";
import { MICROSOFT_RUNTIME, WIN32 } from "./windows.ts";

/** Prototypes, one a line. Functions of one type share a line, with `|` between their names. */
export interface Table {
  readonly text: string;
  /** Stands before each of its prototypes. */
  readonly prefix?: string;
  /** Ends each name in the library, but not in the text. */
  readonly suffix?: string;
}

const QUAD_TEXT = `
REAL strtof128|strtoflt128(const char *text, char **end)
int strfromf128(char *buffer, size_t size, const char *format, REAL value)
`;

const SOFT_FLOAT = '__attribute__((pcs("aapcs")))';

/** The tables of a platform. The first that has a name decides. */
export function tablesFor(model: DataModel): Table[] {
  return [
    { text: STANDARD_C },
    ...(model.isWindows ? windowsTables() : [{ text: POSIX }, { text: GLIBC }, { text: OTHER_UNIX }]),
    { text: MATH, prefix: "typedef double REAL;" },
    { text: MATH, prefix: "typedef float REAL;", suffix: "f" },
    { text: MATH, prefix: "typedef long double REAL;", suffix: "l" },
    ...quadTables(model),
    { text: CXX_RUNTIME },
    // The helpers of 8- and 16-bit processors have conventions of their own.
    ...(model.intSize === 4 ? helperTables(model) : []),
  ];
}

/** The functions on quadruple floats. A guess at their prototypes would pass only half of each. */
function quadTables({ longDouble, pointerSize, isWindows }: DataModel): Table[] {
  const isX86 = longDouble.valueSize === 10;
  if (isWindows || !(isX86 || (pointerSize === 8 && longDouble.valueSize === 16))) return [];
  const prefix = `typedef ${isX86 ? "__float128" : "long double"} REAL;`;
  const tables: Table[] = [
    { text: QUAD_TEXT, prefix },
    ...["f128", "q"].map((suffix) => ({ text: MATH, prefix, suffix })),
  ];
  if (isX86) tables.push({ text: LONG_DOUBLE_HELPERS.replaceAll("@", "t").replaceAll("long double", "REAL"), prefix });
  return tables;
}

function windowsTables(): Table[] {
  return [
    { text: MICROSOFT_RUNTIME },
    { text: WIN32.replaceAll("%", "A"), prefix: "typedef char TCHAR; __stdcall" },
    { text: WIN32.replaceAll("%", "W"), prefix: "typedef wchar_t TCHAR; __stdcall" },
  ];
}

function helperTables({ pointerSize, longDouble, conventionNames }: DataModel): Table[] {
  const tables: Table[] = [{ text: INTEGER_HELPERS }, { text: FLOAT_HELPERS, prefix: SOFT_FLOAT }];
  if (pointerSize === 4) tables.push({ text: ARM_HELPERS, prefix: SOFT_FLOAT });
  if (pointerSize === 8) tables.push({ text: INT128_HELPERS });
  if (longDouble.valueSize > 8) {
    tables.push({ text: LONG_DOUBLE_HELPERS.replaceAll("@", longDouble.valueSize === 10 ? "x" : "t") });
  }
  if (conventionNames?.has("regparm1")) {
    tables.push({ text: "\nvoid *___tls_get_addr(void *index)\n", prefix: "__attribute__((regparm(1)))" });
  }
  return tables;
}

/** Whether a line of a table holds on this platform. */
export function holdsFor(line: string, model: DataModel): boolean {
  // Microsoft's `long double` is `double`, but not that of the compilers that build our output.
  if (model.isWindows && line.includes("long double")) return false;
  return model.pointerSize === 8 || !line.includes("__int128");
}
