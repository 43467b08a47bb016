// Which addresses can be a case or a label of one function. That tells where a table ends if the code tests no bound,
// and gives the targets of a computed `goto`.
//
// Layer: lift. It may import state and the layers before that.

import type { Value } from "../../ir/graph.ts";
import { asSum } from "../../ir/linear.ts";
import { liveValues, opsWith, phiSources } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isExtension } from "../../pcode/opcode-classes.ts";
import type { Parts } from "../../state/function-state.ts";
import type { Flow, FlowRequest } from "../flow-types.ts";
import { codePointer } from "../linkage.ts";
import type { JumpTable } from "./table.ts";

/** With no size known, a function's cases lie no further from its start. */
const MAX_CASE_DISTANCE = 0x8000n;

export class FunctionExtent {
  readonly #state: Parts<"fn" | "environment">;
  readonly #flow: Flow;
  readonly #pointer: bigint;
  readonly #context: FlowRequest["context"];
  readonly #from: bigint;
  readonly #to: bigint;
  readonly #hasKnownEnd: boolean;
  #named: Set<bigint> | undefined;
  /** The length of each instruction, by its address. */
  #lengths: Map<bigint, number> | undefined;
  #longest = 0;

  constructor(state: Parts<"fn" | "environment">, flow: Flow, { entry, context, sizeHint }: FlowRequest) {
    this.#state = state;
    this.#flow = flow;
    this.#from = entry;
    this.#context = context;
    this.#pointer = codePointer(state.environment.target, entry, context);
    this.#to = entry + (sizeHint === null ? MAX_CASE_DISTANCE : BigInt(sizeHint));
    this.#hasKnownEnd = sizeHint !== null;
    if (sizeHint === null) this.#to = state.environment.nextFunctionStart(entry, this.#to);
  }

