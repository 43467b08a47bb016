import { Op } from "../../pcode/opcode.ts";
import { mayLeaveIndirectly } from "../../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import { joiningFlagReads } from "../bit-tracker.ts";
import { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { effect, extraRegister, registerSet, rewriteOps } from "../idioms.ts";
import { packedFlags, type StatusRegister, unpackFlags, withSeparateFlags } from "../status-register.ts";
import { tidy } from "../tidy.ts";

/** Carry, zero, negative and overflow. */
const FLAG_BITS = [0, 1, 2, 8];
/** The high byte of `mov sr, rN`. */
const MOVE_FROM_STATUS = 0x42;
const FLAG_MASK = 0x107;
/** The number of the extra register that holds the rest. */
const CONTROL_BITS = 9;
const BIT_CHANGES = new Map([
  [Op.INT_OR, "set_status_bits"],
  [Op.INT_AND, "clear_status_bits"],
]);
const INTERRUPT_SWITCHES = new Map([
  ["DINT", "disable_interrupts"],
  ["EINT", "enable_interrupts"],
]);

export function msp430Family(language: Language): Family {
  const names = new Emitter(language);
  const flags = new Map(FLAG_BITS.map((bit) => [bit, extraRegister(names, bit, 1)]));
  const status = { register: names.register("SR"), flags };
  return {
    scratch: registerSet(language, "SR PC"),
    extend: (lift) => joiningFlagReads(language, lift, ({ bytes }) => bytes[1] === MOVE_FROM_STATUS && bytes[0] < 16),
    correct({ mnemonic, operands }, given, e) {
      const name = INTERRUPT_SWITCHES.get(mnemonic);
      if (name !== undefined) {
        effect(e, name);
        return e.take();
      }
      if (given === null) return undefined;
      const ops = withoutAlignment(e, tidy(language, given, new Set()));
      return /\bSR\b/.test(operands) ? withControlBits(e, ops, status) : withSeparateFlags(e, ops, status);
    },
  };
}

/** The data clears the low bit of the address of every word, which compiled code never sets. */
function withoutAlignment(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  const isAddress = (varnode: Varnode): boolean =>
    ops.some(({ opcode, inputs }) =>
      opcode === Op.LOAD || opcode === Op.STORE
        ? inputs[1] === varnode && varnode.space.kind === SpaceKind.Temporary
        : mayLeaveIndirectly(opcode) && inputs[0] === varnode,
    );
  return rewriteOps(e, ops, ({ opcode, output, inputs: [value, mask] }) => {
    if (opcode !== Op.INT_AND || output === null || mask.space.kind !== SpaceKind.Constant) return false;
    if (mask.offset !== e.constant(-2, mask.size).offset || !isAddress(output)) return false;
    e.copy(output, value);
    return true;
  });
}

/** An instruction that names the register reaches its other bits too, which mask interrupts and stop clocks. */
function withControlBits(e: Emitter, ops: readonly RawOp[], { register, flags }: StatusRegister): readonly RawOp[] {
  const control = extraRegister(e, CONTROL_BITS, register.size);
  e.emit(Op.INT_OR, register, e.binary(Op.INT_AND, control, ~FLAG_MASK), packedFlags(e, flags, register.size));
  const change = ops.findLast(({ output }) => output === register);
  const other = change?.inputs.find((input) => input !== register);
  const name = change && BIT_CHANGES.get(change.opcode);
  if (change === undefined) return [...e.take(), ...ops];
  const before = e.take();
  // Compilers have intrinsics for these two, which need no knowledge of the other bits.
  if (name === undefined || other === undefined || !change.inputs.includes(register)) effect(e, "write_SR", register);
  else effect(e, name, change.opcode === Op.INT_AND ? e.unary(Op.INT_NEGATE, other) : other);
  e.copy(control, register);
  unpackFlags(e, flags, register);
  return [...before, ...ops, ...e.take()];
}
