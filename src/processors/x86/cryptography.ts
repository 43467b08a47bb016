// AES, SHA and carry-less products.
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { mixColumns, substituteAndShift } from "../helpers/aes.ts";
import { callHelper } from "../helpers/helper.ts";
import { CARRYLESS_HIGH, CARRYLESS_LOW } from "../helpers/polynomials.ts";
import {
  choice,
  finishSchedule,
  finishSha1Schedule,
  majority,
  parity,
  sha1Rounds,
  sha256Rounds,
  sigma0,
  sum,
} from "../helpers/sha.ts";
import type { Operand } from "./operands.ts";
import { BLOCK, type Define, range, type Vector, type VectorSemantics } from "./vector.ts";

/** By the immediate of `sha1rnds4`. */
const SHA1_STAGES = [
  { mix: choice, constant: 0x5a827999 },
  { mix: parity, constant: 0x6ed9eba1 },
  { mix: majority, constant: 0x8f1bbcdc },
  { mix: parity, constant: 0xca62c1d6 },
];

/** `compute` gives the two halves of one block, and `halvesOf` those of an operand's. */
function blockwise(compute: (v: Vector, halvesOf: (operand: Operand) => Varnode[]) => Varnode[]): VectorSemantics {
  return (v) =>
    v.write(
      range(v.width / BLOCK).flatMap((block) =>
        compute(v, (operand) => range(2).map((half) => v.lane(operand, 8, block * 2 + half))),
      ),
    );
}

function aesRound(isInverse: boolean, isLast: boolean): VectorSemantics {
  return blockwise(({ e, a, b }, halvesOf) => {
    const key = halvesOf(b);
    const shifted = substituteAndShift(e, halvesOf(a), isInverse);
    return (isLast ? shifted : mixColumns(e, shifted, isInverse)).map((half, at) => parity(e, half, key[at]));
  });
}

/** Where all four columns are the same, shifting the rows changes nothing. */
const assistKeySchedule: VectorSemantics = (v) => {
  const { e } = v;
  const words = [1, 3].flatMap((index) => {
    const column = v.lane(v.b, 4, index);
    const half = e.op(Op.PIECE, 8, column, column);
    const substituted = e.resize(substituteAndShift(e, [half, half], false)[0], 4);
    return [substituted, e.binary(Op.INT_XOR, e.binary(Op.INT_ROTATE, substituted, 24), v.immediate)];
  });
  return v.write(words);
};

const carrylessProduct = blockwise(({ e, a, b, immediate }, halvesOf) => {
  const factors = [halvesOf(a)[immediate & 1], halvesOf(b)[(immediate >> 4) & 1]];
  return [CARRYLESS_LOW, CARRYLESS_HIGH].map((helper) => callHelper(e, helper, ...factors));
});

/** SHA-1 keeps its first word in the highest lane. */
function fromTheTop(compute: (v: Vector, a: Varnode[], b: Varnode[]) => readonly Varnode[]): VectorSemantics {
  return (v) => v.write(compute(v, v.lanes(v.a, 4).reverse(), v.lanes(v.b, 4).reverse()).toReversed());
}

function defineSha1(define: Define): void {
  const rounds = fromTheTop(({ e, immediate }, state, words) => {
    const { mix, constant } = SHA1_STAGES[immediate & 3];
    const added = words.map((word) => e.binary(Op.INT_ADD, word, constant));
    // The first word holds the fifth of the state too.
    return sha1Rounds(e, [...state, e.constant(0, 4)], added, mix).slice(0, 4);
  });
  const nextFifth = fromTheTop(({ e }, a, b) => b.with(0, sum(e, b[0], e.binary(Op.INT_ROTATE, a[0], 30))));
  const startSchedule = fromTheTop(({ e }, a, b) => a.map((word, at) => parity(e, word, [...a, ...b][at + 2])));
  const endSchedule = fromTheTop(({ e }, a, b) => finishSha1Schedule(e, a, b.slice(1)));
  define("SHA1RNDS4", rounds);
  define("SHA1NEXTE", nextFifth);
  define("SHA1MSG1", startSchedule);
  define("SHA1MSG2", endSchedule);
}

function defineSha256(define: Define): void {
  define("SHA256RNDS2", (v) => {
    const [[h, g, d, c], [f, fifth, b, a]] = v.operands.map((operand) => v.lanes(operand, 4));
    const words = range(2).map((index) => v.e.part(v.e.register("XMM0"), index * 4, 4));
    const state = sha256Rounds(v.e, [a, b, c, d, fifth, f, g, h], words);
    return v.write([5, 4, 1, 0].map((index) => state[index]));
  });
  define("SHA256MSG1", (v) => {
    const words = [...v.lanes(v.a, 4), v.lane(v.b, 4, 0)];
    return v.fill(4, (index) => sum(v.e, words[index], sigma0(v.e, words[index + 1])));
  });
  define("SHA256MSG2", (v) => v.write(finishSchedule(v.e, v.lanes(v.a, 4), v.lanes(v.b, 4).slice(2))));
}

export function defineCryptography(define: Define): void {
  const unmix = blockwise(({ e, b }, halvesOf) => mixColumns(e, halvesOf(b), true));
  define("AESENC", aesRound(false, false));
  define("AESENCLAST", aesRound(false, true));
  define("AESDEC", aesRound(true, false));
  define("AESDECLAST", aesRound(true, true));
  define("AESIMC", unmix);
  define("AESKEYGENASSIST", assistKeySchedule);
  define("PCLMULQDQ", carrylessProduct);
  defineSha1(define);
  defineSha256(define);
}
