// Watches a callee's instructions for what a function never does. Each test refutes an assumption on which the call of a
// C function rests:
//
//     add eax, ebx             it computes with a register that belongs to its caller
//     mov ebx, 1; ret          it changes one, and never saved it
//     push rbx; ...; ret       it saves one that it never uses, for its caller's sake
//     str x0, [sp, 8]; ret     it writes to its caller's frame, or hands its address on
//     mov eax, [rcx]           with rcx from the stack's top: it reads what follows its call
//     mov esi, 5; ret          it fills an argument register that it does not read, for its caller's next call
//     sub sp, 16; ret          it returns with another stack pointer, or to another place
//
// A false alarm costs only looks: the callee's code is then shown in each of its callers.
//
// Layer: program. It may import c/print and the layers before that.

import { retain } from "../../containers/arrays.ts";
import type { ByteRange } from "../../lift/byte-ranges.ts";
import { rangeOf } from "../../lift/registers.ts";
import { Op } from "../../pcode/opcode.ts";
import { isMemoryAccess } from "../../pcode/opcode-classes.ts";
import { overlaps, type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import { isFromReturn, isRestored, Kind, type Surroundings, type Symbolic, type SymbolicMachine } from "./symbolic.ts";

/** A helper takes no more of the stack than it needs to keep its return address. */
const MAX_HELPER_FRAME = 16;

export class Conduct {
  /** It does something that no function does. */
  isIrregular = false;
  /** It has saved a preserved register on its own stack, as a function's prologue does. */
  hasSaved = false;
  /** It has taken its return address off the stack, or has left by another way than that. */
  hasDroppedReturn = false;
  /** The trace has lost its way, so none of this counts. */
  isAstray = false;
  /** The registers that it leaves changed, where it returns. */
  readonly changed: ByteRange[] = [];
  readonly #surroundings: Surroundings;
  readonly #mayPop: boolean;
  /** The machine as the call instruction leaves it. */
  readonly #atEntry: SymbolicMachine;
  readonly #entryOffset: number;
  readonly #saved: Varnode[] = [];
  #lowestOffset: number;
  #hasCalled = false;
  #hasBranched = false;
  /** What each instruction so far has written. One is dropped once anything reads its output, or if it has an effect. */
  readonly #unread: Varnode[][] = [];
  #written: Varnode[] | null = [];

  constructor(surroundings: Surroundings, mayPop: boolean, atEntry: SymbolicMachine) {
    this.#surroundings = surroundings;
    this.#mayPop = mayPop;
    this.#atEntry = atEntry;
    this.#entryOffset = atEntry.stackOffset ?? 0;
    this.#lowestOffset = this.#entryOffset;
  }

  /** Before an op runs. */
  noteOp(op: RawOp, machine: SymbolicMachine): void {
    const { opcode, output, inputs } = op;
    this.#noteRegisters(op);
    this.#hasBranched ||= opcode === Op.CBRANCH;
    if (opcode === Op.CBRANCH) this.noteUse(machine.read(inputs[1]), machine);
    if (output?.space.kind === SpaceKind.Memory) for (const input of inputs) this.noteUse(machine.read(input), machine);
    const copied = opcode === Op.COPY && output?.space.kind === SpaceKind.Register ? inputs[0] : undefined;
    if (copied?.space.kind === SpaceKind.Register && !machine.isWritten(copied)) this.#saved.push(copied);
    if (!isMemoryAccess(opcode)) return;
    const pointer = machine.read(inputs[1]);
    this.noteUse(pointer, machine);
    this.isIrregular ||= isFromReturn(pointer);
    const offset = machine.offsetOnStack(pointer);
    if (opcode === Op.LOAD) {
      // Clang gives a local function its arguments where the convention has only room for the callee to use.
      const isBelowArguments =
        offset !== undefined && offset > 0 && offset < this.#surroundings.locations.firstIncoming;
      this.isIrregular ||=
        isBelowArguments && !this.#hasCalled && machine.readStack(offset, output?.size ?? 1).kind === Kind.Slot;
      return;
    }
    const value = machine.read(inputs[2]);
    const isArgumentSlot = offset !== undefined && offset >= this.#surroundings.locations.firstIncoming;
    if (!machine.isFromPreserved(value)) return;
    // With a stack pointer that is aligned or probed, any store may be to the stack.
    const isSave = offset === undefined ? machine.stackOffset === undefined : !isArgumentSlot;
    this.isIrregular ||= !isSave;
    this.hasSaved ||= isSave;
    if (isSave && value.register !== null) this.#saved.push(value.register);
  }

  noteUse(value: Symbolic, machine: SymbolicMachine): void {
    this.isIrregular ||= machine.isFromPreserved(value);
  }

  /** Between two instructions. */
  noteStack({ stackOffset }: SymbolicMachine): void {
    if (this.#written !== null) this.#unread.push(this.#written);
    this.#written = [];
    this.#lowestOffset = Math.min(this.#lowestOffset, stackOffset ?? -Infinity);
    const { stackGrowsDown } = this.#surroundings.locations.abi;
    if (stackGrowsDown && stackOffset !== undefined && stackOffset > this.#entryOffset) this.noteDroppedReturn();
  }

  /** What follows a call may be no code at all, if that never returns. So only what comes before any counts. */
  noteDroppedReturn(): void {
    this.hasDroppedReturn ||= !this.#hasCalled;
  }

  /** At a call of a true function, or at a jump to one. */
  noteCall(machine: SymbolicMachine, isTail: boolean): void {
    const { locations } = this.#surroundings;
    this.#hasCalled = true;
    this.#noteHandedOn(locations.arguments, machine);
    if (!isTail) return;
    this.#noteUnrestored(machine);
    // Where all arguments are on the stack, a tail call must write them there.
    this.isIrregular ||= this.#hasWrittenCallersFrame(machine) && locations.integers.length > 0;
  }

  /** Once it is back in its caller, `distance` bytes from the end of the call. */
  noteReturn(machine: SymbolicMachine, distance: bigint): void {
    const { locations } = this.#surroundings;
    const popped = machine.stackOffset ?? 0;
    // A call that never returns may have led the trace on into the next function, whose return this is.
    this.isAstray ||= popped < 0 && this.#hasCalled;
    this.isIrregular ||= distance !== 0n || popped < 0 || (popped > 0 && !this.#mayPop);
    this.isIrregular ||= this.#hasWrittenCallersFrame(machine);
    this.#noteHandedOn(locations.registers, machine);
    this.#noteUnrestored(machine);
    this.isIrregular ||=
      !this.#hasCalled &&
      this.#saved.some((register) => this.#surroundings.isPreserved(register) && isLeftSaved(register, machine));
    this.isIrregular ||= this.#fillsArguments(machine);
    const setByCall = this.#atEntry.registers;
    for (const cell of machine.registers) {
      if (!isRestored(cell) && !setByCall.includes(cell)) this.changed.push(cell);
    }
  }

  #noteRegisters({ opcode, output, inputs }: RawOp): void {
    if (this.#hasBranched || this.#hasCalled) return;
    for (const input of inputs) {
      if (input.space.kind !== SpaceKind.Register) continue;
      retain(this.#unread, (written) => !written.some((register) => overlaps(register, input)));
    }
    if (output === null || output.space.kind === SpaceKind.Memory || opcode === Op.CALLOTHER) this.#written = null;
    else if (output.space.kind === SpaceKind.Register) this.#written?.push(output);
  }

  #fillsArguments(machine: SymbolicMachine): boolean {
    if (this.#hasBranched || this.#hasCalled || this.hasSaved) return false;
    const { locations } = this.#surroundings;
    const filled = this.#unread.flatMap((written) => {
      const mask = written.reduce((all, register) => all | locations.maskOf(register), 0);
      const isForCaller = (mask & locations.integerMask) !== 0 && (mask & locations.resultMask) === 0;
      return isForCaller && !written.includes(locations.abi.stackPointer) ? locations.locationsIn(mask) : [];
    });
    // Hardened code clears its scratch registers before it returns.
    return filled.some((location) => {
      const { kind, number } = machine.read(locations.register(location));
      return kind !== Kind.Number || number !== 0n;
    });
  }

  #hasWrittenCallersFrame(machine: SymbolicMachine): boolean {
    return (
      this.#mayBeOutlined && machine.slots.some(({ start }) => start >= this.#surroundings.locations.firstIncoming)
    );
  }

  /** An outlined sequence is straight code that works in its caller's frame. */
  get #mayBeOutlined(): boolean {
    return !this.hasSaved && !this.#hasBranched && this.#lowestOffset >= this.#entryOffset - MAX_HELPER_FRAME;
  }

  #noteHandedOn(registers: readonly Varnode[], machine: SymbolicMachine): void {
    if (!this.#mayBeOutlined) return;
    for (const register of registers) {
      if (!machine.isWritten(register)) continue;
      const value = machine.read(register);
      // A scratch register may have held a preserved one while that was in use.
      if (value.register === null || !machine.isWritten(value.register)) this.noteUse(value, machine);
      this.isIrregular ||= (machine.offsetOnStack(value) ?? -1) >= 0;
    }
  }

  #noteUnrestored(machine: SymbolicMachine): void {
    if (this.#lowestOffset === -Infinity) return;
    for (const register of this.#surroundings.locations.convention.preserved) {
      if (!this.#surroundings.isPreserved(register) || !machine.isWritten(register)) continue;
      const isBack = isRestored({ ...rangeOf(register), value: machine.read(register) });
      this.isIrregular ||= !isBack && !this.#saved.some((saved) => overlaps(saved, register));
    }
  }
}

function isLeftSaved(register: Varnode, machine: SymbolicMachine): boolean {
  return !machine.isWritten(register) && machine.slots.some(({ value }) => value.register === register);
}
