// What lowering asks of the program about the things outside a function. `program/emit/` answers.
//
// Layer: c/lower. It may import c/structure and the layers before that.

import type { CallTarget } from "../../state/environment.ts";
import type { Prototype } from "../../state/prototype.ts";
import type { Expression, External } from "../tree/tree.ts";

/** So many bytes past the start of an object, a string or a function; or past a number, for a label. */
export interface Located {
  readonly lvalue: Expression;
  readonly offset: bigint;
}

/** How the program names what lies outside the function. */
export interface Naming {
  /** Its prototype is undefined if each call has its own. */
  function(target: CallTarget): { readonly external: External; readonly prototype: Prototype | undefined };
  /** By address, or by the name of a symbol. */
  object(key: bigint | string, user: bigint): Located;
  /** The memory-mapped register at a data address, if the processor spec names it. */
  device(address: bigint, size: number): External | undefined;
  /** Whether a name is one of the program's, so that no local may have it. */
  isTaken(name: string): boolean;
}
