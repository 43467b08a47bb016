// Classes of type variables, and the merging of two classes.
//
// This is unification in the manner of Steensgaard ("Points-to Analysis in Almost Linear Time", 1996): merging two
// pointers merges what lies at each of their offsets. But a merge that would contradict what is known is refused, such
// as that of a float with a pointer, or of two shapes whose fields overlap.
//
// Layer: types. It may import variables and the layers before that.

import { isRecord } from "../abi/layout.ts";
import { sameType } from "../abi/spelling.ts";
import { UnionFind } from "../containers/union-find.ts";
import { Hint, KINDS } from "./hints.ts";
import { type Entry, gcd, modulo, Shape } from "./shape.ts";

/** A larger shape is not tried as an array for each of its pointers. */
const MAX_TRIED_ENTRIES = 128;

export class Unifier {
  /** By the root of a class. */
  readonly shapes = new Map<number, Shape>();
  readonly sizes: Uint8Array;
  readonly hints: Uint8Array;
  readonly votes: Int32Array;
  readonly #classes: UnionFind;
  /** Pairs of variables. */
  readonly #pendingMerges: number[] = [];

  constructor(count: number) {
    this.#classes = new UnionFind(count);
    this.sizes = new Uint8Array(count);
    this.hints = new Uint8Array(count);
    this.votes = new Int32Array(count);
  }

  addHints(variable: number, hints: number): void {
    this.hints[this.find(variable)] |= hints;
  }

  find(variable: number): number {
    return this.#classes.find(variable);
  }

  hintsOf(variable: number): number {
    return this.hints[this.find(variable)];
  }

  votesOf(variable: number): number {
    return this.votes[this.find(variable)];
  }

  shapeOf(variable: number): Shape | undefined {
    return this.shapes.get(this.find(variable));
  }

  /** The shape of a variable, which this makes a pointer if it is none yet. */
  pointeeOf(variable: number): Shape {
    const root = this.find(variable);
    let shape = this.shapes.get(root);
    if (shape === undefined) {
      shape = new Shape();
      this.shapes.set(root, shape);
    }
    this.hints[root] |= Hint.Pointer;
    return shape;
  }

  /** Adds an access to a shape. If there is one like it, their variables are merged at the next `drain`. */
  enter(shape: Shape, entry: Entry): void {
    const known = shape.at(entry.offset, entry.size);
    if (known === undefined) {
      shape.put(entry);
      return;
    }
    known.count += entry.count;
    known.stride = gcd(known.stride, entry.stride);
    this.#pendingMerges.push(known.variable, entry.variable);
  }

  /** Merges two classes, and what follows from that. False if it is refused. */
  unify(first: number, second: number): boolean {
    const isMerged = this.#tryMerge(first, second);
    this.drain();
    return isMerged;
  }

  drain(): void {
    const pending = this.#pendingMerges;
    while (pending.length > 0) this.#tryMerge(pending.pop() ?? 0, pending.pop() ?? 0);
  }

