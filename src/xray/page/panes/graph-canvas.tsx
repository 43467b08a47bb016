import type { RefObject, VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type Box, LINE_HEIGHT, type PlacedNode, type Point } from "../../graph/geometry.ts";
import { toSvg } from "../../graph/svg.ts";
import { follow } from "../actions.ts";
import { selectedAddresses, selectInstruction, selection, selectNode } from "../selection.ts";
import { Camera } from "./camera.ts";
import { markedNodes, type Picture } from "./graph-state.ts";

export const ZOOM_STEP = 1.25;
const PAN_STEP = 60;
/** A press that moves less than this is a click. */
const DRAG_DISTANCE = 4;
const DIRECTIONS: Readonly<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

interface Props {
  readonly picture: Picture;
  readonly camera: RefObject<Camera | null>;
}

export function GraphCanvas({ picture, camera }: Props): VNode {
  const { layout } = picture;
  const frame = useRef<HTMLDivElement>(null);
  const drawn = useRef<Picture | null>(null);
  const press = useRef<(Point & { isDrag: boolean }) | null>(null);
  const marked = markedNodes.value;
  const addresses = selectedAddresses.value;
  const focus = layout.nodes.find(({ id }) => id === marked[0]?.id);

  useLayoutEffect(() => {
    if (frame.current === null) return;
    frame.current.replaceChildren(new DOMParser().parseFromString(toSvg(layout), "image/svg+xml").documentElement);
    frame.current.querySelector("title")?.remove();
    const earlier = drawn.current;
    if (earlier === null || camera.current === null) camera.current = new Camera(frame.current);
    const isSameGraph = earlier?.functionAddress === picture.functionAddress && earlier?.layout.kind === layout.kind;
    const before = isSameGraph ? earlier?.layout.nodes.find(({ id }) => id === focus?.id) : undefined;
    if (before !== undefined && focus !== undefined) camera.current.hold(before, focus);
    else camera.current.start(layout, focus ?? layout.nodes[0]);
    drawn.current = picture;
  }, [picture]);

  useLayoutEffect(() => {
    if (frame.current !== null) mark(frame.current, picture, new Set(marked.map(({ id }) => id)), addresses);
    if (focus !== undefined && press.current === null) camera.current?.reveal(partToShow(focus, addresses));
  }, [picture, marked, addresses]);

  const onPointerMove = ({ clientX: x, clientY: y, buttons, pointerId }: PointerEvent): void => {
    const from = press.current;
    if (from === null || buttons === 0) return;
    if (!from.isDrag && Math.hypot(x - from.x, y - from.y) < DRAG_DISTANCE) return;
    frame.current?.setPointerCapture(pointerId);
    camera.current?.pan(x - from.x, y - from.y);
    press.current = { x, y, isDrag: true };
  };
  const onClick = ({ target }: MouseEvent): void => {
    const isDrag = press.current?.isDrag;
    // Kept until the panes have drawn: what was clicked on must not slide from under a second click.
    setTimeout(() => (press.current = null));
    if (isDrag) return;
    const address = (target as Element).closest<SVGElement>(".row")?.dataset.address;
    const node = layout.nodes.find(({ id }) => id === (target as Element).closest<SVGElement>(".node")?.dataset.id);
    if (address !== undefined) selectInstruction(BigInt(address), "graph");
    else if (node !== undefined) selectNode(node);
    else selection.value = null;
  };
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    const { left, top } = (event.currentTarget as Element).getBoundingClientRect();
    const around = { x: event.clientX - left, y: event.clientY - top };
    // A pinch on a touchpad comes as Ctrl and the wheel.
    if (event.ctrlKey || event.metaKey)
      camera.current?.zoom(2 ** -Math.max(-0.3, Math.min(0.3, event.deltaY / 100)), around);
    else camera.current?.pan(-event.deltaX, -event.deltaY);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, shiftKey } = event;
    const direction = DIRECTIONS[key];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (key === "Enter") follow();
    else if (key === "+" || key === "=") camera.current?.zoom(ZOOM_STEP);
    else if (key === "-") camera.current?.zoom(1 / ZOOM_STEP);
    else if (direction === undefined) return;
    else if (shiftKey) camera.current?.pan(-direction.x * PAN_STEP, -direction.y * PAN_STEP);
    else {
      const next = focus === undefined ? layout.nodes[0] : nodeTowards(focus, direction, layout.nodes);
      if (next !== undefined) selectNode(next);
    }
    event.preventDefault();
  };
  return (
    <div
      id="graph"
      ref={frame}
      role="application"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys
      tabIndex={0}
      aria-label={`${layout.title}. The arrow keys move between nodes.`}
      data-kind={layout.kind}
      data-function={picture.functionAddress?.toString(16)}
      onPointerDown={({ clientX: x, clientY: y }) => (press.current = { x, y, isDrag: false })}
      onPointerMove={onPointerMove}
      onClick={onClick}
      onDblClick={follow}
      onWheel={onWheel}
      onKeyDown={onKeyDown}
    />
  );
}

function mark(frame: Element, { layout }: Picture, ids: ReadonlySet<string>, addresses: ReadonlySet<bigint>): void {
  for (const node of frame.querySelectorAll<SVGElement>(".node"))
    node.classList.toggle("marked", ids.has(node.dataset.id ?? ""));
  for (const row of frame.querySelectorAll<SVGElement>(".row"))
    row.classList.toggle("marked", addresses.has(BigInt(row.dataset.address ?? -1)));
  for (const [index, edge] of frame.querySelectorAll(".edge").entries())
    edge.classList.toggle("marked", ids.has(layout.edges[index].from) || ids.has(layout.edges[index].to));
}

/** Of a long block, the lines around the selected instruction. */
function partToShow(node: PlacedNode, addresses: ReadonlySet<bigint>): Box {
  const line = Math.max(0, node.lines.findIndex(({ address }) => addresses.has(address ?? -1n)) - 4);
  return {
    ...node,
    y: node.y + line * LINE_HEIGHT,
    height: Math.min(node.height - line * LINE_HEIGHT, 10 * LINE_HEIGHT),
  };
}

/** The nearest node that lies that way, where straying to the side counts double. */
function nodeTowards(from: PlacedNode, direction: Point, nodes: readonly PlacedNode[]): PlacedNode | undefined {
  const cost = (node: PlacedNode): number => {
    const x = node.x + node.width / 2 - from.x - from.width / 2;
    const y = node.y + node.height / 2 - from.y - from.height / 2;
    const ahead = x * direction.x + y * direction.y;
    return ahead < 1 ? Infinity : ahead + 2 * Math.abs(x * direction.y + y * direction.x);
  };
  return nodes.filter((node) => cost(node) < Infinity).sort((a, b) => cost(a) - cost(b))[0];
}
