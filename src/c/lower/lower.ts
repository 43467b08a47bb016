import { arrayOf, type CType, DOUBLE, intType, pointerTo, VOID } from "../../abi/types.ts";
import { type Block, Exit, type FunctionIr } from "../../ir/function.ts";
import type { Graph, Value } from "../../ir/graph.ts";
import { countUses } from "../../ir/walk.ts";
import { returnOps } from "../../lift/calls.ts";
import { Op } from "../../pcode/opcode.ts";
import type { FunctionState } from "../../state/environment.ts";
import type { Prototype } from "../../state/prototype.ts";
import { characterType } from "../../types/spell.ts";
import { forEachRead, type Schedule } from "../../variables/schedule.ts";
import { isBehindMacro } from "../shorthand/library-macros.ts";
import { FlowBlock } from "../structure/graph.ts";
import { structure } from "../structure/reshape.ts";
import { Operators } from "../tree/operators.ts";
import { type Expression, type External, type FunctionTree, reference, type Statement } from "../tree/tree.ts";
import { type BlockMove, findBlockMove } from "./block-moves.ts";
import { CallWriter, typeOfPrototype } from "./calls.ts";
import { type ConstantRun, findConstantRun } from "./constant-stores.ts";
import { ExpressionWriter } from "./expressions.ts";
import { workingType } from "./lvalues.ts";
import { type NameSources, nameVariables } from "./names.ts";
import { FunctionScope, type Naming, type Prepared, type Typing } from "./scope.ts";

export interface Lowered {
  readonly tree: FunctionTree;
  /** Where the tree's parameters and results lie in the machine. The unit's `sites` say the same of each call. */
  readonly prototype: Prototype;
  readonly scope: FunctionScope;
}

export interface LowerOptions extends Omit<NameSources, "isTaken"> {
  /** Notes which value each node stands for. */
  readonly isTraced: boolean;
  readonly notes: readonly string[];
  /** Whether the function is a method, to judge by its name and by these. */
  takesThis(parameterCount: number, returnsFirst: boolean): boolean;
}

/** Turns the finished graph into a C tree. */
export function lower(prepared: Prepared, typing: Typing, naming: Naming, options: LowerOptions): Lowered {
  return new Lowering(prepared, typing, naming, options).run();
}

const MAX_MEMBERS_COPIED = 3;

interface Copy {
  readonly target: Expression;
  value: Expression;
  readonly reads: Set<Expression>;
}

class Lowering {
  readonly #state: FunctionState;
  readonly #fn: FunctionIr;
  readonly #graph: Graph;
  readonly #self: External;
  readonly #prototype: Prototype;
  readonly #naming: Naming;
  readonly #options: LowerOptions;
  readonly #schedule: Schedule;
  readonly #c: Operators;
  readonly #scope: FunctionScope;
  readonly #writer: ExpressionWriter;
  readonly #calls: CallWriter;
  readonly #opaque = new Map<string, External>();
  /** Statements for the top of the function. */
  readonly #preamble: Statement[] = [];
  #uses: Int32Array | undefined;

  constructor(prepared: Prepared, typing: Typing, naming: Naming, options: LowerOptions) {
    const { state, schedule, pointer } = prepared;
    const { external, prototype } = naming.function(pointer);
    if (prototype === undefined) throw new Error("the function has no prototype");
    this.#state = state;
    this.#fn = state.fn;
    this.#graph = state.fn.graph;
    this.#self = external;
    this.#prototype = prototype;
    this.#naming = naming;
    this.#options = options;
    this.#schedule = schedule;
    this.#c = new Operators(state.environment.target.abi.model);
    this.#scope = new FunctionScope(prepared, typing, naming, external.name, prototype, options.isTraced);
    this.#writer = new ExpressionWriter(state, this.#c, this.#scope, (call) => this.#calls.call(call));
    this.#calls = new CallWriter(state, this.#c, this.#scope, naming, this.#writer);
  }

