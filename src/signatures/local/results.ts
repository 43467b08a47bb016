// Local evidence on results: for each register that may be returned, what the function's own code says about it.
//
// Every function leaves something in `rax`, so the question is whether it means to:
//
//     mov eax, 1; ret            nothing else uses the value         OnPurpose
//     mov eax, [rdi]; mov [rsi], eax; ret     it has another use     Written
//     call g; ret                it is whatever g returns            ask g
//
// The decision is taken for the whole program, in `signatures/global/`.
//
// Layer: signatures. It may import frame and the layers before that.
import { isStray } from "../../frame/accesses.ts";
import { isBase } from "../../frame/bases.ts";
import type { FunctionIr } from "../../ir/function.ts";
import type { Graph, Value } from "../../ir/graph.ts";
import { callIndexOf, inputRegisterOf, isZero } from "../../ir/match.ts";
import { phiSources, returnOps } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { overlaps } from "../../pcode/raw.ts";
import type { Parts } from "../../state/function-state.ts";
import { type Location, registerLocation } from "../../state/locations.ts";
import type { RegisterUse } from "../../state/register-use.ts";
import { returnsPair } from "./pairs.ts";
import { type ResultWidth, resultWidth } from "./result-width.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack">;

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
export interface ResultEvidence extends ResultWidth {
  readonly location: Location;
  readonly strength: Strength;
  /** It holds nothing meaningful on some path. */
  readonly hasGap: boolean;
  /** The calls, by index, whose result in this same register it holds on some path. */
  readonly calls: readonly number[];
  /** On some path it holds something else than such a result. */
  readonly hasOwn: boolean;
  /** It is as it came, on some path. */
  readonly isKept: boolean;

  /** The index of the last instruction that writes it; -1 if unoptimised code has consumed it on some path. */
  readonly latest: number;
}

/** The register that an INPUT or a RESULT came in. */
export function heldRegister(fn: FunctionIr, value: Value): Varnode | null {
  const { graph } = fn;
  if (graph.opcode(value) === Op.RESULT) return fn.calls[callIndexOf(graph, value)].results[graph.extra(value)];
  const input = graph.opcode(value) === Op.INPUT ? fn.inputs[graph.extra(value)] : undefined;
  return input?.kind === "register" ? input.register : null;
}

/** `useAtExit` is what the instructions have done with the registers on the way to the returns. */
export function findResultEvidence(state: State, useAtExit: RegisterUse): ResultEvidence[] {
  const { fn } = state;
  const returns = returnOps(fn);
  if (returns.length === 0) return [];
  return fn.results.map((register, index) => {
    const returned = returns.map((op) => fn.graph.list(op)[index]);
    return evidenceFor(state, useAtExit, register, phiSources(fn, returned));
  });
}

/** What one register may hold at a return, sorted by where it came from. */
export interface Contents {
  /** The calls, by index, whose result it is. Their callees decide whether that means anything. */
  readonly calls: number[];
  /** The values that mean something. */
  readonly values: Value[];
  hasGap: boolean;
  strength: Strength;
}

function evidenceFor(state: State, use: RegisterUse, register: Varnode, sources: readonly Value[]): ResultEvidence {
  const { fn, stack, environment } = state;
  const { graph } = fn;
  const { locations } = environment;
  const location = registerLocation(register);
  const bit = locations.bitOf(location);
  const isFirst = (bit & locations.firstResultMask) !== 0;
  const contents = sortSources(state, use, register, sources);
  const { calls, values } = contents;
  let { strength, hasGap } = contents;

  const isHalf = locations.convention.integerResults.slice(0, 2).includes(register) && returnsPair(state);
  const isDeliberate = isHalf || ((isFirst ? use.unread : use.deadWrites) & bit) !== 0;
  if (isDeliberate && values.length + calls.length > 0) strength = Strength.OnPurpose;

  // Unoptimised code loads its result last of all, so a value that it has gone on to use is none.
  const isScratch = stack.isUnoptimised && (use.consumed & bit) !== 0;
  if (isScratch && isFirst && !isDeliberate) hasGap = true;
  const holdsNoResult = calls.length === 0 && values.every((value) => graph.opcode(value) !== Op.RESULT);
  if (!isFirst && holdsNoResult && (use.leftover & bit) !== 0) hasGap = true;
  if (isVectorByProduct(state, use, register, values, isDeliberate)) hasGap = true;

  // Position-independent code makes its base in steps, and may leave early with the first, which leads nowhere.
  const isScrap = (value: Value): boolean => isBase(state, value) || (sources.length > 1 && leadsNowhere(state, value));
  if (isWiped(state, use, register, values) || values.some(isScrap)) {
    strength = Strength.None;
    hasGap = true;
  }
  return {
    location,
    strength,
    hasGap,
    calls,
    hasOwn: values.length > 0,
    isKept: sources.some((source) => inputRegisterOf(fn, source) === register),
    latest: isScratch ? -1 : values.reduce((last, value) => Math.max(last, graph.origin(value)), 0),
    ...resultWidth(state, location, values),
  };
}

