// Of `fs` and `gs`, one holds the thread pointer. A kernel reaches the data of the processor that it runs on through the
// other, whose base C cannot name. So each access becomes a helper of one instruction:
//
//     mov rax, gs:[current_task]       read_gs64(&current_task)
//     inc dword ptr gs:[count]         add_gs32(&count, 1)
//
// An update stays one instruction, because no interrupt may come between its load and its store.
import { Op } from "../../pcode/opcode.ts";
import type { RawOp, Varnode } from "../../pcode/raw.ts";
import type { Instruction } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { assemblyHelper, callHelper, type Helper, reading, runHelper, unsignedName } from "../helpers/helper.ts";
import { rewriteOps } from "../idioms.ts";

/** The instructions that update memory with one operand, and the op that does the work in their p-code. */
const UPDATES = new Map<string, readonly [name: string, opcode: Op]>([
  ["ADD", ["add", Op.INT_ADD]],
  ["INC", ["add", Op.INT_ADD]],
  ["SUB", ["sub", Op.INT_SUB]],
  ["DEC", ["sub", Op.INT_SUB]],
  ["AND", ["and", Op.INT_AND]],
  ["OR", ["or", Op.INT_OR]],
  ["XOR", ["xor", Op.INT_XOR]],
]);

function readHelper(segment: string, size: number): Helper {
  const prototype = `${unsignedName(size)} read_${segment}${8 * size}(const void *offset)`;
  return assemblyHelper(prototype, `mov %%${segment}:(%1), %0`, ["=q", "r"], reading(0n));
}

/** `name` is `write`, or that of an update. */
function writeHelper(name: string, segment: string, size: number): Helper {
  const prototype = `void ${name}_${segment}${8 * size}(void *offset, ${unsignedName(size)} value)`;
  return assemblyHelper(prototype, `${name === "write" ? "mov" : name} %1, %%${segment}:(%0)`, ["r", "q"]);
}

/** An access that no helper covers keeps the segment's base, which flags its function. */
export function throughSegment(
  e: Emitter,
  { mnemonic }: Instruction,
  ops: readonly RawOp[],
  segment: "fs" | "gs",
  base: Varnode,
): readonly RawOp[] {
  const sums = ops.filter(({ opcode, inputs }) => opcode === Op.INT_ADD && inputs[0] === base);
  if (sums.length === 0) return ops;
  const isAddress = (varnode: Varnode): boolean => sums.some(({ output }) => output === varnode);
  const uses = ops.filter((op) => !sums.includes(op) && op.inputs.some(isAddress));
  const accessed = ({ output, inputs }: RawOp): Varnode => output ?? inputs[2];
  const isPlain = (op: RawOp): boolean =>
    (op.opcode === Op.LOAD || op.opcode === Op.STORE) && [1, 2, 4, base.size].includes(accessed(op).size);
  if (!uses.every(isPlain)) return ops;

  const isUpdate = uses.some(({ opcode }) => opcode === Op.LOAD) && uses.some(({ opcode }) => opcode === Op.STORE);
  const [name, opcode] = (isUpdate && UPDATES.get(mnemonic)) || ["write", null];
  const work = ops.slice(ops.indexOf(uses[0])).find((op) => op.opcode === opcode && !sums.includes(op));
  if (isUpdate && work === undefined) return ops;

  let operand: Varnode | undefined;
  return rewriteOps(e, ops, (op) => {
    if (op === work) {
      operand = e.snapshot(op.inputs[1]);
      e.emit(op.opcode, op.output, ...op.inputs);
    } else if (sums.includes(op)) {
      e.emit(Op.COPY, op.output, op.inputs[1]);
    } else if (!uses.includes(op)) {
      return false;
    } else if (op.output === null) {
      runHelper(e, writeHelper(name, segment, op.inputs[2].size), op.inputs[1], operand ?? op.inputs[2]);
    } else {
      e.copy(op.output, callHelper(e, readHelper(segment, op.output.size), op.inputs[1]));
    }
    return true;
  });
}
