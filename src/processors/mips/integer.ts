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

export function addInteger(table: Map<string, Semantics>, isRelease6: boolean): void {
  addTraps(table);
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
  table.set("ll", (e, word) => write(e, rt(word), loadLinked(e, effectiveAddress(e, word), 4)));
  table.set("sc", (e, word) =>
    write(e, rt(word), e.resize(storeConditional(e, effectiveAddress(e, word), read(e, rt(word), 4)), 4)),
  );
}
