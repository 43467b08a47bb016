// Puts each local's declaration in the innermost block that holds all its uses, at the first of them:
//
//     int t;  if (c) { t = f(); g(t); }       becomes       if (c) { int t = f(); g(t); }
//
// A local stays at the top of the function if a `goto` from outside leads into its span, or if it is the frame.
//
// Layer: c/shorthand. It may import c/lower and the layers before that.
import type { Expression, FunctionTree, Label, Local, Statement } from "../tree/tree.ts";
import { bodiesOf, expressionsOf, hasPart, partsOf } from "../tree/walk.ts";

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
  /** The serial number of each statement, and then that of whatever follows the block. */
  readonly serials: number[];
}

/** The statements of one scope, from the first that mentions a local to the last. */
export interface Extent {
  scope: Scope;
  from: number;
  to: number;
}

/** A function with more has all its locals at its top. */
const MAX_LABELS = 500;

export function placeDeclarations({ body, locals }: FunctionTree): DeclarationSites {
  const extents = new Map<Local, Extent>();
  const note = (expression: Expression, scope: Scope, at: number): void => {
    if (expression.kind !== "local") {
      for (const part of partsOf(expression)) note(part, scope, at);
      return;
    }
    const extent = extents.get(expression.local);
    if (extent === undefined) {
      extents.set(expression.local, { scope, from: at, to: at });
      return;
    }
    // Climb from both until they meet in one scope.
    let [current, place] = [scope, at];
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
  };
  // Statements are numbered in the order of the text.
  let serial = 0;
  const labels = new Map<Label, { place: number; firstJump: number; lastJump: number }>();
  const visit = (scope: Scope): void => {
    scope.serials.push(serial);
    scope.statements.forEach((statement, at) => {
      if (statement.kind === "label" || statement.kind === "goto") {
        const known = labels.get(statement.label) ?? { place: -1, firstJump: Infinity, lastJump: -1 };
        labels.set(
          statement.label,
          statement.kind === "label"
            ? { ...known, place: serial }
            : { ...known, firstJump: Math.min(known.firstJump, serial), lastJump: serial },
        );
      }
      serial++;
      for (const expression of expressionsOf(statement)) note(expression, scope, at);
      for (const statements of bodiesOf(statement)) {
        const isStep = (statement.kind === "while" || statement.kind === "do") && statements === statement.step;
        if (isStep) for (const expression of statements.flatMap(expressionsOf)) note(expression, scope, at);
        else visit({ statements, parent: scope, place: at, depth: scope.depth + 1, serials: [] });
      }
      scope.serials.push(serial);
    });
  };
  const top: Scope = { statements: body, parent: null, place: 0, depth: 0, serials: [] };
  visit(top);

  const targets = [...labels.values()];
  const declarations: DeclarationSites = { first: [], before: new Map(), initialising: new Map() };
  for (const local of locals) {
    const extent = extents.get(local);
    if (extent === undefined) continue;
    const { scope, from, to } = extent;
    const statement = scope.statements[from];
    // A jump into the span would find the variable without its value.
    const [start, end, scopeEnd] = [scope.serials[from], scope.serials[to + 1], scope.serials[scope.statements.length]];
    const isEntered =
      targets.length > MAX_LABELS ||
      targets.some(
        ({ place, firstJump, lastJump }) =>
          place >= start && place < end && (firstJump < start || lastJump >= scopeEnd),
      );
    const isMemory = local.frameOffset !== undefined || local.isResultBuffer === true;
    const names = (part: Expression): boolean => part.kind === "local" && part.local === local;
    if (isEntered || isMemory) declarations.first.push(local);
    else if (statement.kind === "assign" && names(statement.target) && !hasPart(statement.value, names))
      declarations.initialising.set(statement, scope.statements[to]);
    else declarations.before.set(statement, [...(declarations.before.get(statement) ?? []), local]);
  }
  return declarations;
}
