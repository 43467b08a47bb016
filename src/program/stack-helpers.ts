// Windows compilers link in helpers that probe the stack, or build and undo their caller's frame. They follow no calling
// convention, and a stripped file does not name them, so they are told by what they do in a trial run.

import type { Image } from "../formats/image.ts";
import { poppedBy, slotCalledBy } from "../lift/linkage.ts";
import { execute, MachineState } from "../pcode/machine.ts";
import type { Memory } from "../pcode/memory.ts";
import { Op } from "../pcode/opcode.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { CallSite, Lifted, Target } from "../processors/target.ts";
import type { Context } from "../sleigh/language.ts";
import type { Environment } from "../state/environment.ts";
import type { Locations } from "../state/locations.ts";

interface Code extends Pick<Environment, "loaderSlotAt"> {
  readonly target: Target;
  readonly locations: Locations;
  readonly memory: Memory;
  readonly context: Context;
  readonly image: Pick<Image, "stackGuardAddress">;
  readonly keepsStackProtector: boolean;
}

interface Call extends CallSite {
  readonly ops: readonly RawOp[];
}

const PROBES = ["___chkstk_ms", "__chkstk", "__alloca_probe_8", "__alloca_probe_16"];
const COOKIE_HELPERS = ["__security_push_cookie", "__security_pop_cookie"];
const MAX_INSTRUCTIONS = 40;
const MAX_STEPS = 1000;
const PAGE = 0x1000n;
const STACK_TOP = 0x7f00_0000n;
const STACK_REACH = 0x10_0000n;
const THREAD_BLOCK = 0x7ff0_0000n;
/** Sizes of several pages, which each rounding changes in its own way. */
const TRIAL_SIZES = [0x3004n, 0x4008n];

const MAX_CHECK_INSTRUCTIONS = 6;
/** Two instructions pass a helper the size of a frame and its handler. */
const MAX_SET_UP_BYTES = 12n;

interface Helper {
  /** What follows the call's own ops. */
  readonly ops: readonly RawOp[];
  readonly isInlined: boolean;
}

/** Writes the helpers of a Windows file in place of their calls. */
export class StackHelpers {
  readonly #code: Code;
  readonly #byEntry = new Map<bigint, Helper | undefined>();

  constructor(code: Code) {
    this.#code = code;
  }

