// What each operation says about the types of its operands and its result. Signedness is put to a vote, since code
// does unsigned things to signed values and the other way round: a comparison or a division counts two, an extension
// or a declaration one.
//
// Layer: types. It may import variables and the layers before that.

import { type CType, isPlainChar } from "../abi/types.ts";
import type { FunctionIr } from "../ir/function.ts";
import type { Graph, Value } from "../ir/graph.ts";
import { signedNumber } from "../ir/linear.ts";
import { callIndexOf, isAnchoredOffset } from "../ir/match.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import {
  givesBoolean,
  givesFloat,
  isAnchor,
  isChoice,
  isDivision,
  isNamedOperation,
  readsFloats,
} from "../pcode/opcode-classes.ts";
import { helperNamed, typeNamed } from "../processors/helpers/helper.ts";
import type { Parts } from "../state/function-state.ts";
import type { Prototype } from "../state/prototype.ts";
import type { LocalClasses } from "./classes.ts";
import { Hint } from "./hints.ts";

const SIGNED = 1;
const UNSIGNED = -1;

/** `prototype` is the function's own. */
export function weighOperation(
  state: Parts<"fn" | "sites" | "environment">,
  prototype: Prototype,
  classes: LocalClasses,
  value: Value,
): void {
  const { fn } = state;
  const opcode = fn.graph.opcode(value);
  if (givesFloat(opcode)) classes.hint(value, Hint.Float);
  if (readsFloats(opcode)) for (const operand of operandsOf(fn, value)) classes.hint(operand, Hint.Float);
  if (!mayBeBoolean(fn, classes, value)) classes.hint(value, Hint.NotBoolean);
  if (isNamedOperation(opcode)) weighHelper(state, classes, value);
  weighArithmetic(fn.graph, classes, value);
  weighPassing(state, prototype, classes, value);
}

/** The inputs of a phi are in its class and speak for themselves, but for those that are shared. */
function mayBeBoolean({ graph }: FunctionIr, classes: LocalClasses, value: Value): boolean {
  if (!isChoice(graph.opcode(value))) return isTruth(graph, value);
  for (let index = graph.inputCount(value) - 1; index >= 0; index--) {
    const operand = graph.input(value, index);
    if (classes.isShared(operand) && !isTruth(graph, operand)) return false;
  }
  return true;
}

function isTruth(graph: Graph, value: Value): boolean {
  return givesBoolean(graph.opcode(value)) || graph.isNumber(value, 0) || graph.isNumber(value, 1);
}

function weighArithmetic(graph: Graph, classes: LocalClasses, value: Value): void {
  const opcode = graph.opcode(value);
  const a = graph.left(value);
  const b = graph.right(value);
  switch (opcode) {
    case Op.INT_SLESS:
    case Op.INT_SLESSEQUAL:
      classes.vote(a, 2 * SIGNED);
      classes.vote(b, 2 * SIGNED);
      classes.hint(a, Hint.Integer);
      classes.hint(b, Hint.Integer);
      break;
    case Op.INT_LESS:
    case Op.INT_LESSEQUAL:
      // A range test (`c - 'a' < 26`) compares without sign, whatever the type.
      if (graph.opcode(a) !== Op.INT_ADD) classes.vote(a, 2 * UNSIGNED);
      if (graph.opcode(b) !== Op.INT_ADD) classes.vote(b, 2 * UNSIGNED);
      break;
    case Op.INT_EQUAL:
    case Op.INT_NOTEQUAL:
      if (graph.isConstant(b)) weighComparedConstant(graph, classes, a, signedNumber(graph, b));
      break;
    case Op.INT_SDIV:
    case Op.INT_SREM:
    case Op.INT_SRIGHT:
      weighQuotient(graph, classes, value, SIGNED);
      break;
    case Op.INT_DIV:
    case Op.INT_REM:
    case Op.INT_RIGHT:
      weighQuotient(graph, classes, value, UNSIGNED);
      break;
    case Op.INT_SEXT:
      classes.vote(a, 2 * SIGNED);
      classes.vote(value, SIGNED);
      classes.hint(value, Hint.Integer);
      break;
    case Op.INT_ZEXT:
      classes.vote(a, UNSIGNED);
      classes.hint(value, Hint.Integer);
      break;
    case Op.FLOAT_INT2FLOAT:
      classes.vote(a, 2 * SIGNED);
      classes.hint(a, Hint.Integer);
      break;
    case Op.INT_MULT:
    case Op.INT_LEFT:
      classes.hint(value, Hint.Integer);
      classes.hint(a, Hint.Integer);
      classes.hint(b, Hint.Integer);
      break;
    case Op.MULTIEQUAL:
      weighPhi(graph, classes, value);
      break;
    default:
  }
}

