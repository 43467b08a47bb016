// What is known of a callee while its caller is analysed: whether it returns, what it pops, and which registers it may
// write. That comes from its declaration or from a scan of its instructions, never from its own analysis. So functions
// can be analysed in any order.
//
// Layer: program. It may import c/print and the layers before that.

import type { DeclaredFunction } from "../abi/declarations/declared.ts";
import { SparseSet } from "../containers/sparse-set.ts";
import type { Row } from "../processors/code-table.ts";
import type { Callee, CallTarget } from "../state/environment.ts";
import { conventionOf } from "../state/prototype.ts";
import type { CodeReader } from "./code.ts";
import type { Declared } from "./declared.ts";
import type { LoadedFile } from "./file.ts";
import type { KnownFunctions } from "./functions.ts";
import type { OperatorHelpers } from "./helpers/operators.ts";
import { EVERY_REGISTER, Scan, type Scanned, UNSURE } from "./scan.ts";

/** A callee's callees are followed this deep, however the scan got to them. */
const SCAN_DEPTH = 3;

/** A scan starts others, but only one at a time is under way at each depth. */
const SEEN = Array.from({ length: SCAN_DEPTH + 1 }, () => new SparseSet<Row>());

export class Callees {
  readonly #file: LoadedFile;
  readonly #functions: KnownFunctions;
  readonly #declared: Declared;
  readonly #code: CodeReader;
  readonly #operators: OperatorHelpers;
  /** By the depth that was left for each. */
  readonly #scans = Array.from({ length: SCAN_DEPTH + 1 }, () => new Map<CallTarget, Scanned>());
  readonly #callees = new Map<CallTarget, Callee>();

  constructor(
    file: LoadedFile,
    functions: KnownFunctions,
    declared: Declared,
    code: CodeReader,
    operators: OperatorHelpers,
  ) {
    this.#operators = operators;
    this.#file = file;
    this.#functions = functions;
    this.#declared = declared;
    this.#code = code;
  }

  /** Looks through a stub. */
  of(given: CallTarget): Callee {
    let callee = this.#callees.get(given);
    if (callee === undefined) {
      const { isBare } = this.#file;
      const target = this.#functions.resolve(given);
      // The declaration of a function that will be analysed is first checked against its code.
      const declared = typeof target === "string" || isBare ? this.#declared.function(target) : undefined;
      callee = {
        target,
        declared,
        helper: this.#operators.of(target),
        ...this.#scanned(target, isBare ? 1 : SCAN_DEPTH),
      };
      this.#callees.set(given, callee);
    }
    return callee;
  }

  #scanned(given: CallTarget, depth: number): Scanned {
    const target = this.#functions.resolve(given);
    let scanned = this.#scans[depth].get(target);
    if (scanned === undefined) {
      scanned = typeof target === "string" ? this.#byImport(target) : this.#byCode(target, depth);
      if (typeof target === "bigint" && this.#functions.of(target)?.isNoreturn)
        scanned = { ...scanned, isNoreturn: true };
      this.#scans[depth].set(target, scanned);
    }
    return scanned;
  }

  #byImport(name: string): Scanned {
    const scanned = this.#byDeclaration(this.#declared.function(name));
    return { ...scanned, stackPop: scanned.stackPop ?? this.#file.layout.imports.get(name)?.stackPop ?? null };
  }

  #byCode(pointer: bigint, depth: number): Scanned {
    const isNamedByUser = this.#file.isBare && this.#functions.of(pointer) !== undefined;
    const declared = isNamedByUser ? this.#declared.function(pointer) : undefined;
    if (declared !== undefined) return this.#byDeclaration(declared);
    if (depth === 0) return UNSURE;
    return new Scan(this.#file, this.#functions, this.#code, SEEN[depth], (inner) =>
      this.#scanned(inner, depth - 1),
    ).run(pointer);
  }

  #byDeclaration(declared: DeclaredFunction | undefined): Scanned {
    const { mayPop, locations } = this.#file;
    let stackPop = mayPop ? null : 0;
    if (mayPop && declared !== undefined) {
      const convention = conventionOf(declared.type, locations);
      stackPop = convention.place(declared.type).stackPop - convention.stackShift;
    }
    return { isNoreturn: declared?.isNoreturn ?? false, stackPop, written: EVERY_REGISTER };
  }
}
