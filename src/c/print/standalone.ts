// The parts of a translation unit that stand before its functions.
import { type AttributeOf, declare, defineTypes } from "../../abi/spelling.ts";
import type { CType, DataModel } from "../../abi/types.ts";
import type { External, FunctionTree } from "../tree/tree.ts";
import { stringLiteral } from "./literals.ts";
import type { Printed } from "./print.ts";

const HEADERS: readonly [string, RegExp][] = [
  ["stdarg.h", /\bva_list\b/],
  ["stdbool.h", /\bbool\b/],
  ["stddef.h", /\b(NULL|size_t|ptrdiff_t|wchar_t)\b/],
  ["stdint.h", /\bu?int(\d+|ptr|max)_t\b/],
];

/** The freestanding headers that some text needs. */
export function includesFor(texts: readonly string[]): string {
  const needed = HEADERS.filter(([, pattern]) => texts.some((text) => pattern.test(text)));
  return needed.map(([name]) => `#include <${name}>`).join("\n");
}

/** Without its storage class or semicolon. */
export function declareExternal(external: External, attributeOf?: AttributeOf): string {
  const { name, type, symbol, isNoreturn, isConst, isWeak, isThreadLocal, returnsTwice } = external;
  let element: CType = type;
  while (element.kind === "array") element = element.element;
  const qualified = isConst && element.kind === "pointer" ? `const ${name}` : name;
  const text =
    type.kind === "array" && type.length === 0
      ? declare(type.element, `${qualified}[]`, attributeOf)
      : declare(type, qualified, attributeOf);
  const before = `${isThreadLocal ? "_Thread_local " : ""}${isNoreturn ? "_Noreturn " : ""}${isConst && element.kind !== "pointer" ? "const " : ""}`;
  const label =
    symbol === undefined || symbol === name ? "" : ` __asm__(${stringLiteral(new TextEncoder().encode(symbol))})`;
  return `${before}${text}${label}${isWeak ? " __attribute__((weak))" : ""}${returnsTwice ? " __attribute__((returns_twice))" : ""}${external.isOpaque ? " __attribute__((noinline, used))" : ""}`;
}

export function defineAll(types: readonly CType[], model: DataModel, attributeOf?: AttributeOf): string[] {
  return defineTypes([...new Set(types)], model, attributeOf);
}

export function joinDefinitions(definitions: readonly string[]): string {
  return definitions.map((text, at) => (at > 0 && text.includes("\n") ? `\n${text}` : text)).join("\n");
}

/** One function with all that it needs, and no more. */
export function printStandalone(
  { name, model, attributeOf }: FunctionTree,
  { code, externals, types, helpers }: Printed,
): string {
  const others = externals.filter((external) => external.name !== name);
  const sections = [
    joinDefinitions(defineAll([...types, ...others.map(({ type }) => type)], model, attributeOf)),
    others.map((external) => `extern ${declareExternal(external, attributeOf)};`).join("\n"),
    ...helpers.values(),
    code,
  ];
  return [includesFor(sections), ...sections].filter((section) => section !== "").join("\n\n");
}
