import { Prototypes } from "../program/emit/naming.ts";
import type { Program } from "../program/program.ts";
import type { View } from "../program/view.ts";
import { type Subject, subjectOf } from "../verify/subject.ts";
import type { Budget, Outcome } from "./outcome.ts";
import { link } from "./single.ts";
import { FunctionStore } from "./store.ts";
import { Writer } from "./writer.ts";

export interface Decompiled {
  readonly view: View;
  readonly outcome: Outcome;
  /** Null for a stub. */
  readonly subject: Subject | null;
}

export function writtenBy(writer: Writer, view: View, store: FunctionStore, pointer: bigint): Decompiled {
  const { outcome, state, lowered } = writer.write(store, pointer);
  return { view, outcome, subject: state && lowered && subjectOf(pointer, state, lowered, outcome, writer.naming) };
}

/** As `decompileFunction` writes it. */
export function standingAlone(program: Program, main: bigint | null, pointer: bigint, budget: Budget): Decompiled {
  const store = new FunctionStore({ budget });
  const { view, interfaces, plans } = link(program, "one", main, store, new Map([[pointer, null]])).linked;
  const prototypes = new Prototypes(view, interfaces);
  const writer = new Writer(view, prototypes, [store.prepare(pointer, plans.get(pointer), prototypes)], false);
  return writtenBy(writer, view, store, pointer);
}
