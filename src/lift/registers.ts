// Maps the registers and temporaries that one function touches to its SSA variables.
//
// Layer: lift. It may import state and the layers before that.
import { overlaps, SpaceKind, type Varnode } from "../pcode/raw.ts";
import { type ByteRange, cutIntoVariables, variableAt } from "./byte-ranges.ts";
import type { Flow } from "./flow-types.ts";
import type { VariableSpan } from "./ssa-variables.ts";

/** Temporaries are numbered above every register. */
const TEMPORARY_BASE = 2 ** 29;

export interface RegisterSpan extends VariableSpan {
  /** The bytes that it covers in each of its variables, one bit a byte. */
  readonly masks: readonly number[];
}

const NO_SPAN: RegisterSpan = { start: 0, size: 0, firstVariable: 0, isBigEndian: false, masks: [] };

export class RegisterFile {
  readonly variableRanges: readonly ByteRange[];
  /** The variables below this one are registers. */
  readonly registerCount: number;
  readonly #varnodes: Varnode[] = [];
  readonly #spans = [] as (RegisterSpan | undefined)[];

  /** `conventional` are the registers that calls and returns use, though no instruction may name them. */
  constructor(flow: Flow, conventional: readonly Varnode[]) {
    const varnodes = this.#varnodes;
    const use = (varnode: Varnode | null): void => {
      if (varnode === null || varnode.id < 0) return;
      while (this.#spans.length <= varnode.id) this.#spans.push(undefined);
      if (this.#spans[varnode.id] !== undefined) return;
      this.#spans[varnode.id] = NO_SPAN;
      varnodes.push(varnode);
    };
    for (const register of conventional) use(register);
    for (const { ops } of flow.instructions) {
      for (let at = 0; at < ops.length; at++) {
        const { output, inputs } = ops[at];
        use(output);
        for (let index = 0; index < inputs.length; index++) use(inputs[index]);
      }
    }
    const ranges = varnodes.map(rangeOf);
    this.variableRanges = cutIntoVariables(ranges);
    this.registerCount = this.variableRanges.filter((variableRange) => variableRange.start < TEMPORARY_BASE).length;
    for (let index = 0; index < varnodes.length; index++) {
      this.#spans[varnodes[index].id] = this.#locate(ranges[index], varnodes[index].space.isBigEndian);
    }
  }

  /** The widest part of a register that the function names, if it names any. */
  partOf(register: Varnode): Varnode | undefined {
    const parts = this.#varnodes.filter((varnode) => overlaps(varnode, register) && varnode.size <= 8);
    return parts.sort((a, b) => b.size - a.size || Number(a.offset - b.offset))[0];
  }

  spanOf(varnode: Varnode): RegisterSpan {
    const span = this.#spans[varnode.id];
    if (span === undefined) throw new Error(`no variable for ${varnode.space.name}:${varnode.offset}`);
    return span;
  }

  #locate({ start, size }: ByteRange, isBigEndian: boolean): RegisterSpan {
    const firstVariable = variableAt(this.variableRanges, start);
    const masks: number[] = [];
    for (let variable = firstVariable, at = start; at < start + size; variable++) {
      const variableRange = this.variableRanges[variable];
      const length = Math.min(start + size, variableRange.start + variableRange.size) - at;
      masks.push(((1 << length) - 1) << (at - variableRange.start));
      at += length;
    }
    return { start, size, firstVariable, isBigEndian, masks };
  }
}

export function rangeOf(varnode: Varnode): ByteRange {
  const base = varnode.space.kind === SpaceKind.Temporary ? TEMPORARY_BASE : 0;
  return { start: base + Number(varnode.offset), size: varnode.size };
}
