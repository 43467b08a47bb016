import { type Block, Exit, type FunctionIr, spaceIn, VOLATILE } from "../ir/function.ts";
import { type Graph, maskOf, NONE, type Value } from "../ir/graph.ts";
import { asSum, larger } from "../ir/linear.ts";
import { operandsOf, phiSources } from "../ir/walk.ts";
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import type { FunctionState } from "../state/environment.ts";

const MAX_CASES = 4096n;
const MAX_TESTED_CASES = 65536n;
const MAX_CHAIN = 12;
const MAX_GUARD_STEPS = 200;

/** An indirect jump as a choice by `index`. */
export interface JumpTable {
  readonly index: Value;
  /** Where it goes for each value that can occur. */
  readonly targets: ReadonlyMap<bigint, bigint>;
}

/** Where a table of no known length ends. */
export interface TableLimits {
  /** Whether a case of this function can start there. */
  isCase(address: bigint): boolean;
  /** Whether the function names this address itself, as it does the start of its next table. */
  isNamed(address: bigint): boolean;
  mnemonicAt(address: bigint): string | undefined;
}

function isLiteral(graph: Graph, value: Value): boolean {
  return graph.isConstant(value) || graph.opcode(value) === Op.ADDRESS;
}

/**
 * The table of offsets that a target adds to, if its address is merged with other things. No compiler does that, so they
 * come by paths that are never taken: from a call that is not known never to return.
 */
function mergedBase(fn: FunctionIr, target: Value): { phi: Value; address: bigint } | undefined {
  const { graph } = fn;
  const phi = operandsOf(fn, target).find((operand) => graph.opcode(operand) === Op.MULTIEQUAL);
  if (graph.opcode(target) !== Op.INT_ADD || phi === undefined) return undefined;
  const addresses = phiSources(fn, [phi]).filter((source) => graph.opcode(source) === Op.ADDRESS);
  return addresses.length === 1 ? { phi, address: graph.number(addresses[0]) } : undefined;
}

/** The target, then each value that the one before is computed from alone. `base` counts as a literal. */
function chainFrom(graph: Graph, target: Value, base = NONE): Value[] {
  const isFixed = (value: Value): boolean => value === base || isLiteral(graph, value);
  const chain = [target];
  for (let value = target; chain.length < MAX_CHAIN; ) {
    const a = graph.left(value);
    const b = graph.right(value);
    const opcode = graph.opcode(value);
    if (a === NONE || opcode === Op.RESULT || opcode === Op.SELECT) break;
    if (opcode === Op.LOAD && graph.extra(value) >= VOLATILE) break;
    if (b === NONE || isFixed(b)) value = a;
    else if (isFixed(a)) value = b;
    else break;
    if (isFixed(value)) break;
    chain.push(value);
  }
  return chain;
}

/** Whether the target is worked out from a table of code addresses, so that the jump is no call through a pointer. */
export function looksLikeTable({ fn: { graph }, environment }: FunctionState, target: Value): boolean {
  const opcode = graph.opcode(target);
  if (opcode === Op.INT_ADD || opcode === Op.INT_SUB) return true;
  if (opcode !== Op.LOAD || !environment.isBare) return false;
  const chain = chainFrom(graph, target);
  return chain.some((value) => isScaling(graph, value)) && graph.opcode(chain[1]) === Op.INT_ADD;
}

function isScaling(graph: Graph, value: Value): boolean {
  return graph.opcode(value) === Op.INT_LEFT || graph.opcode(value) === Op.INT_MULT;
}

