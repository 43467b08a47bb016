import type { Language } from "../../sleigh/language.ts";
import type { XmlElement } from "../../sleigh/xml.ts";
import type { Piece } from "../convention.ts";
import { alignmentOf, homogeneousFloats, isAggregate, leavesOf, valueSizeOf } from "../layout.ts";
import type { CallRules } from "../placement.ts";
import type { CType, DataModel, FunctionType } from "../types.ts";
import { Allocation, fits } from "./allocation.ts";
import { childNamed, flagOf, numberOf, textOf } from "./elements.ts";
import { type ParameterList, sizeOfEntry } from "./parameter-list.ts";

/** What a `prototype` element says about placement. */
export interface Prototype {
  readonly language: Language;
  readonly model: DataModel;
  readonly stackGrowsDown: boolean;
  readonly calleePops: boolean;
  readonly input: ParameterList;
  readonly output: ParameterList;
}

/** Places one call as the compiler spec's entries and rules say. */
export class SpecRules implements CallRules {
  readonly #prototype: Prototype;
  readonly #function: FunctionType;
  readonly #input: Allocation;
  /** Of the parameter being placed; negative for the result and the hidden pointer. */
  #position = -1;
  #placed = 0;
  #returnsHiddenPointer = true;

  constructor(prototype: Prototype, type: FunctionType) {
    this.#prototype = prototype;
    this.#function = type;
    this.#input = new Allocation(prototype.language, prototype.input, prototype.stackGrowsDown);
  }

  result(type: CType): Piece[] | null {
    const { language, output, stackGrowsDown } = this.#prototype;
    return this.#place(new Allocation(language, output, stackGrowsDown), type) ?? null;
  }

  argument(type: CType): Piece[] | null {
    this.#position = this.#placed;
    const pieces = this.#place(this.#input, type);
    if (pieces === null) return null;
    this.#placed++;
    return pieces ?? [];
  }

  hiddenPointer(pointer: CType): Piece[] {
    const entry = this.#input.nextOf("hiddenret");
    return entry ? this.#input.take(entry, pointer) : (this.#place(this.#input, pointer) ?? []);
  }

  returnsHiddenPointer(): boolean {
    return this.#returnsHiddenPointer;
  }

