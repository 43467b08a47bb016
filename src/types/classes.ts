import type { CType } from "../abi/types.ts";
import { NONE, type Value } from "../ir/graph.ts";
import { signedNumber, type Term } from "../ir/linear.ts";
import { operandsOf } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isNonNegative } from "../simplify/known-bits.ts";
import { givesBoolean } from "../simplify/rules/pattern.ts";
import type { FunctionState } from "../state/environment.ts";
import { givesFloat, readsFloats } from "../state/scalars.ts";
import type { Schedule } from "../variables/schedule.ts";
import { candidateBases, isAnchor, sumOf } from "./addresses.ts";

export enum Hint {
  Pointer = 1,
  Float = 2,
  Integer = 4,
  /** A character; with `Pointer`, a string. */
  Character = 8,
  /** Some value in the class is not known to be 0 or 1. */
  NotBoolean = 16,
}

export class UnionFind {
  readonly #parents: Int32Array;

  constructor(count: number) {
    this.#parents = new Int32Array(count);
  }

  find(item: number): number {
    const parents = this.#parents;
    let root = item;
    while (parents[root] > 0) root = parents[root];
    for (let at = item; at !== root; ) {
      const next = parents[at];
      parents[at] = root;
      at = next;
    }
    return root;
  }

  /** The first one's root stays a root. */
  join(first: number, second: number): void {
    const a = this.find(first);
    const b = this.find(second);
    if (a !== b) this.#parents[b] = a;
  }
}

/** Values that are copied to one another share a class. This is what one function shows of each. */
export class LocalClasses {
  readonly #state: FunctionState;
  readonly #schedule: Schedule;
  readonly #classes: UnionFind;
  /** Values that meet in arithmetic share their signedness. */
  readonly #groups: UnionFind;
  readonly #hints: Uint8Array;
  readonly #votes: Int32Array;
  /** Loads from one place. */
  readonly #twins: [Value, Value][] = [];

  constructor(state: FunctionState, schedule: Schedule) {
    const { count } = state.fn.graph;
    this.#state = state;
    this.#schedule = schedule;
    this.#classes = new UnionFind(count);
    this.#groups = new UnionFind(count);
    this.#hints = new Uint8Array(count);
    this.#votes = new Int32Array(count);
    for (const value of schedule.values) this.#joinOperands(value);
    this.#joinSamePlaces();
    for (const value of schedule.values) this.#weigh(value);
    this.#findIntegers();
    this.#findPointers();
  }

  find(value: Value): Value {
    return this.#classes.find(value) as Value;
  }

  hintsOf(value: Value): number {
    return this.#hints[this.#classes.find(value)];
  }

  votesOf(value: Value): number {
    return this.#votes[this.#groups.find(value)];
  }

