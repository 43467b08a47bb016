// Makes the one local that stands for all of the frame that is memory.
//
// How far an escaped pointer can reach is not known, so the parts must keep their distances. They are the fields of one
// struct, as in `frame.local_28`. Only if there is just one part is it a variable of its own.
//
// Layer: c/lower. It may import c/structure and the layers before that.
import { alignmentOf, roundUp } from "../../abi/layout.ts";
import { arrayOf, intType, type RecordType } from "../../abi/types.ts";
import type { FrameObject } from "../../ir/function.ts";
import type { Parts } from "../../state/function-state.ts";
import { type Reference, Use } from "../../types/constraints.ts";
import { cutIntoItems, type Item, type Mark } from "../../types/items.ts";
import { looseArrayOf } from "../../types/made.ts";
import { modulo } from "../../types/shape.ts";
import type { Types } from "../../types/spell.ts";
import { toIdentifier } from "../tree/identifiers.ts";
import type { Local } from "../tree/tree.ts";

/** Whether code may go down from an address, so that the room below it is in use. */
function reachesBelow({ uses, variable }: Reference<number>, types: Types, base: number): boolean {
  if (uses & Use.Compared || (uses & Use.Indexed && uses & Use.Downward)) return true;
  const shape = types.solver.shapeOf(base + variable);
  return (
    (uses & Use.Downward) !== 0 &&
    (!shape?.isInformative || shape.stride > 0 || [...shape.entries.values()].some(({ offset }) => offset < 0))
  );
}

/**
 * The source's variables that the code still reaches through memory, in order. Those that share a place are left out.
 */
function declaredVariables({ sourceNames }: Parts<"sourceNames">, references: readonly Reference<number>[]): Mark[] {
  const all = [...sourceNames.inFrame].sort(([a], [b]) => a - b);
  return all.flatMap(([offset, { name, type }]): Mark[] => {
    const end = offset + type.size;
    const isShared = all.some(
      ([other, variable]) => other !== offset && other < end && offset < other + variable.type.size,
    );
    const isReached = references.some(({ key }) => key >= offset && key < end);
    const loose = type.kind === "array" ? looseArrayOf(type.element, type.length) : type;
    return isReached && !isShared ? [{ offset, uses: 0, type: loose, isArray: false, name: toIdentifier(name) }] : [];
  });
}

/** `references` are the offsets that the code names, and `base` is where the function's type variables start. */
export function frameLocal(
  state: Parts<"fn" | "builder" | "environment" | "stack" | "sourceNames">,
  name: string,
  references: readonly Reference<number>[],
  types: Types,
  base: number,
): Local & { frameOffset: number } {
  const { model } = state.environment.target.abi;
  const frame = state.fn.frame ?? { offset: 0, size: 1, alignment: 1, reachesDown: false };
  const { start, end, marks } = findExtent(state, frame, references, types, base);
  // The C object is aligned as FRAME is, so it may have to start before the first byte that is used.
  const phase = modulo(start, frame.alignment);
  const items = cutIntoItems(marks, end - start, phase, model);
  const lone =
    items.length === 1 && state.stack.varargs === null
      ? loneVariable(state, items[0], end - start, phase, frame)
      : undefined;
  if (lone !== undefined) return { ...lone, frameOffset: start };

  const fields = items.map((item) => ({
    name: fieldName(item, items, start),
    offset: item.offset + phase,
    type: item.type,
  }));
  const size = roundUp(end - start + phase, frame.alignment);
  if (fields.length === 0) fields.push({ name: "bytes", offset: 0, type: arrayOf(intType(1, false), size) });
  const type: RecordType = { kind: "struct", tag: `frame_of_${name}`, size, alignment: frame.alignment, fields };
  return { name: "frame", type, frameOffset: start - phase };
}

/** The bytes that the local must cover, from FRAME, and the places in it that the code names, from its start. */
function findExtent(
  state: Parts<"stack" | "sourceNames">,
  frame: FrameObject,
  references: readonly Reference<number>[],
  types: Types,
  base: number,
): { start: number; end: number; marks: Mark[] } {
  const sorted = references.toSorted((a, b) => a.key - b.key);
  const [lowest] = sorted;
  const declared = declaredVariables(state, sorted);
  const isDeclared = ({ key }: Reference<number>): boolean =>
    declared.some(({ offset, type }) => key >= offset && key < offset + type.size);
  // Debug information that explains every reference also says where the objects end.
  const isAllDeclared = declared.length > 0 && sorted.every(isDeclared);

  const needsRoom = lowest === undefined || frame.reachesDown || reachesBelow(lowest, types, base);
  const guessedStart = needsRoom ? Math.min(frame.offset, lowest?.key ?? 0) : lowest.key;
  const start = Math.min(isAllDeclared ? Infinity : guessedStart, declared[0]?.offset ?? Infinity);
  const declaredEnd = Math.max(...declared.map(({ offset, type }) => offset + type.size));
  const end =
    isAllDeclared && state.stack.varargs === null ? declaredEnd : Math.max(frame.offset + frame.size, start + 1);

  const inferred = sorted
    .filter((reference) => reference.key < end && !isDeclared(reference))
    .map(({ key, uses, variable }): Mark => ({ offset: key, uses, ...types.pointee(base + variable) }));
  const marks = [...declared, ...inferred].map((mark) => ({ ...mark, offset: mark.offset - start }));
  return { start, end, marks: marks.sort((a, b) => a.offset - b.offset) };
}

/** The frame as a plain variable, if its one item fills it and can have the alignment that the code relies on. */
function loneVariable(
  { builder, environment }: Parts<"builder" | "environment">,
  item: Item,
  size: number,
  phase: number,
  frame: FrameObject,
): Local | undefined {
  const spare = size - item.type.size;
  const fillsFrame = item.offset === 0 && spare < (item.type.kind === "array" ? item.type.element.size : 1);
  const alignment = phase === 0 ? frame.alignment : phase & -phase;
  if (!fillsFrame || builder.frameAlignment > alignment) return undefined;

  // A whole variable's length is no longer a guess that indexes may pass.
  const type = item.type.kind === "array" ? arrayOf(item.type.element, item.type.length) : item.type;
  // Bytes that escape may be any type to a callee, so they keep their alignment.
  const isRawBuffer = (item.uses & Use.Escaped) !== 0 && type.kind === "array" && type.element.size <= 1;
  const needsAlignment = builder.frameAlignment > 1 || isRawBuffer;
  const isOveraligned = needsAlignment && alignment > alignmentOf(type, environment.target.abi.model);
  return {
    name: item.name ?? (type.kind === "array" ? "buffer" : "local"),
    type,
    alignment: isOveraligned ? alignment : undefined,
  };
}

/** The source's name, or one from the distance to FRAME. */
function fieldName({ name, offset }: Item, items: readonly Item[], start: number): string {
  if (name !== undefined && items.filter((item) => item.name === name).length === 1) return name;
  const distance = start + offset;
  return `${name ?? (distance < 0 ? "local" : "argument")}_${Math.abs(distance).toString(16)}`;
}
