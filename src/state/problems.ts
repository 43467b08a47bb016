/** `note`: the promise holds. `inexact`: it may not. `missing`: code is left out, so the result has an error. */
export type Severity = "note" | "inexact" | "missing";

export const PROBLEM_CODES = {
  bad_instruction: "missing",
  unimplemented_instruction: "missing",
  outside_memory: "missing",
  unresolved_jump: "missing",
  instruction_limit: "missing",
  timeout: "missing",
  engine_failure: "missing",
  opaque_instruction: "inexact",
  lost_stack_pointer: "inexact",
  undefined_input: "inexact",
  unsupported_operation: "inexact",
  exception_handlers: "inexact",
  unset_value: "note",
} as const satisfies Record<string, Severity>;

export type ProblemCode = keyof typeof PROBLEM_CODES;

export interface Finding {
  readonly code: ProblemCode;
  readonly message: string;
  readonly address: bigint | null;
}

/** What the analysis of one function has to own up to, each once. */
export class Findings {
  readonly #byMessage = new Map<string, Finding>();

  /** Returns the message, with its address. */
  add(code: ProblemCode, text: string, address: bigint | null): string {
    const message = address === null ? text : `${text} at 0x${address.toString(16)}`;
    this.#byMessage.set(message, { code, message, address });
    return message;
  }

  get all(): Finding[] {
    return [...this.#byMessage.values()];
  }
}

/** Ends the analysis of a function whose time is used up. */
export class OutOfTime extends Error {
  /** Makes a check of a deadline, which is in the time of `performance.now()`. */
  static after(deadline: number): () => void {
    return () => {
      if (deadline !== Infinity && performance.now() > deadline) throw new OutOfTime("timeoutMs is used up");
    };
  }
}
