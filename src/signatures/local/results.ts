import { isStray } from "../../frame/accesses.ts";
import { isBase } from "../../frame/bases.ts";
import type { FunctionIr } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { operandsOf, phiSources } from "../../ir/walk.ts";
import { returnOps } from "../../lift/calls.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { FunctionState } from "../../state/environment.ts";
import { type Location, overlaps, registerLocation } from "../../state/locations.ts";

/** How likely it is that a register is returned. */
export enum Strength {
  None,
  /** It still holds an argument, or a callee's result. */
  Inherited,
  /** It was written, but the value has another use. */
  Written,
  /** It was given a value that nothing else uses. */
  OnPurpose,
}

/** What a function's own code says about one register at its returns. Plain data. */
export interface ResultEvidence {
  readonly location: Location;
  readonly strength: Strength;
  /** It holds nothing on some path. */
  readonly hasGap: boolean;
  /** The calls, by index, whose result in this same register it holds on some path. */
  readonly calls: readonly number[];
  /** It holds something that is no such result on some path. */
  readonly hasOwn: boolean;
  /** It is as it came, on some path. */
  readonly isKept: boolean;
  /** The low bytes that have a meaning, and what every path puts above them. */
  readonly size: number;
  readonly extension: "none" | "zero" | "sign" | "float";
  /** Its value is cut from a wider one, and a C compiler might leave the rest in the register. */
  readonly isCut: boolean;
  /** The last instruction that writes it; -1 if unoptimised code has used it up on some path. */
  readonly latest: number;
}

const CARRY_TESTS = [Op.INT_LESS, Op.INT_LESSEQUAL, Op.INT_EQUAL, Op.INT_NOTEQUAL];
const SUMS = [Op.INT_ADD, Op.INT_SUB, Op.INT_2COMP, Op.INT_NEGATE];
const MAX_CONE = 60;

/** The register that an INPUT or a RESULT came in. */
export function heldRegister(fn: FunctionIr, value: Value): Varnode | null {
  const { graph } = fn;
  if (graph.opcode(value) === Op.RESULT) return fn.calls[graph.extra(graph.left(value))].results[graph.extra(value)];
  const input = graph.opcode(value) === Op.INPUT ? fn.inputs[graph.extra(value)] : undefined;
  return input?.kind === "register" ? input.register : null;
}

export function findResultEvidence(state: FunctionState): ResultEvidence[] {
  const returns = returnOps(state.fn);
  if (returns.length === 0) return [];
  return state.fn.results.map((register, index) =>
    evidenceFor(
      state,
      register,
      phiSources(
        state.fn,
        returns.map((op) => state.fn.graph.list(op)[index]),
      ),
    ),
  );
}

