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
import { IntList } from "../containers/int-list.ts";
import { UNALIGNED } from "../ir/function.ts";
import { NONE, type Value } from "../ir/graph.ts";
import type { Term } from "../ir/linear.ts";
import { callIndexOf } from "../ir/match.ts";
import { opsWith, returnOps } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import { isAddOrSubtract, isAnchor, isBuiltInEffect, isChoice, isIntegerComparison } from "../pcode/opcode-classes.ts";
import type { CallTarget } from "../state/environment.ts";
import type { Parts } from "../state/function-state.ts";
import type { Prototype } from "../state/prototype.ts";
import type { Schedule } from "../variables/schedule.ts";
import { AddressSums } from "./addresses.ts";
import { LocalClasses } from "./classes.ts";
import {
  ConstraintKind,
  type IndirectCall,
  Passing,
  type Reference,
  type TypeConstraints,
  Use,
} from "./constraints.ts";
import { weighOperation } from "./evidence.ts";
import { Hint } from "./hints.ts";
import { findPossibleNumbers, isRound } from "./numbers.ts";
import { gcd } from "./shape.ts";
import { spreadIntegers, spreadPointers } from "./spread.ts";

type State = Parts<"fn" | "environment" | "sites" | "stack">;

/** What writing a function needs to know of its type variables. */
export interface ValueTypes {
  /** By value: its variable, if it has one. */
  readonly variables: Int32Array;
  /** By value: whether the function itself shows it to be a pointer. */
  readonly isPointer: Uint8Array;
  readonly references: Pick<TypeConstraints, "objects" | "frame">;
}

export interface Collected {
  readonly typeConstraints: TypeConstraints;
  readonly valueTypes: ValueTypes;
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
): Collected {
  const { fn, stack, environment } = state;
  const { values, isNamed } = schedule;
  const classes = new LocalClasses(fn, values, stack.isUnoptimised);
  const sums = new AddressSums(fn.graph, isNamed);
  for (let at = 0; at < values.length; at++) weighOperation(state, prototype, classes, values[at]);
  spreadIntegers(fn.graph, values, classes);
  spreadPointers(fn.graph, values, sums, classes, environment.target.abi.model.pointerSize);
  return new ConstraintCollector(state, schedule, classes, sums).run(self, prototype.isDeclared);
}

// One function is collected at a time. The first three are by variable.
const sizes = new IntList();
const hints = new IntList();
const votes = new IntList();
const constraints = new IntList();
const parameterUses = new IntList();
/** The variables of one operation's operands. */
const operandVariables = new IntList();

/** The constant of a sum; NaN if it is too large for a constraint. */
function offsetOf(constant: bigint): number {
  return constant > -MAX_OFFSET && constant < MAX_OFFSET ? Number(constant) : Number.NaN;
}

class ConstraintCollector {
  readonly #state: State;
  readonly #schedule: Schedule;
  readonly #classes: LocalClasses;
  readonly #variables: Int32Array;
  readonly #sums: AddressSums;
  readonly #callees = new Map<CallTarget, number>();
  readonly #indirectCalls: IndirectCall[] = [];
  readonly #objects = new Map<bigint | string, Reference<bigint | string>>();
  readonly #frame = new Map<number, Reference<number>>();
  readonly #pointerSize: number;

  constructor(state: State, schedule: Schedule, classes: LocalClasses, sums: AddressSums) {
    for (const list of [sizes, hints, votes, constraints, parameterUses]) list.length = 0;
    // Variable 0 is none.
    this.#fresh(0, 0);
    this.#sums = sums;
    this.#state = state;
    this.#schedule = schedule;
    this.#pointerSize = state.environment.target.abi.model.pointerSize;
    this.#classes = classes;
    this.#variables = new Int32Array(state.fn.graph.count);
  }

