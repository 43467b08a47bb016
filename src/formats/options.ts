import { FormatError, quote } from "./error.ts";
import type { Image } from "./image.ts";

export interface LoadOptions {
  /** Replaces the language that the file names. Bare bytes need one. */
  readonly languageId?: string;
  readonly compilerSpec?: string;
  /** Where bare bytes or a relocatable object go. Other files keep their own addresses. */
  readonly baseAddress?: bigint;
  /** Picks an archive's member or a universal binary's architecture. */
  readonly member?: string;
}

export type FileTarget = readonly [languageId: string, compilerSpec?: string];

const MAX_CHOICES_SHOWN = 40;

/** The target that the user chose, or else the file's. `field` describes the header's value, for an error message. */
export function chooseTarget(
  fileTarget: FileTarget | null,
  options: LoadOptions,
  field: string,
): Pick<Image, "languageId" | "compilerSpec"> {
  const [fileLanguage, fileSpec = "default"] = fileTarget ?? [];
  const languageId = options.languageId ?? fileLanguage;
  if (languageId === undefined)
    throw new FormatError(`${field}, a processor with no known language: name one with --language-id`);
  const isSameFamily = languageId.split(":")[0] === fileLanguage?.split(":")[0];
  return { languageId, compilerSpec: options.compilerSpec ?? (isSameFamily ? fileSpec : "") };
}

export function chooseMember(
  container: string,
  members: readonly { name: string; bytes: Uint8Array }[],
  wanted: string | undefined,
): Uint8Array {
  if (members.length === 0) throw new FormatError(`${container} has no members`);
  const member =
    wanted === undefined && members.length === 1 ? members[0] : members.find(({ name }) => name === wanted);
  if (member !== undefined) return member.bytes;
  const choices = members.slice(0, MAX_CHOICES_SHOWN).map(({ name }) => quote(name));
  if (members.length > choices.length) choices.push(`and ${members.length - choices.length} more`);
  const problem = wanted === undefined ? "has several members" : `has no member ${quote(wanted)}`;
  throw new FormatError(`${container} ${problem}; pick one with --member: ${choices.join(", ")}`);
}
