// Finds a function by the name that a user gives: its symbol (`_Z3addii`) or its demangled name (`add`).

import { demangle } from "../formats/demangle/index.ts";
import type { Program } from "../program/program.ts";
import { InvalidArgumentError } from "./errors.ts";
import { nearest } from "./suggest.ts";

/** The code pointer of the function that has this symbol. */
export function functionNamed(program: Program, name: string): bigint | undefined {
  const known = [...program.functions.byAddress.values()];
  const named =
    known.find((candidate) => candidate.name === name) ??
    known.find(({ exports }) => exports.some((symbol) => symbol.name === name));
  return named?.pointer;
}

/** The one function whose symbol demangles to this name. The error says what else the name may be. */
export function functionByDemangledName(program: Program, name: string): bigint {
  const known = [...program.functions.byAddress.values()];
  const spellings = known.map((candidate) => ({
    candidate,
    text: candidate.name === null ? undefined : demangle(candidate.name),
  }));
  const isMatch = (text: string | undefined): boolean =>
    text !== undefined &&
    (text === name || ` ${text}`.includes(` ${name}(`) || text.replace(/::h[\da-f]{16}$/, "") === name);
  const matches = spellings.filter(({ text }) => isMatch(text));
  if (matches.length === 1) return matches[0].candidate.pointer;
  if (matches.length > 1)
    throw new InvalidArgumentError(
      `several functions are called ${name}: ${matches
        .slice(0, 8)
        .map(({ candidate, text }) => `${text} at 0x${candidate.pointer.toString(16)}`)
        .join("; ")}`,
    );
  if (program.layout.imports.has(name))
    throw new InvalidArgumentError(`${name} is an import: its code is in another file`);
  const names = known.flatMap((candidate) => candidate.name ?? []);
  const advice =
    names.length === 0
      ? "the file names none, so give an address"
      : `the nearest are ${nearest(name, names, 3).join(", ")}`;
  throw new InvalidArgumentError(`no function is called ${JSON.stringify(name)}; ${advice}`);
}
