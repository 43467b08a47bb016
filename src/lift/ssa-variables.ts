// SSA construction for byte-addressed storage. It runs first for the registers, and later for the stack slots.
//
// The phis are placed first (`phi-placement.ts`). A walk down the dominator tree then keeps the current value of each
// variable, as in Cytron and others (1991).
//
//
// Layer: lift. It may import state and the layers before that.

import { IntList } from "../containers/int-list.ts";
import { dominatorPreorder } from "../ir/dominators.ts";
import type { Block, FunctionIr } from "../ir/function.ts";
import { type Graph, NONE, newValueList, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Builder } from "../simplify/builder.ts";
import type { ByteRange } from "./byte-ranges.ts";
import { PhiPlacement } from "./phi-placement.ts";

export class SsaVariables {
  readonly variableRanges: readonly ByteRange[];
  readonly #graph: Graph;
  readonly #builder: Builder;
  readonly #byRank: readonly Block[];
  readonly #initial: (variable: number) => Value;
  readonly #current: Int32Array;
  /** Pairs of a variable and the value that it had, to restore when the walk leaves a block. */
  readonly #undoLog = new IntList(256);
  #placement: PhiPlacement | undefined;
  /** The new phis are the values from this one on. */
  readonly #firstPhi: number;
  readonly #variablesOfPhis = new IntList();

  /** `initial` gives a variable's value on entry, and is asked only if that is read. */
  constructor(
    fn: FunctionIr,
    builder: Builder,
    variableRanges: readonly ByteRange[],
    initial: (variable: number) => Value,
  ) {
    this.variableRanges = variableRanges;
    this.#graph = fn.graph;
    this.#builder = builder;
    this.#byRank = dominatorPreorder(fn.blocks);
    this.#initial = initial;
    this.#current = new Int32Array(variableRanges.length);
    this.#firstPhi = fn.graph.count;
  }

  get(variable: number): Value {
    if (this.#current[variable] === NONE) this.#current[variable] = this.#initial(variable);
    return this.#current[variable] as Value;
  }

  set(variable: number, value: Value): void {
    if (this.#current[variable] === value) return;
    this.#undoLog.push(variable);
    this.#undoLog.push(this.#current[variable]);
    this.#current[variable] = value;
  }

  /** `size` bytes from `start`, which lies in the variable `first`, joined from their variables. */
  read(first: number, start: number, size: number, isBigEndian: boolean): Value {
    if (this.#isWhole(first, start, size)) return this.get(first);
    const builder = this.#builder;
    const end = start + size;
    let value = NONE;
    for (let variable = first, at = start; at < end; variable++) {
      const range = this.variableRanges[variable];
      const length = Math.min(end, range.start + range.size) - at;
      const part = builder.slice(
        this.get(variable),
        significance(range.start, range.size, at, length, isBigEndian),
        length,
      );
      if (value === NONE) value = part;
      else value = isBigEndian ? builder.join(value, part) : builder.join(part, value);
      at += length;
    }
    return value;
  }

  /** With `discardsRest`, the other bytes of the variable are dead, so they need not be kept. */
  write(first: number, start: number, size: number, isBigEndian: boolean, value: Value, discardsRest: boolean): void {
    if (this.#isWhole(first, start, size) && this.#graph.size(value) === size) {
      this.set(first, value);
      return;
    }
    const builder = this.#builder;
    const end = start + size;
    for (let variable = first, at = start; at < end; variable++) {
      const range = this.variableRanges[variable];
      const length = Math.min(end, range.start + range.size) - at;
      const part = builder.slice(value, significance(start, size, at, length, isBigEndian), length);
      const offset = significance(range.start, range.size, at, length, isBigEndian);
      if (length === range.size || (discardsRest && offset === 0)) this.set(variable, builder.resize(part, range.size));
      else this.set(variable, builder.insert(this.get(variable), offset, part));
      at += length;
    }
  }

  #isWhole(variable: number, start: number, size: number): boolean {
    const range = this.variableRanges[variable];
    return range.start === start && range.size === size;
  }

  /** Notes a block that writes the variable whose phis are placed next. */
  addWriter(block: Block): void {
    this.#placement ??= new PhiPlacement(this.#byRank);
    this.#placement.addWriter(block);
  }

  /** No other value may be made until the phis of all variables are placed. */
  placePhis(variable: number, isLiveAtStart: (block: Block) => boolean): void {
    const { size } = this.variableRanges[variable];
    this.#placement?.place((block) => {
      if (!isLiveAtStart(block)) return false;
      block.phis.push(this.#graph.createWithList(Op.MULTIEQUAL, size, newValueList(block.predecessors.length)));
      this.#variablesOfPhis.push(variable);
      return true;
    });
  }

  /** Calls `visit` on each block, with the variables as they are at its start. */
  rename(visit: (block: Block) => void): void {
    const log = this.#undoLog;
    // By depth: the length of the log at the end of the last block that was visited one level up.
    const marks = new Int32Array(this.#byRank.length + 1);
    for (let rank = 0; rank < this.#byRank.length; rank++) {
      const block = this.#byRank[rank];
      const { phis, successors, depth } = block;
      while (log.length > marks[depth]) {
        const value = log.pop();
        this.#current[log.pop()] = value;
      }
      for (let at = 0; at < phis.length; at++) {
        if (phis[at] >= this.#firstPhi) this.set(this.#variablesOfPhis.get(phis[at] - this.#firstPhi), phis[at]);
      }
      visit(block);
      for (let edge = 0; edge < successors.length; edge++) this.#fillPhis(block, successors[edge]);
      marks[depth + 1] = log.length;
    }
  }

  #fillPhis(from: Block, { phis, predecessors }: Block): void {
    if (phis.length === 0 || phis[phis.length - 1] < this.#firstPhi) return;
    const edge = predecessors.indexOf(from);
    for (let at = 0; at < phis.length; at++) {
      const phi = phis[at];
      if (phi >= this.#firstPhi)
        this.#graph.list(phi)[edge] = this.get(this.#variablesOfPhis.get(phi - this.#firstPhi));
    }
  }
}

/** How many bytes of a whole are less significant than the `length` bytes at `at`. */
function significance(start: number, size: number, at: number, length: number, isBigEndian: boolean): number {
  return isBigEndian ? start + size - at - length : at - start;
}
