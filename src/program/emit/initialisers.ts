// Writes the initialisers of a file's data. Each must give every byte and every pointer that the file has, so a type is
// used only if it `fits`.
//
// Layer: program. It may import c/print and the layers before that.
import { isRecord, valueSizeOf } from "../../abi/layout.ts";
import type { ArrayType, CType, RecordType } from "../../abi/types.ts";
import { floatLiteral, stringLiteral } from "../../c/print/literals.ts";
import type { LoaderSlot } from "../../state/environment.ts";
import type { Program } from "../program.ts";
import { between, inOrder } from "../sorted.ts";
import { isTextByte } from "../text.ts";

const LINE_LENGTH = 100;
const INDENT = "    ";

/** The bytes and the pointers that the data starts with. */
export class ObjectContents {
  readonly #program: Program;
  readonly #pointers: ReadonlyMap<bigint, LoaderSlot>;
  readonly #slots: readonly bigint[];

  readonly #end: bigint | null;

  /** From `end` on, all reads as zeros. */
  constructor(program: Program, pointers: ReadonlyMap<bigint, LoaderSlot>, end: bigint | null = null) {
    this.#pointers = pointers;
    this.#program = program;
    this.#end = end;
    this.#slots = inOrder([...pointers.keys()].filter((slot) => end === null || slot < end));
  }

  upTo(end: bigint): ObjectContents {
    return new ObjectContents(this.#program, this.#pointers, end);
  }

  /** Where pointers lie in a stretch. */
  slotsIn(address: bigint, size: number): readonly bigint[] {
    return between(this.#slots, address, address + BigInt(size));
  }

  /** Without the zeros that no file holds. */
  bytesAt(address: bigint, size: number): Uint8Array {
    const region = this.#program.memory.regionAt(address);
    const start = Number(address - (region?.address ?? 0n));
    const length = this.#end === null ? size : Math.max(0, Math.min(size, Number(this.#end - address)));
    return region?.bytes.subarray(start, start + length) ?? new Uint8Array(0);
  }

  isEmpty(address: bigint, size: number): boolean {
    return (
      size <= 0 || (this.slotsIn(address, size).length === 0 && this.bytesAt(address, size).every((byte) => byte === 0))
    );
  }

  /** Whether an initialiser of this type can give every byte and every pointer there. */
  fits(type: CType, address: bigint): boolean {
    if (this.isEmpty(address, type.size)) return true;
    if (type.kind === "array") {
      const isPlain = type.element.kind === "int" && this.slotsIn(address, type.size).length === 0;
      return (
        isPlain ||
        Array.from({ length: type.length }).every((_, at) =>
          this.fits(type.element, address + BigInt(at * type.element.size)),
        )
      );
    }
    if (type.kind === "union") return false;
    if (type.kind === "struct") {
      let end = 0;
      for (const { offset, type: member, bits } of type.fields) {
        if (
          bits !== undefined ||
          !this.isEmpty(address + BigInt(end), offset - end) ||
          !this.fits(member, address + BigInt(offset))
        )
          return false;
        end = offset + member.size;
      }
      return this.isEmpty(address + BigInt(end), type.size - end);
    }
    const slots = this.slotsIn(address, type.size);
    if (slots.length > 0)
      return (
        slots[0] === address &&
        slots.length === 1 &&
        type.kind !== "float" &&
        type.size === this.#program.target.abi.model.pointerSize
      );
    if (type.kind === "bool") return this.bytesAt(address, 1)[0] === 1;
    // A compiler may change the bits of a signalling NaN, and pads an x87 number as it likes.
    return (
      type.kind !== "float" ||
      (type.size <= 8 && !floatLiteral(this.#integer(address, type.size), type).includes("nan"))
    );
  }

  /** The text of an initialiser for a type that fits. */
  print(type: CType, address: bigint, pointer: (slot: LoaderSlot, type: CType) => string, indent = ""): string {
    if (type.kind === "array") return this.#array(type, address, pointer, indent);
    if (isRecord(type)) return this.#record(type, address, pointer, indent);
    const slot = this.#end !== null && address >= this.#end ? undefined : this.#pointers.get(address);
    if (slot !== undefined) return pointer(slot, type);
    const bits = this.#integer(address, valueSizeOf(type));
    if (type.kind === "float") return floatLiteral(bits, type);
    if (type.kind === "pointer") return bits === 0n ? "0" : pointer({ kind: "symbol", name: "", addend: bits }, type);
    const number = type.kind === "int" && type.isSigned ? BigInt.asIntN(type.size * 8, bits) : bits;
    if (type.size > 8)
      return `(unsigned __int128)0x${(bits >> 64n).toString(16)}ULL << 64 | 0x${BigInt.asUintN(64, bits).toString(16)}ULL`;
    return number > -10000n && number < 10000n ? String(number) : `0x${bits.toString(16)}`;
  }

  #integer(address: bigint, size: number): bigint {
    const bytes = this.bytesAt(address, size);
    let bits = 0n;
    for (let at = 0; at < size; at++)
      bits = (bits << 8n) | BigInt(bytes[this.#program.target.language.isBigEndian ? at : size - 1 - at] ?? 0);
    return bits;
  }

  /** Trailing zeros are left out. Bytes that are mostly text are written as a string. */
  #array(
    { element, length }: ArrayType,
    address: bigint,
    pointer: (slot: LoaderSlot, type: CType) => string,
    indent: string,
  ): string {
    const bytes = this.bytesAt(address, length * element.size);
    const lastSlot = this.slotsIn(address, length * element.size).at(-1);
    const filled = Math.max(
      bytes.findLastIndex((byte) => byte !== 0),
      lastSlot === undefined ? -1 : Number(lastSlot - address),
    );
    const count = Math.floor(filled / element.size) + 1;
    const used = bytes.subarray(0, count);
    if (element.size === 1 && element.kind === "int" && count > 2 && used.filter(isTextByte).length > count * 0.7) {
      const lines: string[] = [];
      for (let at = 0; at < count; at += LINE_LENGTH) lines.push(stringLiteral(used.subarray(at, at + LINE_LENGTH)));
      return lines.join(`\n${indent}${INDENT}`);
    }
    const parts = Array.from({ length: Math.max(count, 1) }, (_, at) =>
      this.print(element, address + BigInt(at * element.size), pointer, indent + INDENT),
    );
    return braced(parts, indent);
  }

  #record(
    { fields }: RecordType,
    address: bigint,
    pointer: (slot: LoaderSlot, type: CType) => string,
    indent: string,
  ): string {
    const filled = fields.filter(({ offset, type }) => !this.isEmpty(address + BigInt(offset), type.size));
    const parts = filled.map(
      ({ name, offset, type }) => `.${name} = ${this.print(type, address + BigInt(offset), pointer, indent + INDENT)}`,
    );
    return braced(parts.length === 0 ? ["0"] : parts, indent, true);
  }
}

function braced(parts: readonly string[], indent: string, isOneALine = false): string {
  const lines: string[] = [];
  for (const part of parts) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + part.length < LINE_LENGTH && !part.includes("\n") && !last.includes("\n"))
      lines[lines.length - 1] = `${last}, ${part}`;
    else lines.push(part);
  }
  if (lines.length === 1 && !lines[0].includes("\n")) return `{ ${lines[0]} }`;
  return `{\n${(isOneALine ? parts : lines).map((line) => `${indent}${INDENT}${line},\n`).join("")}${indent}}`;
}
