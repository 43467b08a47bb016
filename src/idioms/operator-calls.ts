// The pass `operator-calls`. Where a processor has no instruction for an operator, its compiler calls a helper. This
// puts the operator back:
//
//     r0:r1 = __aeabi_dmul(r0:r1, r2:r3)          becomes      a * b
//     if (__ltdf2(a, b) < 0)                      becomes      if (a < b)
//
// `program/helpers/operators.ts` says which callees are such helpers.
//
// Layer: idioms. It may import signatures and the layers before that.
import { type Algebra, floatTest } from "../abi/library/operators.ts";
import type { Block } from "../ir/function.ts";
import type { Graph, Value } from "../ir/graph.ts";
import { liveValues } from "../ir/walk.ts";
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import { givesBoolean, isDivision, isPure } from "../pcode/opcode-classes.ts";
import { gather, scatterTo } from "../signatures/apply/parts.ts";
import type { Parts } from "../state/function-state.ts";
import { registerLocation } from "../state/locations.ts";
import type { OperatorHelper } from "../state/operator-helper.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites">;

/** A value that depends on nothing but how two floats compare. */
interface Comparison {
  readonly operands: readonly Value[];
  /** What it is for less, equal, greater and unordered. */
  readonly outcomes: readonly bigint[];
}

export function replaceOperatorCalls(state: State): boolean {
  const { fn, sites } = state;
  if (!sites.some(({ callee }) => callee?.helper !== undefined)) return false;
  const live = liveValues(fn);
  const comparisons = new Map<Value, Comparison>();
  for (const block of fn.blocks) replaceIn(state, block, comparisons);
  if (comparisons.size > 0) replaceTests(state, live, comparisons);
  return true;
}

function algebraOf({ builder }: State): Algebra<Value> {
  return {
    make: (opcode, size, a, b, c) => builder.make(opcode, size, a, b, c),
    constant: (size, number) => builder.constant(size, BigInt.asUintN(size * 8, number)),
  };
}

function replaceIn(state: State, block: Block, comparisons: Map<Value, Comparison>): void {
  const { graph } = state.fn;
  const given = block.ops;
  block.ops = [];
  for (let at = 0; at < given.length; at++) {
    const op = given[at];
    const helper = graph.opcode(op) === Op.CALL ? state.sites[graph.extra(op)].callee?.helper : undefined;
    if (helper === undefined) {
      block.ops.push(op);
      continue;
    }
    const results: Value[] = [];
    while (at + 1 < given.length && graph.opcode(given[at + 1]) === Op.RESULT) results.push(given[++at]);
    replaceCall(state, block, op, helper, results, comparisons);
  }
}

function replaceCall(
  state: State,
  block: Block,
  op: Value,
  { operator, prototype }: OperatorHelper,
  results: readonly Value[],
  comparisons: Map<Value, Comparison>,
): void {
  const { fn, environment } = state;
  const { graph } = fn;
  const call = fn.calls[graph.extra(op)];
  graph.currentOrigin = graph.origin(op);
  const locations = environment.locations.locationsOf(call.arguments);
  const held = new Map(locations.map((location, at) => [location, graph.list(op)[at + 1]]));
  const operands = prototype.parameters.map((parameter) => gather(state, parameter, held));
  const values = operator.apply(algebraOf(state), operands).map((value) => pinned(state, block, value));
  for (const result of results) {
    const size = graph.size(result);
    const location = registerLocation(call.results[graph.extra(result)]);
    graph.replace(result, scatterTo(state, location, size, prototype.results, values));
    const outcomes = operator.outcomes?.map((outcome) => BigInt.asUintN(size * 8, outcome));
    if (outcomes !== undefined) comparisons.set(result, { operands, outcomes });
  }
}

/** A division may trap, so it must stay where the call was. */
function pinned(state: State, block: Block, value: Value): Value {
  const { graph } = state.fn;
  const opcode = graph.opcode(value);
  if (opcode === Op.INT_ZEXT) return state.builder.resize(pinned(state, block, graph.left(value)), graph.size(value));
  if (!isDivision(opcode) || graph.isPinned(value)) return value;
  const division = graph.create(opcode, graph.size(value), graph.left(value), graph.right(value), 0);
  block.ops.push(division);
  return division;
}

/** Code tests a comparison's result in many ways. Each is run on the four outcomes, which shows the test that it is. */
function replaceTests(state: State, live: readonly Value[], comparisons: Map<Value, Comparison>): void {
  const { graph } = state.fn;
  for (const value of live) {
    const comparison = derivedComparison(graph, value, comparisons);
    if (comparison === undefined) continue;
    comparisons.set(value, comparison);
    const { operands, outcomes } = comparison;
    if (!givesBoolean(graph.opcode(value)) && outcomes.some((outcome) => outcome > 1n)) continue;
    graph.currentOrigin = graph.origin(value);
    const holds = floatTest(
      algebraOf(state),
      operands[0],
      operands[1],
      outcomes.map((outcome) => outcome === 1n),
    );
    const test = state.builder.resize(holds, graph.size(value));
    if (test !== value) graph.replace(value, test);
  }
}

function derivedComparison(graph: Graph, value: Value, known: ReadonlyMap<Value, Comparison>): Comparison | undefined {
  const opcode = graph.opcode(value);
  if (!isPure(opcode) || graph.isPinned(value)) return undefined;
  const inputs = Array.from({ length: graph.inputCount(value) }, (_, at) => graph.input(value, at));
  const operands = inputs.map((input) => known.get(input)?.operands).find((found) => found !== undefined);
  if (operands === undefined) return undefined;
  if (!inputs.every((input) => graph.isConstant(input) || known.get(input)?.operands === operands)) return undefined;
  const outcomes: bigint[] = [];
  for (let index = 0; index < 4; index++) {
    const numbers = inputs.map((input) => known.get(input)?.outcomes[index] ?? graph.number(input));
    const sizes = inputs.map((input) => graph.size(input));
    if (opcode === Op.SUBPIECE) numbers.push(BigInt(graph.extra(value)));
    const outcome = evaluate(opcode, graph.size(value), numbers, sizes);
    if (outcome === undefined) return undefined;
    outcomes.push(outcome);
  }
  return { operands, outcomes };
}
