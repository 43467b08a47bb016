import { ProcessorDataError } from "./errors.ts";

/** The element ids of the `.sla` format that the reader tells apart. */
export enum Tag {
  ConstReal = 1,
  VarnodeTemplate = 2,
  ConstSpace = 3,
  ConstHandle = 4,
  OpTemplate = 5,
  Print = 8,
  Pair = 9,
  ContextPattern = 10,
  Null = 11,
  OperandExpression = 12,
  OperandSymbol = 13,
  Operand = 15,
  Decision = 16,
  OperandPrint = 17,
  InstructionPattern = 18,
  CombinedPattern = 19,
  Constructor = 20,
  Template = 21,
  Scope = 22,
  VarnodeSymbol = 23,
  VarnodeHead = 24,
  UserOp = 25,
  UserOpHead = 26,
  TokenField = 27,
  ContextField = 29,
  ConstRelative = 31,
  ContextOp = 32,
  Sleigh = 33,
  Spaces = 34,
  SymbolTable = 38,
  ValueSymbol = 39,
  ContextSymbol = 41,
  ContextHead = 42,
  EndSymbol = 43,
  UniqueSpace = 46,
  And = 47,
  Divide = 48,
  ShiftLeft = 49,
  Minus = 50,
  Multiply = 51,
  Not = 52,
  Or = 53,
  Plus = 54,
  ShiftRight = 55,
  Subtract = 56,
  Xor = 57,
  Integer = 58,
  End = 59,
  Next2 = 60,
  Start = 61,
  NameSymbol = 64,
  StartSymbol = 69,
  Subtable = 71,
  SubtableHead = 72,
  ValueMapSymbol = 73,
  VarlistSymbol = 76,
  Commit = 79,
  ConstStart = 80,
  ConstNext = 81,
  ConstNext2 = 82,
  ConstCurrentSpace = 83,
  ConstCurrentSpaceSize = 84,
}

export enum Attribute {
  Value = 2,
  Id = 3,
  Space = 4,
  Selector = 5,
  Offset = 6,
  Code = 7,
  Mask = 8,
  Index = 9,
  NonZero = 10,
  Piece = 11,
  Name = 12,
  Scope = 13,
  StartBit = 14,
  Size = 15,
  MinLength = 18,
  Base = 19,
  Number = 20,
  Context = 21,
  Subsymbol = 23,
  Length = 26,
  First = 27,
  Plus = 28,
  Shift = 29,
  EndBit = 30,
  SignBit = 31,
  EndByte = 32,
  StartByte = 33,
  BigEndian = 35,
  Align = 36,
  UniqueBase = 37,
  DefaultSpace = 41,
  Delay = 42,
  WordSize = 43,
  Flow = 50,
  Word = 52,
}

const OPEN = 1;
const CLOSE = 2;
const ATTRIBUTE = 3;
const BOOLEAN = 1;
const NEGATIVE = 3;
const STRING = 7;
const MAX_NESTING = 200;
const NO_CHILDREN: SlaElement[] = [];

export class SlaElement {
  readonly tag: Tag;
  /** Ids and values in turn. A number too large to be exact is a bigint. */
  readonly attributes: (number | bigint | string)[] = [];
  children = NO_CHILDREN;

  constructor(tag: Tag) {
    this.tag = tag;
  }

  get(id: Attribute): number | bigint | string | undefined {
    for (let at = 0; at < this.attributes.length; at += 2)
      if (this.attributes[at] === id) return this.attributes[at + 1];
    return undefined;
  }

  number(id: Attribute, fallback = 0): number {
    return Number(this.get(id) ?? fallback);
  }

  wide(id: Attribute): bigint {
    return BigInt(this.get(id) ?? 0);
  }

  text(id: Attribute): string {
    return String(this.get(id) ?? "");
  }
}

/** A cursor over an inflated `.sla`, so that each part can be skipped now and read on first use. */
export class SlaReader {
  position = 0;
  readonly #bytes: Uint8Array;
  readonly #path: string;
  readonly #decoder = new TextDecoder();

  constructor(bytes: Uint8Array, path: string) {
    this.#bytes = bytes;
    this.#path = path;
  }

  damaged(what: string, cause?: unknown): ProcessorDataError {
    return new ProcessorDataError(`${this.#path} is damaged (${what}); install the processor data again`, { cause });
  }

  hasChild(): boolean {
    return this.#bytes[this.position] >> 6 === OPEN;
  }

  peek(): Tag {
    const start = this.position;
    const tag = this.#record(OPEN);
    this.position = start;
    return tag;
  }

  /** Reads an element's attributes, and stops before its children. */
  open(): SlaElement {
    const element = new SlaElement(this.#record(OPEN));
    while (this.#bytes[this.position] >> 6 === ATTRIBUTE)
      element.attributes.push(this.#record(ATTRIBUTE), this.#value());
    return element;
  }

  close(): void {
    this.#record(CLOSE);
  }

  read(depth = 0): SlaElement {
    if (depth > MAX_NESTING) throw this.damaged("elements nested too deep");
    const element = this.open();
    if (this.hasChild()) element.children = [];
    while (this.hasChild()) element.children.push(this.read(depth + 1));
    this.close();
    return element;
  }

  readAt(position: number): SlaElement {
    this.position = position;
    return this.read();
  }

  skip(): void {
    const end = endOfElement(this.#bytes, this.position);
    if (end < 0) throw this.damaged("it is cut short");
    this.position = end;
  }

  #record(kind: number): number {
    const byte = this.#bytes[this.position++];
    if (byte >> 6 !== kind) throw this.damaged(`a bad record at byte ${this.position - 1}`);
    return byte & 0x20 ? (byte & 0x1f) * 128 + (this.#bytes[this.position++] & 0x7f) : byte & 0x1f;
  }

  #value(): number | bigint | string {
    const bytes = this.#bytes;
    const type = bytes[this.position] >> 4;
    const length = bytes[this.position++] & 15;
    if (type === BOOLEAN) return length;
    const end = this.position + length;
    if (length > 7) {
      let wide = 0n;
      while (this.position < end) wide = (wide << 7n) | BigInt(bytes[this.position++] & 0x7f);
      return type === NEGATIVE ? -wide : wide;
    }
    let value = 0;
    while (this.position < end) value = value * 128 + (bytes[this.position++] & 0x7f);
    if (type !== STRING) return type === NEGATIVE ? -value : value;
    this.position += value;
    return this.#decoder.decode(bytes.subarray(end, this.position));
  }
}

function endOfElement(bytes: Uint8Array, start: number): number {
  let depth = 0;
  for (let at = start; at < bytes.length; ) {
    const byte = bytes[at];
    at += byte & 0x20 ? 2 : 1;
    if (byte >> 6 === ATTRIBUTE) {
      const type = bytes[at] >> 4;
      const length = bytes[at++] & 15;
      if (type === STRING) {
        let count = 0;
        for (const end = at + length; at < end; at++) count = count * 128 + (bytes[at] & 0x7f);
        at += count;
      } else if (type !== BOOLEAN) {
        at += length;
      }
    } else if (byte >> 6 === OPEN) {
      depth++;
    } else if (--depth <= 0) {
      return at;
    }
  }
  return -1;
}
