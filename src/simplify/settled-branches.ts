// The pass `settled-branches` folds the tests that always come out one way. Obfuscators put junk behind the other:
//
//     jz there; jnz there; <junk>               the first branch has settled the second
//     if (x * (x + 1) & 1) <junk>               a product of neighbours is even
//
// The second kind is shown by trying every value of the low bits, on which alone the low bits of a sum or a product
// depend.
//
// Layer: simplify. It may import ir and the layers before that.

import { type Block, Exit } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { isLowPart } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract, isEquality, isExtension, isNegationOrBitwise } from "../pcode/opcode-classes.ts";
import type { Editor } from "./editor.ts";
import { bitLength } from "./known-bits.ts";

/** How many branches before a test are asked about it. */
const MAX_GUARDS = 3;
const BITS = 4;
const MASK = (1 << BITS) - 1;
const MAX_VARIABLES = 2;
const MAX_DEPTH = 8;

export function settleBranches(editor: Editor): boolean {
  const { fn, builder } = editor;
  const settled: [Block, boolean][] = [];
  for (let index = 0; index < fn.blocks.length; index++) {
    const block = fn.blocks[index];
    const holds =
      block.exit === Exit.Branch ? (byGuard(editor, block) ?? byLowBits(fn.graph, block.condition)) : undefined;
    if (holds !== undefined) settled.push([block, holds]);
  }
  for (const [block, holds] of settled) block.condition = builder.smallConstant(1, Number(holds));
  return settled.length > 0;
}

function byGuard({ fn: { graph }, builder }: Editor, start: Block): boolean | undefined {
  const { condition } = start;
  for (let block = start, count = 0; block.predecessors.length === 1 && count < MAX_GUARDS; count++) {
    const [guard] = block.predecessors;
    const isTaken = guard.successors[0] === block;
    block = guard;
    if (guard.exit !== Exit.Branch) continue;
    if (guard.condition === condition) return isTaken;
    const other = guard.condition;
    const [a, b] = [graph.left(condition), graph.right(condition)];
    const isRelated =
      a === other || graph.left(other) === condition || graph.left(other) === a || graph.left(other) === b;
    if (isRelated && builder.make(Op.BOOL_NEGATE, 1, other) === condition) return !isTaken;
  }
  return undefined;
}

function byLowBits(graph: Graph, condition: Value): boolean | undefined {
  const opcode = graph.opcode(condition);
  if (opcode === Op.BOOL_NEGATE) return areAlwaysEqual(graph, graph.left(condition), NONE);
  const areEqual = isEquality(opcode)
    ? areAlwaysEqual(graph, graph.left(condition), graph.right(condition))
    : areAlwaysEqual(graph, condition, NONE);
  return areEqual === undefined ? undefined : areEqual === (opcode === Op.INT_EQUAL);
}

/** False if they never are, and undefined if that is not known. NONE stands for 0. */
function areAlwaysEqual(graph: Graph, a: Value, b: Value): boolean | undefined {
  if (!hasProduct(graph, a, 0) && !hasProduct(graph, b, 0)) return undefined;
  const variables: Value[] = [];
  lowBitsOf(graph, a, variables, 0, 0);
  lowBitsOf(graph, b, variables, 0, 0);
  if (variables.length > MAX_VARIABLES) return undefined;
  let equalCount = 0;
  const count = 1 << (BITS * variables.length);
  for (let numbers = 0; numbers < count; numbers++) {
    if (lowBitsOf(graph, a, variables, numbers, 0) === lowBitsOf(graph, b, variables, numbers, 0)) equalCount++;
  }
  if (equalCount === 0) return false;
  const areSmall = bitLength(graph, a) <= BITS && (b === NONE || bitLength(graph, b) <= BITS);
  return areSmall && equalCount === count ? true : undefined;
}

function hasProduct(graph: Graph, value: Value, depth: number): boolean {
  if (value === NONE || depth === MAX_DEPTH || !keepsLowBits(graph, value)) return false;
  const b = graph.right(value);
  if (graph.opcode(value) === Op.INT_MULT && !graph.isConstant(b)) return true;
  return hasProduct(graph, graph.left(value), depth + 1) || hasProduct(graph, b, depth + 1);
}

/** Whether the low bits of a value follow from those of its operands. */
function keepsLowBits(graph: Graph, value: Value): boolean {
  const opcode = graph.opcode(value);
  if (opcode === Op.INT_LEFT) return graph.isConstant(graph.right(value));
  return (
    isAddOrSubtract(opcode) ||
    isNegationOrBitwise(opcode) ||
    isExtension(opcode) ||
    opcode === Op.INT_MULT ||
    isLowPart(graph, value)
  );
}

/** `numbers` has `BITS` bits for each of the variables. One that is new is added to them. */
function lowBitsOf(graph: Graph, value: Value, variables: Value[], numbers: number, depth: number): number {
  if (value === NONE) return 0;
  if (graph.isConstant(value)) return graph.lowBits(value) & MASK;
  if (depth === MAX_DEPTH || !keepsLowBits(graph, value)) {
    if (!variables.includes(value)) variables.push(value);
    return (numbers >> (BITS * variables.indexOf(value))) & MASK;
  }
  const right = graph.right(value);
  const a = lowBitsOf(graph, graph.left(value), variables, numbers, depth + 1);
  const b = lowBitsOf(graph, right, variables, numbers, depth + 1);
  switch (graph.opcode(value)) {
    case Op.INT_ADD:
      return (a + b) & MASK;
    case Op.INT_SUB:
      return (a - b) & MASK;
    case Op.INT_MULT:
      return (a * b) & MASK;
    case Op.INT_AND:
      return a & b;
    case Op.INT_OR:
      return a | b;
    case Op.INT_XOR:
      return a ^ b;
    case Op.INT_2COMP:
      return -a & MASK;
    case Op.INT_NEGATE:
      return ~a & MASK;
    case Op.INT_LEFT:
      return graph.number(right) < BITS ? (a << b) & MASK : 0;
    default:
      return a;
  }
}
