// The values that registers hold on entry. An SSA variable may cover several argument registers, as ARM's `q0` covers
// `d0` and `d1`. Each gets an INPUT of its own, so that it can become a parameter of its own.
//
// Layer: lift. It may import state and the layers before that.

import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";
import { overlaps } from "../pcode/raw.ts";
import type { Editor } from "../simplify/editor.ts";
import type { Parts } from "../state/function-state.ts";
import type { ByteRange } from "./byte-ranges.ts";

export function valueOnEntry(state: Parts<"fn" | "builder" | "environment">, { start, size }: ByteRange): Value {
  const { target, locations } = state.environment;
  const { language } = target;
  const { registerSpace } = language;
  const whole = language.varnode(registerSpace, BigInt(start), size);
  const inside =
    locations.maskOf(whole) === 0 ? [] : locations.registers.filter((register) => overlaps(register, whole));
  let value = NONE;
  for (let at = start; at < start + size; ) {
    const length = Math.min(start + size - at, pieceLength(inside, at));
    const input = inputFor(state, language.varnode(registerSpace, BigInt(at), length));
    if (value === NONE) value = input;
    else value = registerSpace.isBigEndian ? state.builder.join(value, input) : state.builder.join(input, value);
    at += length;
  }
  return value;
}

/** The size of the widest of these registers that starts at a byte; failing any, the distance to the next. */
function pieceLength(registers: readonly Varnode[], at: number): number {
  const starting = registers.filter(({ offset }) => offset === BigInt(at));
  if (starting.length > 0) return Math.max(...starting.map(({ size }) => size));
  return Math.min(...registers.map(({ offset }) => Number(offset) - at).filter((distance) => distance > 0));
}

function inputFor({ fn, builder }: Editor, register: Varnode): Value {
  let index = fn.inputs.findIndex((input) => input.kind === "register" && input.register === register);
  if (index < 0) index = fn.inputs.push({ kind: "register", register }) - 1;
  return builder.leaf(Op.INPUT, register.size, index);
}
