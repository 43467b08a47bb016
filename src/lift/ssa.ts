// Builds the SSA graph from the p-code of a function's instructions. `--dump-ir ssa` shows the result.
//
//     lea eax, [rdi + rdi*2]              v1:8 = INPUT [RDI]
//     ret                       gives     v2:4 = SUBPIECE [0] v1
//                                         v3:4 = INT_MULT v2, 0x3:4      ...
//
// Registers become values. Memory stays loads and stores, the stack included: the stack pointer is only the value FRAME
// plus a constant. Calls and returns get every register that they might use.
//
// Layer: lift. It may import state and the layers before that.
import { type Block, Exit, emptyFunction, type FunctionIr } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { isBuiltInEffect, isCall, isDivision, isLiteral } from "../pcode/opcode-classes.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { EntryValue } from "../processors/target.ts";
import type { Builder } from "../simplify/builder.ts";
import type { Environment } from "../state/environment.ts";
import { type FunctionState, initialState, type Parts } from "../state/function-state.ts";
import type { ProblemCode } from "../state/problems.ts";
import { RegisterUse } from "../state/register-use.ts";
import type { SourceVariable } from "../state/source-names.ts";
import { CallTranslator, poppedBy, registersOfCalls, stackShiftOf } from "./calls.ts";
import { findDeadOps, OpUse } from "./dead-ops.ts";
import { noteSourceNames } from "./debug-names.ts";
import type { Flow, FlowBlock, FlowFacts, FlowInstruction, FlowRequest } from "./flow-types.ts";
import { valueOnEntry } from "./inputs.ts";
import { liftLoad, liftStore, type MemoryAccess } from "./memory.ts";
import { RegisterFile, rangeOf } from "./registers.ts";
import { SsaVariables } from "./ssa-variables.ts";
import { allocate, findChainStores, type StackMove } from "./stack-pointer.ts";

type State = Parts<"fn" | "builder" | "environment" | "sites" | "stack" | "sourceNames" | "clock">;

const MISSING_CODE: Partial<Record<ProblemCode, string>> = {
  bad_instruction: "bytes that are no instruction",
  unimplemented_instruction: "an instruction that the processor data does not describe",
  outside_memory: "control leaves the memory given",
  instruction_limit: "maxInstructions is used up",
  timeout: "timeoutMs is used up",
};

/** The code of a function, and what is known of it before it has a graph. */
export interface LiftRequest {
  readonly request: FlowRequest;
  readonly flow: Flow;
  readonly facts: FlowFacts;
  /** As `orderBlocks` gives them. */
  readonly blocks: readonly FlowBlock[];
  /** By block: the use of the registers before each of its calls, in order. */
  readonly usesAtCalls: readonly (readonly RegisterUse[])[];
}

/** Code that ran out of time before this many instructions is still lifted, so that there is something to show. */
const FEW_INSTRUCTIONS = 256;

export function buildSsa(
  environment: Environment,
  code: LiftRequest,
  graph: Graph,
): { state: FunctionState; moves: StackMove[] } {
  const { instructions } = code.flow;
  const fn = emptyFunction(graph, environment.target.language);
  fn.blocks = code.blocks.map(({ block }) => block);
  fn.instructionAddresses = instructions.map(({ address }) => address);
  fn.results = environment.locations.results;

  const isCutShort =
    instructions.length < FEW_INSTRUCTIONS && instructions.some(({ problem }) => problem === "timeout");
  const state = initialState(fn, environment, isCutShort ? Infinity : code.request.deadline);
  state.stack.chainStores = findChainStores(code.flow, environment.locations);
  state.clock.check();
  const translator = new Translator(state, code);
  translator.translate(code);
  return { state, moves: translator.moves };
}

class Translator {
  readonly moves: StackMove[] = [];
  readonly #state: State;
  readonly #fn: FunctionIr;
  readonly #graph: Graph;
  readonly #builder: Builder;
  readonly #stackPointer: Varnode;
  readonly #flow: Flow;
  readonly #facts: FlowFacts;
  readonly #file: RegisterFile;
  readonly #variables: SsaVariables;
  readonly #calls: CallTranslator;
  /** The registers that calls and returns may use. */
  readonly #conventional: Varnode[];
  /** The variables that a call may change. */
  readonly #clobbered: number[] = [];
  readonly #sourceVariables: readonly SourceVariable[];
  #block: Block;
  /** Of the op being translated. */
  #isUnaligned = false;
  /** For the block's calls that are still to come, last first. */
  #registerUses: RegisterUse[] = [];

