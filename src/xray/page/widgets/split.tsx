import type { VNode } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { preference } from "../storage.ts";

const [MIN_PERCENT, MAX_PERCENT] = [10, 90];
const KEY_STEPS: Readonly<Record<string, number>> = { ArrowLeft: -2, ArrowUp: -2, ArrowRight: 2, ArrowDown: 2 };

interface Props {
  readonly name: string;
  readonly direction: "row" | "column";
  /** The first child's share, in percent. */
  readonly initial: number;
  readonly children: [VNode, VNode];
}

/** Two panes with a bar between them that the pointer or the arrow keys move. */
export function Split({ name, direction, initial, children: [first, second] }: Props): VNode {
  const stored = useMemo(() => preference(`split:${name}`, `${initial}`), [name, initial]);
  const container = useRef<HTMLDivElement>(null);
  const percent = Number(stored.value) || initial;
  const resize = (wanted: number): void => {
    stored.value = Math.min(MAX_PERCENT, Math.max(MIN_PERCENT, wanted)).toFixed(1);
  };
  const drag = (event: PointerEvent): void => {
    if (container.current === null || !(event.target as Element).hasPointerCapture(event.pointerId)) return;
    const { left, top, width, height } = container.current.getBoundingClientRect();
    resize(100 * (direction === "row" ? (event.clientX - left) / width : (event.clientY - top) / height));
  };
  return (
    <div class={`split ${direction}`} ref={container} style={{ "--first": `${percent}%` }}>
      {first}
      <hr
        tabIndex={0}
        aria-label={`Size of the ${name} pane`}
        aria-orientation={direction === "row" ? "vertical" : "horizontal"}
        aria-valuenow={Math.round(percent)}
        aria-valuemin={MIN_PERCENT}
        aria-valuemax={MAX_PERCENT}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={drag}
        onDblClick={() => resize(initial)}
        onKeyDown={({ key }) => key in KEY_STEPS && resize(percent + KEY_STEPS[key])}
      />
      {second}
    </div>
  );
}
