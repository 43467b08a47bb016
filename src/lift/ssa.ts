import { allocate, findChainStores, type StackMove } from "../frame/dynamic.ts";
import { computeDominators, reversePostorder } from "../ir/dominators.ts";
import { type Block, Exit, type FunctionIr, isDivision, UNALIGNED, VOLATILE } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import { findRegisterUses, type RegisterUse, type RegisterUses } from "../signatures/local/register-use.ts";
import { Builder } from "../simplify/builder.ts";
import type { Environment, FunctionState } from "../state/environment.ts";
import { overlaps } from "../state/locations.ts";
import { Findings, OutOfTime, type ProblemCode } from "../state/problems.ts";
import { SourceNames, type SourceVariable } from "../state/source-names.ts";
import { CallTranslator, registersOfCalls, stackShiftOf } from "./calls.ts";
import type { Flow, FlowBlock, FlowFacts, FlowInstruction, FlowRequest } from "./flow.ts";
import { foldLoad, poppedBy } from "./linkage.ts";
import { findDeadOps, OpUse, RegisterFile, rangeOf } from "./registers.ts";
import { SsaVariables } from "./ssa-variables.ts";

const MISSING_CODE: Partial<Record<ProblemCode, string>> = {
  bad_instruction: "bytes that are no instruction",
  unimplemented_instruction: "an instruction that the processor data does not describe",
  outside_memory: "control leaves the memory given",
  instruction_limit: "maxInstructions is used up",
  timeout: "timeoutMs is used up",
};

/** Turns the raw p-code of a function into the graph. Calls and returns get every register that they might use. */
export function buildSsa(
  environment: Environment,
  request: FlowRequest,
  flow: Flow,
  facts: FlowFacts,
  graph: Graph,
): { state: FunctionState; moves: StackMove[] } {
  const { language } = environment.target;
  const all = flow.blocks.map(({ block }) => block);
  const blocks = reversePostorder(all[0], all);
  for (const block of blocks) block.predecessors = block.predecessors.filter(({ index }) => index >= 0);
  computeDominators(blocks);
  const ordered: FlowBlock[] = new Array(blocks.length);
  for (const flowBlock of flow.blocks) if (flowBlock.block.index >= 0) ordered[flowBlock.block.index] = flowBlock;
  const registerUses = findRegisterUses(ordered, environment.locations);
  const fn: FunctionIr = {
    graph,
    spaces: language.spaces,
    dataSpace: language.dataSpace,
    blocks,
    instructionAddresses: flow.instructions.map(({ address }) => address),
    inputs: [],
    firstParameter: null,
    calls: [],
    results: environment.locations.results,
    opaqueNames: [],
    missingCode: new Map(),
    stackChecks: [],
    symbols: [],
    lowestStackOffset: 0,
    frame: null,
  };
  // What was decoded in time is worth showing, and it is little.
  const deadline =
    flow.instructions.some(({ problem }) => problem === "timeout") && flow.instructions.length < 256
      ? Infinity
      : request.deadline;
  const state: FunctionState = {
    fn,
    builder: new Builder(graph, (base, distance) => environment.movesAnchor(base, distance)),
    environment,
    findings: new Findings(),
    sites: [],
    useAtExit: registerUses.atExit,
    stackPop: 0,
    isUnoptimised: false,
    varargs: null,
    prototype: null,
    chainStores: findChainStores(flow, environment.locations),
    stackIncrements: new Set(),
    returnChecks: [],
    objectStarts: new Map(),
    sourceNames: new SourceNames(),
    checkTime: OutOfTime.after(deadline),
  };
  state.checkTime();
  const translator = new Translator(state, request, flow, facts);
  translator.translate(ordered, registerUses);
  return { state, moves: translator.moves };
}

class Translator {
  readonly moves: StackMove[] = [];
  readonly #state: FunctionState;
  readonly #fn: FunctionIr;
  readonly #graph: Graph;
  readonly #builder: Builder;
  readonly #stackPointer: Varnode;
  readonly #flow: Flow;
  readonly #facts: FlowFacts;
  readonly #file: RegisterFile;
  readonly #variables: SsaVariables;
  readonly #calls: CallTranslator;
  readonly #conventional: Varnode[];
  readonly #clobbered: number[] = [];
  readonly #sourceVariables: readonly SourceVariable[];
  #block: Block;
  /** Of the op being translated. */
  #isUnaligned = false;
  /** For the block's calls that are still to come, last first. */
  #registerUses: RegisterUse[] = [];

  constructor(state: FunctionState, request: FlowRequest, flow: Flow, facts: FlowFacts) {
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

  translate(ordered: readonly FlowBlock[], { atCalls }: RegisterUses): void {
    const { uses, writers } = findDeadOps(ordered, this.#file, this.#clobbered, this.#conventional);
    this.#state.checkTime();
    this.#variables.placePhis(writers);
    this.#variables.rename((block) => {
      this.#block = block;
      this.#registerUses = atCalls[block.index].toReversed();
      if (block.index === 0) this.#enter();
      else this.#translateBlock(ordered[block.index], uses[block.index]);
    });
  }