  constructor(state: State, { request, flow, facts }: LiftRequest) {
    const { target, locations } = state.environment;
    this.#state = state;
    this.#fn = state.fn;
    this.#graph = state.fn.graph;
    this.#builder = state.builder;
    this.#stackPointer = target.abi.stackPointer;
    this.#flow = flow;
    this.#facts = facts;
    this.#sourceVariables = state.environment.sourceVariables(request.entry);
    this.#block = state.fn.blocks[0];
    this.#conventional = [this.#stackPointer, ...registersOfCalls(flow, locations, request.calleeUpdates)].filter(
      ({ id }) => id >= 0,
    );
    const controls = this.#entryValues().map(({ register }) => register);
    this.#file = new RegisterFile(flow, [...this.#conventional, ...controls]);
    const { variableRanges, registerCount } = this.#file;
    this.#variables = new SsaVariables(state.fn, state.builder, variableRanges, (variable) => this.#initial(variable));
    const kept = [this.#stackPointer, ...locations.convention.preserved, ...controls].map(rangeOf);
    for (let variable = 0; variable < registerCount; variable++) {
      const { start, size } = variableRanges[variable];
      if (!kept.some((range) => range.start < start + size && start < range.start + range.size))
        this.#clobbered.push(variable);
    }
    this.#calls = new CallTranslator(state, request.calleeUpdates, facts, {
      read: (register) => this.#read(register),
      write: (register, value) => this.#write(register, value),
      forget: () => {
        for (const variable of this.#clobbered)
          this.#variables.set(variable, this.#builder.undefinedValue(variableRanges[variable].size));
      },
    });
  }

  translate({ blocks, usesAtCalls }: LiftRequest): void {
    const { uses, writers } = findDeadOps(blocks, this.#file, this.#clobbered, this.#conventional);
    this.#state.clock.check();
    this.#variables.placePhis(writers);
    this.#variables.rename((block) => {
      this.#block = block;
      this.#registerUses = usesAtCalls[block.index].toReversed();
      if (block.index === 0) this.#enter();
      else this.#translateBlock(blocks[block.index], uses[block.index]);
    });
  }

  /** The registers whose value on entry is known: modes, and pointers such as MIPS's `gp`. */
  #entryValues(): readonly EntryValue[] {
    const { target, fixedRegisters } = this.#state.environment;
    return [...target.entryValues(this.#flow.instructions[0].address), ...fixedRegisters];
  }

  /** A variable's value on entry. A temporary has none. */
  #initial(variable: number): Value {
    const range = this.#file.variableRanges[variable];
    if (variable >= this.#file.registerCount) return this.#builder.undefinedValue(range.size);
    return valueOnEntry(this.#state, range);
  }

  /** Fills the entry block, which has no instruction. */
  #enter(): void {
    const frame = this.#builder.leaf(Op.FRAME, this.#stackPointer.size);
    this.#write(
      this.#stackPointer,
      this.#builder.withNumber(Op.INT_ADD, frame, -stackShiftOf(this.#state.environment.locations)),
      true,
    );
    for (const { register, value, isAddress } of this.#entryValues()) {
      this.#write(register, this.#graph.literal(isAddress ? Op.ADDRESS : Op.CONSTANT, register.size, value));
    }
  }

  /** `uses` has a verdict on each op, last op first. */
  #translateBlock({ block, runs, instruction: first, tailCallee }: FlowBlock, uses: readonly OpUse[]): void {
    let remaining = uses.length;
    for (const { instruction, from, to } of runs) {
      if (instruction.index % 64 === 0) this.#state.clock.check();
      this.#graph.currentOrigin = instruction.index;
      if (instruction.problem !== null) {
        const reason = MISSING_CODE[instruction.problem] ?? instruction.problem;
        this.#fn.missingCode.set(this.#append(Op.TRAP, 0, []), {
          code: instruction.problem,
          reason,
          address: instruction.address,
        });
      }
      for (let at = from; at < to; at++) {
        const use = uses[--remaining];
        if (use !== OpUse.Dead) this.#translateOp(instruction.ops[at], instruction, use === OpUse.Whole);
      }
      if (this.#sourceVariables.length > 0 && to === instruction.ops.length)
        noteSourceNames(this.#state, this.#sourceVariables, instruction, this.#file, (register) =>
          this.#read(register),
        );
    }
    if (tailCallee === null) return;
    this.#graph.currentOrigin = first.index;
    this.#call(NONE, first, tailCallee, true);
    if (block.exit === Exit.Return) this.#return();
  }

  #translateOp(
    { opcode, output, inputs, isUnaligned }: RawOp,
    instruction: FlowInstruction,
    discardsRest: boolean,
  ): void {
    this.#isUnaligned = isUnaligned === true;
    switch (opcode) {
      case Op.BRANCH:
        return;
      case Op.CBRANCH:
        if (this.#block.exit === Exit.Branch) {
          const condition = this.#read(inputs[1]);
          this.#block.condition = this.#builder.make(
            Op.INT_NOTEQUAL,
            1,
            condition,
            this.#builder.constant(inputs[1].size, 0n),
          );
        }
        return;
      case Op.BRANCHIND:
        if (this.#block.exit === Exit.Switch) {
          this.#block.condition = this.#read(inputs[0]);
        } else {
          this.#call(this.#read(inputs[0]), instruction, instruction.callee, true);
          if (this.#block.exit === Exit.Return) this.#return();
        }
        return;
      case Op.CALL:
        this.#call(NONE, instruction, instruction.callee, false);
        return;
      case Op.CALLIND:
        this.#call(this.#read(inputs[0]), instruction, instruction.callee, false);
        return;
      case Op.RETURN:
        this.#state.stack.stackPop =
          this.#facts.returns.get(instruction.address) ?? poppedBy(instruction.ops, this.#state.environment.locations);
        this.#state.stack.returnChecks.push(this.#fn.stackChecks.push(this.#read(this.#stackPointer)) - 1);
        this.#return();
        return;
      case Op.STORE:
        if (!this.#isReturnAddressPush(inputs[2], instruction)) {
          this.#store(this.#fn.spaces[Number(inputs[0].offset)], this.#read(inputs[1]), this.#read(inputs[2]), false);
        }
        return;
      default: {
        const value = this.#compute(opcode, output?.size ?? 0, inputs);
        if (opcode === Op.INT_ADD && output === this.#stackPointer)
          this.#state.stack.stackIncrements.add(instruction.index);
        else if (opcode === Op.INT_ADD) this.#noteFrameStep(inputs[0], value);
        if (output !== null) this.#write(output, value, discardsRest);
      }
    }
  }

  /** Notes `lea rax, [rbp - 48]; add rax, 8`: an address in the frame that is reached from the start of its object. */
  #noteFrameStep(register: Varnode, sum: Value): void {
    const to = register.space.kind === SpaceKind.Register ? this.#builder.frameOffset(sum) : undefined;
    // A step from the frame pointer says nothing. That is no argument or result register, so it has no mask.
    if (to === undefined || this.#state.environment.locations.maskOf(register) === 0) return;
    const from = this.#builder.frameOffset(this.#read(register));
    if (from !== undefined && from < to) this.#state.stack.objectStarts.set(to, from);
  }

  /** The value of an op that does not transfer control. */
  #compute(opcode: Op, size: number, inputs: readonly Varnode[]): Value {
    switch (opcode) {
      case Op.COPY:
        return inputs[0].size === size ? this.#read(inputs[0]) : this.#builder.resize(this.#read(inputs[0]), size);
      case Op.LOAD:
        return this.#load(this.#fn.spaces[Number(inputs[0].offset)], this.#read(inputs[1]), size, false);
      case Op.SUBPIECE: {
        const offset = Number(inputs[1].offset);
        const available = Math.min(size, inputs[0].size - offset);
        if (available <= 0) return this.#builder.constant(size, 0n);
        return this.#builder.resize(this.#builder.slice(this.#read(inputs[0]), offset, available), size);
      }
      case Op.THREAD_POINTER:
        return this.#builder.leaf(opcode, size);
      case Op.CALLOTHER:
        return this.#opaque(
          this.#state.environment.target.language.userOps[Number(inputs[0].offset)] ?? "unknown",
          size,
          inputs.slice(1),
        );
      case Op.CPOOLREF:
      case Op.NEW:
        return this.#opaque(opcode === Op.NEW ? "new_object" : "constant_pool", size, inputs);
      default:
    }
    if (isBuiltInEffect(opcode))
      return this.#append(
        opcode,
        size,
        inputs.map((input) => this.#read(input)),
      );
    const a = this.#read(inputs[0]);
    const b = inputs.length > 1 ? this.#read(inputs[1]) : NONE;
    const value = this.#builder.make(opcode, size, a, b, inputs.length > 2 ? this.#read(inputs[2]) : NONE);
    return isDivision(opcode) ? this.#pinDivision(value) : value;
  }

  /** A division may trap, so it must stay behind the test of its divisor: it gets a place in its block. */
  #pinDivision(value: Value): Value {
    const graph = this.#graph;
    const opcode = graph.opcode(value);
    if (opcode === Op.INT_ZEXT) return this.#builder.resize(this.#pinDivision(graph.left(value)), graph.size(value));
    if (!isDivision(opcode) || graph.isPinned(value)) return value;
    const pinned = graph.create(opcode, graph.size(value), graph.left(value), graph.right(value), 0);
    this.#block.ops.push(pinned);
    return pinned;
  }

  /** An operation whose meaning the processor data does not give. */
  #opaque(name: string, size: number, inputs: readonly Varnode[]): Value {
    return this.#append(
      Op.CALLOTHER,
      size,
      inputs.map((input) => this.#read(input)),
      this.#fn.opaqueNames.push(name) - 1,
    );
  }

  #append(opcode: Op, size: number, inputs: Value[], extra = 0): Value {
    const op = this.#graph.createWithList(opcode, size, inputs, extra);
    this.#block.ops.push(op);
    return op;
  }

  /** The address of a varnode that is a fixed place in memory. */
  #pointerTo({ space, offset, isPcRelative }: Varnode): Value {
    const size =
      space === this.#fn.dataSpace ? this.#state.environment.target.abi.model.pointerSize : space.addressSize;
    return this.#graph.literal(isPcRelative ? Op.ADDRESS : Op.CONSTANT, size, offset / BigInt(space.wordSize));
  }

  #read(varnode: Varnode): Value {
    if (varnode.id >= 0) return this.#variables.read(this.#file.spanOf(varnode));
    if (varnode.space.kind === SpaceKind.Constant) {
      const isAddress = varnode.isPcRelative && varnode.size === this.#state.environment.target.abi.model.pointerSize;
      return this.#graph.literal(isAddress ? Op.ADDRESS : Op.CONSTANT, varnode.size, varnode.offset);
    }
    return this.#load(
      varnode.space,
      this.#pointerTo(varnode),
      varnode.size,
      this.#state.environment.target.isVolatile(varnode),
    );
  }

  #write(varnode: Varnode, value: Value, discardsRest = false): void {
    if (varnode.id >= 0) {
      const written = varnode === this.#stackPointer && this.#block.index > 0 ? this.#moveStackPointer(value) : value;
      this.#variables.write(this.#file.spanOf(varnode), written, discardsRest);
    } else if (varnode.space.kind === SpaceKind.Memory) {
      this.#store(varnode.space, this.#pointerTo(varnode), value, this.#state.environment.target.isVolatile(varnode));
    }
  }

  /** Notes a new value of the stack pointer. Gives the value to use for it, which differs for an `alloca`. */
  #moveStackPointer(after: Value): Value {
    const graph = this.#graph;
    const offset = this.#builder.frameOffset(after);
    if (offset !== undefined) {
      this.#fn.lowestStackOffset = Math.min(this.#fn.lowestStackOffset, offset);
      return after;
    }
    const before = this.#read(this.#stackPointer);
    const instruction = this.#flow.instructions[graph.currentOrigin];
    let moved = after;
    if (this.#facts.allocations.has(instruction.address)) {
      moved = allocate(this.#state, this.#block, before, after);
      // Some compilers work the new top out in another register, and go on to use that.
      for (let variable = 0; variable < this.#file.variableRanges.length; variable++) {
        if (this.#variables.get(variable) === after) this.#variables.set(variable, moved);
      }
    }
    this.moves.push({ instruction, block: this.#block, at: this.#fn.stackChecks.push(before, moved) - 2 });
    return moved;
  }

  #access(space: AddressSpace, isVolatile: boolean): MemoryAccess {
    const instruction = this.#flow.instructions[this.#graph.currentOrigin];
    return { block: this.#block, instruction, space, isVolatile, isUnaligned: this.#isUnaligned };
  }

  #load(space: AddressSpace, pointer: Value, size: number, isVolatile: boolean): Value {
    return liftLoad(this.#state, this.#access(space, isVolatile), pointer, size);
  }

  #store(space: AddressSpace, pointer: Value, value: Value, isVolatile: boolean): void {
    liftStore(this.#state, this.#access(space, isVolatile), pointer, value);
  }

  /** The C call does that by itself, so the store is left out. */
  #isReturnAddressPush(stored: Varnode, instruction: FlowInstruction): boolean {
    const last = instruction.ops[instruction.ops.length - 1].opcode;
    if (!isCall(last)) return false;
    const value = this.#read(stored);
    const opcode = this.#graph.opcode(value);
    const returnAddress =
      (instruction.address + BigInt(instruction.decoded?.span ?? 0)) /
      BigInt(this.#state.environment.target.language.codeSpace.wordSize);
    return (
      this.#state.environment.locations.convention.stackShift !== 0 &&
      isLiteral(opcode) &&
      this.#graph.number(value) === returnAddress
    );
  }

  #call(target: Value, instruction: FlowInstruction, callee: FlowInstruction["callee"], isTail: boolean): void {
    const registerUse = this.#registerUses.pop() ?? new RegisterUse();
    this.#calls.translate(this.#block, { target, address: instruction.address, callee, isTail, registerUse });
  }

  #return(): void {
    this.#append(
      Op.RETURN,
      0,
      this.#fn.results.map((register) => this.#read(register)),
    );
  }
}
