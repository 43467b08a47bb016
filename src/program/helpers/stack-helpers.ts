// Windows compilers link in helpers that probe the stack, check its cookie, or build and undo their caller's frame:
//
//     push 0x20; push handler; call __SEH_prolog4       returns with a new frame, and with the stack pointer lower
//
// They follow no calling convention, so their effect must be put in place of each call. A stripped file does not name
// them, so they are told by what they do in a trial run (`trial.ts`).
//
// Layer: program. It may import c/print and the layers before that.

import { poppedBy } from "../../lift/calls.ts";
import { slotCalledBy } from "../../lift/linkage.ts";
import { Op } from "../../pcode/opcode.ts";
import { isMemoryAccess } from "../../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { CodeBytes } from "./code-bytes.ts";
import { followerOf, jumpOf, MAX_INSTRUCTIONS } from "./instructions.ts";
import { probe } from "./probes.ts";
import { type HelperCall, matchingFixup, TRIAL_SIZES, Trial } from "./trial.ts";

const COOKIE_HELPERS = ["__security_push_cookie", "__security_pop_cookie"];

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
  readonly #code: CodeBytes;
  readonly #byEntry = new Map<bigint, Helper | undefined>();

  constructor(code: CodeBytes) {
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
    const beforeCall = ops.slice(0, -1).filter(({ opcode }) => opcode !== Op.STORE);
    return [...beforeCall, ...(helper.isInlined ? withFrameSize(this.#code, call, address, helper.ops) : helper.ops)];
  }
}

function recognise(code: CodeBytes, call: HelperCall): Helper | undefined {
  const line = straightLine(code, call.target, true);
  const helper = line && frameHelper(code, call, line);
  if (helper !== undefined) return helper;
  const ops = checksCookie(code, call.target) ? code.target.callFixup("__security_check_cookie") : probe(code, call);
  return ops && { ops, isInlined: false };
}

/** The slots of Control Flow Guard lead to a lone return, or to a lone jump through a register. */
function dispatched(code: CodeBytes, ops: readonly RawOp[]): readonly RawOp[] | undefined {
  const entry = slotCalledBy(ops, code);
  const jump = typeof entry === "bigint" ? code.target.lift(code.memory, entry, code.context)?.ops : undefined;
  if (jump?.at(-1)?.opcode === Op.RETURN && ops.at(-1)?.opcode === Op.CALLIND && poppedBy(jump, code.locations) === 0)
    return [];
  if (jump?.length !== 1 || jump[0].opcode !== Op.BRANCHIND) return undefined;
  if (jump[0].inputs[0].space.kind !== SpaceKind.Register) return undefined;
  return [...ops.slice(0, -1), { ...ops[ops.length - 1], inputs: jump[0].inputs }];
}

/** Code that starts by comparing a register with the file's secret, and returns at once if they are equal. */
function checksCookie(code: CodeBytes, entry: bigint): boolean {
  const secret = code.stackGuardAddress;
  const line = secret === undefined ? undefined : straightLine(code, entry, false);
  if (line === undefined || line.length < 3 || line.length > MAX_CHECK_INSTRUCTIONS) return false;
  const readsSecret = line[0].some(({ inputs }) => inputs.some(({ offset }) => offset === secret));
  const written = line.flat().reduce((mask, { output }) => mask | writtenMask(code, output), 0);
  const hasEffect = line.flat().some(({ opcode, output }) => {
    return [Op.STORE, Op.CALL, Op.CALLIND, Op.CALLOTHER].includes(opcode) || output?.space.kind === SpaceKind.Memory;
  });
  return readsSecret && jumpOf(line[1]) !== undefined && !hasEffect && (written & code.locations.firstResultMask) === 0;
}

function writtenMask({ locations }: CodeBytes, output: Varnode | null): number {
  return output?.space.kind === SpaceKind.Register ? locations.maskOf(output) : 0;
}

/** A helper reads the frame's size from the stack, where analysis would take it for the size of an `alloca`. */
function withFrameSize(code: CodeBytes, call: HelperCall, address: bigint, body: readonly RawOp[]): readonly RawOp[] {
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
    const isAtSlot = isMemoryAccess(op.opcode) && trial.read(op.inputs[1]) === slot;
    isIntact &&= !isAtSlot || op.opcode === Op.LOAD;
    trial.run([op]);
    return isAtSlot && isIntact && op.output?.size === size.size ? { ...op, opcode: Op.COPY, inputs: [size] } : op;
  });
}

/** The two instructions before an address, if there is one way to read them as pushing and setting only numbers. */
function setUpBefore({ target, memory, context }: CodeBytes, address: bigint): readonly RawOp[] | undefined {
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

/** The instructions up to a return, if they are few, when no conditional branch is taken. */
function straightLine(code: CodeBytes, entry: bigint, skipsChecks: boolean): (readonly RawOp[])[] | undefined {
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
function frameHelper(code: CodeBytes, call: HelperCall, line: readonly (readonly RawOp[])[]): Helper | undefined {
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
