// Writes addresses, and the memory that they lead to. It finds the one pointer in an address, and lets `lvalues.ts`
// follow its type:
//
//     LOAD [p + 8]        is written       p->field_8         if a field of that size lies there
//                         and otherwise    *(uint32_t *)((uint8_t *)p + 8)
//
// Layer: c/lower. It may import c/structure and the layers before that.
import { type CType, intType, pointerTo, UNALIGNED_INTEGERS, VOID } from "../../abi/types.ts";
import { EMPTY } from "../../containers/arrays.ts";
import { toBigint } from "../../containers/halves.ts";
import { spaceIn, UNALIGNED, VOLATILE } from "../../ir/function.ts";
import { type Graph, NONE, type Value } from "../../ir/graph.ts";
import { asSum, type Term } from "../../ir/linear.ts";
import { Op } from "../../pcode/opcode.ts";
import { isAddOrSubtract, isAnchor } from "../../pcode/opcode-classes.ts";
import { bitLength } from "../../simplify/known-bits.ts";
import type { Parts } from "../../state/function-state.ts";
import type { AddressParts } from "../../types/addresses.ts";
import { BOOLEAN } from "../../types/made.ts";
import { isPointerLike } from "../tree/conversions.ts";
import { isReadOnly, type Operators } from "../tree/operators.ts";
import type { Expression } from "../tree/tree.ts";
import { Lvalues, type ObjectOffset, type ScaledIndex } from "./lvalues.ts";
import type { FunctionScope } from "./scope.ts";

/** How the parts of an address are written. */
export interface ValueWriter {
  /** In whatever type comes easiest. */
  natural(value: Value): Expression;
  integer(value: Value): Expression;
  as(value: Value, type: CType): Expression;
}

const MAX_TERMS = 4;

export class MemoryWriter {
  readonly #state: Parts<"fn" | "environment">;
  readonly #graph: Graph;
  readonly #c: Operators;
  readonly #scope: FunctionScope;
  readonly #values: ValueWriter;
  readonly #lvalues: Lvalues;

  constructor(state: Parts<"fn" | "environment">, c: Operators, scope: FunctionScope, values: ValueWriter) {
    this.#state = state;
    this.#graph = state.fn.graph;
    this.#c = c;
    this.#scope = scope;
    this.#values = values;
    this.#lvalues = new Lvalues(c);
  }

  /**
   * An address as its one pointer plus integers. Undefined if it has several pointers: C's pointer arithmetic would
   * then mislead the compiler. With `isItself`, it is taken apart even if it has a variable.
   */
  split(address: Value, isItself: boolean): AddressParts | undefined {
    const graph = this.#graph;
    const scope = this.#scope;
    if (isAnchor(graph.opcode(address))) return { base: address, terms: EMPTY, constant: 0n };
    if (
      graph.size(address) !== this.#c.model.pointerSize &&
      graph.size(address) !== this.#state.environment.target.abi.stackPointer.size
    )
      return undefined;
    if (!isItself && scope.isNamed(address))
      return scope.isPointer(address) ? { base: address, terms: EMPTY, constant: 0n } : undefined;
    const { terms, constant } = asSum(graph, address, scope.named);
    let base = -1;
    for (let at = 0; at < terms.length; at++) {
      if (!isAnchor(graph.opcode(terms[at].value)) && !scope.isPointer(terms[at].value)) continue;
      if (base >= 0) return undefined;
      base = at;
    }
    if (base < 0 || terms.length > MAX_TERMS) return undefined;
    const { value, factor } = terms[base];
    if (terms.length > 1 && isCounter(graph, value)) return undefined;
    if (factor !== 1n || (value === address && isItself)) return undefined;
    return { base: value, terms: terms.length === 1 ? EMPTY : terms.toSpliced(base, 1), constant };
  }

