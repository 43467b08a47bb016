// The 64 registers of VSX. AltiVec has the upper 32 of them, and each float register is the first half of one of the
// lower 32. Lanes are numbered as in the Power ISA, from the most significant, in either byte order.

import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { type LaneFunction, mapLanes } from "../arm/lane-arithmetic.ts";
import type { Emitter } from "../emitter.ts";
import { setConditionField } from "./condition.ts";
import { type Field, fieldA, fieldB, fieldC, fieldD, type Semantics } from "./fields.ts";

export const LANE_SIZES = Object.entries({ b: 1, h: 2, w: 4, d: 8 });

export const [vD, vA, vB, vC] = [fieldD, fieldA, fieldB, fieldC].map(
  (field): Field =>
    (word) =>
      32 + field(word),
);
export const xT: Field = (word) => fieldD(word) | ((word & 1) << 5);
export const xA: Field = (word) => fieldA(word) | ((word & 4) << 3);
export const xB: Field = (word) => fieldB(word) | ((word & 2) << 4);
export const xC: Field = (word) => fieldC(word) | ((word & 8) << 2);

export function lanesOf(e: Emitter, register: number, size: number): Varnode[] {
  const whole = e.register(`vs${register}`);
  return Array.from({ length: 16 / size }, (_, index) => e.part(whole, 16 - (index + 1) * size, size));
}

/** The place of a scalar. What scalar instructions leave in the other half is undefined. */
export function scalarOf(e: Emitter, register: number): Varnode {
  return lanesOf(e, register, 8)[0];
}

export function setLanes(e: Emitter, register: number, lanes: readonly Varnode[]): void {
  const values = lanes.map((lane) => e.snapshot(lane));
  for (const [index, to] of lanesOf(e, register, lanes[0].size).entries()) e.copy(to, values[index]);
}

export function repeated(value: Varnode): Varnode[] {
  return new Array(16 / value.size).fill(value);
}

/** Makes the lanes of the result from all lanes of the sources. */
export function shuffling(
  to: Field,
  from: readonly Field[],
  size: number,
  compute: (e: Emitter, sources: Varnode[][], word: number) => Varnode[],
): Semantics {
  return (e, word) => {
    const sources = from.map((field) => lanesOf(e, field(word), size));
    setLanes(e, to(word), compute(e, sources, word));
  };
}

export function lanewise(to: Field, from: readonly Field[], size: number, compute: LaneFunction): Semantics {
  return shuffling(to, from, size, (e, sources) => mapLanes(e, sources, compute));
}

/** With a dot, a comparison also notes in cr6 whether it holds for all lanes, and whether for none. */
export function setComparison(table: Map<string, Semantics>, name: string, to: Field, semantics: Semantics): void {
  table.set(name, semantics).set(`${name}.`, (e, word) => {
    semantics(e, word);
    const [high, low] = lanesOf(e, to(word), 8);
    const holdsForAll = e.test(Op.INT_EQUAL, e.binary(Op.INT_AND, high, low), -1);
    const holdsForNone = e.test(Op.INT_EQUAL, e.binary(Op.INT_OR, high, low), 0);
    setConditionField(e, 6, [holdsForAll, e.constant(0, 1), holdsForNone]);
  });
}
