import { endOf } from "../../formats/spans.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Analysis } from "../../pipeline/store.ts";
import type { Lifted } from "../../processors/target.ts";
import { indexBefore, inOrder } from "../layout.ts";
import type { Program } from "../program.ts";

interface Stretch {
  readonly start: bigint;
  end: bigint;
  /** The low bit of its function's code pointer. */
  mode: bigint;
}

const MAX_PADDING_INSTRUCTIONS = 4096;
const LITERAL_SIZE = 4n;

/** The code that is known to belong to some function. */
export class Coverage {
  readonly #program: Program;
  readonly #stretches: Stretch[] = [];
  readonly #loaded: ReadonlySet<bigint>;

  constructor(program: Program, analyses: readonly Analysis[]) {
    this.#program = program;
    const all: Stretch[] = [];
    const modeOf = (pointer: bigint): bigint => pointer - program.addressOf(pointer);
    for (const { pointer, spans } of analyses) {
      for (let at = 0; at < spans.length; at += 2) {
        // What lies between the near parts of one function is its own too: tables, literals, code that is never run.
        const isNear =
          at + 2 < spans.length &&
          spans[at] >= program.addressOf(pointer) &&
          spans[at + 2] - spans[at + 1] < 2048n &&
          !program.hasStartIn(spans[at + 1], spans[at + 2]);
        all.push({ start: spans[at], end: spans[isNear ? at + 2 : at + 1], mode: modeOf(pointer) });
      }
    }
    for (const [start, { size, pointer }] of program.functions)
      if (size !== null) all.push({ start, end: start + BigInt(size), mode: modeOf(pointer) });
    for (const range of program.target.hasLiteralPools ? [] : program.image.codeRanges)
      all.push({ start: range.address, end: endOf(range), mode: 0n });
    for (const stretch of all.sort((a, b) => Number(a.start - b.start))) {
      const last = this.#stretches.at(-1);
      if (last === undefined || stretch.start > last.end) this.#stretches.push(stretch);
      else if (stretch.end > last.end) Object.assign(last, { end: stretch.end, mode: stretch.mode });
    }
    this.#loaded = new Set(program.target.hasLiteralPools ? analyses.flatMap(({ boundaries }) => boundaries) : []);
  }

  has(address: bigint): boolean {
    const stretch = this.#stretches[indexBefore(this.#stretches, address, ({ start }) => start)];
    return stretch !== undefined && address < stretch.end;
  }

  /** A pointer that is not in the mode of the code before it is to a literal. */
  mayBeStart(pointer: bigint): boolean {
    const address = this.#program.addressOf(pointer);
    const mode = this.#stretches[indexBefore(this.#stretches, address, ({ start }) => start)]?.mode ?? 0n;
    return (
      address % BigInt(this.#program.target.language.alignment) === 0n &&
      (pointer !== address || mode === 0n) &&
      !this.#isPadding(this.#lift(pointer), true)
    );
  }

  /** The first instruction that is no padding in each gap. */
  gapStarts(rejected: ReadonlySet<bigint>): bigint[] {
    const program = this.#program;
    const starts: bigint[] = [];
    const gaps = [
      ...this.#stretches.map(({ end, mode }) => ({ address: end, mode })),
      ...program.image.sections.map(({ address }) => ({ address, mode: 0n })),
    ];
    for (let { address, mode } of gaps) {
      for (
        let steps = 0;
        steps < MAX_PADDING_INSTRUCTIONS &&
        program.layout.isCode(address) &&
        !this.has(address) &&
        !program.isKnownStart(address);
        steps++
      ) {
        if (rejected.has(address + mode)) break;
        const lifted = this.#lift(address + mode);
        const unit = BigInt(program.target.language.alignment);
        if (this.#loaded.has(address)) address += LITERAL_SIZE;
        else if (program.memory.readInteger(address, Number(unit), false) === 0n) address += unit;
        else if (lifted !== null && this.#isPadding(lifted, false)) address += BigInt(lifted.instruction.span);
        else {
          starts.push(address + mode);
          break;
        }
      }
    }
    return inOrder(new Set(starts));
  }

  #lift(pointer: bigint): Lifted | null {
    const { address, context } = this.#program.target.codeAt(pointer);
    return this.#program.lift(address, context);
  }

  /** With `isNamed`, something points to it, so an instruction that does nothing may be a landing pad. */
  #isPadding(lifted: Lifted | null, isNamed: boolean): boolean {
    if (!lifted?.ops) return isNamed;
    const { mnemonic } = lifted.instruction;
    if (isNamed || (lifted.ops.length === 0 && !/nop/i.test(mnemonic))) return false;
    const isIdle = lifted.ops.every(({ opcode, output, inputs }) =>
      opcode === Op.TRAP || output?.space.kind !== this.#program.target.language.registerSpace.kind
        ? opcode > Op.RETURN || opcode === Op.COPY
        : inputs[0] === output && opcode === Op.COPY,
    );
    return (
      isIdle ||
      /nop/i.test(mnemonic) ||
      (mnemonic === "LEA" &&
        /^(\w+),\[\1[^\]]*\]$/.test(lifted.instruction.operands) &&
        !/0x[1-9a-f]/.test(lifted.instruction.operands))
    );
  }
}
