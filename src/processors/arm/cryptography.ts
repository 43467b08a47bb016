// Checksums, AES, SHA and products of polynomials. ARM and AArch64 have the same ones, so these work on lanes.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { mixColumns, substituteAndShift } from "../helpers/aes.ts";
import { callHelper } from "../helpers/helper.ts";
import { CARRYLESS_HIGH, CARRYLESS_LOW, checksumHelper } from "../helpers/polynomials.ts";
import {
  choice,
  finishSchedule,
  finishSha1Schedule,
  type Mixer,
  majority,
  parity,
  sha1Rounds,
  sha256Rounds,
  sigma0,
  sum,
} from "../helpers/sha.ts";

type Lanes = readonly Varnode[];

export interface BlockOperation {
  readonly laneSize: number;
  /** Takes the lanes of each operand, the destination's first, and gives the destination's. */
  compute(e: Emitter, ...operands: Lanes[]): Lanes;
}

const CHECKSUM = /^(crc32c?)([bhwx])/;
const CHECKSUM_SIZES: Readonly<Record<string, number>> = { b: 1, h: 2, w: 4, x: 8 };

const onHalves = (compute: BlockOperation["compute"]): BlockOperation => ({ laneSize: 8, compute });
const onWords = (compute: BlockOperation["compute"]): BlockOperation => ({ laneSize: 4, compute });

function aesRound(isInverse: boolean): BlockOperation {
  return onHalves((e, state, key) => {
    const keyed = state.map((half, at) => parity(e, half, key[at]));
    return substituteAndShift(e, keyed, isInverse);
  });
}

function sha1Hash(mix: Mixer): BlockOperation {
  return onWords((e, state, [fifth], words) => sha1Rounds(e, [...state, fifth], words, mix).slice(0, 4));
}

export const BLOCK_OPERATIONS: ReadonlyMap<string, BlockOperation> = new Map([
  ["aese", aesRound(false)],
  ["aesd", aesRound(true)],
  ["aesmc", onHalves((e, _, state) => mixColumns(e, state, false))],
  ["aesimc", onHalves((e, _, state) => mixColumns(e, state, true))],
  ["sha1c", sha1Hash(choice)],
  ["sha1m", sha1Hash(majority)],
  ["sha1p", sha1Hash(parity)],
  ["sha1su0", onWords((e, a, b, c) => a.map((word, at) => parity(e, word, [...a, ...b][at + 2], c[at])))],
  ["sha1su1", onWords((e, partial, before) => finishSha1Schedule(e, partial, before.slice(1)))],
  ["sha256h", onWords((e, first, last, words) => sha256Rounds(e, [...first, ...last], words).slice(0, 4))],
  ["sha256h2", onWords((e, last, first, words) => sha256Rounds(e, [...first, ...last], words).slice(4))],
  ["sha256su0", onWords((e, a, b) => a.map((word, at) => sum(e, word, sigma0(e, [...a, ...b][at + 1]))))],
  [
    "sha256su1",
    onWords((e, a, b, c) => {
      const partial = a.map((word, at) => sum(e, word, [...b, ...c][at + 1]));
      return finishSchedule(e, partial, c.slice(2));
    }),
  ],
]);

/** Undefined if the mnemonic is of no checksum. */
export function checksumStep(e: Emitter, mnemonic: string, crc: Varnode, data: Varnode): Varnode | undefined {
  const [, kind, letter] = CHECKSUM.exec(mnemonic) ?? [];
  if (kind !== "crc32" && kind !== "crc32c") return undefined;
  return callHelper(e, checksumHelper(kind, CHECKSUM_SIZES[letter]), crc, data);
}

/** The whole product of each pair of lanes. That of 64-bit lanes is two halves. */
export function carrylessProducts(e: Emitter, first: Lanes, second: Lanes): Varnode[] {
  return first.flatMap((a, at) => {
    const low = callHelper(e, CARRYLESS_LOW, a, second[at]);
    return a.size < 8 ? e.resize(low, a.size * 2) : [low, callHelper(e, CARRYLESS_HIGH, a, second[at])];
  });
}

/** For 32-bit ARM. False if the instruction is none of these. */
export function emitCryptography(e: Emitter, mnemonic: string, operands: readonly string[]): boolean {
  const registers = operands.flatMap((operand) => e.language.register(operand) ?? []);
  if (registers.length < Math.max(operands.length, 2)) return false;
  const [to, a, b] = registers;
  const lanesOf = (register: Varnode, size: number): Varnode[] =>
    Array.from({ length: register.size / size }, (_, at) => e.snapshot(e.part(register, at * size, size)));
  const operation = BLOCK_OPERATIONS.get(mnemonic.split(".")[0]);
  const [, product, bits] = /^(vmull?)\.p(8|64)$/.exec(mnemonic) ?? [];
  let lanes: Lanes;
  if (operation !== undefined) {
    lanes = operation.compute(e, ...registers.map((register) => lanesOf(register, operation.laneSize)));
  } else if (product !== undefined) {
    const whole = carrylessProducts(e, lanesOf(a, Number(bits) / 8), lanesOf(b, Number(bits) / 8));
    lanes = product === "vmull" ? whole : whole.map((lane) => e.resize(lane, 1));
  } else {
    const crc = checksumStep(e, mnemonic, a, b);
    if (crc === undefined) return false;
    lanes = [crc];
  }
  for (const [at, lane] of lanes.entries()) e.emit(Op.COPY, e.part(to, at * lane.size, lane.size), lane);
  return true;
}
