import type { FunctionScope } from "../c/lower/scope.ts";
import type { Marker } from "../c/print/expressions.ts";
import type { Expression, Local } from "../c/tree/tree.ts";
import type { Token } from "./outcome.ts";

// The printer escapes every control character that comes from a file, so these three are free.
const OPEN = "\x01";
const START = "\x02";
const CLOSE = "\x03";
const TOKEN = new RegExp(
  `${OPEN}(\\d+)${START}|${CLOSE}|\\s+|/\\*.*?\\*/|"(?:\\\\.|[^"\\\\])*"|'(?:\\\\.|[^'\\\\])*'|\\d(?:[eEpP][-+](?<!x[\\da-f]*e[-+])|[\\w.])*|\\w+|->|\\+\\+|--|(?:<<|>>|[-+*/%&|^<>=!])=|<<|>>|&&|\\|\\||\\.\\.\\.|[^]`,
  "g",
);
const KEYWORDS =
  /^(break|case|const|continue|default|do|else|for|goto|if|return|static|struct|switch|union|volatile|while|NULL|_[A-Z]\w+|__attribute__)$/;

/** Marks the nodes of a tree as they are printed, and cuts the marked text into tokens. */
export class Tokeniser {
  readonly #nodes: object[] = [];

  readonly mark: Marker = (node, text) => `${OPEN}${this.#nodes.push(node) - 1}${START}${text}${CLOSE}`;

  cut(marked: string, name: string, entry: bigint, scope: FunctionScope): Token[] {
    const tokens: Token[] = [];
    const open: object[] = [];
    for (const [text, index] of marked.matchAll(TOKEN)) {
      if (index !== undefined) open.push(this.#nodes[Number(index)]);
      else if (text === CLOSE) open.pop();
      else {
        const node = open.at(-1) as Expression | Local | undefined;
        const local =
          node === undefined ? undefined : "kind" in node ? (node.kind === "local" ? node.local : undefined) : node;
        const external = node !== undefined && "kind" in node && node.kind === "external" ? node.external : undefined;
        const op = open.map((own) => scope.origins?.get(own)).findLast((value) => value !== undefined) ?? null;
        const isSelf = text === name && node === undefined;
        let kind = lexicalKind(text, tokens.at(-1)?.text);
        if (local !== undefined) kind = "variable";
        if (external !== undefined || isSelf)
          kind = external === undefined || external.type.kind === "function" ? "function" : "global";
        const value =
          local === undefined
            ? null
            : (scope.members.get(local)?.find((own) => own === op) ?? scope.members.get(local)?.[0] ?? null);
        tokens.push({ text, kind, op, value, target: isSelf ? entry : (external?.address ?? null) });
      }
    }
    return tokens;
  }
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
  return /^(__builtin|__atomic|__sync|va_(arg|start))|_\w*\d\d+$|_bits$/.test(text) &&
    !text.endsWith("_t") &&
    !text.startsWith("frame_of")
    ? "function"
    : "type";
}
