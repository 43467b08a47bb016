// The EVEX prefix of AVX-512, and the operands of its instructions. The data's text for these has the right names, but
// often the wrong displacement, index register or vector length, and it lacks broadcasts. So all that is read from the
// bytes.
import { Memory } from "../../pcode/memory.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Instruction } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { type Address, isLongMode, MemoryOperand, type Operand, parseOperands, RegisterOperand } from "./operands.ts";

export interface Evex {
  readonly operands: readonly Operand[];
  /** The register that has a bit for each element that is written. Null: all are. */
  readonly mask: Varnode | null;
  /** The other elements become zero, rather than staying as they are. */
  readonly zeroes: boolean;
  /** The mode that overrides the control register's, by its number there. */
  readonly rounding: number | null;
}

const PREFIXES = new Map([
  [0x64, "FS"],
  [0x65, "GS"],
  [0x2e, "CS"],
  [0x3e, "DS"],
]);
const LOW_REGISTERS = ["EAX", "ECX", "EDX", "EBX", "ESP", "EBP", "ESI", "EDI"];
const GENERAL_SIZE_32 = 4;
/** Their displacement counts elements, whatever they move. */
const BY_ELEMENT = /GATHER|SCATTER|COMPRESS|EXPAND/;
/** The data has the wrong vector length for some forms of these. */
const SHOWN_TOO_SHORT = /COMPRESS|EXPAND|^VPSUBSW$/;
/** A mask's bits are not those of the elements of their source, so all of that is read. */
const READS_ALL =
  /PERM|SHUF|UNPCK|ALIGN|PACK|INSERT|BROADCAST|MADD(WD|UBSW)|DUP|^VPS(LL|RL|RA)[WDQ]$|CONFLICT|MULU?DQ|^VPDP/;

/** The place of the prefix; -1 if there is none. In 32-bit code the same byte also starts `bound`. */
export function evexPlace({ bytes, mnemonic }: Instruction): number {
  const at = PREFIXES.has(bytes[0]) || bytes[0] === 0x67 ? 1 : 0;
  return bytes[at] === 0x62 && mnemonic[0] === "V" ? at : -1;
}

export function isMaskedIn(e: Emitter, mask: Varnode, index: number): Varnode {
  return e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, mask, 1n << BigInt(index)), 0);
}

/** One element of memory that stands for every lane. */
function broadcasting(e: Emitter, memory: MemoryOperand, elementSize: number): Operand {
  let element: Varnode | undefined;
  const read = (size = elementSize, offset = 0): Varnode => {
    element ??= memory.read(elementSize);
    if (size <= elementSize) return e.part(element, offset % elementSize, size);
    return e.op(Op.PIECE, size, read(size / 2), read(size / 2));
  };
  return { kind: "memory", size: memory.size, read, write() {} };
}

/** Memory behind an element that is masked off may not exist. */
function readingMasked(e: Emitter, memory: MemoryOperand, mask: Varnode): Operand {
  const read = (size = memory.size, offset = 0): Varnode => {
    const place = e.offset(memory.pointer, offset);
    const value = e.snapshot(e.constant(0, size));
    e.when(isMaskedIn(e, mask, offset / size), () => e.copy(value, e.load(place, size)));
    return value;
  };
  return { kind: "memory", size: memory.size, read, write() {} };
}

class Encoding {
  readonly #e: Emitter;
  readonly #view: DataView;
  readonly #isLong: boolean;
  readonly #hasShortAddresses: boolean;

  constructor(e: Emitter, { bytes }: Instruction, at: number) {
    this.#e = e;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset + at, bytes.length - at);
    this.#isLong = isLongMode(e.language);
    this.#hasShortAddresses = !this.#isLong || bytes[0] === 0x67;
  }

  /** `count` bits of a byte: 1 to 3 are the prefix's, 5 is ModRM and 6 is SIB. */
  field(byte: number, low: number, count = 1): number {
    return (this.#view.getUint8(byte) >> low) & ((1 << count) - 1);
  }

  /** A bit that extends a register's number is stored inverted. */
  #extension(byte: number, bit: number, weight: number): number {
    return this.#isLong && this.field(byte, bit) === 0 ? weight : 0;
  }

  get isInMemory(): boolean {
    return this.field(5, 6, 2) !== 3;
  }

  get elementSize(): number {
    return this.field(2, 7) ? 8 : 4;
  }

  /** With a rounding, the bits of the length hold that. */
  get vectorSize(): number {
    return this.field(3, 4) && !this.isInMemory ? 64 : 16 << this.field(3, 5, 2);
  }

  general(number: number, size: number): Varnode {
    const name = number < LOW_REGISTERS.length ? LOW_REGISTERS[number] : `R${number}D`;
    return this.#e.part(this.#e.register(name), 0, size);
  }

