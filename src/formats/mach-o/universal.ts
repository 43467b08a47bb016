import { FormatError, hex } from "../error.ts";
import { chooseMember, type LoadOptions } from "../options.ts";
import { Reader } from "../reader.ts";
import { Processor } from "./commands.ts";

const MAX_ARCHITECTURES = 32;

/** The architecture to load out of a universal binary; a thin file is given back whole. */
export function thinFile(bytes: Uint8Array, options: LoadOptions): Uint8Array {
  const file = new Reader(bytes, "the file", { isBigEndian: true, wordSize: bytes[3] === 0xbf ? 8 : 4 });
  if (file.u32(0) >>> 8 !== 0xcafeba) return bytes;
  const count = file.u32(4);
  if (count > MAX_ARCHITECTURES) throw new FormatError(`nfat_arch is ${count}: this is a Java class, or damaged`);
  const entrySize = file.wordSize === 8 ? 32 : 20;
  const table = file.part("the table of architectures (nfat_arch)", 8, count * entrySize);
  const members = Array.from({ length: count }, (_, index) => {
    const at = index * entrySize;
    const name = architectureName(table.u32(at), table.u32(at + 4) & 0xffffff);
    return {
      name,
      bytes: file.part(`architecture ${name}`, table.size(at + 8), table.size(at + 8 + file.wordSize)).bytes,
    };
  });
  const implied = /^x86:LE:64/.test(options.languageId ?? "")
    ? "x86_64"
    : /^AARCH64/.test(options.languageId ?? "")
      ? "arm64"
      : undefined;
  return chooseMember("the universal binary", members, options.member ?? implied);
}

function architectureName(processor: number, variant: number): string {
  if (processor === Processor.x86_64) return variant === 8 ? "x86_64h" : "x86_64";
  if (processor === Processor.arm64) return variant === 2 ? "arm64e" : "arm64";
  return processor === 7 ? "i386" : hex(processor);
}
