import { type AttributeOf, sameType } from "../../abi/spelling.ts";
import type { CType, DataModel, FunctionType } from "../../abi/types.ts";
import type { Op } from "../../pcode/opcode.ts";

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
  /** A code pointer for a function. Null for an import, and for an opaque instruction, which is declared as a function. */
  readonly address: bigint | null;
  /** Its name in the file, for an import or an export. */
  readonly symbol?: string;
  readonly isNoreturn?: boolean;
  readonly returnsTwice?: boolean;
  /** It may be called through a pointer whose type has the same registers in another order, so a compiler must neither inline it nor change how it is called. */
  readonly isOpaque?: boolean;
  readonly isConst?: boolean;
  readonly isWeak?: boolean;
  readonly isThreadLocal?: boolean;
  /** A memory-mapped register: a macro for the volatile place at `address`. */
  readonly isDevice?: boolean;
}

export type UnaryOperator = "-" | "~" | "!" | "*" | "&";
export type BinaryOperator =
  ("+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>") | ("==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||");

/**
 * A node means exactly what its text means in C, promotions and implicit conversions included, and `type` is the type
 * that C gives it. Arrays and functions keep their own type, and decay as in C.
 */
export type Expression =
  /** `value` may be negative. The printer adds the suffix that gives it `type`: at least an `int`, or NULL's pointer. */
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
  /** `call` is the index of the call in the function's `calls`, or -1 for an opaque instruction. */
  | {
      readonly kind: "call";
      readonly type: CType;
      readonly callee: Expression;
      readonly operands: readonly Expression[];
      readonly call: number;
    }
  /**
   * An operation that C lacks, printed as a compiler built-in or a `static inline` helper. It means what its p-code
   * opcode means on operands of `size` bytes (1, 2, 4, 8, 16, or a float's value size), and `type` is its result's.
   * Integer operands convert implicitly to the unsigned type of that size; counts and lengths to `uint64_t`.
   *
   * INT_LEFT, INT_RIGHT, INT_SRIGHT (any count), INT_ROTATE, BYTE_SWAP; POPCOUNT, LZCOUNT, TZCOUNT (giving `int`);
   * INT_SCARRY, INT_SBORROW (giving `int`); FLOAT_NAN (giving `int`), FLOAT_ABS, FLOAT_SQRT, FLOAT_FMA, FLOAT_CEIL,
   * FLOAT_FLOOR, FLOAT_ROUND, FLOAT_ROUND_EVEN, FLOAT_ROUND_ZERO; THREAD_POINTER (giving `void *`), TRAP, FENCE;
   * ATOMIC_* (the first operand points to the unsigned type of `size`); BLOCK_COPY `(to, from, count)` and BLOCK_FILL
   * `(to, value, count)`, with `void *` pointers and elements of `size` bytes; ALLOCA (giving `void *`); NEXT_ARGUMENT
   * (`va_arg` of `type`); VARARGS `(to, count)`, which stores the next `count` unnamed arguments of `size` bytes;
   * COPY `(to, from, size)`, a `memmove`; STORE `(to, text, count)`, whose string is nowhere in the file; PIECE `(high, low)` and SUBPIECE `(value, offset)`
   * for a `long double`, where C has no integer that holds it; FLOAT_FLOAT2FLOAT, a rounding that no compiler skips.
   */
  | {
      readonly kind: "intrinsic";
      readonly type: CType;
      readonly opcode: Op;
      readonly size: number;
      readonly operands: readonly Expression[];
    };

export interface Label {
  name: string;
}

export interface SwitchCase {
  readonly values: readonly Expression[];
  readonly isDefault: boolean;
  body: Statement[];
}

export type Statement =
  /** The printer spells `x = x + y` as `x += y` or `x++`. */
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

export function partsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "unary":
    case "cast":
    case "reinterpret":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "conditional":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case "index":
      return [expression.base, expression.index];
    case "member":
      return [expression.base];
    case "record":
      return expression.fields;
    case "call":
      return [expression.callee, ...expression.operands];
    case "intrinsic":
      return expression.operands;
    default:
      return [];
  }
}

export function hasPart(expression: Expression, test: (part: Expression) => boolean): boolean {
  return test(expression) || partsOf(expression).some((part) => hasPart(part, test));
}

export function hasCall(expression: Expression): boolean {
  return hasPart(expression, ({ kind }) => kind === "call");
}

/** Those of the statement itself, not of the statements inside it. */
export function expressionsOf(statement: Statement): readonly Expression[] {
  switch (statement.kind) {
    case "assign":
      return [statement.value, statement.target];
    case "evaluate":
    case "switch":
      return [statement.value];
    case "return":
      return statement.value === null ? [] : [statement.value];
    case "if":
    case "do":
    case "while":
      return statement.condition === null ? [] : [statement.condition];
    default:
      return [];
  }
}

export function bodiesOf(statement: Statement): readonly Statement[][] {
  switch (statement.kind) {
    case "if":
      return [statement.whenTrue, statement.whenFalse];
    case "while":
    case "do":
      return [statement.body, statement.step];
    case "switch":
      return statement.cases.map(({ body }) => body);
    default:
      return [];
  }
}

/** Whether two places or values are written alike. */
export function isSame(first: Expression, second: Expression): boolean {
  if (first === second) return true;
  switch (first.kind) {
    case "local":
      return second.kind === "local" && first.local === second.local;
    case "external":
      return second.kind === "external" && first.external.name === second.external.name;
    case "integer":
      return second.kind === "integer" && first.value === second.value && first.type.size === second.type.size;
    case "member":
      return second.kind === "member" && first.field === second.field && isSame(first.base, second.base);
    case "index":
      return second.kind === "index" && isSame(first.base, second.base) && isSame(first.index, second.index);
    case "unary":
      return second.kind === "unary" && first.operator === second.operator && isSame(first.operand, second.operand);
    case "binary":
      return (
        second.kind === "binary" &&
        first.operator === second.operator &&
        isSame(first.left, second.left) &&
        isSame(first.right, second.right)
      );
    case "cast":
      return second.kind === "cast" && sameType(first.type, second.type) && isSame(first.operand, second.operand);
    case "string":
      return second.kind === "string" && first.address === second.address;
    case "float":
      return second.kind === "float" && first.bits === second.bits && first.type === second.type;
    default: {
      const [own, others] = [partsOf(first), partsOf(second)];
      const isAlike =
        first.kind === second.kind &&
        first.type === second.type &&
        (first.kind !== "intrinsic" ||
          (second.kind === "intrinsic" && first.opcode === second.opcode && first.size === second.size));
      // Each call keeps its own index, by which it is traced to the machine's.
      return (
        isAlike &&
        first.kind !== "call" &&
        own.length === others.length &&
        own.every((part, at) => isSame(part, others[at]))
      );
    }
  }
}