  #kindsAgree(a: number, b: number): boolean {
    const first = this.hintsOf(a) & KINDS;
    const second = this.hintsOf(b) & KINDS;
    return first === 0 || second === 0 || (first & second) !== 0;
  }

  #tryMerge(first: number, second: number): boolean {
    const a = this.find(first);
    const b = this.find(second);
    if (a === b) return true;
    if (this.sizes[a] !== this.sizes[b] || !this.#kindsAgree(a, b)) return false;
    const left = this.shapes.get(a);
    const right = this.shapes.get(b);
    if (!this.#suitsString(a, right) || !this.#suitsString(b, left)) return false;
    if (left !== undefined && right !== undefined && !this.#shapesAgree(left, right)) return false;
    this.merge(a, b);
    return true;
  }

  /** A string merges only with a pointer to bytes. */
  #suitsString(variable: number, other: Shape | undefined): boolean {
    const isString = (this.hints[variable] & (Hint.Pointer | Hint.Character)) === (Hint.Pointer | Hint.Character);
    if (!isString || other === undefined || this.shapes.get(variable)?.isInformative) return true;
    if (other.call !== null || other.declared !== null || other.entries.size > 64) return false;
    return other.stride === 1 || other.hasOnlySize(1);
  }

  #shapesAgree(left: Shape, right: Shape): boolean {
    if (left.declared !== null && right.declared !== null) return sameType(left.declared, right.declared);
    const declared = left.declared ?? right.declared;
    if (declared !== null)
      return isRecord(declared) || (left.hasOnlySize(declared.size) && right.hasOnlySize(declared.size));
    if ((left.call !== null && right.entries.size > 0) || (right.call !== null && left.entries.size > 0)) return false;
    const stride = gcd(left.stride, right.stride);
    if (left.stride !== right.stride && !(this.canFold(left, stride) && this.canFold(right, stride))) return false;
    const small = left.entries.size <= right.entries.size ? left : right;
    const large = small === left ? right : left;
    if (stride > 1 && large.entries.size <= MAX_TRIED_ENTRIES) {
      const both = new Shape();
      both.entries = new Map([...right.entries, ...left.entries]);
      if (!this.canFold(both, stride)) return false;
    }
    for (const entry of small.entries.values()) if (this.#clashes(entry, large, entry.offset)) return false;
    return true;
  }

  /** Whether an entry disagrees with what a shape has at an offset. */
  #clashes(entry: Entry, shape: Shape, offset: number): boolean {
    return shape.findOverlapping(offset, entry.size, (other) => !this.#entriesAgree(entry, other)) !== undefined;
  }

  /** A wide access that only moves bytes may cover several fields. */
  #entriesAgree(first: Entry, second: Entry): boolean {
    if (first.size === second.size) return this.#kindsAgree(first.variable, second.variable);
    return (this.hintsOf((first.size > second.size ? first : second).variable) & (Hint.Pointer | Hint.Float)) === 0;
  }

  /** Merges two classes without asking whether they agree. */
  merge(first: number, second: number): void {
    const a = this.find(first);
    const b = this.find(second);
    if (a === b) return;
    this.#classes.join(a, b);
    this.hints[a] |= this.hints[b];
    this.votes[a] += this.votes[b];
    let kept = this.shapes.get(a);
    let added = this.shapes.get(b);
    if (added === undefined) return;
    this.shapes.delete(b);
    if (kept === undefined || kept.entries.size < added.entries.size) [kept, added] = [added, kept];
    this.shapes.set(a, kept);
    if (added === undefined) return;
    kept.stride = gcd(kept.stride, added.stride);
    if (added.members !== null) kept.members = new Map([...(kept.members ?? []), ...added.members]);
    kept.call ??= added.call;
    kept.declared ??= added.declared;
    for (const entry of added.entries.values()) this.enter(kept, entry);
  }

  /** Whether a shape can be an array of elements of that size. */
  canFold(shape: Shape, stride: number, maxEntries = MAX_TRIED_ENTRIES): boolean {
    if (stride === 0 || stride === shape.stride) return true;
    if (shape.entries.size > maxEntries) return false;
    if (
      shape.call !== null ||
      (shape.declared !== null && (shape.declared.size === 0 || stride % shape.declared.size !== 0))
    )
      return false;
    const folded = new Shape();
    for (const entry of shape.entries.values()) {
      const offset = modulo(entry.offset, stride);
      if (offset + entry.size > stride) {
        // Only a plain copy of bytes may span several elements.
        if (this.hintsOf(entry.variable) & (Hint.Pointer | Hint.Float)) return false;
        continue;
      }
      if (this.#clashes(entry, folded, offset)) return false;
      if (folded.at(offset, entry.size) === undefined) folded.put({ ...entry, offset });
    }
    return folded.entries.size > 0 || shape.entries.size === 0;
  }

  /** Makes an array of each shape that is stepped or indexed: what is done to one element is done to all. */
  foldArrays(): void {
    for (const shape of [...this.shapes.values()]) {
      let { stride } = shape;
      for (const entry of shape.entries.values()) stride = gcd(stride, entry.stride);
      if (stride === 0) continue;
      const entries = [...shape.entries.values()];
      const indexed = entries.filter((entry) => entry.stride > 0);
      if (holdsMemberArray(shape, indexed, stride) || !this.canFold(shape, stride, Infinity)) continue;
      shape.stride = stride;
      shape.entries = new Map();
      for (const entry of entries) this.enter(shape, { ...entry, offset: modulo(entry.offset, stride), stride: 0 });
    }
    this.drain();
  }
}

/** Whether the indexes start well inside the object, behind other fields: `list->items[i]`, and not `list[i].item`. */
function holdsMemberArray(shape: Shape, indexed: readonly Entry[], stride: number): boolean {
  const entries = [...shape.entries.values()];
  const isAllBytes = stride === 1 && entries.every(({ size }) => size <= 1);
  if (shape.stride !== 0 || isAllBytes || indexed.some(({ offset }) => offset < stride)) return false;
  const isFieldBefore = (entry: Entry): boolean =>
    entry.stride === 0 &&
    (entry.offset < stride * 2 || entry.size !== stride) &&
    indexed.every(({ offset }) => entry.offset < offset);
  return entries.some(isFieldBefore);
}
