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

export class Matcher {
  readonly #graph: Graph;
  readonly #maker: ValueMaker;
  /** A value for each letter, then a size for each Width. */
  readonly #bound = new Array<number>(LETTERS + Width.Unknown).fill(0);
  /** The cells bound so far, to undo a failed attempt. */
  readonly #trail = new Int32Array(LETTERS + Width.Unknown);
  #trailLength = 0;

  constructor(graph: Graph, maker: ValueMaker) {
    this.#graph = graph;
    this.#maker = maker;
  }

  rewrite(opcode: Op, size: number, a: Value, b: Value, c: Value): Value {
    const rules = candidates(opcode, this.#graph.opcode(a), this.#graph.opcode(b));
    for (let index = 0; index < rules.length; index++) {
      const { before, after, guard } = rules[index];
      this.#undo(0);
      if (!this.#bindWidth(before.width, size) || !this.#matchOperands(before, a, b, c)) continue;
      // Building the result comes back here, so it works from a copy.
      if (guard === undefined || guard(this.#bindings())) return this.#build(after, this.#bound.slice());
    }
    return NONE;
  }

  #undo(length: number): void {
    while (this.#trailLength > length) this.#bound[this.#trail[--this.#trailLength]] = 0;
  }

  #bind(cell: number, content: number): boolean {
    if (this.#bound[cell] !== 0) return this.#bound[cell] === content;
    this.#bound[cell] = content;
    this.#trail[this.#trailLength++] = cell;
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
    if (pattern.kind !== "variable" && graph.opcode(value) !== pattern.opcode) return false;
    if (!this.#bindWidth(pattern.width, graph.size(value))) return false;
    switch (pattern.kind) {
      case "variable":
        return (pattern.width !== Width.Boolean || isBoolean(graph, value)) && this.#bind(pattern.slot, value);
      case "constant":
        return this.#bind(pattern.slot, value);
      case "number":
        return graph.number(value) === (pattern.number & maskOf(graph.size(value)));
      case "operation":
        if (graph.extra(value) !== 0) return false;
        return this.#matchOperands(pattern, graph.left(value), graph.right(value), graph.operand(value, 2));
    }
  }

  #bindings(): Bindings {
    const size = this.#bound[LETTERS + Width.Wide];
    const narrowSize = this.#bound[LETTERS + Width.Narrow];
    const ones = maskOf(size);
    return {
      a: this.#boundNumber(0),
      b: this.#boundNumber(1),
      c: this.#boundNumber(2),
      bits: BigInt(size * 8),
      ones,
      sign: ones - (ones >> 1n),
      narrowBits: BigInt(narrowSize * 8),
      narrowOnes: maskOf(narrowSize),
    };
  }

  #boundNumber(slot: number): bigint {
    return this.#bound[slot] === 0 ? 0n : this.#graph.number(this.#bound[slot] as Value);
  }

  #build(pattern: Pattern | undefined, bound: readonly number[]): Value {
    if (pattern === undefined) return NONE;
    if (pattern.kind === "variable" || pattern.kind === "constant") return bound[pattern.slot] as Value;
    const size = pattern.width === Width.Boolean ? 1 : bound[LETTERS + pattern.width];
    if (pattern.kind === "number") return this.#maker.constant(size, pattern.number);
    const operands = pattern.operands;
    const a = this.#build(operands[0], bound);
    return this.#maker.make(pattern.opcode, size, a, this.#build(operands[1], bound), this.#build(operands[2], bound));
  }
}
