import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { readingThreadPointer, rewriteOps, systemCall, userOpName } from "../idioms.ts";
import { isRelativeBranch } from "../splice.ts";
import { addAtomicInstructions } from "./atomic.ts";
import { defineAvx512 } from "./avx512.ts";
import { defineCryptography } from "./cryptography.ts";
import { evexPlace } from "./evex.ts";
import { ofAvx512, withMissingImmediates } from "./evex-instructions.ts";
import { isFillerLea } from "./fillers.ts";
import { callFixup } from "./fixups.ts";
import { addFlagMoves, withHalfCarry } from "./flags.ts";
import { waitingForInterrupt } from "./halt.ts";
import { addIntegerInstructions } from "./integer.ts";
import { addMaskInstructions } from "./mask-registers.ts";
import { isLongMode, parseOperands, type Semantics } from "./operands.ts";
import { readingProgramCounter } from "./program-counter.ts";
import { throughSegment } from "./segments.ts";
import { defineStringComparisons } from "./string-comparisons.ts";
import { repeated } from "./strings.ts";
import { BLOCK, definer, evexDefiner, INTEGER_SIZES, type VectorSemantics } from "./vector.ts";
import { defineFloatLanes, withoutPredicate } from "./vector-float.ts";
import { defineIntegerLanes } from "./vector-integer.ts";
import { defineVectorMoves } from "./vector-moves.ts";
import { addX87Instructions, DEFAULT_CONTROL_WORD, roundingByControlWord } from "./x87.ts";

/** The general registers lie below this offset. */
const GENERAL_REGISTERS_END = 0x100n;
const BLOCK_INSTRUCTION = /^(MOVS|STOS)([BWDQ])\.REP$/;

export function x86Family(language: Language, compilerId: string): Family {
  const isLong = isLongMode(language);
  const is16Bit = language.id.startsWith("x86:LE:16");
  const isWindows = compilerId.endsWith("windows");
  const threadBase = language.register(isLong === isWindows ? "GS_OFFSET" : "FS_OFFSET");
  const otherSegment = isLong === isWindows ? "fs" : "gs";
  const otherBase = language.register(`${otherSegment.toUpperCase()}_OFFSET`);
  // Near pointers are taken to share one segment, at address 0.
  const values = { FPUControlWord: DEFAULT_CONTROL_WORD, FPUStatusWord: 0n, ...(is16Bit ? { DS: 0n, SS: 0n } : {}) };
  const assumed = Object.entries(values).flatMap(([name, value]) => {
    const register = language.register(name);
    return register === undefined ? [] : [{ register, value, isAddress: false }];
  });
  const withEvex = new Map<string, VectorSemantics>();
  const table = instructions(withEvex);
  return {
    correct(instruction, given, e) {
      const own = evexPlace(instruction) < 0 ? rewritten(e, instruction, table) : ofAvx512(e, instruction, withEvex);
      let ops = own ?? (given && mended(e, instruction, given));
      if (ops === null) return undefined;
      ops = withHalfCarry(e, instruction, ops);
      if (is16Bit) return withNearStack(e, ops);
      if (isLong) ops = clearingUpperHalves(e, ops);
      if (otherBase !== undefined) ops = throughSegment(e, instruction, ops, otherSegment, otherBase);
      return threadBase === undefined ? ops : readingThreadPointer(e, ops, threadBase);
    },
    extend: (lift) =>
      withMissingImmediates(
        language,
        lift,
        (instruction) => ofAvx512(new Emitter(language), instruction, withEvex) ?? null,
      ),
    correctInPlace: (instruction, memory, address) =>
      waitingForInterrupt(language, instruction, memory, address) ??
      (isLong ? undefined : readingProgramCounter(language, instruction, memory, address)),
    callFixup: is16Bit ? undefined : (name) => callFixup(name, isLong),
    entryValues: () => assumed,
    isFiller: isFillerLea,
    stackLimitOffset: isWindows ? undefined : isLong ? 0x70 : 0x30,
    stackGuardOffset: isWindows ? undefined : isLong ? 0x28 : 0x14,
  };
}

