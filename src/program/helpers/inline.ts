// Callees that are no functions become part of their callers. Thunks, outlined sequences, helpers that save registers,
// `call` over data and `bl` as a far jump all fail some test of `conduct.ts`, when their call is traced (`trace.ts`).
//
// - One that comes back to its caller is spliced into the call instruction (`splice.ts`).
// - One that drops its return address is only more of the caller, and the call becomes a push and a jump.
// - One that passes all tests may still leave a flag or a scratch register for its caller. Only the caller's analysis
//   shows that, and then asks for it to be spliced too (`signatures/local/leftovers.ts`).
//
// Layer: program. It may import c/print and the layers before that.

import { EMPTY } from "../../containers/arrays.ts";
import type { ByteRange } from "../../lift/byte-ranges.ts";
import { codePointer, slotCalledBy } from "../../lift/linkage.ts";
import { Op } from "../../pcode/opcode.ts";
import { overlaps, type Varnode } from "../../pcode/raw.ts";
import type { Lifted } from "../../processors/target.ts";
import type { Template } from "../../processors/template.ts";
import { ReadPastEndError } from "../../sleigh/errors.ts";
import type { Addresses } from "../addresses.ts";
import type { LoadedFile } from "../file.ts";
import type { KnownFunctions } from "../functions.ts";
import type { OperatorHelpers } from "./operators.ts";
import { splice } from "./splice.ts";
import { type Place, Trace, type TracedCode } from "./trace.ts";

/** What a trace has shown of a callee. It is the same from whichever call it is reached. */
interface Verdict {
  readonly isHelper: boolean;
  /** The registers that it changes. Empty unless it is small and calls nothing. */
  readonly changed: readonly ByteRange[];
}

const FUNCTION: Verdict = { isHelper: false, changed: EMPTY };

/** A helper's own calls are judged this deep, however the trace got to them. */
const DEPTH = 2;
/** In a file that does not say where its functions are, a longer jump is taken for a tail call. */
const MAX_LOCAL_JUMP = 256n;

export class Inliner {
  readonly #file: LoadedFile;
  readonly #functions: KnownFunctions;
  readonly #addresses: Addresses;
  readonly #operators: OperatorHelpers;
  /** By the depth that was left for each, and by the callee's address. */
  readonly #verdicts = Array.from({ length: DEPTH + 1 }, () => new Map<bigint, Verdict>());
  readonly #thunks = new Map<bigint, boolean>();
  /** By the register's id. */
  readonly #preserved: boolean[] = [];

  constructor(file: LoadedFile, functions: KnownFunctions, addresses: Addresses, operators: OperatorHelpers) {
    this.#operators = operators;
    this.#file = file;
    this.#functions = functions;
    this.#addresses = addresses;
  }

