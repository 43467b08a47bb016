// Evaluates the expressions of a C tree by the rules of C, not those of the machine: integer promotions, the usual
// arithmetic conversions and pointer scaling. A missing cast therefore gives a wrong value here, as it would when
// compiled. A division by zero or a shift by too much throws `UndefinedRun`.
//
// Layer: verify. It may import program and the layers before that.

import { isAggregate, isRecord, valueSizeOf } from "../abi/layout.ts";
import type { CType, Field } from "../abi/types.ts";
import { Operators, wrap } from "../c/tree/operators.ts";
import type { BinaryOperator, Expression, External, FunctionTree, Local } from "../c/tree/tree.ts";
import { applyEffect, isMemoryEffect } from "../pcode/effects.ts";
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import { isShift } from "../pcode/opcode-classes.ts";

/**
 * An integer is its number and a pointer its address. A float, or a struct loaded from memory, is its bits. Any other
 * struct is the list of its fields.
 */
export type CValue = bigint | readonly bigint[];

type ExpressionOf<Kind extends Expression["kind"]> = Expression & { kind: Kind };

export interface CEnvironment {
  /** FRAME, from which a local's `frameOffset` counts. */
  readonly frameAddress: bigint;
  readonly resultAddress?: bigint;
  readonly maxSteps?: number;
  load(address: bigint, size: number): bigint;
  store(address: bigint, size: number, value: bigint): void;
  call(target: bigint, operands: readonly CValue[], call: ExpressionOf<"call">): CValue;
  /** Where a function, an object or a string literal lies; by default, at its `address`. */
  addressOf?(lvalue: ExpressionOf<"external" | "string">): bigint;
  /** What the tree alone does not decide: TRAP, THREAD_POINTER, RETURN_ADDRESS, ALLOCA, NEXT_ARGUMENT and VARARGS. */
  intrinsic?(intrinsic: ExpressionOf<"intrinsic">, operands: readonly bigint[]): bigint;
}

/** The run did something that the tree alone does not decide. */
export class UndecidedRun extends Error {}
/** The run did something that C leaves undefined. */
export class UndefinedRun extends UndecidedRun {}
export class EndlessRun extends UndecidedRun {}

/** What a variable holds before it is set. Copying that does no harm; using it shows as a wrong value. */
const UNSET = 0x5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5an;
const MAX_BLOCK_ELEMENTS = 1 << 20;
const ENVIRONMENT_OPCODES = new Set([
  Op.TRAP,
  Op.THREAD_POINTER,
  Op.RETURN_ADDRESS,
  Op.ALLOCA,
  Op.NEXT_ARGUMENT,
  Op.VARARGS,
]);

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

function evaluateOp(opcode: Op, size: number, inputs: readonly bigint[], sizes: readonly number[]): bigint {
  const value = inputs.length === 0 ? undefined : evaluate(opcode, size, inputs, sizes);
  if (value === undefined) throw new UndecidedRun(`${Op[opcode]} has no value`);
  return value;
}

/** What a pointer, or an array that stands for one, moves by. */
function strideOf(type: CType): number | undefined {
  if (type.kind === "function") return 1;
  if (type.kind === "pointer") return Math.max(type.pointee.size, 1);
  if (type.kind === "array") return Math.max(type.element.size, 1);
  return undefined;
}

function fieldOf({ base, field }: ExpressionOf<"member">): Field {
  const found = isRecord(base.type) ? base.type.fields.find(({ name }) => name === field) : undefined;
  if (found === undefined) throw new UndefinedRun(`there is no field ${field}`);
  return found;
}

function isInMemory(lvalue: Expression): boolean {
  if (lvalue.kind === "local") return lvalue.local.frameOffset !== undefined || lvalue.local.isResultBuffer === true;
  if (lvalue.kind === "member") return isInMemory(lvalue.base);
  return lvalue.kind === "unary" ? lvalue.operator === "*" : ["index", "external", "string"].includes(lvalue.kind);
}

function fixedAddressOf({ name, address }: External): bigint {
  if (address === null) throw new UndecidedRun(`${name} has no address`);
  return address;
}

export class ExpressionInterpreter {
  readonly #locals = new Map<Local, CValue>();
  readonly #c: Operators;
  readonly #environment: CEnvironment;

  constructor(tree: FunctionTree, environment: CEnvironment, parameters: readonly CValue[]) {
    this.#c = new Operators(tree.model);
    this.#environment = environment;
    tree.parameters.forEach((local, at) => {
      this.#locals.set(local, this.#fitAll(parameters[at] ?? UNSET, local.type));
    });
  }

