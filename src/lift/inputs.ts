// The values that registers hold on entry. An SSA variable may cover several argument registers, as ARM's `q0` covers
// `d0` and `d1`. Each gets an INPUT of its own, so that it can become a parameter of its own.
//
// Layer: lift. It may import state and the layers before that.

import type { Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";
import { overlaps, type Storage } from "../pcode/raw.ts";
import type { Editor } from "../simplify/editor.ts";
import type { Environment } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import type { Locations } from "../state/locations.ts";
import type { ByteRange } from "./byte-ranges.ts";

const knownPieces = new WeakMap<Locations, Map<number, readonly RegisterStorage[]>>();

type RegisterStorage = Storage & { kind: "register" };

export function valueOnEntry(state: Parts<"fn" | "builder" | "environment">, range: ByteRange): Value {
  const { builder, environment } = state;
  const known = knownPieces.get(environment.locations) ?? new Map<number, readonly RegisterStorage[]>();
  const key = range.start * 16 + range.size;
  let pieces = known.get(key);
  if (pieces === undefined) {
    pieces = cutIntoPieces(environment, range);
    knownPieces.set(environment.locations, known.set(key, pieces));
  }
  let value = inputFor(state, pieces[0]);
  for (let at = 1; at < pieces.length; at++) {
    const input = inputFor(state, pieces[at]);
    value = pieces[at].register.space.isBigEndian ? builder.join(value, input) : builder.join(input, value);
  }
  return value;
}

function cutIntoPieces(
  { target: { language }, locations }: Environment,
  { start, size }: ByteRange,
): RegisterStorage[] {
  const { registerSpace } = language;
  const whole = language.varnode(registerSpace, BigInt(start), size);
  const inside = locations.registers.filter((register) => overlaps(register, whole));
  const pieces: RegisterStorage[] = [];
  for (let at = start; at < start + size; ) {
    const length = Math.min(start + size - at, pieceLength(inside, at));
    pieces.push({ kind: "register", register: language.varnode(registerSpace, BigInt(at), length) });
    at += length;
  }
  return pieces;
}

/** The size of the widest of these registers that starts at a byte; failing any, the distance to the next. */
function pieceLength(registers: readonly Varnode[], at: number): number {
  const starting = registers.filter(({ offset }) => offset === BigInt(at));
  if (starting.length > 0) return Math.max(...starting.map(({ size }) => size));
  return Math.min(...registers.map(({ offset }) => Number(offset) - at).filter((distance) => distance > 0));
}

function inputFor({ fn, builder }: Editor, storage: RegisterStorage): Value {
  let index = fn.inputs.indexOf(storage);
  if (index < 0) index = fn.inputs.push(storage) - 1;
  return builder.leaf(Op.INPUT, storage.register.size, index);
}
