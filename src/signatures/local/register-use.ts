// Copy propagation erases what shows a compiler's intent: which registers it filled for a call or a return. So that is
// read from the instructions, before SSA.
import { Exit } from "../../ir/function.ts";
import type { FlowBlock, FlowInstruction } from "../../lift/flow.ts";
import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind } from "../../pcode/raw.ts";
import type { Callee } from "../../state/environment.ts";
import type { Locations } from "../../state/locations.ts";
import { declaredPrototype, resultMaskOf } from "../../state/prototype.ts";

/** Masks of the locations' registers. Each holds on some path to one place. */
export class RegisterUse {
  /** As it came into the function. */
  inherited = 0;
  /** Whatever a callee left in it. */
  leftover = 0;
  /** The same, where the callee is known to change it. */
  clobbered = 0;
  /** A callee's result. */
  returned = 0;
  written = 0;
  /** Written, and not read since. */
  unread = 0;
  /** Read since it was written, by more than a store; or passed over by a `nop`. */
  consumed = 0;
  /** Written to no end, unless it is a further result. */
  deadWrites = 0;

  /** True if this grew. */
  include(other: RegisterUse): boolean {
    const before = this.#weight();
    this.inherited |= other.inherited;
    this.leftover |= other.leftover;
    this.clobbered |= other.clobbered;
    this.returned |= other.returned;
    this.written |= other.written;
    this.unread |= other.unread;
    this.consumed |= other.consumed;
    this.deadWrites |= other.deadWrites;
    return this.#weight() !== before;
  }

  copy(): RegisterUse {
    const copy = new RegisterUse();
    copy.include(this);
    return copy;
  }

  overwrite(mask: number): void {
    this.inherited &= ~mask;
    this.leftover &= ~mask;
    this.clobbered &= ~mask;
    this.returned &= ~mask;
    this.written &= ~mask;
    this.unread &= ~mask;
    this.consumed &= ~mask;
    this.deadWrites &= ~mask;
  }

  #weight(): number {
    return (
      this.inherited +
      this.leftover +
      this.clobbered +
      this.returned +
      this.written +
      this.unread +
      this.consumed +
      this.deadWrites
    );
  }
}

