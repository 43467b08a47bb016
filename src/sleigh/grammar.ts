import { type AddressSpace, SpaceKind, type Varnode } from "../pcode/raw.ts";
import { Attribute, type SlaElement, type SlaReader, Tag } from "./sla-reader.ts";

/** An expression, or a constant of a template: one shape for both, with the fields that its tag needs. */
export class Term {
  readonly tag: Tag;
  readonly value: bigint;
  /** An operand, a space or a label. */
  readonly index: number;
  readonly selector: number;
  readonly plus: number;
  readonly startBit: number;
  readonly width: number;
  readonly startByte: number;
  readonly endByte: number;
  readonly shift: number;
  readonly isSigned: boolean;
  readonly isBigEndian: boolean;
  readonly operands: readonly Term[];
  /** Of a varnode whose three parts are all fixed, once it has been made. */
  varnode: Varnode | null = null;
  /** The language that made it. Several share a grammar, and each has varnodes of its own. */
  varnodeOwner: object | null = null;

  constructor(element: SlaElement) {
    this.tag = element.tag;
    this.value = element.wide(Attribute.Value);
    this.index =
      Number(element.get(Attribute.Index) ?? element.get(Attribute.Space) ?? element.get(Attribute.Value) ?? 0) | 0;
    this.selector = element.number(Attribute.Selector);
    this.plus = element.number(Attribute.Plus);
    this.startBit = element.number(Attribute.StartBit);
    this.width = element.number(Attribute.EndBit) - this.startBit + 1;
    this.startByte = element.number(Attribute.StartByte);
    this.endByte = element.number(Attribute.EndByte);
    this.shift = element.number(Attribute.Shift);
    this.isSigned = element.get(Attribute.SignBit) === 1;
    this.isBigEndian = element.get(Attribute.BigEndian) === 1;
    this.operands = element.children.map((child) => new Term(child));
  }
}

export interface Location {
  readonly space: AddressSpace;
  readonly offset: bigint;
  readonly size: number;
  readonly name: string;
}

export interface Operand {
  readonly offset: number;
  readonly base: number;
  readonly minLength: number;
  readonly table: Table | null;
  /** Its expression, or the field that picks one of `choices`. */
  readonly expression: Term | null;
  /** Null is a hole. */
  readonly choices: readonly (Location | bigint | string | null)[] | null;
  readonly location: Location | null;
  /** Its expression reads the instruction's address, as that of a branch's target does. */
  isRelative: boolean;
}

export interface ContextChange {
  readonly word: number;
  readonly mask: number;
  readonly shift: number;
  /** Null for a commit. */
  readonly value: Term | null;
  readonly flows: boolean;
  /** Where a commit aims: an operand's number, or this or the next instruction. */
  readonly target: number | "start" | "next";
}

export interface OpTemplate {
  readonly code: number;
  /** A varnode's operands are its space, offset and size. */
  readonly output: Term | null;
  readonly inputs: readonly Term[];
}

export interface Constructor {
  readonly length: number;
  readonly operands: readonly Operand[];
  /** Text, or an operand's number. */
  readonly pieces: readonly (string | number)[];
  readonly firstOperandPiece: number;
  readonly contextChanges: readonly ContextChange[];
  /** Null: not implemented. */
  readonly ops: readonly OpTemplate[] | null;
  readonly exported: Term | null;
  readonly delay: number;
}

export interface Candidate {
  readonly constructorIndex: number;
  /** Triples of byte offset, mask and value. */
  readonly instructionWords: readonly number[];
  readonly contextWords: readonly number[];
}

export interface Decision {
  readonly isContext: boolean;
  readonly startBit: number;
  readonly size: number;
  /** A number is a child's place in the file, until it is read. */
  readonly children: (Decision | number)[];
  readonly candidates: readonly Candidate[];
}

export interface Table {
  readonly constructors: (Constructor | number)[];
  decision: Decision | number;
}

const HOLE = 0xbadbeefn;
const HEAD_TAGS = new Set([14, 24, 26, 40, 42, 44, 63, 65, 68, 70, 72, 74, 77]);

/** The tables of one `.sla`. One pass notes where each part lies; a part is read when an instruction first needs it. */
export class Grammar {
  readonly isBigEndian: boolean;
  readonly alignment: number;
  readonly uniqueBase: number;
  readonly spaces: AddressSpace[];
  readonly codeSpace: AddressSpace;
  readonly root: Table;
  readonly userOps: string[] = [];
  readonly locations = new Map<string, Location>();
  readonly contextFields = new Map<string, Term>();
  readonly #reader: SlaReader;
  readonly #names = new Map<number, string>();
  readonly #bodies: number[] = [];
  readonly #tables = new Map<number, Table>();
  readonly #choices = new Map<number, Pick<Operand, "expression" | "choices" | "location">>();

