import { setFlagsFromString } from "node:v8";

/**
 * The engine's time is spread over a thousand functions, and each thread optimises them anew. With less inlining V8 does
 * that in half the time, and the code is no slower. A library must not set this for its host, so only the command does.
 */
export function tuneEngine(): void {
  // A V8 that lacks a flag complains on standard error.
  if (Number.parseInt(process.versions.v8, 10) > 11) return;
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=100");
  setFlagsFromString("--interrupt-budget=200000");
  // By default each thread's heap grows to four times what is live.
  setFlagsFromString("--heap-growing-percent=50");
}
