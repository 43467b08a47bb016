// Makes one `switch` of a tree of comparisons with constants, together with the jump tables that it guards.

import { addBlock, connect, incoming, skipEmpty } from "../ir/edges.ts";
import { type Block, dropPredecessor, Exit } from "../ir/function.ts";
import { type Graph, maskOf, NONE, type Value } from "../ir/graph.ts";
import { larger, smaller } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";
import type { Builder } from "../simplify/builder.ts";
import { reorderBlocks } from "../simplify/simplify.ts";
import type { FunctionState } from "../state/environment.ts";

/** Unsigned, both ends included. */
type Ranges = (readonly [bigint, bigint])[];

interface Outlet {
  readonly to: Block;
  readonly values: readonly Value[];
  ranges: Ranges;
}

const LEAST_CASES = 3;
const MAX_VALUES_IN_COMPARED_CASE = 8n;

function intersect(first: Ranges, second: Ranges): Ranges {
  return first.flatMap(([a, b]) =>
    second.map(([c, d]) => [larger(a, c), smaller(b, d)] as const).filter(([low, high]) => low <= high),
  );
}

/** `count` numbers from `start` on, which may wrap round. */
function circular(start: bigint, count: bigint, ones: bigint): Ranges {
  const [first, last] = [start & ones, (start & ones) + count - 1n];
  return count <= 0n
    ? []
    : last <= ones
      ? [[first, last]]
      : [
          [0n, last & ones],
          [first, ones],
        ];
}

function measure(ranges: Ranges): bigint {
  return ranges.reduce((sum, [low, high]) => sum + high - low + 1n, 0n);
}

/** A value as its subject plus a constant. */
function shifted(builder: Builder, value: Value): { subject: Value; addend: bigint } {
  const { graph } = builder;
  const sum = graph.opcode(value) === Op.SUBPIECE && graph.extra(value) === 0 ? graph.left(value) : value;
  if (graph.opcode(sum) !== Op.INT_ADD || !graph.isConstant(graph.right(sum))) return { subject: value, addend: 0n };
  return { subject: builder.slice(graph.left(sum), 0, graph.size(value)), addend: graph.number(graph.right(sum)) };
}

/** The run of its subject's values for which a condition holds. */
function testOf(builder: Builder, condition: Value): { subject: Value; start: bigint; count: bigint } | undefined {
  const { graph } = builder;
  const opcode = graph.opcode(condition);
  const isConstantFirst = graph.isConstant(graph.left(condition));
  const [variable, constant] = isConstantFirst
    ? [graph.right(condition), graph.left(condition)]
    : [graph.left(condition), graph.right(condition)];
  if (variable === NONE || !graph.isConstant(constant) || graph.size(variable) > 8) return undefined;
  const { subject, addend } = shifted(builder, variable);
  const ones = maskOf(graph.size(variable));
  const number = graph.number(constant);
  if (opcode === Op.INT_EQUAL) return { subject, start: number - addend, count: 1n };
  if (opcode === Op.INT_NOTEQUAL) return { subject, start: number + 1n - addend, count: ones };
  if (opcode !== Op.INT_LESS && opcode !== Op.INT_SLESS) return undefined;
  const least = opcode === Op.INT_LESS ? 0n : (ones >> 1n) + 1n;
  const below = (number - least) & ones;
  return isConstantFirst
    ? { subject, start: number + 1n - addend, count: ones - below }
    : { subject, start: least - addend, count: below };
}

function withoutWidening(graph: Graph, value: Value): Value {
  return graph.opcode(value) === Op.INT_ZEXT ? graph.left(value) : value;
}

function subjectOf(builder: Builder, { exit, condition }: Block): Value | undefined {
  if (exit === Exit.Switch) return shifted(builder, withoutWidening(builder.graph, condition)).subject;
  return exit === Exit.Branch ? testOf(builder, condition)?.subject : undefined;
}

export function gatherSwitches(state: FunctionState): boolean {
  const { fn, builder } = state;
  const absorbed = new Set<Block>();
  let hasChanged = false;
  for (const head of [...fn.blocks]) {
    const subject = absorbed.has(head) ? undefined : subjectOf(builder, head);
    if (subject !== undefined && gather(state, head, subject, absorbed)) hasChanged = true;
  }
  if (hasChanged) reorderBlocks(fn);
  return hasChanged;
}

function gather({ fn, builder }: FunctionState, head: Block, subject: Value, absorbed: Set<Block>): boolean {
  const { graph } = fn;
  const ones = maskOf(graph.size(subject));
  const isInside = (block: Block): boolean =>
    block !== head &&
    block.predecessors.length === 1 &&
    block.ops.length === 0 &&
    subjectOf(builder, block) === subject;
  if (head.exit === Exit.Branch && !head.successors.some((next) => isInside(skipEmpty(head, next).to))) return false;
  const region = new Map<Block, Ranges>([[head, [[0n, ones]]]]);
  const outlets = new Map<string, Outlet>();
  for (const [block, reaching] of region) {
    const test = block.exit === Exit.Branch ? testOf(builder, block.condition) : undefined;
    const { addend } = shifted(builder, withoutWidening(graph, block.condition));
    for (const [side, next] of block.successors.entries()) {
      const taken =
        test === undefined
          ? block.cases[side].filter((value) => value <= ones).flatMap((value) => circular(value - addend, 1n, ones))
          : circular(
              side === 0 ? test.start : test.start + test.count,
              side === 0 ? test.count : ones + 1n - test.count,
              ones,
            );
      const ranges = intersect(reaching, taken);
      const { from, to } = skipEmpty(block, next);
      if (isInside(to)) {
        region.set(to, ranges);
        continue;
      }
      const values = incoming(fn, from, to);
      const key = `${to.index} ${to.address} ${values}`;
      const outlet = outlets.get(key) ?? { to, values, ranges: [] };
      outlet.ranges.push(...ranges);
      if (ranges.length > 0) outlets.set(key, outlet);
    }
  }
  const hasTable = [...region.keys()].some(({ exit }) => exit === Exit.Switch);
  const all = [...outlets.values()];
  if (all.length < 2 || (region.size === 1 && subject === head.condition)) return false;
  const widest = all.reduce((best, outlet) => (measure(outlet.ranges) > measure(best.ranges) ? outlet : best));
  const fallback = region.size === 1 ? undefined : widest;
  const cases = all.filter((outlet) => outlet !== fallback);
  const most = hasTable ? 4096n : MAX_VALUES_IN_COMPARED_CASE;
  if ((!hasTable && cases.length < LEAST_CASES) || cases.some(({ ranges }) => measure(ranges) > most)) return false;

  for (const block of region.keys()) absorbed.add(block);
  for (const next of head.successors) dropPredecessor(graph, next, head);
  const lowest = ({ ranges }: Outlet): bigint => ranges.reduce((least, [low]) => smaller(least, low), ones);
  const ordered = [
    ...cases.sort((a, b) => Number(lowest(a) - lowest(b))),
    ...(fallback === undefined ? [] : [fallback]),
  ];
  Object.assign(head, { exit: Exit.Switch, condition: subject, successors: [], cases: [] });
  for (const outlet of ordered) {
    const edge = addBlock(fn, outlet.to.address);
    connect(fn, head, edge, []);
    connect(fn, edge, outlet.to, outlet.values);
    const numbers =
      outlet === fallback
        ? []
        : outlet.ranges.flatMap(([low, high]) =>
            Array.from({ length: Number(high - low) + 1 }, (_, at) => low + BigInt(at)),
          );
    head.cases.push(numbers.sort((a, b) => Number(a - b)));
  }
  return true;
}
