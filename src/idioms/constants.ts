import { type Block, Exit } from "../ir/function.ts";
import type { Graph, Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { FunctionState } from "../state/environment.ts";

const MAX_STEPS = 8;

/** Whether the way to an edge has shown that a value equals a constant. */
function isKnownAt(graph: Graph, value: Value, constant: Value, from: Block, to: Block): boolean {
  let [block, next] = [from, to];
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const opcode = graph.opcode(block.condition);
    const isTest =
      block.exit === Exit.Branch && graph.left(block.condition) === value && graph.right(block.condition) === constant;
    if (isTest && opcode === (block.successors[0] === next ? Op.INT_EQUAL : Op.INT_NOTEQUAL)) return true;
    const cases =
      block.exit === Exit.Switch && block.condition === value ? block.cases[block.successors.indexOf(next)] : [];
    if (cases.length === 1 && cases[0] === graph.number(constant)) return true;
    if (block.predecessors.length !== 1) return false;
    [block, next] = [block.predecessors[0], block];
  }
  return false;
}

/** Where `x == 2` holds, compilers write 2 for `x`. A phi that takes `x` on other ways can take it there too, with no copy. */
export function restoreTestedValues({ fn: { graph, blocks } }: FunctionState): boolean {
  let hasChanged = false;
  for (const block of blocks) {
    for (const phi of block.predecessors.length <= 16 ? block.phis : []) {
      const inputs = graph.list(phi);
      for (const [edge, input] of inputs.entries()) {
        if (!graph.isConstant(input)) continue;
        const known = [phi, ...inputs].find(
          (own) => graph.isPinned(own) && isKnownAt(graph, own, input, block.predecessors[edge], block),
        );
        inputs[edge] = known ?? input;
        hasChanged ||= known !== undefined;
      }
    }
  }
  return hasChanged;
}
