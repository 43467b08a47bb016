// Runs a table of passes over one function. The driver alone simplifies, times, dumps and verifies, so a pass is only
// a function that changes the graph and says so.
//
// Layer: pipeline. It may import verify and the layers before that.

import { foldLoad } from "../../lift/known-loads.ts";
import { simplify } from "../../simplify/simplify.ts";
import type { FunctionState } from "../../state/function-state.ts";
import type { Observer } from "../observer.ts";

export enum PassResult {
  Unchanged,
  Changed,
  /** It has learnt something of the code, such as the targets of a jump, for which the function must be lifted anew. */
  StartAgain,
}

/** When the graph is simplified, once a pass has changed it. */
export enum Simplify {
  /** Right after it. That also serves the passes before it that have waited. */
  Now,
  /** After the next pass that simplifies. Those up to there can work on the graph as it is. */
  Later,
  /** Its own change needs none, but those that have waited get theirs after it. */
  ForOthers,
  /** The pass leaves nothing to carry through, or simplifying would undo it. */
  Never,
}

export interface Pass<Subject> {
  readonly name: string;
  run(subject: Subject): PassResult;
  /** By default `Now`. */
  readonly simplify?: Simplify;
  /** How often it may run in a row while it finds more to do. By default once. */
  readonly rounds?: number;
  /** The passes that must come before it, each with the reason. `findOrderFault` checks these. */
  readonly after?: Readonly<Record<string, string>>;
  /** Its result must not be simplified, so no pass that simplifies may follow. */
  readonly isFinal?: true;
}

export function changedIf(hasChanged: boolean): PassResult {
  return hasChanged ? PassResult.Changed : PassResult.Unchanged;
}

export function simplifyFunction(state: FunctionState): void {
  simplify(
    state,
    (load) => foldLoad(state, load),
    () => state.clock.check(),
  );
}

/** False if a pass has asked to start again. */
export function runPasses<Subject extends { readonly state: FunctionState }>(
  passes: readonly Pass<Subject>[],
  subject: Subject,
  observer: Observer,
): boolean {
  const { state } = subject;
  let needsSimplifying = false;

  for (let index = 0; index < passes.length; index++) {
    const { name, run, simplify: when = Simplify.Now, rounds = 1 } = passes[index];
    let result = PassResult.Changed;
    observer.begin();
    for (let round = 0; round < rounds && result === PassResult.Changed; round++) {
      result = run(subject);
      if (result === PassResult.Changed) {
        state.fn.knownLive = null;
        needsSimplifying ||= when === Simplify.Now || when === Simplify.Later;
      }
      const maySimplify = (when === Simplify.Now || when === Simplify.ForOthers) && result !== PassResult.StartAgain;
      if (needsSimplifying && maySimplify) {
        simplifyFunction(state);
        needsSimplifying = false;
      }
    }
    observer.end(name);
    if (result === PassResult.StartAgain) return false;
    observer.inspect(name, state);
    state.clock.check();
  }
  return true;
}

/** What is wrong with the order of a table; null if nothing is. */
export function findOrderFault(passes: readonly Omit<Pass<unknown>, "run">[]): string | null {
  const earlier = new Set<string>();
  let final: string | undefined;
  for (const { name, after = {}, simplify: when, isFinal } of passes) {
    if (earlier.has(name)) return `two passes are called ${name}`;
    for (const [needed, reason] of Object.entries(after)) {
      if (!earlier.has(needed)) return `${name} must come after ${needed}: ${reason}`;
    }
    if (isFinal) final ??= name;
    if (final !== undefined && when !== Simplify.Never) return `${name} would simplify what ${final} has made`;
    earlier.add(name);
  }
  const lastToSimplify = passes.findLast(({ simplify: when }) => when !== Simplify.Never);
  return lastToSimplify?.simplify === Simplify.Later ? "the last pass leaves the graph unsimplified" : null;
}
