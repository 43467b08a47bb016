import { Op } from "../../pcode/opcode.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import type { Family } from "../family.ts";
import { readingThreadPointer, rewriteOps, substitute, wordAt } from "../idioms.ts";
import { joiningFarJumps } from "./far-jumps.ts";
import type { Semantics } from "./fields.ts";
import { addFloat, exceptionFlags, roundingMode } from "./float.ts";
import { addInteger } from "./integer.ts";

export function riscvFamily(language: Language): Family {
  const table = new Map<string, Semantics>();
  addInteger(table);
  addFloat(table);
  const names = new Emitter(language);
  const threadRegister = names.register("tp");
  const floatControls = [exceptionFlags(names), roundingMode(names)];

  /** Control registers 1 and 2. */
  const floatControlAt = ({ space, offset, size }: Varnode): Varnode | undefined =>
    space.kind === SpaceKind.Memory && space.name === "csreg" ? floatControls[Number(offset) / size - 1] : undefined;

  return {
    extend: (lift) => joiningFarJumps(language, lift),
    correct(instruction, ops, e) {
      const word = wordAt(instruction.bytes, false);
      const semantics = table.get(instruction.mnemonic);
      if (semantics !== undefined) {
        semantics(e, word);
        return e.take();
      }
      if (ops === null) return undefined;
      if ((word & 0x7f) === 0x73) return substitute(ops, (varnode) => floatControlAt(varnode) ?? varnode);
      return readingThreadPointer(e, withPlainTarget(e, ops), threadRegister);
    },
    entryValues: () => floatControls.map((register) => ({ register, value: 0n, isAddress: false })),
  };
}

/** Indirect jumps clear the low bit of their target, which no code pointer has set. */
function withPlainTarget(e: Emitter, ops: readonly RawOp[]): readonly RawOp[] {
  const last = ops.at(-1);
  if (last?.opcode !== Op.RETURN && last?.opcode !== Op.BRANCHIND && last?.opcode !== Op.CALLIND) return ops;
  return rewriteOps(e, ops, ({ opcode, output, inputs }) => {
    if (opcode !== Op.INT_AND || output !== last.inputs[0]) return false;
    e.copy(output, inputs[0]);
    return true;
  });
}