function evidenceFor(state: FunctionState, register: Varnode, sources: readonly Value[]): ResultEvidence {
  const { fn, builder, sites, useAtExit: registerUse } = state;
  const { graph } = fn;
  const { locations } = state.environment;
  const location = registerLocation(register);
  const bit = locations.bitOf(location);
  const isFirst = (bit & locations.firstResultMask) !== 0;
  const calls: number[] = [];
  const own: Value[] = [];
  let strength = Strength.None;
  let hasGap = false;
  for (const source of sources) {
    let core = source;
    while (graph.opcode(core) === Op.PIECE || graph.opcode(core) === Op.INT_ZEXT) {
      core = graph.opcode(core) === Op.PIECE ? graph.right(core) : graph.left(core);
    }
    const opcode = graph.opcode(core);
    const held = heldRegister(fn, source);
    const isInPlace = held !== null && overlaps(held, register);
    const call = opcode === Op.RESULT ? graph.extra(graph.left(core)) : -1;
    // A division leaves its remainder whether or not anyone wants it.
    const isRemainder = !isFirst && (opcode === Op.INT_REM || opcode === Op.INT_SREM) && graph.size(core) < 8;
    const isGuardTest = opcode === Op.STACK_GUARD || builder.frameOffset(core) !== undefined;
    if (isStray(state, core) || isGuardTest || isRemainder) {
      hasGap = true;
    } else if (isInPlace && call >= 0 && sites[call].prototype === null) {
      calls.push(call);
    } else {
      own.push(source);
      strength = Math.max(strength, isInPlace ? Strength.Inherited : Strength.Written);
      // A callee's declared result that nothing here reads is meant for the caller, if for anyone.
      if (isInPlace && call >= 0 && (registerUse.consumed & bit) === 0)
        strength = Math.max(strength, isFirst ? Strength.Written : Strength.OnPurpose);
    }
  }
  const isHalf = locations.convention.integerResults.slice(0, 2).includes(register) && returnsPair(state);
  const isDeliberate = isHalf || ((isFirst ? registerUse.unread : registerUse.deadWrites) & bit) !== 0;
  if (isDeliberate && own.length + calls.length > 0) strength = Strength.OnPurpose;
  if (state.isUnoptimised && isFirst && !isDeliberate && (registerUse.consumed & bit) !== 0) hasGap = true;
  if (
    !isFirst &&
    calls.length === 0 &&
    (registerUse.leftover & bit) !== 0 &&
    own.every((source) => graph.opcode(source) !== Op.RESULT)
  )
    hasGap = true;
  // An operation on a narrower float clears the upper half. Only a `long double` of 16 bytes is computed there.
  const isQuad = locations.abi.model.longDouble.valueSize === 16 && !own.every((source) => graph.isConstant(source));
  if (locations.upperHalves.includes(register) && !isQuad && own.some((source) => graph.opcode(source) !== Op.LOAD))
    hasGap = true;
  const upper = locations.upperHalves.find(({ offset }) => offset === register.offset + 8n);
  const isStoredWhole =
    upper !== undefined &&
    (registerUse.written & ~registerUse.unread & ~registerUse.consumed & locations.maskOf(upper)) !== 0;
  if (isStoredWhole && !isDeliberate && own.length > 0) hasGap = true;
  const isZero = (source: Value): boolean => graph.isConstant(source) && graph.number(source) === 0n;
  const isWiped =
    wipesRegisters(state) && register !== locations.convention.integerResults[0] && own.length > 0 && own.every(isZero);
  if (isWiped || own.some((source) => isBase(state, source))) [strength, hasGap] = [Strength.None, true];
  const isKept = sources.some((source) => graph.opcode(source) === Op.INPUT && heldRegister(fn, source) === register);
  const isScratch = state.isUnoptimised && (registerUse.consumed & bit) !== 0;
  const latest = isScratch ? -1 : own.reduce((last, value) => Math.max(last, graph.origin(value)), 0);
  return {
    location,
    strength,
    hasGap,
    calls,
    hasOwn: own.length > 0,
    isKept,
    latest,
    ...widthOf(state, location, own),
  };
}

/** Hardened code clears its scratch registers before it returns, those that can hold no result too. */
function wipesRegisters({ useAtExit, environment: { locations } }: FunctionState): boolean {
  const idle = useAtExit.deadWrites & locations.integerMask & ~locations.resultMask;
  return (idle & (idle - 1)) !== 0;
}

/** Whether one of the two integer results takes a carry from the other, or both are cut from one wide value. */
function returnsPair({ fn, builder, environment }: FunctionState): boolean {
  const { graph } = fn;
  const { abi, convention } = environment.locations;
  if (abi.model.pointerSize >= 8 || convention.integerResults.length < 2) return false;
  const [first, second] = [0, 1].map((at) =>
    phiSources(
      fn,
      returnOps(fn).map((op) => graph.list(op)[at]),
    ),
  );
  const [highs, lows] = fn.dataSpace.isBigEndian ? [first, second] : [second, first];
  const lowCone = coneOf(fn, lows);
  const isKin = (value: Value): boolean => lowCone.has(value) && !graph.isConstant(value);
  const isSum = (value: Value): boolean => SUMS.includes(graph.opcode(value));
  const summed = new Set([...lowCone].filter(isSum).flatMap((sum) => [sum, ...operandsOf(fn, sum)]));
  const isCarry = (term: Value): boolean => {
    const test = graph.left(term);
    return (
      graph.opcode(term) === Op.INT_ZEXT &&
      CARRY_TESTS.includes(graph.opcode(test)) &&
      operandsOf(fn, test).some((operand) => isKin(operand) && (summed.has(operand) || lows.includes(operand)))
    );
  };
  return [...coneOf(fn, highs)].some((value) => {
    if (graph.opcode(value) !== Op.SUBPIECE) return isSum(value) && operandsOf(fn, value).some(isCarry);
    const isHighWord = graph.extra(value) > 0 && graph.size(value) === abi.model.pointerSize;
    return isHighWord && isKin(builder.slice(graph.left(value), 0, graph.size(value)));
  });
}

