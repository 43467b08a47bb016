// A function just as it is to be printed. Every choice of spelling has been made: where declarations stand, which
// assignments are `+=` or `++`, what is a `for` loop, and which bodies have braces.
//
// Layer: c/shorthand. It may import c/lower and the layers before that.
import type { Expression, FunctionTree, Label, Local, Statement } from "../tree/tree.ts";

/** What can stand in the head of a `for`. `source` is the statement of the tree that it spells. */
export type SimpleSyntax = { readonly source: Statement | null } & (
  | { readonly kind: "declare"; readonly local: Local; readonly value: Expression | null }
  /** The operator is `=`, or one such as `+=`. */
  | { readonly kind: "assign"; readonly target: Expression; readonly operator: string; readonly value: Expression }
  | { readonly kind: "step"; readonly target: Expression; readonly operator: "++" | "--"; readonly isPrefix: boolean }
  | { readonly kind: "evaluate"; readonly value: Expression }
  | { readonly kind: "return"; readonly value: Expression | null }
  | { readonly kind: "goto"; readonly label: Label }
  | { readonly kind: "break" | "continue" }
);

export interface IfArm {
  /** Null for the last `else`. */
  readonly condition: Expression | null;
  readonly body: readonly Syntax[];
}

export interface CaseSyntax {
  readonly values: readonly Expression[];
  readonly isDefault: boolean;
  readonly body: readonly Syntax[];
  readonly hasBraces: boolean;
}

export type Syntax =
  | SimpleSyntax
  | { readonly kind: "if"; readonly arms: readonly IfArm[]; readonly hasBraces: boolean }
  | {
      readonly kind: "while";
      readonly condition: Expression;
      readonly body: readonly Syntax[];
      readonly hasBraces: boolean;
    }
  | {
      readonly kind: "for";
      readonly start: SimpleSyntax | null;
      readonly condition: Expression | null;
      readonly steps: readonly SimpleSyntax[];
      readonly body: readonly Syntax[];
      readonly hasBraces: boolean;
    }
  | { readonly kind: "do"; readonly body: readonly Syntax[]; readonly condition: Expression }
  | { readonly kind: "switch"; readonly value: Expression; readonly cases: readonly CaseSyntax[] }
  /** C wants a statement after a label, so one that has none gets an empty one. */
  | { readonly kind: "label"; readonly label: Label; readonly isAlone: boolean }
  | { readonly kind: "comment"; readonly text: string };

export interface FunctionSyntax {
  readonly tree: FunctionTree;
  /** Those that are declared at the top. */
  readonly locals: readonly Local[];
  readonly body: readonly Syntax[];
}
