// Lowering: turns the finished graph into a C tree.
//
// Each block becomes a list of C statements, in the order of the schedule, and each phi becomes assignments on the
// edges that lead to it. `c/structure/` then nests the blocks, and the variables get their names.
//
// Layer: c/lower. It may import c/structure and the layers before that.

import { pointerTo, VOID } from "../../abi/types.ts";
import { EMPTY } from "../../containers/arrays.ts";
import { type Block, Exit, type FunctionIr } from "../../ir/function.ts";
import type { Graph, Value } from "../../ir/graph.ts";
import { NONE } from "../../ir/graph.ts";
import { returnOps } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isBuiltInEffect } from "../../pcode/opcode-classes.ts";
import type { Parts } from "../../state/function-state.ts";
import { PROBLEM_CODES } from "../../state/problems.ts";
import type { Prototype } from "../../state/prototype.ts";
import type { Schedule } from "../../variables/schedule.ts";
import { type FlowExit, JUMP, StatementBlock } from "../structure/graph.ts";
import { structure } from "../structure/structure.ts";
import { isBehindMacro } from "../tree/library-calls.ts";
import { Operators } from "../tree/operators.ts";
import { type Expression, type External, type FunctionTree, reference, type Statement, trap } from "../tree/tree.ts";
import { BlockOperations } from "./block-operations.ts";
import { CallWriter, typeOfPrototype } from "./calls.ts";
import type { LowerContext } from "./context.ts";
import { writeAlloca, writeEffect } from "./effects.ts";
import { ExpressionWriter } from "./expressions.ts";
import { HelperWriter } from "./helpers.ts";
import { workingType } from "./lvalues.ts";
import { type NameSources, nameVariables } from "./names.ts";
import type { Naming } from "./naming.ts";
import { phiCopies } from "./phi-copies.ts";
import { FunctionScope, type Prepared, type Typing } from "./scope.ts";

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

export function lower(prepared: Prepared, typing: Typing, naming: Naming, options: LowerOptions): Lowered {
  return new Lowering(prepared, typing, naming, options).run();
}

