// Converts the IR to the public lists of p-code ops, varnodes and blocks, with each op's inputs in Ghidra's order. What
// the IR keeps elsewhere becomes an op or an input here: a block's exit becomes a branch op, and a load's address space
// becomes its first input.

import { type Block, Exit, spaceIn } from "../../ir/function.ts";
import type { Value } from "../../ir/graph.ts";
import { operandsOf } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { isNamedOperation } from "../../pcode/opcode-classes.ts";
import type { Detail } from "../../pipeline/outcome.ts";
import { PcodeOpcode } from "../constants.ts";
import { type AddressExtent, extentsOf } from "./extents.ts";
import { valuesByBlock } from "./order.ts";
import type { BlockInfo, OpFamily, PcodeOpInfo, VarnodeInfo } from "./types.ts";
import { type Draft, type EnrichedContext, Varnodes } from "./varnodes.ts";

export interface PcodeLists {
  readonly pcodeOps: readonly PcodeOpInfo[];
  readonly varnodes: readonly VarnodeInfo[];
  readonly blocks: readonly BlockInfo[];
  opOf(value: Value): PcodeOpInfo | undefined;
  varnodeOf(value: Value): VarnodeInfo | undefined;
}

interface OpParts {
  readonly opcode: PcodeOpcode;
  readonly inputs: readonly Draft[];
  readonly operationName?: string;
}

/** The first that matches counts; the rest is arithmetic. */
const FAMILIES: readonly (readonly [RegExp, OpFamily])[] = [
  [/^(COPY|PIECE|SUBPIECE)$/, "copy"],
  [/^(LOAD|STORE)$/, "memory"],
  [/BRANCH/, "branch"],
  [/^(CALL|RETURN)/, "call"],
  [/^(MULTIEQUAL|INDIRECT)$/, "dataflow"],
  [/EQUAL|LESS|CARRY|BORROW|NAN/, "comparison"],
  [/^BOOL_/, "boolean"],
  [/NEGATE|OR$(?<!FLOOR)|AND|LEFT|RIGHT|COUNT/, "bitwise"],
  [/^(?!INT_|FLOAT_)/, "highlevel"],
];

export function familyOf(opcode: PcodeOpcode): OpFamily {
  return FAMILIES.find(([pattern]) => pattern.test(opcode))?.[1] ?? "arithmetic";
}

export function toPcodeLists(detail: Detail, context: EnrichedContext): PcodeLists {
  return new PcodeWriter(detail, context).write();
}

class PcodeWriter {
  readonly #detail: Detail;
  readonly #context: EnrichedContext;
  readonly #varnodes: Varnodes;
  readonly #ops: PcodeOpInfo[] = [];
  readonly #opByValue = new Map<Value, PcodeOpInfo>();
  readonly #extents: readonly AddressExtent[];
  #callCount = 0;
  #blockStart = 0;

  constructor(detail: Detail, context: EnrichedContext) {
    this.#detail = detail;
    this.#context = context;
    this.#varnodes = new Varnodes(detail, context);
    this.#extents = extentsOf(detail, context.outcome, context.language.codeSpace.wordSize);
  }

