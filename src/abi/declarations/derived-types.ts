import { isRecord } from "../layout.ts";
import { arrayOf, type CType, type DataModel, intType, type Parameter, pointerTo, VOID } from "../types.ts";
import type { Attributes } from "./attributes.ts";
import { unsupportedType } from "./basic-types.ts";
import { MAX_NESTING } from "./cursor.ts";
import { DeclarationError } from "./error.ts";
import { isComplete } from "./records.ts";
import { VA_LIST } from "./standard-types.ts";
import { MAX_OBJECT_SIZE } from "./tagged-types.ts";
import type { Token } from "./tokens.ts";

/** A type with what only matters to the types that are made from it. */
export interface Qualified {
  readonly type: CType;
  readonly isConst?: boolean;
  readonly isVolatile?: boolean;
  /** From an attribute of a typedef. */
  readonly alignment?: number;
  /** How many pointers, arrays and functions its spelling has, which typedefs can multiply. */
  readonly parts?: number;
}

/** One thing that a declarator does to the type before it. */
export type Step = { readonly at: Token } & (
  | { readonly kind: "pointer"; isConst: boolean; isVolatile: boolean }
  | { readonly kind: "array"; readonly length: number }
  | {
      readonly kind: "function";
      readonly parameters: Parameter[];
      readonly isVariadic: boolean;
      readonly parts: number;
    }
  | { readonly kind: "convention"; readonly name: string }
);

const MAX_PARTS = 8 * MAX_NESTING;

/** Applies the steps in order. */
export function derive(base: Qualified, steps: readonly Step[], attributes: Attributes, model: DataModel): Qualified {
  let current = { ...base, type: withAttributes(base.type, attributes, model) };
  // A convention belongs to the function before it, as in `(__stdcall *p)(void)`, or else to the last one.
  let convention = attributes.convention;
  for (const step of steps) {
    if (step.kind !== "convention") {
      const parts = (current.parts ?? 0) + 1 + (step.kind === "function" ? step.parts : 0);
      if (parts > MAX_PARTS) throw new DeclarationError(step.at, `this type has more than ${MAX_PARTS} parts`);
      current = { ...applied(current, step, model), parts };
    } else if (current.type.kind === "function") {
      current.type = { ...current.type, convention: step.name };
    } else {
      convention = step.name;
    }
  }
  return convention === undefined ? current : { ...current, type: withConvention(current.type, convention) };
}

function withAttributes(type: CType, { size, isVector }: Attributes, model: DataModel): CType {
  if (isVector) return unsupportedType(model);
  return size !== undefined && type.kind === "int" ? intType(size, type.isSigned) : type;
}

function withConvention(type: CType, convention: string): CType {
  if (type.kind === "function") return { ...type, convention };
  if (type.kind === "pointer") return { ...type, pointee: withConvention(type.pointee, convention) };
  return type.kind === "array" ? { ...type, element: withConvention(type.element, convention) } : type;
}

function applied(inner: Qualified, step: Exclude<Step, { kind: "convention" }>, model: DataModel): Qualified {
  const { type } = inner;
  switch (step.kind) {
    case "pointer":
      return { type: pointerToQualified(inner, model), isConst: step.isConst, isVolatile: step.isVolatile };
    case "array":
      if (type.kind === "void" || type.kind === "function") {
        throw new DeclarationError(step.at, `an array cannot hold ${type.kind === "void" ? "void" : "functions"}`);
      }
      if (type.size * step.length > MAX_OBJECT_SIZE) throw new DeclarationError(step.at, "this array is too large");
      return { ...inner, type: arrayOf(type, step.length) };
    case "function": {
      if (type.kind === "array" || type.kind === "function") {
        throw new DeclarationError(step.at, "a function cannot return an array or a function");
      }
      const { parameters, isVariadic } = step;
      return { type: { kind: "function", size: 0, returnType: type, parameters, isVariadic } };
    }
  }
}

function pointerToQualified({ type, isConst, isVolatile }: Qualified, model: DataModel): CType {
  // C cannot spell an array of an incomplete type, such as our `jmp_buf`.
  let pointee = type;
  while (pointee.kind === "array" && !isComplete(pointee)) pointee = pointee.element;
  if (pointee.kind === "function") return pointerTo(pointee, model);
  return { ...pointerTo(pointee, model), ...(isConst && { isConst }), ...(isVolatile && { isVolatile }) };
}

/** The type that a parameter so declared really has. */
export function decayed(declared: Qualified, model: DataModel): CType {
  const { type } = declared;
  if (type === VA_LIST) return pointerTo(VOID, model);
  if (type.kind === "array") return pointerToQualified({ ...declared, type: type.element }, model);
  return type.kind === "function" ? pointerTo(type, model) : type;
}

/** A transparent union is passed as its first member is. */
export function transparent(declared: Qualified): Qualified {
  const { type } = declared;
  return isRecord(type) && type.fields.length > 0 ? { type: type.fields[0].type } : declared;
}
