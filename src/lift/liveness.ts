// Finds which bytes of the registers are live, so that only the SSA that is needed gets built. An op whose result
// nothing reads is never lifted, and a variable gets a phi only where it is live ("pruned SSA"). Most such ops are flags:
//
//     add eax, 1       sets six flags, and
//     cmp eax, ebx     sets them all again
//
// It is strong liveness: an op that is dead keeps none of its inputs alive. A call reads all that it may pass, and a
// return all that it may give.
//
//
// Layer: lift. It may import state and the layers before that.

import { BitSets } from "../containers/bit-sets.ts";
import { type Block, Exit } from "../ir/function.ts";
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Clock } from "../state/clock.ts";
import type { Callee } from "../state/environment.ts";
import type { Locations } from "../state/locations.ts";
import type { CallRegisterTable } from "./calls.ts";
import type { Flow, FlowBlock } from "./flow-types.ts";
import type { Leftovers } from "./leftovers.ts";
import { NO_OUTPUT, type Segment } from "./outline.ts";
import type { RegisterFile } from "./registers.ts";

export enum OpUse {
  Dead,
  Live,
  /** Live, and the rest of its output's variable is dead. */
  Whole,
  /** It must run, but nothing reads its output. */
  Unread,
}

/** The registers that no instruction names as it reads or writes them. */
export interface ImplicitRegisters {
  readonly calls: CallRegisterTable;
  readonly leftovers: Leftovers;
  readonly locations: Locations;
  /** The variables that a call of unseen code leaves undefined. */
  readonly clobbered: readonly number[];
  /** Debug information may name any register at any time. */
  readonly keepsAll: boolean;
}

// Sets that stand before those of the blocks.
const CURRENT = 0;
const ALWAYS = 1;
const CLOBBERED = 2;
const ARGUMENTS = 3;
const RESULTS = 4;
const LINK = 5;
const LIVE_AT_SOME_JOIN = 6;
const FIRST_BLOCK = 7;

export class Liveness {
  /** An `OpUse` for each op of the function. */
  readonly uses: Uint8Array;
  readonly #flow: Flow;
  readonly #file: RegisterFile;
  readonly #implicit: ImplicitRegisters;
  /** For each block, two: what is live at its start, and what it writes. */
  readonly #sets: BitSets;

  /** `blocks` are in reverse postorder. */
  constructor(flow: Flow, blocks: readonly FlowBlock[], file: RegisterFile, implicit: ImplicitRegisters, clock: Clock) {
    this.uses = new Uint8Array(flow.opCount);
    this.#flow = flow;
    this.#file = file;
    this.#implicit = implicit;
    this.#sets = new BitSets(FIRST_BLOCK + 2 * blocks.length, file.width);
    this.#fillFixedSets();

    const isWaiting = new Uint8Array(blocks.length).fill(1);
    for (let last = blocks.length - 1; last >= 0; ) {
      const from = last;
      last = -1;
      for (let index = from; index >= 0; index--) {
        if (!isWaiting[index]) continue;
        isWaiting[index] = 0;
        clock.check();
        if (!this.#walk(blocks[index])) continue;
        const { predecessors } = blocks[index].block;
        for (let edge = 0; edge < predecessors.length; edge++) {
          isWaiting[predecessors[edge].index] = 1;
          if (predecessors[edge].index >= index) last = Math.max(last, predecessors[edge].index);
        }
      }
    }
  }

  mayNeedPhi(variable: number): boolean {
    return this.#file.hasVariable(this.#sets, LIVE_AT_SOME_JOIN, variable);
  }

  isLiveAtStart(block: number, variable: number): boolean {
    return this.#file.hasVariable(this.#sets, liveSetOf(block), variable);
  }

  isWrittenIn(block: number, variable: number): boolean {
    return this.#file.hasVariable(this.#sets, writtenSetOf(block), variable);
  }

  #fillFixedSets(): void {
    const { locations, clobbered, keepsAll } = this.#implicit;
    const file = this.#file;
    const sets = this.#sets;
    this.#addAll(ALWAYS, [locations.abi.stackPointer]);
    this.#addAll(ARGUMENTS, locations.arguments);
    this.#addAll(ARGUMENTS, locations.quadHalves);
    this.#addAll(RESULTS, locations.results);
    if (locations.link !== null) this.#addAll(LINK, [locations.link]);
    for (let at = 0; at < clobbered.length; at++) file.addVariable(sets, CLOBBERED, clobbered[at]);
    if (keepsAll)
      for (let variable = 0; variable < file.registerCount; variable++) file.addVariable(sets, ALWAYS, variable);
  }

