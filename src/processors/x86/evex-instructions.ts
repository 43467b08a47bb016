// Finds the p-code of an instruction of AVX-512. One that we have none for is opaque, but with the right operands.

import { Op } from "../../pcode/opcode.ts";
import type { RawOp } from "../../pcode/raw.ts";
import type { Instruction, Language } from "../../sleigh/language.ts";
import { Emitter } from "../emitter.ts";
import { callOther, codeAddress } from "../idioms.ts";
import type { Target } from "../target.ts";
import { evexPlace, parseEvex } from "./evex.ts";
import { isLongMode } from "./operands.ts";
import { Vector, type VectorSemantics } from "./vector.ts";
import { withoutPredicate } from "./vector-float.ts";

/** With a rounding in the prefix, these only suppress exceptions, or they apply it themselves. */
const IGNORES_ROUNDING = /^V(CMP|U?COMI|MIN|MAX|RNDSCALE|CVTT|CVT[PS][SD]2U?([DQ]Q|SI)|CVT[PS]S2[PS]D|CVTPH2|CVTPS2PH)/;

const WITH_IMMEDIATE = [0x70, 0x71, 0x72, 0x73, 0xc2, 0xc4, 0xc5, 0xc6];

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

/** Every opcode of the third map has one, and of the first the shuffles, shifts and comparisons. */
function hasImmediate(bytes: Uint8Array, at: number): boolean {
  const map = bytes[at + 1] & 7;
  return map === 3 || (map === 1 && WITH_IMMEDIATE.includes(bytes[at + 4]));
}

function lengthOf(bytes: Uint8Array, at: number): number {
  const mode = bytes[at + 5] >> 6;
  const hasIndexByte = mode !== 3 && (bytes[at + 5] & 7) === 4;
  const isAbsolute = mode === 0 && (bytes[at + (hasIndexByte ? 6 : 5)] & 7) === 5;
  const displacement = mode === 2 || isAbsolute ? 4 : Number(mode === 1);
  return at + 6 + Number(hasIndexByte) + displacement + Number(hasImmediate(bytes, at));
}

/** The data leaves the immediate out of some instructions, and so takes them to be a byte shorter than they are. */
export function withMissingImmediates(
  language: Language,
  lift: Target["lift"],
  correct: (instruction: Instruction) => readonly RawOp[] | null,
): Target["lift"] {
  return (memory, address, context) => {
    const lifted = lift(memory, address, context);
    const at = lifted === null ? -1 : evexPlace(lifted.instruction);
    if (lifted === null || at < 0 || lengthOf(lifted.instruction.bytes, at) <= lifted.instruction.length) return lifted;
    const { mnemonic, length, nextContext } = lifted.instruction;
    // An address that counts from the end of the instruction is a byte short too.
    const [, shown] = isLongMode(language) ? (/\[(0x\w+)\]/.exec(lifted.instruction.operands) ?? []) : [];
    const target = shown === undefined ? undefined : BigInt(shown) + 1n;
    const operands = lifted.instruction.operands.replace(`[${shown}]`, `[0x${target?.toString(16)}]`);
    const ops =
      target === undefined
        ? []
        : [{ opcode: Op.COPY, output: null, inputs: [codeAddress(new Emitter(language), target)] }];
    const bytes = Uint8Array.from({ length: length + 1 }, (_, index) =>
      Number(memory.readInteger(address + BigInt(index), 1, false) ?? 0),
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
    return { instruction, ops: correct(instruction) };
  };
}
