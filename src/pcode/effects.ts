import { Op } from "./opcode.ts";
import { isAtomic } from "./opcode-classes.ts";

/** The default data space, as the atomic and block operations see it. */
export interface EffectMemory<Value> {
  /** At `distance` bytes from the pointer. */
  load(pointer: Value, distance: number, size: number): Value;
  store(pointer: Value, distance: number, size: number, value: Value): void;
  combine(opcode: Op, size: number, a: Value, b: Value): Value;
  areEqual(a: Value, b: Value): boolean;
  /** Throws if there are too many. */
  count(elements: Value): number;
}

const COMBINATIONS = new Map([
  [Op.ATOMIC_ADD, Op.INT_ADD],
  [Op.ATOMIC_AND, Op.INT_AND],
  [Op.ATOMIC_OR, Op.INT_OR],
  [Op.ATOMIC_XOR, Op.INT_XOR],
]);

export function isMemoryEffect(opcode: Op): boolean {
  return isAtomic(opcode) || opcode === Op.BLOCK_COPY || opcode === Op.BLOCK_FILL;
}

/** `size` is that of one element. A block operation gives null. */
export function applyEffect<Value>(
  opcode: Op,
  size: number,
  inputs: readonly Value[],
  memory: EffectMemory<Value>,
): Value | null {
  const [pointer, second, third] = inputs;
  if (opcode === Op.BLOCK_COPY || opcode === Op.BLOCK_FILL) {
    for (let distance = 0, end = memory.count(third) * size; distance < end; distance += size) {
      memory.store(pointer, distance, size, opcode === Op.BLOCK_FILL ? second : memory.load(second, distance, size));
    }
    return null;
  }
  const before = memory.load(pointer, 0, size);
  if (opcode === Op.ATOMIC_COMPARE_EXCHANGE) {
    if (memory.areEqual(before, second)) memory.store(pointer, 0, size, third);
  } else {
    const combination = COMBINATIONS.get(opcode);
    memory.store(
      pointer,
      0,
      size,
      combination === undefined ? second : memory.combine(combination, size, before, second),
    );
  }
  return before;
}