  assign(target: Expression, source: Expression): void {
    const value = this.converted(source, target.type);
    if (isInMemory(target)) this.#store(target, value);
    else if (target.kind === "local") this.#locals.set(target.local, value);
    else throw new UndecidedRun(`an assignment to a ${target.kind}`);
  }

  holds(condition: Expression): boolean {
    const { type } = condition;
    const value = this.#scalar(condition);
    return (type.kind === "float" ? BigInt.asUintN(type.valueSize * 8 - 1, value) : value) !== 0n;
  }

  /** The case that a `switch` on the expression takes. */
  choose<Case extends { readonly value: Expression }>(
    expression: Expression,
    cases: readonly Case[],
  ): Case | undefined {
    const type = this.#c.promote(expression.type);
    const value = this.converted(expression, type);
    return cases.find((label) => this.converted(label.value, type) === value);
  }

  converted(source: Expression, to: CType): CValue {
    const from = source.type;
    if (from === to || isRecord(to) || to.kind === "void") return this.value(source);
    if (to.kind === "bool" || (to.kind === "int" && to.name === "bool")) return BigInt(this.holds(source));
    const value = this.#scalar(source);
    if (to.kind === "float") {
      if (from.kind !== "float")
        return evaluateOp(Op.FLOAT_INT2FLOAT, to.valueSize, [BigInt.asUintN(256, value)], [32]);
      return from.valueSize === to.valueSize
        ? value
        : evaluateOp(Op.FLOAT_FLOAT2FLOAT, to.valueSize, [value], [from.valueSize]);
    }
    const truncation = to.kind === "int" && to.isSigned ? Op.FLOAT_TRUNC : Op.FLOAT_TRUNC_UNSIGNED;
    return this.#fit(from.kind === "float" ? evaluateOp(truncation, to.size, [value], [from.valueSize]) : value, to);
  }

  value(expression: Expression): CValue {
    const { type } = expression;
    switch (expression.kind) {
      case "integer":
        return expression.value;
      case "float":
        return expression.bits;
      case "string":
      case "external":
      case "index":
        return this.#load(expression);
      case "local":
        return (
          this.#locals.get(expression.local) ??
          (isInMemory(expression) ? this.#load(expression) : this.#fit(UNSET, type))
        );
      case "member":
        return isInMemory(expression) ? this.#load(expression) : this.#field(expression);
      case "cast":
        return this.converted(expression.operand, type);
      case "reinterpret":
        return BigInt.asUintN(valueSizeOf(type) * 8, this.#scalar(expression.operand));
      case "shorthand":
        throw new Error("only the printer reads shorthand");
      case "conditional":
        return this.converted(this.holds(expression.condition) ? expression.whenTrue : expression.whenFalse, type);
      case "unary":
        return this.#unary(expression);
      case "binary":
        return this.#binary(expression);
      case "record":
        return expression.fields.map(
          (field, at) => this.converted(field, isRecord(type) ? type.fields[at].type : type) as bigint,
        );
      case "call":
        return this.#call(expression);
      case "intrinsic":
        return this.#fit(this.#intrinsic(expression), type);
    }
  }

  #scalar(expression: Expression): bigint {
    return this.value(expression) as bigint;
  }

  #fit(value: bigint, type: CType): bigint {
    if (type.kind === "int") return wrap(value, type);
    return BigInt.asUintN((strideOf(type) === undefined ? valueSizeOf(type) : this.#c.model.pointerSize) * 8, value);
  }

  #fitAll(value: CValue, type: CType): CValue {
    if (typeof value === "bigint") return this.#fit(value, type);
    return value.map((field, at) => this.#fit(field, isRecord(type) ? type.fields[at].type : type));
  }

  #moved(address: bigint, distance: bigint): bigint {
    return BigInt.asUintN(this.#c.model.pointerSize * 8, address + distance);
  }

  #address(lvalue: Expression): bigint {
    const { frameAddress, resultAddress, addressOf } = this.#environment;
    switch (lvalue.kind) {
      case "index":
        return this.#moved(
          this.#scalar(lvalue.base),
          this.#scalar(lvalue.index) * BigInt(strideOf(lvalue.base.type) ?? 0),
        );
      case "unary":
        return this.#scalar(lvalue.operand);
      case "member":
        return this.#moved(this.#address(lvalue.base), BigInt(fieldOf(lvalue).offset));
      case "string":
      case "external":
        if (addressOf !== undefined) return addressOf.call(this.#environment, lvalue);
        return lvalue.kind === "string" ? lvalue.address : fixedAddressOf(lvalue.external);
      case "local":
        if (lvalue.local.frameOffset !== undefined) return this.#moved(frameAddress, BigInt(lvalue.local.frameOffset));
        if (lvalue.local.isResultBuffer && resultAddress !== undefined) return resultAddress;
        throw new UndecidedRun(`${lvalue.local.name} has no address`);
      default:
        throw new UndecidedRun(`a ${lvalue.kind} is no place in memory`);
    }
  }

  #load(lvalue: Expression): bigint {
    const { type } = lvalue;
    const address = this.#address(lvalue);
    if (type.kind === "array" || type.kind === "function") return address;
    const whole = this.#environment.load(address, valueSizeOf(type));
    const bits = lvalue.kind === "member" ? fieldOf(lvalue).bits : undefined;
    if (bits === undefined) return this.#fit(whole, type);
    const cut = type.kind === "int" && type.isSigned ? BigInt.asIntN : BigInt.asUintN;
    return cut(bits.width, whole >> BigInt(bits.shift));
  }

