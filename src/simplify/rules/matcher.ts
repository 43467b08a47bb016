// Matches the rules against an operation that is about to be made, and builds the right side of the first that fits.
//
// Rules are indexed by the opcodes of the operation and of its first two operands, so most operations try none.
// Matching binds each letter to a value and each width to a size, and backs up to try the other order of a commutative
// operation.
//
// Layer: simplify. It may import ir and the layers before that.
import { type Graph, maskOf, NONE, type Value } from "../../ir/graph.ts";
import { OPCODE_LIMIT, type Op } from "../../pcode/opcode.ts";
import { isCommutative } from "../../pcode/opcode-classes.ts";
import type { ValueMaker } from "../value-maker.ts";
import { RULES } from "./index.ts";
import { type Bindings, type Pattern, parseIdentity, type Rule, Width } from "./pattern.ts";

interface CompiledRule {
  readonly before: Pattern;
  readonly after: Pattern;
  readonly guard: Rule["guard"];
}

export function isBoolean(graph: Graph, value: Value): boolean {
  return graph.size(value) === 1 && (graph.lowBits(value) & ~1) === 0;
}

let rulesByOpcode: CompiledRule[][] | undefined;
/** By the opcode and that of the first operand, then by that of the second. */
const candidatesByShape = new Array<(CompiledRule[] | undefined)[] | undefined>(OPCODE_LIMIT * OPCODE_LIMIT).fill(
  undefined,
);

/** The rules whose top two levels fit these opcodes. Most shapes have none. */
function candidates(opcode: Op, first: Op, second: Op): CompiledRule[] {
  const row = opcode * OPCODE_LIMIT + first;
  const bySecond = candidatesByShape[row] ?? new Array<CompiledRule[] | undefined>(OPCODE_LIMIT).fill(undefined);
  candidatesByShape[row] = bySecond;
  bySecond[second] ??= fittingRules(opcode, first, second);
  return bySecond[second];
}

function fittingRules(opcode: Op, first: Op, second: Op): CompiledRule[] {
  rulesByOpcode ??= compileRules();
  const fits = (pattern: Pattern | undefined, actual: Op): boolean =>
    pattern === undefined || pattern.kind === "variable" || pattern.opcode === actual;
  return rulesByOpcode[opcode].filter(({ before }) => {
    const [a, b] = before.operands;
    return (fits(a, first) && fits(b, second)) || (isCommutative(opcode) && fits(a, second) && fits(b, first));
  });
}

function compileRules(): CompiledRule[][] {
  const table = Array.from({ length: OPCODE_LIMIT }, (): CompiledRule[] => []);
  for (const { identity, guard } of RULES) {
    const { before, after } = parseIdentity(identity);
    table[before.opcode].push({ before, after, guard });
  }
  return table;
}

const LETTERS = 26;
/** A value for each letter, then a size for each Width. */
const FRAME_SIZE = LETTERS + Width.Unknown;
/** Building a result comes back to the matcher, which then binds in the next frame. */
export const MAX_REWRITE_DEPTH = 24;

// No two builders are at work at once.
const bound = new Int32Array((MAX_REWRITE_DEPTH + 1) * FRAME_SIZE);
/** The cells bound so far, to undo a failed attempt. */
const trail = new Int32Array(bound.length);

export class Matcher implements Bindings {
  readonly #graph: Graph;
  readonly #maker: ValueMaker;
  #frame = 0;
  #trailLength = 0;

  constructor(graph: Graph, maker: ValueMaker) {
    this.#graph = graph;
    this.#maker = maker;
    // An exception may have left bindings behind.
    bound.fill(0);
  }

