import { type CType, intType } from "../abi/types.ts";
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import { Operators, wrap } from "./operators.ts";
import type { BinaryOperator, Expression, FunctionTree, Local } from "./tree.ts";

/** An integer as its number; a pointer as its address; a float as its bits; a struct as its fields. */
export type CValue = bigint | readonly bigint[];

export interface CEnvironment {
  /** Where the local array that stands for the stack frame lies. */
  readonly frameAddress: bigint;
  load(address: bigint, size: number): bigint;
  store(address: bigint, size: number, value: bigint): void;
  call(target: bigint, operands: readonly CValue[]): CValue;
}

/** The run did something that C leaves undefined, or that the tree alone does not decide. */
export class UndecidedRun extends Error {}

const FLOAT_OPCODES = new Map<BinaryOperator, Op>([
  ["+", Op.FLOAT_ADD],
  ["-", Op.FLOAT_SUB],
  ["*", Op.FLOAT_MULT],
  ["/", Op.FLOAT_DIV],
  ["==", Op.FLOAT_EQUAL],
  ["!=", Op.FLOAT_NOTEQUAL],
  ["<", Op.FLOAT_LESS],
  ["<=", Op.FLOAT_LESSEQUAL],
  [">", Op.FLOAT_LESS],
  [">=", Op.FLOAT_LESSEQUAL],
]);

const INTEGER_OPERATORS: Partial<Record<BinaryOperator, (a: bigint, b: bigint) => bigint | boolean>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

function sizeOf(type: CType): number {
  return type.kind === "float" ? type.valueSize : type.size;
}

function decided(opcode: Op, size: number, inputs: bigint[], sizes: number[]): bigint {
  const value = inputs.length === 0 ? undefined : evaluate(opcode, size, inputs, sizes);
  if (value === undefined) throw new UndecidedRun(`${Op[opcode]} has no value`);
  return value;
}

/** Evaluates expressions by C's rules: promotions, the usual conversions, pointer scaling. */
export class ExpressionInterpreter {
  readonly locals = new Map<Local, CValue>();
  readonly #c: Operators;
  readonly #environment: CEnvironment;

  constructor({ model }: FunctionTree, environment: CEnvironment) {
    this.#c = new Operators(model);
    this.#environment = environment;
  }

