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
import { liveValues } from "../ir/walk.ts";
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
  const values = liveValues(fn);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const opcode = graph.opcode(value);
    if (!PARTS.has(opcode)) continue;
    let from = NONE;
    let hasShifted = false;
    for (let index = graph.inputCount(value) - 1; index >= 0; index--) {
      const operand = graph.input(value, index);
      if (subjects[operand] !== NONE && depths[operand] < MAX_DEPTH) from = operand;
      hasShifted ||= isShifted[operand] === 1;
    }
    subjects[value] = from === NONE ? subjectOf(graph, value) : subjects[from];
    if (from === NONE) continue;
    depths[value] = depths[from] + 1;
    if (!hasShifted && !dropsLowBits(graph, value)) continue;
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
  const a = graph.left(value);
  const b = graph.right(value);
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
  for (let at = 0; at < 3; at++) if (!dependsOnlyOn(graph, graph.operand(value, at), subject, depth + 1)) return false;
  return true;
}

/** An expression of one variable, apart from its graph. */
class Formula {
  /** Two formulas with the same key compute the same. */
  key = "";
  /** Each after its operands, which are places in `#numbers`. */
  readonly #steps: {
    opcode: Op;
    size: number;
    shift: bigint;
    operands: number[];
    sizes: number[];
    inputs: bigint[];
    place: number;
  }[] = [];
  /** The variable's, and those of the constants and the steps. */
  readonly #numbers: bigint[] = [0n];
  readonly #places: Map<Value, number>;
  readonly #result: number;

  constructor(graph: Graph, root: Value, variable: Value) {
    this.#places = new Map([[variable, 0]]);
    this.#result = this.#add(graph, root);
  }

  at(input: bigint): bigint {
    const numbers = this.#numbers;
    numbers[0] = input;
    for (let index = 0; index < this.#steps.length; index++) {
      const { opcode, size, shift, operands, sizes, inputs, place } = this.#steps[index];
      for (let at = 0; at < operands.length; at++) inputs[at] = numbers[operands[at]];
      numbers[place] =
        opcode === Op.SUBPIECE ? (inputs[0] >> shift) & maskOf(size) : (evaluate(opcode, size, inputs, sizes) ?? 0n);
    }
    return numbers[this.#result];
  }

  /** Gives the place of a value's number. */
  #add(graph: Graph, value: Value): number {
    const known = this.#places.get(value);
    if (known !== undefined) return known;
    const opcode = graph.opcode(value);
    const size = graph.size(value);
    const parts = Array.from({ length: graph.inputCount(value) }, (_, index) => graph.input(value, index));
    const operands = parts.map((part) => this.#add(graph, part));
    const place = this.#numbers.push(opcode === Op.CONSTANT ? graph.number(value) : 0n) - 1;
    this.#places.set(value, place);
    this.key += `${opcode} ${size} ${graph.extra(value)} ${operands} ${this.#numbers[place]};`;
    if (opcode === Op.CONSTANT) return place;
    const sizes = parts.map((part) => graph.size(part));
    this.#steps.push({
      opcode,
      size,
      shift: BigInt(8 * graph.extra(value)),
      operands,
      sizes,
      inputs: parts.map(() => 0n),
      place,
    });
    return place;
  }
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

interface Division {
  readonly opcode: Op;
  readonly divisor: bigint;
}

/**
 * A program divides by few numbers, and running a formula takes hundreds of steps. Null is for one that is no division.
 */
const knownFormulas = new Map<string, Division | null>();
const MAX_KNOWN_FORMULAS = 2000;

/** The division or the remainder that `root` computes of `subject`, if it computes one. */
function identify(graph: Graph, root: Value, subject: Value): Division | undefined {
  const formula = new Formula(graph, root, subject);
  const bits = graph.size(subject) * 8;
  const length = bitLength(graph, subject);
  const key = `${bits} ${length} ${formula.key}`;
  if (!knownFormulas.has(key)) {
    if (knownFormulas.size === MAX_KNOWN_FORMULAS) knownFormulas.clear();
    knownFormulas.set(key, divisionOf(formula, bits, length, maskOf(graph.size(root))) ?? null);
  }
  return knownFormulas.get(key) ?? undefined;
}

/** The input has `bits` bits, of which `length` may be set. `ones` has all the bits of the result. */
function divisionOf(formula: Formula, bits: number, length: number, ones: bigint): Division | undefined {
  const at = (input: bigint): bigint => formula.at(BigInt.asUintN(bits, input));
  if (at(0n) !== 0n || at(1n) > 1n) return undefined;
  // For every divisor, `1 / d` is 0 and `1 % d` is 1.
  const isRemainder = at(1n) === 1n;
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
