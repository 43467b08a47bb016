import { FormatError, hex, quote } from "./error.ts";
import { decodeText, lineError, normalizeText, parseHexDigits } from "./text.ts";

/** One line of a dump that gives addresses, or the mark with which a dump leaves out lines. */
type Row = { readonly address: bigint; readonly bytes: readonly number[] } | "repeat" | "zeros";

/** Reads a line, or gives null for one that holds no bytes. */
type RowParser = (line: string, index: number) => Row | null;

/** A mark for left-out lines makes a short text stand for many bytes. */
const MAX_DUMP_SIZE = 64 << 20;

const OBJDUMP_ROW = /^([0-9a-f]+):(?:\t| {2,})([0-9a-f].*)$/i;
const LLVM_OBJDUMP_ROW = /^([0-9a-f]+): ([0-9a-f][0-9a-f ]*\t.*)$/i;
const OBJDUMP_HEADING = /^(?:[0-9a-f]+ <.*>:|disassembly of section .*|\S.*:\s+file format \S+)$/i;
const XXD_ROW = /^([0-9a-f]{4,}): (.*)$/i;
const HEXDUMP_ROW = /^([0-9a-f]{7,})(?: {2}([0-9a-f]{2}(?: [^|]*)?)(?:\|.*\|)?)?$/i;

/** The bytes of a hex dump, in any of the forms that people paste. */
export function parseHexDump(input: Uint8Array | string): Uint8Array {
  const text = typeof input === "string" ? normalizeText(input) : decodeText(input);
  const lines = text.split("\n").map((line) => line.replaceAll("\u00a0", " ").trim());
  const parseRow = rowParserFor(lines);
  const bytes = parseRow === null ? parseList(lines) : joinRows(lines, parseRow);
  if (bytes.length === 0) throw new FormatError("the hex dump holds no bytes");
  return Uint8Array.from(bytes);
}

function rowParserFor(lines: readonly string[]): RowParser | null {
  const first = lines.find((line) => line !== "") ?? "";
  if (OBJDUMP_HEADING.test(first) || OBJDUMP_ROW.test(first) || LLVM_OBJDUMP_ROW.test(first)) {
    const format = lines.map((line) => /file format (\S+)$/i.exec(line)?.[1]).find((name) => name !== undefined);
    // GNU objdump shows single bytes for the big-endian processors whose format names have no "big" in them.
    const isBigEndian = format === undefined ? null : /big|m68k|-sh$/i.test(format);
    return (line, index) => parseObjdumpRow(line, index, isBigEndian);
  }
  if (XXD_ROW.test(first)) return parseXxdRow;
  if (HEXDUMP_ROW.exec(first)?.[2] !== undefined) return parseHexdumpRow;
  return null;
}

function parseObjdumpRow(line: string, index: number, isBigEndian: boolean | null): Row | null {
  if (line === "...") return "zeros";
  const match = OBJDUMP_ROW.exec(line) ?? LLVM_OBJDUMP_ROW.exec(line) ?? XXD_ROW.exec(line);
  if (match === null) {
    if (OBJDUMP_HEADING.test(line)) return null;
    throw lineError(index, `${quote(line)} is not a line of objdump -d`);
  }
  const groups = match[2]
    .split(/\t| {2}/)[0]
    .trim()
    .split(" ");
  const bytes = groups.flatMap((group) => {
    const digits = parseHexDigits(group, index);
    if (digits.length > 1 && isBigEndian === null) {
      throw lineError(index, `the byte order of ${quote(group)} is unknown: include objdump's "file format" line`);
    }
    return isBigEndian ? digits : digits.reverse();
  });
  return { address: BigInt(`0x${match[1]}`), bytes };
}

function parseXxdRow(line: string, index: number): Row {
  if (line === "*") return "repeat";
  const match = XXD_ROW.exec(line);
  if (match === null) throw lineError(index, `${quote(line)} is not a line of xxd`);
  const groups = match[2].split("  ")[0].split(" ");
  return { address: BigInt(`0x${match[1]}`), bytes: groups.flatMap((group) => parseHexDigits(group, index)) };
}

function parseHexdumpRow(line: string, index: number): Row {
  if (line === "*") return "repeat";
  const match = HEXDUMP_ROW.exec(line);
  if (match === null) throw lineError(index, `${quote(line)} is not a line of hexdump -C`);
  const groups = (match[2] ?? "").split(" ");
  return { address: BigInt(`0x${match[1]}`), bytes: groups.flatMap((group) => parseHexDigits(group, index)) };
}

function joinRows(lines: readonly string[], parseRow: RowParser): number[] {
  const bytes: number[] = [];
  let start: bigint | undefined;
  let previous: readonly number[] = [];
  let filler: readonly number[] = [];
  for (const [index, line] of lines.entries()) {
    if (line === "") continue;
    const row = parseRow(line, index);
    if (row === null || row === "zeros" || row === "repeat") {
      // Padding lies between objdump's sections, so a gap may follow a heading too.
      filler = row === "repeat" ? previous : [0];
      continue;
    }
    start ??= row.address;
    const gap = Number(row.address - start) - bytes.length;
    if (gap < 0 || (gap > 0 && filler.length === 0)) {
      throw lineError(
        index,
        `the address is ${hex(row.address)}, but the bytes before it end at ${hex(start + BigInt(bytes.length))}`,
      );
    }
    if (bytes.length + gap > MAX_DUMP_SIZE)
      throw lineError(index, `the dump is larger than ${MAX_DUMP_SIZE >> 20} MiB`);
    for (let step = 0; step < gap; step++) bytes.push(filler[step % filler.length]);
    for (const byte of row.bytes) bytes.push(byte);
    previous = row.bytes;
    filler = [];
  }
  return bytes;
}

/** `55 48`, `5548`, `\x55\x48` and `0x55, 0x48`, with the quotes, brackets and comments of source code. */
function parseList(lines: readonly string[]): number[] {
  const isPlainHexdump = /^0{7} [0-9a-f]{4}\b/i.test(lines[0]);
  if (isPlainHexdump) throw lineError(0, "plain hexdump and od swap bytes: use hexdump -C or xxd");
  return lines.flatMap((line, index) => {
    if (/^unsigned int \w+_len = \d+;$/.test(line)) return [];
    const data = line
      .replace(/\/\*.*?(\*\/|$)|(?:\/\/|#).*/g, (comment, close) => (close === "" ? comment : " "))
      .replace(/^[a-z_][\w *]*(?:\[\w*\] *)?\+?=/i, "")
      .replace(/\bb(?=["']\\x)/gi, "");
    const tokens = data.split(/[\s,;"'{}[\]()]+|(?=\\x)/i).filter((token) => token !== "");
    return tokens.flatMap((token) => {
      if (!/^[0\\]x/i.test(token)) return parseHexDigits(token, index);
      if (token.length === 3 || token.length === 4) return parseHexDigits(token.slice(2).padStart(2, "0"), index);
      throw lineError(index, `${quote(token)} is not one byte`);
    });
  });
}