  constructor(reader: SlaReader) {
    this.#reader = reader;
    const document = reader.open();
    if (document.tag !== Tag.Sleigh) throw reader.damaged("it holds no SLEIGH document");
    this.isBigEndian = document.get(Attribute.BigEndian) === 1;
    this.alignment = Math.max(1, document.number(Attribute.Align));
    this.uniqueBase = document.number(Attribute.UniqueBase);
    reader.skip();
    const spaces = reader.read();
    this.spaces = [
      { name: "const", index: 0, kind: SpaceKind.Constant, addressSize: 8, wordSize: 1, isBigEndian: this.isBigEndian },
    ];
    for (const space of spaces.children.map(readSpace)) this.spaces[space.index] = space;
    const codeSpace = this.spaces.find((space) => space?.name === spaces.text(Attribute.DefaultSpace));
    const root = this.#tables.get(this.#indexSymbols());
    if (codeSpace === undefined || root === undefined)
      throw reader.damaged("it has no code space or no instruction table");
    this.codeSpace = codeSpace;
    this.root = root;
  }

  damaged(cause: unknown): Error {
    return this.#reader.damaged("its tables do not fit together", cause);
  }

  /** Returns the id of the root table. */
  #indexSymbols(): number {
    const reader = this.#reader;
    let rootId = -1;
    reader.open();
    while (reader.hasChild()) {
      const start = reader.position;
      const tag = reader.peek();
      if (tag === Tag.VarnodeHead || tag === Tag.UserOpHead || tag === Tag.ContextHead || tag === Tag.SubtableHead) {
        const head = reader.read();
        this.#names.set(head.number(Attribute.Id), head.text(Attribute.Name));
        if (tag === Tag.SubtableHead && head.text(Attribute.Name) === "instruction") rootId = head.number(Attribute.Id);
      } else if (tag === Tag.Scope || HEAD_TAGS.has(tag)) {
        reader.skip();
      } else {
        const body = reader.open();
        this.#bodies[body.number(Attribute.Id)] = start;
        this.#indexBody(body);
        while (reader.hasChild()) reader.skip();
        reader.close();
      }
    }
    return rootId;
  }

  #indexBody(body: SlaElement): void {
    if (body.tag === Tag.OperandSymbol) return;
    const reader = this.#reader;
    const id = body.number(Attribute.Id);
    const name = this.#names.get(id) ?? "";
    if (body.tag === Tag.UserOp) this.userOps[body.number(Attribute.Index)] = name;
    if (body.tag === Tag.ContextSymbol) this.contextFields.set(name, new Term(reader.read()));
    if (body.tag === Tag.VarnodeSymbol) {
      const space = this.spaces[body.number(Attribute.Space)];
      this.locations.set(name, { space, offset: body.wide(Attribute.Offset), size: body.number(Attribute.Size), name });
    }
    if (body.tag === Tag.Subtable) {
      const positions: number[] = [];
      for (; reader.hasChild(); reader.skip()) positions.push(reader.position);
      this.#tables.set(id, { decision: positions.pop() ?? 0, constructors: positions });
    }
  }

  readDecision(position: number): Decision {
    const reader = this.#reader;
    reader.position = position;
    const node = reader.open();
    const children: number[] = [];
    const candidates: Candidate[] = [];
    while (reader.hasChild()) {
      if (reader.peek() === Tag.Decision) {
        children.push(reader.position);
        reader.skip();
      } else {
        candidates.push(...readCandidate(reader.read()));
      }
    }
    const isContext = node.get(Attribute.Context) === 1;
    return {
      isContext,
      startBit: node.number(Attribute.StartBit),
      size: node.number(Attribute.Size),
      children,
      candidates,
    };
  }

  readConstructor(position: number): Constructor {
    const element = this.#reader.readAt(position);
    const childrenWith = (...tags: Tag[]): SlaElement[] => element.children.filter(({ tag }) => tags.includes(tag));
    const operandIds = childrenWith(Tag.Operand).map((operand) => operand.number(Attribute.Id));
    const [template] = childrenWith(Tag.Template);
    const optional = (child: SlaElement | undefined): Term | null =>
      child === undefined || child.tag === Tag.Null ? null : new Term(child);
    const operands = operandIds.map((id) => this.#readOperand(id));
    for (const operand of operands) operand.isRelative = readsAddress(operand.expression, operands, 0);
    return {
      length: element.number(Attribute.Length),
      operands,
      pieces: childrenWith(Tag.Print, Tag.OperandPrint).map((piece) =>
        piece.tag === Tag.Print ? piece.text(Attribute.Piece) : piece.number(Attribute.Id),
      ),
      firstOperandPiece: element.number(Attribute.First),
      contextChanges: childrenWith(Tag.ContextOp, Tag.Commit).map((change) => ({
        word: change.number(change.tag === Tag.Commit ? Attribute.Number : Attribute.Word),
        mask: change.number(Attribute.Mask) | 0,
        shift: change.number(Attribute.Shift),
        value: optional(change.children[0]),
        flows: change.get(Attribute.Flow) === 1,
        target: change.tag === Tag.Commit ? this.#commitTarget(change.number(Attribute.Id), operandIds) : "start",
      })),
      ops:
        template === undefined
          ? null
          : template.children.slice(1).map((op) => ({
              code: op.number(Attribute.Code),
              output: optional(op.children[0]),
              inputs: op.children.slice(1).map((input) => new Term(input)),
            })),
      exported: optional(template?.children[0]),
      delay: template?.number(Attribute.Delay) ?? 0,
    };
  }

  #commitTarget(id: number, operandIds: readonly number[]): ContextChange["target"] {
    if (operandIds.includes(id)) return operandIds.indexOf(id);
    return this.#reader.readAt(this.#bodies[id]).tag === Tag.EndSymbol ? "next" : "start";
  }

  #readOperand(id: number): Operand {
    const body = this.#reader.readAt(this.#bodies[id]);
    const symbol = body.number(Attribute.Subsymbol, -1);
    const table = this.#tables.get(symbol) ?? null;
    const own = body.children[1] === undefined ? null : new Term(body.children[1]);
    const meaning = symbol < 0 || table !== null ? undefined : this.#readChoices(symbol);
    return {
      offset: body.number(Attribute.Offset),
      base: body.number(Attribute.Base),
      minLength: body.number(Attribute.MinLength),
      table,
      expression: meaning?.expression ?? own,
      choices: meaning?.choices ?? null,
      location: meaning?.location ?? null,
      isRelative: false,
    };
  }

  #readChoices(id: number): Pick<Operand, "expression" | "choices" | "location"> {
    const known = this.#choices.get(id);
    if (known !== undefined) return known;
    const body = this.#reader.readAt(this.#bodies[id]);
    const locationOf = (symbol: number): Location | null => this.locations.get(this.#names.get(symbol) ?? "") ?? null;
    const [field, ...entries] = body.children;
    const choices = entries.map((entry) => {
      if (body.tag === Tag.VarlistSymbol) return entry.tag === Tag.Null ? null : locationOf(entry.number(Attribute.Id));
      if (body.tag === Tag.NameSymbol)
        return entry.get(Attribute.Name) === undefined ? null : entry.text(Attribute.Name);
      return entry.wide(Attribute.Value) === HOLE ? null : entry.wide(Attribute.Value);
    });
    const meaning = {
      expression: field === undefined ? null : new Term(field),
      choices: entries.length > 0 ? choices : null,
      location: body.tag === Tag.VarnodeSymbol ? locationOf(id) : null,
    };
    this.#choices.set(id, meaning);
    return meaning;
  }
}

