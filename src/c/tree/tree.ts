// The C tree: one function as nested statements over typed expressions. Lowering makes the expressions, structuring
// nests the statements, and `verify` runs the result. A node says what is done, in its plainest form. Shorter spellings
// such as `x++` come last, from `c/shorthand/`.
//
// Layer: c/tree. It may import types and the layers before that.
import type { AttributeOf } from "../../abi/spelling.ts";
import type { CType, DataModel, FunctionType } from "../../abi/types.ts";
import { VOID } from "../../abi/types.ts";
import { Op } from "../../pcode/opcode.ts";

export interface Local {
  name: string;
  readonly type: CType;
  /** Of the stack frame's memory, which needs more than its type asks. */
  readonly alignment?: number;
  readonly isVolatile?: boolean;
  /** It stands for the frame's memory from this offset from FRAME on. */
  readonly frameOffset?: number;
  /** It stands for the struct behind the function's hidden result pointer. */
  readonly isResultBuffer?: boolean;
}

/** A function or an object outside the function. */
export interface External {
  readonly name: string;
  /** An array of length 0 has an unknown length. */
  readonly type: CType;
  /**
   * A code pointer for a function. Null for an import, and for an `operation`.
   */
  readonly address: bigint | null;
  /** Its name in the file, for an import or an export. */
  readonly symbol?: string;
  readonly isNoreturn?: boolean;
  readonly returnsTwice?: boolean;
  /**
   * It may be called through a pointer whose type has the same registers in another order, so a compiler must neither
   * inline it nor change how it is called.
   */
  readonly isOpaque?: boolean;
  readonly isConst?: boolean;
  readonly isWeak?: boolean;
  readonly isThreadLocal?: boolean;
  /** A memory-mapped register: a macro for the volatile place at `address`. */
  readonly isDevice?: boolean;
  /** It is a helper, or stands for an opaque instruction. */
  readonly operation?: Operation;
}

export interface Operation {
  /** As p-code has it. */
  readonly name: string;
  /** The C of its function. */
  readonly definition: string;
  /** What it gives, where that follows from its operands. */
  readonly evaluate?: (...operands: bigint[]) => bigint;
  /** It is a system call: of this number, or of the one that is its first operand. */
  readonly systemCall?: { readonly number: bigint | null };
}

export type UnaryOperator = "-" | "~" | "!" | "*" | "&";
export type BinaryOperator =
  ("+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>") | ("==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||");

/**
 * A node means exactly what its text means in C, promotions and implicit conversions included, and `type` is the type
 * that C gives it. Arrays and functions keep their own type, and decay as in C.
 */