  assign(target: Expression, source: Expression): void {
    const value = this.converted(source, target.type);
    if (target.kind === "local") this.locals.set(target.local, value);
    else
      this.#environment.store(
        this.#address(target),
        sizeOf(target.type),
        BigInt.asUintN(sizeOf(target.type) * 8, value as bigint),
      );
  }

  converted(source: Expression, to: CType): CValue {
    if (to.kind === "struct" || to.kind === "void") return this.value(source);
    const value = this.scalar(source);
    const from = source.type;
    if (to.kind === "float") {
      return from.kind === "float"
        ? decided(Op.FLOAT_FLOAT2FLOAT, to.valueSize, [value], [from.valueSize])
        : decided(Op.FLOAT_INT2FLOAT, to.valueSize, [BigInt.asUintN(256, value)], [32]);
    }
    const truncation = to.kind === "int" && to.isSigned ? Op.FLOAT_TRUNC : Op.FLOAT_TRUNC_UNSIGNED;
    return this.#fit(from.kind === "float" ? decided(truncation, to.size, [value], [from.valueSize]) : value, to);
  }

  scalar(expression: Expression): bigint {
    return this.value(expression) as bigint;
  }

  value(expression: Expression): CValue {
    const { type } = expression;
    switch (expression.kind) {
      case "integer":
        return expression.value;
      case "float":
        return expression.bits;
      case "string":
        return expression.address;
      case "external":
        return expression.external.address ?? 0n;
      case "local": {
        const value = type.kind === "array" ? this.#environment.frameAddress : this.locals.get(expression.local);
        if (value === undefined) throw new UndecidedRun(`${expression.local.name} is read before it is set`);
        return value;
      }
      case "cast":
        return this.converted(expression.operand, type);
      case "reinterpret":
        return BigInt.asUintN(sizeOf(type) * 8, this.scalar(expression.operand));
      case "conditional":
        return this.converted(
          this.scalar(expression.condition) !== 0n ? expression.whenTrue : expression.whenFalse,
          type,
        );
      case "index":
        return this.#load(expression);
      case "unary":
        return expression.operator === "*" ? this.#load(expression) : this.#unary(expression);
      case "binary":
        return this.#binary(expression);
      case "record":
        return expression.fields.map(
          (field, at) => this.converted(field, type.kind === "struct" ? type.fields[at].type : type) as bigint,
        );
      case "member": {
        const record = expression.base.type;
        return (this.value(expression.base) as bigint[])[
          record.kind === "struct" ? record.fields.findIndex(({ name }) => name === expression.field) : 0
        ];
      }
      case "call": {
        const callee =
          expression.callee.type.kind === "pointer" ? expression.callee.type.pointee : expression.callee.type;
        const parameters = callee.kind === "function" ? callee.parameters : [];
        const operands = expression.operands.map((operand, at) =>
          this.converted(operand, parameters[at]?.type ?? operand.type),
        );
        return this.#environment.call(this.scalar(expression.callee), operands);
      }
      case "intrinsic": {
        const { opcode, size, operands } = expression;
        const isShift = opcode === Op.INT_ROTATE || (opcode >= Op.INT_LEFT && opcode <= Op.INT_SRIGHT);
        const inputs = operands.map((operand, at) =>
          BigInt.asUintN(isShift && at === 1 ? 64 : size * 8, this.scalar(operand)),
        );
        return decided(
          opcode,
          sizeOf(type),
          inputs,
          inputs.map(() => size),
        );
      }
    }
  }

  #fit(value: bigint, type: CType): bigint {
    return type.kind === "float"
      ? value
      : wrap(value, type.kind === "int" ? type : intType(this.#c.model.pointerSize, false));
  }

  #address(place: Expression): bigint {
    if (place.kind === "index")
      return BigInt.asUintN(
        this.#c.model.pointerSize * 8,
        this.scalar(place.base) + this.scalar(place.index) * BigInt(place.type.size),
      );
    if (place.kind === "unary") return this.scalar(place.operand);
    throw new UndecidedRun(`${place.kind} is no place in memory`);
  }

  #load(place: Expression): bigint {
    return this.#fit(this.#environment.load(this.#address(place), sizeOf(place.type)), place.type);
  }

  #unary({ operator, operand }: Expression & { kind: "unary" }): bigint {
    if (operator === "&") return this.#address(operand);
    const value = this.scalar(operand);
    if (operator === "!") return BigInt(value === 0n);
    if (operand.type.kind === "float")
      return decided(Op.FLOAT_NEG, operand.type.valueSize, [value], [operand.type.valueSize]);
    return this.#fit(operator === "-" ? -value : ~value, this.#c.promote(operand.type));
  }

  #binary({ operator, left, right, type }: Expression & { kind: "binary" }): bigint {
    if (operator === "&&") return BigInt(this.scalar(left) !== 0n && this.scalar(right) !== 0n);
    if (operator === "||") return BigInt(this.scalar(left) !== 0n || this.scalar(right) !== 0n);
    if (type.kind === "pointer")
      return this.#fit(
        this.scalar(left) + this.scalar(right) * BigInt(operator === "-" ? -type.pointee.size : type.pointee.size),
        type,
      );
    if (operator === "<<" || operator === ">>") {
      const promoted = this.#c.promote(left.type);
      const count = this.scalar(right);
      if (count < 0n || count >= promoted.size * 8) throw new UndecidedRun(`a shift by ${count}`);
      return this.#fit(operator === "<<" ? this.scalar(left) << count : this.scalar(left) >> count, promoted);
    }
    const common = this.#c.common(left.type, right.type);
    const [a, b] = [left, right].map((operand) => this.converted(operand, common) as bigint);
    if (common.kind === "float") {
      const inputs = operator.startsWith(">") ? [b, a] : [a, b];
      return decided(FLOAT_OPCODES.get(operator) ?? Op.TRAP, sizeOf(type), inputs, [
        common.valueSize,
        common.valueSize,
      ]);
    }
    if ((operator === "/" || operator === "%") && b === 0n) throw new UndecidedRun("a division by zero");
    return this.#fit(BigInt(INTEGER_OPERATORS[operator]?.(a, b) ?? 0n), common);
  }
}
