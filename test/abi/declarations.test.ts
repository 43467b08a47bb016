import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DeclarationError, parseDeclarations } from "../../src/abi/declarations/parse.ts";
import { libraryFunction } from "../../src/abi/library/index.ts";
import { declare, defineTypes } from "../../src/abi/spelling.ts";
import { catalog } from "../support/languages.ts";
import { compile, FREESTANDING, load, TARGETS } from "./support.ts";

const { model } = load("x86:LE:64:default", "gcc").abi;

function spelled(text, target = model) {
  const { functions, variables } = parseDeclarations(text, target);
  const types = [...variables, ...[...functions].map(([name, { type }]) => [name, type])];
  return types.map(([name, type]) => declare(type, name, (convention) => convention)).join("; ");
}

const HEADER = `\ufeff/* A header as people write it. */
#ifndef WIDGET_H
#define WIDGET_H
#pragma once
#include <stdint.h>
#include "it's missing.h"
#ifdef __cplusplus
extern "C" {
#endif
#define NAME_MAX_LENGTH (4 * 8) // bytes
#if defined(_WIN32) && !defined(STATIC)
#  define API __declspec(dllimport)
#elif __GNUC__ >= 4 || __has_attribute(visibility)
#  define API __attribute__((visibility("default")))
#else
#  error can't export
#endif
#define OF(arguments) arguments
#define HANDLE_TYPE(name) typedef struct name##_s *name##_t
#define MAX(a, b) \\
  ((a) > (b) ? (a) : (b))
HANDLE_TYPE(window);
typedef enum { SMALL = 1 << 0, LARGE = SMALL << 4, LETTER = 'a', } widget_kind;
typedef struct {
  char name[NAME_MAX_LENGTH + 1];
  widget_kind kind;
  union { int count; float weight[MAX(2, sizeof(short) * 2)]; };
} widget, *widget_pointer;
static inline int twice(int x) { if (x) { return "}"[0]; } return 2 * x; }
static const int limits[2] = {1, 2}, spare = 3;
API window_t open_widget OF((const widget *, FILE *log));
API void fail(int code, const char *format, ...) __attribute__((noreturn, format(printf, 2, 3)));
_Static_assert(sizeof(widget) > 4, "size");
#ifdef __cplusplus
}
#endif
#endif
`;

test("reads a header as people write it", () => {
  for (const text of [HEADER, HEADER.replaceAll("\n", "\r\n")]) {
    const { functions, variables, warnings } = parseDeclarations(text, model);
    expect([[...functions.keys()], [...variables.keys()], warnings]).toEqual([
      ["twice", "open_widget", "fail"],
      ["limits", "spare"],
      [],
    ]);
    const { type } = functions.get("open_widget");
    expect(declare(type, "f")).toBe("struct window_s *f(const struct widget *, struct _IO_FILE *log)");
    expect(type.parameters[1].type.pointee).toBe(libraryFunction("fopen", model).type.returnType.pointee);
    expect(functions.get("fail")).toMatchObject({ isNoreturn: true, format: { kind: "printf", index: 1 } });
    const widget = type.parameters[0].type.pointee;
    expect(widget.size).toBe(56);
    expect([...widget.fields[1].type.enumeration.members.values()]).toEqual([1n, 16n, 97n]);
  }
});

test.each([
  ["long unsigned const x; signed y; short int z;", "unsigned long x; int y; short z"],
  ["int (*table[3])(char *const *, int[], int f(void));", "int (*table[3])(char *const *, int *, int (*f)(void))"],
  [
    "typedef unsigned char byte; typedef const byte *text; text f(byte byte);",
    "const unsigned char *f(unsigned char byte)",
  ],
  ["typedef unsigned int uint32_t; uint32_t a; u8 b; ssize_t c;", "uint32_t a; uint8_t b; long c"],
  ["typedef short uint32_t; typedef int bool; uint32_t a; bool b;", "short a; int b"],
  [
    "int f(va_list list, jmp_buf place, int n, int grid[n][4]);",
    "int f(void *list, struct __jmp_buf_tag *place, int n, int (*grid)[4])",
  ],
  ["int f(); int g(); int g(long); int h(int n); int h(int);", "int f(); int g(long); int h(int n)"],
  ['int f(void) __asm__("real" "_name");', "int real_name(void)"],
  ["struct a { int x; } one; typedef struct { char y; } a; a two;", "struct a one; struct a_2 two"],
  [
    "enum e : uint8_t { A } a; enum f { B = -1 } b; enum __attribute__((packed)) g { C = 300 } c;",
    "uint8_t a; enum f b; uint16_t c",
  ],
  ["char a[-1 < 0u ? 1 : 2], b[(unsigned char)259], c[0 && 1 / 0 ? 1 : 010];", "char a[2]; char b[3]; char c[8]"],
  [
    "#define A A\n#define CALL(f, ...) f(int, ##__VA_ARGS__)\nint CALL(A), CALL(B, long, char);",
    "int A(int); int B(int, long, char)",
  ],
  [
    "[[nodiscard]] int __stdcall f(void); int __attribute__((ms_abi)) g(void);",
    "int f(void); __attribute__((MSABI)) int g(void)",
  ],
])("%s", (text, expected) => expect(spelled(text)).toBe(expected));

