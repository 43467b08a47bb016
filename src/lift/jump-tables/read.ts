// Reads the table of one indirect jump. Compilers have many forms of table, so none is matched. Instead:
//
// 1. Follow the jump's target back to what it is computed from, one value at a time. That is the chain:
//
//        base + sext(LOAD(table + (i << 2)))  <-  sext(...)  <-  LOAD  <-  table + ...  <-  i << 2  <-  i
//
// 2. Take for the index the value in the chain that has the tightest bound (`bounds.ts`).
// 3. Run the chain forwards for each value of the index, reading memory at each load.
//
// Layer: lift. It may import state and the layers before that.
import { type Block, type FunctionIr, spaceIn, VOLATILE } from "../../ir/function.ts";
import { type Graph, maskOf, NONE, type Value } from "../../ir/graph.ts";
import { asSum } from "../../ir/linear.ts";
import { operandsOf, phiSources } from "../../ir/walk.ts";
import { evaluate } from "../../pcode/evaluate.ts";
import { Op } from "../../pcode/opcode.ts";
import { isAddOrSubtract, isLiteral } from "../../pcode/opcode-classes.ts";
import { possibleBits } from "../../simplify/known-bits.ts";
import type { Parts } from "../../state/function-state.ts";
import { type Bound, upperBound } from "./bounds.ts";
import type { FunctionExtent } from "./extent.ts";
import type { JumpTable } from "./table.ts";

type State = Parts<"fn" | "builder" | "environment">;

/** Of a table whose bound no branch tests. */
const MAX_CASES = 4096n;
const MAX_TESTED_CASES = 65536n;
const MAX_CHAIN = 12;

/**
 * The base of a table of offsets, where it reaches the jump through a phi. No compiler merges a base with something
 * else, so the phi's other inputs come by paths that are never taken: from a call that we do not know never to return.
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
  const isFixed = (value: Value): boolean => value === base || isLiteral(graph.opcode(value));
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
export function looksLikeTable({ fn: { graph }, environment }: Parts<"fn" | "environment">, target: Value): boolean {
  const opcode = graph.opcode(target);
  if (isAddOrSubtract(opcode)) return true;
  if (opcode !== Op.LOAD || !environment.isBare) return false;
  const chain = chainFrom(graph, target);
  return chain.some((value) => isScaling(graph, value)) && graph.opcode(chain[1]) === Op.INT_ADD;
}

function isScaling(graph: Graph, value: Value): boolean {
  return graph.opcode(value) === Op.INT_LEFT || graph.opcode(value) === Op.INT_MULT;
}

/** A value of the chain that may be the table's index. */
interface Index extends Bound {
  /** Its place in the chain. */
  readonly at: number;
}

/** A jump's target, and what it is computed from. */
interface Chain {
  readonly values: readonly Value[];
  /** The place of the first load; -1 if there is none. */
  readonly load: number;
  /** The number of an operand that is not in the chain. */
  numberOf(fixed: Value): bigint;
}

export function recoverJumpTable(
  state: State,
  block: Block,
  target: Value,
  extent: FunctionExtent,
): JumpTable | undefined {
  const { fn } = state;
  const { graph } = fn;
  const base = chainFrom(graph, target).length === 1 ? mergedBase(fn, target) : undefined;
  const values = chainFrom(graph, target, base?.phi);
  const chain: Chain = {
    values,
    load: values.findIndex((value) => graph.opcode(value) === Op.LOAD),
    numberOf: (fixed) => (fixed === base?.phi ? base.address : graph.number(fixed)),
  };
  const bounded = boundedIndex(fn, chain, block);
  if (base !== undefined && !bounded?.isTested) return undefined;
  const index = bounded ?? unboundedIndex(graph, chain);
  if (index !== undefined) return readEntries(state, chain, index, extent);
  return chain.load < 0 ? unrolledSteps(state, target, extent) : undefined;
}

/** The value with the tightest bound. One that a load is made from is better than what the load gives. */
function boundedIndex(fn: FunctionIr, { values, load }: Chain, block: Block): Index | undefined {
  let best: Index | undefined;
  for (let at = 1; at < values.length; at++) {
    const found = upperBound(fn, values[at], block);
    const isAddressOfLoad = fn.graph.opcode(values[at - 1]) === Op.LOAD;
    // Once there is an index, a further load only matters if it is from a small table that leads into this one.
    if (best !== undefined && isAddressOfLoad && found.bound >= 0xffn) break;
    const leadsToTable = load >= 0 && load < at;
    const isUsable = found.isTested ? found.bound < MAX_TESTED_CASES : leadsToTable && found.bound < MAX_CASES;
    if (isUsable && (best === undefined || found.bound <= best.bound || isAddressOfLoad)) best = { ...found, at };
  }
  return best;
}

