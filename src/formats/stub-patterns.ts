import type { Pointer } from "./image.ts";
import type { Reader } from "./reader.ts";

/** Linker-made code at `address` that jumps through the pointer at `slot`. */
export interface Stub {
  readonly address: bigint;
  readonly slot: bigint;
}

export function signExtend(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

/** Where the stubs lead. One whose slot is not bound is no stub: a PLT's header looks like an entry. */
export function resolveStubs(
  found: Iterable<Stub>,
  pointers: ReadonlyMap<bigint, Pointer>,
): Map<bigint, string | bigint> {
  const stubs = new Map<bigint, string | bigint>();
  for (const { address, slot } of found) {
    const pointer = pointers.get(slot);
    if (pointer?.kind === "import") stubs.set(address, pointer.name);
    else if (pointer?.kind === "address") stubs.set(address, pointer.address);
  }
  return stubs;
}

/** `[endbr] [bnd] jmp *slot`, where the slot is relative to rip, absolute, or relative to the GOT in ebx. */
export function* x86Stubs(code: Reader, base: bigint, is64Bit: boolean, got?: bigint): Generator<Stub> {
  const { bytes } = code;
  for (let at = bytes.indexOf(0xff); at >= 0 && at + 6 <= bytes.length; at = bytes.indexOf(0xff, at + 1)) {
    let slot: bigint;
    if (bytes[at + 1] === 0x25) slot = is64Bit ? base + BigInt(at + 6 + code.i32(at + 2)) : BigInt(code.u32(at + 2));
    else if (bytes[at + 1] === 0xa3 && !is64Bit && got !== undefined) slot = got + BigInt(code.i32(at + 2));
    else continue;
    let start = bytes[at - 1] === 0xf2 ? at - 1 : at;
    if (start >= 4 && (code.u32(start - 4) | 0x01000000) >>> 0 === 0xfb1e0ff3) start -= 4;
    yield { address: base + BigInt(start), slot };
  }
}

/** `[bti c] adrp x16, page; ldr xN, [x16, offset]`, then `br xN` within three instructions. */
export function* aarch64Stubs(code: Reader, base: bigint): Generator<Stub> {
  for (let at = 0; at + 12 <= code.length; at += 4) {
    const page = code.u32(at);
    if ((page & 0x9f00001f) >>> 0 !== 0x90000010) continue;
    const load = code.u32(at + 4);
    if ((load & 0xffc003e0) >>> 0 !== 0xf9400200) continue;
    const branch = (0xd61f0000 | ((load & 31) << 5)) >>> 0;
    if (![8, 12, 16].some((step) => at + step + 4 <= code.length && code.u32(at + step) === branch)) continue;
    const pages = signExtend((((page >>> 5) & 0x7ffff) << 2) | ((page >>> 29) & 3), 21);
    const slot = ((base + BigInt(at)) & ~0xfffn) + BigInt(pages * 4096 + ((load >>> 10) & 0xfff) * 8);
    const start = at >= 4 && code.u32(at - 4) === 0xd503245f ? at - 4 : at;
    yield { address: base + BigInt(start), slot };
  }
}
