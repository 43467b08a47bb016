// Turns solved type variables into C types.
//
// A variable becomes a float, a pointer or an integer by its hints, and an integer is signed by its votes. A pointer's
// shape becomes a struct (`records.ts`), a function or a scalar.
//
// Layer: types. It may import variables and the layers before that.

import { floatType } from "../abi/floats.ts";
import {
  type CType,
  type DataModel,
  functionType,
  intType,
  pointerTo,
  type RecordType,
  VOID,
  widestInteger,
} from "../abi/types.ts";
import { EXTENDED_FLOAT_SIZE, roundUpToPowerOfTwo } from "../pcode/sizes.ts";
import type { CallTarget } from "../state/environment.ts";
import { isOnStack, type Locations } from "../state/locations.ts";
import { type Carried, type Prototype, partsIn } from "../state/prototype.ts";
import { Hint } from "./hints.ts";
import { BOOLEAN, characterType } from "./made.ts";
import { fieldEntries, fillRecord, isStruct } from "./records.ts";
import type { Shape } from "./shape.ts";
import type { TypeSolver } from "./solver.ts";

const MAX_POINTER_DEPTH = 3;

export class Types {
  readonly solver: TypeSolver;
  readonly #model: DataModel;
  /** By the root of a class. */
  readonly #types: (CType | undefined)[];
  readonly #records = new Map<Shape, RecordType>();
  /** Each has the same tag whichever type is asked for first. */
  readonly #tags = new Map<Shape, string>();
  readonly #unfilled: Shape[] = [];
  readonly #prototypes = new Map<CallTarget, Prototype>();

  constructor(solver: TypeSolver, model: DataModel) {
    this.solver = solver;
    this.#model = model;
    this.#types = new Array(solver.sizes.length).fill(undefined);
    for (const shape of solver.shapes.values()) {
      if (shape.declared === null && isStruct(solver, shape, model))
        this.#tags.set(shape, `struct${this.#tags.size + 1}`);
    }
  }

  of(variable: number): CType {
    const root = this.solver.find(variable);
    const type = this.#types[root] ?? this.#spellClass(root);
    const isNumber = type.kind === "pointer" && this.solver.isPlainInteger(variable);
    return isNumber ? intType(type.size, this.solver.votesOf(root) > 0) : type;
  }

