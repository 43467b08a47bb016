// Finds the C runtime's start-up code, which is left out of a whole file's C, since the compiler adds it again.
//
// It starts from the entry point and from the constructors that use the runtime's own symbols. Whatever only those
// reach is the runtime's too.
//
// Layer: program. It may import c/print and the layers before that.

import { isInRegister } from "../../state/locations.ts";
import type { Program } from "../program.ts";
import { ownEntryOf } from "../start-up.ts";
import type { View } from "../view.ts";
import { type Analysis, directCallees } from "./analysis.ts";
import { isMingwLibrary, mingwFunctions } from "./mingw.ts";

const RUNTIME_SYMBOLS =
  /^(__gmon_start__|_ITM_(de)?registerTMCloneTable|__cxa_finalize|_Jv_RegisterClasses|__(de)?register_frame_info)$/;
const RUNTIME_NAMES = /^(frame_dummy|__do_global_[cd]tors_aux|_init|_fini|call_weak_fn|load_gp)$/;

/**
 * The functions that only the start-up code reaches. Also, if nothing else reaches them: those in gaps, which cannot be
 * trusted, and helpers that have become a part of their callers.
 */
export function runtimeFunctions(
  view: View,
  analyses: ReadonlyMap<bigint, Analysis>,
  fromGaps: ReadonlySet<bigint>,
): Set<bigint> {
  const { program, found } = view;
  const { image, layout } = program;
  if (isMingwLibrary(image)) return mingwFunctions(view, analyses, fromGaps);
  const used = (pointer: bigint): bigint[] => {
    const analysis = analyses.get(pointer);
    return directCallees(analysis).concat(analysis?.summary?.addresses ?? []);
  };
  const namesRuntime = (pointer: bigint): boolean => {
    const summary = analyses.get(pointer)?.summary;
    // Its use of a slot may have been folded away.
    const slots = analyses.get(pointer)?.boundaries.map((address) => program.addresses.loaderSlotAt(address)) ?? [];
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
      RUNTIME_NAMES.test(program.functions.byAddress.get(address)?.name ?? "") ||
      [pointer, ...used(pointer)].some(namesRuntime)
    );
  };
  const hooks = [...image.initializers, ...image.finalizers];
  const isNamedHelper = (pointer: bigint): boolean =>
    program.target.callFixup(program.functions.of(pointer)?.name ?? "") !== undefined;
  const roots = [...hooks.filter(isRuntime), ...[...analyses.keys()].filter(isNamedHelper)];
  if (
    found.main !== null &&
    image.entryAddress !== null &&
    image.entryAddress !== found.main &&
    ownEntryOf(program) === null
  )
    roots.push(image.entryAddress);
  const absorbed = new Set([...analyses.values()].flatMap((analysis) => analysis.absorbed));
  const helpers = [...analyses.values()]
    .filter(
      (analysis) =>
        absorbed.has(program.addressOf(analysis.pointer)) || (!program.isBare && isIrregular(program, analysis)),
    )
    .map(({ pointer }) => pointer);
  // The compiler brings its helpers for operators again too.
  helpers.push(...program.operators.among([...analyses.keys()]));
  const runtime = new Set([...roots, ...fromGaps, ...helpers]);
  for (const pointer of runtime) for (const next of used(pointer)) if (analyses.has(next)) runtime.add(next);
  const inData = new Set(
    [...program.pointers.all].flatMap(([at, slot]) =>
      slot.kind === "address" && layout.sectionAt(at)?.role !== "metadata" ? [slot.address] : [],
    ),
  );
  const calledByLoader = new Set(program.functions.calledByLoader);
  const isWanted = (pointer: bigint): boolean => {
    const isExported = program.functions.isExported(pointer);
    return (
      !roots.includes(pointer) &&
      (!runtime.has(pointer) ||
        isExported ||
        inData.has(pointer) ||
        calledByLoader.has(pointer) ||
        pointer === image.entryAddress ||
        pointer === found.main)
    );
  };
  // What a wanted function uses is wanted too. Only the runtime's few can be news.
  const wanted = [...analyses.keys()].filter(isWanted);
  for (const pointer of wanted) runtime.delete(pointer);
  for (const pointer of wanted) {
    for (const next of used(pointer)) {
      if (!runtime.has(next) || !analyses.has(next)) continue;
      runtime.delete(next);
      wanted.push(next);
    }
  }
  return runtime;
}

/** The size of the largest helper that is linked in with others of its family, whether or not anything calls it. */
const MAX_HELPER_SIZE = 128n;

/** Whether code makes no sense by itself, as a helper that saves registers does not. */
function isIrregular({ locations }: Program, { summary, spans, isClean }: Analysis): boolean {
  const readsStray = summary?.inputs.some(
    ({ location, isReliedOn }) =>
      isReliedOn && isInRegister(location) && locations.isStray(locations.register(location)),
  );
  return readsStray || (!isClean && spans[spans.length - 1] - spans[0] <= MAX_HELPER_SIZE);
}
