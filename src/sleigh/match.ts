import { toBigint } from "../containers/halves.ts";
import type { Constructor, ContextChange, Decision, Grammar, Operand, Table, Term } from "./grammar.ts";
import { MAX_DEPTH } from "./grammar.ts";
import { Tag } from "./sla-reader.ts";

/** No read may start at or past this byte of an instruction. */
const MAX_READ_START = 16;
export const WINDOW_SIZE = 32;

/** A context's bits. A plain array is much cheaper to copy than a typed one. */
type Words = number[];

/** An operand of a matched constructor, or the root. */
export interface MatchNode {
  /** Counts the constructors of one match; -1 for a field. */
  readonly index: number;
  readonly position: number;
  end: number;
  /** Null unless the operand is a table. */
  readonly definition: Constructor | null;
  readonly children: MatchNode[];
}

export interface Commit {
  readonly change: ContextChange;
  readonly bits: number;
  readonly node: MatchNode;
}

/** The constructors that some bytes match in some context. It does not depend on their address. */
export class Match {
  bytes: Uint8Array;
  /** As the constructors leave it. */
  context: Words;
  commits: Commit[] = NO_COMMITS;
  root: MatchNode | null = null;
  /** The bytes that the match looked at, which can be more than the instruction's. */
  examined = 1;
  delay = 0;
  /** For expressions, in address units. `Translation` sets them, since a match may serve several addresses. */
  start = 0n;
  next = 0n;
  /** Set whenever an expression reads one of those two. */
  usedAddress = false;
  /** A context change read the address, so the match holds only there. */
  isTiedToAddress = false;
  /** How many operands read the address, and the last of them with its constructor's node. */
  relativeCount = 0;
  relativeNode: MatchNode | null = null;
  relativeIndex = 0;
  #isValid = true;
  #ownsContext = false;
  nodeCount = 0;
  readonly #grammar: Grammar;