function instructions(withEvex: Map<string, VectorSemantics>): Map<string, Semantics> {
  const table = new Map<string, Semantics>();
  for (const name of ["UD2", "HLT", "INT3"]) table.set(name, (e) => void e.emit(Op.TRAP, null));
  table.set("MFENCE", (e) => void e.emit(Op.FENCE, null));
  table.set("VZEROUPPER", zeroUpperBlocks);
  // As Windows has it. That of Linux is in `system.ts`.
  table.set("SYSCALL", (e) =>
    isLongMode(e.language) ? systemCall(e, "syscall", "RAX", ["RAX", "R10", "RDX", "R8", "R9", "RSP"]) : false,
  );
  addIntegerInstructions(table);
  addAtomicInstructions(table);
  addX87Instructions(table);
  const define = definer(table, withEvex);
  defineIntegerLanes(define);
  defineFloatLanes(define);
  defineVectorMoves(define);
  defineCryptography(define);
  defineStringComparisons(define);
  defineAvx512(evexDefiner(withEvex));
  addMaskInstructions(table);
  addFlagMoves(table);
  return table;
}

const zeroUpperBlocks: Semantics = (e) => {
  for (let number = 0; number < (isLongMode(e.language) ? 16 : 8); number++) {
    for (const size of [BLOCK, BLOCK * 2]) e.copy(e.part(e.register(`ZMM${number}`), size, size), 0);
  }
};

/** P-code of our own in place of the data's. */
function rewritten(e: Emitter, instruction: Instruction, table: Map<string, Semantics>): RawOp[] | undefined {
  const { mnemonic } = instruction;
  const semantics = table.get(mnemonic) ?? table.get(withoutPredicate(mnemonic));
  const operands = semantics && parseOperands(e, instruction);
  if (semantics === undefined || operands === undefined) return undefined;
  const isRefused = semantics(e, operands, instruction) === false;
  const ops = e.take();
  return isRefused ? undefined : ops;
}

/** The data's p-code, with a part changed. */
function mended(e: Emitter, { mnemonic }: Instruction, ops: readonly RawOp[]): readonly RawOp[] {
  if (mnemonic[0] === "F") return roundingByControlWord(e, ops);
  if (!mnemonic.endsWith("REP")) return ops;
  const [, name, suffix] = BLOCK_INSTRUCTION.exec(mnemonic) ?? [];
  if (name === undefined) return ops;
  return repeated(e, ops, name === "MOVS", INTEGER_SIZES[suffix as keyof typeof INTEGER_SIZES]);
}

/**
 * A 32-bit write clears the upper half of its register. The data often forgets, and our own p-code leaves it to this.
 */
function clearingUpperHalves(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  let pending: Varnode[] = [];
  for (const op of ops) {
    const { output } = op;
    if (op.opcode === Op.CBRANCH || isRelativeBranch(op)) return ops;
    if (output?.space.kind !== SpaceKind.Register || output.offset >= GENERAL_REGISTERS_END || output.size < 4)
      continue;
    pending = pending.filter(({ offset }) => offset !== output.offset);
    if (output.size === 4) pending.push(output);
  }
  if (pending.length === 0) return ops;
  for (const half of pending) e.emit(Op.INT_ZEXT, e.part(half, 0, 8), half);
  return [...ops, ...e.take()];
}

/** A function's frame is an object of its own, wherever the stack segment lies: its addresses are plain offsets. */
function withNearStack(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  const offsets = new Map<Varnode, Varnode>();
  return rewriteOps(e, ops, (op) => {
    const { output, inputs } = op;
    if (output !== null && userOpName(e, op) === "segment" && inputs[1] === e.register("SS")) {
      const offset = e.snapshot(inputs[2]);
      e.copy(output, e.resize(offset, output.size));
      offsets.set(output, offset);
      return true;
    }
    const pointer = op.opcode === Op.LOAD || op.opcode === Op.STORE ? offsets.get(inputs[1]) : undefined;
    if (pointer !== undefined) e.emit(op.opcode, output, ...inputs.with(1, pointer));
    if (output !== null) offsets.delete(output);
    return pointer !== undefined;
  });
}
