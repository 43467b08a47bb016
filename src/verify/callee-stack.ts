// The stack as a callee that runs for real sees it. From low addresses to high:
//
//     its own frame  |  return address, home area  |  argument slots  |  the caller's private slots  |  objects
//
// The C gives it the slots of its prototype, and the objects that pointers lead to. All else above it is withheld.
//
// Layer: verify. It may import program and the layers before that.

import { locationsIn, type Prototype } from "../state/prototype.ts";
import type { Frame } from "./frame.ts";
import type { TermByte } from "./term-bytes.ts";
import type { TracedTerm } from "./terms.ts";
import { Cut, OVERRUN } from "./trace.ts";
import type { Withholding } from "./withheld.ts";
import type { World } from "./world.ts";

export class CalleeStack {
  /** The stack pointer on entry. */
  readonly entry: bigint;
  /** The bytes below that, apart from the caller's, whose frame a tail call has given up. */
  readonly own = new Map<bigint, TermByte>();
  readonly #world: World;
  readonly #frame: Frame;
  readonly #prototype: Prototype;
  readonly #reachableFrom: bigint;
  readonly #withholding: Withholding;
  /** Where its own frame holds marked values. */
  readonly #marked = new Set<bigint>();

  /** The callee has written to a frame of its own. */
  hasFrame = false;

  constructor(
    { world, frame }: { readonly world: World; readonly frame: Frame },
    prototype: Prototype,
    entry: bigint,
    reachableFrom: bigint,
    withholding: Withholding,
  ) {
    this.entry = entry;
    this.#world = world;
    this.#frame = frame;
    this.#prototype = prototype;
    this.#reachableFrom = reachableFrom;
    this.#withholding = withholding;
  }

  /** What the callee gets of a value that it loads. `isFixed`: no input has decided the address. */
  loaded(address: bigint, term: TracedTerm, isFixed: boolean): TracedTerm {
    const last = address + BigInt(term.size - 1);
    if ((this.#isGiven(address) && this.#isGiven(last)) || this.#isShared(address)) return term;
    if (!isFixed || address >= this.#reachableFrom) throw new Cut(OVERRUN);
    const offset = (this.#isGiven(address) ? last : address) - this.entry;
    // A wide load of the last argument may take in bytes that nothing then uses.
    const isDoubtful = this.#isGiven(address) || this.#prototype.namedCount !== null;
    return this.#withholding.unpassed(term, () => `the stack at offset ${offset}`, isDoubtful);
  }

  /** Notes a store. True if it goes to an object that the C has too. */
  stores(address: bigint, value: TracedTerm): boolean {
    this.hasFrame ||= address < this.entry;
    if (address < this.entry && value.withheld !== null)
      for (let at = 0; at < value.size; at++) this.#marked.add(address + BigInt(at));
    // An object may lie where the home area would be, if the convention lets the caller leave that out.
    if (this.#isShared(address) && this.#isShared(address + BigInt(value.size - 1))) return true;
    if (this.#isGiven(address)) return false;
    throw new Cut(OVERRUN);
  }

  /** A frame is given up. Its marks would otherwise turn up in the unset variables of the next. */
  release(stackPointer: bigint): void {
    for (const address of this.#marked) {
      if (address >= stackPointer) continue;
      this.own.delete(address);
      this.#marked.delete(address);
    }
  }

  #isGiven(address: bigint): boolean {
    const { locations } = this.#world.program;
    const offset = Number(address - this.entry);
    if (offset < locations.convention.stackArgumentsOffset) return true;
    const slot = locations.locationOf({ kind: "stack", offset, size: 1 });
    const { parameters, hiddenPointer, convention } = this.#prototype;
    const homeArea = locations.abi.conventions.get(convention ?? "")?.stackArgumentsOffset ?? 0;
    return offset < homeArea || slot === hiddenPointer || locationsIn(parameters).includes(slot);
  }

  #isShared(address: bigint): boolean {
    if (address < this.#reachableFrom || address < this.entry) return false;
    return this.#frame.isDynamic || this.#frame.objectAt(address) !== undefined;
  }
}
