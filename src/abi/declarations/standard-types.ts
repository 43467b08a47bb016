import { claimName } from "../names.ts";
import {
  basicInteger,
  type IntegerRank,
  namedInteger,
  plainChar,
  sizeType,
  wideChar,
  wordInteger,
} from "../scalars.ts";
import { BOOL, type CType, type DataModel, intType, pointerTo, type RecordType, VOID } from "../types.ts";

const opaqueRecords = new WeakMap<DataModel, Map<string, RecordType>>();
const standardTypes = new WeakMap<DataModel, ReadonlyMap<string, CType>>();

/** A `va_list`. Its size differs between processors, but as an argument it always travels like a pointer. */
export const VA_LIST: RecordType = { kind: "struct", tag: "va_list_state", size: 0, alignment: 1, fields: [] };

/** The one incomplete record with this tag, which the library's prototypes and a user's header share. */
export function opaqueRecord(kind: RecordType["kind"], tag: string, model: DataModel): RecordType {
  const records = opaqueRecords.get(model) ?? new Map<string, RecordType>();
  const record = records.get(`${kind} ${tag}`) ?? { kind, tag, size: 0, alignment: 1, fields: [] };
  opaqueRecords.set(model, records.set(`${kind} ${tag}`, record));
  return record;
}

/** A typedef of C, POSIX or Win32. Only those of the freestanding headers keep their names. */
export function standardType(name: string, model: DataModel): CType | undefined {
  const types = standardTypes.get(model) ?? makeTypes(model);
  standardTypes.set(model, types);
  return types.get(name);
}

/** A program's own `uint32_t` or `size_t` keeps its name, if it is the type that we know by that name. */
export function keptTypedef(name: string, type: CType, model: DataModel): CType | undefined {
  const standard = standardType(name, model);
  if (standard?.kind !== "int" || type.kind !== "int" || standard.name !== name) return undefined;
  return standard.size === type.size && standard.isSigned === type.isSigned ? standard : undefined;
}

/** A free tag near `wanted`. The library's opaque types are all structs, so a union or an enum keeps off their tags. */
export function claimTag(wanted: string, kind: string, taken: Set<string>, model: DataModel): string {
  const standard = kind === "struct" ? undefined : standardType(wanted, model);
  return claimName(standard?.kind === "struct" ? `${wanted}_` : wanted, taken);
}

const OPAQUE = `fpos_t fpos64_t mbstate_t sigset_t siginfo_t stack_t fd_set ucontext_t cpu_set_t regex_t regmatch_t
  glob_t sem_t fenv_t fexcept_t posix_spawnattr_t posix_spawn_file_actions_t pthread_attr_t pthread_mutex_t
  pthread_mutexattr_t pthread_cond_t pthread_condattr_t pthread_rwlock_t pthread_rwlockattr_t pthread_barrier_t
  pthread_barrierattr_t`;

type Entry = readonly [names: string, type: CType];

function makeTypes(model: DataModel): Map<string, CType> {
  const entries = [
    ...freestandingTypes(model),
    ...libraryTypes(model),
    ...(model.isWindows ? windowsTypes(model) : []),
  ];
  return new Map(entries.flatMap(([names, type]) => names.split(" ").map((name) => [name, type] as const)));
}

function freestandingTypes(model: DataModel): Entry[] {
  const { pointerSize } = model;
  const exact = [8, 16, 32, 64].flatMap((bits): Entry[] => [
    [`int${bits}_t __int${bits}_t int_least${bits}_t s${bits} __s${bits} i${bits}`, intType(bits / 8, true)],
    [`uint${bits}_t __uint${bits}_t uint_least${bits}_t u_int${bits}_t u${bits} __u${bits}`, intType(bits / 8, false)],
  ]);
  return [
    ...exact,
    ["bool", BOOL],
    ["size_t", sizeType(model)],
    ["wchar_t", wideChar(model)],
    ["ptrdiff_t", namedInteger("ptrdiff_t", pointerSize, true)],
    ["intptr_t", namedInteger("intptr_t", pointerSize, true)],
    ["uintptr_t", namedInteger("uintptr_t", pointerSize, false)],
    ["intmax_t", namedInteger("intmax_t", 8, true)],
    ["uintmax_t", namedInteger("uintmax_t", 8, false)],
    ["char16_t", intType(2, false)],
    ["char32_t", intType(4, false)],
    ["__int128_t", intType(16, true)],
    ["__uint128_t", intType(16, false)],
    ["va_list __gnuc_va_list __builtin_va_list", VA_LIST],
  ];
}

