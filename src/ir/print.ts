// The graph as text, for `--dump-ir` and for the tests of passes. `parse.ts` reads it back.
//
//     results RAX
//     b0 at 0x1000:
//       v1:8 = INPUT [RDI]
//       v2:4 = LOAD [ram] v1
//       v3:1 = INT_EQUAL v2, 0x0:4
//       if v3 goto b1 else b2
//
// A line is a value, its size in bytes, its opcode, attributes in brackets and then its operands. A pure value belongs
// to no block, so it is shown once, before the first line that uses it. The text leaves out what ties the graph to
// the decoded instructions: the origins of values, and `stackChecks`.
//
// Layer: ir. It may import formats and the layers before that.

import { hex } from "../pcode/hex.ts";
import { Op } from "../pcode/opcode.ts";
import { isDivision } from "../pcode/opcode-classes.ts";
import type { Varnode } from "../pcode/raw.ts";
import { incoming } from "./edges.ts";
import { type Block, type Call, Exit, type FunctionIr, spaceIn, UNALIGNED, VOLATILE } from "./function.ts";
import { NONE, type Value } from "./graph.ts";
import { type Machine, printName, printStorage } from "./notation.ts";
import { operandsOf } from "./walk.ts";

/** Values are numbered in the order of their lines, unless `keepsIds` asks for the numbers that the verifier uses. */
export function printIr(fn: FunctionIr, machine: Machine, keepsIds = false): string {
  return new IrPrinter(fn, machine, keepsIds).print();
}

class IrPrinter {
  readonly #fn: FunctionIr;
  readonly #machine: Machine;
  /** The values that each block shows, in order. */
  readonly #rows: Value[][];
  readonly #numbers = new Map<Value, number>();

  constructor(fn: FunctionIr, machine: Machine, keepsIds: boolean) {
    this.#fn = fn;
    this.#machine = machine;
    this.#rows = rowsOf(fn);
    for (const value of this.#rows.flat()) this.#numbers.set(value, keepsIds ? value : this.#numbers.size + 1);
  }

  print(): string {
    const lines = this.#heading();
    for (const block of this.#fn.blocks) {
      const from = block.predecessors.length > 0 ? ` from ${block.predecessors.map(blockName).join(", ")}` : "";
      lines.push(`${blockName(block)} at ${hex(block.address)}${from}:`);
      for (const value of this.#rows[block.index]) lines.push(`  ${this.#definition(value)}`);
      if (block.exit !== Exit.Return) lines.push(`  ${this.#exit(block)}`);
    }
    return `${lines.join("\n")}\n`;
  }

  #heading(): string[] {
    const { firstParameter, results, lowestStackOffset, frame } = this.#fn;
    const lines: string[] = [];
    if (firstParameter !== null) lines.push("bound");
    if (results.length > 0) lines.push(`results ${this.#registers(results)}`);
    if (lowestStackOffset !== 0) lines.push(`stack ${lowestStackOffset}`);
    if (frame !== null) {
      lines.push(
        `frame ${frame.offset} size ${frame.size} align ${frame.alignment}${frame.reachesDown ? " down" : ""}`,
      );
    }
    return lines;
  }

  #name(operand: Value): string {
    const { graph } = this.#fn;
    const value = graph.resolve(operand);
    if (value === NONE) return "none";
    if (graph.isConstant(value)) return `${hex(graph.number(value))}:${graph.size(value)}`;
    return `v${this.#numbers.get(value)}`;
  }

  #definition(value: Value): string {
    const { graph } = this.#fn;
    const size = graph.size(value) > 0 ? `:${graph.size(value)}` : "";
    const attributes = this.#attributes(value);
    const operands = operandsOf(this.#fn, value).map((operand) => this.#name(operand));
    let text = `${this.#name(value)}${size} = ${Op[graph.opcode(value)]}`;
    if (attributes.length > 0) text += ` [${attributes.join("; ")}]`;
    return operands.length > 0 ? `${text} ${operands.join(", ")}` : text;
  }