/** The nearest of the values that these are computed from. */
function coneOf(fn: FunctionIr, values: readonly Value[]): Set<Value> {
  const cone = new Set(values);
  for (const value of cone) {
    const opcode = fn.graph.opcode(value);
    if (cone.size > MAX_CONE + values.length) break;
    if (opcode !== Op.LOAD && opcode !== Op.RESULT) for (const operand of operandsOf(fn, value)) cone.add(operand);
  }
  return cone;
}

function widthOf(
  state: FunctionState,
  location: Location,
  sources: readonly Value[],
): Pick<ResultEvidence, "size" | "extension" | "isCut"> {
  const { fn, builder, environment } = state;
  const { graph } = fn;
  const whole = environment.locations.sizeOf(location);
  const isFloat = environment.locations.isFloat(location);
  const isNothing = (part: Value): boolean =>
    isStray(state, graph.opcode(part) === Op.SUBPIECE ? graph.left(part) : part);
  const result = (size: number, extension: ResultEvidence["extension"], isCut = false): ReturnType<typeof widthOf> => ({
    size,
    extension,
    isCut,
  });
  let size = whole;
  for (const source of sources) {
    if (graph.opcode(source) === Op.PIECE && isNothing(graph.left(source)))
      size = Math.min(size, graph.size(graph.right(source)));
  }
  if (size < whole) return result(isFloat ? Math.max(size, 4) : size, "none");
  const variable = sources.filter((source) => !graph.isConstant(source));
  if (isFloat) {
    const converted = variable.map((source) =>
      graph.opcode(source) === Op.FLOAT_FLOAT2FLOAT ? graph.size(graph.left(source)) : whole,
    );
    const widest = Math.max(4, ...converted);
    const isExact = (source: Value): boolean =>
      builder.make(Op.FLOAT_FLOAT2FLOAT, whole, builder.make(Op.FLOAT_FLOAT2FLOAT, widest, source)) === source;
    const widens = environment.locations.widensFloats;
    if (widens && widest < whole && variable.length > 0 && sources.every(isExact)) return result(widest, "float");
    const isSingle = (value: Value): boolean =>
      graph.size(value) === 4 && graph.opcode(value) !== Op.SUBPIECE && !graph.isConstant(value);
    const isHalf = (source: Value): boolean =>
      graph.opcode(source) === Op.PIECE
        ? isSingle(graph.right(source)) &&
          !isSingle(graph.left(source)) &&
          !graph.isConstant(graph.left(source)) &&
          !isWordPair(source)
        : builder.bitLength(source) <= 32;
    const isWordPair = (piece: Value): boolean =>
      environment.target.abi.model.pointerSize < 8 && graph.opcode(graph.left(piece)) !== Op.SUBPIECE;
    const isAllZero = sources.every((source) => graph.isConstant(source) && graph.number(source) === 0n);
    const isZeroAbove = sources.every((source) => builder.bitLength(source) <= 32);
    return whole === 8 && !widens && !isAllZero && sources.every(isHalf)
      ? result(4, isZeroAbove ? "zero" : "none")
      : result(whole, "none");
  }
  const declared = sources.map((source) =>
    graph.opcode(source) === Op.RESULT
      ? state.sites[graph.extra(graph.left(source))].prototype?.returnType.size
      : undefined,
  );
  if (declared.some((own) => own !== undefined && own < whole && own >= 4)) return result(4, "none");
  if (whole !== 8) return result(whole, "none");
  const { wordExtension } = environment.locations;
  const fits = (source: Value): boolean =>
    builder.make(wordExtension === "sign" ? Op.INT_SEXT : Op.INT_ZEXT, 8, builder.slice(source, 0, 4)) === source ||
    builder.bitLength(source) < 32;
  const isCut = (source: Value): boolean =>
    graph.opcode(source) === Op.INT_ZEXT &&
    graph.opcode(graph.left(source)) === Op.SUBPIECE &&
    graph.opcode(graph.left(graph.left(source))) !== Op.INPUT &&
    graph.opcode(graph.left(graph.left(source))) !== Op.MULTIEQUAL &&
    graph.opcode(graph.left(graph.left(source))) !== Op.RESULT;
  return sources.every(fits) ? result(4, wordExtension, sources.some(isCut)) : result(8, "none");
}
