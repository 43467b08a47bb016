// Reads a compiler's intent from its instructions: which registers it filled for a call or a return.
//
//     mov esi, 1; call f        esi is written and not read, so it is an argument
//     call g; call f            esi holds only what g left, so it is none
//
// SSA form erases this, since copies vanish in it. So it is worked out before, by a forward data-flow analysis over
// masks of registers.
//
// Layer: signatures. It may import frame and the layers before that.
import { type Block, Exit } from "../../ir/function.ts";
import type { Flow, FlowBlock } from "../../lift/flow-types.ts";
import { makesCall } from "../../lift/liveness.ts";
import type { Segment } from "../../lift/outline.ts";
import { Op } from "../../pcode/opcode.ts";
import { isClearing, type RawOp, SpaceKind } from "../../pcode/raw.ts";
import type { Callee } from "../../state/environment.ts";
import type { Locations } from "../../state/locations.ts";
import { declaredPrototype, resultMaskOf } from "../../state/prototype.ts";
import { FIELD_COUNT, RegisterUse, type RegisterUses } from "../../state/register-use.ts";

enum EventKind {
  Plain,
  Nop,
  Store,
  /** It branches, or writes a register that is not followed. */
  Effect,
  Push,
  /** Compilers drop a word by popping it into any register. */
  Drop,
}

/** What one segment of an instruction does with the registers. A call at its end comes on top. */
interface Event {
  readonly kind: EventKind;
  readonly reads: number;
  readonly writes: number;
}

/** One bit for all the one-byte registers that carry no argument or result. */
const FLAGS = 1 << 30;

const ALL_REGISTERS = FLAGS - 1;

/** `blocks` are in reverse postorder. */
export function findRegisterUses(flow: Flow, blocks: readonly FlowBlock[], locations: Locations): RegisterUses {
  return new RegisterUseAnalysis(flow, blocks, locations);
}

class RegisterUseAnalysis implements RegisterUses {
  readonly atExit = new RegisterUse();
  readonly #flow: Flow;
  readonly #locations: Locations;
  /** By step. */
  readonly #events: Event[];
  /** By step: those of its writes that nothing needs. */
  readonly #deadWrites: Int32Array;
  /** By block: the use at its start. */
  readonly #starts: Int32Array;
  readonly #atCalls = new Map<number, RegisterUse>();

  constructor(flow: Flow, blocks: readonly FlowBlock[], locations: Locations) {
    this.#flow = flow;
    this.#locations = locations;
    this.#events = new Array(flow.stepCount);
    this.#deadWrites = new Int32Array(flow.stepCount);
    this.#starts = new Int32Array(blocks.length * FIELD_COUNT);
    for (let index = 0; index < blocks.length; index++) this.#findEvents(blocks[index]);
    this.#markDeadWrites(blocks);
    this.#propagate(blocks);
  }

  atCall(step: number): RegisterUse {
    return this.#atCalls.get(step) ?? new RegisterUse();
  }

