// The C runtime's start-up code, which the compiler adds again when the C is linked.
import { liveCalls } from "../../lift/calls.ts";
import { Op } from "../../pcode/opcode.ts";
import { type Analysis, FunctionStore } from "../../pipeline/store.ts";
import type { Program } from "../program.ts";
import { View } from "../view.ts";

const RUNTIME_SYMBOLS =
  /^(__gmon_start__|_ITM_(de)?registerTMCloneTable|__cxa_finalize|_Jv_RegisterClasses|__(de)?register_frame_info)$/;
const RUNTIME_NAMES = /^(frame_dummy|__do_global_[cd]tors_aux|_init|_fini|call_weak_fn|load_gp)$/;
const START_BUDGET = { maxInstructions: 200, timeoutMs: null };
const MAX_WORDS_TO_MAIN = 4;

/** The function that the entry point hands to the C library. */
export function findMain(program: Program): bigint | null {
  const { image, layout } = program;
  const named = [...program.functions.values()].find(({ name }) => name === "main");
  if (named !== undefined || image.kind !== "executable" || image.entryAddress === null || image.format !== "elf")
    return named?.pointer ?? null;
  const store = new FunctionStore({ budget: START_BUDGET });
  store.analyze(new View(program, { pointers: [], main: null }), {
    pointer: image.entryAddress,
    sizeHint: null,
    calleeUpdates: new Map(),
  });
  const state = store.take(image.entryAddress).state;
  const start = state ? liveCalls(state.fn).findLast(({ value }) => state.fn.graph.list(value).length > 2) : undefined;
  if (!state || start === undefined) return null;
  const { graph } = state.fn;
  const [, ...inputs] = graph.list(start.value);
  const isNumber = (value: (typeof inputs)[number]): boolean =>
    graph.opcode(value) === Op.ADDRESS || graph.isConstant(value);
  const numbers = inputs.filter(isNumber).map((value) => graph.number(value));
  const isCode = (pointer: bigint): boolean => layout.isCode(program.addressOf(pointer));
  if (isNumber(inputs[0]) && isCode(numbers[0])) return numbers[0];
  // PowerPC's start-up code passes a table.
  const size = program.target.abi.model.pointerSize;
  const words = numbers.flatMap((table) =>
    Array.from(
      { length: MAX_WORDS_TO_MAIN },
      (_, at) => program.memory.readInteger(table + BigInt(at * size), size, program.target.language.isBigEndian) ?? 0n,
    ),
  );
  return numbers.find(isCode) ?? words.find(isCode) ?? null;
}

/** The functions that only the start-up code reaches, and those in gaps that nothing reaches and that cannot be trusted. */
export function runtimeFunctions(
  { program, found }: View,
  analyses: ReadonlyMap<bigint, Analysis>,
  fromGaps: ReadonlySet<bigint>,
): Set<bigint> {
  const { image, layout } = program;
  const used = (pointer: bigint): bigint[] => {
    const summary = analyses.get(pointer)?.summary;
    const called = summary?.calls.flatMap((call) => (typeof call?.target === "bigint" ? [call.target] : [])) ?? [];
    return [...called, ...(summary?.addresses ?? [])].filter((target) => analyses.has(target));
  };
  const reachedFrom = (roots: Iterable<bigint>): Set<bigint> => {
    const reached = new Set(roots);
    for (const pointer of reached) for (const next of used(pointer)) reached.add(next);
    return reached;
  };
  const namesRuntime = (pointer: bigint): boolean => {
    const summary = analyses.get(pointer)?.summary;
    // Its use of a slot may have been folded away.
    const slots = analyses.get(pointer)?.boundaries.map((address) => program.loaderSlotAt(address)) ?? [];
    const names = [
      ...slots.map((slot) => slot?.kind === "symbol" && slot.name),
      ...(summary?.calls.map((call) => call?.target) ?? []),
    ];
    return names.some((name) => typeof name === "string" && RUNTIME_SYMBOLS.test(name));
  };
  const isRuntime = (pointer: bigint): boolean => {
    const address = program.addressOf(pointer);
    const isInOwnSection = /^\.(init|fini)$/.test(layout.sectionAt(address)?.name ?? "");
    return (
      isInOwnSection ||
      RUNTIME_NAMES.test(program.functions.get(address)?.name ?? "") ||
      [pointer, ...used(pointer)].some(namesRuntime)
    );
  };
  const hooks = [...image.initializers, ...image.finalizers];
  const roots = hooks.filter(isRuntime);
  if (found.main !== null && image.entryAddress !== null && image.entryAddress !== found.main)
    roots.push(image.entryAddress);
  const runtime = reachedFrom([...roots, ...fromGaps]);
  const inData = new Set(
    [...program.dataPointers].flatMap(([at, slot]) =>
      slot.kind === "address" && layout.sectionAt(at)?.role !== "metadata" ? [slot.address] : [],
    ),
  );
  const isWanted = (pointer: bigint): boolean => {
    const isExported = (program.functions.get(program.addressOf(pointer))?.exports.length ?? 0) > 0;
    return (
      !roots.includes(pointer) &&
      (!runtime.has(pointer) || isExported || inData.has(pointer) || hooks.includes(pointer) || pointer === found.main)
    );
  };
  for (const pointer of reachedFrom([...analyses.keys()].filter(isWanted))) runtime.delete(pointer);
  return runtime;
}
