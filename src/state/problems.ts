// What the engine reports when it knows that its C may not behave as the machine code does. Each finding becomes a
// comment in the C and a warning in the result. `docs/errors.md` explains the codes.
//
// Layer: state. It may import simplify and the layers before that.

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
  made_up_value: "inexact",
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

/** The findings of one function, each once. */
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

/** A finding as the result reports it. */
export interface Problem {
  readonly code: string;
  readonly message: string;
  readonly phase: "analyze" | "emit";
  readonly address: bigint | null;
  readonly severity: Severity;
}
