import { computed, signal } from "@preact/signals";
import type { BinaryString } from "../../api/binary-types.ts";
import type { Edits } from "../../edits/edits.ts";
import type { FunctionView } from "../function-view.ts";
import type { DiagramKind, Overlay } from "../graph/diagram.ts";
import type { SiteConfig } from "../site-config.ts";
import type { FileView, Source, Verdict } from "../views.ts";
import { WorkerClient } from "../workers/calls.ts";
import type { EngineService } from "../workers/engine.ts";

export interface OpenFile extends FileView {
  /** Under which the browser keeps it. Null for the file that the site came with. */
  readonly id: string | null;
  readonly source: Source;
  readonly edits: Edits;
}

export interface Notice {
  readonly tone: "error" | "warning" | "info";
  readonly message: string;
  readonly action?: { readonly label: string; run(): void };
}

export type OpenDialog =
  | { readonly kind: "hex" | "prototype" | "keys" }
  | { readonly kind: "settings"; readonly source: Source }
  | { readonly kind: "rename-function"; readonly address: bigint; readonly name: string }
  | { readonly kind: "rename-variable"; readonly name: string };

export const engine = new WorkerClient<EngineService>("engine-worker.js");

export const config = signal<SiteConfig>({ startsWithOverlays: false, analysisBudget: {} });
export const file = signal<OpenFile | null>(null);
export const shown = signal<FunctionView | null>(null);
/** Why no function is shown, if one was asked for. */
export const failure = signal<string | null>(null);
/** Null until they are known. */
export const strings = signal<readonly BinaryString[] | null>(null);
export const verdict = signal<Verdict | null>(null);

/** What the engine is doing. */
export const activity = signal<string | null>(null);
export const notice = signal<Notice | null>(null);
export const dialog = signal<OpenDialog | null>(null);
export const sidebarTab = signal<"functions" | "strings">("functions");
export const diagramKind = signal<DiagramKind>("cfg");
export const overlays = signal<readonly Overlay[]>([]);

export const functionsByAddress = computed(() => new Map(file.value?.functions.map((entry) => [entry.address, entry])));

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function showError(error: unknown): void {
  notice.value = { tone: "error", message: messageOf(error) };
}

const activities: string[] = [];

/** Says what is going on for as long as the work takes. */
export async function during<Result>(description: string, work: Promise<Result>): Promise<Result> {
  activities.push(description);
  activity.value = activities[0];
  try {
    return await work;
  } finally {
    activities.splice(activities.indexOf(description), 1);
    activity.value = activities[0] ?? null;
  }
}
