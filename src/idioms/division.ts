// The pass `divisions` recovers `/` and `%` by a constant:
//
//     (uint64_t)x * 0xcccccccd >> 35       becomes       x / 10
//
// Compilers divide with a multiplication and shifts, in many forms (Granlund and Montgomery, "Division by Invariant
// Integers using Multiplication", 1994). Rather than match each form, this runs the expression. The first input for
// which it is not 0 is the divisor. Such an expression never falls as its input rises, so it is a division if it steps
// where one does at both ends of the range. Points in between are tried as well.
//
// Layer: idioms. It may import signatures and the layers before that.

import type { FunctionIr } from "../ir/function.ts";
import { type Graph, maskOf, NONE, type Value } from "../ir/graph.ts";
import { liveValues, operandsOf } from "../ir/walk.ts";
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import { isExtension } from "../pcode/opcode-classes.ts";
import type { Editor } from "../simplify/editor.ts";
import { bitLength } from "../simplify/known-bits.ts";

/** The operations that such an expression is made of. */
const PARTS = new Set([
  Op.INT_ZEXT,
  Op.INT_SEXT,
  Op.SUBPIECE,
  Op.INT_ADD,
  Op.INT_SUB,
  Op.INT_MULT,
  Op.INT_LEFT,
  Op.INT_RIGHT,
  Op.INT_SRIGHT,
  Op.INT_AND,
  Op.INT_2COMP,
  Op.SELECT,
  Op.INT_SLESS,
]);
const MAX_DEPTH = 12;
/** A smaller factor is an ordinary multiplication. */
const LEAST_MAGIC = 50n;
const SCATTERED_POINTS = 24n;

export function recoverDivisions({ fn, builder }: Editor): boolean {
  const { graph } = fn;
  let hasChanged = false;
  for (const { root, multiplied } of findCandidates(fn)) {
    for (const dividend of innermostFirst(graph, multiplied)) {
      const found = dependsOnlyOn(graph, root, dividend, 0) ? identify(graph, root, dividend) : undefined;
      if (found === undefined) continue;
      graph.currentOrigin = graph.origin(root);
      const result = builder.withNumber(found.opcode, dividend, found.divisor);
      const size = graph.size(root);
      const keepsSign = (found.opcode === Op.INT_SDIV || found.opcode === Op.INT_SREM) && size > graph.size(result);
      graph.replace(root, keepsSign ? builder.make(Op.INT_SEXT, size, result) : builder.resize(result, size));
      hasChanged = true;
      break;
    }
  }
  return hasChanged;
}

/** The values that come from a magic multiplication, or from a correction for the sign, and have been shifted since. */
function findCandidates(fn: FunctionIr): { root: Value; multiplied: Value }[] {
  const { graph } = fn;
  const subjects = new Int32Array(graph.count);
  const isShifted = new Uint8Array(graph.count);
  const depths = new Uint8Array(graph.count);
  const candidates: { root: Value; multiplied: Value }[] = [];
  for (const value of liveValues(fn)) {
    const opcode = graph.opcode(value);
    if (!PARTS.has(opcode)) continue;
    const operands = operandsOf(fn, value);
    const from = operands.find((operand) => subjects[operand] !== NONE && depths[operand] < MAX_DEPTH);
    subjects[value] = from === undefined ? subjectOf(graph, value) : subjects[from];
    if (from === undefined) continue;
    depths[value] = depths[from] + 1;
    if (!dropsLowBits(graph, value) && !operands.some((operand) => isShifted[operand])) continue;
    isShifted[value] = 1;
    const mayBeLast = !isExtension(opcode) && opcode !== Op.INT_MULT && graph.size(value) <= 16;
    if (mayBeLast) candidates.push({ root: value, multiplied: subjects[value] as Value });
  }
  return candidates;
}

function dropsLowBits(graph: Graph, value: Value): boolean {
  const opcode = graph.opcode(value);
  const isHighPart = opcode === Op.SUBPIECE && graph.extra(value) > 0;
  return opcode === Op.INT_RIGHT || opcode === Op.INT_SRIGHT || opcode === Op.INT_AND || isHighPart;
}

/** What a value multiplies by a magic number, or takes the sign of; NONE if it does neither. */
function subjectOf(graph: Graph, value: Value): Value {
  const opcode = graph.opcode(value);
  const [a, b] = [graph.left(value), graph.right(value)];
  if (opcode === Op.INT_SLESS && graph.isConstant(a)) return b;
  if (!graph.isConstant(b)) return NONE;
  if (opcode === Op.INT_SLESS) return a;
  if (opcode === Op.INT_SRIGHT || opcode === Op.INT_RIGHT) return graph.lowBits(b) === graph.size(a) * 8 - 1 ? a : NONE;
  return opcode === Op.INT_MULT && graph.number(b) >= LEAST_MAGIC ? a : NONE;
}

