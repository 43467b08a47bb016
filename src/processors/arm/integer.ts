import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { callOther, effect, guardedDivision, loadLinked, storeConditional, systemCall, userOpName } from "../idioms.ts";
import { integerLanes, mapLanes, reverseBits, saturate } from "./lane-arithmetic.ts";

/** Takes the general registers that the instruction names, in order, and its last immediate or 0. */
export type Semantics = (e: Emitter, registers: Varnode[], immediate: number) => void;

const SYSTEM_CALL_REGISTERS = ["r7", "r0", "r1", "r2", "r3", "r4", "r5"];
const SPECIAL_REGISTER = /^(primask|faultmask|basepri(_max)?|control|[mp]sp(lim)?|ipsr)$/;

function addExclusives(table: Map<string, Semantics>, load: string, store: string): void {
  const setStatus = (e: Emitter, status: Varnode, pointer: Varnode, value: Varnode) =>
    e.emit(Op.INT_ZEXT, status, e.not(storeConditional(e, pointer, value)));
  for (const [suffix, size] of Object.entries({ "": 4, b: 1, h: 2 })) {
    table.set(load + suffix, (e, [to, base], offset) =>
      e.copy(to, e.resize(loadLinked(e, e.offset(base, offset), size), 4)),
    );
    table.set(store + suffix, (e, [status, from, base], offset) =>
      setStatus(e, status, e.offset(base, offset), e.resize(from, size)),
    );
  }
  const lowThenHigh = (e: Emitter, pair: Varnode[]) => (e.language.isBigEndian ? pair.toReversed() : pair);
  table.set(`${load}d`, (e, [first, second, base]) => {
    const value = loadLinked(e, base, 8);
    for (const [half, to] of lowThenHigh(e, [first, second]).entries()) {
      e.emit(Op.SUBPIECE, to, value, e.constant(half * 4, 4));
    }
  });
  table.set(`${store}d`, (e, [status, first, second, base]) => {
    const [low, high] = lowThenHigh(e, [first, second]);
    setStatus(e, status, base, e.op(Op.PIECE, 8, high, low));
  });
}

function addSaturating(table: Map<string, Semantics>): void {
  for (const [prefix, isSigned] of Object.entries({ q: true, uq: false })) {
    const { saturatingAdd, saturatingSubtract } = integerLanes(isSigned);
    for (const [name, compute] of Object.entries({ add: saturatingAdd, sub: saturatingSubtract })) {
      for (const [suffix, size] of Object.entries({ 8: 1, 16: 2, "": 4 })) {
        table.set(prefix + name + suffix, (e, [to, a, b]) => {
          const lanesOf = (whole: Varnode) =>
            Array.from({ length: 4 / size }, (_, at) => e.part(whole, at * size, size));
          const results = mapLanes(e, [lanesOf(a), lanesOf(b)], compute);
          for (const [at, lane] of lanesOf(to).entries()) e.copy(lane, results[at]);
        });
      }
    }
  }
}

export function integerCorrections(): Map<string, Semantics> {
  const table = new Map<string, Semantics>();
  for (const [name, opcode] of Object.entries({ sdiv: Op.INT_SDIV, udiv: Op.INT_DIV })) {
    table.set(name, (e, [to, a, b]) => e.copy(to, guardedDivision(e, opcode, a, b, e.constant(0, 4))));
  }
  table.set("rev", (e, [to, a]) => e.emit(Op.BYTE_SWAP, to, a));
  table.set("rbit", (e, [to, a]) => e.copy(to, reverseBits(e, a)));
  for (const name of ["udf", "bkpt"]) table.set(name, (e) => e.emit(Op.TRAP, null));
  for (const name of ["dmb", "dsb", "isb"]) table.set(name, (e) => e.emit(Op.FENCE, null));
  for (const name of ["pld", "pldw", "pli", "clrex", "yield"]) table.set(name, () => {});
  for (const name of ["svc", "swi"]) {
    table.set(name, (e) => systemCall(e, "software_interrupt", "r0", SYSTEM_CALL_REGISTERS));
  }
  addSaturating(table);
  addExclusives(table, "ldrex", "strex");
  addExclusives(table, "ldaex", "stlex");
  return table;
}

/** Emits what a user op of `ssat` or `usat` means. The data gives Thumb's `ssat` its width less one. */
export function emitSaturation(e: Emitter, op: RawOp, ops: readonly RawOp[], isThumb: boolean): boolean {
  const [, signedness, asksWhether] = /^(Signed|Unsigned)(Does)?Saturate$/.exec(userOpName(e, op) ?? "") ?? [];
  const { output, inputs } = op;
  if (signedness === undefined || output === null) return false;
  const value = inputs[1];
  const given = ops.findLast((other) => other.opcode === Op.COPY && other.output === inputs[2])?.inputs[0] ?? inputs[2];
  if (given.space.kind !== SpaceKind.Constant) return false;
  const width = Number(given.offset) + (isThumb && signedness === "Signed" ? 1 : 0);
  const result = saturate(e, value, width, true, signedness === "Signed");
  e.copy(output, e.resize(asksWhether ? e.test(Op.INT_NOTEQUAL, result, value) : result, output.size, !asksWhether));
  return true;
}

/**
 * Cortex-M's `mrs` and `msr`. The data spells them as opaque questions, whose names have `primask` the wrong way round.
 */
export function emitSpecialMove(e: Emitter, name: string, operands: string): boolean {
  const [to, from] = operands.split(",").map((operand) => operand.trim());
  const [special, general] = name === "mrs" ? [from, to] : [to, from];
  const register = e.language.register(general);
  if (!SPECIAL_REGISTER.test(special) || register === undefined) return false;
  if (name === "mrs") e.copy(register, callOther(e, `read_${special}`, 4, []));
  else effect(e, `write_${special}`, register);
  return true;
}
