// The source's names for variables, where the file has debug information. Lifting attaches each name to the value that
// its register or stack slot holds, and the names follow the values through every replacement.
//
// Layer: state. It may import simplify and the layers before that.
import type { CType } from "../abi/types.ts";
import { type Graph, NONE, type Value } from "../ir/graph.ts";
import { isLowPart } from "../ir/match.ts";
import { Op } from "../pcode/opcode.ts";
import { isExtension } from "../pcode/opcode-classes.ts";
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
    if (this.#named.length === 0) return;
    this.#named = this.#named.flatMap(({ value, name }) => {
      const core = this.#cores(graph, value).find((candidate) => moved(candidate) !== NONE);
      return core === undefined ? [] : [{ value: moved(core), name }];
    });
  }

  /**
   * The name of a variable that holds these values. That of a phi goes first, then that of a value, then of a phi's
   * input.
   */
  nameOf(graph: Graph, values: readonly Value[]): string | undefined {
    if (this.#named.length === 0) return undefined;
    this.#settled ??= new Map(
      this.#named
        .toReversed()
        .flatMap(({ value, name }) => this.#cores(graph, value).map((core): [Value, string] => [core, name])),
    );
    const phis = values.filter((value) => graph.opcode(value) === Op.MULTIEQUAL);
    const inputs = phis.flatMap((phi) => graph.list(phi)).filter((input) => graph.left(input) !== NONE);
    return [...phis, ...values, ...inputs].map((value) => this.#settled?.get(value)).find((name) => name !== undefined);
  }

  /** The value, then what it only widens or cuts, and so on. Any of them may be the one that survives. */
  #cores(graph: Graph, value: Value): Value[] {
    let core = graph.resolve(value);
    const cores = [core];
    while (isExtension(graph.opcode(core)) || isLowPart(graph, core) || graph.opcode(core) === Op.PIECE) {
      core = graph.resolve(graph.opcode(core) === Op.PIECE ? graph.right(core) : graph.left(core));
      cores.push(core);
    }
    return cores;
  }
}
