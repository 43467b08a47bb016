// Runs the SSA graph, as it stands after any pass. Tests give it the same inputs as the machine code: the first pass
// after which the two disagree is the faulty one.
//
// Layer: ir. It may import formats and the layers before that.
import { evaluate } from "../pcode/evaluate.ts";
import { Op } from "../pcode/opcode.ts";
import { isAtomic } from "../pcode/opcode-classes.ts";
import type { AddressSpace, Storage } from "../pcode/raw.ts";
import { type Block, type Call, Exit, type FunctionIr, isEffect, spaceIn } from "./function.ts";
import { maskOf, type Value } from "./graph.ts";
import { operandsOf } from "./walk.ts";

export interface IrMemory {
  load(space: AddressSpace, address: bigint, size: number): bigint;
  store(space: AddressSpace, address: bigint, size: number, value: bigint): void;
}

export interface IrEnvironment {
  /** The value of FRAME: the stack pointer on entry plus the convention's stack shift. */
  readonly frame: bigint;
  readonly memory: IrMemory;
  input(storage: Storage): bigint;
  /** `operands` go with the call's `arguments`. Gives a value for each of its `results`. */
  call(call: Call, target: bigint, operands: readonly bigint[]): readonly bigint[];
  /** What the graph alone does not decide: a SYMBOL, THREAD_POINTER, ALLOCA, CALLOTHER and the like. */
  other?(value: Value, operands: readonly bigint[]): bigint;
  /** How many blocks may run. */
  readonly blockLimit?: number;
}

export type IrOutcome =
  /** A value and its size for each of the function's `results`. */
  | { readonly kind: "return"; readonly values: readonly bigint[]; readonly sizes: readonly number[] }
  /** A trap, a division by zero, or a call that never returns. */
  | { readonly kind: "stop" }
  | { readonly kind: "limit" };

const DEFAULT_BLOCK_LIMIT = 1_000_000;
/** No value is right for UNDEFINED; one that is not zero shows sooner that something relies on it. */
const UNDEFINED_BITS = 0xdeadbeefdeadbeefn;

const ATOMIC_OPERATIONS: Partial<Record<Op, Op>> = {
  [Op.ATOMIC_EXCHANGE]: Op.COPY,
  [Op.ATOMIC_ADD]: Op.INT_ADD,
  [Op.ATOMIC_AND]: Op.INT_AND,
  [Op.ATOMIC_OR]: Op.INT_OR,
  [Op.ATOMIC_XOR]: Op.INT_XOR,
};

export function interpretIr(fn: FunctionIr, environment: IrEnvironment): IrOutcome {
  return new Interpreter(fn, environment).run();
}

class Interpreter {
  readonly #fn: FunctionIr;
  readonly #environment: IrEnvironment;
  readonly #pinned = new Map<Value, bigint>();
  /** Pure values, as long as no pinned one has changed. */
  readonly #pure = new Map<Value, bigint>();
  readonly #callResults = new Map<Value, readonly bigint[]>();

  constructor(fn: FunctionIr, environment: IrEnvironment) {
    this.#fn = fn;
    this.#environment = environment;
  }