  popped(): number {
    if (!this.#prototype.calleePops || this.#function.isVariadic) return 0;
    return this.#prototype.stackGrowsDown ? this.#input.stackUsed : -this.#input.stackUsed;
  }

  /** Null: by pointer. Undefined: it fits nowhere. */
  #place(allocation: Allocation, type: CType): Piece[] | null | undefined {
    for (const rule of allocation.list.rules) {
      if (!rule.children.every((condition) => this.#holds(condition, type))) continue;
      const hiddenReturn = childNamed(rule, "hidden_return");
      if (hiddenReturn) this.#returnsHiddenPointer = !flagOf(hiddenReturn, "voidlock");
      if (hiddenReturn || childNamed(rule, "convert_to_ptr")) return null;
      const pieces = allocation.attempt(() => this.#apply(rule, allocation, type));
      if (pieces) return pieces;
    }
    if (type.size > allocation.list.largestValue && type.kind !== "pointer") return null;
    const storage = type.kind === "pointer" ? "ptr" : type.kind;
    const entry = allocation.firstFree((free) => [storage, "general"].includes(free.storage) && fits(free, type));
    return entry ? allocation.take(entry, type) : this.#onStack(allocation, type);
  }

  /** Elements that are no conditions hold. */
  #holds(condition: XmlElement, type: CType): boolean {
    const { parameters, isVariadic } = this.#function;
    switch (condition.name) {
      case "datatype":
        return matchesType(condition, type);
      case "datatype_at": {
        const other = parameters[numberOf(condition, "index") ?? 0];
        return other !== undefined && condition.children.every((filter) => matchesType(filter, other.type));
      }
      case "position":
        return this.#position === numberOf(condition, "index");
      case "varargs":
        return isVariadic && isWithin(this.#position - parameters.length, condition, "first", "last");
      default:
        return true;
    }
  }

  #apply(rule: XmlElement, allocation: Allocation, type: CType): Piece[] | undefined {
    const pieces: Piece[] = [];
    for (const action of rule.children) {
      const placed = this.#act(action, allocation, type, pieces);
      if (!placed) return undefined;
      pieces.push(...placed);
    }
    return pieces.length > 0 ? pieces : undefined;
  }

  /** Elements that are no actions place nothing. */
  #act(action: XmlElement, allocation: Allocation, type: CType, placed: readonly Piece[]): Piece[] | undefined {
    const storage = textOf(action, "storage") ?? "general";
    switch (action.name) {
      case "consume":
        return consume(allocation, storage, type, 0);
      case "goto_stack":
        return this.#onStack(allocation, type);
      case "join":
      case "join_dual_class":
        return this.#join(action, allocation, type);
      case "join_per_primitive": {
        const members = leavesOf(type)?.map((leaf) => consume(allocation, storage, leaf.type, leaf.offset));
        return members?.every((member) => member !== undefined) ? members.flat() : undefined;
      }
      case "consume_extra":
        discard(allocation, storage, flagOf(action, "matchsize") === false ? 1 : type.size);
        return [];
      case "consume_remaining":
        discard(allocation, storage, Number.POSITIVE_INFINITY);
        return [];
      case "extra_stack": {
        const used = allocation.bytesUsed(textOf(action, "afterstorage") ?? "general");
        const isInRegisters = placed.every((piece) => piece.location.kind === "register");
        if (isInRegisters && used >= (numberOf(action, "afterbytes") ?? 0)) this.#onStack(allocation, type);
        return [];
      }
      default:
        return [];
    }
  }

  #onStack(allocation: Allocation, type: CType): Piece[] | undefined {
    return allocation.takeStack(type.size, alignmentOf(type, this.#prototype.model));
  }

  #join(action: XmlElement, allocation: Allocation, type: CType): Piece[] | undefined {
    const { language, model } = this.#prototype;
    const isDual = action.name === "join_dual_class";
    const storage = textOf(action, "storage") ?? "general";
    const alignment = flagOf(action, "align") ? alignmentOf(type, model) : 1;
    while (allocation.nextOf(storage) && allocation.bytesUsed(storage) % alignment !== 0) {
      discard(allocation, storage, 1);
    }

    const size = valueSizeOf(type);
    const isReversed = flagOf(action, "reversesignif") === true;
    const isHigh = language.isBigEndian && flagOf(action, "reversejustify") === true && isAggregate(type);
    const pieces: Piece[] = [];
    for (let done = 0; done < size; ) {
      const takesFloat = isDual && isFloatChunk(type, done, model.pointerSize, flagOf(action, "fillalternate"));
      const entry = allocation.nextOf(takesFloat ? "float" : storage);
      if (!entry) {
        if (!(flagOf(action, "stackspill") ?? (allocation.list.isInput && !isDual))) return undefined;
        const rest = done === 0 ? this.#onStack(allocation, type) : allocation.takeStack(size - done, 1, done);
        return rest && [...pieces, ...rest];
      }
      const width = sizeOfEntry(entry);
      if (size <= width && !isHigh) return allocation.take(entry, type);
      // On big-endian targets the spare room is in the first register, unless the value is justified the other way.
      const isShortFirst = done === 0 && language.isBigEndian && !isHigh;
      const partSize = isShortFirst ? size % width || width : Math.min(width, size - done);
      allocation.useUp(entry);
      pieces.push(
        allocation.piece(entry.parts[0], partSize, isReversed ? size - done - partSize : done, "none", isHigh),
      );
      done += partSize;
    }
    return pieces;
  }
}

function consume(allocation: Allocation, storage: string, type: CType, offset: number): Piece[] | undefined {
  const entry = allocation.firstFree((free) => free.storage === storage && fits(free, type));
  return entry && allocation.take(entry, type, offset);
}

function discard(allocation: Allocation, storage: string, size: number): void {
  let left = size;
  for (let entry = allocation.nextOf(storage); entry && left > 0; entry = allocation.nextOf(storage)) {
    allocation.useUp(entry);
    left -= sizeOfEntry(entry);
  }
}

function isFloatChunk(type: CType, start: number, size: number, mustFill = false): boolean {
  const inside = leavesOf(type)?.filter((leaf) => leaf.offset < start + size && leaf.offset + leaf.type.size > start);
  return (
    !!inside?.length && inside.every((leaf) => leaf.type.kind === "float" && (!mustFill || leaf.type.size === size))
  );
}

function isWithin(value: number, element: XmlElement, lowest: string, highest: string): boolean {
  return value >= (numberOf(element, lowest) ?? value) && value <= (numberOf(element, highest) ?? value);
}

function matchesType(filter: XmlElement, type: CType): boolean {
  if (!isWithin(type.size, filter, "minsize", "maxsize")) return false;
  if (textOf(filter, "sizes")?.split(",").map(Number).includes(type.size) === false) return false;
  const name = textOf(filter, "name");
  if (name !== "homogeneous-float-aggregate") return name === "any" || name === type.kind;
  return isAggregate(type) && homogeneousFloats(type, numberOf(filter, "maxprimitives") ?? 4) !== null;
}