  /** Whether an index is never negative, as far as can be seen. */
  countsUp(index: Value): boolean {
    const { graph } = this.#state.fn;
    const core = graph.opcode(index) === Op.INT_SEXT ? graph.left(index) : index;
    if (isNonNegative(graph, core) || this.#state.isUnoptimised) return true;
    const isUpward = (input: Value): boolean => {
      const step = graph.opcode(input) === Op.INT_ADD && graph.left(input) === core ? graph.right(input) : input;
      return graph.isConstant(step) && signedNumber(graph, step) >= 0n;
    };
    return graph.opcode(core) === Op.MULTIEQUAL && graph.list(core).every(isUpward);
  }

  walksDown(phi: Value): boolean {
    const { graph } = this.#state.fn;
    const isUpward = (input: Value): boolean =>
      graph.left(input) !== phi ||
      (graph.opcode(input) === Op.INT_ADD &&
        graph.isConstant(graph.right(input)) &&
        signedNumber(graph, graph.right(input)) > 0n);
    return !operandsOf(this.#state.fn, phi).every(isUpward);
  }

  /** The term of an address that is its pointer. */
  baseOf(terms: readonly Term[]): Term | undefined {
    const candidates = candidateBases(this.#state.fn, terms);
    if (candidates.length <= 1) return candidates[0];
    const { graph } = this.#state.fn;
    const known = candidates.filter(({ value }) => this.hintsOf(value) & Hint.Pointer);
    if (known.length > 0) return known.length === 1 ? known[0] : undefined;
    const open = candidates.filter(({ value }) => (this.hintsOf(value) & Hint.Integer) === 0);
    const inputs = open
      .filter(({ value }) => graph.opcode(value) === Op.INPUT)
      .sort((a, b) => graph.extra(a.value) - graph.extra(b.value));
    return inputs[0] ?? open[0];
  }

  #isShared(value: Value): boolean {
    const { graph } = this.#state.fn;
    const opcode = graph.opcode(value);
    const isAnchored =
      opcode === Op.INT_ADD && isAnchor(graph.opcode(graph.left(value))) && graph.isConstant(graph.right(value));
    return isAnchored || (graph.left(value) === NONE && opcode !== Op.INPUT && !graph.isPinned(value));
  }

  #joinOperands(value: Value): void {
    const { fn } = this.#state;
    const opcode = fn.graph.opcode(value);
    const isCopy = opcode === Op.MULTIEQUAL || opcode === Op.SELECT;
    const isArithmetic =
      opcode === Op.INT_ADD ||
      opcode === Op.INT_SUB ||
      opcode === Op.INT_MULT ||
      (opcode >= Op.INT_2COMP && opcode <= Op.INT_OR);
    if (!isCopy && !isArithmetic) return;
    const operands = operandsOf(fn, value);
    for (let at = opcode === Op.SELECT ? 1 : 0; at < operands.length; at++) {
      // Constants and addresses are shared by unrelated uses.
      if (this.#isShared(operands[at])) continue;
      if (isCopy) this.#classes.join(value, operands[at]);
      this.#groups.join(value, operands[at]);
    }
  }

  #hint(value: Value, hints: number): void {
    if (value !== NONE && !this.#isShared(value)) this.#hints[this.#classes.find(value)] |= hints;
  }

  #vote(value: Value, votes: number): void {
    if (!this.#isShared(value)) this.#votes[this.#groups.find(value)] += votes;
  }

  #declare(value: Value, type: CType, isDeclared: boolean): void {
    if (type.kind === "float") this.#hint(value, Hint.Float);
    if (!isDeclared) return;
    if (type.kind === "pointer")
      this.#hint(
        value,
        Hint.Pointer | (type.pointee.kind === "int" && type.pointee.name === "char" ? Hint.Character : 0),
      );
    if (type.kind !== "int") return;
    this.#hint(value, Hint.Integer | (type.name === "char" ? Hint.Character : 0));
    this.#vote(value, type.isSigned ? 1 : -1);
  }

