import { hex } from "../../pcode/hex.ts";
import { printable } from "../text.ts";
import { labelsOf } from "./diagram.ts";
import { FONT_SIZE, type Layout, LINE_HEIGHT, PADDING, type PlacedNode, type RoutedEdge } from "./geometry.ts";
import { EDGE_STYLES, INK, NODE_COLOURS } from "./palette.ts";

const FONTS = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";
const BASELINE = 12;
const ARROW = { length: 8, halfWidth: 3.5 };

/** A picture that stands alone. The page shows the same one. */
export function toSvg({ title, width, height, nodes, edges }: Layout): string {
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONTS}" font-size="${FONT_SIZE}">`,
    `<title>${escapeXml(title)}</title>`,
    `<rect class="backdrop" width="${width}" height="${height}" fill="#fff"/>`,
    ...edges.map(drawEdge),
    ...nodes.map(drawNode),
    "</svg>\n",
  ].join("\n");
}

export function pathOf({ points: [start, ...rest] }: RoutedEdge): string {
  return `M${start.x},${start.y}C${rest.map(({ x, y }) => `${x},${y}`).join(" ")}`;
}

function drawEdge(edge: RoutedEdge): string {
  const { colour, isDashed } = EDGE_STYLES[edge.kind];
  const dashes = isDashed ? ' stroke-dasharray="5 3"' : "";
  return (
    `<g class="edge ${edge.kind}" color="${colour}">` +
    `<path d="${pathOf(edge)}" fill="none" stroke="currentColor" stroke-width="1.4"${dashes}/>` +
    `<polygon points="${arrowOf(edge)}" fill="currentColor"/></g>`
  );
}

function arrowOf({ points, tip }: RoutedEdge): string {
  const last = points[points.length - 1];
  const angle = Math.atan2(tip.y - last.y, tip.x - last.x);
  const corner = (side: number): string => {
    const x = tip.x - ARROW.length * Math.cos(angle) - side * ARROW.halfWidth * Math.sin(angle);
    const y = tip.y - ARROW.length * Math.sin(angle) + side * ARROW.halfWidth * Math.cos(angle);
    return `${x.toFixed(1)},${y.toFixed(1)}`;
  };
  return `${tip.x},${tip.y} ${corner(1)} ${corner(-1)}`;
}

function drawNode(node: PlacedNode): string {
  const { kind, x, y, width, height, lines } = node;
  const radius = kind === "input" || kind === "constant" ? 12 : 5;
  const dashes = node.hiddenCount ? ' stroke-dasharray="4 3"' : "";
  const labels = labelsOf(node).map((label, index) => {
    const top = PADDING.y + index * LINE_HEIGHT;
    const isBody = index > 0 && index < lines.length;
    const look = isBody
      ? `class="body" fill="${INK}"`
      : `fill="currentColor"${index === 0 ? ' font-weight="bold"' : ""}`;
    const text = `<text x="${PADDING.x}" y="${top + BASELINE}" ${look} xml:space="preserve">${escapeXml(label)}</text>`;
    const address = lines[index]?.address;
    if (address === undefined) return text;
    const stripe = `<rect x="1" y="${top}" width="${width - 2}" height="${LINE_HEIGHT}" fill="none"/>`;
    return `<g class="row" data-address="${hex(address)}">${stripe}${text}</g>`;
  });
  return (
    `<g class="node ${kind}" data-id="${escapeXml(node.id)}" transform="translate(${x} ${y})" color="${NODE_COLOURS[kind]}">` +
    `<rect class="frame" width="${width}" height="${height}" rx="${radius}" fill="#fff" stroke="currentColor"${dashes}/>` +
    `${labels.join("")}</g>`
  );
}

function escapeXml(text: string): string {
  return printable(text).replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
