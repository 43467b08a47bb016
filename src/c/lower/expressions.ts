// Writes values as C expressions.
//
// An integer expression for a value gives the value's bytes when C converts it to the value's size. A wider one may
// hold anything above them, as C's promotions leave it. Sums and products do not mind that, so they need no casts.
// Comparisons, divisions and right shifts do, and ask for an `exact` operand.
//
//     zext((a + b):1) < 10       is written       (uint8_t)(a + b) < 10
//
// Layer: c/lower. It may import c/structure and the layers before that.
import { type CType, type IntType, pointerTo, VOID } from "../../abi/types.ts";
import type { FunctionIr } from "../../ir/function.ts";
import { type Graph, maskOf, type Value } from "../../ir/graph.ts";
import { signedNumber } from "../../ir/linear.ts";
import { operandsOf } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { bitLength, isNonNegative } from "../../simplify/known-bits.ts";
import type { Parts } from "../../state/function-state.ts";
import { Conversions, unsignedBits } from "../tree/conversions.ts";
import { isInteger, isReadOnly, type Operators } from "../tree/operators.ts";
import { type Expression, intrinsic, type Statement } from "../tree/tree.ts";
import { areComparable, ComparisonWriter, operatorOf } from "./comparisons.ts";
import { FloatWriter } from "./floats.ts";
import { asCharacter, CHARACTER_BASES, readsBetterInHex } from "./literals.ts";
import { MemoryWriter } from "./memory.ts";
import type { FunctionScope } from "./scope.ts";

export class ExpressionWriter {
  readonly conversions: Conversions;
  readonly #state: Parts<"builder" | "findings">;
  readonly #fn: FunctionIr;
  readonly #graph: Graph;
  readonly #c: Operators;
  readonly #scope: FunctionScope;
  readonly #memory: MemoryWriter;
  readonly #floats: FloatWriter;
  readonly #comparisons: ComparisonWriter;
  readonly #call: (call: Value) => Expression;

  constructor(
    state: Parts<"fn" | "builder" | "environment" | "findings">,
    operators: Operators,
    scope: FunctionScope,
    call: (call: Value) => Expression,
  ) {
    this.#state = state;
    this.#fn = state.fn;
    this.#graph = state.fn.graph;
    this.#c = operators;
    this.#scope = scope;
    this.#call = call;
    this.#memory = new MemoryWriter(state, operators, scope, this);
    this.#floats = new FloatWriter(state, operators, this);
    this.#comparisons = new ComparisonWriter(state.fn.graph, operators, scope, this);
    this.conversions = new Conversions(operators, (size) =>
      state.findings.add("unsupported_operation", `C has no integer of ${size} bytes here`, null),
    );
  }

