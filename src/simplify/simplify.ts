// The pass `simplify`, which the driver also runs after each pass that has changed something.
//
// A pass only records replacements. This carries them through: it makes each user anew, so that the builder folds it
// again, and then removes what has become needless.
//
//     v1 = phi(0, 0);  if (v1 != 0) A else B     becomes     B
//
// It also drops the loads and phis that nothing uses.
//
// Layer: simplify. It may import ir and the layers before that.

import { dropPredecessor, reorderBlocks } from "../ir/edges.ts";
import { Exit, type FunctionIr, isEffect } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { isDivision } from "../pcode/opcode-classes.ts";
import type { Editor } from "./editor.ts";

const MAX_ROUNDS = 8;
const MAX_PHI_ROUNDS = 12;

/** `foldLoad` replaces a load whose value the program knows, such as one from constant memory. */
export function simplify(editor: Editor, foldLoad: (load: Value) => void, checkTime: () => void): void {
  const { fn } = editor;
  removeRedundantPhis(fn);
  for (let round = 0; ; round++) {
    checkTime();
    new Sweep(editor, foldLoad).run();
    if (round === MAX_ROUNDS) return;
    checkTime();
    // Fewer edges or phis are further replacements, so they call for another sweep.
    const hasFoldedBranch = foldBranches(fn);
    if (!removeRedundantPhis(fn) && !hasFoldedBranch) return;
  }
}

/** Makes each live value anew where an operand has changed, and drops the pinned ones that it never reaches. */
class Sweep {
  readonly #editor: Editor;
  readonly #foldLoad: (load: Value) => void;
  readonly #isDone: Uint8Array;
  /** The phis that were reached. Their inputs are done last, which breaks the cycles of loops. */
  readonly #phis: Value[] = [];
  readonly #stack: Value[] = [];

  constructor(editor: Editor, foldLoad: (load: Value) => void) {
    this.#editor = editor;
    this.#foldLoad = foldLoad;
    this.#isDone = new Uint8Array(editor.fn.graph.count);
  }

  run(): void {
    const { fn } = this.#editor;
    const { graph } = fn;
    for (const block of fn.blocks) {
      for (const op of block.ops) {
        if (!isEffect(graph, op) || graph.resolve(op) !== op) continue;
        this.#refresh(op);
        if (graph.opcode(op) !== Op.CALL) continue;
        const call = fn.calls[graph.extra(op)];
        call.stackPointer = this.#refresh(call.stackPointer);
      }
      block.condition = this.#refresh(block.condition);
    }
    this.#refreshAll(fn.stackChecks);
    for (let next = 0; next < this.#phis.length; next++) this.#refreshAll(graph.list(this.#phis[next]));
    const isLive = (op: Value): boolean => this.#isDone[op] === 1 && graph.resolve(op) === op;
    for (const block of fn.blocks) {
      if (block.phis.length > 0) block.phis = block.phis.filter(isLive);
      if (block.ops.length > 0) block.ops = block.ops.filter(isLive);
    }
  }

  #refreshAll(values: Value[]): void {
    for (let index = 0; index < values.length; index++) values[index] = this.#refresh(values[index]);
  }

