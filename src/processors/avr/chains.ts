// Sequences by which 8-bit instructions do one wider thing.
import { Op } from "../../pcode/opcode.ts";
import { SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { overlap } from "../splice.ts";
import { general } from "./registers.ts";

/** The instruction word at a distance, counted in words; 0, which is `nop`, outside the memory. */
export type Words = (distance: number) => number;

const READ_STATUS = 0xb60f;
const WRITE_STATUS = 0xbe0f;
const DISABLE_INTERRUPTS = 0x94f8;
const IN = 0xb600;
const OUT = 0xbe00;
const STACK_LOW = 0xd;
const STACK_HIGH = 0xe;

interface Step {
  readonly kind: "add" | "subtract" | "compare";
  readonly takesCarry: boolean;
  readonly to: Varnode;
  readonly from: Varnode;
}

const target = (word: number): number => (word >> 4) & 31;
const immediate = (word: number): number => ((word >> 4) & 0xf0) | (word & 15);

function stepOf(e: Emitter, word: number): Step | undefined {
  const { language } = e;
  const withRegister = (kind: Step["kind"], takesCarry: boolean): Step => {
    const from = general(language, ((word >> 5) & 16) | (word & 15));
    return { kind, takesCarry, to: general(language, target(word)), from };
  };
  const withImmediate = (kind: Step["kind"], takesCarry: boolean): Step => {
    return { kind, takesCarry, to: general(language, target(word) | 16), from: e.constant(immediate(word), 1) };
  };
  if ((word & 0xfe00) === 0x9600) {
    const to = general(language, 24 + (target(word) & 3) * 2, 2);
    const from = e.constant(((word >> 2) & 0x30) | (word & 15), 2);
    return { kind: word & 0x100 ? "subtract" : "add", takesCarry: false, to, from };
  }
  if (word >> 12 === 3) return withImmediate("compare", false);
  if (word >> 13 === 2) return withImmediate("subtract", (word & 0x1000) === 0);
  if (word >> 13 !== 0 || (word & 0xc00) === 0) return undefined;
  const kind = (["compare", "subtract", "add"] as const)[((word >> 10) & 3) - 1];
  return withRegister(kind, ((word & 0x1000) !== 0) === (kind === "add"));
}

/** The parts side by side, least significant first. */
function whole(e: Emitter, parts: readonly Varnode[]): Varnode {
  return parts.reduce((low, high) => e.op(Op.PIECE, low.size + high.size, high, low));
}

/** Joins neighbours that make a pair of registers, which is the widest that a convention names. */
function inPairs(e: Emitter, parts: readonly Varnode[]): Varnode[] {
  const isPair = (low: Varnode | undefined, high: Varnode | undefined): boolean =>
    low?.space.kind === SpaceKind.Register &&
    low.size === 1 &&
    low.offset % 2n === 0n &&
    high === general(e.language, Number(low.offset) + 1);
  return parts.flatMap((part, at) => {
    if (isPair(parts[at - 1], part)) return [];
    return isPair(part, parts[at + 1]) ? general(e.language, Number(part.offset), 2) : part;
  });
}

/** A sum, a difference or a comparison whose carry runs on. Gives how many instructions it emitted. */
export function emitCarryChain(e: Emitter, words: Words): number {
  const first = stepOf(e, words(0));
  if (first === undefined || first.takesCarry) return 0;
  const steps = [first];
  const loads: { at: number; to: Varnode; value: Varnode }[] = [];
  let best = { count: 0, steps: 0 };
  for (let at = 1, size = first.to.size; size < 8; at++) {
    const word = words(at);
    const isUsed = (register: Varnode): boolean => steps.some(({ to }) => overlap(to, register));
    // A comparison has no form with both a carry and an immediate, so `ldi` comes between.
    if (word >> 12 === 14 && first.kind === "compare" && loads.length < steps.length) {
      loads.push({ at, to: general(e.language, target(word) | 16), value: e.constant(immediate(word), 1) });
      continue;
    }
    const step = stepOf(e, word);
    if (!step?.takesCarry || step.kind !== first.kind) break;
    if (step.kind !== "compare" && (isUsed(step.to) || isUsed(step.from))) break;
    const current = (register: Varnode): Varnode => loads.findLast(({ to }) => to === register)?.value ?? register;
    steps.push({ ...step, to: current(step.to), from: current(step.from) });
    size += 1;
    if ((size & (size - 1)) === 0) best = { count: at + 1, steps: steps.length };
  }
  if (best.count === 0) return 0;
  emitSteps(e, steps.slice(0, best.steps));
  for (const { at, to, value } of loads) if (at < best.count) e.copy(to, value);
  return best.count;
}

function emitSteps(e: Emitter, steps: readonly Step[]): void {
  const [{ kind }] = steps;
  const [places, sources] = (["to", "from"] as const).map((side) =>
    inPairs(
      e,
      steps.map((step) => step[side]),
    ),
  );
  const [a, b] = [whole(e, places), whole(e, sources)];
  const isSum = kind === "add";
  const result = e.binary(isSum ? Op.INT_ADD : Op.INT_SUB, a, b);
  const part = (offset: number, size: number): Varnode => e.op(Op.SUBPIECE, size, result, e.constant(offset, 4));
  const [carry, zero, negative, overflow, sign] = [..."CZNVS"].map((letter) => e.register(`${letter}flg`));
  e.emit(isSum ? Op.INT_CARRY : Op.INT_LESS, carry, a, b);
  e.emit(isSum ? Op.INT_SCARRY : Op.INT_SBORROW, overflow, a, b);
  e.copy(negative, e.isNegative(result));
  // After a sum, only the last byte counts.
  e.copy(zero, isSum ? e.test(Op.INT_EQUAL, part(result.size - 1, 1), 0) : e.test(Op.INT_EQUAL, a, b));
  e.copy(sign, isSum ? e.test(Op.BOOL_XOR, negative, overflow) : e.test(Op.INT_SLESS, a, b));
  if (kind === "compare") return;
  let offset = 0;
  for (const place of places) {
    e.copy(place, part(offset, place.size));
    offset += place.size;
  }
}

/** Both halves of the stack pointer, read or written. Gives how many instructions it emitted. */
export function emitStackPointerMove(e: Emitter, words: Words): number {
  const isGuarded = words(0) === READ_STATUS && words(1) === DISABLE_INTERRUPTS && words(3) === WRITE_STATUS;
  const moves = isGuarded ? [words(2), words(4)] : [words(0), words(1)];
  for (const direction of isGuarded ? [OUT] : [IN, OUT]) {
    const [low, high] = [STACK_LOW, STACK_HIGH].map((port) =>
      moves.find((word) => (word & 0xfe0f) === direction + port),
    );
    if (low === undefined || high === undefined || target(high) !== target(low) + 1) continue;
    const pair = general(e.language, target(low), 2);
    if (direction === IN) e.copy(pair, e.register("SP"));
    else e.copy(e.register("SP"), pair);
    return isGuarded ? 5 : 2;
  }
  return 0;
}