  run(self: CallTarget, isDeclared: boolean): Collected {
    const { fn } = this.#state;
    const { graph, blocks } = fn;
    const { values, isNamed } = this.#schedule;
    const flags = Passing.Own | (isDeclared ? Passing.Declared : 0);
    // By the index of the call.
    const results = new Int32Array(fn.calls.length);
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      const opcode = graph.opcode(value);
      if (isNamed[value]) this.#variable(value);
      if (opcode === Op.LOAD) this.#access(value, value, Use.Read);
      else if (opcode === Op.STORE) this.#access(value, graph.right(value), Use.Written);
      else if (opcode === Op.INPUT)
        this.#link(this.#variable(value), self, graph.extra(value) - (fn.firstParameter ?? 0), flags);
      else if (isAddOrSubtract(opcode)) this.#sum(value);
      else if (opcode === Op.RESULT) results[callIndexOf(graph, value)] = value;
      else if (opcode !== Op.CALL && opcode !== Op.RETURN) this.#other(value);
    }
    for (const op of returnOps(fn)) {
      const variables = graph.list(op).map((value) => this.#escape(value, Use.Escaped));
      if (variables.length === 1) this.#link(variables[0], self, -1, flags);
    }
    for (const op of opsWith(fn, Op.CALL)) this.#call(op, results[graph.extra(op)] as Value);
    for (let index = 0; index < blocks.length; index++) {
      if (blocks[index].condition !== NONE) this.#escape(blocks[index].condition, Use.Compared);
    }
    return this.#finish();
  }

  #finish(): Collected {
    const { values } = this.#schedule;
    const variables = this.#variables;
    const isPointer = new Uint8Array(variables.length);
    for (let at = 0; at < values.length; at++) {
      variables[values[at]] ||= variables[this.#classes.find(values[at])];
      isPointer[values[at]] = this.#classes.hintsOf(values[at]) & Hint.Pointer;
    }
    if (this.#state.environment.hasAbsoluteAddresses) {
      for (const [number, parameters] of findPossibleNumbers(this.#state, values, this.#classes)) {
        const reference = this.#objects.get(number);
        if (reference !== undefined) reference.asNumber = parameters;
      }
    }
    const references = { objects: [...this.#objects.values()], frame: [...this.#frame.values()] };
    const typeConstraints: TypeConstraints = {
      sizes: new Uint8Array(sizes.toTypedArray()),
      hints: new Uint8Array(hints.toTypedArray()),
      votes: new Int16Array(votes.toTypedArray()),
      constraints: constraints.toTypedArray(),
      parameterUses: parameterUses.toTypedArray(),
      callees: [...this.#callees.keys()],
      indirectCalls: this.#indirectCalls,
      objects: references.objects,
      frame: references.frame,
    };
    return { typeConstraints, valueTypes: { variables, isPointer, references } };
  }

  /** A new type variable. */
  #fresh(size: number, hint: number, vote = 0): number {
    hints.push(hint);
    votes.push(Math.max(-999, Math.min(vote, 999)));
    sizes.push(Math.min(size, 255));
    return sizes.length - 1;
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

  #constrain(kind: ConstraintKind, a: number, b: number, offset = 0, stride = 0): void {
    if (a === 0 || b === 0 || Number.isNaN(offset)) return;
    constraints.push(kind);
    constraints.push(a);
    constraints.push(b);
    constraints.push(offset);
    constraints.push(stride);
  }

  /** `flags` are those of `Passing`. */
  #link(variable: number, target: CallTarget, index: number, flags: number): void {
    if (variable === 0) return;
    const callee = this.#callees.get(target) ?? this.#callees.size;
    this.#callees.set(target, callee);
    parameterUses.push(variable);
    parameterUses.push(callee);
    parameterUses.push(index);
    parameterUses.push(flags);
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
  #anchor(base: Value, constant: bigint, uses: number, size = 0): { variable: number; offset: number } {
    const { fn, environment } = this.#state;
    const { graph } = fn;
    switch (graph.opcode(base)) {
      case Op.FRAME:
        return { variable: this.#refer(this.#frame, Number(constant), uses), offset: 0 };
      case Op.ADDRESS: {
        const variable = this.#refer(
          this.#objects,
          graph.number(base),
          uses | (constant < 0n ? Use.Downward : 0),
          size,
        );
        // A round number gives no pointer's type to what it is passed to, since it may yet turn out to be none.
        if (environment.hasAbsoluteAddresses && (uses & ~Use.Downward) === Use.Escaped && isRound(graph.number(base))) {
          return { variable: this.#fresh(this.#pointerSize, Hint.NotBoolean), offset: offsetOf(constant) };
        }
        // Unrelated functions share a string, so each use of one gets a variable of its own.
        const isText = (uses & (Use.Read | Use.Indexed)) === 0 && environment.isText(graph.number(base));
        return {
          variable: isText ? this.#fresh(this.#pointerSize, Hint.Pointer | Hint.Character, LITERAL_VOTES) : variable,
          offset: offsetOf(constant),
        };
      }
      case Op.SYMBOL:
        return {
          variable: this.#refer(this.#objects, fn.symbols[graph.extra(base)], uses),
          offset: offsetOf(constant),
        };
      default:
        return { variable: 0, offset: offsetOf(constant) };
    }
  }

  /** The largest number that divides the factor of every index. */
  #stride(terms: readonly Term[], base: Term): number {
    let stride = 0;
    for (let at = 0; at < terms.length; at++) {
      if (terms[at] !== base) stride = gcd(stride, Math.abs(Number(terms[at].factor % MAX_OFFSET)));
    }
    return stride;
  }

  #indexUses(terms: readonly Term[], base: Term): number {
    if (terms.length === 1) return 0;
    const mayBeNegative = (term: Term): boolean =>
      term !== base && (term.factor < 0n || !this.#classes.countsUp(term.value));
    return Use.Indexed | (terms.some(mayBeNegative) ? Use.Downward : 0);
  }

  /** `value` is what a LOAD gives, or what a STORE writes. */
  #access(op: Value, value: Value, use: Use): void {
    const { fn } = this.#state;
    const { graph } = fn;
    // Compilers write a short string by storing it as numbers.
    const isWideConstant = graph.isConstant(value) && graph.size(value) >= this.#pointerSize;
    const holdsText = isWideConstant && isPrintable(graph.number(value), graph.size(value));
    const held = holdsText ? this.#fresh(1, Hint.Character | Hint.NotBoolean) : this.#held(op, value);
    const sum = this.#sums.ofUse(graph.left(op));
    const { terms, constant } = sum;
    const base = this.#classes.baseOf(sum);
    this.#strays(terms, base);
    if (base === undefined) return;
    if (graph.extra(op) & UNALIGNED) {
      this.#escape(graph.left(op), Use.Escaped);
      return;
    }
    const stride = holdsText ? 1 : this.#stride(terms, base);
    if (isAnchor(graph.opcode(base.value))) {
      const { variable, offset } = this.#anchor(
        base.value,
        constant,
        use | this.#indexUses(terms, base),
        graph.size(value),
      );
      this.#constrain(ConstraintKind.Access, variable, held, offset, stride);
    } else {
      this.#constrain(ConstraintKind.Access, this.#variable(base.value), held, offsetOf(constant), stride);
    }
  }