export function recoverJumpTable(
  state: FunctionState,
  block: Block,
  target: Value,
  limits: TableLimits,
): JumpTable | undefined {
  const { fn, environment } = state;
  const { graph } = fn;
  const isStuck = chainFrom(graph, target).length === 1;
  const base = isStuck ? mergedBase(fn, target) : undefined;
  const numberOf = (fixed: Value): bigint => (fixed === base?.phi ? base.address : graph.number(fixed));
  const chain = chainFrom(graph, target, base?.phi);
  let best: { at: number; bound: bigint; isTested: boolean; size?: number; bias?: bigint } | undefined;
  for (let at = 1; at < chain.length; at++) {
    const finder = new BoundFinder(fn);
    const { bound, isTested, bias } = finder.upperBound(chain[at], block);
    const isPastLoad = graph.opcode(chain[at - 1]) === Op.LOAD;
    // Past a load that is the table itself, or the small table that leads into it.
    if (best !== undefined && isPastLoad && bound >= 0xffn) break;
    const hasTable = chain.slice(0, at).some((value) => graph.opcode(value) === Op.LOAD);
    if (
      bound < (isTested ? MAX_TESTED_CASES : MAX_CASES) &&
      (hasTable || isTested) &&
      (best === undefined || bound <= best.bound || isPastLoad)
    )
      best = { at, bound, isTested, size: finder.testedSize, bias };
  }
  if (base !== undefined && !best?.isTested) return undefined;
  // A compiler that knows the index's range tests nothing, and the table ends where its entries stop making sense.
  const load = chain.findIndex((value) => graph.opcode(value) === Op.LOAD);
  const scaling = chain.findIndex((value, at) => at > load && isScaling(graph, value));
  const unscaled = load < 0 ? -1 : graph.size(chain[load]) === 1 ? load + 2 : scaling + 1;
  if (best === undefined && unscaled > load && load >= 0 && unscaled < chain.length)
    best = { at: unscaled, bound: MAX_CASES, isTested: false };
  if (best === undefined) return load < 0 ? unrolledSteps(state, target, limits) : undefined;

  const { bias = 0n } = best;
  const index = state.builder.withNumber(Op.INT_ADD, chain[best.at], bias);
  const targets = new Map<bigint, bigint>();
  const possible =
    graph.size(index) > 8 ? -1n : (BigInt(graph.highBits(index) >>> 0) << 32n) | BigInt(graph.lowBits(index) >>> 0);
  for (let entry = 0n; entry <= best.bound; entry++) {
    if ((entry & ~possible) !== 0n) continue;
    let number: bigint | undefined = (entry - bias) & maskOf(graph.size(index));
    for (let at = best.at - 1; at >= 0 && number !== undefined; at--) {
      const isPastEnd: boolean = at === load && !best.isTested && entry > 0n && limits.isNamed(number);
      number = isPastEnd ? undefined : step(state, chain[at], chain[at + 1], number, numberOf);
    }
    const address =
      number === undefined
        ? undefined
        : environment.target.codeAt(number * BigInt(environment.target.language.codeSpace.wordSize)).address;
    const isCode = address !== undefined && environment.memory.regionAt(address)?.isExecutable === true;
    if (isCode && (best.isTested || limits.isCase(address))) targets.set(entry, address);
    else if (best.isTested) return undefined;
    else break;
  }
  if (!best.isTested && targets.size > MAX_CASES) return undefined;
  // A test of the low part says nothing of the rest.
  return targets.size > 0 ? { index: state.builder.resize(index, best.size ?? graph.size(index)), targets } : undefined;
}

/** A jump into a row of like steps, as in an unrolled division. The row ends where the instructions differ. */
function unrolledSteps(
  { fn: { graph }, builder, environment }: FunctionState,
  target: Value,
  limits: TableLimits,
): JumpTable | undefined {
  const { terms, constant } = asSum(graph, target);
  const anchor = terms.find(({ value }) => graph.opcode(value) === Op.ADDRESS);
  const factors = terms.filter((term) => term !== anchor).map(({ factor }) => (factor < 0n ? -factor : factor));
  const stride = factors[0] ?? 0n;
  if (anchor === undefined || stride < 2n || factors.some((factor) => factor !== stride)) return undefined;
  const targets = new Map<bigint, bigint>();
  const known = graph.number(anchor.value) + constant;
  const mnemonic = limits.mnemonicAt(environment.target.codeAt(known).address);
  for (const direction of [-stride, stride]) {
    for (let pointer = known; targets.size < MAX_CASES; pointer += direction) {
      const { address } = environment.target.codeAt(pointer);
      if (!limits.isCase(address) || limits.mnemonicAt(address) !== mnemonic) break;
      targets.set(pointer, address);
    }
  }
  if (targets.size <= 2) return undefined;
  const pointers = [...targets.keys()].sort((a, b) => Number(a - b));
  const distance = builder.make(Op.INT_SUB, graph.size(target), target, anchor.value);
  const first = pointers[0] - graph.number(anchor.value);
  return {
    index: builder.withNumber(Op.INT_ADD, distance, -first),
    targets: new Map(pointers.map((pointer) => [pointer - pointers[0], targets.get(pointer) ?? pointer])),
  };
}

function step(
  { fn, environment }: FunctionState,
  value: Value,
  operand: Value,
  number: bigint,
  numberOf: (fixed: Value) => bigint,
): bigint | undefined {
  const { graph } = fn;
  const size = graph.size(value);
  if (graph.opcode(value) === Op.LOAD) {
    const space = fn.spaces[spaceIn(graph.extra(value))];
    const address = number * BigInt(space.wordSize);
    // The loader's own entries are functions of other files, and writable ones may change.
    if (
      !environment.isBare &&
      (!(environment.isConstant(address) || environment.memory.regionAt(address)?.isExecutable) ||
        environment.loaderSlotAt(address)?.kind === "symbol")
    )
      return undefined;
    return environment.memory.readInteger(address, size, space.isBigEndian);
  }
  if (graph.opcode(value) === Op.SUBPIECE) return (number >> BigInt(graph.extra(value) * 8)) & maskOf(size);
  const operands = [graph.left(value), graph.right(value)].filter((input) => input !== NONE);
  const numbers = operands.map((input) => (input === operand ? number : numberOf(input)));
  return evaluate(
    graph.opcode(value),
    size,
    numbers,
    operands.map((input) => graph.size(input)),
  );
}

/** Finds how large a value can be, from its known bits and from the branches on the way to a block. */
class BoundFinder {
  readonly #fn: FunctionIr;
  /** Set if a branch looks only at that many low bytes. */
  testedSize: number | undefined;
  #steps = 0;

