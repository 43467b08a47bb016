import type { Reader } from "../reader.ts";
import { type Stub, signExtend } from "../stub-patterns.ts";

const MTCTR_R11 = 0x7d6903a6;
const BCTR = 0x4e800420;
const BCL_NEXT = 0x429f0005;
const BL_NEXT = 0x48000005;
const MFLR_R30 = 0x7fc802a6;
/** `__tls_get_addr_opt` has a fast path of eight instructions before its stub, starting `lwz r11, 0(r3)`. */
const FAST_PATH = { size: 32, first: 0x81630000, second: 0x81830004 };

/**
 * Secure-PLT call stubs, which lie among the code. Most load their slot relative to r30, and each object file gives
 * r30 its own value, so the stub's callers decide where it leads.
 */
export function* powerPcStubs(code: Reader, base: bigint, jumpSlots: ReadonlySet<bigint>): Generator<Stub> {
  const displacements = new Map<number, number>();
  for (let at = 0; at + 12 <= code.length; at += 4) {
    if (code.u32(at + 4) !== MTCTR_R11 || code.u32(at + 8) !== BCTR) continue;
    const load = code.u32(at);
    const high = load >>> 16 === 0x816b && at >= 4 ? code.u32(at - 4) : 0;
    const displacement = (high << 16) + signExtend(load, 16);
    const start = withFastPath(code, high === 0 ? at : at - 4);
    if (high >>> 16 === 0x3d60) yield { address: base + BigInt(start), slot: BigInt(displacement) };
    else if (load >>> 16 === 0x817e || high >>> 16 === 0x3d7e) displacements.set(start, displacement);
  }

  // A cold part inherits r30 from a function elsewhere, so its calls may be misread: the majority decides.
  const votes = new Map<number, Map<bigint, number>>();
  for (const { target, r30 } of displacements.size > 0 ? branches(code) : []) {
    const displacement = displacements.get(target);
    if (displacement === undefined) continue;
    const slot = BigInt.asUintN(32, base + BigInt(r30 + displacement));
    if (!jumpSlots.has(slot)) continue;
    const counts = votes.get(target) ?? new Map<bigint, number>();
    votes.set(target, counts.set(slot, (counts.get(slot) ?? 0) + 1));
  }
  for (const [start, counts] of votes) {
    const [slot] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
    yield { address: base + BigInt(start), slot };
  }
}

function withFastPath(code: Reader, start: number): number {
  const earlier = start - FAST_PATH.size;
  const hasOne = earlier >= 0 && code.u32(earlier) === FAST_PATH.first && code.u32(earlier + 4) === FAST_PATH.second;
  return hasOne ? earlier : start;
}

/** Each direct branch, with the value last given to r30 before it. Both are offsets from the start of the code. */
function* branches(code: Reader): Generator<{ target: number; r30: number }> {
  let link = 0;
  let r30 = 0;
  let loaded = 0;
  // While false, r30 may be an ordinary variable, and what is added to it means nothing.
  let isSettingUp = false;
  for (let at = 0; at + 4 <= code.length; at += 4) {
    const word = code.u32(at);
    if (word === BCL_NEXT || word === BL_NEXT) {
      link = at + 4;
      if (word === BL_NEXT) yield { target: link, r30 };
    } else if (word === MFLR_R30) {
      r30 = link;
      isSettingUp = true;
    } else if (word >>> 26 === 18 && (word & 2) === 0) {
      yield { target: at + signExtend(word & ~3, 26), r30 };
    } else if (isSettingUp) {
      const isLoadFromR30 = (word & 0xfc1f0000) >>> 0 === 0x801e0000;
      const addsToR30 = (word & 0xffe0ffff) >>> 0 === 0x7fc0f214;
      const isAddImmediate = word >>> 16 === 0x3bde;
      const from = r30 + signExtend(word, 16);
      if (word >>> 16 === 0x3fde) r30 += word << 16;
      else if (isAddImmediate) r30 = from;
      else if (addsToR30) r30 += loaded;
      else if (isLoadFromR30 && from >= 0 && from + 4 <= code.length) loaded = code.i32(from);
      isSettingUp = !isAddImmediate && !addsToR30;
    }
  }
}