/** A division, a remainder or a shift to the right. */
function weighQuotient(graph: Graph, classes: LocalClasses, value: Value, sign: number): void {
  classes.vote(graph.left(value), 2 * sign);
  classes.vote(value, sign);
  if (isDivision(graph.opcode(value))) {
    classes.vote(graph.right(value), 2 * sign);
    classes.hint(graph.left(value), Hint.Integer);
  }
  classes.hint(value, Hint.Integer);
}

function weighComparedConstant(graph: Graph, classes: LocalClasses, value: Value, number: bigint): void {
  const isByte = graph.size(value) === 1;
  if (!isByte && number < 0n && number > -256n) classes.vote(value, SIGNED);
  if (isByte && number >= 0x20n && number < 0x7fn) classes.hint(value, Hint.Character);
}

/** A variable that starts from a constant and only steps is a counter. One that starts from an address is a pointer. */
function weighPhi(graph: Graph, classes: LocalClasses, phi: Value): void {
  const inputs = graph.list(phi);
  let hasStep = false;
  let onlySteps = true;
  for (let edge = 0; edge < inputs.length; edge++) {
    const input = inputs[edge];
    const root = classes.find(phi);
    const isSum = graph.opcode(input) === Op.INT_ADD;
    const isStep = isSum && (classes.find(graph.left(input)) === root || classes.find(graph.right(input)) === root);
    hasStep ||= isStep;
    onlySteps &&= isStep || graph.isConstant(input);
    if (isAnchor(graph.opcode(input)) || isAnchoredOffset(graph, input)) classes.hint(phi, Hint.Pointer);
  }
  if (hasStep && onlySteps) classes.hint(phi, Hint.Integer);
}

/** Parameters, arguments and results have the types of their prototypes. */
function weighPassing(
  { fn, sites }: Parts<"fn" | "sites">,
  prototype: Prototype,
  classes: LocalClasses,
  value: Value,
): void {
  const { graph } = fn;
  switch (graph.opcode(value)) {
    case Op.INPUT: {
      const parameter = prototype.parameters[graph.extra(value) - (fn.firstParameter ?? 0)];
      if (parameter !== undefined) weighType(classes, value, parameter.type, prototype.isDeclared);
      break;
    }
    case Op.NEXT_ARGUMENT:
      if (graph.extra(value) === 1) classes.hint(value, Hint.Float);
      break;
    case Op.ALLOCA:
      classes.hint(value, Hint.Pointer);
      break;
    case Op.RESULT: {
      const called = sites[callIndexOf(graph, value)].prototype;
      if (called !== null) weighType(classes, value, called.results[graph.extra(value)].type, called.isDeclared);
      break;
    }
    case Op.CALL: {
      const { callee, prototype: called, isExact } = sites[graph.extra(value)];
      if (callee === null) classes.hint(graph.input(value, 0), Hint.Pointer);
      if (called === null) break;
      const declaredCount = isExact ? Infinity : (called.namedCount ?? 0);
      for (let at = 0; at < called.parameters.length; at++) {
        weighType(
          classes,
          graph.input(value, at + 1),
          called.parameters[at].type,
          called.isDeclared && at < declaredCount,
        );
      }
      break;
    }
    case Op.RETURN:
      for (const [at, { type }] of prototype.results.entries())
        weighType(classes, graph.list(value)[at], type, prototype.isDeclared);
      break;
    default:
  }
}

/** A helper's integers say little: a system call takes a pointer as one where it may also take a number. */
function weighHelper({ fn, environment }: Parts<"fn" | "environment">, classes: LocalClasses, op: Value): void {
  const { language, abi } = environment.target;
  const helper = helperNamed(language, fn.opaqueNames[fn.graph.extra(op)]);
  if (helper?.parameters.length !== fn.graph.inputCount(op)) return;
  weighType(classes, op, typeNamed(helper.result, abi.model), false);
  for (const [at, parameter] of helper.parameters.entries()) {
    const type = typeNamed(parameter.type, abi.model);
    weighType(classes, fn.graph.input(op, at), type, type.kind === "pointer");
  }
}

/** Of a type that is not declared, only a float is sure: it travels in a float register. */
function weighType(classes: LocalClasses, value: Value, type: CType, isDeclared: boolean): void {
  if (type.kind === "float") classes.hint(value, Hint.Float);
  if (!isDeclared) return;
  if (type.kind === "pointer")
    classes.hint(value, isPlainChar(type.pointee) ? Hint.Pointer | Hint.Character : Hint.Pointer);
  if (type.kind !== "int") return;
  classes.hint(value, isPlainChar(type) ? Hint.Integer | Hint.Character : Hint.Integer);
  classes.vote(value, type.isSigned ? SIGNED : UNSIGNED);
}
