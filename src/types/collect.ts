// Walks one function and writes down its `TypeConstraints`.
//
//     x = p->count        Access(p, x, offset of count)
//     q = p + 16 * i      Derive(p, q, 0, stride 16)
//     f(q)                q is argument 0 of f
//
// It also notes how each global and each offset in the frame is used, which later decides where objects start and end.
//
// Layer: types. It may import variables and the layers before that.

import type { CType } from "../abi/types.ts";
import { UNALIGNED } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import type { Term } from "../ir/linear.ts";
import { liveCalls, operandsOf, returnOps } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract, isAnchor, isBuiltInEffect, isChoice, isIntegerComparison } from "../pcode/opcode-classes.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import type { Prototype } from "../state/prototype.ts";
import type { Schedule } from "../variables/schedule.ts";
import { candidateBases, sumOf } from "./addresses.ts";
import { LocalClasses } from "./classes.ts";
import {
  ConstraintKind,
  type IndirectCall,
  type ParameterUse,
  type Reference,
  type TypeConstraints,
  Use,
} from "./constraints.ts";
import { weighOperation } from "./evidence.ts";
import { Hint } from "./hints.ts";
import { gcd } from "./shape.ts";
import { spreadIntegers, spreadPointers } from "./spread.ts";

type State = Parts<"fn" | "environment" | "sites" | "stack">;

export interface ValueTypes {
  readonly typeConstraints: TypeConstraints;
  /** The variable of each value that has one. */
  readonly variables: Int32Array;
  /** The values that the function itself shows to be pointers. */
  readonly isPointer: (value: Value) => boolean;
}

/** A string literal votes this strongly for `char`, since a pointer to unsigned bytes would need a cast for each. */
const LITERAL_VOTES = 8;

const MAX_OFFSET = 1n << 20n;

/** Whether a constant is a piece of a string. */
function isPrintable(number: bigint, size: number): boolean {
  const digits = number.toString(16);
  return digits.length === 2 * size && /^(?:[2-6].|7[^f])+$/.test(digits);
}

/** `self` and `prototype` are the function's own. */
export function collectConstraints(
  state: State,
  schedule: Schedule,
  self: CallTarget,
  prototype: Prototype,
): ValueTypes {
  const { fn, stack, environment } = state;
  const classes = new LocalClasses(fn, schedule.values, stack.isUnoptimised);
  for (const value of schedule.values) weighOperation(state, prototype, classes, value);
  spreadIntegers(fn.graph, schedule.values, classes);
  spreadPointers(fn, schedule, classes, environment.target.abi.model.pointerSize);
  return new ConstraintCollector(state, schedule, classes).run(self, prototype.isDeclared);
}

class ConstraintCollector {
  readonly #state: State;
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

  constructor(state: State, schedule: Schedule, classes: LocalClasses) {
    this.#state = state;
    this.#schedule = schedule;
    this.#pointerSize = state.environment.target.abi.model.pointerSize;
    this.#classes = classes;
    this.#variables = new Int32Array(state.fn.graph.count);
  }

