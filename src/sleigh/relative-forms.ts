// Sorts the instructions that depend on their address into forms, so that their p-code is made once for each form.
//
//     1000: call 0x2040        e8 3b 10 00 00
//     1200: call 0x1100        e8 fb fe ff ff        have the form       e8 .. .. .. ..
//
// Two instructions are of one form if they match the same constructors in the same context, and have the same bytes but
// for the bits that their one relative operand reads.

import { MAX_DEPTH, type Term } from "./grammar.ts";
import type { Context, Instruction, RelativeForm } from "./language.ts";
import { type Match, type MatchNode, WINDOW_SIZE } from "./match.ts";
import { Tag } from "./sla-reader.ts";

/** Decodes made-up bytes. */
export type DecodeProbe = (bytes: Uint8Array, address: bigint, context: Context) => Instruction | null;

/** When there are more, all are forgotten. */
const MAX_FORMS = 8192;
/** Each probe flips these bits of each byte of the displacement, and these of the address. */
const PROBES = [
  { displacement: 0xff, address: -1n },
  { displacement: 0x55, address: 0x3333_3333_3333_3333n },
  { displacement: 0x99, address: 0x5555_5555_5555_5555n },
];

/** By byte: the bits of the displacement of the match at hand. */
const mask = new Uint8Array(WINDOW_SIZE);

class Form implements RelativeForm {
  memo: unknown;
  /** Its first instruction. */
  readonly match: Match;
  readonly context: Context;
  readonly #address: bigint;
  readonly #forms: RelativeForms;

  constructor(forms: RelativeForms, match: Match, context: Context, address: bigint) {
    this.#forms = forms;
    this.match = match;
    this.context = context;
    this.#address = address;
  }

  probes(): Instruction[] {
    const { decodeProbe, addressMask } = this.#forms;
    return PROBES.flatMap(({ displacement, address }) => {
      markDisplacement(this.match);
      const bytes = this.match.bytes.map((byte, at) => byte ^ (mask[at] & displacement));
      const probe = decodeProbe(bytes, this.#address ^ (address & addressMask), this.context);
      return probe?.relocation?.form === this ? [probe] : [];
    });
  }
}

export class RelativeForms {
  readonly decodeProbe: DecodeProbe;
  /** The bits that an instruction's address may have. */
  readonly addressMask: bigint;
  /** By a hash. Of two forms with the same, the later stays. */
  readonly #forms = new Map<number, Form>();

  constructor(decodeProbe: DecodeProbe, addressMask: bigint) {
    this.decodeProbe = decodeProbe;
    this.addressMask = addressMask;
  }

  /** The form of a match, if an earlier instruction has it too. */
  find(match: Match, context: Context): RelativeForm | undefined {
    markDisplacement(match);
    const form = this.#forms.get(hashOf(match, context));
    return form?.context === context && isSameButForDisplacement(form.match, match) ? form : undefined;
  }

  add(match: Match, context: Context, address: bigint): RelativeForm {
    if (this.#forms.size === MAX_FORMS) this.#forms.clear();
    const form = new Form(this, match, context, address);
    markDisplacement(match);
    this.#forms.set(hashOf(match, context), form);
    return form;
  }
}

function hashOf({ bytes, root, nodeCount }: Match, context: Context): number {
  let hash = context.id + 31 * nodeCount;
  for (let at = 0; at < (root?.end ?? 0); at++)
    hash = Math.imul(hash ^ (bytes[at] & ~mask[at]), 0x01000193) ^ (hash >>> 13);
  return hash >> 1;
}

function isSameButForDisplacement(first: Match, second: Match): boolean {
  if (first.root === null || second.root === null || !hasSameConstructors(first.root, second.root)) return false;
  for (let at = 0; at < first.root.end; at++) if ((first.bytes[at] ^ second.bytes[at]) & ~mask[at]) return false;
  return true;
}

function hasSameConstructors(first: MatchNode, second: MatchNode): boolean {
  if (first.definition !== second.definition) return false;
  for (let at = 0; at < first.children.length; at++) {
    if (!hasSameConstructors(first.children[at], second.children[at])) return false;
  }
  return true;
}

function markDisplacement({ relativeNode, relativeIndex, root }: Match): void {
  for (let at = 0; at < (root?.end ?? 0); at++) mask[at] = 0;
  if (relativeNode !== null) markOperand(relativeNode, relativeIndex, 0);
}

function markOperand(node: MatchNode, index: number, depth: number): void {
  const expression = node.definition?.operands[index]?.expression;
  if (expression && depth <= MAX_DEPTH) markFields(expression, node, node.children[index].position, depth);
}

function markFields(term: Term, node: MatchNode, position: number, depth: number): void {
  if (term.tag === Tag.OperandExpression) markOperand(node, term.index, depth + 1);
  for (let at = 0; at < term.operands.length; at++) markFields(term.operands[at], node, position, depth);
  if (term.tag !== Tag.TokenField) return;
  // From the field's least significant byte up.
  for (let step = 0; step <= term.endByte - term.startByte; step++) {
    const from = Math.max(0, term.shift - 8 * step);
    const to = Math.min(8, term.shift + term.width - 8 * step);
    const at = position + (term.isBigEndian ? term.endByte - step : term.startByte + step);
    if (to > from) mask[at] |= (1 << to) - (1 << from);
  }
}
