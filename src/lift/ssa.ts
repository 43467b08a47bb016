import { allocate, findChainSites, type StackMove } from "../frame/dynamic.ts";
import { computeDominators, reversePostorder } from "../ir/dominators.ts";
import { type Block, Exit, type FunctionIr, isDivision, UNALIGNED, VOLATILE } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import { findUsages, type Usage, type Usages } from "../signatures/local/register-use.ts";
import { Builder } from "../simplify/builder.ts";
import type { Environment, Unit } from "../state/environment.ts";
import { overlaps } from "../state/locations.ts";
import { Findings, OutOfTime, type ProblemCode } from "../state/problems.ts";
import { type SourceVariable, VariableNames } from "../state/source-names.ts";
import { CallTranslator, registersOfCalls, stackShiftOf } from "./calls.ts";
import type { Flow, FlowBlock, FlowFacts, FlowRequest, Site } from "./flow.ts";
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
): { unit: Unit; moves: StackMove[] } {
  const { language } = environment.target;
  const all = flow.blocks.map(({ block }) => block);
  const blocks = reversePostorder(all[0], all);
  for (const block of blocks) block.predecessors = block.predecessors.filter(({ index }) => index >= 0);
  computeDominators(blocks);
  const ordered: FlowBlock[] = new Array(blocks.length);
  for (const flowBlock of flow.blocks) if (flowBlock.block.index >= 0) ordered[flowBlock.block.index] = flowBlock;
  const usages = findUsages(ordered, environment.ports);
  const fn: FunctionIr = {
    graph,
    spaces: language.spaces,
    dataSpace: language.dataSpace,
    blocks,
    instructionAddresses: flow.sites.map(({ address }) => address),
    inputs: [],
    firstParameter: null,
    calls: [],
    results: environment.ports.results,
    opaqueNames: [],
    missingCode: new Map(),
    stackChecks: [],
    symbols: [],
    lowestStackOffset: 0,
    frame: null,
  };
  // What was decoded in time is worth showing, and it is little.
  const deadline =
    flow.sites.some(({ problem }) => problem === "timeout") && flow.sites.length < 256 ? Infinity : request.deadline;
  const unit: Unit = {
    fn,
    builder: new Builder(graph, (base, distance) => environment.movesAnchor(base, distance)),
    environment,
    findings: new Findings(),
    sites: [],
    exitUsage: usages.atExit,
    stackPop: 0,
    isUnoptimised: false,
    overflow: null,
    prototype: null,
    chainSites: findChainSites(flow, environment.ports),
    popSites: new Set(),
    returnChecks: [],
    objectStarts: new Map(),
    variableNames: new VariableNames(),
    checkTime: OutOfTime.after(deadline),
  };
  unit.checkTime();
  const translator = new Translator(unit, request, flow, facts);
  translator.translate(ordered, usages);
  return { unit, moves: translator.moves };
}

class Translator {
  readonly moves: StackMove[] = [];
  readonly #unit: Unit;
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
  #usages: Usage[] = [];

