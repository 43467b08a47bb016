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

import { IntList } from "../containers/int-list.ts";
import { dropPredecessor, reorderBlocks } from "../ir/edges.ts";
import { type Block, Exit, type FunctionIr, isEffect } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { isDivision } from "../pcode/opcode-classes.ts";
import type { Builder } from "./builder.ts";
import type { Editor } from "./editor.ts";

const MAX_ROUNDS = 8;
const MAX_PHI_ROUNDS = 12;

/** `foldLoad` replaces a load whose value the program knows, such as one from constant memory. */
export function simplify(editor: Editor, foldLoad: (load: Value) => void, checkTime: () => void): void {
  const { fn } = editor;
  fn.knownLive = null;
  removeRedundantPhis(fn);
  for (let round = 0; ; round++) {
    checkTime();
    const hasChangedPhi = new Sweep(editor, foldLoad).run();
    if (round === MAX_ROUNDS) return;
    checkTime();
    // Fewer edges or phis are further replacements, so they call for another sweep.
    const hasFoldedBranch = foldBranches(fn);
    const hasRemovedPhi = (hasChangedPhi || hasFoldedBranch) && removeRedundantPhis(fn);
    if (!hasRemovedPhi && !hasFoldedBranch) return;
  }
}

// No sweep starts another, so these serve all.
const stack = new IntList<Value>(256);
/** The phis that were reached. Their inputs are done last, which breaks the cycles of loops. */
const reachedPhis = new IntList<Value>(256);

/** Makes each live value anew where an operand has changed, and drops the pinned ones that it never reaches. */
class Sweep {
  readonly #fn: FunctionIr;
  readonly #graph: Graph;
  readonly #builder: Builder;
  readonly #foldLoad: (load: Value) => void;
  /** Values made during the sweep lie past its end. They are built from finished ones. */
  readonly #isDone: Uint8Array;

  constructor({ fn, builder }: Editor, foldLoad: (load: Value) => void) {
    this.#fn = fn;
    this.#graph = fn.graph;
    this.#builder = builder;
    this.#foldLoad = foldLoad;
    this.#isDone = new Uint8Array(fn.graph.count);
    this.#isDone[NONE] = 1;
  }

  /** True if some phi has got an input that it did not have when the sweep began. */
  run(): boolean {
    const { graph, blocks, stackChecks } = this.#fn;
    const edits = graph.editCount;
    stack.length = 0;
    reachedPhis.length = 0;
    for (let index = 0; index < blocks.length; index++) this.#refreshRoots(blocks[index]);
    this.#refreshAll(stackChecks);
    let hasChangedPhi = false;
    for (let next = 0; next < reachedPhis.length; next++) {
      if (this.#refreshAll(graph.list(reachedPhis.get(next)))) hasChangedPhi = true;
    }
    for (let index = 0; index < blocks.length; index++) {
      this.#dropDead(blocks[index].phis);
      this.#dropDead(blocks[index].ops);
    }
    return hasChangedPhi && graph.editCount !== edits;
  }

  #refreshRoots(block: Block): void {
    const graph = this.#graph;
    const { ops } = block;
    for (let at = 0; at < ops.length; at++) {
      const op = ops[at];
      if (!isEffect(graph, op) || graph.resolve(op) !== op) continue;
      this.#refresh(op);
      if (graph.opcode(op) !== Op.CALL) continue;
      const call = this.#fn.calls[graph.extra(op)];
      call.stackPointer = this.#refresh(call.stackPointer);
    }
    block.condition = this.#refresh(block.condition);
  }

