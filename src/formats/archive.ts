import { FormatError, hex } from "./error.ts";
import { Reader } from "./reader.ts";

export interface Member {
  readonly name: string;
  readonly bytes: Uint8Array;
}

const MAGIC_SIZE = 8;
const HEADER_SIZE = 60;
const MAX_NAME_SIZE = 1024;
const INDEX_NAMES = /^(\/|\/SYM64\/|\/<[A-Z]+>\/|__\.SYMDEF.*)$/;

/** The members of an `ar` archive, with GNU or BSD long names. A name that repeats gets `#2`, `#3` and so on. */
export function readArchive(bytes: Uint8Array): Member[] {
  const file = new Reader(bytes, "the archive", { isBigEndian: false, wordSize: 4 });
  const members: Member[] = [];
  const counts = new Map<string, number>();
  let longNames = file.part("the archive's long names", 0, 0);
  for (let at = MAGIC_SIZE; at < file.length; ) {
    const header = file.part("a member's header", at, HEADER_SIZE);
    const size = header.string(48, 10).trim();
    if (header.string(58, 2) !== "`\n" || !/^\d+$/.test(size))
      throw new FormatError(`the member header at ${hex(at)} is damaged (ar_size, ar_fmag)`);
    let content = file.part(`the member at ${hex(at)}`, at + HEADER_SIZE, Number(size));
    at += HEADER_SIZE + content.length + (content.length % 2);

    let name = header.string(0, 16).trimEnd();
    if (name === "//") {
      longNames = content;
      continue;
    }
    if (/^\/\d+$/.test(name)) {
      const rest = longNames.part("a member's name", Number(name.slice(1)));
      name = rest.string(0, Math.min(rest.length, MAX_NAME_SIZE)).split("\n")[0];
    } else if (/^#1\/\d+$/.test(name)) {
      const length = Number(name.slice(3));
      name = content.string(0, length);
      content = content.part("a member", length);
    }
    if (INDEX_NAMES.test(name)) continue;
    name = name.replace(/\/$/, "");
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    members.push({ name: count === 1 ? name : `${name}#${count}`, bytes: content.bytes });
  }
  return members;
}
