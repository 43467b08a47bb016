// Lifts the operations that become calls of helpers: a CALLOTHER, and in a file that changes the rounding mode each
// float operation that rounds. Such an operation is then no pure value, so it is neither merged with its like nor moved
// past an effect:
//
//     v3:8 = FLOAT_DIV v1, v2       becomes       v3:8 = PURE_CALLOTHER [float64_divide] v1, v2
//
// Layer: lift. It may import state and the layers before that.
import type { Block } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import { helperNamed, registerHelper } from "../processors/helpers/helper.ts";
import { roundingHelper } from "../processors/helpers/rounding.ts";
import { FloatEnvironment } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import type { Flow } from "./flow-types.ts";

/** Of the code of one function in bare memory, this much is searched for a change of the rounding mode. */
const MAX_SPAN = 1 << 20;

export class HelperCalls {
  readonly #state: Parts<"fn" | "builder" | "environment">;
  readonly #flow: Flow;
  #floats: FloatEnvironment | undefined;

  constructor(state: Parts<"fn" | "builder" | "environment">, flow: Flow) {
    this.#state = state;
    this.#flow = flow;
  }

  /** An operation of this name, which is opaque unless it has a helper. */
  call(block: Block, name: string, size: number, inputs: Value[]): Value {
    const { fn, builder, environment } = this.#state;
    const helper = helperNamed(environment.target.language, name);
    if (helper?.needsFloatEnvironment && this.#floatEnvironment() === FloatEnvironment.Default)
      return size === 0 ? NONE : builder.constant(size, helper.evaluate?.() ?? 0n);
    const opcode = helper?.isEffect === false ? Op.PURE_CALLOTHER : Op.CALLOTHER;
    const op = fn.graph.createWithList(opcode, size, inputs, fn.opaqueNames.push(name) - 1);
    block.ops.push(op);
    return op;
  }

  /** An operation that gives a float. NONE if it may be a pure value. */
  float(block: Block, opcode: Op, size: number, operands: readonly Value[]): Value {
    const floats = this.#floatEnvironment();
    if (floats === FloatEnvironment.Default) return NONE;
    const { fn, environment } = this.#state;
    const { graph } = fn;
    const inputs = operands.filter((operand) => operand !== NONE);
    const [first] = inputs;
    const wasWidened = graph.opcode(first) === Op.FLOAT_FLOAT2FLOAT && graph.size(graph.left(first)) <= size;
    if (opcode === Op.FLOAT_FLOAT2FLOAT && wasWidened) return NONE;
    const sizes = inputs.map((input) => graph.size(input));
    const helper = roundingHelper(opcode, size, sizes, floats === FloatEnvironment.Flags);
    if (helper === undefined) return NONE;
    return this.call(block, registerHelper(environment.target.language, helper), size, inputs);
  }

  #floatEnvironment(): FloatEnvironment {
    if (this.#floats !== undefined) return this.#floats;
    const flow = this.#flow;
    let [start, end] = [flow.addressOf(0), flow.endOf(0)];
    for (let at = 1; this.#state.environment.isBare && at < flow.instructionCount; at++) {
      if (flow.addressOf(at) < start) start = flow.addressOf(at);
      if (flow.endOf(at) > end) end = flow.endOf(at);
    }
    this.#floats = this.#state.environment.floatEnvironment(start, Math.min(Number(end - start), MAX_SPAN));
    return this.#floats;
  }
}