/** What may be the dividend: the subject, and it without its extensions and the shift that some divisors need first. */
function innermostFirst(graph: Graph, subject: Value): Value[] {
  const isPreparation = (value: Value): boolean =>
    isExtension(graph.opcode(value)) || (graph.opcode(value) === Op.INT_RIGHT && graph.isConstant(graph.right(value)));
  const chain = [subject];
  while (chain.length < 5 && isPreparation(chain[0])) chain.unshift(graph.left(chain[0]));
  return chain.filter((value) => graph.size(value) <= 8);
}

function dependsOnlyOn(graph: Graph, value: Value, subject: Value, depth: number): boolean {
  if (value === subject || value === NONE || graph.isConstant(value)) return true;
  if (depth > MAX_DEPTH + 4 || !PARTS.has(graph.opcode(value))) return false;
  return [0, 1, 2].every((at) => dependsOnlyOn(graph, graph.operand(value, at), subject, depth + 1));
}

/** Evaluates an expression. `known` has the number of its one variable, and keeps those of its parts. */
function run(graph: Graph, value: Value, known: Map<Value, bigint>): bigint {
  if (graph.isConstant(value)) return graph.number(value);
  let result = known.get(value);
  if (result !== undefined) return result;
  const operands = [0, 1, 2].map((at) => graph.operand(value, at)).filter((operand) => operand !== NONE);
  const inputs = operands.map((operand) => run(graph, operand, known));
  if (graph.opcode(value) === Op.SUBPIECE)
    result = (inputs[0] >> BigInt(graph.extra(value) * 8)) & maskOf(graph.size(value));
  else
    result =
      evaluate(
        graph.opcode(value),
        graph.size(value),
        inputs,
        operands.map((operand) => graph.size(operand)),
      ) ?? 0n;
  known.set(value, result);
  return result;
}

/** The least number up to `most` for which a test that stays true is true. */
function leastWhere(most: bigint, test: (number: bigint) => boolean): bigint | undefined {
  let high = 1n;
  while (!test(high)) {
    if (high >= most) return undefined;
    high = high * 2n > most ? most : high * 2n;
  }
  let low = high / 2n;
  while (high - low > 1n) {
    const middle = (low + high) / 2n;
    if (test(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The division or the remainder that `root` computes of `subject`, if it computes one. */
function identify(graph: Graph, root: Value, subject: Value): { opcode: Op; divisor: bigint } | undefined {
  const bits = graph.size(subject) * 8;
  const ones = maskOf(graph.size(root));
  const at = (input: bigint): bigint => run(graph, root, new Map([[subject, BigInt.asUintN(bits, input)]]));
  if (at(0n) !== 0n || at(1n) > 1n) return undefined;
  // For every divisor, `1 / d` is 0 and `1 % d` is 1.
  const isRemainder = at(1n) === 1n;
  const length = bitLength(graph, subject);
  const highest = (1n << BigInt(length)) - 1n;
  const divisor = leastWhere(length === bits ? highest >> 1n : highest, (input) =>
    isRemainder ? at(input) !== input : at(input) !== 0n,
  );
  if (divisor === undefined || divisor < 2n) return undefined;
  for (const isSigned of length < bits ? [false] : [false, true]) {
    // Without sign, a power of two is a plain shift or mask, and stays one.
    if (!isSigned && (divisor & (divisor - 1n)) === 0n) continue;
    const most = isSigned ? highest >> 1n : highest;
    const last = most - (most % divisor);
    const points = [divisor, 2n * divisor - 1n, 2n * divisor, last - 1n, last, most - 1n, most];
    for (let step = 1n; step <= SCATTERED_POINTS; step++)
      points.push(
        (step * 0x9e3779b97f4a7c15n) % (most + 1n),
        ((step * 0xc2b2ae3d27d4eb4fn) % (most + 1n)) >> (step * 2n),
      );
    const inputs = points
      .filter((point) => point <= most)
      .flatMap((point) => (isSigned ? [point, -point, -point - 1n] : [point]));
    if (inputs.every((input) => at(input) === ((isRemainder ? input % divisor : input / divisor) & ones))) {
      if (isRemainder) return { opcode: isSigned ? Op.INT_SREM : Op.INT_REM, divisor };
      return { opcode: isSigned ? Op.INT_SDIV : Op.INT_DIV, divisor };
    }
  }
  return undefined;
}
