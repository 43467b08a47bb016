import type { Expression, Label, Statement, SwitchCase } from "../tree.ts";
import { layOutSwitch } from "./cases.ts";
import { holdsNumber } from "./conditions.ts";
import type { Negate, Node } from "./nodes.ts";

/** Past this, only the lighter arm of a branch nests, which adds a logarithm at most. C promises 127 levels. */
const MAX_DEPTH = 100;
/** An arm of more nodes than this is worth an early return before it. */
const HEAVY_ARM = 3;

interface Scope {
  /** Where control goes when it runs off the end of the statements. */
  readonly next: Node | null;
  readonly breakable: { readonly target: Node | null; isUsed: boolean } | null;
  readonly loop: Node | null;
  readonly depth: number;
}

/** Statements in the making. */
class Sequence {
  readonly statements: Statement[] = [];
  /** The nodes still to come, last first. */
  readonly pending: Node[] = [];
  fallsThrough = true;

  add(statements: readonly Statement[], fallsThrough: boolean): void {
    for (const statement of statements) this.statements.push(statement);
    this.fallsThrough = fallsThrough;
  }

  schedule(nodes: readonly Node[]): void {
    for (const node of nodes.toReversed()) this.pending.push(node);
  }

  nextIn(scope: Scope): Node | null {
    return this.pending.at(-1) ?? scope.next;
  }
}

/** Writes out placed nodes. Every loop is endless and every meeting point has a label, until `tidy`. */
export class Emitter {
  readonly gotoCounts = new Map<Label, number>();
  readonly #negate: Negate;

  constructor(negate: Negate) {
    this.#negate = negate;
  }

  emitFunction(entry: Node): Statement[] {
    return this.#tree(entry, { next: null, breakable: null, loop: null, depth: 0 }).statements;
  }

