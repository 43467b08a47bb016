// The classes of opcodes that passes ask about. Only this file relies on the order of the opcodes' numbers.
import { Op } from "./opcode.ts";

/** `==`, `!=`, `<` and `<=` on integers, with or without sign. */
export function isIntegerComparison(opcode: Op): boolean {
  return opcode >= Op.INT_EQUAL && opcode <= Op.INT_LESSEQUAL;
}

export function isEquality(opcode: Op): boolean {
  return opcode === Op.INT_EQUAL || opcode === Op.INT_NOTEQUAL;
}

/** `<` and `<=` on integers, with or without sign. */
export function isOrdering(opcode: Op): boolean {
  return opcode >= Op.INT_SLESS && opcode <= Op.INT_LESSEQUAL;
}

export function isAddOrSubtract(opcode: Op): boolean {
  return opcode === Op.INT_ADD || opcode === Op.INT_SUB;
}

export function isExtension(opcode: Op): boolean {
  return opcode === Op.INT_ZEXT || opcode === Op.INT_SEXT;
}

/** Negation, complement, `^`, `&` and `|`. */
export function isNegationOrBitwise(opcode: Op): boolean {
  return opcode >= Op.INT_2COMP && opcode <= Op.INT_OR;
}

/** Binary bitwise operations, shifts, products, quotients and remainders: all that no one does to a pointer. */
export function isNonAdditive(opcode: Op): boolean {
  return opcode >= Op.INT_XOR && opcode <= Op.INT_SREM;
}

/** Quotients and remainders of integers. */
export function isDivision(opcode: Op): boolean {
  return opcode >= Op.INT_DIV && opcode <= Op.INT_SREM;
}

export function isShift(opcode: Op): boolean {
  return opcode >= Op.INT_LEFT && opcode <= Op.INT_SRIGHT;
}

/** A carry, or a signed overflow. */
export function isOverflowTest(opcode: Op): boolean {
  return opcode >= Op.INT_CARRY && opcode <= Op.INT_SBORROW;
}

/** Comparisons of floats, and the test for NaN. */
export function isFloatTest(opcode: Op): boolean {
  return opcode >= Op.FLOAT_EQUAL && opcode <= Op.FLOAT_NAN;
}

/** Of an instruction's ops: it gives a value from its inputs alone. A division may still trap. */
export function isPure(opcode: Op): boolean {
  return opcode === Op.COPY || (opcode > Op.RETURN && opcode < Op.TRAP && opcode !== Op.CPOOLREF && opcode !== Op.NEW);
}

/** A branch, a call, a return or an opaque operation: control need not reach the next op. */
export function mayLeave(opcode: Op): boolean {
  return opcode >= Op.BRANCH && opcode <= Op.RETURN;
}

/** The same, where the op itself does not say what comes next. */
export function mayLeaveIndirectly(opcode: Op): boolean {
  return opcode >= Op.BRANCHIND && opcode <= Op.RETURN;
}

/** The float operations that the processor data has, conversions included. */
export function isDataFloatOperation(opcode: Op): boolean {
  return opcode >= Op.FLOAT_EQUAL && opcode <= Op.FLOAT_ROUND;
}

/** The value is one of its operands: a phi or a SELECT. */
export function isChoice(opcode: Op): boolean {
  return opcode === Op.MULTIEQUAL || opcode === Op.SELECT;
}

/** A number that is known, whether or not it is an address. */
export function isLiteral(opcode: Op): boolean {
  return opcode === Op.CONSTANT || opcode === Op.ADDRESS;
}

/** The address of something that C has a name for: the frame, a global, an import, the struct being returned. */
export function isAnchor(opcode: Op): boolean {
  return opcode === Op.FRAME || opcode === Op.ADDRESS || opcode === Op.SYMBOL || opcode === Op.RESULT_BUFFER;
}

export function isMemoryAccess(opcode: Op): boolean {
  return opcode === Op.LOAD || opcode === Op.STORE;
}

export function isCall(opcode: Op): boolean {
  return opcode === Op.CALL || opcode === Op.CALLIND;
}

/** An operation that is known by its name: one with a helper, or an opaque one. */
export function isNamedOperation(opcode: Op): boolean {
  return opcode === Op.CALLOTHER || opcode === Op.PURE_CALLOTHER;
}

/** Direct, conditional or indirect. */
export function isBranch(opcode: Op): boolean {
  return opcode >= Op.BRANCH && opcode <= Op.BRANCHIND;
}

/** An access to memory, a transfer of control, or an operation that the data leaves opaque. */
export function isMemoryOrControl(opcode: Op): boolean {
  return opcode >= Op.LOAD && opcode <= Op.RETURN;
}

export function isAtomic(opcode: Op): boolean {
  return opcode >= Op.ATOMIC_EXCHANGE && opcode <= Op.ATOMIC_COMPARE_EXCHANGE;
}

/** An effect that the processor data has no opcode for, and that C writes as a built-in or a helper. */
export function isBuiltInEffect(opcode: Op): boolean {
  const isOfInstruction = opcode >= Op.TRAP && opcode <= Op.BLOCK_FILL;
  return isOfInstruction || opcode === Op.ALLOCA || opcode === Op.VARARGS || opcode === Op.NEXT_ARGUMENT;
}

export function givesBoolean(opcode: Op): boolean {
  return (
    (opcode >= Op.INT_EQUAL && opcode <= Op.INT_LESSEQUAL) ||
    (opcode >= Op.INT_CARRY && opcode <= Op.INT_SBORROW) ||
    (opcode >= Op.BOOL_NEGATE && opcode <= Op.FLOAT_NAN)
  );
}

export function isCommutative(opcode: Op): boolean {
  switch (opcode) {
    case Op.INT_ADD:
    case Op.INT_MULT:
    case Op.INT_AND:
    case Op.INT_OR:
    case Op.INT_XOR:
    case Op.INT_EQUAL:
    case Op.INT_NOTEQUAL:
    case Op.INT_CARRY:
    case Op.INT_SCARRY:
    case Op.BOOL_AND:
    case Op.BOOL_OR:
    case Op.FLOAT_EQUAL:
    case Op.FLOAT_NOTEQUAL:
      return true;
    default:
      return false;
  }
}

export function readsFloats(opcode: Op): boolean {
  if (opcode === Op.FLOAT_INT2FLOAT || opcode === Op.FLOAT_UINT2FLOAT) return false;
  return (
    (opcode >= Op.FLOAT_EQUAL && opcode <= Op.FLOAT_ROUND) ||
    (opcode >= Op.FLOAT_ROUND_EVEN && opcode <= Op.FLOAT_TRUNC_UNSIGNED) ||
    opcode === Op.FLOAT_ROUND_CURRENT
  );
}

export function givesFloat(opcode: Op): boolean {
  if (opcode === Op.FLOAT_TRUNC) return false;
  return (
    (opcode >= Op.FLOAT_ADD && opcode <= Op.FLOAT_ROUND) ||
    (opcode >= Op.FLOAT_ROUND_EVEN && opcode <= Op.FLOAT_UINT2FLOAT) ||
    opcode === Op.FLOAT_ROUND_CURRENT
  );
}
