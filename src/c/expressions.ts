import { type CType, type IntType, intType, pointerTo, VOID } from "../abi/types.ts";
import type { Unit } from "../analysis/environment.ts";
import { bitLength, isNonNegative } from "../analysis/known-bits.ts";
import { asSum, signedNumber, type Term } from "../analysis/linear.ts";
import { roundUpToPowerOfTwo } from "../analysis/narrow.ts";
import { floatType, givesFloat, type TypeInference } from "../analysis/types.ts";
import { type FunctionIr, VOLATILE } from "../ir/function.ts";
import { type Graph, maskOf, type Value } from "../ir/graph.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { holdsAll, isInteger, type Operators } from "./operators.ts";
import type { BinaryOperator, Expression } from "./tree.ts";

/** How the function's variables, its frame and the things around it are named. */
export interface Scope {
  /** The variable that holds the value, if one does. It may be narrower, when no more of the value is read. */
  variable(value: Value): Expression | undefined;
  /** The frame's memory as an array, and the offset from FRAME at which it starts. */
  frame(): { readonly array: Expression; readonly offset: number };
  address(address: bigint): Expression;
}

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
  [Op.FLOAT_ADD, "+"],
  [Op.FLOAT_SUB, "-"],
  [Op.FLOAT_MULT, "*"],
  [Op.FLOAT_DIV, "/"],
  [Op.FLOAT_EQUAL, "=="],
  [Op.FLOAT_NOTEQUAL, "!="],
  [Op.FLOAT_LESS, "<"],
  [Op.FLOAT_LESSEQUAL, "<="],
]);
const BYTE = intType(1, false);

/**
 * Writes values as C expressions. An integer expression for a value agrees with it in the value's own bytes; above
 * those it may hold anything, as C's promotions leave it, until `exact` is asked for.
 */
export class ExpressionWriter {
  readonly #unit: Unit;
  readonly #fn: FunctionIr;
  readonly #graph: Graph;
  readonly #types: TypeInference;
  readonly #c: Operators;
  readonly #scope: Scope;

  constructor(unit: Unit, types: TypeInference, operators: Operators, scope: Scope) {
    this.#unit = unit;
    this.#fn = unit.fn;
    this.#graph = unit.fn.graph;
    this.#types = types;
    this.#c = operators;
    this.#scope = scope;
  }

