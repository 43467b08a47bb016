// The instructions of one program that have been looked at, so that each address is decoded once. Following a function's
// flow, the look at its callees and its later rounds all share it.
//
// A row is an address in a context. It holds the instruction's template, and for a relocatable one its target, so a row
// costs a few integers and no object.

import { carryOf, fromHalves, highHalf, lowHalf } from "../containers/halves.ts";
import { IntList } from "../containers/int-list.ts";
import type { RawOp, Varnode } from "../pcode/raw.ts";
import type { Context } from "../sleigh/language.ts";
import type { Lifted } from "./target.ts";
import { FROM_ADDRESS, needsRelocating, Relocated, relocatedOffset, relocateOps, Template } from "./template.ts";

declare const brand: unique symbol;
export type Row = number & { readonly [brand]: "row" };

// The cells of one row.
const LOW = 0;
const HIGH = 1;
const CONTEXT = 2;
const TARGET_LOW = 3;
const TARGET_HIGH = 4;
/** The next row in its hash bucket, or 0. */
const CHAIN = 5;
const FIRST_TWIN = 6;
const STRIDE = 7;

const INITIAL_BUCKETS = 1024;
/** About 2 MB of code. A larger program starts afresh now and then, and decodes some callees again. */
const MAX_ROWS = 500_000;

export class CodeTable {
  readonly #lift: (address: bigint, context: Context) => Lifted | null;
  /** Row 0 is none. */
  readonly #cells = new IntList(256 * STRIDE);
  #buckets = new Int32Array(INITIAL_BUCKETS);
  /** By row. Undefined until it is decoded, and null for bytes that are no instruction. */
  #templates: (Template | null | undefined)[] = [undefined];
  readonly #contexts: Context[] = [];

  constructor(lift: (address: bigint, context: Context) => Lifted | null) {
    this.#lift = lift;
    this.#cells.extend(STRIDE);
  }

  get rowCount(): number {
    return this.#templates.length - 1;
  }

  /** Empties a table that has grown large. No row from before may be used afterwards. */
  trim(): void {
    if (this.rowCount < MAX_ROWS) return;
    this.#cells.length = STRIDE;
    this.#buckets.fill(0);
    this.#templates = [undefined];
  }

  rowAt(address: bigint, context: Context): Row {
    return this.#find(lowHalf(address), highHalf(address), context);
  }

  /** The row that many bytes on. */
  rowAfter(row: Row, distance: number, context: Context): Row {
    const low = this.#cells.get(row * STRIDE + LOW);
    return this.#find(
      (low + distance) | 0,
      (this.#cells.get(row * STRIDE + HIGH) + carryOf(low, distance)) | 0,
      context,
    );
  }

  /** The first row with the same address, in whatever context. */
  firstTwin(row: Row): Row {
    return this.#cells.get(row * STRIDE + FIRST_TWIN) as Row;
  }

  addressOf(row: Row): bigint {
    return fromHalves(this.#cells.get(row * STRIDE + LOW), this.#cells.get(row * STRIDE + HIGH));
  }

  contextOf(row: Row): Context {
    return this.#contexts[this.#cells.get(row * STRIDE + CONTEXT)];
  }

  /** In bytes. A very large one is rounded. */
  distance(from: Row, to: Row): number {
    const cells = this.#cells;
    const low = (cells.get(to * STRIDE + LOW) >>> 0) - (cells.get(from * STRIDE + LOW) >>> 0);
    const high = (cells.get(to * STRIDE + HIGH) >>> 0) - (cells.get(from * STRIDE + HIGH) >>> 0);
    return high === 0 ? low : high * 2 ** 32 + low;
  }

  /** Null if the bytes are no instruction. */
  templateOf(row: Row): Template | null {
    const known = this.#templates[row];
    if (known !== undefined) return known;
    const lifted = this.#lift(this.addressOf(row), this.contextOf(row));
    let template: Template | null;
    if (lifted === null || lifted instanceof Template) {
      template = lifted;
    } else if (lifted instanceof Relocated) {
      template = lifted.template;
      this.#cells.set(row * STRIDE + TARGET_LOW, lowHalf(lifted.relocation.target));
      this.#cells.set(row * STRIDE + TARGET_HIGH, highHalf(lifted.relocation.target));
    } else {
      template = new Template(lifted.instruction, lifted.ops);
    }
    this.#templates[row] = template;
    return template;
  }

  /** The offset that a varnode of a row's template has there. */
  offsetOf(row: Row, varnode: Varnode): bigint {
    if (!needsRelocating(varnode)) return varnode.offset;
    return relocatedOffset(varnode, varnode.id === FROM_ADDRESS ? this.addressOf(row) : this.#targetOf(row));
  }

  /** The ops of a row's template, as they are there. */
  relocate(row: Row, { ops, isRelocatable }: Template): readonly RawOp[] {
    if (ops === null) return [];
    return isRelocatable ? relocateOps(ops, this.addressOf(row), this.#targetOf(row)) : ops;
  }

  #targetOf(row: Row): bigint {
    return fromHalves(this.#cells.get(row * STRIDE + TARGET_LOW), this.#cells.get(row * STRIDE + TARGET_HIGH));
  }

  #find(low: number, high: number, context: Context): Row {
    const cells = this.#cells;
    const bucket = bucketOf(low, high) & (this.#buckets.length - 1);
    const added = this.#templates.length;
    let twin = added;
    for (let row = this.#buckets[bucket]; row !== 0; row = cells.get(row * STRIDE + CHAIN)) {
      if (cells.get(row * STRIDE + LOW) !== low || cells.get(row * STRIDE + HIGH) !== high) continue;
      if (cells.get(row * STRIDE + CONTEXT) === context.id) return row as Row;
      twin = cells.get(row * STRIDE + FIRST_TWIN);
    }
    const at = cells.extend(STRIDE);
    cells.set(at + LOW, low);
    cells.set(at + HIGH, high);
    cells.set(at + CONTEXT, context.id);
    cells.set(at + CHAIN, this.#buckets[bucket]);
    cells.set(at + FIRST_TWIN, twin);
    this.#buckets[bucket] = added;
    this.#templates.push(undefined);
    this.#contexts[context.id] = context;
    if (added > this.#buckets.length) this.#growBuckets();
    return added as Row;
  }

  #growBuckets(): void {
    const cells = this.#cells;
    const buckets = new Int32Array(this.#buckets.length * 4);
    for (let row = 1; row < this.#templates.length; row++) {
      const bucket = bucketOf(cells.get(row * STRIDE + LOW), cells.get(row * STRIDE + HIGH)) & (buckets.length - 1);
      cells.set(row * STRIDE + CHAIN, buckets[bucket]);
      buckets[bucket] = row;
    }
    this.#buckets = buckets;
  }
}

/** Neighbouring instructions get neighbouring buckets, which the processor's cache rewards. */
function bucketOf(low: number, high: number): number {
  return ((low >>> 2) + Math.imul((low >>> 12) ^ high, 0x9e3779b1)) | 0;
}
