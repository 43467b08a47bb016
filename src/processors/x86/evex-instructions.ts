// Finds the p-code of an instruction of AVX-512. One that we have none for is opaque, but with the right operands.

import type { RawOp } from "../../pcode/raw.ts";
import type { Instruction } from "../../sleigh/language.ts";
import type { Emitter } from "../emitter.ts";
import { callOther } from "../idioms.ts";
import type { Target } from "../target.ts";
import { evexPlace, parseEvex } from "./evex.ts";
import { Vector, type VectorSemantics } from "./vector.ts";
import { withoutPredicate } from "./vector-float.ts";

/** With a rounding in the prefix, these only suppress exceptions, or they apply it themselves. */
const IGNORES_ROUNDING = /^V(CMP|U?COMI|MIN|MAX|RNDSCALE|CVTT|CVT[PS][SD]2U?([DQ]Q|SI)|CVT[PS]S2[PS]D|CVTPH2|CVTPS2PH)/;

/** The data puts the predicate of a comparison of integers in the mnemonic too. Two have opcodes of their own. */
function nameOf({ mnemonic, bytes }: Instruction, at: number): string {
  const name = withoutPredicate(mnemonic.toUpperCase());
  const hasPredicate = (bytes[at + 1] & 3) === 3;
  return hasPredicate ? name.replace(/^VPCMP\w*?(U?[BWDQ])$/, "VPCMP$1") : name;
}

/** It may depend on every operand, the destination too. */
function emitOpaque(v: Vector, name: string): void {
  const { e, to, evex } = v;
  const inputs = v.operands
    .filter((operand) => operand !== to || to.kind === "register")
    .map((operand) => operand.read(operand.size || v.width));
  if (v.hasImmediate) inputs.push(e.constant(v.immediate, 1));
  if (evex?.mask) inputs.push(evex.mask);
  const result = callOther(e, name.toLowerCase(), to.size || v.width, inputs);
  if (to.size < 16) to.write(result);
  else v.writeUnmasked([result]);
}

export function ofAvx512(
  e: Emitter,
  instruction: Instruction,
  table: ReadonlyMap<string, VectorSemantics>,
): RawOp[] | undefined {
  const at = evexPlace(instruction);
  const name = nameOf(instruction, at);
  const emit = (semantics: VectorSemantics): RawOp[] | undefined => {
    const evex = parseEvex(e, instruction, at);
    const isEmitted = evex !== undefined && semantics(new Vector(e, evex.operands, instruction, true, evex)) !== false;
    const ops = e.take();
    return isEmitted ? ops : undefined;
  };
  const known = table.get(name);
  // Rounding to nearest is taken to be the mode of the machine.
  const exact = known && emit((v) => (!v.evex?.rounding || IGNORES_ROUNDING.test(name) ? known(v) : false));
  return exact ?? emit((v) => void emitOpaque(v, name));
}

/** The data leaves the immediate out of `vpalignr`, and so takes it to be a byte shorter than it is. */
export function withWholeAlignments(
  lift: Target["lift"],
  correct: (instruction: Instruction) => readonly RawOp[] | null,
): Target["lift"] {
  return (memory, address, context) => {
    const lifted = lift(memory, address, context);
    if (lifted === null || evexPlace(lifted.instruction) < 0) return lifted;
    const { mnemonic, operands, length, nextContext, ops } = lifted.instruction;
    if (mnemonic !== "VPALIGNR" || /, 0x\w+$/.test(operands)) return lifted;
    const bytes = Uint8Array.from({ length: length + 1 }, (_, at) =>
      Number(memory.readInteger(address + BigInt(at), 1, false) ?? 0),
    );
    const instruction: Instruction = {
      length: length + 1,
      span: length + 1,
      ops,
      mnemonic,
      operands: `${operands}, ${bytes[length]}`,
      nextContext,
      bytes,
      slots: [],
      isShared: false,
      relocation: null,
      memo: undefined,
      forgetOps() {},
      operandVarnodes: () => [],
      contextAt: () => nextContext,
    };
    // An address that counts from the end of the instruction is a byte short too.
    return { instruction, ops: /\[0x\w+\]/.test(operands) ? null : correct(instruction) };
  };
}