  /** The value, for a place of this type that C converts to by itself. */
  assigned(value: Value, type: CType): Expression {
    if (this.#graph.isConstant(value) && isInteger(type)) return this.#assignedLiteral(value, type);
    return this.#c.implicit(this.as(value, type));
  }

  /** The right side of the statement that gives a named value its variable. */
  definition(value: Value, type: CType): Expression {
    return this.#c.implicit(
      this.conversions.convert(this.#traced(value, isInteger(type) ? undefined : type), this.#graph.size(value), type),
    );
  }

  /** The value, in just this type. */
  as(value: Value, type: CType): Expression {
    const graph = this.#graph;
    if (type.kind === "float" && graph.isConstant(value)) return this.#floats.constant(value, type);
    if (type.kind === "float" && graph.opcode(value) === Op.UNDEFINED) return { kind: "float", type, bits: 0n };
    const computed = this.#scope.variable(value) ?? this.#traced(value, isInteger(type) ? undefined : type);
    return this.conversions.convert(computed, graph.size(value), type);
  }

  /** The value, in whatever type comes easiest. */
  natural(value: Value): Expression {
    const variable = this.#scope.variable(value);
    if (variable !== undefined) return variable;
    const type = this.#scope.typeOf(value);
    return this.#traced(value, type.kind === "pointer" ? type : undefined);
  }

  /** The value as an integer, with anything above its bytes. */
  integer(value: Value): Expression {
    return this.conversions.toInteger(this.#scope.variable(value) ?? this.#traced(value, undefined));
  }

  /** An expression whose number is the value's, read as signed or unsigned. */
  exact(value: Value, isSigned: boolean): Expression {
    return this.#graph.isConstant(value)
      ? this.literal(value, isSigned)
      : this.exactly(this.integer(value), value, isSigned);
  }

  condition(value: Value): Expression {
    return this.exact(value, false);
  }

  /** An exact expression in whichever reading needs no cast, and which that is. */
  either(value: Value): { written: Expression; isSigned: boolean } {
    const written = this.integer(value);
    const size = this.#graph.size(value);
    const isSigned = this.conversions.isClean(written, size, true) && !this.conversions.isClean(written, size, false);
    return { written: this.exactly(written, value, isSigned), isSigned };
  }

  /** The memory that a LOAD or a STORE of this value touches. */
  memory(access: Value, value: Value, wanted?: CType): Expression {
    const size = this.#graph.size(value);
    const type = wanted?.kind === "float" && wanted.valueSize === size ? wanted : this.#scope.typeOf(value);
    if (type.size !== size && type.kind !== "float") this.#unsupported(access, `an access of ${size} bytes`);
    return this.#memory.lvalue(access, size, type);
  }

  /** Adds a STORE. Compilers fill neighbouring fields with one wide constant, which is written field by field again. */
  store(op: Value, statements: Statement[]): void {
    const graph = this.#graph;
    const value = graph.right(op);
    const fields = graph.isConstant(value) ? this.#memory.fieldsUnder(op, graph.size(value)) : undefined;
    if (fields === undefined) {
      const target = this.memory(op, value);
      statements.push({ kind: "assign", target, value: this.assigned(value, target.type) });
      return;
    }
    for (const { lvalue, offset } of fields) {
      const { size } = lvalue.type;
      const part = this.#state.builder.slice(
        value,
        this.#fn.dataSpace.isBigEndian ? graph.size(value) - offset - size : offset,
        size,
      );
      statements.push({ kind: "assign", target: lvalue, value: this.assigned(part, lvalue.type) });
    }
  }

  /** A constant that stands beside this expression. */
  literalBeside(number: bigint, other: Expression): Expression {
    const literal = this.#c.integer(
      number,
      this.conversions.container(Math.max(other.type.size, this.#c.int.size), number < 0n),
      number > 9999n,
    );
    return asCharacter(this.#c.implicit(literal), other.type);
  }

  /** Makes an expression for a value exact. */
  exactly(written: Expression, value: Value, isSigned: boolean): Expression {
    const size = this.#graph.size(value);
    const isSized = isInteger(written.type) && written.type.size <= size;
    return isSized && isNonNegative(this.#graph, value) ? written : this.conversions.clean(written, size, isSigned);
  }

  #unsupported(value: Value, what: string): void {
    this.#state.findings.add(
      "unsupported_operation",
      `C cannot express ${what}`,
      this.#fn.instructionAddresses[this.#graph.origin(value)],
    );
  }

  #container(size: number, isSigned: boolean): IntType {
    return this.conversions.container(size, isSigned);
  }

  literal(value: Value, isSigned: boolean, isHex = false): Expression {
    const graph = this.#graph;
    const number = isSigned ? signedNumber(graph, value) : graph.number(value);
    const showsHex = isHex ? number > 9n : readsBetterInHex(number);
    return this.#c.integer(number, this.#container(graph.size(value), isSigned), showsHex);
  }

  #assignedLiteral(value: Value, type: IntType): Expression {
    const signed = signedNumber(this.#graph, value);
    const isSmallNegative = signed < 0n && signed > -10000n && type.size >= this.#c.int.size;
    const literal = this.literal(value, type.size <= this.#graph.size(value) && (type.isSigned || isSmallNegative));
    return type.name === "char" ? asCharacter(this.#c.implicit(literal), type) : this.#c.implicit(literal);
  }

  /** An operand of `+`, `*` and the like, at least as wide as the value. */
  #operand(value: Value): Expression {
    return this.conversions.widened(this.integer(value), this.#graph.size(value));
  }

  #unsigned(value: Value): Expression {
    return this.#c.implicit(this.exact(value, false));
  }

  #unsignedOperands(value: Value): Expression[] {
    return operandsOf(this.#fn, value).map((operand) => this.#unsigned(operand));
  }

  /** Writes a value out, though it may have a variable. */
  #traced(value: Value, wanted: CType | undefined): Expression {
    const written = this.#compute(value, wanted);
    this.#scope.trace(written, value);
    return written;
  }

  /** `wanted` is a pointer or float type that the user would like; the result may be of any type. */
  #compute(value: Value, wanted: CType | undefined): Expression {
    const graph = this.#graph;
    const c = this.#c;
    const opcode = graph.opcode(value);
    const size = graph.size(value);
    const a = graph.left(value);
    const b = graph.right(value);
    switch (opcode) {
      case Op.CONSTANT:
        return this.literal(value, false);
      case Op.UNDEFINED:
      case Op.STACK_GUARD:
      case Op.INPUT:
        return c.integer(0n, this.#container(size, false));
      case Op.ADDRESS:
      case Op.SYMBOL:
      case Op.FRAME:
      case Op.RESULT_BUFFER:
        return this.#memory.pointer(
          { base: value, terms: [], constant: 0n },
          wanted?.kind === "pointer" ? wanted.pointee : undefined,
        );
      case Op.RESULT:
        return this.#call(a);
      case Op.PURE_CALLOTHER:
        return this.#call(value);
      case Op.THREAD_POINTER:
      case Op.RETURN_ADDRESS:
        return intrinsic(opcode, size, pointerTo(VOID, c.model), []);
      case Op.LOAD:
        return this.memory(value, value, wanted);
      case Op.INT_ADD:
      case Op.INT_SUB:
        return this.#sum(value, wanted);
      case Op.INT_MULT:
      case Op.INT_AND:
      case Op.INT_OR:
      case Op.INT_XOR:
        return this.#arithmetic(value);
      case Op.INT_DIV:
      case Op.INT_REM:
      case Op.INT_SDIV:
      case Op.INT_SREM:
        return this.#division(value);
      case Op.INT_2COMP:
        return c.unary("-", this.#operand(a));
      case Op.INT_NEGATE:
        return c.unary("~", this.#operand(a));
      case Op.INT_LEFT:
      case Op.INT_RIGHT:
      case Op.INT_SRIGHT:
        return this.#shift(value);
      case Op.INT_EQUAL:
      case Op.INT_NOTEQUAL:
      case Op.INT_LESS:
      case Op.INT_LESSEQUAL:
      case Op.INT_SLESS:
      case Op.INT_SLESSEQUAL:
        return this.#comparisons.write(value);
      case Op.BOOL_NEGATE:
        return c.negate(this.condition(a));
      case Op.BOOL_AND:
      case Op.BOOL_OR:
        return c.logical(opcode === Op.BOOL_AND ? "&&" : "||", this.condition(a), this.condition(b));
      case Op.INT_ZEXT:
      case Op.INT_SEXT:
        return this.exact(a, opcode === Op.INT_SEXT);
      case Op.SUBPIECE: {
        const offset = graph.extra(value);
        if (this.#floats.isBeyondIntegers(a)) return this.#floats.bytesOf(a, offset);
        return offset === 0 ? this.integer(a) : c.shift(">>", this.#operand(a), c.integer(BigInt(offset * 8)));
      }
      case Op.PIECE:
        return this.#floats.isBeyondIntegers(value) ? this.#floats.joined(value) : this.#piece(a, b, size);
      case Op.SELECT:
        return this.#select(value, wanted);
      case Op.INT_ROTATE:
      case Op.BYTE_SWAP:
        return intrinsic(opcode, size, this.#container(size, false), this.#unsignedOperands(value));
      case Op.POPCOUNT:
      case Op.LZCOUNT:
      case Op.TZCOUNT:
      case Op.INT_SCARRY:
      case Op.INT_SBORROW: {
        const width = this.#container(graph.size(a), false).size;
        if (width !== graph.size(a) && opcode !== Op.POPCOUNT)
          this.#unsupported(value, `this operation on ${graph.size(a)} bytes`);
        return intrinsic(opcode, width, c.int, this.#unsignedOperands(value));
      }
      case Op.INT_CARRY:
        return c.compare(
          "<",
          this.conversions.clean(c.unary("~", this.#operand(a)), graph.size(a), false),
          this.exact(b, false),
        );
      default:
        return this.#floats.operation(value);
    }
  }

  /** Two operands of which one at least is as wide as the value. */
  #operands(left: Expression, right: Expression, size: number): [Expression, Expression] {
    if (this.#c.common(left.type, right.type).size >= size) return [left, right];
    return right.kind === "integer"
      ? [left, this.conversions.widened(right, size)]
      : [this.conversions.widened(left, size), right];
  }

  #sum(value: Value, wanted: CType | undefined): Expression {
    const graph = this.#graph;
    const isAnchored = this.#state.builder.frameOffset(value) !== undefined;
    // C lets a compiler assume that a sum of a pointer is not null, so one that may be a number is left a number.
    const isAddress = isAnchored || (wanted?.kind === "pointer" && !this.#scope.mayBeNumber(value));
    const parts = isAddress ? this.#memory.split(value, true) : undefined;
    if (parts !== undefined)
      return this.#memory.pointer(parts, wanted?.kind === "pointer" ? wanted.pointee : undefined);
    return graph.opcode(value) === Op.INT_SUB ? this.#difference(value) : this.#arithmetic(value);
  }

  /** That of two pointers to bytes is written as one. */
  #difference(value: Value): Expression {
    const graph = this.#graph;
    const a = graph.left(value);
    const b = graph.right(value);
    const isBytes = (operand: Value): boolean => {
      const type = this.#scope.typeOf(operand);
      return (
        type.kind === "pointer" &&
        type.pointee.size === 1 &&
        graph.left(operand) !== b &&
        (graph.isPinned(operand) || this.#scope.isNamed(operand))
      );
    };
    if (!isBytes(a) || !isBytes(b)) return this.#arithmetic(value);
    const [left, right] = [this.natural(a), this.natural(b)];
    if (
      areComparable(this.#c, left, right) &&
      left.type.kind === "pointer" &&
      left.type.pointee.size === 1 &&
      right.type.kind === "pointer" &&
      right.type.pointee.size === 1
    ) {
      return { kind: "binary", type: this.#container(graph.size(value), true), operator: "-", left, right };
    }
    return this.#c.arithmetic("-", this.conversions.toInteger(left), this.conversions.toInteger(right));
  }

  #arithmetic(value: Value): Expression {
    const graph = this.#graph;
    const c = this.#c;
    const opcode = graph.opcode(value);
    const size = graph.size(value);
    const b = graph.right(value);
    const left = this.integer(graph.left(value));
    if (!graph.isConstant(b)) return c.arithmetic(operatorOf(opcode), ...this.#operands(left, this.integer(b), size));
    const signed = signedNumber(graph, b);
    const isSmall = signed > -0x10000n && signed < 0x10000n;
    const isBitwise = opcode === Op.INT_AND || opcode === Op.INT_OR || opcode === Op.INT_XOR;
    // `x - 1` and `x & ~15`, rather than `x + 0xffffffff` and `x & 0xfffffff0`.
    const isSubtraction = opcode === Op.INT_ADD && signed < 0n && isSmall;
    const isLowMask = opcode === Op.INT_AND && signed < -1n && signed >= -0x1000n && size >= c.int.size;
    let right = isSubtraction
      ? c.integer(-signed, this.#container(Math.max(size, c.int.size), true))
      : this.literal(b, isBitwise ? signed >= 0n : isSmall, isBitwise);
    if (isLowMask) right = c.unary("~", c.integer(~signed, c.int, signed < -10n));
    if (opcode === Op.INT_ADD && right.kind === "integer" && CHARACTER_BASES.has(right.value) && left.type.size === 1)
      right = asCharacter(right, left.type);
    return c.arithmetic(isSubtraction ? "-" : operatorOf(opcode), ...this.#operands(left, right, size));
  }

  /** Numbers that are not negative stay the same under C's usual conversions, whatever their types. */
  exactPair(a: Value, b: Value, isSigned: boolean): [Expression, Expression] {
    const [left, right] = [this.exact(a, isSigned), this.exact(b, isSigned)];
    return isSigned ? this.conversions.together(left, right, this.#graph.size(a)) : [left, right];
  }

  #division(value: Value): Expression {
    const graph = this.#graph;
    const opcode = graph.opcode(value);
    const isSigned = opcode === Op.INT_SDIV || opcode === Op.INT_SREM;
    const [left, right] = this.exactPair(graph.left(value), graph.right(value), isSigned);
    const common = this.#c.common(left.type, right.type);
    // The quotient of the least integer and -1 needs the value's whole width.
    const isNarrow = isSigned && common.size < graph.size(value) && !graph.isConstant(graph.right(value));
    return this.#c.arithmetic(
      operatorOf(opcode),
      isNarrow ? this.#c.cast(left, this.#container(graph.size(value), true)) : left,
      right,
    );
  }

  #shift(value: Value): Expression {
    const graph = this.#graph;
    const opcode = graph.opcode(value);
    const size = graph.size(value);
    const count = graph.right(value);
    const plain =
      opcode === Op.INT_LEFT
        ? this.#operand(graph.left(value))
        : this.exact(graph.left(value), opcode === Op.INT_SRIGHT);
    const isSmall = bitLength(graph, count) < 31;
    const reaches = (written: Expression): boolean =>
      isSmall && graph.lowBits(count) < this.#c.promote(written.type).size * 8;
    const shifted = reaches(plain) ? plain : this.conversions.widened(plain, size);
    // P-code gives 0 once the count reaches the width; C leaves that undefined. So a bare shift needs proof.
    if (reaches(shifted)) return this.#c.shift(opcode === Op.INT_LEFT ? "<<" : ">>", shifted, this.#unsigned(count));
    const type = this.#container(size, false);
    return intrinsic(opcode, type.size, type, [this.#c.implicit(this.#c.cast(shifted, type)), this.#unsigned(count)]);
  }

  /** `high << n | low`. If `high` is the upper part of some value, that value with its low bytes masked. */
  #piece(high: Value, low: Value, size: number): Expression {
    const graph = this.#graph;
    const c = this.#c;
    const type = this.#container(size, false);
    const lowSize = graph.size(low);
    const bottom = this.exact(low, false);
    if (graph.opcode(high) === Op.UNDEFINED) return bottom;
    const isInPlace = graph.opcode(high) === Op.SUBPIECE && graph.extra(high) === lowSize && !this.#scope.isNamed(high);
    const top = isInPlace
      ? c.arithmetic("&", c.cast(this.integer(graph.left(high)), type), c.integer(~maskOf(lowSize), type, true))
      : c.shift("<<", c.cast(this.integer(high), type), c.integer(BigInt(lowSize * 8)));
    return c.arithmetic("|", top, bottom);
  }

  #select(value: Value, wanted: CType | undefined): Expression {
    const graph = this.#graph;
    const c = this.#c;
    const inferred = this.#scope.typeOf(value);
    const type = wanted !== undefined && wanted.size === inferred.size ? wanted : inferred;
    const condition = this.condition(graph.left(value));
    const arms = [graph.right(value), graph.operand(value, 2)];
    if (!isInteger(type)) {
      const [first, second] = arms.map((arm) => this.as(arm, type));
      const isPlain =
        type.kind === "pointer" && [first, second].every((arm) => arm.type.kind === "array" && !isReadOnly(arm));
      return isPlain
        ? c.conditional(condition, first, second)
        : c.conditional(condition, c.cast(first, type), c.cast(second, type));
    }
    const [first, second] = arms.map((arm) =>
      graph.isConstant(arm) ? this.literal(arm, type.isSigned) : this.integer(arm),
    );
    const isMixed =
      (unsignedBits(first) === Infinity) !== (unsignedBits(second) === Infinity) || first.type !== second.type;
    return isMixed
      ? c.conditional(condition, ...this.#operands(first, second, graph.size(value)))
      : c.conditional(condition, first, second);
  }
}
