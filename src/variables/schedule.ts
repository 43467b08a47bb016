import { commonDominator } from "../ir/dominators.ts";
import { type Block, type FunctionIr, isEffect } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { countUses, liveValues, operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isAnchor } from "../types/addresses.ts";

const MAX_EXPRESSION_DEPTH = 7;
/** A type, a name, `=` and `;`. */
const NAMING_COST = 4;

/** Which values get a variable, and the order of statements. Every other value is written out where it is used. */
export interface Schedule {
  /** Each after its operands, but for phis. */
  readonly values: readonly Value[];
  readonly isNamed: Uint8Array;
  readonly movesCalls: boolean;
  /** For each block: its effects, and the named values that it computes. */
  readonly statements: readonly (readonly Value[])[];
}

/** `setjmp` is only defined as a statement or a plain test, so a function with one has `movesCalls` off. */
export function scheduleValues(fn: FunctionIr, movesCalls: boolean): Schedule {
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
  const feedsPhi = new Uint8Array(graph.count);
  /** The uses that are as an address, or as a part of one. */
  const addressUses = new Int32Array(graph.count);
  const costs = tokenCosts(fn, values);
  const userCounts = countUses(fn, values);
  const isLoneLoad = (value: Value): boolean =>
    userCounts[value] === 1 && (graph.opcode(value) === Op.LOAD || graph.opcode(value) === Op.RESULT);
  for (const block of fn.blocks) {
    for (const op of block.ops) homes[op] = block;
    if (block.condition !== NONE) use(block.condition, block, 1, 0);
    for (const phi of block.phis) {
      if (!isLive[phi]) continue;
      isNamed[phi] = 1;
      graph.list(phi).forEach((input, edge) => {
        const from = block.predecessors[edge];
        use(input, from, 1, 0);
        feedsPhi[input] = 1;
        if (resultAddedBy(fn, input) !== NONE) mustBeNamed[input] = 1;
        // Computed before the loop's test, it needs no copy on the way back.
        if (
          from.index >= block.index &&
          from.successors.length > 1 &&
          !isAnchored(fn, input) &&
          !testsPhi(fn, from.condition, block, edge)
        )
          mustBeNamed[input] = 1;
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
      const isStepForAccess =
        addressUses[value] === uses[value] - 1 &&
        graph.opcode(graph.left(value)) === Op.MULTIEQUAL &&
        graph.isConstant(graph.right(value));
      const isAddress = addressUses[value] === uses[value];
      // A load that stood in it would need a variable of its own.
      const holdsLoad = operandsOf(fn, value).some(
        (operand) => isLoneLoad(operand) || (!graph.isPinned(operand) && isLoneLoad(graph.left(operand))),
      );
      const cost = (isAddress ? costs[value] - 2 : costs[value]) + (holdsLoad ? NAMING_COST : 0);
      const isWorthIt =
        cost * uses[value] > cost + uses[value] + NAMING_COST ||
        (feedsPhi[value] === 1 && costs[value] > 1 && !isStepForAccess);
      // `p->field` says more than a pointer to the field does.
      const isMostlyAddress =
        isAddress || (addressUses[value] === uses[value] - 1 && graph.opcode(graph.left(value)) === Op.LOAD);
      const isField = isMostlyAddress && opcode === Op.INT_ADD && graph.isConstant(graph.right(value));
      const isShared = uses[value] > 1 && isWorthIt && !isField && !isAnchored(fn, value);
      isNamed[value] = Number(isShared || mustBeNamed[value] === 1 || depths[value] > MAX_EXPRESSION_DEPTH);
    }
    const isStatement = graph.isPinned(value) || isNamed[value] === 1;
    const count = isStatement ? 1 : uses[value];
    const isFree = opcode === Op.INT_ZEXT || opcode === Op.INT_SEXT || opcode === Op.SUBPIECE;
    for (const operand of operandsOf(fn, value))
      use(operand, home, count, isStatement ? 0 : depths[value] + Number(!isFree));
    if (opcode === Op.LOAD || opcode === Op.STORE) addressUses[graph.left(value)]++;
    if (opcode === Op.INT_ADD && !isStatement) {
      for (const operand of operandsOf(fn, value)) addressUses[operand] += addressUses[value];
    }
  }

  const floating = fn.blocks.map((): Value[] => []);
  for (const value of values) {
    if (graph.isPinned(value) && graph.size(value) > 0 && uses[value] > 0) isNamed[value] = 1;
    if (isNamed[value] && !graph.isPinned(value) && graph.opcode(value) !== Op.INPUT)
      floating[homes[value]?.index ?? 0].push(value);
  }
  const result = { values, isNamed, movesCalls, statements: [] };
  const isPlaced = new Uint8Array(graph.count);
  const statements = fn.blocks.map((block) => {
    const ordered = order(fn, block, floating[block.index], { isNamed, isLive, isPlaced, homes });
    return inlineLoads(fn, block, ordered, result, uses);
  });
  return { ...result, statements };
}

/** Whether a loop's test reads the old value of one of its variables, so that they must change after it. */
function testsPhi(fn: FunctionIr, value: Value, header: Block, edge: number, depth = 0): boolean {
  const { graph } = fn;
  if (header.phis.some((phi) => graph.list(phi)[edge] === value)) return false;
  if (graph.isPinned(value) || depth > 3) return header.phis.includes(value);
  return operandsOf(fn, value).some((operand) => testsPhi(fn, operand, header, edge, depth + 1));
}

/** The call's result in an update such as `total += f()`, which is one statement only if it follows the call at once. */
function resultAddedBy({ graph }: FunctionIr, value: Value): Value {
  const [a, b] = [graph.left(value), graph.right(value)];
  const [result, other] = graph.opcode(a) === Op.RESULT ? [a, b] : [b, a];
  const isUpdate =
    !graph.isPinned(value) && graph.opcode(result) === Op.RESULT && graph.opcode(other) === Op.MULTIEQUAL;
  return isUpdate ? result : NONE;
}

/** An address that C writes as a name. */
function isAnchored({ graph }: FunctionIr, value: Value): boolean {
  return (
    graph.opcode(value) === Op.INT_ADD &&
    isAnchor(graph.opcode(graph.left(value))) &&
    graph.isConstant(graph.right(value))
  );
}

/** About how many tokens each value takes to write out, if all that is pinned has a variable. */
function tokenCosts(fn: FunctionIr, values: readonly Value[]): Uint8Array {
  const { graph } = fn;
  const costs = new Uint8Array(graph.count).fill(1);
  for (const value of values) {
    const a = graph.left(value);
    if (a === NONE || graph.isPinned(value)) continue;
    const opcode = graph.opcode(value);
    const b = graph.right(value);
    const isScaling =
      (opcode === Op.INT_LEFT || opcode === Op.INT_MULT) &&
      graph.isConstant(b) &&
      graph.opcode(a) >= Op.INT_ZEXT &&
      graph.opcode(a) <= Op.INT_SEXT;
    let cost =
      costs[a] + (b === NONE ? 0 : costs[b] + 1) + (opcode === Op.SELECT ? costs[graph.operand(value, 2)] + 1 : 0);
    if (isScaling) cost = costs[a];
    else if (opcode === Op.SUBPIECE) cost += graph.extra(value) === 0 ? 2 : 5;
    else if (b === NONE && opcode !== Op.INT_ZEXT && opcode !== Op.INT_SEXT) cost += 2;
    costs[value] = Math.min(cost, 100);
  }
  return costs;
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
  const updates = new Map(floating.map((value) => [resultAddedBy(fn, value), value]));
  updates.delete(NONE);
  const roots = updates.size === 0 ? ops : ops.flatMap((op) => [op, updates.get(op) ?? []].flat());
  for (const root of [...roots, ...floating]) {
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

/**
 * Moves a load or a division that is used once into the statement that uses it, if no effect lies between them; and
 * likewise a call, if nothing that touches memory does.
 */
function inlineLoads(
  fn: FunctionIr,
  block: Block,
  ordered: readonly Value[],
  schedule: Schedule,
  uses: Int32Array,
): Value[] {
  const { graph } = fn;
  const movable = new Map<Value, number>();
  const moved = new Set<Value>();
  /** The one movable value that holds a call. */
  let calling = NONE;
  let hasTakenCall = false;
  const absorb = (operands: readonly Value[], isCertain: boolean): number => {
    let depth = 0;
    for (const operand of operands) {
      const below = movable.get(operand);
      if (below !== undefined && below < MAX_EXPRESSION_DEPTH && (isCertain || operand !== calling)) {
        schedule.isNamed[operand] = 0;
        movable.delete(operand);
        moved.add(graph.left(operand));
        hasTakenCall ||= operand === calling;
        depth = Math.max(depth, below + 1);
      } else if (!schedule.isNamed[operand] && !graph.isPinned(operand) && movable.size > 0) {
        depth = Math.max(depth, absorbInto(operand, isCertain) + 1);
      }
    }
    return depth;
  };
  const absorbInto = (value: Value, isCertain: boolean): number => {
    const opcode = graph.opcode(value);
    const operands = operandsOf(fn, value);
    if (opcode !== Op.SELECT && opcode !== Op.BOOL_AND && opcode !== Op.BOOL_OR) return absorb(operands, isCertain);
    return Math.max(absorb(operands.slice(0, 1), isCertain), absorb(operands.slice(1), false));
  };
  let callDepth = 0;
  for (const value of ordered) {
    if (graph.opcode(value) === Op.RESULT) {
      const isOnly = fn.calls[graph.extra(graph.left(value))].results.length === 1;
      calling = isOnly && uses[value] === 1 && schedule.movesCalls ? value : NONE;
      if (calling !== NONE) movable.set(value, callDepth + 1);
      continue;
    }
    hasTakenCall = false;
    const depth = absorbInto(value, true);
    if (!graph.isPinned(value)) continue;
    movable.delete(calling);
    calling = hasTakenCall ? value : NONE;
    callDepth = depth;
    if (isEffect(graph, value)) movable.clear();
    else if (uses[value] === 1) movable.set(value, depth);
  }
  if (block.condition !== NONE) absorb([block.condition], true);
  if (block.successors.length === 1) {
    const [next] = block.successors;
    const edge = next.phis.length > 0 ? next.predecessors.indexOf(block) : -1;
    absorb(
      next.phis.filter((phi) => schedule.isNamed[phi]).map((phi) => graph.list(phi)[edge]),
      true,
    );
  }
  return ordered.filter(
    (value) =>
      schedule.isNamed[value] || (isEffect(graph, value) && !(graph.opcode(value) === Op.CALL && moved.has(value))),
  );
}

/** Calls `visit` on each variable that writing this value out reads. */
export function forEachRead(fn: FunctionIr, { isNamed }: Schedule, value: Value, visit: (read: Value) => void): void {
  const pending = [value];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (isNamed[next]) visit(next);
    else for (const operand of operandsOf(fn, next)) pending.push(operand);
  }
}
