import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { integerLanes, type LaneFunction } from "../arm/lane-arithmetic.ts";
import type { Emitter } from "../emitter.ts";
import { loadLinked, storeConditional } from "../idioms.ts";
import type { Operand } from "./operands.ts";
import { inPieces, read, readLanes, type Semantics, type Table, write, writeLanes } from "./registers.ts";

/** `ld1` to `st4`: each structure in memory has one lane of `members` registers. */
const structures =
  (isLoad: boolean, members: number, replicates = false): Semantics =>
  (e, operands) => {
    const count = operands.findIndex((operand) => operand.kind === "general");
    const [base, step] = operands.slice(count);
    // Whole registers have the bytes of memory in order, unless each lane's bytes are reversed.
    const isContiguous = members === 1 && !replicates && operands[0].kind === "vector" && !e.language.isBigEndian;
    const registers = operands.slice(0, count).map((operand) => (isContiguous ? inPieces(operand) : operand));

    for (const [number, register] of registers.entries()) {
      const { size, laneCount } = register;
      const address = (at: number) => {
        const place = members === 1 ? number * laneCount + at : at * members + number;
        return e.offset(read(e, base), place * size);
      };
      if (!isLoad) {
        for (const [at, value] of readLanes(e, register).entries()) e.store(address(at), value);
      } else if (register.kind === "element") {
        write(e, register, e.load(address(0), size));
      } else if (replicates) {
        writeLanes(e, register, new Array(laneCount).fill(e.load(address(0), size)));
      } else {
        const lanes = Array.from({ length: laneCount }, (_, at) => e.load(address(at), size));
        writeLanes(e, register, lanes);
      }
    }
    return step && write(e, base, e.binary(Op.INT_ADD, read(e, base), read(e, step, 8)));
  };

/** Exclusive and atomic accesses have their size in the top two bits. */
const accessSize = (word: number) => 1 << (word >>> 30);

function stored(e: Emitter, operand: Operand, word: number): Varnode {
  return e.resize(read(e, operand), accessSize(word));
}

const readModifyWrite =
  (opcode: Op, inverts: boolean): Semantics =>
  (e, operands, word) => {
    const value = stored(e, operands[0], word);
    const pointer = read(e, operands[operands.length - 1]);
    const old = e.op(opcode, value.size, pointer, inverts ? e.unary(Op.INT_NEGATE, value) : value);
    return operands.length === 3 ? write(e, operands[1], old) : undefined;
  };

/** C has no atomic minimum or maximum, so it is tried until no other thread has come between. */
const keepExtreme =
  (choose: LaneFunction): Semantics =>
  (e, operands, word) => {
    const value = stored(e, operands[0], word);
    const pointer = read(e, operands[operands.length - 1]);
    const start = e.ops.length;
    const old = e.load(pointer, value.size);
    const found = e.op(Op.ATOMIC_COMPARE_EXCHANGE, value.size, pointer, old, choose(e, old, value));
    const hasChanged = e.test(Op.INT_NOTEQUAL, found, old);
    e.emit(Op.CBRANCH, null, e.constant(start - e.ops.length, 4), hasChanged);
    return operands.length === 3 ? write(e, operands[1], old) : undefined;
  };

const compareAndSwap: Semantics = (e, [expected, desired, base], word) => {
  const inputs = [read(e, base), stored(e, expected, word), stored(e, desired, word)];
  return write(e, expected, e.op(Op.ATOMIC_COMPARE_EXCHANGE, accessSize(word), ...inputs));
};

const loadExclusive: Semantics = (e, [to, base], word) => write(e, to, loadLinked(e, read(e, base), accessSize(word)));

const storeExclusive: Semantics = (e, [status, from, base], word) =>
  write(e, status, e.not(storeConditional(e, read(e, base), stored(e, from, word))));

const storeRelease: Semantics = (e, [from, base], word) => {
  e.store(read(e, base), stored(e, from, word));
  return undefined;
};

export function addMemory(table: Table): void {
  for (const members of [1, 2, 3, 4]) {
    table.set(`ld${members}`, structures(true, members));
    table.set(`ld${members}r`, structures(true, members, true));
    table.set(`st${members}`, structures(false, members));
  }

  const updates = { add: Op.ATOMIC_ADD, clr: Op.ATOMIC_AND, set: Op.ATOMIC_OR, eor: Op.ATOMIC_XOR };
  for (const width of ["", "b", "h"]) {
    for (const order of ["", "a", "l", "al"]) {
      const suffix = order + width;
      table.set(`cas${suffix}`, compareAndSwap);
      table.set(`swp${suffix}`, readModifyWrite(Op.ATOMIC_EXCHANGE, false));
      for (const [sign, isSigned] of Object.entries({ s: true, u: false })) {
        const { minimum, maximum } = integerLanes(isSigned);
        for (const kind of ["ld", "st"]) {
          table
            .set(`${kind}${sign}min${suffix}`, keepExtreme(minimum))
            .set(`${kind}${sign}max${suffix}`, keepExtreme(maximum));
        }
      }
      for (const [name, opcode] of Object.entries(updates)) {
        const semantics = readModifyWrite(opcode, name === "clr");
        table.set(`ld${name}${suffix}`, semantics).set(`st${name}${suffix}`, semantics);
      }
    }
    table.set(`ldxr${width}`, loadExclusive).set(`ldaxr${width}`, loadExclusive);
    table.set(`stxr${width}`, storeExclusive).set(`stlxr${width}`, storeExclusive);
    table.set(`stlr${width}`, storeRelease);
  }
}
