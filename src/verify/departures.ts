// A departure is a transfer of control to what may be another function: a call, a jump, a return, or a fall into the
// next function. This file tells where one leads, and which of the C's calls stands for it.
//
// Layer: verify. It may import program and the layers before that.

import { codePointer } from "../lift/linkage.ts";
import type { Context } from "../sleigh/language.ts";
import type { CallTarget } from "../state/environment.ts";
import type { InstructionNode } from "./code.ts";
import { isGenuine } from "./code-pointers.ts";
import type { CallFacts } from "./subject.ts";
import type { TracedTerm } from "./terms.ts";
import type { Harness } from "./tracer.ts";

/** A call instruction that has not been returned to. */
export interface Link {
  readonly node: InstructionNode;
  /** Of the next instruction. */
  readonly address: bigint;
  /** The index of the op after the call. */
  readonly resumeAt: number;
}

export interface Departure {
  readonly node: InstructionNode;
  readonly address: bigint;
  readonly context: Context;
  readonly target: CallTarget;
  /** Null if the instruction names its destination. */
  readonly pointer: TracedTerm | null;
  /** Null unless the instruction is a call. */
  readonly link: Link | null;
}

export function departureTo(
  { world }: Harness,
  node: InstructionNode,
  address: bigint,
  context: Context,
  link: Link | null,
): Departure {
  const target = world.calleeAt(codePointer(world.program.target, address, context));
  return { node, address, context, target, pointer: null, link };
}

export function departureThrough(
  { world, view }: Harness,
  node: InstructionNode,
  pointer: TracedTerm,
  link: Link | null,
): Departure {
  const { program } = world;
  const inBytes = pointer.value * BigInt(program.target.language.codeSpace.wordSize);
  const { address, context } = program.target.codeAt(inBytes, program.context);
  // A pointer to a function tells its instruction set. An entry of a jump table need not.
  const tellsMode = link !== null || address !== inBytes || view.isStart(address);
  const mode = tellsMode ? context : (node.instruction?.contextAt(address) ?? context);
  return { node, address, context: mode, target: world.calleeAt(inBytes), pointer, link };
}

/** Whether it leads to code in the file that a real run could come to as well. */
export function canEnter({ world }: Harness, { target, pointer }: Departure): boolean {
  if (typeof target === "string" || !world.isCode(world.program.addressOf(target))) return false;
  return pointer === null || isGenuine(pointer);
}

/** The calls that the C has for the instruction of the function that is running, and for the helpers that it enters. */
export class CallMatcher {
  /** The last instruction of the function itself. The C has a helper's calls under its address. */
  site: InstructionNode;
  readonly #harness: Harness;
  /** The C's calls that were made since that instruction. */
  readonly #made: CallFacts[] = [];

  constructor(harness: Harness) {
    this.#harness = harness;
    this.site = harness.code.entry;
  }

  reach(node: InstructionNode): void {
    this.site = node;
    if (this.#made.length > 0) this.#made.length = 0;
  }

  noteMade(facts: CallFacts): void {
    this.#made.push(facts);
  }

  /** Undefined if the C has no call for it, as where it has a helper's code in place of the call. */
  factsFor({ node, address, target, pointer, link }: Departure): CallFacts | undefined {
    const calls = node === this.site ? node.calls : [...node.calls, ...this.site.calls];
    const fitting = calls.filter(({ callee }) => callee?.target === target);
    const isWithin = link === null && pointer?.inputMask === 0 && this.#harness.code.ownAt(address)?.isEntry === false;
    if (pointer !== null && !isWithin) {
      // The engine may have resolved the pointer of one of the function's own calls to another target.
      fitting.push(...calls.filter(({ callee }) => callee === null), ...(node.isOwn ? node.calls : []));
    }
    const open = fitting.filter((facts) => link !== null || !this.#made.includes(facts));
    return open.find((facts) => facts.prototype !== null && !this.#made.includes(facts)) ?? open[0];
  }
}
