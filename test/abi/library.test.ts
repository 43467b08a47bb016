import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { parseDeclarations } from "../../src/abi/declarations/parse.ts";
import { formatArguments } from "../../src/abi/library/format.ts";
import { libraryFunction, libraryVariable } from "../../src/abi/library/index.ts";
import { UNIX_VARIABLES } from "../../src/abi/library/posix.ts";
import { tablesFor } from "../../src/abi/library/tables.ts";
import { declare, defineTypes } from "../../src/abi/spelling.ts";
import { compile, FREESTANDING, load, TARGETS } from "./support.ts";

const SLOW = { timeout: 60_000 };
const linux = load("x86:LE:64:default", "gcc").abi.model;
const windows = load("x86:LE:32:default", "windows").abi.model;

function namesIn(text) {
  return [...text.matchAll(/[\w?@|]+(?=[(;[])/g)].flatMap(([names]) => names.split("|"));
}

function allFunctions(model) {
  const names = tablesFor(model).flatMap(({ text, suffix = "" }) => namesIn(text).map((name) => name + suffix));
  return new Map(
    names.map((name) => [name, libraryFunction(name, model)]).filter(([name, found]) => found && name[0] !== "?"),
  );
}

/** All that the machine can tell of a type. */
function machineType(type) {
  if (type.kind === "function") {
    const parameters = type.parameters.map((parameter) => machineType(parameter.type));
    return `${type.convention ?? ""} ${machineType(type.returnType)} (${parameters}${type.isVariadic ? "..." : ""})`;
  }
  // Windows' `LARGE_INTEGER`.
  if (type.kind === "union" && type.size === 8) return "int8";
  if (type.kind === "struct") return `{${type.fields.map((field) => machineType(field.type))}}`;
  return `${type.kind}${type.size}`;
}

function disagreements(ours, theirs) {
  return [...ours].flatMap(([name, { type, isNoreturn }]) => {
    const other = theirs.get(name);
    if (!other || (machineType(type) === machineType(other.type) && isNoreturn === other.isNoreturn)) return [];
    return [`${name}: ${machineType(type)} ${isNoreturn}, not ${machineType(other.type)} ${other.isNoreturn}`];
  });
}

const includes = (names) =>
  names
    .split(/\s+/)
    .map((name) => `#include <${name}.h>\n`)
    .join("");
const GLIBC_HEADERS =
  includes(`assert ctype dirent dlfcn err errno error execinfo fcntl fenv fnmatch ftw getopt glob grp iconv
  ifaddrs inttypes langinfo libgen libintl link locale malloc math netdb poll pthread pwd regex sched search semaphore setjmp
  signal spawn stdio stdio_ext stdlib string strings syslog termios time uchar ucontext unistd utime wchar wctype arpa/inet
  net/if sys/auxv sys/epoll sys/eventfd sys/file sys/inotify sys/ioctl sys/mman sys/prctl sys/random sys/resource sys/shm
  sys/stat sys/statvfs sys/sysinfo sys/time sys/times sys/uio sys/utsname sys/vfs sys/wait`);

describe.each([TARGETS[0], TARGETS[1], TARGETS[3]])("%s", (triple, languageId, compilerSpec) => {
  const { abi } = load(languageId, compilerSpec);
  const { model } = abi;

  test("the prototypes agree with glibc's headers", SLOW, () => {
    const ours = allFunctions(model);
    const seen = new Set();
    for (const flags of ["-O2 -D_FORTIFY_SOURCE=2", "-D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64"]) {
      const theirs = parseDeclarations(compile(`${triple}-gcc -E -D_GNU_SOURCE ${flags}`, GLIBC_HEADERS), model);
      expect(disagreements(ours, theirs.functions)).toEqual([]);
      for (const name of theirs.functions.keys()) if (ours.has(name)) seen.add(name);
      const variables = namesIn(UNIX_VARIABLES).filter((name) => theirs.variables.has(name));
      expect(variables).toEqual(expect.arrayContaining(["stdout", "optarg", "environ"]));
      for (const name of variables) {
        expect(machineType(libraryVariable(name, model)), name).toBe(machineType(theirs.variables.get(name)));
      }
    }
    expect(seen.size).toBeGreaterThan(1000);
  });

  test.each([`${triple}-gcc`, `clang --target=${triple}`])(
    "the prototypes agree with those built into %s",
    SLOW,
    (compiler) => {
      const functions = [...allFunctions(model)];
      expect(functions.length).toBeGreaterThan(1000);
      const attributeOf = (name) => abi.conventions.get(name).attribute;
      const prototypes = functions.map(([name, { type }]) => `${declare(type, name, attributeOf)};`);
      const input = [
        FREESTANDING,
        ...defineTypes(
          functions.map(([, { type }]) => type),
          model,
        ),
        ...prototypes,
      ].join("\n");
      const [program, ...words] = compiler.split(" ");
      const flags = ["-Wextra", "-Wno-builtin-requires-header", "-fsyntax-only", "-x", "c", "-"];
      const { status, stderr } = spawnSync(program, [...words, ...flags], {
        input,
        encoding: "utf8",
        env: { ...process.env, LC_ALL: "C" },
      });
      expect(status, stderr).toBe(0);
      // A `va_list` is declared as `void *`, which travels alike.
      const warnings = stderr
        .split("\n")
        .filter((line) => /warning:/.test(line) && !/'_*v\w*(printf|scanf)/.test(line));
      expect(warnings).toEqual([]);
    },
  );
});

test.each([
  ["x86_64", "x86:LE:64:default"],
  ["i686", "x86:LE:32:default"],
])("the prototypes agree with MinGW's headers for %s", SLOW, (processor, languageId) => {
  const { model } = load(languageId, "windows").abi;
  const headers = includes(
    "winsock2 ws2tcpip windows shellapi objbase stdio stdlib string ctype wchar math time io direct process malloc conio",
  );
  const flags = `-E -D__USE_MINGW_ANSI_STDIO=0 -DWIN32_LEAN_AND_MEAN -D_X86INTRIN_H_INCLUDED${processor === "i686" ? " -m32" : ""}`;
  const theirs = parseDeclarations(compile(`x86_64-w64-mingw32-gcc ${flags}`, headers), model).functions;
  const ours = allFunctions(model);
  expect(disagreements(ours, theirs)).toEqual([]);
  expect([...ours.keys()].filter((name) => theirs.has(name)).length).toBeGreaterThan(700);
});

test("a function comes with what its calls need", () => {
  expect(libraryFunction("__fprintf_chk", linux).format).toEqual({ kind: "printf", index: 2 });
  expect(libraryFunction("__isoc99_sscanf", linux).format).toEqual({ kind: "scanf", index: 1 });
  for (const name of ["vprintf", "wprintf", "open", "strftime"]) expect(libraryFunction(name, linux).format).toBeNull();
  expect(libraryFunction("__sigsetjmp", linux).returnsTwice).toBe(true);
  expect(libraryFunction("_ZSt20__throw_length_errorPKc", linux).isNoreturn).toBe(true);
  expect(libraryFunction("puts", linux)).toBe(libraryFunction("puts", linux));
  expect(libraryFunction("Sleep", windows).type.convention).toBe("__stdcall");
  const arm = load("ARM:LE:32:v8", "default").abi.model;
  expect(libraryFunction("__aeabi_d2lz", arm).type.convention).toBe("__stdcall_softfp");
});

test("offsets and times of 32 bits are only taken for granted in glibc", () => {
  const arm = load("ARM:LE:32:v8", "default").abi.model;
  expect(libraryFunction("lseek", arm).type.returnType.size).toBe(4);
  expect(["lseek", "time", "lseek64", "read"].filter((name) => libraryFunction(name, arm, false))).toEqual([
    "lseek64",
    "read",
  ]);
  expect(libraryFunction("lseek", linux, false)).toBeDefined();
});

test("nothing else is known", () => {
  for (const name of ["", "f", "main", "text", "int", "constructor", "put|puts", "stdin", "Sleep", "sinx"]) {
    expect(libraryFunction(name, linux), name).toBeUndefined();
  }
  for (const name of ["fork", "sinl", "Sleep%", "__divti3"])
    expect(libraryFunction(name, windows), name).toBeUndefined();
  expect(libraryVariable("puts", linux)).toBeUndefined();
});

test.each([
  ["printf", "100%% %d %hhx %-08.3lf %c %m", "int, unsigned int, double, int"],
  [
    "printf",
    "%*.*s %p %Lg %zu %lld %ls %hn",
    "int, int, const char *, void *, long double, size_t, long long, const wchar_t *, short *",
  ],
  ["printf", "%2$s %1$*3$ld %2$s", "long, const char *, int"],
  ["printf", "no conversions", ""],
  ["scanf", "%d %*s %hhu %f %lf %9[^]%d] %ms %n", "int *, unsigned char *, float *, double *, char *, char **, int *"],
  ...["%", "%y", "%1$d %d", "%2$d", "%1$d %1$f", "%I64d", "%hf", "%5%"].map((format) => ["printf", format, undefined]),
  ...["%[abc", "%[^]", "%*y", "%.3f"].map((format) => ["scanf", format, undefined]),
])("%s(%j)", (kind, format, expected) => {
  expect(
    formatArguments(format, kind, linux)
      ?.map((type) => declare(type, ""))
      .join(", "),
  ).toBe(expected);
});

test("Microsoft's sizes in a format", () => {
  expect(formatArguments("%I64x %Iu", "printf", windows).map(({ size }) => size)).toEqual([8, 4]);
});
