// Chooses the values that get a variable. A pure value gets one if writing it out at each use would be longer, or if it
// lies too deep in an expression. It is then computed in the latest block that comes before all its uses, as in Click,
// "Global Code Motion / Global Value Numbering" (1995).
//
// Layer: variables. It may import idioms and the layers before that.

import { commonDominator } from "../ir/dominators.ts";
import { isBackEdge } from "../ir/edges.ts";
import type { Block, FunctionIr } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { isAnchoredOffset, isOffset } from "../ir/match.ts";
import { countUses, operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isExtension, isMemoryAccess } from "../pcode/opcode-classes.ts";

/** In tokens: a type, a name, `=` and `;`. */
const NAMING_COST = 4;

export const MAX_EXPRESSION_DEPTH = 7;

/** All are by value. */
export interface VariableChoice {
  readonly isNamed: Uint8Array;
  readonly isLive: Uint8Array;
  /** How often the C would mention it. */
  readonly uses: Int32Array;
  /** The block in which it is computed. */
  readonly homes: readonly (Block | undefined)[];
}

/** `values` are the live ones, each after its operands. */
export function chooseVariables(fn: FunctionIr, values: readonly Value[]): VariableChoice {
  return new VariableChooser(fn, values);
}

class VariableChooser implements VariableChoice {
  readonly isNamed: Uint8Array;
  readonly isLive: Uint8Array;
  readonly uses: Int32Array;
  readonly homes: (Block | undefined)[];
  readonly #fn: FunctionIr;
  /** How deep a value lies in the statement that it is written out in. */
  readonly #depths: Uint8Array;
  readonly #mustBeNamed: Uint8Array;
  readonly #feedsPhi: Uint8Array;
  /** The uses that are as an address, or as a part of one. */
  readonly #addressUses: Int32Array;
  readonly #costs: Uint8Array;
  readonly #userCounts: Int32Array;

  constructor(fn: FunctionIr, values: readonly Value[]) {
    const { graph } = fn;
    this.#fn = fn;
    this.isNamed = new Uint8Array(graph.count);
    this.isLive = new Uint8Array(graph.count);
    this.uses = new Int32Array(graph.count);
    this.homes = new Array(graph.count);
    this.#depths = new Uint8Array(graph.count);
    this.#mustBeNamed = new Uint8Array(graph.count);
    this.#feedsPhi = new Uint8Array(graph.count);
    this.#addressUses = new Int32Array(graph.count);
    this.#costs = tokenCosts(fn, values);
    this.#userCounts = countUses(fn, values);

    for (let index = 0; index < values.length; index++) this.isLive[values[index]] = 1;
    for (let index = 0; index < fn.blocks.length; index++) this.#startBlock(fn.blocks[index]);
    // Users before their operands, so that all of a value's uses are counted when its turn comes.
    for (let index = values.length - 1; index >= 0; index--) this.#decide(values[index]);
    // A pinned value has a variable for now. `inlineLoads` may take it away again.
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if (graph.isPinned(value) && graph.size(value) > 0 && this.uses[value] > 0) this.isNamed[value] = 1;
    }
  }

  #use(value: Value, block: Block, count: number, depth: number): void {
    const { graph } = this.#fn;
    this.uses[value] += count;
    this.#depths[value] = Math.max(this.#depths[value], depth);
    if (graph.isPinned(value) || graph.left(value) === NONE) return;
    const home = this.homes[value];
    this.homes[value] = home === undefined ? block : commonDominator(home, block);
  }

  #startBlock(block: Block): void {
    const fn = this.#fn;
    const { ops, phis } = block;
    for (let at = 0; at < ops.length; at++) this.homes[ops[at]] = block;
    if (block.condition !== NONE) this.#use(block.condition, block, 1, 0);
    for (let at = 0; at < phis.length; at++) {
      const phi = phis[at];
      if (!this.isLive[phi]) continue;
      this.isNamed[phi] = 1;
      for (let edge = 0; edge < block.predecessors.length; edge++) {
        const input = fn.graph.input(phi, edge);
        const from = block.predecessors[edge];
        this.#use(input, from, 1, 0);
        this.#feedsPhi[input] = 1;
        // A loop's next value that is computed before its last test needs no copy on the way back.
        const leavesByTest = isBackEdge(from, block) && from.successors.length > 1;
        const goesBeforeTest =
          leavesByTest && !isAnchoredOffset(fn.graph, input) && !testsPhi(fn, from.condition, block, edge);
        if (goesBeforeTest || resultAddedBy(fn, input) !== NONE) this.#mustBeNamed[input] = 1;
      }
    }
  }

  /** Decides on one value, and counts its uses of its operands. */
  #decide(value: Value): void {
    const { graph } = this.#fn;
    const home = this.homes[value];
    const opcode = graph.opcode(value);
    if (opcode === Op.INPUT) this.isNamed[value] = 1;
    if (home === undefined || opcode === Op.MULTIEQUAL) return;
    if (!graph.isPinned(value)) {
      const isTooDeep = this.#depths[value] > MAX_EXPRESSION_DEPTH;
      if (isTooDeep || this.#mustBeNamed[value] || this.#isWorthSharing(value)) this.isNamed[value] = 1;
    }

    // What is written out twice mentions its operands twice.
    const isStatement = graph.isPinned(value) || this.isNamed[value] === 1;
    const isInvisible = isExtension(opcode) || opcode === Op.SUBPIECE;
    const depth = this.#depths[value] + (isInvisible ? 0 : 1);
    for (let index = graph.inputCount(value) - 1; index >= 0; index--) {
      const operand = graph.input(value, index);
      if (isStatement) this.#use(operand, home, 1, 0);
      else this.#use(operand, home, this.uses[value], depth);
      if (opcode === Op.INT_ADD && !isStatement) this.#addressUses[operand] += this.#addressUses[value];
    }
    if (isMemoryAccess(opcode)) this.#addressUses[graph.left(value)]++;
  }

  #isWorthSharing(value: Value): boolean {
    const { graph } = this.#fn;
    const uses = this.uses[value];
    if (uses < 2 || isAnchoredOffset(graph, value)) return false;
    const otherUses = uses - this.#addressUses[value];
    const base = graph.opcode(graph.left(value));
    // `p->field` says more than a pointer to the field does.
    const isMostlyAddress = otherUses === 0 || (otherUses === 1 && base === Op.LOAD);
    if (isMostlyAddress && isOffset(graph, value)) return false;

    // A value that a phi takes needs a variable anyway, unless it is `p + 1` in `p[1] = x; p++`.
    const isStepForAccess = otherUses === 1 && base === Op.MULTIEQUAL && graph.isConstant(graph.right(value));
    if (this.#feedsPhi[value] && this.#costs[value] > 1 && !isStepForAccess) return true;

    let cost = this.#costs[value];
    // As an address, the sum vanishes into an index.
    if (otherUses === 0) cost -= 2;
    if (this.#holdsLoneLoad(value)) cost += NAMING_COST;
    return cost * uses > cost + uses + NAMING_COST;
  }

  /** Whether writing the value out twice would repeat a load, which would then need a variable instead. */
  #holdsLoneLoad(value: Value): boolean {
    const { graph } = this.#fn;
    const isLoneLoad = (part: Value): boolean =>
      this.#userCounts[part] === 1 && (graph.opcode(part) === Op.LOAD || graph.opcode(part) === Op.RESULT);
    return operandsOf(this.#fn, value).some(
      (operand) => isLoneLoad(operand) || (!graph.isPinned(operand) && isLoneLoad(graph.left(operand))),
    );
  }
}

