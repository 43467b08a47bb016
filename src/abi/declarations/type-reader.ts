import { alignmentOf, isRecord } from "../layout.ts";
import { claimName } from "../names.ts";
import type { CType, DataModel, Parameter } from "../types.ts";
import { type Attributes, readAttributes } from "./attributes.ts";
import { basicType, isBasicWord } from "./basic-types.ts";
import { type Constant, type ConstantScope, readConstant, smallestConstant } from "./constants.ts";
import { Cursor } from "./cursor.ts";
import { decayed, derive, type Qualified, type Step } from "./derived-types.ts";
import { DeclarationError, located, quoted } from "./error.ts";
import { isComplete, type Member } from "./records.ts";
import { standardType } from "./standard-types.ts";
import { MAX_OBJECT_SIZE, TaggedTypes, type TagScope } from "./tagged-types.ts";
import type { Token } from "./tokens.ts";

/** What stands before the declarators of a declaration. */
export interface Specifiers {
  readonly base: Qualified;
  readonly attributes: Attributes;
  readonly isTypedef: boolean;
}

export interface Declared extends Qualified {
  readonly name: Token | null;
  readonly attributes: Attributes;
}

const CONST = /^(const|__const|__const__|constexpr)$/;
const VOLATILE = /^(volatile|__volatile|__volatile__)$/;
const WITHOUT_EFFECT =
  /^(extern|static|auto|register|(__)?inline(__)?|__forceinline|(__)?restrict(__)?|__extension__|_Atomic|_Thread_local|thread_local|__thread|_Nullable|_Nonnull|_Null_unspecified|__unaligned)$/;
const OTHER_START = /^(struct|union|enum|typedef|(__)?typeof(__)?)$/;
const MAX_ALIGNMENT = 2 ** 28;

/** Reads the parts of declarations: specifiers, declarators, members, parameters and constants. */
export class TypeReader implements TagScope, ConstantScope {
  readonly cursor: Cursor;
  readonly model: DataModel;
  readonly typedefs = new Map<string, Qualified>();
  /** The functions and variables so far, for `typeof` and `sizeof`. */
  readonly objects = new Map<string, Qualified>();
  readonly warnings: string[] = [];
  readonly #tagged: TaggedTypes;

  constructor(tokens: readonly Token[], model: DataModel) {
    this.cursor = new Cursor(tokens);
    this.model = model;
    this.#tagged = new TaggedTypes(this);
  }

  warn(at: Token, text: string): void {
    this.warnings.push(located(at, text));
  }

  seesType(ahead: number): boolean {
    const { text } = this.cursor.peek(ahead);
    const isKeyword =
      isBasicWord(text) || [CONST, VOLATILE, WITHOUT_EFFECT, OTHER_START].some((each) => each.test(text));
    return isKeyword || this.#typedefNamed(text) !== undefined;
  }

  #typedefNamed(name: string): Qualified | undefined {
    const declared = this.typedefs.get(name);
    if (declared || this.#tagged.constants.has(name) || this.objects.has(name)) return declared;
    const type = standardType(name, this.model);
    return type && { type };
  }

  /** Skips a `static_assert` or a lone semicolon, and tells whether there was one. */
  skipEmptyDeclaration(): boolean {
    if (this.cursor.accept("_Static_assert") || this.cursor.accept("static_assert")) this.cursor.skipUntil(";");
    return this.cursor.accept(";");
  }

  readSpecifiers(): Specifiers {
    const { cursor } = this;
    const start = cursor.peek();
    const attributes: Attributes = {};
    const qualifiers = { isConst: false, isVolatile: false };
    const words: string[] = [];
    let named: Qualified | undefined;
    let isTypedef = false;
    for (;;) {
      if (readAttributes(this, attributes)) continue;
      if (!named && words.length === 0) {
        named = this.#readNamedType();
        if (named) continue;
      }
      if (this.#readQualifier(qualifiers)) continue;
      if (cursor.accept("typedef")) isTypedef = true;
      else if (!named && isBasicWord(cursor.peek().text) && !this.#seesFloatTypedefName(isTypedef, words)) {
        words.push(cursor.next().text);
      } else break;
    }
    if (!named && words.length === 0) {
      if (cursor.peek().kind !== "word") throw cursor.unexpected("a type");
      const advice = "declare or #define it first, since included files are not read";
      throw new DeclarationError(cursor.peek(), `unknown type ${quoted(cursor.peek().text)}: ${advice}`);
    }
    const type = named?.type ?? basicType(words, this.model);
    if (!type) throw new DeclarationError(start, `${quoted(words.join(" "))} is not a type`);
    const isConst = qualifiers.isConst || named?.isConst;
    const isVolatile = qualifiers.isVolatile || named?.isVolatile;
    return { base: { ...named, type, isConst, isVolatile }, attributes, isTypedef };
  }

  /** Headers say `typedef float _Float32;` for compilers that lack the keyword. */
  #seesFloatTypedefName(isTypedef: boolean, words: readonly string[]): boolean {
    return (
      isTypedef && words.length > 0 && this.cursor.peek().text.startsWith("_Float") && this.cursor.peek(1).text === ";"
    );
  }