  /** What stands for an instruction that calls `callee`, if that is no function. */
  inPlaceOfCall(place: Place, lifted: Lifted, callee: bigint): Lifted | undefined {
    if (!this.#verdict(place, callee, DEPTH).isHelper) return undefined;
    const trace = this.#trace(place, DEPTH, true);
    if (trace.returns) return trace.isComplete ? splice(this.#file.target, lifted.instruction, trace) : undefined;
    const ops = lifted.ops?.map((op) => (op.opcode === Op.CALL ? { ...op, opcode: Op.BRANCH } : op)) ?? null;
    return { instruction: lifted.instruction, ops };
  }

  /** What stands for a jump to `target`, if that is a thunk, or if the jump is a call in all but name. */
  inPlaceOfJump(place: Place, lifted: Lifted, target: bigint, isLinking: boolean): Lifted | undefined {
    const context = lifted.instruction.contextAt(target);
    const isToThunk = this.#functions.byAddress.has(target) && this.#isThunk({ address: target, context });
    if (!isToThunk && !(isLinking && target !== place.address + BigInt(lifted.instruction.span))) return undefined;
    const trace = this.#trace(place, DEPTH, true);
    return trace.isComplete && (isToThunk || trace.returns)
      ? splice(this.#file.target, lifted.instruction, trace)
      : undefined;
  }

  /** A direct call with its callee spliced in, whatever that is like. Undefined if it is too large. */
  force(place: Place): Template | undefined {
    const instruction = this.#lift(place)?.instruction;
    const trace = this.#trace(place, DEPTH, true);
    return instruction && trace.isComplete ? splice(this.#file.target, instruction, trace) : undefined;
  }

  /** The registers that the callee of a direct call changes, as far as that is known exactly. */
  changedBy(place: Place, callee: bigint): readonly ByteRange[] {
    return this.#verdict(place, callee, DEPTH).changed;
  }

  #verdict(place: Place, callee: bigint, depth: number): Verdict {
    let verdict = this.#verdicts[depth].get(callee);
    if (verdict === undefined) {
      const isCode = this.#file.memory.regionAt(callee) !== undefined && !this.#file.image.stubs.has(callee);
      verdict = isCode && !this.#isDeclaredByUser(callee) ? this.#judge(place, callee, depth) : FUNCTION;
      if (verdict.isHelper && this.#isOperator(place, callee)) verdict = FUNCTION;
      this.#verdicts[depth].set(callee, verdict);
    }
    return verdict;
  }

  /** Hand-written helpers for floats may fail the tests, but their operator says more than their code. */
  #isOperator(place: Place, callee: bigint): boolean {
    const context = this.#lift(place)?.instruction.contextAt(callee) ?? place.context;
    return this.#operators.of(codePointer(this.#file.target, callee, context)) !== undefined;
  }

  /** In bare memory, what the user has named is a function, whatever bytes stand in for it. */
  #isDeclaredByUser(callee: bigint): boolean {
    return this.#file.isBare && this.#functions.byAddress.has(callee);
  }

  #judge(place: Place, callee: bigint, depth: number): Verdict {
    const { conduct, isComplete, returns, callCount, entered } = this.#trace(place, depth, false);
    if (conduct === undefined || conduct.isAstray) return FUNCTION;
    if (!returns)
      return {
        isHelper: conduct.hasDroppedReturn || (conduct.isIrregular && this.#isAmidFunction(callee)),
        changed: EMPTY,
      };
    const context = this.#lift(place)?.instruction.contextAt(callee) ?? place.context;
    const isThunk = entered.size > 1 && depth > 0 && this.#startsWithHelper({ address: callee, context }, depth - 1);
    return {
      // Other files can call an export, so it follows the convention, whatever it does with control registers.
      isHelper: isComplete && (isThunk || (conduct.isIrregular && !this.#functions.isExported(callee))),
      changed: isComplete && callCount === 0 ? conduct.changed : EMPTY,
    };
  }

  #isAmidFunction(address: bigint): boolean {
    const range = this.#file.target.hasLiteralPools ? undefined : this.#file.layout.rangeAt(address);
    return range !== undefined && range.address !== address && !this.#functions.isStart(address);
  }

  #isThunk(place: Place): boolean {
    let isThunk = this.#thunks.get(place.address);
    if (isThunk === undefined) {
      isThunk =
        this.#jumpsToScratch(place) || this.#thunkBehind(place) !== undefined || this.#startsWithHelper(place, 0);
      this.#thunks.set(place.address, isThunk);
    }
    return isThunk;
  }

  #jumpsToScratch(place: Place): boolean {
    const ops = this.#lift(place)?.ops ?? EMPTY;
    const isRegisterJump = ops.length === 1 && ops[0].opcode === Op.BRANCHIND && ops[0].inputs[0].id >= 0;
    return isRegisterJump && this.#file.locations.isStray(ops[0].inputs[0]);
  }

  /** Control Flow Guard jumps through a slot, in which the file has a thunk until the loader puts its check there. */
  #thunkBehind(place: Place): bigint | undefined {
    const ops = this.#lift(place)?.ops ?? EMPTY;
    const address = ops.at(-1)?.opcode === Op.BRANCHIND ? slotCalledBy(ops, this.#addresses) : undefined;
    return typeof address === "bigint" && this.#jumpsToScratch({ ...place, address }) ? address : undefined;
  }

  /** Whether the first instruction is a call that never comes back to it, as that of a retpoline is. */
  #startsWithHelper(place: Place, depth: number): boolean {
    const call = this.#lift(place)?.ops?.at(-1);
    if (call?.opcode !== Op.CALL || !this.#verdict(place, call.inputs[0].offset, depth).isHelper) return false;
    const { returns, isComplete } = this.#trace(place, depth, false);
    return isComplete && !returns;
  }

  #lift({ address, context }: Place): Lifted | null {
    try {
      return this.#file.target.lift(this.#file.memory, address, context);
    } catch (error) {
      // Bare memory may end in the middle of a callee, which is no fault of its caller's.
      if (error instanceof ReadPastEndError) return null;
      throw error;
    }
  }

  #trace(place: Place, depth: number, isWanted: boolean): Trace {
    const { target, locations, memory, mayPop } = this.#file;
    const code: TracedCode = {
      target,
      locations,
      mayPop,
      lift: (at) => this.#lift(at),
      isPreserved: (register) => this.#isPreserved(register),
      readConstant: (address, size) =>
        this.#addresses.isConstant(address)
          ? memory.readInteger(address, size, target.language.isBigEndian)
          : undefined,
      leavesFunction: (from, to) => this.#leavesFunction(from, to),
      endsFunction: (address) => this.#functions.isStart(address) || this.#functions.isCodeEnd(address),
      isThunk: (at) => depth > 0 && this.#isThunk(at),
      thunkBehind: (at) => this.#thunkBehind(at),
      callsHelper: (at, callee) => depth > 0 && this.#verdict(at, callee, depth - 1).isHelper,
    };
    return new Trace(code, place, isWanted);
  }

  #leavesFunction(from: bigint, to: bigint): boolean {
    const { layout } = this.#file;
    if (this.#functions.isStart(to)) return true;
    const range = this.#file.target.hasLiteralPools ? undefined : layout.rangeAt(from);
    return range === undefined && (to - from > MAX_LOCAL_JUMP || from - to > MAX_LOCAL_JUMP);
  }

  /** Flags, modes and the pointers that all functions share are left out, though conventions list them. */
  #isPreserved(register: Varnode): boolean {
    this.#preserved[register.id] ??= this.#findPreserved(register);
    return this.#preserved[register.id];
  }

  #findPreserved(register: Varnode): boolean {
    const { target, locations, fixedRegisters } = this.#file;
    const { abi } = target;
    const shared = [abi.stackPointer, ...abi.globalRegisters];
    for (const known of [...target.entryValues(0n), ...fixedRegisters]) shared.push(known.register);
    if (locations.link !== null) shared.push(locations.link);
    const whole = locations.convention.preserved.find((preserved) => overlaps(preserved, register));
    const isFlag = whole?.size === 1 && abi.model.pointerSize >= 4;
    const isCarrier = locations.maskOf(register) !== 0;
    return whole !== undefined && !isFlag && !isCarrier && !shared.some((other) => overlaps(other, register));
  }
}
