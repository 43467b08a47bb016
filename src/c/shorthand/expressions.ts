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
import { isLogical, isNumber, partsOf, withParts } from "../tree/walk.ts";
import type { LibraryMacros } from "./library-macros.ts";

/** Told of each node that stands for one of the tree, so that its tokens can still be traced to the machine code. */
export type OnRespelt = (copy: Expression, original: Expression) => void;

export class ExpressionSpeller {
  readonly #macros: LibraryMacros | undefined;
  readonly #onRespelt: OnRespelt | undefined;

  constructor(macros: LibraryMacros | undefined, onRespelt: OnRespelt | undefined) {
    this.#macros = macros;
    this.#onRespelt = onRespelt;
  }

  /** Where the value matters. */
  value(expression: Expression): Expression {
    const macro = this.#macros?.macroFor(expression);
    if (macro !== undefined) return this.#macro(expression, macro);
    const parts = partsOf(expression);
    let spelt: Expression[] | undefined;
    for (let at = 0; at < parts.length; at++) {
      const isTest = isLogical(expression) || (expression.kind === "conditional" && at === 0);
      const part = isTest ? this.test(parts[at]) : this.value(parts[at]);
      if (part === parts[at]) continue;
      spelt ??= [...parts];
      spelt[at] = part;
    }
    return spelt === undefined ? expression : this.#inPlaceOf(expression, withParts(expression, spelt));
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
    const truth = { form: "truth", operand: this.value(left), isNegated: operator === "==" } as const;
    return this.#inPlaceOf(expression, { kind: "shorthand", type, longForm: expression, ...truth });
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
