// GNU's linker for Windows lists a file's constructors and destructors, and MinGW's start-up code runs them. No header
// leads to the lists, so they are told by their form: -1, the constructors, 0, -1, the destructors, 0.
import type { Pointer, Section } from "../image.ts";
import type { LoadedMemory } from "../loaded-memory.ts";
import { endOf } from "../spans.ts";

const MAX_ENTRIES = 65536;

/** In the order in which they run. Null if the file has no such lists. */
export function readConstructorLists(
  memory: LoadedMemory,
  pointers: ReadonlyMap<bigint, Pointer>,
  sections: readonly Section[],
): { constructors: bigint[]; destructors: bigint[] } | null {
  const word = BigInt(memory.encoding.wordSize);
  const marker = memory.wrap(-1n);
  /** The list whose closing zero lies just before `end`, from its last entry to its first. */
  const listBefore = (end: bigint): bigint[] | null => {
    if (memory.regionAt(end - word) === undefined || memory.readWord(end - word) !== 0n) return null;
    const entries: bigint[] = [];
    for (let at = end - 2n * word; entries.length < MAX_ENTRIES; at -= word) {
      if (memory.readWord(at) === marker) return entries;
      const pointer = pointers.get(at);
      if (pointer?.kind !== "address" || !memory.regionAt(pointer.address)?.isExecutable) return null;
      entries.push(pointer.address);
    }
    return null;
  };
  // Older linkers end the code with them, and newer ones the constants.
  for (const section of sections.filter(({ name }) => name === ".text" || name === ".rdata")) {
    const end = endOf(section) - (endOf(section) % word);
    const destructors = listBefore(end);
    const constructors = destructors && listBefore(end - BigInt(destructors.length + 2) * word);
    if (destructors && constructors) return { constructors, destructors: destructors.reverse() };
  }
  return null;
}
