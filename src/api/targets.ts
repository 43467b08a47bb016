// Turns a language id and a compiler spec into a loaded target. Loading is slow, so targets are cached. An unknown id
// is reported with the nearest known ones.

import type { AbiVariant } from "../abi/variant.ts";
import { createTarget } from "../processors/index.ts";
import type { Target } from "../processors/target.ts";
import type { Catalog } from "../sleigh/catalog.ts";
import { ConfigurationError, UnsupportedTargetError } from "./errors.ts";
import { nearest } from "./suggest.ts";

/** Loads each processor on first use, and keeps it. */
export class Targets {
  readonly catalog: Catalog;
  readonly #loaded = new Map<string, Target>();

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  /** With no compiler spec, the language's default. */
  get(languageId: string, compilerSpec: string | null, variant: AbiVariant = {}): Target {
    const compilerId = chooseCompiler(this.catalog, languageId, compilerSpec);
    const key = `${languageId}\n${compilerId}\n${JSON.stringify(variant)}`;
    const target = this.#loaded.get(key) ?? loadTarget(this.catalog, languageId, compilerId, variant);
    this.#loaded.set(key, target);
    return target;
  }
}

function loadTarget(catalog: Catalog, languageId: string, compilerId: string, variant: AbiVariant): Target {
  const language = catalog.language(languageId);
  const spec = catalog.compilerSpec(languageId, compilerId);
  try {
    return createTarget(language, spec, compilerId, variant);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : "unknown";
    const fault = `the files of ${languageId} in ${catalog.location} do not fit together (${reason})`;
    throw new ConfigurationError(`${fault}; install the processor data again`, { cause });
  }
}

function chooseCompiler(catalog: Catalog, languageId: string, wanted: string | null): string {
  const ids = catalog.compilerIds(languageId);
  if (ids.length === 0) {
    const suggestions = nearest(languageId, catalog.languageIds, 3).join(", ");
    throw new UnsupportedTargetError(
      `unknown languageId ${JSON.stringify(languageId)}; the nearest are ${suggestions}`,
    );
  }
  if (wanted === null) return ids.includes("default") ? "default" : ids[0];
  if (ids.includes(wanted)) return wanted;
  const choices = nearest(wanted, ids, ids.length).join(", ");
  throw new UnsupportedTargetError(`${languageId} has no compilerSpec ${JSON.stringify(wanted)}; it has ${choices}`);
}
