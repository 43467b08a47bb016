import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { callOther, loadLinked, storeConditional, threadPointer, trapIf } from "../idioms.ts";
import { effectiveAddress, immediate, rd, read, rs, rt, type Semantics, sa, testedCondition, write } from "./fields.ts";

const USER_LOCAL_REGISTER = 29;

const moveIf =
  (holds: (e: Emitter, word: number) => Varnode): Semantics =>
  (e, word) =>
    write(e, rd(word), e.select(holds(e, word), read(e, rs(word)), read(e, rd(word))));

const comparesToZero = (opcode: Op) => (e: Emitter, word: number) => e.test(opcode, read(e, rt(word)), 0);

function addTraps(table: Map<string, Semantics>): void {
  const traps = [
    ["teq", "teqi", Op.INT_EQUAL, false],
    ["tne", "tnei", Op.INT_NOTEQUAL, false],
    ["tlt", "tlti", Op.INT_SLESS, false],
    ["tltu", "tltiu", Op.INT_LESS, false],
    ["tge", "tgei", Op.INT_SLESS, true],
    ["tgeu", "tgeiu", Op.INT_LESS, true],
  ] as const;
  for (const [withRegister, withImmediate, opcode, isNegated] of traps) {
    const check = (e: Emitter, word: number, other: Varnode | number) => {
      const holds = e.test(opcode, read(e, rs(word)), other);
      trapIf(e, isNegated ? e.not(holds) : holds);
    };
    table.set(withRegister, (e, word) => check(e, word, read(e, rt(word))));
    table.set(withImmediate, (e, word) => check(e, word, immediate(word)));
  }
  table.set("break", (e) => e.emit(Op.TRAP, null));
}

/** The bit fields of MIPS64 have a variant for each half in which they start and end. */
function addDoublewords(table: Map<string, Semantics>): void {
  const ones = (count: number) => (1n << BigInt(count)) - 1n;
  for (const [suffix, [above, wider]] of Object.entries({ "": [0, 0], m: [0, 32], u: [32, 0] })) {
    table.set(`dext${suffix}`, (e, word) => {
      const shifted = e.binary(Op.INT_RIGHT, read(e, rs(word)), sa(word) + above);
      write(e, rt(word), e.binary(Op.INT_AND, shifted, ones(rd(word) + 1 + wider)));
    });
    table.set(`dins${suffix}`, (e, word) => {
      const mask = ones(rd(word) + 1 + above + wider) & ~ones(sa(word) + above);
      const start = sa(word) + above;
      const field = e.binary(Op.INT_LEFT, e.binary(Op.INT_AND, read(e, rs(word)), mask >> BigInt(start)), start);
      write(e, rt(word), e.binary(Op.INT_OR, e.binary(Op.INT_AND, read(e, rt(word)), ~mask), field));
    });
  }
  const setUnary = (name: string, compute: (e: Emitter, value: Varnode, word: number) => Varnode) =>
    table.set(name, (e, word) => write(e, rd(word), compute(e, read(e, rt(word)), word)));
  setUnary("drotr", (e, value, word) => e.binary(Op.INT_ROTATE, value, -sa(word) & 63));
  setUnary("drotr32", (e, value, word) => e.binary(Op.INT_ROTATE, value, 32 - sa(word)));
  setUnary("drotrv", (e, value, word) => e.binary(Op.INT_ROTATE, value, e.unary(Op.INT_2COMP, read(e, rs(word)))));
  for (const [name, opcode] of Object.entries({ dsllv: Op.INT_LEFT, dsrlv: Op.INT_RIGHT, dsrav: Op.INT_SRIGHT })) {
    setUnary(name, (e, value, word) => e.binary(opcode, value, e.binary(Op.INT_AND, read(e, rs(word), 4), 63)));
  }
  setUnary("dsbh", swapInHalfwords);
  setUnary("dshd", (e, value) => e.unary(Op.BYTE_SWAP, swapInHalfwords(e, value)));
}

