import { inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { declare, defineTypes } from "../../src/abi/spelling.ts";
import { debugFilePaths, readDebugInfo } from "../../src/formats/dwarf/index.ts";
import { registerNames } from "../../src/formats/dwarf/registers.ts";
import { loadImage } from "../../src/formats/index.ts";
import { addressOf, emulatorFor, fuzz, read, run, TRIPLES, targetOf, write } from "./tools.ts";

const inflate = (packed) => inflateSync(packed);
const SLOW = { timeout: 60_000 };
const HEADERS = ["stdint", "stddef", "stdbool", "stdarg"].map((name) => `#include <${name}.h>`).join("\n");

write(
  "types.h",
  `${HEADERS}
  enum color { RED, GREEN = 200 };
  typedef struct { short x, y; } point;
  struct node {
    struct node *next;
    const char *label;
    enum color color;
    unsigned low : 3;
    int high : 11;
    point corners[2][3];
    union { double real; uint64_t bits; };
    int (*visit)(struct node *, ...);
    struct __attribute__((packed)) { char tag; int value; } tight;
    char tail[];
  };
  size_t count(const struct node *list, point origin);`,
);
write(
  "first.c",
  `#include "types.h"
  struct secret { int a; } first_secret;
  struct hidden *handle;
  struct node *head;
  __thread bool flag = 1;
  __attribute__((noinline)) static int helper(int unused, int used) { static int calls; return used + calls++; }
  size_t count(const struct node *list, point origin) {
    size_t total = origin.x;
    for (; list; list = list->next) total += helper(total, list->high);
    return total;
  }
  int relay(const char *format, va_list arguments) { return va_arg(arguments, int); }`,
);
write(
  "second.c",
  `#include "types.h"
  int printf(const char *, ...);
  struct secret { char *b; } second_secret;
  struct hidden { long inside; } hidden;
  struct node *tail;
  _Noreturn void stop(int code, ...) { for (;;) printf("%d", code); }
  __attribute__((noinline)) void report(char *a, char *b, char *cfa) { printf("%d %d", (int)(a - cfa), (int)(b - cfa)); }
  #if defined __clang__ && !defined __x86_64__ && !defined __i386__
  #define __builtin_dwarf_cfa() __builtin_frame_address(0)
  #endif
  __attribute__((noinline)) int probe(void) {
    char buffer[40];
    long number;
    report(buffer, (char *)&number, __builtin_dwarf_cfa());
    return 0;
  }
  int main(void) { return probe(); }`,
);

function open(name, options) {
  const bytes = read(name);
  const image = loadImage(bytes);
  const { abi, language } = targetOf(bytes);
  const info = readDebugInfo(bytes, abi.model, inflate, options);
  const named = (wanted) => info.functionAt([...info.functionNames].find(([, each]) => each === wanted)[0]);
  const global = (wanted) => info.globals.find((each) => each.name === wanted);
  return { image, info, model: abi.model, language, named, global };
}

function prototypeOf({ name, declared }) {
  return declare(declared.type, name);
}

function expectBasics({ named, global, info }) {
  expect(prototypeOf(named("count"))).toBe("size_t count(const struct node *list, struct point origin)");
  expect(named("count").followsAbi).toBe(true);
  expect(prototypeOf(named("stop"))).toBe("void stop(int code, ...)");
  expect(named("stop").declared.isNoreturn).toBe(true);
  const node = global("head").type.pointee;
  expect(global("tail").type.pointee).toBe(node);
  expect(node.fields[0].type.pointee).toBe(node);
  expect(node.fields.map(({ name }) => name).join(" ")).toBe(
    "next label color low high corners anonymous_union visit tight tail",
  );
  expect([...node.fields[2].type.enumeration.members]).toEqual([
    ["RED", 0n],
    ["GREEN", 200n],
  ]);
  expect(global("handle").type.pointee).toBe(global("hidden").type);
  expect(info.warnings).toEqual([]);
}

/** The bytes of an initialized `struct node` show where every field lies. */
function imageOfNode(compiler, definitions) {
  const values = ".color = GREEN, .low = 5, .high = -3, .corners[1][2].y = 7, .tight.value = 9";
  write("layout.c", `${definitions}\nstruct node sample = {${values}}; int alignment = _Alignof(struct node);`);
  run(`${compiler} -Werror -S layout.c`);
  return read("layout.s")
    .toString()
    .match(/^\s+\.(byte|\dbyte|long|word|value|short|half|hword|zero|space|size)\s.*/gm);
}

describe.each(TRIPLES)("%s", (triple) => {
  const builds = [
    [`${triple}-gcc`, "-O0 -gdwarf-4"],
    [`${triple}-gcc`, "-O2 -gdwarf-5"],
    [`clang --target=${triple}`, triple.startsWith("x86") ? "-O0 -gdwarf-5" : "-O0 -gdwarf-4"],
    [`clang --target=${triple}`, triple.startsWith("riscv") ? "-O2 -gdwarf-4" : "-O2 -gdwarf-5"],
  ];
  test("gives prototypes, types and places", SLOW, () => {
    for (const [compiler, flags] of builds) {
      const relax = triple.startsWith("riscv") ? "-mno-relax" : "-g";
      run(`${compiler} ${relax} ${flags} -fPIE -c first.c second.c`);
      run(`${triple}-gcc first.o second.o -o program`);
      const opened = open("program");
      const { image, info, named, global, language } = opened;
      expectBasics(opened);
      expect(info.functionAt(addressOf(image, "count")).name).toBe("count");
      expect(global("head").address).toBe(addressOf(image, "head"));
      expect(global("calls").type.name).toBe("int");
      expect(named("helper").followsAbi, `${compiler} ${flags}`).toBe(flags.startsWith("-O0"));
      expect([global("first_secret").type.tag, global("second_secret").type.tag]).toEqual(["secret", "secret_2"]);
      const { locations } = named("count").locals.find(({ name }) => name === "total");
      expect(locations.length).toBeGreaterThan(0);
      for (const { register } of locations) if (register) expect(language.register(register)).toBeDefined();

      // The program prints where its variables lie. Clang's builtin for that is not right on all processors.
      const places = ["buffer", "number"].map(
        (name) => named("probe").locals.find((each) => each.name === name).locations[0],
      );
      const offsets = run(`${emulatorFor(triple)}./program`)
        .split(" ")
        .map(Number);
      if (compiler.endsWith("gcc") || triple.includes("86")) {
        expect(places, `${compiler} ${flags}`).toMatchObject(offsets.map((offset) => ({ kind: "frame", offset })));
      } else {
        expect(places[0].register, `${compiler} ${flags}`).toBe(places[1].register);
        expect(places[0].offset - places[1].offset).toBe(offsets[0] - offsets[1]);
      }
    }
  });

  test("reads an object, whose types print with the layout of the source", SLOW, () => {
    const compiler = `${triple}-gcc`;
    const original = imageOfNode(compiler, '#include "types.h"');
    for (const version of [4, 5]) {
      run(`${compiler} -gdwarf-${version} -c first.c`);
      const { image, info, global, named, model, language } = open("first.o");
      expect(prototypeOf(info.functionAt(addressOf(image, "count")))).toContain("count(const struct node *list");
      expect(global("head").address).toBe(addressOf(image, "head"));
      const { type } = named("relay").declared;
      const definitions = [HEADERS, ...defineTypes([global("head").type, type], model), `${declare(type, "relay")};`];
      expect(imageOfNode(compiler, definitions.join("\n"))).toEqual(original);
      run(`clang --target=${triple} -Werror -fsyntax-only layout.c`);
      const bytes = read("first.o");
      const names = [...registerNames(bytes[bytes[5] === 2 ? 19 : 18]).values()];
      expect(names.length).toBeGreaterThanOrEqual(8);
      expect(names.filter((name) => !language.register(name))).toEqual([]);
    }
  });
});

test.each(["gcc -gdwarf-4", "gcc -gdwarf-5", "clang -gdwarf-4", "clang -gdwarf-5"])(
  "registers agree with llvm-dwarfdump for %s",
  (compiler) => {
    run(`${compiler} -O2 first.c second.c -o program`);
    const listed = run("llvm-dwarfdump --name=count --show-children program").matchAll(
      /\[(0x\w+), (0x\w+)\): DW_OP_reg\d+ (\w+)\)?$/gm,
    );
    const expected = [...listed]
      .map(([, start, end, register]) => [BigInt(start), BigInt(end), register])
      .filter(([start, end]) => start < end);
    const locations = open("program")
      .named("count")
      .locals.flatMap((local) => local.locations);
    const found = locations
      .filter(({ kind, part }) => kind === "register" && !part)
      .map(({ start, end, register }) => [start, end, register]);
    expect(expected.length).toBeGreaterThan(2);
    expect(found.sort()).toEqual(expected.sort());
  },
);

