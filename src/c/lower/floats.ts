// Writes the operations on floats. Each operand is brought to the C float of its size, so C computes in the same
// precision as the machine.
//
// Layer: c/lower. It may import c/structure and the layers before that.

import { floatType } from "../../abi/floats.ts";
import { type CType, intType, VOID } from "../../abi/types.ts";
import type { Graph, Value } from "../../ir/graph.ts";
import { operandsOf } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { givesFloat } from "../../pcode/opcode-classes.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Conversions } from "../tree/conversions.ts";
import type { Operators } from "../tree/operators.ts";
import type { BinaryOperator, Expression } from "../tree/tree.ts";
import { intrinsic } from "../tree/tree.ts";

const ARITHMETIC = new Map<Op, BinaryOperator>([
  [Op.FLOAT_ADD, "+"],
  [Op.FLOAT_SUB, "-"],
  [Op.FLOAT_MULT, "*"],
  [Op.FLOAT_DIV, "/"],
]);
const COMPARISONS = new Map<Op, BinaryOperator>([
  [Op.FLOAT_EQUAL, "=="],
  [Op.FLOAT_NOTEQUAL, "!="],
  [Op.FLOAT_LESS, "<"],
  [Op.FLOAT_LESSEQUAL, "<="],
]);
const X87_SIZE = 10;

/** How the operands of a float operation are written. */
interface OperandWriter {
  readonly conversions: Conversions;
  as(value: Value, type: CType): Expression;
  exact(value: Value, isSigned: boolean): Expression;
}

export class FloatWriter {
  readonly #state: Parts<"fn" | "builder" | "findings">;
  readonly #graph: Graph;
  readonly #c: Operators;
  readonly #operands: OperandWriter;

  constructor(state: Parts<"fn" | "builder" | "findings">, c: Operators, operands: OperandWriter) {
    this.#state = state;
    this.#graph = state.fn.graph;
    this.#c = c;
    this.#operands = operands;
  }

  /** A `long double`, where C has no integer that holds its bits. */
  isBeyondIntegers(value: Value): boolean {
    const { model } = this.#c;
    const size = this.#graph.size(value);
    return model.pointerSize < 8 && (size === X87_SIZE || (size === 16 && model.longDouble.valueSize === 16));
  }

  /** Up to eight bytes of such a value, from `offset` bytes above the least significant. */
  bytesOf(value: Value, offset: number): Expression {
    const operands = [this.#float(value), this.#c.integer(BigInt(offset))];
    return intrinsic(Op.SUBPIECE, this.#graph.size(value), intType(8, false), operands);
  }

  /** Such a value, from its parts. */
  joined(value: Value): Expression {
    const { builder } = this.#state;
    const size = this.#graph.size(value);
    const halves = [builder.slice(value, 8, size - 8), builder.slice(value, 0, 8)];
    const operands = halves.map((half) => this.#c.implicit(this.#operands.exact(half, false)));
    return intrinsic(Op.PIECE, size, this.#typeOf(value), operands);
  }

  /** A 32-bit processor's `long double` of 16 bytes may be a pair of doubles, so only its bits are sure. */
  constant(value: Value, type: CType): Expression {
    const bits = this.#graph.number(value);
    const isOfUnknownFormat = bits !== 0n && this.#graph.size(value) === 16 && this.isBeyondIntegers(value);
    return isOfUnknownFormat ? this.joined(value) : { kind: "float", type, bits };
  }

  operation(value: Value): Expression {
    const graph = this.#graph;
    const c = this.#c;
    const opcode = graph.opcode(value);
    const a = graph.left(value);
    const arithmetic = ARITHMETIC.get(opcode);
    if (arithmetic !== undefined) return c.arithmetic(arithmetic, this.#float(a), this.#float(graph.right(value)));
    const comparison = COMPARISONS.get(opcode);
    if (comparison !== undefined) return c.compare(comparison, this.#float(a), this.#float(graph.right(value)));
    switch (opcode) {
      case Op.FLOAT_NEG:
        return c.unary("-", this.#float(a));
      case Op.FLOAT_NAN:
        return intrinsic(opcode, graph.size(a), c.int, [this.#float(a)]);
      case Op.FLOAT_FLOAT2FLOAT:
        if (this.#mayStayUnrounded(a)) return intrinsic(opcode, graph.size(a), this.#typeOf(value), [this.#float(a)]);
        return c.cast(this.#float(a), this.#typeOf(value));
      case Op.FLOAT_INT2FLOAT:
      case Op.FLOAT_UINT2FLOAT:
        return c.cast(this.#operands.exact(a, opcode === Op.FLOAT_INT2FLOAT), this.#typeOf(value));
      case Op.FLOAT_TRUNC:
      case Op.FLOAT_TRUNC_UNSIGNED:
        return c.cast(
          this.#float(a),
          this.#operands.conversions.container(graph.size(value), opcode === Op.FLOAT_TRUNC),
        );
      default: {
        if (!givesFloat(opcode)) throw new Error(`no C for ${Op[opcode]}`);
        const operands = operandsOf(this.#state.fn, value).map((operand) => this.#float(operand));
        return intrinsic(opcode, graph.size(value), this.#typeOf(value), operands);
      }
    }
  }

  /** GCC does an operation on widened floats in the narrow type, and on the x87 then keeps the excess precision. */
  #mayStayUnrounded(value: Value): boolean {
    const graph = this.#graph;
    const isWidened = (operand: Value): boolean =>
      graph.isConstant(operand) || graph.opcode(operand) === Op.FLOAT_FLOAT2FLOAT;
    const isX87 = graph.size(value) === X87_SIZE && this.#c.model.pointerSize < 8;
    return isX87 && ARITHMETIC.has(graph.opcode(value)) && operandsOf(this.#state.fn, value).every(isWidened);
  }

  #float(value: Value): Expression {
    return this.#operands.as(value, this.#typeOf(value));
  }

  #typeOf(value: Value): CType {
    const { fn, findings } = this.#state;
    const { model } = this.#c;
    const size = this.#graph.size(value);
    const type = floatType(size, model);
    if (type !== undefined) return type;
    const address = fn.instructionAddresses[this.#graph.origin(value)];
    findings.add("unsupported_operation", `C cannot express a float of ${size} bytes`, address);
    return floatType(size < 4 ? 4 : 8, model) ?? VOID;
  }
}
