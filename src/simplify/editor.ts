// What a pass needs in order to rewrite a function, if it asks nothing of the program around it.
//
// Layer: simplify. It may import ir and the layers before that.
import type { FunctionIr } from "../ir/function.ts";
import type { Builder } from "./builder.ts";

export interface Editor {
  readonly fn: FunctionIr;
  /** Makes values in `fn.graph`. */
  readonly builder: Builder;
}
