import { sameType } from "../abi/spelling.ts";
import { type CType, type FunctionType, intType, pointerTo, VOID } from "../abi/types.ts";
import { calleeOf } from "../analysis/calls.ts";
import type { Unit } from "../analysis/environment.ts";
import { returnOps } from "../analysis/results.ts";
import { forEachRead, type Schedule, schedule } from "../analysis/schedule.ts";
import { carriersFor, functionType, type ResultShape, resultTypeFor } from "../analysis/signature.ts";
import { floatType, TypeInference } from "../analysis/types.ts";
import { type Block, type Call, Exit, type FunctionIr } from "../ir/function.ts";
import type { Graph, Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { FlowBlock } from "./control/graph.ts";
import { structure } from "./control/structure.ts";
import { ExpressionWriter } from "./expressions.ts";
import { toIdentifier } from "./identifiers.ts";
import { Operators } from "./operators.ts";
import { externalReference, FunctionScope, type Naming, type PlacedLocal } from "./scope.ts";
import type { Expression, External, FunctionTree, Statement } from "./tree.ts";

export interface Lowered {
  readonly tree: FunctionTree;
  readonly parameters: readonly PlacedLocal[];
}

/** Turns the finished graph into a C tree. */
export function lower(unit: Unit, name: string, naming: Naming): Lowered {
  return new Lowering(unit, name, naming).run();
}

interface Copy {
  readonly target: Expression;
  value: Expression;
  readonly reads: Set<Expression>;
}

class Lowering {
  readonly #unit: Unit;
  readonly #fn: FunctionIr;
  readonly #graph: Graph;
  readonly #name: string;
  readonly #naming: Naming;
  readonly #plan: Schedule;
  readonly #types: TypeInference;
  readonly #c: Operators;
  readonly #scope: FunctionScope;
  readonly #writer: ExpressionWriter;
  readonly #result: ResultShape;
  readonly #type: FunctionType;
  readonly #externals = new Map<string, External>();

  constructor(unit: Unit, name: string, naming: Naming) {
    const { model } = unit.environment.target.abi;
    this.#unit = unit;
    this.#fn = unit.fn;
    this.#graph = unit.fn.graph;
    this.#name = name;
    this.#naming = naming;
    this.#plan = schedule(unit.fn);
    this.#types = new TypeInference(unit.fn, this.#plan.values, model);
    this.#c = new Operators(model);
    this.#scope = new FunctionScope(unit, this.#plan, this.#types, naming);
    this.#writer = new ExpressionWriter(unit, this.#types, this.#c, this.#scope);
    this.#result = this.#resultShape();
    this.#type = functionType(
      this.#result.type,
      this.#scope.parameters.map(({ local }) => local.type),
    );
    this.#externals.set(name, { name, type: this.#type, address: unit.fn.instructionAddresses[0], isNoreturn: false });
  }

  run(): Lowered {
    const nodes = this.#fn.blocks.map(() => new FlowBlock());
    for (const block of this.#fn.blocks) this.#lowerBlock(block, nodes);
    const body = structure(nodes, this.#c);
    const { parameters, locals } = this.#scope;
    const notes = this.#unit.findings.all.map(({ message }) => `flatline: ${message}`);
    const tree = {
      name: this.#name,
      type: this.#type,
      model: this.#c.model,
      parameters: parameters.map(({ local }) => local),
      locals,
      body,
      notes,
    };
    return { tree, parameters };
  }

  #resultShape(): ResultShape {
    const { abi } = this.#unit.environment.target;
    const shape = resultTypeFor(abi, this.#fn.results) ?? { type: VOID, offsets: [] };
    const values = returnOps(this.#fn).map((op) => this.#graph.list(op)[0]);
    if (shape.offsets.length !== 1 || values.length === 0) return shape;
    const size = this.#graph.size(values[0]);
    if (shape.type.kind === "float") return { ...shape, type: floatType(size, abi.model) ?? shape.type };
    const inferred = this.#types.typeOf(values.find((value) => !this.#graph.isConstant(value)) ?? values[0]);
    return { ...shape, type: inferred.kind === "float" ? intType(size, false) : inferred };
  }

  #lowerBlock(block: Block, nodes: FlowBlock[]): void {
    const node = nodes[block.index];
    const values = this.#plan.statements[block.index];
    for (let at = 0; at < values.length; at++) {
      if (this.#graph.opcode(values[at]) === Op.RESULT) continue;
      let end = at + 1;
      while (end < values.length && this.#graph.opcode(values[end]) === Op.RESULT) end++;
      this.#lowerStatement(values[at], values.slice(at + 1, end), node.statements);
    }
    if (block.exit === Exit.Branch) {
      node.exit = { kind: "branch", condition: this.#writer.condition(block.condition), terms: 1 };
    } else if (block.exit === Exit.Switch) {
      const cases = block.cases.map((numbers) => numbers.map((number) => this.#c.integer(number)));
      node.exit = { kind: "switch", value: this.#writer.exact(block.condition, false), cases };
    } else if (block.exit !== Exit.Jump) {
      node.exit = { kind: "end" };
      if (block.exit === Exit.Stop && this.#graph.opcode(values[values.length - 1]) !== Op.TRAP)
        node.statements.push(trap());
    }
    for (const next of block.successors) {
      const copies = this.#phiCopies(block, next);
      const edge = copies.length === 0 || block.exit === Exit.Jump ? node : new FlowBlock();
      for (const copy of copies) edge.statements.push(copy);
      edge.successors.push(nodes[next.index]);
      if (edge === node) continue;
      node.successors.push(edge);
      nodes.push(edge);
    }
  }

  /** The phis of a block take their values all at once, so no variable is written while another copy still reads it. */
  #phiCopies(from: Block, to: Block): Statement[] {
    const edge = to.phis.length > 0 ? to.predecessors.indexOf(from) : -1;
    let pending: Copy[] = [];
    for (const phi of to.phis) {
      const target = this.#scope.variable(phi);
      const input = this.#graph.list(phi)[edge];
      if (target === undefined || this.#scope.variable(input) === target) continue;
      const reads = new Set<Expression>();
      forEachRead(this.#fn, this.#plan, input, (read) => reads.add(this.#scope.variable(read) ?? target));
      reads.delete(target);
      pending.push({ target, value: this.#writer.assigned(input, target.type), reads });
    }
    const statements: Statement[] = [];
    while (pending.length > 0) {
      const stillRead = new Set(pending.flatMap(({ reads }) => [...reads]));
      const ready = pending.filter(({ target }) => !stillRead.has(target));
      pending = pending.filter(({ target }) => stillRead.has(target));
      for (const { target, value } of ready) statements.push({ kind: "assign", target, value });
      const blocked = ready.length === 0 ? pending.find(({ reads }) => reads.size > 0) : undefined;
      if (blocked === undefined) continue;
      const saved = this.#scope.temporary(blocked.target.type);
      statements.push({ kind: "assign", target: saved, value: blocked.value });
      blocked.value = saved;
      blocked.reads.clear();
    }
    return statements;
  }

  #lowerStatement(value: Value, results: readonly Value[], statements: Statement[]): void {
    const graph = this.#graph;
    const writer = this.#writer;
    const opcode = graph.opcode(value);
    if (opcode === Op.STORE) {
      const target = writer.memory(value, writer.accessType(value, graph.right(value)));
      statements.push({ kind: "assign", target, value: writer.assigned(graph.right(value), target.type) });
    } else if (opcode === Op.CALL) {
      this.#lowerCall(this.#fn.calls[graph.extra(value)], results, statements);
    } else if (opcode === Op.RETURN) {
      statements.push({ kind: "return", value: this.#returned(graph.list(value)) });
    } else if (opcode === Op.TRAP) {
      const reason = this.#fn.missingCode.get(value);
      if (reason !== undefined) statements.push({ kind: "comment", text: `flatline: ${reason}` });
      statements.push(trap());
    } else if (opcode === Op.CALLOTHER) {
      this.#store(value, this.#opaqueCall(value, statements), statements);
    } else if (opcode > Op.TRAP) {
      this.#store(value, this.#effect(value), statements);
    } else {
      const target = this.#scope.variable(value);
      const written = writer.definition(value, target?.type ?? this.#types.typeOf(value));
      statements.push(
        target === undefined ? { kind: "evaluate", value: written } : { kind: "assign", target, value: written },
      );
    }
  }

  #store(value: Value, written: Expression, statements: Statement[]): void {
    const target = this.#scope.variable(value);
    if (target === undefined) statements.push({ kind: "evaluate", value: written });
    else
      statements.push({
        kind: "assign",
        target,
        value: this.#c.implicit(this.#writer.convert(written, this.#graph.size(value), target.type)),
      });
  }

  #returned(values: readonly Value[]): Expression | null {
    const { type, offsets } = this.#result;
    if (values.length === 0) return null;
    if (values.length === 1) return this.#writer.assigned(values[0], type);
    if (type.kind === "struct") {
      return {
        kind: "record",
        type,
        fields: type.fields.map((field) => this.#writer.assigned(values[offsets.indexOf(field.offset)], field.type)),
      };
    }
    const parts = values.map((value, at) => {
      const part = this.#c.cast(this.#writer.exact(value, false), type);
      const shift = this.#shiftOf(type, offsets[at], this.#graph.size(value));
      return shift === 0n ? part : this.#c.shift("<<", part, this.#c.integer(shift));
    });
    return parts.reduce((whole, part) => this.#c.arithmetic("|", whole, part));
  }

  #shiftOf(type: CType, offset: number, size: number): bigint {
    return BigInt(8 * (this.#fn.dataSpace.isBigEndian ? type.size - offset - size : offset));
  }

  #lowerCall(call: Call, results: readonly Value[], statements: Statement[]): void {
    const graph = this.#graph;
    const { abi } = this.#unit.environment.target;
    const [target, ...inputs] = graph.list(call.value);
    const carriers = carriersFor(abi, call.arguments);
    const types = carriers.map(({ type, index }) => {
      const isPointer =
        index >= 0 && type.kind === "int" && type.size === abi.model.pointerSize && this.#isAddress(inputs[index]);
      return isPointer ? pointerTo(VOID, abi.model) : type;
    });
    const isVariadic = call.isVariadic === true && types.length > 0;
    const operands = carriers.map(({ index }, at) => {
      const value = index < 0 ? this.#unit.builder.constant(types[at].size, 0n) : inputs[index];
      const text =
        graph.opcode(value) === Op.ADDRESS && types[at].kind === "pointer"
          ? this.#naming.string(graph.number(value))
          : undefined;
      if (text !== undefined) return text;
      return isVariadic
        ? this.#c.cast(this.#writer.as(value, types[at]), types[at])
        : this.#writer.assigned(value, types[at]);
    });
    const registers = this.#resultRegisters(call, results);
    const shape = resultTypeFor(abi, registers);
    if (shape === undefined || carriers.filter(({ index }) => index >= 0).length < inputs.length) {
      this.#unit.findings.add("unsupported_operation", "no C prototype fits the registers of the call", call.address);
    }
    const { type: returnType, offsets } = shape ?? { type: VOID, offsets: [] };
    const type = functionType(returnType, isVariadic ? types.slice(0, 1) : types, isVariadic);
    const address = calleeOf(this.#fn, call);
    const callee =
      address === null
        ? this.#writer.as(target, pointerTo(type, abi.model))
        : this.#callee(this.#naming.functionName(address), type, address);
    const written: Expression = { kind: "call", type: returnType, callee, operands, call: graph.extra(call.value) };
    if (offsets.length === 1) {
      this.#store(results[0], written, statements);
      return;
    }
    const whole = offsets.length === 0 ? undefined : this.#scope.temporary(returnType);
    statements.push(
      whole === undefined ? { kind: "evaluate", value: written } : { kind: "assign", target: whole, value: written },
    );
    if (whole === undefined) return;
    for (const result of results) {
      const offset = offsets[registers.indexOf(call.results[graph.extra(result)])];
      const field =
        returnType.kind === "struct" ? returnType.fields.find((candidate) => candidate.offset === offset) : undefined;
      const part: Expression =
        field === undefined
          ? this.#c.shift(">>", whole, this.#c.integer(this.#shiftOf(returnType, offset, graph.size(result))))
          : { kind: "member", type: field.type, base: whole, field: field.name };
      this.#store(result, part, statements);
    }
  }

  #isAddress(value: Value): boolean {
    return this.#types.isPointer(value) || this.#unit.builder.frameOffset(value) !== undefined;
  }

  /** The registers that are read, with those before them in their class, which a C type cannot skip. */
  #resultRegisters(call: Call, results: readonly Value[]): Call["results"] {
    const { integerResults, floatResults } = this.#unit.environment.target.abi.defaultConvention;
    const read = results.map((result) => call.results[this.#graph.extra(result)]);
    const upToLastRead = (registers: Call["results"]): Call["results"] =>
      registers.slice(0, registers.findLastIndex((register) => read.includes(register)) + 1);
    return [...new Set([...upToLastRead(integerResults), ...upToLastRead(floatResults), ...read])];
  }

  /** A function is declared as it is first called; a call that disagrees goes through a cast. */
  #callee(name: string, type: FunctionType, address: bigint | null): Expression {
    const isNoreturn = address !== null && this.#unit.environment.isNoreturn(address);
    const external = this.#externals.get(name) ?? { name, type, address, isNoreturn };
    this.#externals.set(name, external);
    const callee = externalReference(external);
    return sameType(external.type, type)
      ? callee
      : { kind: "cast", type: pointerTo(type, this.#c.model), operand: callee };
  }

  #opaqueCall(value: Value, statements: Statement[]): Expression {
    const graph = this.#graph;
    const operation = this.#fn.opaqueNames[graph.extra(value)];
    const address = this.#fn.instructionAddresses[graph.origin(value)];
    const message = this.#unit.findings.add(
      "opaque_instruction",
      `the operation ${operation} has no meaning in C`,
      address,
    );
    statements.push({ kind: "comment", text: `flatline: ${message}` });
    const typeOf = (operand: Value): CType =>
      graph.size(operand) === 0
        ? VOID
        : this.#writer.exact(this.#unit.builder.undefinedValue(graph.size(operand)), false).type;
    const inputs = graph.list(value);
    const type = functionType(typeOf(value), inputs.map(typeOf));
    const operands = inputs.map((input) => this.#writer.assigned(input, typeOf(input)));
    return {
      kind: "call",
      type: type.returnType,
      callee: this.#callee(toIdentifier(`opaque_${operation}`), type, null),
      operands,
      call: -1,
    };
  }

  #effect(value: Value): Expression {
    const graph = this.#graph;
    const opcode = graph.opcode(value);
    const inputs = graph.list(value);
    const { model } = this.#c;
    const pointer = (input: Value, pointee: CType): Expression => this.#writer.as(input, pointerTo(pointee, model));
    const number = (input: Value): Expression => this.#c.implicit(this.#writer.exact(input, false));
    if (opcode === Op.FENCE) return { kind: "intrinsic", type: VOID, opcode, size: 0, operands: [] };
    if (opcode === Op.BLOCK_COPY || opcode === Op.BLOCK_FILL) {
      const isCopy = opcode === Op.BLOCK_COPY;
      const operands = [
        pointer(inputs[0], VOID),
        isCopy ? pointer(inputs[1], VOID) : number(inputs[1]),
        number(inputs[2]),
      ];
      return {
        kind: "intrinsic",
        type: VOID,
        opcode,
        size: isCopy ? graph.lowBits(inputs[3]) : graph.size(inputs[1]),
        operands,
      };
    }
    const type = intType(graph.size(inputs[1]), false);
    return {
      kind: "intrinsic",
      type,
      opcode,
      size: type.size,
      operands: [pointer(inputs[0], type), ...inputs.slice(1).map(number)],
    };
  }
}

function trap(): Statement {
  return { kind: "evaluate", value: { kind: "intrinsic", type: VOID, opcode: Op.TRAP, size: 0, operands: [] } };
}
