/** P-code operations. Those below 80 have the numbers that the processor data uses. */
export enum Op {
  COPY = 1,
  LOAD = 2,
  STORE = 3,
  BRANCH = 4,
  CBRANCH = 5,
  BRANCHIND = 6,
  CALL = 7,
  CALLIND = 8,
  CALLOTHER = 9,
  RETURN = 10,
  INT_EQUAL = 11,
  INT_NOTEQUAL = 12,
  INT_SLESS = 13,
  INT_SLESSEQUAL = 14,
  INT_LESS = 15,
  INT_LESSEQUAL = 16,
  INT_ZEXT = 17,
  INT_SEXT = 18,
  INT_ADD = 19,
  INT_SUB = 20,
  INT_CARRY = 21,
  INT_SCARRY = 22,
  INT_SBORROW = 23,
  INT_2COMP = 24,
  INT_NEGATE = 25,
  INT_XOR = 26,
  INT_AND = 27,
  INT_OR = 28,
  INT_LEFT = 29,
  INT_RIGHT = 30,
  INT_SRIGHT = 31,
  INT_MULT = 32,
  INT_DIV = 33,
  INT_SDIV = 34,
  INT_REM = 35,
  INT_SREM = 36,
  BOOL_NEGATE = 37,
  BOOL_XOR = 38,
  BOOL_AND = 39,
  BOOL_OR = 40,
  FLOAT_EQUAL = 41,
  FLOAT_NOTEQUAL = 42,
  FLOAT_LESS = 43,
  FLOAT_LESSEQUAL = 44,
  FLOAT_NAN = 46,
  FLOAT_ADD = 47,
  FLOAT_DIV = 48,
  FLOAT_MULT = 49,
  FLOAT_SUB = 50,
  FLOAT_NEG = 51,
  FLOAT_ABS = 52,
  FLOAT_SQRT = 53,
  FLOAT_INT2FLOAT = 54,
  FLOAT_FLOAT2FLOAT = 55,
  FLOAT_TRUNC = 56,
  FLOAT_CEIL = 57,
  FLOAT_FLOOR = 58,
  FLOAT_ROUND = 59,
  MULTIEQUAL = 60,
  PIECE = 62,
  SUBPIECE = 63,
  CPOOLREF = 68,
  NEW = 69,
  POPCOUNT = 72,
  LZCOUNT = 73,

  // Values that the data cannot say, or says with a loop. Corrections and rewrite rules make them.
  /** `(condition, a, b)`: a if the boolean holds, else b. */
  SELECT = 80,
  /** Trailing zeros, in an output of any size; of 0, the input's width in bits. */
  TZCOUNT = 81,
  BYTE_SWAP = 82,
  /** `(x, count)`: rotates left by the count modulo the width. */
  INT_ROTATE = 83,
  /** Float to float, halves to even. */
  FLOAT_ROUND_EVEN = 84,
  /** Float to float, towards zero. */
  FLOAT_ROUND_ZERO = 85,
  /** `(a, b, c)`: a * b + c with one rounding. */
  FLOAT_FMA = 86,
  FLOAT_UINT2FLOAT = 87,
  FLOAT_TRUNC_UNSIGNED = 88,
  /** No inputs: what `__builtin_thread_pointer()` gives. */
  THREAD_POINTER = 89,
  /** No inputs: what `__builtin_return_address(0)` gives. */
  RETURN_ADDRESS = 90,
  /** Float to float, by the rounding mode of the machine. The interpreters take that to be the default. */
  FLOAT_ROUND_CURRENT = 91,

  // Effects. Their pointers are into the default data space, and there is no space input.
  /** No inputs: stops the program. Control does not go on. */
  TRAP = 96,
  /** No inputs: a full memory barrier. */
  FENCE = 97,
  /** `(pointer, value)`; the output is what memory held before. The next four are alike. */
  ATOMIC_EXCHANGE = 98,
  ATOMIC_ADD = 99,
  ATOMIC_AND = 100,
  ATOMIC_OR = 101,
  ATOMIC_XOR = 102,
  /** `(pointer, expected, desired)`; the output is what memory held before. */
  ATOMIC_COMPARE_EXCHANGE = 103,
  /** `(to, from, count, unit)`: copies `count` elements of constant size `unit`, one at a time, upwards. */
  BLOCK_COPY = 104,
  /** `(to, value, count)`: stores the value `count` times, upwards. */
  BLOCK_FILL = 105,

  // Leaves and markers of the SSA graph; never in an instruction's p-code.
  /** A CALLOTHER that changes nothing. As a load does, it keeps its place among the effects, and goes if it is unused. */
  PURE_CALLOTHER = 111,
  CONSTANT = 112,
  /** A constant that is known to be an address in the program. */
  ADDRESS = 113,
  /** The address of something outside the image: an import, or a thread-local block. */
  SYMBOL = 114,
  /** What a register or a stack slot held on entry. */
  INPUT = 115,
  /** A value that the code has no right to rely on. */
  UNDEFINED = 116,
  /** The stack pointer as it was before the call instruction that entered the function. */
  FRAME = 117,
  /** What a call left in one location. */
  RESULT = 118,
  /** `(size)`: new space on the stack. With an `extra` of 1, the space from its last run is free again. */
  ALLOCA = 119,
  /** `(pointer, count)`: copies that many of the function's next unnamed arguments there, a stack cell each. */
  VARARGS = 120,
  /** The stack protector's secret. */
  STACK_GUARD = 121,
  /** The function's next unnamed argument: a word, or with an `extra` of 1 a `double`. */
  NEXT_ARGUMENT = 122,
  /** The address of the struct that the function returns through a hidden pointer. */
  RESULT_BUFFER = 123,
}

export const OPCODE_LIMIT = 128;