  /** The general register that ModRM names last. */
  source(): Varnode {
    const number = this.field(5, 0, 3) + this.#extension(1, 5, 8);
    return this.general(number, this.#isLong ? this.elementSize : GENERAL_SIZE_32);
  }

  /** `unit` is what a one-byte displacement counts. An index is a vector if it has an `indexSize`. */
  address(shown: Address, unit: number, indexSize: number | null): Address {
    const size = this.#hasShortAddresses ? GENERAL_SIZE_32 : 8;
    const mode = this.field(5, 6, 2);
    const hasIndexByte = this.field(5, 0, 3) === 4;
    const base = this.field(hasIndexByte ? 6 : 5, 0, 3);
    const hasBase = mode !== 0 || base !== 5;
    if (!hasBase && !hasIndexByte) return shown;
    const terms = hasBase ? [{ register: this.general(base + this.#extension(1, 5, 8), size), scale: 1 }] : [];
    if (hasIndexByte) {
      const index = this.field(6, 3, 3) + this.#extension(1, 6, 8);
      const scale = 1 << this.field(6, 6, 2);
      const vector = this.#e.register(`ZMM${index + (indexSize === null ? 0 : this.#extension(3, 3, 16))}`);
      if (indexSize !== null) terms.push({ register: this.#e.part(vector, 0, indexSize), scale });
      else if (index !== 4) terms.push({ register: this.general(index, size), scale });
    }
    const at = hasIndexByte ? 7 : 6;
    let displacement = mode === 1 ? this.#view.getInt8(at) * unit : 0;
    if (mode === 2 || !hasBase) displacement = this.#view.getInt32(at, true);
    return { segment: shown.segment, terms, displacement: BigInt(displacement), isPcRelative: false };
  }
}

/** The size of the vector of indexes of a gather or a scatter. */
function indexSizeOf(mnemonic: string, encoding: Encoding): number | null {
  const [, letter] = /(?:GATHER|SCATTER)([DQ])/.exec(mnemonic) ?? [];
  if (letter === undefined) return null;
  const isHalved = letter === "D" && encoding.elementSize === 8;
  return isHalved ? Math.max(16, encoding.vectorSize / 2) : encoding.vectorSize;
}

/** What a displacement counts, where neither the text nor the size of an element says it. */
function oddUnitOf(mnemonic: string, encoding: Encoding): number | undefined {
  const sizeOf = (letter: string): number => 1 << "BWDQ".indexOf(letter);
  const [, from, to] = /^VPMOV(?:U?S)?([WDQ])([BWD])$/.exec(mnemonic) ?? [];
  if (from !== undefined) return (encoding.vectorSize * sizeOf(to)) / sizeOf(from);
  if (mnemonic === "VPSUBSW") return encoding.vectorSize;
  if (mnemonic === "VCVTDQ2PD" && encoding.field(3, 4) === 0) return encoding.vectorSize / 2;
  return /(COMPRESS|EXPAND)[BW]$/.test(mnemonic) ? sizeOf(mnemonic.slice(-1)) : undefined;
}

/** A copy of the instruction with its rounding taken out, whose text then has the right vector length. */
function withoutRounding(e: Emitter, instruction: Instruction, at: number): Instruction {
  const bytes = Uint8Array.from(instruction.bytes);
  bytes[at + 3] = (bytes[at + 3] & 0x8f) | (/S[SDI]$|2S[SD]$|2USI$/.test(instruction.mnemonic) ? 0 : 0x40);
  const region = { address: 0n, bytes, size: bytes.length, isReadOnly: true, isVolatile: false, isExecutable: true };
  return e.language.decode(new Memory([region]), 0n, e.language.defaultContext) ?? instruction;
}

/** Undefined if an operand is of a kind that is left to the data. */
export function parseEvex(e: Emitter, instruction: Instruction, at: number): Evex | undefined {
  const encoding = new Encoding(e, instruction, at);
  const mnemonic = instruction.mnemonic.toUpperCase();
  const isFlagged = encoding.field(3, 4) === 1;
  const hasRounding = isFlagged && !encoding.isInMemory;
  const plain = hasRounding ? withoutRounding(e, instruction, at) : instruction;
  const shown = parseOperands(e, { ops: plain.ops, operands: plain.operands.replace(/\{.*?\}/g, "") });
  if (shown === undefined) return undefined;
  const mask = encoding.field(3, 0, 3) === 0 ? null : e.register(`K${encoding.field(3, 0, 3)}`);

  const operands = shown.map((operand, index) => {
    if (mnemonic === "VPEXTRB" && index === 0 && !encoding.isInMemory) return new RegisterOperand(e, encoding.source());
    if (operand instanceof RegisterOperand && SHOWN_TOO_SHORT.test(mnemonic))
      return new RegisterOperand(e, e.part(operand.register, 0, encoding.vectorSize));
    if (!(operand instanceof MemoryOperand)) return operand;
    const isByElement = isFlagged || BY_ELEMENT.test(mnemonic);
    const unit = oddUnitOf(mnemonic, encoding) ?? (isByElement ? encoding.elementSize : operand.size);
    const address = encoding.address(operand.address, unit, indexSizeOf(mnemonic, encoding));
    const memory = new MemoryOperand(e, isFlagged ? encoding.vectorSize : operand.size, address);
    if (isFlagged) return broadcasting(e, memory, encoding.elementSize);
    const isGuarded = mask !== null && index > 0 && !isByElement && !READS_ALL.test(mnemonic);
    return isGuarded ? readingMasked(e, memory, mask) : memory;
  });
  // The data leaves out the general register that a broadcast reads.
  if (operands.length === 1) operands.push(new RegisterOperand(e, encoding.source()));
  return { operands, mask, zeroes: encoding.field(3, 7) === 1, rounding: hasRounding ? encoding.field(3, 5, 2) : null };
}
