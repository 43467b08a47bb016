// Writes a trace out as the p-code of one instruction: the call that it started from. Its steps are joined by branches
// within that instruction, so no pass sees a callee.
//
// Layer: program. It may import c/print and the layers before that.

import { Op } from "../../pcode/opcode.ts";
import type { RawOp, Varnode } from "../../pcode/raw.ts";
import { withContexts } from "../../processors/joining.ts";
import type { Target } from "../../processors/target.ts";
import { Template } from "../../processors/template.ts";
import type { Instruction } from "../../sleigh/language.ts";
import type { Destination, Step, Trace } from "./trace.ts";

export function splice({ language }: Target, instruction: Instruction, trace: Trace): Template {
  const end = trace.first.address + BigInt(instruction.span);
  const steps = inOrderOfFlow(trace.first);
  const ops: RawOp[] = [];
  const starts = new Map<Destination, number>();
  /** The branches within the instruction, which are aimed once all steps have their places. */
  const branches: { at: number; to: Destination }[] = [];
  const addBranch = (opcode: Op, to: Destination, ...condition: Varnode[]): void => {
    const isOutside = typeof to === "bigint" && to !== end;
    if (!isOutside) branches.push({ at: ops.length, to });
    const place = language.varnode(language.codeSpace, isOutside ? to : end, 1, true);
    ops.push({ opcode, output: null, inputs: [place, ...condition] });
  };

  for (const [index, step] of steps.entries()) {
    starts.set(step, ops.length);
    // Each load of a return address has become a number, so only the caller could still want one from the stack.
    ops.push(...step.ops.filter((op) => trace.leavesReturnAddress || !trace.returnStores.has(op)));
    if (step.branch !== null) addBranch(Op.CBRANCH, step.branch.to, step.branch.condition);
    if (step.next !== null && step.next !== (steps[index + 1] ?? end)) addBranch(Op.BRANCH, step.next);
  }
  for (const { at, to } of branches) {
    const distance = BigInt.asUintN(32, BigInt((starts.get(to) ?? ops.length) - at));
    ops[at] = { ...ops[at], inputs: ops[at].inputs.with(0, language.varnode(language.constantSpace, distance, 4)) };
  }
  const template = new Template(withContexts(instruction, trace.contexts), ops);
  template.spliced = {
    starts: steps.filter(({ segment }) => segment === 0).map((step) => starts.get(step) ?? 0),
    helpers: [...trace.entered],
  };
  return template;
}

/** The steps that are reached, each followed by its `next` where that can be. */
function inOrderOfFlow(first: Step): Step[] {
  const placed = new Set<Step>();
  const waiting: Destination[] = [first];
  for (const start of waiting) {
    for (let at: Destination | null = start; typeof at === "object" && at !== null && !placed.has(at); at = at.next) {
      placed.add(at);
      if (at.branch !== null) waiting.push(at.branch.to);
    }
  }
  return [...placed];
}