  /** The variable of what memory holds. A stored constant gets a new one. */
  #held(op: Value, value: Value): number {
    if (op === value) return this.#variable(value);
    const variable = this.#escape(value, Use.Escaped | Use.Downward);
    return variable !== 0 ? variable : this.#fresh(this.#state.fn.graph.size(value), Hint.NotBoolean);
  }

  /** Notes the anchors in a sum that are not its pointer. */
  #strays(terms: readonly Term[], base: Term | undefined): void {
    for (let at = 0; at < terms.length; at++) {
      const { value } = terms[at];
      if (terms[at] === base) continue;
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
    const sum = this.#sums.ofDefinition(value);
    const { terms, constant, candidates } = sum;
    // An anchor is the only candidate of its sum.
    const anchor = candidates.length > 0 && isAnchor(graph.opcode(candidates[0].value)) ? candidates[0] : undefined;
    this.#strays(terms, anchor);
    if (anchor !== undefined) {
      const { variable, offset } = this.#anchor(anchor.value, constant, uses | this.#indexUses(terms, anchor));
      if (terms.length === 1 && offset === 0) return variable;
      this.#constrain(ConstraintKind.Derive, variable, this.#variable(value), offset, this.#stride(terms, anchor));
      return this.#variable(value);
    }
    const isPointer = (classes.hintsOf(value) & Hint.Pointer) !== 0;
    const base = isPointer ? classes.baseOf(sum) : undefined;
    if (base === undefined && this.#isDifference(terms)) return this.#variable(value);
    const kind = base !== undefined || candidates.length === 1 ? ConstraintKind.Derive : ConstraintKind.MayDerive;
    for (let at = 0; at < candidates.length; at++) {
      const term = candidates[at];
      if (base !== undefined && term !== base) continue;
      this.#constrain(
        kind,
        this.#variable(term.value),
        this.#variable(value),
        offsetOf(constant),
        this.#stride(terms, term),
      );
    }
    return this.#variable(value);
  }

  /** Whether a sum subtracts what may be a pointer. */
  #isDifference(terms: readonly Term[]): boolean {
    for (let at = 0; at < terms.length; at++) {
      if (terms[at].factor === -1n && (this.#classes.hintsOf(terms[at].value) & Hint.Integer) === 0) return true;
    }
    return false;
  }

  /** Any operation but an access, a sum or a call. An address that is its operand escapes. */
  #other(value: Value): void {
    const { graph } = this.#state.fn;
    const opcode = graph.opcode(value);
    const count = graph.inputCount(value);
    const uses = this.#usesBy(value);
    let hasPointer = false;
    operandVariables.length = 0;
    for (let index = 0; index < count; index++) {
      const operand = graph.input(value, index);
      operandVariables.push(graph.size(operand) === this.#pointerSize ? this.#escape(operand, uses) : 0);
      hasPointer ||= (this.#classes.hintsOf(operand) & Hint.Pointer) !== 0;
    }
    if (isChoice(opcode)) {
      for (let index = 0; index < count; index++)
        this.#constrain(ConstraintKind.Same, this.#variable(value), operandVariables.get(index));
    } else if (isIntegerComparison(opcode) && hasPointer) {
      this.#constrain(ConstraintKind.Same, operandVariables.get(0), operandVariables.get(1));
    }
  }

  /** How an operation uses an address that is its operand. */
  #usesBy(value: Value): number {
    const opcode = this.#state.fn.graph.opcode(value);
    if (isIntegerComparison(opcode)) return Use.Escaped | Use.Compared;
    const staysAbove =
      isBuiltInEffect(opcode) || opcode === Op.CALLOTHER || (isChoice(opcode) && !this.#classes.walksDown(value));
    return staysAbove ? Use.Escaped : Use.Escaped | Use.Compared | Use.Downward;
  }

  #call(op: Value, result: Value): void {
    const { fn, sites } = this.#state;
    const { graph } = fn;
    const { callee, prototype } = sites[graph.extra(op)];
    if (prototype === null) return;
    const inputs = graph.list(op);
    const isOfLibrary = prototype.isDeclared && typeof callee?.target === "string";
    operandVariables.length = 0;
    for (let at = 1; at < inputs.length; at++) {
      operandVariables.push(
        this.#escape(inputs[at], usesByCallee(isOfLibrary ? prototype.parameters[at - 1]?.type : undefined)),
      );
    }
    const returned = result === NONE || prototype.results.length !== 1 ? 0 : this.#variable(result);
    if (callee === null) {
      this.#indirectCall(inputs[0], prototype, returned);
      return;
    }
    const flags = prototype.isDeclared ? Passing.Declared : 0;
    const named = prototype.namedCount ?? prototype.parameters.length;
    for (let at = 0; at < named; at++) this.#link(operandVariables.get(at), callee.target, at, flags);
    this.#link(returned, callee.target, -1, flags);
  }

  #indirectCall(target: Value, { namedCount, returnType, convention, parameters }: Prototype, returned: number): void {
    const variable = this.#escape(target, Use.Escaped);
    if (variable === 0 || namedCount !== null || returnType.kind === "struct" || convention !== undefined) return;
    const all = [returnType, ...parameters.map(({ type }) => type)];
    const values = [returned, ...operandVariables.toArray()]
      .slice(0, all.length)
      .map((passed, at) => passed || -all[at].size);
    this.#indirectCalls.push({ variable, values, floats: all.map(({ kind }) => kind === "float") });
  }
}

/** The C library reads only upwards from a pointer that it declares. Any other callee may go down from it. */
function usesByCallee(libraryType: CType | undefined): number {
  if (libraryType?.kind !== "pointer") return Use.Escaped | Use.Downward;
  return libraryType.isConst === true && libraryType.pointee.size === 1 ? Use.Escaped | Use.Text : Use.Escaped;
}
