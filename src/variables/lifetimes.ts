// Where each of some variables holds a value that is still needed. A lifetime is a list of spans, one for each block,
// and each block has the list of all spans in it, so that two lifetimes are compared by walking the shorter.
//
//
// Layer: variables. It may import idioms and the layers before that.

import { IntList } from "../containers/int-list.ts";
import type { FunctionIr } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";
import { forEachRead, type Schedule } from "./schedule.ts";

// Within a block, statement `n` is at position `2 * n`.
const BLOCK_START = -2;
const PAST_BLOCK_END = 2 ** 30;
/** Past this many steps for each value, a function's remaining phis keep their copies, which is always right. */
const LIVENESS_STEPS = 40;

/** The cells of one span. Links are the places of other spans, and 0 at the end. */
enum Span {
  Owner,
  Block,
  /** The position after which the variable holds the value, and the last that reads it. */
  Start,
  End,
  NextOfOwner,
  NextInBlock,
  Length,
}

/** The cells of one read. */
enum Read {
  Block,
  Position,
  Next,
  Length,
}

// One function is worked on at a time.
const spans = new IntList(1024);
const reads = new IntList(256);
const pending = new IntList();

export class Lifetimes {
  readonly #fn: FunctionIr;
  // By value.
  readonly #firstSpans: Int32Array;
  readonly #firstReads: Int32Array;
  /** In how many blocks it lives; 0 if it has no lifetime. */
  readonly #sizes: Int32Array;
  /** By block. */
  readonly #firstInBlock: Int32Array;

  /** `isWanted` is by value. One whose walk is given up has no lifetime. */
  constructor({ fn, clock }: Parts<"fn" | "clock">, schedule: Schedule, isWanted: Uint8Array) {
    const { count } = fn.graph;
    const { values } = schedule;
    this.#fn = fn;
    this.#firstSpans = new Int32Array(count);
    this.#firstReads = new Int32Array(count);
    this.#sizes = new Int32Array(count);
    this.#firstInBlock = new Int32Array(fn.blocks.length);
    spans.length = Span.Length;
    reads.length = Read.Length;
    this.#findDefinitionsAndReads(schedule, isWanted);

    // By block: the latest span in it.
    const latest = new Int32Array(fn.blocks.length);
    let stepsLeft = LIVENESS_STEPS * values.length;
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (this.#sizes[value] === 0) continue;
      clock.check();
      if (stepsLeft < 0) this.#sizes[value] = 0;
      else stepsLeft -= this.#walkBack(value, latest);
    }
  }

  sizeOf(owner: Value): number {
    return this.#sizes[owner];
  }

  /** Makes one lifetime of two, unless they overlap. True if it has. */
  merge(kept: Value, added: Value): boolean {
    let shared = 0;
    let last = 0;
    for (let span = this.#firstSpans[added]; span !== 0; span = spans.get(span + Span.NextOfOwner)) {
      let meetsKept = false;
      let isFirstOfAdded = true;
      let isPast = false;
      for (
        let other = this.#firstInBlock[spans.get(span + Span.Block)];
        other !== 0;
        other = spans.get(other + Span.NextInBlock)
      ) {
        const owner = spans.get(other + Span.Owner);
        isPast ||= other === span;
        if (owner === added && !isPast) isFirstOfAdded = false;
        if (owner !== kept) continue;
        if (overlap(span, other)) return false;
        meetsKept = true;
      }
      if (meetsKept && isFirstOfAdded) shared++;
      last = span;
    }
    for (let span = this.#firstSpans[added]; span !== 0; span = spans.get(span + Span.NextOfOwner))
      spans.set(span + Span.Owner, kept);
    spans.set(last + Span.NextOfOwner, this.#firstSpans[kept]);
    this.#firstSpans[kept] = this.#firstSpans[added];
    this.#sizes[kept] += this.#sizes[added] - shared;
    return true;
  }

  #addSpan(owner: Value, block: number, start: number, end: number): number {
    const span = spans.extend(Span.Length);
    spans.set(span + Span.Owner, owner);
    spans.set(span + Span.Block, block);
    spans.set(span + Span.Start, start);
    spans.set(span + Span.End, end);
    spans.set(span + Span.NextOfOwner, this.#firstSpans[owner]);
    spans.set(span + Span.NextInBlock, this.#firstInBlock[block]);
    this.#firstSpans[owner] = span;
    this.#firstInBlock[block] = span;
    this.#sizes[owner]++;
    return span;
  }

  #findDefinitionsAndReads({ values, statements, isNamed }: Schedule, isWanted: Uint8Array): void {
    const { graph, blocks } = this.#fn;
    let index = 0;
    let position = 0;
    const define = (value: Value, at: number): void => {
      // Even a value that nothing reads takes its variable for a moment.
      if (isWanted[value]) this.#addSpan(value, index, at, at + 1);
    };
    const noteRead = (value: Value): void => {
      if (!isWanted[value]) return;
      const read = reads.extend(Read.Length);
      reads.set(read + Read.Block, index);
      reads.set(read + Read.Position, position);
      reads.set(read + Read.Next, this.#firstReads[value]);
      this.#firstReads[value] = read;
    };
    for (let at = 0; at < values.length; at++)
      if (graph.opcode(values[at]) === Op.INPUT) define(values[at], BLOCK_START);
    for (; index < blocks.length; index++) {
      const block = blocks[index];
      const list = statements[index];
      for (let at = 0; at < block.phis.length; at++) define(block.phis[at], BLOCK_START);
      for (let at = 0; at < list.length; at++) {
        position = 2 * at;
        define(list[at], position);
        const count = graph.opcode(list[at]) === Op.RESULT ? 0 : graph.inputCount(list[at]);
        for (let input = 0; input < count; input++) forEachRead(graph, isNamed, graph.input(list[at], input), noteRead);
      }
      position = 2 * list.length;
      if (block.condition !== NONE) forEachRead(graph, isNamed, block.condition, noteRead);
      position += 2;
      for (let side = 0; side < block.successors.length; side++) {
        const { phis, predecessors } = block.successors[side];
        const edge = phis.length > 0 ? predecessors.indexOf(block) : -1;
        for (let at = 0; at < phis.length; at++) {
          if (isNamed[phis[at]]) forEachRead(graph, isNamed, graph.input(phis[at], edge), noteRead);
        }
      }
    }
  }

  /** From each read of a value back to its definition. Gives the number of steps. */
  #walkBack(value: Value, latest: Int32Array): number {
    const definition = this.#firstSpans[value];
    let steps = 0;
    latest[spans.get(definition + Span.Block)] = definition;
    for (let read = this.#firstReads[value]; read !== 0; read = reads.get(read + Read.Next)) {
      pending.push(reads.get(read + Read.Block));
      for (let end = reads.get(read + Read.Position); pending.length > 0; end = PAST_BLOCK_END, steps++) {
        const block = pending.pop();
        const span = latest[block];
        if (span !== 0 && spans.get(span + Span.Owner) === value) {
          spans.set(span + Span.End, Math.max(spans.get(span + Span.End), end));
          continue;
        }
        latest[block] = this.#addSpan(value, block, BLOCK_START, end);
        const { predecessors } = this.#fn.blocks[block];
        for (let edge = 0; edge < predecessors.length; edge++) pending.push(predecessors[edge].index);
      }
    }
    return steps;
  }
}

function overlap(first: number, second: number): boolean {
  return (
    spans.get(first + Span.Start) < spans.get(second + Span.End) &&
    spans.get(second + Span.Start) < spans.get(first + Span.End)
  );
}
