import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { demangle } from "../../src/formats/demangle/index.ts";

test.each([
  ["_ZNK6shapes3Box4areaERi", "shapes::Box::area(int&) const"],
  ["__ZN6shapes3BoxC2Ev", "shapes::Box::Box()"],
  ["_Znwm", "operator new(unsigned long)"],
  ["?area@Box@shapes@@QEBAHAEAH@Z", "shapes::Box::area(int&)"],
  ["_ZN4core3fmt5write17h0123456789abcdefE", "core::fmt::write"],
  ["_RNvNtCs1234_7mycrate3foo3bar", "mycrate::foo::bar"],
  ...["main", "_Z", "_Znot", "_Reset", "?", "_Z1f\x1b"].map((name) => [name, undefined]),
])("%j", (name, expected) => expect(demangle(name)).toBe(expected));

test("a name whose text doubles at every step is given up, and the next is read", () => {
  const steps = Array.from(
    { length: 34 },
    (_, step) => `S_IS${step.toString(36).toUpperCase()}_S${step.toString(36).toUpperCase()}_E`,
  );
  expect(demangle(`_Z1f1AIiiE${steps.slice(0, 1).join("")}`)).toBe("f(A<int, int>, A<A<int, int>, A<int, int> >)");
  expect(demangle(`_Z1f1AIiiE${steps.join("")}`)).toBeUndefined();
  expect(demangle(`_Z1f${"P".repeat(10_000)}i`)).toBeUndefined();
  expect(demangle("_Z1fv")).toBe("f()");
});

test("a bundle for browsers needs nothing of Node", async () => {
  const options = { bundle: true, platform: "browser", target: "es2023", globalName: "library", write: false };
  const { outputFiles } = await build({ ...options, entryPoints: ["src/formats/demangle/index.ts"] });
  expect(runInNewContext(`${outputFiles[0].text}; library.demangle("_Z1fv")`, { TextEncoder, TextDecoder })).toBe(
    "f()",
  );
});
