// The assignments that stand for a block's phis on one edge. Phis take their values all at once, but statements run
// one after the other. So a variable is assigned only once no other copy reads it, and a cycle needs a temporary:
//
//     (a, b) = (b, a % b)       becomes       t = b;  b = a % b;  a = t;
//
// Layer: c/lower. It may import c/structure and the layers before that.

import { incoming } from "../../ir/edges.ts";
import type { Block } from "../../ir/function.ts";
import { forEachRead } from "../../variables/schedule.ts";
import type { Expression, Statement } from "../tree/tree.ts";
import type { LowerContext } from "./context.ts";

interface Copy {
  readonly target: Expression;
  value: Expression;
  /** The other variables that the value reads. */
  readonly reads: Set<Expression>;
}

export function phiCopies(context: LowerContext, from: Block, to: Block): Statement[] {
  let pending = neededCopies(context, from, to);
  const statements: Statement[] = [];
  while (pending.length > 0) {
    const stillRead = new Set(pending.flatMap(({ reads }) => [...reads]));
    const ready = pending.filter(({ target }) => !stillRead.has(target));
    pending = pending.filter(({ target }) => stillRead.has(target));
    for (const { target, value } of ready) statements.push({ kind: "assign", target, value });
    const blocked = ready.length === 0 ? pending.find(({ reads }) => reads.size > 0) : undefined;
    if (blocked === undefined) continue;
    const saved = context.scope.temporary(blocked.target.type);
    statements.push({ kind: "assign", target: saved, value: blocked.value });
    blocked.value = saved;
    blocked.reads.clear();
  }
  return statements;
}

/** A phi that shares its variable with its input needs none. */
function neededCopies({ fn, schedule, scope, writer }: LowerContext, from: Block, to: Block): Copy[] {
  const copies: Copy[] = [];
  for (const [at, input] of incoming(fn, from, to).entries()) {
    const target = scope.variable(to.phis[at]);
    if (target === undefined || scope.variable(input) === target) continue;
    const reads = new Set<Expression>();
    forEachRead(fn, schedule, input, (read) => reads.add(scope.variable(read) ?? target));
    reads.delete(target);
    copies.push({ target, value: writer.assigned(input, target.type), reads });
  }
  return copies;
}
