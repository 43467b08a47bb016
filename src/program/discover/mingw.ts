// Tells MinGW's start-up code in a DLL from the program's own code. The linker lays them out in this order:
//
//     the entry point and its helpers     the program's objects     the libraries, MinGW's own first
//
// The start-up code is what the entry point and MinGW's hooks reach, short of `DllMain`. The libraries also bring
// functions that nothing uses.
//
// Layer: program. It may import c/print and the layers before that.

import type { Image } from "../../formats/image.ts";
import type { FunctionIr } from "../../ir/function.ts";
import { NONE } from "../../ir/graph.ts";
import { postorder, returnOps } from "../../ir/walk.ts";
import { targetOf } from "../../lift/linkage.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Program } from "../program.ts";
import { inOrder } from "../sorted.ts";
import type { View } from "../view.ts";
import { type Analysis, directCallees } from "./analysis.ts";

/** The bytes of a function that is one `jmp`. */
const JUMP_SIZE = 5n;

export function isMingwLibrary(image: Image): boolean {
  return image.hasConstructorLists === true && image.imports.some(({ name }) => name === "_initterm");
}

/**
 * The entry point leads to a function that calls three others for an answer to each event. One lies before it and sets up the C
 * library. The two after it do nothing, unless the program has put its own `DllMain` in the place of one.
 */
export function findDllMain({ image }: Program, analyse: (pointer: bigint) => FunctionIr | null): bigint | null {
  const calleesOf = (pointer: bigint): bigint[] => {
    const fn = analyse(pointer);
    return fn === null ? [] : answeringCallees(fn);
  };
  const entry = image.entryAddress;
  if (entry === null) return null;
  const first = calleesOf(entry);
  const callees = first.length === 1 ? calleesOf(first[0]) : first;
  const doesAnything = (pointer: bigint): boolean =>
    analyse(pointer)?.blocks.some(({ ops, successors }) => ops.length > 1 || successors.length > 1) ?? true;
  return inOrder(new Set(callees.filter((callee) => callee > entry))).find(doesAnything) ?? null;
}

/** One for each call whose result is tested or returned. */
function answeringCallees(fn: FunctionIr): bigint[] {
  const { graph, blocks } = fn;
  const conditions = blocks.map(({ condition }) => condition).filter((condition) => condition !== NONE);
  const read = postorder(fn, [...conditions, ...returnOps(fn).map((op) => graph.list(op)[0])]);
  const calls = read.filter((value) => graph.opcode(value) === Op.RESULT && graph.extra(value) === 0);
  const targets = calls.map((result) => targetOf(fn, graph.list(graph.left(result))[0]));
  return targets.filter((target) => typeof target === "bigint");
}

/** The functions that the C leaves out. */
export function mingwFunctions(
  view: View,
  analyses: ReadonlyMap<bigint, Analysis>,
  fromGaps: ReadonlySet<bigint>,
): Set<bigint> {
  const { program, found } = view;
  const { image, layout } = program;
  const slots = [...program.pointers.all].flatMap(([at, slot]) =>
    slot.kind === "address" ? [{ at, to: slot.address }] : [],
  );
  const pointerAt = new Map(slots.map(({ at, to }) => [at, to]));
  /** What these call, name, or load from a variable, and so on. */
  const reachedFrom = (roots: readonly bigint[], stop: bigint | null): Set<bigint> => {
    const reached = new Set(roots.filter((pointer) => analyses.has(pointer)));
    for (const pointer of reached) {
      const analysis = analyses.get(pointer);
      const named = [...(analysis?.summary?.addresses ?? []), ...(analysis?.boundaries ?? [])];
      for (const next of [...directCallees(analysis), ...named, ...named.flatMap((at) => pointerAt.get(at) ?? [])]) {
        if (analyses.has(next) && next !== stop) reached.add(next);
      }
    }
    return reached;
  };

  const entry = image.entryAddress === null ? [] : [image.entryAddress];
  const fromEntry = reachedFrom(entry, found.main);
  const hooks = [...image.initializers, ...image.finalizers];
  const runtimeHooks = hooks.filter((hook) => isThreadHook(hook, analyses) || isFrameHook(hook, analyses, fromEntry));
  const inTables = slots.filter(({ at, to }) => layout.sectionAt(at)?.name === ".CRT" && !hooks.includes(to));
  const startUp = reachedFrom([...entry, ...runtimeHooks, ...inTables.map(({ to }) => to)], found.main);

  const all = inOrder(analyses.keys());
  const entries = all.filter((pointer) => view.isPublic(pointer));
  const before = all.findLast((pointer) => startUp.has(pointer) && pointer < entries[0]) ?? 0n;
  const after = all.find((pointer) => startUp.has(pointer) && pointer > entries[0]) ?? 0n;
  const amongObjects = all.filter((pointer) => pointer > before && pointer < after && !fromGaps.has(pointer));
  const others = [...amongObjects, ...hooks, ...slots.map(({ to }) => to)].filter((pointer) => !startUp.has(pointer));
  const wanted = reachedFrom([...entries, ...others], null);
  return new Set(all.filter((pointer) => !wanted.has(pointer)));
}

/** MinGW's two callbacks for threads share a function, which makes and deletes the lock of their list. */
function isThreadHook(hook: bigint, analyses: ReadonlyMap<bigint, Analysis>): boolean {
  const callees = directCallees(analyses.get(hook));
  const imports = analyses.get(callees[0])?.summary?.calls.map((call) => call?.target) ?? [];
  return (
    (analyses.get(hook)?.summary?.calls.every((call) => call === null || call.target === callees[0]) ?? false) &&
    ["InitializeCriticalSection", "DeleteCriticalSection"].every((name) => imports.includes(name))
  );
}

/** GCC's own constructor is a jump to a function that hands its counterpart to the start-up code's `atexit`. */
function isFrameHook(hook: bigint, analyses: ReadonlyMap<bigint, Analysis>, fromEntry: ReadonlySet<bigint>): boolean {
  const analysis = analyses.get(hook);
  if (analysis === undefined || analysis.spans[1] - analysis.spans[0] > JUMP_SIZE) return false;
  const [callee] = directCallees(analysis);
  const lastBefore = inOrder(analyses.keys()).findLast((pointer) => pointer < callee) ?? 0n;
  return fromEntry.has(lastBefore) && directCallees(analyses.get(callee)).includes(lastBefore);
}