  rewrite(opcode: Op, size: number, a: Value, b: Value, c: Value): Value {
    const rules = candidates(opcode, this.#graph.opcode(a), this.#graph.opcode(b));
    const mark = this.#trailLength;
    for (let index = 0; index < rules.length; index++) {
      const { before, after, guard } = rules[index];
      const fits = this.#bindWidth(before.width, size) && this.#matchOperands(before, a, b, c);
      const result = fits && (guard === undefined || guard(this)) ? this.#buildResult(after) : NONE;
      this.#undo(mark);
      if (result !== NONE) return result;
    }
    return NONE;
  }

  #undo(length: number): void {
    while (this.#trailLength > length) bound[trail[--this.#trailLength]] = 0;
  }

  #bind(slot: number, content: number): boolean {
    const cell = this.#frame + slot;
    if (bound[cell] !== 0) return bound[cell] === content;
    bound[cell] = content;
    trail[this.#trailLength++] = cell;
    return true;
  }

  #bindWidth(width: Width, size: number): boolean {
    return width === Width.Boolean ? size === 1 : this.#bind(LETTERS + width, size);
  }

  #matchOperands(pattern: Pattern, a: Value, b: Value, c: Value): boolean {
    const operands = pattern.operands;
    const mark = this.#trailLength;
    const isStraight =
      this.#match(operands[0], a) &&
      (operands.length < 2 || this.#match(operands[1], b)) &&
      (operands.length < 3 || this.#match(operands[2], c));
    if (isStraight || !isCommutative(pattern.opcode)) return isStraight;
    this.#undo(mark);
    return this.#match(operands[0], b) && this.#match(operands[1], a);
  }

  #match(pattern: Pattern, value: Value): boolean {
    const graph = this.#graph;
    const { kind, width } = pattern;
    if (kind !== "variable" && graph.opcode(value) !== pattern.opcode) return false;
    if (kind === "number" && !graph.isNumber(value, pattern.number)) return false;
    if (!this.#bindWidth(width, graph.size(value))) return false;
    if (kind === "operation") {
      return (
        graph.extra(value) === 0 &&
        this.#matchOperands(pattern, graph.left(value), graph.right(value), graph.operand(value, 2))
      );
    }
    if (kind === "variable" && width === Width.Boolean && !isBoolean(graph, value)) return false;
    return kind === "number" || this.#bind(pattern.slot, value);
  }

  // What a guard may ask. Each is worked out only if it does.

  get a(): bigint {
    return this.#boundNumber(0);
  }

  get b(): bigint {
    return this.#boundNumber(1);
  }

  get c(): bigint {
    return this.#boundNumber(2);
  }

  get bits(): bigint {
    return BigInt(8 * bound[this.#frame + LETTERS + Width.Wide]);
  }

  get ones(): bigint {
    return maskOf(bound[this.#frame + LETTERS + Width.Wide]);
  }

  get sign(): bigint {
    return this.ones - (this.ones >> 1n);
  }

  get narrowBits(): bigint {
    return BigInt(8 * bound[this.#frame + LETTERS + Width.Narrow]);
  }

  get narrowOnes(): bigint {
    return maskOf(bound[this.#frame + LETTERS + Width.Narrow]);
  }

  #boundNumber(slot: number): bigint {
    const value = bound[this.#frame + slot] as Value;
    return value === NONE ? 0n : this.#graph.number(value);
  }

  #buildResult(after: Pattern): Value {
    const frame = this.#frame;
    this.#frame += FRAME_SIZE;
    const result = this.#build(after, frame);
    this.#frame = frame;
    return result;
  }

  #build(pattern: Pattern, frame: number): Value {
    const { kind, width, operands } = pattern;
    if (kind === "variable" || kind === "constant") return bound[frame + pattern.slot] as Value;
    const size = width === Width.Boolean ? 1 : bound[frame + LETTERS + width];
    if (kind === "number") return this.#maker.smallConstant(size, pattern.number);
    const a = this.#build(operands[0], frame);
    const b = operands.length > 1 ? this.#build(operands[1], frame) : NONE;
    return this.#maker.make(pattern.opcode, size, a, b, operands.length > 2 ? this.#build(operands[2], frame) : NONE);
  }
}
