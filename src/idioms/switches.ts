// The pass `switches` makes one `switch` of a tree of comparisons with constants, together with the jump tables that it
// guards:
//
//     if (c == 1) A; else if (c > 5) { if (c == 9) B; else D; } else if (c == 3) C; else D;
//
//     becomes       switch (c) { case 1: A; case 3: C; case 9: B; default: D; }
//
// It starts with all the numbers at the tree's head, and lets each test divide them between its edges. The way out that
// gets the most is the default.
//
// Layer: idioms. It may import signatures and the layers before that.

import {
  addBlock,
  connect,
  dropPredecessor,
  firstAtWork,
  incoming,
  link,
  reorderBlocks,
  skipEmpty,
} from "../ir/edges.ts";
import { type Block, Exit, type FunctionIr } from "../ir/function.ts";
import { type Graph, maskOf, NONE, type Value } from "../ir/graph.ts";
import { isLowPart } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import type { Builder } from "../simplify/builder.ts";
import type { Editor } from "../simplify/editor.ts";
import { circular, intersect, measure, numbersIn, type Ranges } from "./ranges.ts";

/** A way out of the tree: a block, with the values that its phis get, and the numbers that take that way. */
interface Outlet {
  readonly to: Block;
  readonly values: readonly Value[];
  ranges: Ranges;
}

const LEAST_CASES = 3;
/** A test of a wider range reads better as a comparison. */
const MAX_VALUES_IN_COMPARED_CASE = 8n;

const MAX_VALUES_IN_TABLE_CASE = 4096n;

/** A value as its subject plus a constant. */
function shifted(builder: Builder, value: Value): { subject: Value; addend: bigint } {
  const { graph } = builder;
  const sum = isLowPart(graph, value) ? graph.left(value) : value;
  if (graph.opcode(sum) !== Op.INT_ADD || !graph.isConstant(graph.right(sum))) return { subject: value, addend: 0n };
  return { subject: builder.slice(graph.left(sum), 0, graph.size(value)), addend: graph.number(graph.right(sum)) };
}

/** The run of its subject's values for which a condition holds. It may wrap round. */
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

/** The value that a block's exit compares with constants, if it does. */
function subjectOf(builder: Builder, { exit, condition }: Block): Value | undefined {
  if (exit === Exit.Switch) return shifted(builder, withoutWidening(builder.graph, condition)).subject;
  return exit === Exit.Branch ? testOf(builder, condition)?.subject : undefined;
}

/** A quick filter: a lone branch is no tree. */
function mayHeadTree({ exit, successors }: Block): boolean {
  return exit === Exit.Switch || (exit === Exit.Branch && (onlyTests(successors[0]) || onlyTests(successors[1])));
}

function onlyTests(first: Block): boolean {
  const block = firstAtWork(first);
  return block.predecessors.length === 1 && block.ops.length === 0;
}

export function gatherSwitches(editor: Editor): boolean {
  const { fn, builder } = editor;
  const absorbed = new Set<Block>();
  let hasChanged = false;
  for (let index = 0, count = fn.blocks.length; index < count; index++) {
    const head = fn.blocks[index];
    const subject = mayHeadTree(head) && !absorbed.has(head) ? subjectOf(builder, head) : undefined;
    if (subject !== undefined && gather(editor, head, subject, absorbed)) hasChanged = true;
  }
  if (hasChanged) reorderBlocks(fn);
  return hasChanged;
}

/** A tree of tests of one value. */
interface Tree {
  readonly blocks: readonly Block[];
  readonly outlets: readonly Outlet[];
}

/** Makes a switch of the tree at `head`, if that is worth it. */
function gather({ fn, builder }: Editor, head: Block, subject: Value, absorbed: Set<Block>): boolean {
  const tree = findTree(fn, builder, head, subject);
  if (tree === undefined) return false;
  const { blocks, outlets } = tree;
  const isLoneTable = blocks.length === 1;
  if (outlets.length < 2 || (isLoneTable && subject === head.condition)) return false;

  const widest = outlets.reduce((best, outlet) => (measure(outlet.ranges) > measure(best.ranges) ? outlet : best));
  const fallback = isLoneTable ? undefined : widest;
  const cases = outlets.filter((outlet) => outlet !== fallback);
  const hasTable = blocks.some(({ exit }) => exit === Exit.Switch);
  const most = hasTable ? MAX_VALUES_IN_TABLE_CASE : MAX_VALUES_IN_COMPARED_CASE;
  if ((!hasTable && cases.length < LEAST_CASES) || cases.some(({ ranges }) => measure(ranges) > most)) return false;

  for (const block of blocks) absorbed.add(block);
  for (const next of head.successors) dropPredecessor(fn.graph, next, head);
  head.exit = Exit.Switch;
  head.condition = subject;
  head.successors = [];
  const numbered = cases.map((outlet) => ({ outlet, numbers: numbersIn(outlet.ranges) }));
  numbered.sort((a, b) => Number(a.numbers[0] - b.numbers[0]));
  if (fallback !== undefined) numbered.push({ outlet: fallback, numbers: [] });
  for (const { outlet } of numbered) addCase(fn, head, outlet);
  head.cases = numbered.map(({ numbers }) => numbers);
  return true;
}

function findTree(fn: FunctionIr, builder: Builder, head: Block, subject: Value): Tree | undefined {
  const isInside = (block: Block): boolean =>
    block !== head &&
    block.predecessors.length === 1 &&
    block.ops.length === 0 &&
    subjectOf(builder, block) === subject;
  if (head.exit === Exit.Branch && !head.successors.some((next) => isInside(skipEmpty(head, next).to)))
    return undefined;

  const ones = maskOf(fn.graph.size(subject));
  /** The numbers that reach each block of the tree. */
  const reaching = new Map<Block, Ranges>([[head, [[0n, ones]]]]);
  const outlets = new Map<string, Outlet>();
  for (const [block, numbers] of reaching) {
    for (const [side, taken] of rangesByEdge(builder, block, ones).entries()) {
      const ranges = intersect(numbers, taken);
      const { from, to } = skipEmpty(block, block.successors[side]);
      if (isInside(to)) {
        reaching.set(to, ranges);
      } else if (ranges.length > 0) {
        const values = incoming(fn, from, to);
        const key = `${to.index} ${to.address} ${values}`;
        const outlet = outlets.get(key) ?? { to, values, ranges: [] };
        outlet.ranges.push(...ranges);
        outlets.set(key, outlet);
      }
    }
  }
  return { blocks: [...reaching.keys()], outlets: [...outlets.values()] };
}

/** For each successor of a test or a table: the subject's numbers that lead there. */
function rangesByEdge(builder: Builder, block: Block, ones: bigint): Ranges[] {
  const test = block.exit === Exit.Branch ? testOf(builder, block.condition) : undefined;
  if (test !== undefined) {
    const { start, count } = test;
    return [circular(start, count, ones), circular(start + count, ones + 1n - count, ones)];
  }
  const { addend } = shifted(builder, withoutWidening(builder.graph, block.condition));
  return block.cases.map((numbers) =>
    numbers.filter((number) => number <= ones).flatMap((number) => circular(number - addend, 1n, ones)),
  );
}

/** Each case gets a block of its own, since two may lead to one block with different values for its phis. */
function addCase(fn: FunctionIr, head: Block, { to, values }: Outlet): void {
  const edge = addBlock(fn, to.address);
  link(head, edge);
  connect(fn, edge, to, values);
}
