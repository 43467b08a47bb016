// From solved type variables to C types.
import {
  arrayOf,
  type CType,
  type DataModel,
  type Field,
  type IntType,
  intType,
  pointerTo,
  type RecordType,
  VOID,
} from "../abi/types.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Locations } from "../state/locations.ts";
import { type Carried, functionType, type Prototype } from "../state/prototype.ts";
import { floatType, roundUpToPowerOfTwo } from "../state/scalars.ts";
import { Hint } from "./classes.ts";
import type { Entry, Shape } from "./shape.ts";
import type { TypeSolver } from "./solver.ts";

const MAX_POINTER_DEPTH = 3;

/** C's `bool`, as an integer that only ever gets 0 or 1. */
export const BOOLEAN: IntType = { kind: "int", size: 1, isSigned: false, name: "bool" };
const CHARACTERS: readonly IntType[] = [false, true].map((isSigned) => ({
  kind: "int",
  size: 1,
  isSigned,
  name: "char",
}));

export function characterType(model: DataModel): IntType {
  return CHARACTERS[Number(model.isCharSigned)];
}

/** Arrays whose length is a guess: the code may index beyond it, and C must not be told otherwise. */
export const looseArrays = new WeakSet<CType>();

/** Structs that are known to lie in arrays, so that their size is more than a guess. */
export const steppedRecords = new WeakSet<CType>();

export function looseArrayOf(element: CType, length: number): CType {
  const type = arrayOf(element, length);
  looseArrays.add(type);
  return type;
}

export class Types {
  readonly solver: TypeSolver;
  readonly #model: DataModel;
  readonly #types = new Map<number, CType>();
  readonly #records = new Map<Shape, RecordType>();
  /** Each has the same tag whichever type is asked for first. */
  readonly #tags = new Map<Shape, string>();
  readonly #unfilled: Shape[] = [];
  readonly #prototypes = new Map<CallTarget, Prototype>();

