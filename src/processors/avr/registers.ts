// The data puts the 32 general registers at the start of memory, as the older chips do. Compiled code never reaches
// them through a pointer, so they move to the same offsets among the other registers.
import type { Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";

const COUNT = 32n;

export function asRegister(language: Language, varnode: Varnode): Varnode {
  const { space, offset, size } = varnode;
  return space === language.dataSpace && offset < COUNT
    ? language.varnode(language.registerSpace, offset, size)
    : varnode;
}

function isMapped(language: Language): boolean {
  return language.register("R0")?.space === language.dataSpace;
}

export function withMovedRegisters(language: Language): Language {
  if (!isMapped(language)) return language;
  const inMemory = ({ space, offset, size }: Varnode): Varnode =>
    language.varnode(space === language.registerSpace && offset < COUNT ? language.dataSpace : space, offset, size);
  return {
    ...language,
    register(name) {
      const register = language.register(name);
      return register && asRegister(language, register);
    },
    registerName: (location) => language.registerName(inMemory(location)),
    userOpNumber: (name) => language.userOpNumber(name),
    varnode: (...place) => language.varnode(...place),
    withContext: (...change) => language.withContext(...change),
    decode: (...place) => language.decode(...place),
  };
}

export function general(language: Language, number: number, size = 1): Varnode {
  return language.varnode(language.registerSpace, BigInt(number), size);
}

/** The data gives 3 to the chips with 128 KiB of flash too, whose program counter counts 16 bits of words. */
export function returnAddressSize({ id }: Language): number {
  return id.endsWith("atmega256") || id.endsWith("xmega") ? 3 : 2;
}
