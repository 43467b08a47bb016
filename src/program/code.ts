// Reads a program's instructions. Some calls go to a compiler's helper that follows no calling convention, such as a
// stack probe or a thunk. Those get the helper's own p-code in place of the call, so that no pass sees them.
//
// Layer: program. It may import c/print and the layers before that.

import { Op } from "../pcode/opcode.ts";
import type { RawOp } from "../pcode/raw.ts";
import { CodeTable } from "../processors/code-table.ts";
import type { Lifted } from "../processors/target.ts";
import { Relocated } from "../processors/template.ts";
import type { Context, Instruction } from "../sleigh/language.ts";
import type { Addresses } from "./addresses.ts";
import type { LoadedFile } from "./file.ts";
import type { KnownFunctions } from "./functions.ts";
import type { CodeBytes } from "./helpers/code-bytes.ts";
import { JumpThunks } from "./helpers/jump-thunks.ts";
import { StackHelpers } from "./helpers/stack-helpers.ts";

function asCall({ instruction }: Lifted): Lifted {
  return {
    instruction,
    ops: instruction.ops?.map((op) => (op.opcode === Op.BRANCH ? { ...op, opcode: Op.CALL } : op)) ?? null,
  };
}

export class CodeReader {
  /** What recognising a helper needs of the program. */
  readonly bytes: CodeBytes;
  readonly table = new CodeTable((address, context) => this.lift(address, context));
  readonly #file: LoadedFile;
  readonly #functions: KnownFunctions;
  readonly #stackHelpers: StackHelpers | null;
  readonly #thunks: JumpThunks;

  constructor(file: LoadedFile, functions: KnownFunctions, addresses: Addresses) {
    const { target, locations, memory, context, image, options } = file;
    this.#file = file;
    this.#functions = functions;
    this.bytes = {
      target,
      locations,
      memory,
      context,
      stackGuardAddress: options.keepsStackProtector ? undefined : image.stackGuardAddress,
      loaderSlotAt: (address) => addresses.loaderSlotAt(address),
    };
    this.#stackHelpers = image.format === "pe" ? new StackHelpers(this.bytes) : null;
    this.#thunks = new JumpThunks(this.bytes);
  }

  /** Null if the bytes are no instruction. */
  lift(address: bigint, context: Context): Lifted | null {
    const lifted = this.#file.target.lift(this.#file.memory, address, context);
    if (lifted === null) return null;
    if (this.#functions.byAddress.size === 0 && this.#file.image.stubs.size === 0) return lifted;
    if (lifted instanceof Relocated) {
      // Its p-code is not made unless it is a call, which may be of a helper.
      if (this.#stackHelpers === null && lifted.template.ops?.at(-1)?.opcode !== Op.CALL) return lifted;
    } else if (this.#callsNextFunction(lifted, address)) {
      return asCall(lifted);
    }
    const { instruction, ops } = lifted;
    if (ops === null || this.#functions.byAddress.size === 0) return lifted;
    const replaced =
      this.#withNamedHelper(ops, address, instruction) ??
      this.#stackHelpers?.inPlaceOf(ops, address, address + BigInt(instruction.span)) ??
      this.#thunks.inPlaceOf(ops);
    return replaced === undefined ? lifted : { instruction, ops: replaced };
  }

  #withNamedHelper(ops: readonly RawOp[], address: bigint, { span }: Instruction): readonly RawOp[] | undefined {
    const call = ops.at(-1);
    if (call?.opcode !== Op.CALL) return undefined;
    const target = call.inputs[0].offset;
    const name = this.#file.image.stubs.get(target) ?? this.#functions.byAddress.get(target)?.name;
    const fixup =
      typeof name === "string"
        ? this.#file.target.callFixup(name, { next: address + BigInt(span), target })
        : undefined;
    return fixup && [...ops.slice(0, -1), ...fixup];
  }

  /**
   * The data makes a jump of a call of the next instruction, which mostly reads the program counter. Not so if a
   * function starts there.
   */
  #callsNextFunction({ instruction, ops }: Lifted, address: bigint): boolean {
    const last = instruction.isShared ? undefined : instruction.ops?.at(-1);
    if (last?.opcode !== Op.BRANCH || ops?.at(-1)?.opcode === Op.CALL) return false;
    const next = address + BigInt(instruction.span);
    return (
      last.inputs[0].offset === next &&
      this.#functions.isStart(next) &&
      this.#file.target.isCallInstruction(instruction)
    );
  }
}
