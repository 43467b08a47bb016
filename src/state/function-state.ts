// The state of one function on its way through the passes. Only the pipeline holds all of it. A pass names the parts
// that it needs, as in `Parts<"fn" | "stack">`, and the type checker keeps it from the others.
//
// Layer: state. It may import simplify and the layers before that.

import { compact } from "../ir/compact.ts";
import type { FunctionIr } from "../ir/function.ts";
import { Builder } from "../simplify/builder.ts";
import type { Editor } from "../simplify/editor.ts";
import type { CallSite } from "./call-site.ts";
import { Clock } from "./clock.ts";
import type { Environment } from "./environment.ts";
import { Findings } from "./problems.ts";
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

/** Moves a function to a graph of its own, which holds only its live values, so that it can be kept. */
export function compacted(state: FunctionState): FunctionState {
  const { fn, environment, sourceNames } = state;
  const oldGraph = fn.graph;
  sourceNames.move(oldGraph, compact(fn));
  const builder = new Builder(fn.graph, environment.movesAnchor);
  builder.frameAlignment = state.builder.frameAlignment;
  return { ...state, builder };
}
