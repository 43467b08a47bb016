// The pass `bit-scans`. A scan of 0 on x86 leaves its destination as it was, and some code relies on that:
//
//     mov eax, esi;  bsf eax, edi       is       a1 == 0 ? a2 : trailing_zeros32(a1)
//
// Compilers do not, so their destination holds whatever came before. To read that would invent parameters and results.
// So lifting leaves a mark, and this pass makes it a choice only where the old value can be meant.
//
// Layer: lift. It may import state and the layers before that.
import { dominates } from "../ir/dominators.ts";
import { type Block, Exit } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import { countUses, liveValues, phiSources } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { KEPT_FOR_ZERO } from "../processors/helpers/bits.ts";
import type { Parts } from "../state/function-state.ts";

type State = Parts<"fn" | "builder" | "environment">;

export function settleBitScans(state: State): boolean {
  const { fn, builder } = state;
  const { graph, opaqueNames } = fn;
  if (!opaqueNames.some((name) => name.startsWith(KEPT_FOR_ZERO))) return false;
  const uses = countUses(fn);
  const replacements = new Map<Value, Value>();
  for (const block of fn.blocks) {
    for (const op of block.ops) {
      if (graph.opcode(op) !== Op.PURE_CALLOTHER || !opaqueNames[graph.extra(op)].startsWith(KEPT_FOR_ZERO)) continue;
      const [source, old, found, register] = graph.list(op);
      graph.currentOrigin = graph.origin(op);
      const zero = builder.smallConstant(graph.size(source), 0);
      const isZero = builder.make(Op.INT_EQUAL, 1, source, zero);
      const isTested = uses[isZero] > 0 || uses[builder.make(Op.INT_NOTEQUAL, 1, source, zero)] > 0;
      const isMeant =
        !isNonZero(state, block, source, isZero) && mayBeMeant(state, old, graph.number(register), isTested, uses);
      replacements.set(op, isMeant ? builder.make(Op.SELECT, graph.size(op), isZero, old, found) : found);
    }
  }
  for (const [op, value] of replacements) graph.replace(op, value);
  return true;
}

/** By a constant bit, as in `x | 1`, or by a branch on the way to the block. */
function isNonZero({ fn: { graph }, builder }: State, block: Block, source: Value, isZero: Value): boolean {
  if (graph.opcode(source) === Op.INT_OR && graph.isConstant(graph.right(source))) return true;
  const isNotZero = builder.make(Op.BOOL_NEGATE, 1, isZero);
  for (let above = block; above.dominator !== above; ) {
    above = above.dominator;
    const side = above.exit === Exit.Branch ? [isNotZero, isZero].indexOf(above.condition) : -1;
    if (side >= 0 && above.successors[side].predecessors.length === 1 && dominates(above.successors[side], block))
      return true;
  }
  return false;
}

/** `register` is the offset of the destination. `isTested`: the code has a test of its own for 0. */
function mayBeMeant(state: State, old: Value, register: bigint, isTested: boolean, uses: Int32Array): boolean {
  const { fn, environment } = state;
  const { graph } = fn;
  const { integers } = environment.locations;
  const wholeOf = (value: Value): Value =>
    graph.opcode(value) === Op.SUBPIECE || graph.opcode(value) === Op.INT_ZEXT ? wholeOf(graph.left(value)) : value;
  const offsetOf = (input: Value): bigint | undefined => {
    const storage = graph.opcode(input) === Op.INPUT ? fn.inputs[graph.extra(input)] : undefined;
    return storage?.kind === "register" ? storage.register.offset : undefined;
  };
  return phiSources(fn, [wholeOf(old)]).every((source) => {
    const whole = wholeOf(source);
    if (graph.opcode(whole) === Op.UNDEFINED) return false;
    if (graph.opcode(whole) === Op.RESULT) return !isTested || uses[whole] > 1 || uses[source] > 1;
    if (offsetOf(whole) !== register) return true;
    // The register is as it was on entry. It is a parameter only if the one before it is.
    const place = integers.findIndex(({ offset }) => offset === register);
    const follows = (value: Value): boolean => offsetOf(value) === integers[place - 1].offset;
    return !isTested && (place === 0 || (place > 0 && liveValues(fn).some(follows)));
  });
}
