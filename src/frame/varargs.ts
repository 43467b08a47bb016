// Finds whether a pointer can reach the arguments that came on the stack. A variadic function has one in its `va_list`,
// and so has a function that takes the address of a struct parameter.
//
// Those arguments cannot become variables: the C copies them into its frame, where the pointer finds them. A variadic
// function also saves its unnamed registers in a row, and the start of that row tells how many parameters are named.
//
// Layer: frame. It may import lift and the layers before that.
import { signedNumber } from "../ir/linear.ts";
import { liveValues } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Parts } from "../state/function-state.ts";
import type { VarargsArea } from "../state/stack-facts.ts";
import type { Access } from "./accesses.ts";
import type { Escape } from "./escapes.ts";

/** Where each of these registers is saved as it came, if it is. */
function savePlaces(
  { fn: { graph, inputs } }: Parts<"fn">,
  registers: readonly Varnode[],
  accesses: readonly Access[],
): number[][] {
  const places = registers.map((): number[] => []);
  for (const { op, start, isStore } of accesses) {
    const input =
      isStore && graph.opcode(graph.right(op)) === Op.INPUT ? inputs[graph.extra(graph.right(op))] : undefined;
    if (input?.kind === "register") places[registers.indexOf(input.register)]?.push(start);
  }
  return places;
}

/** The first of the registers that lie in a row which ends with register `last` at `end`. */
function firstInRow(places: readonly number[][], last: number, end: number, step: number): number {
  let first = last + 1;
  while (first > 0 && places[first - 1].includes(end - (last - first + 1) * step)) first--;
  return first;
}

/** The longest row that ends with the last register that is saved at all. */
function savedRow(places: readonly number[][], steps: readonly number[]): number {
  const last = places.findLastIndex((offsets) => offsets.length > 0);
  const firsts = (places[last] ?? []).flatMap((end) => steps.map((step) => firstInRow(places, last, end, step)));
  const first = Math.min(places.length, ...firsts);
  return first < last || last === places.length - 1 ? first : places.length;
}

/** Null if no pointer reaches the arguments. */
export function findVarargsArea(
  state: Parts<"fn" | "environment">,
  accesses: readonly Access[],
  escapes: readonly Escape[],
): VarargsArea | null {
  const { integers, floats, firstIncoming, convention } = state.environment.locations;
  const size = convention.stackSlotSize;
  const places = savePlaces(state, integers, accesses);
  // Some conventions save the registers right below the stack's arguments, so that one pointer walks over both.
  const below = convention.variadic.isContiguous
    ? firstInRow(places, integers.length - 1, firstIncoming - size, size)
    : integers.length;
  const start = firstIncoming - (integers.length - below) * size;
  // The address of the first argument may also be only the end of the last local.
  const isInArguments = ({ offset, isCompared, reachesDown }: Escape): boolean =>
    offset >= start && offset < firstIncoming + 0x10000 && (offset > firstIncoming || !(isCompared || reachesDown));
  const lowest = escapes.filter(isInArguments).reduce((least, { offset }) => Math.min(least, offset), Infinity);
  if (lowest === Infinity) return null;
  const firstSlot = Math.max(0, Math.floor((lowest - firstIncoming) / size));
  const highest = accesses.reduce((most, access) => Math.max(most, access.start + access.size), 0);
  const firstRegister = convention.variadic.isContiguous
    ? integers.length + Math.floor((lowest - firstIncoming) / size)
    : savedRow(places, [size]);
  return {
    alignment: largestRounding(state),
    firstSlot,
    leastSlots: Math.max(firstSlot, Math.ceil((highest - firstIncoming) / size)),
    firstRegister: firstSlot > 0 ? integers.length : Math.min(Math.max(firstRegister, 1), integers.length),
    firstFloat: convention.variadic.isContiguous ? floats.length : savedFloats(savePlaces(state, floats, accesses)),
  };
}

/** `va_arg` rounds its pointer up for an over-aligned struct, and counts on the caller to have aligned the slots. */
function largestRounding({ fn }: Parts<"fn">): number {
  const { graph } = fn;
  let largest = 1;
  for (const value of liveValues(fn)) {
    const isMasked = graph.opcode(value) === Op.INT_AND && graph.isConstant(graph.right(value));
    const step = isMasked ? Number(-signedNumber(graph, graph.right(value))) : 0;
    if (step === 32 || step === 64) largest = Math.max(largest, step);
  }
  return largest;
}

function savedFloats(places: readonly number[][]): number {
  return savedRow(places, [8, 16]);
}
