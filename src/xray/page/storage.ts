// What the browser keeps. It may refuse, as in a private window: the viewer then works, and forgets.
import { type Signal, signal } from "@preact/signals";
import { del, get, set } from "idb-keyval";
import { mergeEdits } from "../../edits/editing.ts";
import { type Edits, formatEdits, parseEdits } from "../../edits/edits.ts";
import type { Source } from "../views.ts";

const PREFIX = "flatline:";
const MAX_KEPT_FILES = 4;

function read(key: string): string | null {
  try {
    return localStorage.getItem(PREFIX + key);
  } catch {
    return null;
  }
}

function write(key: string, text: string): boolean {
  try {
    localStorage.setItem(PREFIX + key, text);
    return true;
  } catch {
    return false;
  }
}

/** A setting that lasts. */
export function preference(key: string, initial: string): Signal<string> {
  const value = signal(read(key) ?? initial);
  value.subscribe((text) => {
    if (text !== (read(key) ?? initial)) write(key, text);
  });
  return value;
}

/** The same bytes have other addresses at another base, or as another member. */
function editsKey(sha256: string, { baseAddress, member }: Source): string {
  return `edits:${sha256}:${BigInt(baseAddress ?? 0).toString(16)}:${member ?? ""}`;
}

/** Edits in this browser come first, unless the command has brought others since they were made. */
export function recallEdits(sha256: string, source: Source): Edits {
  const key = editsKey(sha256, source);
  const stored = read(key);
  const browserEdits = { sha256, functions: stored === null ? [] : parseEdits(stored).functions };
  const isSeen = source.edits === undefined || source.edits === read(`${key}:from`);
  return isSeen ? browserEdits : mergeEdits(browserEdits, parseEdits(source.edits));
}

/** Whether another tab has changed this file's edits. */
export function changesEdits({ key }: StorageEvent, sha256: string, source: Source): boolean {
  return key === PREFIX + editsKey(sha256, source);
}

export function keepEdits(sha256: string, source: Source, edits: Edits): boolean {
  const key = editsKey(sha256, source);
  return write(key, formatEdits(edits)) && (source.edits === undefined || write(`${key}:from`, source.edits));
}

export async function recallFile(id: string): Promise<Source | undefined> {
  return get<Source>(`${PREFIX}file:${id}`).catch(() => undefined);
}

export async function keepFile(id: string, source: Source): Promise<void> {
  const ids = [id, ...(read("files")?.split(" ") ?? []).filter((other) => other !== id)];
  write("files", ids.slice(0, MAX_KEPT_FILES).join(" "));
  await Promise.allSettled([set(`${PREFIX}file:${id}`, source), ...ids.slice(MAX_KEPT_FILES).map(forgetFile)]);
}

export async function forgetFile(id: string): Promise<void> {
  await del(`${PREFIX}file:${id}`).catch(() => undefined);
}
