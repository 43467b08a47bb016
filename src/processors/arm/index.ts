import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import {
  codeAddress,
  registerSet,
  rewriteOps,
  substitute,
  threadPointer,
  userOpName,
  withoutProgramCounter,
  wordAt,
} from "../idioms.ts";
import { contextFlag, modeInLowBit } from "../modes.ts";
import { callFixup } from "./fixups.ts";
import { emitSaturation, emitSpecialMove, integerCorrections } from "./integer.ts";
import { emitNeon } from "./neon.ts";
import { emitLaneMove, emitStructures } from "./neon-memory.ts";
import { type ConditionOf, guardIndex, liftingRuns } from "./predication.ts";
import { bits, general } from "./registers.ts";
import { emitVfp } from "./vfp.ts";

const READ_THREAD_POINTER = 0x0e1d0f70;
/** `ldr pc, [sp], #n`, which the data takes for a jump. */
const POP_PROGRAM_COUNTER = 0x049df000;
/** `vmov d0, r0, r1`, by which a `double` arrives under the soft-float ABI. The data makes a sum of it. */
const JOIN_WORDS = 0x0c400b10;
const CONDITIONS = ["eq", "ne", "cs", "cc", "mi", "pl", "vs", "vc", "hi", "ls", "ge", "lt", "gt", "le"];
const CONDITION_IN_THUMB = /\.(eq|ne|cs|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)\b/;
const THUMB_LOGIC = /^(ands|orrs|orns|eors|bics|movs|mvns|tst|teq)$/;