  #addAll(set: number, registers: readonly Varnode[]): void {
    for (let at = 0; at < registers.length; at++)
      if (registers[at].id >= 0) this.#file.add(this.#sets, set, registers[at].id);
  }

  /** Goes backwards through a block. True if more is live at its start than was known. */
  #walk({ block, firstStep, endStep, tailCallee }: FlowBlock): boolean {
    const flow = this.#flow;
    const sets = this.#sets;
    const { successors, exit } = block;
    const written = writtenSetOf(block.index);
    sets.clear(CURRENT);
    sets.addAll(CURRENT, ALWAYS);
    for (let edge = 0; edge < successors.length; edge++) sets.addAll(CURRENT, liveSetOf(successors[edge].index));
    if (exit === Exit.Return) sets.addAll(CURRENT, RESULTS);
    if (tailCallee !== null) {
      this.#passCall(tailCallee, written);
      sets.addAll(CURRENT, LINK);
    }
    for (let step = endStep - 1; step >= firstStep; step--) {
      const instruction = flow.instructionAt(step);
      const segment = flow.segmentAt(step);
      if (makesCall(segment, block)) {
        this.#passCall(flow.calleeAt(step), written);
        const left = this.#implicit.leftovers.at(step);
        for (let at = 0; at < left.length; at++) this.#file.addVariable(sets, written, left[at].variable);
      }
      if (segment.exit === Op.BRANCHIND && exit !== Exit.Switch) sets.addAll(CURRENT, LINK);
      this.#passOps(segment.accesses, flow.firstOpOf(instruction) + segment.to - 1, written);
    }
    sets.addAll(CURRENT, ALWAYS);
    if (block.predecessors.length > 1) sets.addAll(LIVE_AT_SOME_JOIN, CURRENT);
    return sets.addAll(liveSetOf(block.index), CURRENT);
  }

  #passOps(accesses: readonly number[], lastOp: number, written: number): void {
    const file = this.#file;
    const sets = this.#sets;
    for (let at = 0, op = lastOp; at < accesses.length; at += 3 + accesses[at + 2], op--) {
      const output = accesses[at];
      let use = OpUse.Live;
      if (output !== NO_OUTPUT) {
        const isRead = file.remove(sets, CURRENT, output);
        if (!isRead && accesses[at + 1] === 0) continue;
        file.add(sets, written, output);
        if (!isRead) use = OpUse.Unread;
        else if (file.isAloneIn(sets, CURRENT, output)) use = OpUse.Whole;
      }
      this.uses[op] = use;
      for (let input = 0; input < accesses[at + 2]; input++) file.add(sets, CURRENT, accesses[at + 3 + input]);
    }
  }

  #passCall(callee: Callee | null, written: number): void {
    const sets = this.#sets;
    const { certain, changed, isExact } = this.#implicit.calls.of(callee);
    // Only the graph shows whether a call through a pointer is one that preserves the registers.
    if (typeof callee?.target !== "bigint") sets.addAll(written, CLOBBERED);
    if (typeof callee?.target === "string") sets.removeAll(CURRENT, CLOBBERED);
    for (let at = 0; at < changed.length; at++) {
      if (changed[at].id < 0) continue;
      this.#file.remove(sets, CURRENT, changed[at].id);
      this.#file.add(sets, written, changed[at].id);
    }
    // Where a call leaves the stack pointer alone, it needs no phi, and so stays a known place in the frame.
    const { abi, convention } = this.#implicit.locations;
    const movesStack = convention.stackShift !== 0 || (callee?.stackPop ?? 0) !== 0;
    if (movesStack && abi.stackPointer.id >= 0) this.#file.add(sets, written, abi.stackPointer.id);
    sets.addAll(CURRENT, ALWAYS);
    if (!isExact) sets.addAll(CURRENT, ARGUMENTS);
    this.#addAll(CURRENT, certain);
    if (callee === null) this.#addAll(CURRENT, this.#implicit.locations.alternates);
  }
}

function liveSetOf(block: number): number {
  return FIRST_BLOCK + 2 * block;
}

function writtenSetOf(block: number): number {
  return FIRST_BLOCK + 2 * block + 1;
}

/** An indirect jump that is no switch is a tail call. */
export function makesCall({ exit }: Segment, block: Block): boolean {
  return exit === Op.CALL || exit === Op.CALLIND || (exit === Op.BRANCHIND && block.exit !== Exit.Switch);
}
