// Puts each local's declaration in the innermost block that holds all its uses, at the first of them:
//
//     int t;  if (c) { t = f(); g(t); }       becomes       if (c) { int t = f(); g(t); }
//
// A local stays at the top of the function if a `goto` from outside leads into its span, or if it is the frame.
//
// Layer: c/shorthand. It may import c/lower and the layers before that.

import { appended } from "../../containers/arrays.ts";
import { IntList } from "../../containers/int-list.ts";
import type { Expression, Label, Local, Statement } from "../tree/tree.ts";
import { forEachBody, forEachExpression, forEachPart, hasPart } from "../tree/walk.ts";

export interface DeclarationSites {
  /** Those that stand at the top of the function. */
  readonly first: Local[];
  readonly before: Map<Statement, Local[]>;
  /** The assignments that are declarations, each with the last statement of its block that names the local. */
  readonly initialising: Map<Statement, Statement>;
}

/** A list of statements. */
interface Scope {
  readonly statements: readonly Statement[];
  readonly parent: Scope | null;
  /** The place in the parent of the statement that holds it. */
  readonly place: number;
  readonly depth: number;
  /** Where its serial numbers start: that of each statement, and then that of whatever follows the block. */
  readonly firstSerial: number;
}

/** The statements of one scope, from the first that mentions a local to the last. */
export interface Extent {
  scope: Scope;
  from: number;
  to: number;
}

/** A function with more has all its locals at its top. */
const MAX_LABELS = 500;

/** By their serial numbers. */
interface Jumps {
  place: number;
  firstJump: number;
  lastJump: number;
}

/** Finds where each local is mentioned. Statements are numbered in the order of the text. */
class MentionFinder {
  readonly extents = new Map<Local, Extent>();
  readonly labels = new Map<Label, Jumps>();
  readonly serials = new IntList(64);
  #serial = 0;
  // The statement at hand.
  #scope: Scope | null = null;
  #place = 0;

  readonly visit = (statements: readonly Statement[]): void => {
    if (statements.length === 0) return;
    const parent = this.#scope;
    const place = this.#place;
    const firstSerial = this.serials.extend(statements.length + 1);
    this.#scope = { statements, parent, place, depth: (parent?.depth ?? 0) + 1, firstSerial };
    for (let at = 0; at < statements.length; at++) {
      this.serials.set(firstSerial + at, this.#serial);
      this.#place = at;
      this.#visitStatement(statements[at]);
    }
    this.serials.set(firstSerial + statements.length, this.#serial);
    this.#scope = parent;
    this.#place = place;
  };

  #visitStatement(statement: Statement): void {
    if (statement.kind === "label" || statement.kind === "goto") {
      const jumps = this.labels.get(statement.label) ?? { place: -1, firstJump: NO_JUMP, lastJump: -1 };
      this.labels.set(statement.label, jumps);
      if (statement.kind === "label") {
        jumps.place = this.#serial;
      } else {
        jumps.firstJump = Math.min(jumps.firstJump, this.#serial);
        jumps.lastJump = this.#serial;
      }
    }
    this.#serial++;
    forEachExpression(statement, this.#note);
    if (statement.kind !== "while" && statement.kind !== "do") {
      forEachBody(statement, this.visit);
      return;
    }
    this.visit(statement.body);
    // The steps stand in the loop's head, so in the scope around it.
    for (const step of statement.step) forEachExpression(step, this.#note);
  }

  readonly #note = (expression: Expression): void => {
    if (expression.kind !== "local") forEachPart(expression, this.#note);
    else if (this.#scope !== null) this.#extend(expression.local, this.#scope);
  };

  #extend(local: Local, scope: Scope): void {
    const extent = this.extents.get(local);
    if (extent === undefined) {
      this.extents.set(local, { scope, from: this.#place, to: this.#place });
      return;
    }
    // Climb from both until they meet in one scope.
    let current = scope;
    let place = this.#place;
    while (current !== extent.scope) {
      if (current.depth >= extent.scope.depth) {
        place = current.place;
        current = current.parent ?? current;
      } else {
        extent.from = extent.scope.place;
        extent.scope = extent.scope.parent ?? extent.scope;
      }
    }
    extent.to = place;
  }
}

const NO_JUMP = 2 ** 30 - 1;

export function placeDeclarations(body: readonly Statement[], locals: readonly Local[]): DeclarationSites {
  const declarations: DeclarationSites = { first: [], before: new Map(), initialising: new Map() };
  if (locals.length === 0) return declarations;
  const finder = new MentionFinder();
  finder.visit(body);
  const targets = [...finder.labels.values()];
  for (const local of locals) {
    const extent = finder.extents.get(local);
    if (extent === undefined) continue;
    const { scope, from, to } = extent;
    const statement = scope.statements[from];
    const isMemory = local.frameOffset !== undefined || local.isResultBuffer === true;
    if (isMemory || isEntered(extent, finder.serials, targets)) declarations.first.push(local);
    else if (initialises(statement, local)) declarations.initialising.set(statement, scope.statements[to]);
    else declarations.before.set(statement, appended(declarations.before.get(statement) ?? [], local));
  }
  return declarations;
}

/** A jump into the extent would find the variable without its value. */
function isEntered({ scope, from, to }: Extent, serials: IntList, targets: readonly Jumps[]): boolean {
  if (targets.length > MAX_LABELS) return true;
  const start = serials.get(scope.firstSerial + from);
  const end = serials.get(scope.firstSerial + to + 1);
  const scopeEnd = serials.get(scope.firstSerial + scope.statements.length);
  for (let at = 0; at < targets.length; at++) {
    const { place, firstJump, lastJump } = targets[at];
    if (place >= start && place < end && (firstJump < start || lastJump >= scopeEnd)) return true;
  }
  return false;
}

function initialises(statement: Statement, local: Local): boolean {
  const names = (part: Expression): boolean => part.kind === "local" && part.local === local;
  return statement.kind === "assign" && names(statement.target) && !hasPart(statement.value, names);
}
