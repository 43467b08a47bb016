// Cuts a function's text into tokens, each tied to the value that it stands for, for the enriched output and the
// viewer.
//
// The function is printed once more, with marks around the text of each node. A lexer then reads the marked text, and
// knows at each token which nodes are open.
//
// Layer: pipeline. It may import verify and the layers before that.
import type { FunctionScope } from "../c/lower/scope.ts";
import type { Marker } from "../c/print/expressions.ts";
import { printFunction } from "../c/print/print.ts";
import type { FunctionSyntax } from "../c/shorthand/syntax.ts";
import type { Expression, Local } from "../c/tree/tree.ts";
import { reference, type Statement } from "../c/tree/tree.ts";
import type { Token } from "./outcome.ts";

// The printer escapes every control character that comes from a file, so these three are free.
const OPEN = "\x01";
const START = "\x02";
const CLOSE = "\x03";
const TOKEN = new RegExp(
  [
    `${OPEN}(\\d+)${START}`,
    CLOSE,
    /\s+/.source,
    /\/\*.*?\*\//.source,
    /"(?:\\.|[^"\\])*"/.source,
    /'(?:\\.|[^'\\])*'/.source,
    // A number, with the sign of its exponent. The `e` of a hexadecimal integer is a digit.
    /\d(?:[eEpP][-+](?<!x[\da-f]*e[-+])|[\w.])*/.source,
    /\w+/.source,
    /->|\+\+|--|(?:<<|>>|[-+*/%&|^<>=!])=|<<|>>|&&|\|\||\.\.\./.source,
    /[\s\S]/.source,
  ].join("|"),
  "g",
);
const KEYWORDS =
  /^(break|case|const|continue|default|do|else|for|goto|if|return|static|struct|switch|union|volatile|while|NULL|_[A-Z]\w+|__attribute__)$/;

/** What the printer marks. */
type Marked = Expression | Statement | Local;

/** Joined, the tokens are the function's text. `entry` is its address. */
export function tokensOf(syntax: FunctionSyntax, prefix: string, entry: bigint, scope: FunctionScope): Token[] {
  const nodes: Marked[] = [];
  const mark: Marker = (node, text) => `${OPEN}${nodes.push(node as Marked) - 1}${START}${text}${CLOSE}`;
  const tokens: Token[] = [];
  const open: Marked[] = [];
  for (const [text, index] of printFunction(syntax, prefix, mark).code.matchAll(TOKEN)) {
    if (index !== undefined) open.push(nodes[Number(index)]);
    else if (text === CLOSE) open.pop();
    else if (text === syntax.tree.name && open.length === 0)
      tokens.push({ text, kind: "function", op: null, value: null, target: entry });
    else tokens.push(tokenFor(text, open, tokens.at(-1)?.text, scope));
  }
  return tokens;
}

function tokenFor(text: string, open: readonly Marked[], previous: string | undefined, scope: FunctionScope): Token {
  const op = open.map((node) => scope.origins?.get(node)).findLast((value) => value !== undefined) ?? null;
  const innermost = open.at(-1);
  const node = innermost === undefined || "kind" in innermost ? innermost : reference(innermost);
  if (node?.kind === "local") {
    const held = scope.members.get(node.local) ?? [];
    return { text, kind: "variable", op, value: held.find((value) => value === op) ?? held[0] ?? null, target: null };
  }
  if (node?.kind === "external") {
    const { type, address } = node.external;
    return { text, kind: type.kind === "function" ? "function" : "global", op, value: null, target: address };
  }
  return { text, kind: lexicalKind(text, previous), op, value: null, target: null };
}

function lexicalKind(text: string, previous: string | undefined): Token["kind"] {
  if (/^\s/.test(text)) return "space";
  if (text.startsWith("/*")) return "comment";
  if (/^["']/.test(text)) return "string";
  if (/^\d/.test(text)) return "number";
  if (!/^\w/.test(text)) return "operator";
  if (previous === "." || previous === "->") return "field";
  if (KEYWORDS.test(text)) return "keyword";
  if (text.startsWith("label_")) return "label";
  const isHelper = /^(__builtin|__atomic|__sync|va_(arg|start))|_\w*\d\d+$|_bits$/.test(text);
  return isHelper && !text.endsWith("_t") && !text.startsWith("frame_of") ? "function" : "type";
}
