// The pass `allocas` finds the instructions that make room for `alloca` or a variable-length array:
//
//     sub rsp, rax        the stack pointer is no longer FRAME plus a constant
//
// It only notes them, and has the function lifted again. Each then becomes an ALLOCA, with the stack pointer pointing
// into it (`lift/stack-pointer.ts`).
//
// Layer: frame. It may import lift and the layers before that.
import type { Value } from "../ir/graph.ts";
import { NONE } from "../ir/graph.ts";
import { signedNumber } from "../ir/linear.ts";
import { withoutOffset } from "../ir/match.ts";
import type { Flow, FlowFacts } from "../lift/flow-types.ts";
import type { StackMove } from "../lift/stack-pointer.ts";
import { Op } from "../pcode/opcode.ts";
import { isMemoryAccess } from "../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind } from "../pcode/raw.ts";
import type { Editor } from "../simplify/editor.ts";
import type { Parts } from "../state/function-state.ts";
import type { ProbeLoop } from "./probes.ts";

const MAX_DEPTH = 6;

const MAX_INSTRUCTIONS_AFTER = 12;

/** Whether a value comes from `base` by adding, subtracting and aligning. */
function isComputedFrom(state: Parts<"fn">, value: Value, base: Value, depth = 0): boolean {
  const { graph } = state.fn;
  if (value === base) return true;
  const opcode = graph.opcode(value);
  if (depth === MAX_DEPTH || (opcode !== Op.INT_ADD && opcode !== Op.INT_SUB && opcode !== Op.INT_AND)) return false;
  return (
    isComputedFrom(state, graph.left(value), base, depth + 1) ||
    (opcode === Op.INT_ADD && isComputedFrom(state, graph.right(value), base, depth + 1))
  );
}

/**
 * Whether the code copies the new stack pointer (`mov rdi, rsp`) before it moves it again, rather than storing there.
 */
function isTakenAfter({ environment }: Parts<"environment">, flow: Flow, move: number): boolean {
  const { stackPointer } = environment.target.abi;
  const touchesMemory = (ops: readonly RawOp[]): boolean => ops.some(({ opcode }) => isMemoryAccess(opcode));
  if (touchesMemory(flow.opsOf(move))) return false;
  for (const instruction of flow.lineFrom(flow.nextOf(move), MAX_INSTRUCTIONS_AFTER)) {
    const ops = flow.opsOf(instruction);
    if (ops.some(({ output, opcode }) => output === stackPointer || opcode === Op.CALL)) return false;
    const reads = ops.some(
      ({ inputs, output }) => output?.space.kind !== SpaceKind.Memory && inputs.includes(stackPointer),
    );
    if (reads && !touchesMemory(ops)) return true;
  }
  return false;
}

/** True if it finds any that is new. A later round may, behind a jump table. */
export function findAllocations(
  state: Parts<"fn" | "builder" | "environment">,
  flow: Flow,
  moves: readonly StackMove[],
  probes: readonly ProbeLoop[],
  facts: FlowFacts,
): boolean {
  const { fn, builder } = state;
  const { graph } = fn;
  const known = facts.allocations.size;
  if (moves.length === 0) return false;
  for (const probe of probes) {
    const move = moveAfter(state, probe, moves);
    const isPlain = move !== undefined && !flow.opsOf(move.instruction).some(({ opcode }) => isMemoryAccess(opcode));
    if (isPlain) facts.allocations.add(move.address);
  }
  for (const { instruction, address, block, at } of moves) {
    if (probes.some(({ blocks }) => blocks.includes(block))) continue;
    const [before, after] = [fn.stackChecks[at], fn.stackChecks[at + 1]];
    const base = withoutOffset(graph, before);
    if (block.index < 0 || builder.frameOffset(after) !== undefined || !isComputedFrom(state, after, base)) continue;
    const distance = builder.make(Op.INT_SUB, graph.size(after), before, after);
    // After one `alloca`, even a fixed step may be another. It may also just make room for a call's arguments.
    const isFixed = graph.isConstant(distance);
    if (!isFixed || (signedNumber(graph, distance) > 0n && isTakenAfter(state, flow, instruction)))
      facts.allocations.add(address);
  }
  return facts.allocations.size > known;
}

/** The move that makes the rest of the room, after a loop has probed an unknown number of whole pages of it. */
export function moveAfter(
  { fn, builder }: Editor,
  { blocks, bound }: ProbeLoop,
  moves: readonly StackMove[],
): StackMove | undefined {
  const end = fn.graph.resolve(bound);
  if (builder.frameOffset(end) !== undefined) return undefined;
  return moves.find(({ block, at }) => block.index >= 0 && !blocks.includes(block) && fn.stackChecks[at] === end);
}

/** The pass `probed-allocas` gives each such room those pages too. */
export function addProbedPages(state: Editor, moves: readonly StackMove[], probes: readonly ProbeLoop[]): boolean {
  const { fn, builder } = state;
  const { graph } = fn;
  let hasChanged = false;
  for (const probe of probes) {
    const room = moveAfter(state, probe, moves)?.room ?? NONE;
    if (room === NONE) continue;
    const size = graph.size(room);
    const pages = builder.make(Op.INT_SUB, size, graph.resolve(probe.start), graph.resolve(probe.bound));
    graph.setList(room, [builder.make(Op.INT_ADD, size, graph.list(room)[0], pages)]);
    hasChanged = true;
  }
  return hasChanged;
}
