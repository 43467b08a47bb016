import { Exit, type FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { phiSources, postorder, rootsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";
import { heldRegister, overlaps } from "./calls.ts";
import type { Unit } from "./environment.ts";
import { resultTypeFor } from "./signature.ts";
import { argumentRegisters } from "./ssa.ts";

/** How likely it is that a register is returned. */
enum Evidence {
  /** It holds nothing on some path, and nothing was put there on another. */
  None,
  /** It still holds an argument, or a callee's result. */
  Inherited,
  /** It was written, but the value has another use. */
  Written,
  /** It was given a value that nothing else uses. */
  OnPurpose,
}

interface Candidate {
  readonly register: Varnode;
  readonly index: number;
  readonly evidence: Evidence;
  readonly sources: readonly Value[];
}

export function returnOps(fn: FunctionIr): Value[] {
  return fn.blocks.filter(({ exit }) => exit === Exit.Return).map(({ ops }) => ops[ops.length - 1]);
}

/** Decides which registers the function returns, and how much of each. A needless result does no harm; a lost one does. */
export function chooseResults(unit: Unit): void {
  const { fn, builder } = unit;
  const { graph } = fn;
  const { abi } = unit.environment.target;
  const { integerResults, floatResults, longDoubleResult } = abi.defaultConvention;
  const returns = returnOps(fn);
  const isUsed = new Uint8Array(graph.count);
  const roots = rootsOf(fn).filter((root) => graph.opcode(root) !== Op.RETURN);
  for (const value of postorder(fn, [...roots, ...fn.jumpTargets])) isUsed[value] = 1;
  const judge = (register: Varnode): Candidate => {
    const index = fn.results.indexOf(register);
    const values = returns.map((op) => graph.list(op)[index]);
    return { register, index, evidence: weigh(unit, register, values, isUsed), sources: phiSources(fn, values) };
  };
  // A `long double` that shares its register with a `double` shows in the upper half.
  const fillsWholeRegister = ({ register, sources }: Candidate): boolean =>
    register.size !== 16 ||
    sources.every((source) => graph.opcode(graph.left(source)) === Op.LOAD && !isUsed[graph.left(source)]);
  const integers = leading(integerResults.map(judge));
  const floats = leading(floatResults.map(judge));
  const extended = longDoubleResult === null ? [] : leading([judge(longDoubleResult)]).filter(fillsWholeRegister);

  const best = (candidates: readonly Candidate[]): Evidence => candidates[0]?.evidence ?? Evidence.None;
  const latest = ([{ sources }]: readonly Candidate[]): number =>
    sources.reduce((last, value) => Math.max(last, graph.origin(value)), 0);
  const options: Candidate[][] = [];
  if (best(extended) >= Evidence.Written) options.push(extended);
  if (best(floats) >= Evidence.Written) {
    if (best(floats) === best(integers)) options.push([integers[0], floats[0]]);
    const floatWins =
      best(floats) > best(integers) || (best(floats) === best(integers) && latest(floats) > latest(integers));
    if (floatWins) options.push(floats, floats.slice(0, 1));
  }
  options.push(integers, integers.slice(0, 2), integers.slice(0, 1));
  const registersOf = (option: readonly Candidate[]): Varnode[] => option.map(({ register }) => register);
  const chosen = options.find((option) => resultTypeFor(abi, registersOf(option)) !== undefined) ?? [];

  const sizes = chosen.map((candidate) =>
    chosen.length > 1
      ? candidate.register.size
      : meaningfulSize(unit, candidate, chosen === integers || candidate === integers[0]),
  );
  for (const op of returns) {
    const inputs = graph.list(op);
    graph.setList(
      op,
      chosen.map(({ index }, at) => builder.resize(inputs[index], sizes[at])),
    );
  }
  fn.results = registersOf(chosen);
}

/** The first register if it may be returned, with those after it up to the last that was set on purpose. */
function leading(candidates: readonly Candidate[]): Candidate[] {
  const gap = candidates.findIndex(({ evidence }) => evidence === Evidence.None);
  const possible = gap < 0 ? candidates : candidates.slice(0, gap);
  return possible.slice(0, Math.max(1, possible.findLastIndex(({ evidence }) => evidence === Evidence.OnPurpose) + 1));
}

function weigh({ fn, environment }: Unit, register: Varnode, values: readonly Value[], isUsed: Uint8Array): Evidence {
  const { graph } = fn;
  const convention = environment.target.abi.defaultConvention;
  const isFirst = register === convention.integerResults[0] || register === convention.floatResults[0];
  const passed = argumentRegisters(convention);
  let evidence = Evidence.None;
  let hasGap = false;
  for (const source of phiSources(fn, values)) {
    let core = source;
    while (graph.opcode(core) === Op.PIECE || graph.opcode(core) === Op.INT_ZEXT) {
      core = graph.opcode(core) === Op.PIECE ? graph.right(core) : graph.left(core);
    }
    const opcode = graph.opcode(core);
    const held = heldRegister(fn, core);
    const isInPlace = core === source && held !== null && overlaps(held, register);
    const isStray = opcode === Op.INPUT && held !== null && !passed.some((argument) => overlaps(argument, held));
    const isSpare = !isFirst && isInPlace && opcode === Op.RESULT && !fn.calls[graph.extra(graph.left(core))].isTail;
    if (isSpare || opcode === Op.UNDEFINED || opcode === Op.COPY || opcode === Op.STACK_GUARD || isStray) hasGap = true;
    else if (
      opcode === Op.RESULT &&
      !isFirst &&
      held !== convention.integerResults[0] &&
      held !== convention.floatResults[0]
    )
      evidence = Math.max(evidence, Evidence.Inherited);
    else if (isInPlace) evidence = Math.max(evidence, Evidence.Inherited);
    else
      evidence = Math.max(
        evidence,
        isUsed[core] && !(isFirst && opcode === Op.CONSTANT) ? Evidence.Written : Evidence.OnPurpose,
      );
  }
  if (hasGap) return isFirst && evidence === Evidence.OnPurpose ? Evidence.Written : Evidence.None;
  const isMergedForNothing = values.some((value) => graph.opcode(value) === Op.MULTIEQUAL && !isUsed[value]);
  return isFirst && evidence === Evidence.Written && isMergedForNothing ? Evidence.OnPurpose : evidence;
}

/** The low bytes that every path gives a meaning. */
function meaningfulSize(
  { fn, builder, environment }: Unit,
  { register, sources }: Candidate,
  isInteger: boolean,
): number {
  const { graph } = fn;
  const passed = argumentRegisters(environment.target.abi.defaultConvention);
  const isStray = (part: Value): boolean => {
    const whole = graph.opcode(part) === Op.SUBPIECE ? graph.left(part) : part;
    const held = graph.opcode(whole) === Op.INPUT ? heldRegister(fn, whole) : null;
    if (held !== null) return !passed.some((argument) => overlaps(argument, held));
    return graph.opcode(whole) === Op.UNDEFINED || graph.opcode(whole) === Op.COPY;
  };
  let size = register.size;
  for (const source of sources) {
    if (graph.opcode(source) === Op.PIECE && isStray(graph.left(source)))
      size = Math.min(size, graph.size(graph.right(source)));
  }
  if (size < register.size) return isInteger ? 2 ** Math.ceil(Math.log2(size)) : Math.max(size, 4);
  if (size !== 8) return size;
  const isHalf = (source: Value): boolean => {
    if (isStray(source)) return true;
    if (!isInteger && graph.opcode(source) === Op.PIECE)
      return isSingle(graph.right(source)) && !isSingle(graph.left(source));
    // A compiler may leave the top half as it was when C cuts a wider value, and a caller may read it.
    const isCut = graph.opcode(source) === Op.INT_ZEXT && graph.opcode(graph.left(source)) === Op.SUBPIECE;
    return builder.bitLength(source) <= 32 && (!isCut || graph.opcode(graph.left(graph.left(source))) === Op.INPUT);
  };
  const isSingle = (value: Value): boolean =>
    graph.size(value) === 4 && graph.opcode(value) !== Op.SUBPIECE && !graph.isConstant(value);
  const isAllZero = !isInteger && sources.every((source) => graph.isConstant(source) && graph.number(source) === 0n);
  return sources.every(isHalf) && !isAllZero ? 4 : 8;
}
