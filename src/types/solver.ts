// Unification in the manner of Steensgaard, but a merge that would contradict what is known is refused. A wrong or a
// missing merge costs a cast, never the behaviour.
import { isRecord } from "../abi/layout.ts";
import { sameType } from "../abi/spelling.ts";
import type { CType, DataModel } from "../abi/types.ts";
import type { CallTarget } from "../state/environment.ts";
import { Hint, UnionFind } from "./classes.ts";
import { CONSTRAINT_LENGTH, ConstraintKind, type TypeConstraints } from "./constraints.ts";
import { type Entry, gcd, modulo, Shape } from "./shape.ts";

export interface Known {
  readonly model: DataModel;
  /** Of a declared function's parameter, or of its result for an index of -1. */
  declaredType(target: CallTarget, index: number): CType | undefined;
  objectType(key: bigint | string): CType | undefined;
}

/** The variables that one parameter or result has in its function and in the callers. */
interface ParameterLink {
  own: number;
  readonly others: number[];
}

/** How much must be known of two pointers before one is taken for a step from the other. */
enum SolverPhase {
  SameClassOnly,
  Informed,
  None,
}

const KINDS = Hint.Pointer | Hint.Float | Hint.Integer;
const LINK_ROUNDS = 6;
const SURE_VOTES = 999;
/** A larger shape is not tried as an array for each of its pointers. */
const MAX_TRIED_ENTRIES = 128;
const MAX_ARRAY_STEP = 64;

/** The scalar that starts at an offset of an object, if one does. In a union that is not known. */
function scalarIn(type: CType, offset: number): CType | undefined {
  if (type.kind === "array")
    return type.element.size === 0 ? undefined : scalarIn(type.element, offset % type.element.size);
  if (!isRecord(type)) return offset === 0 ? type : undefined;
  const field = type.kind === "struct" ? type.fields.findLast((own) => own.offset <= offset) : undefined;
  return field === undefined || field.bits !== undefined ? undefined : scalarIn(field.type, offset - field.offset);
}

export class TypeSolver {
  /** Where the variables of each sketch start. */
  readonly bases: number[] = [];
  readonly #known: Known;
  readonly #classes: UnionFind;
  readonly #sizes: Uint8Array;
  readonly #hints: Uint8Array;
  readonly #ownHints: Uint8Array;
  readonly #votes: Int32Array;
  readonly #shapes = new Map<number, Shape>();
  readonly #parameterLinks = new Map<CallTarget, Map<number, ParameterLink>>();
  readonly #objects = new Map<bigint | string, number>();
  readonly #pendingMerges: number[] = [];
  #derivations: number[][] = [];

  constructor(constraintSets: readonly TypeConstraints[], known: Known) {
    this.#known = known;
    let count = 0;
    for (const { sizes } of constraintSets) {
      this.bases.push(count);
      count += sizes.length;
    }
    this.#classes = new UnionFind(count);
    this.#sizes = new Uint8Array(count);
    this.#hints = new Uint8Array(count);
    this.#ownHints = new Uint8Array(count);
    this.#votes = new Int32Array(count);
    for (const [at, typeConstraints] of constraintSets.entries()) this.#add(typeConstraints, this.bases[at]);
    for (let round = 0; round < LINK_ROUNDS; round++) {
      this.#spreadDeclarations();
      // An array of pointers to a list's first field must not make the list's nodes look like its elements.
      this.#derive(round < 2 ? SolverPhase.SameClassOnly : SolverPhase.Informed);
      this.#link(round >= 3);
      if (round === 2 || round === LINK_ROUNDS - 1) this.#fold();
    }
    this.#derive(SolverPhase.None);
    this.#link(true);
    this.#spreadDeclarations();
  }

  find(variable: number): number {
    return this.#classes.find(variable);
  }

  sizeOf(variable: number): number {
    return this.#sizes[variable];
  }

  hintsOf(variable: number): number {
    return this.#hints[this.find(variable)];
  }