  #weigh(value: Value): void {
    const { fn, sites, prototype } = this.#state;
    const { graph } = fn;
    const opcode = graph.opcode(value);
    const a = graph.left(value);
    const b = graph.right(value);
    if (givesFloat(opcode)) this.#hint(value, Hint.Float);
    if (readsFloats(opcode)) for (const operand of operandsOf(fn, value)) this.#hint(operand, Hint.Float);
    const isCopy = opcode === Op.MULTIEQUAL || opcode === Op.SELECT;
    const isBoolean = (own: Value): boolean =>
      givesBoolean(graph.opcode(own)) || (graph.isConstant(own) && graph.number(own) <= 1n);
    if (isCopy ? operandsOf(fn, value).some((own) => this.#isShared(own) && !isBoolean(own)) : !isBoolean(value))
      this.#hint(value, Hint.NotBoolean);
    const both = (votes: number): void => {
      // A range test subtracts and compares without sign, whatever the type.
      for (const operand of [a, b]) if (graph.opcode(operand) !== Op.INT_ADD || votes > 0) this.#vote(operand, votes);
    };
    switch (opcode) {
      case Op.INT_SLESS:
      case Op.INT_SLESSEQUAL:
        both(2);
        for (const operand of [a, b]) this.#hint(operand, Hint.Integer);
        break;
      case Op.INT_LESS:
      case Op.INT_LESSEQUAL:
        both(-2);
        break;
      case Op.INT_EQUAL:
      case Op.INT_NOTEQUAL:
        this.#weighEquality(a, b);
        break;
      case Op.INT_SDIV:
      case Op.INT_SREM:
      case Op.INT_DIV:
      case Op.INT_REM:
      case Op.INT_SRIGHT:
      case Op.INT_RIGHT: {
        const votes = opcode === Op.INT_SDIV || opcode === Op.INT_SREM || opcode === Op.INT_SRIGHT ? 2 : -2;
        this.#vote(a, votes);
        this.#vote(value, votes / 2);
        if (opcode >= Op.INT_DIV) this.#vote(b, votes);
        this.#hint(value, Hint.Integer);
        break;
      }
      case Op.INT_SEXT:
      case Op.INT_ZEXT:
      case Op.FLOAT_INT2FLOAT:
        this.#vote(a, opcode === Op.INT_ZEXT ? -1 : 2);
        if (opcode === Op.INT_SEXT) this.#vote(value, 1);
        this.#hint(opcode === Op.FLOAT_INT2FLOAT ? a : value, Hint.Integer);
        break;
      case Op.INT_MULT:
      case Op.INT_LEFT:
        for (const own of [value, a, b]) this.#hint(own, Hint.Integer);
        break;
      case Op.MULTIEQUAL:
        if (this.#isCounter(value)) this.#hint(value, Hint.Integer);
        if (
          graph
            .list(value)
            .some((input) => isAnchor(graph.opcode(input)) || (this.#isShared(input) && graph.left(input) !== NONE))
        )
          this.#hint(value, Hint.Pointer);
        break;
      case Op.INPUT: {
        const parameter = prototype?.parameters[graph.extra(value) - (fn.firstParameter ?? 0)];
        if (parameter !== undefined) this.#declare(value, parameter.type, prototype?.isDeclared ?? false);
        break;
      }
      case Op.NEXT_ARGUMENT:
        if (graph.extra(value) === 1) this.#hint(value, Hint.Float);
        break;
      case Op.ALLOCA:
        this.#hint(value, Hint.Pointer);
        break;
      case Op.RESULT: {
        const called = sites[graph.extra(a)].prototype;
        if (called !== null) this.#declare(value, called.results[graph.extra(value)].type, called.isDeclared);
        break;
      }
      case Op.CALL: {
        const called = sites[graph.extra(value)].prototype;
        const inputs = graph.list(value);
        if (sites[graph.extra(value)].callee === null) this.#hint(inputs[0], Hint.Pointer);
        const isExact = sites[graph.extra(value)].isExact;
        for (const [at, { type }] of called?.parameters.entries() ?? [])
          this.#declare(
            inputs[at + 1],
            type,
            called?.isDeclared === true && (isExact || at < (called.namedCount ?? 0)),
          );
        break;
      }
      case Op.RETURN:
        for (const [at, { type }] of prototype?.results.entries() ?? [])
          this.#declare(graph.list(value)[at], type, prototype?.isDeclared ?? false);
        break;
      default:
    }
  }

  #weighEquality(a: Value, b: Value): void {
    const { graph } = this.#state.fn;
    if (!graph.isConstant(b)) return;
    const number = signedNumber(graph, b);
    if (number < 0n && number > -256n && graph.size(a) > 1) this.#vote(a, 1);
    if (graph.size(a) === 1 && number >= 0x20n && number < 0x7fn) this.#hint(a, Hint.Character);
  }

  #isCounter(phi: Value): boolean {
    const { graph } = this.#state.fn;
    const isStep = (input: Value): boolean =>
      graph.opcode(input) === Op.INT_ADD &&
      this.#classes.find(graph.left(input)) === this.#classes.find(phi) &&
      graph.isConstant(graph.right(input));
    const inputs = graph.list(phi);
    return inputs.some(isStep) && inputs.every((input) => graph.isConstant(input) || isStep(input));
  }

  /** What is read from one place several times has one type. */
  #joinSamePlaces(): void {
    const { graph } = this.#state.fn;
    const first = new Map<Value, Value>();
    for (const value of this.#schedule.values) {
      if (graph.opcode(value) !== Op.LOAD) continue;
      const other = first.get(graph.left(value));
      if (other === undefined || graph.size(other) !== graph.size(value) || this.#isShared(graph.left(value)))
        first.set(graph.left(value), value);
      else this.#groups.join(other, value);
      if (other !== undefined && graph.size(other) === graph.size(value)) this.#twins.push([other, value]);
    }
  }

  /** The terms of an integer sum are integers, and so is what is compared with one. */
  #findIntegers(): void {
    const { graph } = this.#state.fn;
    const isInteger = (value: Value): boolean => (this.hintsOf(value) & (Hint.Integer | Hint.Pointer)) === Hint.Integer;
    const share = (first: Value, second: Value): void => {
      if (isInteger(first) !== isInteger(second) && ((this.hintsOf(first) | this.hintsOf(second)) & Hint.Pointer) === 0)
        for (const own of [first, second]) this.#hint(own, Hint.Integer);
    };
    for (let round = 0; round < 2; round++) {
      for (const value of this.#schedule.values.toReversed()) {
        const opcode = graph.opcode(value);
        const [a, b] = [graph.left(value), graph.right(value)];
        if (opcode === Op.INT_ADD && isInteger(value) && graph.opcode(a) !== Op.INT_SUB)
          for (const own of [a, b]) this.#hint(own, Hint.Integer);
        if (opcode === Op.INT_SUB && isInteger(a)) this.#hint(b, Hint.Integer);
        if (opcode >= Op.INT_EQUAL && opcode <= Op.INT_LESSEQUAL && !this.#isShared(a) && !this.#isShared(b))
          share(a, b);
        // No pointer is compared with a small number.
        if (
          (opcode === Op.INT_LESS || opcode === Op.INT_EQUAL || opcode === Op.INT_NOTEQUAL) &&
          [a, b].some((own) => graph.isConstant(own) && graph.number(own) > 1n && graph.number(own) < 4096n)
        ) {
          for (const own of [a, b]) this.#hint(own, Hint.Integer);
        }
      }
      for (const [first, second] of this.#twins) share(first, second);
    }
  }

  /** An address with one candidate for its pointer settles the doubt in those with several. */
  #findPointers(): void {
    const { fn, environment } = this.#state;
    const { graph } = fn;
    const { pointerSize } = environment.target.abi.model;
    const { values, isNamed } = this.#schedule;
    const sums: { value: Value; terms: readonly Term[] }[] = [];
    for (const value of values) {
      const opcode = graph.opcode(value);
      const isAccess = (opcode === Op.LOAD || opcode === Op.STORE) && graph.size(graph.left(value)) === pointerSize;
      if (isAccess) sums.push({ value: NONE, terms: sumOf(fn, graph.left(value), isNamed, false).terms });
      if ((opcode === Op.INT_ADD || opcode === Op.INT_SUB) && graph.size(value) === pointerSize)
        sums.push({ value, terms: sumOf(fn, value, isNamed, true).terms });
    }
    const isPointer = (value: Value): boolean =>
      value === NONE || isAnchor(graph.opcode(value)) || (this.hintsOf(value) & Hint.Pointer) !== 0;
    for (let round = 0; round < 4; round++) {
      for (const twins of this.#twins)
        if (twins.some(isPointer))
          for (const own of twins) this.#hint(own, (this.hintsOf(own) & Hint.Integer) === 0 ? Hint.Pointer : 0);
      for (const { value, terms } of round % 2 === 0 ? sums.toReversed() : sums) {
        const candidates = candidateBases(fn, terms);
        if (isPointer(value)) {
          const base = round < 2 && candidates.length > 1 ? undefined : this.baseOf(terms);
          if (base !== undefined) this.#hint(base.value, Hint.Pointer);
        } else if (
          (this.hintsOf(value) & Hint.Integer) === 0 &&
          terms.every(({ value: term, factor }) => factor > 0n || (this.hintsOf(term) & Hint.Integer) !== 0)
        ) {
          if (candidates.filter((term) => isPointer(term.value)).length === 1) this.#hint(value, Hint.Pointer);
        }
      }
    }
  }
}