  #entryValues(): ReturnType<Environment["target"]["entryValues"]> {
    const { target, fixedRegisters } = this.#state.environment;
    return [...target.entryValues(this.#flow.instructions[0].address), ...fixedRegisters];
  }

  /** A register's value on entry, in pieces that match the locations. */
  #initial(variable: number): Value {
    const { start, size } = this.#file.variableRanges[variable];
    if (variable >= this.#file.registerCount) return this.#builder.undefinedValue(size);
    const { target, locations } = this.#state.environment;
    const { registerSpace } = target.language;
    const whole = target.language.varnode(registerSpace, BigInt(start), size);
    const inside =
      locations.maskOf(whole) === 0 ? [] : locations.registers.filter((location) => overlaps(location, whole));
    let value = NONE;
    for (let at = start; at < start + size; ) {
      const starting = inside.filter(({ offset }) => offset === BigInt(at)).map((location) => location.size);
      const later = inside.map(({ offset }) => Number(offset) - at).filter((distance) => distance > 0);
      const length = Math.min(start + size - at, starting.length > 0 ? Math.max(...starting) : Math.min(...later));
      const input = this.#input(target.language.varnode(registerSpace, BigInt(at), length));
      if (value === NONE) value = input;
      else value = registerSpace.isBigEndian ? this.#builder.join(value, input) : this.#builder.join(input, value);
      at += length;
    }
    return value;
  }

  #input(register: Varnode): Value {
    const inputs = this.#fn.inputs;
    let index = inputs.findIndex((input) => input.kind === "register" && input.register === register);
    if (index < 0) index = inputs.push({ kind: "register", register }) - 1;
    return this.#builder.leaf(Op.INPUT, register.size, index);
  }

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

  #translateBlock({ block, runs, instruction: first, tailCallee }: FlowBlock, uses: readonly OpUse[]): void {
    let remaining = uses.length;
    for (const { instruction, from, to } of runs) {
      if (instruction.index % 64 === 0) this.#state.checkTime();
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
      if (this.#sourceVariables.length > 0 && to === instruction.ops.length) this.#noteNames(instruction);
    }
    if (tailCallee === null) return;
    this.#graph.currentOrigin = first.index;
    this.#call(NONE, first, tailCallee, true);
    if (block.exit === Exit.Return) this.#return();
  }

  /** Names what an instruction leaves in the source's variables. */
  #noteNames({ address, decoded, ops }: FlowInstruction): void {
    const { sourceNames } = this.#state;
    const next = address + BigInt(decoded?.span ?? 0);
    for (const variable of this.#sourceVariables) {
      const { name, start, end, register, offset } = variable;
      if (next < start || next >= end) continue;
      const part = register === null ? undefined : this.#file.partOf(register);
      if (offset !== null) {
        const base = register === null ? 0 : part && this.#builder.frameOffset(this.#read(part));
        // The register may not have its value yet in the prologue, so the body's accesses decide.
        const isBody = register === null || ops.some(({ opcode }) => opcode === Op.LOAD);
        const isNew = ![...sourceNames.inFrame.values()].includes(variable);
        if (base !== undefined && isBody && isNew) sourceNames.inFrame.set(base + offset, variable);
      } else if (part !== undefined && (next === start || ops.some(({ output }) => output && overlaps(output, part)))) {
        sourceNames.add(this.#read(part), name);
      }
    }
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
        this.#state.stackPop =
          this.#facts.returns.get(instruction.address) ?? poppedBy(instruction.ops, this.#state.environment.locations);
        this.#state.returnChecks.push(this.#fn.stackChecks.push(this.#read(this.#stackPointer)) - 1);
        this.#return();
        return;
      case Op.STORE:
        if (!this.#isReturnAddressPush(inputs[2], instruction)) {
          this.#store(this.#fn.spaces[Number(inputs[0].offset)], this.#read(inputs[1]), this.#read(inputs[2]), false);
        }
        return;
      default: {
        const value = this.#compute(opcode, output?.size ?? 0, inputs);
        if (opcode === Op.INT_ADD && output === this.#stackPointer) this.#state.stackIncrements.add(instruction.index);
        else if (opcode === Op.INT_ADD) this.#noteFrameStep(inputs[0], value);
        if (output !== null) this.#write(output, value, discardsRest);
      }
    }
  }

  #noteFrameStep(register: Varnode, sum: Value): void {
    const to = register.space.kind === SpaceKind.Register ? this.#builder.frameOffset(sum) : undefined;
    // The frame pointer is a register that calls preserve.
    if (to === undefined || this.#state.environment.locations.maskOf(register) === 0) return;
    const from = this.#builder.frameOffset(this.#read(register));
    if (from !== undefined && from < to) this.#state.objectStarts.set(to, from);
  }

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
    if (opcode >= Op.TRAP)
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

