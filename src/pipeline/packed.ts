// The stored form of a function that is ready to be written: its packed graph, with its schedule and its type variables
// under the values' new numbers.
//
//
// Layer: pipeline. It may import verify and the layers before that.

import type { Prepared } from "../c/lower/scope.ts";
import { IntList } from "../containers/int-list.ts";
import { fromVarints, toVarints } from "../containers/varints.ts";
import { readValueList } from "../ir/graph.ts";
import { writeLive } from "../ir/pack.ts";
import { liveValues } from "../ir/walk.ts";
import { type PackedState, packState, unpackState } from "../state/function-state.ts";
import type { ValueTypes } from "../types/collect.ts";

export interface PackedPrepared {
  readonly state: PackedState;
  readonly pointer: bigint;
  readonly movesCalls: boolean;
  /** For each value its flags and its type variable; then the statements of each block. */
  readonly bytes: Uint8Array;
  /** Of its constraints, only these are asked for again. */
  readonly references: ValueTypes["references"];
}

const NAMED = 1;
const POINTER = 2;
const FLAG_BITS = 2;

const out = new IntList(1024);

export function packPrepared({ state, pointer, schedule, valueTypes }: Prepared): PackedPrepared {
  const { values, isNamed, statements, movesCalls } = schedule;
  const { variables, isPointer, references } = valueTypes;
  const { packed, numbers } = packState(state);
  out.length = 0;
  out.extend(values.length + 1);
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    out.set(
      numbers[value],
      (variables[value] << FLAG_BITS) | (isNamed[value] ? NAMED : 0) | (isPointer[value] ? POINTER : 0),
    );
  }
  for (let index = 0; index < statements.length; index++) writeLive(statements[index], numbers, out);
  return { state: packed, pointer, movesCalls, bytes: toVarints(out), references };
}

export function unpackPrepared({ state: packed, pointer, movesCalls, bytes, references }: PackedPrepared): Prepared {
  const state = unpackState(packed);
  const words = fromVarints(bytes);
  const { count } = state.fn.graph;
  const isNamed = new Uint8Array(count);
  const isPointer = new Uint8Array(count);
  const variables = new Int32Array(count);
  for (let value = 1; value < count; value++) {
    isNamed[value] = words[value] & NAMED;
    isPointer[value] = words[value] & POINTER ? 1 : 0;
    variables[value] = words[value] >> FLAG_BITS;
  }
  let at = count;
  const statements = state.fn.blocks.map(() => {
    const list = readValueList(words, at);
    at += 1 + list.length;
    return list;
  });
  const schedule = { values: liveValues(state.fn), isNamed, movesCalls, statements };
  return { state, pointer, schedule, valueTypes: { variables, isPointer, references } };
}
