import { commonDominator } from "../ir/dominators.ts";
import { type Block, type FunctionIr, isEffect } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { liveValues, operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";

const MAX_EXPRESSION_DEPTH = 7;

/** Which values get a variable, and the order of statements. Every other value is written out where it is used. */
export interface Schedule {
  /** Each after its operands, but for phis. */
  readonly values: readonly Value[];
  readonly isNamed: Uint8Array;
  /** For each block: its effects, and the named values that it computes. */
  readonly statements: readonly (readonly Value[])[];
}

export function schedule(fn: FunctionIr): Schedule {
  const { graph } = fn;
  const values = liveValues(fn);
  const uses = new Int32Array(graph.count);
  const isNamed = new Uint8Array(graph.count);
  /** The latest block that comes before all of a value's uses; a pinned value's own. */
  const homes = new Array<Block | undefined>(graph.count);
  /** How deep a value lies in the statement that it is written out in. */
  const depths = new Uint8Array(graph.count);
  const use = (value: Value, block: Block, count: number, depth: number): void => {
    uses[value] += count;
    depths[value] = Math.max(depths[value], depth);
    const home = homes[value];
    if (graph.isPinned(value) || graph.left(value) === NONE) return;
    homes[value] = home === undefined ? block : commonDominator(home, block);
  };
  const isLive = new Uint8Array(graph.count);
  for (const value of values) isLive[value] = 1;
  const mustBeNamed = new Uint8Array(graph.count);
  for (const block of fn.blocks) {
    for (const op of block.ops) homes[op] = block;
    if (block.condition !== NONE) use(block.condition, block, 1, 0);
    for (const phi of block.phis) {
      if (!isLive[phi]) continue;
      isNamed[phi] = 1;
      graph.list(phi).forEach((input, edge) => {
        const from = block.predecessors[edge];
        use(input, from, 1, 0);
        // Computed before the loop's test, it needs no copy on the way back.
        if (from.index >= block.index && from.successors.length > 1) mustBeNamed[input] = 1;
      });
    }
  }
  for (let index = values.length - 1; index >= 0; index--) {
    const value = values[index];
    const home = homes[value];
    const opcode = graph.opcode(value);
    if (opcode === Op.INPUT) isNamed[value] = 1;
    if (home === undefined || opcode === Op.MULTIEQUAL) continue;
    if (!graph.isPinned(value)) {
      if (graph.left(value) === NONE) continue;
      const isShared = uses[value] > 1 && !isCheap(fn, value);
      isNamed[value] = Number(isShared || mustBeNamed[value] === 1 || depths[value] > MAX_EXPRESSION_DEPTH);
    }
    const isStatement = graph.isPinned(value) || isNamed[value] === 1;
    const count = isStatement ? 1 : uses[value];
    for (const operand of operandsOf(fn, value)) use(operand, home, count, isStatement ? 0 : depths[value] + 1);
  }

  const floating = fn.blocks.map((): Value[] => []);
  for (const value of values) {
    if (graph.isPinned(value) && graph.size(value) > 0 && uses[value] > 0) isNamed[value] = 1;
    if (isNamed[value] && !graph.isPinned(value) && graph.opcode(value) !== Op.INPUT)
      floating[homes[value]?.index ?? 0].push(value);
  }
  const result = { values, isNamed, statements: [] };
  const isPlaced = new Uint8Array(graph.count);
  const statements = fn.blocks.map((block) => {
    const ordered = order(fn, block, floating[block.index], { isNamed, isLive, isPlaced, homes });
    return inlineLoads(fn, block, ordered, result, uses);
  });
  return { ...result, statements };
}

/** Worth writing again rather than keeping in a variable. */
function isCheap({ graph }: FunctionIr, value: Value): boolean {
  const opcode = graph.opcode(value);
  if (opcode === Op.INT_ZEXT || opcode === Op.INT_SEXT) return true;
  if (opcode === Op.SUBPIECE) return graph.extra(value) === 0 && graph.left(graph.left(value)) === NONE;
  const base = graph.opcode(graph.left(value));
  const isOffset = opcode === Op.INT_ADD && graph.isConstant(graph.right(value));
  return isOffset && (base === Op.FRAME || base === Op.INPUT);
}

interface Placing {
  readonly isNamed: Uint8Array;
  readonly isLive: Uint8Array;
  readonly isPlaced: Uint8Array;
  readonly homes: readonly (Block | undefined)[];
}

/** The block's ops, with each named pure value just before the first that needs it. */
function order(
  fn: FunctionIr,
  block: Block,
  floating: readonly Value[],
  { isNamed, isLive, isPlaced, homes }: Placing,
): Value[] {
  const { graph } = fn;
  const ops = block.ops.filter((op) => isLive[op]);
  if (floating.length === 0) return ops;
  const ordered: Value[] = [];
  const stack: number[] = [];
  for (const root of [...ops, ...floating]) {
    for (let entry: number | undefined = root; entry !== undefined; entry = stack.pop()) {
      const value = Math.abs(entry) as Value;
      if (entry < 0) {
        ordered.push(value);
        continue;
      }
      if (value !== root && (graph.isPinned(value) || graph.left(value) === NONE)) continue;
      if (isPlaced[value] || (isNamed[value] && homes[value] !== block)) continue;
      if (value === root || isNamed[value]) {
        isPlaced[value] = 1;
        stack.push(-value);
      }
      for (const operand of operandsOf(fn, value).toReversed()) stack.push(operand);
    }
  }
  return ordered;
}

/** Moves a load or a division that is used once into the statement that uses it, if no effect lies between them. */
function inlineLoads(
  fn: FunctionIr,
  block: Block,
  ordered: readonly Value[],
  plan: Schedule,
  uses: Int32Array,
): Value[] {
  const { graph } = fn;
  const movable = new Map<Value, number>();
  const absorb = (operands: readonly Value[]): number => {
    let depth = 0;
    for (const operand of operands) {
      const below = movable.get(operand);
      if (below !== undefined && below < MAX_EXPRESSION_DEPTH) {
        plan.isNamed[operand] = 0;
        movable.delete(operand);
        depth = Math.max(depth, below + 1);
      } else if (!plan.isNamed[operand] && !graph.isPinned(operand) && movable.size > 0) {
        depth = Math.max(depth, absorb(operandsOf(fn, operand)) + 1);
      }
    }
    return depth;
  };
  for (const value of ordered) {
    if (graph.opcode(value) === Op.RESULT) continue;
    const depth = absorb(operandsOf(fn, value));
    if (!graph.isPinned(value)) continue;
    if (isEffect(graph, value)) movable.clear();
    else if (uses[value] === 1) movable.set(value, depth);
  }
  if (block.condition !== NONE) absorb([block.condition]);
  if (block.successors.length === 1) {
    const [next] = block.successors;
    const edge = next.phis.length > 0 ? next.predecessors.indexOf(block) : -1;
    absorb(next.phis.filter((phi) => plan.isNamed[phi]).map((phi) => graph.list(phi)[edge]));
  }
  return ordered.filter((value) => plan.isNamed[value] || isEffect(graph, value));
}

/** Calls `visit` on each variable that writing this value out reads. */
export function forEachRead(fn: FunctionIr, { isNamed }: Schedule, value: Value, visit: (read: Value) => void): void {
  const pending = [value];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (isNamed[next]) visit(next);
    else for (const operand of operandsOf(fn, next)) pending.push(operand);
  }
}
