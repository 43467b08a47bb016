// Writes the blocks as nested statements, in the places that `arrange.ts` has chosen.
//
// Each edge gets the cheapest form that reaches its target: nothing if control runs into it, then `break`, a copy of a
// lone `return`, `continue`, and last `goto`. Every loop comes out as `for (;;)` or `do`, for `tidy.ts` to shape.
//
// Layer: c/structure. It may import c/tree and the layers before that.
import type { Operators } from "../tree/operators.ts";
import type { Expression, Label, Statement, SwitchCase } from "../tree/tree.ts";
import { hasCall } from "../tree/walk.ts";
import { arrange } from "./arrange.ts";
import type { StatementBlock } from "./graph.ts";
import { isTestedStep, leaves, Tidier } from "./tidy.ts";

/** Deeper code is written flat, with gotos: C compilers and our own recursion have limits. */
const MAX_NESTING = 60;
const MAX_STEPS = 2;

/** Where control gets without a goto. */
interface Surroundings {
  /** By running off the end. */
  readonly next: StatementBlock | null;
  readonly breakTo: StatementBlock | null;
  readonly continueTo: StatementBlock | null;
  readonly depth: number;
}

/** A block to write, and the block that control runs into after it. */
interface Task {
  readonly block: StatementBlock;
  readonly next: StatementBlock | null;
}

/** `jumps` are the edges that took a goto, as pairs of the blocks' indexes. */
export function nest(
  blocks: readonly StatementBlock[],
  c: Operators,
): { body: Statement[]; jumps: [number, number][] } {
  arrange(blocks);
  const structurer = new Structurer(c);
  const body = structurer.sequence(blocks[0], false, { next: null, breakTo: null, continueTo: null, depth: 0 });
  return { body: new Tidier(c).function(body), jumps: structurer.jumps };
}

/** An edge back to a loop's header is a jump, even where the edge into the loop is not. */
function isWrittenAt(block: StatementBlock, from: StatementBlock): boolean {
  return block.isInline && block.dominator === from;
}

function isLoneReturn({ statements }: StatementBlock): boolean {
  return statements.length === 1 && statements[0].kind === "return";
}

/**
 * The last block of a loop, if several ways reach it and it can stand in the loop's head or `while`. Those ways are
 * then `continue`.
 */
function latchOf(header: StatementBlock, next: StatementBlock | null): StatementBlock | null {
  const [latch, other] = header.predecessors.filter(({ index }) => index >= header.index);
  if (other !== undefined || latch === undefined || latch.isInline || latch.isLoopHeader || latch.loop !== header)
    return null;
  const { statements, exit, successors } = latch;
  if (exit.kind === "jump")
    return statements.length <= MAX_STEPS &&
      statements.every((statement) => statement.kind === "assign" && !hasCall(statement.value))
      ? latch
      : null;
  const isLast = exit.kind === "branch" && next !== null && successors.includes(next) && !isWrittenAt(next, latch);
  return isLast && statements.length <= 1 && statements.every((statement) => isTestedStep(statement, exit.condition))
    ? latch
    : null;
}

function runningInto(outer: Surroundings, next: StatementBlock | null): Surroundings {
  return next === outer.next
    ? outer
    : { next, breakTo: outer.breakTo, continueTo: outer.continueTo, depth: outer.depth };
}

function labelOf(block: StatementBlock): Label {
  block.label ??= { name: "" };
  return block.label;
}

/** An arm that is empty costs most, since it would leave the `if` with only an `else`. */
function costOfArm(arm: StatementBlock, from: StatementBlock, here: Surroundings): number {
  if (isWrittenAt(arm, from)) return arm.weight;
  if (arm === here.next) return 2 ** 30 - 1;
  return arm === here.breakTo ? -1 : 0;
}

class Structurer {
  readonly #c: Operators;
  readonly jumps: [number, number][] = [];
  /** The blocks that are written in the head or the tail of their loop. */
  readonly #latches = new Set<StatementBlock>();
  #labelCount = 0;
  /** The lists that are being written, one on top of the other. */
  readonly #out: Statement[] = [];
  #count = 0;
  /** Likewise for what each has yet to write. */
  readonly #tasks: Task[] = [];