  run(self: CallTarget, isDeclared: boolean): ValueTypes {
    const { fn } = this.#state;
    const { graph } = fn;
    for (const value of this.#schedule.values) {
      const opcode = graph.opcode(value);
      if (this.#schedule.isNamed[value]) this.#variable(value);
      if (opcode === Op.LOAD) this.#access(value, value, Use.Read);
      else if (opcode === Op.STORE) this.#access(value, graph.right(value), Use.Written);
      else if (opcode === Op.INPUT)
        this.#link(this.#variable(value), self, graph.extra(value) - (fn.firstParameter ?? 0), true, isDeclared);
      else if (isAddOrSubtract(opcode)) this.#sum(value);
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
    for (const { condition } of fn.blocks) if (condition !== NONE) this.#escape(condition, Use.Compared);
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

  /** A new type variable. */
  #fresh(size: number, hints: number, votes = 0): number {
    this.#hints.push(hints);
    this.#votes.push(Math.max(-999, Math.min(votes, 999)));
    return this.#sizes.push(Math.min(size, 255)) - 1;
  }

  /** The type variable of a value's class. */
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

  /** Notes a use of an object. Gives the variable of a pointer to it. */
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
        // Unrelated functions share a string, so each use of one gets a variable of its own.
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

  /** The largest number that divides the factor of every index. */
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

  /** `value` is what a LOAD gives, or what a STORE writes. */
  #access(op: Value, value: Value, use: Use): void {
    const { fn } = this.#state;
    const { graph } = fn;
    // Compilers write a short string by storing it as numbers.
    const isWideConstant = graph.isConstant(value) && graph.size(value) >= this.#pointerSize;
    const holdsText = isWideConstant && isPrintable(graph.number(value), graph.size(value));
    const held = holdsText ? this.#fresh(1, Hint.Character | Hint.NotBoolean) : this.#held(op, value);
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

  /** The variable of what memory holds. A stored constant gets a new one. */
  #held(op: Value, value: Value): number {
    if (op === value) return this.#variable(value);
    const variable = this.#escape(value, Use.Escaped | Use.Downward);
    return variable !== 0 ? variable : this.#fresh(this.#state.fn.graph.size(value), Hint.NotBoolean);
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
    const isSum = isAddOrSubtract(opcode);
    if (isAnchor(opcode) || (isSum && !this.#schedule.isNamed[value])) return this.#derive(value, uses);
    return this.#variable(value);
  }

  #sum(value: Value): void {
    if (this.#schedule.isNamed[value])
      this.#constrain(ConstraintKind.Same, this.#variable(value), this.#derive(value, Use.Escaped | Use.Downward));
  }

  /** The variable of a sum or of an anchor, which is related to that of the pointer in it. */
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
    if (base === undefined && isDifference) return this.#variable(value);
    for (const term of base === undefined ? candidates : [base]) {
      const kind = base !== undefined || candidates.length === 1 ? ConstraintKind.Derive : ConstraintKind.MayDerive;
      this.#constrain(kind, this.#variable(term.value), this.#variable(value), constant, this.#stride(terms, term));
    }
    return this.#variable(value);
  }

  /** Any operation but an access, a sum or a call. An address that is its operand escapes. */
  #other(value: Value): void {
    const { fn } = this.#state;
    const opcode = fn.graph.opcode(value);
    const operands = operandsOf(fn, value);
    const isWide = (operand: Value): boolean => fn.graph.size(operand) === this.#pointerSize;
    const variables = operands.map((operand) => (isWide(operand) ? this.#escape(operand, this.#usesBy(value)) : 0));
    if (isChoice(opcode)) {
      for (const variable of variables) this.#constrain(ConstraintKind.Same, this.#variable(value), variable);
    } else if (
      isIntegerComparison(opcode) &&
      operands.some((operand) => this.#classes.hintsOf(operand) & Hint.Pointer)
    ) {
      this.#constrain(ConstraintKind.Same, variables[0], variables[1]);
    }
  }

  /** How an operation uses an address that is its operand. */
  #usesBy(value: Value): number {
    const opcode = this.#state.fn.graph.opcode(value);
    if (isIntegerComparison(opcode)) return Use.Escaped | Use.Compared;
    const staysAbove = isBuiltInEffect(opcode) || (isChoice(opcode) && !this.#classes.walksDown(value));
    return staysAbove ? Use.Escaped : Use.Escaped | Use.Compared | Use.Downward;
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
      // The C library reads only upwards from a pointer. Any other callee may go down from it.
      if (type?.kind !== "pointer" || typeof callee?.target !== "string")
        return this.#escape(input, Use.Escaped | Use.Downward);
      const isText = type.isConst === true && type.pointee.size === 1;
      return this.#escape(input, isText ? Use.Escaped | Use.Text : Use.Escaped);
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
    const values = [returned, ...variables].slice(0, all.length).map((passed, at) => passed || -all[at].size);
    this.#indirectCalls.push({ variable, values, floats: all.map(({ kind }) => kind === "float") });
  }
}