  run(): IrOutcome {
    const { graph, blocks } = this.#fn;
    let block = blocks[0];
    for (let left = this.#environment.blockLimit ?? DEFAULT_BLOCK_LIMIT; left > 0; left--) {
      for (const op of block.ops) {
        if (graph.resolve(op) !== op) continue;
        const inputs = this.#inputsOf(op);
        // A value that nothing uses may name operands that are gone.
        if (!isEffect(graph, op) && !inputs.every((input) => this.#tryRead(input) !== undefined)) continue;
        const operands = inputs.map((input) => this.#read(input));
        const sizes = inputs.map((input) => graph.size(input));
        if (graph.opcode(op) === Op.RETURN) return { kind: "return", values: operands, sizes };
        const result = this.#execute(op, operands, sizes);
        if (result === undefined) return { kind: "stop" };
        this.#define(op, result & maskOf(graph.size(op)));
      }
      if (block.exit === Exit.Stop) return { kind: "stop" };
      block = this.#leave(block);
    }
    return { kind: "limit" };
  }

  #leave(block: Block): Block {
    const { graph } = this.#fn;
    const next = block.successors[this.#chooseSuccessor(block)];
    const edge = next.predecessors.indexOf(block);
    // Phis take their values all at once.
    const incoming = next.phis.map((phi) => this.#tryRead(graph.resolve(graph.list(phi)[edge])));
    for (const [index, bits] of incoming.entries()) if (bits !== undefined) this.#define(next.phis[index], bits);
    return next;
  }

  #chooseSuccessor(block: Block): number {
    if (block.exit === Exit.Jump) return 0;
    const condition = this.#read(this.#fn.graph.resolve(block.condition));
    if (block.exit === Exit.Branch) return condition === 0n ? 1 : 0;
    const matching = block.cases.findIndex((values) => values.includes(condition));
    const index = matching >= 0 ? matching : block.cases.findIndex((values) => values.length === 0);
    if (index < 0) throw new Error(`The switch in b${block.index} has no case for ${condition}`);
    return index;
  }

  #define(value: Value, bits: bigint): void {
    if (this.#pinned.has(value) && this.#pure.size > 0) this.#pure.clear();
    this.#pinned.set(value, bits);
  }

  #inputsOf(value: Value): Value[] {
    return operandsOf(this.#fn, value).map((operand) => this.#fn.graph.resolve(operand));
  }

  #read(value: Value): bigint {
    const bits = this.#tryRead(value);
    if (bits === undefined) throw new Error(`v${value} is used before it has a value`);
    return bits;
  }

  /** Undefined if it depends on a pinned value that has not run. */
  #tryRead(wanted: Value): bigint | undefined {
    const { graph } = this.#fn;
    const known = (value: Value) => this.#pinned.get(value) ?? this.#pure.get(value);
    const stack = [wanted];
    while (stack.length > 0) {
      const value = stack[stack.length - 1];
      if (known(value) !== undefined) {
        stack.pop();
        continue;
      }
      const inputs = this.#inputsOf(value);
      if (graph.isPinned(value) && inputs.length > 0) return undefined;
      const operands = inputs.flatMap((input) => known(input) ?? []);
      if (operands.length < inputs.length) {
        stack.push(...inputs);
        continue;
      }
      const sizes = inputs.map((input) => graph.size(input));
      const bits = this.#compute(value, operands, sizes) ?? this.#askEnvironment(value, operands);
      this.#pure.set(value, bits & maskOf(graph.size(value)));
    }
    return known(wanted);
  }

  #compute(value: Value, operands: readonly bigint[], sizes: readonly number[]): bigint | undefined {
    const { graph, inputs } = this.#fn;
    const opcode = graph.opcode(value);
    switch (opcode) {
      case Op.CONSTANT:
      case Op.ADDRESS:
        return graph.number(value);
      case Op.INPUT:
        return this.#environment.input(inputs[graph.extra(value)]);
      case Op.FRAME:
        return this.#environment.frame;
      case Op.UNDEFINED:
        return UNDEFINED_BITS;
      case Op.SUBPIECE:
        return operands[0] >> BigInt(graph.extra(value) * 8);
      default:
        return operands.length === 0 ? undefined : evaluate(opcode, graph.size(value), operands, sizes);
    }
  }

  #askEnvironment(value: Value, operands: readonly bigint[]): bigint {
    const bits = this.#environment.other?.(value, operands);
    if (bits === undefined) throw new Error(`Nothing gives a value to v${value} (${Op[this.#fn.graph.opcode(value)]})`);
    return bits;
  }

  /** Undefined if the program stops here. */
  #execute(op: Value, operands: readonly bigint[], sizes: readonly number[]): bigint | undefined {
    const { graph, spaces, calls } = this.#fn;
    const { memory } = this.#environment;
    const opcode = graph.opcode(op);
    const extra = graph.extra(op);
    switch (opcode) {
      case Op.LOAD:
        return memory.load(spaces[spaceIn(extra)], operands[0], graph.size(op));
      case Op.STORE:
        memory.store(spaces[spaceIn(extra)], operands[0], sizes[1], operands[1]);
        return 0n;
      case Op.CALL:
        this.#callResults.set(op, this.#environment.call(calls[extra], operands[0], operands.slice(1)));
        return 0n;
      case Op.RESULT:
        return this.#callResults.get(this.#inputsOf(op)[0])?.[extra] ?? UNDEFINED_BITS;
      case Op.TRAP:
        return undefined;
      case Op.FENCE:
        return 0n;
      case Op.INT_DIV:
      case Op.INT_SDIV:
      case Op.INT_REM:
      case Op.INT_SREM:
        return this.#compute(op, operands, sizes);
      case Op.BLOCK_COPY:
      case Op.BLOCK_FILL:
        this.#writeBlock(opcode, operands, sizes);
        return 0n;
      default:
        if (isAtomic(opcode)) {
          return this.#updateAtomically(opcode, operands, sizes[1]);
        }
        return this.#compute(op, operands, sizes) ?? this.#askEnvironment(op, operands);
    }
  }

  #writeBlock(opcode: Op, [to, source, count, unit]: readonly bigint[], sizes: readonly number[]): void {
    const { dataSpace } = this.#fn;
    const { memory } = this.#environment;
    const size = opcode === Op.BLOCK_COPY ? Number(unit) : sizes[1];
    for (let index = 0n; index < count; index++) {
      const offset = index * BigInt(size);
      const element = opcode === Op.BLOCK_COPY ? memory.load(dataSpace, source + offset, size) : source;
      memory.store(dataSpace, to + offset, size, element);
    }
  }

  #updateAtomically(opcode: Op, [pointer, operand, desired]: readonly bigint[], size: number): bigint {
    const { dataSpace } = this.#fn;
    const { memory } = this.#environment;
    const before = memory.load(dataSpace, pointer, size);
    const operation = ATOMIC_OPERATIONS[opcode];
    if (operation !== undefined) {
      memory.store(dataSpace, pointer, size, evaluate(operation, size, [operand, before], [size, size]) ?? before);
    } else if (before === operand) {
      memory.store(dataSpace, pointer, size, desired);
    }
    return before;
  }
}
