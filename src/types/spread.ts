// Carries hints through the sums and comparisons of one function. In `*(a + b)`, one of the two is the pointer:
//
//     b is compared with 10   =>   b is an integer   =>   a is a pointer
//
// Integers are found first, since they settle such doubts. A few rounds reach nearly all that a fixed point would.
//
// Layer: types. It may import variables and the layers before that.

import { IntList } from "../containers/int-list.ts";
import type { Graph, Value } from "../ir/graph.ts";
import type { Term } from "../ir/linear.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract, isAnchor, isEquality, isIntegerComparison, isMemoryAccess } from "../pcode/opcode-classes.ts";
import type { AddressSum, AddressSums } from "./addresses.ts";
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
    for (let at = values.length - 1; at >= 0; at--) {
      const value = values[at];
      const opcode = graph.opcode(value);
      const a = graph.left(value);
      const b = graph.right(value);
      // `(p - q) + n` is an integer too, though `p` and `q` are none.
      if (opcode === Op.INT_ADD && isInteger(value) && graph.opcode(a) !== Op.INT_SUB) markBoth(a, b);
      if (opcode === Op.INT_SUB && isInteger(a)) classes.hint(b, Hint.Integer);
      if (isIntegerComparison(opcode) && !classes.isShared(a) && !classes.isShared(b)) share(a, b);
      if ((opcode === Op.INT_LESS || isEquality(opcode)) && (isSmallNumber(a) || isSmallNumber(b))) markBoth(a, b);
    }
    for (let at = 0; at < classes.twins.length; at += 2) share(classes.twins.get(at), classes.twins.get(at + 1));
  }
}

/** The base of an address is a pointer, and so is a pointer plus integers. */
export function spreadPointers(
  graph: Graph,
  values: readonly Value[],
  sums: AddressSums,
  classes: LocalClasses,
  pointerSize: number,
): void {
  const { twins } = classes;
  const isPointer = (value: Value): boolean =>
    isAnchor(graph.opcode(value)) || (classes.hintsOf(value) & Hint.Pointer) !== 0;
  const isInteger = (value: Value): boolean => (classes.hintsOf(value) & Hint.Integer) !== 0;
  const isForwards = (term: Term): boolean => term.factor > 0n || isInteger(term.value);
  const markBase = (sum: AddressSum, mayGuess: boolean): void => {
    const base = mayGuess || sum.candidates.length <= 1 ? classes.baseOf(sum) : undefined;
    if (base !== undefined) classes.hint(base.value, Hint.Pointer);
  };
  const markSum = (value: Value, { terms, candidates }: AddressSum): void => {
    let pointers = 0;
    for (let at = 0; at < candidates.length; at++) if (isPointer(candidates[at].value)) pointers++;
    if (pointers === 1 && terms.every(isForwards)) classes.hint(value, Hint.Pointer);
  };

  // The accesses and the sums whose address has the size of a pointer.
  const users = new IntList<Value>();
  for (let at = 0; at < values.length; at++) {
    const opcode = graph.opcode(values[at]);
    const isUser = isMemoryAccess(opcode) || isAddOrSubtract(opcode);
    if (isUser && graph.size(graph.left(values[at])) === pointerSize) users.push(values[at]);
  }
  for (let round = 0; round < POINTER_ROUNDS; round++) {
    for (let at = 0; at < twins.length; at += 2) {
      if (!isPointer(twins.get(at)) && !isPointer(twins.get(at + 1))) continue;
      if (!isInteger(twins.get(at))) classes.hint(twins.get(at), Hint.Pointer);
      if (!isInteger(twins.get(at + 1))) classes.hint(twins.get(at + 1), Hint.Pointer);
    }
    // Addresses with one candidate go first, as they may settle the others.
    const mayGuess = round >= POINTER_ROUNDS / 2;
    for (let step = 0; step < users.length; step++) {
      const value = users.get(round % 2 === 0 ? users.length - 1 - step : step);
      if (isMemoryAccess(graph.opcode(value))) markBase(sums.ofUse(graph.left(value)), mayGuess);
      else if (isPointer(value)) markBase(sums.ofDefinition(value), mayGuess);
      else if (!isInteger(value)) markSum(value, sums.ofDefinition(value));
    }
  }
}