  constructor(grammar: Grammar, bytes: Uint8Array, context: Words, start: bigint) {
    this.#grammar = grammar;
    this.bytes = bytes;
    this.context = context;
    this.start = start;
    const root = this.#matchTable(grammar.root, 0, 0);
    this.isTiedToAddress = this.usedAddress;
    if (root !== null && this.#isValid && root.end > 0) this.root = root;
    this.examined = Math.min(WINDOW_SIZE, Math.max(this.examined, root?.end ?? 0));
  }

  #matchTable(table: Table, position: number, depth: number): MatchNode | null {
    const definition = depth > MAX_DEPTH ? null : this.#choose(table, position);
    if (definition === null) return null;
    const { operands, contextChanges } = definition;
    const children = operands.length === 0 ? NO_CHILDREN : new Array<MatchNode>(operands.length);
    const node: MatchNode = {
      index: this.nodeCount++,
      position,
      end: position + definition.length,
      definition,
      children,
    };
    if (definition.delay > 0) this.delay = definition.delay;
    for (let index = 0; index < contextChanges.length; index++) this.#changeContext(contextChanges[index], node);
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      const at = (operand.base < 0 ? position : children[operand.base].end) + operand.offset;
      const child =
        operand.table === null ? this.#matchField(operand, node, at) : this.#matchTable(operand.table, at, depth + 1);
      if (child === null) return null;
      children[index] = child;
      if (child.end > node.end) node.end = child.end;
      if (operand.isRelative) {
        this.relativeCount++;
        this.relativeNode = node;
        this.relativeIndex = index;
      }
    }
    return node;
  }

  #changeContext(change: ContextChange, node: MatchNode): void {
    const { word, mask, shift, value } = change;
    if (value === null) {
      this.commits = [...this.commits, { change, bits: this.context[word] & mask, node }];
      return;
    }
    const bits = (this.#small(value, node, node.position) << shift) & mask;
    if (!this.#ownsContext) this.context = this.context.slice();
    this.#ownsContext = true;
    this.context[word] = (this.context[word] & ~mask) | bits;
  }

  #matchField({ choices, expression, minLength }: Operand, parent: MatchNode, position: number): MatchNode | null {
    if (
      choices !== null &&
      expression !== null &&
      (choices[this.#small(expression, parent, position)] ?? null) === null
    )
      return null;
    return { index: -1, position, end: position + minLength, definition: null, children: NO_CHILDREN };
  }

  #choose(table: Table, position: number): Constructor | null {
    const grammar = this.#grammar;
    if (typeof table.decision === "number") table.decision = grammar.readDecision(table.decision);
    let decision: Decision = table.decision;
    while (decision.size > 0) {
      const { startBit, size, children } = decision;
      const byte = startBit >> 3;
      const word = decision.isContext
        ? this.#contextWord(byte)
        : this.#word(position + byte, ((startBit & 7) + size + 7) >> 3);
      const index = (word << (startBit & 7)) >>> (32 - size);
      const child = children[index];
      decision = typeof child === "number" ? grammar.readDecision(child) : child;
      if (decision !== child) children[index] = decision;
    }
    const { candidates } = decision;
    for (let index = 0; index < candidates.length; index++) {
      const { constructorIndex, instructionWords, contextWords } = candidates[index];
      let holds = true;
      for (let at = 0; holds && at < contextWords.length; at += 3) {
        holds = (this.#contextWord(contextWords[at]) & contextWords[at + 1]) === contextWords[at + 2];
      }
      for (let at = 0; holds && at < instructionWords.length; at += 3) {
        const mask = instructionWords[at + 1];
        const length = (Math.clz32(mask & -mask) >> 3) + 1;
        holds = (this.#word(position + instructionWords[at], length) & mask) === instructionWords[at + 2];
      }
      if (!holds) continue;
      const known = table.constructors[constructorIndex];
      if (typeof known !== "number") return known;
      const definition = grammar.readConstructor(known);
      table.constructors[constructorIndex] = definition;
      return definition;
    }
    return null;
  }

  /** Four bytes, of which the first `length` matter. */
  #word(at: number, length: number): number {
    if (at >= MAX_READ_START) {
      this.#isValid = false;
      return 0;
    }
    const bytes = this.bytes;
    if (at + length > this.examined) this.examined = at + length;
    return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
  }

  #contextWord(byte: number): number {
    const shift = (byte & 3) * 8;
    const index = byte >> 2;
    const first = this.context[index] << shift;
    return shift === 0 || index + 1 >= this.context.length ? first : first | (this.context[index + 1] >>> (32 - shift));
  }

  /** The low 32 bits of an expression; a plain field needs no bigint. */
  #small(term: Term, node: MatchNode, position: number): number {
    if (term.tag === Tag.Integer) return term.index;
    if (isShortField(term)) return this.#shortField(term, position);
    return Number(BigInt.asIntN(32, this.evaluate(term, node, position)));
  }

  #shortField(term: Term, position: number): number {
    let bits = 0;
    if (term.tag === Tag.ContextField) {
      bits = this.context[term.startBit >> 5] >>> (32 - (term.startBit & 31) - term.width);
    } else {
      this.examined = Math.max(this.examined, position + term.endByte + 1);
      for (let step = term.startByte; step <= term.endByte; step++) {
        bits = (bits << 8) | this.bytes[position + (term.isBigEndian ? step : term.endByte + term.startByte - step)];
      }
      bits >>>= term.shift;
    }
    const spare = 32 - term.width;
    return term.isSigned ? (bits << spare) >> spare : (bits << spare) >>> spare;
  }

  /** An expression of the constructor matched at `node`, with its fields read at `position`. */
  evaluate(term: Term, node: MatchNode, position: number, depth = 0): bigint {
    if (isShortField(term)) return toBigint(this.#shortField(term, position));
    switch (term.tag) {
      case Tag.Integer:
        return term.value;
      case Tag.TokenField: {
        let bits = 0n;
        for (let step = term.startByte; step <= term.endByte; step++) {
          bits =
            (bits << 8n) |
            BigInt(this.bytes[position + (term.isBigEndian ? step : term.endByte + term.startByte - step)] ?? 0);
        }
        bits >>= BigInt(term.shift);
        return term.isSigned || term.width === 64 ? BigInt.asIntN(term.width, bits) : BigInt.asUintN(term.width, bits);
      }
      case Tag.OperandExpression: {
        const operand = node.definition?.operands[term.index];
        if (!operand?.expression || depth > MAX_DEPTH) return 0n;
        const at = node.children[term.index]?.position ?? node.position + operand.offset;
        return this.evaluate(operand.expression, node, at, depth + 1);
      }
      case Tag.Start:
      case Tag.End:
      case Tag.Next2:
        this.usedAddress = true;
        return term.tag === Tag.Start ? this.start : this.next;
      default: {
        const left = term.operands[0];
        const right = term.operands.length > 1 ? term.operands[1] : undefined;
        const a = this.evaluate(left, node, position, depth);
        return BigInt.asIntN(
          64,
          combine(term.tag, a, right === undefined ? 0n : this.evaluate(right, node, position, depth)),
        );
      }
    }
  }
}

const NO_CHILDREN: MatchNode[] = [];
const NO_COMMITS: Commit[] = [];

function isShortField({ tag, startByte, endByte }: Term): boolean {
  return tag === Tag.ContextField || (tag === Tag.TokenField && endByte - startByte < 4);
}

function combine(tag: Tag, a: bigint, b: bigint): bigint {
  switch (tag) {
    case Tag.Plus:
      return a + b;
    case Tag.Subtract:
      return a - b;
    case Tag.Multiply:
      return a * b;
    case Tag.Divide:
      return b === 0n ? 0n : a / b;
    case Tag.And:
      return a & b;
    case Tag.Or:
      return a | b;
    case Tag.Xor:
      return a ^ b;
    case Tag.ShiftLeft:
      return a << (b & 63n);
    case Tag.ShiftRight:
      return a >> (b & 63n);
    case Tag.Minus:
      return -a;
    default:
      return ~a;
  }
}
