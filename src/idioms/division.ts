// Compilers divide by a constant with a multiplication and shifts, in many forms. Rather than match each, this runs the
// expression. Such an expression never falls as its input rises, so it is a division if it steps where one does, at both
// ends of the range.
import { type Graph, maskOf, NONE, type Value } from "../ir/graph.ts";
import { liveValues } from "../ir/walk.ts";
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import { bitLength } from "../simplify/known-bits.ts";
import type { FunctionState } from "../state/environment.ts";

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
const LEAST_MAGIC = 50n;
const SCATTERED_POINTS = 24n;

export function recoverDivisions({ fn, builder }: FunctionState): boolean {
  const { graph } = fn;
  const values = liveValues(fn);
  /** The value that a magic multiplication, or a correction for the sign, works on; and whether a shift has followed. */
  const subjects = new Int32Array(graph.count);
  const isShifted = new Uint8Array(graph.count);
  const depths = new Uint8Array(graph.count);
  const candidates: Value[] = [];
  for (const value of values) {
    const opcode = graph.opcode(value);
    if (!PARTS.has(opcode)) continue;
    const operands = [graph.left(value), graph.right(value), graph.operand(value, 2)];
    const from = operands.find((operand) => subjects[operand] !== NONE && depths[operand] < MAX_DEPTH);
    subjects[value] = from === undefined ? subjectOf(graph, value) : subjects[from];
    if (from === undefined) continue;
    const shifts =
      opcode === Op.INT_RIGHT || opcode === Op.INT_SRIGHT || (opcode === Op.SUBPIECE && graph.extra(value) > 0);
    depths[value] = depths[from] + 1;
    isShifted[value] = Number(shifts || opcode === Op.INT_AND || operands.some((operand) => isShifted[operand]));
    if (
      isShifted[value] &&
      opcode !== Op.INT_ZEXT &&
      opcode !== Op.INT_SEXT &&
      opcode !== Op.INT_MULT &&
      graph.size(value) <= 16
    )
      candidates.push(value);
  }
  let hasChanged = false;
  for (const root of candidates) {
    for (const subject of widerFirst(graph, subjects[root] as Value)) {
      const found = dependsOnlyOn(graph, root, subject, 0) ? identify(graph, root, subject) : undefined;
      if (found === undefined) continue;
      graph.currentOrigin = graph.origin(root);
      const isSigned = found.opcode === Op.INT_SDIV || found.opcode === Op.INT_SREM;
      const result = builder.withNumber(found.opcode, subject, found.divisor);
      const size = graph.size(root);
      graph.replace(
        root,
        isSigned && size > graph.size(result) ? builder.make(Op.INT_SEXT, size, result) : builder.resize(result, size),
      );
      hasChanged = true;
      break;
    }
  }
  return hasChanged;
}

function subjectOf(graph: Graph, value: Value): Value {
  const opcode = graph.opcode(value);
  const [a, b] = [graph.left(value), graph.right(value)];
  if (opcode === Op.INT_SLESS) return graph.isConstant(a) ? b : graph.isConstant(b) ? a : NONE;
  if (!graph.isConstant(b)) return NONE;
  if (opcode === Op.INT_SRIGHT || opcode === Op.INT_RIGHT) return graph.lowBits(b) === graph.size(a) * 8 - 1 ? a : NONE;
  return opcode === Op.INT_MULT && graph.number(b) >= LEAST_MAGIC ? a : NONE;
}

/** The subject without what widens it, and without the shift that some divisors need first; the innermost first. */
function widerFirst(graph: Graph, subject: Value): Value[] {
  const chain = [subject];
  for (let last = subject; chain.length < 5; chain.push(last)) {
    const opcode = graph.opcode(last);
    if (
      opcode !== Op.INT_ZEXT &&
      opcode !== Op.INT_SEXT &&
      !(opcode === Op.INT_RIGHT && graph.isConstant(graph.right(last)))
    )
      break;
    last = graph.left(last);
  }
  return chain.filter((value) => graph.size(value) <= 8).reverse();
}

function dependsOnlyOn(graph: Graph, value: Value, subject: Value, depth: number): boolean {
  if (value === subject || value === NONE || graph.isConstant(value)) return true;
  if (depth > MAX_DEPTH + 4 || !PARTS.has(graph.opcode(value))) return false;
  return [0, 1, 2].every((at) => dependsOnlyOn(graph, graph.operand(value, at), subject, depth + 1));
}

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

function identify(graph: Graph, root: Value, subject: Value): { opcode: Op; divisor: bigint } | undefined {
  const bits = graph.size(subject) * 8;
  const ones = maskOf(graph.size(root));
  const at = (input: bigint): bigint => run(graph, root, new Map([[subject, BigInt.asUintN(bits, input)]]));
  if (at(0n) !== 0n || at(1n) > 1n) return undefined;
  const isRemainder = at(1n) === 1n;
  const length = bitLength(graph, subject);
  const highest = (1n << BigInt(length)) - 1n;
  const divisor = leastWhere(length === bits ? highest >> 1n : highest, (input) =>
    isRemainder ? at(input) !== input : at(input) !== 0n,
  );
  if (divisor === undefined || divisor < 2n) return undefined;
  for (const isSigned of length < bits ? [false] : [false, true]) {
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
      return {
        opcode: isRemainder ? (isSigned ? Op.INT_SREM : Op.INT_REM) : isSigned ? Op.INT_SDIV : Op.INT_DIV,
        divisor,
      };
    }
  }
  return undefined;
}
