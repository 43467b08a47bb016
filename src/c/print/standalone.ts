// The parts of a translation unit that stand before its functions: headers, type definitions and declarations.
//
// Layer: c/print. It may import c/shorthand and the layers before that.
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

/** The freestanding headers that some text needs. A header too many does no harm, so a word in a string counts too. */
export function includesFor(texts: readonly string[]): string {
  const needed = HEADERS.filter(([, pattern]) => texts.some((text) => pattern.test(text)));
  return needed.map(([name]) => `#include <${name}>`).join("\n");
}

/** Without its storage class or semicolon. */
export function declareExternal(external: External, attributeOf?: AttributeOf): string {
  const { name, type, symbol, isConst } = external;
  let element: CType = type;
  while (element.kind === "array") element = element.element;
  // The `const` of a pointer stands after its star.
  const isConstPointer = isConst && element.kind === "pointer";
  const declarator = isConstPointer ? `const ${name}` : name;

  const words: string[] = [];
  if (external.isThreadLocal) words.push("_Thread_local");
  if (external.isNoreturn) words.push("_Noreturn");
  if (isConst && !isConstPointer) words.push("const");
  if (type.kind === "array" && type.length === 0) words.push(declare(type.element, `${declarator}[]`, attributeOf));
  else words.push(declare(type, declarator, attributeOf));
  if (symbol !== undefined && symbol !== name)
    words.push(`__asm__(${stringLiteral(new TextEncoder().encode(symbol))})`);
  if (external.isWeak) words.push("__attribute__((weak))");
  if (external.returnsTwice) words.push("__attribute__((returns_twice))");
  if (external.isOpaque) words.push("__attribute__((noinline, used))");
  return words.join(" ");
}

export function defineAll(types: readonly CType[], model: DataModel, attributeOf?: AttributeOf): string[] {
  return defineTypes([...new Set(types)], model, attributeOf);
}

/** A definition of several lines gets an empty line before it. */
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