export function armFamily(language: Language): Family {
  const isThumb = contextFlag(language, "TMode");
  const hasBigEndianCode = language.isBigEndian && !language.id.includes("LEBE");
  const table = integerCorrections();
  const control = language.register("fpscr");
  const bookkeeping = [language.register("ISAModeSwitch"), language.register("TB")];
  const scratch = registerSet(language, "tmpNG tmpZR tmpCY tmpOV shift_carry mult_addr");

  const conditionOf: ConditionOf = ({ mnemonic, nextContext, bytes }) => {
    const code = isThumb(nextContext)
      ? CONDITIONS.indexOf(CONDITION_IN_THUMB.exec(mnemonic)?.[1] ?? "")
      : wordAt(bytes, hasBigEndianCode) >>> 28;
    return code in CONDITIONS ? code : undefined;
  };

  function emitWhole(e: Emitter, instruction: Instruction, name: string, word: number): boolean {
    if (name === "mrs" || name === "msr") return emitSpecialMove(e, name, instruction.operands);
    const semantics = table.get(name);
    if (semantics === undefined) return emitCoprocessor(e, word);
    const { operands } = instruction;
    const registers = (operands.match(/\b(r\d+|sp|lr|pc)\b/g) ?? []).map((register) => e.register(register));
    // The data shows the sources of Thumb's `qsub` in the order of the encoding.
    if (name === "qsub" && isThumb(instruction.nextContext)) registers.push(...registers.splice(1, 1));
    semantics(e, registers, Number(/#(0x[0-9a-f]+)/.exec(operands)?.[1] ?? 0));
    return true;
  }

  function patch(e: Emitter, ops: readonly RawOp[], name: string, thumb: boolean): readonly RawOp[] {
    const counter = e.register("pc");
    const literal = ops.find(({ opcode, inputs }) => opcode === Op.COPY && inputs[0].space.kind === SpaceKind.Memory);
    const rewritten = rewriteOps(e, ops, (op) => {
      const { opcode, output, inputs } = op;
      if (userOpName(e, op) === "setISAMode") return true;
      if (name === "ldrd" && literal !== undefined) return loadingHalves(e, op, literal);
      if (opcode === Op.CALLOTHER) return (name === "ssat" || name === "usat") && emitSaturation(e, op, ops, thumb);
      if (output !== counter || opcode !== Op.INT_AND || inputs[1].offset !== 0xfffffffen) {
        return output !== null && bookkeeping.includes(output);
      }
      e.copy(counter, inputs[0]);
      return true;
    });
    return withoutProgramCounter(e, rewritten, counter);
  }

  return {
    hasLiteralPools: true,
    scratch,
    callFixup,
    extend: (lift) => liftingRuns(language, lift, conditionOf, scratch),
    correct(instruction, ops, e) {
      const { mnemonic, nextContext } = instruction;
      const thumb = isThumb(nextContext);
      const word = thumb ? thumbAsArm(instruction, hasBigEndianCode) : wordAt(instruction.bytes, hasBigEndianCode);
      const isPredicated = conditionOf(instruction) !== undefined;
      const name = mnemonic.split(".")[0].slice(0, isPredicated && !thumb ? -2 : undefined);
      const guard = isPredicated ? guardOf(ops ?? []) : [];

      const isEmitted = guard !== undefined && emitWhole(e, instruction, name, word);
      const emitted = e.take();
      if (isEmitted) return [...guard, ...emitted];
      if (ops === null) return undefined;
      const isReturn = !thumb && (word & 0x0ffff000) === POP_PROGRAM_COUNTER;
      const patched = patch(e, withLiteralAddress(e, isReturn ? returning(ops) : ops), name, thumb);
      return thumb && THUMB_LOGIC.test(name) ? withShifterCarry(e, patched) : patched;
    },
    codeAt: modeInLowBit(language, "TMode"),
    entryValues: () => (control ? [{ register: control, value: 0n, isAddress: false }] : []),
  };
}

/** The ARM encoding of a Thumb VFP, NEON or coprocessor instruction; 0 for any other. */
function thumbAsArm({ bytes, length }: Instruction, isBigEndian: boolean): number {
  if (length !== 4) return 0;
  const stored = wordAt(bytes, isBigEndian);
  const word = isBigEndian ? stored : ((stored << 16) | (stored >>> 16)) >>> 0;
  const rest = word & 0xffffff;
  if (((word >>> 24) & 0xef) === 0xef) return 0xf2000000 + (bits(word, 28) << 24) + rest;
  if (word >>> 24 === 0xf9 && !bits(word, 20)) return 0xf4000000 + rest;
  return ((word >>> 24) & 0xef) === 0xee || word >>> 20 === 0xec4 ? word : 0;
}

/** The ops with which a predicated instruction skips itself. */
function guardOf(ops: readonly RawOp[]): readonly RawOp[] | undefined {
  const at = guardIndex(ops);
  return at < 0 ? undefined : ops.slice(0, at + 1);
}

/** The data swaps the words of a little-endian `ldrd` from a literal pool. */
function loadingHalves(e: Emitter, op: RawOp, literal: RawOp): boolean {
  if (op.opcode !== Op.SUBPIECE || op.output === null) return op === literal;
  const { space, offset } = literal.inputs[0];
  e.copy(op.output, e.language.varnode(space, offset + 4n - op.inputs[1].offset, 4, true));
  return true;
}

/** For ARM's `ldrd`, `ldrh` and kin from a literal pool, the data takes the literal itself for its address. */
function withLiteralAddress(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  const load = ops.find(({ opcode, inputs }) => opcode === Op.LOAD && inputs[1].space.kind === SpaceKind.Memory);
  if (load === undefined) return ops;
  const { space, offset } = load.inputs[1];
  const isLiteral = (varnode: Varnode): boolean =>
    varnode.space === space && varnode.offset === offset && varnode.size === 4;
  const isGuard = ({ opcode }: RawOp): boolean => opcode === Op.CBRANCH;
  return ops.flatMap((op) =>
    isGuard(op) ? op : substitute([op], (it) => (isLiteral(it) ? codeAddress(e, offset) : it)),
  );
}

function returning(ops: readonly RawOp[]): RawOp[] {
  return ops.map((op) => (op.opcode === Op.BRANCHIND ? { ...op, opcode: Op.RETURN } : op));
}

function emitCoprocessor(e: Emitter, word: number): boolean {
  if (word >>> 25 === 0x79) return emitNeon(e, word);
  if (word >>> 24 === 0xf4 && !bits(word, 20)) return emitStructures(e, word);
  if ((word & 0x0fff0fff) === READ_THREAD_POINTER) {
    e.copy(general(e, bits(word, 12, 4)), threadPointer(e));
    return true;
  }
  const hasFloatUnit = e.language.register("d31") !== undefined;
  if (hasFloatUnit && (word & 0x0ff00fd0) === JOIN_WORDS && word >>> 28 !== 15) {
    const to = e.register(`d${bits(word, 5) * 16 + bits(word, 0, 4)}`);
    e.emit(Op.PIECE, to, general(e, bits(word, 16, 4)), general(e, bits(word, 12, 4)));
    return true;
  }
  // Without a float unit these encodings belong to some other coprocessor.
  if (bits(word, 24, 4) !== 14 || !hasFloatUnit) return false;
  return (word & 0xf10) === 0xb10 && word >>> 28 !== 15 ? emitLaneMove(e, word) : emitVfp(e, word);
}

/** The data works out the carry of a Thumb-2 shifted operand, then leaves the flag as it was. */
function withShifterCarry(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  const [shifted, carry, zero] = ["shift_carry", "CY", "ZR"].map((name) => e.register(name));
  const writes = (register: typeof carry) => ops.some(({ output }) => output === register);
  if (!writes(shifted) || !writes(zero) || writes(carry)) return ops;
  return [...ops, { opcode: Op.COPY, output: carry, inputs: [shifted] }];
}
