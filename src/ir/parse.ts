// Reads the text that `print.ts` writes, so that a test of a pass can start from IR.
//
// Nothing is folded: the graph is the text's. Blocks must be in reverse postorder, and only a phi may name a value that
// a later line defines. `#` starts a comment. The parser checks the syntax; `verifyIr` checks the meaning.
//
// Layer: ir. It may import formats and the layers before that.

import { Op } from "../pcode/opcode.ts";
import { isBuiltInEffect, isDivision, isMemoryAccess, isMemoryOrControl } from "../pcode/opcode-classes.ts";
import type { Storage, Varnode } from "../pcode/raw.ts";
import { computeDominators } from "./dominators.ts";
import { Block, type Call, Exit, emptyFunction, type FunctionIr, UNALIGNED, VOLATILE } from "./function.ts";
import { Graph, NONE, type Value } from "./graph.ts";
import { type Machine, parseStorage } from "./notation.ts";

export class IrSyntaxError extends Error {}

const BLOCK = /^(b\d+) at (0x[\da-f]+)(?: from (.+))?:$/;
const DEFINITION = /^(\w+)(?::(\d{1,3}))? = (\w+)(?: \[(.*)\])?(?: (.+))?$/;
const CONSTANT = /^(0x[\da-f]+):(\d{1,3})$/;
const FRAME = /^frame (-?\d+) size (\d+) align (\d+)( down)?$/;
const MAX_PARAMETERS = 10_000;

/** `onPureValue` sees each pure value after its operands, so that it can work out the value's known bits. */
export function parseIr(text: string, machine: Machine, onPureValue: (graph: Graph, value: Value) => void): FunctionIr {
  return new IrParser(machine, onPureValue).parse(text);
}

class IrParser {
  readonly #machine: Machine;
  readonly #onPureValue: (graph: Graph, value: Value) => void;
  readonly #fn: FunctionIr;
  readonly #values = new Map<string, Value>();
  readonly #defined = new Set<Value>();
  readonly #blocks = new Map<string, Block>();
  /** What must wait for the whole text, since it names later values or blocks. Each has the number of its line. */
  readonly #fixups: { line: number; run(): void }[] = [];
  #line = 0;

  constructor(machine: Machine, onPureValue: (graph: Graph, value: Value) => void) {
    this.#machine = machine;
    this.#onPureValue = onPureValue;
    this.#fn = emptyFunction(new Graph(), machine);
  }

  parse(text: string): FunctionIr {
    for (const line of text.split("\n")) {
      this.#line++;
      const code = line.replace(/#.*/, "").trim().replace(/\s+/g, " ");
      if (code !== "") this.#readLine(code);
    }
    if (this.#fn.blocks.length === 0) this.#fail("there is no block");
    for (const { line, run } of this.#fixups) {
      this.#line = line;
      run();
    }
    for (const { index, predecessors } of this.#fn.blocks) {
      const isReached = index === 0 || predecessors.some((from) => from.index < index);
      if (!isReached) throw new IrSyntaxError(`no earlier block leads to b${index}`);
    }
    computeDominators(this.#fn.blocks);
    return this.#fn;
  }

  #fail(message: string): never {
    throw new IrSyntaxError(`line ${this.#line}: ${message}`);
  }

  #later(run: () => void): void {
    this.#fixups.push({ line: this.#line, run });
  }

  #readLine(code: string): void {
    const start = BLOCK.exec(code);
    const definition = DEFINITION.exec(code);
    const block = this.#fn.blocks.at(-1);
    if (start !== null) this.#startBlock(start[1], BigInt(start[2]), start[3]?.split(", ") ?? []);
    else if (block === undefined) this.#readHeading(code);
    else if (definition !== null) this.#readDefinition(block, definition);
    else this.#readExit(block, code);
  }

