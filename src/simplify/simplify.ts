import { computeDominators, reversePostorder } from "../ir/dominators.ts";
import { dropPredecessor, Exit, type FunctionIr, isDivision, isEffect } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { foldLoad } from "../lift/linkage.ts";
import { Op } from "../pcode/opcode.ts";
import type { FunctionState } from "../state/environment.ts";

const MAX_ROUNDS = 8;
const MAX_PHI_ROUNDS = 12;

/** Carries every replacement through the graph, and removes the phis, branches and ops that it makes needless. */
export function simplify(state: FunctionState): void {
  removeRedundantPhis(state.fn);
  for (let round = 0; ; round++) {
    state.checkTime();
    new Sweep(state).run();
    if (round === MAX_ROUNDS) return;
    state.checkTime();
    const hasFoldedBranch = foldBranches(state.fn);
    if (!removeRedundantPhis(state.fn) && !hasFoldedBranch) return;
  }
}

/** Makes each live value anew where an operand has changed, and drops the pinned ones that it never reaches. */
class Sweep {
  readonly #state: FunctionState;
  readonly #isDone: Uint8Array;
  readonly #phis: Value[] = [];
  readonly #stack: Value[] = [];

  constructor(state: FunctionState) {
    this.#state = state;
    this.#isDone = new Uint8Array(state.fn.graph.count);
  }

  run(): void {
    const { fn } = this.#state;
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

  #refresh(root: Value): Value {
    const { graph } = this.#state.fn;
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
    const resolved = this.#state.fn.graph.resolve(operand);
    if (this.#isWaiting(resolved)) this.#stack.push(resolved);
  }

  #remake(value: Value): void {
    const {
      builder,
      fn: { graph },
    } = this.#state;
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
    if (opcode === Op.LOAD) foldLoad(this.#state, value);
    if (isDivision(opcode) && graph.isConstant(b) && graph.number(b) !== 0n) {
      graph.replace(value, builder.make(opcode, graph.size(value), a, b));
    }
  }
}

/** Optimistic, so that it sees through cycles: a phi that only one value ever reaches is that value. */
function removeRedundantPhis(fn: FunctionIr): boolean {
  const { graph } = fn;
  const phis: Value[] = [];
  for (const block of fn.blocks) {
    for (const phi of block.phis) if (graph.resolve(phi) === phi) phis.push(phi);
  }
  if (phis.length === 0) return false;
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

/** After a change of edges: drops what is no longer reached, and renews the order and the dominators. */
export function reorderBlocks(fn: FunctionIr): void {
  const before = fn.blocks;
  fn.blocks = reversePostorder(before[0], before);
  for (const block of before) {
    if (block.index >= 0) continue;
    for (const next of block.successors) if (next.index >= 0) dropPredecessor(fn.graph, next, block);
  }
  computeDominators(fn.blocks);
}

/** Joins each block to the one before it, where control has no other way. */
export function joinBlocks({ fn }: FunctionState): boolean {
  let hasJoined = false;
  for (const block of fn.blocks) {
    while (
      block.index > 0 &&
      block.exit === Exit.Jump &&
      block.successors[0]?.predecessors.length === 1 &&
      block.successors[0] !== block &&
      block.successors[0].phis.length === 0
    ) {
      const [next] = block.successors;
      for (const op of next.ops) block.ops.push(op);
      Object.assign(block, {
        exit: next.exit,
        condition: next.condition,
        cases: next.cases,
        successors: next.successors,
      });
      for (const { predecessors } of next.successors) predecessors[predecessors.indexOf(next)] = block;
      next.successors = [];
      hasJoined = true;
    }
  }
  if (hasJoined) reorderBlocks(fn);
  return false;
}
