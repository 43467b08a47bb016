// Writes comparisons of integers and of pointers. Both sides must be exact and read with the same sign, and C's usual
// conversions must not change either.
//
// Layer: c/lower. It may import c/structure and the layers before that.

import type { CType } from "../../abi/types.ts";
import { type Graph, NONE, type Value } from "../../ir/graph.ts";
import { signedNumber } from "../../ir/linear.ts";
import { isOffset, isZero } from "../../ir/match.ts";
import { Op } from "../../pcode/opcode.ts";
import { isAddOrSubtract, isEquality, isExtension } from "../../pcode/opcode-classes.ts";
import { type Conversions, isPointerLike } from "../tree/conversions.ts";
import type { Operators } from "../tree/operators.ts";
import type { BinaryOperator, Expression } from "../tree/tree.ts";
import { asCharacter } from "./literals.ts";
import type { FunctionScope } from "./scope.ts";

const OPERATORS = new Map<Op, BinaryOperator>([
  [Op.INT_ADD, "+"],
  [Op.INT_SUB, "-"],
  [Op.INT_MULT, "*"],
  [Op.INT_AND, "&"],
  [Op.INT_OR, "|"],
  [Op.INT_XOR, "^"],
  [Op.INT_DIV, "/"],
  [Op.INT_SDIV, "/"],
  [Op.INT_REM, "%"],
  [Op.INT_SREM, "%"],
  [Op.INT_EQUAL, "=="],
  [Op.INT_NOTEQUAL, "!="],
  [Op.INT_LESS, "<"],
  [Op.INT_SLESS, "<"],
  [Op.INT_LESSEQUAL, "<="],
  [Op.INT_SLESSEQUAL, "<="],
]);

export function operatorOf(opcode: Op): BinaryOperator {
  return OPERATORS.get(opcode) ?? "+";
}

/** How the operands of a comparison are written. `ExpressionWriter` explains each. */
export interface ComparedWriter {
  readonly conversions: Conversions;
  natural(value: Value): Expression;
  as(value: Value, type: CType): Expression;
  integer(value: Value): Expression;
  exact(value: Value, isSigned: boolean): Expression;
  exactly(written: Expression, value: Value, isSigned: boolean): Expression;
  exactPair(a: Value, b: Value, isSigned: boolean): [Expression, Expression];
  either(value: Value): { written: Expression; isSigned: boolean };
  literal(value: Value, isSigned: boolean): Expression;
}

/** People put what changes on the left of a comparison, and what it is measured against on the right. */
enum Steadiness {
  LoopVariable,
  Computed,
  Parameter,
  Constant,
}

function steadinessOf(graph: Graph, value: Value): Steadiness {
  const opcode = graph.opcode(value);
  if (isExtension(opcode) || isOffset(graph, value)) return steadinessOf(graph, graph.left(value));
  if (opcode === Op.MULTIEQUAL) return Steadiness.LoopVariable;
  if (opcode === Op.INPUT) return Steadiness.Parameter;
  return graph.left(value) === NONE ? Steadiness.Constant : Steadiness.Computed;
}

/** Whether C can compare or subtract two pointers without a cast. */
export function areComparable(c: Operators, left: Expression, right: Expression): boolean {
  const [first, second] = [c.decayed(left), c.decayed(right)];
  if (first.kind !== "pointer" || second.kind !== "pointer") return false;
  const isOneVoid = (first.pointee.kind === "void") !== (second.pointee.kind === "void");
  return !isOneVoid && c.converts(left, { ...second, isConst: true });
}

export class ComparisonWriter {
  readonly #graph: Graph;
  readonly #c: Operators;
  readonly #scope: FunctionScope;
  readonly #operands: ComparedWriter;

  constructor(graph: Graph, c: Operators, scope: FunctionScope, operands: ComparedWriter) {
    this.#graph = graph;
    this.#c = c;
    this.#scope = scope;
    this.#operands = operands;
  }

  write(value: Value): Expression {
    const graph = this.#graph;
    const [a, b] = [graph.left(value), graph.right(value)];
    const comparison = this.#comparison(graph.opcode(value), a, b);
    const isBetterMirrored = !graph.isConstant(a) && steadinessOf(graph, a) > steadinessOf(graph, b);
    return isBetterMirrored ? this.#c.mirrored(comparison) : comparison;
  }

  #comparison(opcode: Op, a: Value, b: Value): Expression {
    const graph = this.#graph;
    const c = this.#c;
    const operator = operatorOf(opcode);

    const isSigned = opcode === Op.INT_SLESS || opcode === Op.INT_SLESSEQUAL;
    const pointers = isSigned ? undefined : this.#comparePointers(operator, a, b);
    if (pointers !== undefined) return pointers;
    const size = graph.size(a);
    if (!isEquality(opcode)) {
      const [left, right] = this.#operands.exactPair(a, b, isSigned);
      return c.compare(operator, asCharacter(left, right.type), asCharacter(right, left.type));
    }
    if (graph.isConstant(b)) {
      const { written, isSigned: reading } = this.#operands.either(a);
      const isNegative = written.type.size === size && size >= c.int.size && signedNumber(graph, b) > -256n;
      return c.compare(operator, written, asCharacter(this.#operands.literal(b, reading || isNegative), written.type));
    }
    const [left, right] = [this.#operands.integer(a), this.#operands.integer(b)];
    const isWhole = size >= c.int.size && c.common(left.type, right.type).size === size;
    if (isWhole) return c.compare(operator, left, right);
    const reading =
      this.#operands.conversions.isClean(left, size, true) && !this.#operands.conversions.isClean(left, size, false);
    const pair = [this.#operands.exactly(left, a, reading), this.#operands.exactly(right, b, reading)] as const;
    return c.compare(operator, ...(reading ? this.#operands.conversions.together(...pair, size) : pair));
  }

  /** Undefined unless both sides are pointers, or one is and the other is NULL. */
  #comparePointers(operator: BinaryOperator, a: Value, b: Value): Expression | undefined {
    const graph = this.#graph;
    const scope = this.#scope;
    const isNull = isZero(graph, b);
    if (!scope.isPointer(a) || !(isNull || scope.isPointer(b))) return undefined;
    const isSum = isAddOrSubtract(graph.opcode(a));
    // A compiler may assume that a pointer's sum is not null.
    if (isNull && isSum && !scope.isNamed(a)) return undefined;
    const left = this.#operands.natural(a);
    const type = this.#c.decayed(left);
    if (type.kind !== "pointer")
      return this.#c.compare(
        operator,
        this.#operands.exactly(this.#operands.conversions.toInteger(left), a, false),
        this.#operands.exact(b, false),
      );
    const right = this.#operands.as(b, type);
    const uncast =
      right.kind === "cast" && isPointerLike(right.operand.type) && areComparable(this.#c, right.operand, left)
        ? right.operand
        : right;
    return this.#c.compare(operator, left, uncast);
  }
}
