import type { CType } from "../abi/types.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { Op } from "../pcode/opcode.ts";
import type { Varnode } from "../pcode/raw.ts";

/** Where debug information puts a variable, for the instructions from `start` up to `end`. */
export interface SourceVariable {
  readonly name: string;
  readonly type: CType;
  readonly start: bigint;
  readonly end: bigint;
  /** Null for FRAME. */
  readonly register: Varnode | null;
  /** It is in memory, this far from the register; null if it is in the register itself. */
  readonly offset: number | null;
}

/** The source's names for values, from debug information. They follow the values through every replacement. */
export class SourceNames {
  /** The variables in the frame, by offset from FRAME. */
  readonly inFrame = new Map<number, SourceVariable>();
  #named: { value: Value; readonly name: string }[] = [];
  #settled: Map<Value, string> | undefined;

  add(value: Value, name: string | undefined): void {
    if (name !== undefined) this.#named.push({ value, name });
  }

  /** After the values have moved to another graph. */
  move(graph: Graph, moved: (value: Value) => Value): void {
    this.#named = this.#named.flatMap(({ value, name }) => {
      const core = this.#cores(graph, value).find((own) => moved(own) !== 0);
      return core === undefined ? [] : [{ value: moved(core), name }];
    });
  }

  nameOf(graph: Graph, values: readonly Value[]): string | undefined {
    this.#settled ??= new Map(
      this.#named
        .toReversed()
        .flatMap(({ value, name }) => this.#cores(graph, value).map((core): [Value, string] => [core, name])),
    );
    const phis = values.filter((value) => graph.opcode(value) === Op.MULTIEQUAL);
    const inputs = phis.flatMap((phi) => graph.list(phi)).filter((input) => graph.left(input) !== NONE);
    return [...phis, ...values, ...inputs].map((value) => this.#settled?.get(value)).find((name) => name !== undefined);
  }

  /** The value, and what it only widens or cuts. */
  #cores(graph: Graph, value: Value): Value[] {
    const cores = [graph.resolve(value)];
    for (
      let last = cores[0];
      [Op.INT_ZEXT, Op.INT_SEXT, Op.SUBPIECE, Op.PIECE].includes(graph.opcode(last)) && graph.extra(last) === 0;
      cores.push(last)
    ) {
      last = graph.resolve(graph.opcode(last) === Op.PIECE ? graph.right(last) : graph.left(last));
    }
    return cores;
  }
}