function swapInHalfwords(e: Emitter, value: Varnode): Varnode {
  const LOW_BYTES = 0x00ff00ff00ff00ffn;
  const up = e.binary(Op.INT_LEFT, e.binary(Op.INT_AND, value, LOW_BYTES), 8);
  return e.binary(Op.INT_OR, up, e.binary(Op.INT_AND, e.binary(Op.INT_RIGHT, value, 8), LOW_BYTES));
}

export function addInteger(table: Map<string, Semantics>, isRelease6: boolean): void {
  addTraps(table);
  addDoublewords(table);
  table.set("movz", moveIf(comparesToZero(Op.INT_EQUAL)));
  table.set("movn", moveIf(comparesToZero(Op.INT_NOTEQUAL)));
  table.set("movt", moveIf(testedCondition));
  table.set("movf", moveIf(testedCondition));
  table.set("mul", (e, word) => write(e, rd(word), e.binary(Op.INT_MULT, read(e, rs(word), 4), read(e, rt(word), 4))));
  table.set("rotr", (e, word) => write(e, rd(word), e.binary(Op.INT_ROTATE, read(e, rt(word), 4), -sa(word) & 31)));
  table.set("rotrv", (e, word) =>
    write(e, rd(word), e.binary(Op.INT_ROTATE, read(e, rt(word), 4), e.unary(Op.INT_2COMP, read(e, rs(word), 4)))),
  );
  table.set("wsbh", (e, word) =>
    write(e, rd(word), e.binary(Op.INT_ROTATE, e.unary(Op.BYTE_SWAP, read(e, rt(word), 4)), 16)),
  );
  table.set("ext", (e, word) => {
    const shifted = e.binary(Op.INT_RIGHT, read(e, rs(word), 4), sa(word));
    write(e, rt(word), e.binary(Op.INT_AND, shifted, 2 ** (rd(word) + 1) - 1));
  });
  table.set("ins", (e, word) => {
    const mask = 2 ** (rd(word) + 1) - 2 ** sa(word);
    const field = e.binary(Op.INT_LEFT, e.binary(Op.INT_AND, read(e, rs(word), 4), mask >>> sa(word)), sa(word));
    write(e, rt(word), e.binary(Op.INT_OR, e.binary(Op.INT_AND, read(e, rt(word), 4), ~mask), field));
  });
  table.set("clz", (e, word) => write(e, rd(word), e.unary(Op.LZCOUNT, read(e, rs(word), 4))));
  table.set("clo", (e, word) => write(e, rd(word), e.unary(Op.LZCOUNT, e.unary(Op.INT_NEGATE, read(e, rs(word), 4)))));

  table.set("sync", (e) => e.emit(Op.FENCE, null));
  table.set("pref", () => {}).set("prefx", () => {});
  table.set("rdhwr", (e, word) => {
    if (rd(word) === USER_LOCAL_REGISTER) write(e, rt(word), threadPointer(e));
    else write(e, rt(word), callOther(e, "getHWRegister", 4, [e.constant(rd(word), 4)]));
  });
  table.set("syscall", (e) => {
    const inputs = [2, 4, 5, 6, 7].map((number) => read(e, number));
    // The op has one output, so it holds both the result and, above it, the failure flag that Linux puts in a3.
    const { size } = inputs[0];
    const results = callOther(e, "syscall", size * 2, inputs);
    write(e, 2, e.resize(results, size));
    write(e, 7, e.op(Op.SUBPIECE, size, results, e.constant(size, 4)));
  });

  if (isRelease6) return;
  for (const [suffix, size] of Object.entries({ "": 4, d: 8 })) {
    table.set(`ll${suffix}`, (e, word) => write(e, rt(word), loadLinked(e, effectiveAddress(e, word), size)));
    table.set(`sc${suffix}`, (e, word) =>
      write(e, rt(word), e.resize(storeConditional(e, effectiveAddress(e, word), read(e, rt(word), size)), 4)),
    );
  }
}
