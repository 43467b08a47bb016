// The names that `--dump-ir` takes.
//
// Layer: pipeline. It may import verify and the layers before that.

import { BOUND_PASSES } from "./bound.ts";
import { LOCAL_PASSES } from "./local.ts";

/** The first release had a name for each group of passes. Such a name stands for the last pass of its group. */
const GROUP_NAMES: Readonly<Record<string, string>> = {
  prologue: "stack-probes",
  "tail-calls": "allocas",
  frame: "late-callees",
  arguments: "calls",
  results: "calls",
  objects: "frame-object",
  narrow: "narrow-loads",
  constants: "join-blocks",
  loads: "sink-loads",
  counters: "switch-arms",
};

/** In order. `ssa` is the graph as lifting leaves it. */
export const PASS_NAMES: readonly string[] = ["ssa", ...[...LOCAL_PASSES, ...BOUND_PASSES].map(({ name }) => name)];

export const DUMP_NAMES: readonly string[] = [...PASS_NAMES, ...Object.keys(GROUP_NAMES)];

/** The pass that one of `DUMP_NAMES` stands for. */
export function passNamed(name: string): string {
  return Object.hasOwn(GROUP_NAMES, name) ? GROUP_NAMES[name] : name;
}