  /** All the ops of an instruction that calls a helper, or that goes through Control Flow Guard's dispatcher. */
  inPlaceOf(ops: readonly RawOp[], address: bigint, next: bigint): readonly RawOp[] | undefined {
    const last = ops.at(-1);
    if (last?.opcode === Op.CALLIND || last?.opcode === Op.BRANCHIND) return dispatched(this.#code, ops);
    if (last?.opcode !== Op.CALL) return undefined;
    const call = { ops, next, target: last.inputs[0].offset };
    if (!this.#byEntry.has(call.target)) this.#byEntry.set(call.target, recognise(this.#code, call));
    const helper = this.#byEntry.get(call.target);
    if (helper === undefined) return undefined;
    // Nothing needs the return address, which would stay in the frame.
    const own = ops.slice(0, -1).filter(({ opcode }) => opcode !== Op.STORE);
    return [...own, ...(helper.isInlined ? withFrameSize(this.#code, call, address, helper.ops) : helper.ops)];
  }
}

function recognise(code: Code, call: Call): Helper | undefined {
  const line = straightLine(code, call.target, true);
  const helper = line && frameHelper(code, call, line);
  if (helper !== undefined) return helper;
  const ops = checksCookie(code, call.target) ? code.target.callFixup("__security_check_cookie") : probe(code, call);
  return ops && { ops, isInlined: false };
}

/** The slots of Control Flow Guard lead to a lone return, or to a lone jump through a register. */
function dispatched(code: Code, ops: readonly RawOp[]): readonly RawOp[] | undefined {
  const entry = slotCalledBy(ops, code);
  const jump = typeof entry === "bigint" ? code.target.lift(code.memory, entry, code.context)?.ops : undefined;
  if (jump?.at(-1)?.opcode === Op.RETURN && ops.at(-1)?.opcode === Op.CALLIND && poppedBy(jump, code.locations) === 0)
    return [];
  if (jump?.length !== 1 || jump[0].opcode !== Op.BRANCHIND) return undefined;
  if (jump[0].inputs[0].space.kind !== SpaceKind.Register) return undefined;
  return [...ops.slice(0, -1), { ...ops[ops.length - 1], inputs: jump[0].inputs }];
}

/** Code that starts by comparing a register with the file's secret, and returns at once if they are equal. */
function checksCookie(code: Code, entry: bigint): boolean {
  const secret = code.image.stackGuardAddress;
  const line = secret === undefined || code.keepsStackProtector ? undefined : straightLine(code, entry, false);
  if (line === undefined || line.length < 3 || line.length > MAX_CHECK_INSTRUCTIONS) return false;
  const readsSecret = line[0].some(({ inputs }) => inputs.some(({ offset }) => offset === secret));
  const written = line.flat().reduce((mask, { output }) => mask | maskOf(code, output), 0);
  const hasEffect = line.flat().some(({ opcode, output }) => {
    return [Op.STORE, Op.CALL, Op.CALLIND, Op.CALLOTHER].includes(opcode) || output?.space.kind === SpaceKind.Memory;
  });
  return readsSecret && jumpOf(line[1]) !== undefined && !hasEffect && (written & code.locations.firstResultMask) === 0;
}

function maskOf({ locations }: Code, output: Varnode | null): number {
  return output?.space.kind === SpaceKind.Register ? locations.maskOf(output) : 0;
}

/** A helper reads the frame's size from the stack, where analysis would take it for the size of an `alloca`. */
function withFrameSize(code: Code, call: Call, address: bigint, body: readonly RawOp[]): readonly RawOp[] {
  const setUp = setUpBefore(code, address);
  const push = setUp?.find(({ opcode }) => opcode === Op.STORE);
  if (setUp === undefined || push === undefined) return body;
  const trial = new Trial(code, { ...call, ops: [] }, TRIAL_SIZES[0]);
  trial.run(setUp.slice(0, setUp.indexOf(push) + 1));
  const { language } = code.target;
  const slot = trial.read(push.inputs[1]);
  const size = language.varnode(language.constantSpace, trial.read(push.inputs[2]), push.inputs[2].size);
  trial.run([...setUp.slice(setUp.indexOf(push) + 1), ...call.ops]);
  let isIntact = true;
  return body.map((op) => {
    const isAtSlot = (op.opcode === Op.LOAD || op.opcode === Op.STORE) && trial.read(op.inputs[1]) === slot;
    isIntact &&= !isAtSlot || op.opcode === Op.LOAD;
    trial.run([op]);
    return isAtSlot && isIntact && op.output?.size === size.size ? { ...op, opcode: Op.COPY, inputs: [size] } : op;
  });
}

/** The two instructions before an address, if there is one way to read them as pushing and setting only numbers. */
function setUpBefore({ target, memory, context }: Code, address: bigint): readonly RawOp[] | undefined {
  const isPlain = ({ opcode, inputs }: RawOp): boolean =>
    [Op.COPY, Op.STORE, Op.INT_SUB, Op.INT_ADD].includes(opcode) &&
    inputs.every(
      (input) =>
        input === target.abi.stackPointer ||
        input.space.kind === SpaceKind.Constant ||
        input.space.kind === SpaceKind.Temporary,
    );
  const readings: RawOp[][] = [];
  for (let start = address - MAX_SET_UP_BYTES; start < address; start++) {
    const first = target.lift(memory, start, context);
    if (!first?.ops?.some(({ opcode }) => opcode === Op.STORE)) continue;
    const middle = followerOf(first, start);
    const second = target.lift(memory, middle, context);
    if (second?.ops && followerOf(second, middle) === address) readings.push([...first.ops, ...second.ops]);
  }
  const plain = readings.filter((ops) => ops.every(isPlain));
  return plain.length === 1 ? plain[0] : undefined;
}

/** A machine just after a call. Each register holds a number near `size`, and all memory the stack's top. */
class Trial extends MachineState {
  readonly pagesTouched = new Set<bigint>();
  readonly stackAtEntry: bigint;
  loadsElsewhere = 0;
  storesElsewhere = 0;
  readonly #target: Target;
  readonly #passed: readonly (readonly [Varnode, bigint])[];

  constructor({ target, locations }: Code, call: Call, size: bigint) {
    const word = BigInt(target.abi.model.pointerSize);
    super((space, address) => {
      const value = space.kind === SpaceKind.Register ? size + ((address / word) % 64n) * 16n : STACK_TOP;
      return Number((value >> ((address % word) * 8n)) & 0xffn);
    });
    this.#target = target;
    this.write(target.abi.stackPointer, STACK_TOP);
    this.#passed = locations.convention.integerArguments.map((register) => [register, this.read(register)]);
    this.run(call.ops);
    this.stackAtEntry = this.stack;
  }

  get stack(): bigint {
    return this.read(this.#target.abi.stackPointer);
  }

  get keepsArguments(): boolean {
    return this.#passed.every(([register, value]) => this.read(register) === value);
  }

  run(ops: readonly RawOp[]): ReturnType<typeof execute> {
    return execute(ops, this, this.#target.language.spaces);
  }

  override load(space: AddressSpace, address: bigint, size: number): bigint {
    if (this.#isElsewhere(space, address) && address / PAGE !== THREAD_BLOCK / PAGE) this.loadsElsewhere++;
    return super.load(space, address, size);
  }

  override store(space: AddressSpace, address: bigint, size: number, value: bigint): void {
    if (this.#isElsewhere(space, address)) this.storesElsewhere++;
    super.store(space, address, size, value);
  }

  override compute(op: RawOp, values: readonly bigint[]): bigint | undefined {
    return op.opcode === Op.THREAD_POINTER ? THREAD_BLOCK : super.compute(op, values);
  }

  #isElsewhere(space: AddressSpace, address: bigint): boolean {
    if (space.kind !== SpaceKind.Memory) return false;
    if (address < STACK_TOP - STACK_REACH || address >= STACK_TOP + PAGE) return true;
    this.pagesTouched.add(address / PAGE);
    return false;
  }
}

function jumpOf(ops: readonly RawOp[]): RawOp | undefined {
  return ops.find(
    ({ opcode, inputs }) =>
      (opcode === Op.BRANCH || opcode === Op.CBRANCH) && inputs[0].space.kind === SpaceKind.Memory,
  );
}

function followerOf({ instruction }: Lifted, address: bigint): bigint {
  return address + BigInt(instruction.span);
}

/** The instructions up to a return, if they are few, when no conditional branch is taken. */
function straightLine(code: Code, entry: bigint, skipsChecks: boolean): (readonly RawOp[])[] | undefined {
  const { target, memory, context } = code;
  const line: (readonly RawOp[])[] = [];
  for (let address = entry, steps = 0; steps < MAX_INSTRUCTIONS; steps++) {
    const lifted = target.lift(memory, address, context);
    if (!lifted?.ops) return undefined;
    const jump = jumpOf(lifted.ops);
    address = jump?.opcode === Op.BRANCH ? jump.inputs[0].offset : followerOf(lifted, address);
    const last = lifted.ops.at(-1);
    if (last?.opcode === Op.CALL && skipsChecks && checksCookie(code, last.inputs[0].offset)) continue;
    if (last?.opcode === Op.CALL || last?.opcode === Op.CALLIND) return undefined;
    if (jump?.opcode !== Op.BRANCH) line.push(lifted.ops);
    if (last?.opcode === Op.RETURN) return line;
  }
  return undefined;
}

/** Code that returns to its caller from another place on the stack than that at which it was entered. */
function frameHelper(code: Code, call: Call, line: readonly (readonly RawOp[])[]): Helper | undefined {
  const trial = new Trial(code, call, TRIAL_SIZES[0]);
  const last = line[line.length - 1];
  const unconditional = line.slice(0, -1).filter((ops) => jumpOf(ops) === undefined);
  if (unconditional.some((ops) => trial.run(ops).kind !== "next") || trial.stack === trial.stackAtEntry)
    return undefined;
  trial.run(last);
  if (trial.read(last[last.length - 1].inputs[0]) !== call.next) return undefined;
  const onlyReadsSecret = trial.loadsElsewhere === 1 && trial.storesElsewhere === 0 && trial.keepsArguments;
  const cookie = onlyReadsSecret ? matchingFixup(code, call, COOKIE_HELPERS, [trial]) : undefined;
  if (cookie !== undefined) return { ops: cookie, isInlined: false };
  return unconditional.length === line.length - 1 ? { ops: line.flat().slice(0, -1), isInlined: true } : undefined;
}

/** A loop that touches page after page of the stack, and does nothing else that its caller could see. */
function probe(code: Code, call: Call): readonly RawOp[] | undefined {
  const body = smallLeaf(code, call.target);
  if (body === undefined) return undefined;
  const unreached = new Set(body.keys());
  const trials = TRIAL_SIZES.map((size) => new Trial(code, call, size));
  for (const trial of trials) {
    let address = call.target;
    for (let steps = 0; ; steps++) {
      const lifted = body.get(address);
      if (!lifted?.ops || steps > MAX_STEPS) return undefined;
      unreached.delete(address);
      const transfer = trial.run(lifted.ops);
      if (transfer.kind === "return") break;
      if (transfer.kind !== "next" && transfer.kind !== "jump") return undefined;
      address = transfer.kind === "jump" ? transfer.target : followerOf(lifted, address);
    }
    const staysOnStack = trial.loadsElsewhere + trial.storesElsewhere === 0;
    if (!staysOnStack || trial.pagesTouched.size < 3 || !trial.keepsArguments) return undefined;
  }
  // A size of less than a page may have a return of its own.
  const isAllSeen = [...unreached].every((address) => body.get(address)?.ops?.at(-1)?.opcode === Op.RETURN);
  return isAllSeen ? matchingFixup(code, call, PROBES, trials) : undefined;
}

/** All the instructions of a short function that makes no call and has a page's size among its numbers. */
function smallLeaf({ target, memory, context }: Code, entry: bigint): Map<bigint, Lifted> | undefined {
  const body = new Map<bigint, Lifted>();
  const reached = new Set([entry]);
  let hasPageSize = false;
  for (const address of reached) {
    const lifted = reached.size > MAX_INSTRUCTIONS ? null : target.lift(memory, address, context);
    if (!lifted?.ops || lifted.ops.some(({ opcode }) => opcode === Op.CALL || opcode === Op.CALLIND)) return undefined;
    body.set(address, lifted);
    hasPageSize ||= lifted.ops.some(({ inputs }) => inputs.some(isPageStep));
    const jump = jumpOf(lifted.ops);
    if (jump !== undefined) reached.add(jump.inputs[0].offset);
    if (jump?.opcode !== Op.BRANCH && lifted.ops.at(-1)?.opcode !== Op.RETURN) reached.add(followerOf(lifted, address));
  }
  return hasPageSize ? body : undefined;
}

function isPageStep({ space, offset, size }: Varnode): boolean {
  return space.kind === SpaceKind.Constant && (offset === PAGE || BigInt.asIntN(size * 8, offset) === -PAGE);
}

/** The first of the named helpers that leaves the stack pointer where the trials did. */
function matchingFixup(
  code: Code,
  call: Call,
  names: readonly string[],
  trials: readonly Trial[],
): readonly RawOp[] | undefined {
  const matches = (fixup: readonly RawOp[]): boolean =>
    trials.every(({ stack }, index) => {
      const model = new Trial(code, call, TRIAL_SIZES[index]);
      model.run(fixup);
      return model.stack === stack;
    });
  return names.map((name) => code.target.callFixup(name)).find((fixup) => fixup !== undefined && matches(fixup));
}