  /** The value, for a place of this type that C converts to by itself. */
  assigned(value: Value, type: CType): Expression {
    if (this.#graph.isConstant(value) && isInteger(type)) return this.#assignedLiteral(value, type);
    const written = this.as(value, type);
    return written.type === type || written.kind === "cast" ? this.#c.implicit(written) : written;
  }

  /** The right side of the statement that gives a named value its variable. */
  definition(value: Value, type: CType): Expression {
    return this.#c.implicit(
      this.convert(this.#compute(value, type.kind === "pointer" ? type : undefined), this.#graph.size(value), type),
    );
  }

  as(value: Value, type: CType): Expression {
    const graph = this.#graph;
    if (type.kind === "float" && graph.isConstant(value)) return { kind: "float", type, bits: graph.number(value) };
    if (type.kind === "float" && graph.opcode(value) === Op.UNDEFINED) return { kind: "float", type, bits: 0n };
    const computed = this.#scope.variable(value) ?? this.#compute(value, isInteger(type) ? undefined : type);
    return this.convert(computed, graph.size(value), type);
  }

  /** The same `size` bytes as another type; a wider integer gets zeros above them. */
  convert(written: Expression, size: number, type: CType): Expression {
    const c = this.#c;
    if (written.type === type && (type.kind === "float" || size === type.size)) return written;
    if (type.kind === "float") {
      return {
        kind: "reinterpret",
        type,
        operand: c.implicit(c.cast(this.#toInteger(written), this.#container(size, false))),
      };
    }
    if (type.kind === "pointer" && (written.type.kind === "pointer" || written.type.kind === "array")) {
      return written.type.kind === "array" && written.type.element === type.pointee ? written : c.cast(written, type);
    }
    const integer = size < type.size ? this.#clean(this.#toInteger(written), size, false) : this.#toInteger(written);
    const isSized =
      isInteger(type) || integer.type.size === type.size || (integer.kind === "integer" && integer.value >= 0n);
    return c.cast(isSized ? integer : c.cast(integer, intType(type.size, false)), type);
  }

  /** An expression whose number is the value's, read as signed or unsigned. */
  exact(value: Value, isSigned: boolean): Expression {
    const graph = this.#graph;
    const size = graph.size(value);
    if (graph.isConstant(value)) return this.#literal(value, isSigned);
    const written = this.#integer(value);
    const isNarrowVariable = isInteger(written.type) && written.type.size === size && size < this.#c.int.size;
    if (isNarrowVariable && isNonNegative(graph, value)) return written;
    return this.#clean(written, size, isSigned);
  }

  condition(value: Value): Expression {
    return this.exact(value, false);
  }

  /** The memory that a LOAD or a STORE touches. */
  memory(access: Value, type: CType): Expression {
    const graph = this.#graph;
    const space = this.#fn.spaces[graph.extra(access) % VOLATILE];
    if (space !== this.#fn.dataSpace) this.#unsupported(access, `an access to the address space ${space.name}`);
    const pointer = pointerTo(type, this.#c.model);
    if (graph.extra(access) < VOLATILE) return this.#c.dereference(this.as(graph.left(access), pointer), type);
    const operand: Expression = {
      kind: "cast",
      type: { ...pointer, isVolatile: true },
      operand: this.as(graph.left(access), pointer),
    };
    return { kind: "unary", type, operator: "*", operand };
  }

  /** The type to load or store a value as: what the pointer already points to, if that fits. */
  accessType(access: Value, value: Value): CType {
    const graph = this.#graph;
    const type = this.#types.typeOf(value);
    if (type.size !== graph.size(value) && type.kind !== "float")
      this.#unsupported(access, `an access of ${graph.size(value)} bytes`);
    const base = this.#splitAddress(graph.left(access))?.base;
    const holder = base === undefined ? undefined : this.#types.typeOf(base);
    const pointee = holder?.kind === "pointer" ? holder.pointee : VOID;
    const fits =
      pointee.size === type.size &&
      pointee.size === graph.size(value) &&
      (pointee.kind === type.kind || graph.isConstant(value));
    return fits ? pointee : type;
  }

  #unsupported(value: Value, what: string): void {
    this.#unit.findings.add(
      "unsupported_operation",
      `C cannot express ${what}`,
      this.#fn.instructionAddresses[this.#graph.origin(value)],
    );
  }

  #container(size: number, isSigned: boolean): IntType {
    const largest = this.#c.model.pointerSize === 8 ? 16 : 8;
    if (size > largest)
      this.#unit.findings.add("unsupported_operation", `C has no integer of ${size} bytes here`, null);
    return intType(Math.min(roundUpToPowerOfTwo(size), largest), isSigned);
  }

  #literal(value: Value, isSigned: boolean, isHex = false): Expression {
    const graph = this.#graph;
    const number = isSigned ? signedNumber(graph, value) : graph.number(value);
    return this.#c.integer(
      number,
      this.#container(graph.size(value), isSigned),
      isHex ? number > 9n : number > 9999n || number < -9999n,
    );
  }