  run(): Lowered {
    const state = this.#state;
    const scope = this.#scope;
    const nodes = this.#fn.blocks.map(() => new FlowBlock());
    for (const block of this.#fn.blocks) this.#lowerBlock(block, nodes);
    state.checkTime();
    const frame = scope.locals.find(({ frameOffset }) => frameOffset !== undefined);
    if (frame !== undefined && !this.#schedule.movesCalls) {
      // Once its address is out, a compiler keeps the frame up to date at each call, which may be a `longjmp`.
      const target = reference({ name: "kept_for_longjmp", type: pointerTo(VOID, this.#c.model), isVolatile: true });
      this.#preamble.push({ kind: "assign", target, value: this.#c.addressOf(reference(frame)) });
    }
    const body = [...this.#preamble, ...structure(nodes, this.#c)];
    state.checkTime();
    this.#nameThis();
    const locals = nameVariables(state, this.#schedule, scope, body, {
      ...this.#options,
      isTaken: (name) => this.#naming.isTaken(name),
    });
    state.checkTime();
    const { conventions } = state.environment.target.abi;
    const tree: FunctionTree = {
      name: this.#self.name,
      type: typeOfPrototype(this.#prototype),
      model: this.#c.model,
      parameters: scope.parameters,
      locals,
      body,
      callsLibraryMacros: state.sites.some(({ callee }) => isBehindMacro(callee?.target)),
      notes: [...this.#options.notes, ...state.findings.all.map(({ message }) => `flatline: ${message}`)],
      attributeOf: (name) => conventions.get(name)?.attribute,
    };
    return { tree, prototype: this.#prototype, scope };
  }

  #nameThis(): void {
    const { parameters, members } = this.#scope;
    const [first] = parameters;
    const held = members.get(first) ?? [];
    const returnsFirst = returnOps(this.#fn).some((op) => held.includes(this.#graph.list(op)[0]));
    if (first?.name === "" && this.#options.takesThis(parameters.length, returnsFirst)) first.name = "this";
  }

  #lowerBlock(block: Block, nodes: FlowBlock[]): void {
    const graph = this.#graph;
    const node = nodes[block.index];
    const values = this.#schedule.statements[block.index];
    for (let at = 0, rowEnd = 0; at < values.length; at++) {
      this.#state.checkTime();
      if (graph.opcode(values[at]) === Op.RESULT) continue;
      let end = at + 1;
      while (end < values.length && graph.opcode(values[end]) === Op.RESULT) end++;
      const first = node.statements.length;
      const startsRow = at === 0 || !this.#storesConstant(values[at - 1]) || at === rowEnd;
      const run = startsRow && this.#storesConstant(values[at]) ? findConstantRun(this.#fn, values, at) : undefined;
      const move = run === undefined ? this.#moveAt(values, at) : undefined;
      const filling = run ? this.#filling(run) : move && this.#moving(move);
      if (filling === undefined) this.#lowerStatement(values[at], values.slice(at + 1, end), node.statements);
      else node.statements.push(filling);
      if (this.#options.isTraced)
        for (const statement of node.statements.slice(first)) this.#scope.trace(statement, values[at]);
      if (filling === undefined) continue;
      rowEnd = at + (run?.count ?? move?.count ?? 1);
      at = rowEnd - 1;
    }
    if (block.exit === Exit.Branch) {
      node.exit = { kind: "branch", condition: this.#writer.condition(block.condition), terms: 1 };
    } else if (block.exit === Exit.Switch) {
      const { written, isSigned } = this.#writer.either(block.condition);
      const bits = graph.size(block.condition) * 8;
      // Small numbers among the cases show that they are codes, not characters.
      const isText = !block.cases.flat().some((number) => number > 0n && number < 8n);
      const literal = (number: bigint): Expression => {
        const own = this.#writer.literalBeside(isSigned ? BigInt.asIntN(bits, number) : number, written);
        return own.kind === "integer" && !isText ? { ...own, isCharacter: false } : own;
      };
      const cases = block.cases.map((numbers) => numbers.map(literal));
      node.exit = { kind: "switch", value: written, cases };
    } else if (block.exit !== Exit.Jump) {
      node.exit = { kind: "end" };
      if (block.exit === Exit.Stop && !this.#stops(values.at(-1))) node.statements.push(trap());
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

  #storesConstant(op: Value): boolean {
    return this.#graph.opcode(op) === Op.STORE && this.#graph.isConstant(this.#graph.right(op));
  }

  /** Undefined for zeros that begin at a member of a struct: each member is then cleared by name. */
  #filling({ first, bytes, isText }: ConstantRun): Statement | undefined {
    const c = this.#c;
    if (!isText && this.#writer.memory(first, this.#graph.right(first)).kind === "member") return undefined;
    const to = this.#writer.assigned(this.#graph.left(first), pointerTo(VOID, c.model));
    const count = c.integer(BigInt(bytes.length));
    // A literal has its own last zero.
    const shown = bytes.at(-1) === 0 ? bytes.subarray(0, -1) : bytes;
    const type = arrayOf(characterType(c.model), shown.length + 1);
    const from: Expression = isText ? { kind: "string", type, bytes: shown, address: 0n } : c.integer(0n);
    const opcode = isText ? Op.STORE : Op.BLOCK_FILL;
    return { kind: "evaluate", value: { kind: "intrinsic", type: VOID, opcode, size: 1, operands: [to, from, count] } };
  }

  #moveAt(values: readonly Value[], at: number): BlockMove | undefined {
    return findBlockMove(this.#fn, this.#schedule.isNamed, values, at, () => {
      this.#uses ??= countUses(this.#fn, this.#schedule.values);
      return this.#uses;
    });
  }

  /** Undefined for a short copy between members of structs, which says more by their names. */
  #moving({ stores, size }: BlockMove): Statement | undefined {
    const c = this.#c;
    const graph = this.#graph;
    const isNamedPlace = (access: Value, value: Value): boolean => this.#writer.memory(access, value).kind !== "unary";
    const isOfMembers = (store: Value): boolean =>
      isNamedPlace(store, graph.right(store)) && isNamedPlace(graph.right(store), graph.right(store));
    if (stores.length <= MAX_MEMBERS_COPIED && stores.every(isOfMembers)) return undefined;
    const pointers = [stores[0], graph.right(stores[0])].map((access) =>
      this.#writer.assigned(graph.left(access), pointerTo(VOID, c.model)),
    );
    const operands = [...pointers, c.integer(BigInt(size))];
    return { kind: "evaluate", value: { kind: "intrinsic", type: VOID, opcode: Op.COPY, size, operands } };
  }

  /** Whether C knows that control does not get past this op. */
  #stops(op: Value | undefined): boolean {
    if (op === undefined || this.#graph.opcode(op) !== Op.CALL)
      return op !== undefined && this.#graph.opcode(op) === Op.TRAP;
    const { callee } = this.#state.sites[this.#graph.extra(op)];
    return callee !== null && this.#naming.function(callee.target).external.isNoreturn === true;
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
      forEachRead(this.#fn, this.#schedule, input, (read) => reads.add(this.#scope.variable(read) ?? target));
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
      statements.push(...writer.store(value));
    } else if (opcode === Op.CALL) {
      this.#lowerCall(value, results, statements);
    } else if (opcode === Op.RETURN) {
      statements.push({ kind: "return", value: this.#returned(graph.list(value)) });
    } else if (opcode === Op.TRAP) {
      const missing = this.#fn.missingCode.get(value);
      if (missing !== undefined)
        statements.push({ kind: "comment", text: `flatline: ${missing.reason} at 0x${missing.address.toString(16)}` });
      statements.push(trap());
    } else if (opcode === Op.CALLOTHER) {
      const operation = this.#fn.opaqueNames[graph.extra(value)];
      const address = this.#fn.instructionAddresses[graph.origin(value)];
      const message = this.#state.findings.add(
        "opaque_instruction",
        `the operation ${operation} has no meaning in C`,
        address,
      );
      statements.push({ kind: "comment", text: `flatline: ${message}` });
      this.#store(value, this.#calls.opaque(value, this.#opaque), statements);
    } else if (opcode === Op.ALLOCA) {
      this.#store(value, this.#allocation(value, statements), statements);
    } else if (opcode > Op.TRAP) {
      this.#store(value, this.#effect(value), statements);
    } else {
      const target = this.#scope.variable(value);
      const written = writer.definition(value, target?.type ?? this.#scope.typeOf(value));
      statements.push(
        target === undefined ? { kind: "evaluate", value: written } : { kind: "assign", target, value: written },
      );
    }
  }

  #store(value: Value | undefined, written: Expression, statements: Statement[]): void {
    const target = value === undefined ? undefined : this.#scope.variable(value);
    if (value === undefined || target === undefined) {
      statements.push({ kind: "evaluate", value: written });
      return;
    }
    const converted = this.#writer.conversions.convert(written, this.#graph.size(value), target.type);
    statements.push({ kind: "assign", target, value: this.#c.implicit(converted) });
  }

  #returned(values: readonly Value[]): Expression | null {
    const { returnType: type, hiddenPointer } = this.#prototype;
    if (hiddenPointer !== null) return this.#scope.resultBuffer();
    if (values.length === 0) return null;
    if (type.kind !== "struct") return this.#writer.assigned(values[0], workingType(type));
    return {
      kind: "record",
      type,
      fields: type.fields.map((field, at) => this.#writer.assigned(values[at], field.type)),
    };
  }

  #lowerCall(op: Value, results: readonly Value[], statements: Statement[]): void {
    const graph = this.#graph;
    const written = this.#calls.call(op);
    const { type } = written;
    if (
      type.kind !== "struct" ||
      (results.length === 0 && this.#state.sites[graph.extra(op)].prototype?.hiddenPointer === null)
    ) {
      this.#store(results[0], written, statements);
    } else if (results.length === 0) {
      const pointer = this.#writer.as(graph.list(op).at(-1) ?? op, pointerTo(type, this.#c.model));
      statements.push({ kind: "assign", target: this.#c.dereference(pointer, type), value: written });
    } else {
      const whole = this.#scope.temporary(type);
      statements.push({ kind: "assign", target: whole, value: written });
      for (const result of results) {
        const field = type.fields[graph.extra(result)];
        this.#store(result, { kind: "member", type: field.type, base: whole, field: field.name }, statements);
      }
    }
  }

  /** C frees `alloca`'s room only at the return, so a loop keeps its block for as long as that is large enough. */
  #allocation(op: Value, statements: Statement[]): Expression {
    const c = this.#c;
    const pointer = pointerTo(VOID, c.model);
    const word = intType(c.model.pointerSize, false);
    const allocate = (size: Expression): Expression => ({
      kind: "intrinsic",
      type: pointer,
      opcode: Op.ALLOCA,
      size: word.size,
      operands: [size],
    });
    const wanted = this.#writer.assigned(this.#graph.list(op)[0], word);
    if (this.#graph.extra(op) === 0) return allocate(wanted);
    const [size, capacity, block] = [word, word, pointer].map((type) => this.#scope.temporary(type));
    this.#preamble.push(
      { kind: "assign", target: capacity, value: c.integer(0n) },
      { kind: "assign", target: block, value: c.cast(c.integer(0n), pointer) },
    );
    const whenTrue: Statement[] = [
      { kind: "assign", target: capacity, value: c.arithmetic("+", capacity, size) },
      { kind: "assign", target: block, value: allocate(capacity) },
    ];
    statements.push(
      { kind: "assign", target: size, value: wanted },
      { kind: "if", condition: c.compare(">", size, capacity), whenTrue, whenFalse: [] },
    );
    return block;
  }

  #effect(value: Value): Expression {
    const graph = this.#graph;
    const opcode = graph.opcode(value);
    const inputs = graph.list(value);
    const { model } = this.#c;
    const pointer = (input: Value, pointee: CType): Expression => this.#writer.as(input, pointerTo(pointee, model));
    const number = (input: Value): Expression => this.#c.implicit(this.#writer.exact(input, false));
    if (opcode === Op.FENCE) return { kind: "intrinsic", type: VOID, opcode, size: 0, operands: [] };
    if (opcode === Op.NEXT_ARGUMENT) {
      const size = graph.size(value);
      return {
        kind: "intrinsic",
        type: graph.extra(value) === 1 ? DOUBLE : intType(size, false),
        opcode,
        size,
        operands: [],
      };
    }
    if (opcode === Op.VARARGS) {
      const size = this.#state.environment.locations.convention.stackSlotSize;
      return {
        kind: "intrinsic",
        type: VOID,
        opcode,
        size,
        operands: [this.#writer.assigned(inputs[0], pointerTo(VOID, model)), number(inputs[1])],
      };
    }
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
