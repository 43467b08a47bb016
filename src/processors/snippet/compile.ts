import { Op } from "../../pcode/opcode.ts";
import { givesBoolean, isShift } from "../../pcode/opcode-classes.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Emitter } from "../emitter.ts";
import { type Dereference, type Expression, parseSnippet, type Statement, snippetError } from "./parse.ts";

/** Their output has whatever size its use asks for. */
const CONVERSIONS = new Map([
  ["zext", Op.INT_ZEXT],
  ["sext", Op.INT_SEXT],
  ["int2float", Op.FLOAT_INT2FLOAT],
  ["float2float", Op.FLOAT_FLOAT2FLOAT],
  ["trunc", Op.FLOAT_TRUNC],
]);
const FUNCTIONS = new Map([
  ["carry", Op.INT_CARRY],
  ["scarry", Op.INT_SCARRY],
  ["sborrow", Op.INT_SBORROW],
  ["nan", Op.FLOAT_NAN],
  ["abs", Op.FLOAT_ABS],
  ["sqrt", Op.FLOAT_SQRT],
  ["ceil", Op.FLOAT_CEIL],
  ["floor", Op.FLOAT_FLOOR],
  ["round", Op.FLOAT_ROUND],
]);

/** Emits a snippet. `names` stand for its parameters, and hide registers of the same name. */
export function emitSnippet(e: Emitter, text: string, names: Iterable<[string, Varnode]> = []): void {
  new Compiler(e, names).compile(parseSnippet(text));
}

class Compiler {
  readonly #e: Emitter;
  readonly #names: Map<string, Varnode>;
  /** Of a value whose size nothing tells. */
  readonly #defaultSize: number;

  constructor(e: Emitter, names: Iterable<[string, Varnode]>) {
    this.#e = e;
    this.#names = new Map(names);
    this.#defaultSize = e.language.codeSpace.addressSize;
  }

  compile(statements: readonly Statement[]): void {
    const e = this.#e;
    const labels = new Map<string, number>();
    const branches: [at: number, label: string][] = [];
    for (const statement of statements) {
      if (statement.kind === "label") labels.set(statement.label, e.ops.length);
      else this.#statement(statement);
      if (statement.kind === "branch") branches.push([e.ops.length - 1, statement.label]);
    }
    for (const [at, label] of branches) {
      const target = labels.get(label);
      if (target === undefined) throw snippetError(`lacks the label ${label}`);
      e.ops[at] = { ...e.ops[at], inputs: [e.constant(target - at, 4), ...e.ops[at].inputs] };
    }
  }

  #statement(statement: Statement): void {
    const e = this.#e;
    switch (statement.kind) {
      case "assign": {
        const known = this.#lookUp(statement.name);
        const size = known?.size ?? statement.size;
        const value = statement.value ? this.#value(statement.value, size) : e.constant(0, size ?? this.#defaultSize);
        if (known === undefined) this.#names.set(statement.name, e.snapshot(value));
        else e.copy(known, e.resize(value, known.size));
        return;
      }
      case "store": {
        const value = this.#value(statement.value, statement.place.size);
        e.emit(Op.STORE, null, ...this.#access(statement.place), value);
        return;
      }
      case "effect":
        if (statement.value.kind === "call") e.emit(Op.CALLOTHER, null, ...this.#userOp(statement.value));
        return;
      case "branch":
        if (statement.condition === undefined) e.emit(Op.BRANCH, null);
        else e.emit(Op.CBRANCH, null, this.#value(statement.condition, 1));
        return;
      case "leave":
        e.emit(statement.opcode, null, this.#value(statement.target, undefined));
        return;
      default:
    }
  }

  #lookUp(name: string): Varnode | undefined {
    return this.#names.get(name) ?? this.#e.language.register(name);
  }

  #named(name: string): Varnode {
    const varnode = this.#lookUp(name);
    if (varnode === undefined) throw snippetError(`uses the unknown name ${name}`);
    return varnode;
  }

  /** Undefined if only its use can tell. */
  #sizeOf(expression: Expression): number | undefined {
    switch (expression.kind) {
      case "name":
        return this.#named(expression.name).size;
      case "call":
      case "operation": {
        const opcode = expression.kind === "call" ? FUNCTIONS.get(expression.name) : expression.opcode;
        if (opcode === undefined) return undefined;
        return givesBoolean(opcode) ? 1 : this.#inputSize(opcode, expression.inputs);
      }
      default:
        return expression.size;
    }
  }

  #inputSize(opcode: Op, [a, b]: readonly Expression[]): number | undefined {
    return this.#sizeOf(a) ?? (b === undefined || isShift(opcode) ? undefined : this.#sizeOf(b));
  }

  #value(expression: Expression, wanted: number | undefined): Varnode {
    const e = this.#e;
    const size = this.#sizeOf(expression) ?? wanted ?? this.#defaultSize;
    switch (expression.kind) {
      case "name":
        return this.#named(expression.name);
      case "number":
        return e.constant(expression.value, size);
      case "low":
        return e.resize(this.#named(expression.name), size);
      case "memory": {
        const [space, pointer] = this.#access(expression);
        return e.op(Op.LOAD, expression.size ?? wanted ?? pointer.size, space, pointer);
      }
      case "operation":
        return this.#operation(expression.opcode, expression.inputs, size);
      case "call": {
        const conversion = CONVERSIONS.get(expression.name);
        if (conversion !== undefined) return e.op(conversion, size, this.#value(expression.inputs[0], undefined));
        const opcode = FUNCTIONS.get(expression.name);
        if (opcode !== undefined) return this.#operation(opcode, expression.inputs, size);
        return e.op(Op.CALLOTHER, size, ...this.#userOp(expression));
      }
    }
  }

  #operation(opcode: Op, inputs: readonly Expression[], size: number): Varnode {
    const inputSize = givesBoolean(opcode) ? this.#inputSize(opcode, inputs) : size;
    return this.#e.op(opcode, size, ...inputs.map((input) => this.#value(input, inputSize)));
  }

  #userOp({ name, inputs }: Extract<Expression, { kind: "call" }>): Varnode[] {
    const number = this.#e.language.userOps.indexOf(name);
    if (number < 0) throw snippetError(`uses the unknown operation ${name}`);
    return [this.#e.constant(number, 4), ...inputs.map((input) => this.#value(input, undefined))];
  }

  #access({ space: name, pointer }: Dereference): Varnode[] {
    const { spaces, codeSpace } = this.#e.language;
    const space = name === undefined ? codeSpace : spaces.find((space) => space?.name === name);
    if (space === undefined) throw snippetError(`uses the unknown space ${name}`);
    return [this.#e.constant(space.index, 8), this.#value(pointer, space.addressSize)];
  }
}
