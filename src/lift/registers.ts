import type { Block } from "../ir/function.ts";
import { Op } from "../pcode/opcode.ts";
import { SpaceKind, type Varnode } from "../pcode/raw.ts";
import { overlaps } from "../state/locations.ts";
import { type ByteRange, cutIntoVariables, variableAt } from "./byte-ranges.ts";
import type { Flow, FlowBlock } from "./flow.ts";
import type { VariableSpan } from "./ssa-variables.ts";

/** Temporaries are numbered above every register. */
const TEMPORARY_BASE = 2 ** 29;

export interface RegisterSpan extends VariableSpan {
  /** The bytes that it covers in each of its variables, one bit a byte. */
  readonly masks: readonly number[];
}

const NO_SPAN: RegisterSpan = { start: 0, size: 0, firstVariable: 0, isBigEndian: false, masks: [] };

/** The registers and temporaries that one function touches, cut into SSA variables. */
export class RegisterFile {
  readonly variableRanges: readonly ByteRange[];
  /** The variables below this one are registers. */
  readonly registerCount: number;
  readonly #varnodes: Varnode[] = [];
  readonly #spans = [] as (RegisterSpan | undefined)[];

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

export enum OpUse {
  Dead,
  Live,
  /** Live, and the rest of its output's variable is dead. */
  Whole,
}

export interface LocalLiveness {
  /** For each block, a verdict on each of its ops, last op first. */
  readonly uses: readonly (readonly OpUse[])[];
  /** For each variable that outlives a block, the blocks that write it. */
  readonly writers: readonly (readonly Block[])[];
}

/** Finds, block by block, the ops that nothing reads: most of the flags. They never reach the graph. */
export function findDeadOps(
  blocks: readonly FlowBlock[],
  file: RegisterFile,
  clobbered: readonly number[],
  conventional: readonly Varnode[],
): LocalLiveness {
  const live = new Int32Array(file.variableRanges.length);
  const writers = file.variableRanges.map((): Block[] => []);
  const outlivesBlock = new Uint8Array(file.variableRanges.length);
  const noteWriter = (variable: number, block: Block): void => {
    const list = writers[variable];
    if (list.length === 0 || list[list.length - 1] !== block) list.push(block);
  };
  const noteRead = (varnode: Varnode): void => {
    const { firstVariable, masks } = file.spanOf(varnode);
    for (let index = 0; index < masks.length; index++) {
      live[firstVariable + index] |= masks[index];
      exposed[firstVariable + index] |= masks[index];
    }
  };
  const exposed = new Int32Array(file.variableRanges.length);
  for (const register of conventional) {
    const { firstVariable, masks } = file.spanOf(register);
    outlivesBlock.fill(1, firstVariable, firstVariable + masks.length);
  }

  const uses = blocks.map(({ block, runs }) => {
    const verdicts: OpUse[] = [];
    if (runs.length === 0) return verdicts;
    const last = runs[runs.length - 1];
    const leavesInstruction = last.to === last.instruction.ops.length && last.instruction.blocks.length <= 1;
    live.fill(-1, 0, file.registerCount).fill(leavesInstruction ? 0 : -1, file.registerCount);
    exposed.fill(0);
    for (let run = runs.length - 1; run >= 0; run--) {
      const { instruction, from, to } = runs[run];
      for (let at = to - 1; at >= from; at--) {
        const { opcode, output, inputs } = instruction.ops[at];
        let use = OpUse.Live;
        if (opcode === Op.CALL || opcode === Op.CALLIND) {
          live.fill(-1, 0, file.registerCount);
          for (const variable of clobbered) noteWriter(variable, block);
        }
        if (output !== null && output.id >= 0) {
          const { firstVariable, masks } = file.spanOf(output);
          let isRead = hasEffect(opcode) || (inputs.length > 0 && inputs[0].space.kind === SpaceKind.Memory);
          for (let index = 0; index < masks.length; index++) {
            isRead ||= (live[firstVariable + index] & masks[index]) !== 0;
            live[firstVariable + index] &= ~masks[index];
            exposed[firstVariable + index] &= ~masks[index];
            noteWriter(firstVariable + index, block);
          }
          const restIsDead =
            masks.length === 1 && (live[firstVariable] & ((1 << file.variableRanges[firstVariable].size) - 1)) === 0;
          use = !isRead ? OpUse.Dead : restIsDead ? OpUse.Whole : OpUse.Live;
        }
        verdicts.push(use);
        if (use === OpUse.Dead) continue;
        for (let index = 0; index < inputs.length; index++) {
          if (inputs[index].id >= 0) noteRead(inputs[index]);
        }
      }
    }
    for (let variable = 0; variable < exposed.length; variable++) {
      if (exposed[variable] !== 0) outlivesBlock[variable] = 1;
    }
    return verdicts;
  });
  return { uses, writers: writers.map((list, variable) => (outlivesBlock[variable] ? list : [])) };
}

/** A load may turn out to be volatile, so it is left for later passes to drop. */
function hasEffect(opcode: Op): boolean {
  return opcode === Op.LOAD || opcode === Op.CALLOTHER || opcode >= Op.TRAP;
}
