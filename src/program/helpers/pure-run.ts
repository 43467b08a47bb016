// Runs a function of the file on given arguments, with all that it calls, for as long as it does nothing but compute:
// it may use its own frame and read constants.
//
// Layer: program. It may import c/print and the layers before that.

import { codePointer } from "../../lift/linkage.ts";
import { execute, MachineState } from "../../pcode/machine.ts";
import { Op } from "../../pcode/opcode.ts";
import { type AddressSpace, SpaceKind } from "../../pcode/raw.ts";
import type { Lifted } from "../../processors/target.ts";
import type { Context } from "../../sleigh/language.ts";
import type { Carried } from "../../state/prototype.ts";
import type { Addresses } from "../addresses.ts";
import type { LoadedFile } from "../file.ts";

const STACK_TOP = 0x7f00_0000n;
const FRAME_REACH = 0x400n;
const RETURN_ADDRESS = 0x7e00_0000n;
const JUNK = 0x3a5c_96e1_4b7d_28f3n;
const MAX_INSTRUCTIONS = 4000;

export type Ending = { readonly kind: "return" | "impure" } | { readonly kind: "import"; readonly name: string };

/** By code pointer. Runs share it, since some processors lift slowly. */
export type LiftedCode = Map<bigint, Lifted | null>;

export class PureRun extends MachineState {
  /** The code pointers that it has called, and those that it has jumped to with no frame in use. */
  readonly called: bigint[] = [];
  readonly jumpedTo: bigint[] = [];
  readonly #file: LoadedFile;
  readonly #addresses: Addresses;
  readonly #lifted: LiftedCode;
  #isPure = true;

  constructor(file: LoadedFile, addresses: Addresses, lifted: LiftedCode) {
    super((space, at) => (space.kind === SpaceKind.Memory ? Number(file.memory.readInteger(at, 1, false) ?? 0) : 0));
    this.#file = file;
    this.#addresses = addresses;
    this.#lifted = lifted;
    // With zeros there, a function of two words could pass for one of the first alone.
    for (const register of file.locations.integers) this.write(register, BigInt.asUintN(register.size * 8, JUNK));
  }

  pass({ parts }: Carried, value: bigint): void {
    for (const { location, shift, size, extension } of parts) {
      const register = this.#file.locations.register(location);
      const part = (extension === "sign" ? BigInt.asIntN : BigInt.asUintN)(size * 8, value >> BigInt(shift * 8));
      this.write(register, BigInt.asUintN(register.size * 8, part));
    }
  }

  result({ parts }: Carried): bigint {
    return parts.reduce((value, { location, shift, size }) => {
      const part = BigInt.asUintN(size * 8, this.read(this.#file.locations.register(location)));
      return value | (part << BigInt(shift * 8));
    }, 0n);
  }

  run(pointer: bigint): Ending {
    const { target, image, fixedRegisters } = this.#file;
    const { stackPointer, returnAddress } = target.abi;
    if (returnAddress?.kind !== "register") return { kind: "impure" };
    let { address, context } = target.codeAt(pointer);
    for (const { register, value } of [...target.entryValues(address, context), ...fixedRegisters])
      this.write(register, value);
    this.write(stackPointer, STACK_TOP);
    this.write(returnAddress.register, RETURN_ADDRESS);
    for (let count = 0; count < MAX_INSTRUCTIONS && this.#isPure; count++) {
      if (address === RETURN_ADDRESS) return { kind: this.read(stackPointer) === STACK_TOP ? "return" : "impure" };
      const behind = image.stubs.get(address);
      if (typeof behind === "string") return { kind: "import", name: behind };
      const next = this.#step(address, context);
      if (next === undefined) break;
      ({ address, context } = next);
    }
    return { kind: "impure" };
  }

  #step(address: bigint, context: Context): { address: bigint; context: Context } | undefined {
    const { target, memory } = this.#file;
    const here = codePointer(target, address, context);
    const known = this.#lifted.get(here);
    const lifted = known === undefined ? target.lift(memory, address, context) : known;
    this.#lifted.set(here, lifted);
    if (!lifted?.ops) return undefined;
    const { instruction, ops } = lifted;
    const following = { address: address + BigInt(instruction.span), context: instruction.nextContext };
    const transfer = execute(ops, this, target.language.spaces);
    if (transfer.kind === "next") return following;
    if (transfer.kind === "return") {
      const [link] = ops.findLast(({ opcode }) => opcode === Op.RETURN)?.inputs ?? [];
      return target.codeAt(this.read(link));
    }
    if (transfer.kind !== "jump" && transfer.kind !== "call") return undefined;
    if (transfer.kind === "jump" && transfer.target === following.address) return following;
    const isDirect = !ops.some(({ opcode }) => opcode === Op.BRANCHIND || opcode === Op.CALLIND);
    const next = isDirect
      ? { address: transfer.target, context: instruction.contextAt(transfer.target) }
      : target.codeAt(transfer.target, transfer.kind === "jump" ? instruction.nextContext : undefined);
    const pointer = codePointer(target, next.address, next.context);
    if (transfer.kind === "call") this.called.push(pointer);
    else if (this.read(target.abi.stackPointer) === STACK_TOP && next.address !== RETURN_ADDRESS)
      this.jumpedTo.push(pointer);
    return next;
  }

  override load(space: AddressSpace, address: bigint, size: number): bigint {
    if (space.kind === SpaceKind.Memory && !isInFrame(address)) {
      this.#isPure &&= this.#addresses.isConstant(address) || this.#addresses.loaderSlotAt(address) !== undefined;
    }
    return super.load(space, address, size);
  }

  override store(space: AddressSpace, address: bigint, size: number, value: bigint): void {
    if (space.kind === SpaceKind.Memory && !isInFrame(address)) this.#isPure = false;
    super.store(space, address, size, value);
  }
}

/** Some conventions give a callee a few words above the stack pointer, for its link register or its arguments. */
function isInFrame(address: bigint): boolean {
  return address >= STACK_TOP - FRAME_REACH && address < STACK_TOP + 16n;
}
