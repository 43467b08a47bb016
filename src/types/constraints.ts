// What one function says about types, as constraints on type variables. Plain data, so that threads can pool theirs.
import type { CType } from "../abi/types.ts";
import { UNALIGNED } from "../ir/function.ts";
import type { Value } from "../ir/graph.ts";
import type { Term } from "../ir/linear.ts";
import { operandsOf } from "../ir/walk.ts";
import { liveCalls, returnOps } from "../lift/calls.ts";
import { Op } from "../pcode/opcode.ts";
import type { CallTarget, FunctionState } from "../state/environment.ts";
import type { Schedule } from "../variables/schedule.ts";
import { candidateBases, isAnchor, sumOf } from "./addresses.ts";
import { Hint, LocalClasses } from "./classes.ts";
import { gcd } from "./shape.ts";

export enum ConstraintKind {
  /** Memory at `a + offset`, plus any multiple of `stride`, holds `b`. */
  Access,
  /** `b` is `a + offset` plus a multiple of `stride`. */
  Derive,
  /** The same, if `a` turns out to be a pointer. */
  MayDerive,
  Same,
}

/** A constraint is five numbers: its rule, `a`, `b`, `offset` and `stride`. */
export const CONSTRAINT_LENGTH = 5;

/** How the code uses an address that C names. */
export enum Use {
  Read = 1,
  Written = 2,
  Indexed = 4,
  /** It is passed, stored or kept in a variable. */
  Escaped = 8,
  /** It is compared or subtracted, so it may be the end of the object before it. */
  Compared = 16,
  /** The C library is given it as a string. */
  Text = 32,
  /** Its index may be negative, or nothing says what is done with it. */
  Downward = 64,
}

export interface Reference<Key> {
  readonly key: Key;
  /** Of a pointer to it. */
  readonly variable: number;
  uses: number;
  /** The bytes from it on that loads and stores touch directly. */
  extent: number;
}

/** A variable that is argument `index` of a function, or its result for an index of -1. */
export interface ParameterUse {
  readonly variable: number;
  readonly target: CallTarget;
  readonly index: number;
  /** The function's own parameter or result. */
  readonly isOwn: boolean;
  readonly isDeclared: boolean;
}

export interface IndirectCall {
  readonly variable: number;
  /** The result and then the parameters: a variable, or minus the size of a constant; 0 for no result. */
  readonly values: readonly number[];
  /** Which of those are floats. */
  readonly floats: readonly boolean[];
}

export interface TypeConstraints {
  /** By variable; 0 is none. */
  readonly sizes: Uint8Array;
  readonly hints: Uint8Array;
  /** Above zero for signed. */
  readonly votes: Int16Array;
  readonly constraints: Int32Array;
  readonly parameterUses: readonly ParameterUse[];
  readonly indirectCalls: readonly IndirectCall[];
  /** By address, or by the name of a symbol. */
  readonly objects: readonly Reference<bigint | string>[];
  /** By offset from FRAME. */
  readonly frame: readonly Reference<number>[];
}

export interface ValueTypes {
  readonly typeConstraints: TypeConstraints;
  /** The variable of each value that has one. */
  readonly variables: Int32Array;
  /** The values that the function itself shows to be pointers. */
  readonly isPointer: (value: Value) => boolean;
}

/** A pointer's votes above zero count against bytes that are unsigned: each literal would need a cast. */
const LITERAL_VOTES = 8;
const MAX_OFFSET = 1n << 20n;

/** Whether a constant is a piece of a string. */
function isPrintable(number: bigint, size: number): boolean {
  const digits = number.toString(16);
  return digits.length === 2 * size && /^(?:[2-6].|7[^f])+$/.test(digits);
}

export function collectConstraints(state: FunctionState, schedule: Schedule, self: CallTarget): ValueTypes {
  return new ConstraintCollector(state, schedule).run(self);
}

class ConstraintCollector {
  readonly #state: FunctionState;
  readonly #schedule: Schedule;
  readonly #classes: LocalClasses;
  readonly #variables: Int32Array;
  readonly #sizes = [0];
  readonly #hints = [0];
  readonly #votes = [0];
  readonly #constraints: number[] = [];
  readonly #parameterUses: ParameterUse[] = [];
  readonly #indirectCalls: IndirectCall[] = [];
  readonly #objects = new Map<bigint | string, Reference<bigint | string>>();
  readonly #frame = new Map<number, Reference<number>>();
  readonly #pointerSize: number;

