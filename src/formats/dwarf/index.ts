import type { DataModel } from "../../abi/types.ts";
import { readArchive } from "../archive.ts";
import { FormatError, readOptional } from "../error.ts";
import { detectFormat } from "../index.ts";
import { chooseMember, type LoadOptions } from "../options.ts";
import type { Reader } from "../reader.ts";
import { type Container, coffContainer, elfContainer, type Inflate, peContainer } from "./containers.ts";
import type { DebugInfo } from "./debug-info.ts";
import { belongsTo, readLinks } from "./links.ts";
import { DebugReader } from "./reader.ts";
import { type Sections, UnitTable } from "./units.ts";

export type * from "./debug-info.ts";
export type { Inflate };

/** The options that the image was loaded with, and the files that may hold its debug information. */
export interface DebugOptions extends LoadOptions {
  /** Made by `objcopy --only-keep-debug`. */
  readonly separate?: Uint8Array;
  /** Made by `dwz -m`, with what several files share. */
  readonly supplement?: Uint8Array;
}

/**
 * The DWARF of an ELF or PE file; null if it has none. Damage only shows in `warnings`. A separate file that is not
 * this program's is the caller's mistake, and a `FormatError`.
 */
export function readDebugInfo(
  bytes: Uint8Array,
  model: DataModel,
  inflate: Inflate,
  options: DebugOptions = {},
): DebugInfo | null {
  const warnings: string[] = [];
  const program = readOptional("section headers", [], () => containerOf(bytes, inflate, options));
  const separate = options.separate && separateContainer(options.separate, program, inflate, options);
  const containers = [separate, program].filter((each) => each !== undefined && each !== null);
  const table = readOptional("debug information", warnings, () => {
    if (!containers[0]?.section(".debug_abbrev")) return null;
    return new UnitTable(sectionsOf(containers[0]), supplementOf(containers[0], inflate, options));
  });
  if (table) return new DebugReader(table, containers, model);
  return warnings.length === 0
    ? null
    : { functionAt: () => undefined, functionNames: new Map(), globals: [], warnings };
}

/**
 * Where to look for the files that `DebugOptions` takes, as debuggers do: for `separate` ask of the program, and for
 * `supplement` of the file with the DWARF. A path that is not absolute starts at that file's folder.
 */
export function debugFilePaths(bytes: Uint8Array): { separate: string[]; supplement: string[] } {
  const refuse = (): never => {
    throw new FormatError("a link is never compressed");
  };
  const links = readOptional("links", [], () => {
    const container = containerOf(bytes, refuse, {});
    return container && readLinks(container);
  });
  const byId = (id: string | null | undefined): string[] =>
    id ? [`/usr/lib/debug/.build-id/${id.slice(0, 2)}/${id.slice(2)}.debug`] : [];
  // The names come from the file, so they must not lead to just any place.
  const beside = (path: string | undefined): string[] => {
    const name = path?.split(/[/\\]/).at(-1) ?? "";
    return /^\w[\w.+-]*$/.test(name) ? [name, `.debug/${name}`] : [];
  };
  const shared = links?.supplement?.path ?? "";
  const installed = /^\/usr\/lib\/debug\/\.dwz(\/\w[\w.+-]*)+$/.test(shared) ? [shared] : [];
  return {
    separate: [...beside(links?.separate?.name), ...byId(links?.buildId)],
    supplement: [...beside(shared), ...installed, ...byId(links?.supplement?.buildId)],
  };
}

function containerOf(bytes: Uint8Array, inflate: Inflate, options: LoadOptions): Container | null {
  const isArchive = detectFormat(bytes) === "archive";
  const file = isArchive ? chooseMember("the archive", readArchive(bytes), options.member) : bytes;
  const format = detectFormat(file);
  if (format === "pe") return peContainer(file);
  if (format === "coff") return coffContainer(file, options);
  return format === "elf" ? elfContainer(file, inflate, options) : null;
}

function separateContainer(
  bytes: Uint8Array,
  program: Container | null,
  inflate: Inflate,
  options: LoadOptions,
): Container {
  const container = containerOf(bytes, inflate, options);
  if (!container) throw new FormatError("the debug file is neither an ELF nor a PE file");
  if (
    program &&
    (program.machine !== container.machine || !belongsTo(readLinks(program), readLinks(container), bytes))
  ) {
    throw new FormatError("the debug file belongs to another build: its build id or its checksum differs");
  }
  return container;
}

function supplementOf(owner: Container, inflate: Inflate, { supplement }: DebugOptions): UnitTable | null {
  const container = supplement && containerOf(supplement, inflate, {});
  if (!container) return null;
  const wanted = readLinks(owner).supplement?.buildId;
  if (wanted !== undefined && wanted !== readLinks(container).buildId) {
    throw new FormatError("the supplementary file belongs to another build");
  }
  return new UnitTable(sectionsOf(container), null);
}

/** Each section is unpacked once, on first use, and so is each failure to unpack it found once. */
function sectionsOf(container: Container): Sections {
  const sections = new Map<string, Reader | FormatError | null>();
  return (name) => {
    if (!sections.has(name)) {
      try {
        sections.set(name, container.section(`.debug_${name}`)?.bytes ?? null);
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        sections.set(name, error);
      }
    }
    const section = sections.get(name) ?? null;
    if (section instanceof FormatError) throw section;
    return section;
  };
}
