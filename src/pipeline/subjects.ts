import { Prototypes } from "../program/emit/naming.ts";
import type { Program } from "../program/program.ts";
import type { View } from "../program/view.ts";
import { type Subject, subjectOf } from "../verify/subject.ts";
import type { Budget, Outcome } from "./outcome.ts";
import { link } from "./single.ts";
import { Shard } from "./store.ts";
import { Writer } from "./writer.ts";

export interface Decompiled {
  readonly view: View;
  readonly outcome: Outcome;
  /** Null for a stub. */
  readonly subject: Subject | null;
}

export function writtenBy(writer: Writer, view: View, shard: Shard, pointer: bigint): Decompiled {
  const { outcome, unit, lowered } = writer.write(shard, pointer);
  return { view, outcome, subject: unit && lowered && subjectOf(pointer, unit, lowered, outcome, writer.naming) };
}

/** As `decompileFunction` writes it. */
export function standingAlone(program: Program, main: bigint | null, pointer: bigint, budget: Budget): Decompiled {
  const shard = new Shard({ budget });
  const { view, interfaces, plans } = link(program, "one", main, shard, new Map([[pointer, null]])).linked;
  const prototypes = new Prototypes(view, interfaces);
  const writer = new Writer(view, prototypes, [shard.prepare(pointer, plans.get(pointer), prototypes)], false);
  return writtenBy(writer, view, shard, pointer);
}
