import { Op } from "../pcode/opcode.ts";
import type { Storage } from "../pcode/raw.ts";
import { type Block, Exit, type FunctionIr, spaceIn, VOLATILE } from "./function.ts";
import { NONE, type Value } from "./graph.ts";
import { operandsOf } from "./walk.ts";

/** The graph as text. A pure value belongs to no block: it is shown once, before the first line that uses it. */
export function printIr(fn: FunctionIr): string {
  const { graph } = fn;
  const lines: string[] = [];
  const shown = new Set<Value>();
  const inputsOf = (value: Value) => operandsOf(fn, value).map((operand) => graph.resolve(operand));

  function nameOf(operand: Value): string {
    const value = graph.resolve(operand);
    if (value === NONE) return "none";
    return graph.isConstant(value) ? `${hex(graph.number(value))}:${graph.size(value)}` : `v${value}`;
  }

  function addLine(value: Value): void {
    const output = graph.size(value) > 0 ? `v${value}:${graph.size(value)}` : `v${value}`;
    const parts = [Op[graph.opcode(value)], detailOf(fn, value), inputsOf(value).map(nameOf).join(", ")];
    lines.push(`  ${output} = ${parts.filter((part) => part !== "").join(" ")}`);
  }

  function showPure(values: readonly Value[]): void {
    // A negative entry is a value whose operands are shown.
    const stack: number[] = values.map((value) => graph.resolve(value)).reverse();
    for (let entry = stack.pop(); entry !== undefined; entry = stack.pop()) {
      const value = Math.abs(entry) as Value;
      if (entry < 0) {
        addLine(value);
      } else if (value !== NONE && !shown.has(value) && !graph.isConstant(value)) {
        shown.add(value);
        stack.push(-value);
        for (const input of inputsOf(value).reverse()) stack.push(input);
      }
    }
  }

  for (const block of fn.blocks) for (const value of [...block.phis, ...block.ops]) shown.add(value);
  for (const block of fn.blocks) {
    const from = block.predecessors.length > 0 ? ` from ${block.predecessors.map(blockName).join(", ")}` : "";
    lines.push(`${blockName(block)} at ${hex(block.address)}${from}:`);
    for (const phi of block.phis) if (graph.resolve(phi) === phi) addLine(phi);
    for (const op of block.ops) {
      if (graph.resolve(op) !== op) continue;
      showPure(inputsOf(op));
      addLine(op);
    }
    showPure([block.condition]);
    for (const successor of block.successors) {
      const edge = successor.predecessors.indexOf(block);
      showPure(successor.phis.map((phi) => graph.list(phi)[edge] ?? NONE));
    }
    if (block.exit !== Exit.Return) lines.push(`  ${exitOf(block, nameOf(block.condition))}`);
  }
  return `${lines.join("\n")}\n`;
}

function exitOf(block: Block, condition: string): string {
  const targets = block.successors.map(blockName);
  switch (block.exit) {
    case Exit.Jump:
      return `goto ${targets[0]}`;
    case Exit.Branch:
      return `if ${condition} goto ${targets[0]} else ${targets[1]}`;
    case Exit.Switch: {
      const arms = block.cases.map((values, index) => `${values.map(hex).join(", ")}: ${targets[index]}`);
      return `switch ${condition} { ${arms.join("; ")} }`;
    }
    default:
      return "stop";
  }
}

function detailOf(fn: FunctionIr, value: Value): string {
  const extra = fn.graph.extra(value);
  switch (fn.graph.opcode(value)) {
    case Op.ADDRESS:
      return hex(fn.graph.number(value));
    case Op.INPUT:
      return storageName(fn.inputs[extra]);
    case Op.LOAD:
    case Op.STORE:
      return `[${extra >= VOLATILE ? "volatile " : ""}${fn.spaces[spaceIn(extra)]?.name}]`;
    case Op.CALLOTHER:
      return `[${fn.opaqueNames[extra]}]`;
    case Op.SUBPIECE:
    case Op.RESULT:
    case Op.SYMBOL:
      return `[${extra}]`;
    default:
      return "";
  }
}

function storageName(storage: Storage): string {
  if (storage.kind === "stack") return `stack[${storage.offset}]`;
  return `${storage.register.space.name}[${hex(storage.register.offset)}]`;
}

function blockName(block: Block): string {
  return `b${block.index}`;
}

function hex(number: bigint): string {
  return `0x${number.toString(16)}`;
}
