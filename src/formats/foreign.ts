import { FormatError } from "./error.ts";
import { decodeText } from "./text.ts";

const SAMPLE_SIZE = 1024;
const UNPACK = "unpack it first";
const BITCODE = "LLVM bitcode, as for link-time optimisation (LTO), and not machine code";

/** Files that people bring and that hold no code as they stand: how each starts, what it is, and what to do. */
const FOREIGN: readonly (readonly [magic: string, what: string, remedy: string])[] = [
  ["\x1f\x8b\x08", "compressed with gzip", UNPACK],
  ["\xfd7zXZ\0", "compressed with xz", UNPACK],
  ["\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK],
  ["BZh", "compressed with bzip2", UNPACK],
  ["PK\x03\x04", "a zip archive", UNPACK],
  ["!<thin>\n", "a thin archive, which only names its members", "give one of them"],
  ["BC\xc0\xde", BITCODE, "link it first"],
  ["\xde\xc0\x17\x0b", BITCODE, "link it first"],
  ["Microsoft C/C++ ", "a PDB file, which holds only debug information", "give the program that it belongs to"],
  ["\0asm", "WebAssembly", "no processor description covers it"],
];

/** Says what bytes of no known format are, if that is of more use than to ask for their processor. */
export function refuseForeign(bytes: Uint8Array): void {
  const start = String.fromCharCode(...bytes.subarray(0, 16));
  const known = FOREIGN.find(([magic]) => start.startsWith(magic));
  if (known) throw new FormatError(`the file is ${known[1]}: ${known[2]}`);
  if (/^[\t\n -~\u00a0-\u024f]+$/.test(decodeText(bytes.subarray(0, SAMPLE_SIZE)))) {
    throw new FormatError("the file is text, not a program; for a hex dump, give --hex and --language-id");
  }
}