  /** True if any has changed. */
  #refreshAll(values: Value[]): boolean {
    let hasChanged = false;
    for (let index = 0; index < values.length; index++) {
      const value = this.#refresh(values[index]);
      hasChanged ||= value !== values[index];
      values[index] = value;
    }
    return hasChanged;
  }

  #dropDead(ops: Value[]): void {
    let count = 0;
    for (let at = 0; at < ops.length; at++) {
      const op = ops[at];
      if (op < this.#isDone.length && this.#isDone[op] === 1 && this.#graph.resolve(op) === op) ops[count++] = op;
    }
    if (count < ops.length) ops.length = count;
  }

  #isWaiting(value: Value): boolean {
    return value < this.#isDone.length && this.#isDone[value] === 0;
  }

  /** Brings a value up to date, operands first, and returns what now stands for it. */
  #refresh(root: Value): Value {
    const graph = this.#graph;
    const start = graph.resolve(root);
    if (!this.#isWaiting(start)) return start;
    stack.push(start);
    while (stack.length > 0) {
      const value = graph.resolve(stack.get(stack.length - 1));
      if (!this.#isWaiting(value)) stack.length--;
      else this.#visit(value);
    }
    return graph.resolve(root);
  }

  /** Finishes a value, or else stacks the operands that it waits for. */
  #visit(value: Value): void {
    const graph = this.#graph;
    const opcode = graph.opcode(value);
    const height = stack.length;
    let isStale = false;
    if (opcode === Op.MULTIEQUAL) reachedPhis.push(value);
    const count = opcode === Op.MULTIEQUAL ? 0 : graph.inputCount(value);
    for (let index = 0; index < count; index++) {
      const operand = graph.input(value, index);
      const resolved = graph.resolve(operand);
      isStale ||= resolved !== operand;
      if (this.#isWaiting(resolved)) stack.push(resolved);
    }
    if (stack.length > height) return;
    this.#isDone[value] = 1;
    if (isStale || opcode === Op.LOAD || isDivision(opcode)) this.#remake(value, isStale);
  }

  #remake(value: Value, isStale: boolean): void {
    const graph = this.#graph;
    if (graph.left(value) === NONE) {
      const list = graph.list(value);
      for (let index = 0; index < list.length; index++) list[index] = graph.resolve(list[index]);
      return;
    }
    const opcode = graph.opcode(value);
    const a = graph.resolve(graph.left(value));
    const b = graph.resolve(graph.right(value));
    graph.currentOrigin = graph.origin(value);
    if (!graph.isPinned(value)) {
      const c = graph.resolve(graph.operand(value, 2));
      if (isStale) graph.replace(value, this.#builder.make(opcode, graph.size(value), a, b, c, graph.extra(value)));
      return;
    }
    if (isStale) {
      graph.setOperand(value, 0, a);
      graph.setOperand(value, 1, b);
    }
    if (opcode === Op.LOAD) this.#foldLoad(value);
    // A division by a constant cannot trap, so it need no longer stand in a block.
    if (isDivision(opcode) && graph.isConstant(b) && !graph.isNumber(b, 0)) {
      graph.replace(value, this.#builder.make(opcode, graph.size(value), a, b));
    }
  }
}

/** The phis that are not known to merge two values. */
const openPhis = new IntList<Value>(256);

/**
 * Replaces each phi that only one value ever reaches by that value.
 *
 * It starts from the optimistic view that nothing reaches any phi, so it also sees through cycles such as `a = phi(x,
 * b); b = phi(a, b)`. A phi that has merged two values stays, and leaves the work list.
 */
function removeRedundantPhis({ graph, blocks }: FunctionIr): boolean {
  openPhis.length = 0;
  for (let index = 0; index < blocks.length; index++) {
    const { phis } = blocks[index];
    for (let at = 0; at < phis.length; at++) if (graph.resolve(phis[at]) === phis[at]) openPhis.push(phis[at]);
  }
  if (openPhis.length === 0) return false;
  // For each phi: NONE so far, the one value that reaches it, or the phi itself if several do.
  const sources = new Int32Array(graph.count);
  for (let round = 0, hasChanged = true; hasChanged; round++) {
    if (round === MAX_PHI_ROUNDS) return false;
    hasChanged = false;
    let count = 0;
    for (let at = 0; at < openPhis.length; at++) {
      const phi = openPhis.get(at);
      const source = onlySourceOf(graph, phi, sources);
      hasChanged ||= sources[phi] !== source;
      sources[phi] = source;
      if (source !== phi) openPhis.set(count++, phi);
    }
    openPhis.length = count;
  }
  let hasRemoved = false;
  for (let at = 0; at < openPhis.length; at++) {
    const phi = openPhis.get(at);
    if (sources[phi] === NONE) continue;
    graph.replace(phi, sources[phi] as Value);
    hasRemoved = true;
  }
  return hasRemoved;
}

function onlySourceOf(graph: Graph, phi: Value, sources: Int32Array): number {
  const inputs = graph.list(phi);
  let only: number = NONE;
  for (let index = 0; index < inputs.length && only !== phi; index++) {
    const input = graph.resolve(inputs[index]);
    const reaching = graph.opcode(input) === Op.MULTIEQUAL ? sources[input] : input;
    if (reaching !== NONE && reaching !== only) only = only === NONE ? reaching : phi;
  }
  return only;
}

/** Makes a jump of each branch whose condition is a constant. */
function foldBranches(fn: FunctionIr): boolean {
  const { graph } = fn;
  let hasFolded = false;
  for (let index = 0; index < fn.blocks.length; index++) {
    const block = fn.blocks[index];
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
