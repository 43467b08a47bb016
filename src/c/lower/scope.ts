// The parameters and the locals of the function being written: which variable holds each named value, and what C type
// each value has. Locals get their names only once the body is done.
//
// Layer: c/lower. It may import c/structure and the layers before that.

import { floatType } from "../../abi/floats.ts";
import { arrayOf, type CType, intType, pointerTo, VOID, widestInteger } from "../../abi/types.ts";
import { appended } from "../../containers/arrays.ts";
import type { Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import { givesFloat, isAnchor, isIntegerComparison } from "../../pcode/opcode-classes.ts";
import type { AddressSpace } from "../../pcode/raw.ts";
import { EXTENDED_FLOAT_SIZE, roundUpToPowerOfTwo } from "../../pcode/sizes.ts";
import type { FunctionState } from "../../state/function-state.ts";
import type { Prototype } from "../../state/prototype.ts";
import type { ValueTypes } from "../../types/collect.ts";
import type { Types } from "../../types/spell.ts";
import { coalesceVariables } from "../../variables/coalesce.ts";
import type { Schedule } from "../../variables/schedule.ts";
import { toIdentifier } from "../tree/identifiers.ts";
import { type Expression, externalReference, type Local, reference } from "../tree/tree.ts";
import { frameLocal } from "./frame.ts";
import { workingType } from "./lvalues.ts";
import type { Located, Naming } from "./naming.ts";

/** A function that is ready to be written. */
export interface Prepared {
  readonly state: FunctionState;
  readonly pointer: bigint;
  readonly schedule: Schedule;
  readonly valueTypes: ValueTypes;
}

/** The solved types, and where this function's type variables start among them. */
export interface Typing {
  readonly types: Types;
  readonly base: number;
}

export class FunctionScope {
  readonly parameters: Local[];
  readonly locals: Local[] = [];
  /** The values that each variable holds. */
  readonly members = new Map<Local, Value[]>();
  /** The value that each node of the tree stands for, if that is wanted. */
  readonly origins: Map<object, Value> | null;
  readonly #prepared: Prepared;
  readonly #typing: Typing;
  readonly #naming: Naming;
  readonly #name: string;
  readonly #returnType: CType;
  /** By value. */
  readonly #variables: (Expression | undefined)[];
  /** The type variables that are compared with a constant. */
  #compared: Set<number> | undefined;
  #frame: (Local & { frameOffset: number }) | undefined;
  #result: Local | undefined;

  constructor(
    prepared: Prepared,
    typing: Typing,
    naming: Naming,
    name: string,
    prototype: Prototype,
    isTraced: boolean,
  ) {
    const { state, schedule } = prepared;
    const { graph, firstParameter } = state.fn;
    this.#prepared = prepared;
    this.#typing = typing;
    this.#naming = naming;
    this.#name = name;
    this.#returnType = prototype.returnType;
    this.origins = isTraced ? new Map() : null;
    this.parameters = prototype.parameters.map(({ type, name: declaredName }) => ({
      name: declaredName ?? "",
      type: workingType(type),
    }));
    const parameterOf = (input: Value): Local => this.parameters[graph.extra(input) - (firstParameter ?? 0)];
    // After a `longjmp`, a variable that has changed since `setjmp` has no sure value, so none is shared there. Nor is
    // a parameter with a value of another kind.
    const isKeptApart = (value: Value): boolean => {
      if (!schedule.movesCalls) return true;
      return graph.opcode(value) === Op.INPUT && parameterOf(value).type.kind !== this.#inferred(value).kind;
    };
    const groups = coalesceVariables(state, schedule, isKeptApart);
    const { values, isNamed } = schedule;
    const variables = new Array<Expression | undefined>(graph.count).fill(undefined);
    this.#variables = variables;
    for (let at = 0; at < values.length; at++) {
      if (graph.opcode(values[at]) === Op.INPUT)
        variables[groups.find(values[at])] = reference(parameterOf(values[at]));
    }
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (!isNamed[value]) continue;
      const leader = groups.find(value) as Value;
      const variable = variables[leader] ?? this.temporary(this.#inferred(leader));
      variables[leader] = variable;
      variables[value] = variable;
      if (variable.kind === "local")
        this.members.set(variable.local, appended(this.members.get(variable.local) ?? [], value));
    }
  }

  /** By value: whether it has a variable. */
  get named(): Uint8Array {
    return this.#prepared.schedule.isNamed;
  }

  isNamed(value: Value): boolean {
    return this.#prepared.schedule.isNamed[value] === 1;
  }

  variable(value: Value): Expression | undefined {
    return value < this.#variables.length ? this.#variables[value] : undefined;
  }

  temporary(type: CType): Expression {
    const local = { name: "", type };
    this.locals.push(local);
    return reference(local);
  }

  typeOf(value: Value): CType {
    return this.variable(value)?.type ?? this.#inferred(value);
  }

  isPointer(value: Value): boolean {
    return this.typeOf(value).kind === "pointer";
  }

  /** Whether a value has a pointer's type only by other functions' word, and is tested as a number might be. */
  mayBeNumber(value: Value): boolean {
    const { variables, isPointer } = this.#prepared.valueTypes;
    if (variables[value] === 0 || isPointer[value]) return false;
    this.#compared ??= this.#findCompared();
    return this.#compared.has(variables[value]);
  }

  #findCompared(): Set<number> {
    const { state, schedule, valueTypes } = this.#prepared;
    const { graph } = state.fn;
    const compared = new Set<number>();
    for (let at = 0; at < schedule.values.length; at++) {
      const a = graph.left(schedule.values[at]);
      const b = graph.right(schedule.values[at]);
      const isTest =
        isIntegerComparison(graph.opcode(schedule.values[at])) && (graph.isConstant(a) || graph.isConstant(b));
      if (isTest) compared.add(valueTypes.variables[a]).add(valueTypes.variables[b]);
    }
    return compared;
  }

  trace(node: object, value: Value): void {
    if (this.origins !== null && !this.origins.has(node)) this.origins.set(node, value);
  }

  /** A node that takes another's place stands for the same value. */
  traceAs(node: object, original: object): void {
    const value = this.origins?.get(original);
    if (value !== undefined) this.trace(node, value);
  }

  /** What an anchor plus a constant is in. */
  object(anchor: Value, constant: bigint): Located {
    const { state, valueTypes, pointer } = this.#prepared;
    const { graph, symbols } = state.fn;
    const opcode = graph.opcode(anchor);
    if (opcode === Op.FRAME) {
      this.#frame ??= this.#add(
        frameLocal(state, this.#name, valueTypes.references.frame, this.#typing.types, this.#typing.base),
      );
      return { lvalue: reference(this.#frame), offset: constant - BigInt(this.#frame.frameOffset) };
    }
    if (opcode === Op.RESULT_BUFFER) return { lvalue: this.resultBuffer(), offset: constant };
    const { lvalue, offset } = this.#naming.object(
      opcode === Op.SYMBOL ? symbols[graph.extra(anchor)] : graph.number(anchor),
      pointer,
    );
    return { lvalue, offset: offset + constant };
  }

  device(address: bigint, size: number): Expression | undefined {
    const external = this.#naming.device(address, size);
    return external && externalReference(external);
  }

  resultBuffer(): Expression {
    this.#result ??= this.#add({ name: "result", type: this.#returnType, alignment: 16, isResultBuffer: true });
    return reference(this.#result);
  }

  /** C has one address space, so each other one is an array that the user provides. */
  space({ name }: AddressSpace, access: Value): Expression {
    const { fn, findings } = this.#prepared.state;
    findings.add(
      "unsupported_operation",
      `C cannot express an access to the address space ${name}`,
      fn.instructionAddresses[fn.graph.origin(access)],
    );
    return externalReference({
      name: toIdentifier(`${name.toLowerCase()}_space`),
      type: arrayOf(intType(1, false), 0),
      address: null,
    });
  }

  #add<Kind extends Local>(local: Kind): Kind {
    this.locals.push(local);
    return local;
  }

  /** The type that the solver has for a value, or else the plainest that fits it. */
  #inferred(value: Value): CType {
    const { state, valueTypes } = this.#prepared;
    const { graph } = state.fn;
    const { model } = state.environment.target.abi;
    const size = graph.size(value);
    const variable = valueTypes.variables[value] ?? 0;
    if (variable !== 0) return this.#typing.types.of(this.#typing.base + variable);
    const isAddress =
      isAnchor(graph.opcode(value)) ||
      state.builder.frameOffset(value) !== undefined ||
      valueTypes.isPointer[value] > 0;
    if (isAddress && size === model.pointerSize) return pointerTo(VOID, model);
    return (
      (givesFloat(graph.opcode(value)) || size === EXTENDED_FLOAT_SIZE ? floatType(size, model) : undefined) ??
      intType(Math.min(roundUpToPowerOfTwo(size), widestInteger(model)), size === model.intSize)
    );
  }
}
