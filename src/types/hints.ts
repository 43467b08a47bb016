// What the uses of a value say about its kind. Hints are bits, and a class may gather several that disagree.
//
// Layer: types. It may import variables and the layers before that.

export enum Hint {
  Pointer = 1,
  Float = 2,
  Integer = 4,
  /** A character; with `Pointer`, a string. */
  Character = 8,
  /** Some value in the class is not known to be 0 or 1. */
  NotBoolean = 16,
}

export const KINDS = Hint.Pointer | Hint.Float | Hint.Integer;
