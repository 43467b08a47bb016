// The warnings about a file as a whole. Debug information and the demangler are read on first use, by whichever thread
// needs them, so theirs come late and from several threads.

import { demanglerFailure, isMangled } from "../formats/demangle/index.ts";
import type { Program } from "../program/program.ts";
import type { WarningItem } from "./result-types.ts";

const MAX_LATE_WARNINGS = 20;

function warningsOf(code: string, messages: readonly string[] = []): WarningItem[] {
  return messages.map((message) => ({ code, message, phase: "init" }));
}

/** Each once, and the first few in an order that does not depend on which thread met them, or when. */
function firstFew(warnings: readonly WarningItem[]): WarningItem[] {
  const byText = new Map(warnings.map((warning) => [warning.message, warning]));
  return [...byText]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .slice(0, MAX_LATE_WARNINGS)
    .map(([, warning]) => warning);
}

/** Those that this thread has met so far. */
export function lateWarnings({ image, options }: Program): WarningItem[] {
  const failure = demanglerFailure();
  const staysMangled = failure !== null && image.symbols.some(({ name }) => isMangled(name));
  return [
    ...firstFew(warningsOf("debug_information", options.debugInfo?.warnings)),
    ...warningsOf("no_demangler", staysMangled ? [`names stay mangled: ${failure}`] : []),
  ];
}

export class FileWarnings {
  readonly #program: Program;
  /** By their messages. */
  readonly #fromThreads = new Map<string, WarningItem>();

  constructor(program: Program) {
    this.#program = program;
  }

  /** Takes the `lateWarnings` of another thread. */
  add(warnings: readonly WarningItem[]): void {
    for (const warning of warnings) this.#fromThreads.set(warning.message, warning);
  }

  get all(): WarningItem[] {
    const { image, options } = this.#program;
    const late = [...lateWarnings(this.#program), ...this.#fromThreads.values()];
    const lateOf = (code: string): WarningItem[] => firstFew(late.filter((warning) => warning.code === code));
    return [
      ...warningsOf("file_format", image.warnings),
      ...lateOf("debug_information"),
      ...lateOf("no_demangler"),
      ...warningsOf("declaration_ignored", options.declarations?.warnings),
      ...warningsOf("absolute_addresses", addressWarnings(this.#program)),
    ];
  }
}

function addressWarnings({ image, addresses, hasAbsoluteAddresses }: Program): string[] {
  const messages: string[] = [];
  if (hasAbsoluteAddresses && image.format === "elf" && image.kind === "executable") {
    messages.push("the file is loaded at a fixed place, so numbers that lie in its sections are taken for addresses");
  }
  if (addresses.hasUnmovableData) {
    messages.push(
      "the addresses of the data are too small to tell from numbers: the C uses it in place, and does not define it",
    );
  }
  return messages;
}
