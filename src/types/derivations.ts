// Resolves `q = p + offset + step * i` between pointers. It means one of two things:
//
//     q = p + 1            q is a step from p, so both have one type, which is an array's element
//     q = &p->member       q points into p's object, so what is known of q is known of that member
//
// A wrong step merges unrelated types, so a derivation waits while too little is known.
//
// Layer: types. It may import variables and the layers before that.

import { isRecord } from "../abi/layout.ts";
import { Hint } from "./hints.ts";
import { gcd, modulo, type Shape } from "./shape.ts";
import type { Unifier } from "./unifier.ts";

/** How readily a derivation is taken for a step. */
export enum SolverPhase {
  /** Only if both pointers have one shape already. */
  SameClassOnly,
  /** If the shapes suggest it. */
  Informed,
  /** Likewise, and what is no step now is a member. */
  Final,
}

const MAX_MEMBER_ENTRIES = 64;

export interface Derivation {
  readonly from: number;
  readonly to: number;
  readonly offset: number;
  readonly step: number;
  /** `from` is the only term of the sum that can be its pointer. */
  readonly isSure: boolean;
}

/** True once the derivation needs no further try. */
export function resolveDerivation(unifier: Unifier, derivation: Derivation, phase: SolverPhase): boolean {
  const { from, to, isSure } = derivation;
  const source = unifier.hintsOf(from);
  const target = unifier.hintsOf(to);
  const isOfPointers = (source & Hint.Pointer) !== 0 || (isSure && (target & Hint.Pointer) !== 0);
  if (!isOfPointers) return false;
  if (isNumber(source) || isNumber(target)) return true;

  const outer = unifier.pointeeOf(from);
  const inner = unifier.pointeeOf(to);
  if (phase === SolverPhase.SameClassOnly && outer !== inner) return false;
  const isText = ((source | target) & Hint.Character) !== 0;
  const stride = strideOfStep(unifier, derivation, isText, phase);
  if (
    stride !== undefined &&
    unifier.canFold(outer, stride) &&
    unifier.canFold(inner, gcd(inner.stride, stride)) &&
    unifier.unify(from, to)
  ) {
    const merged = unifier.pointeeOf(from);
    merged.stride = gcd(merged.stride, stride);
    return true;
  }
  if (phase === SolverPhase.Final && outer !== inner) embed(unifier, outer, inner, derivation);
  return false;
}

function isNumber(hints: number): boolean {
  return (hints & Hint.Pointer) === 0 && (hints & (Hint.Integer | Hint.Float)) !== 0;
}

/** The size of an element, if the derivation looks like a step in an array. */
function strideOfStep(
  unifier: Unifier,
  { from, to, offset, step }: Derivation,
  isText: boolean,
  phase: SolverPhase,
): number | undefined {
  const outer = unifier.pointeeOf(from);
  const inner = unifier.pointeeOf(to);
  const isKnown = outer.isInformative || inner.isInformative;
  // An index that is not scaled counts bytes, whatever the elements are. Only their accesses can tell their size.
  if (step === 1 && !isKnown && phase !== SolverPhase.Final) return undefined;
  const narrowest = Math.min(outer.narrowestAccess(), inner.narrowestAccess());
  const stride = gcd(step === 1 && isKnown ? narrowest : step, Math.abs(offset));

  // `to` walks an array, and starts at `from` or one element beside it.
  const startsWalk =
    inner.stride > 0 &&
    offset % inner.stride === 0 &&
    Math.abs(offset) <= inner.stride &&
    unifier.canFold(outer, inner.stride);
  if (startsWalk) return gcd(outer.stride, gcd(inner.stride, step));
  const isString = isText && (isKnown ? narrowest !== 8 : narrowest === 8);
  const isOfBytes = narrowest === 1 && hasOnlyBytes(outer) && hasOnlyBytes(inner);
  const isStep = outer === inner || step > 0 || isString || isOfBytes || isArrayOf(outer, stride);
  return isStep ? gcd(outer.stride, stride) : undefined;
}

function isArrayOf(shape: Shape, step: number): boolean {
  const declaredSize = shape.declared !== null && !isRecord(shape.declared) ? shape.declared.size : 0;
  const size = shape.stride > 0 ? shape.stride : declaredSize;
  return size > 0 && step % size === 0;
}

function hasOnlyBytes(shape: Shape): boolean {
  return shape.entries.size <= MAX_MEMBER_ENTRIES && shape.hasOnlySize(1);
}

/** `inner` is the shape of a pointer to a member of `outer`. */
function embed(unifier: Unifier, outer: Shape, inner: Shape, { to, offset, step }: Derivation): void {
  if (!inner.isInformative) {
    // The pointer learns from the struct; or the struct learns that something starts there.
    const member = outer.findOverlapping(offset, 1, () => true);
    if (member?.offset === offset) inner.put({ ...member, offset: 0, stride: 0 });
    else if (member === undefined && offset > 0 && step === 0 && outer.entries.size > 0)
      outer.members = (outer.members ?? new Map()).set(offset, to);
    return;
  }
  if (inner.entries.size > MAX_MEMBER_ENTRIES) return;
  const isArray = outer.stride > 0;
  for (const entry of [...inner.entries.values()]) {
    unifier.enter(outer, {
      ...entry,
      offset: isArray ? modulo(entry.offset + offset, outer.stride) : entry.offset + offset,
      stride: isArray ? 0 : gcd(gcd(entry.stride, inner.stride), step),
      count: 0,
    });
  }
  unifier.drain();
}
