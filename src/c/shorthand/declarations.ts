// Puts each local's declaration in the innermost block that holds all its uses, at the first of them.
import {
  bodiesOf,
  type Expression,
  expressionsOf,
  type FunctionTree,
  hasPart,
  type Label,
  type Local,
  partsOf,
  type Statement,
} from "../tree/tree.ts";

export interface Declarations {
  /** Those that stand at the top of the function. */
  readonly first: Local[];
  readonly before: Map<Statement, Local[]>;
  /** The assignments that are declarations, each with the last statement of its block that names the local. */
  readonly initialising: Map<Statement, Statement>;
}

interface Block {
  readonly statements: readonly Statement[];
  readonly parent: Block | null;
  /** The place in the parent of the statement that holds it. */
  readonly place: number;
  readonly depth: number;
  /** The serial number of each statement, and then that of whatever follows the block. */
  readonly serials: number[];
}

interface Span {
  block: Block;
  from: number;
  to: number;
}

/** A function with more has all its locals at its top. */
const MAX_LABELS = 500;

export function placeDeclarations({ body, locals }: FunctionTree): Declarations {
  const spans = new Map<Local, Span>();
  const note = (expression: Expression, block: Block, at: number): void => {
    if (expression.kind !== "local") {
      for (const part of partsOf(expression)) note(part, block, at);
      return;
    }
    const span = spans.get(expression.local);
    if (span === undefined) {
      spans.set(expression.local, { block, from: at, to: at });
      return;
    }
    let [own, place] = [block, at];
    while (own !== span.block) {
      if (own.depth >= span.block.depth) [place, own] = [own.place, own.parent ?? own];
      else [span.from, span.block] = [span.block.place, span.block.parent ?? span.block];
    }
    span.to = place;
  };
  let serial = 0;
  const labels = new Map<Label, { place: number; firstJump: number; lastJump: number }>();
  const visit = (block: Block): void => {
    block.serials.push(serial);
    block.statements.forEach((statement, at) => {
      if (statement.kind === "label" || statement.kind === "goto") {
        const own = labels.get(statement.label) ?? { place: -1, firstJump: Infinity, lastJump: -1 };
        labels.set(
          statement.label,
          statement.kind === "label"
            ? { ...own, place: serial }
            : { ...own, firstJump: Math.min(own.firstJump, serial), lastJump: serial },
        );
      }
      serial++;
      for (const expression of expressionsOf(statement)) note(expression, block, at);
      for (const statements of bodiesOf(statement)) {
        const isStep = (statement.kind === "while" || statement.kind === "do") && statements === statement.step;
        if (isStep) for (const expression of statements.flatMap(expressionsOf)) note(expression, block, at);
        else visit({ statements, parent: block, place: at, depth: block.depth + 1, serials: [] });
      }
      block.serials.push(serial);
    });
  };
  const top: Block = { statements: body, parent: null, place: 0, depth: 0, serials: [] };
  visit(top);

  const targets = [...labels.values()];
  const declarations: Declarations = { first: [], before: new Map(), initialising: new Map() };
  for (const local of locals) {
    const span = spans.get(local);
    if (span === undefined) continue;
    const { block, from, to } = span;
    const statement = block.statements[from];
    // A jump into the span would find the variable without its value.
    const [start, end, scopeEnd] = [block.serials[from], block.serials[to + 1], block.serials[block.statements.length]];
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
      declarations.initialising.set(statement, block.statements[to]);
    else declarations.before.set(statement, [...(declarations.before.get(statement) ?? []), local]);
  }
  return declarations;
}
