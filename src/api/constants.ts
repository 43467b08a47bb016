// The public constants and the string types made from them. They are listed apart from the engine's enums, so that the
// engine can change without changing the API.

export const DECOMPILER_VERSION = "0.1.0";

export const VALID_METATYPES = Object.freeze([
  "void",
  "bool",
  "int",
  "uint",
  "float",
  "pointer",
  "array",
  "struct",
  "union",
  "code",
  "enum",
  "unknown",
] as const);
export type Metatype = (typeof VALID_METATYPES)[number];

export const VALID_WARNING_PHASES = Object.freeze(["init", "analyze", "emit"] as const);
export type WarningPhase = (typeof VALID_WARNING_PHASES)[number];

const OPCODE_NAMES = [
  "COPY",
  "LOAD",
  "STORE",
  "BRANCH",
  "CBRANCH",
  "BRANCHIND",
  "CALL",
  "CALLIND",
  "CALLOTHER",
  "RETURN",
  "INT_EQUAL",
  "INT_NOTEQUAL",
  "INT_SLESS",
  "INT_SLESSEQUAL",
  "INT_LESS",
  "INT_LESSEQUAL",
  "INT_ZEXT",
  "INT_SEXT",
  "INT_ADD",
  "INT_SUB",
  "INT_CARRY",
  "INT_SCARRY",
  "INT_SBORROW",
  "INT_2COMP",
  "INT_NEGATE",
  "INT_XOR",
  "INT_AND",
  "INT_OR",
  "INT_LEFT",
  "INT_RIGHT",
  "INT_SRIGHT",
  "INT_MULT",
  "INT_DIV",
  "INT_SDIV",
  "INT_REM",
  "INT_SREM",
  "BOOL_NEGATE",
  "BOOL_XOR",
  "BOOL_AND",
  "BOOL_OR",
  "FLOAT_EQUAL",
  "FLOAT_NOTEQUAL",
  "FLOAT_LESS",
  "FLOAT_LESSEQUAL",
  "FLOAT_NAN",
  "FLOAT_ADD",
  "FLOAT_DIV",
  "FLOAT_MULT",
  "FLOAT_SUB",
  "FLOAT_NEG",
  "FLOAT_ABS",
  "FLOAT_SQRT",
  "FLOAT_INT2FLOAT",
  "FLOAT_FLOAT2FLOAT",
  "FLOAT_TRUNC",
  "FLOAT_CEIL",
  "FLOAT_FLOOR",
  "FLOAT_ROUND",
  "MULTIEQUAL",
  "PIECE",
  "SUBPIECE",
  "CPOOLREF",
  "NEW",
  "POPCOUNT",
  "LZCOUNT",
  "INDIRECT",
  "CAST",
  "PTRADD",
  "PTRSUB",
  "SEGMENTOP",
  "INSERT",
  "EXTRACT",
] as const;
export type PcodeOpcode = (typeof OPCODE_NAMES)[number];
/** Each opcode's name, under itself. */
export const PcodeOpcode = Object.freeze(Object.fromEntries(OPCODE_NAMES.map((name) => [name, name]))) as {
  readonly [Name in PcodeOpcode]: Name;
};

export const VarnodeSpace = Object.freeze({
  CONST: "const",
  REGISTER: "register",
  UNIQUE: "unique",
  RAM: "ram",
  STACK: "stack",
  JOIN: "join",
  FSPEC: "fspec",
  IOP: "iop",
  PROCESSOR_CONTEXT: "processor_context",
} as const);
export type VarnodeSpace = (typeof VarnodeSpace)[keyof typeof VarnodeSpace];
