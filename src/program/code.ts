// Reads a program's instructions. Some calls go to code that follows no calling convention, such as a stack probe, a
// thunk or an outlined sequence. Those get the callee's own p-code in place of the call, so that no pass sees them.
//
// Layer: program. It may import c/print and the layers before that.

import { withNamedHelper } from "../lift/named-helpers.ts";
import { Op } from "../pcode/opcode.ts";
import { isBranch, isCall } from "../pcode/opcode-classes.ts";
import type { RawOp } from "../pcode/raw.ts";
import { SpaceKind } from "../pcode/raw.ts";
import { CodeTable } from "../processors/code-table.ts";
import type { Lifted } from "../processors/target.ts";
import { FROM_ADDRESS, needsRelocating, Relocated, relocatedOffset } from "../processors/template.ts";
import type { Context } from "../sleigh/language.ts";
import type { Addresses } from "./addresses.ts";
import type { LoadedFile } from "./file.ts";
import type { KnownFunctions } from "./functions.ts";
import type { CodeBytes } from "./helpers/code-bytes.ts";
import { Inliner } from "./helpers/inline.ts";
import type { OperatorHelpers } from "./helpers/operators.ts";
import { StackHelpers } from "./helpers/stack-helpers.ts";
import { isLinkingJump } from "./helpers/trace.ts";

function asCall({ instruction }: Lifted): Lifted {
  return {
    instruction,
    ops: instruction.ops?.map((op) => (op.opcode === Op.BRANCH ? { ...op, opcode: Op.CALL } : op)) ?? null,
  };
}

function mayReachHelper({ opcode, inputs }: RawOp): boolean {
  return isCall(opcode) || opcode === Op.BRANCHIND || (isBranch(opcode) && inputs[0].space.kind === SpaceKind.Memory);
}

/** Of a direct call or jump, whose op may be that of a template. */
function destinationOf(lifted: Lifted, { opcode, inputs: [place] }: RawOp): bigint | undefined {
  if (opcode === Op.BRANCHIND) return undefined;
  if (!(lifted instanceof Relocated) || !needsRelocating(place)) return place.offset;
  const { address, target } = lifted.relocation;
  return relocatedOffset(place, place.id === FROM_ADDRESS ? address : target);
}

export class CodeReader {
  /** What recognising a helper needs of the program. */
  readonly bytes: CodeBytes;
  readonly table = new CodeTable((address, context) => this.lift(address, context));
  readonly inliner: Inliner;
  readonly #file: LoadedFile;
  readonly #functions: KnownFunctions;
  readonly #stackHelpers: StackHelpers | null;

  constructor(file: LoadedFile, functions: KnownFunctions, addresses: Addresses, operators: OperatorHelpers) {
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
    this.inliner = new Inliner(file, functions, addresses, operators);
  }

  /** Null if the bytes are no instruction. */
  lift(address: bigint, context: Context): Lifted | null {
    const lifted = this.#file.target.lift(this.#file.memory, address, context);
    if (lifted === null || (lifted.instruction.isShared && this.#stackHelpers === null)) return lifted;
    if (!(lifted instanceof Relocated) && this.#callsNextFunction(lifted, address)) return asCall(lifted);
    // The p-code of a relocated instruction is not made unless it is needed.
    const ops = lifted instanceof Relocated ? lifted.template.ops : lifted.ops;
    const transfer = ops?.findLast(mayReachHelper);
    if (!ops || transfer === undefined) return lifted;
    const { instruction } = lifted;
    const replaced = this.#stackHelpers?.inPlaceOf(lifted.ops ?? ops, address, address + BigInt(instruction.span));
    const target =
      isBranch(transfer.opcode) || transfer.opcode === Op.CALL ? destinationOf(lifted, transfer) : undefined;
    const named = target === undefined ? undefined : this.#withNamedHelper(lifted, address, transfer, target);
    if (named !== undefined || replaced !== undefined) return { instruction, ops: named ?? replaced ?? ops };
    if (target === undefined) return lifted;
    const place = { address, context };
    const inlined =
      transfer.opcode === Op.CALL
        ? this.inliner.inPlaceOfCall(place, lifted, target)
        : this.inliner.inPlaceOfJump(place, lifted, target, isLinkingJump(ops, this.#file.locations));
    return inlined ?? lifted;
  }

  #withNamedHelper(lifted: Lifted, address: bigint, transfer: RawOp, target: bigint): readonly RawOp[] | undefined {
    const callee = this.#file.image.stubs.get(target) ?? target;
    const name = typeof callee === "string" ? callee : this.#functions.of(callee)?.name;
    if (typeof name !== "string") return undefined;
    const site = { next: address + BigInt(lifted.instruction.span), target };
    return withNamedHelper(this.#file.target, lifted, transfer.opcode, name, site);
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
