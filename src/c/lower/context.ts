// What the writers of statements share while one function is lowered.
//
// Layer: c/lower. It may import c/structure and the layers before that.
import type { FunctionIr } from "../../ir/function.ts";
import type { Schedule } from "../../variables/schedule.ts";
import type { Operators } from "../tree/operators.ts";
import type { ExpressionWriter } from "./expressions.ts";
import type { FunctionScope } from "./scope.ts";

export interface LowerContext {
  readonly fn: FunctionIr;
  readonly schedule: Schedule;
  readonly c: Operators;
  readonly scope: FunctionScope;
  readonly writer: ExpressionWriter;
}
