import { readArchive } from "./archive.ts";
import { isCoffObject } from "./coff/headers.ts";
import { loadCoffObject } from "./coff/load.ts";
import { FileType, readElfFile, readElfSections } from "./elf/headers.ts";
import { loadLinkedElf } from "./elf/linked.ts";
import { loadElfObject } from "./elf/object/load.ts";
import { refuseNarrowPointers, refuseWithoutCode } from "./elf/refusals.ts";
import { FormatError, readOptional } from "./error.ts";
import { loadBareBytes, loadFirmware } from "./firmware.ts";
import { refuseForeign } from "./foreign.ts";
import { parseIntelHex, parseSRecords } from "./hex-records.ts";
import type { Image } from "./image.ts";
import { loadMachO } from "./mach-o/load.ts";
import { thinFile } from "./mach-o/universal.ts";
import { chooseMember, type LoadOptions } from "./options.ts";
import { loadPe } from "./pe/load.ts";
import { decodeText, MAX_TEXT_SIZE } from "./text.ts";

export { parseHexDump } from "./hex-dump.ts";
export { decodeText, FormatError, type LoadOptions };

/** `raw` is anything else: bare firmware or bare bytes. */
export type Format = "elf" | "pe" | "coff" | "mach-o" | "archive" | "intel-hex" | "s-record" | "raw";

const MAX_FILE_SIZE = 2 ** 30;
const SAMPLE_SIZE = 1024;
const MACH_O_MAGICS = ["\xcf\xfa\xed\xfe", "\xce\xfa\xed\xfe", "\xca\xfe\xba\xbe\0\0\0", "\xca\xfe\xba\xbf\0\0\0"];

export function detectFormat(bytes: Uint8Array): Format {
  const magic = String.fromCharCode(...bytes.subarray(0, 8));
  if (magic.startsWith("\x7fELF")) return "elf";
  if (magic.startsWith("MZ")) return "pe";
  if (MACH_O_MAGICS.some((candidate) => magic.startsWith(candidate))) return "mach-o";
  if (magic === "!<arch>\n") return "archive";
  if (isCoffObject(bytes)) return "coff";
  const text = decodeText(bytes.subarray(0, SAMPLE_SIZE)).trimStart();
  if (/^:[0-9a-f]{6}/i.test(text)) return "intel-hex";
  return /^s[0-3][0-9a-f]{6}/i.test(text) ? "s-record" : "raw";
}

/** Loads a file of any format. The bytes are never written to. Bad input throws a `FormatError`. */
export function loadImage(bytes: Uint8Array, options: LoadOptions = {}): Image {
  if (bytes.length === 0) throw new FormatError("the file is empty");
  const format = detectFormat(bytes);
  const limit = format === "intel-hex" || format === "s-record" ? MAX_TEXT_SIZE : MAX_FILE_SIZE;
  if (bytes.length > limit)
    throw new FormatError(`the file has ${bytes.length} bytes; the limit is ${limit >> 20} MiB`);
  const image = loadFormat(format, bytes, options);
  if (options.baseAddress === undefined || image.format === "raw" || image.kind === "object") return image;
  return { ...image, warnings: [...image.warnings, "the base address was ignored: the file gives its own addresses"] };
}

function loadFormat(format: Format, bytes: Uint8Array, options: LoadOptions): Image {
  switch (format) {
    case "elf": {
      const headers = readOptional("section headers", [], () => readElfSections(bytes));
      if (headers !== null) refuseWithoutCode(headers);
      const file = readElfFile(bytes);
      refuseNarrowPointers(file, options);
      return file.type === FileType.relocatable ? loadElfObject(file, options) : loadLinkedElf(file, options);
    }
    case "pe":
      return loadPe(bytes, options);
    case "coff":
      return loadCoffObject(bytes, options);
    case "mach-o": {
      const thin = thinFile(bytes, options);
      if (detectFormat(thin) === "archive")
        throw new FormatError("the architecture is an archive: take it out with `lipo -thin`, and give that");
      return loadMachO(thin, options);
    }
    case "intel-hex":
      return loadFirmware(format, parseIntelHex(decodeText(bytes)), options);
    case "s-record":
      return loadFirmware(format, parseSRecords(decodeText(bytes)), options);
    case "raw":
      if (options.languageId === undefined) refuseForeign(bytes);
      return loadBareBytes(bytes, options);
    case "archive": {
      const member = chooseMember("the archive", readArchive(bytes), options.member);
      const inner = detectFormat(member);
      if (inner === "elf" || inner === "coff" || inner === "mach-o") return loadFormat(inner, member, options);
      refuseForeign(member);
      throw new FormatError("the archive's member is no ELF, COFF or Mach-O object");
    }
  }
}