  atTailCall({ index }: Block): RegisterUse {
    const use = new RegisterUse();
    use.load(this.#starts, index * FIELD_COUNT);
    return use;
  }

  #findEvents({ block, firstStep, endStep }: FlowBlock): void {
    const flow = this.#flow;
    let followsPush = false;
    for (let step = firstStep; step < endStep; step++) {
      const segment = flow.segmentAt(step);
      segment.memo ??= eventOf(flow.outlines[flow.instructionAt(step)].ops, segment, this.#locations);
      const event = segment.memo as Event;
      // `push 1; pop rdi` is a short way to load a constant, so that pop drops nothing.
      this.#events[step] = followsPush && event.kind === EventKind.Drop ? { ...event, kind: EventKind.Effect } : event;
      // Windows' unwinder wants an instruction between a call and the epilogue, so that `nop` says nothing.
      const followsCall = step > firstStep && makesCall(flow.segmentAt(step - 1), block);
      if (event.kind === EventKind.Nop && followsCall && this.#locations.abi.model.isWindows)
        this.#events[step] = { ...event, kind: EventKind.Plain };
      followsPush = event.kind === EventKind.Push && segment.exit === null;
    }
  }

  /** Strong liveness, backwards: an instruction whose results nothing needs does not keep its own inputs alive. */
  #markDeadWrites(blocks: readonly FlowBlock[]): void {
    const { firstResultMask, argumentMask } = this.#locations;
    const liveAtStart = new Int32Array(blocks.length);
    for (let mustRepeat = true; mustRepeat; ) {
      mustRepeat = false;
      for (let index = blocks.length - 1; index >= 0; index--) {
        const { block, firstStep, endStep, tailCallee } = blocks[index];
        const { exit, successors, predecessors } = block;
        let live = (exit === Exit.Return ? firstResultMask : 0) | (tailCallee === null ? 0 : argumentMask);
        for (let edge = 0; edge < successors.length; edge++) live |= liveAtStart[successors[edge].index];
        for (let step = endStep - 1; step >= firstStep; step--) {
          const { kind, reads, writes } = this.#events[step];
          if (makesCall(this.#flow.segmentAt(step), block)) live |= argumentMask;
          const needed = writes & live;
          this.#deadWrites[step] = needed & FLAGS ? 0 : writes & ~live;
          if (kind !== EventKind.Plain || needed !== 0) live = (live & ~writes) | reads;
        }
        if (live === liveAtStart[index]) continue;
        liveAtStart[index] = live;
        for (let edge = 0; edge < predecessors.length; edge++) mustRepeat ||= predecessors[edge].index >= index;
      }
    }
  }

  #propagate(blocks: readonly FlowBlock[]): void {
    const isWaiting = new Uint8Array(blocks.length).fill(1);
    const use = new RegisterUse();
    use.inherited = ALL_REGISTERS;
    use.addTo(this.#starts, 0);
    for (let first = 0; first < blocks.length; ) {
      const from = first;
      first = blocks.length;
      for (let index = from; index < blocks.length; index++) {
        if (!isWaiting[index]) continue;
        isWaiting[index] = 0;
        use.load(this.#starts, index * FIELD_COUNT);
        this.#passBlock(use, blocks[index]);
        const { exit, successors } = blocks[index].block;
        if (exit === Exit.Return) this.atExit.include(use);
        for (let edge = 0; edge < successors.length; edge++) {
          const next = successors[edge].index;
          if (!use.addTo(this.#starts, next * FIELD_COUNT)) continue;
          isWaiting[next] = 1;
          if (next <= index) first = Math.min(first, next);
        }
      }
    }
  }

  #passBlock(use: RegisterUse, { block, firstStep, endStep, tailCallee }: FlowBlock): void {
    const flow = this.#flow;
    for (let step = firstStep; step < endStep; step++) {
      passEvent(use, this.#events[step], this.#deadWrites[step]);
      if (!makesCall(flow.segmentAt(step), block)) continue;
      this.#atCalls.set(step, use.copy());
      passCall(use, flow.calleeAt(step), this.#locations);
    }
    if (tailCallee !== null) passCall(use, tailCallee, this.#locations);
  }
}

function passCall(use: RegisterUse, callee: Callee | null, locations: Locations): void {
  const clobbered = callee === null ? ALL_REGISTERS : callee.written;
  const prototype =
    callee?.helper?.prototype ?? (callee?.declared && declaredPrototype(callee.declared.type, locations));
  const results = (prototype ? resultMaskOf(prototype, locations) : locations.firstResultMask) & (clobbered ?? -1);
  use.overwrite(clobbered ?? results);
  use.unread = 0;
  use.leftover |= (clobbered ?? ALL_REGISTERS) & ~results;
  use.clobbered |= (clobbered ?? 0) & ~results & ~locations.resultMask;
  use.returned |= results;
}

function passEvent(use: RegisterUse, { kind, reads, writes }: Event, deadWrites: number): void {
  use.unread &= ~reads;
  if (kind === EventKind.Nop) use.consumed |= ~use.unread & ALL_REGISTERS;
  else if (kind !== EventKind.Store && kind !== EventKind.Push) use.consumed |= reads;
  if (writes === 0) return;
  use.overwrite(writes);
  use.written |= writes;
  if (kind === EventKind.Drop) return;
  use.unread |= writes;
  use.deadWrites |= deadWrites;
}

function eventOf(ops: readonly RawOp[], { from, to }: Segment, locations: Locations): Event {
  let reads = 0;
  let writes = 0;
  let movesStack = false;
  let loads = false;
  let kind = ops.length === 0 ? EventKind.Nop : EventKind.Plain;
  for (let at = from; at < to; at++) {
    const op = ops[at];
    const { opcode, output, inputs } = op;
    movesStack ||= output === locations.abi.stackPointer;
    loads ||= opcode === Op.LOAD;
    for (let index = 0; index < inputs.length && !isClearing(op.opcode, op.inputs); index++) {
      const input = inputs[index];
      if (input.space.kind === SpaceKind.Register)
        reads |= (locations.maskOf(input) || (input.size === 1 ? FLAGS : 0)) & ~writes;
    }
    if (opcode === Op.STORE || output?.space.kind === SpaceKind.Memory) {
      kind = EventKind.Store;
    } else if (output === null) {
      if (kind !== EventKind.Store) kind = EventKind.Effect;
    } else if (output.space.kind === SpaceKind.Register) {
      const mask = locations.maskOf(output) || (output.size === 1 ? FLAGS : 0);
      writes |= mask;
      if (mask === 0 && kind === EventKind.Plain) kind = EventKind.Effect;
    }
  }
  if (movesStack && locations.convention.stackShift !== 0) {
    if (kind === EventKind.Store) kind = EventKind.Push;
    else if (loads && writes !== 0) kind = EventKind.Drop;
  }
  return { kind, reads, writes };
}
