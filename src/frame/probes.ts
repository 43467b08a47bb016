// The pass `stack-probes`. A function with a large frame, or with a variable-length array, may touch the new room page
// by page, so as not to jump the guard page:
//
//     while (sp != bound) { sp -= 4096; *sp = 0; }     becomes     sp = bound;
//
// For a fixed size, the stack pointer is then FRAME plus a constant again. For any other, `allocas.ts` adds the
// distance to the `alloca` that follows. The C compiler adds its own probes.
//
// Layer: frame. It may import lift and the layers before that.
import { type Block, Exit } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { signedNumber } from "../ir/linear.ts";
import { isStepOf, withoutOffset } from "../ir/match.ts";
import type { StackMove } from "../lift/stack-pointer.ts";
import { Op } from "../pcode/opcode.ts";
import { isIntegerComparison, isMemoryAccess } from "../pcode/opcode-classes.ts";
import type { Editor } from "../simplify/editor.ts";

/** A loop that has been dropped. It took the stack pointer from `start` to `bound`. */
export interface ProbeLoop {
  readonly blocks: readonly Block[];
  readonly start: Value;
  readonly bound: Value;
}

const LEAST_PAGE = 1024n;

export function skipStackProbes(state: Editor, moves: readonly StackMove[]): ProbeLoop[] {
  const { fn } = state;
  const loops: ProbeLoop[] = [];
  for (const { block, at } of moves) {
    const phi = withoutOffset(fn.graph, fn.stackChecks[at]);
    if (block.index < 0 || fn.graph.opcode(phi) !== Op.MULTIEQUAL || fn.graph.resolve(phi) !== phi) continue;
    const loop = skipLoop(state, phi, block);
    if (loop !== undefined) loops.push(loop);
  }
  return loops;
}

/** `body` is the block that steps the stack pointer. The test is at its end, or in a block before it. */
function skipLoop(state: Editor, phi: Value, body: Block): ProbeLoop | undefined {
  const { fn, builder } = state;
  const { graph } = fn;
  const header = body.phis.includes(phi) ? body : body.predecessors[0];
  if (!header.phis.includes(phi) || !body.successors.includes(header) || header.predecessors.length !== 2)
    return undefined;
  const stepped = graph.list(phi)[header.predecessors.indexOf(body)];
  const start = graph.list(phi)[1 - header.predecessors.indexOf(body)];
  if (!isStepOf(graph, stepped, phi) || signedNumber(graph, graph.right(stepped)) > -LEAST_PAGE) return undefined;
  const blocks = header === body ? [body] : [header, body];
  const isProbe = (op: Value): boolean =>
    isMemoryAccess(graph.opcode(op)) && withoutOffset(graph, graph.left(op)) === phi;
  const [test, another] = blocks.filter(({ exit }) => exit !== Exit.Jump);
  if (test?.exit !== Exit.Branch || another !== undefined || !blocks.every(({ ops }) => ops.every(isProbe)))
    return undefined;

  const comparison = graph.opcode(test.condition) === Op.BOOL_NEGATE ? graph.left(test.condition) : test.condition;
  const sides = [graph.left(comparison), graph.right(comparison)];
  const moving = sides.find((side) => withoutOffset(graph, side) === phi);
  const bound = sides.find((side) => side !== moving);
  if (moving === undefined || bound === undefined || !isIntegerComparison(graph.opcode(comparison))) return undefined;
  const size = graph.size(phi);
  const last = builder.make(Op.INT_SUB, size, bound, builder.make(Op.INT_SUB, size, moving, phi));
  const left = test === body ? stepped : phi;
  const end = builder.make(Op.INT_ADD, size, last, builder.make(Op.INT_SUB, size, left, phi));
  graph.replace(phi, last);
  for (const block of blocks) block.ops = [];
  test.condition = builder.smallConstant(1, blocks.includes(test.successors[0]) ? 0 : 1);

  // A size of less than a page goes past the loop, with the stack pointer at its bound already.
  for (const block of fn.blocks) {
    for (const merged of block.phis) {
      const inputs = graph.list(merged);
      if (merged !== phi && inputs.length === 2 && inputs.includes(start) && inputs.includes(left))
        graph.replace(merged, end);
    }
  }
  return { blocks, start, bound: end };
}
