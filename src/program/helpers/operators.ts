// Tells the compiler's helpers that stand for an operator: by name, or, where they are linked into a stripped file, by
// what they do. Such a function must
//
// - do nothing but compute, and give the operator's exact results on samples of every special case;
// - not get them from another helper, as the program's own `double add(double a, double b)` would;
// - if it divides integers, call `raise` for a divisor of zero, which a division of the program's own does not.
//
// Layer: program. It may import c/print and the layers before that.
import type { Operator } from "../../abi/library/operators.ts";
import type { CallTarget } from "../../state/environment.ts";
import { type OperatorHelper, operatorHelpers } from "../../state/operator-helper.ts";
import type { Addresses } from "../addresses.ts";
import type { LoadedFile } from "../file.ts";
import type { KnownFunctions } from "../functions.ts";
import { agrees, samplesFor } from "./operator-samples.ts";
import { type Ending, type LiftedCode, PureRun } from "./pure-run.ts";

/** A function that agrees with a helper, and its runs on the samples. */
interface Match {
  readonly helper: OperatorHelper;
  readonly runs: readonly PureRun[];
}

/** Arm's helpers that give a truth value. They are thin wrappers of those that give a sign. */
const isArmTest = ({ names }: Operator): boolean => /^__aeabi_.cmp/.test(names[0] ?? "");

/** Whether the library itself makes a helper from calls of these. */
function isBuiltOn(operator: Operator, inner: readonly Operator[]): boolean {
  if (isArmTest(operator)) return inner.length === 1 && !isArmTest(inner[0]);
  if (operator.results.length === 2) return inner.length === 1 && inner[0].results.length === 1;
  const isWide = [...operator.parameters, ...operator.results].some(({ kind, size }) => kind === "int" && size === 8);
  // A comparison may guard a special case that no sample meets.
  return (
    operator.kind === "conversion" && isWide && inner.every((each) => each !== operator && each.kind !== "comparison")
  );
}

export class OperatorHelpers {
  readonly #file: LoadedFile;
  readonly #functions: KnownFunctions;
  readonly #addresses: Addresses;
  readonly #matches = new Map<bigint, Match | undefined>();
  readonly #lifted: LiftedCode = new Map();
  #all: readonly OperatorHelper[] | undefined;
  #byName: ReadonlyMap<string, OperatorHelper> | undefined;

  constructor(file: LoadedFile, functions: KnownFunctions, addresses: Addresses) {
    this.#file = file;
    this.#functions = functions;
    this.#addresses = addresses;
  }

  /** A library that exports a helper keeps its calls of it, or the C of that helper would call itself. */
  of(target: CallTarget): OperatorHelper | undefined {
    if (typeof target === "string") return this.#named(target);
    if (this.#functions.isExported(target)) return undefined;
    const name = this.#functions.of(target)?.name;
    return name == null ? this.#byBehaviour(target) : this.#named(name);
  }

  /** Those of these functions that are helpers, or subroutines within one. */
  among(pointers: readonly bigint[]): bigint[] {
    const helpers = pointers.filter((pointer) => this.of(pointer) !== undefined);
    const isWithin = (pointer: bigint, helper: bigint): boolean =>
      pointer === helper || (pointer > helper && pointer < helper + BigInt(this.#functions.of(helper)?.size ?? 0));
    return pointers.filter((pointer) => helpers.some((helper) => isWithin(pointer, helper)));
  }

  #helpers(): readonly OperatorHelper[] {
    this.#all ??= operatorHelpers(this.#file.locations);
    return this.#all;
  }

  #named(name: string): OperatorHelper | undefined {
    if (!/^__(aeabi_|[a-z]+[sd][fi]\d?$)/.test(name)) return undefined;
    this.#byName ??= new Map(this.#helpers().flatMap((helper) => helper.operator.names.map((each) => [each, helper])));
    return this.#byName.get(name);
  }

  #byBehaviour(pointer: bigint): OperatorHelper | undefined {
    const { isBare, locations, layout } = this.#file;
    // With hard floats, ARM still divides by helpers. Trials cost time, so they are made only where one may succeed.
    const mayHaveHelpers =
      locations.floats.length === 0 || (locations.abi.followsArmRuntime && layout.imports.has("raise"));
    const match = mayHaveHelpers && !isBare ? this.#match(pointer) : undefined;
    return match === undefined || this.#isWrapper(match) ? undefined : match.helper;
  }

  #isWrapper({ helper, runs }: Match): boolean {
    const jumpedTo = new Set(runs.flatMap((run) => run.jumpedTo));
    if ([...jumpedTo].some((pointer) => this.#runAll(pointer, helper) !== undefined)) return true;
    return runs.some(({ called }) => {
      const inner = called.flatMap((pointer) => this.#match(pointer)?.helper.operator ?? []);
      return inner.length > 0 && !isBuiltOn(helper.operator, inner);
    });
  }

  #match(pointer: bigint): Match | undefined {
    if (!this.#matches.has(pointer)) this.#matches.set(pointer, this.#findMatch(pointer));
    return this.#matches.get(pointer);
  }

  /** One run for each type of operand rules out nearly every helper, and the very first rules out most functions. */
  #findMatch(pointer: bigint): Match | undefined {
    const firstRuns = new Map<string, PureRun | undefined>();
    for (const helper of this.#helpers()) {
      const { operator, prototype } = helper;
      // A program's own code may well flip a sign bit.
      if (operator.kind === "arithmetic" && operator.parameters.length === 1) continue;
      if (isArmTest(operator) && !this.#file.locations.abi.followsArmRuntime) continue;
      const [{ kind, size }] = operator.parameters;
      const key = `${kind} ${size} ${operator.parameters.length}`;
      const [operands] = samplesFor(operator);
      if (!firstRuns.has(key)) {
        const { run, ending } = this.#run(pointer, helper, operands);
        if (ending.kind === "impure") return undefined;
        firstRuns.set(key, ending.kind === "return" ? run : undefined);
      }
      const first = firstRuns.get(key);
      if (
        first === undefined ||
        !agrees(
          operator,
          operands,
          prototype.results.map((result) => first.result(result)),
        )
      )
        continue;
      const runs = this.#runAll(pointer, helper);
      if (runs !== undefined) return { helper, runs };
    }
    return undefined;
  }

  /** Undefined unless it agrees on all samples. */
  #runAll(pointer: bigint, helper: OperatorHelper): PureRun[] | undefined {
    const { operator, prototype } = helper;
    if (operator.kind === "division") {
      const { ending } = this.#run(pointer, helper, [1n, 0n]);
      if (ending.kind !== "import" || ending.name !== "raise") return undefined;
    }
    const runs: PureRun[] = [];
    for (const operands of samplesFor(operator)) {
      const { run, ending } = this.#run(pointer, helper, operands);
      const results = prototype.results.map((result) => run.result(result));
      if (ending.kind !== "return" || !agrees(operator, operands, results)) return undefined;
      runs.push(run);
    }
    return runs;
  }

  #run(pointer: bigint, { prototype }: OperatorHelper, operands: readonly bigint[]): { run: PureRun; ending: Ending } {
    const run = new PureRun(this.#file, this.#addresses, this.#lifted);
    for (const [at, parameter] of prototype.parameters.entries()) run.pass(parameter, operands[at]);
    return { run, ending: run.run(pointer) };
  }
}