enum Kind {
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

/** An instruction, or its part before a call. */
interface Step {
  readonly kind: Kind;
  readonly reads: number;
  readonly writes: number;
  readonly instruction: FlowInstruction;
  readonly callee: Callee | null;
  deadWrites: number;
}

/** Stands for every one-byte register that is no location. */
const FLAGS = 1 << 30;

export interface RegisterUses {
  /** By block: the state before each of its calls, in order. */
  readonly atCalls: readonly (readonly RegisterUse[])[];
  readonly atExit: RegisterUse;
}

/** `blocks` are in reverse postorder. */
export function findRegisterUses(blocks: readonly FlowBlock[], locations: Locations): RegisterUses {
  const steps = blocks.map((block) => stepsOf(block, locations));
  markDeadWrites(blocks, steps, locations);
  const starts = blocks.map(() => new RegisterUse());
  const isWaiting = new Uint8Array(blocks.length).fill(1);
  const atCalls = blocks.map((): RegisterUse[] => []);
  const atExit = new RegisterUse();
  starts[0].inherited = FLAGS - 1;
  for (let first = 0; first < blocks.length; ) {
    const from = first;
    first = blocks.length;
    for (let index = from; index < blocks.length; index++) {
      if (!isWaiting[index]) continue;
      isWaiting[index] = 0;
      const registerUse = starts[index].copy();
      atCalls[index].length = 0;
      for (const step of steps[index]) {
        if (step.kind === Kind.Call) atCalls[index].push(registerUse.copy());
        advance(registerUse, step, locations);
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

function advance(
  registerUse: RegisterUse,
  { kind, reads, writes, callee, deadWrites }: Step,
  locations: Locations,
): void {
  if (kind === Kind.Call) {
    const clobbered = callee === null ? FLAGS - 1 : callee.written;
    const prototype = callee?.declared && declaredPrototype(callee.declared.type, locations);
    const results = (prototype ? resultMaskOf(prototype, locations) : locations.firstResultMask) & (clobbered ?? -1);
    registerUse.overwrite(clobbered ?? results);
    registerUse.unread = 0;
    registerUse.leftover |= (clobbered ?? FLAGS - 1) & ~results;
    registerUse.clobbered |= (clobbered ?? 0) & ~results & ~locations.resultMask;
    registerUse.returned |= results;
    return;
  }
  registerUse.unread &= ~reads;
  if (kind === Kind.Nop) registerUse.consumed |= ~registerUse.unread & (FLAGS - 1);
  else if (kind !== Kind.Store && kind !== Kind.Push) registerUse.consumed |= reads;
  if (writes === 0) return;
  registerUse.overwrite(writes);
  registerUse.written |= writes;
  if (kind === Kind.Drop) return;
  registerUse.unread |= writes;
  registerUse.deadWrites |= deadWrites;
}

function stepsOf({ runs, instruction: first, tailCallee, block }: FlowBlock, locations: Locations): Step[] {
  const steps: Step[] = [];
  const call = (instruction: FlowInstruction, callee: Callee | null): void => {
    steps.push({ kind: Kind.Call, reads: locations.argumentMask, writes: 0, instruction, callee, deadWrites: 0 });
  };
  for (const { instruction, from, to } of runs) {
    let start = from;
    for (let at = from; at < to; at++) {
      const { opcode } = instruction.ops[at];
      if (opcode !== Op.CALL && opcode !== Op.CALLIND && (opcode !== Op.BRANCHIND || block.exit === Exit.Switch))
        continue;
      steps.push(stepOf(instruction, start, at + 1, locations));
      call(instruction, instruction.callee);
      start = at + 1;
    }
    if (start < to || from === to) steps.push(stepOf(instruction, start, to, locations));
  }
  if (tailCallee !== null) call(first, tailCallee);
  // A push and a pop at once are a short way to load a constant.
  return steps.map((step, at) =>
    step.kind === Kind.Drop && steps[at - 1]?.kind === Kind.Push ? { ...step, kind: Kind.Effect } : step,
  );
}

function stepOf(instruction: FlowInstruction, from: number, to: number, locations: Locations): Step {
  let reads = 0;
  let writes = 0;
  let movesStack = false;
  let loads = false;
  let kind = instruction.ops.length === 0 ? Kind.Nop : Kind.Plain;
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
    if (output === null || output.space.kind === SpaceKind.Memory) {
      kind = opcode === Op.STORE || output !== null ? Kind.Store : kind === Kind.Store ? kind : Kind.Effect;
    } else if (output.space.kind === SpaceKind.Register) {
      const mask = locations.maskOf(output) || (output.size === 1 ? FLAGS : 0);
      writes |= mask;
      if (mask === 0 && kind === Kind.Plain) kind = Kind.Effect;
    }
  }
  if (movesStack && locations.convention.stackShift !== 0) {
    if (kind === Kind.Store) kind = Kind.Push;
    else if (loads && writes !== 0) kind = Kind.Drop;
  }
  return { kind, reads, writes, instruction, callee: null, deadWrites: 0 };
}

function isClearing({ opcode, inputs }: RawOp): boolean {
  return (opcode === Op.INT_XOR || opcode === Op.INT_SUB) && inputs[0] === inputs[1];
}

/** Strong liveness: an instruction whose results nothing needs makes no demand of its own. */
function markDeadWrites(blocks: readonly FlowBlock[], steps: readonly Step[][], locations: Locations): void {
  const liveAtStart = new Int32Array(blocks.length);
  for (let hasChanged = true; hasChanged; ) {
    hasChanged = false;
    for (let index = blocks.length - 1; index >= 0; index--) {
      const { exit, successors } = blocks[index].block;
      let live = exit === Exit.Return ? locations.firstResultMask : 0;
      for (const next of successors) live |= liveAtStart[next.index];
      const own = steps[index];
      for (let at = own.length - 1; at >= 0; at--) {
        const step = own[at];
        const needed = step.writes & live;
        step.deadWrites = needed & FLAGS ? 0 : step.writes & ~live;
        if (step.kind !== Kind.Plain || needed !== 0) live = (live & ~step.writes) | step.reads;
      }
      hasChanged ||= live !== liveAtStart[index];
      liveAtStart[index] = live;
    }
  }
}