test.each([
  "gcc -gdwarf-2",
  "gcc -g -gdwarf64",
  "gcc -g -gz=zlib",
  "gcc -g -gz=zlib-gnu",
  "gcc -gdwarf-4 -fdebug-types-section",
  "gcc -gdwarf-5 -fdebug-types-section",
  "gcc -g -O2 -flto -shared -fPIC",
  "x86_64-w64-mingw32-gcc -g -fno-builtin",
])("reads the output of %s", SLOW, (compiler) => {
  run(`${compiler} first.c second.c -o program.exe`);
  expectBasics(open("program.exe"));
});

test("reads a separate file, and refuses that of another build", () => {
  run("gcc -g first.c second.c -o program");
  run("objcopy --only-keep-debug --compress-debug-sections program program.debug");
  run("objcopy --strip-all --add-gnu-debuglink=program.debug program");
  const separate = read("program.debug");
  expect(open("program").info).toBeNull();
  expectBasics(open("program", { separate }));
  expect(open("program", { separate }).global("flag")).toMatchObject({ isThreadLocal: true, address: 0n });
  const [, id] = /Build ID: (\w+)/.exec(run("readelf -n program"));
  const byId = `/usr/lib/debug/.build-id/${id.slice(0, 2)}/${id.slice(2)}.debug`;
  expect(debugFilePaths(read("program")).separate).toEqual(["program.debug", ".debug/program.debug", byId]);

  run("objcopy -R .note.gnu.build-id program unmarked");
  expectBasics(open("unmarked", { separate }));
  run("gcc -g -O1 first.c second.c -o other");
  for (const name of ["program", "unmarked"]) {
    expect(() => open(name, { separate: read("other") })).toThrow("belongs to another build");
  }
});

