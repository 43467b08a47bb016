// Sorts the values of one function into classes, and gathers what each class's uses say about its type.
//
// Values that a phi or a SELECT joins are one class, and get one type. A use gives a class a `Hint` (a load through it
// says pointer), or votes on its signedness (`<s` says signed). `evidence.ts` weighs each operation, and `spread.ts`
// carries the hints through sums.
//
// Layer: types. It may import variables and the layers before that.

import { IntList } from "../containers/int-list.ts";
import { UnionFind } from "../containers/union-find.ts";
import type { FunctionIr } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { signedNumber, type Term } from "../ir/linear.ts";
import { isAnchoredOffset, isOffset } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract, isChoice, isNegationOrBitwise } from "../pcode/opcode-classes.ts";
import { isNonNegative } from "../simplify/known-bits.ts";
import type { AddressSum } from "./addresses.ts";
import { Hint } from "./hints.ts";

export class LocalClasses {
  readonly #fn: FunctionIr;
  readonly #isUnoptimised: boolean;
  readonly #classes: UnionFind;
  /** Values that meet in arithmetic share their signedness. */
  readonly #groups: UnionFind;
  readonly #hints: Uint8Array;
  readonly #votes: Int32Array;
  /** Loads from one address, two by two. */
  readonly twins = new IntList<Value>();

  constructor(fn: FunctionIr, values: readonly Value[], isUnoptimised: boolean) {
    const { count } = fn.graph;
    this.#fn = fn;
    this.#isUnoptimised = isUnoptimised;
    this.#classes = new UnionFind(count);
    this.#groups = new UnionFind(count);
    this.#hints = new Uint8Array(count);
    this.#votes = new Int32Array(count);
    for (let at = 0; at < values.length; at++) this.#joinOperands(values[at]);
    this.#joinSamePlaces(values);
  }

  find(value: Value): Value {
    return this.#classes.find(value) as Value;
  }

  hintsOf(value: Value): number {
    return this.#hints[this.#classes.find(value)];
  }

  /** Above zero for signed. */
  votesOf(value: Value): number {
    return this.#votes[this.#groups.find(value)];
  }

  /** Whether an index is never negative, as far as can be seen. */
  countsUp(index: Value): boolean {
    const { graph } = this.#fn;
    const core = graph.opcode(index) === Op.INT_SEXT ? graph.left(index) : index;
    if (isNonNegative(graph, core) || this.#isUnoptimised) return true;
    const isUpward = (input: Value): boolean => {
      const step = graph.opcode(input) === Op.INT_ADD && graph.left(input) === core ? graph.right(input) : input;
      return graph.isConstant(step) && signedNumber(graph, step) >= 0n;
    };
    return graph.opcode(core) === Op.MULTIEQUAL && graph.list(core).every(isUpward);
  }

  /** Whether a loop's variable may get smaller. */
  walksDown(phi: Value): boolean {
    const { graph } = this.#fn;
    for (let index = graph.inputCount(phi) - 1; index >= 0; index--) {
      const input = graph.input(phi, index);
      if (graph.left(input) === phi && !(isOffset(graph, input) && signedNumber(graph, graph.right(input)) > 0n))
        return true;
    }
    return false;
  }

  /**
   * The term of an address that is its pointer. In doubt, the earliest parameter that is not known to be an integer.
   */
  baseOf({ candidates }: AddressSum): Term | undefined {
    if (candidates.length > 1) return this.#likeliestBase(candidates);
    return candidates.length === 1 ? candidates[0] : undefined;
  }

  #likeliestBase(candidates: readonly Term[]): Term | undefined {
    const { graph } = this.#fn;
    const known = candidates.filter(({ value }) => this.hintsOf(value) & Hint.Pointer);
    if (known.length > 0) return known.length === 1 ? known[0] : undefined;
    const open = candidates.filter(({ value }) => (this.hintsOf(value) & Hint.Integer) === 0);
    const inputs = open
      .filter(({ value }) => graph.opcode(value) === Op.INPUT)
      .sort((a, b) => graph.extra(a.value) - graph.extra(b.value));
    return inputs[0] ?? open[0];
  }

  /** A constant or a fixed address is one value for all its uses, however unrelated they are. It joins no class. */
  isShared(value: Value): boolean {
    const { graph } = this.#fn;
    const isLeaf = graph.left(value) === NONE && graph.opcode(value) !== Op.INPUT && !graph.isPinned(value);
    return isLeaf || isAnchoredOffset(graph, value);
  }

  #joinOperands(value: Value): void {
    const { graph } = this.#fn;
    const opcode = graph.opcode(value);
    const isCopy = isChoice(opcode);
    const isArithmetic = isAddOrSubtract(opcode) || opcode === Op.INT_MULT || isNegationOrBitwise(opcode);
    if (!isCopy && !isArithmetic) return;
    const count = graph.inputCount(value);
    for (let at = opcode === Op.SELECT ? 1 : 0; at < count; at++) {
      const operand = graph.input(value, at);
      if (this.isShared(operand)) continue;
      if (isCopy) this.#classes.join(value, operand);
      this.#groups.join(value, operand);
    }
  }

  hint(value: Value, hints: number): void {
    if (value !== NONE && !this.isShared(value)) this.#hints[this.#classes.find(value)] |= hints;
  }

  vote(value: Value, votes: number): void {
    if (!this.isShared(value)) this.#votes[this.#groups.find(value)] += votes;
  }

  /** What is read from one place several times has one type. */
  #joinSamePlaces(values: readonly Value[]): void {
    const { graph } = this.#fn;
    // By address.
    const firstLoads = new Int32Array(graph.count);
    for (let at = 0; at < values.length; at++) {
      const load = values[at];
      if (graph.opcode(load) !== Op.LOAD) continue;
      const other = firstLoads[graph.left(load)] as Value;
      const isTwin = other !== NONE && graph.size(other) === graph.size(load);
      if (isTwin && !this.isShared(graph.left(load))) this.#groups.join(other, load);
      else firstLoads[graph.left(load)] = load;
      if (!isTwin) continue;
      this.twins.push(other);
      this.twins.push(load);
    }
  }
}
