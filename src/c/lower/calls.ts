// Writes calls. Each argument is converted to its parameter's type. Where the callee's own type would not pass them in
// the same way, as when one pointer is called in two ways, the callee is cast.
//
// Layer: c/lower. It may import c/structure and the layers before that.
import { isRecord, valueSizeOf } from "../../abi/layout.ts";
import { sameType } from "../../abi/spelling.ts";
import { type CType, type FunctionType, pointerTo, VOID } from "../../abi/types.ts";
import type { Value } from "../../ir/graph.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Prototype } from "../../state/prototype.ts";
import { characterType } from "../../types/made.ts";
import { isInteger, type Operators } from "../tree/operators.ts";
import { type Expression, externalReference } from "../tree/tree.ts";
import type { ExpressionWriter } from "./expressions.ts";
import { workingType } from "./lvalues.ts";
import type { Naming } from "./naming.ts";
import type { FunctionScope } from "./scope.ts";

export function typeOfPrototype({ parameters, namedCount, returnType, convention }: Prototype): FunctionType {
  const named = parameters.slice(0, namedCount ?? parameters.length).map(({ type, name }) => ({ type, name }));
  return { kind: "function", size: 0, returnType, parameters: named, isVariadic: namedCount !== null, convention };
}

/** Whether calls through the two types are the same to the machine. */
function travelsAlike(first: FunctionType, second: FunctionType): boolean {
  const isAlike = (a: CType, b: CType): boolean =>
    sameType(a, b) || (a.size === b.size && [a, b].every(({ kind }) => kind === "int" || kind === "pointer"));
  return (
    first.isVariadic === second.isVariadic &&
    first.convention === second.convention &&
    first.parameters.length === second.parameters.length &&
    (isAlike(first.returnType, second.returnType) ||
      (second.returnType.kind === "void" && ["int", "pointer"].includes(first.returnType.kind))) &&
    first.parameters.every(({ type }, at) => isAlike(type, second.parameters[at].type))
  );
}

/** Text of unknown length is taken to fit in a longer field. */
const SHORT_FIELD = 8;

function withoutCasts(expression: Expression): Expression {
  return expression.kind === "cast" ? withoutCasts(expression.operand) : expression;
}

export class CallWriter {
  readonly #state: Parts<"fn" | "sites">;
  readonly #c: Operators;
  readonly #scope: FunctionScope;
  readonly #naming: Naming;
  readonly #writer: ExpressionWriter;

  constructor(
    state: Parts<"fn" | "sites">,
    c: Operators,
    scope: FunctionScope,
    naming: Naming,
    writer: ExpressionWriter,
  ) {
    this.#state = state;
    this.#c = c;
    this.#scope = scope;
    this.#naming = naming;
    this.#writer = writer;
  }

  call(op: Value): Expression {
    const { fn, sites } = this.#state;
    const c = this.#c;
    const index = fn.graph.extra(op);
    const { callee: known, prototype } = sites[index];
    if (prototype === null) throw new Error("a call has no prototype");
    const inputs = fn.graph.list(op);
    const named = known === null ? undefined : this.#naming.function(known.target);
    // A named function with a prototype has just the type of that.
    const ownType = named?.prototype === undefined ? undefined : named.external.type;
    let type = ownType?.kind === "function" ? ownType : typeOfPrototype(this.#withPointers(prototype, inputs.slice(1)));
    let callee = named === undefined ? this.#writer.natural(inputs[0]) : externalReference(named.external);
    const calleeType = callee.type.kind === "pointer" ? callee.type.pointee : callee.type;
    if (calleeType.kind === "function" && (calleeType === type || travelsAlike(calleeType, type))) type = calleeType;
    else
      callee = c.cast(
        this.#writer.conversions.convert(callee, c.model.pointerSize, pointerTo(type, c.model)),
        pointerTo(type, c.model),
      );
    const operands = new Array<Expression>(prototype.parameters.length);
    for (let at = 0; at < operands.length; at++) {
      if (at < type.parameters.length)
        operands[at] = this.#writer.assigned(inputs[at + 1], workingType(type.parameters[at].type));
      else operands[at] = this.#unnamed(inputs[at + 1], prototype.parameters[at].type);
    }
    const isComparison = known?.target === "strcmp" || known?.target === "strncmp";
    return {
      kind: "call",
      type: workingType(type.returnType),
      callee: c.typed(callee),
      operands: isComparison ? operands.map((text, at) => this.#unbounded(text, operands[1 - at])) : operands,
      call: index,
    };
  }

  /**
   * An argument of `strcmp`, written so that its array's length does not show. GCC concludes that text in a short field
   * differs from any longer text, but where our fields end is a guess.
   */
  #unbounded(text: Expression, other: Expression | undefined): Expression {
    const c = this.#c;
    const [array, literal] = [withoutCasts(text), other && withoutCasts(other)];
    const longest = literal?.kind === "string" ? literal.bytes.length : SHORT_FIELD;
    if (array.kind !== "member" || array.type.kind !== "array" || array.type.size > longest) return text;
    let offset = 0;
    let whole: Expression = array;
    for (; whole.kind === "member" && isRecord(whole.base.type); whole = whole.base) {
      const name: string = whole.field;
      offset += whole.base.type.fields.find((field) => field.name === name)?.offset ?? 0;
    }
    const start = c.cast(c.addressOf(whole), pointerTo(characterType(c.model), c.model));
    return offset === 0 ? start : c.advance(start, c.integer(BigInt(offset)));
  }

  /** A call with no known callee takes `void *` wherever its argument is a pointer. */
  #withPointers(prototype: Prototype, inputs: readonly Value[]): Prototype {
    if (prototype.isDeclared) return prototype;
    const parameters = prototype.parameters.map((parameter, at) => {
      const isPointer =
        parameter.type.kind === "int" &&
        parameter.type.size === this.#c.model.pointerSize &&
        this.#scope.isPointer(inputs[at]);
      return isPointer ? { ...parameter, type: pointerTo(VOID, this.#c.model) } : parameter;
    });
    return { ...prototype, parameters };
  }

  /** Nothing converts an unnamed argument, so it must have the right size by itself. */
  #unnamed(value: Value, type: CType): Expression {
    const c = this.#c;
    const { conversions } = this.#writer;
    if (type.kind === "float") return c.cast(this.#writer.as(value, type), type);
    const written = this.#writer.natural(value);
    if (c.decayed(written).kind === "pointer" && type.size === c.model.pointerSize && written.kind !== "integer")
      return written;
    const integer = conversions.toInteger(written);
    if (isInteger(type) && c.promote(integer.type).size === c.promote(type).size) {
      return integer.kind === "integer" && type.size === c.int.size ? this.#writer.assigned(value, type) : integer;
    }
    return c.cast(conversions.convert(integer, valueSizeOf(type), type), type);
  }
}
