// Links each token of the C to the p-code op and the varnode that it stands for. The printer knows the ops of most
// operators and calls; the rest are inferred from nearby tokens. In `x = x + 1`, the first `x` gets the output of the
// addition and the second gets its input.

import type { Token } from "../../pipeline/outcome.ts";
import type { PcodeLists } from "./pcode.ts";
import { branchFedBy, inputBelow, spells } from "./search.ts";
import type { PcodeOpInfo, TokenInfo, TokenKind, VarnodeInfo } from "./types.ts";

const BRANCHING = new Set(["if", "while", "for", "switch"]);
const ASSIGNING = /^(\+\+|--|(?:[-+*/%&|^]|<<|>>)?=)$/;
/** How many tokens away a token may find its op. */
const REACH = 16;
/** A search among more candidates than this would find no single one. */
const MAX_CANDIDATES = 64;

/** The opcodes that an operator may stand for, once the C's clean-ups have negated or shortened it. */
const OPERATORS: readonly (readonly [operator: RegExp, opcode: RegExp])[] = [
  [/^[=!]=$/, /_(NOT)?EQUAL$/],
  [/^[<>]=?$/, /LESS/],
  [/^(\+\+|--|[-+]=)$/, /_(ADD|SUB)$/],
  [/^(\*|<<)=$/, /_(MULT|LEFT)$/],
  [/^(\/|>>)=$/, /(DIV|RIGHT)$/],
  [/^%=$/, /REM$/],
  [/^[&|^]=$/, /_(AND|OR|XOR)$/],
];

/** A token that is neither space nor comment. */
interface Word {
  readonly token: Token;
  readonly line: number;
  op: PcodeOpInfo | undefined;
  varnode: VarnodeInfo | undefined;
}

export function toTokens(tokens: readonly Token[], lists: PcodeLists): TokenInfo[] {
  const lines: Word[][] = [[]];
  const words = tokens.map((token): Word | undefined => {
    if (token.text.includes("\n")) lines.push([]);
    if (token.kind === "space" || token.kind === "comment") return undefined;
    // All mentions of a variable share one node of the C tree, so the node's op is right for only one of them.
    const value = token.kind === "variable" ? null : token.op;
    const [op, varnode] = value === null ? [] : [lists.opOf(value), lists.varnodeOf(value)];
    const word = { token, line: lines.length - 1, op, varnode };
    lines[word.line].push(word);
    return word;
  });
  linkUnlinkedOperators(
    words.filter((word) => word !== undefined),
    lists,
  );
  for (const line of lines) completeLine(line, lists);
  return tokens.map((token, at) => ({
    text: token.text,
    kind: kindOf(token),
    address: words[at]?.op?.instructionAddress ?? null,
    opId: words[at]?.op?.id ?? null,
    varnodeId: words[at]?.varnode?.id ?? null,
  }));
}

function kindOf({ kind, text }: Token): TokenKind {
  if (kind === "space") return "whitespace";
  return /^[(){};,]$/.test(text) ? "punctuation" : kind;
}

/** An operator after a variable gets the one op that fits it and that no other token has. */
function linkUnlinkedOperators(words: readonly Word[], lists: PcodeLists): void {
  const taken = new Set(words.map(({ op }) => op));
  const readers = new Map<string, PcodeOpInfo[]>();
  for (const op of lists.pcodeOps.filter((candidate) => !taken.has(candidate) && candidate.family !== "dataflow")) {
    inputBelow(op, lists, ({ variableName }) => {
      if (variableName === null) return false;
      const known = readers.get(variableName);
      if (known === undefined) readers.set(variableName, [op]);
      else known.push(op);
      return false;
    });
  }
  for (const [at, word] of words.entries()) {
    if (word.op !== undefined) continue;
    const opcodes = OPERATORS.find(([operator]) => operator.test(word.token.text))?.[1];
    if (opcodes === undefined) continue;
    const candidates = readers.get(words[at - 1]?.token.text);
    if (candidates === undefined || candidates.length > MAX_CANDIDATES) continue;
    const right = words[at + 1].token.text;
    const blocks = [
      words.slice(Math.max(0, at - 4 * REACH), at).findLast(({ op }) => op),
      words.slice(at, at + 4 * REACH).find(({ op }) => op),
    ].flatMap((neighbour) => lists.blocks[neighbour?.op?.blockId ?? -1] ?? []);
    word.op = singleOut(
      [...new Set(candidates)].filter((op) => opcodes.test(op.opcode) && !taken.has(op)),
      [
        (op) => inputBelow(op, lists, (input) => spells(right, input)) !== undefined,
        ({ blockId }) =>
          blocks.some(({ id, predecessorIds, successorIds }) =>
            [id, ...predecessorIds, ...successorIds].includes(blockId),
          ),
        ({ blockId }) => blockId === blocks[0]?.id,
      ],
    );
    word.varnode = lists.varnodes[word.op?.outputVarnodeId ?? -1];
    taken.add(word.op);
  }
}

