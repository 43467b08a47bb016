import { isRecord } from "../layout.ts";
import type { CType, DataModel, FunctionType } from "../types.ts";
import type { Attributes } from "./attributes.ts";
import type { Declarations, DeclaredFunction } from "./declared.ts";
import { transparent } from "./derived-types.ts";
import { DeclarationError, quoted } from "./error.ts";
import { preprocess } from "./preprocess.ts";
import { isComplete } from "./records.ts";
import { keptTypedef } from "./standard-types.ts";
import type { Token } from "./tokens.ts";
import { type Declared, TypeReader } from "./type-reader.ts";

export { DeclarationError };

/** Several times all of Windows' headers. */
const MAX_TEXT_LENGTH = 2 ** 24;

/** Compilers know these by name, so headers do not mark them. */
export function isKnownToReturnTwice(name: string): boolean {
  return /^_{0,2}((intrinsic_)?setjmp(3|ex)?|sigsetjmp|savectx|vfork|getcontext)$/.test(name);
}

/** Reads a C header. Throws a `DeclarationError` at the first fault. */
export function parseDeclarations(text: string, model: DataModel): Declarations {
  if (text.length > MAX_TEXT_LENGTH) {
    throw new DeclarationError(
      { line: 1, column: 1 },
      `the text is longer than the limit of ${MAX_TEXT_LENGTH >> 20} MiB`,
    );
  }
  const declarations = parseTokens(preprocess(text, model), model);
  if (declarations.functions.size + declarations.variables.size > 0) return declarations;
  return { ...declarations, warnings: [...(declarations.warnings ?? []), "the text declares no function or variable"] };
}

/** Reads declarations that need no preprocessor. */
export function parseTokens(tokens: readonly Token[], model: DataModel): Declarations {
  const reader = new TypeReader(tokens, model);
  const { cursor } = reader;
  const entities = new Map<string, Entity>();
  let openBlocks = 0;
  while (!cursor.isAtEnd) {
    if (cursor.sees("extern") && cursor.peek(1).kind === "string") {
      cursor.index += 2;
      if (cursor.accept("{")) openBlocks++;
    } else if (openBlocks > 0 && cursor.accept("}")) {
      openBlocks--;
    } else if (!reader.skipEmptyDeclaration()) {
      readDeclaration(reader, entities);
    }
  }
  if (openBlocks > 0) throw cursor.unexpected('"}"');
  return collect(reader, entities);
}

/** A function or a variable, with all that its declarations say. */
interface Entity {
  readonly name: Token;
  readonly type: CType;
  readonly attributes: Attributes;
}

function readDeclaration(reader: TypeReader, entities: Map<string, Entity>): void {
  const { cursor } = reader;
  const specifiers = reader.readSpecifiers();
  if (cursor.accept(";")) return;
  do {
    const declared = reader.readDeclarator(specifiers);
    const { name } = declared;
    if (!name) throw cursor.unexpected("a name");
    if (specifiers.isTypedef) {
      addTypedef(reader, name.text, declared);
      continue;
    }
    reader.objects.set(name.text, declared);
    entities.set(name.text, merged(entities.get(name.text), { ...declared, name }));
    if (cursor.accept("=")) cursor.skipUntil(",", ";");
    if (declared.type.kind === "function" && cursor.sees("{")) {
      cursor.skip();
      return;
    }
  } while (cursor.accept(","));
  cursor.expect(";");
}

function addTypedef(reader: TypeReader, name: string, declared: Declared): void {
  const { type, attributes } = declared;
  const kept = keptTypedef(name, type, reader.model);
  if (kept) {
    reader.typedefs.set(name, { ...declared, type: kept });
  } else if (attributes.isTransparent) {
    reader.typedefs.set(name, transparent(declared));
  } else {
    reader.typedefs.set(name, { ...declared, alignment: attributes.alignment ?? declared.alignment });
  }
}

function isUnspecified(type: CType): boolean {
  if (type.kind === "array") return type.length === 0;
  return type.kind === "function" && type.isVariadic && type.parameters.length === 0;
}

/** What decides where the arguments and the result travel. */
function shapeOf(type: CType): string {
  if (type.kind !== "function") return isRecord(type) ? type.tag : `${type.kind} ${type.size}`;
  return [type.returnType, ...type.parameters.map((each) => each.type)].map(shapeOf).join() + type.isVariadic;
}

function merged(earlier: Entity | undefined, later: Entity): Entity {
  if (!earlier) return later;
  const attributes = { ...earlier.attributes, ...later.attributes };
  if (earlier.type.kind === later.type.kind && isUnspecified(later.type)) return { ...earlier, attributes };
  const isRefined = earlier.type.kind === later.type.kind && isUnspecified(earlier.type);
  if (!isRefined && shapeOf(earlier.type) !== shapeOf(later.type)) {
    throw new DeclarationError(later.name, `${quoted(later.name.text)} has another type on line ${earlier.name.line}`);
  }
  if (isRefined || earlier.type.kind !== "function" || later.type.kind !== "function") return { ...later, attributes };
  const known = earlier.type.parameters;
  const parameters = later.type.parameters.some((each) => each.name) ? later.type.parameters : known;
  return { ...later, type: { ...earlier.type, ...later.type, parameters }, attributes };
}

/** Runs last, since a struct may be defined after a prototype that passes it. */
function collect(reader: TypeReader, entities: ReadonlyMap<string, Entity>): Declarations {
  const functions = new Map<string, DeclaredFunction>();
  const variables = new Map<string, CType>();
  for (const { name, type, attributes } of entities.values()) {
    const symbol = attributes.label ?? name.text;
    // A header may give a symbol a second name for a special case, such as calls of `error` that do not return.
    if (symbol !== name.text && entities.has(symbol) && entities.get(symbol)?.attributes.label === undefined) continue;
    const values = type.kind === "function" ? valuesOf(type) : [type];
    if (!values.every(isComplete)) {
      reader.warn(name, `${name.text} is left out: it has or passes a value whose size is not known`);
    } else if (type.kind === "function") {
      functions.set(symbol, describeFunction(symbol, type, attributes));
    } else {
      variables.set(symbol, type);
    }
  }
  return { functions, variables, warnings: reader.warnings };
}

function valuesOf({ returnType, parameters }: FunctionType): CType[] {
  return [...parameters.map((each) => each.type), ...(returnType.kind === "void" ? [] : [returnType])];
}

function describeFunction(name: string, type: FunctionType, attributes: Attributes): DeclaredFunction {
  const { format } = attributes;
  const hasFormat = format && type.isVariadic && type.parameters[format.index]?.type.kind === "pointer";
  return {
    type,
    isNoreturn: attributes.isNoreturn === true,
    returnsTwice: attributes.returnsTwice === true || isKnownToReturnTwice(name),
    format: hasFormat ? format : null,
  };
}
