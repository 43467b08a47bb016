import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { type EdgeKind, OVERLAYS, type Overlay } from "../../graph/diagram.ts";
import { toSvg } from "../../graph/svg.ts";
import { save } from "../actions.ts";
import { diagramKind, overlays, shown } from "../state.ts";
import { Choice } from "../widgets/choice.tsx";
import { IconButton } from "../widgets/icons.tsx";
import type { Camera } from "./camera.ts";
import { GraphCanvas, ZOOM_STEP } from "./graph-canvas.tsx";
import { followSelection, layoutFailure, picture } from "./graph-state.ts";

export function GraphPane(): VNode {
  useEffect(followSelection, []);
  const camera = useRef<Camera | null>(null);
  const current = picture.value;
  const [drawn, total] = [current?.layout.nodes.length ?? 0, current?.diagram.nodes.length ?? 0];
  const saveSvg = (): void => {
    if (current !== null) save(`${shown.value?.name}.${current.layout.kind}.svg`, toSvg(current.layout));
  };
  return (
    <section class="pane" aria-label="Graph">
      <div class="bar">
        <Choice value={diagramKind} labels={{ cfg: "Control flow", pcode: "Data flow", calls: "Calls" }} />
        <span class="count" />
        <IconButton icon="minus" label="Zoom out" onClick={() => camera.current?.zoom(1 / ZOOM_STEP)} />
        <IconButton icon="plus" label="Zoom in" onClick={() => camera.current?.zoom(ZOOM_STEP)} />
        <IconButton
          icon="fit"
          id="fit"
          label="Fit (Ctrl+0)"
          onClick={() => current && camera.current?.fit(current.layout)}
        />
        <IconButton icon="save" label="Save the graph as SVG" onClick={saveSvg} />
      </div>
      {current === null ? (
        <p class="empty">{layoutFailure.value && `Cannot lay out the graph: ${layoutFailure.value}`}</p>
      ) : (
        <GraphCanvas picture={current} camera={camera} />
      )}
      <div class="legend">
        {diagramKind.value === "cfg" && (
          <>
            <Key kind="true" label="taken" />
            <Key kind="false" label="not taken" />
          </>
        )}
        {diagramKind.value === "pcode" && OVERLAYS.map((overlay) => <OverlayToggle key={overlay} overlay={overlay} />)}
        <span class="count" title="The neighbourhood of the selection. Select a dashed node to see beyond it.">
          {drawn < total && `${drawn} of ${total.toLocaleString("en")} nodes`}
        </span>
      </div>
    </section>
  );
}

function Key({ kind, label }: { readonly kind: EdgeKind; readonly label: string }): VNode {
  return (
    <span>
      <span class={`swatch edge ${kind}`} />
      {label}
    </span>
  );
}

function OverlayToggle({ overlay }: { readonly overlay: Overlay }): VNode {
  const isOn = overlays.value.includes(overlay);
  const toggle = (): void => {
    overlays.value = isOn ? overlays.value.filter((other) => other !== overlay) : [...overlays.value, overlay];
  };
  return (
    <label>
      <input type="checkbox" checked={isOn} onChange={toggle} />
      <span class={`swatch edge ${overlay}`} />
      {overlay}
    </label>
  );
}
