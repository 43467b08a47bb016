/** C types. Structs, unions and enums are compared by identity, all others by their parts. */
export type CType = VoidType | BoolType | IntType | FloatType | PointerType | ArrayType | RecordType | FunctionType;

export interface VoidType {
  readonly kind: "void";
  readonly size: 0;
}

export interface BoolType {
  readonly kind: "bool";
  readonly size: 1;
}

export interface IntType {
  readonly kind: "int";
  readonly size: number;
  readonly isSigned: boolean;
  /** How C spells it: `uint32_t`, `char`, `int`, `size_t`. */
  readonly name: string;
  readonly enumeration?: Enumeration;
}

export interface Enumeration {
  readonly tag: string;
  readonly members: ReadonlyMap<string, bigint>;
}

export interface FloatType {
  readonly kind: "float";
  /** What `sizeof` gives: 12 or 16 for x87's `long double`. */
  readonly size: number;
  /** The bytes that hold the value, which name its format in p-code: 10 for x87's `long double`. */
  readonly valueSize: number;
  readonly name: string;
}

export interface PointerType {
  readonly kind: "pointer";
  readonly size: number;
  readonly pointee: CType;
  /** The pointee is `const`. */
  readonly isConst?: boolean;
  /** The pointee is `volatile`. */
  readonly isVolatile?: boolean;
}

export interface ArrayType {
  readonly kind: "array";
  readonly size: number;
  readonly element: CType;
  readonly length: number;
}

export interface Field {
  readonly name: string;
  readonly offset: number;
  readonly type: CType;
  /** For a bit-field: its place in the integer of `type` at `offset`, counted from the least significant bit. */
  readonly bits?: { readonly shift: number; readonly width: number };
}

/** Mutable only so that a type can refer to itself while it is made. Without fields it is incomplete. */
export interface RecordType {
  readonly kind: "struct" | "union";
  readonly tag: string;
  size: number;
  alignment: number;
  /** In order of offset. Gaps are padding. */
  fields: Field[];
  /** It stands for a complex number, whose two fields are the halves. Some conventions return that unlike any struct. */
  readonly isComplex?: boolean;
}

export interface Parameter {
  readonly name?: string;
  readonly type: CType;
}

export interface FunctionType {
  readonly kind: "function";
  readonly size: 0;
  readonly returnType: CType;
  readonly parameters: readonly Parameter[];
  readonly isVariadic: boolean;
  /** The name of a convention in the compiler spec; the default one if absent. */
  readonly convention?: string;
}

/** The sizes and signs that a target's C compiler uses. */
export interface DataModel {
  readonly pointerSize: number;
  readonly intSize: number;
  readonly longSize: number;
  readonly isCharSigned: boolean;
  readonly longDouble: FloatType;
  /** Bit-fields are then allotted from the most significant bit. */
  readonly isBigEndian?: boolean;
  /** Bit-fields then follow Microsoft's rules, and the library is Windows'. */
  readonly isWindows?: boolean;
  /** The type of a bit-field without a name counts towards the alignment of its struct. */
  readonly unnamedBitFieldsAlign?: boolean;
  /** A signed `int` if absent. */
  readonly wideChar?: { readonly size: number; readonly isSigned: boolean };
  /**
   * From an attribute (`stdcall`, `regparm1`, `ms_abi`, `aapcs`) to the name of its convention, if the target has it.
   */
  readonly conventionNames?: ReadonlyMap<string, string>;
  /** The alignment of a scalar of this size inside a struct. */
  alignmentOf(size: number): number;
}

export const VOID: VoidType = { kind: "void", size: 0 };
export const BOOL: BoolType = { kind: "bool", size: 1 };
export const FLOAT: FloatType = { kind: "float", size: 4, valueSize: 4, name: "float" };
export const DOUBLE: FloatType = { kind: "float", size: 8, valueSize: 8, name: "double" };

const INTEGERS: IntType[] = [];

/** The `<stdint.h>` type of 1, 2, 4 or 8 bytes, or the compiler's 16-byte one. */
export function intType(size: number, isSigned: boolean): IntType {
  const index = size * 2 + Number(isSigned);
  INTEGERS[index] ??= { kind: "int", size, isSigned, name: integerName(size, isSigned) };
  return INTEGERS[index];
}

/** The size of the largest integer that C has. */
export function widestInteger(model: DataModel): number {
  return model.pointerSize === 8 ? 16 : 8;
}

function integerName(size: number, isSigned: boolean): string {
  if (size === 16) return isSigned ? "__int128" : "unsigned __int128";
  return `${isSigned ? "" : "u"}int${size * 8}_t`;
}

export function pointerTo(pointee: CType, model: DataModel): PointerType {
  return { kind: "pointer", size: model.pointerSize, pointee };
}

export function arrayOf(element: CType, length: number): ArrayType {
  return { kind: "array", size: element.size * length, element, length };
}

/** By size. */
export const UNALIGNED_INTEGERS: ReadonlyMap<number, IntType> = new Map(
  [4, 8].map((size) => [size, { kind: "int", size, isSigned: false, name: `unaligned_uint${size * 8}` }]),
);

export function functionType(returnType: CType, parameters: readonly CType[], isVariadic = false): FunctionType {
  return { kind: "function", size: 0, returnType, parameters: parameters.map((type) => ({ type })), isVariadic };
}

/** `char`, which is neither `signed char` nor `unsigned char`, and holds text. */
export function isPlainChar(type: CType): boolean {
  return type.kind === "int" && type.name === "char";
}

export function isComplex(type: CType): type is RecordType & { readonly isComplex: true } {
  return type.kind === "struct" && type.isComplex === true;
}
