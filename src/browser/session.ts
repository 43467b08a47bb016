import { type Bytes, checkBytes, checkObject, checkText, optional } from "../api/checks.ts";
import { DECOMPILER_VERSION } from "../api/constants.ts";
import type { DecompileResult } from "../api/decompile-result.ts";
import { ConfigurationError, guarded, InvalidArgumentError, UnsupportedTargetError } from "../api/errors.ts";
import { DecompileRequest, type DecompileRequestOptions } from "../api/request.ts";
import type { LanguageCompilerPair, VersionInfo } from "../api/result-types.ts";
import { Session, type SessionOptions } from "../api/session.ts";
import { nearest } from "../api/suggest.ts";
import { FormatError, loadImage } from "../formats/index.ts";
import { folderUrl, RemoteData } from "./remote-data.ts";

/** By URL. Sessions share them, as they share the files of a folder in Node. */
const folders = new Map<string, RemoteData>();

/** Fetches the list of processors, and none of them. */
export async function loadProcessorList(options: SessionOptions = {}): Promise<void> {
  await openFolder(options);
}

/** Fetches one processor. From then on, all of the API works for it, synchronously. */
export async function loadProcessor(languageId: string, options: SessionOptions = {}): Promise<void> {
  checkText(languageId, "languageId");
  const data = await openFolder(options);
  const known = data.catalog.languageIds;
  if (!known.includes(languageId)) {
    throw new UnsupportedTargetError(
      `unknown languageId ${JSON.stringify(languageId)}; the nearest are ${nearest(languageId, known, 3).join(", ")}`,
    );
  }
  await data.fetchLanguage(languageId);
}

/** Fetches the processor that a file's header names. */
export async function loadProcessorFor(
  bytes: Bytes,
  options: SessionOptions & { readonly member?: string | null } = {},
): Promise<void> {
  const languageId = guarded(() => {
    const given = checkObject(options, "the options", ["runtimeDataDir", "member"]);
    const member = optional(given.member, "member", checkText) ?? undefined;
    try {
      return loadImage(checkBytes(bytes, "bytes"), { member }).languageId;
    } catch (cause) {
      throw cause instanceof FormatError ? new InvalidArgumentError(cause.message, { cause }) : cause;
    }
  });
  await loadProcessor(languageId, { runtimeDataDir: options.runtimeDataDir });
}

export class DecompilerSession extends Session {
  constructor(options: SessionOptions = {}) {
    super(loadedFolder(options));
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
  const [first] = folders.values();
  return {
    flatlineVersion: DECOMPILER_VERSION,
    decompilerVersion: DECOMPILER_VERSION,
    runtimeDataVersion: first?.catalog.version ?? "unknown",
  };
}

function urlOf(options: SessionOptions): URL {
  const { runtimeDataDir } = checkObject(options, "the options", ["runtimeDataDir"]);
  return folderUrl(optional(runtimeDataDir, "runtimeDataDir", checkText));
}

async function openFolder(options: SessionOptions): Promise<RemoteData> {
  const url = urlOf(options);
  if (!folders.has(url.href)) {
    const opened = await RemoteData.open(url);
    // Another call may have finished meanwhile, and have fetched processors into its own.
    if (!folders.has(url.href)) folders.set(url.href, opened);
  }
  return loadedFolder(options);
}

function loadedFolder(options: SessionOptions): RemoteData {
  const { href } = urlOf(options);
  const data = folders.get(href);
  if (data !== undefined) return data;
  throw new ConfigurationError(`nothing is loaded from ${href}; await loadProcessor(languageId) first`);
}
