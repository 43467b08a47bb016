// Takes an address apart into its one pointer and the integers that are added to it: `p + 4 * i + 8`.
//
// Layer: types. It may import variables and the layers before that.

import { EMPTY } from "../containers/arrays.ts";
import type { Value } from "../ir/graph.ts";
import { type Graph, NONE } from "../ir/graph.ts";
import { asSum, type Term } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract, isAnchor } from "../pcode/opcode-classes.ts";

/** An address as one pointer plus integers. */
export interface AddressParts {
  readonly base: Value;
  readonly terms: readonly Term[];
  readonly constant: bigint;
}

/** The terms of a sum that could be its pointer. An anchor is certain to be, and a scaled term is not. */
function candidateBases(graph: Graph, terms: readonly Term[]): readonly Term[] {
  if (terms.length === 1) return mayBeBase(graph, terms[0]) ? terms : EMPTY;
  return candidatesAmong(graph, terms);
}

function candidatesAmong(graph: Graph, terms: readonly Term[]): readonly Term[] {
  const anchors = terms.filter(({ value }) => isAnchor(graph.opcode(value)));
  if (anchors.length > 0) return anchors.length === 1 && anchors[0].factor === 1n ? anchors : EMPTY;
  return terms.filter((term) => mayBeBase(graph, term));
}

function mayBeBase(graph: Graph, { value, factor }: Term): boolean {
  const opcode = graph.opcode(value);
  const isRounded = opcode === Op.INT_AND && graph.lowBits(graph.right(value)) < 0;
  const isLeaf = graph.isPinned(value) || graph.left(value) === NONE;
  return factor === 1n && (isLeaf || opcode === Op.SELECT || isAddOrSubtract(opcode) || isRounded);
}

/** A value as a sum, down to the values that have variables. */
export interface AddressSum {
  readonly terms: readonly Term[];
  readonly constant: bigint;
  /** The terms that could be its pointer. */
  readonly candidates: readonly Term[];
}

/** The sums of one function, each taken apart once. */
export class AddressSums {
  readonly #graph: Graph;
  readonly #isNamed: Uint8Array;
  // By value.
  readonly #takenApart: (AddressSum | undefined)[];
  readonly #whole: (AddressSum | undefined)[];

  constructor(graph: Graph, isNamed: Uint8Array) {
    this.#graph = graph;
    this.#isNamed = isNamed;
    this.#takenApart = new Array(graph.count);
    this.#whole = new Array(graph.count);
  }

  /** A value that has a variable is its own one term. */
  ofUse(value: Value): AddressSum {
    if (!this.#isNamed[value]) return this.ofDefinition(value);
    this.#whole[value] ??= this.#withCandidates([{ value, factor: 1n }], 0n);
    return this.#whole[value];
  }

  /** Taken apart even if it has a variable. */
  ofDefinition(value: Value): AddressSum {
    const known = this.#takenApart[value];
    if (known !== undefined) return known;
    const { terms, constant } = asSum(this.#graph, value, this.#isNamed);
    this.#takenApart[value] = this.#withCandidates(terms, constant);
    return this.#takenApart[value];
  }

  #withCandidates(terms: readonly Term[], constant: bigint): AddressSum {
    return { terms, constant, candidates: candidateBases(this.#graph, terms) };
  }
}