  #store(lvalue: Expression, value: CValue): void {
    const { type } = lvalue;
    const address = this.#address(lvalue);
    const put = (distance: number, storedType: CType, bits: bigint): void =>
      this.#environment.store(
        this.#moved(address, BigInt(distance)),
        valueSizeOf(storedType),
        BigInt.asUintN(valueSizeOf(storedType) * 8, bits),
      );
    const bits = lvalue.kind === "member" ? fieldOf(lvalue).bits : undefined;
    if (typeof value !== "bigint") {
      if (!isRecord(type)) return;
      for (const [at, field] of type.fields.entries()) put(field.offset, field.type, value[at]);
    } else if (bits === undefined) {
      put(0, type, value);
    } else {
      const mask = ((1n << BigInt(bits.width)) - 1n) << BigInt(bits.shift);
      put(0, type, (this.#environment.load(address, type.size) & ~mask) | ((value << BigInt(bits.shift)) & mask));
    }
  }

  #field(member: ExpressionOf<"member">): bigint {
    const whole = this.value(member.base);
    const record = member.base.type;
    if (typeof whole === "bigint" || !isRecord(record) || isAggregate(member.type))
      throw new UndecidedRun(`${member.field} has no value`);
    return whole[record.fields.indexOf(fieldOf(member))];
  }

  #unary(unary: ExpressionOf<"unary">): bigint {
    const { operator, operand } = unary;
    if (operator === "*") return this.#load(unary);
    if (operator === "&") return this.#address(operand);
    if (operator === "!") return BigInt(!this.holds(operand));
    const value = this.#scalar(operand);
    if (operand.type.kind === "float")
      return evaluateOp(Op.FLOAT_NEG, operand.type.valueSize, [value], [operand.type.valueSize]);
    return this.#fit(operator === "-" ? -value : ~value, this.#c.promote(operand.type));
  }

  #binary({ operator, left, right, type }: ExpressionOf<"binary">): bigint {
    if (operator === "&&") return BigInt(this.holds(left) && this.holds(right));
    if (operator === "||") return BigInt(this.holds(left) || this.holds(right));
    if (operator === "<<" || operator === ">>") return this.#shift(operator, left, right);
    if (strideOf(left.type) !== undefined || strideOf(right.type) !== undefined)
      return this.#withPointer(operator, left, right, type);
    const common = this.#c.common(left.type, right.type);
    const a = this.converted(left, common) as bigint;
    const b = this.converted(right, common) as bigint;
    if (common.kind === "float") {
      const inputs = operator.startsWith(">") ? [b, a] : [a, b];
      return evaluateOp(FLOAT_OPCODES.get(operator) ?? Op.TRAP, valueSizeOf(type), inputs, [
        common.valueSize,
        common.valueSize,
      ]);
    }
    if ((operator === "/" || operator === "%") && b === 0n) throw new UndefinedRun("a division by zero");
    return this.#fit(BigInt(INTEGER_OPERATORS[operator]?.(a, b) ?? 0n), common);
  }

  #shift(operator: "<<" | ">>", left: Expression, right: Expression): bigint {
    const promoted = this.#c.promote(left.type);
    const [value, count] = [this.#scalar(left), this.#scalar(right)];
    if (count < 0n || count >= promoted.size * 8) throw new UndefinedRun(`a shift by ${count}`);
    return this.#fit(operator === "<<" ? value << count : value >> count, promoted);
  }

  #withPointer(operator: BinaryOperator, left: Expression, right: Expression, type: CType): bigint {
    const [a, b] = [this.#scalar(left), this.#scalar(right)];
    if (operator !== "+" && operator !== "-")
      return BigInt(INTEGER_OPERATORS[operator]?.(this.#moved(a, 0n), this.#moved(b, 0n)) ?? 0n);
    const [leftStride, rightStride] = [strideOf(left.type), strideOf(right.type)];
    if (leftStride === undefined) return this.#moved(b, a * BigInt(rightStride ?? 1));
    if (rightStride === undefined) return this.#moved(a, b * BigInt(operator === "-" ? -leftStride : leftStride));
    return this.#fit(BigInt.asIntN(this.#c.model.pointerSize * 8, a - b) / BigInt(leftStride), type);
  }

  #call(call: ExpressionOf<"call">): CValue {
    const callee = call.callee.type.kind === "pointer" ? call.callee.type.pointee : call.callee.type;
    const parameters = callee.kind === "function" ? callee.parameters : [];
    const operands = call.operands.map((operand, at) => this.converted(operand, parameters[at]?.type ?? operand.type));
    const evaluate = call.callee.kind === "external" ? call.callee.external.operation?.evaluate : undefined;
    if (evaluate !== undefined) {
      const bits = operands.map((operand, at) => BigInt.asUintN(parameters[at].type.size * 8, operand as bigint));
      return this.#fitAll(evaluate(...bits), call.type);
    }
    const target = call.call < 0 ? 0n : this.#scalar(call.callee);
    return this.#fitAll(this.#environment.call(target, operands, call), call.type);
  }

  #intrinsic(intrinsic: ExpressionOf<"intrinsic">): bigint {
    const { opcode, size, type } = intrinsic;
    const [to, text, count] = intrinsic.operands;
    if (opcode === Op.STORE && text.kind === "string") {
      const start = this.#scalar(to);
      for (let at = 0n; at < this.#scalar(count); at++)
        this.#effect(Op.BLOCK_FILL, 1, [start + at, BigInt(text.bytes[Number(at)] ?? 0), 1n]);
      return 0n;
    }
    const operands = intrinsic.operands.map((operand) => this.#scalar(operand));
    if (opcode === Op.FENCE) return 0n;
    if (opcode === Op.COPY) return this.#effect(Op.BLOCK_COPY, size, [operands[0], operands[1], 1n]) ?? 0n;
    if (opcode === Op.PIECE)
      return (BigInt.asUintN(size * 8 - 64, operands[0]) << 64n) | BigInt.asUintN(64, operands[1]);
    if (opcode === Op.SUBPIECE) return operands[0] >> (operands[1] * 8n);
    if (isMemoryEffect(opcode)) return this.#effect(opcode, size, operands) ?? 0n;
    if (ENVIRONMENT_OPCODES.has(opcode))
      return this.#environment.intrinsic?.(intrinsic, operands) ?? evaluateOp(opcode, size, [], []);
    const hasCount = opcode === Op.INT_ROTATE || isShift(opcode);
    const inputs = operands.map((operand, at) => BigInt.asUintN(hasCount && at === 1 ? 64 : size * 8, operand));
    return evaluateOp(
      opcode,
      valueSizeOf(type),
      inputs,
      inputs.map(() => size),
    );
  }

  #effect(opcode: Op, size: number, operands: readonly bigint[]): bigint | null {
    const environment = this.#environment;
    const fit = (value: bigint): bigint => BigInt.asUintN(size * 8, value);
    return applyEffect(opcode, size, operands, {
      load: (pointer, distance) => environment.load(this.#moved(pointer, BigInt(distance)), size),
      store: (pointer, distance, _, value) =>
        environment.store(this.#moved(pointer, BigInt(distance)), size, fit(value)),
      combine: (operation, _, a, b) => evaluateOp(operation, size, [a, fit(b)], [size, size]),
      areEqual: (a, b) => a === fit(b),
      count(elements) {
        if (BigInt.asUintN(64, elements) > MAX_BLOCK_ELEMENTS) throw new EndlessRun("too large a block");
        return Number(elements);
      },
    });
  }
}
