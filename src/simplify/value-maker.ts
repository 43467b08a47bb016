// What the rules and the folds need of the builder that calls them. `builder.ts` explains each member.
//
// Layer: simplify. It may import ir and the layers before that.
import type { Graph, Value } from "../ir/graph.ts";
import type { Op } from "../pcode/opcode.ts";

export interface ValueMaker {
  readonly graph: Graph;
  frameAlignment: number;
  movesAnchor(base: bigint, distance: bigint): boolean;
  make(opcode: Op, size: number, a: Value, b?: Value, c?: Value, extra?: number): Value;
  constant(size: number, number: bigint): Value;
  smallConstant(size: number, number: number): Value;
  leaf(opcode: Op, size: number): Value;
  undefinedValue(size: number): Value;
  withNumber(opcode: Op, value: Value, number: bigint): Value;
  slice(value: Value, offset: number, size: number): Value;
  join(high: Value, low: Value): Value;
  resize(value: Value, size: number): Value;
  bitLength(value: Value): number;
  frameOffset(value: Value): number | undefined;
}