  constructor(fn: FunctionIr) {
    this.#fn = fn;
  }

  /** With `isTested`, a branch sets the bound, so the table has every entry up to it. It is that of `value + bias`. */
  upperBound(value: Value, block: Block): { bound: bigint; isTested: boolean; bias?: bigint } {
    const { graph } = this.#fn;
    let bound =
      graph.size(value) > 8
        ? maskOf(graph.size(value))
        : (BigInt(graph.highBits(value) >>> 0) << 32n) | BigInt(graph.lowBits(value) >>> 0);
    if (graph.opcode(value) === Op.INT_REM && graph.isConstant(graph.right(value)))
      bound = graph.number(graph.right(value)) - 1n;
    const guarded = this.#guardedBound(value, block, 0);
    if (guarded !== undefined && guarded <= bound) return { bound: guarded, isTested: true };
    // The constant of a tested sum may have gone into the address of the table.
    const sum = this.#testedSum(value, block);
    const biased = sum === NONE ? undefined : this.#guardedBound(sum, block, 0);
    if (biased === undefined || biased > bound) return { bound, isTested: false };
    return { bound: biased, isTested: true, bias: graph.number(graph.right(sum)) };
  }

  /** The nearest `value + constant` that a branch on the way compares. */
  #testedSum(value: Value, start: Block): Value {
    const { graph } = this.#fn;
    for (let block = start, steps = 0; block.index > 0 && steps < MAX_CHAIN; block = block.dominator, steps++) {
      const { condition } = block.dominator;
      for (const sum of graph.opcode(condition) === Op.INT_LESS ? operandsOf(this.#fn, condition) : []) {
        if (graph.opcode(sum) === Op.INT_ADD && graph.left(sum) === value && graph.isConstant(graph.right(sum)))
          return sum;
      }
    }
    return NONE;
  }

  #guardedBound(value: Value, start: Block, depth: number): bigint | undefined {
    const { graph } = this.#fn;
    for (let block = start; block.index > 0 && this.#steps++ < MAX_GUARD_STEPS; block = block.dominator) {
      const isMerged = block.phis.includes(value);
      if (block.predecessors.length === 1) {
        const bound = this.#edgeBound(value, block.predecessors[0], block);
        if (bound !== undefined) return bound;
      } else if (depth < 2 && (isMerged || block.predecessors.every(({ index }) => index < block.index))) {
        const bounds = block.predecessors.map((from, edge) => {
          const incoming = isMerged ? graph.list(value)[edge] : value;
          if (graph.isConstant(incoming)) return graph.number(incoming);
          return this.#edgeBound(incoming, from, block) ?? this.#guardedBound(incoming, from, depth + 1);
        });
        if (bounds.every((bound) => bound !== undefined)) return bounds.reduce(larger);
      }
      if (isMerged) break;
    }
    return undefined;
  }

  #edgeBound(value: Value, from: Block, to: Block): bigint | undefined {
    const { graph } = this.#fn;
    if (from.exit !== Exit.Branch) return undefined;
    const isTaken = from.successors[0] === to;
    const opcode = graph.opcode(from.condition);
    const a = graph.left(from.condition);
    const b = graph.right(from.condition);
    if (opcode !== Op.INT_LESS) return undefined;
    if (isTaken && graph.isConstant(b) && this.#isSame(a, value, 0)) return graph.number(b) - 1n;
    if (!isTaken && graph.isConstant(a) && this.#isSame(b, value, 0)) return graph.number(a);
    return undefined;
  }

  /** A compiler that tests memory and then loads it again for the jump has shown that it is unchanged. */
  #isSame(first: Value, second: Value, depth: number): boolean {
    const { graph } = this.#fn;
    if (first === second) return true;
    if (depth > 4) return false;
    // A compiler that tests the low half and indexes by the whole knows that the rest is zero.
    const isLowPart = graph.opcode(first) === Op.SUBPIECE && graph.extra(first) === 0;
    if (depth === 0 && isLowPart && graph.left(first) === second) {
      this.testedSize = graph.size(first);
      return true;
    }
    const isWidened = (value: Value): boolean =>
      graph.opcode(value) === Op.INT_ZEXT || graph.opcode(value) === Op.INT_SEXT;
    if (depth === 0 && isWidened(second)) return this.#isSame(first, graph.left(second), 0);
    if (depth === 0 && isWidened(first)) return this.#isSame(graph.left(first), second, 0);
    const isAlike =
      graph.opcode(first) === graph.opcode(second) &&
      graph.size(first) === graph.size(second) &&
      graph.extra(first) === graph.extra(second);
    if (
      !isAlike ||
      graph.left(first) === NONE ||
      graph.opcode(first) === Op.RESULT ||
      graph.opcode(first) === Op.SELECT
    )
      return false;
    return (
      this.#isSame(graph.left(first), graph.left(second), depth + 1) &&
      this.#isSame(graph.right(first), graph.right(second), depth + 1)
    );
  }
}
