// The state of one function on its way through the passes. Only the pipeline holds all of it. A pass names the parts
// that it needs, as in `Parts<"fn" | "stack">`, and the type checker keeps it from the others.
//
// Layer: state. It may import simplify and the layers before that.

import type { FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { type PackedGraph, pack, unpack } from "../ir/pack.ts";
import { Builder } from "../simplify/builder.ts";
import type { Editor } from "../simplify/editor.ts";
import type { CallSite } from "./call-site.ts";
import { Clock } from "./clock.ts";
import type { Environment } from "./environment.ts";
import { Findings } from "./problems.ts";
import { RegisterUse } from "./register-use.ts";
import { SourceNames } from "./source-names.ts";
import { StackFacts } from "./stack-facts.ts";

export interface FunctionState extends Editor {
  readonly environment: Environment;
  /** By the index of the call in `fn.calls`. */
  readonly sites: CallSite[];
  readonly stack: StackFacts;
  readonly sourceNames: SourceNames;
  readonly findings: Findings;
  readonly clock: Clock;
}

export type Parts<Names extends keyof FunctionState> = Pick<FunctionState, Names>;

export function initialState(fn: FunctionIr, environment: Environment, deadline: number): FunctionState {
  return {
    fn,
    builder: new Builder(fn.graph, environment.movesAnchor),
    environment,
    sites: [],
    stack: new StackFacts(),
    sourceNames: new SourceNames(),
    findings: new Findings(),
    clock: new Clock(deadline),
  };
}

/** A function that waits for its next stage. */
export interface PackedState {
  readonly parts: Omit<FunctionState, "builder">;
  readonly graph: PackedGraph;
  readonly frameAlignment: number;
}

const NO_USE = new RegisterUse();

/** The state is of no use afterwards. `numbers` has the number that each value will have. */
export function packState(state: FunctionState): { packed: PackedState; numbers: Int32Array } {
  const { fn, builder, environment, sites, stack, sourceNames, findings, clock } = state;
  const { packed: graph, numbers } = pack(fn);
  sourceNames.move(builder.graph, (value) => numbers[value] as Value);
  for (let at = 0; at < sites.length; at++) sites[at].registerUse = NO_USE;
  const parts = { fn, environment, sites, stack, sourceNames, findings, clock };
  return { packed: { parts, graph, frameAlignment: builder.frameAlignment }, numbers };
}

export function unpackState({ parts, graph, frameAlignment }: PackedState): FunctionState {
  const { fn, environment, sites, stack, sourceNames, findings, clock } = parts;
  unpack(fn, graph);
  const builder = new Builder(fn.graph, environment.movesAnchor);
  builder.frameAlignment = frameAlignment;
  return { fn, builder, environment, sites, stack, sourceNames, findings, clock };
}
