// Tells code that was compiled at `-O0`. Later guesses differ for it, since it keeps nothing in registers.
//
// Such code stores a value in the frame and loads it again though it is still at hand, does most of its accesses in the
// frame, and has no loop variable in a register.
//
// Layer: frame. It may import lift and the layers before that.

import type { Block } from "../ir/function.ts";
import { Op } from "../pcode/opcode.ts";
import { isMemoryAccess } from "../pcode/opcode-classes.ts";
import type { Parts } from "../state/function-state.ts";
import { type Access, isSave } from "./accesses.ts";

export function looksUnoptimised(
  state: Parts<"fn" | "builder" | "environment" | "stack">,
  accesses: readonly Access[],
): boolean {
  const { fn } = state;
  const { graph } = fn;
  if (accesses.length === 0) return false;
  // The accesses are in the order of the blocks and their ops.
  let next = 0;
  const stored = new Set<number>();
  let reloads = 0;
  let others = 0;
  for (let index = 0; index < fn.blocks.length; index++) {
    const { ops } = fn.blocks[index];
    for (let at = 0; at < ops.length; at++) {
      const op = ops[at];
      const access = next < accesses.length && accesses[next].op === op ? accesses[next++] : undefined;
      if (access === undefined) {
        if (graph.opcode(op) === Op.CALL && stored.size > 0) stored.clear();
        if (isMemoryAccess(graph.opcode(op))) others++;
      } else if (!access.isStore) {
        if (stored.has(access.start)) reloads++;
      } else if (!isSave(state, op)) {
        stored.add(access.start);
      }
    }
  }
  if (reloads === 0 || accesses.length <= others) return false;
  return !fn.blocks.some((block) => isLoopCarried(state, block));
}

/** Whether a phi of the block gets a value that is computed from itself. */
function isLoopCarried({ fn: { graph } }: Parts<"fn">, block: Block): boolean {
  return block.phis.some((phi) =>
    graph
      .list(phi)
      .some(
        (input) =>
          graph.left(input) === phi || (graph.left(graph.left(input)) === phi && graph.opcode(input) !== Op.PIECE),
      ),
  );
}