test("a calling convention goes to the function that it stands by", () => {
  const windows = load("x86:LE:32:default", "windows").abi.model;
  expect(spelled("char *WINAPI f(DWORD (__fastcall *g)(LPCSTR));", windows)).toBe(
    "__attribute__((__stdcall)) char *f(unsigned long (__attribute__((__fastcall)) *g)(const char *))",
  );
});

test("every convention that an attribute can ask for exists", { timeout: 60_000 }, () => {
  const pairs = catalog.pairs.filter(({ languageId }) => /^(x86|ARM:LE:32:(v4t|v8|Cortex))/.test(languageId));
  expect(pairs.length).toBeGreaterThan(10);
  for (const { languageId, compilerSpec } of pairs) {
    const { abi } = load(languageId, compilerSpec);
    expect([...abi.model.conventionNames.values()].filter((name) => !abi.conventions.has(name))).toEqual([]);
  }
});

test("a text that declares nothing says so", () => {
  expect(parseDeclarations("#ifdef NEVER\nint f(void);\n#endif", model).warnings).toEqual([
    expect.stringContaining("declares no"),
  ]);
});

test("a second name for a symbol does not change what is known of it", () => {
  const text = 'void error(int); _Noreturn void fatal(int) __asm__("error");';
  expect(parseDeclarations(text, model).functions.get("error").isNoreturn).toBe(false);
});

test("what has no known size is left out, with a warning", () => {
  const text = "struct job { pthread_mutex_t lock; };\nvoid run(struct job job); void queue(struct job *job);";
  const { functions, warnings } = parseDeclarations(text, model);
  expect([...functions.keys()]).toEqual(["queue"]);
  expect(warnings).toEqual([
    expect.stringMatching(/^line 1, column 12: .*lock/),
    expect.stringMatching(/^line 2, column 6: run/),
  ]);
});

test.each(
  [
    ["int a;\n  thing b;", 'line 2, column 3: unknown type "thing"'],
    ["int f(int a)\nint g(void);", 'line 2, column 1: expected ";", found "int"'],
    ["struct s { int a;", "line 1, column 18: expected a type, found the end"],
    ["int a; /* open", "line 1, column 8: this comment is never closed"],
    ['int f(void) __asm__("open);\nint g(void);', 'line 2, column 1: expected ")"'],
    ["#if 1\nint a;", "line 1, column 2: this #if has no #endif"],
    ["#define N oops\nchar a[N];", 'line 2, column 8: unknown constant "oops"'],
    ["struct s { char a : 9; };", "cannot be 9 bits wide"],
    ["struct s { int a; }; struct s { int a; };", "defined twice"],
    ["int f(int);\nint f(long);", 'line 2, column 5: "f" has another type on line 1'],
    ["char a[1ll << 40][1ll << 40];", "too large"],
    ["int \x1b[2J;", 'found "\\u{1b}"'],
    [`int ${"(".repeat(5000)}`, "nested more than"],
    [`int ${"*".repeat(5000)}p;`, "parts"],
    [
      `${Array.from({ length: 40 }, (_, n) => `#define M${n} M${n + 1} M${n + 1}\n`).join("")}M0`,
      "macros expand to more than",
    ],
    [`#define S(x) #x\n#define T(x) S(x x)\n${"T(".repeat(40)}a${")".repeat(40)}`, "line 3, column "],
    [`#define W ${"w".repeat(60_000)}\n#define T(x) x x\n${"T(".repeat(12)}W${")".repeat(12)}`, "2000000 tokens"],
  ].map(([text, message]) => [message, text]),
)("refuses with: %s", (message, text) => {
  expect(() => parseDeclarations(text, model)).toThrow(message);
});

