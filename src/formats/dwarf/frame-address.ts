import { Cursor, type Reader } from "../reader.ts";
import { readUnsigned } from "./forms.ts";
import type { Frame } from "./frames.ts";

/** The canonical frame address (CFA) is the register plus the offset. The register is null under any other rule. */
interface Rule {
  readonly register: number | null;
  readonly offset: number;
}

/** The operands of the instructions that leave the CFA alone: `n` is a number and `b` a block. */
const OPERANDS: Readonly<Record<number, string>> = {
  0: "",
  5: "nn",
  6: "n",
  7: "n",
  8: "n",
  9: "nn",
  16: "nb",
  17: "nn",
  20: "nn",
  21: "nn",
  22: "nb",
  45: "",
  46: "n",
  47: "nn",
};

/** The distance of a register from the CFA at an address, or without one in all of the body; undefined if unknown. */
export type DistanceFromCfa = (register: number, at?: bigint) => number | undefined;

interface Span extends Rule {
  /** In bytes from the start of the function. */
  readonly start: number;
  readonly length: number;
}

export function distancesFromCfa(frame: Frame): DistanceFromCfa {
  const spans = ruleSpans(frame).filter(({ length }) => length > 0);
  const inBody = steadyDistances(spans, frame.size);
  return (register, at) => {
    if (at === undefined) return inBody.get(register);
    const position = Number(at - frame.address);
    let [low, high] = [0, spans.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (spans[middle].start <= position) low = middle;
      else high = middle - 1;
    }
    return position >= 0 && position < frame.size && spans[low]?.register === register ? -spans[low].offset : undefined;
  };
}

/** A register that goes on moving after the prologue, as a stack pointer does when arguments are pushed, has none. */
function steadyDistances(spans: readonly Span[], size: number): Map<number, number> {
  const byRegister = new Map<number, { total: number; deepest: number; length: number }>();
  for (const { register, offset, length } of spans) {
    if (register === null) continue;
    const seen = byRegister.get(register) ?? { total: 0, deepest: offset, length: 0 };
    if (offset > seen.deepest) Object.assign(seen, { deepest: offset, length: 0 });
    if (offset === seen.deepest) seen.length += length;
    seen.total += length;
    byRegister.set(register, seen);
  }
  const steady = [...byRegister].filter(([, { total, length }]) => 2 * length > total && 2 * total > size);
  return new Map(steady.map(([register, { deepest }]) => [register, -deepest]));
}

/** Each rule with the number of bytes that it holds for; none if an instruction is unknown. */
function ruleSpans({ common, instructions, size }: Frame): Span[] {
  const spans: Span[] = [];
  const remembered: Rule[] = [];
  let rule: Rule = { register: null, offset: 0 };
  let position = 0;
  const advance = (steps: number): void => {
    spans.push({ ...rule, start: position, length: steps * common.codeAlignment });
    position += steps * common.codeAlignment;
  };
  const run = (program: Reader): boolean => {
    for (const cursor = new Cursor(program); !cursor.isAtEnd; ) {
      const opcode = cursor.u8();
      const factored = (): number => Number(cursor.signedLeb()) * common.dataAlignment;
      if (opcode >> 6 === 1) advance(opcode & 0x3f);
      else if (opcode >> 6 === 2) cursor.count();
      else if (opcode >> 6 === 3) continue;
      else if (opcode >= 2 && opcode <= 4) advance(Number(readUnsigned(cursor, 1 << (opcode - 2))));
      else if (opcode === 0x0a) remembered.push(rule);
      else if (opcode === 0x0b) rule = remembered.pop() ?? rule;
      else if (opcode === 0x0c) rule = { register: cursor.count(), offset: cursor.count() };
      else if (opcode === 0x0d) rule = { ...rule, register: cursor.count() };
      else if (opcode === 0x0e) rule = { ...rule, offset: cursor.count() };
      else if (opcode === 0x12) rule = { register: cursor.count(), offset: factored() };
      else if (opcode === 0x13) rule = { ...rule, offset: factored() };
      else if (opcode === 0x0f) {
        cursor.skip(cursor.count());
        rule = { register: null, offset: 0 };
      } else if (opcode in OPERANDS) {
        for (const operand of OPERANDS[opcode]) {
          const value = cursor.count();
          if (operand === "b") cursor.skip(value);
        }
      } else return false;
    }
    return true;
  };
  return run(common.instructions) && run(instructions)
    ? [...spans, { ...rule, start: position, length: size - position }]
    : [];
}
