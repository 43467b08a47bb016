// What 64-bit PowerPC adds to ELF. Code reaches its data from the TOC pointer in r2, and calls imports through stubs
// that lie among the code. In the first ABI, ELFv1, a function's address is that of a descriptor in `.opd`: the address
// of its code, its TOC pointer, and a word that C does not use.

import type { Image, Pointer, Section } from "../image.ts";
import type { LoadedMemory } from "../loaded-memory.ts";
import type { Reader } from "../reader.ts";
import { byAddress, contains } from "../spans.ts";
import { type Stub, signExtend } from "../stub-patterns.ts";
import type { Dynamic } from "./dynamic.ts";
import type { ElfFile } from "./headers.ts";
import { Machine } from "./machines.ts";

const TOC_BIAS = 0x8000n;
const [TOC, R11, R12] = [2, 11, 12];
const [ADDI, ADDIS, LD] = [14, 15, 58];
const MTCTR_R12 = 0x7d8903a6;
const MTCTR_R11 = 0x7d6903a6;
/** `std r2, 24(r1)` and `std r2, 40(r1)`. */
const TOC_SAVES = [0xf8410018, 0xf8410028];
/** `__tls_get_addr_opt` has a fast path before its stub, starting `ld r11, 0(r3); ld r12, 8(r3)`, or the same into r0. */
const FAST_PATH = { reach: 40, firsts: [0xe9630000, 0xe8030000], second: 0xe9830008 };

const opcodeOf = (word: number) => word >>> 26;
const targetOf = (word: number) => (word >>> 21) & 31;
const baseOf = (word: number) => (word >>> 16) & 31;

export function hasDescriptors({ flags, reader }: ElfFile): boolean {
  const version = flags & 3;
  return version === 0 ? reader.isBigEndian : version === 1;
}

/** The linker puts the TOC pointer in the first word of the GOT. Without sections, the code says where that is. */
export function tocPointer(file: ElfFile, memory: LoadedMemory, functions: readonly bigint[]): bigint | undefined {
  const got = file.sections.find(({ name }) => name === ".got");
  if (got !== undefined) return got.address + TOC_BIAS;
  for (const address of [file.entry, ...functions]) {
    if (address === 0n || memory.regionAt(address) === undefined) continue;
    if (hasDescriptors(file)) return memory.readWord(address + 8n);
    const code = memory.read("a function's entry", address);
    if (code.length < 8 || code.u32(4) >>> 16 !== 0x3842) continue;
    const distance = BigInt((code.u32(0) << 16) + signExtend(code.u32(4), 16));
    if (code.u32(0) >>> 16 === 0x3c4c) return address + distance;
    if (code.u32(0) >>> 16 === 0x3c40) return distance;
  }
  return undefined;
}

/** An address in the code that binds imports on their first call, which has an unwind entry of its own. */
export function lazyResolver(file: ElfFile, dynamic: Dynamic): bigint | undefined {
  return file.machine === Machine.powerPc64 ? (dynamic.get("DT_PPC64_GLINK") ?? 0n) : undefined;
}

/**
 * `std r2, 24(r1); addis r12, r2, high; ld r12, low(r12); mtctr r12; bctr`, of which the first two may be missing.
 * Those of ELFv1 go on to load the rest of the descriptor.
 */
export function* powerPc64Stubs(code: Reader, base: bigint, toc: bigint): Generator<Stub> {
  const wordAt = (at: number): number => (at < 0 ? 0 : code.u32(at));
  for (let at = 4; at + 8 <= code.length; at += 4) {
    if (code.u32(at) !== MTCTR_R12 && code.u32(at) !== MTCTR_R11) continue;
    // Where the descriptor straddles the reach of one `addis`, an `addi` follows the load.
    let start = opcodeOf(wordAt(at - 4)) === ADDI ? at - 8 : at - 4;
    const load = wordAt(start);
    if (opcodeOf(load) !== LD || ![R11, R12].includes(targetOf(load))) continue;
    let distance = signExtend(load, 16);
    if (TOC_SAVES.includes(wordAt(start - 4))) start -= 4;
    if (baseOf(load) !== TOC) {
      start -= 4;
      const high = wordAt(start);
      if (opcodeOf(high) !== ADDIS || baseOf(high) !== TOC || targetOf(high) !== baseOf(load)) continue;
      distance += high << 16;
      if (TOC_SAVES.includes(wordAt(start - 4))) start -= 4;
    }
    const slot = toc + BigInt(distance);
    yield { address: base + BigInt(start), slot };
    for (let early = start - 8; early >= Math.max(0, start - 4 * FAST_PATH.reach); early -= 4) {
      if (wordAt(early + 8) === MTCTR_R12) break;
      if (!FAST_PATH.firsts.includes(wordAt(early)) || wordAt(early + 4) !== FAST_PATH.second) continue;
      if (wordAt(early + 8) >>> 16 === 0x7c60 || wordAt(early + 8) >>> 16 === 0x2c20)
        yield { address: base + BigInt(early), slot };
    }
  }
}

/**
 * Makes an ELFv1 file look like any other: symbols and pointers lead to the code. A descriptor whose address the code
 * computes is a stub, which stands for its function.
 */
export function withoutDescriptors(image: Image, memory: LoadedMemory): Image {
  const table = image.sections.find(({ name }) => name === ".opd");
  const isCode = (address: bigint): boolean => address !== 0n && memory.regionAt(address)?.isExecutable === true;
  const stubs = new Map(image.stubs);
  const codeOf = (address: bigint): bigint => {
    const known = stubs.get(address);
    if (typeof known === "bigint") return known;
    // With no section headers, only the file's own symbols and hooks show where descriptors are.
    if (table !== undefined || memory.regionAt(address + 7n)?.isExecutable !== false) return address;
    return isCode(memory.readWord(address)) ? memory.readWord(address) : address;
  };
  for (const address of table === undefined ? [] : wordsOf(table, memory)) {
    if (isCode(memory.readWord(address))) stubs.set(address, memory.readWord(address));
  }
  for (const [address, behind] of image.stubs) if (typeof behind === "bigint") stubs.set(address, codeOf(behind));
  const pointers = new Map<bigint, Pointer>();
  for (const [at, pointer] of image.pointers) {
    if (table !== undefined && contains(table, at)) continue;
    const code = pointer.kind === "address" ? stubs.get(pointer.address) : undefined;
    pointers.set(at, typeof code === "bigint" ? { kind: "address", address: code } : pointer);
  }
  const sizes = new Map(image.codeRanges.map(({ address, size }) => [address, size]));
  const symbols = image.symbols.map((symbol) => {
    const address = symbol.kind === "function" ? codeOf(symbol.address) : symbol.address;
    return address === symbol.address ? symbol : { ...symbol, address, size: sizes.get(address) ?? 0 };
  });
  return {
    ...image,
    entryAddress: image.entryAddress === null ? null : codeOf(image.entryAddress),
    sections: image.sections.map((section) => (section === table ? { ...section, role: "stubs" } : section)),
    symbols: symbols.sort(byAddress),
    pointers,
    stubs,
    initializers: image.initializers.map(codeOf),
    finalizers: image.finalizers.map(codeOf),
  };
}

/** Only those that the file holds: a damaged header may claim any size. */
function wordsOf({ address, size }: Section, memory: LoadedMemory): bigint[] {
  const length = Math.min(size, memory.read(".opd", address).length);
  return Array.from({ length: Math.floor(length / 8) }, (_, index) => address + BigInt(index * 8));
}
