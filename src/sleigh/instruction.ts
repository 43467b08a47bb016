import { type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { Constructor } from "./grammar.ts";
import type { Context, Instruction, Language } from "./language.ts";
import type { Commit, Match, MatchNode } from "./match.ts";
import type { Translation } from "./translate.ts";

/** Applies commits to a context, and interns the result. */
export type ContextUpdater = (context: Context, commits: readonly Commit[]) => Context;

export class DecodedInstruction implements Instruction {
  readonly length: number;
  readonly bytes: Uint8Array;
  span: number;
  ops: readonly RawOp[] | null = null;
  nextContext: Context;
  slots: Instruction[] = [];
  memo: unknown;
  readonly #match: Match;
  readonly #root: MatchNode;
  readonly #translation: Translation;
  readonly #update: ContextUpdater;
  /** The context that it started in, without the bits that held for it alone. */
  readonly #flowing: Context;

  constructor(match: Match, root: MatchNode, translation: Translation, context: Context, update: ContextUpdater) {
    this.length = root.end;
    this.span = root.end;
    this.bytes = match.bytes;
    this.#match = match;
    this.#root = root;
    this.#translation = translation;
    this.#update = update;
    const { commits } = match;
    const own =
      commits.length === 0 ? commits : commits.filter(({ change }) => change.target === "start" && change.flows);
    this.#flowing = update(context.lasting ?? context, own);
    this.nextContext =
      commits.length === 0
        ? this.#flowing
        : update(
            this.#flowing,
            commits.filter(({ change }) => change.target === "next"),
          );
  }

  contextAt(target: bigint): Context {
    if (this.#match.commits.length === 0) return this.#flowing;
    return this.#update(
      this.#flowing,
      this.#match.commits.filter(({ change, node }) => {
        return typeof change.target === "number" && this.#translation.handleOf(node, change.target)?.offset === target;
      }),
    );
  }

  get mnemonic(): string {
    const { node, definition } = this.#displayed();
    return this.#print(node, 0, definition.firstOperandPiece < 0 ? undefined : definition.firstOperandPiece);
  }

  get operands(): string {
    const { node, definition } = this.#displayed();
    return definition.firstOperandPiece < 0 ? "" : this.#print(node, definition.firstOperandPiece + 1, undefined);
  }

  get form(): object {
    return this.#displayed().definition;
  }

  operandVarnodes(language: Language): (Varnode | null)[] {
    const { node, definition } = this.#displayed();
    const shown = definition.pieces
      .slice(definition.firstOperandPiece + 1)
      .filter((piece) => typeof piece === "number");
    return shown.map((index) => {
      const handle = this.#translation.handleOf(node, index);
      if (handle === null || handle.pointer !== null) return null;
      return language.varnode(
        handle.space,
        handle.offset,
        handle.size || (handle.space.kind === SpaceKind.Constant ? 8 : 1),
        handle.isPcRelative,
      );
    });
  }

  /** The constructor whose pieces are split into mnemonic and operands: the first that is more than a prefix. */
  #displayed(): { node: MatchNode; definition: Constructor } {
    let node = this.#root;
    for (;;) {
      const definition = node.definition as Constructor;
      const [only] = definition.pieces;
      if (definition.pieces.length !== 1 || typeof only !== "number" || node.children[only].definition === null)
        return { node, definition };
      node = node.children[only];
    }
  }

  #print(node: MatchNode, from: number, to: number | undefined): string {
    const { pieces, operands } = node.definition as Constructor;
    let text = "";
    for (const piece of pieces.slice(from, to)) {
      if (typeof piece === "string") {
        text += piece;
        continue;
      }
      const child = node.children[piece];
      if (child.definition !== null) {
        text += this.#print(child, 0, undefined);
        continue;
      }
      const { expression, choices, location } = operands[piece];
      this.#translation.aimExpressions();
      const value = expression === null ? 0n : this.#match.evaluate(expression, node, child.position);
      const shown = location ?? choices?.[Number(value)] ?? value;
      if (typeof shown === "bigint") text += shown < 0n ? `-0x${(-shown).toString(16)}` : `0x${shown.toString(16)}`;
      else text += typeof shown === "string" ? shown : shown.name;
    }
    return text;
  }
}