class Lowering {
  readonly #state: Parts<"fn" | "environment" | "sites" | "findings" | "clock">;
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
  readonly #context: LowerContext;
  readonly #blockOperations: BlockOperations;
  readonly #helpers: HelperWriter;
  /** By address: the findings that are still to be shown in the body. */
  readonly #remarks = new Map<bigint | null, string>();
  /** Statements for the top of the function. */
  readonly #preamble: Statement[] = [];
  /** Those of the block at hand. */
  #statements: Statement[] = [];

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
    this.#writer = new ExpressionWriter(state, this.#c, this.#scope, (call) =>
      this.#graph.opcode(call) === Op.CALL ? this.#calls.call(call) : this.#helpers.call(call),
    );
    this.#helpers = new HelperWriter(state, naming, this.#writer);
    this.#calls = new CallWriter(state, this.#c, this.#scope, naming, this.#writer);
    this.#context = { fn: state.fn, schedule, c: this.#c, scope: this.#scope, writer: this.#writer };
    for (const { code, address, message } of state.findings.all)
      if (PROBLEM_CODES[code] === "inexact") this.#remarks.set(address, message);
    this.#blockOperations = new BlockOperations(this.#context);
  }

  run(): Lowered {
    const state = this.#state;
    const scope = this.#scope;
    const nodes = this.#fn.blocks.map(() => new StatementBlock());
    for (let index = 0; index < this.#fn.blocks.length; index++) this.#lowerBlock(this.#fn.blocks[index], nodes);
    state.clock.check();
    const frame = scope.locals.find(({ frameOffset }) => frameOffset !== undefined);
    if (frame !== undefined && !this.#schedule.movesCalls) {
      // Once its address is out, a compiler keeps the frame up to date at each call, which may be a `longjmp`.
      const target = reference({ name: "kept_for_longjmp", type: pointerTo(VOID, this.#c.model), isVolatile: true });
      this.#preamble.push({ kind: "assign", target, value: this.#c.addressOf(reference(frame)) });
    }
    const body = [...this.#preamble, ...structure(nodes, this.#c)];
    state.clock.check();
    this.#nameThis();
    const locals = nameVariables(state, this.#schedule, scope, body, {
      ...this.#options,
      isTaken: (name) => this.#naming.isTaken(name) || this.#helpers.names.has(name),
    });
    state.clock.check();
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

  #lowerBlock(block: Block, nodes: StatementBlock[]): void {
    const node = nodes[block.index];
    const statements = this.#statements;
    const { successors } = block;
    this.#lowerStatements(this.#schedule.statements[block.index], statements);
    if (block.condition !== NONE) this.#remarkOn(block.condition, statements);
    this.#lowerExit(block, node);
    node.successors = new Array(successors.length);
    for (let edge = 0; edge < successors.length; edge++) {
      const next = nodes[successors[edge].index];
      const copies = phiCopies(this.#context, block, successors[edge]);
      node.successors[edge] = next;
      if (block.exit === Exit.Jump) {
        for (let at = 0; at < copies.length; at++) statements.push(copies[at]);
      } else if (copies.length > 0) {
        // Copies that only one of several edges needs get a block of their own on that edge.
        node.successors[edge] = new StatementBlock(copies, JUMP, [next]);
        nodes.push(node.successors[edge]);
      }
    }
    if (statements.length === 0) return;
    node.statements = statements;
    this.#statements = [];
  }

  #lowerStatements(values: readonly Value[], statements: Statement[]): void {
    const graph = this.#graph;
    let followsJoined = false;
    for (let at = 0; at < values.length; ) {
      this.#state.clock.check();
      this.#remarkOn(values[at], statements);
      const first = statements.length;
      const joined = this.#blockOperations.at(values, at, followsJoined);
      let end = at + (joined?.count ?? 1);
      if (joined === undefined) {
        while (end < values.length && graph.opcode(values[end]) === Op.RESULT) end++;
        this.#lowerStatement(values[at], end > at + 1 ? values.slice(at + 1, end) : EMPTY, statements);
      } else {
        statements.push(joined.statement);
      }
      if (this.#options.isTraced)
        for (const statement of statements.slice(first)) this.#scope.trace(statement, values[at]);
      followsJoined = joined !== undefined;
      at = end;
    }
  }

  /** Says once, at its place, what the passes have found about the instruction that a value came from. */
  #remarkOn(value: Value, statements: Statement[]): void {
    if (this.#remarks.size === 0) return;
    const address = this.#fn.instructionAddresses[this.#graph.origin(value)];
    const message = this.#remarks.get(address);
    if (message !== undefined) statements.push({ kind: "comment", text: `flatline: ${message}` });
    this.#remarks.delete(address);
  }

  #lowerExit(block: Block, node: StatementBlock): void {
    if (block.exit === Exit.Branch) {
      node.exit = { kind: "branch", condition: this.#writer.condition(block.condition), terms: 1 };
    } else if (block.exit === Exit.Switch) {
      node.exit = this.#switchExit(block);
    } else if (block.exit !== Exit.Jump) {
      node.exit = { kind: "end" };
      const last = this.#schedule.statements[block.index].at(-1);
      if (block.exit === Exit.Stop && !this.#stops(last)) this.#statements.push(trap());
    }
  }

  #switchExit({ condition, cases }: Block): FlowExit {
    const { written, isSigned } = this.#writer.either(condition);
    const bits = this.#graph.size(condition) * 8;
    // Small numbers among the cases show that they are codes, not characters.
    const isText = !cases.flat().some((number) => number > 0n && number < 8n);
    const label = (number: bigint): Expression => {
      const literal = this.#writer.literalBeside(isSigned ? BigInt.asIntN(bits, number) : number, written);
      return literal.kind === "integer" && !isText ? { ...literal, isCharacter: false } : literal;
    };
    return { kind: "switch", value: written, cases: cases.map((numbers) => numbers.map(label)) };
  }

  /** Whether C knows that control does not get past this op. */
  #stops(op: Value | undefined): boolean {
    if (op === undefined) return false;
    if (this.#graph.opcode(op) !== Op.CALL) return this.#graph.opcode(op) === Op.TRAP;
    const { callee } = this.#state.sites[this.#graph.extra(op)];
    return callee !== null && this.#naming.function(callee.target).external.isNoreturn === true;
  }

  /** `results` are those of a call. */
  #lowerStatement(value: Value, results: readonly Value[], statements: Statement[]): void {
    const graph = this.#graph;
    const writer = this.#writer;
    const opcode = graph.opcode(value);
    if (opcode === Op.STORE) {
      writer.store(value, statements);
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
      const message = this.#helpers.flagIfOpaque(value);
      if (message !== undefined) statements.push({ kind: "comment", text: `flatline: ${message}` });
      this.#assign(value, this.#helpers.call(value), statements);
    } else if (opcode === Op.ALLOCA) {
      this.#assign(value, writeAlloca(this.#context, value, statements, this.#preamble), statements);
    } else if (isBuiltInEffect(opcode)) {
      const { stackSlotSize } = this.#state.environment.locations.convention;
      this.#assign(value, writeEffect(this.#context, value, stackSlotSize), statements);
    } else {
      const target = this.#scope.variable(value);
      const written = writer.definition(value, target?.type ?? this.#scope.typeOf(value));
      statements.push(
        target === undefined ? { kind: "evaluate", value: written } : { kind: "assign", target, value: written },
      );
    }
  }

  /** Gives a value's variable an expression. With no variable, the expression is a statement by itself. */
  #assign(value: Value | undefined, written: Expression, statements: Statement[]): void {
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
      // Nothing converts the halves of a complex number, so they must have its type by themselves.
      fields: type.fields.map((field, at) =>
        type.isComplex
          ? this.#c.cast(this.#writer.as(values[at], field.type), field.type)
          : this.#writer.assigned(values[at], field.type),
      ),
    };
  }

  /** A struct result goes to the caller's buffer, or to a temporary from which each result is taken. */
  #lowerCall(op: Value, results: readonly Value[], statements: Statement[]): void {
    const graph = this.#graph;
    const written = this.#calls.call(op);
    const { type } = written;
    if (
      type.kind !== "struct" ||
      (results.length === 0 && this.#state.sites[graph.extra(op)].prototype?.hiddenPointer === null)
    ) {
      this.#assign(results.at(0), written, statements);
    } else if (results.length === 0) {
      const pointer = this.#writer.as(graph.list(op).at(-1) ?? op, pointerTo(type, this.#c.model));
      statements.push({ kind: "assign", target: this.#c.dereference(pointer, type), value: written });
    } else {
      const whole = this.#scope.temporary(type);
      statements.push({ kind: "assign", target: whole, value: written });
      for (const result of results) {
        const field = type.fields[graph.extra(result)];
        this.#assign(result, { kind: "member", type: field.type, base: whole, field: field.name }, statements);
      }
    }
  }
}
