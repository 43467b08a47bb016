// Shorter spellings of expressions:
//
//     if (p != 0 && n == 0)        becomes       if (p && !n)
//     *__errno_location()          becomes       errno
//
// An expression that has none is returned as it is, so the tree is copied only on the way to a change.
//
// Layer: c/shorthand. It may import c/lower and the layers before that.

import { Op } from "../../pcode/opcode.ts";
import type { Expression, Macro } from "../tree/tree.ts";
import { forEachPart, isLogical, isNumber, partsOf, withParts } from "../tree/walk.ts";
import type { LibraryMacros } from "./library-macros.ts";

/** Told of each node that stands for one of the tree, so that its tokens can still be traced to the machine code. */
export type OnRespelt = (copy: Expression, original: Expression) => void;

export class ExpressionSpeller {
  readonly #macros: LibraryMacros | undefined;
  readonly #onRespelt: OnRespelt | undefined;

  readonly #stack: Expression[] = [];
  #count = 0;
  #hasChanged = false;

  constructor(macros: LibraryMacros | undefined, onRespelt: OnRespelt | undefined) {
    this.#macros = macros;
    this.#onRespelt = onRespelt;
  }

  /** Where the value matters. */
  value(expression: Expression): Expression {
    const macro = this.#macros?.macroFor(expression);
    if (macro !== undefined) return this.#macro(expression, macro);
    // The operands' spellings are stacked, so that an expression that stays as it is needs no list.
    const start = this.#count;
    const outerHasChanged = this.#hasChanged;
    this.#hasChanged = false;
    if (expression.kind === "conditional") {
      this.#spellTest(expression.condition);
      this.#spellValue(expression.whenTrue);
      this.#spellValue(expression.whenFalse);
    } else {
      forEachPart(expression, isLogical(expression) ? this.#spellTest : this.#spellValue);
    }
    const spelt = this.#hasChanged
      ? this.#inPlaceOf(expression, withParts(expression, this.#stack.slice(start, this.#count)))
      : expression;
    this.#count = start;
    this.#hasChanged = outerHasChanged;
    return spelt;
  }

  readonly #spellValue = (part: Expression): void => this.#push(part, this.value(part));
  readonly #spellTest = (part: Expression): void => this.#push(part, this.test(part));

  #push(part: Expression, spelt: Expression): void {
    this.#stack[this.#count++] = spelt;
    this.#hasChanged ||= spelt !== part;
  }

  /** Where only the truth matters. With `isAfterNot`, a `!` stands right before it, and a second would read badly. */
  test(expression: Expression, isAfterNot = false): Expression {
    if (expression.kind === "unary" && expression.operator === "!") {
      return this.#inPlaceOf(expression, { ...expression, operand: this.test(expression.operand, true) });
    }
    if (expression.kind === "intrinsic" && expression.opcode === Op.FLOAT_NAN) {
      // As a value it needs a `!= 0`, since the built-in may give any number for true.
      return this.#macro(expression, {
        name: "__builtin_isnan",
        definition: null,
        uses: null,
        argument: expression.operands[0],
      });
    }
    if (expression.kind !== "binary" || !isNumber(expression.right, 0n)) return this.value(expression);
    const { operator, left, type } = expression;
    // `!(flags & 4)` is usual, but `!(a - b)` is not.
    const canNegate = !isAfterNot && (left.kind !== "binary" || left.operator === "&");
    const hasShortForm = operator === "!=" || (operator === "==" && canNegate);
    if (!hasShortForm || this.#macros?.macroFor(expression) !== undefined) return this.value(expression);
    const operand = this.value(left);
    return this.#inPlaceOf(expression, {
      kind: "shorthand",
      type,
      longForm: expression,
      form: "truth",
      operand,
      isNegated: operator === "==",
    });
  }

  /** The test of a `do` loop, with the step of the variable that it starts with: `--n > 0`. */
  steppedTest(condition: Expression, operator: "++" | "--"): Expression {
    const stepped = this.#withStep(condition, operator);
    // `!--n` would be right too, but hard to read.
    const wouldBeNegated = stepped.kind === "unary" || (stepped.kind === "binary" && stepped.operator === "==");
    return wouldBeNegated ? this.value(stepped) : this.test(stepped);
  }

  #withStep(expression: Expression, operator: "++" | "--"): Expression {
    if (expression.kind === "local")
      return { kind: "shorthand", type: expression.type, longForm: expression, form: "step", operator };
    const [first, ...others] = partsOf(expression);
    return this.#inPlaceOf(expression, withParts(expression, [this.#withStep(first, operator), ...others]));
  }

  #macro(longForm: Expression, macro: Macro): Expression {
    const argument = macro.argument && this.value(macro.argument);
    return this.#inPlaceOf(longForm, {
      kind: "shorthand",
      type: longForm.type,
      longForm,
      form: "macro",
      macro: { ...macro, argument },
    });
  }

  #inPlaceOf(original: Expression, copy: Expression): Expression {
    this.#onRespelt?.(copy, original);
    return copy;
  }
}