/** As glibc has them, without `_FILE_OFFSET_BITS` and `_TIME_BITS`, which select other symbols. */
function libraryTypes(model: DataModel): Entry[] {
  const signed = (rank: IntegerRank): CType => basicInteger(rank, true, model);
  const unsigned = (rank: IntegerRank): CType => basicInteger(rank, false, model);
  const opaque = (tag: string): CType => opaqueRecord("struct", tag, model);
  const record = (tag: string, type: CType, ...names: string[]): CType => ({
    kind: "struct",
    tag,
    size: type.size * names.length,
    alignment: model.alignmentOf(type.size),
    fields: names.map((name, index) => ({ name, type, offset: index * type.size })),
  });
  const wide = model.longSize === 8 ? "long" : "long long";
  return [
    ["ssize_t", wordInteger(true, model)],
    ["u_char", unsigned("char")],
    ["u_short ushort sa_family_t in_port_t", unsigned("short")],
    ["pid_t key_t clockid_t sig_atomic_t nl_item errno_t pthread_once_t pthread_spinlock_t", signed("int")],
    ["u_int uint wint_t uid_t gid_t id_t mode_t socklen_t useconds_t speed_t tcflag_t pthread_key_t", unsigned("int")],
    ["in_addr_t", intType(4, false)],
    ["off_t time_t clock_t suseconds_t", signed("long")],
    ["u_long ulong ino_t nfds_t pthread_t wctype_t", unsigned("long")],
    ["off64_t loff_t", signed(wide)],
    ["dev_t ino64_t", unsigned(wide)],
    ["caddr_t", pointerTo(plainChar(model), model)],
    ["iconv_t timer_t", pointerTo(VOID, model)],
    ["locale_t", pointerTo(opaque("__locale_struct"), model)],
    ["jmp_buf sigjmp_buf", { kind: "array", size: 0, element: opaque("__jmp_buf_tag"), length: 1 }],
    ["FILE", opaque(model.isWindows ? "_iobuf" : "_IO_FILE")],
    // Their tags are our own, so that they cannot clash with a definition from a header or from debug information.
    ["div_t", record("div_result", signed("int"), "quot", "rem")],
    ["ldiv_t", record("ldiv_result", signed("long"), "quot", "rem")],
    ["lldiv_t", record("lldiv_result", signed("long long"), "quot", "rem")],
    ["__ipv4_address", record("in_addr_value", intType(4, false), "s_addr")],
    ["DIR", opaque("__dirstream")],
    ...OPAQUE.split(/\s+/).map((name): Entry => [name, opaque(name)]),
  ];
}

function windowsTypes(model: DataModel): Entry[] {
  const signed = (rank: IntegerRank): CType => basicInteger(rank, true, model);
  const unsigned = (rank: IntegerRank): CType => basicInteger(rank, false, model);
  const pointer = (pointee: CType): CType => pointerTo(pointee, model);
  const constPointer = (pointee: CType): CType => ({ ...pointerTo(pointee, model), isConst: true });
  return [
    ["CHAR", plainChar(model)],
    ["WCHAR", wideChar(model)],
    ["BYTE UCHAR BOOLEAN", unsigned("char")],
    ["SHORT", signed("short")],
    ["WORD USHORT ATOM wint_t wctype_t", unsigned("short")],
    ["BOOL INT", signed("int")],
    ["UINT", unsigned("int")],
    ["LONG HRESULT NTSTATUS LSTATUS", signed("long")],
    ["DWORD ULONG LCID", unsigned("long")],
    ["LONGLONG LONG64", signed("long long")],
    ["ULONGLONG ULONG64 DWORD64", unsigned("long long")],
    ["INT_PTR LONG_PTR LPARAM LRESULT time_t", wordInteger(true, model)],
    ["UINT_PTR ULONG_PTR DWORD_PTR WPARAM SOCKET", wordInteger(false, model)],
    ["SIZE_T", sizeType(model)],
    ["PVOID LPVOID HANDLE HMODULE HINSTANCE HWND HKEY HDC HMENU HICON HLOCAL HGLOBAL FARPROC", pointer(VOID)],
    ["LPCVOID", constPointer(VOID)],
    ["LPSTR PSTR", pointer(plainChar(model))],
    ["LPCSTR PCSTR", constPointer(plainChar(model))],
    ["LPWSTR PWSTR", pointer(wideChar(model))],
    ["LPCWSTR PCWSTR", constPointer(wideChar(model))],
    ["LPBYTE PBYTE", pointer(unsigned("char"))],
    ["LPDWORD PDWORD", pointer(unsigned("long"))],
  ];
}
