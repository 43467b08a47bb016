import { type DiagramEdge, type DiagramKind, type DiagramNode, labelsOf } from "./diagram.ts";

export const FONT_SIZE = 12;
/** No common monospaced font is wider. */
const CHARACTER_WIDTH = 7.25;
export const LINE_HEIGHT = 16;
export const PADDING = { x: 9, y: 5 };

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** In pixels, from the top left. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

export interface PlacedNode extends DiagramNode, Box {}

export interface RoutedEdge extends DiagramEdge {
  /** A start, then three points for each cubic Bézier segment. */
  readonly points: readonly Point[];
  /** The tip of the arrow, a little beyond the last point. */
  readonly tip: Point;
}

export interface Layout {
  readonly kind: DiagramKind;
  readonly title: string;
  readonly width: number;
  readonly height: number;
  readonly nodes: readonly PlacedNode[];
  readonly edges: readonly RoutedEdge[];
}

export function sizeOf(node: DiagramNode): Pick<Box, "width" | "height"> {
  const labels = labelsOf(node);
  const columns = labels.reduce((widest, label) => Math.max(widest, columnsOf(label)), 0);
  return {
    width: Math.ceil(columns * CHARACTER_WIDTH) + 2 * PADDING.x,
    height: labels.length * LINE_HEIGHT + 2 * PADDING.y,
  };
}

/** From the East Asian blocks on, a character may take two columns. */
function columnsOf(label: string): number {
  return label.length + (label.match(/[\u2e80-\ud7ff\uf900-\uffef]/g)?.length ?? 0);
}
