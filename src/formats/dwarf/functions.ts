import { isKnownToReturnTwice } from "../../abi/declarations/parse.ts";
import { isComplete } from "../../abi/declarations/records.ts";
import type { CType, DataModel, FunctionType } from "../../abi/types.ts";
import { FormatError } from "../error.ts";
import { Attribute, MAX_DEPTH, Tag } from "./constants.ts";
import type { AddressRange, DebugFunction, DebugLocal } from "./debug-info.ts";
import type { Entry } from "./entry.ts";
import { rangesOf } from "./lists.ts";
import { type LocationReader, staticPlace } from "./locations.ts";
import { parametersOf, type TypeReader } from "./types.ts";

/** C89, C, C99, C11 and C17; then the editions of C++. */
const C_LANGUAGES = [0x01, 0x02, 0x0c, 0x1d, 0x2c];
const CXX_LANGUAGES = [0x04, 0x19, 0x1a, 0x21, 0x2a, 0x2b];
const MAX_LOCATIONS = 1 << 20;

export interface FunctionContext {
  readonly model: DataModel;
  readonly types: TypeReader;
  readonly locations: LocationReader;
  /** Whether a global symbol names its entry point; null if the file has no symbols to ask. */
  readonly isGlobal: boolean | null;
}

export function readFunction(entry: Entry, context: FunctionContext): DebugFunction {
  // The code may be one of several copies of a function, with only some of its parameters, in any order.
  const origin = abstractOf(entry);
  const type = context.types.read(origin);
  if (type.kind !== "function") throw new FormatError("a function's origin is no function");
  const name = entry.name ?? "";
  const linkageName = [Attribute.linkageName, Attribute.oldLinkageName]
    .map((attribute) => entry.holderOf(attribute).string(attribute))
    .find((each) => each !== undefined);
  const ranges = rangesOf(entry);
  const locals = readLocals(entry, parametersOf(origin), ranges, context);
  const isNoreturn = entry.isSet(Attribute.noreturn);
  const declared = { type, isNoreturn, returnsTwice: isKnownToReturnTwice(name), format: null };
  const followsAbi = isPassedAsInC(entry, origin, type, context) && keepsParameters(entry, type, locals, context);
  return { name, linkageName: linkageName ?? null, ranges, declared, followsAbi, locals };
}

function abstractOf(entry: Entry): Entry {
  let origin = entry;
  for (let step = 0; step < MAX_DEPTH && origin.has(Attribute.abstractOrigin); step++) {
    origin = origin.reference(Attribute.abstractOrigin) ?? origin;
  }
  return origin;
}

function readLocals(
  owner: Entry,
  parameters: readonly Entry[],
  ranges: readonly AddressRange[],
  { types, locations }: FunctionContext,
): DebugLocal[] {
  const indexes = new Map(parameters.map(({ offset }, index) => [offset, index]));
  const locals: DebugLocal[] = [];
  let room = MAX_LOCATIONS;
  const visit = (block: Entry, scope: readonly AddressRange[], isInlined: boolean, depth: number): void => {
    if (depth > MAX_DEPTH) throw new FormatError(`blocks are nested more than ${MAX_DEPTH} deep`);
    for (const child of block.children()) {
      if (child.tag === Tag.block || child.tag === Tag.inlined || child.tag === Tag.parameterPack) {
        const childRanges = rangesOf(child);
        room -= childRanges.length;
        visit(child, childRanges.length > 0 ? childRanges : scope, isInlined || child.tag === Tag.inlined, depth + 1);
      } else if (isLocal(child)) {
        const { name = "" } = child;
        const isParameter = child.tag === Tag.parameter && !isInlined;
        const parameterIndex = isParameter ? (indexes.get(abstractOf(child).offset) ?? null) : null;
        const local = { name, type: types.read(child.type), parameterIndex, isInlined };
        const places = locations.read(child, scope);
        room -= places.length;
        if (name !== "" || isParameter) locals.push({ ...local, locations: places });
      }
      if (room < 0) throw new FormatError(`a function has more than ${MAX_LOCATIONS} locations`);
    }
  };
  visit(owner, ranges, false, 0);
  const rank = ({ parameterIndex }: DebugLocal): number => parameterIndex ?? parameters.length;
  return locals.filter(({ type }) => isComplete(type)).sort((a, b) => rank(a) - rank(b));
}

function isLocal(entry: Entry): boolean {
  if (entry.tag !== Tag.variable) return entry.tag === Tag.parameter;
  return !entry.isSet(Attribute.declaration) && staticPlace(entry) === null;
}

/** Whether the source's language passes these types as C passes ours. */
function isPassedAsInC(entry: Entry, origin: Entry, type: FunctionType, { model, types }: FunctionContext): boolean {
  const values = type.parameters.map((parameter) => parameter.type);
  if (![type, type.returnType, ...values].every((each) => types.isExact(each))) return false;
  const language = origin.unit.root.number(Attribute.language) ?? entry.unit.root.number(Attribute.language) ?? 0;
  if (CXX_LANGUAGES.includes(language)) {
    // Constructors and destructors take and return more than their declarations say.
    const mangled = entry.holderOf(Attribute.linkageName).string(Attribute.linkageName) ?? "";
    return !/[CD][0-5][EIB]/.test(mangled) && parametersOf(entry).length === values.length;
  }
  const isPromoted = (value: CType): boolean => value.size < (value.kind === "float" ? 8 : model.intSize);
  return C_LANGUAGES.includes(language) && (entry.isSet(Attribute.prototyped) || !values.some(isPromoted));
}

/** Whether the compiler has left the parameters and the result as they were declared. */
function keepsParameters(
  entry: Entry,
  type: FunctionType,
  locals: readonly DebugLocal[],
  { model, isGlobal }: FunctionContext,
): boolean {
  const parameters = locals.filter(({ parameterIndex }) => parameterIndex !== null);
  const isCopy = entry.has(Attribute.abstractOrigin);
  const places = parameters.map(({ locations }) => locations[0]);
  // GCC does not record `regparm` or `fastcall`, and takes such conventions by itself for local functions.
  const mayUseRegisters = model.conventionNames?.has("regparm1") === true && type.convention === undefined;
  const first = places[0];
  if (
    mayUseRegisters &&
    places.some((place) => place?.kind === "register" && place.start === rangesOf(entry)[0].start)
  ) {
    return false;
  }
  if (mayUseRegisters && first?.kind === "frame" && first.offset < 0 && parameters[0].type.size === 4) return false;
  if (isGlobal ?? (entry.isSet(Attribute.external) && !isCopy)) return true;
  // Without optimisation, every parameter has one place in memory for the whole function.
  const isInMemory = ({ locations }: DebugLocal): boolean => locations.length === 1 && locations[0].kind !== "register";
  const hasLists = parametersOf(entry).some((parameter) => !parameter.block(Attribute.location));
  return !isCopy && !hasLists && parameters.length === type.parameters.length && parameters.every(isInMemory);
}
