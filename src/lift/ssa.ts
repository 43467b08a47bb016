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

import { EMPTY } from "../containers/arrays.ts";
import { dominates } from "../ir/dominators.ts";
import { type Block, Exit, emptyFunction, type FunctionIr } from "../ir/function.ts";
import { type Graph, NONE, newValueList, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import {
  givesFloat,
  isAddOrSubtract,
  isBuiltInEffect,
  isCall,
  isDivision,
  isLiteral,
} from "../pcode/opcode-classes.ts";
import { type AddressSpace, isClearing, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import type { EntryValue } from "../processors/target.ts";
import { needsRelocating } from "../processors/template.ts";
import type { Builder } from "../simplify/builder.ts";
import { Clock } from "../state/clock.ts";
import type { Callee, Environment } from "../state/environment.ts";
import { type FunctionState, initialState, type Parts } from "../state/function-state.ts";
import type { ProblemCode } from "../state/problems.ts";
import type { RegisterUse, RegisterUses } from "../state/register-use.ts";
import type { SourceVariable } from "../state/source-names.ts";
import { overlapInBytes } from "./byte-ranges.ts";
import { CallRegisterTable, CallTranslator, type CurrentRegisters, poppedBy, stackShiftOf } from "./calls.ts";
import { noteSourceNames } from "./debug-names.ts";
import type { Flow, FlowBlock, FlowFacts, FlowRequest } from "./flow-types.ts";
import { HelperCalls } from "./helper-calls.ts";
import { valueOnEntry } from "./inputs.ts";
import { Leftovers } from "./leftovers.ts";
import { type ImplicitRegisters, Liveness, OpUse } from "./liveness.ts";
import { liftLoad, liftStore, type MemoryAccess } from "./memory.ts";
import { RegisterFile, rangeOf } from "./registers.ts";
import type { ExitSite } from "./return-addresses.ts";
import { SsaVariables } from "./ssa-variables.ts";
import { type Allocation, allocate, findChainStores, intoRoom, type StackMove } from "./stack-pointer.ts";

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
  readonly uses: RegisterUses;
}

/** Code that ran out of time before this many instructions is still lifted, so that there is something to show. */
const FEW_INSTRUCTIONS = 256;

export function clockFor(flow: Flow, { deadline }: FlowRequest): Clock {
  const isCutShort =
    flow.instructionCount < FEW_INSTRUCTIONS && flow.outlines.some(({ problem }) => problem === "timeout");
  return new Clock(isCutShort ? Infinity : deadline);
}

export function buildSsa(
  environment: Environment,
  code: LiftRequest,
  graph: Graph,
): { state: FunctionState; moves: StackMove[]; exits: ExitSite[] } {
  const { flow } = code;
  const fn = emptyFunction(graph, environment.target.language);
  fn.blocks = code.blocks.map(({ block }) => block);
  fn.instructionAddresses = new BigUint64Array(flow.instructionCount);
  for (let at = 0; at < flow.instructionCount; at++) fn.instructionAddresses[at] = flow.addressOf(at);
  fn.results = environment.locations.results;

  const state = initialState(fn, environment, clockFor(flow, code.request).deadline);
  state.stack.chainStores = findChainStores(code.flow, environment.locations);
  state.clock.check();
  const translator = new Translator(state, code);
  translator.translate(code);
  return { state, moves: translator.moves, exits: translator.exits };
}

class Translator implements CurrentRegisters {
  readonly moves: StackMove[] = [];
  readonly exits: ExitSite[] = [];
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
  readonly #helpers: HelperCalls;
  readonly #leftovers: Leftovers;
  readonly #callRegisters: CallRegisterTable;
  readonly #entryValues: readonly EntryValue[];
  readonly #registerUses: RegisterUses;
  /** Of the op being translated. */
  readonly #access: MemoryAccess;
  /** The variables that a call may change. */
  readonly #clobbered: readonly number[];
  /** Those of them that no convention preserves. */
  readonly #alwaysClobbered: readonly number[];
  readonly #sourceVariables: readonly SourceVariable[];
  readonly #allocations: Allocation[] = [];
  #block: Block;
  #step = 0;
  #instruction = 0;

  constructor(state: State, { request, flow, facts, uses }: LiftRequest) {
    const { target, locations, fixedRegisters } = state.environment;
    this.#state = state;
    this.#fn = state.fn;
    this.#graph = state.fn.graph;
    this.#builder = state.builder;
    this.#stackPointer = target.abi.stackPointer;
    this.#flow = flow;
    this.#helpers = new HelperCalls(state, flow);
    this.#facts = facts;
    this.#registerUses = uses;
    this.#sourceVariables = state.environment.sourceVariables(request.entry);
    this.#block = state.fn.blocks[0];
    this.#access = {
      block: this.#block,
      ops: EMPTY,
      space: state.fn.dataSpace,
      isVolatile: false,
      isUnaligned: false,
      isUnread: false,
    };
    this.#callRegisters = new CallRegisterTable(flow, locations, request.calleeUpdates);
    // The registers whose value on entry is known: modes, and pointers such as MIPS's `gp`.
    this.#entryValues = target.entryValues(request.entry, request.context).concat(fixedRegisters);
    const steady = this.#entryValues.map(({ register }) => register).concat(this.#stackPointer);
    const implicit = steady.concat(locations.registers, locations.quadHalves);
    if (locations.link !== null) implicit.push(locations.link);
    this.#callRegisters.addNamed(implicit);
    this.#file = new RegisterFile(flow, target.language.interned, implicit);
    const { variableRanges } = this.#file;
    this.#variables = new SsaVariables(state.fn, state.builder, variableRanges, (variable) => this.#initial(variable));
    const registers = Array.from({ length: this.#file.registerCount }, (_, variable) => variable);
    this.#clobbered = this.#without(registers, steady.concat(locations.convention.preserved));
    this.#alwaysClobbered = this.#without(this.#clobbered, locations.mayBePreserved);
    this.#leftovers = new Leftovers(state.environment, flow, this.#file, this.#clobbered);
    this.#calls = new CallTranslator(state, this.#callRegisters, facts, this);
  }

  /** The variables that have no part in any of these registers. */
  #without(variables: readonly number[], registers: readonly Varnode[]): number[] {
    const ranges = registers.map(rangeOf);
    return variables.filter((variable) => {
      let at = 0;
      while (at < ranges.length && !overlapInBytes(ranges[at], this.#file.variableRanges[variable])) at++;
      return at === ranges.length;
    });
  }

  translate({ blocks }: LiftRequest): void {
    const implicit: ImplicitRegisters = {
      calls: this.#callRegisters,
      leftovers: this.#leftovers,
      locations: this.#state.environment.locations,
      clobbered: this.#clobbered,
      keepsAll: this.#sourceVariables.length > 0,
    };
    const liveness = new Liveness(this.#flow, blocks, this.#file, implicit, this.#state.clock);
    for (let variable = 0; variable < this.#file.variableRanges.length; variable++) {
      if (liveness.mayNeedPhi(variable)) this.#placePhis(variable, liveness);
    }
    this.#variables.rename((block) => {
      this.#block = block;
      this.#access.block = block;
      if (block.index === 0) this.#enter();
      else this.#translateBlock(blocks[block.index], liveness.uses);
    });
  }

  #placePhis(variable: number, liveness: Liveness): void {
    const { blocks } = this.#fn;
    this.#state.clock.check();
    for (let index = 1; index < blocks.length; index++) {
      if (liveness.isWrittenIn(index, variable)) this.#variables.addWriter(blocks[index]);
    }
    this.#variables.placePhis(variable, ({ index }) => liveness.isLiveAtStart(index, variable));
  }

  forget(isIndirect: boolean): void {
    const clobbered = isIndirect ? this.#alwaysClobbered : this.#clobbered;
    for (let at = 0; at < clobbered.length; at++) {
      this.#variables.set(clobbered[at], this.#builder.undefinedValue(this.#file.variableRanges[clobbered[at]].size));
    }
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
    this.write(
      this.#stackPointer,
      this.#builder.offsetBy(frame, -stackShiftOf(this.#state.environment.locations)),
      true,
    );
    for (const { register, value, isAddress } of this.#entryValues) {
      this.write(register, this.#graph.literal(isAddress ? Op.ADDRESS : Op.CONSTANT, register.size, value));
    }
  }

  /** `uses` has an `OpUse` for each op of the function. */
  #translateBlock({ block, firstStep, endStep, instruction: first, tailCallee }: FlowBlock, uses: Uint8Array): void {
    const flow = this.#flow;
    for (let step = firstStep; step < endStep; step++) {
      const instruction = flow.instructionAt(step);
      const { from, to, ownOps } = flow.segmentAt(step);
      const { ops, problem } = flow.outlines[instruction];
      const firstOp = flow.firstOpOf(instruction);
      if (instruction % 64 === 0) this.#state.clock.check();
      this.#step = step;
      this.#instruction = instruction;
      this.#access.ops = ownOps;
      this.#graph.currentOrigin = instruction;
      if (problem !== null) this.#trap(problem);
      for (let at = from; at < to; at++) {
        const use = uses[firstOp + at];
        this.#access.isUnread = use === OpUse.Unread;
        if (use !== OpUse.Dead) this.#translateOp(ops[at], use === OpUse.Whole);
      }
      if (this.#sourceVariables.length > 0 && to === ops.length) this.#noteSourceNames();
    }
    if (tailCallee === null) return;
    this.#instruction = first;
    this.#graph.currentOrigin = first;
    this.#call(NONE, tailCallee, true, this.#registerUses.atTailCall(block));
    if (block.exit === Exit.Return) this.#return();
  }

  #trap(code: ProblemCode): void {
    const address = this.#flow.addressOf(this.#instruction);
    this.#fn.missingCode.set(this.#append(Op.TRAP, 0, []), { code, reason: MISSING_CODE[code] ?? code, address });
  }

  #noteSourceNames(): void {
    const read = (register: Varnode): Value => this.read(register);
    noteSourceNames(this.#state, this.#sourceVariables, this.#flow, this.#instruction, this.#file, read);
  }

  #translateOp({ opcode, output, inputs, isUnaligned }: RawOp, discardsRest: boolean): void {
    this.#access.isUnaligned = isUnaligned === true;
    switch (opcode) {
      case Op.BRANCH:
        return;
      case Op.CBRANCH:
        if (this.#block.exit === Exit.Branch) {
          const condition = this.read(inputs[1]);
          this.#block.condition = this.#builder.make(
            Op.INT_NOTEQUAL,
            1,
            condition,
            this.#builder.smallConstant(inputs[1].size, 0),
          );
        }
        return;
      case Op.BRANCHIND:
        if (this.#block.exit === Exit.Switch) {
          this.#block.condition = this.read(inputs[0]);
        } else {
          this.#callHere(this.read(inputs[0]), true);
          if (this.#block.exit === Exit.Return) this.#return();
        }
        return;
      case Op.CALL:
        this.#callHere(NONE, false);
        return;
      case Op.CALLIND:
        this.#callHere(this.read(inputs[0]), false);
        return;
      case Op.RETURN:
        this.#state.stack.stackPop =
          this.#facts.returns.get(this.#flow.addressOf(this.#instruction)) ??
          poppedBy(this.#access.ops, this.#state.environment.locations);
        this.#state.stack.returnChecks.push({
          block: this.#block,
          at: this.#fn.stackChecks.push(this.read(this.#stackPointer)) - 1,
        });
        this.#noteExit(this.read(inputs[0]), false);
        this.#return();
        return;
      case Op.STORE:
        if (!this.#isReturnAddressPush(inputs[2])) {
          this.#store(this.#fn.spaces[Number(inputs[0].offset)], this.read(inputs[1]), this.read(inputs[2]), false);
        }
        return;
      default: {
        let value = this.#compute(opcode, output?.size ?? 0, inputs);
        // A second `alloca` of the same size makes the same sum, which is its own business.
        if (this.#allocations.length > 0 && isAddOrSubtract(opcode) && output !== this.#stackPointer)
          value = this.#intoRooms(value);
        if (opcode === Op.INT_ADD && output === this.#stackPointer)
          this.#state.stack.stackIncrements.add(this.#instruction);
        else if (opcode === Op.INT_ADD) this.#noteFrameStep(inputs[0], value);
        if (output !== null) this.write(output, value, discardsRest);
      }
    }
  }

  /** Notes `lea rax, [rbp - 48]; add rax, 8`: an address in the frame that is reached from the start of its object. */
  #noteFrameStep(register: Varnode, sum: Value): void {
    const to = register.space.kind === SpaceKind.Register ? this.#builder.frameOffset(sum) : undefined;
    // A step from the frame pointer says nothing. That is no argument or result register, so it has no mask.
    if (to === undefined || this.#state.environment.locations.maskOf(register) === 0) return;
    const from = this.#builder.frameOffset(this.read(register));
    if (from !== undefined && from < to) this.#state.stack.objectStarts.set(to, from);
  }

  /** The value of an op that does not transfer control. */
  #compute(opcode: Op, size: number, inputs: readonly Varnode[]): Value {
    switch (opcode) {
      case Op.COPY:
        return inputs[0].size === size ? this.read(inputs[0]) : this.#builder.resize(this.read(inputs[0]), size);
      case Op.LOAD:
        return this.#load(this.#fn.spaces[Number(inputs[0].offset)], this.read(inputs[1]), size, false);
      case Op.SUBPIECE: {
        const offset = Number(inputs[1].offset);
        const available = Math.min(size, inputs[0].size - offset);
        if (available <= 0) return this.#builder.constant(size, 0n);
        return this.#builder.resize(this.#builder.slice(this.read(inputs[0]), offset, available), size);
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
    // Its operand need not be a variable at all.
    if (isClearing(opcode, inputs)) return this.#builder.constant(size, 0n);
    if (isBuiltInEffect(opcode)) return this.#append(opcode, size, this.#readAll(inputs));
    const a = this.read(inputs[0]);
    const b = inputs.length > 1 ? this.read(inputs[1]) : NONE;
    const c = inputs.length > 2 ? this.read(inputs[2]) : NONE;
    const rounded = givesFloat(opcode) ? this.#helpers.float(this.#block, opcode, size, [a, b, c]) : NONE;
    if (rounded !== NONE) return rounded;
    const value = this.#builder.make(opcode, size, a, b, c);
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
    return this.#helpers.call(this.#block, name, size, this.#readAll(inputs));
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

  /** A varnode of the instruction's template, as it is at the instruction's address. */
  #relocated(varnode: Varnode): Varnode {
    if (!needsRelocating(varnode)) return varnode;
    const { space, size, isPcRelative } = varnode;
    return {
      space,
      offset: this.#flow.code.offsetOf(this.#flow.rowOf(this.#instruction), varnode),
      size,
      id: -1,
      isPcRelative,
    };
  }

  #readAll(varnodes: readonly Varnode[]): Value[] {
    const values = newValueList(varnodes.length);
    for (let at = 0; at < varnodes.length; at++) values[at] = this.read(varnodes[at]);
    return values;
  }

  read(given: Varnode): Value {
    const { id, size, space } = given;
    if (id >= 0)
      return this.#variables.read(this.#file.firstVariableOf(id), this.#file.startOf(id), size, space.isBigEndian);
    const varnode = this.#relocated(given);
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

  write(varnode: Varnode, value: Value, discardsRest = false): void {
    const { id, size, space } = varnode;
    if (id >= 0) {
      const written = varnode === this.#stackPointer && this.#block.index > 0 ? this.#moveStackPointer(value) : value;
      const file = this.#file;
      this.#variables.write(file.firstVariableOf(id), file.startOf(id), size, space.isBigEndian, written, discardsRest);
    } else if (space.kind === SpaceKind.Memory) {
      const place = this.#relocated(varnode);
      this.#store(space, this.#pointerTo(place), value, this.#state.environment.target.isVolatile(place));
    }
  }

  /** Notes a new value of the stack pointer. Gives the value to use for it, which differs for an `alloca`. */
  #moveStackPointer(after: Value): Value {
    const offset = this.#builder.frameOffset(after);
    if (offset !== undefined) {
      this.#fn.lowestStackOffset = Math.min(this.#fn.lowestStackOffset, offset);
      return after;
    }
    const before = this.read(this.#stackPointer);
    const instruction = this.#instruction;
    const address = this.#flow.addressOf(instruction);
    const allocation = this.#facts.allocations.has(address)
      ? allocate(this.#state, this.#block, before, after)
      : undefined;
    const moved = allocation?.top ?? after;
    if (allocation !== undefined) {
      this.#allocations.push(allocation);
      // Some compilers work the new top out in another register, and go on to use that.
      for (let variable = 0; variable < this.#file.registerCount; variable++) {
        this.#variables.set(variable, intoRoom(this.#state, allocation, this.#variables.get(variable)));
      }
    }
    const at = this.#fn.stackChecks.push(before, moved) - 2;
    this.moves.push({ instruction, address, block: this.#block, at, room: allocation?.room ?? NONE });
    return moved;
  }

  #intoRooms(sum: Value): Value {
    let value = sum;
    for (const allocation of this.#allocations) {
      if (dominates(allocation.block, this.#block)) value = intoRoom(this.#state, allocation, value);
    }
    return value;
  }

  #accessTo(space: AddressSpace, isVolatile: boolean): MemoryAccess {
    this.#access.space = space;
    this.#access.isVolatile = isVolatile;
    return this.#access;
  }

  #load(space: AddressSpace, pointer: Value, size: number, isVolatile: boolean): Value {
    return liftLoad(this.#state, this.#accessTo(space, isVolatile), pointer, size);
  }

  #store(space: AddressSpace, pointer: Value, value: Value, isVolatile: boolean): void {
    liftStore(this.#state, this.#accessTo(space, isVolatile), pointer, value);
  }

  /** The C call does that by itself, so the store is left out. */
  #isReturnAddressPush(stored: Varnode): boolean {
    const { ops } = this.#access;
    const { locations, target } = this.#state.environment;
    if (!isCall(ops[ops.length - 1].opcode)) return false;
    const value = this.read(stored);
    if (locations.convention.stackShift === 0 || !isLiteral(this.#graph.opcode(value))) return false;
    return (
      this.#graph.number(value) === this.#flow.endOf(this.#instruction) / BigInt(target.language.codeSpace.wordSize)
    );
  }

  #callHere(target: Value, isTail: boolean): void {
    this.#call(target, this.#flow.calleeAt(this.#step), isTail, this.#registerUses.atCall(this.#step));
    const { isBigEndian } = this.#stackPointer.space;
    for (const { variable, start, size } of this.#leftovers.at(this.#step)) {
      const value = this.#builder.leaf(Op.UNDEFINED, size, this.#fn.calls.length);
      this.#variables.write(variable, start, size, isBigEndian, value, false);
    }
  }

  #call(target: Value, callee: Callee | null, isTail: boolean, registerUse: RegisterUse): void {
    const address = this.#flow.addressOf(this.#instruction);
    const { link } = this.#state.environment.locations;
    if (isTail && link !== null) this.#noteExit(this.read(link), true);
    this.#calls.translate(this.#block, { target, address, callee, isTail, registerUse });
  }

  #noteExit(returnAddress: Value, isTailCall: boolean): void {
    const at = this.#fn.stackChecks.push(returnAddress, this.read(this.#stackPointer)) - 2;
    this.exits.push({ address: this.#flow.addressOf(this.#instruction), block: this.#block, at, isTailCall });
  }

  #return(): void {
    this.#append(Op.RETURN, 0, this.#readAll(this.#fn.results));
  }
}