/** An expression may name other operands, and in damaged data itself. */
export const MAX_DEPTH = 64;

function readsAddress(term: Term | null | undefined, operands: readonly Operand[], depth: number): boolean {
  if (!term || depth > MAX_DEPTH) return false;
  if (term.tag === Tag.OperandExpression) return readsAddress(operands[term.index]?.expression, operands, depth + 1);
  const isAddress = term.tag === Tag.Start || term.tag === Tag.End || term.tag === Tag.Next2;
  return isAddress || term.operands.some((part) => readsAddress(part, operands, depth));
}

function readSpace(element: SlaElement): AddressSpace {
  const name = element.text(Attribute.Name);
  const memoryOrRegister = name.toLowerCase() === "register" ? SpaceKind.Register : SpaceKind.Memory;
  return {
    name,
    index: element.number(Attribute.Index) & 0xff,
    kind: element.tag === Tag.UniqueSpace ? SpaceKind.Temporary : memoryOrRegister,
    addressSize: element.number(Attribute.Size),
    wordSize: element.number(Attribute.WordSize, 1),
    isBigEndian: element.get(Attribute.BigEndian) === 1,
  };
}

/** None, if its pattern can never hold. */
function readCandidate(pair: SlaElement): Candidate[] {
  const [pattern] = pair.children;
  const candidate = {
    constructorIndex: pair.number(Attribute.Id),
    instructionWords: [] as number[],
    contextWords: [] as number[],
  };
  for (const part of pattern.tag === Tag.CombinedPattern ? pattern.children : [pattern]) {
    const [block] = part.children;
    if (block.number(Attribute.NonZero) < 0) return [];
    const words = part.tag === Tag.ContextPattern ? candidate.contextWords : candidate.instructionWords;
    block.children.forEach((word, index) => {
      const mask = word.number(Attribute.Mask) | 0;
      if (mask !== 0) words.push(block.number(Attribute.Offset) + 4 * index, mask, word.number(Attribute.Value) | 0);
    });
  }
  return [candidate];
}
