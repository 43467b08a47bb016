import { expect, test } from "vitest";
import { takesThis } from "../../src/formats/demangle/methods.ts";
import { decompile } from "../support/engine.ts";

test.each([
  ["Shape::area() const", 1, false, true],
  ["Shape::~Shape()", 1, true, true],
  ["List<Pair<int, int> >::List(int, int)", 1, false, true],
  ["Shape::move(int, void (*)(int, int))", 3, false, true],
  ["Shape::operator<<(int)", 2, true, true],
  ["geometry::distance(Pair<int, int>, int)", 2, false, false],
  ["geometry::describe(int)", 2, true, false],
  ["area(Shape const&)", 1, false, false],
  ["public: int __cdecl Shape::area(void)", 1, false, true],
  ["public: static int __cdecl Shape::count(int)", 1, false, false],
])("%s with %i parameters", (name, count, returnsFirst, expected) => {
  expect(takesThis(name, count, returnsFirst)).toBe(expected);
});

test("a method's first parameter is `this`", () => {
  // mov eax, [rdi + 4]; imul eax, [rdi + 8]; ret
  const symbols = [{ name: "_ZNK5Shape4areaEv", address: 0x1000, kind: "function" }];
  const { functionCode, functionInfo } = decompile("8b4704 0faf4708 c3", { symbols });
  expect(functionCode).toContain("this->field_4");
  expect(functionInfo.prototype.hasThisPointer).toBe(true);
});
