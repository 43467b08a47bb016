import { FormatError, hex, quote } from "./error.ts";
import { lineError, parseHexDigits } from "./text.ts";

export interface Chunk {
  readonly address: bigint;
  readonly bytes: Uint8Array;
}

/** The runs of adjacent bytes that a file of records gives, in address order. */
export interface Records {
  readonly chunks: readonly Chunk[];
  readonly entryAddress: bigint | null;
}

interface DataRecord {
  readonly address: number;
  readonly bytes: readonly number[];
  readonly lineIndex: number;
}

const MAX_CHUNKS = 4096;
/** By the digit after the S. There is no S4. */
const S_RECORD_ADDRESS_SIZES = [2, 2, 3, 4, 0, 2, 3, 4, 3, 2];
/** By record type; data records have any length. */
const INTEL_DATA_SIZES = [null, 0, 2, 4, 2, 4];

export function parseIntelHex(text: string): Records {
  const records: DataRecord[] = [];
  let base = 0;
  let isSegmented = false;
  let entryAddress: bigint | null = null;
  let hasEnded = false;
  for (const [lineIndex, line] of recordLines(text)) {
    if (hasEnded) throw lineError(lineIndex, "there is more after the end-of-file record");
    if (!line.startsWith(":")) throw lineError(lineIndex, `an Intel HEX record starts with ":", not ${quote(line[0])}`);
    const fields = checkedFields(line.slice(1), lineIndex, 5, 0);
    const [, high, low, type] = fields;
    const bytes = fields.slice(4, -1);
    const size = INTEL_DATA_SIZES[type];
    if (size === undefined) throw lineError(lineIndex, `there is no record type ${type}`);
    if (size !== null && size !== bytes.length)
      throw lineError(lineIndex, `a record of type ${type} holds ${size} bytes`);
    if (type === 0) {
      // Within a segment, the offset wraps round.
      const offset = high * 256 + low;
      const wrapped = isSegmented ? bytes.splice(0x10000 - offset) : [];
      records.push({ address: base + offset, bytes, lineIndex }, { address: base, bytes: wrapped, lineIndex });
    } else if (type === 2 || type === 4) {
      isSegmented = type === 2;
      base = bigEndian(bytes) * (isSegmented ? 0x10 : 0x10000);
    } else if (type === 3) {
      entryAddress = BigInt(bigEndian(bytes.slice(0, 2)) * 0x10 + bigEndian(bytes.slice(2)));
    } else if (type === 5) {
      entryAddress = BigInt(bigEndian(bytes));
    } else {
      hasEnded = true;
    }
  }
  if (!hasEnded) throw new FormatError("the Intel HEX file has no end-of-file record: it is cut short");
  return { chunks: joinRecords(records), entryAddress };
}

export function parseSRecords(text: string): Records {
  const records: DataRecord[] = [];
  let entryAddress: bigint | null = null;
  for (const [lineIndex, line] of recordLines(text)) {
    if (!/^s[0-35-9]/i.test(line)) throw lineError(lineIndex, `${quote(line.slice(0, 2))} is not an S-record type`);
    const type = Number(line[1]);
    const fields = checkedFields(line.slice(2), lineIndex, 1, 0xff);
    const dataAt = 1 + S_RECORD_ADDRESS_SIZES[type];
    if (fields.length <= dataAt) throw lineError(lineIndex, "the record is too short for its address");
    const address = bigEndian(fields.slice(1, dataAt));
    if (type >= 1 && type <= 3) records.push({ address, bytes: fields.slice(dataAt, -1), lineIndex });
    if ((type === 5 || type === 6) && address !== records.length) {
      throw lineError(lineIndex, `the count is ${address}, but ${records.length} data records come before it`);
    }
    // Tools write zero here when there is no entry point.
    if (type >= 7 && address !== 0) entryAddress = BigInt(address);
  }
  return { chunks: joinRecords(records), entryAddress };
}

function recordLines(text: string): [number, string][] {
  // DOS tools end a file with Ctrl-Z.
  const lines = text.split("\n").map((line) => line.replaceAll("\x1a", "").trim());
  return [...lines.entries()].filter(([, line]) => line !== "");
}

/** A record's bytes: the first counts all but `uncounted` of them, and they add up to `sum`. */
function checkedFields(digits: string, lineIndex: number, uncounted: number, sum: number): number[] {
  const fields = parseHexDigits(digits, lineIndex);
  if (fields.length !== fields[0] + uncounted)
    throw lineError(lineIndex, "the record's length is not what its count says");
  const expected = (sum - fields.slice(0, -1).reduce((total, byte) => total + byte, 0)) & 0xff;
  const checksum = fields[fields.length - 1];
  if (checksum !== expected)
    throw lineError(lineIndex, `the checksum is ${hex(checksum)}, but should be ${hex(expected)}`);
  return fields;
}

function bigEndian(bytes: readonly number[]): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0);
}

function joinRecords(records: readonly DataRecord[]): Chunk[] {
  const runs: { address: number; bytes: number[] }[] = [];
  for (const { address, bytes, lineIndex } of records.toSorted((left, right) => left.address - right.address)) {
    if (bytes.length === 0) continue;
    let run = runs.at(-1);
    if (run === undefined || address > run.address + run.bytes.length) {
      run = { address, bytes: [] };
      if (runs.push(run) > MAX_CHUNKS)
        throw lineError(lineIndex, `the data lies in more than ${MAX_CHUNKS} separate pieces`);
    }
    for (const [step, byte] of bytes.entries()) {
      const at = address - run.address + step;
      if ((run.bytes[at] ?? byte) !== byte)
        throw lineError(lineIndex, `another record gives ${hex(address + step)} a different value`);
      run.bytes[at] = byte;
    }
  }
  if (runs.length === 0) throw new FormatError("the file has no data records");
  return runs.map(({ address, bytes }) => ({ address: BigInt(address), bytes: Uint8Array.from(bytes) }));
}