  #attributes(value: Value): string[] {
    const { graph, inputs, firstParameter, spaces, symbols, opaqueNames, calls, missingCode } = this.#fn;
    const opcode = graph.opcode(value);
    const extra = graph.extra(value);
    switch (opcode) {
      case Op.ADDRESS:
        return [hex(graph.number(value))];
      case Op.INPUT: {
        const storage = printStorage(inputs[extra], this.#machine);
        return firstParameter === null ? [storage] : [storage, `parameter ${extra - firstParameter}`];
      }
      case Op.LOAD:
      case Op.STORE: {
        const attributes = [spaces[spaceIn(extra)].name];
        if (extra & VOLATILE) attributes.push("volatile");
        if (extra & UNALIGNED) attributes.push("unaligned");
        return attributes;
      }
      case Op.SYMBOL:
        return [printName(symbols[extra])];
      case Op.CALLOTHER:
      case Op.PURE_CALLOTHER:
        return [printName(opaqueNames[extra])];
      case Op.CALL:
        return this.#callAttributes(calls[extra]);
      case Op.TRAP: {
        const missing = missingCode.get(value);
        if (missing === undefined) return [];
        return [`missing ${missing.code} ${printName(missing.reason)} ${hex(missing.address)}`];
      }
      case Op.SUBPIECE:
      case Op.RESULT:
        return [String(extra)];
      default:
        if (isDivision(opcode) && graph.isPinned(value)) return ["pinned"];
        return extra === 0 ? [] : [String(extra)];
    }
  }

  #callAttributes(call: Call): string[] {
    const attributes = [`at ${hex(call.address)}`];
    if (call.isTail) attributes.push("tail");
    if (call.stackPointer !== NONE) attributes.push(`sp ${this.#name(call.stackPointer)}`);
    const passed = call.arguments.map((storage) => printStorage(storage, this.#machine));
    if (passed.length > 0) attributes.push(`in ${passed.join(" ")}`);
    if (call.results.length > 0) attributes.push(`out ${this.#registers(call.results)}`);
    return attributes;
  }

  #registers(registers: readonly Varnode[]): string {
    return registers.map((register) => printStorage({ kind: "register", register }, this.#machine)).join(" ");
  }

  #exit(block: Block): string {
    const targets = block.successors.map(blockName);
    switch (block.exit) {
      case Exit.Jump:
        return `goto ${targets[0]}`;
      case Exit.Branch:
        return `if ${this.#name(block.condition)} goto ${targets[0]} else ${targets[1]}`;
      case Exit.Switch: {
        const arms = targets.map((target, index) => `${casesText(block.cases[index])}: ${target}`);
        return `switch ${this.#name(block.condition)} { ${arms.join("; ")} }`;
      }
      default:
        return "stop";
    }
  }
}

/** A switch has targets but no cases until its table is read. */
function casesText(cases: readonly bigint[] | undefined): string {
  if (cases === undefined) return "?";
  return cases.length === 0 ? "default" : cases.map(hex).join(", ");
}

function blockName(block: Block): string {
  return `b${block.index}`;
}

/** For each block: its phis and ops, with the pure values that no earlier line has needed. */
function rowsOf(fn: FunctionIr): Value[][] {
  const { graph } = fn;
  const isShown = new Set(fn.blocks.flatMap(({ phis, ops }) => [...phis, ...ops]));
  return fn.blocks.map((block) => {
    const row = block.phis.filter((phi) => graph.resolve(phi) === phi);
    const showPure = (values: readonly Value[]): void => {
      // A negative entry is a value whose operands are shown.
      const stack: number[] = values.map((value) => graph.resolve(value)).reverse();
      for (let entry = stack.pop(); entry !== undefined; entry = stack.pop()) {
        const value = Math.abs(entry) as Value;
        if (entry < 0) {
          row.push(value);
        } else if (value !== NONE && !isShown.has(value) && !graph.isConstant(value)) {
          isShown.add(value);
          stack.push(-value);
          for (const operand of operandsOf(fn, value).toReversed()) stack.push(graph.resolve(operand));
        }
      }
    };
    for (const op of block.ops) {
      if (graph.resolve(op) !== op) continue;
      showPure(operandsOf(fn, op));
      if (graph.opcode(op) === Op.CALL) showPure([fn.calls[graph.extra(op)].stackPointer]);
      row.push(op);
    }
    showPure([block.condition]);
    for (const next of block.successors) {
      const isStanding = (_: Value, at: number): boolean => graph.resolve(next.phis[at]) === next.phis[at];
      showPure(incoming(fn, block, next).filter(isStanding));
    }
    return row;
  });
}