/** Whether a loop's test reads the old value of one of its variables, so that they must change after it. */
function testsPhi(fn: FunctionIr, value: Value, header: Block, edge: number, depth = 0): boolean {
  const { graph } = fn;
  if (header.phis.some((phi) => graph.list(phi)[edge] === value)) return false;
  if (graph.isPinned(value) || depth > 3) return header.phis.includes(value);
  return operandsOf(fn, value).some((operand) => testsPhi(fn, operand, header, edge, depth + 1));
}

/** About how many tokens each value takes to write out, if all that is pinned has a variable. */
function tokenCosts(fn: FunctionIr, values: readonly Value[]): Uint8Array {
  const { graph } = fn;
  const costs = new Uint8Array(graph.count).fill(1);
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const a = graph.left(value);
    if (a === NONE || graph.isPinned(value)) continue;
    const opcode = graph.opcode(value);
    const b = graph.right(value);
    // The scaling of an index vanishes into `items[i]`.
    const isScaling =
      (opcode === Op.INT_LEFT || opcode === Op.INT_MULT) && graph.isConstant(b) && isExtension(graph.opcode(a));
    let cost = costs[a];
    if (b !== NONE) cost += costs[b] + 1;
    if (opcode === Op.SELECT) cost += costs[graph.operand(value, 2)] + 1;
    if (isScaling) cost = costs[a];
    else if (opcode === Op.SUBPIECE) cost += graph.extra(value) === 0 ? 2 : 5;
    else if (b === NONE && !isExtension(opcode)) cost += 2;
    costs[value] = Math.min(cost, 100);
  }
  return costs;
}

/**
 * The call's result in an update such as `total += f()`, which is one statement only if it follows the call at once.
 */
export function resultAddedBy({ graph }: FunctionIr, value: Value): Value {
  const side = graph.opcode(graph.left(value)) === Op.RESULT ? 0 : 1;
  const result = graph.operand(value, side);
  const other = graph.operand(value, 1 - side);
  const isUpdate =
    !graph.isPinned(value) && graph.opcode(result) === Op.RESULT && graph.opcode(other) === Op.MULTIEQUAL;
  return isUpdate ? result : NONE;
}
