// Reads a compiler's intent from its instructions: which registers it filled for a call or a return.
//
//     mov esi, 1; call f        esi is written and not read, so it is an argument
//     call g; call f            esi holds only what g left, so it is none
//
// SSA form erases this, since copies vanish in it. So it is worked out before, by a forward data-flow analysis over
// masks of registers.
//
// Layer: signatures. It may import frame and the layers before that.
import { Exit } from "../../ir/function.ts";
import type { FlowBlock, FlowInstruction } from "../../lift/flow-types.ts";
import { Op } from "../../pcode/opcode.ts";
import { isCall } from "../../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind } from "../../pcode/raw.ts";
import type { Callee } from "../../state/environment.ts";
import type { Locations } from "../../state/locations.ts";
import { declaredPrototype, resultMaskOf } from "../../state/prototype.ts";
import { RegisterUse } from "../../state/register-use.ts";

enum EventKind {
  Plain,
  Nop,
  Store,
  /** It branches, or writes a register that is not followed. */
  Effect,
  Push,
  /** Compilers drop a word by popping it into any register. */
  Drop,
  Call,
}

/** What an instruction, or its part before a call, does with the registers. */
interface Event {
  readonly kind: EventKind;
  readonly reads: number;
  readonly writes: number;
  readonly callee: Callee | null;
  /** Those of its writes that nothing needs. */
  deadWrites: number;
}

/** One bit for all the one-byte registers that carry no argument or result. */
const FLAGS = 1 << 30;

const ALL_REGISTERS = FLAGS - 1;

export interface RegisterUses {
  /** By block: the state before each of its calls, in order. */
  readonly atCalls: readonly (readonly RegisterUse[])[];
  readonly atExit: RegisterUse;
}

/** `blocks` are in reverse postorder. */
export function findRegisterUses(blocks: readonly FlowBlock[], locations: Locations): RegisterUses {
  const events = blocks.map((block) => eventsOf(block, locations));
  markDeadWrites(blocks, events, locations);
  const starts = blocks.map(() => new RegisterUse());
  const isWaiting = new Uint8Array(blocks.length).fill(1);
  const atCalls = blocks.map((): RegisterUse[] => []);
  const atExit = new RegisterUse();
  starts[0].inherited = ALL_REGISTERS;
  for (let first = 0; first < blocks.length; ) {
    const from = first;
    first = blocks.length;
    for (let index = from; index < blocks.length; index++) {
      if (!isWaiting[index]) continue;
      isWaiting[index] = 0;
      const registerUse = starts[index].copy();
      atCalls[index].length = 0;
      for (const event of events[index]) {
        if (event.kind === EventKind.Call) atCalls[index].push(registerUse.copy());
        advance(registerUse, event, locations);
      }
      const { exit, successors } = blocks[index].block;
      if (exit === Exit.Return) atExit.include(registerUse);
      for (const next of successors) {
        if (!starts[next.index].include(registerUse)) continue;
        isWaiting[next.index] = 1;
        if (next.index <= index) first = Math.min(first, next.index);
      }
    }
  }
  return { atCalls, atExit };
}

/** Applies one event. */
function advance(
  registerUse: RegisterUse,
  { kind, reads, writes, callee, deadWrites }: Event,
  locations: Locations,
): void {
  if (kind === EventKind.Call) {
    const clobbered = callee === null ? ALL_REGISTERS : callee.written;
    const prototype = callee?.declared && declaredPrototype(callee.declared.type, locations);
    const results = (prototype ? resultMaskOf(prototype, locations) : locations.firstResultMask) & (clobbered ?? -1);
    registerUse.overwrite(clobbered ?? results);
    registerUse.unread = 0;
    registerUse.leftover |= (clobbered ?? ALL_REGISTERS) & ~results;
    registerUse.clobbered |= (clobbered ?? 0) & ~results & ~locations.resultMask;
    registerUse.returned |= results;
    return;
  }
  registerUse.unread &= ~reads;
  if (kind === EventKind.Nop) registerUse.consumed |= ~registerUse.unread & ALL_REGISTERS;
  else if (kind !== EventKind.Store && kind !== EventKind.Push) registerUse.consumed |= reads;
  if (writes === 0) return;
  registerUse.overwrite(writes);
  registerUse.written |= writes;
  if (kind === EventKind.Drop) return;
  registerUse.unread |= writes;
  registerUse.deadWrites |= deadWrites;
}

function eventsOf({ runs, tailCallee, block }: FlowBlock, locations: Locations): Event[] {
  const events: Event[] = [];
  const call = (callee: Callee | null): void => {
    events.push({ kind: EventKind.Call, reads: locations.argumentMask, writes: 0, callee, deadWrites: 0 });
  };
  for (const { instruction, from, to } of runs) {
    let start = from;
    for (let at = from; at < to; at++) {
      const { opcode } = instruction.ops[at];
      const isTailCall = opcode === Op.BRANCHIND && block.exit !== Exit.Switch;
      if (!isCall(opcode) && !isTailCall) continue;
      events.push(eventOf(instruction, start, at + 1, locations));
      call(instruction.callee);
      start = at + 1;
    }
    if (start < to || from === to) events.push(eventOf(instruction, start, to, locations));
  }
  if (tailCallee !== null) call(tailCallee);
  // `push 1; pop rdi` is a short way to load a constant, so that pop drops nothing.
  return events.map((event, at) =>
    event.kind === EventKind.Drop && events[at - 1]?.kind === EventKind.Push
      ? { ...event, kind: EventKind.Effect }
      : event,
  );
}

function eventOf(instruction: FlowInstruction, from: number, to: number, locations: Locations): Event {
  let reads = 0;
  let writes = 0;
  let movesStack = false;
  let loads = false;
  let kind = instruction.ops.length === 0 ? EventKind.Nop : EventKind.Plain;
  for (let at = from; at < to; at++) {
    const op = instruction.ops[at];
    const { opcode, output, inputs } = op;
    movesStack ||= output === locations.abi.stackPointer;
    loads ||= opcode === Op.LOAD;
    for (let index = 0; index < inputs.length && !isClearing(op); index++) {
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
  return { kind, reads, writes, callee: null, deadWrites: 0 };
}

/** `xor eax, eax` does not depend on what it reads. */
function isClearing({ opcode, inputs }: RawOp): boolean {
  return (opcode === Op.INT_XOR || opcode === Op.INT_SUB) && inputs[0] === inputs[1];
}

/** Strong liveness, backwards: an instruction whose results nothing needs does not keep its own inputs alive. */
function markDeadWrites(blocks: readonly FlowBlock[], events: readonly Event[][], locations: Locations): void {
  const liveAtStart = new Int32Array(blocks.length);
  for (let hasChanged = true; hasChanged; ) {
    hasChanged = false;
    for (let index = blocks.length - 1; index >= 0; index--) {
      const { exit, successors } = blocks[index].block;
      let live = exit === Exit.Return ? locations.firstResultMask : 0;
      for (const next of successors) live |= liveAtStart[next.index];
      const blockEvents = events[index];
      for (let at = blockEvents.length - 1; at >= 0; at--) {
        const event = blockEvents[at];
        const needed = event.writes & live;
        event.deadWrites = needed & FLAGS ? 0 : event.writes & ~live;
        if (event.kind !== EventKind.Plain || needed !== 0) live = (live & ~event.writes) | event.reads;
      }
      hasChanged ||= live !== liveAtStart[index];
      liveAtStart[index] = live;
    }
  }
}
