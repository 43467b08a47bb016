import { alignmentOf, roundUp } from "../../abi/layout.ts";
import { arrayOf, type CType, intType, type RecordType } from "../../abi/types.ts";
import type { FunctionState } from "../../state/environment.ts";
import { type Reference, Use } from "../../types/constraints.ts";
import { cutIntoItems, type Mark } from "../../types/items.ts";
import { looseArrayOf, type Types } from "../../types/spell.ts";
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

/** The source's variables that the code still reaches through memory, in order. Those that share a place are left out. */
function declaredVariables({ sourceNames }: FunctionState, references: readonly Reference<number>[]): Mark[] {
  const all = [...sourceNames.inFrame].sort(([a], [b]) => a - b);
  return all.flatMap(([offset, { name, type }]): Mark[] => {
    const end = offset + type.size;
    const isShared = all.some(([other, own]) => other !== offset && other < end && offset < other + own.type.size);
    const isReached = references.some(({ key }) => key >= offset && key < end);
    const loose = type.kind === "array" ? looseArrayOf(type.element, type.length) : type;
    return isReached && !isShared ? [{ offset, uses: 0, type: loose, isArray: false, name: toIdentifier(name) }] : [];
  });
}

/**
 * The one local that stands for all of the frame that is memory. What an escaped pointer can reach is not known, so its
 * parts stay together, as the fields of a struct, unless there is only one.
 */
export function frameLocal(
  state: FunctionState,
  name: string,
  references: readonly Reference<number>[],
  types: Types,
  base: number,
): Local & { frameOffset: number } {
  const { model } = state.environment.target.abi;
  const frame = state.fn.frame ?? { offset: 0, size: 1, alignment: 1, reachesDown: false };
  const sorted = references.toSorted((a, b) => a.key - b.key);
  const [lowest] = sorted;
  const needsRoom = lowest === undefined || frame.reachesDown || reachesBelow(lowest, types, base);
  const declared = declaredVariables(state, sorted);
  const isDeclared = ({ key }: Reference<number>): boolean =>
    declared.some(({ offset, type }) => key >= offset && key < offset + type.size);
  const isAllDeclared = declared.length > 0 && sorted.every(isDeclared);
  const guessedStart = needsRoom ? Math.min(frame.offset, lowest?.key ?? 0) : lowest.key;
  const start = Math.min(isAllDeclared ? Infinity : guessedStart, declared[0]?.offset ?? Infinity);
  const declaredEnd = Math.max(...declared.map(({ offset, type }) => offset + type.size));
  const end = isAllDeclared && state.varargs === null ? declaredEnd : Math.max(frame.offset + frame.size, start + 1);
  const inferred = sorted
    .filter((own) => own.key < end && !isDeclared(own))
    .map(({ key, uses, variable }): Mark => ({ offset: key, uses, ...types.pointee(base + variable) }));
  const marks = [...declared, ...inferred]
    .map((mark) => ({ ...mark, offset: mark.offset - start }))
    .sort((a, b) => a.offset - b.offset);
  const phase = ((start % frame.alignment) + frame.alignment) % frame.alignment;
  const items = cutIntoItems(marks, end - start, phase, model);
  const [only] = items;
  if (
    items.length === 1 &&
    state.varargs === null &&
    only.offset === 0 &&
    end - start - only.type.size < (only.type.kind === "array" ? only.type.element.size : 1)
  ) {
    const type: CType = only.type.kind === "array" ? arrayOf(only.type.element, only.type.length) : only.type;
    const alignment = phase === 0 ? frame.alignment : phase & -phase;
    const isPlain =
      state.builder.frameAlignment === 1 &&
      ((only.uses & Use.Escaped) === 0 || type.kind !== "array" || type.element.size > 1);
    const isOrdinary = alignment <= alignmentOf(type, model) || isPlain;
    if (state.builder.frameAlignment <= alignment)
      return {
        name: only.name ?? (type.kind === "array" ? "buffer" : "local"),
        type,
        frameOffset: start,
        alignment: isOrdinary ? undefined : alignment,
      };
  }
  const fields = items.map(({ offset, type, name: own }) => {
    const distance = start + offset;
    const isUnique = own !== undefined && items.filter((item) => item.name === own).length === 1;
    return {
      name: isUnique ? own : `${own ?? (distance < 0 ? "local" : "argument")}_${Math.abs(distance).toString(16)}`,
      offset: offset + phase,
      type,
    };
  });
  const size = roundUp(end - start + phase, frame.alignment);
  if (fields.length === 0) fields.push({ name: "bytes", offset: 0, type: arrayOf(intType(1, false), size) });
  const type: RecordType = { kind: "struct", tag: `frame_of_${name}`, size, alignment: frame.alignment, fields };
  return { name: "frame", type, frameOffset: start - phase };
}