  #readHeading(code: string): void {
    const fn = this.#fn;
    const [keyword, ...words] = code.split(" ");
    const frame = FRAME.exec(code);
    if (code === "bound") {
      fn.firstParameter = 0;
    } else if (keyword === "results") {
      fn.results = words.map((word) => this.#register(word));
    } else if (keyword === "stack") {
      fn.lowestStackOffset = Number(this.#number(words[0]));
    } else if (frame !== null) {
      const [offset, size, alignment] = frame.slice(1, 4).map(Number);
      fn.frame = { offset, size, alignment, reachesDown: frame[4] !== undefined };
    } else {
      this.#fail("expected a heading or a block");
    }
  }

  #startBlock(name: string, address: bigint, predecessors: readonly string[]): void {
    if (this.#blocks.has(name)) this.#fail(`${name} is defined twice`);
    const block = new Block(address);
    block.index = this.#fn.blocks.push(block) - 1;
    this.#blocks.set(name, block);
    this.#later(() => {
      block.predecessors = predecessors.map((from) => this.#block(from));
    });
  }

  #readExit(block: Block, code: string): void {
    const jump = /^goto (\w+)$/.exec(code);
    const branch = /^if (\S+) goto (\w+) else (\w+)$/.exec(code);
    const choice = /^switch (\S+) \{ (.*) \}$/.exec(code);
    let targets: string[] = [];
    if (jump !== null) {
      targets = [jump[1]];
    } else if (branch !== null) {
      block.exit = Exit.Branch;
      block.condition = this.#value(branch[1]);
      targets = branch.slice(2);
    } else if (choice !== null) {
      const arms = choice[2].split("; ").map((arm) => arm.split(": "));
      block.exit = Exit.Switch;
      block.condition = this.#value(choice[1]);
      block.cases = arms.filter(([cases]) => cases !== "?").map(([cases]) => this.#cases(cases));
      targets = arms.map(([, target]) => target);
    } else if (code === "stop") {
      block.exit = Exit.Stop;
    } else {
      this.#fail("expected a definition, an exit or a block");
    }
    this.#later(() => {
      block.successors = targets.map((target) => this.#block(target));
    });
  }

  #cases(text: string): bigint[] {
    return text === "default" ? [] : text.split(", ").map((word) => this.#number(word));
  }

  #readDefinition(block: Block, [, name, sizeText, opcodeName, attributeText, operandText]: RegExpExecArray): void {
    const { graph } = this.#fn;
    const opcode: unknown = Op[opcodeName as keyof typeof Op];
    if (typeof opcode !== "number" || opcode === Op.CONSTANT) this.#fail(`${opcodeName} is no opcode of a definition`);
    if (this.#values.has(name)) this.#fail(`${name} is defined twice`);
    const size = Number(sizeText ?? 0);
    const attributes = new Attributes(attributeText);
    const operandNames = operandText?.split(", ") ?? [];
    const operands = (): Value[] => operandNames.map((operand) => this.#value(operand));

    let value: Value;
    if (opcode === Op.MULTIEQUAL) {
      value = graph.createWithList(opcode, size, []);
      block.phis.push(value);
      this.#later(() => graph.setList(value, operands()));
    } else if (standsInBlock(opcode) || attributes.has("pinned")) {
      value = this.#pinned(opcode, size, attributes, operands());
      block.ops.push(value);
      if (opcode === Op.RETURN) block.exit = Exit.Return;
    } else {
      value = this.#pure(opcode, size, attributes, operands());
    }
    this.#values.set(name, value);
    this.#defined.add(value);
  }

  #pure(opcode: Op, size: number, attributes: Attributes, operands: readonly Value[]): Value {
    const { graph } = this.#fn;
    if (opcode === Op.ADDRESS) return graph.literal(opcode, size, this.#number(attributes.first));
    if (operands.length > 3) this.#fail("a pure value has at most three operands");
    const [a = NONE, b = NONE, c = NONE] = operands;
    const value = graph.intern(opcode, size, a, b, c, this.#extra(opcode, attributes));
    // The last passes give some users a copy of an expression that is theirs alone.
    if (this.#defined.has(value)) return graph.duplicate(value, a, b, c);
    this.#onPureValue(graph, value);
    return value;
  }

  #pinned(opcode: Op, size: number, attributes: Attributes, operands: Value[]): Value {
    const { graph, calls, missingCode } = this.#fn;
    const extra = this.#extra(opcode, attributes);
    if (isMemoryAccess(opcode) || isDivision(opcode) || opcode === Op.RESULT) {
      return graph.create(opcode, size, operands[0] ?? NONE, operands[1] ?? NONE, extra);
    }
    const value = graph.createWithList(opcode, size, operands, extra);
    if (opcode === Op.CALL) calls.push(this.#call(value, attributes));
    if (attributes.has("missing")) {
      const [code, reason, address] = attributes.wordsOf("missing");
      missingCode.set(value, { code, reason: this.#name(reason), address: this.#number(address) });
    }
    return value;
  }

  #call(value: Value, attributes: Attributes): Call {
    return {
      value,
      address: this.#number(attributes.wordsOf("at")[0]),
      isTail: attributes.has("tail"),
      stackPointer: this.#value(attributes.wordsOf("sp")[0] ?? "none"),
      arguments: attributes.wordsOf("in").map((word) => this.#storage(word)),
      results: attributes.wordsOf("out").map((word) => this.#register(word)),
    };
  }

  /** A value's `extra`. Where that indexes one of the function's tables, the table gets its entry. */
  #extra(opcode: Op, attributes: Attributes): number {
    const { symbols, opaqueNames, calls, spaces } = this.#fn;
    switch (opcode) {
      case Op.INPUT:
        return this.#input(attributes);
      case Op.SYMBOL: {
        const name = this.#name(attributes.first);
        return symbols.includes(name) ? symbols.indexOf(name) : symbols.push(name) - 1;
      }
      case Op.CALLOTHER:
      case Op.PURE_CALLOTHER:
        return opaqueNames.push(this.#name(attributes.first)) - 1;
      case Op.CALL:
        return calls.length;
      case Op.LOAD:
      case Op.STORE: {
        const space =
          spaces.find((known) => known?.name === attributes.first) ?? this.#fail("expected an address space");
        return (
          space.index + (attributes.has("volatile") ? VOLATILE : 0) + (attributes.has("unaligned") ? UNALIGNED : 0)
        );
      }
      default:
        return /^\d+$/.test(attributes.first ?? "") ? Number(attributes.first) : 0;
    }
  }

  #input(attributes: Attributes): number {
    const { inputs, firstParameter } = this.#fn;
    const storage = this.#storage(attributes.first);
    if (firstParameter === null) return inputs.push(storage) - 1;
    const index = Number(this.#number(attributes.wordsOf("parameter")[0]));
    if (index < 0 || index > MAX_PARAMETERS) this.#fail(`there is no parameter ${index}`);
    inputs[index] = storage;
    return index;
  }

  #value(text: string): Value {
    if (text === "none") return NONE;
    const constant = CONSTANT.exec(text);
    if (constant !== null) return this.#fn.graph.literal(Op.CONSTANT, Number(constant[2]), BigInt(constant[1]));
    return this.#values.get(text) ?? this.#fail(`${text} is not defined`);
  }

  #block(name: string): Block {
    return this.#blocks.get(name) ?? this.#fail(`there is no block ${name}`);
  }

  #number(text = ""): bigint {
    return /^(-?\d+|0x[\da-f]+)$/.test(text) ? BigInt(text) : this.#fail("expected a number");
  }

  #name(text = ""): string {
    return /^"([^"\\\p{Cc}]|\\u[\da-f]{4})*"$/u.test(text) ? JSON.parse(text) : this.#fail("expected a name in quotes");
  }

  #storage(text = ""): Storage {
    return parseStorage(text, this.#machine) ?? this.#fail(`${text} is neither a register nor a stack slot`);
  }

  #register(text: string): Varnode {
    const storage = this.#storage(text);
    return storage.kind === "register" ? storage.register : this.#fail("expected a register");
  }
}

function standsInBlock(opcode: Op): boolean {
  return isMemoryOrControl(opcode) || isBuiltInEffect(opcode) || opcode === Op.RESULT || opcode === Op.PURE_CALLOTHER;
}

/** The part of a line in brackets, such as `at 0x1004; tail; in RDI RSI`. */
class Attributes {
  readonly #entries: string[][];

  constructor(text: string | undefined) {
    this.#entries = text?.split("; ").map((entry) => entry.split(" ")) ?? [];
  }

  get first(): string | undefined {
    return this.#entries[0]?.[0];
  }

  has(key: string): boolean {
    return this.#entries.some(([word]) => word === key);
  }

  wordsOf(key: string): string[] {
    return this.#entries.find(([word]) => word === key)?.slice(1) ?? [];
  }
}