/**
 * A compiler that knows the index's range tests nothing. The index is then what gets scaled to the size of an entry.
 */
function unboundedIndex(graph: Graph, { values, load }: Chain): Index | undefined {
  if (load < 0) return undefined;
  const scaling = values.findIndex((value, at) => at > load && isScaling(graph, value));
  const at = graph.size(values[load]) === 1 ? load + 2 : scaling + 1;
  return at > load && at < values.length ? { at, bound: MAX_CASES, isTested: false, bias: 0n } : undefined;
}

/**
 * With a tested bound, every entry must lead to code. With none, the table ends at the first entry that makes no sense.
 */
function readEntries(state: State, chain: Chain, found: Index, extent: FunctionExtent): JumpTable | undefined {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  const { target, memory } = environment;
  const { bound, isTested, bias, testedSize } = found;
  const index = builder.withNumber(Op.INT_ADD, chain.values[found.at], bias);
  const possible = possibleBits(graph, index);
  const targetOfEntry = (entry: bigint): bigint | undefined => {
    let number: bigint | undefined = (entry - bias) & maskOf(graph.size(index));
    for (let at = found.at - 1; at >= 0 && number !== undefined; at--) {
      const isPastEnd = at === chain.load && !isTested && entry > 0n && extent.isNamed(number);
      if (isPastEnd) return undefined;
      number = step(state, chain.values[at], chain.values[at + 1], number, chain.numberOf);
    }
    return number === undefined
      ? undefined
      : target.codeAt(number * BigInt(target.language.codeSpace.wordSize)).address;
  };

  const targets = new Map<bigint, bigint>();
  for (let entry = 0n; entry <= bound; entry++) {
    if ((entry & ~possible) !== 0n) continue;
    const address = targetOfEntry(entry);
    const isCode = address !== undefined && memory.regionAt(address)?.isExecutable === true;
    if (isCode && (isTested || extent.isCase(address))) targets.set(entry, address);
    else if (isTested) return undefined;
    else break;
  }
  if (targets.size === 0 || (!isTested && targets.size > MAX_CASES)) return undefined;
  // A test of the low part says nothing of the rest, so the switch looks only at that part.
  return { index: builder.resize(index, testedSize ?? graph.size(index)), targets };
}

/**
 * A jump with no table, into a row of like steps: `goto start + 12 * n`, as in an unrolled division. The row ends where
 * the instructions differ.
 */
function unrolledSteps(
  { fn: { graph }, builder, environment }: State,
  target: Value,
  extent: FunctionExtent,
): JumpTable | undefined {
  const { terms, constant } = asSum(graph, target);
  const anchor = terms.find(({ value }) => graph.opcode(value) === Op.ADDRESS);
  const factors = terms.filter((term) => term !== anchor).map(({ factor }) => (factor < 0n ? -factor : factor));
  const stride = factors[0] ?? 0n;
  if (anchor === undefined || stride < 2n || factors.some((factor) => factor !== stride)) return undefined;
  const targets = new Map<bigint, bigint>();
  const known = graph.number(anchor.value) + constant;
  const firstStep = environment.target.codeAt(known).address;
  for (const direction of [-stride, stride]) {
    for (let pointer = known; targets.size < MAX_CASES; pointer += direction) {
      const { address } = environment.target.codeAt(pointer);
      if (!extent.isCase(address) || !extent.areAlike(address, firstStep)) break;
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

/** Computes one value of the chain, given the number of its operand in the chain. Undefined if that cannot be known. */
function step(
  { fn, environment }: Parts<"fn" | "environment">,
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
    // A writable entry may change, and one that the loader fills is a function of another file.
    const isFixed = environment.isConstant(address) || environment.memory.regionAt(address)?.isExecutable;
    if (!environment.isBare && (!isFixed || environment.loaderSlotAt(address)?.kind === "symbol")) return undefined;
    return environment.memory.readInteger(address, size, space.isBigEndian);
  }
  if (graph.opcode(value) === Op.SUBPIECE) return (number >> BigInt(graph.extra(value) * 8)) & maskOf(size);
  const a = graph.left(value);
  const b = graph.right(value);
  const first = a === operand ? number : numberOf(a);
  if (b === NONE) return evaluate(graph.opcode(value), size, [first], [graph.size(a)]);
  const second = b === operand ? number : numberOf(b);
  return evaluate(graph.opcode(value), size, [first, second], [graph.size(a), graph.size(b)]);
}