  constructor(state: FunctionState, schedule: Schedule) {
    this.#state = state;
    this.#schedule = schedule;
    this.#pointerSize = state.environment.target.abi.model.pointerSize;
    this.#classes = new LocalClasses(state, schedule);
    this.#variables = new Int32Array(state.fn.graph.count);
  }

  run(self: CallTarget): ValueTypes {
    const { fn, prototype } = this.#state;
    const { graph } = fn;
    const isDeclared = prototype?.isDeclared ?? false;
    for (const value of this.#schedule.values) {
      const opcode = graph.opcode(value);
      if (this.#schedule.isNamed[value]) this.#variable(value);
      if (opcode === Op.LOAD) this.#access(value, value, Use.Read);
      else if (opcode === Op.STORE) this.#access(value, graph.right(value), Use.Written);
      else if (opcode === Op.INPUT)
        this.#link(this.#variable(value), self, graph.extra(value) - (fn.firstParameter ?? 0), true, isDeclared);
      else if (opcode === Op.INT_ADD || opcode === Op.INT_SUB) this.#sum(value);
      else if (opcode !== Op.CALL && opcode !== Op.RETURN && opcode !== Op.RESULT) this.#other(value);
    }
    for (const op of returnOps(fn)) {
      const values = graph.list(op);
      const variables = values.map((value) => this.#escape(value, Use.Escaped));
      if (values.length === 1) this.#link(variables[0], self, -1, true, isDeclared);
    }
    const results = new Map(
      this.#schedule.values
        .filter((value) => graph.opcode(value) === Op.RESULT)
        .map((value) => [graph.left(value), value]),
    );
    for (const { value } of liveCalls(fn)) this.#call(value, results.get(value));
    for (const { condition } of fn.blocks) if (condition !== 0) this.#escape(condition, Use.Compared);
    const typeConstraints: TypeConstraints = {
      sizes: Uint8Array.from(this.#sizes),
      hints: Uint8Array.from(this.#hints),
      votes: Int16Array.from(this.#votes),
      constraints: Int32Array.from(this.#constraints),
      parameterUses: this.#parameterUses,
      indirectCalls: this.#indirectCalls,
      objects: [...this.#objects.values()],
      frame: [...this.#frame.values()],
    };
    const classes = this.#classes;
    const variables = this.#variables;
    const pointers = new Uint8Array(graph.count);
    for (const value of this.#schedule.values) {
      variables[value] ||= variables[classes.find(value)];
      pointers[value] = classes.hintsOf(value) & Hint.Pointer;
    }
    return { typeConstraints, variables, isPointer: (value) => pointers[value] > 0 };
  }

  #fresh(size: number, hints: number, votes = 0): number {
    this.#hints.push(hints);
    this.#votes.push(Math.max(-999, Math.min(votes, 999)));
    return this.#sizes.push(Math.min(size, 255)) - 1;
  }

  #variable(value: Value): number {
    const root = this.#classes.find(value);
    this.#variables[root] ||= this.#fresh(
      this.#state.fn.graph.size(value),
      this.#classes.hintsOf(root),
      this.#classes.votesOf(root),
    );
    return this.#variables[root];
  }

  #constrain(kind: ConstraintKind, a: number, b: number, offset = 0n, stride = 0): void {
    if (a === 0 || b === 0 || offset <= -MAX_OFFSET || offset >= MAX_OFFSET) return;
    this.#constraints.push(kind, a, b, Number(offset), stride);
  }

  #link(variable: number, target: CallTarget, index: number, isOwn: boolean, isDeclared: boolean): void {
    if (variable !== 0) this.#parameterUses.push({ variable, target, index, isOwn, isDeclared });
  }

  #refer<Key>(references: Map<Key, Reference<Key>>, key: Key, uses: number, extent = 0): number {
    const reference = references.get(key) ?? {
      key,
      variable: this.#fresh(this.#pointerSize, Hint.Pointer),
      uses: 0,
      extent,
    };
    references.set(key, reference);
    reference.uses |= uses;
    reference.extent = Math.max(reference.extent, extent);
    return reference.variable;
  }

  /** The variable of a pointer to what an anchor and a constant name, and the offset that is left. */
  #anchor(base: Value, constant: bigint, uses: number, size = 0): { variable: number; offset: bigint } {
    const { fn, environment } = this.#state;
    const { graph } = fn;
    switch (graph.opcode(base)) {
      case Op.FRAME:
        return { variable: this.#refer(this.#frame, Number(constant), uses), offset: 0n };
      case Op.ADDRESS: {
        const variable = this.#refer(
          this.#objects,
          graph.number(base),
          uses | (constant < 0n ? Use.Downward : 0),
          size,
        );
        // All kinds of function share a string, and that makes them no kin.
        const isText = (uses & (Use.Read | Use.Indexed)) === 0 && environment.isText(graph.number(base));
        return {
          variable: isText ? this.#fresh(this.#pointerSize, Hint.Pointer | Hint.Character, LITERAL_VOTES) : variable,
          offset: constant,
        };
      }
      case Op.SYMBOL:
        return { variable: this.#refer(this.#objects, fn.symbols[graph.extra(base)], uses), offset: constant };
      default:
        return { variable: 0, offset: constant };
    }
  }

  #stride(terms: readonly Term[], base: Term): number {
    return terms.reduce(
      (stride, term) => (term === base ? stride : gcd(stride, Math.abs(Number(term.factor % MAX_OFFSET)))),
      0,
    );
  }

  #indexUses(terms: readonly Term[], base: Term): number {
    const mayBeNegative = (term: Term): boolean =>
      term !== base && (term.factor < 0n || !this.#classes.countsUp(term.value));
    return terms.length === 1 ? 0 : Use.Indexed | (terms.some(mayBeNegative) ? Use.Downward : 0);
  }

  #access(op: Value, value: Value, use: Use): void {
    const { fn } = this.#state;
    const { graph } = fn;
    const holdsText =
      op !== value &&
      graph.isConstant(value) &&
      graph.size(value) >= this.#pointerSize &&
      isPrintable(graph.number(value), graph.size(value));
    const held =
      (holdsText ? this.#fresh(1, Hint.Character | Hint.NotBoolean) : 0) ||
      (op === value ? this.#variable(value) : this.#escape(value, Use.Escaped | Use.Downward)) ||
      this.#fresh(graph.size(value), Hint.NotBoolean);
    const { terms, constant } = sumOf(fn, graph.left(op), this.#schedule.isNamed, false);
    const base = this.#classes.baseOf(terms);
    this.#strays(terms, base);
    if (base === undefined) return;
    if (graph.extra(op) & UNALIGNED) {
      this.#escape(graph.left(op), Use.Escaped);
      return;
    }
    const { variable, offset } = isAnchor(graph.opcode(base.value))
      ? this.#anchor(base.value, constant, use | this.#indexUses(terms, base), graph.size(value))
      : { variable: this.#variable(base.value), offset: constant };
    this.#constrain(ConstraintKind.Access, variable, held, offset, holdsText ? 1 : this.#stride(terms, base));
  }

  /** Notes the anchors in a sum that are not its pointer. */
  #strays(terms: readonly Term[], base: Term | undefined): void {
    for (const term of terms) {
      const { value } = term;
      if (term === base) continue;
      if (isAnchor(this.#state.fn.graph.opcode(value)))
        this.#anchor(value, 0n, Use.Escaped | Use.Compared | Use.Downward);
    }
  }

  /** The variable of a value that is used whole; 0 for a constant. */
  #escape(value: Value, uses: number): number {
    const { graph } = this.#state.fn;
    const opcode = graph.opcode(value);
    if (opcode === Op.CONSTANT || opcode === Op.UNDEFINED) return 0;
    const isSum = opcode === Op.INT_ADD || opcode === Op.INT_SUB;
    if (isAnchor(opcode) || (isSum && !this.#schedule.isNamed[value])) return this.#derive(value, uses);
    return this.#variable(value);
  }

  #sum(value: Value): void {
    if (this.#schedule.isNamed[value])
      this.#constrain(ConstraintKind.Same, this.#variable(value), this.#derive(value, Use.Escaped | Use.Downward));
  }

  #derive(value: Value, uses: number): number {
    const { fn } = this.#state;
    const { graph } = fn;
    const classes = this.#classes;
    if (graph.size(value) !== this.#pointerSize) return this.#variable(value);
    const { terms, constant } = sumOf(fn, value, this.#schedule.isNamed, true);
    const candidates = candidateBases(fn, terms);
    const anchor = candidates.find((term) => isAnchor(graph.opcode(term.value)));
    this.#strays(terms, anchor);
    if (anchor !== undefined) {
      const { variable, offset } = this.#anchor(anchor.value, constant, uses | this.#indexUses(terms, anchor));
      if (terms.length === 1 && offset === 0n) return variable;
      this.#constrain(ConstraintKind.Derive, variable, this.#variable(value), offset, this.#stride(terms, anchor));
      return this.#variable(value);
    }
    const isPointer = (classes.hintsOf(value) & Hint.Pointer) !== 0;
    const base = isPointer ? classes.baseOf(terms) : undefined;
    const isDifference = terms.some(
      ({ value: term, factor }) => factor === -1n && (classes.hintsOf(term) & Hint.Integer) === 0,
    );
    for (const term of base !== undefined ? [base] : isDifference ? [] : candidates) {
      const kind = base !== undefined || candidates.length === 1 ? ConstraintKind.Derive : ConstraintKind.MayDerive;
      this.#constrain(kind, this.#variable(term.value), this.#variable(value), constant, this.#stride(terms, term));
    }
    return this.#variable(value);
  }

  #other(value: Value): void {
    const { fn } = this.#state;
    const opcode = fn.graph.opcode(value);
    const isComparison = opcode >= Op.INT_EQUAL && opcode <= Op.INT_LESSEQUAL;
    const isCopy = opcode === Op.MULTIEQUAL || opcode === Op.SELECT;
    const uses = isComparison
      ? Use.Compared | Use.Escaped
      : isCopy || opcode > Op.TRAP
        ? Use.Escaped
        : Use.Escaped | Use.Compared | Use.Downward;
    const operands = operandsOf(fn, value);
    const isWide = (operand: Value): boolean => fn.graph.size(operand) === this.#pointerSize;
    const variables = operands.map((operand) =>
      isWide(operand)
        ? this.#escape(
            operand,
            isCopy ? uses | (this.#classes.walksDown(value) ? Use.Compared | Use.Downward : 0) : uses,
          )
        : 0,
    );
    if (isCopy) for (const variable of variables) this.#constrain(ConstraintKind.Same, this.#variable(value), variable);
    if (isComparison && operands.some((operand) => this.#classes.hintsOf(operand) & Hint.Pointer))
      this.#constrain(ConstraintKind.Same, variables[0], variables[1]);
  }

  #call(op: Value, result: Value | undefined): void {
    const { fn, sites } = this.#state;
    const { graph } = fn;
    const { callee, prototype } = sites[graph.extra(op)];
    if (prototype === null) return;
    const [target, ...inputs] = graph.list(op);
    const named = prototype.namedCount ?? prototype.parameters.length;
    const variables = inputs.map((input, at) => {
      const type: CType | undefined = prototype.isDeclared ? prototype.parameters[at]?.type : undefined;
      const isText = type?.kind === "pointer" && type.isConst === true && type.pointee.size === 1;
      const isLibrary = type?.kind === "pointer" && typeof callee?.target === "string";
      return this.#escape(input, Use.Escaped | (isText && isLibrary ? Use.Text : isLibrary ? 0 : Use.Downward));
    });
    const returned = result === undefined || prototype.results.length !== 1 ? 0 : this.#variable(result);
    if (callee !== null) {
      for (let at = 0; at < named; at++) this.#link(variables[at], callee.target, at, false, prototype.isDeclared);
      this.#link(returned, callee.target, -1, false, prototype.isDeclared);
      return;
    }
    const variable = this.#escape(target, Use.Escaped);
    if (
      variable === 0 ||
      prototype.namedCount !== null ||
      prototype.returnType.kind === "struct" ||
      prototype.convention !== undefined
    )
      return;
    const all = [prototype.returnType, ...prototype.parameters.map(({ type }) => type)];
    const values = [returned, ...variables].slice(0, all.length).map((own, at) => own || -all[at].size);
    this.#indirectCalls.push({ variable, values, floats: all.map(({ kind }) => kind === "float") });
  }
}