  constructor(unit: Unit, request: FlowRequest, flow: Flow, facts: FlowFacts) {
    const { target, ports } = unit.environment;
    this.#unit = unit;
    this.#fn = unit.fn;
    this.#graph = unit.fn.graph;
    this.#builder = unit.builder;
    this.#stackPointer = target.abi.stackPointer;
    this.#flow = flow;
    this.#facts = facts;
    this.#sourceVariables = unit.environment.sourceVariables(request.entry);
    this.#block = unit.fn.blocks[0];
    this.#conventional = [this.#stackPointer, ...registersOfCalls(flow, ports, request.surprises)].filter(
      ({ id }) => id >= 0,
    );
    const controls = this.#entryValues().map(({ register }) => register);
    this.#file = new RegisterFile(flow, [...this.#conventional, ...controls]);
    const { chunks, registerCount } = this.#file;
    this.#variables = new SsaVariables(unit.fn, unit.builder, chunks, (variable) => this.#initial(variable));
    const kept = [this.#stackPointer, ...ports.convention.preserved, ...controls].map(rangeOf);
    for (let variable = 0; variable < registerCount; variable++) {
      const { start, size } = chunks[variable];
      if (!kept.some((range) => range.start < start + size && start < range.start + range.size))
        this.#clobbered.push(variable);
    }
    this.#calls = new CallTranslator(unit, request.surprises, facts, {
      read: (register) => this.#read(register),
      write: (register, value) => this.#write(register, value),
      forget: () => {
        for (const variable of this.#clobbered)
          this.#variables.set(variable, this.#builder.undefinedValue(chunks[variable].size));
      },
    });
  }

  translate(ordered: readonly FlowBlock[], { atCalls }: Usages): void {
    const { uses, writers } = findDeadOps(ordered, this.#file, this.#clobbered, this.#conventional);
    this.#unit.checkTime();
    this.#variables.placePhis(writers);
    this.#variables.rename((block) => {
      this.#block = block;
      this.#usages = atCalls[block.index].toReversed();
      if (block.index === 0) this.#enter();
      else this.#translateBlock(ordered[block.index], uses[block.index]);
    });
  }

  #entryValues(): ReturnType<Environment["target"]["entryValues"]> {
    const { target, fixedRegisters } = this.#unit.environment;
    return [...target.entryValues(this.#flow.sites[0].address), ...fixedRegisters];
  }

  /** A register's value on entry, in pieces that match the ports. */
  #initial(variable: number): Value {
    const { start, size } = this.#file.chunks[variable];
    if (variable >= this.#file.registerCount) return this.#builder.undefinedValue(size);
    const { target, ports } = this.#unit.environment;
    const { registerSpace } = target.language;
    const whole = target.language.varnode(registerSpace, BigInt(start), size);
    const inside = ports.maskOf(whole) === 0 ? [] : ports.registers.filter((port) => overlaps(port, whole));
    let value = NONE;
    for (let at = start; at < start + size; ) {
      const starting = inside.filter(({ offset }) => offset === BigInt(at)).map((port) => port.size);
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
      this.#builder.withNumber(Op.INT_ADD, frame, -stackShiftOf(this.#unit.environment.ports)),
      true,
    );
    for (const { register, value, isAddress } of this.#entryValues()) {
      this.#write(register, this.#graph.literal(isAddress ? Op.ADDRESS : Op.CONSTANT, register.size, value));
    }
  }

  #translateBlock({ block, runs, site: first, tailCallee }: FlowBlock, uses: readonly OpUse[]): void {
    let remaining = uses.length;
    for (const { site, from, to } of runs) {
      if (site.index % 64 === 0) this.#unit.checkTime();
      this.#graph.currentOrigin = site.index;
      if (site.problem !== null) {
        const reason = MISSING_CODE[site.problem] ?? site.problem;
        this.#fn.missingCode.set(this.#append(Op.TRAP, 0, []), { code: site.problem, reason, address: site.address });
      }
      for (let at = from; at < to; at++) {
        const use = uses[--remaining];
        if (use !== OpUse.Dead) this.#translateOp(site.ops[at], site, use === OpUse.Whole);
      }
      if (this.#sourceVariables.length > 0 && to === site.ops.length) this.#noteNames(site);
    }
    if (tailCallee === null) return;
    this.#graph.currentOrigin = first.index;
    this.#call(NONE, first, tailCallee, true);
    if (block.exit === Exit.Return) this.#return();
  }

  /** Names what an instruction leaves in the source's variables. */
  #noteNames({ address, instruction, ops }: Site): void {
    const { variableNames } = this.#unit;
    const next = address + BigInt(instruction?.span ?? 0);
    for (const variable of this.#sourceVariables) {
      const { name, start, end, register, offset } = variable;
      if (next < start || next >= end) continue;
      const part = register === null ? undefined : this.#file.partOf(register);
      if (offset !== null) {
        const base = register === null ? 0 : part && this.#builder.frameOffset(this.#read(part));
        // The register may not have its value yet in the prologue, so the body's accesses decide.
        const isBody = register === null || ops.some(({ opcode }) => opcode === Op.LOAD);
        const isNew = ![...variableNames.inFrame.values()].includes(variable);
        if (base !== undefined && isBody && isNew) variableNames.inFrame.set(base + offset, variable);
      } else if (part !== undefined && (next === start || ops.some(({ output }) => output && overlaps(output, part)))) {
        variableNames.add(this.#read(part), name);
      }
    }
  }

  #translateOp({ opcode, output, inputs, isUnaligned }: RawOp, site: Site, discardsRest: boolean): void {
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
          this.#call(this.#read(inputs[0]), site, site.callee, true);
          if (this.#block.exit === Exit.Return) this.#return();
        }
        return;
      case Op.CALL:
        this.#call(NONE, site, site.callee, false);
        return;
      case Op.CALLIND:
        this.#call(this.#read(inputs[0]), site, site.callee, false);
        return;
      case Op.RETURN:
        this.#unit.stackPop = this.#facts.returns.get(site.address) ?? poppedBy(site.ops, this.#unit.environment.ports);
        this.#unit.returnChecks.push(this.#fn.stackChecks.push(this.#read(this.#stackPointer)) - 1);
        this.#return();
        return;
      case Op.STORE:
        if (!this.#isReturnAddressPush(inputs[2], site)) {
          this.#store(this.#fn.spaces[Number(inputs[0].offset)], this.#read(inputs[1]), this.#read(inputs[2]), false);
        }
        return;
      default: {
        const value = this.#compute(opcode, output?.size ?? 0, inputs);
        if (opcode === Op.INT_ADD && output === this.#stackPointer) this.#unit.popSites.add(site.index);
        else if (opcode === Op.INT_ADD) this.#noteFrameStep(inputs[0], value);
        if (output !== null) this.#write(output, value, discardsRest);
      }
    }
  }

  #noteFrameStep(register: Varnode, sum: Value): void {
    const to = register.space.kind === SpaceKind.Register ? this.#builder.frameOffset(sum) : undefined;
    // The frame pointer is a register that calls preserve.
    if (to === undefined || this.#unit.environment.ports.maskOf(register) === 0) return;
    const from = this.#builder.frameOffset(this.#read(register));
    if (from !== undefined && from < to) this.#unit.objectStarts.set(to, from);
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
          this.#unit.environment.target.language.userOps[Number(inputs[0].offset)] ?? "unknown",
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
    const size = space === this.#fn.dataSpace ? this.#unit.environment.target.abi.model.pointerSize : space.addressSize;
    return this.#graph.literal(isPcRelative ? Op.ADDRESS : Op.CONSTANT, size, offset / BigInt(space.wordSize));
  }

  #read(varnode: Varnode): Value {
    if (varnode.id >= 0) return this.#variables.read(this.#file.placeOf(varnode));
    if (varnode.space.kind === SpaceKind.Constant) {
      const isAddress = varnode.isPcRelative && varnode.size === this.#unit.environment.target.abi.model.pointerSize;
      return this.#graph.literal(isAddress ? Op.ADDRESS : Op.CONSTANT, varnode.size, varnode.offset);
    }
    return this.#load(
      varnode.space,
      this.#pointerTo(varnode),
      varnode.size,
      this.#unit.environment.target.isVolatile(varnode),
    );
  }

  #write(varnode: Varnode, value: Value, discardsRest = false): void {
    if (varnode.id >= 0) {
      const written = varnode === this.#stackPointer && this.#block.index > 0 ? this.#moveStackPointer(value) : value;
      this.#variables.write(this.#file.placeOf(varnode), written, discardsRest);
    } else if (varnode.space.kind === SpaceKind.Memory) {
      this.#store(varnode.space, this.#pointerTo(varnode), value, this.#unit.environment.target.isVolatile(varnode));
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
    const site = this.#flow.sites[graph.currentOrigin];
    let moved = after;
    if (this.#facts.allocations.has(site.address)) {
      moved = allocate(this.#unit, this.#block, before, after);
      // Some compilers work the new top out in another register, and go on to use that.
      for (let variable = 0; variable < this.#file.chunks.length; variable++) {
        if (this.#variables.get(variable) === after) this.#variables.set(variable, moved);
      }
    }
    this.moves.push({ site, block: this.#block, at: this.#fn.stackChecks.push(before, moved) - 2 });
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
    foldLoad(this.#unit, load);
    const known = this.#graph.resolve(load);
    if (known === load) this.#block.ops.push(load);
    return known;
  }

  #literalAt(space: AddressSpace, pointer: Value, size: number): bigint | undefined {
    const { target, memory } = this.#unit.environment;
    if (!target.hasLiteralPools || this.#graph.opcode(pointer) !== Op.ADDRESS) return undefined;
    const { ops } = this.#flow.sites[this.#graph.currentOrigin];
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
    const { environment } = this.#unit;
    const region = isFixed ? environment.memory.regionAt(this.#graph.number(pointer)) : undefined;
    const isDevice =
      opcode === Op.CONSTANT && space === this.#fn.dataSpace && environment.isDevice(this.#graph.number(pointer));
    const isEffect = isVolatile || isDevice || region?.isVolatile;
    return space.index + (isEffect ? VOLATILE : 0) + (this.#isUnaligned ? UNALIGNED : 0);
  }

  #isReturnAddressPush(stored: Varnode, site: Site): boolean {
    const last = site.ops[site.ops.length - 1].opcode;
    if (last !== Op.CALL && last !== Op.CALLIND) return false;
    const value = this.#read(stored);
    const opcode = this.#graph.opcode(value);
    const returnAddress =
      (site.address + BigInt(site.instruction?.span ?? 0)) /
      BigInt(this.#unit.environment.target.language.codeSpace.wordSize);
    return (
      this.#unit.environment.ports.convention.stackShift !== 0 &&
      (opcode === Op.ADDRESS || opcode === Op.CONSTANT) &&
      this.#graph.number(value) === returnAddress
    );
  }

  #call(target: Value, site: Site, callee: Site["callee"], isTail: boolean): void {
    const usage = this.#usages.pop() ?? this.#unit.exitUsage;
    this.#calls.translate(this.#block, { target, address: site.address, callee, isTail, usage });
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
