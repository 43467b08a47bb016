// Writes the effects that C has no operator for: `alloca`, `va_arg`, fences, atomic and block operations.
//
// Layer: c/lower. It may import c/structure and the layers before that.

import { floatType } from "../../abi/floats.ts";
import { type CType, intType, pointerTo, VOID } from "../../abi/types.ts";
import type { Value } from "../../ir/graph.ts";
import { Op } from "../../pcode/opcode.ts";
import { type Expression, intrinsic, type Statement } from "../tree/tree.ts";
import type { LowerContext } from "./context.ts";

/**
 * C frees `alloca`'s room only at the return. So where a loop frees its room on each pass, the C keeps one block for as
 * long as that is large enough. `statements` get the test for that, and `preamble` the start of its variables.
 */
export function writeAlloca(
  { fn, c, scope, writer }: LowerContext,
  op: Value,
  statements: Statement[],
  preamble: Statement[],
): Expression {
  const pointer = pointerTo(VOID, c.model);
  const word = intType(c.model.pointerSize, false);
  const allocate = (size: Expression): Expression => intrinsic(Op.ALLOCA, word.size, pointer, [size]);
  const wanted = writer.assigned(fn.graph.list(op)[0], word);
  if (fn.graph.extra(op) === 0) return allocate(wanted);

  const [size, capacity, block] = [word, word, pointer].map((type) => scope.temporary(type));
  preamble.push(
    { kind: "assign", target: capacity, value: c.integer(0n) },
    { kind: "assign", target: block, value: c.cast(c.integer(0n), pointer) },
  );
  // Each new block is more than twice the last, so all of them together stay small.
  const grow: Statement[] = [
    { kind: "assign", target: capacity, value: c.arithmetic("+", capacity, size) },
    { kind: "assign", target: block, value: allocate(capacity) },
  ];
  statements.push(
    { kind: "assign", target: size, value: wanted },
    { kind: "if", condition: c.compare(">", size, capacity), whenTrue: grow, whenFalse: [] },
  );
  return block;
}

export function writeEffect({ fn: { graph }, c, writer }: LowerContext, op: Value, stackSlotSize: number): Expression {
  const opcode = graph.opcode(op);
  const [first, second, third, fourth] = graph.list(op);
  const pointer = (input: Value, pointee: CType = VOID): Expression => writer.as(input, pointerTo(pointee, c.model));
  const number = (input: Value): Expression => c.implicit(writer.exact(input, false));
  switch (opcode) {
    case Op.FENCE:
      return intrinsic(opcode, 0, VOID, []);
    case Op.NEXT_ARGUMENT: {
      const real = graph.extra(op) === 1 ? floatType(graph.size(op), c.model) : undefined;
      return intrinsic(opcode, graph.size(op), real ?? intType(graph.size(op), false), []);
    }
    case Op.VARARGS:
      return intrinsic(opcode, stackSlotSize, VOID, [c.implicit(pointer(first)), number(second)]);
    case Op.BLOCK_COPY:
      return intrinsic(opcode, graph.lowBits(fourth), VOID, [pointer(first), pointer(second), number(third)]);
    case Op.BLOCK_FILL:
      return intrinsic(opcode, graph.size(second), VOID, [pointer(first), number(second), number(third)]);
    default: {
      const type = intType(graph.size(second), false);
      return intrinsic(opcode, type.size, type, [pointer(first, type), ...graph.list(op).slice(1).map(number)]);
    }
  }
}
