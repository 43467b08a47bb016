import type { DecompileResult } from "../../api/decompile-result.ts";
import type { ErrorItem, WarningItem } from "../../api/result-types.ts";

/** A stored format: a field may be added, but one that changes or goes needs a new version. */
export const RECORD_VERSION = 1;

export interface Callee {
  readonly name: string;
  readonly address: bigint | null;
}

export interface RecordedFile {
  readonly name: string;
  readonly sha256: string;
}

/** One line of a `.jsonl` file. */
export function functionRecord(file: RecordedFile, result: DecompileResult, callees: readonly Callee[]): string {
  const { name, entryAddress, size, isComplete, prototype } = result.functionInfo;
  return line({
    formatVersion: RECORD_VERSION,
    file: file.name,
    fileHash: file.sha256,
    languageId: result.metadata.languageId,
    name,
    address: hex(entryAddress),
    size,
    cCode: result.cCode,
    prototype: {
      returnType: prototype.returnType.name,
      parameters: prototype.parameters.map((parameter) => ({ name: parameter.name, type: parameter.type.name })),
      callingConvention: prototype.callingConvention,
      isNoreturn: prototype.isNoreturn,
    },
    calls: callees.map((callee) => ({
      name: callee.name,
      address: callee.address === null ? null : hex(callee.address),
    })),
    isComplete,
    warnings: result.warnings.map(({ code, message, phase }: WarningItem) => ({ code, message, phase })),
    error: result.error,
  });
}

/** The one record of a file that gave no functions, so that a reader of the records alone sees it too. */
export function failureRecord(file: RecordedFile, error: ErrorItem): string {
  return line({
    formatVersion: RECORD_VERSION,
    file: file.name,
    fileHash: file.sha256,
    languageId: null,
    name: null,
    address: null,
    size: null,
    cCode: null,
    prototype: null,
    calls: [],
    isComplete: false,
    warnings: [],
    error,
  });
}

function hex(address: bigint): string {
  return `0x${address.toString(16)}`;
}

/** JSON allows these three bare, but some readers end a line at them. */
function line(record: object): string {
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(record).replace(/[\u0085\u2028\u2029]/g, escaped)}\n`;
}
