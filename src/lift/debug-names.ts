// Attaches the source's names to values. Debug information says which register or stack slot holds a variable at
// which addresses. Only lifting knows which value that is, so it is asked after each instruction.
//
// Layer: lift. It may import state and the layers before that.

import type { Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";
import { overlaps } from "../pcode/raw.ts";
import type { Parts } from "../state/function-state.ts";
import type { SourceVariable } from "../state/source-names.ts";
import type { Flow } from "./flow-types.ts";
import type { RegisterFile } from "./registers.ts";

export function noteSourceNames(
  { builder, sourceNames }: Parts<"builder" | "sourceNames">,
  variables: readonly SourceVariable[],
  flow: Flow,
  instruction: number,
  file: RegisterFile,
  read: (register: Varnode) => Value,
): void {
  const next = flow.endOf(instruction);
  const { ops } = flow.outlines[instruction];
  for (const variable of variables) {
    const { name, start, end, register, offset } = variable;
    if (next < start || next >= end) continue;
    const part = register === null ? undefined : file.partOf(register);
    if (offset === null) {
      if (part === undefined) continue;
      const isWritten = ops.some(({ output }) => output !== null && overlaps(output, part));
      if (next === start || isWritten) sourceNames.add(read(part), name);
      continue;
    }
    const base = register === null ? 0 : part && builder.frameOffset(read(part));
    // The frame pointer may not have its value yet in the prologue, so the first load of the body decides.
    const isInBody = register === null || ops.some(({ opcode }) => opcode === Op.LOAD);
    const isNew = ![...sourceNames.inFrame.values()].includes(variable);
    if (base !== undefined && isInBody && isNew) sourceNames.inFrame.set(base + offset, variable);
  }
}
