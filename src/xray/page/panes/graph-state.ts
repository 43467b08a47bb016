// From the function and the selection to the layout that the graph pane shows.
import { computed, effect, signal } from "@preact/signals";
import { callDiagram, callsAround } from "../../graph/calls.ts";
import { controlFlowDiagram } from "../../graph/control-flow.ts";
import { dataFlowDiagram } from "../../graph/data-flow.ts";
import type { Diagram, DiagramNode } from "../../graph/diagram.ts";
import type { Layout } from "../../graph/geometry.ts";
import { neighbourhood } from "../../graph/neighbourhood.ts";
import { WorkerClient } from "../../workers/calls.ts";
import type { LayoutService } from "../../workers/layout.ts";
import { callers } from "../callers.ts";
import { selectedAddresses, selectedOpIds, selection } from "../selection.ts";
import { diagramKind, messageOf, overlays, shown } from "../state.ts";

const MAX_NODES = { cfg: 80, pcode: 120, calls: 80 };
const LAYOUT_TIMEOUT_MS = 15_000;

export interface Picture {
  /** All of it, of which the layout may be a part. */
  readonly diagram: Diagram;
  readonly layout: Layout;
  readonly functionAddress: bigint | undefined;
}

export const picture = signal<Picture | null>(null);
export const layoutFailure = signal<string | null>(null);

const worker = new WorkerClient<LayoutService>("layout-worker.js");

export const diagram = computed((): Diagram | null => {
  const view = shown.value;
  if (view === null) return null;
  switch (diagramKind.value) {
    case "cfg":
      return controlFlowDiagram(view);
    case "pcode":
      return dataFlowDiagram(view, overlays.value);
    case "calls":
      return callDiagram([view], callsAround(view, callers.value ?? [], view.callees));
  }
});

/** The counterparts of the selection, the most exact first. */
export const markedNodes = computed((): readonly DiagramNode[] => {
  const { kind, nodes = [] } = diagram.value ?? {};
  const { nodeId, varnodeId } = selection.value ?? {};
  const picked = nodes.filter(({ id }) => id === nodeId);
  if (picked.length > 0) return picked;
  if (kind === "cfg")
    return nodes.filter(({ lines }) => lines.some(({ address }) => selectedAddresses.value.has(address ?? -1n)));
  const isOfOp = (node: DiagramNode): boolean => selectedOpIds.value.has(node.opId ?? -1);
  const ofValue = nodes.filter(
    (node) => varnodeId !== undefined && node.varnodeId === varnodeId && (node.kind !== "constant" || isOfOp(node)),
  );
  return ofValue.length > 0 ? ofValue : nodes.filter((node) => node.kind !== "constant" && isOfOp(node));
});

let wanted: { readonly diagram: Diagram; readonly part: Diagram } | null = null;
let isLayingOut = false;

/** Keeps `picture` up to date. Returns the function that ends this. */
export function followSelection(): () => void {
  worker.call("prepareLayout").catch(() => undefined);
  return effect(() => {
    const whole = diagram.value;
    const focusId = markedNodes.value[0]?.id;
    if (whole === null) {
      wanted = null;
      picture.value = null;
      return;
    }
    const focus = wanted?.part.nodes.find(({ id }) => id === focusId);
    const isInSight = focusId === undefined || (focus !== undefined && !focus.hiddenCount);
    if (wanted?.diagram === whole && isInSight) return;
    wanted = { diagram: whole, part: neighbourhood(whole, focusId, MAX_NODES[whole.kind]) };
    if (!isLayingOut) void layOutWanted();
  });
}

/** Wishes that come while it works are dropped, but for the last. */
async function layOutWanted(): Promise<void> {
  isLayingOut = true;
  for (let done = null; wanted !== null && wanted !== done; ) {
    done = wanted;
    const timer = setTimeout(() => worker.stop("it took too long"), LAYOUT_TIMEOUT_MS);
    const outcome = await worker.call("layOut", done.part).catch(messageOf);
    clearTimeout(timer);
    if (wanted !== done) continue;
    layoutFailure.value = typeof outcome === "string" ? outcome : null;
    picture.value =
      typeof outcome === "string"
        ? null
        : { diagram: done.diagram, layout: outcome, functionAddress: shown.peek()?.address };
  }
  isLayingOut = false;
}
