import type { Convention } from "../abi/convention.ts";
import { computeDominators, reversePostorder } from "../ir/dominators.ts";
import { type Block, type Call, Exit, type FunctionIr, isDivision, type Storage, VOLATILE } from "../ir/function.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { type AddressSpace, type RawOp, SpaceKind, type Varnode } from "../pcode/raw.ts";
import { Builder } from "./builder.ts";
import type { Chunk } from "./chunks.ts";
import type { Environment, Unit } from "./environment.ts";
import type { Flow, FlowBlock, Site } from "./flow.ts";
import type { Findings, ProblemCode } from "./problems.ts";
import { findDeadOps, OpUse, RegisterFile, rangeOf } from "./registers.ts";
import { SsaVariables } from "./ssa-variables.ts";

const MISSING_CODE: Partial<Record<ProblemCode, string>> = {
  bad_instruction: "bytes that are no instruction",
  unimplemented_instruction: "an instruction that the processor data does not describe",
  outside_memory: "control leaves the memory given",
  instruction_limit: "maxInstructions is used up",
  timeout: "timeoutMs is used up",
};

export function argumentRegisters(convention: Convention): Varnode[] {
  return [...convention.integerArguments, ...convention.floatArguments];
}

function resultRegisters({ integerResults, floatResults, longDoubleResult }: Convention): Varnode[] {
  return [...integerResults, ...floatResults, ...(longDoubleResult === null ? [] : [longDoubleResult])];
}

/** Turns the raw p-code of a function into the graph. Calls and returns get every register that they might use. */
export function buildSsa(environment: Environment, flow: Flow, graph: Graph, findings: Findings): Unit {
  const { language, abi } = environment.target;
  const all = flow.blocks.map(({ block }) => block);
  const blocks = reversePostorder(all[0], all);
  for (const block of blocks) block.predecessors = block.predecessors.filter(({ index }) => index >= 0);
  computeDominators(blocks);
  const fn: FunctionIr = {
    graph,
    spaces: language.spaces,
    dataSpace: language.dataSpace,
    blocks,
    instructionAddresses: flow.sites.map(({ address }) => address),
    inputs: [],
    calls: [],
    results: resultRegisters(abi.defaultConvention),
    opaqueNames: [],
    missingCode: new Map(),
    stackChecks: [],
    jumpTargets: [],
    lowestStackOffset: 0,
    frame: null,
  };
  const unit = { fn, builder: new Builder(graph), environment, findings };
  new Translator(unit, flow).translate();
  return unit;
}

class Translator {
  readonly #unit: Unit;
  readonly #fn: FunctionIr;
  readonly #graph: Graph;
  readonly #builder: Builder;
  readonly #convention: Convention;
  readonly #stackPointer: Varnode;
  readonly #flow: Flow;
  readonly #file: RegisterFile;
  readonly #variables: SsaVariables;
  /** What calls may read. */
  readonly #passed: Varnode[];
  readonly #conventional: Varnode[];
  readonly #results: readonly Varnode[];
  readonly #clobbered: number[] = [];
  #block: Block;

  constructor(unit: Unit, flow: Flow) {
    const { abi } = unit.environment.target;
    this.#unit = unit;
    this.#fn = unit.fn;
    this.#graph = unit.fn.graph;
    this.#builder = unit.builder;
    this.#convention = abi.defaultConvention;
    this.#stackPointer = abi.stackPointer;
    this.#flow = flow;
    this.#block = unit.fn.blocks[0];
    // A wide register that holds a narrower result register would overwrite that one's result.
    this.#results = unit.fn.results.filter(({ size }) => !isVector(size));
    const { variadic, preserved } = this.#convention;
    this.#passed = argumentRegisters(this.#convention);
    if (variadic.floatCountRegister !== null) this.#passed.push(variadic.floatCountRegister);
    this.#conventional = [abi.stackPointer, ...this.#passed, ...unit.fn.results].filter(({ id }) => id >= 0);
    const fixed = this.#entryValues().map(({ register }) => register);
    this.#file = new RegisterFile(flow, [...this.#conventional, ...fixed]);
    const { chunks, registerCount } = this.#file;
    this.#variables = new SsaVariables(unit.fn, unit.builder, chunks, (variable) => this.#initial(variable));
    const kept = [abi.stackPointer, ...preserved, ...fixed].map(rangeOf);
    for (let variable = 0; variable < registerCount; variable++) {
      const { start, size } = chunks[variable];
      if (!kept.some((range) => range.start < start + size && start < range.start + range.size))
        this.#clobbered.push(variable);
    }
  }