  /** Values made during the sweep are built from finished ones. */
  #isWaiting(value: Value): boolean {
    return value !== NONE && value < this.#isDone.length && this.#isDone[value] === 0;
  }

  /** Brings a value up to date, operands first, and returns what now stands for it. */
  #refresh(root: Value): Value {
    const { graph } = this.#editor.fn;
    const start = graph.resolve(root);
    if (!this.#isWaiting(start)) return start;
    const stack = this.#stack;
    const base = stack.length;
    stack.push(start);
    while (stack.length > base) {
      const value = graph.resolve(stack[stack.length - 1]);
      if (!this.#isWaiting(value)) {
        stack.pop();
        continue;
      }
      const height = stack.length;
      const list = graph.list(value);
      if (graph.opcode(value) === Op.MULTIEQUAL) {
        this.#phis.push(value);
        this.#isDone[value] = 1;
        continue;
      }
      for (let index = 0; index < list.length; index++) this.#await(list[index]);
      for (let index = 0; index < 3; index++) this.#await(graph.operand(value, index));
      if (stack.length > height) continue;
      this.#isDone[value] = 1;
      for (let index = 0; index < list.length; index++) list[index] = graph.resolve(list[index]);
      this.#remake(value);
    }
    return graph.resolve(root);
  }

  #await(operand: Value): void {
    const resolved = this.#editor.fn.graph.resolve(operand);
    if (this.#isWaiting(resolved)) this.#stack.push(resolved);
  }

  #remake(value: Value): void {
    const {
      builder,
      fn: { graph },
    } = this.#editor;
    if (graph.left(value) === NONE) return;
    const opcode = graph.opcode(value);
    const a = graph.resolve(graph.left(value));
    const b = graph.resolve(graph.right(value));
    const c = graph.resolve(graph.operand(value, 2));
    const hasChanged = a !== graph.left(value) || b !== graph.right(value) || c !== graph.operand(value, 2);
    graph.currentOrigin = graph.origin(value);
    if (!graph.isPinned(value)) {
      if (hasChanged) graph.replace(value, builder.make(opcode, graph.size(value), a, b, c, graph.extra(value)));
      return;
    }
    graph.setOperand(value, 0, a);
    graph.setOperand(value, 1, b);
    if (opcode === Op.LOAD) this.#foldLoad(value);
    // A division by a constant cannot trap, so it need no longer stand in a block.
    if (isDivision(opcode) && graph.isConstant(b) && graph.number(b) !== 0n) {
      graph.replace(value, builder.make(opcode, graph.size(value), a, b));
    }
  }
}

/**
 * Replaces each phi that only one value ever reaches by that value.
 *
 * It starts from the optimistic view that nothing reaches any phi, so it also sees through cycles such as `a = phi(x,
 * b); b = phi(a, b)`.
 */
function removeRedundantPhis(fn: FunctionIr): boolean {
  const { graph } = fn;
  const phis: Value[] = [];
  for (const block of fn.blocks) {
    for (const phi of block.phis) if (graph.resolve(phi) === phi) phis.push(phi);
  }
  if (phis.length === 0) return false;
  // For each phi: NONE so far, the one value that reaches it, or the phi itself if several do.
  const source = new Int32Array(graph.count);
  for (let round = 0, hasChanged = true; hasChanged; round++) {
    if (round === MAX_PHI_ROUNDS) return false;
    hasChanged = false;
    for (const phi of phis) {
      const inputs = graph.list(phi);
      let only: number = NONE;
      for (let index = 0; index < inputs.length && only !== phi; index++) {
        const input = graph.resolve(inputs[index]);
        const reaching = graph.opcode(input) === Op.MULTIEQUAL ? source[input] : input;
        if (reaching !== NONE && reaching !== only) only = only === NONE ? reaching : phi;
      }
      // Once a phi has merged two values, it stays.
      if (source[phi] !== only && source[phi] !== phi) {
        source[phi] = only;
        hasChanged = true;
      }
    }
  }
  let hasRemoved = false;
  for (const phi of phis) {
    if (source[phi] === phi || source[phi] === NONE) continue;
    graph.replace(phi, source[phi] as Value);
    hasRemoved = true;
  }
  return hasRemoved;
}

/** Makes a jump of each branch whose condition is a constant. */
function foldBranches(fn: FunctionIr): boolean {
  const { graph } = fn;
  let hasFolded = false;
  for (const block of fn.blocks) {
    if (block.exit !== Exit.Branch || !graph.isConstant(block.condition)) continue;
    const [dropped] = block.successors.splice(graph.number(block.condition) === 0n ? 0 : 1, 1);
    dropPredecessor(graph, dropped, block);
    block.exit = Exit.Jump;
    block.condition = NONE;
    hasFolded = true;
  }
  if (hasFolded) reorderBlocks(fn);
  return hasFolded;
}
