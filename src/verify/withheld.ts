// When a callee is run for real, it finds all that the machine code left in the registers and on the stack. The C hands
// it only the arguments of its prototype. The rest is withheld: it keeps its value, but is marked, and the mark follows
// its bits through every op. If a marked bit decides anything, the C has dropped an input of the callee:
//
//     mov ecx, 5; call f      f: lea eax, [ecx + 1]; ret      the C is `f()`, and the result depends on ECX
//
// Layer: verify. It may import program and the layers before that.

import { hex } from "../formats/error.ts";
import { Op } from "../pcode/opcode.ts";
import { ones, type TracedTerm, type Withheld } from "./terms.ts";
import { Mismatch, type TraceStep } from "./trace.ts";

/** With these, code also fills a part of a register and leaves the rest as it finds it. */
const MOVES = new Set([Op.COPY, Op.SUBPIECE, Op.PIECE, Op.INT_ZEXT, Op.SELECT, Op.INT_AND, Op.INT_OR]);

/** What one call withholds. */
export class Withholding {
  /** Nothing that is made up has decided the callee's path so far. */
  isPathCertain = true;
  readonly #step: TraceStep;
  readonly #callee: string;
  readonly #marks: Withheld[] = [];
  #doubtsAll = false;

  constructor(step: TraceStep, callee: string) {
    this.#step = step;
    this.#callee = callee;
  }

  /** Marks what lies in a place that the C does not pass. */
  unpassed(term: TracedTerm, place: () => string, isDoubtful: boolean): TracedTerm {
    return this.#mark(term, ~term.unset, isDoubtful, () => {
      const call = `${this.#callee}, called at ${hex(this.#step.address)},`;
      throw new Mismatch("call", `${call} uses ${place()}, which the C does not pass`);
    });
  }

  /** Marks the leftover bits of an argument. The C may pass anything for them, unless the callee uses them. */
  leftover(term: TracedTerm, parameter: number, isDoubtful: boolean): TracedTerm {
    return this.#mark(term, term.leftoverBits, isDoubtful, () => this.#step.needed.add(parameter));
  }

  /**
   * The callee goes on to a variadic function, which a made-up count may have take more than it was given, or to a
   * stub, which leaves unset the variables that the real function would fill.
   */
  doubtAll(): void {
    this.#doubtsAll = true;
    for (const mark of this.#marks) mark.isDoubtful = true;
  }

  /** Made-up inputs now choose the callee's path, which no real run need ever take. */
  excuseDoubtful(): void {
    this.isPathCertain = false;
    for (const mark of this.#marks) mark.isExcused ||= mark.isDoubtful && !mark.isComputedWith;
  }

  #mark(term: TracedTerm, bits: bigint, isDoubtful: boolean, use: () => void): TracedTerm {
    const withheldBits = BigInt.asUintN(term.size * 8, bits);
    if (withheldBits === 0n) return term;
    const source = { isDoubtful: isDoubtful || this.#doubtsAll, isComputedWith: false, isExcused: false, use };
    this.#marks.push(source);
    return { ...term, withheld: [{ source, bits: withheldBits }] };
  }
}

export function noteOperands(opcode: Op, operands: readonly TracedTerm[]): void {
  for (const { withheld } of operands) {
    if (withheld === null || MOVES.has(opcode)) continue;
    for (const { source } of withheld) source.isComputedWith = true;
  }
}

/** A load through a withheld pointer is no use of it yet: the C drops a load whose value nothing needs. */
export function loadedThrough(pointer: TracedTerm, value: TracedTerm): TracedTerm {
  if (pointer.withheld === null) return value;
  noteOperands(Op.LOAD, [pointer]);
  return dependingOn([pointer], value);
}

/** The value, with each of its bits marked as any bit of the operands is. */
export function dependingOn(operands: readonly TracedTerm[], value: TracedTerm): TracedTerm {
  const sources = new Set(operands.flatMap(({ withheld }) => withheld?.map(({ source }) => source) ?? []));
  if (sources.size === 0) return value;
  return { ...value, withheld: [...sources].map((source) => ({ source, bits: ones(value.size) })) };
}

/** A branch, a store's address, a result or an argument of a library function depends on the term. */
export function relyOn({ withheld }: TracedTerm): void {
  if (withheld === null) return;
  for (const { source } of withheld) if (!source.isExcused) source.use();
}

/** The term goes to memory outside the stack. Padding and saved registers do so too, so a doubtful copy is no use. */
export function relyOnStored({ withheld }: TracedTerm): void {
  if (withheld === null) return;
  for (const { source } of withheld)
    if (!source.isExcused && (!source.isDoubtful || source.isComputedWith)) source.use();
}