  #tree(node: Node, scope: Scope): Sequence {
    const out = new Sequence();
    out.pending.push(node);
    return this.#finish(out, scope);
  }

  #finish(out: Sequence, scope: Scope): Sequence {
    for (let node = out.pending.pop(); node !== undefined; node = out.pending.pop()) {
      if (node.isLoneReturn) {
        // Jumps to it are copies of it, so only running into it needs it here.
        if (out.fallsThrough) addReturn(node, out);
        continue;
      }
      if (!node.isInline || node.predecessors.length > 1) out.add([{ kind: "label", label: node.label }], true);
      out.schedule(node.afterLoop);
      if (node.loop === node && scope.depth < MAX_DEPTH) this.#loop(node, out, scope);
      else this.#block(node, out, scope);
    }
    return out;
  }

  #loop(header: Node, out: Sequence, scope: Scope): void {
    const breakable = { target: out.nextIn(scope), isUsed: false };
    const inner = { next: header, breakable, loop: header, depth: scope.depth + 1 };
    const body = new Sequence();
    this.#block(header, body, inner);
    this.#finish(body, inner);
    out.add([{ kind: "while", condition: null, step: [], body: body.statements }], breakable.isUsed);
  }

  #block(node: Node, out: Sequence, scope: Scope): void {
    const { exit } = node;
    out.add(node.statements, exit.kind !== "end");
    if (exit.kind === "switch") {
      this.#switch(node, exit.value, exit.cases, out, scope);
      return;
    }
    out.schedule(node.followers);
    if (exit.kind === "branch") this.#branch(node, exit.condition, out, scope);
    else if (exit.kind === "jump") this.#goOn(node, node.successors[0], out, scope);
  }

  #goOn(from: Node, target: Node, out: Sequence, scope: Scope): void {
    if (isInlineAt(from, target)) {
      out.pending.push(target);
      out.fallsThrough = true;
    } else {
      this.#jump(target, out, scope);
    }
  }

  #jump(target: Node, out: Sequence, scope: Scope): void {
    if (foldReturn(target, out)) return;
    if (target === out.nextIn(scope)) {
      out.fallsThrough = true;
    } else if (target === scope.breakable?.target) {
      scope.breakable.isUsed = true;
      out.add([{ kind: "break" }], false);
    } else if (target === scope.loop) {
      out.add([{ kind: "continue" }], false);
    } else if (target.isLoneReturn) {
      addReturn(target, out);
    } else {
      this.gotoCounts.set(target.label, (this.gotoCounts.get(target.label) ?? 0) + 1);
      out.add([{ kind: "goto", label: target.label }], false);
    }
  }

  #arm(from: Node, target: Node, scope: Scope): Sequence {
    const out = new Sequence();
    this.#goOn(from, target, out, scope);
    return this.#finish(out, scope);
  }

  #branch(node: Node, condition: Expression, out: Sequence, scope: Scope): void {
    const weights = node.successors.map((target) => {
      if (!isInlineAt(node, target)) return target === scope.breakable?.target ? -1 : 0;
      return target.isLoneReturn ? 0.5 : target.weight;
    });
    const side = weights[1] < weights[0] ? 1 : 0;
    const light = node.successors[side];
    const heavy = node.successors[1 - side];
    const conditionOf = (taken: number) => (taken === 0 ? condition : this.#negate(condition));
    const addIf = (taken: number, whenTrue: Sequence, whenFalse: Statement[] = []) =>
      out.add([{ kind: "if", condition: conditionOf(taken), whenTrue: whenTrue.statements, whenFalse }], true);

    const next = out.nextIn(scope);
    const returnsEarly = light === next && light.isLoneReturn && weights[1 - side] > HEAVY_ARM && heavy.loop !== heavy;
    const mustLeave = returnsEarly || scope.depth >= MAX_DEPTH;
    const inner = { ...scope, next: mustLeave ? null : next, depth: scope.depth + 1 };
    const first = this.#arm(node, light, inner);
    if (!first.fallsThrough) {
      addIf(side, first);
      this.#goOn(node, heavy, out, scope);
      return;
    }
    const second = this.#arm(node, heavy, inner);
    if (!second.fallsThrough || first.statements.length === 0) {
      addIf(1 - side, second);
      out.add(first.statements, true);
    } else {
      addIf(side, first, second.statements);
    }
  }

  #switch(node: Node, value: Expression, values: Expression[][], out: Sequence, scope: Scope): void {
    const isFlat = scope.depth >= MAX_DEPTH;
    const inlined = node.successors.filter((target) => isInlineAt(node, target));
    if (isFlat) for (const target of inlined) target.isInline = false;
    const { inside, after } = isFlat
      ? { inside: node.successors, after: [...inlined, ...node.followers] }
      : layOutSwitch(node);
    out.schedule(after);
    const shared = new Set(isFlat ? [] : node.followers.slice(0, node.followers.length - after.length));
    const standsInside = (arm: Node) => shared.has(arm) || isInlineAt(node, arm);
    const valuesOf = new Map(node.successors.map((target, index) => [target, values[index]]));
    const breakable = { target: out.nextIn(scope), isUsed: false };
    // With a default, a compiler too can see that no value gets past the cases.
    const defaultTarget = node.defaultTarget ?? inside.findLast((arm) => valuesOf.has(arm));

    const cases: SwitchCase[] = [];
    for (const [index, arm] of inside.entries()) {
      const following = inside[index + 1];
      const next = following !== undefined && shared.has(following) ? following : null;
      const inner = { next, breakable, loop: scope.loop, depth: scope.depth + 1 };
      if (arm === defaultTarget && arm === breakable.target) {
        breakable.isUsed = true;
        continue;
      }
      const { statements } = standsInside(arm) ? this.#tree(arm, inner) : this.#arm(node, arm, inner);
      const own = valuesOf.get(arm);
      if (own === undefined) {
        const previous = cases[cases.length - 1];
        previous.body = previous.body.concat(statements);
      } else {
        cases.push({
          values: arm === node.defaultTarget ? [] : own,
          isDefault: arm === defaultTarget,
          body: statements,
        });
      }
    }
    out.add([{ kind: "switch", value, cases }], breakable.isUsed);
  }
}

function isInlineAt(from: Node, target: Node): boolean {
  return target.isInline && target.index > from.index;
}

function addReturn(node: Node, out: Sequence): void {
  if (!foldReturn(node, out)) out.add(node.statements, false);
}

/** Ends `x = value;` on its way to `return x;` as `return value;`, if the assignment converts nothing. */
function foldReturn(target: Node, out: Sequence): boolean {
  const [returned] = target.statements;
  const last = out.statements.at(-1);
  if (returned?.kind !== "return" || returned.value?.kind !== "local" || last?.kind !== "assign") return false;
  if (last.target.kind !== "local" || last.target.local !== returned.value.local) return false;
  const { value } = last;
  const { type } = last.target;
  if (value.type !== type && !(value.kind === "integer" && holdsNumber(type, value.value))) return false;
  out.statements.pop();
  out.add([{ kind: "return", value }], false);
  return true;
}