  write(): PcodeLists {
    const values = valuesByBlock(this.#detail);
    const blocks = this.#detail.fn.blocks.map((block) => this.#writeBlock(block, values[block.index]));
    return {
      pcodeOps: this.#ops,
      varnodes: this.#varnodes.all as VarnodeInfo[],
      blocks,
      opOf: (value) => this.#opByValue.get(value),
      varnodeOf: (value) => this.#varnodes.byValue.get(value) as VarnodeInfo | undefined,
    };
  }

  #writeBlock(block: Block, values: readonly Value[]): BlockInfo {
    const { graph, instructionAddresses } = this.#detail.fn;
    this.#blockStart = this.#ops.length;
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      const opcode = graph.opcode(value);
      const next = values.at(at + 1);
      // A call's first result is its output.
      const hasResult = opcode === Op.CALL && next !== undefined && graph.opcode(next) === Op.RESULT;
      const output = hasResult ? values[++at] : value;
      const address = opcode === Op.MULTIEQUAL ? this.#startOf(block) : instructionAddresses[graph.origin(value)];
      const parts = this.#partsOf(value);
      const op = this.#add(block, address, parts, graph.size(output) > 0 ? this.#varnodes.of(output) : null);
      this.#opByValue.set(value, op).set(output, op);
    }
    const exit = this.#partsOfExit(block, values.length === 0);
    if (exit !== null) this.#add(block, this.#extents[block.index].exit, exit, null);
    return {
      id: block.index,
      startAddress: this.#startOf(block),
      opIds: this.#ops.slice(this.#blockStart).map(({ id }) => id),
      successorIds: block.successors.map(({ index }) => index),
      predecessorIds: block.predecessors.map(({ index }) => index),
    };
  }

  #startOf(block: Block): bigint {
    return this.#extents[block.index].start;
  }

  #partsOf(value: Value): OpParts {
    const { fn } = this.#detail;
    const varnodes = this.#varnodes;
    const opcode = fn.graph.opcode(value);
    const extra = fn.graph.extra(value);
    const inputsFrom = (start: number): Draft[] =>
      operandsOf(fn, value)
        .slice(start)
        .map((operand) => varnodes.of(operand));
    const name = Op[opcode] as PcodeOpcode;
    switch (opcode) {
      case Op.LOAD:
      case Op.STORE:
        return { opcode: name, inputs: [varnodes.constant(spaceIn(extra)), ...inputsFrom(0)] };
      case Op.SUBPIECE:
        return { opcode: name, inputs: [...inputsFrom(0), varnodes.constant(extra)] };
      case Op.RETURN:
        return { opcode: name, inputs: [varnodes.constant(0), ...inputsFrom(0)] };
      case Op.CALL: {
        const index = this.#callCount++;
        return this.#context.outcome.callSites[index].callee === null
          ? { opcode: "CALLIND", inputs: inputsFrom(0) }
          : { opcode: "CALL", inputs: [varnodes.callTarget(index), ...inputsFrom(1)] };
      }
      case Op.RESULT: {
        const call = this.#opByValue.get(fn.graph.left(value)) as PcodeOpInfo;
        return {
          opcode: "INDIRECT",
          inputs: [varnodes.constant(0, fn.graph.size(value)), varnodes.opReference(call.id)],
        };
      }
      default: {
        if (opcode !== Op.CALLOTHER && name in PcodeOpcode) return { opcode: name, inputs: inputsFrom(0) };
        const operationName = isNamedOperation(opcode) ? fn.opaqueNames[extra] : name;
        return { opcode: "CALLOTHER", operationName, inputs: [varnodes.constant(0), ...inputsFrom(0)] };
      }
    }
  }

  /** A block that only goes on has no op for that, unless it would have none at all. */
  #partsOfExit({ exit, condition, successors }: Block, isEmpty: boolean): OpParts | null {
    const varnodes = this.#varnodes;
    if (exit === Exit.Switch) return { opcode: "BRANCHIND", inputs: [varnodes.of(condition)] };
    if (exit === Exit.Branch)
      return {
        opcode: "CBRANCH",
        inputs: [varnodes.codeAddress(this.#startOf(successors[0])), varnodes.of(condition)],
      };
    if (!isEmpty) return null;
    return exit === Exit.Jump
      ? { opcode: "BRANCH", inputs: [varnodes.codeAddress(this.#startOf(successors[0]))] }
      : { opcode: "CALLOTHER", operationName: "TRAP", inputs: [varnodes.constant(0)] };
  }

  #add(block: Block, address: bigint, { opcode, inputs, operationName }: OpParts, output: Draft | null): PcodeOpInfo {
    const id = this.#ops.length;
    const op = {
      id,
      opcode,
      family: familyOf(opcode),
      instructionAddress: address,
      sequenceTime: id,
      sequenceOrder: id - this.#blockStart,
      blockId: block.index,
      inputVarnodeIds: inputs.map((input) => input.id),
      outputVarnodeId: output?.id ?? null,
      trueTargetAddress: opcode === "CBRANCH" ? this.#startOf(block.successors[0]) : null,
      falseTargetAddress: opcode === "CBRANCH" ? this.#startOf(block.successors[1]) : null,
      operationName: operationName ?? null,
    } as PcodeOpInfo;
    for (const { useOpIds } of inputs) if (useOpIds.at(-1) !== id) useOpIds.push(id);
    if (output !== null) output.definingOpId = id;
    this.#ops.push(op);
    return op;
  }
}
