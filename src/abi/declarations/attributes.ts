import type { DataModel } from "../types.ts";
import type { Cursor } from "./cursor.ts";
import type { DeclaredFunction } from "./declared.ts";

/** What attributes and keywords say about a declaration. Those that change neither calls nor layout are dropped. */
export interface Attributes {
  isNoreturn?: boolean;
  returnsTwice?: boolean;
  isPacked?: boolean;
  alignment?: number;
  format?: DeclaredFunction["format"];
  /** The name of a convention in the compiler spec. */
  convention?: string;
  /** The size of an integer, from `mode`. */
  size?: number;
  isVector?: boolean;
  isTransparent?: boolean;
  /** The symbol, from `asm("name")`. */
  label?: string;
}

export interface AttributeScope {
  readonly cursor: Cursor;
  readonly model: DataModel;
  readCount(): number;
  /** Reads the operand of `aligned` or `_Alignas`. */
  readAlignment(): number;
}

const CONVENTION_KEYWORD = /^__?(cdecl|stdcall|fastcall|thiscall)$/;
const MODE_SIZES: Readonly<Record<string, number>> = { byte: 1, QI: 1, HI: 2, SI: 4, DI: 8, TI: 16 };

/** Reads all the attributes that come next into `found`, and tells whether there were any. */
export function readAttributes(scope: AttributeScope, found: Attributes): boolean {
  const { cursor } = scope;
  const start = cursor.index;
  for (;;) {
    const { text } = cursor.peek();
    if (cursor.accept("__attribute__") || cursor.accept("__attribute")) {
      readList(scope, found, ["(", "("], [")", ")"]);
    } else if (cursor.accept("__declspec")) {
      readList(scope, found, ["("], [")"]);
    } else if (text === "[" && cursor.peek(1).text === "[") {
      readList(scope, found, ["[", "["], ["]", "]"]);
    } else if (text === "_Alignas" || text === "alignas" || text === "_Noreturn" || text === "noreturn") {
      readAttribute(scope, found);
    } else if (CONVENTION_KEYWORD.test(text)) {
      cursor.next();
      found.convention = conventionNamed(text.replace(/^_+/, ""), scope.model);
    } else if (/^(asm|__asm|__asm__)$/.test(text) && cursor.peek(1).text === "(") {
      cursor.index += 2;
      found.label = "";
      while (cursor.peek().kind === "string") found.label += cursor.next().text.slice(1, -1);
      cursor.expect(")");
    } else {
      return cursor.index > start;
    }
  }
}

function readList(scope: AttributeScope, found: Attributes, opening: string[], closing: string[]): void {
  const { cursor } = scope;
  for (const text of opening) cursor.expect(text);
  while (cursor.peek().kind === "word" || cursor.sees(",")) {
    if (cursor.peek(1).text === "::") cursor.index += 2;
    if (!cursor.accept(",")) readAttribute(scope, found);
  }
  for (const text of closing) cursor.expect(text);
}

function bare(name: string): string {
  return name.replace(/^__(.+)__$/, "$1");
}

function readAttribute(scope: AttributeScope, found: Attributes): void {
  const { cursor, model } = scope;
  const name = bare(cursor.next().text);
  if (!cursor.accept("(")) {
    if (name === "noreturn" || name === "_Noreturn") found.isNoreturn = true;
    else if (name === "returns_twice") found.returnsTwice = true;
    else if (name === "packed") found.isPacked = true;
    else if (name === "transparent_union") found.isTransparent = true;
    else if (name === "aligned") found.alignment = model.alignmentOf(16);
    else found.convention = conventionNamed(name, model) ?? found.convention;
    return;
  }
  if (["aligned", "align", "alignas", "_Alignas"].includes(name)) {
    found.alignment = Math.max(found.alignment ?? 1, scope.readAlignment());
  } else if (name === "format") {
    const kind = bare(cursor.next().text).replace(/^(gnu|ms)_/, "");
    cursor.expect(",");
    const index = scope.readCount() - 1;
    if (kind === "printf" || kind === "scanf") found.format = { kind, index };
  } else if (name === "regparm") {
    found.convention = conventionNamed(`regparm${scope.readCount()}`, model) ?? found.convention;
  } else if (name === "pcs") {
    found.convention = conventionNamed(cursor.peek().text.slice(1, -1), model);
  } else if (name === "mode") {
    const mode = bare(cursor.peek().text);
    if (mode === "word" || mode === "pointer") found.size = model.pointerSize;
    else if (Object.hasOwn(MODE_SIZES, mode)) found.size = MODE_SIZES[mode];
    else found.isVector = true;
  } else if (name === "vector_size" || name === "ext_vector_type") {
    found.isVector = true;
  }
  cursor.skipUntil(")");
  cursor.expect(")");
}

/** Compilers ignore a convention that their target lacks, as `stdcall` on x86-64. */
function conventionNamed(attribute: string, model: DataModel): string | undefined {
  return model.conventionNames?.get(attribute);
}
