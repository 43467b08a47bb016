import { enumerationType, integerHolding } from "../enumeration.ts";
import { isRecord } from "../layout.ts";
import { claimName, isReservedName } from "../names.ts";
import { basicInteger } from "../scalars.ts";
import type { CType, IntType, RecordType } from "../types.ts";
import { type AttributeScope, type Attributes, readAttributes } from "./attributes.ts";
import { type Constant, smallestConstant } from "./constants.ts";
import { DeclarationError, quoted } from "./error.ts";
import { isComplete, layOut, type Member } from "./records.ts";
import { claimTag, opaqueRecord } from "./standard-types.ts";
import type { Token } from "./tokens.ts";

/** Objects up to this size have exact positions in bits. */
export const MAX_OBJECT_SIZE = 2 ** 48;

/** What reading a struct, union or enum needs from the reader of declarations. */
export interface TagScope extends AttributeScope {
  /** Reads one line of a struct's body. `names` are those of the members so far. */
  readMembers(names: Set<string>): Member[];
  readTypeName(): CType;
  readConstant(): Constant;
  seesType(ahead: number): boolean;
  warn(at: Token, text: string): void;
}

function isTagKeyword(token: Token | undefined): boolean {
  return token?.text === "struct" || token?.text === "union" || token?.text === "enum";
}

/** Reads struct, union and enum specifiers, and keeps their tags and the enums' constants. */
export class TaggedTypes {
  readonly constants = new Map<string, Constant>();
  readonly #scope: TagScope;
  readonly #types = new Map<string, CType>();
  readonly #defined = new Set<string>();
  readonly #anonymous = new Set<CType>();
  /** Every word that may be a tag anywhere in the text, so that no made-up tag is one of them. */
  readonly #taken = new Set<string>();
  /** Every word before a brace. Any other tag names one of the opaque records that are shared with the library. */
  readonly #beforeBrace = new Set<string>();

  constructor(scope: TagScope) {
    this.#scope = scope;
    const { tokens } = scope.cursor;
    for (const [index, token] of tokens.entries()) {
      if (token.kind !== "word") continue;
      const isBeforeBrace = tokens[index + 1].text === "{";
      if (isBeforeBrace) this.#beforeBrace.add(token.text);
      if (isBeforeBrace || isTagKeyword(tokens[index - 1])) this.#taken.add(token.text);
    }
  }

  isAnonymous(type: CType): boolean {
    return this.#anonymous.has(type);
  }