export type Expression =
  /**
   * `value` may be negative. The printer adds the suffix that gives it `type`: at least an `int`, or NULL's pointer.
   */
  | {
      readonly kind: "integer";
      readonly type: CType;
      readonly value: bigint;
      readonly isHex: boolean;
      readonly isCharacter?: boolean;
    }
  | { readonly kind: "float"; readonly type: CType; readonly bits: bigint }
  | { readonly kind: "string"; readonly type: CType; readonly bytes: Uint8Array; readonly address: bigint }
  | { readonly kind: "local"; readonly type: CType; readonly local: Local }
  | { readonly kind: "external"; readonly type: CType; readonly external: External }
  | { readonly kind: "unary"; readonly type: CType; readonly operator: UnaryOperator; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly type: CType;
      readonly operator: BinaryOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: "conditional";
      readonly type: CType;
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  | { readonly kind: "cast"; readonly type: CType; readonly operand: Expression }
  /** The same bytes as another type: between a float and the unsigned integer that is large enough to hold it. */
  | { readonly kind: "reinterpret"; readonly type: CType; readonly operand: Expression }
  | { readonly kind: "index"; readonly type: CType; readonly base: Expression; readonly index: Expression }
  /** `base.field`, printed `pointer->field` where `base` is `*pointer`. */
  | { readonly kind: "member"; readonly type: CType; readonly base: Expression; readonly field: string }
  /** A compound literal of a struct type, with a value for each field. */
  | { readonly kind: "record"; readonly type: CType; readonly fields: readonly Expression[] }
  /** `call` is the index of the call in the function's `calls`, or -1 for an `operation`. */
  | {
      readonly kind: "call";
      readonly type: CType;
      readonly callee: Expression;
      readonly operands: readonly Expression[];
      readonly call: number;
    }
  /**
   * An operation that C lacks, printed as a compiler's built-in or a `static inline` helper. It means what its opcode
   * means on operands of `size` bytes, and `type` is its result's. Integer operands convert by themselves to the
   * unsigned type of that size, and counts to `uint64_t`.
   *
   * - Shifts by any count, INT_ROTATE and BYTE_SWAP.
   * - POPCOUNT, LZCOUNT, TZCOUNT, INT_SCARRY, INT_SBORROW and FLOAT_NAN, which give `int`.
   * - FLOAT_ABS, FLOAT_SQRT, FLOAT_FMA and the roundings. FLOAT_FLOAT2FLOAT is a rounding that no compiler skips.
   * - TRAP and FENCE; THREAD_POINTER, RETURN_ADDRESS and ALLOCA, which give `void *`.
   * - The atomic operations, whose first operand points to the unsigned type of `size`.
   * - BLOCK_COPY `(to, from, count)` and BLOCK_FILL `(to, value, count)`, over elements of `size` bytes.
   * - COPY `(to, from, size)`, a `memmove`; STORE `(to, text, count)`, a `memcpy` of text that is nowhere in the file.
   * - NEXT_ARGUMENT, a `va_arg` of `type`; VARARGS `(to, count)`, which stores that many unnamed arguments.
   * - PIECE `(high, low)` and SUBPIECE `(value, offset)`, for a `long double` that no C integer can hold.
   */
  | {
      readonly kind: "intrinsic";
      readonly type: CType;
      readonly opcode: Op;
      readonly size: number;
      readonly operands: readonly Expression[];
    }
  | Shorthand;

/** A shorter spelling of `longForm`. Only `c/shorthand/` makes these, for the printer. */
export type Shorthand = {
  readonly kind: "shorthand";
  readonly type: CType;
  readonly longForm: Expression;
} /** `x` for `x != 0`, or `!x` for `x == 0`. */ & (
  | { readonly form: "truth"; readonly operand: Expression; readonly isNegated: boolean }
  /** `++x` or `--x`, in the test of a `do` loop. The long form leaves the step to the loop. */
  | { readonly form: "step"; readonly operator: "++" | "--" }
  | { readonly form: "macro"; readonly macro: Macro }
);

/** A use of a macro, such as `errno` or `is_digit(c)`. */
export interface Macro {
  readonly name: string;
  /** What follows `#define`. Null for a compiler's built-in. */
  readonly definition: string | null;
  /** The function that the definition calls. */
  readonly uses: External | null;
  readonly argument: Expression | null;
  readonly isNegated?: boolean;
}

export interface Label {
  name: string;
}

export interface SwitchCase {
  readonly values: readonly Expression[];
  readonly isDefault: boolean;
  body: Statement[];
}

export type Statement =
  | { readonly kind: "assign"; readonly target: Expression; readonly value: Expression }
  | { readonly kind: "evaluate"; readonly value: Expression }
  | { readonly kind: "return"; readonly value: Expression | null }
  | { readonly kind: "if"; condition: Expression; whenTrue: Statement[]; whenFalse: Statement[] }
  /** No condition: `for (;;)`. `step` holds assignments only, and makes it a `for`; `continue` runs them. */
  | { readonly kind: "while"; condition: Expression | null; step: Statement[]; body: Statement[] }
  /** `step` is at most an `x++` or `x--` that runs right before the test, after `continue` too. */
  | { readonly kind: "do"; condition: Expression; step: Statement[]; body: Statement[] }
  | { readonly kind: "switch"; readonly value: Expression; readonly cases: SwitchCase[] }
  | { readonly kind: "break" }
  | { readonly kind: "continue" }
  /** It may lead into any nested statement. */
  | { readonly kind: "goto"; readonly label: Label }
  | { readonly kind: "label"; readonly label: Label }
  | { readonly kind: "comment"; readonly text: string };

export interface FunctionTree {
  readonly name: string;
  readonly type: FunctionType;
  readonly model: DataModel;
  readonly parameters: readonly Local[];
  readonly locals: readonly Local[];
  readonly body: readonly Statement[];
  /** It calls a function that the C library's macros expand to. */
  readonly callsLibraryMacros?: boolean;
  /** Comments that stand above the function. */
  readonly notes: readonly string[];
  /** The attribute that asks for a convention so named. */
  readonly attributeOf?: AttributeOf;
}

export function reference(local: Local): Expression {
  return { kind: "local", type: local.type, local };
}

export function externalReference(external: External): Expression {
  return { kind: "external", type: external.type, external };
}

export function intrinsic(opcode: Op, size: number, type: CType, operands: Expression[]): Expression {
  return { kind: "intrinsic", type, opcode, size, operands };
}

export function trap(): Statement {
  return { kind: "evaluate", value: intrinsic(Op.TRAP, 0, VOID, []) };
}
