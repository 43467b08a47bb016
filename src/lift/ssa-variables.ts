// SSA construction for byte-addressed storage. It runs first for the registers, and later for the stack slots.
//
// Phis go at the iterated dominance frontiers of the blocks that write a variable, found as in Sreedhar and Gao, "A
// Linear Time Algorithm for Placing φ-Nodes" (1995). A walk down the dominator tree then keeps the current value of
// each variable, as in Cytron and others (1991).
//
// Layer: lift. It may import state and the layers before that.

import { dominatorPreorder } from "../ir/dominators.ts";
import type { Block, FunctionIr } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Builder } from "../simplify/builder.ts";
import type { ByteRange } from "./byte-ranges.ts";

/** Where a run of bytes lies among the variables. */
export interface VariableSpan extends ByteRange {
  readonly firstVariable: number;
  readonly isBigEndian: boolean;
}

export class SsaVariables {
  readonly variableRanges: readonly ByteRange[];
  readonly #fn: FunctionIr;
  readonly #byRank: readonly Block[];
  readonly #builder: Builder;
  readonly #initial: (variable: number) => Value;
  readonly #current: Int32Array;
  /** Pairs of a variable and the value that it had, to restore when the walk leaves a block. */
  readonly #undoLog: number[] = [];
  readonly #phis: { variable: number; phi: Value }[][];

  /** `initial` gives a variable's value on entry, and is asked only if that is read. */
  constructor(
    fn: FunctionIr,
    builder: Builder,
    variableRanges: readonly ByteRange[],
    initial: (variable: number) => Value,
  ) {
    this.variableRanges = variableRanges;
    this.#fn = fn;
    this.#byRank = dominatorPreorder(fn.blocks);
    this.#builder = builder;
    this.#initial = initial;
    this.#current = new Int32Array(variableRanges.length);
    this.#phis = fn.blocks.map(() => []);
  }

  get(variable: number): Value {
    this.#current[variable] ||= this.#initial(variable);
    return this.#current[variable] as Value;
  }

  set(variable: number, value: Value): void {
    this.#undoLog.push(variable, this.#current[variable]);
    this.#current[variable] = value;
  }

  /** The bytes of a span, joined from its variables. */
  read(span: VariableSpan): Value {
    if (this.#isWhole(span)) return this.get(span.firstVariable);
    const builder = this.#builder;
    const end = span.start + span.size;
    let value = NONE;
    for (let variable = span.firstVariable, at = span.start; at < end; variable++) {
      const variableRange = this.variableRanges[variable];
      const size = Math.min(end, variableRange.start + variableRange.size) - at;
      const part = builder.slice(this.get(variable), significance(variableRange, at, size, span.isBigEndian), size);
      if (value === NONE) value = part;
      else value = span.isBigEndian ? builder.join(value, part) : builder.join(part, value);
      at += size;
    }
    return value;
  }

  /** With `discardsRest`, the other bytes of the variable are dead, so they need not be kept. */
  write(span: VariableSpan, value: Value, discardsRest = false): void {
    if (this.#isWhole(span) && this.#fn.graph.size(value) === span.size) {
      this.set(span.firstVariable, value);
      return;
    }
    const builder = this.#builder;
    const end = span.start + span.size;
    for (let variable = span.firstVariable, at = span.start; at < end; variable++) {
      const variableRange = this.variableRanges[variable];
      const size = Math.min(end, variableRange.start + variableRange.size) - at;
      const part = builder.slice(value, significance(span, at, size, span.isBigEndian), size);
      const offset = significance(variableRange, at, size, span.isBigEndian);
      if (size === variableRange.size || (discardsRest && offset === 0))
        this.set(variable, builder.resize(part, variableRange.size));
      else this.set(variable, builder.insert(this.get(variable), offset, part));
      at += size;
    }
  }

  #isWhole({ start, size, firstVariable }: VariableSpan): boolean {
    return this.variableRanges[firstVariable].start === start && this.variableRanges[firstVariable].size === size;
  }

  /** `writers` are the blocks that write each variable. */
  placePhis(writers: readonly (readonly Block[])[]): void {
    const { blocks, graph } = this.#fn;
    // The shallowest target of any edge that leaves a subtree: most subtrees need no visit.
    const reach = new Int32Array(blocks.length).fill(blocks.length);
    for (let index = blocks.length - 1; index >= 0; index--) {
      const block = blocks[index];
      for (const next of block.successors) {
        if (next.dominator !== block) reach[index] = Math.min(reach[index], next.depth);
      }
      reach[block.dominator.index] = Math.min(reach[block.dominator.index], reach[index]);
    }
    const visited = new Int32Array(blocks.length).fill(-1);
    const hasPhi = new Int32Array(blocks.length).fill(-1);
    const walk: Block[] = [];
    for (let variable = 0; variable < writers.length; variable++) {
      if (writers[variable].length === 0) continue;
      // Sorted by depth, deepest last.
      const roots = writers[variable]
        .filter((block) => reach[block.index] <= block.depth)
        .sort((a, b) => a.depth - b.depth);
      for (let root = roots.pop(); root !== undefined; root = roots.pop()) {
        for (let block: Block | undefined = root; block !== undefined; block = walk.pop()) {
          if (visited[block.index] === variable || reach[block.index] > root.depth) continue;
          visited[block.index] = variable;
          for (let rank = block.rank + 1; rank < block.rank + block.weight; rank += this.#byRank[rank].weight)
            walk.push(this.#byRank[rank]);
          for (const next of block.successors) {
            // An edge that leaves the root's subtree leads to its dominance frontier.
            if (next.depth > root.depth || hasPhi[next.index] === variable) continue;
            hasPhi[next.index] = variable;
            const inputs = new Array<Value>(next.predecessors.length).fill(NONE);
            const phi = graph.createWithList(Op.MULTIEQUAL, this.variableRanges[variable].size, inputs);
            next.phis.push(phi);
            this.#phis[next.index].push({ variable, phi });
            // The phi writes the variable too, so its block becomes a root, in its place by depth.
            let at = roots.length;
            for (; at > 0 && roots[at - 1].depth > next.depth; at--) roots[at] = roots[at - 1];
            roots[at] = next;
          }
        }
      }
    }
  }

  /** Calls `visit` on each block, with the variables as they are at its start. */
  rename(visit: (block: Block) => void): void {
    const log = this.#undoLog;
    // By depth: the length of the log at the end of the last block that was visited there.
    const marks = [0];
    for (const block of this.#byRank) {
      while (log.length > marks[block.depth]) {
        const value = log.pop() ?? 0;
        this.#current[log.pop() ?? 0] = value;
      }
      for (const { variable, phi } of this.#phis[block.index]) this.set(variable, phi);
      visit(block);
      for (const next of block.successors) {
        const edge = next.predecessors.indexOf(block);
        for (const { variable, phi } of this.#phis[next.index]) this.#fn.graph.list(phi)[edge] = this.get(variable);
      }
      marks[block.depth + 1] = log.length;
    }
  }
}

/** How many bytes of `whole` are less significant than the `size` bytes at `at`. */
export function significance(whole: ByteRange, at: number, size: number, isBigEndian: boolean): number {
  return isBigEndian ? whole.start + whole.size - at - size : at - whole.start;
}
