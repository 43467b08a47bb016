import { EMPTY } from "../containers/arrays.ts";
import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Constructor } from "./grammar.ts";
import type { Context, Instruction, Language, RelativeSite } from "./language.ts";
import type { Commit, Match, MatchNode } from "./match.ts";
import type { Translation } from "./translate.ts";

/** What an instruction's text, operands and p-code are made from. */
export interface Parse {
  readonly match: Match;
  readonly root: MatchNode;
  readonly translation: Translation;
}

export interface DecoderServices {
  /** Applies commits to a context, and interns the result. */
  update(context: Context, commits: readonly Commit[]): Context;
  /** Of bytes that are known to be an instruction. */
  parse(bytes: Uint8Array, context: Context, address: bigint): Parse;
}

export class DecodedInstruction implements Instruction {
  readonly length: number;
  readonly bytes: Uint8Array;
  span: number;
  nextContext: Context;
  slots: readonly Instruction[] = EMPTY;
  isShared = false;
  relocation: RelativeSite | null = null;
  memo: unknown;
  /** Undefined until it is translated, which an instruction of a known relative form may never be. */
  #ops: readonly RawOp[] | null | undefined;
  readonly #displayed: Constructor;
  readonly #context: Context;
  readonly #address: bigint;
  readonly #services: DecoderServices;
  readonly #hasCommits: boolean;
  #parse: Parse | undefined;
  #mnemonic: string | undefined;
  /** The context that it started in, without the bits that held for it alone. */
  readonly #flowing: Context;

  constructor(match: Match, root: MatchNode, context: Context, address: bigint, services: DecoderServices) {
    const { commits } = match;
    this.length = root.end;
    this.span = root.end;
    this.bytes = match.bytes;
    this.#displayed = displayed(root).definition as Constructor;
    this.#context = context;
    this.#address = address;
    this.#services = services;
    this.#hasCommits = commits.length > 0;
    this.#flowing = context.lasting ?? context;
    this.nextContext = this.#flowing;
    if (!this.#hasCommits) return;
    this.#flowing = services.update(
      this.#flowing,
      commits.filter(({ change }) => change.target === "start" && change.flows),
    );
    this.nextContext = services.update(
      this.#flowing,
      commits.filter(({ change }) => change.target === "next"),
    );
  }

  setTranslation(parse: Parse, ops: readonly RawOp[] | null): void {
    this.#parse = parse;
    this.#ops = ops;
  }

  get ops(): readonly RawOp[] | null {
    if (this.#ops === undefined) {
      const { root, translation } = this.#parsed();
      this.#ops = translation.emit(root, this.span, EMPTY);
    }
    return this.#ops;
  }

  forgetOps(): void {
    if (this.isShared) this.#ops = undefined;
  }

  /** Frees memory. The parse is made again whenever it is needed. */
  forgetParse(): void {
    if (!this.#hasCommits) this.#parse = undefined;
  }

  contextAt(target: bigint): Context {
    if (!this.#hasCommits) return this.#flowing;
    const { match, translation } = this.#parsed();
    return this.#services.update(
      this.#flowing,
      match.commits.filter(({ change, node }) => {
        return typeof change.target === "number" && translation.handleOf(node, change.target)?.offset === target;
      }),
    );
  }

  get mnemonic(): string {
    const end = this.#displayed.firstOperandPiece;
    const { pieces } = this.#displayed;
    // Most are one piece of text.
    if (end === 1 && typeof pieces[0] === "string") return pieces[0];
    this.#mnemonic ??= this.#text(0, end < 0 ? undefined : end);
    return this.#mnemonic;
  }

  get operands(): string {
    const space = this.#displayed.firstOperandPiece;
    return space < 0 ? "" : this.#text(space + 1, undefined);
  }

  operandVarnodes(language: Language): (Varnode | null)[] {
    const { root, translation } = this.#parsed();
    const node = displayed(root);
    const { pieces, firstOperandPiece } = this.#displayed;
    const shown = pieces.slice(firstOperandPiece + 1).filter((piece) => typeof piece === "number");
    return shown.map((index) => {
      const handle = translation.handleOf(node, index);
      if (handle === null || handle.pointer !== null) return null;
      return language.varnode(
        handle.space,
        handle.offset,
        handle.size || (handle.space.kind === SpaceKind.Constant ? 8 : 1),
        handle.isPcRelative,
      );
    });
  }

  #parsed(): Parse {
    return this.#parse ?? this.#services.parse(this.bytes, this.#context, this.#address);
  }

  #text(from: number, to: number | undefined): string {
    const parse = this.#parsed();
    parse.translation.aimExpressions();
    return print(parse.match, displayed(parse.root), from, to);
  }
}

/** The constructor whose pieces are split into mnemonic and operands: the first that is more than a prefix. */
function displayed(root: MatchNode): MatchNode {
  for (let node = root; ; ) {
    const { pieces } = node.definition as Constructor;
    const only = pieces[0];
    if (pieces.length !== 1 || typeof only !== "number" || node.children[only].definition === null) return node;
    node = node.children[only];
  }
}

function print(match: Match, node: MatchNode, from: number, to: number | undefined): string {
  const { pieces, operands } = node.definition as Constructor;
  let text = "";
  for (let at = from; at < (to ?? pieces.length); at++) {
    const piece = pieces[at];
    if (typeof piece === "string") {
      text += piece;
      continue;
    }
    const child = node.children[piece];
    if (child.definition !== null) {
      text += print(match, child, 0, undefined);
      continue;
    }
    const { expression, choices, location } = operands[piece];
    const value = expression === null ? 0n : match.evaluate(expression, node, child.position);
    const shown = location ?? choices?.[Number(value)] ?? value;
    if (typeof shown === "bigint") text += shown < 0n ? `-0x${(-shown).toString(16)}` : `0x${shown.toString(16)}`;
    else text += typeof shown === "string" ? shown : shown.name;
  }
  return text;
}
