import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import {
  isLongMode,
  MemoryOperand,
  type Operand,
  RegisterOperand,
  resultFlags,
  type Semantics,
  setFlags,
} from "./operands.ts";

type Locked = (e: Emitter, to: MemoryOperand, from: Operand) => undefined;

function locked(emit: Locked): Semantics {
  return (e, [to, from]) => (to instanceof MemoryOperand ? emit(e, to, from) : false);
}

function sumFlags(e: Emitter, a: Varnode, b: Varnode): Record<string, Varnode> {
  const flags = { CF: e.test(Op.INT_CARRY, a, b), OF: e.test(Op.INT_SCARRY, a, b) };
  return { ...flags, ...resultFlags(e, e.binary(Op.INT_ADD, a, b)) };
}

function differenceFlags(e: Emitter, a: Varnode, b: Varnode): Record<string, Varnode> {
  const flags = { CF: e.test(Op.INT_LESS, a, b), OF: e.test(Op.INT_SBORROW, a, b) };
  return { ...flags, ...resultFlags(e, e.binary(Op.INT_SUB, a, b)) };
}

/** An update that changes nothing is how compilers write a barrier. */
function update(e: Emitter, opcode: Op, to: MemoryOperand, value: Varnode): Varnode {
  const isBarrier = opcode !== Op.ATOMIC_AND && value.id < 0 && value.offset === 0n;
  if (!isBarrier) return e.op(opcode, to.size, to.pointer, value);
  e.emit(Op.FENCE, null);
  return to.read();
}

function logical(atomic: Op, opcode: Op): Semantics {
  return locked((e, to, from) => {
    const value = from.read(to.size);
    return setFlags(e, { CF: 0, OF: 0, ...resultFlags(e, e.binary(opcode, update(e, atomic, to, value), value)) });
  });
}

function counting(step: number): Semantics {
  return locked((e, to) => {
    const value = e.constant(step, to.size);
    const { CF: _, ...flags } = sumFlags(e, update(e, Op.ATOMIC_ADD, to, value), value);
    return setFlags(e, flags);
  });
}

/** A bit number in a register may lie outside the operand, on either side. */
function changingBit(atomic: Op): Semantics {
  return locked((e, to, from) => {
    const size = to.size || from.size;
    const base = to.pointer;
    const number = from.read(size);
    let pointer = base;
    if (from.kind === "register") {
      const bytes = e.binary(Op.INT_AND, e.binary(Op.INT_SRIGHT, number, 3), -size);
      pointer = e.binary(Op.INT_ADD, base, e.resize(bytes, base.size, true));
    }
    const bit = e.binary(Op.INT_LEFT, e.constant(1, size), e.binary(Op.INT_AND, number, size * 8 - 1));
    const old = e.op(atomic, size, pointer, atomic === Op.ATOMIC_AND ? e.unary(Op.INT_NEGATE, bit) : bit);
    return setFlags(e, { CF: e.test(Op.INT_NOTEQUAL, e.binary(Op.INT_AND, old, bit), 0) });
  });
}

/** Only a failure writes the register, and so clears its upper half. */
function writeFound(e: Emitter, register: Varnode, found: Varnode, isEqual: Varnode): void {
  if (register.size !== 4 || !isLongMode(e.language)) e.copy(register, found);
  else e.emit(Op.PIECE, e.part(register, 0, 8), e.select(isEqual, e.part(register, 4, 4), 0), found);
}

const compareAndExchange = locked((e, to, from) => {
  const expected = e.part(e.register("AL"), 0, to.size);
  const old = e.op(Op.ATOMIC_COMPARE_EXCHANGE, to.size, to.pointer, expected, from.read());
  const flags = differenceFlags(e, expected, old);
  writeFound(e, expected, old, flags.ZF);
  return setFlags(e, flags);
});

function compareAndExchangePair(half: number): Semantics {
  return locked((e, to) => {
    const [a, b, c, d] = ["AL", "BL", "CL", "DL"].map((name) => e.part(e.register(name), 0, half));
    const expected = e.op(Op.PIECE, half * 2, d, a);
    const old = e.op(Op.ATOMIC_COMPARE_EXCHANGE, half * 2, to.pointer, expected, e.op(Op.PIECE, half * 2, c, b));
    const ZF = e.test(Op.INT_EQUAL, old, expected);
    writeFound(e, a, e.resize(old, half), ZF);
    writeFound(e, d, e.op(Op.SUBPIECE, half, old, e.constant(half, 4)), ZF);
    return setFlags(e, { ZF });
  });
}

const exchange: Semantics = (e, operands) => {
  const memory = operands.find((operand) => operand instanceof MemoryOperand);
  const register = operands.find((operand) => operand instanceof RegisterOperand);
  if (memory === undefined || register === undefined) return false;
  return void register.write(e.op(Op.ATOMIC_EXCHANGE, register.size, memory.pointer, register.read()));
};

export function addAtomicInstructions(table: Map<string, Semantics>): void {
  const add: Locked = (e, to, from) => {
    const value = from.read(to.size);
    return setFlags(e, sumFlags(e, update(e, Op.ATOMIC_ADD, to, value), value));
  };
  const subtract: Locked = (e, to, from) => {
    const value = from.read(to.size);
    return setFlags(e, differenceFlags(e, update(e, Op.ATOMIC_ADD, to, e.unary(Op.INT_2COMP, value)), value));
  };
  const fetchAndAdd: Locked = (e, to, from) => {
    const old = update(e, Op.ATOMIC_ADD, to, from.read());
    setFlags(e, sumFlags(e, old, from.read()));
    return void from.write(old);
  };
  const invert: Locked = (e, to) => void update(e, Op.ATOMIC_XOR, to, e.constant(-1, to.size));
  table
    .set("XCHG", exchange)
    .set("XCHG.LOCK", exchange)
    .set("ADD.LOCK", locked(add))
    .set("SUB.LOCK", locked(subtract))
    .set("XADD.LOCK", locked(fetchAndAdd))
    .set("NOT.LOCK", locked(invert))
    .set("INC.LOCK", counting(1))
    .set("DEC.LOCK", counting(-1))
    .set("AND.LOCK", logical(Op.ATOMIC_AND, Op.INT_AND))
    .set("OR.LOCK", logical(Op.ATOMIC_OR, Op.INT_OR))
    .set("XOR.LOCK", logical(Op.ATOMIC_XOR, Op.INT_XOR))
    .set("BTS.LOCK", changingBit(Op.ATOMIC_OR))
    .set("BTR.LOCK", changingBit(Op.ATOMIC_AND))
    .set("BTC.LOCK", changingBit(Op.ATOMIC_XOR))
    .set("CMPXCHG.LOCK", compareAndExchange)
    .set("CMPXCHG8B.LOCK", compareAndExchangePair(4))
    .set("CMPXCHG16B.LOCK", compareAndExchangePair(8));
}