  /** A division must stay behind the test of its divisor. */
  #pinDivision(value: Value): Value {
    const graph = this.#graph;
    const opcode = graph.opcode(value);
    if (opcode === Op.INT_ZEXT) return this.#builder.resize(this.#pinDivision(graph.left(value)), graph.size(value));
    if (!isDivision(opcode) || graph.isPinned(value)) return value;
    const pinned = graph.create(opcode, graph.size(value), graph.left(value), graph.right(value), 0);
    this.#block.ops.push(pinned);
    return pinned;
  }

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

  #load(space: AddressSpace, pointer: Value, size: number, isVolatile: boolean): Value {
    if (isVector(size)) {
      const first = this.#load(space, pointer, 8, isVolatile);
      const rest = this.#load(space, this.#builder.withNumber(Op.INT_ADD, pointer, 8n), size - 8, isVolatile);
      return space.isBigEndian ? this.#builder.join(first, rest) : this.#builder.join(rest, first);
    }
    const literal = this.#literalAt(space, pointer, size);
    if (literal !== undefined) return this.#builder.constant(size, literal);
    const load = this.#graph.create(Op.LOAD, size, pointer, NONE, this.#accessKind(space, pointer, isVolatile));
    // At once, before a sum takes the address in a slot apart from the offset that belongs to it.
    foldLoad(this.#state, load);
    const known = this.#graph.resolve(load);
    if (known === load) this.#block.ops.push(load);
    return known;
  }

  #literalAt(space: AddressSpace, pointer: Value, size: number): bigint | undefined {
    const { target, memory } = this.#state.environment;
    if (!target.hasLiteralPools || this.#graph.opcode(pointer) !== Op.ADDRESS) return undefined;
    const { ops } = this.#flow.instructions[this.#graph.currentOrigin];
    const load = ops.findIndex(({ opcode }) => opcode === Op.LOAD);
    const addressing = load < 0 ? [] : ops.slice(0, load + 1);
    if (addressing.some(({ inputs }) => inputs.some((input) => input.space.kind === SpaceKind.Register)))
      return undefined;
    const address = this.#graph.number(pointer);
    return memory.regionAt(address)?.isVolatile ? undefined : memory.readInteger(address, size, space.isBigEndian);
  }

  #store(space: AddressSpace, pointer: Value, value: Value, isVolatile: boolean): void {
    const builder = this.#builder;
    const size = this.#graph.size(value);
    if (isVector(size)) {
      this.#store(space, pointer, builder.slice(value, space.isBigEndian ? size - 8 : 0, 8), isVolatile);
      const rest = builder.slice(value, space.isBigEndian ? 0 : 8, size - 8);
      this.#store(space, builder.withNumber(Op.INT_ADD, pointer, 8n), rest, isVolatile);
      return;
    }
    this.#block.ops.push(this.#graph.create(Op.STORE, 0, pointer, value, this.#accessKind(space, pointer, isVolatile)));
  }

  #accessKind(space: AddressSpace, pointer: Value, isVolatile: boolean): number {
    const opcode = this.#graph.opcode(pointer);
    const isFixed = opcode === Op.CONSTANT || opcode === Op.ADDRESS;
    const { environment } = this.#state;
    const region = isFixed ? environment.memory.regionAt(this.#graph.number(pointer)) : undefined;
    const isDevice =
      opcode === Op.CONSTANT && space === this.#fn.dataSpace && environment.isDevice(this.#graph.number(pointer));
    const isEffect = isVolatile || isDevice || region?.isVolatile;
    return space.index + (isEffect ? VOLATILE : 0) + (this.#isUnaligned ? UNALIGNED : 0);
  }

  #isReturnAddressPush(stored: Varnode, instruction: FlowInstruction): boolean {
    const last = instruction.ops[instruction.ops.length - 1].opcode;
    if (last !== Op.CALL && last !== Op.CALLIND) return false;
    const value = this.#read(stored);
    const opcode = this.#graph.opcode(value);
    const returnAddress =
      (instruction.address + BigInt(instruction.decoded?.span ?? 0)) /
      BigInt(this.#state.environment.target.language.codeSpace.wordSize);
    return (
      this.#state.environment.locations.convention.stackShift !== 0 &&
      (opcode === Op.ADDRESS || opcode === Op.CONSTANT) &&
      this.#graph.number(value) === returnAddress
    );
  }

  #call(target: Value, instruction: FlowInstruction, callee: FlowInstruction["callee"], isTail: boolean): void {
    const registerUse = this.#registerUses.pop() ?? this.#state.useAtExit;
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

function isVector(size: number): boolean {
  return size > 8 && size % 8 === 0;
}