  /** Whether its own function uses it as a number only, whatever a union has made of its class. */
  isPlainInteger(variable: number): boolean {
    return (this.#ownHints[variable] & KINDS) === Hint.Integer;
  }

  votesOf(variable: number): number {
    return this.#votes[this.find(variable)];
  }

  shapeOf(variable: number): Shape | undefined {
    return this.#shapes.get(this.find(variable));
  }

  get shapes(): ReadonlyMap<number, Shape> {
    return this.#shapes;
  }

  /** The variable of a function's parameter, or of its result for an index of -1; 0 if it has none. */
  parameterLink(target: CallTarget, index: number): number {
    const parameterLink = this.#parameterLinks.get(target)?.get(index);
    return parameterLink === undefined
      ? 0
      : parameterLink.own ||
          (parameterLink.others.every((other) => this.find(other) === this.find(parameterLink.others[0]))
            ? parameterLink.others[0]
            : 0);
  }

  /** Whether any caller has a pointer there. */
  isPassedPointer(target: CallTarget, index: number): boolean {
    return (
      this.#parameterLinks
        .get(target)
        ?.get(index)
        ?.others.some((other) => this.hintsOf(other) & Hint.Pointer) ?? false
    );
  }

  /** The variable of a pointer to a global object; 0 if no code names it. */
  object(key: bigint | string): number {
    return this.#objects.get(key) ?? 0;
  }

  #add(
    { sizes, hints, votes, constraints, parameterUses, indirectCalls, objects }: TypeConstraints,
    base: number,
  ): void {
    this.#sizes.set(sizes, base);
    this.#hints.set(hints, base);
    this.#ownHints.set(hints, base);
    this.#votes.set(votes, base);
    for (const { key, variable } of objects) {
      const first = this.#objects.get(key);
      if (first !== undefined) this.#merge(first, base + variable);
      else this.#objects.set(key, base + variable);
      const type = first === undefined ? this.#known.objectType(key) : undefined;
      if (type !== undefined) this.#shape(base + variable).declared = type.kind === "array" ? type.element : type;
    }
    for (const { variable, target, index, isOwn, isDeclared } of parameterUses) {
      const type = isDeclared ? this.#known.declaredType(target, index) : undefined;
      if (isDeclared) this.#declare(base + variable, type);
      else this.#join(target, index, base + variable, isOwn);
    }
    for (let at = 0; at < constraints.length; at += CONSTRAINT_LENGTH) {
      const [a, b] = [base + constraints[at + 1], base + constraints[at + 2]];
      const kind: ConstraintKind = constraints[at];
      const stride = constraints[at + 4];
      const size = this.#sizes[b];
      if (kind === ConstraintKind.Same) this.#unify(a, b);
      else if (kind === ConstraintKind.Access)
        this.#enter(this.#shape(a), {
          offset: constraints[at + 3],
          size,
          variable: b,
          stride: stride % size === 0 ? stride : size,
          count: 1,
        });
      else this.#derivations.push([kind, a, b, constraints[at + 3], stride]);
      this.#drain();
    }
    for (const { variable, values, floats } of indirectCalls) {
      this.#shape(base + variable).call ??= {
        values: values.map((value) => (value > 0 ? base + value : value)),
        floats,
      };
    }
  }

  #join(target: CallTarget, index: number, variable: number, isOwn: boolean): void {
    const byIndex = this.#parameterLinks.get(target) ?? new Map<number, ParameterLink>();
    const parameterLink = byIndex.get(index) ?? { own: 0, others: [] };
    this.#parameterLinks.set(target, byIndex.set(index, parameterLink));
    if (!isOwn) parameterLink.others.push(variable);
    else if (parameterLink.own === 0) parameterLink.own = variable;
    else this.#unify(parameterLink.own, variable);
  }

  #shape(variable: number): Shape {
    const root = this.find(variable);
    const shape = this.#shapes.get(root) ?? new Shape();
    this.#shapes.set(root, shape);
    this.#hints[root] |= Hint.Pointer;
    return shape;
  }

  #declare(variable: number, type: CType | undefined): void {
    if (type?.kind !== "pointer" || type.pointee.kind === "void" || this.#sizes[variable] !== type.size) return;
    if (type.pointee.kind === "int" && type.pointee.name === "char")
      this.#hints[this.find(variable)] |= Hint.Pointer | Hint.Character;
    else this.#shape(variable).declared ??= type.pointee;
  }

  /** What is read from a declared object has the type of the member that is there. */
  #spreadDeclarations(): void {
    const pending = [...this.#shapes.values()].filter(({ declared }) => declared !== null);
    for (const { declared, entries } of pending) {
      for (const { offset, size, variable } of declared === null ? [] : entries.values()) {
        const type =
          declared === null || declared.size === 0 ? undefined : scalarIn(declared, modulo(offset, declared.size));
        if (type?.size !== size) continue;
        if (type.kind === "int") this.#votes[this.find(variable)] = type.isSigned ? SURE_VOTES : -SURE_VOTES;
        const known = this.shapeOf(variable)?.declared;
        this.#declare(variable, type);
        const shape = this.shapeOf(variable);
        if (!known && shape?.declared) pending.push(shape);
      }
    }
  }

  #enter(shape: Shape, entry: Entry): void {
    const known = shape.at(entry.offset, entry.size);
    if (known === undefined) {
      shape.put(entry);
      return;
    }
    known.count += entry.count;
    known.stride = gcd(known.stride, entry.stride);
    this.#pendingMerges.push(known.variable, entry.variable);
  }

  #unify(first: number, second: number): boolean {
    const isMerged = this.#tryMerge(first, second);
    this.#drain();
    return isMerged;
  }

  #drain(): void {
    const pending = this.#pendingMerges;
    while (pending.length > 0) this.#tryMerge(pending.pop() ?? 0, pending.pop() ?? 0);
  }

  #kindsAgree(a: number, b: number): boolean {
    const [first, second] = [this.hintsOf(a) & KINDS, this.hintsOf(b) & KINDS];
    return first === 0 || second === 0 || (first & second) !== 0;
  }

  #tryMerge(first: number, second: number): boolean {
    const [a, b] = [this.find(first), this.find(second)];
    if (a === b) return true;
    if (this.#sizes[a] !== this.#sizes[b] || !this.#kindsAgree(a, b)) return false;
    const [left, right] = [this.#shapes.get(a), this.#shapes.get(b)];
    if (!this.#suitsString(a, right) || !this.#suitsString(b, left)) return false;
    if (left !== undefined && right !== undefined && !this.#shapesAgree(left, right)) return false;
    this.#merge(a, b);
    return true;
  }

  #suitsString(variable: number, other: Shape | undefined): boolean {
    const isString = (this.#hints[variable] & (Hint.Pointer | Hint.Character)) === (Hint.Pointer | Hint.Character);
    if (!isString || other === undefined || this.#shapes.get(variable)?.isInformative) return true;
    if (other.call !== null || other.declared !== null || other.entries.size > 64) return false;
    return other.stride === 1 || [...other.entries.values()].every(({ size }) => size === 1);
  }

  #shapesAgree(left: Shape, right: Shape): boolean {
    if (left.declared !== null && right.declared !== null) return sameType(left.declared, right.declared);
    const declared = left.declared ?? right.declared;
    if (declared !== null)
      return (
        isRecord(declared) ||
        [...left.entries.values(), ...right.entries.values()].every(({ size }) => size === declared.size)
      );
    if ((left.call !== null && right.entries.size > 0) || (right.call !== null && left.entries.size > 0)) return false;
    if (
      left.stride !== right.stride &&
      !(this.#canFold(left, gcd(left.stride, right.stride)) && this.#canFold(right, gcd(left.stride, right.stride)))
    )
      return false;
    const [small, large] = left.entries.size <= right.entries.size ? [left, right] : [right, left];
    const stride = gcd(left.stride, right.stride);
    if (
      stride > 1 &&
      large.entries.size <= MAX_TRIED_ENTRIES &&
      !this.#canFold(Object.assign(new Shape(), { entries: new Map([...right.entries, ...left.entries]) }), stride)
    )
      return false;
    for (const entry of small.entries.values()) {
      for (const other of large.overlapping(entry.offset, entry.size))
        if (!this.#entriesAgree(entry, other)) return false;
    }
    return true;
  }

  /** A wide access that only moves bytes may cover several fields. */
  #entriesAgree(first: Entry, second: Entry): boolean {
    if (first.size === second.size) return this.#kindsAgree(first.variable, second.variable);
    return (this.hintsOf((first.size > second.size ? first : second).variable) & (Hint.Pointer | Hint.Float)) === 0;
  }

  #merge(first: number, second: number): void {
    const [a, b] = [this.find(first), this.find(second)];
    if (a === b) return;
    this.#classes.join(a, b);
    this.#hints[a] |= this.#hints[b];
    this.#votes[a] += this.#votes[b];
    let [kept, added] = [this.#shapes.get(a), this.#shapes.get(b)];
    if (added === undefined) return;
    this.#shapes.delete(b);
    if (kept === undefined || kept.entries.size < added.entries.size) [kept, added] = [added, kept];
    this.#shapes.set(a, kept);
    if (added === undefined) return;
    kept.stride = gcd(kept.stride, added.stride);
    for (const [offset, variable] of added.members) kept.members.set(offset, variable);
    kept.call ??= added.call;
    kept.declared ??= added.declared;
    for (const entry of added.entries.values()) this.#enter(kept, entry);
  }

  /** Whether a shape can be an array of elements of that size. */
  #canFold(shape: Shape, stride: number, maxEntries = MAX_TRIED_ENTRIES): boolean {
    if (stride === 0 || stride === shape.stride) return true;
    if (shape.entries.size > maxEntries) return false;
    if (
      shape.call !== null ||
      (shape.declared !== null && (shape.declared.size === 0 || stride % shape.declared.size !== 0))
    )
      return false;
    const folded = new Shape();
    let isNarrowest = shape.entries.size === 0;
    for (const entry of shape.entries.values()) {
      const offset = modulo(entry.offset, stride);
      const crosses = offset + entry.size > stride;
      if (crosses && this.hintsOf(entry.variable) & (Hint.Pointer | Hint.Float)) return false;
      isNarrowest ||= !crosses;
      for (const other of crosses ? [] : folded.overlapping(offset, entry.size))
        if (!this.#entriesAgree(entry, other)) return false;
      if (!crosses && folded.at(offset, entry.size) === undefined) folded.put({ ...entry, offset });
    }
    return isNarrowest;
  }

  /** In an array, what is done to one element is done to all. */
  #fold(): void {
    for (const shape of [...this.#shapes.values()]) {
      const entries = [...shape.entries.values()];
      const indexed = entries.filter(({ stride }) => stride > 0);
      const stride = indexed.reduce((all, entry) => gcd(all, entry.stride), shape.stride);
      // An index that starts well inside the object is into a member array.
      const isMember =
        shape.stride === 0 &&
        indexed.every(({ offset }) => offset >= stride) &&
        entries.some(
          (entry) =>
            entry.stride === 0 &&
            (entry.offset < stride * 2 || entry.size !== stride) &&
            indexed.every(({ offset }) => entry.offset < offset),
        );
      if (
        stride === 0 ||
        (isMember && (stride > 1 || entries.some(({ size }) => size > 1))) ||
        !this.#canFold(shape, stride, Infinity)
      )
        continue;
      shape.stride = stride;
      shape.entries = new Map();
      for (const entry of entries) this.#enter(shape, { ...entry, offset: modulo(entry.offset, stride), stride: 0 });
    }
    this.#drain();
  }

  #derive(phase: SolverPhase): void {
    const isLast = phase === SolverPhase.None;
    this.#derivations = this.#derivations.filter(([kind, from, to, offset, step]) => {
      const [source, target] = [this.hintsOf(from), this.hintsOf(to)];
      if (((source | (kind === ConstraintKind.Derive ? target : 0)) & Hint.Pointer) === 0) return true;
      if ([source, target].some((hints) => (hints & Hint.Pointer) === 0 && hints & (Hint.Integer | Hint.Float)))
        return false;
      const [outer, inner] = [this.#shape(from), this.#shape(to)];
      if (phase === SolverPhase.SameClassOnly && outer !== inner) return true;
      const narrowest = Math.min(outer.narrowestAccess(), inner.narrowestAccess());
      // An index that is not scaled counts bytes, whatever the elements are.
      const stride = gcd(
        step === 1 && (outer.isInformative || inner.isInformative) ? narrowest : step,
        Math.abs(offset),
      );
      const isString =
        ((source | target) & Hint.Character) !== 0 &&
        (narrowest === 8) === !(outer.isInformative || inner.isInformative);
      const isRun =
        inner.stride > 0 &&
        offset % inner.stride === 0 &&
        Math.abs(offset) <= inner.stride &&
        this.#canFold(outer, inner.stride);
      const isStep =
        isRun ||
        outer === inner ||
        step > 0 ||
        isString ||
        this.#isArray(outer, stride) ||
        (narrowest === 1 && this.#hasOnlyBytes(outer) && this.#hasOnlyBytes(inner));
      if (isStep && (step !== 1 || outer.isInformative || inner.isInformative || isLast)) {
        const joint = gcd(outer.stride, isRun ? gcd(inner.stride, step) : stride);
        if (this.#canFold(outer, joint) && this.#canFold(inner, gcd(inner.stride, joint)) && this.#unify(from, to)) {
          this.#shape(from).stride = gcd(this.#shape(from).stride, joint);
          return false;
        }
      }
      if (isLast && outer !== inner) this.#embed(outer, inner, to, offset, step);
      return true;
    });
  }

  #isArray(shape: Shape, step: number): boolean {
    const size = shape.stride || (shape.declared !== null && !isRecord(shape.declared) ? shape.declared.size : 0);
    return size > 0 && step % size === 0;
  }

  #hasOnlyBytes(shape: Shape): boolean {
    return shape.entries.size <= MAX_ARRAY_STEP && [...shape.entries.values()].every(({ size }) => size === 1);
  }

  /** `inner` is the shape of a pointer to a member. */
  #embed(outer: Shape, inner: Shape, variable: number, offset: number, step: number): void {
    if (inner.entries.size === 0 && !inner.isInformative) {
      const [member] = outer.overlapping(offset, 1);
      if (member?.offset === offset) inner.put({ ...member, offset: 0, stride: 0 });
      else if (member === undefined && offset > 0 && step === 0 && outer.entries.size > 0)
        outer.members.set(offset, variable);
      return;
    }
    for (const entry of inner.entries.size > MAX_ARRAY_STEP ? [] : [...inner.entries.values()]) {
      const at = outer.stride > 0 ? modulo(entry.offset + offset, outer.stride) : entry.offset + offset;
      this.#enter(outer, {
        ...entry,
        offset: at,
        stride: outer.stride > 0 ? 0 : gcd(gcd(entry.stride, inner.stride), step),
        count: 0,
      });
    }
    this.#drain();
  }

  /** A function that does nothing with a pointer takes any kind, so it merges its callers' only if they are one already. */
  #link(isLate: boolean): void {
    for (const byIndex of this.#parameterLinks.values()) {
      for (const [index, { own, others }] of byIndex) {
        if (own === 0 || others.length === 0) continue;
        const isPointer = [own, ...others].some((variable) => this.hintsOf(variable) & Hint.Pointer);
        const isInformative = (variable: number): boolean =>
          (this.shapeOf(variable)?.isInformative ?? false) || (this.hintsOf(variable) & Hint.Character) !== 0;
        if (isPointer && isInformative(own)) {
          for (const other of others) this.#unify(own, other);
        } else if (isPointer) {
          const informative = others.filter(isInformative);
          const isOneKind =
            index >= 0 &&
            informative.length === others.length &&
            informative.every((other) => this.find(other) === this.find(informative[0]));
          if (isLate && isOneKind) this.#unify(own, informative[0]);
          const isMixed = [own, ...others].some((variable) => (this.hintsOf(variable) & KINDS) > Hint.Pointer);
          for (const variable of isMixed ? [] : [own, ...others])
            if (this.#sizes[variable] === this.#known.model.pointerSize)
              this.#hints[this.find(variable)] |= Hint.Pointer;
        } else {
          this.#share(own, others);
        }
      }
    }
  }

  /** C converts between integers by itself, so they only advise one another. */
  #share(own: number, others: readonly number[]): void {
    const root = this.find(own);
    if (this.#votes[root] === 0)
      this.#votes[root] = Math.sign(others.reduce((sum, other) => sum + Math.sign(this.votesOf(other)), 0));
    const isFloat = (variable: number): boolean => (this.hintsOf(variable) & KINDS) === Hint.Float;
    const shared =
      (others.reduce((all, other) => all | this.hintsOf(other), this.#hints[root]) & Hint.Character) |
      (isFloat(own) || others.every(isFloat) ? Hint.Float : 0);
    for (const variable of [own, ...others].map((other) => this.find(other))) {
      if (this.#votes[variable] === 0) this.#votes[variable] = Math.sign(this.#votes[root]);
      if ((this.#hints[variable] & KINDS) === 0 && this.#sizes[variable] === this.#sizes[root])
        this.#hints[variable] |= shared;
    }
  }
}
