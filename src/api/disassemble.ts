// Disassembles by linear sweep, and converts the decoder's instructions and raw p-code to plain public objects.

import { Memory, type Region } from "../pcode/memory.ts";
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Context, Instruction, Language } from "../sleigh/language.ts";
import type { Address, Bytes } from "./checks.ts";
import type { PcodeOpcode } from "./constants.ts";
import type { DisassembledInstruction, RawVarnodeInfo } from "./result-types.ts";

export interface DisassembleOptions {
  readonly memoryImage: Bytes;
  readonly baseAddress: Address;
  readonly address?: Address | null;
  readonly languageId: string;
  readonly count?: number | null;
}

/** The consecutive instructions from `start`, up to the first that does not decode or does not fit. */
export function disassembleLine(
  language: Language,
  image: Region,
  start: bigint,
  startContext: Context,
  count: number,
): DisassembledInstruction[] {
  const memory = new Memory([image]);
  const end = image.address + BigInt(image.size);
  const listing: DisassembledInstruction[] = [];
  for (let address = start, context = startContext; listing.length < count; ) {
    const instruction = language.decode(memory, address, context);
    if (instruction === null || address + BigInt(instruction.length) > end) break;
    listing.push(describeInstruction(address, instruction));
    address += BigInt(instruction.length);
    context = instruction.nextContext;
  }
  return listing;
}

export function describeInstruction(
  address: bigint,
  { length, mnemonic, operands, ops }: Instruction,
): DisassembledInstruction {
  const pcode = (ops ?? []).map(({ opcode, output, inputs }) => ({
    opcode: Op[opcode] as PcodeOpcode,
    output: output === null ? null : describe(output),
    inputs: inputs.map(describe),
  }));
  return { address, length, mnemonic, operands, pcode };
}

function describe({ space, offset, size }: Varnode): RawVarnodeInfo {
  return { space: space.name, offset, size };
}
