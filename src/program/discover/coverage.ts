// Which code is known to belong to some function, and so where functions that nothing calls may be: in the gaps, after
// the padding.
//
// Layer: program. It may import c/print and the layers before that.
import { endOf } from "../../formats/spans.ts";
import { Op } from "../../pcode/opcode.ts";
import { isMemoryOrControl } from "../../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind } from "../../pcode/raw.ts";
import type { Lifted } from "../../processors/target.ts";
import type { Program } from "../program.ts";
import { indexBefore, inOrder } from "../sorted.ts";
import type { Analysis } from "./analysis.ts";

interface CoveredStretch {
  readonly start: bigint;
  end: bigint;
  /** The low bit of its function's code pointer. */
  mode: bigint;
}

const MAX_PADDING_INSTRUCTIONS = 4096;
const LITERAL_SIZE = 4n;

export class Coverage {
  readonly #program: Program;
  readonly #stretches: CoveredStretch[] = [];
  /** Where there are literal pools: the addresses that the code loads from. */
  readonly #loaded: ReadonlySet<bigint>;

  constructor(program: Program, analyses: readonly Analysis[]) {
    this.#program = program;
    const all: CoveredStretch[] = [];
    const modeOf = (pointer: bigint): bigint => pointer - program.addressOf(pointer);
    for (const { pointer, spans } of analyses) {
      for (let at = 0; at < spans.length; at += 2) {
        // What lies between the near parts of one function is its own too: tables, literals, code that is never run.
        const isNear =
          at + 2 < spans.length &&
          spans[at] >= program.addressOf(pointer) &&
          spans[at + 2] - spans[at + 1] < 2048n &&
          !program.functions.hasStartIn(spans[at + 1], spans[at + 2]);
        all.push({ start: spans[at], end: spans[isNear ? at + 2 : at + 1], mode: modeOf(pointer) });
      }
    }
    for (const [start, { size, pointer }] of program.functions.byAddress)
      if (size !== null) all.push({ start, end: start + BigInt(size), mode: modeOf(pointer) });
    // ARM's unwind ranges may hold several functions each.
    if (!program.target.hasLiteralPools) {
      for (const range of program.image.codeRanges) all.push({ start: range.address, end: endOf(range), mode: 0n });
    }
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

  /**
   * Whether a function can start where a pointer leads. One that is not in the mode of the code before it leads to a
   * literal.
   */
  mayBeStart(pointer: bigint): boolean {
    const address = this.#program.addressOf(pointer);
    const mode = this.#stretches[indexBefore(this.#stretches, address, ({ start }) => start)]?.mode ?? 0n;
    return (
      address % BigInt(this.#program.target.language.alignment) === 0n &&
      (pointer !== address || mode === 0n) &&
      Boolean(this.#lift(pointer)?.ops)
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
        !program.functions.isStart(address);
        steps++
      ) {
        if (rejected.has(address + mode)) break;
        const lifted = this.#lift(address + mode);
        const unit = BigInt(program.target.language.alignment);
        if (this.#loaded.has(address)) address += LITERAL_SIZE;
        else if (program.memory.readInteger(address, Number(unit), false) === 0n) address += unit;
        else if (lifted !== null && this.#isPadding(lifted)) address += BigInt(lifted.instruction.span);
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
    return this.#program.code.lift(address, context);
  }

  #isPadding({ instruction, ops }: Lifted): boolean {
    if (ops === null) return false;
    if (this.#program.target.isFiller(instruction)) return true;
    // An instruction with no p-code that is not called a no-op is a landing pad, such as `endbr64`.
    return ops.length > 0 && ops.every(changesNothing);
  }
}

/** A trap, a copy of a register onto itself, or work on temporaries. */
function changesNothing({ opcode, output, inputs }: RawOp): boolean {
  if (output?.space.kind === SpaceKind.Register) return opcode === Op.COPY && inputs[0] === output;
  return !isMemoryOrControl(opcode);
}