  /** Null if none comes next. */
  read(): CType | null {
    const { cursor } = this.#scope;
    if (!isTagKeyword(cursor.peek())) return null;
    const keyword = cursor.next();
    const attributes: Attributes = {};
    readAttributes(this.#scope, attributes);
    const tag = cursor.peek().kind === "word" ? cursor.next() : null;
    const hasBase = keyword.text === "enum" && cursor.sees(":") && this.#scope.seesType(1);
    const base = hasBase ? this.#readEnumBase() : null;
    if (!cursor.sees("{")) {
      if (!tag) throw cursor.unexpected('a tag or "{"');
      return this.#named(keyword, tag, base);
    }
    if (tag && this.#defined.has(tag.text)) {
      throw new DeclarationError(tag, `${keyword.text} ${quoted(tag.text)} is defined twice`);
    }
    if (tag) this.#defined.add(tag.text);
    if (keyword.text === "enum") {
      const type = this.#readEnumBody(tag ? this.#spelling(tag.text) : this.#madeUpTag(keyword.text), base, attributes);
      if (tag) this.#types.set(tag.text, type);
      return type;
    }
    const record = tag ? this.#named(keyword, tag, null) : emptyRecord(keyword, this.#madeUpTag(keyword.text));
    if (!tag) this.#anonymous.add(record);
    if (isRecord(record)) this.#readRecordBody(record, attributes);
    return record;
  }

  #named(keyword: Token, tag: Token, base: IntType | null): CType {
    const { model } = this.#scope;
    let type = this.#types.get(tag.text);
    if (type && (isRecord(type) ? type.kind : "enum") !== keyword.text) {
      throw new DeclarationError(tag, `${quoted(tag.text)} is the tag of another kind of type`);
    }
    if (type) return type;
    if (keyword.text === "enum") {
      type = base ?? basicInteger("int", false, model);
    } else {
      const record = emptyRecord(keyword, this.#spelling(tag.text));
      type = this.#beforeBrace.has(tag.text) ? record : opaqueRecord(record.kind, record.tag, model);
    }
    this.#types.set(tag.text, type);
    return type;
  }

  #spelling(tag: string): string {
    return isReservedName(tag) || tag.includes("$") ? claimName(tag, this.#taken) : tag;
  }

  /** A type without a tag takes the name that is declared with it: its typedef's, mostly. */
  #madeUpTag(keyword: string): string {
    const { cursor } = this.#scope;
    const start = cursor.index;
    cursor.skip();
    while (cursor.sees("*") || cursor.sees("const") || cursor.sees("__attribute__")) {
      if (cursor.next().text === "__attribute__") cursor.skip();
    }
    const { kind, text } = cursor.peek();
    cursor.index = start;
    return claimTag(kind === "word" ? text : "anonymous", keyword, this.#taken, this.#scope.model);
  }

  #readRecordBody(record: RecordType, attributes: Attributes): void {
    const { cursor, model } = this.#scope;
    const start = cursor.next();
    const members: Member[] = [];
    const names = new Set<string>();
    while (!cursor.accept("}")) {
      for (const member of cursor.nested(() => this.#scope.readMembers(names))) members.push(member);
    }
    readAttributes(this.#scope, attributes);
    const unknown = members.find((member) => !isComplete(member.type));
    if (unknown) {
      const cause = `the size of its member ${unknown.name} is not known`;
      this.#scope.warn(start, `${record.kind} ${record.tag} is left without fields: ${cause}`);
      return;
    }
    const laidOut = attributes.isPacked ? members.map((member) => ({ ...member, isPacked: true })) : members;
    layOut(record, laidOut, { alignment: attributes.alignment ?? 1, pack: start.pack }, model);
    if (record.size > MAX_OBJECT_SIZE) throw new DeclarationError(start, `this ${record.kind} is too large`);
  }

  #readEnumBase(): IntType {
    const colon = this.#scope.cursor.next();
    const base = this.#scope.readTypeName();
    if (base.kind !== "int") throw new DeclarationError(colon, "an enum is stored in an integer type");
    return base;
  }

  #readEnumBody(tag: string, base: IntType | null, attributes: Attributes): IntType {
    const { cursor, model } = this.#scope;
    const all = new Map<string, bigint>();
    cursor.expect("{");
    for (let value = 0n; !cursor.sees("}"); value++) {
      if (cursor.peek().kind !== "word") throw cursor.unexpected("the name of a constant");
      const name = cursor.next();
      if (this.constants.has(name.text)) throw new DeclarationError(name, `${quoted(name.text)} is defined twice`);
      readAttributes(this.#scope, {});
      if (cursor.accept("=")) value = this.#scope.readConstant().value;
      this.constants.set(name.text, smallestConstant(value, model.intSize));
      all.set(name.text, value);
      if (!cursor.accept(",")) break;
    }
    cursor.expect("}");
    readAttributes(this.#scope, attributes);
    const stored = base ?? integerHolding(all.values(), attributes.size ?? (attributes.isPacked ? 1 : model.intSize));
    const members = new Map([...all].filter(([name]) => !isReservedName(name)));
    return enumerationType({ tag, members }, stored, model);
  }
}

function emptyRecord(keyword: Token, tag: string): RecordType {
  return { kind: keyword.text === "union" ? "union" : "struct", tag, size: 0, alignment: 1, fields: [] };
}