  #readQualifier(found: { isConst: boolean; isVolatile: boolean }): boolean {
    const { text } = this.cursor.peek();
    if (CONST.test(text)) found.isConst = true;
    else if (VOLATILE.test(text)) found.isVolatile = true;
    else if (!WITHOUT_EFFECT.test(text)) return false;
    this.cursor.next();
    return true;
  }

  #readNamedType(): Qualified | undefined {
    const { cursor } = this;
    if (/^(_Atomic|(__)?typeof(__)?)$/.test(cursor.peek().text) && cursor.peek(1).text === "(") {
      cursor.next();
      return this.#readOperandType();
    }
    const tagged = this.#tagged.read();
    if (tagged) return { type: tagged };
    const named = this.#typedefNamed(cursor.peek().text);
    if (named) cursor.next();
    return named;
  }

  /** Reads `(type)` or `(variable)`. */
  #readOperandType(): Qualified {
    const { cursor } = this;
    cursor.expect("(");
    const object = this.objects.get(cursor.peek().text);
    if (object) cursor.next();
    const operand = object ?? cursor.nested(() => this.readDeclarator(this.readSpecifiers()));
    cursor.expect(")");
    return operand;
  }

  readTypeName(): CType {
    return this.cursor.nested(() => this.readDeclarator(this.readSpecifiers()).type);
  }

  readDeclarator(specifiers: Specifiers, isParameter = false): Declared {
    const attributes = { ...specifiers.attributes };
    const { name, steps } = this.#readSteps(attributes, isParameter);
    readAttributes(this, attributes);
    return { ...derive(specifiers.base, steps, attributes, this.model), name, attributes };
  }

  #readSteps(attributes: Attributes, isParameter: boolean): { name: Token | null; steps: Step[] } {
    const { cursor } = this;
    const prefix = this.#readPointers(attributes);
    let inner: { name: Token | null; steps: Step[] } = { name: null, steps: [] };
    if (cursor.peek().kind === "word") {
      inner.name = cursor.next();
    } else if (cursor.sees("(") && !this.seesType(1) && ![")", "..."].includes(cursor.peek(1).text)) {
      cursor.next();
      inner = cursor.nested(() => this.#readSteps(attributes, isParameter));
      cursor.expect(")");
    }
    const suffixes: Step[] = [];
    while (cursor.sees("(") || (cursor.sees("[") && cursor.peek(1).text !== "[")) {
      const isOutermost = suffixes.length === 0 && inner.steps.length === 0;
      if (cursor.sees("(")) suffixes.push(cursor.nested(() => this.#readParameters()));
      else suffixes.push(this.#readArrayLength(isParameter && isOutermost));
    }
    return { name: inner.name, steps: [...prefix, ...suffixes.reverse(), ...inner.steps] };
  }

  #readPointers(attributes: Attributes): Step[] {
    const steps: Step[] = [];
    let qualifiers = { isConst: false, isVolatile: false };
    for (;;) {
      const at = this.cursor.peek();
      const found: Attributes = {};
      if (this.cursor.accept("*")) {
        const pointer: Step = { at, kind: "pointer", isConst: false, isVolatile: false };
        steps.push(pointer);
        qualifiers = pointer;
      } else if (readAttributes(this, found)) {
        const { convention, ...others } = found;
        Object.assign(attributes, others);
        if (convention !== undefined) steps.push({ at, kind: "convention", name: convention });
      } else if (!this.#readQualifier(qualifiers)) {
        return steps;
      }
    }
  }

  /** The length of an array parameter says nothing about the call, and need not be constant. */
  #readArrayLength(isIgnored: boolean): Step {
    const at = this.cursor.next();
    if (isIgnored) this.cursor.skipUntil("]");
    const length = this.cursor.sees("]") ? 0 : this.readCount();
    this.cursor.expect("]");
    return { at, kind: "array", length };
  }

  #readParameters(): Step {
    const { cursor } = this;
    const at = cursor.next();
    const parameters: Parameter[] = [];
    const names = new Set<string>();
    // Empty parentheses say nothing about the arguments.
    let isVariadic = cursor.sees(")");
    let parts = 0;
    while (!isVariadic) {
      isVariadic = cursor.accept("...");
      if (isVariadic) break;
      const start = cursor.peek();
      const declared = this.readDeclarator(this.readSpecifiers(), true);
      if (declared.type.kind === "void") {
        if (parameters.length === 0 && !declared.name) break;
        throw new DeclarationError(start, "a parameter cannot be void");
      }
      const type = decayed(declared, this.model);
      parameters.push(declared.name ? { name: claimName(declared.name.text, names), type } : { type });
      parts += declared.parts ?? 0;
      if (!cursor.accept(",")) break;
    }
    cursor.expect(")");
    return { at, kind: "function", parameters, isVariadic, parts };
  }

  readMembers(names: Set<string>): Member[] {
    if (this.skipEmptyDeclaration()) return [];
    const specifiers = this.readSpecifiers();
    const members: Member[] = [];
    const followsBody = this.cursor.peek(-1).text === "}" || this.cursor.peek(-1).text === ")";
    do {
      const start = this.cursor.peek();
      const declared = this.readDeclarator(specifiers);
      const { type, attributes } = declared;
      const width = this.cursor.accept(":") ? this.#readWidth(declared) : null;
      readAttributes(this, attributes);
      if (type.kind === "void" || type.kind === "function") {
        throw new DeclarationError(start, `a member cannot be ${type.kind === "void" ? "void" : "a function"}`);
      }
      let name = declared.name?.text ?? null;
      if (name === null && width === null) {
        const isMember = isRecord(type) && (this.model.isWindows || (followsBody && this.#tagged.isAnonymous(type)));
        if (!isMember) continue;
        name = `anonymous_${type.kind}`;
      }
      const isPacked = attributes.isPacked === true;
      const alignment = Math.max(attributes.alignment ?? 1, (!isPacked && declared.alignment) || 1);
      members.push({ name: name && claimName(name, names), type, width, isPacked, alignment });
    } while (this.cursor.accept(","));
    this.cursor.expect(";");
    return members;
  }

  #readWidth({ type, name }: Declared): number {
    const start = this.cursor.peek();
    const width = this.readCount();
    if (type.kind !== "int" && type.kind !== "bool")
      throw new DeclarationError(start, "a bit-field must be an integer");
    if (width > (type.kind === "bool" ? 1 : type.size * 8) || (width === 0 && name)) {
      throw new DeclarationError(start, `this bit-field cannot be ${width} bits wide`);
    }
    return width;
  }

  readConstant(): Constant {
    return readConstant(this.cursor, this);
  }

  readCount(): number {
    const start = this.cursor.peek();
    const { value } = this.readConstant();
    if (value < 0n || value > MAX_OBJECT_SIZE) throw new DeclarationError(start, `${value} is out of range here`);
    return Number(value);
  }

  readAlignment(): number {
    const start = this.cursor.peek();
    const alignment = this.seesType(0) ? alignmentOf(this.readTypeName(), this.model) : this.readCount() || 1;
    if (alignment > MAX_ALIGNMENT || (alignment & (alignment - 1)) !== 0) {
      throw new DeclarationError(start, `${alignment} is not a possible alignment`);
    }
    return alignment;
  }

  readCast(): CType | null {
    return this.cursor.sees("(") && this.seesType(1) ? this.#readOperandType().type : null;
  }

  readNamed(): Constant {
    const name = this.cursor.next();
    if (/^(sizeof|_Alignof|alignof|__alignof__|__alignof)$/.test(name.text)) {
      const { type } = this.#readOperandType();
      if (!isComplete(type)) throw new DeclarationError(name, "the size of this type is not known");
      const value = BigInt(name.text === "sizeof" ? type.size : alignmentOf(type, this.model));
      return { value, size: Math.max(this.model.pointerSize, this.model.intSize), isSigned: false };
    }
    const constant = this.#tagged.constants.get(name.text);
    if (constant) return constant;
    if (name.text === "true" || name.text === "false")
      return smallestConstant(BigInt(name.text === "true"), this.model.intSize);
    throw new DeclarationError(name, `unknown constant ${quoted(name.text)}`);
  }
}
