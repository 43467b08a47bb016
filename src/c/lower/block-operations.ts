// Writes a row of statements as one `memcpy`, `memset` or `memmove`, where `constant-stores.ts` or `block-moves.ts`
// finds such a row, and where the names of a struct's members would not say more.
//
// Layer: c/lower. It may import c/structure and the layers before that.

import { arrayOf, pointerTo, VOID } from "../../abi/types.ts";
import type { Value } from "../../ir/graph.ts";
import { countUses } from "../../ir/walk.ts";
import { Op } from "../../pcode/opcode.ts";
import { characterType } from "../../types/made.ts";
import { type Expression, intrinsic, type Statement } from "../tree/tree.ts";
import { type BlockMove, findBlockMove } from "./block-moves.ts";
import { type ConstantRun, findConstantRun } from "./constant-stores.ts";
import type { LowerContext } from "./context.ts";

export interface JoinedStatements {
  readonly statement: Statement;
  /** How many of the schedule's statements it stands for. */
  readonly count: number;
}

const MAX_MEMBERS_COPIED = 3;

export class BlockOperations {
  readonly #context: LowerContext;
  #uses: Int32Array | undefined;

  constructor(context: LowerContext) {
    this.#context = context;
  }

  /** A row of constants is tried only from its start, or from where the last one ended, as `followsJoined` says. */
  at(values: readonly Value[], start: number, followsJoined: boolean): JoinedStatements | undefined {
    const { fn, schedule } = this.#context;
    const startsRow = start === 0 || followsJoined || !this.#storesConstant(values[start - 1]);
    const run = startsRow && this.#storesConstant(values[start]) ? findConstantRun(fn, values, start) : undefined;
    if (run !== undefined) return this.#filling(run);
    if (fn.graph.opcode(values[start]) !== Op.LOAD) return undefined;
    const move = findBlockMove(fn, schedule.isNamed, values, start, this.#countUses);
    return move && this.#moving(move);
  }

  readonly #countUses = (): Int32Array => {
    this.#uses ??= countUses(this.#context.fn, this.#context.schedule.values);
    return this.#uses;
  };

  #storesConstant(op: Value): boolean {
    const { graph } = this.#context.fn;
    return graph.opcode(op) === Op.STORE && graph.isConstant(graph.right(op));
  }

  #addressOf(access: Value): Expression {
    const { fn, c, writer } = this.#context;
    return writer.assigned(fn.graph.left(access), pointerTo(VOID, c.model));
  }

  /** Undefined for zeros that begin at a member of a struct: each member is then cleared by name. */
  #filling({ first, bytes, isText, count }: ConstantRun): JoinedStatements | undefined {
    const { fn, c, writer } = this.#context;
    if (!isText && writer.memory(first, fn.graph.right(first)).kind === "member") return undefined;
    // A literal has its own last zero.
    const shown = bytes.at(-1) === 0 ? bytes.subarray(0, -1) : bytes;
    const type = arrayOf(characterType(c.model), shown.length + 1);
    const from: Expression = isText ? { kind: "string", type, bytes: shown, address: 0n } : c.integer(0n);
    const operands = [this.#addressOf(first), from, c.integer(BigInt(bytes.length))];
    return {
      statement: { kind: "evaluate", value: intrinsic(isText ? Op.STORE : Op.BLOCK_FILL, 1, VOID, operands) },
      count,
    };
  }

  /** Undefined for a short copy between members of structs. */
  #moving({ stores, size, count }: BlockMove): JoinedStatements | undefined {
    const { fn, c, writer } = this.#context;
    const isOfMembers = (store: Value): boolean => {
      const load = fn.graph.right(store);
      return writer.memory(store, load).kind !== "unary" && writer.memory(load, load).kind !== "unary";
    };
    if (stores.length <= MAX_MEMBERS_COPIED && stores.every(isOfMembers)) return undefined;
    const operands = [this.#addressOf(stores[0]), this.#addressOf(fn.graph.right(stores[0])), c.integer(BigInt(size))];
    return { statement: { kind: "evaluate", value: intrinsic(Op.COPY, size, VOID, operands) }, count };
  }
}
