// The URL says which file and function are shown, so that links and the browser's buttons work.
import { batch } from "@preact/signals";
import type { Edits } from "../../edits/edits.ts";
import { hex } from "../../pcode/hex.ts";
import type { FunctionView } from "../function-view.ts";
import { OVERLAYS } from "../graph/diagram.ts";
import { CONFIG_FILE, DEBUG_FILE, INPUT_FILE, type SiteConfig } from "../site-config.ts";
import { isAddress, printable } from "../text.ts";
import type { Source } from "../views.ts";
import { SAMPLE_START, sampleSource } from "./sample.ts";
import { type Selection, selection } from "./selection.ts";
import {
  config,
  diagramKind,
  dialog,
  during,
  engine,
  failure,
  file,
  messageOf,
  notice,
  type OpenFile,
  overlays,
  showError,
  shown,
  strings,
  verdict,
} from "./state.ts";
import { forgetFile, keepFile, recallEdits, recallFile } from "./storage.ts";

const SAMPLE_ID = "sample";
const ID_LENGTH = 12;
const MAX_FILE_BYTES = 1 << 30;

let isFollowing = false;
let hasMoved = false;

export async function start(): Promise<void> {
  const settings: SiteConfig = await (await download(CONFIG_FILE)).json();
  config.value = settings;
  if (settings.startsWithOverlays) {
    overlays.value = OVERLAYS;
    diagramKind.value = "pcode";
  }
  addEventListener("popstate", followUrl);
  await followUrl();
}

export function goTo(target: bigint | string): void {
  if (target !== shown.value?.address) move(linkTo(file.value?.id ?? null, target));
}

export function linkTo(fileId: string | null, target?: bigint | string): string {
  const fields = new URLSearchParams();
  if (fileId !== null) fields.set("file", fileId);
  if (target !== undefined) fields.set("function", typeof target === "bigint" ? hex(target) : target);
  return `#${fields}`;
}

export function openSample(): void {
  move(linkTo(SAMPLE_ID, SAMPLE_START));
}

export async function openFromDisk(picked: File): Promise<void> {
  let source: Source | undefined;
  try {
    if (picked.size > MAX_FILE_BYTES) throw new Error("it is larger than 1 GiB");
    source = { name: picked.name, bytes: new Uint8Array(await picked.arrayBuffer()) };
    await openSource(source);
  } catch (error) {
    const read = source;
    const action = read?.bytes.length
      ? { label: "Open with settings…", run: () => (dialog.value = { kind: "settings", source: read }) }
      : undefined;
    notice.value = { tone: "error", message: `Cannot open ${picked.name}: ${messageOf(error)}`, action };
  }
}

/** Throws if the source cannot be opened, and then leaves all as it was. */
export async function openSource(source: Source): Promise<void> {
  const { id } = await open(source, (sha256) => sha256.slice(0, ID_LENGTH));
  await keepFile(id as string, source);
  move(linkTo(id));
}

export function closeFile(): void {
  const id = file.value?.id;
  if (id) void forgetFile(id);
  move(linkTo(null));
}

/** Ends whatever the engine is doing. A new one gets the open file. */
export function stopEngine(): void {
  engine.stop("it was stopped");
  const current = file.value;
  if (current === null) return;
  during(`Opening ${current.source.name}`, engine.call("open", current.source, current.sha256, current.edits)).catch(
    showError,
  );
}

export async function showFunction(target: bigint | string, selected: Selection | null = null): Promise<void> {
  let view: FunctionView | null = null;
  let problem: string | null = null;
  try {
    view = await during("Decompiling", engine.call("decompile", target, config.value.analysisBudget));
  } catch (error) {
    problem = `Cannot decompile ${typeof target === "bigint" ? hex(target) : printable(target)}: ${messageOf(error)}`;
  }
  if (!hasMoved) display(view, problem, selected);
}

function display(view: FunctionView | null, problem: string | null, selected: Selection | null): void {
  batch(() => {
    shown.value = view;
    failure.value = problem;
    selection.value = view === null ? null : selected;
    verdict.value = null;
  });
}

function move(link: string): void {
  // Only the addresses: the ids change if an edit changes the function meanwhile.
  history.replaceState(selection.value?.addresses ?? null, "");
  history.pushState(null, "", link);
  void followUrl();
}

/** While one move is under way, only the last of those that follow it is made. */
async function followUrl(): Promise<void> {
  hasMoved = true;
  if (isFollowing) return;
  isFollowing = true;
  while (hasMoved) {
    hasMoved = false;
    await showUrl(new URLSearchParams(location.hash.slice(1))).catch((error) => {
      file.value = null;
      display(null, null, null);
      showError(error);
    });
  }
  isFollowing = false;
}

async function showUrl(fields: URLSearchParams): Promise<void> {
  const id = fields.get("file");
  const addresses: bigint[] | null = history.state;
  if (file.value?.id !== id) await openById(id);
  if (file.value === null) return;
  const wanted = fields.get("function") ?? (id === null ? config.value.start : undefined);
  const target = wanted === undefined ? firstFunction(file.value) : isAddress(wanted) ? BigInt(wanted) : wanted;
  if (target === undefined) display(null, "No function was found. Type an address into the search box.", null);
  else await showFunction(target, addresses === null ? null : { origin: "elsewhere", addresses });
  // A name may be changed, and the link should outlast that.
  if (typeof target === "string" && shown.value !== null && !hasMoved)
    history.replaceState(addresses, "", linkTo(id, shown.value.address));
}

async function openById(id: string | null): Promise<void> {
  const source = await sourceOf(id);
  if (source === undefined) {
    file.value = null;
    display(null, null, null);
    return;
  }
  await open(source, () => id).catch((error) => {
    throw new Error(`Cannot open ${source.name}: ${messageOf(error)}`);
  });
}

async function sourceOf(id: string | null): Promise<Source | undefined> {
  if (id === SAMPLE_ID) return sampleSource();
  if (id === null) {
    const settings = config.value.file;
    const bytesOf = async (path: string): Promise<Uint8Array> =>
      new Uint8Array(await (await download(path)).arrayBuffer());
    const debugFile = settings?.hasDebugFile ? await bytesOf(DEBUG_FILE) : undefined;
    return settings && { ...settings, bytes: await bytesOf(INPUT_FILE), debugFile };
  }
  const kept = await recallFile(id);
  if (kept === undefined)
    throw new Error("This link is to a file that this browser does not hold. Open the file here.");
  return kept;
}

async function open(source: Source, idFor: (sha256: string) => string | null): Promise<OpenFile> {
  const description = `Opening ${source.name}`;
  const sha256 = await during(description, engine.call("identify", source));
  const edits: Edits = recallEdits(sha256, source);
  const view = await during(description, engine.call("open", source, sha256, edits));
  const opened = { ...view, id: idFor(sha256), source, edits };
  batch(() => {
    file.value = opened;
    strings.value = null;
    notice.value = view.warnings.length > 0 ? { tone: "warning", message: view.warnings.join("; ") } : null;
    display(null, null, null);
  });
  return opened;
}

function firstFunction({ functions, entryAddress }: OpenFile): bigint | undefined {
  const main = functions.find(({ name }) => name === "main" || name === "_main");
  return (
    (main ?? functions.find(({ address }) => address === entryAddress) ?? functions[0])?.address ??
    entryAddress ??
    undefined
  );
}

async function download(path: string): Promise<Response> {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`Cannot fetch ${path}: status ${response.status}`);
  return response;
}
