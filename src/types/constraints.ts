// What one function says about types, as constraints on type variables. It is plain data, so that the threads can pool
// theirs for the solver.
//
// A type variable stands for one class of values (`classes.ts`). `node->next` at offset 8 gives `Access(node, next,
// 8)`.
//
// Layer: types. It may import variables and the layers before that.
import type { CallTarget } from "../state/environment.ts";

export enum ConstraintKind {
  /** Memory at `a + offset`, plus any multiple of `stride`, holds `b`. */
  Access,
  /** `b` is `a + offset` plus a multiple of `stride`. */
  Derive,
  /** The same, if `a` turns out to be a pointer. */
  MayDerive,
  Same,
}

/** A constraint is five numbers: its rule, `a`, `b`, `offset` and `stride`. */
export const CONSTRAINT_LENGTH = 5;

/** How the code uses an address that C names. Uses are bits. */
export enum Use {
  Read = 1,
  Written = 2,
  Indexed = 4,
  /** It is passed, stored or kept in a variable. */
  Escaped = 8,
  /** It is compared or subtracted, so it may be the end of the object before it. */
  Compared = 16,
  /** The C library is given it as a string. */
  Text = 32,
  /** Its index may be negative, or nothing says what is done with it. */
  Downward = 64,
}

/** A global object, or an offset in the frame, that the function names. */
export interface Reference<Key> {
  readonly key: Key;
  /** The type variable of a pointer to it. */
  readonly variable: number;
  uses: number;
  /** The bytes from it on that loads and stores touch directly. */
  extent: number;
  /** Set if it may be no address but a number, as it is if these parameters are integers. */
  asNumber?: readonly (readonly [callee: CallTarget, index: number])[];
}

/**
 * A variable that is an argument or a result of some function is four numbers: the variable; the function, as an index
 * of `callees`; the index of the argument, or -1 for the result; and these flags.
 */
export const PARAMETER_USE_LENGTH = 4;

export enum Passing {
  /** It is the function's own parameter or result, and not a caller's. */
  Own = 1,
  Declared = 2,
}

export interface IndirectCall {
  readonly variable: number;
  /** The result and then the parameters: a variable, or minus the size of a constant; 0 for no result. */
  readonly values: readonly number[];
  /** Which of those are floats. */
  readonly floats: readonly boolean[];
}

export interface TypeConstraints {
  /** These three are by variable. Variable 0 is none. */
  readonly sizes: Uint8Array;
  readonly hints: Uint8Array;
  /** Above zero for signed. */
  readonly votes: Int16Array;
  readonly constraints: Int32Array;
  readonly parameterUses: Int32Array;
  readonly callees: readonly CallTarget[];
  readonly indirectCalls: readonly IndirectCall[];
  /** By address, or by the name of a symbol. */
  readonly objects: readonly Reference<bigint | string>[];
  /** By offset from FRAME. */
  readonly frame: readonly Reference<number>[];
}