/** Narrows by each test that any candidate passes. Undefined unless one is left. */
function singleOut<Item>(candidates: readonly Item[], tests: readonly ((item: Item) => boolean)[]): Item | undefined {
  const left = tests.reduce((items, test) => (items.some(test) ? items.filter(test) : items), candidates);
  return left.length === 1 ? left[0] : undefined;
}

function completeLine(line: readonly Word[], lists: PcodeLists): void {
  const known = line.map(({ op }) => op);
  const isBranching = line.some(({ token }) => BRANCHING.has(token.text));
  const branch = isBranching
    ? branchFedBy(
        known.filter((op) => op !== undefined),
        lists,
      )
    : undefined;
  for (const [at, word] of line.entries()) {
    const { text, kind, value } = word.token;
    if (kind === "variable" || kind === "number" || text === "NULL" || text.startsWith("'")) {
      const next = kind === "variable" ? (line[at + 1]?.token.text ?? "") : "";
      const ops = [word.op, ...nearestFirst(known, at), branch].filter((op) => op !== undefined);
      const written = ASSIGNING.test(next) ? writerOf(text, ops, lists) : undefined;
      const link = written ?? (next === "=" ? resultOf(known, lists) : readerOf(text, ops, lists));
      word.op = link?.op ?? word.op;
      word.varnode = link?.varnode ?? (value === null ? word.varnode : lists.varnodeOf(value));
    } else if (word.op === undefined) {
      const leaf = word.varnode;
      const user = leaf && nearestFirst(known, at).find((op) => inputBelow(op, lists, (input) => input === leaf));
      word.op = user ?? branch;
    } else if (kind === "function" && word.op.opcode === "CALL") {
      word.varnode = lists.varnodes[word.op.inputVarnodeIds[0]];
    }
  }
}

function nearestFirst(ops: readonly (PcodeOpInfo | undefined)[], at: number): PcodeOpInfo[] {
  const found = new Set<PcodeOpInfo | undefined>();
  for (let distance = 1; distance <= REACH; distance++) found.add(ops[at - distance]).add(ops[at + distance]);
  return [...found].filter((op) => op !== undefined);
}

type TokenLink = Pick<Word, "op" | "varnode">;

function writerOf(name: string, ops: readonly PcodeOpInfo[], { varnodes }: PcodeLists): TokenLink | undefined {
  return ops
    .map((op) => ({ op, varnode: varnodes[op.outputVarnodeId ?? -1] }))
    .find(({ varnode }) => varnode?.variableName === name);
}

/** An assignment that is a phi's copy has no op of its own: it writes what its line computes last. */
function resultOf(ops: readonly (PcodeOpInfo | undefined)[], { varnodes }: PcodeLists): TokenLink {
  let op: PcodeOpInfo | undefined;
  for (const candidate of ops) {
    if (candidate !== undefined && (op === undefined || candidate.id > op.id)) op = candidate;
  }
  return { op, varnode: varnodes[op?.outputVarnodeId ?? -1] };
}

/** A variable holds many values in turn: this is the one that is read here. */
function readerOf(text: string, ops: readonly PcodeOpInfo[], lists: PcodeLists): TokenLink | undefined {
  const isDirect = (op: PcodeOpInfo): boolean => op.inputVarnodeIds.some((id) => spells(text, lists.varnodes[id]));
  for (const op of [...ops.filter(isDirect), ...ops]) {
    const varnode = inputBelow(op, lists, (input) => spells(text, input));
    if (varnode !== undefined) return { op, varnode };
  }
  return undefined;
}
