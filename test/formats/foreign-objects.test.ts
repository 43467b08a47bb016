// Objects, mostly for Windows and macOS. Their C is built for Linux on the same processor, and must behave as the source does.
import { expect, test } from "vitest";
import { detectFormat, loadImage } from "../../src/formats/index.ts";
import { session } from "../support/engine.ts";
import { addressOf, emulatorFor, fuzz, read, run, write } from "./tools.ts";

write(
  "subject.c",
  `#ifdef _WIN32
  __declspec(dllimport)
  #endif
  int imported(void);
  extern int outside[], direct(int);
  int common, table[4] = {1, 2, 3, 4}, *middle = &table[2], *third = &outside[3];
  static short hidden[3000] = {[2999] = 5};
  static double scales[] = {0.5, 2.5};
  static const char *const words[] = {"zero", "one"};
  __attribute__((weak)) int replaced(void) { return 1000; }
  __attribute__((constructor)) static void early(void) { common = direct(0); scales[0] = common; }
  __attribute__((noinline)) static int twice(int x) { return 2 * x + hidden[x + 2990]++; }
  int (*volatile chosen)(int) = twice;
  __attribute__((noinline)) int pick(int x) {
    switch (x) {
      case 0: return twice(table[1]);
      case 1: return *middle + common++;
      case 2: return words[common & 1][1];
      case 3: return imported() * 3;
      case 4: return outside[1] + *third;
      case 5: return chosen(9) + 1;
      case 6: table[1] = 77; return direct(6) + replaced();
      case 7: return scales[common & 1] * 6.0;
      default: return table[1];
    }
  }`,
);
write(
  "driver.c",
  `int printf(const char *, ...), pick(int), outside[] = {10, 20, 30, 40};
  extern int table[];
  int imported(void) { return 7; }
  int direct(int x) { return x + 2; }
  int replaced(void) { return 50; }
  int main(void) { table[2] = 9; for (int i = 0; i < 9; i++) printf("%d ", pick(i)); }`,
);

test.each([
  ["x86_64", "clang --target=x86_64-windows-msvc -O2 -ffunction-sections -fdata-sections"],
  ["x86_64", "x86_64-w64-mingw32-gcc -O1 -g -Wa,-mbig-obj"],
  ["i686", "clang --target=i686-windows-msvc -O1"],
  ["aarch64", "clang --target=aarch64-windows-msvc -O2"],
  ["x86_64", "clang --target=x86_64-apple-macos11 -O2 -g"],
  ["aarch64", "clang --target=arm64-apple-macos11 -O2"],
  // Here, as for macOS on x86-64, `words` becomes a table of distances.
  ["x86_64", "clang -O2 -fPIE"],
])("for %s, from %s", async (processor, compiler) => {
  run(`${compiler} -fcommon -c subject.c -o subject.o`);
  const bytes = read("subject.o");
  const image = loadImage(bytes, { baseAddress: 0x30000000n });
  expect(image).toMatchObject({ kind: "object", warnings: [] });
  expect(image.pointers.get(addressOf(image, "third"))).toEqual({ kind: "import", name: "outside", addend: 12n });
  const { cCode, warnings } = await session.loadBinary(bytes).toC({ jobs: 1 });
  expect(warnings).toEqual([]);
  if (compiler.includes("mingw")) expect(cCode).toContain("int pick(int x)");
  write("again.c", cCode);
  const triple = `${processor}-linux-gnu`;
  run(`${triple}-gcc -O1 -w -fwrapv -fno-strict-aliasing again.c driver.c -o again`);
  expect(run(`${emulatorFor(triple)}./again`)).toBe("4 11 110 21 60 24 58 15 77 ");
  fuzz(bytes);
});

test.each(["x86_64-windows-msvc", "aarch64-windows-msvc", "x86_64-apple-macos11", "arm64-apple-macos11"])(
  "an object for %s: handlers are flagged, thread-local variables refused, archives opened",
  (target) => {
    write(
      "catch.cc",
      'extern "C" { void risky(); int safe() { try { risky(); } catch (...) { return 1; } return 0; } }',
    );
    write("local.c", "_Thread_local int own; int get(void) { return own++; }");
    run(`clang --target=${target} -O1 -c catch.cc local.c`);
    run(`llvm-ar rc ${target}.a catch.o local.o`);
    const open = (member) => session.loadBinary(read(`${target}.a`), { member });
    expect(open("catch.o").decompileFunction("safe").warnings).toMatchObject([{ code: "exception_handlers" }]);
    expect(() => open("local.o")).toThrow(/thread-local "own": link the object first/);
  },
);

test("what holds no code says so, and bare code is no object", () => {
  write("other.def", "LIBRARY other.dll\nEXPORTS\nwork\n");
  run("llvm-dlltool -m i386:x86-64 -d other.def -l other.lib");
  expect(() => loadImage(read("other.lib"), { member: "other.dll#4" })).toThrow("only names a function of a DLL");
  run("x86_64-w64-mingw32-gcc -flto -c subject.c");
  expect(() => loadImage(read("subject.o"))).toThrow("link-time optimisation");
  write("empty.c", "int main() {}");
  run("x86_64-w64-mingw32-gcc -g -w empty.c -o whole.exe");
  run("x86_64-w64-mingw32-objcopy --only-keep-debug whole.exe whole.debug");
  expect(() => loadImage(read("whole.debug"))).toThrow("--debug-file");
  const wholeProgram = Buffer.concat([Buffer.from("0000ffff01006486", "hex"), Buffer.alloc(60, 1)]);
  expect(() => loadImage(wholeProgram)).toThrow("link-time optimisation");
  // add rax, r8; ret
  expect(detectFormat(Buffer.concat([Buffer.from("4c01c0c3", "hex"), Buffer.alloc(100)]))).toBe("raw");
});
