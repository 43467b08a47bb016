// How many bytes of a result register have a meaning. That tells `int` from `long`, and `float` from `double`:
//
//     mov eax, [rdi]        4 bytes, with zeros above
//     sete al               1 byte, with whatever was there above
//
// Layer: signatures. It may import frame and the layers before that.

import { isStray } from "../../frame/accesses.ts";
import type { Value } from "../../ir/graph.ts";
import { callIndexOf, isZero } from "../../ir/match.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Editor } from "../../simplify/editor.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Location } from "../../state/locations.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites">;

export interface ResultWidth {
  readonly size: number;
  /** What every path puts above those bytes. With `float`, the register holds the value in its own, wider format. */
  readonly extension: "none" | "zero" | "sign" | "float";
  /** The value is cut from a wider one, and a C compiler might leave the rest in the register. */
  readonly isCut: boolean;
}

function width(size: number, extension: ResultWidth["extension"] = "none", isCut = false): ResultWidth {
  return { size, extension, isCut };
}

/** `values` are all that the register may hold at a return. */
export function resultWidth(state: State, location: Location, values: readonly Value[]): ResultWidth {
  const { graph } = state.fn;
  const { locations } = state.environment;
  const whole = locations.sizeOf(location);
  const isFloat = locations.isFloat(location);
  let size = whole;
  for (const value of values) {
    if (graph.opcode(value) !== Op.PIECE) continue;
    const above = graph.left(value);
    const isNothingAbove = isStray(state, graph.opcode(above) === Op.SUBPIECE ? graph.left(above) : above);
    if (isNothingAbove) size = Math.min(size, graph.size(graph.right(value)));
  }
  if (size < whole) return width(isFloat ? Math.max(size, 4) : size);
  if (!isFloat) return integerWidth(state, whole, values);
  return locations.widensFloats ? convertedWidth(state, whole, values) : floatWidth(state, whole, values);
}

/** Where registers hold every float as a `double`, a `float` is one that rounding would not change. */
function convertedWidth({ fn: { graph }, builder }: Editor, whole: number, values: readonly Value[]): ResultWidth {
  const computed = values.filter((value) => !graph.isConstant(value));
  const sizes = computed.map((value) =>
    graph.opcode(value) === Op.FLOAT_FLOAT2FLOAT ? graph.size(graph.left(value)) : whole,
  );
  const widest = Math.max(4, ...sizes);
  const isExact = (value: Value): boolean =>
    builder.make(Op.FLOAT_FLOAT2FLOAT, whole, builder.make(Op.FLOAT_FLOAT2FLOAT, widest, value)) === value;
  return widest < whole && computed.length > 0 && values.every(isExact) ? width(widest, "float") : width(whole);
}

/** Elsewhere a `float` fills the low half of its register. */
function floatWidth(
  { fn: { graph }, builder, environment }: State,
  whole: number,
  values: readonly Value[],
): ResultWidth {
  const isComputedWord = (value: Value): boolean =>
    graph.size(value) === 4 && graph.opcode(value) !== Op.SUBPIECE && !graph.isConstant(value);
  const isSingle = (value: Value): boolean => {
    if (graph.opcode(value) !== Op.PIECE) return builder.bitLength(value) <= 32;
    const above = graph.left(value);
    // A 32-bit processor puts a `double` together from two words.
    const isWordPair = environment.target.abi.model.pointerSize < 8 && graph.opcode(above) !== Op.SUBPIECE;
    return isComputedWord(graph.right(value)) && !isComputedWord(above) && !graph.isConstant(above) && !isWordPair;
  };
  // Zero is the same in both sizes.
  if (whole !== 8 || values.every((value) => isZero(graph, value)) || !values.every(isSingle)) return width(whole);
  return width(4, values.every((value) => builder.bitLength(value) <= 32) ? "zero" : "none");
}

function integerWidth(
  { fn: { graph }, builder, sites, environment }: State,
  whole: number,
  values: readonly Value[],
): ResultWidth {
  const isDeclaredInt = (value: Value): boolean => {
    const size =
      graph.opcode(value) === Op.RESULT ? sites[callIndexOf(graph, value)].prototype?.returnType.size : undefined;
    return size !== undefined && size >= 4 && size < whole;
  };
  const { wordExtension } = environment.locations;
  // Where callers rely on the extension, it must stay as the code has it.
  if (values.some(isDeclaredInt)) return width(wordExtension === "by-type" ? whole : 4);
  if (whole !== 8) return width(whole);

  const fits = (extend: Op): boolean =>
    values.every(
      (value) => builder.make(extend, 8, builder.slice(value, 0, 4)) === value || builder.bitLength(value) < 32,
    );
  const isCut = (value: Value): boolean => {
    if (graph.opcode(value) !== Op.INT_ZEXT || graph.opcode(graph.left(value)) !== Op.SUBPIECE) return false;
    // These have no wider C value: they get the size of what is read of them.
    const source = graph.opcode(graph.left(graph.left(value)));
    return source !== Op.INPUT && source !== Op.MULTIEQUAL && source !== Op.RESULT;
  };
  if (wordExtension !== "zero" && fits(Op.INT_SEXT)) return width(4, "sign", values.some(isCut));
  return wordExtension !== "sign" && fits(Op.INT_ZEXT) ? width(4, "zero", values.some(isCut)) : width(8);
}
