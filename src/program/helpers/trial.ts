// Runs a helper's instructions on a made-up machine, to see what it does to the stack.
//
// Layer: program. It may import c/print and the layers before that.

import { execute, MachineState, type Transfer } from "../../pcode/machine.ts";
import { Op } from "../../pcode/opcode.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { FixupSite, Target } from "../../processors/target.ts";
import type { CodeBytes } from "./code-bytes.ts";

export interface HelperCall extends FixupSite {
  readonly ops: readonly RawOp[];
}

export const PAGE = 0x1000n;

const STACK_TOP = 0x7f00_0000n;

const STACK_REACH = 0x10_0000n;

const THREAD_BLOCK_ADDRESS = 0x7ff0_0000n;

/** Sizes of several pages, which each rounding changes in its own way. */
export const TRIAL_SIZES = [0x3004n, 0x4008n];

/** A machine just after a call. Each register holds a number near `size`, and all memory the stack's top. */
export class Trial extends MachineState {
  readonly pagesTouched = new Set<bigint>();
  readonly stackAtEntry: bigint;
  loadsElsewhere = 0;
  storesElsewhere = 0;
  readonly #target: Target;
  readonly #passed: readonly (readonly [Varnode, bigint])[];

  constructor({ target, locations }: CodeBytes, call: HelperCall, size: bigint) {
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

  run(ops: readonly RawOp[]): Transfer {
    return execute(ops, this, this.#target.language.spaces);
  }

  override load(space: AddressSpace, address: bigint, size: number): bigint {
    if (this.#isElsewhere(space, address) && address / PAGE !== THREAD_BLOCK_ADDRESS / PAGE) this.loadsElsewhere++;
    return super.load(space, address, size);
  }

  override store(space: AddressSpace, address: bigint, size: number, value: bigint): void {
    if (this.#isElsewhere(space, address)) this.storesElsewhere++;
    super.store(space, address, size, value);
  }

  override compute(op: RawOp, values: readonly bigint[]): bigint | undefined {
    return op.opcode === Op.THREAD_POINTER ? THREAD_BLOCK_ADDRESS : super.compute(op, values);
  }

  #isElsewhere(space: AddressSpace, address: bigint): boolean {
    if (space.kind !== SpaceKind.Memory) return false;
    if (address < STACK_TOP - STACK_REACH || address >= STACK_TOP + PAGE) return true;
    this.pagesTouched.add(address / PAGE);
    return false;
  }
}

/** The first of the named helpers that leaves the stack pointer where the trials did. */
export function matchingFixup(
  code: CodeBytes,
  call: HelperCall,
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
