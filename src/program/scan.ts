// Learns what it can of a callee by following its instructions, without analysing it.
//
// Its caller needs that first: compilers keep values in scratch registers across a call if they can see that the callee
// leaves them alone, and put no code after a call that never returns.
//
// Layer: program. It may import c/print and the layers before that.

import type { SparseSet } from "../containers/sparse-set.ts";
import { poppedBy } from "../lift/calls.ts";
import { codePointer, slotCalledBy } from "../lift/linkage.ts";
import { Op } from "../pcode/opcode.ts";
import { isBranch, mayLeave } from "../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind } from "../pcode/raw.ts";
import type { CodeTable, Row } from "../processors/code-table.ts";
import type { Template } from "../processors/template.ts";
import type { Instruction } from "../sleigh/language.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Locations } from "../state/locations.ts";
import type { CodeReader } from "./code.ts";
import type { LoadedFile } from "./file.ts";
import type { KnownFunctions } from "./functions.ts";

/** The same members of `Callee` say what these mean. */
export interface Scanned {
  readonly isNoreturn: boolean;
  readonly stackPop: number | null;
  readonly written: number | null;
}

export const EVERY_REGISTER = 2 ** 30 - 1;
/** Compilers only rely on small callees to leave a register alone, so a longer search would seldom pay. */
const MAX_INSTRUCTIONS = 400;
/** A function that pops may have its first return far from its entry. */
const MAX_INSTRUCTIONS_FOR_POP = 4000;
export const UNSURE: Scanned = { isNoreturn: false, stackPop: null, written: null };

/** Code that its caller's compiler could not see either. */
const UNKNOWN_CODE: Scanned = { ...UNSURE, written: EVERY_REGISTER };

export class Scan {
  readonly #file: LoadedFile;
  readonly #functions: KnownFunctions;
  readonly #code: CodeReader;
  readonly #describe: (target: CallTarget) => Scanned;
  readonly #table: CodeTable;
  readonly #seen: SparseSet<Row>;
  readonly #pending: Row[] = [];
  #start = 0n;
  #written = 0;
  /** Nothing so far may write a register that `#written` lacks. */
  #isSure = true;
  #returns: boolean;
  #stackPop: number | null;

  /** `seen` is for its own use. `describe` tells of a function that this one calls. */
  constructor(
    file: LoadedFile,
    functions: KnownFunctions,
    code: CodeReader,
    seen: SparseSet<Row>,
    describe: (target: CallTarget) => Scanned,
  ) {
    this.#table = code.table;
    this.#seen = seen;
    seen.clear();
    this.#file = file;
    this.#functions = functions;
    this.#code = code;
    this.#describe = describe;
    // Bare memory may hold only a part of the callee.
    this.#returns = file.isBare;
    this.#stackPop = file.mayPop ? null : 0;
  }

  run(pointer: bigint): Scanned {
    const { target, memory, mayPop } = this.#file;
    const { address, context } = target.codeAt(pointer, this.#file.context);
    if (memory.regionAt(address) === undefined) return UNKNOWN_CODE;
    const limit = mayPop ? MAX_INSTRUCTIONS_FOR_POP : MAX_INSTRUCTIONS;
    this.#start = address;
    this.#reach(this.#table.rowAt(address, context));
    for (let next = this.#pending.pop(); next !== undefined && !this.#isSettled(); next = this.#pending.pop()) {
      const template = this.#seen.size > limit ? null : this.#table.templateOf(next);
      if (template?.ops) {
        this.#visit(next, template, template.ops);
      } else {
        this.#returns = true;
        this.#isSure = false;
        break;
      }
    }
    const isKnown = this.#isSure || this.#written === EVERY_REGISTER;
    return { isNoreturn: !this.#returns, stackPop: this.#stackPop, written: isKnown ? this.#written : null };
  }

  /** Whether no further instruction can change the answer. */
  #isSettled(): boolean {
    const writesAnything = this.#written === EVERY_REGISTER || (!this.#isSure && this.#file.isBare);
    return this.#returns && this.#stackPop !== null && writesAnything;
  }

  #reach(row: Row): void {
    if (this.#seen.add(this.#table.firstTwin(row))) this.#pending.push(row);
  }

  #visit(row: Row, template: Template, ops: readonly RawOp[]): void {
    const { locations } = this.#file;
    const { instruction } = template;
    const table = this.#table;
    const following = table.rowAfter(row, instruction.span, instruction.nextContext);
    let isConditional = false;
    let goesOn = true;
    for (let at = 0; at < ops.length; at++) {
      const { opcode, output, inputs } = ops[at];
      if (output !== null) this.#written |= locations.maskOf(output);
      if (!mayLeave(opcode) && opcode !== Op.TRAP) continue;
      isConditional ||= opcode === Op.CBRANCH;
      if (opcode === Op.CALLOTHER) this.#isSure = false;
      if (opcode === Op.RETURN) {
        this.#returns = true;
        this.#stackPop ??= poppedBy(ops, locations);
      }
      if (opcode === Op.RETURN || opcode === Op.TRAP) goesOn = false;
      if (opcode === Op.CALLIND || opcode === Op.BRANCHIND) {
        const slot = slotCalledBy(table.relocate(row, template), this.#code.bytes);
        const unknown = opcode === Op.CALLIND ? UNKNOWN_CODE : UNSURE;
        const comesBack = this.#call(slot === undefined ? unknown : this.#describe(slot), opcode === Op.BRANCHIND);
        goesOn = comesBack && !this.#functions.isCodeEnd(table.addressOf(following));
      } else if (opcode === Op.CALL && inputs[0].space.kind === SpaceKind.Memory) {
        const comesBack = this.#call(this.#calleeAt(table.offsetOf(row, inputs[0]), instruction), false);
        goesOn = comesBack && !this.#functions.isCodeEnd(table.addressOf(following));
      } else if (isBranch(opcode) && inputs[0].space.kind === SpaceKind.Memory) {
        this.#jump(table.offsetOf(row, inputs[0]), instruction);
        if (opcode === Op.BRANCH) goesOn = false;
      }
    }
    // `push rax; ret` is a jump, to code that may do anything.
    if (goesOn && isPush(ops, locations) && table.templateOf(following)?.ops?.at(-1)?.opcode === Op.RETURN)
      this.#isSure = false;
    if (goesOn || isConditional) this.#reach(following);
  }

  #calleeAt(address: bigint, from: Instruction): Scanned {
    return this.#describe(codePointer(this.#file.target, address, from.contextAt(address)));
  }

  #jump(address: bigint, from: Instruction): void {
    if (address !== this.#start && this.#functions.isStart(address)) this.#call(this.#calleeAt(address, from), true);
    else this.#reach(this.#table.rowAt(address, from.contextAt(address)));
  }

  /** Takes in what a callee does. True if control comes back from it. */
  #call(callee: Scanned, isTail: boolean): boolean {
    if (callee.isNoreturn) return false;
    this.#written |= callee.written ?? 0;
    this.#isSure &&= callee.written !== null;
    this.#returns ||= isTail;
    if (isTail) this.#stackPop ??= callee.stackPop;
    return !isTail;
  }
}

function isPush(ops: readonly RawOp[], { abi }: Locations): boolean {
  return ops.at(-1)?.opcode === Op.STORE && ops.at(-1)?.inputs[1] === abi.stackPointer;
}