  constructor(c: Operators) {
    this.#c = c;
  }

  /**
   * A block and all that is written with it. What follows at the same depth is a task, not a recursion. With
   * `isLoopBody`, the loop that the block heads is already open.
   */
  sequence(first: StatementBlock, isLoopBody: boolean, outer: Surroundings): Statement[] {
    const start = this.#count;
    const tasks = this.#tasks;
    const otherTasks = tasks.length;
    this.#write(first, isLoopBody, outer);
    while (tasks.length > otherTasks) {
      const { block, next } = tasks.pop() as Task;
      this.#write(block, false, runningInto(outer, next));
    }
    const statements = this.#out.slice(start, this.#count);
    this.#count = start;
    return statements;
  }

  #add(statement: Statement): void {
    this.#out[this.#count++] = statement;
  }

  /** Writes one block, and leaves tasks for what follows it. */
  #write(block: StatementBlock, isLoopBody: boolean, outer: Surroundings): void {
    if (!isLoopBody && (!block.isInline || block.isLoopHeader)) this.#add({ kind: "label", label: labelOf(block) });
    if (outer.depth > MAX_NESTING && !isLoopBody) {
      this.#flatten(block);
      return;
    }
    const opensLoop = block.isLoopHeader && !isLoopBody;
    const followers = opensLoop ? block.loopFollowers : this.#afterSwitch(block);
    let { next } = outer;
    for (let at = followers.length - 1; at >= 0; at--) {
      if (this.#latches.has(followers[at])) continue;
      this.#tasks.push({ block: followers[at], next });
      next = followers[at];
    }
    const here = runningInto(outer, next);
    if (opensLoop) {
      this.#add(this.#loop(block, here));
      return;
    }
    for (let at = 0; at < block.statements.length; at++) this.#add(block.statements[at]);
    const rest = this.#exit(block, here);
    if (rest !== undefined && isWrittenAt(rest, block)) this.#tasks.push({ block: rest, next });
    else if (rest !== undefined && rest !== next) this.#add(this.#jump(block, rest, here)[0]);
  }

  /** Writes a block's exit. Returns the successor that is left to write at the same depth. */
  #exit(block: StatementBlock, here: Surroundings): StatementBlock | undefined {
    const { exit, successors } = block;
    if (exit.kind === "switch")
      this.#add({ kind: "switch", value: exit.value, cases: this.#cases(block, exit.cases, here) });
    if (exit.kind !== "branch") return exit.kind === "jump" ? successors[0] : undefined;
    // The cheaper arm goes into the `if`, and the rest may then follow it at the same depth.
    const side = costOfArm(successors[0], block, here) <= costOfArm(successors[1], block, here) ? 0 : 1;
    const condition = side === 0 ? exit.condition : this.#c.negate(exit.condition);
    const other = successors[1 - side];
    const whenTrue = this.#arm(successors[side], block, here);
    if (leaves(whenTrue)) {
      this.#add({ kind: "if", condition, whenTrue, whenFalse: [] });
      return other;
    }
    this.#add({ kind: "if", condition, whenTrue, whenFalse: this.#arm(other, block, here) });
    return undefined;
  }

  #arm(block: StatementBlock, from: StatementBlock, here: Surroundings): Statement[] {
    if (!isWrittenAt(block, from)) return this.#jump(from, block, here);
    const { next, breakTo, continueTo, depth } = here;
    return this.sequence(block, false, { next, breakTo, continueTo, depth: depth + 1 });
  }

  #jump(from: StatementBlock, target: StatementBlock, here: Surroundings): Statement[] {
    if (target === here.next) return [];
    if (target === here.breakTo) return [{ kind: "break" }];
    if (isLoneReturn(target)) return [{ ...target.statements[0] }];
    if (target === here.continueTo) return [{ kind: "continue" }];
    this.jumps.push([from.index, target.index]);
    return [this.#goto(target)];
  }

  #loop(header: StatementBlock, here: Surroundings): Statement {
    const latch = latchOf(header, here.next);
    if (latch !== null) this.#latches.add(latch);
    const next = latch ?? header;
    const body = this.sequence(header, true, { next, breakTo: here.next, continueTo: next, depth: here.depth + 1 });
    if (latch === null) return { kind: "while", condition: null, step: [], body };
    body.push({ kind: "label", label: labelOf(latch) });
    const { exit, statements, successors } = latch;
    if (exit.kind !== "branch") return { kind: "while", condition: null, step: [...statements], body };
    return {
      kind: "do",
      condition: successors[0] === header ? exit.condition : this.#c.negate(exit.condition),
      step: [...statements],
      body,
    };
  }

  #goto(block: StatementBlock): Statement {
    const label = labelOf(block);
    label.name ||= `label_${++this.#labelCount}`;
    return { kind: "goto", label };
  }

  /** A block's followers, without the cases that others fall into: those stay inside its switch. */
  #afterSwitch(block: StatementBlock): StatementBlock[] {
    return block.exit.kind === "switch" ? this.#outsideCases(block) : block.followers;
  }

  #outsideCases(block: StatementBlock): StatementBlock[] {
    const cases = new Set(block.successors);
    return block.followers.filter(
      (follower, at) => !cases.has(follower) || (at === block.followers.length - 1 && follower.predecessors.length > 2),
    );
  }

  #cases(block: StatementBlock, values: readonly Expression[][], here: Surroundings): SwitchCase[] {
    const after = new Set(this.#afterSwitch(block));
    const followers = new Set(block.followers.filter((follower) => !this.#latches.has(follower)));
    const isInside = (target: StatementBlock): boolean =>
      isWrittenAt(target, block) || (followers.has(target) && !after.has(target));
    const isFallenInto = block.successors.some((target) => isInside(target) && !target.isInline);
    const all = block.successors.map((target, at) => ({ target, values: values[at] }));
    // With no default, what no case takes goes on after the switch.
    const isIdle = ({ target }: (typeof all)[number]): boolean => target === here.next && !isInside(target);
    const arms = all.some((arm) => arm.values.length === 0 && !isIdle(arm)) ? all : all.filter((arm) => !isIdle(arm));
    // A case that another falls into must follow it.
    if (isFallenInto) arms.sort((a, b) => a.target.index - b.target.index);
    return arms.map(({ target, values: labels }, at) => {
      const following = arms[at + 1]?.target;
      const next = following !== undefined && isInside(following) ? following : null;
      const inside = { next, breakTo: here.next, continueTo: here.continueTo, depth: here.depth + 1 };
      return {
        values: labels,
        isDefault: labels.length === 0,
        body: isInside(target) ? this.sequence(target, false, inside) : this.#jump(block, target, inside),
      };
    });
  }

  /** A block and all that is written with it, each under a label. */
  #flatten(first: StatementBlock): void {
    const members = [first];
    for (const block of members) {
      const { exit, successors } = block;
      if (block !== first) this.#add({ kind: "label", label: labelOf(block) });
      for (const statement of block.statements) this.#add(statement);
      const jumps = successors.map((next) => this.#goto(next));
      if (exit.kind === "branch") {
        this.#add({ kind: "if", condition: exit.condition, whenTrue: [jumps[0]], whenFalse: [] });
        this.#add(jumps[1]);
      }
      if (exit.kind === "jump") this.#add(jumps[0]);
      if (exit.kind === "switch") {
        this.#add({
          kind: "switch",
          value: exit.value,
          cases: exit.cases.map((values, at) => ({
            values: values,
            isDefault: values.length === 0,
            body: [jumps[at]],
          })),
        });
      }
      const inline = successors.filter((next) => isWrittenAt(next, block));
      for (const next of [...inline, ...block.followers, ...block.loopFollowers])
        if (!this.#latches.has(next)) members.push(next);
    }
  }
}
