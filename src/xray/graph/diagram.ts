import type { BlockInfo, OpFamily, PcodeOpInfo, VarnodeInfo } from "../../api/enriched/types.ts";
import type { Step } from "../jumps.ts";
import { printable, shorten } from "../text.ts";

export const DIAGRAM_KINDS = ["cfg", "pcode", "calls"] as const;
export type DiagramKind = (typeof DIAGRAM_KINDS)[number];

/** The edges that make a data-flow graph a code property graph. */
export const OVERLAYS = ["control", "call", "iop"] as const;
export type Overlay = (typeof OVERLAYS)[number];

export type NodeKind = "block" | "entry" | "input" | "constant" | "function" | "import" | OpFamily;
export type EdgeKind = "true" | "false" | "jump" | "case" | "data" | Overlay;

export interface DiagramLine {
  readonly text: string;
  /** Of the instruction that it shows. */
  readonly address?: bigint;
}

export interface DiagramNode {
  readonly id: string;
  readonly kind: NodeKind;
  /** The first is its heading. */
  readonly lines: readonly DiagramLine[];
  readonly address: bigint | null;
  readonly opId?: number;
  readonly varnodeId?: number;
  /** How many of its neighbours are left out. */
  readonly hiddenCount?: number;
}

export interface DiagramEdge {
  readonly from: string;
  readonly to: string;
  readonly kind: EdgeKind;
  readonly inputIndex?: number;
}

/** A graph to draw, whatever it shows. Its first node is where a reader starts. */
export interface Diagram {
  readonly kind: DiagramKind;
  readonly title: string;
  readonly nodes: readonly DiagramNode[];
  readonly edges: readonly DiagramEdge[];
}

/** The part of enriched output that diagrams show. */
export interface FunctionBody {
  readonly name: string;
  readonly address: bigint;
  readonly instructions: readonly Step[];
  readonly blocks: readonly BlockInfo[];
  readonly pcodeOps: readonly PcodeOpInfo[];
  readonly varnodes: readonly VarnodeInfo[];
}

const MAX_LINE_LENGTH = 64;

/** What a picture shows of a node. */
export function labelsOf({ lines, hiddenCount }: DiagramNode): string[] {
  const labels = lines.map(({ text }) => shorten(printable(text), MAX_LINE_LENGTH));
  return hiddenCount ? [...labels, `+${hiddenCount} not shown`] : labels;
}
