// Finds the functions that a file does not name. There are three sources, each tried only once the surer ones are dry:
//
// 1. The target of a direct call is a function.
// 2. Code that a pointer leads to, and that no known function covers, may be one.
// 3. So may the first instruction in a gap between functions.
//
// One of the last two kinds is only tentative, until its analysis bears it out.
//
// Layer: program. It may import c/print and the layers before that.
import type { Program } from "../program.ts";
import { indexBefore, inOrder } from "../sorted.ts";
import type { View } from "../view.ts";
import { type Analysis, directCallees } from "./analysis.ts";
import { Coverage } from "./coverage.ts";

export class FunctionFinder {
  /** The tentative starts that came from gaps. Nothing may ever call them. */
  readonly fromGaps = new Set<bigint>();
  readonly #program: Program;
  /** Code pointers, by byte address. */
  readonly #found = new Map<bigint, bigint>();
  readonly #tentative = new Set<bigint>();
  readonly #rejected = new Set<bigint>();

  constructor(program: Program) {
    this.#program = program;
  }

  get count(): number {
    return this.#found.size;
  }

  /** In order. */
  get pointers(): bigint[] {
    return inOrder(this.#found.values());
  }

  isKnown(pointer: bigint): boolean {
    const address = this.#program.addressOf(pointer);
    return this.#found.has(address) || this.#program.functions.isStart(address);
  }

  /** True if the function is new. */
  add(pointer: bigint): boolean {
    if (this.isKnown(pointer)) return false;
    this.#found.set(this.#program.addressOf(pointer), pointer);
    return true;
  }

  isTentative(pointer: bigint): boolean {
    return this.#tentative.has(pointer);
  }

  /** Keeps a tentative start if its analysis went as that of a function does. True if so. */
  confirm(analysis: Analysis, view: View): boolean {
    const { pointer, isClean } = analysis;
    this.#tentative.delete(pointer);
    // Data that happens to decode is full of calls that lead nowhere.
    const isPlausibleCallee = (callee: bigint): boolean =>
      this.isKnown(callee) || this.#follows(callee, analysis, view);
    const isPlausible = isClean && (!this.fromGaps.has(pointer) || directCallees(analysis).every(isPlausibleCallee));
    if (isPlausible) this.add(pointer);
    else this.#rejected.add(pointer);
    return isPlausible;
  }

  /** The next tentative starts. Empty once there are none. */
  suggest(analyses: readonly Analysis[]): bigint[] {
    const program = this.#program;
    const coverage = new Coverage(program, analyses);
    const isNew = (pointer: bigint): boolean => {
      const address = program.addressOf(pointer);
      return (
        !this.isKnown(pointer) &&
        !this.#rejected.has(pointer) &&
        program.layout.isCode(address) &&
        !coverage.has(address)
      );
    };
    const named = analyses.flatMap(({ summary }) => summary?.addresses ?? []);
    const pointedTo = [...program.pointers.toCode, ...named].filter(
      (pointer) => isNew(pointer) && coverage.mayBeStart(pointer),
    );

    // What looks like a case of a jump table comes last, since the function that it belongs to may yet be found.
    let suggested = pointedTo.filter((pointer) => !program.pointers.likelyCases.has(pointer));
    if (suggested.length === 0 && program.image.kind !== "firmware") {
      suggested = coverage.gapStarts(this.#rejected).filter(isNew);
      for (const pointer of suggested) this.fromGaps.add(pointer);
    }
    if (suggested.length === 0) suggested = pointedTo;
    for (const pointer of suggested) this.#tentative.add(pointer);
    return suggested;
  }

  /** Dead code may call more dead code that follows it in the same gap. */
  #follows(callee: bigint, { spans }: Analysis, view: View): boolean {
    const isInSameGap = view.nextStart(spans[0], callee) >= callee;
    return callee >= spans[spans.length - 1] && isInSameGap && this.#program.layout.isCode(callee);
  }
}

/**
 * Whether a function covers one of these starts, other than its own: it jumped there, and took that code for its own.
 */
export function swallowsStart({ spans }: Analysis, entry: bigint, orderedStarts: readonly bigint[]): boolean {
  for (let at = 0; at < spans.length; at += 2) {
    const last = indexBefore(orderedStarts, spans[at + 1] - 1n, (start) => start);
    const inside = orderedStarts[last] === entry ? orderedStarts[last - 1] : orderedStarts[last];
    if (inside !== undefined && inside >= spans[at]) return true;
  }
  return false;
}
