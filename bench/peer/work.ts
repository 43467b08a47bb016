// What the two drivers exchange with the benchmark. Each reads a `Work` from the JSON file that its argument names,
// and prints a `Timing` as JSON.

export interface Work {
  /** A file that holds the memory from address 0. */
  readonly imagePath: string;
  readonly languageId: string;
  readonly compilerSpec: string;
  readonly functions: readonly { readonly address: number; readonly size: number }[];
}

export interface Timing {
  /** From before the session is opened until the last function is done. */
  readonly seconds: number;
  /** The text of `/proc/self/status` at the end. The peak memory from `getrusage` would include the parent's. */
  readonly processStatus: string;
  /** For each function in order: its C, or why it has no complete C. */
  readonly results: readonly ({ readonly cCode: string } | { readonly problem: string })[];
}
