// Finds the loops that copy a struct to where a call will take it from. On MIPS, compilers pass a large struct so:
//
//     for (p = sp + 16, q = &value; q != end; p += 16, q += 16) copy 16 bytes from q to p;   call f
//
// A loop that fills a local array looks the same. But something reads an array, and nothing here reads the copy.
//
// Layer: frame. It may import lift and the layers before that.
import type { FunctionIr } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { liveValues } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isIntegerComparison } from "../pcode/opcode-classes.ts";
import type { Escape } from "./escapes.ts";

/** The loop pointers that start in the frame and are only stored through, each with the offset that it starts at. */
export function findCopyPointers(fn: FunctionIr, escapes: readonly Escape[]): Map<Value, number> {
  const { graph } = fn;
  const starts = new Map<Value, number>();
  for (const { user, offset, reachesDown } of escapes)
    if (graph.opcode(user) === Op.MULTIEQUAL && !reachesDown) starts.set(user, offset);
  if (starts.size === 0) return starts;

  const baseOf = (value: Value): Value =>
    graph.opcode(value) === Op.INT_ADD && graph.isConstant(graph.right(value)) ? graph.left(value) : value;
  for (const user of liveValues(fn)) {
    const opcode = graph.opcode(user);
    if (baseOf(user) !== user || isIntegerComparison(opcode)) continue;
    for (let at = 0, count = graph.inputCount(user); at < count; at++) {
      const pointer = baseOf(graph.input(user, at));
      // What the loop leaves in a register is no argument of the call after it, and no result.
      const isLeft = opcode === Op.RETURN || (opcode === Op.CALL && pointer !== graph.input(user, at));
      if (user !== pointer && !isLeft && !(opcode === Op.STORE && at === 0)) starts.delete(pointer);
    }
  }
  return starts;
}