  constructor(solver: TypeSolver, model: DataModel) {
    this.solver = solver;
    this.#model = model;
    for (const shape of solver.shapes.values()) {
      if (shape.declared === null && this.#isRecord(shape)) this.#tags.set(shape, `struct${this.#tags.size + 1}`);
    }
  }

  of(variable: number): CType {
    const root = this.solver.find(variable);
    const type = this.#types.get(root) ?? this.#spell(root, 0);
    this.#types.set(root, type);
    for (let shape = this.#unfilled.pop(); shape !== undefined; shape = this.#unfilled.pop()) this.#fill(shape);
    const isNumber = type.kind === "pointer" && this.solver.isPlainInteger(variable);
    return isNumber ? intType(type.size, this.solver.votesOf(root) > 0) : type;
  }

  /** What the pointers of a variable point to, and whether there are several in a row. */
  pointee(variable: number): { type: CType; isArray: boolean } {
    const type = variable === 0 ? VOID : this.of(variable);
    const shape = this.solver.shapeOf(variable);
    const isArray =
      shape !== undefined &&
      (shape.stride > 0 ||
        (!this.#tags.has(shape) &&
          [...shape.entries.values()].some(({ offset, stride }) => offset !== 0 || stride > 0)));
    return { type: type.kind === "pointer" ? type.pointee : VOID, isArray };
  }

  /** The same locations, with the types that the program shows. */
  refine(target: CallTarget, prototype: Prototype, isExternallyCallable: boolean, locations: Locations): Prototype {
    let refined = prototype.isDeclared ? prototype : this.#prototypes.get(target);
    if (refined !== undefined) return refined;
    const refine = (carried: Carried, index: number): Carried => {
      const variable = this.solver.parameterLink(target, index);
      const isVoidPointer =
        variable === 0 && carried.type.size === this.#model.pointerSize && this.solver.isPassedPointer(target, index);
      const type = isVoidPointer ? pointerTo(VOID, this.#model) : variable === 0 ? undefined : this.of(variable);
      return {
        ...carried,
        type:
          type !== undefined && mayStandFor(type, carried, index < 0, isExternallyCallable, locations)
            ? type
            : carried.type,
      };
    };
    const results = prototype.results.length === 1 ? [refine(prototype.results[0], -1)] : prototype.results;
    refined = {
      ...prototype,
      parameters: prototype.parameters.map(refine),
      results,
      returnType: results.length === 1 ? results[0].type : prototype.returnType,
    };
    this.#prototypes.set(target, refined);
    return refined;
  }

  #spell(variable: number, depth: number): CType {
    const size = this.solver.sizeOf(variable);
    const hints = this.solver.hintsOf(variable);
    // A union may make one class of both, and more goes through a pointer than through a float.
    const isReal = (hints & (Hint.Float | (size === this.#model.pointerSize ? Hint.Pointer : 0))) === Hint.Float;
    const real = isReal || size === 10 ? floatType(size, this.#model) : undefined;
    if (real !== undefined) return real;
    if (hints & Hint.Pointer && size === this.#model.pointerSize)
      return pointerTo(this.#pointee(variable, depth), this.#model);
    const votes = this.solver.votesOf(variable);
    if (size === 1) {
      if ((hints & Hint.NotBoolean) === 0 && depth === 0) return BOOLEAN;
      const isCharacter = this.#model.isCharSigned
        ? votes > 0 || (votes === 0 && hints & Hint.Character)
        : votes <= 0 && hints & Hint.Character;
      return isCharacter ? characterType(this.#model) : intType(1, votes > 0);
    }
    return intType(
      roundUpToPowerOfTwo(size),
      size === roundUpToPowerOfTwo(size) && (votes > 0 || (votes === 0 && size === this.#model.intSize)),
    );
  }

  #pointee(variable: number, depth: number): CType {
    const shape = this.solver.shapeOf(variable);
    const isString = (this.solver.hintsOf(variable) & Hint.Character) !== 0;
    if (shape?.declared) return shape.declared;
    if (shape !== undefined && this.#tags.has(shape)) return this.#record(shape);
    if (shape?.call) return this.#function(shape.call);
    const [element] = shape === undefined ? [] : this.#fieldsOf(shape);
    if (element === undefined || depth >= MAX_POINTER_DEPTH)
      return isString ? characterType(this.#model) : shape?.stride === 1 ? intType(1, false) : VOID;
    const votes = this.solver.votesOf(element.variable) + Math.max(this.solver.votesOf(variable), 0);
    const isUnsignedByte = votes < -1 && this.#model.isCharSigned;
    return isString && element.size === 1 && !isUnsignedByte
      ? characterType(this.#model)
      : this.#spell(element.variable, depth + 1);
  }

  #function({ values, floats }: NonNullable<Shape["call"]>): CType {
    const [result, ...parameters] = values.map((value, at): CType => {
      const size = value > 0 ? this.solver.sizeOf(value) : -value;
      if (size === 0) return VOID;
      if (floats[at]) return floatType(size, this.#model) ?? this.#model.longDouble;
      const isPointer = value > 0 && size === this.#model.pointerSize && this.solver.hintsOf(value) & Hint.Pointer;
      return isPointer ? pointerTo(VOID, this.#model) : intType(size, size === this.#model.intSize);
    });
    return functionType(result, parameters);
  }

  /** The entries that get a field, in order: where several overlap, the one with the better evidence. */
  #fieldsOf(shape: Shape): Entry[] {
    const isTyped = ({ variable }: Entry): number =>
      Number((this.solver.hintsOf(variable) & (Hint.Pointer | Hint.Float)) !== 0);
    const fits = ({ offset, size }: Entry): boolean =>
      (size === roundUpToPowerOfTwo(size) || size === 10) &&
      offset % this.#model.alignmentOf(size === 10 ? this.#model.longDouble.size : size) === 0 &&
      (shape.stride === 0 || offset + size <= shape.stride || offset >= shape.stride || offset < 0);
    const ranked = [...shape.entries.values()]
      .filter(fits)
      .sort(
        (a, b) =>
          isTyped(b) - isTyped(a) || Math.sign(b.count) - Math.sign(a.count) || a.size - b.size || a.offset - b.offset,
      );
    const taken = new Set<number>();
    const chosen = ranked.filter(({ offset, size }) => {
      const bytes = Array.from({ length: size === 10 ? this.#model.longDouble.size : size }, (_, at) => offset + at);
      if (bytes.some((byte) => taken.has(byte))) return false;
      for (const byte of bytes) taken.add(byte);
      return true;
    });
    return chosen.sort((a, b) => a.offset - b.offset);
  }

  #isRecord(shape: Shape): boolean {
    if (shape.entries.size === 0) return false;
    const fields = this.#fieldsOf(shape);
    const [first] = fields;
    if (first === undefined || fields.every(({ offset }) => offset < 0)) return false;
    if (fields.some(({ variable }) => this.solver.shapeOf(variable) === shape)) return true;
    const isUniform = fields.every(({ size }) => size === first.size);
    if (isUniform && (first.size === 1 || first.offset < 0 || shape.stride === first.size)) return false;
    const isOneClass = fields.every(({ variable }) => this.solver.find(variable) === this.solver.find(first.variable));
    if (shape.stride > 0)
      return !(
        isUniform &&
        (isOneClass || (fields.length * first.size === shape.stride && fields.length > 3)) &&
        shape.stride % first.size === 0 &&
        first.offset === 0
      );
    return fields.length + shape.members.size > 1 || (first.offset > 0 && first.stride === 0);
  }

  #record(shape: Shape): RecordType {
    let record = this.#records.get(shape);
    if (record === undefined) {
      record = { kind: "struct", tag: this.#tags.get(shape) ?? "", size: 0, alignment: 1, fields: [] };
      this.#records.set(shape, record);
      this.#unfilled.push(shape);
    }
    return record;
  }

  #fill(shape: Shape): void {
    const record = this.#record(shape);
    const limit = shape.stride > 0 ? shape.stride : Infinity;
    const entries = this.#fieldsOf(shape).filter(({ offset, size }) => offset >= 0 && offset + size <= limit);
    const links = entries.filter(({ variable, stride }) => stride === 0 && this.solver.shapeOf(variable) === shape);
    record.fields = entries.map((entry, at): Field => {
      const { offset, stride, variable } = entry;
      const own = this.#spell(variable, 1);
      const length = Math.floor(((entries[at + 1]?.offset ?? offset + own.size) - offset) / own.size);
      const type = stride === own.size ? looseArrayOf(own, length) : own;
      const stem =
        type.kind === "array"
          ? "items"
          : links.includes(entry)
            ? "link"
            : own.kind === "pointer" && own.pointee.kind === "function"
              ? "callback"
              : "field";
      return {
        name: links.length === 1 && links[0] === entry ? "next" : `${stem}_${offset.toString(16)}`,
        offset,
        type,
      };
    });
    const starts = [...record.fields.map(({ offset }) => offset), ...shape.members.keys(), limit].sort((a, b) => a - b);
    for (const [offset, variable] of record.fields.length === 0 ? [] : shape.members) {
      if (
        offset >= limit ||
        record.fields.some((field) => offset >= field.offset && offset < field.offset + field.type.size)
      )
        continue;
      const isText = (this.solver.hintsOf(variable) & Hint.Character) !== 0;
      const end = starts.find((start) => start > offset) ?? Infinity;
      const type = looseArrayOf(
        isText ? characterType(this.#model) : intType(1, false),
        end === Infinity ? 1 : end - offset,
      );
      record.fields.push({ name: `${isText ? "text" : "bytes"}_${offset.toString(16)}`, offset, type });
    }
    record.fields.sort((a, b) => a.offset - b.offset);
    if (shape.stride > 0) steppedRecords.add(record);
    let end = 0;
    for (const { offset, type } of record.fields) {
      record.alignment = Math.max(
        record.alignment,
        this.#model.alignmentOf(type.kind === "array" ? type.element.size : type.size),
      );
      end = offset + type.size;
    }
    while (shape.stride % record.alignment !== 0) record.alignment /= 2;
    record.size =
      record.fields.length === 0 ? 0 : Math.max(shape.stride, Math.ceil(end / record.alignment) * record.alignment);
  }
}

/** Whether a parameter or a result of another type still travels in the same way. */
function mayStandFor(
  type: CType,
  { type: own, parts }: Carried,
  isResult: boolean,
  isExternallyCallable: boolean,
  locations: Locations,
): boolean {
  if (type.size !== own.size || parts.length === 0 || (type === BOOLEAN && !isResult)) return false;
  if ((type.kind === "float") !== (own.kind === "float")) {
    return (
      own.kind !== "float" &&
      !locations.widensFloats &&
      (!isExternallyCallable ||
        (!isResult && locations.floats.length === 0 && parts.every(({ location }) => location < 0)))
    );
  }
  return true;
}