  #assignedLiteral(value: Value, type: IntType): Expression {
    const signed = signedNumber(this.#graph, value);
    const isSmallNegative = signed < 0n && signed > -10000n && type.size >= this.#c.int.size;
    return this.#c.implicit(
      this.#literal(value, type.size <= this.#graph.size(value) && (type.isSigned || isSmallNegative)),
    );
  }

  #toInteger(written: Expression): Expression {
    const { type } = written;
    if (isInteger(type)) return written;
    if (type.kind === "float")
      return { kind: "reinterpret", type: this.#container(type.valueSize, false), operand: written };
    return this.#c.cast(written, intType(this.#c.model.pointerSize, false));
  }

  #integer(value: Value): Expression {
    return this.#toInteger(this.#scope.variable(value) ?? this.#compute(value, undefined));
  }

  #clean(written: Expression, size: number, isSigned: boolean): Expression {
    const c = this.#c;
    const type = this.#container(size, isSigned);
    if (size < c.int.size && isTruthValue(written)) return written;
    if (type.size <= size) {
      const isAlready =
        size < c.int.size && isInteger(written.type) && written.type.size < size && holdsAll(type, written.type);
      return isAlready ? written : c.cast(written, type);
    }
    if (!isSigned) return c.arithmetic("&", c.cast(written, type), c.integer(maskOf(size), type, true));
    const spare = c.integer(BigInt((type.size - size) * 8));
    return c.shift(">>", c.cast(c.shift("<<", c.cast(written, intType(type.size, false)), spare), type), spare);
  }

  /** An operand of `+`, `*` and the like, at least as wide as the value. */
  #operand(value: Value): Expression {
    const written = this.#integer(value);
    const size = this.#graph.size(value);
    return this.#c.promote(written.type).size >= size ? written : this.#c.cast(written, this.#container(size, false));
  }

  #float(value: Value): Expression {
    return this.as(value, this.#floatType(value));
  }

  #floatType(value: Value): CType {
    const size = this.#graph.size(value);
    const type = floatType(size, this.#c.model);
    if (type === undefined) this.#unsupported(value, `a float of ${size} bytes`);
    return type ?? floatType(size < 4 ? 4 : 8, this.#c.model) ?? VOID;
  }

  #intrinsic(opcode: Op, size: number, type: CType, operands: Expression[]): Expression {
    return { kind: "intrinsic", type, opcode, size, operands };
  }

  #unsigned(value: Value): Expression {
    return this.#c.implicit(this.exact(value, false));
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
        return this.#literal(value, false);
      case Op.UNDEFINED:
      case Op.STACK_GUARD:
      case Op.INPUT:
        return c.integer(0n, this.#container(size, false));
      case Op.ADDRESS:
        return this.#scope.address(graph.number(value));
      case Op.FRAME:
        return this.#pointer(value, [], 0n, wanted);
      case Op.THREAD_POINTER:
        return this.#intrinsic(opcode, size, pointerTo(VOID, c.model), []);
      case Op.LOAD:
        return this.memory(
          value,
          wanted?.kind === "float" && wanted.valueSize === size ? wanted : this.accessType(value, value),
        );
      case Op.INT_ADD:
      case Op.INT_SUB: {
        const isAddress = wanted?.kind === "pointer" || this.#unit.builder.frameOffset(value) !== undefined;
        const parts = isAddress ? this.#splitAddress(value) : undefined;
        return parts === undefined
          ? this.#arithmetic(value)
          : this.#pointer(parts.base, parts.terms, parts.constant, wanted);
      }
      case Op.INT_MULT:
      case Op.INT_AND:
      case Op.INT_OR:
      case Op.INT_XOR:
        return this.#arithmetic(value);
      case Op.INT_DIV:
      case Op.INT_REM:
      case Op.INT_SDIV:
      case Op.INT_SREM: {
        const isSigned = opcode === Op.INT_SDIV || opcode === Op.INT_SREM;
        return c.arithmetic(operatorOf(opcode), this.exact(a, isSigned), this.exact(b, isSigned));
      }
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
        return this.#comparison(opcode, a, b);
      case Op.BOOL_NEGATE:
        return c.negate(this.condition(a));
      case Op.BOOL_AND:
      case Op.BOOL_OR:
        return c.logical(opcode === Op.BOOL_AND ? "&&" : "||", this.condition(a), this.condition(b));
      case Op.INT_ZEXT:
      case Op.INT_SEXT:
        return this.#extension(a, size, opcode === Op.INT_SEXT);
      case Op.SUBPIECE: {
        const offset = graph.extra(value);
        return offset === 0 ? this.#integer(a) : c.shift(">>", this.#operand(a), c.integer(BigInt(offset * 8)));
      }
      case Op.PIECE:
        return this.#piece(a, b, size);
      case Op.SELECT:
        return this.#select(value, wanted);
      case Op.INT_ROTATE:
      case Op.BYTE_SWAP:
        return this.#intrinsic(
          opcode,
          size,
          this.#container(size, false),
          operandsOf(this.#fn, value).map((operand) => this.#unsigned(operand)),
        );
      case Op.POPCOUNT:
      case Op.LZCOUNT:
      case Op.TZCOUNT:
      case Op.INT_SCARRY:
      case Op.INT_SBORROW: {
        const width = this.#container(graph.size(a), false).size;
        if (width !== graph.size(a) && opcode !== Op.POPCOUNT)
          this.#unsupported(value, `this operation on ${graph.size(a)} bytes`);
        return this.#intrinsic(
          opcode,
          width,
          c.int,
          operandsOf(this.#fn, value).map((operand) => this.#unsigned(operand)),
        );
      }
      case Op.INT_CARRY:
        return c.compare("<", this.#clean(c.unary("~", this.#operand(a)), graph.size(a), false), this.exact(b, false));
      default:
        return this.#floatOperation(value);
    }
  }

  #floatOperation(value: Value): Expression {
    const graph = this.#graph;
    const c = this.#c;
    const opcode = graph.opcode(value);
    const a = graph.left(value);
    switch (opcode) {
      case Op.FLOAT_ADD:
      case Op.FLOAT_SUB:
      case Op.FLOAT_MULT:
      case Op.FLOAT_DIV:
        return c.arithmetic(operatorOf(opcode), this.#float(a), this.#float(graph.right(value)));
      case Op.FLOAT_EQUAL:
      case Op.FLOAT_NOTEQUAL:
      case Op.FLOAT_LESS:
      case Op.FLOAT_LESSEQUAL:
        return c.compare(operatorOf(opcode), this.#float(a), this.#float(graph.right(value)));
      case Op.FLOAT_NEG:
        return c.unary("-", this.#float(a));
      case Op.FLOAT_NAN:
        return this.#intrinsic(opcode, graph.size(a), c.int, [this.#float(a)]);
      case Op.FLOAT_FLOAT2FLOAT:
        return c.cast(this.#float(a), this.#floatType(value));
      case Op.FLOAT_INT2FLOAT:
      case Op.FLOAT_UINT2FLOAT: {
        const isWidened = graph.opcode(a) === Op.INT_ZEXT && this.#scope.variable(a) === undefined;
        return c.cast(
          this.exact(isWidened ? graph.left(a) : a, !isWidened && opcode === Op.FLOAT_INT2FLOAT),
          this.#floatType(value),
        );
      }
      case Op.FLOAT_TRUNC:
      case Op.FLOAT_TRUNC_UNSIGNED:
        return c.cast(this.#float(a), this.#container(graph.size(value), opcode === Op.FLOAT_TRUNC));
      default:
        if (!givesFloat(opcode)) throw new Error(`no C for ${Op[opcode]}`);
        return this.#intrinsic(
          opcode,
          graph.size(value),
          this.#floatType(value),
          operandsOf(this.#fn, value).map((operand) => this.#float(operand)),
        );
    }
  }

  #arithmetic(value: Value): Expression {
    const graph = this.#graph;
    const opcode = graph.opcode(value);
    const b = graph.right(value);
    const left = this.#operand(graph.left(value));
    if (!graph.isConstant(b)) return this.#c.arithmetic(operatorOf(opcode), left, this.#operand(b));
    const signed = signedNumber(graph, b);
    const isSmall = signed > -0x10000n && signed < 0x10000n;
    if (opcode === Op.INT_ADD && signed < 0n && isSmall)
      return this.#c.arithmetic("-", left, this.#c.integer(-signed, this.#container(Math.max(graph.size(b), 4), true)));
    const isBitwise = opcode === Op.INT_AND || opcode === Op.INT_OR || opcode === Op.INT_XOR;
    const isSigned = isBitwise ? signed >= 0n : isSmall;
    return this.#c.arithmetic(operatorOf(opcode), left, this.#literal(b, isSigned, isBitwise));
  }

  #extension(narrow: Value, size: number, isSigned: boolean): Expression {
    const written = this.exact(narrow, isSigned);
    return size === this.#c.int.size && isTruthValue(written)
      ? written
      : this.#c.cast(written, this.#container(size, isSigned));
  }

  #shift(value: Value): Expression {
    const graph = this.#graph;
    const opcode = graph.opcode(value);
    const size = graph.size(value);
    const count = graph.right(value);
    const shifted =
      opcode === Op.INT_LEFT
        ? this.#operand(graph.left(value))
        : this.exact(graph.left(value), opcode === Op.INT_SRIGHT);
    const isSmall = bitLength(graph, count) < 31;
    // P-code gives 0 once the count reaches the width; C leaves that undefined. So a bare shift needs proof.
    if (isSmall && graph.lowBits(count) < this.#c.promote(shifted.type).size * 8) {
      return this.#c.shift(opcode === Op.INT_LEFT ? "<<" : ">>", shifted, this.#unsigned(count));
    }
    const type = this.#container(size, false);
    return this.#intrinsic(opcode, type.size, type, [
      this.#c.implicit(this.#c.cast(shifted, type)),
      this.#unsigned(count),
    ]);
  }

  #comparison(opcode: Op, a: Value, b: Value): Expression {
    const graph = this.#graph;
    const operator = operatorOf(opcode);
    const isEquality = opcode === Op.INT_EQUAL || opcode === Op.INT_NOTEQUAL;
    const left = isEquality ? this.#scope.variable(a) : undefined;
    if (left?.type.kind === "pointer" && graph.isConstant(b) && graph.number(b) === 0n)
      return this.#c.compare(operator, left, this.#c.integer(0n));
    if (!isEquality) {
      const isSigned = opcode === Op.INT_SLESS || opcode === Op.INT_SLESSEQUAL;
      return this.#c.compare(operator, this.exact(a, isSigned), this.exact(b, isSigned));
    }
    const written = this.#integer(a);
    const isSigned = isInteger(written.type) && written.type.isSigned && written.type.size === graph.size(a);
    return this.#c.compare(operator, this.#clean(written, graph.size(a), isSigned), this.exact(b, isSigned));
  }

  #piece(high: Value, low: Value, size: number): Expression {
    const graph = this.#graph;
    const c = this.#c;
    const type = this.#container(size, false);
    const lowSize = graph.size(low);
    const bottom = c.cast(this.exact(low, false), type);
    if (graph.opcode(high) === Op.UNDEFINED) return bottom;
    const isInPlace =
      graph.opcode(high) === Op.SUBPIECE && graph.extra(high) === lowSize && this.#scope.variable(high) === undefined;
    const top = isInPlace
      ? c.arithmetic("&", c.cast(this.#integer(graph.left(high)), type), c.integer(~maskOf(lowSize), type, true))
      : c.shift("<<", c.cast(this.#integer(high), type), c.integer(BigInt(lowSize * 8)));
    return c.arithmetic("|", top, bottom);
  }

  #select(value: Value, wanted: CType | undefined): Expression {
    const graph = this.#graph;
    const own = this.#types.typeOf(value);
    const type = wanted !== undefined && wanted.size === own.size && own.kind === wanted.kind ? wanted : own;
    const arm = (chosen: Value): Expression => {
      if (!isInteger(type)) return this.#c.cast(this.as(chosen, type), type);
      return graph.isConstant(chosen) ? this.#literal(chosen, type.isSigned) : this.#operand(chosen);
    };
    return this.#c.conditional(
      this.condition(graph.left(value)),
      arm(graph.right(value)),
      arm(graph.operand(value, 2)),
    );
  }

  /** An address as its one pointer plus integers. With several pointers in it, C's pointer arithmetic would mislead. */
  #splitAddress(address: Value): { base: Value; terms: Term[]; constant: bigint } | undefined {
    if (this.#graph.size(address) !== this.#c.model.pointerSize) return undefined;
    const { terms, constant } = asSum(this.#graph, address, (value) => this.#scope.variable(value) !== undefined);
    const pointers = terms.filter(({ value }) => this.#types.isPointer(value));
    if (
      pointers.length !== 1 ||
      pointers[0].factor !== 1n ||
      terms.some(({ factor }) => factor < 0n) ||
      terms.length > 3
    )
      return undefined;
    return { base: pointers[0].value, terms: terms.filter((term) => term !== pointers[0]), constant };
  }

  #pointer(base: Value, terms: readonly Term[], constant: bigint, wanted: CType | undefined): Expression {
    const c = this.#c;
    const frame = this.#graph.opcode(base) === Op.FRAME ? this.#scope.frame() : undefined;
    const offset = constant - BigInt(frame?.offset ?? 0);
    const start = frame?.array ?? this.#scope.variable(base) ?? this.#compute(base, undefined);
    const own =
      start.type.kind === "pointer" ? start.type.pointee : start.type.kind === "array" ? start.type.element : VOID;
    const divides = ({ size }: CType): boolean =>
      size > 0 && offset % BigInt(size) === 0n && terms.every(({ factor }) => factor % BigInt(size) === 0n);
    const element = [wanted?.kind === "pointer" ? wanted.pointee : VOID, own].find(divides) ?? BYTE;
    const stride = BigInt(element.size);
    const word = intType(c.model.pointerSize, true);
    const counts = terms.map(({ value, factor }) =>
      factor === stride
        ? this.#operand(value)
        : c.arithmetic("*", this.#operand(value), c.integer(factor / stride, word)),
    );
    const pointer = element === own ? start : this.convert(start, c.model.pointerSize, pointerTo(element, c.model));
    if (counts.length === 0)
      return offset === 0n ? pointer : c.advance(pointer, c.implicit(c.integer(offset / stride, word)));
    let count = counts
      .map((term) => (term.type.size === word.size ? term : c.cast(term, word)))
      .reduce((sum, term) => c.arithmetic("+", sum, term));
    if (offset !== 0n)
      count = c.arithmetic(offset < 0n ? "-" : "+", count, c.integer((offset < 0n ? -offset : offset) / stride, word));
    const isWidening = count.kind === "cast" && isInteger(count.operand.type) && count.operand.type.size < word.size;
    // An unsigned index that wraps would take the pointer out of its object.
    return c.advance(
      pointer,
      count.kind === "cast" && isWidening ? count.operand : offset < 0n ? c.cast(count, word) : count,
    );
  }
}

function operatorOf(opcode: Op): BinaryOperator {
  return OPERATORS.get(opcode) ?? "+";
}

function isTruthValue(written: Expression): boolean {
  if (written.kind === "unary") return written.operator === "!";
  if (written.kind === "intrinsic")
    return written.opcode === Op.FLOAT_NAN || written.opcode === Op.INT_SCARRY || written.opcode === Op.INT_SBORROW;
  return written.kind === "binary" && ["==", "!=", "<", "<=", ">", ">=", "&&", "||"].includes(written.operator);
}
