// Checks the C's prototypes where the other side cannot be run: an undeclared callee in another file, or the callers of
// an exported function. A register that the code sets only for them must be an argument or a result.
//
// Layer: verify. It may import program and the layers before that.

import type { Convention } from "../abi/convention.ts";
import { hex } from "../formats/error.ts";
import type { Varnode } from "../pcode/raw.ts";
import type { Program } from "../program/program.ts";
import { isInRegister, type Location } from "../state/locations.ts";
import { locationsIn, type Prototype } from "../state/prototype.ts";
import type { InstructionNode } from "./code.ts";
import { ones } from "./terms.ts";
import { Mismatch } from "./trace.ts";
import type { Harness, Tracer } from "./tracer.ts";
import { isAmong, unusedWrites } from "./unused-writes.ts";

/** The instructions since the last conditional branch or stub. */
export class Line {
  readonly nodes: InstructionNode[] = [];
  /** Where the last callee that ran for real starts and ends among them. */
  calleeStart = 0;
  calleeEnd = 0;

  clear(): void {
    this.nodes.length = 0;
    this.calleeStart = 0;
    this.calleeEnd = 0;
  }
}

/** At a return. */
export function checkResults({ world, subject }: Harness, tracer: Tracer, line: Line): void {
  const { program } = world;
  const { prototype, isPublic } = subject;
  if (!isPublic || prototype.isDeclared || prototype.hiddenPointer !== null) return;
  const { integerResults, floatResults, preserved } = program.locations.convention;
  const returned = registersIn(program, locationsIn(prototype.results));
  const writes = unusedWrites(program, line.nodes, [...returned, ...preserved]).map(({ node, registers }) => ({
    at: line.nodes.lastIndexOf(node),
    register: [...integerResults, ...floatResults].find((result) => isAmong(result, registers)),
  }));
  // Hardened code clears all its scratch registers before it returns.
  if (writes.some(({ register }) => register === undefined)) return;
  for (const { at, register } of writes) {
    if (register === undefined || (at >= line.calleeStart && at < line.calleeEnd)) continue;
    const { value, inputMask, unset, leftoverBits } = tracer.read(register);
    // A pop of the x87 stack moves what lies deeper to the top.
    if (((unset | leftoverBits) & 1n) !== 0n) continue;
    // Before a call, it may be an argument that the callee ignores, or the count of float arguments.
    if (at < line.calleeStart && (inputMask === 0 || isArgumentOfDefault(program, register))) continue;
    const name = program.target.language.registerName(register);
    throw new Mismatch("result", `the machine code returns ${hex(value)} in ${name}, but the C returns nothing there`);
  }
}

/** At a call of a function of which nothing is known. */
export function checkArguments({ world, nameOf }: Harness, tracer: Tracer, line: Line, prototype: Prototype): void {
  const { program } = world;
  const { integerResults, preserved, variadic } = program.locations.convention;
  const passed = [
    ...locationsIn(prototype.parameters),
    ...(prototype.hiddenPointer === null ? [] : [prototype.hiddenPointer]),
  ];
  const own = line.nodes.slice(line.calleeEnd);
  const report = (value: bigint, place: string | undefined): never => {
    const callee = nameOf(tracer.trace.steps.at(-1)?.target ?? "");
    throw new Mismatch("call", `the machine code passes ${hex(value)} in ${place} to ${callee}, but the C does not`);
  };
  // The stack protector clears the register that held its secret.
  if (own.some((node) => tracer.guardReaders.has(node))) return;
  for (const { registers } of unusedWrites(program, own, [...registersIn(program, passed), ...preserved])) {
    const register = [...world.argumentRegisters, ...integerResults.slice(0, 1)].find((known) =>
      isAmong(known, registers),
    );
    if (register === undefined) continue;
    const { value, inputMask, unset } = tracer.read(register);
    if ((unset & 1n) !== 0n) continue;
    const isCount = variadic.floatCountRegister !== null && isAmong(variadic.floatCountRegister, registers);
    if (!isCount || inputMask !== 0) report(value, program.target.language.registerName(register));
  }
  for (const convention of program.target.abi.conventions.values()) {
    const { stackArgumentsOffset: offset, stackSlotSize: size } = convention;
    if (!hasHomeArea(program, tracer, own, convention)) continue;
    const slot = tracer.memory.peek(tracer.stackPointer + BigInt(offset), size);
    if (slot.unset !== ones(size) && !passed.includes(program.locations.locationOf({ kind: "stack", offset, size })))
      report(slot.value, `the stack at offset ${offset}`);
  }
}

/**
 * Whether a call is made by a convention that leaves room for its register arguments on the stack, where the default
 * does not: just its registers are set, and the room is empty. What lies above the room is then a further argument.
 */
function hasHomeArea(
  program: Program,
  tracer: Tracer,
  line: readonly InstructionNode[],
  convention: Convention,
): boolean {
  const usual = program.locations.convention;
  const size = convention.stackArgumentsOffset - usual.stackArgumentsOffset;
  if (size <= 0) return false;
  if (tracer.memory.peek(tracer.stackPointer + BigInt(usual.stackArgumentsOffset), size).unset !== ones(size))
    return false;
  const set = unusedWrites(program, line, []).flatMap(({ registers }) => registers);
  return usual.integerArguments.every(
    (register) => isAmong(register, set) === convention.integerArguments.includes(register),
  );
}

function isArgumentOfDefault({ locations }: Program, register: Varnode): boolean {
  return isAmong(register, [...locations.integers, ...locations.floats]);
}

function registersIn({ locations }: Program, list: readonly Location[]): Varnode[] {
  return list.filter(isInRegister).map((location) => locations.register(location));
}