test("a damaged header is read or refused", () => {
  const words = HEADER.split(/\b/);
  const edits = fc.array(
    fc.tuple(fc.nat(words.length - 1), fc.constantFrom("", "#", "##", "(", "[", ":", "*", ...words)),
    { maxLength: 4 },
  );
  const outcomes = new Set();
  const property = fc.property(edits, (changes) => {
    const damaged = [...words];
    for (const [at, word] of changes) damaged[at] = word;
    try {
      const { functions, variables } = parseDeclarations(damaged.join(""), model);
      defineTypes([...variables.values(), ...[...functions.values()].map(({ type }) => type)], model);
      outcomes.add("read");
    } catch (error) {
      if (!(error instanceof DeclarationError)) throw error;
      outcomes.add("refused");
    }
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  expect(outcomes).toEqual(new Set(["read", "refused"]));
});

const INTEGER_BITS = { char: 8, "unsigned short": 16, int: 32, "unsigned long long": 64 };
const member = fc.record({
  type: fc.constantFrom(...Object.keys(INTEGER_BITS), "double", "long double", "void *"),
  form: fc.constantFrom("plain", "plain", "array", "bits", "bits", "bits", "unnamed", "zero", "aligned"),
  number: fc.nat(63),
});
const record = fc.record({
  kind: fc.constantFrom("struct", "struct", "struct", "union"),
  style: fc.constantFrom("", "", "", "packed", "pack", "aligned(16)"),
  members: fc.array(member, { minLength: 1, maxLength: 6 }),
});

function sourceOf({ kind, style, members }, index) {
  const lines = members.map(({ type, form, number }, at) => {
    const width = 1 + (number % INTEGER_BITS[type]);
    if (form === "array") return `${type} m${at}[${1 + (number % 3)}];`;
    if (form === "aligned") return `${type} m${at} __attribute__((aligned(8)));`;
    if (form === "plain" || !width) return `${type} m${at};`;
    return `${type} ${form === "bits" ? `m${at}` : ""} : ${form === "zero" ? 0 : width};`;
  });
  const attribute = style && style !== "pack" ? `__attribute__((${style}))` : "";
  const body = `${kind} r${index} { ${lines.join(" ")} char last; } ${attribute};\nextern ${kind} r${index} v${index};`;
  return style === "pack" ? `#pragma pack(push, 2)\n${body}\n#pragma pack(pop)` : body;
}

describe.each(TARGETS)("%s", (triple, languageId, compilerSpec) => {
  const target = load(languageId, compilerSpec).abi.model;

  test("random structs print with the layout that GCC gives their source", { timeout: 60_000 }, () => {
    const records = fc.sample(record, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 80) });
    const source = records.map(sourceOf).join("\n");
    const types = [...parseDeclarations(source, target).variables.values()];
    expect(types.length, "a variable for each struct").toBe(records.length);
    const probes = types.flatMap((type) => [
      `_Static_assert(sizeof(${declare(type, "")}) == ${type.size} && _Alignof(${declare(type, "")}) == ${type.alignment}, "${type.tag}");`,
      ...type.fields
        .filter((field) => field.type.kind === "int")
        .map(
          ({ name }) => `${declare(type, `${type.tag}_${name}`)} __attribute__((section(".data"))) = {.${name} = -1};`,
        ),
    ]);
    const dataOf = (definitions) => {
      const assembly = compile(`${triple}-gcc -S -w`, [FREESTANDING, definitions, ...probes].join("\n"));
      const directives = assembly.matchAll(
        /^(\w+):|^\s+\.(byte|\dbyte|long|x?word|dword|quad|value|short|half|hword|zero|space)\s+(\S+)/gm,
      );
      return [...directives].map(([line]) => line.trim());
    };
    const expected = dataOf(source);
    expect(expected.length).toBeGreaterThan(types.length);
    expect(dataOf(defineTypes(types, target).join("\n"))).toEqual(expected);
  });

  test("the standard integers have the compiler's size and sign", () => {
    const names = ["char", "long", "size_t", "wchar_t", "ptrdiff_t", "intmax_t", "uintptr_t"];
    const { variables } = parseDeclarations(names.map((name, index) => `${name} v${index};`).join(""), target);
    expect(variables.size).toBe(names.length);
    const facts = [...variables.values()].map(
      ({ name, size, isSigned }) => `sizeof(${name}) == ${size} && ((${name})-1 < 0) == ${isSigned}`,
    );
    expect(
      compile(
        `${triple}-gcc -fsyntax-only`,
        `${FREESTANDING}\n${facts.map((fact) => `_Static_assert(${fact}, "");`).join("\n")}`,
      ),
    ).toBe("");
  });
});
