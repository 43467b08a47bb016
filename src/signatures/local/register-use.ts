// Copy propagation erases what shows a compiler's intent: which registers it filled for a call or a return. So that is
// read from the instructions, before SSA.
import { Exit } from "../../ir/function.ts";
import type { FlowBlock, Site } from "../../lift/flow.ts";
import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind } from "../../pcode/raw.ts";
import type { Callee } from "../../state/environment.ts";
import type { Ports } from "../../state/locations.ts";
import { declaredPrototype, resultMaskOf } from "../../state/prototype.ts";

/** Masks of the ports' registers. Each holds on some path to one place. */
export class Usage {
  /** As it came into the function. */
  inherited = 0;
  /** Whatever a callee left in it. */
  leftover = 0;
  /** The same, where the callee is known to change it. */
  lost = 0;
  /** A callee's result. */
  returned = 0;
  written = 0;
  /** Written, and not read since. */
  unread = 0;
  /** Read since it was written, by more than a store; or passed over by a `nop`. */
  spent = 0;
  /** Written to no end, unless it is a further result. */
  pointless = 0;

  /** True if this grew. */
  include(other: Usage): boolean {
    const before = this.#weight();
    this.inherited |= other.inherited;
    this.leftover |= other.leftover;
    this.lost |= other.lost;
    this.returned |= other.returned;
    this.written |= other.written;
    this.unread |= other.unread;
    this.spent |= other.spent;
    this.pointless |= other.pointless;
    return this.#weight() !== before;
  }

  copy(): Usage {
    const copy = new Usage();
    copy.include(this);
    return copy;
  }

  overwrite(mask: number): void {
    this.inherited &= ~mask;
    this.leftover &= ~mask;
    this.lost &= ~mask;
    this.returned &= ~mask;
    this.written &= ~mask;
    this.unread &= ~mask;
    this.spent &= ~mask;
    this.pointless &= ~mask;
  }

