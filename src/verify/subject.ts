// Collects what the verifier needs to know about a decompiled function: its C, its prototype, and the prototype of each
// call. The prototypes tell which registers and stack slots to compare with which values of the C.
//
// Layer: verify. It may import program and the layers before that.

import type { FunctionTree } from "../c/tree/tree.ts";
import { Exit } from "../ir/function.ts";
import type { ResolvedJump } from "../lift/flow-types.ts";
import { Op } from "../pcode/opcode.ts";
import type { ProgramNaming } from "../program/emit/naming.ts";
import type { View } from "../program/view.ts";
import type { Callee, CallTarget } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import type { Problem } from "../state/problems.ts";
import { EMPTY_PROTOTYPE, type Prototype } from "../state/prototype.ts";

/** How the C makes one call. */
export interface CallFacts {
  readonly callee: Callee | null;
  /** Null if the C has no such call, since the engine found that it is never made. */
  readonly prototype: Prototype | null;
  /** Bytes that the callee pops beyond its return address. */
  readonly popped: number;
  readonly isTail: boolean;
  readonly stops: boolean;
}

/** One function: its C, and where the C's values lie in the machine. Calls are by instruction address. */
export interface Subject {
  readonly pointer: bigint;
  readonly tree: FunctionTree;
  readonly prototype: Prototype;
  /** Other files can call it. */
  readonly isPublic: boolean;
  /** An instruction has several if a helper's code stands in its place. */
  readonly calls: ReadonlyMap<bigint, readonly CallFacts[]>;
  readonly jumpTables: readonly ResolvedJump[];
  /** The offset from FRAME below which the C's frame has only padding. */
  readonly frameStart: number;
  /** The instructions that are an `alloca` in the C, and whether its room is used again on a loop's next pass. */
  readonly allocations: ReadonlyMap<bigint, boolean>;
  /** Whether another function of the file is variadic, or was not analysed. */
  mayBeVariadic(target: CallTarget): boolean;
}

/** A function as the engine has written it. */
export interface Decompiled {
  readonly view: View;
  readonly outcome: { readonly name: string; readonly entry: bigint; readonly problems: readonly Problem[] };
  /** Null for a stub. */
  readonly subject: Subject | null;
}

export interface SearchSettings {
  /** The same seed gives the same inputs. */
  readonly seed: number;
  /** Multiplies the number of runs. */
  readonly effort: number;
}

export function subjectOf(
  pointer: bigint,
  state: Parts<"fn" | "sites">,
  lowered: Pick<Subject, "tree" | "prototype">,
  outcome: Pick<Subject, "jumpTables">,
  { view, naming }: { readonly view: View; readonly naming: ProgramNaming },
): Subject {
  const { graph, blocks, calls, instructionAddresses } = state.fn;
  const stopping = new Set<number>();
  const allocations = new Map<bigint, boolean>();
  for (const { ops, exit } of blocks) {
    const last = ops.findLast((op) => graph.opcode(op) !== Op.RESULT);
    if (exit === Exit.Stop && last !== undefined && graph.opcode(last) === Op.CALL) stopping.add(graph.extra(last));
    for (const op of ops) {
      if (graph.opcode(op) === Op.ALLOCA)
        allocations.set(instructionAddresses[graph.origin(op)], graph.extra(op) === 1);
    }
  }
  const byAddress = new Map<bigint, CallFacts[]>();
  calls.forEach(({ address, isTail }, index) => {
    const { callee, prototype, popped } = state.sites[index];
    const known = byAddress.get(address) ?? [];
    byAddress.set(address, known);
    known.push({
      callee,
      prototype,
      popped,
      isTail,
      stops:
        stopping.has(index) ||
        (callee !== null && (callee.isNoreturn || naming.function(callee.target).external.isNoreturn === true)),
    });
  });
  const { tree, prototype } = lowered;
  return {
    pointer,
    tree,
    prototype,
    isPublic: view.isPublic(pointer),
    calls: byAddress,
    jumpTables: outcome.jumpTables,
    allocations,
    frameStart: state.fn.frame?.offset ?? 0,
    mayBeVariadic(target) {
      const known = naming.function(target).prototype;
      return known === EMPTY_PROTOTYPE || known?.namedCount !== null;
    },
  };
}
