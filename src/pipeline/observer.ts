// Watches the work on a function: times each step, and dumps and verifies the graph after each pass.
//
// Layer: pipeline. It may import verify and the layers before that.
import type { FunctionIr } from "../ir/function.ts";
import { printIr } from "../ir/print.ts";
import { verifyIr } from "../ir/verify.ts";
import type { Parts } from "../state/function-state.ts";

export interface DebugOptions {
  /** Checks the graph after every pass. */
  readonly verify?: boolean;
  readonly dump?: (pass: string, text: string) => void;
  readonly inspect?: (pass: string, fn: FunctionIr) => void;
  /** Told when a step starts, and when it has ended. Steps do not nest. */
  readonly meter?: { begin(): void; end(step: string): void };
}

/** The tests set this, so that it holds in every thread and process that they start. */
const ALWAYS_VERIFIES = globalThis.process?.env.FLATLINE_VERIFY_IR === "1";

export class Observer {
  readonly #debug: DebugOptions;

  constructor(debug: DebugOptions = {}) {
    this.#debug = debug;
  }

  begin(): void {
    this.#debug.meter?.begin();
  }

  end(step: string): void {
    this.#debug.meter?.end(step);
  }

  time<Result>(step: string, run: () => Result): Result {
    this.begin();
    const result = run();
    this.end(step);
    return result;
  }

  inspect(pass: string, { fn, environment }: Parts<"fn" | "environment">): void {
    const { dump, verify, inspect } = this.#debug;
    // Before verifying: broken IR is the dump most wanted, and with the numbers that the verifier's message has.
    dump?.(pass, printIr(fn, environment.target.language, verify));
    if (verify ?? ALWAYS_VERIFIES) verifyIr(fn, pass);
    inspect?.(pass, fn);
  }
}
