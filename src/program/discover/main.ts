// Finds `main` in a stripped executable. The entry point hands it to the C library:
//
//     lea rdi, [main]; ...; call __libc_start_main
//
// Layer: program. It may import c/print and the layers before that.

import type { FunctionIr } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { liveCalls, liveValues, opsWith } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isLiteral } from "../../pcode/opcode-classes.ts";
import type { Program } from "../program.ts";

const MAX_WORDS_TO_MAIN = 4;

/** `analyse` gives the graph of a function after the local passes, or null if that fails. */
export function findMain(program: Program, analyse: (pointer: bigint) => FunctionIr | null): bigint | null {
  const { image } = program;
  const named = [...program.functions.byAddress.values()].find(({ name }) => name === "main");
  if (named !== undefined) return named.pointer;
  if (image.kind !== "executable" || image.entryAddress === null || image.format !== "elf") return null;
  const entry = analyse(image.entryAddress);
  return entry === null || doesWork(entry) ? null : handedOnBy(program, entry);
}

/** A C library's entry point only passes things on. One that loops, or stores to a fixed place, is the program's own. */
function doesWork(entry: FunctionIr): boolean {
  const { graph } = entry;
  const isFixed = (store: Value): boolean => isLiteral(graph.opcode(graph.left(store)));
  return (
    opsWith(entry, Op.STORE).some(isFixed) || liveValues(entry).some((value) => graph.opcode(value) === Op.MULTIEQUAL)
  );
}

function handedOnBy(program: Program, entry: FunctionIr): bigint | null {
  const { graph } = entry;
  const start = liveCalls(entry).findLast(({ value }) => graph.list(value).length > 2);
  if (start === undefined) return null;
  const inputs = graph.list(start.value).slice(1);
  const numbers = inputs.filter((value) => isLiteral(graph.opcode(value))).map((value) => graph.number(value));
  const isCode = (pointer: bigint): boolean => program.layout.isCode(program.addressOf(pointer));
  // PowerPC's start-up code passes a table that holds it.
  return numbers.find(isCode) ?? numbers.flatMap((table) => wordsAt(program, table)).find(isCode) ?? null;
}

function wordsAt({ memory, target }: Program, table: bigint): bigint[] {
  const size = target.abi.model.pointerSize;
  const wordAt = (index: number): bigint =>
    memory.readInteger(table + BigInt(index * size), size, target.language.isBigEndian) ?? 0n;
  return Array.from({ length: MAX_WORDS_TO_MAIN }, (_, index) => wordAt(index));
}
