import type { DataModel } from "../types.ts";

/** What headers take for granted from the system headers, which are not read. */
const COMMON = `
__STDC__ 1
__STDC_VERSION__ 201710L
__GNUC__ 12
__GNUC_MINOR__ 0
__ORDER_LITTLE_ENDIAN__ 1234
__ORDER_BIG_ENDIAN__ 4321
__LITTLE_ENDIAN 1234
__BIG_ENDIAN 4321
__BYTE_ORDER __BYTE_ORDER__
CHAR_BIT 8
UCHAR_MAX 255
SHRT_MAX 32767
USHRT_MAX 65535
INT_MIN (-INT_MAX - 1)
UINT_MAX (~0u)
LONG_MIN (-LONG_MAX - 1)
ULONG_MAX (~0ul)
LLONG_MAX 0x7fffffffffffffffll
ULLONG_MAX (~0ull)
INT8_MAX 127
UINT8_MAX 255
INT16_MAX 32767
UINT16_MAX 65535
INT32_MAX 0x7fffffff
INT32_MIN (-INT32_MAX - 1)
UINT32_MAX 0xffffffffu
INT64_MAX LLONG_MAX
INT64_MIN (-INT64_MAX - 1)
UINT64_MAX ULLONG_MAX
INT32_C(value) value
UINT32_C(value) value##u
INT64_C(value) value##ll
UINT64_C(value) value##ull
MAX_PATH 260
__BEGIN_DECLS
__END_DECLS
__THROW
__THROWNL
__wur
__nonnull(list)
__packed __attribute__((packed))
`;

const WINDOWS = `
_WIN32 1
WINAPI __stdcall
WINAPIV __cdecl
APIENTRY __stdcall
CALLBACK __stdcall
NTAPI __stdcall
CONST const
VOID void
_In_
_In_opt_
_Out_
_Out_opt_
_Inout_
_Inout_opt_
`;

/** The macros that a compiler for this target starts with, one a line, as they would follow `#define`. */
export function predefinedMacros(model: DataModel): string[] {
  const { pointerSize, intSize, longSize, isBigEndian, isWindows } = model;
  const signedMax = (size: number): bigint => (1n << BigInt(size * 8 - 1)) - 1n;
  return [
    ...COMMON.split("\n"),
    ...(isWindows ? WINDOWS.split("\n") : ["PATH_MAX 4096", "NAME_MAX 255"]),
    isWindows && pointerSize === 8 ? "_WIN64 1" : "",
    ...(longSize === 8 && pointerSize === 8 ? ["__LP64__ 1", "_LP64 1"] : []),
    `__BYTE_ORDER__ ${isBigEndian ? 4321 : 1234}`,
    `__SIZEOF_POINTER__ ${pointerSize}`,
    `__SIZEOF_INT__ ${intSize}`,
    `__SIZEOF_LONG__ ${longSize}`,
    `__WORDSIZE ${pointerSize * 8}`,
    `INT_MAX ${signedMax(intSize)}`,
    `LONG_MAX ${signedMax(longSize)}l`,
    `INTPTR_MAX ${signedMax(pointerSize)}`,
    `UINTPTR_MAX ${signedMax(pointerSize) * 2n + 1n}u`,
    "SIZE_MAX UINTPTR_MAX",
  ].filter((line) => line !== "");
}