  /** An address as a pointer, to `wanted` if that comes easily. */
  pointer({ base, terms, constant }: AddressParts, wanted: CType | undefined): Expression {
    const steps = this.#steps(terms);
    const start = this.#start(base, constant, steps);
    if (!("lvalue" in start)) return this.#lvalues.offsetBy(start, constant, steps, wanted);
    if (start.lvalue.kind !== "integer") return this.#lvalues.pointerTo(start, wanted);
    return this.#lvalues.offsetBy(
      this.#c.cast(start.lvalue, pointerTo(intType(1, false), this.#c.model)),
      start.offset,
      steps,
      wanted,
    );
  }

  /** The memory that a LOAD or a STORE touches: in its own type where it has one of that size, else as `type`. */
  lvalue(access: Value, size: number, type: CType): Expression {
    const c = this.#c;
    const graph = this.#graph;
    const { fn } = this.#state;
    const address = graph.left(access);
    const space = fn.spaces[spaceIn(graph.extra(access))];
    // A compiler may drop a plain access to address 0.
    const isVolatile =
      graph.extra(access) >= VOLATILE ||
      (graph.isConstant(address) &&
        (graph.number(address) === 0n || this.#state.environment.isDevice(graph.number(address))));
    const pointer = isVolatile ? { ...pointerTo(type, c.model), isVolatile } : pointerTo(type, c.model);
    if (space !== fn.dataSpace) {
      const step = { count: this.#values.integer(address), factor: BigInt(space.wordSize), most: null };
      return c.dereference(
        c.cast(this.#lvalues.offsetBy(this.#scope.space(space, access), 0n, [step], type), pointer),
        type,
      );
    }
    const isNamable = isVolatile && graph.isConstant(address) && type.kind !== "float" && type.size === size;
    const device = isNamable ? this.#scope.device(graph.number(address), size) : undefined;
    if (device !== undefined) return device;
    if (graph.extra(access) & UNALIGNED && UNALIGNED_INTEGERS.has(size))
      return this.#unaligned(this.#values.as(address, pointerTo(VOID, c.model)), size);
    const parts = this.split(address, false);
    if (parts === undefined) return c.dereference(c.cast(this.#values.as(address, pointer), pointer), type);
    const steps = this.#steps(parts.terms);
    const start = this.#start(parts.base, parts.constant, steps);
    const scalar =
      "lvalue" in start && start.lvalue.kind !== "integer" && !isVolatile
        ? this.#lvalues.scalarAt(start, size)
        : undefined;
    const isStore = graph.opcode(access) === Op.STORE;
    const fits =
      scalar !== undefined &&
      scalar.type.size === type.size &&
      (scalar.type.kind === "float") === (type.kind === "float");
    const isConstant = isStore && graph.isConstant(graph.right(access)) && scalar?.type.size === size;
    if (scalar !== undefined && (fits || isConstant) && !(isStore && isReadOnly(scalar))) return scalar;
    let written: Expression;
    if (!("lvalue" in start)) written = this.#lvalues.offsetBy(start, parts.constant, steps, type);
    else if (start.lvalue.kind === "integer") written = this.#values.as(address, pointer);
    else written = this.#lvalues.pointerTo(start, type);
    // The machine code may have joined narrow accesses into one word. Some 32-bit processors trap on a misaligned word,
    // unless the C compiler is told of it.
    const phase = parts.constant + (graph.opcode(parts.base) === Op.ADDRESS ? graph.number(parts.base) : 0n);
    const isAskew = phase % 4n !== 0n || parts.terms.some(({ factor }) => factor > 1n && factor % 4n !== 0n);
    const isStrict = c.model.pointerSize === 4 && this.#state.environment.locations.convention.stackShift === 0;
    if (isAskew && isStrict && size === 4 && type.kind !== "float" && !isVolatile)
      return this.#unaligned(written, size);
    return c.dereference(c.cast(written, pointer), type);
  }

  #unaligned(pointer: Expression, size: number): Expression {
    const c = this.#c;
    const type = intType(size, false);
    return c.dereference(c.cast(pointer, pointerTo(UNALIGNED_INTEGERS.get(size) ?? type, c.model)), type);
  }

  /**
   * The struct members that together are the bytes which a STORE writes, if there are several and its address is plain.
   */
  fieldsUnder(store: Value, size: number): { lvalue: Expression; offset: number }[] | undefined {
    const graph = this.#graph;
    const parts =
      size > 1 && graph.extra(store) === this.#state.fn.dataSpace.index
        ? this.split(graph.left(store), false)
        : undefined;
    if (
      parts === undefined ||
      parts.terms.length > 0 ||
      !(this.#scope.isNamed(parts.base) || isAnchor(graph.opcode(parts.base)))
    )
      return undefined;
    const fields: { lvalue: Expression; offset: number }[] = [];
    for (let offset = 0; offset < size; offset += fields[fields.length - 1].lvalue.type.size) {
      const start = this.#start(parts.base, parts.constant + toBigint(offset), EMPTY);
      const lvalue =
        "lvalue" in start && start.lvalue.kind !== "integer" ? this.#lvalues.scalarAt(start, 1) : undefined;
      if (
        lvalue?.kind !== "member" ||
        isReadOnly(lvalue) ||
        lvalue.type.size > Math.min(size - offset, size - 1) ||
        lvalue.type === BOOLEAN
      )
        return undefined;
      fields.push({ lvalue, offset });
    }
    return fields;
  }

  /** The object that an address is in; failing that, its pointer. */
  #start(base: Value, constant: bigint, steps: readonly ScaledIndex[]): ObjectOffset | Expression {
    if (isAnchor(this.#graph.opcode(base))) {
      const { lvalue, offset } = this.#scope.object(base, constant);
      return { lvalue, offset, steps };
    }
    const pointer = this.#values.natural(base);
    const written = isPointerLike(pointer.type) ? pointer : this.#values.as(base, this.#scope.typeOf(base));
    return this.#lvalues.behind(written, constant, steps) ?? written;
  }

  #steps(terms: readonly Term[]): readonly ScaledIndex[] {
    if (terms.length === 0) return EMPTY;
    const steps = new Array<ScaledIndex>(terms.length);
    for (let at = 0; at < terms.length; at++) steps[at] = this.#step(terms[at]);
    return steps;
  }

  #step({ value, factor }: Term): ScaledIndex {
    const graph = this.#graph;
    const bits = bitLength(graph, value);
    const core = graph.opcode(value) === Op.INT_ZEXT ? graph.left(value) : value;
    const divisor = graph.opcode(core) === Op.INT_REM && graph.isConstant(graph.right(core)) ? graph.right(core) : NONE;
    const most = divisor !== NONE ? graph.number(divisor) - 1n : bits < 31 ? BigInt(graph.lowBits(value)) : null;
    return { count: this.#values.integer(value), factor, most };
  }
}

/**
 * Whether a variable starts from a number and only steps. It may have a pointer's type by some other use. But a C compiler
 * knows that such a pointer leads to no object, whatever is added to it.
 */
function isCounter(graph: Graph, value: Value): boolean {
  if (graph.opcode(value) !== Op.MULTIEQUAL) return false;
  const isStep = (input: Value): boolean =>
    isAddOrSubtract(graph.opcode(input)) && (graph.left(input) === value || graph.right(input) === value);
  return graph.list(value).every((input) => graph.isConstant(input) || isStep(input));
}
