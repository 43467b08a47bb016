import { evaluate } from "./evaluate.ts";
import { Op } from "./opcode.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "./raw.ts";

const MAX_STEPS_IN_INSTRUCTION = 100_000;

/** What p-code runs on. Its values are plain numbers, or numbers that know where they came from. */
export interface Machine<Value> {
  read(varnode: Varnode): Value;
  write(varnode: Varnode, value: Value): void;
  /** The pointer counts the space's words. */
  loadThrough(space: AddressSpace, pointer: Value, size: number): Value;
  storeThrough(space: AddressSpace, pointer: Value, size: number, value: Value): void;
  /**
   * Any op but a load, a store or a transfer. Null where it has no output; undefined where nothing says what it does.
   */
  compute(op: RawOp, inputs: readonly Value[]): Value | null | undefined;
  /** Whether the branch at this index of the instruction's ops is taken. */
  takes(condition: Value, at: number): boolean;
  /** The number in the pointer through which the op at this index jumps or calls. */
  follow(pointer: Value, at: number): bigint;
}

/** The bytes of every address space. Those never written come from `initial`. */
export class MachineState implements Machine<bigint> {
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

  loadThrough(space: AddressSpace, pointer: bigint, size: number): bigint {
    return this.load(space, pointer * BigInt(space.wordSize), size);
  }

  storeThrough(space: AddressSpace, pointer: bigint, size: number, value: bigint): void {
    this.store(space, pointer * BigInt(space.wordSize), size, value);
  }

  compute({ opcode, output, inputs }: RawOp, values: readonly bigint[]): bigint | undefined {
    if (output === null || inputs.length === 0) return undefined;
    const sizes = inputs.map(({ size }) => size);
    return evaluate(opcode, output.size, values, sizes);
  }

  takes(condition: bigint): boolean {
    return condition !== 0n;
  }

  follow(pointer: bigint): bigint {
    return pointer;
  }
}

export type Transfer =
  | { readonly kind: "next" | "return" | "trap" | "undecided" }
  | { readonly kind: "jump" | "call"; readonly target: bigint };

/** Runs one instruction's p-code from an op on, and says how control leaves it. */
export function execute<Value>(
  ops: readonly RawOp[],
  machine: Machine<Value>,
  spaces: readonly AddressSpace[],
  from = 0,
): Transfer {
  for (let at = from, steps = 0; at < ops.length; at++, steps++) {
    if (steps > MAX_STEPS_IN_INSTRUCTION) return { kind: "undecided" };
    const { opcode, output, inputs } = ops[at];
    switch (opcode) {
      case Op.FENCE:
        break;
      case Op.TRAP:
        return { kind: "trap" };
      case Op.CALL:
        return { kind: "call", target: inputs[0].offset };
      case Op.BRANCHIND:
      case Op.CALLIND:
        return { kind: opcode === Op.CALLIND ? "call" : "jump", target: machine.follow(machine.read(inputs[0]), at) };
      case Op.RETURN:
        return { kind: "return" };
      case Op.BRANCH:
      case Op.CBRANCH:
        if (opcode === Op.CBRANCH && !machine.takes(machine.read(inputs[1]), at)) break;
        if (inputs[0].space.kind !== SpaceKind.Constant) return { kind: "jump", target: inputs[0].offset };
        at += Number(BigInt.asIntN(32, inputs[0].offset)) - 1;
        break;
      case Op.LOAD:
      case Op.STORE: {
        const space = spaces[Number(inputs[0].offset)];
        const pointer = machine.read(inputs[1]);
        if (output === null) machine.storeThrough(space, pointer, inputs[2].size, machine.read(inputs[2]));
        else machine.write(output, machine.loadThrough(space, pointer, output.size));
        break;
      }
      default: {
        const values = inputs.map((input) => machine.read(input));
        const value = machine.compute(ops[at], values);
        if (value === undefined) return { kind: "undecided" };
        if (output !== null && value !== null) machine.write(output, value);
      }
    }
  }
  return { kind: "next" };
}