function leadsNowhere({ fn: { graph }, environment }: Parts<"fn" | "environment">, value: Value): boolean {
  if (graph.opcode(value) !== Op.ADDRESS || environment.isBare) return false;
  return [0n, 1n].every((back) => environment.memory.regionAt(graph.number(value) - back) === undefined);
}

function sortSources(state: State, use: RegisterUse, register: Varnode, sources: readonly Value[]): Contents {
  const { fn, builder, sites, environment } = state;
  const { graph } = fn;
  const bit = environment.locations.bitOf(registerLocation(register));
  const isFirst = (bit & environment.locations.firstResultMask) !== 0;
  const contents: Contents = { calls: [], values: [], hasGap: false, strength: Strength.None };
  for (const source of sources) {
    const core = lowestPart(graph, source);
    const opcode = graph.opcode(core);
    const held = heldRegister(fn, source);
    const isInPlace = held !== null && overlaps(held, register);
    const isCalleesResult = isInPlace && opcode === Op.RESULT;
    // A division leaves its remainder whether or not anyone wants it.
    const isRemainder = !isFirst && (opcode === Op.INT_REM || opcode === Op.INT_SREM) && graph.size(core) < 8;
    const diesWithFrame = opcode === Op.STACK_GUARD || builder.frameOffset(core) !== undefined;
    if (isStray(state, core) || diesWithFrame || isRemainder) {
      contents.hasGap = true;
    } else if (isCalleesResult && sites[callIndexOf(graph, core)].prototype === null) {
      contents.calls.push(callIndexOf(graph, core));
    } else {
      let strength = isInPlace ? Strength.Inherited : Strength.Written;
      // A callee's declared result that nothing here reads is meant for the caller, if for anyone.
      if (isCalleesResult && (use.consumed & bit) === 0) strength = isFirst ? Strength.Written : Strength.OnPurpose;
      contents.values.push(source);
      contents.strength = Math.max(contents.strength, strength);
    }
  }
  return contents;
}

/** What was written to the low bytes of a register. */
function lowestPart(graph: Graph, value: Value): Value {
  let part = value;
  while (graph.opcode(part) === Op.PIECE || graph.opcode(part) === Op.INT_ZEXT) {
    part = graph.opcode(part) === Op.PIECE ? graph.right(part) : graph.left(part);
  }
  return part;
}

/** Whether a half of a vector register only holds what work on the whole register has left there. */
function isVectorByProduct(
  { fn: { graph }, environment: { locations } }: Parts<"fn" | "environment">,
  use: RegisterUse,
  register: Varnode,
  values: readonly Value[],
  isDeliberate: boolean,
): boolean {
  // An operation on a narrower float clears the upper half. Only a `long double` of 16 bytes is computed there.
  const mayBeQuad =
    locations.abi.model.longDouble.valueSize === 16 && !values.every((value) => graph.isConstant(value));
  const isComputed = values.some((value) => graph.opcode(value) !== Op.LOAD);
  if (locations.upperHalves.includes(register) && !mayBeQuad && isComputed) return true;
  // The lower half of a register that was filled whole and then only stored has served to copy memory.
  const upper = locations.upperHalves.find(({ offset }) => offset === register.offset + 8n);
  const isStoredWhole =
    upper !== undefined && (use.written & ~use.unread & ~use.consumed & locations.maskOf(upper)) !== 0;
  return isStoredWhole && !isDeliberate && values.length > 0;
}

/**
 * Hardened code clears its scratch registers before it returns. It shows by clearing several that can hold no result.
 */
function isWiped(
  { fn, environment: { locations } }: Parts<"fn" | "environment">,
  use: RegisterUse,
  register: Varnode,
  values: readonly Value[],
): boolean {
  const idle = use.deadWrites & locations.integerMask & ~locations.resultMask;
  const wipesSeveral = (idle & (idle - 1)) !== 0;
  const holdsOnlyZero = values.length > 0 && values.every((value) => isZero(fn.graph, value));
  return wipesSeveral && holdsOnlyZero && register !== locations.convention.integerResults[0];
}
