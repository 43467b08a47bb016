import { Op } from "../../pcode/opcode.ts";
import { guardedDivision, loadLinked, storeConditional, systemCall } from "../idioms.ts";
import { read, rs1, rs2, type Semantics, writeResult } from "./fields.ts";

const SYSTEM_CALL_REGISTERS = ["a7", "a0", "a1", "a2", "a3", "a4", "a5"];

function addAtomics(table: Map<string, Semantics>, suffix: string, size: number): void {
  const updates = {
    swap: Op.ATOMIC_EXCHANGE,
    add: Op.ATOMIC_ADD,
    and: Op.ATOMIC_AND,
    or: Op.ATOMIC_OR,
    xor: Op.ATOMIC_XOR,
  };
  for (const [name, opcode] of Object.entries(updates)) {
    table.set(`amo${name}${suffix}`, (e, word) =>
      writeResult(e, word, e.op(opcode, size, read(e, rs1(word)), read(e, rs2(word), size))),
    );
  }
  table.set(`lr${suffix}`, (e, word) => writeResult(e, word, loadLinked(e, read(e, rs1(word)), size)));
  table.set(`sc${suffix}`, (e, word) => {
    const succeeded = storeConditional(e, read(e, rs1(word)), read(e, rs2(word), size));
    writeResult(e, word, e.resize(e.not(succeeded), 4));
  });
}

export function addInteger(table: Map<string, Semantics>): void {
  const divisions = { div: Op.INT_SDIV, divu: Op.INT_DIV, rem: Op.INT_SREM, remu: Op.INT_REM };
  for (const [name, opcode] of Object.entries(divisions)) {
    for (const size of [undefined, 4]) {
      table.set(size ? `${name}w` : name, (e, word) => {
        const dividend = read(e, rs1(word), size);
        const byZero = name.startsWith("rem") ? dividend : e.constant(-1, dividend.size);
        writeResult(e, word, guardedDivision(e, opcode, dividend, read(e, rs2(word), size), byZero));
      });
    }
  }
  for (const order of ["", ".aq", ".rl", ".aqrl"]) {
    addAtomics(table, `.w${order}`, 4);
    addAtomics(table, `.d${order}`, 8);
  }
  for (const name of ["fence", "fence.tso"]) table.set(name, (e) => e.emit(Op.FENCE, null));
  for (const name of ["ebreak", "c.ebreak", "unimp", "c.unimp"]) table.set(name, (e) => e.emit(Op.TRAP, null));
  table.set("ecall", (e) => systemCall(e, "ecall", "a0", SYSTEM_CALL_REGISTERS));
}
