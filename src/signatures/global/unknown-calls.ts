// The calls whose callee cannot say what it takes: those through a pointer, of an undeclared import, or of a variadic
// function. Each passes what `Guesses` finds, and an import's signature is what its calls have in common.
//
// Layer: signatures. It may import frame and the layers before that.
import type { CallTarget } from "../../state/environment.ts";
import { isOnStack, type Location, slotsUpTo } from "../../state/locations.ts";
import type { CallPlan, Signature } from "../signature.ts";
import type { CallSummary } from "../summary.ts";
import type { Caller, CallGraphNode } from "./call-graph.ts";
import { Need } from "./demands.ts";
import { inParameterOrder } from "./parameters.ts";
import { resultBufferAt } from "./result-room.ts";
import { unknownResults } from "./returnable.ts";
import type { Solver } from "./solver.ts";
import { namedLocations } from "./variadic.ts";

export class UnknownCalls {
  /** The calls of each fixed target that is neither analysed nor declared. */
  readonly undeclaredImports = new Map<CallTarget, Caller[]>();
  readonly #solver: Solver;
  readonly #buffers = new Map<CallSummary, NonNullable<Signature["resultBuffer"]>>();
  readonly #passed = new Map<CallSummary, Location[]>();

  /** Guesses the arguments of every such call, and demands them. */
  constructor(solver: Solver) {
    const { callGraph, locations, demands } = solver;
    this.#solver = solver;
    for (const node of callGraph.values()) for (const call of node.calls) this.#guess(node, call);
    for (const callers of this.undeclaredImports.values()) this.#agree(callers);
    for (const node of callGraph.values()) {
      for (const call of node.calls) {
        for (const location of this.#passedBy(call)) {
          demands.askArgument(node, call, location, locations.sizeOf(location), this.#needAt(call, location));
        }
      }
    }
  }

  /** Null for a call whose callee says what it takes. Ask once the demands are propagated. */
  planFor(node: CallGraphNode, call: CallSummary): CallPlan | null {
    const { demands, locations } = this.#solver;
    const passed = this.#passed.get(call);
    if (passed === undefined) return null;
    const results = call.target === null ? unknownResults(demands.resultsRead(node, call), locations) : [];
    const isVariadic = call.announced > 0 || (call.announced === 0 && passed.length > 1);
    return { passed, results, isVariadic, resultBuffer: this.#buffers.get(call) ?? null };
  }

  /** Of an undeclared import: it takes all that any call passes, and gives all that any reads. */
  signatureFor(callers: readonly Caller[]): Signature {
    const { demands, locations } = this.#solver;
    const passed = inParameterOrder([...new Set(callers.flatMap(({ call }) => this.#passedBy(call)))], locations);
    const isVariadic =
      passed.length > 0 && !locations.isFloat(passed[0]) && callers.some(({ call }) => call.announced >= 0);
    const read = callers.flatMap(({ node, call }) => demands.resultsRead(node, call));
    const buffers = callers.flatMap(({ call }) => this.#buffers.get(call) ?? []);
    const resultBuffer = buffers.length === 0 ? null : buffers.reduce((a, b) => (b.size < a.size ? b : a));
    return {
      parameters: (isVariadic ? passed.slice(0, 1) : passed).map((location) => ({
        location,
        size: locations.sizeOf(location),
      })),
      results: resultBuffer === null ? unknownResults(read, locations) : [],
      isExternallyCallable: true,
      isVariadic,
      stackPop: callers[0].call.popped,
      resultBuffer,
    };
  }

  #passedBy(call: CallSummary): Location[] {
    return this.#passed.get(call) ?? [];
  }

  #guess(node: CallGraphNode, call: CallSummary): void {
    const { callGraph, guesses, locations } = this.#solver;
    const callee = callGraph.get(call.target);
    if (call.isExact || (callee !== undefined && !callee.isVariadic)) return;
    const named = call.declared ?? (callee === undefined ? [] : namedLocations(callee, locations));
    const passed = guesses.passed(node, call, named);
    const buffer = callee === undefined && call.declared === null ? resultBufferAt(node, call, locations) : null;
    if (buffer !== null) this.#buffers.set(call, buffer);
    this.#passed.set(call, buffer === null || passed.includes(buffer.location) ? passed : [...passed, buffer.location]);
    if (call.target === null || callee !== undefined || call.declared !== null) return;
    const callers = this.undeclaredImports.get(call.target) ?? [];
    callers.push({ node, call });
    this.undeclaredImports.set(call.target, callers);
  }

  /**
   * On x86-64, a call of a variadic function says so by setting `al`. If no call of an import does, all pass the same
   * arguments. So a register that some call leaves empty is dropped from the others, unless they set it on purpose.
   */
  #agree(callers: readonly Caller[]): void {
    const { locations } = this.#solver;
    const mayBeVariadic =
      locations.convention.variadic.floatCountRegister === null || callers.some(({ call }) => call.announced >= 0);
    if (mayBeVariadic) return;
    const isCommon = (location: Location): boolean =>
      callers.every(({ call }) => this.#passedBy(call).includes(location));
    const common = this.#passedBy(callers[0].call).filter(isCommon);
    for (const { call } of callers) {
      const isDeliberate = (location: Location): boolean => (locations.bitOf(location) & call.deliberate) !== 0;
      const passed = this.#passedBy(call);
      const last = passed.findLastIndex((location) => !locations.isFloat(location) && isDeliberate(location));
      const isKept = (location: Location, at: number): boolean =>
        isOnStack(location) ||
        location === this.#buffers.get(call)?.location ||
        at <= last ||
        common.includes(location) ||
        isDeliberate(location);
      this.#passed.set(call, passed.filter(isKept));
    }
  }

  /**
   * A register that is written before a call and not read (`mov esi, 1; call f`) is an argument for certain. One that
   * only still holds the caller's own argument, or an earlier call's result, is a guess.
   */
  #needAt(call: CallSummary, location: Location): Need {
    const { inherited, handedOn, deliberate, filledSlots, isTail } = call;
    const isPushedInput = !isTail && slotsUpTo(location) > filledSlots;
    if (isPushedInput || location === this.#buffers.get(call)?.location) return Need.Certain;
    const bit = this.#solver.locations.bitOf(location);
    if (bit & deliberate) return Need.Certain;
    return bit & (inherited | handedOn) ? Need.Guessed : Need.Merged;
  }
}