test("reads what dwz has moved to a shared file", () => {
  run("gcc -g first.c second.c -o one");
  run("gcc -g -O1 first.c second.c -o two");
  run("dwz -m shared.debug one two");
  expect(debugFilePaths(read("one")).supplement).toContain("shared.debug");
  expectBasics(open("one", { supplement: read("shared.debug") }));
  const { info, image } = open("one");
  expect(info.functionAt(addressOf(image, "count"))).toBeUndefined();
  expect(info.warnings[0]).toContain("supplementary file");
});

test("says what it cannot read", () => {
  run("gcc -g -gsplit-dwarf first.c second.c -o program");
  const { info } = open("program");
  expect(info.functionNames.size).toBe(0);
  expect(info.warnings).toEqual([expect.stringContaining(".dwo")]);
});

test("tags do not depend on the order of the questions", () => {
  run("gcc -g first.c second.c -o program");
  expect(open("program").global("second_secret").type.tag).toBe("secret_2");
});

test.each(["g++", "clang++"])("%s: only what travels as in C follows the ABI", (compiler) => {
  write(
    "shapes.cc",
    `struct Plain { int a; };
    struct Owner { ~Owner(); int *p; };
    enum class First { None }; enum class Second { None };
    namespace shapes { struct Box : Plain { static int shared; Box(); int area(int &scale, First, Second) const; long side; }; }
    shapes::Box::Box() : side(1) {}
    int shapes::Box::area(int &scale, First, Second) const { return side * scale; }
    int plain(Plain value) { return value.a; }
    int owned(Owner value) { return *value.p; }
    int member(int Plain::*field, _Complex float z) { return 0; }`,
  );
  run(`${compiler} -g -c shapes.cc`);
  const { named, model } = open("shapes.o");
  expect(prototypeOf(named("area"))).toBe("int area(const struct Box *this, int *scale, int32_t, int32_t)");
  expect(named("area").linkageName).toBe("_ZNK6shapes3Box4areaERi5First6Second");
  const names = ["area", "plain", "owned", "member", "Box"];
  expect(names.filter((name) => named(name).followsAbi)).toEqual(["area", "plain"]);
  const types = names.map((name) => named(name).declared.type);
  expect(types[0].parameters[0].type.pointee.fields.map(({ name }) => name)).toEqual(["base", "side"]);
  write("shapes.c", [HEADERS, ...defineTypes(types, model)].join("\n"));
  run("gcc -Werror -fsyntax-only shapes.c");
});

test("GCC's unrecorded register conventions do not pass for the ABI", () => {
  write("fast.c", "__attribute__((regparm(2))) int fast(int a, int b) { return a - b; }");
  for (const level of ["-O0", "-O2"]) {
    run(`i686-linux-gnu-gcc -g ${level} -c fast.c`);
    expect(open("fast.o").named("fast").followsAbi).toBe(false);
  }
});

test.each(["gcc -O2 -gdwarf-5", "clang -O0 -gdwarf-5", "gcc -O2 -gdwarf-4"])(
  "damage to the output of %s is only a warning",
  SLOW,
  (compiler) => {
    run(`${compiler} -shared -fPIC -nostdlib -Wl,-z,noseparate-code,-z,norelro first.c second.c -o small.so`);
    const { model } = open("small.so");
    const original = read("small.so");
    const start = Number.parseInt(/\.debug_info +\w+ +\w+ (\w+)/.exec(run("readelf -SW small.so"))[1], 16);
    fuzz(original.subarray(start), (damaged) => {
      const bytes = new Uint8Array(original).fill(0, start, original.length - 2000);
      bytes.set(damaged, start);
      expect(() => {
        const info = readDebugInfo(bytes, model, inflate);
        const functions = [...(info?.functionNames.keys() ?? [])].map((address) => info.functionAt(address));
        const types = [
          ...(info?.globals ?? []),
          ...functions.flatMap((each) => (each ? [each.declared, ...each.locals] : [])),
        ];
        defineTypes(
          types.flatMap(({ type }) => type ?? []),
          model,
        );
      }).not.toThrow();
    });
  },
);
