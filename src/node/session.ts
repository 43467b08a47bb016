import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { checkObject, checkText, optional } from "../api/checks.ts";
import { DECOMPILER_VERSION } from "../api/constants.ts";
import type { DecompileResult } from "../api/decompile-result.ts";
import { guarded } from "../api/errors.ts";
import { DecompileRequest, type DecompileRequestOptions } from "../api/request.ts";
import type { LanguageCompilerPair, VersionInfo } from "../api/result-types.ts";
import { type RuntimeData, Session, type SessionOptions } from "../api/session.ts";
import { openCatalog, packagedDataDir } from "./runtime-data.ts";
import { spawnThreads } from "./threads.ts";

export function openRuntimeData(options: SessionOptions): RuntimeData {
  return guarded(() => {
    const { runtimeDataDir } = checkObject(options, "the options", ["runtimeDataDir"]);
    const dir = optional(runtimeDataDir, "runtimeDataDir", checkText) ?? undefined;
    const folder = resolve(dir ?? packagedDataDir());
    const threads: RuntimeData["threads"] = {
      count: availableParallelism(),
      spawn: (count, bytes, settings, work, onWarnings) =>
        spawnThreads(count, { runtimeDataDir: dir && folder, bytes, settings, options: work }, onWarnings),
    };
    return { catalog: openCatalog(dir), isFolder: (other) => resolve(other) === folder, threads };
  });
}

/** Indexes the processor data once, and keeps each processor that it loads. */
export class DecompilerSession extends Session {
  constructor(options: SessionOptions = {}) {
    super(openRuntimeData(options));
  }
}

export function decompileFunction(request: DecompileRequest | DecompileRequestOptions): DecompileResult {
  const checked = guarded(() => (request instanceof DecompileRequest ? request : new DecompileRequest(request)));
  return new DecompilerSession({ runtimeDataDir: checked.runtimeDataDir }).decompileFunction(checked);
}

export function listLanguageCompilers(options: SessionOptions = {}): LanguageCompilerPair[] {
  return new DecompilerSession(options).listLanguageCompilers();
}

export function getVersionInfo(): VersionInfo {
  return {
    flatlineVersion: DECOMPILER_VERSION,
    decompilerVersion: DECOMPILER_VERSION,
    runtimeDataVersion: openRuntimeData({}).catalog.version,
  };
}
