// Finds `main` in a stripped executable. The entry point hands it to the C library:
//
//     lea rdi, [main]; ...; call __libc_start_main
//
// That of musl leaves this to a helper, and glibc's for PowerPC passes a table that holds it.
// In a DLL that MinGW has linked, `DllMain` takes its place.
//
// Layer: program. It may import c/print and the layers before that.

import type { FunctionIr } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { liveCalls, liveValues, opsWith } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isLiteral } from "../../pcode/opcode-classes.ts";
import type { Program } from "../program.ts";
import { mayHaveLibraryStart } from "../start-up.ts";
import { findDllMain, isMingwLibrary } from "./mingw.ts";

const MAX_WORDS_TO_MAIN = 4;

/** `analyse` gives the graph of a function after the local passes, or null if that fails. */
export function findMain(program: Program, analyse: (pointer: bigint) => FunctionIr | null): bigint | null {
  const { image } = program;
  if (isMingwLibrary(image)) return findDllMain(program, analyse);
  const named = [...program.functions.byAddress.values()].find(({ name }) => name === "main");
  if (named !== undefined) return named.pointer;
  if (image.kind !== "executable" || image.entryAddress === null || image.format !== "elf") return null;
  if (!mayHaveLibraryStart(image)) return null;
  // Older libraries are handed `_init` and `_fini` too.
  const mayBeMain = (pointer: bigint): boolean =>
    program.layout.isCode(program.addressOf(pointer)) && !program.functions.calledByLoader.includes(pointer);
  const { target, numbers } = lastCallOf(analyse(image.entryAddress));
  const throughHelper = (): bigint | undefined =>
    target !== undefined && mayBeMain(target) ? lastCallOf(analyse(target)).numbers.find(mayBeMain) : undefined;
  const inTable = (): bigint | undefined => numbers.flatMap((table) => wordsAt(program, table)).find(mayBeMain);
  return numbers.find(mayBeMain) ?? throughHelper() ?? inTable() ?? null;
}

/** A C library's entry point only passes things on. One that loops, or stores to a fixed place, is the program's own. */
function doesWork(entry: FunctionIr): boolean {
  const { graph } = entry;
  const isFixed = (store: Value): boolean => isLiteral(graph.opcode(graph.left(store)));
  return (
    opsWith(entry, Op.STORE).some(isFixed) || liveValues(entry).some((value) => graph.opcode(value) === Op.MULTIEQUAL)
  );
}

/** The target of a function's last call, if it is known, and the constants among the arguments. */
function lastCallOf(fn: FunctionIr | null): { target: bigint | undefined; numbers: bigint[] } {
  const call =
    fn === null || doesWork(fn) ? undefined : liveCalls(fn).findLast(({ value }) => fn.graph.list(value).length > 2);
  if (fn === null || call === undefined) return { target: undefined, numbers: [] };
  const { graph } = fn;
  const numberOf = (value: Value): bigint | undefined =>
    isLiteral(graph.opcode(value)) ? graph.number(value) : undefined;
  const [target, ...inputs] = graph.list(call.value);
  return { target: numberOf(target), numbers: inputs.flatMap((value) => numberOf(value) ?? []) };
}

/** A word that leads to a descriptor or a stub gives the function behind that. */
function wordsAt({ memory, target, functions }: Program, table: bigint): bigint[] {
  const size = target.abi.model.pointerSize;
  const wordAt = (index: number): bigint =>
    memory.readInteger(table + BigInt(index * size), size, target.language.isBigEndian) ?? 0n;
  return Array.from({ length: MAX_WORDS_TO_MAIN }, (_, index) => functions.resolve(wordAt(index))).filter(
    (word) => typeof word === "bigint",
  );
}