  #weight(): number {
    return (
      this.inherited +
      this.leftover +
      this.lost +
      this.returned +
      this.written +
      this.unread +
      this.spent +
      this.pointless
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
  readonly site: Site;
  readonly callee: Callee | null;
  pointless: number;
}

/** Stands for every one-byte register that is no port. */
const FLAGS = 1 << 30;

export interface Usages {
  /** By block: the state before each of its calls, in order. */
  readonly atCalls: readonly (readonly Usage[])[];
  readonly atExit: Usage;
}

/** `blocks` are in reverse postorder. */
export function findUsages(blocks: readonly FlowBlock[], ports: Ports): Usages {
  const steps = blocks.map((block) => stepsOf(block, ports));
  markPointless(blocks, steps, ports);
  const starts = blocks.map(() => new Usage());
  const isWaiting = new Uint8Array(blocks.length).fill(1);
  const atCalls = blocks.map((): Usage[] => []);
  const atExit = new Usage();
  starts[0].inherited = FLAGS - 1;
  for (let first = 0; first < blocks.length; ) {
    const from = first;
    first = blocks.length;
    for (let index = from; index < blocks.length; index++) {
      if (!isWaiting[index]) continue;
      isWaiting[index] = 0;
      const usage = starts[index].copy();
      atCalls[index].length = 0;
      for (const step of steps[index]) {
        if (step.kind === Kind.Call) atCalls[index].push(usage.copy());
        advance(usage, step, ports);
      }
      const { exit, successors } = blocks[index].block;
      if (exit === Exit.Return) atExit.include(usage);
      for (const next of successors) {
        if (!starts[next.index].include(usage)) continue;
        isWaiting[next.index] = 1;
        if (next.index <= index) first = Math.min(first, next.index);
      }
    }
  }
  return { atCalls, atExit };
}

function advance(usage: Usage, { kind, reads, writes, callee, pointless }: Step, ports: Ports): void {
  if (kind === Kind.Call) {
    const clobbered = callee === null ? FLAGS - 1 : callee.written;
    const prototype = callee?.declared && declaredPrototype(callee.declared.type, ports);
    const results = (prototype ? resultMaskOf(prototype, ports) : ports.firstResultMask) & (clobbered ?? -1);
    usage.overwrite(clobbered ?? results);
    usage.unread = 0;
    usage.leftover |= (clobbered ?? FLAGS - 1) & ~results;
    usage.lost |= (clobbered ?? 0) & ~results & ~ports.resultMask;
    usage.returned |= results;
    return;
  }
  usage.unread &= ~reads;
  if (kind === Kind.Nop) usage.spent |= ~usage.unread & (FLAGS - 1);
  else if (kind !== Kind.Store && kind !== Kind.Push) usage.spent |= reads;
  if (writes === 0) return;
  usage.overwrite(writes);
  usage.written |= writes;
  if (kind === Kind.Drop) return;
  usage.unread |= writes;
  usage.pointless |= pointless;
}

function stepsOf({ runs, site: first, tailCallee, block }: FlowBlock, ports: Ports): Step[] {
  const steps: Step[] = [];
  const call = (site: Site, callee: Callee | null): void => {
    steps.push({ kind: Kind.Call, reads: ports.argumentMask, writes: 0, site, callee, pointless: 0 });
  };
  for (const { site, from, to } of runs) {
    let start = from;
    for (let at = from; at < to; at++) {
      const { opcode } = site.ops[at];
      if (opcode !== Op.CALL && opcode !== Op.CALLIND && (opcode !== Op.BRANCHIND || block.exit === Exit.Switch))
        continue;
      steps.push(stepOf(site, start, at + 1, ports));
      call(site, site.callee);
      start = at + 1;
    }
    if (start < to || from === to) steps.push(stepOf(site, start, to, ports));
  }
  if (tailCallee !== null) call(first, tailCallee);
  // A push and a pop at once are a short way to load a constant.
  return steps.map((step, at) =>
    step.kind === Kind.Drop && steps[at - 1]?.kind === Kind.Push ? { ...step, kind: Kind.Effect } : step,
  );
}

function stepOf(site: Site, from: number, to: number, ports: Ports): Step {
  let reads = 0;
  let writes = 0;
  let movesStack = false;
  let loads = false;
  let kind = site.ops.length === 0 ? Kind.Nop : Kind.Plain;
  for (let at = from; at < to; at++) {
    const op = site.ops[at];
    const { opcode, output, inputs } = op;
    movesStack ||= output === ports.abi.stackPointer;
    loads ||= opcode === Op.LOAD;
    for (let index = 0; index < inputs.length && !isClearing(op); index++) {
      const input = inputs[index];
      if (input.space.kind === SpaceKind.Register)
        reads |= (ports.maskOf(input) || (input.size === 1 ? FLAGS : 0)) & ~writes;
    }
    if (output === null || output.space.kind === SpaceKind.Memory) {
      kind = opcode === Op.STORE || output !== null ? Kind.Store : kind === Kind.Store ? kind : Kind.Effect;
    } else if (output.space.kind === SpaceKind.Register) {
      const mask = ports.maskOf(output) || (output.size === 1 ? FLAGS : 0);
      writes |= mask;
      if (mask === 0 && kind === Kind.Plain) kind = Kind.Effect;
    }
  }
  if (movesStack && ports.convention.stackShift !== 0) {
    if (kind === Kind.Store) kind = Kind.Push;
    else if (loads && writes !== 0) kind = Kind.Drop;
  }
  return { kind, reads, writes, site, callee: null, pointless: 0 };
}

function isClearing({ opcode, inputs }: RawOp): boolean {
  return (opcode === Op.INT_XOR || opcode === Op.INT_SUB) && inputs[0] === inputs[1];
}

/** Strong liveness: an instruction whose results nothing needs makes no demand of its own. */
function markPointless(blocks: readonly FlowBlock[], steps: readonly Step[][], ports: Ports): void {
  const liveAtStart = new Int32Array(blocks.length);
  for (let hasChanged = true; hasChanged; ) {
    hasChanged = false;
    for (let index = blocks.length - 1; index >= 0; index--) {
      const { exit, successors } = blocks[index].block;
      let live = exit === Exit.Return ? ports.firstResultMask : 0;
      for (const next of successors) live |= liveAtStart[next.index];
      const own = steps[index];
      for (let at = own.length - 1; at >= 0; at--) {
        const step = own[at];
        const needed = step.writes & live;
        step.pointless = needed & FLAGS ? 0 : step.writes & ~live;
        if (step.kind !== Kind.Plain || needed !== 0) live = (live & ~step.writes) | step.reads;
      }
      hasChanged ||= live !== liveAtStart[index];
      liveAtStart[index] = live;
    }
  }
}
