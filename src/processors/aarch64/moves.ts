// Instructions that move, combine or rearrange bits without arithmetic.
import { Op } from "../../pcode/opcode.ts";
import {
  andNot,
  binary,
  extractPieces,
  insertIfClear,
  insertIfSet,
  type LaneFunction,
  lookUp,
  orNot,
  PERMUTATIONS,
  reverseBits,
  selectBits,
  unary,
  withImmediate,
} from "../arm/lane-arithmetic.ts";
import { inPieces, read, readLanes, type Semantics, type Table, write, writeLanes } from "./registers.ts";
import { convert, lanewise } from "./shapes.ts";

const isModifiedImmediate = (word: number) => (word & 0x9ff80c00) === 0x0f000400;

const modifiedImmediate: Semantics = (e, [operand], word) => {
  if (!isModifiedImmediate(word)) return false;
  const byte = ((word >> 11) & 0xe0) | ((word >> 5) & 0x1f);
  const old = readLanes(e, inPieces(operand));
  return writeLanes(e, operand, withImmediate(e, old, byte, (word >> 12) & 15, (word >> 29) & 1));
};

const bitwise =
  (compute: LaneFunction, accumulates = false): Semantics =>
  (e, operands, word) => {
    if (isModifiedImmediate(word)) return modifiedImmediate(e, operands, word);
    return operands[0].kind === "vector" && lanewise(compute, accumulates)(e, operands.map(inPieces), word);
  };

const moveElement =
  (isSigned: boolean): Semantics =>
  (e, [to, from]) =>
    write(e, to, e.resize(read(e, from), to.size, isSigned));

const move: Semantics = (e, operands, word) => {
  const [to, from] = operands;
  if (from.kind === "immediate") return modifiedImmediate(e, operands, word);
  if (to.kind !== "vector") return moveElement(false)(e, operands, word);
  return bitwise((_, a) => a)(e, operands, word);
};

const reverseWithin =
  (groupSize: number): Semantics =>
  (e, [to, from]) => {
    if (to.kind !== "vector") return false;
    if (to.size === 1) {
      const groups = { ...from, size: groupSize, laneCount: from.laneCount / groupSize };
      return convert(e, to, groups, unary(Op.BYTE_SWAP));
    }
    const reversed = readLanes(e, from).map((_, at, lanes) => lanes[at ^ (groupSize / to.size - 1)]);
    return writeLanes(e, to, reversed);
  };

const tableLookUp =
  (keepsOld: boolean): Semantics =>
  (e, [to, ...rest]) => {
    const table = rest.slice(0, -1).flatMap((operand) => readLanes(e, inPieces(operand)));
    const old = readLanes(e, to);
    const indexes = readLanes(e, rest[rest.length - 1]);
    const bytes = indexes.map((index, at) => lookUp(e, table, index, keepsOld ? old[at] : e.constant(0, 1)));
    return writeLanes(e, to, bytes);
  };

export function addMoves(table: Table): void {
  table.set("movi", modifiedImmediate).set("mvni", modifiedImmediate);
  table.set("mov", move).set("fmov", move).set("ins", move);
  table.set("umov", moveElement(false)).set("smov", moveElement(true));
  table.set("dup", (e, [to, from]) =>
    writeLanes(e, to, new Array(to.laneCount).fill(e.resize(read(e, from), to.size))),
  );

  table.set("and", bitwise(binary(Op.INT_AND)));
  table.set("orr", bitwise(binary(Op.INT_OR)));
  table.set("eor", bitwise(binary(Op.INT_XOR)));
  table.set("bic", bitwise(andNot));
  table.set("orn", bitwise(orNot));
  table.set("mvn", bitwise(unary(Op.INT_NEGATE)));
  table.set("bsl", bitwise(selectBits, true));
  table.set("bit", bitwise(insertIfSet, true));
  table.set("bif", bitwise(insertIfClear, true));

  table.set("rbit", (e, [to, from]) => convert(e, to, from, reverseBits));
  for (const size of [2, 4, 8]) table.set(`rev${size * 8}`, reverseWithin(size));
  table.set("tbl", tableLookUp(false)).set("tbx", tableLookUp(true));
  table.set("ext", (e, [to, low, high, position]) => {
    const pieces = [low, high].flatMap((operand) => readLanes(e, inPieces(operand)));
    return writeLanes(e, to, extractPieces(e, pieces, position.value, pieces.length / 2));
  });
  for (const [name, pick] of Object.entries(PERMUTATIONS)) {
    for (const part of [0, 1]) {
      table.set(`${name}${part + 1}`, (e, [to, a, b]) => {
        const joined = [...readLanes(e, a), ...readLanes(e, b)];
        const lanes = Array.from({ length: to.laneCount }, (_, at) => joined[pick(at, to.laneCount, part)]);
        return writeLanes(e, to, lanes);
      });
    }
  }
}