  /** Whether a case of this function can start there. */
  isCase(address: bigint): boolean {
    const { environment } = this.#state;
    const isInRange = (address > this.#from && address <= this.#to) || environment.isInFragment(address);
    return (
      isInRange && address % BigInt(environment.target.language.alignment) === 0n && !this.#isInsideInstruction(address)
    );
  }

  #isInsideInstruction(address: bigint): boolean {
    const lengths = this.#instructionLengths();
    for (let back = 1; back < this.#longest; back++) if ((lengths.get(address - BigInt(back)) ?? 0) > back) return true;
    return false;
  }

  #instructionLengths(): Map<bigint, number> {
    if (this.#lengths !== undefined) return this.#lengths;
    this.#lengths = new Map();
    for (const [instruction, { template }] of this.#flow.outlines.entries()) {
      const length = template?.instruction.length ?? 1;
      this.#lengths.set(this.#flow.addressOf(instruction), length);
      this.#longest = Math.max(this.#longest, length);
    }
    return this.#lengths;
  }

  /**
   * Whether the function names or runs this address, so that it is no entry of a table: the next table may start there.
   */
  isNamed(address: bigint): boolean {
    return this.#namedAddresses().has(address) || this.#instructionLengths().has(address);
  }

  /** Whether two instructions do the same operation, whatever their operands. */
  areAlike(first: bigint, second: bigint): boolean {
    const [a, b] = [first, second].map((address) => this.#state.environment.lift(address, this.#context)?.instruction);
    return a?.mnemonic === b?.mnemonic;
  }

  /** The targets of a computed `goto`: all the labels whose address is taken. Each case is the label's own address. */
  labels(target: Value, isFrameReleased: boolean): JumpTable | undefined {
    const { environment } = this.#state;
    if (environment.isBare) return undefined;
    // Where a code pointer holds the mode, a label may lack it. The jump then adds it, or is of a kind that ignores it.
    const { graph } = this.#state.fn;
    const addsMode = graph.opcode(target) === Op.INT_OR && graph.isNumber(graph.right(target), 1);
    const takesEither = this.#pointer !== this.#from && (addsMode || !isFrameReleased);
    const targets = new Map<bigint, bigint>();
    const pointers = [...environment.labelsIn(this.#from + 1n, this.#to), ...this.#namedAddresses()];
    for (const pointer of pointers.sort((a, b) => Number(a - b))) {
      const { address } = environment.target.codeAt(takesEither ? pointer | 1n : pointer);
      // A pointer in another mode than the function's own is to a literal pool or a table.
      const isInMode = takesEither || (pointer === address) === (this.#pointer === this.#from);
      if (address < this.#to && isInMode && this.isCase(address)) targets.set(pointer, address);
    }
    const index = addsMode ? graph.left(target) : target;
    // With no frame to leave and no known end, the jump may be a tail call, and the "labels" the functions that follow.
    const isInDoubt = isFrameReleased && !this.#hasKnownEnd;
    return targets.size > 0 && (!isInDoubt || this.#usesAsLabels(index, targets)) ? { index, targets } : undefined;
  }

  /** Whether the function jumps to one of these pointers, stores one, or names a table of them. */
  #usesAsLabels(target: Value, pointers: ReadonlyMap<bigint, bigint>): boolean {
    const { fn, environment } = this.#state;
    const { graph } = fn;
    const { pointerSize } = environment.target.abi.model;
    const stored = opsWith(fn, Op.STORE).map((store) => graph.right(store));
    const choices = phiSources(fn, [target, ...stored]).flatMap((value) =>
      graph.opcode(value) === Op.SELECT ? graph.list(value) : [value],
    );
    if (choices.some((value) => graph.opcode(value) === Op.ADDRESS && pointers.has(graph.number(value)))) return true;
    const holdsOne = (address: bigint): boolean =>
      pointers.has(environment.memory.readInteger(address, pointerSize, fn.dataSpace.isBigEndian) ?? -1n);
    const isOneVariable = graph.opcode(target) === Op.LOAD && graph.opcode(graph.left(target)) === Op.ADDRESS;
    return (
      !isOneVariable &&
      [...this.#namedAddresses()].some((table) => holdsOne(table) || holdsOne(table + BigInt(pointerSize)))
    );
  }

  /**
   * The targets of `goto *(&&base + offsets[i])`, where the table may be written. Nothing but its first contents shows
   * which labels there are, so each case is one of those offsets.
   */
  labelsByOffset(target: Value): JumpTable | undefined {
    const { fn, environment } = this.#state;
    const { graph } = fn;
    const offset = graph.left(target);
    const load = isExtension(graph.opcode(offset)) ? graph.left(offset) : offset;
    const { terms, constant } = asSum(graph, graph.opcode(load) === Op.LOAD ? graph.left(load) : offset);
    const table = terms.find(({ value }) => graph.opcode(value) === Op.ADDRESS);
    if (graph.opcode(load) !== Op.LOAD || table === undefined) return undefined;
    const size = graph.size(load);
    const targets = new Map<bigint, bigint>();
    const first = graph.number(table.value) + constant;
    for (
      let entry = first;
      entry < first + MAX_CASE_DISTANCE && (targets.size < 2 || !this.isNamed(entry));
      entry += BigInt(size)
    ) {
      const number = environment.memory.readInteger(entry, size, fn.dataSpace.isBigEndian);
      const distance = graph.opcode(offset) === Op.INT_ZEXT ? number : number && BigInt.asIntN(8 * size, number);
      const { address } = environment.target.codeAt(graph.number(graph.right(target)) + (distance ?? 0n));
      if (number === undefined || !this.isCase(address)) break;
      targets.set(number, address);
    }
    return targets.size > 1 ? { index: load, targets } : undefined;
  }

  #namedAddresses(): Set<bigint> {
    const { fn } = this.#state;
    this.#named ??= new Set(
      liveValues(fn)
        .filter((value) => fn.graph.opcode(value) === Op.ADDRESS)
        .map((value) => fn.graph.number(value)),
    );
    return this.#named;
  }
}
