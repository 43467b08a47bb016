// Carries hints through the sums and comparisons of one function. In `*(a + b)`, one of the two is the pointer:
//
//     b is compared with 10   =>   b is an integer   =>   a is a pointer
//
// Integers are found first, since they settle such doubts. A few rounds reach nearly all that a fixed point would.
//
// Layer: types. It may import variables and the layers before that.

import type { FunctionIr } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import type { Term } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract, isAnchor, isEquality, isIntegerComparison, isMemoryAccess } from "../pcode/opcode-classes.ts";
import type { Schedule } from "../variables/schedule.ts";
import { candidateBases, sumOf } from "./addresses.ts";
import type { LocalClasses } from "./classes.ts";
import { Hint } from "./hints.ts";

const INTEGER_ROUNDS = 2;
const POINTER_ROUNDS = 4;
/** No object lies in the first page. */
const LEAST_ADDRESS = 4096n;

/** The terms of an integer sum are integers, and so is what is compared with an integer. */
export function spreadIntegers(graph: Graph, values: readonly Value[], classes: LocalClasses): void {
  const isInteger = (value: Value): boolean =>
    (classes.hintsOf(value) & (Hint.Integer | Hint.Pointer)) === Hint.Integer;
  const markBoth = (first: Value, second: Value): void => {
    classes.hint(first, Hint.Integer);
    classes.hint(second, Hint.Integer);
  };
  const share = (first: Value, second: Value): void => {
    const hasPointer = ((classes.hintsOf(first) | classes.hintsOf(second)) & Hint.Pointer) !== 0;
    if (!hasPointer && isInteger(first) !== isInteger(second)) markBoth(first, second);
  };
  const isSmallNumber = (value: Value): boolean =>
    graph.isConstant(value) && graph.number(value) > 1n && graph.number(value) < LEAST_ADDRESS;

  for (let round = 0; round < INTEGER_ROUNDS; round++) {
    for (const value of values.toReversed()) {
      const opcode = graph.opcode(value);
      const a = graph.left(value);
      const b = graph.right(value);
      // `(p - q) + n` is an integer too, though `p` and `q` are none.
      if (opcode === Op.INT_ADD && isInteger(value) && graph.opcode(a) !== Op.INT_SUB) markBoth(a, b);
      if (opcode === Op.INT_SUB && isInteger(a)) classes.hint(b, Hint.Integer);
      if (isIntegerComparison(opcode) && !classes.isShared(a) && !classes.isShared(b)) share(a, b);
      if ((opcode === Op.INT_LESS || isEquality(opcode)) && (isSmallNumber(a) || isSmallNumber(b))) markBoth(a, b);
    }
    for (const [first, second] of classes.twins) share(first, second);
  }
}

/** A sum of the size of a pointer. Its value is NONE if it is the address of a load or a store. */
interface AddressSum {
  readonly value: Value;
  readonly terms: readonly Term[];
}

/** The base of an address is a pointer, and so is a pointer plus integers. */
export function spreadPointers(fn: FunctionIr, schedule: Schedule, classes: LocalClasses, pointerSize: number): void {
  const sums = findSums(fn, schedule, pointerSize);
  const isPointer = (value: Value): boolean =>
    value === NONE || isAnchor(fn.graph.opcode(value)) || (classes.hintsOf(value) & Hint.Pointer) !== 0;
  const isInteger = (value: Value): boolean => (classes.hintsOf(value) & Hint.Integer) !== 0;

  for (let round = 0; round < POINTER_ROUNDS; round++) {
    for (const twins of classes.twins) {
      if (!twins.some(isPointer)) continue;
      for (const load of twins) if (!isInteger(load)) classes.hint(load, Hint.Pointer);
    }
    // Addresses with one candidate go first, as they may settle the others.
    const mayGuess = round >= POINTER_ROUNDS / 2;
    for (const { value, terms } of round % 2 === 0 ? sums.toReversed() : sums) {
      const candidates = candidateBases(fn, terms);
      if (isPointer(value)) {
        const base = mayGuess || candidates.length <= 1 ? classes.baseOf(terms) : undefined;
        if (base !== undefined) classes.hint(base.value, Hint.Pointer);
      } else if (!isInteger(value) && terms.every((term) => term.factor > 0n || isInteger(term.value))) {
        if (candidates.filter((term) => isPointer(term.value)).length === 1) classes.hint(value, Hint.Pointer);
      }
    }
  }
}

function findSums(fn: FunctionIr, { values, isNamed }: Schedule, pointerSize: number): AddressSum[] {
  const { graph } = fn;
  const sums: AddressSum[] = [];
  for (const value of values) {
    const opcode = graph.opcode(value);
    if (isMemoryAccess(opcode) && graph.size(graph.left(value)) === pointerSize) {
      sums.push({ value: NONE, terms: sumOf(fn, graph.left(value), isNamed, false).terms });
    } else if (isAddOrSubtract(opcode) && graph.size(value) === pointerSize) {
      sums.push({ value, terms: sumOf(fn, value, isNamed, true).terms });
    }
  }
  return sums;
}
