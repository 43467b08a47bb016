import { evaluate } from "./evaluate.ts";
import { Op } from "./opcode.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "./raw.ts";

const MAX_STEPS_IN_INSTRUCTION = 100_000;

/** The bytes of every address space. Those never written come from `initial`. */
export class MachineState {
  readonly #spaces = new Map<AddressSpace, Map<bigint, number>>();
  readonly #initial: (space: AddressSpace, address: bigint) => number;

  constructor(initial: (space: AddressSpace, address: bigint) => number) {
    this.#initial = initial;
  }

  written(space: AddressSpace): Map<bigint, number> {
    const bytes = this.#spaces.get(space) ?? new Map<bigint, number>();
    this.#spaces.set(space, bytes);
    return bytes;
  }

  load(space: AddressSpace, address: bigint, size: number): bigint {
    const bytes = this.written(space);
    let value = 0n;
    for (let step = 0; step < size; step++) {
      const at = address + BigInt(space.isBigEndian ? step : size - 1 - step);
      value = (value << 8n) | BigInt(bytes.get(at) ?? this.#initial(space, at));
    }
    return value;
  }

  store(space: AddressSpace, address: bigint, size: number, value: bigint): void {
    const bytes = this.written(space);
    for (let step = 0; step < size; step++) {
      bytes.set(
        address + BigInt(space.isBigEndian ? size - 1 - step : step),
        Number((value >> BigInt(step * 8)) & 0xffn),
      );
    }
  }

  read({ space, offset, size }: Varnode): bigint {
    return space.kind === SpaceKind.Constant ? offset : this.load(space, offset, size);
  }

  write({ space, offset, size }: Varnode, value: bigint): void {
    this.store(space, offset, size, value);
  }
}

export type Transfer =
  | { readonly kind: "next" | "return" | "trap" | "undecided" }
  | { readonly kind: "jump" | "call"; readonly target: bigint };

/** Runs one instruction's p-code, and says how control leaves it. An op with no known value is `undecided`. */
export function execute(ops: readonly RawOp[], state: MachineState, spaces: readonly AddressSpace[]): Transfer {
  for (let at = 0, steps = 0; at < ops.length; at++, steps++) {
    if (steps > MAX_STEPS_IN_INSTRUCTION) return { kind: "undecided" };
    const { opcode, output, inputs } = ops[at];
    const values = inputs.map((input) => state.read(input));
    if (opcode === Op.RETURN) return { kind: "return" };
    if (opcode === Op.TRAP) return { kind: "trap" };
    if (opcode === Op.CALL) return { kind: "call", target: inputs[0].offset };
    if (opcode === Op.CALLIND || opcode === Op.BRANCHIND)
      return { kind: opcode === Op.CALLIND ? "call" : "jump", target: values[0] };
    if (opcode === Op.BRANCH || opcode === Op.CBRANCH) {
      if (opcode === Op.CBRANCH && values[1] === 0n) continue;
      if (inputs[0].space.kind !== SpaceKind.Constant) return { kind: "jump", target: inputs[0].offset };
      at += Number(BigInt.asIntN(32, inputs[0].offset)) - 1;
    } else if (opcode === Op.LOAD || opcode === Op.STORE) {
      const space = spaces[Number(values[0])];
      const address = values[1] * BigInt(space.wordSize);
      if (output === null) state.store(space, address, inputs[2].size, values[2]);
      else state.write(output, state.load(space, address, output.size));
    } else if (opcode !== Op.FENCE) {
      const value =
        output === null || inputs.length === 0
          ? undefined
          : evaluate(
              opcode,
              output.size,
              values,
              inputs.map(({ size }) => size),
            );
      if (output === null || value === undefined) return { kind: "undecided" };
      state.write(output, value);
    }
  }
  return { kind: "next" };
}
