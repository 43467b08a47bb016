// Writes the operations that C lacks as calls. One that has a helper calls that. Any other is opaque: it is flagged,
// and calls a weak function that traps, so that the C links and the user can supply the real one.
//
// Layer: c/lower. It may import c/structure and the layers before that.
import { valueSizeOf } from "../../abi/layout.ts";
import { declare } from "../../abi/spelling.ts";
import { type CType, type FunctionType, VOID } from "../../abi/types.ts";
import type { Value } from "../../ir/graph.ts";
import { EXTENDED_FLOAT_SIZE } from "../../pcode/sizes.ts";
import { type Helper, helperNamed, typeNamed } from "../../processors/helpers/helper.ts";
import type { Parts } from "../../state/function-state.ts";
import { toIdentifier } from "../tree/identifiers.ts";
import { type Expression, type External, externalReference } from "../tree/tree.ts";
import type { ExpressionWriter } from "./expressions.ts";
import type { Naming } from "./naming.ts";

function definitionOf(head: string, body: readonly string[]): string {
  return `${head}\n{\n${body.map((line) => `    ${line}\n`).join("")}}`;
}

function typeOf(returnType: CType, parameters: FunctionType["parameters"]): FunctionType {
  return { kind: "function", size: 0, returnType, parameters, isVariadic: false };
}

export class HelperWriter {
  /** Those of the helpers that the function calls, which no variable may hide. */
  readonly names = new Set<string>();
  readonly #state: Parts<"fn" | "environment" | "findings">;
  readonly #naming: Naming;
  readonly #writer: ExpressionWriter;

  constructor(state: Parts<"fn" | "environment" | "findings">, naming: Naming, writer: ExpressionWriter) {
    this.#state = state;
    this.#naming = naming;
    this.#writer = writer;
  }

  /** Flags an operation that has no meaning in C, and gives the message. */
  flagIfOpaque(op: Value): string | undefined {
    const { fn, findings } = this.#state;
    const helper = this.#helperOf(op);
    if (helper !== undefined && !helper.leavesC) return undefined;
    const text = `the operation ${fn.opaqueNames[fn.graph.extra(op)]} has no meaning in C`;
    return findings.add("opaque_instruction", text, fn.instructionAddresses[fn.graph.origin(op)]);
  }

  call(op: Value): Expression {
    const { graph, opaqueNames } = this.#state.fn;
    const helper = this.#helperOf(op);
    if (helper === undefined) this.flagIfOpaque(op);
    const { name, type, definition } = helper === undefined ? this.#opaque(op) : this.#defined(helper);
    const operation = {
      name: opaqueNames[graph.extra(op)],
      definition,
      evaluate: helper?.evaluate,
      systemCall: helper?.systemCall,
    };
    const external: External = { name, type, address: null, operation };
    this.names.add(name);
    return {
      kind: "call",
      type: type.returnType,
      callee: externalReference(external),
      operands: graph.list(op).map((input, at) => this.#writer.assigned(input, type.parameters[at].type)),
      call: -1,
    };
  }

  /** The processor data may give one of our names to an operation with other operands. */
  #helperOf(op: Value): Helper | undefined {
    const { fn, environment } = this.#state;
    const { language, abi } = environment.target;
    const helper = helperNamed(language, fn.opaqueNames[fn.graph.extra(op)]);
    if (helper === undefined) return undefined;
    const types = [helper.result, ...helper.parameters.map(({ type }) => type)];
    const values = [op, ...fn.graph.list(op)];
    const fits = (name: string, at: number): boolean =>
      valueSizeOf(typeNamed(name, abi.model)) === fn.graph.size(values[at]);
    return types.length === values.length && types.every(fits) ? helper : undefined;
  }

  #defined(helper: Helper): { name: string; type: FunctionType; definition: string } {
    const { model } = this.#state.environment.target.abi;
    let { name } = helper;
    while (this.#naming.isTaken(name)) name += "_";
    const parameters = helper.parameters.map(({ type, name }) => ({ type: typeNamed(type, model), name }));
    const type = typeOf(typeNamed(helper.result, model), parameters);
    return { name, type, definition: definitionOf(`static inline ${declare(type, name)}`, helper.body) };
  }

  #opaque(op: Value): { name: string; type: FunctionType; definition: string } {
    const { fn, environment } = this.#state;
    const { graph } = fn;
    const { longDouble } = environment.target.abi.model;
    const typeFor = (value: Value): CType => {
      const size = graph.size(value);
      if (size === EXTENDED_FLOAT_SIZE && longDouble.valueSize === size) return longDouble;
      return size === 0 ? VOID : this.#writer.conversions.container(size, false);
    };
    const inputs = graph.list(op);
    const parameters = inputs.map((input, at) => ({ type: typeFor(input), name: `a${at + 1}` }));
    const type = typeOf(typeFor(op), parameters);
    const stem = toIdentifier(`opaque_${fn.opaqueNames[graph.extra(op)]}`);
    // One operation can have operands of several sizes, and C has no overloading.
    const sizes = inputs.length === 0 ? [] : [op, ...inputs].map((value) => valueSizeOf(typeFor(value)));
    const list = sizes.map((size) => `_${size}`).join("");
    const name = stem + list.replace(/(_8){5,}/g, (lanes) => `_8x${lanes.length / 2}`);
    return {
      name,
      type,
      definition: definitionOf(`__attribute__((weak)) ${declare(type, name)}`, ["__builtin_trap();"]),
    };
  }
}