  translate(): void {
    const ordered: FlowBlock[] = [];
    for (const flowBlock of this.#flow.blocks) {
      if (flowBlock.block.index >= 0) ordered[flowBlock.block.index] = flowBlock;
    }
    const { uses, writers } = findDeadOps(ordered, this.#file, this.#clobbered, this.#conventional);
    this.#variables.placePhis(writers);
    this.#variables.rename((block) => {
      this.#block = block;
      if (block.index === 0) this.#enter();
      else this.#translateBlock(ordered[block.index], uses[block.index]);
    });
  }

  #entryValues(): ReturnType<Environment["target"]["entryValues"]> {
    return this.#unit.environment.target.entryValues(this.#flow.sites[0].address);
  }

  #initial(variable: number): Value {
    const { start, size } = this.#file.chunks[variable];
    if (variable >= this.#file.registerCount) return this.#builder.undefinedValue(size);
    const { language } = this.#unit.environment.target;
    const register = language.varnode(language.registerSpace, BigInt(start), size);
    const inputs = this.#fn.inputs;
    let index = inputs.findIndex((input) => input.kind === "register" && input.register === register);
    if (index < 0) index = inputs.push({ kind: "register", register }) - 1;
    return this.#builder.leaf(Op.INPUT, size, index);
  }

  #enter(): void {
    const frame = this.#builder.leaf(Op.FRAME, this.#stackPointer.size);
    this.#write(this.#stackPointer, this.#builder.withNumber(Op.INT_ADD, frame, -this.#stackShift()), true);
    for (const { register, value, isAddress } of this.#entryValues()) {
      this.#write(register, this.#graph.literal(isAddress ? Op.ADDRESS : Op.CONSTANT, register.size, value));
    }
  }

  /** What a call instruction takes off the stack pointer. */
  #stackShift(): bigint {
    const shift = Math.abs(this.#convention.stackShift);
    return BigInt(this.#unit.environment.target.abi.stackGrowsDown ? shift : -shift);
  }

  #translateBlock({ block, runs, site: first, tailTarget }: FlowBlock, uses: readonly OpUse[]): void {
    let remaining = uses.length;
    for (const { site, from, to } of runs) {
      this.#graph.currentOrigin = site.index;
      if (site.problem !== null) {
        const message = this.#unit.findings.add(site.problem, MISSING_CODE[site.problem] ?? site.problem, site.address);
        this.#fn.missingCode.set(this.#append(Op.TRAP, 0, []), message);
      }
      for (let at = from; at < to; at++) {
        const use = uses[--remaining];
        if (use !== OpUse.Dead) this.#translateOp(site.ops[at], site, use === OpUse.Whole);
      }
    }
    if (tailTarget === null) return;
    this.#graph.currentOrigin = first.index;
    this.#call(this.#codeAddress(tailTarget), first, true);
    if (block.exit === Exit.Return) this.#return();
  }

  #translateOp({ opcode, output, inputs }: RawOp, site: Site, discardsRest: boolean): void {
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
          this.#call(this.#read(inputs[0]), site, true);
          this.#return();
        }
        return;
      case Op.CALL:
        this.#call(this.#codeAddress(inputs[0].offset), site, false);
        return;
      case Op.CALLIND:
        this.#call(this.#read(inputs[0]), site, false);
        return;
      case Op.RETURN:
        this.#return();
        return;
      case Op.STORE:
        if (!this.#isReturnAddressPush(inputs[2], site)) {
          this.#store(this.#fn.spaces[Number(inputs[0].offset)], this.#read(inputs[1]), this.#read(inputs[2]), false);
        }
        return;
      default: {
        const value = this.#compute(opcode, output?.size ?? 0, inputs);
        if (output !== null) this.#write(output, value, discardsRest);
      }
    }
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

  #codeAddress(address: bigint): Value {
    return this.#graph.literal(Op.ADDRESS, 8, address);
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
      if (varnode === this.#stackPointer) this.#checkStackPointer(value);
      this.#variables.write(this.#file.placeOf(varnode), value, discardsRest);
    } else if (varnode.space.kind === SpaceKind.Memory) {
      this.#store(varnode.space, this.#pointerTo(varnode), value, this.#unit.environment.target.isVolatile(varnode));
    }
  }

  #checkStackPointer(value: Value): void {
    const graph = this.#graph;
    this.#fn.lowestStackOffset = Math.min(this.#fn.lowestStackOffset, this.#builder.frameOffset(value) ?? 0);
    const base = graph.opcode(value) === Op.INT_ADD && graph.isConstant(graph.right(value)) ? graph.left(value) : value;
    if (graph.opcode(base) !== Op.FRAME && this.#fn.stackChecks.at(-1) !== base) this.#fn.stackChecks.push(base);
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
    this.#block.ops.push(load);
    return load;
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
    const region = isFixed ? this.#unit.environment.memory.regionAt(this.#graph.number(pointer)) : undefined;
    return space.index + (isVolatile || region?.isVolatile ? VOLATILE : 0);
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
      this.#convention.stackShift !== 0 &&
      (opcode === Op.ADDRESS || opcode === Op.CONSTANT) &&
      this.#graph.number(value) === returnAddress
    );
  }

  #call(target: Value, site: Site, isTail: boolean): void {
    const graph = this.#graph;
    const stackPointer = this.#read(this.#stackPointer);
    const inputs = [target];
    for (const register of this.#passed) inputs.push(this.#read(register));
    const value = this.#append(Op.CALL, 0, inputs, this.#fn.calls.length);
    const passed = this.#passed.map((register): Storage => ({ kind: "register", register }));
    const call: Call = {
      value,
      address: site.address,
      isTail,
      stackPointer,
      arguments: passed,
      results: this.#results,
    };
    this.#fn.calls.push(call);
    if (this.#block.exit === Exit.Stop && site.next === null) return;
    // Compilers keep values in scratch registers across a call whose callee they can see.
    const written =
      graph.opcode(target) === Op.ADDRESS
        ? this.#unit.environment.writtenBy(graph.number(target))?.map(rangeOf)
        : undefined;
    const mayChange = ({ start, size }: Chunk): boolean =>
      written?.some((range) => range.start < start + size && start < range.start + range.size) ?? true;
    if (!isTail) {
      for (const variable of this.#clobbered) {
        if (mayChange(this.#file.chunks[variable]))
          this.#variables.set(variable, this.#stale(this.#variables.get(variable)));
      }
      this.#write(this.#stackPointer, this.#builder.withNumber(Op.INT_ADD, stackPointer, this.#stackShift()));
    }
    this.#results.forEach((register, index) => {
      if (!mayChange(rangeOf(register))) return;
      const result = graph.create(Op.RESULT, register.size, value, NONE, index);
      this.#block.ops.push(result);
      this.#write(register, result);
    });
  }

  /** Code that reads such a register was compiled with the knowledge that this callee leaves it alone. */
  #stale(value: Value): Value {
    const graph = this.#graph;
    return graph.opcode(value) === Op.COPY ? value : graph.intern(Op.COPY, graph.size(value), value, NONE, NONE, 0);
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