  #spellClass(root: number): CType {
    const type = this.#spell(root, 0);
    this.#types[root] = type;
    // A struct may point to itself, so it gets its fields only after it exists.
    for (let shape = this.#unfilled.pop(); shape !== undefined; shape = this.#unfilled.pop()) {
      fillRecord(this.#record(shape), this.solver, shape, this.#model, (field) => this.#spell(field, 1));
    }
    return type;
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

  /** A prototype with the same locations, and with the types that the program shows. */
  refine(target: CallTarget, prototype: Prototype, isExternallyCallable: boolean, locations: Locations): Prototype {
    let refined = prototype.isDeclared ? prototype : this.#prototypes.get(target);
    if (refined !== undefined) return refined;
    const refine = (carried: Carried, index: number): Carried => {
      const variable = this.solver.links.variableOf(target, index);
      const type = this.#parameterType(variable, target, index, carried.type.size);
      const fits = type !== undefined && mayStandFor(type, carried, index < 0, isExternallyCallable, locations);
      return fits ? { ...carried, type } : carried;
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

  /** A parameter that its function never uses has no variable, but its callers may show that it is a pointer. */
  #parameterType(variable: number, target: CallTarget, index: number, size: number): CType | undefined {
    if (variable !== 0) return this.of(variable);
    const isPointer = size === this.#model.pointerSize && this.solver.links.isPassedPointer(target, index);
    return isPointer ? pointerTo(VOID, this.#model) : undefined;
  }

  /** `depth` is the number of pointers that lead to it. */
  #spell(variable: number, depth: number): CType {
    const model = this.#model;
    const size = this.solver.sizes[variable];
    const hints = this.solver.hintsOf(variable);
    // A union may make one class of a pointer and a float. The pointer wins, since it saves more casts.
    const isPointer = (hints & Hint.Pointer) !== 0 && size === model.pointerSize;
    const isFloat = ((hints & Hint.Float) !== 0 && !isPointer) || size === EXTENDED_FLOAT_SIZE;
    const real = isFloat ? floatType(size, model) : undefined;
    if (real !== undefined) return real;
    if (isPointer) return pointerTo(this.#pointee(variable, depth), model);

    const votes = this.solver.votesOf(variable);
    if (size === 1) return (hints & Hint.NotBoolean) === 0 && depth === 0 ? BOOLEAN : this.#byte(hints, votes);
    // With no votes, the likeliest type is `int`, and for other sizes an unsigned one.
    const isSigned = votes > 0 || (votes === 0 && size === model.intSize);
    const container = Math.min(roundUpToPowerOfTwo(size), widestInteger(model));
    return intType(container, isSigned && container === size);
  }

  /** `char` wherever its sign on this target agrees with the votes. */
  #byte(hints: number, votes: number): CType {
    const isText = (hints & Hint.Character) !== 0;
    const isCharacter = this.#model.isCharSigned ? votes > 0 || (votes === 0 && isText) : votes <= 0 && isText;
    return isCharacter ? characterType(this.#model) : intType(1, votes > 0);
  }

  #pointee(variable: number, depth: number): CType {
    const shape = this.solver.shapeOf(variable);
    const isString = (this.solver.hintsOf(variable) & Hint.Character) !== 0;
    if (shape?.declared) return shape.declared;
    if (shape !== undefined && this.#tags.has(shape)) return this.#record(shape);
    if (shape?.call) return this.#function(shape.call);
    const [element] = shape === undefined ? [] : fieldEntries(this.solver, shape, this.#model);
    if (element === undefined || depth >= MAX_POINTER_DEPTH) {
      if (isString) return characterType(this.#model);
      return shape?.stride === 1 ? intType(1, false) : VOID;
    }
    const votes = this.solver.votesOf(element.variable) + Math.max(this.solver.votesOf(variable), 0);
    const isUnsignedByte = votes < -1 && this.#model.isCharSigned;
    return isString && element.size === 1 && !isUnsignedByte
      ? characterType(this.#model)
      : this.#spell(element.variable, depth + 1);
  }

  #function({ values, floats }: NonNullable<Shape["call"]>): CType {
    const [result, ...parameters] = values.map((value, at): CType => {
      const size = value > 0 ? this.solver.sizes[value] : -value;
      if (size === 0) return VOID;
      if (floats[at]) return floatType(size, this.#model) ?? this.#model.longDouble;
      const isPointer = value > 0 && size === this.#model.pointerSize && this.solver.hintsOf(value) & Hint.Pointer;
      return isPointer ? pointerTo(VOID, this.#model) : intType(size, size === this.#model.intSize);
    });
    return functionType(result, parameters);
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
}

/** Whether a parameter or a result of another type still travels in the same way. */
function mayStandFor(
  type: CType,
  { type: current, parts }: Carried,
  isResult: boolean,
  isExternallyCallable: boolean,
  locations: Locations,
): boolean {
  if (type.size !== current.size || parts.length === 0 || (type === BOOLEAN && !isResult)) return false;
  if ((type.kind === "float") !== (current.kind === "float")) {
    // An integer may turn out to be a float only where the convention does not matter, or passes both alike.
    if (current.kind === "float" || locations.widensFloats) return false;
    if (!isExternallyCallable) return true;
    const placement = locations.convention.place(isResult ? functionType(type, []) : functionType(VOID, [type]));
    const [{ location }] = partsIn(type, isResult ? placement.result : placement.parameters[0], locations).concat(
      parts,
    );
    return isOnStack(location) ? parts.every((part) => isOnStack(part.location)) : !locations.isFloat(location);
  }
  const changesSign = type.kind === "int" && current.kind === "int" && type.isSigned !== current.isSigned;
  return !(changesSign && isExternallyCallable && type.size < 8 && locations.wordExtension === "by-type");
}
