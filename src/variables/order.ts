// Orders the statements of each block. Loads and effects keep their order. A pure value with a variable goes just
// before the first statement that needs it, and at the end of its block if none there does.
//
// Layer: variables. It may import idioms and the layers before that.

import { IntList } from "../containers/int-list.ts";
import type { Block, FunctionIr } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { resultAddedBy, type VariableChoice } from "./naming.ts";

/** For each block: its live ops and its named pure values, in order. */
export function orderStatements(fn: FunctionIr, values: readonly Value[], choice: VariableChoice): Value[][] {
  return new StatementOrder(fn, values, choice).run();
}

/** `floating` are the block's named pure values. */
const ordered = new IntList<Value>();
/** A negative entry is a value whose operands are placed. */
const stack = new IntList();

class StatementOrder {
  readonly #fn: FunctionIr;
  readonly #choice: VariableChoice;
  /** The named pure values of each block as a linked list: the first by block, and the next by value. */
  readonly #firstFloating: Int32Array;
  readonly #nextFloating: Int32Array;
  /** By RESULT: an update such as `total += f()`, which goes right after its call. */
  readonly #updates: Int32Array;
  readonly #isPlaced: Uint8Array;

  constructor(fn: FunctionIr, values: readonly Value[], choice: VariableChoice) {
    const { graph } = fn;
    this.#fn = fn;
    this.#choice = choice;
    this.#firstFloating = new Int32Array(fn.blocks.length);
    this.#nextFloating = new Int32Array(graph.count);
    this.#updates = new Int32Array(graph.count);
    this.#isPlaced = new Uint8Array(graph.count);
    for (let at = values.length - 1; at >= 0; at--) {
      const value = values[at];
      if (!choice.isNamed[value] || graph.isPinned(value) || graph.opcode(value) === Op.INPUT) continue;
      const home = choice.homes[value]?.index ?? 0;
      this.#nextFloating[value] = this.#firstFloating[home];
      this.#firstFloating[home] = value;
    }
  }

  run(): Value[][] {
    return this.#fn.blocks.map((block) => this.#orderBlock(block));
  }

  #orderBlock(block: Block): Value[] {
    const { ops } = block;
    const first = this.#firstFloating[block.index] as Value;
    ordered.length = 0;
    for (let value = first; value !== NONE; value = this.#nextFloating[value] as Value) {
      this.#updates[resultAddedBy(this.#fn, value)] = value;
    }
    for (let at = 0; at < ops.length; at++) {
      if (!this.#choice.isLive[ops[at]]) continue;
      if (first === NONE) ordered.push(ops[at]);
      else this.#place(ops[at], block);
      if (first !== NONE && this.#updates[ops[at]] !== NONE) this.#place(this.#updates[ops[at]] as Value, block);
    }
    for (let value = first; value !== NONE; value = this.#nextFloating[value] as Value) this.#place(value, block);
    return ordered.toArray();
  }

  /** Places a statement, after those of the block's named pure values that it needs. */
  #place(root: Value, block: Block): void {
    const { graph } = this.#fn;
    const { isNamed, homes } = this.#choice;
    stack.push(root);
    while (stack.length > 0) {
      const value = stack.pop() as Value;
      if (value < 0) {
        ordered.push(-value as Value);
        continue;
      }
      if (value !== root && (graph.isPinned(value) || graph.left(value) === NONE)) continue;
      if (this.#isPlaced[value] || (isNamed[value] && homes[value] !== block)) continue;
      if (value === root || isNamed[value]) {
        this.#isPlaced[value] = 1;
        stack.push(-value);
      }
      for (let index = graph.inputCount(value) - 1; index >= 0; index--) stack.push(graph.input(value, index));
    }
  }
}
