import type { Section } from "../image.ts";
import type { LoadedMemory } from "../loaded-memory.ts";
import { Reader } from "../reader.ts";
import { aarch64Stubs, resolveStubs, type Stub, signExtend, x86Stubs } from "../stub-patterns.ts";
import type { Bindings } from "./bindings.ts";
import type { Dynamic } from "./dynamic.ts";
import type { ElfFile } from "./headers.ts";
import { Machine } from "./machines.ts";
import { powerPcStubs } from "./powerpc-stubs.ts";
import { powerPc64Stubs } from "./powerpc64.ts";

export function stubsLieAmongCode(file: ElfFile): boolean {
  return file.sections.length === 0 || file.machine === Machine.powerPc || file.machine === Machine.powerPc64;
}

/** Stubs are decoded, never counted: linkers differ in the size and the order of their entries. */
export function findStubs(
  file: ElfFile,
  memory: LoadedMemory,
  sections: readonly Section[],
  dynamic: Dynamic,
  bindings: Bindings,
  globalPointer: bigint | undefined,
): Map<bigint, string | bigint> {
  const got =
    file.machine === Machine.powerPc64
      ? globalPointer
      : (dynamic.get("DT_PLTGOT") ?? sections.find(({ name }) => name === ".got.plt")?.address);
  if (
    file.machine === Machine.powerPc &&
    dynamic.get("DT_JMPREL") !== undefined &&
    dynamic.get("DT_PPC_GOT") === undefined
  ) {
    // In the older BSS PLT, the loader writes code at each slot, and calls go straight there.
    return resolveStubs(
      [...bindings.jumpSlots].map((slot) => ({ address: slot, slot })),
      bindings.pointers,
    );
  }
  const isAmongCode = stubsLieAmongCode(file);
  const places = isAmongCode
    ? memory.regions
        .filter((region) => region.isExecutable)
        .map(({ address, bytes }) => ({ address, size: bytes.length }))
    : sections.filter(({ role }) => role === "stubs");
  const found: Stub[] = [];
  for (const { address, size } of places) {
    for (const stub of decodeStubs(file, memory.read("the PLT", address, size), address, got, bindings.jumpSlots)) {
      // Among other code, a jump through an ordinary slot is a function's tail call.
      const slot = memory.wrap(stub.slot);
      if (!isAmongCode || bindings.jumpSlots.has(slot)) found.push({ address: stub.address, slot });
    }
  }
  return resolveStubs(found, bindings.pointers);
}

function decodeStubs(
  file: ElfFile,
  code: Reader,
  base: bigint,
  got: bigint | undefined,
  jumpSlots: ReadonlySet<bigint>,
): Iterable<Stub> {
  const littleEndian = new Reader(code.bytes, code.name, { isBigEndian: false, wordSize: code.wordSize });
  switch (file.machine) {
    case Machine.x86:
    case Machine.x86_64:
      return x86Stubs(code, base, file.machine === Machine.x86_64, got);
    case Machine.aarch64:
      return aarch64Stubs(littleEndian, base);
    case Machine.arm:
      return armStubs(file.flags & 0x800000 ? littleEndian : code, base);
    case Machine.riscV:
      return riscVStubs(code, base);
    case Machine.mips:
      return mipsStubs(code, base);
    case Machine.powerPc:
      return powerPcStubs(code, base, jumpSlots);
    case Machine.powerPc64:
      return got === undefined ? [] : powerPc64Stubs(code, base, got);
    default:
      return [];
  }
}

/** `add ip, pc, #a; add ip, ip, #b…; ldr pc, [ip, #c]!`, after `bx pc` where Thumb code jumps to it. */
function* armStubs(code: Reader, base: bigint): Generator<Stub> {
  const immediate = (word: number): number => {
    const rotation = ((word >>> 8) & 0xf) * 2;
    return (((word & 0xff) >>> rotation) | ((word & 0xff) << (32 - rotation))) >>> 0;
  };
  for (let at = 0; at + 12 <= code.length; at += 4) {
    if (code.u32(at) >>> 12 !== 0xe28fc) continue;
    let distance = 8 + immediate(code.u32(at));
    let next = at + 4;
    for (; next + 8 <= code.length && code.u32(next) >>> 12 === 0xe28cc; next += 4)
      distance += immediate(code.u32(next));
    if (code.u32(next) >>> 12 !== 0xe5bcf) continue;
    const address = base + BigInt(at);
    const slot = address + BigInt(distance + (code.u32(next) & 0xfff));
    yield { address, slot };
    if (at >= 4 && code.u16(at - 4) === 0x4778) {
      yield { address: address - 4n, slot };
      yield { address: address - 3n, slot };
    }
  }
}

/** `auipc t3, high; ld t3, low(t3); jalr t1, t3`. */
function* riscVStubs(code: Reader, base: bigint): Generator<Stub> {
  for (let at = 0; at + 12 <= code.length; at += 4) {
    if ((code.u32(at) & 0xfff) !== 0xe17 || code.u32(at + 8) !== 0x000e0367) continue;
    const address = base + BigInt(at);
    yield { address, slot: address + BigInt((code.i32(at) & ~0xfff) + (code.i32(at + 4) >> 20)) };
  }
}

/** The PLT of code that is not position-independent: `lui t7, high; lw t9, low(t7)`. */
function* mipsStubs(code: Reader, base: bigint): Generator<Stub> {
  for (let at = 0; at + 16 <= code.length; at += 4) {
    const load = code.u32(at + 4);
    if (code.u32(at) >>> 16 !== 0x3c0f || (load >>> 16 !== 0x8df9 && load >>> 16 !== 0xddf9)) continue;
    yield { address: base + BigInt(at), slot: BigInt((code.u32(at) << 16) + signExtend(load, 16)) };
  }
}
