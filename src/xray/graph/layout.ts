import { type Format, Graphviz } from "@hpcc-js/wasm-graphviz";
import type { Diagram, DiagramKind } from "./diagram.ts";
import { type Layout, type Point, sizeOf } from "./geometry.ts";

const POINTS_IN_AN_INCH = 72;
const MARGIN = 16;
/** Beyond this many edges, routing them around the nodes takes Graphviz minutes. */
const MAX_ROUTED_EDGES = 1500;

const SPACING: Readonly<Record<DiagramKind, string>> = {
  cfg: "nodesep=0.35 ranksep=0.5",
  pcode: "nodesep=0.2 ranksep=0.36",
  calls: "nodesep=0.12 ranksep=0.9 rankdir=LR",
};

/** The fields that we read of Graphviz's `json0` format. */
interface GraphvizOutput {
  readonly bb: string;
  readonly objects?: readonly { readonly name: string; readonly pos: string }[];
  readonly edges?: readonly { readonly id: string; readonly pos?: string }[];
}

/** Places the nodes and routes the edges. Graphviz sees only numbered boxes, never text from a binary. */
export async function layOut(diagram: Diagram): Promise<Layout> {
  const sizes = diagram.nodes.map(sizeOf);
  const output = await runGraphviz(skeleton(diagram, sizes));
  const [left, bottom, right, top] = output.bb.split(",").map(Number);
  const toPoint = (text: string): Point => {
    const [x, y] = text.split(",").slice(-2).map(Number);
    return { x: round(x - left + MARGIN), y: round(top - y + MARGIN) };
  };
  const centres = new Map(output.objects?.map(({ name, pos }) => [Number(name), toPoint(pos)]));
  const splines = new Map(output.edges?.map(({ id, pos }) => [Number(id), pos?.split(" ").map(toPoint)]));
  const nodes = diagram.nodes.map((node, index) => {
    const { width, height } = sizes[index];
    const { x, y } = centres.get(index) as Point;
    return { ...node, x: round(x - width / 2), y: round(y - height / 2), width, height };
  });
  const centreOf = new Map(diagram.nodes.map(({ id }, index) => [id, centres.get(index) as Point]));
  const edges = diagram.edges.map((edge, index) => {
    const [from, to] = [centreOf.get(edge.from), centreOf.get(edge.to)] as Point[];
    // An edge that Graphviz gave up on is still an edge: it becomes a straight line.
    const [tip, ...points] = splines.get(index) ?? [to, from, from, to, to];
    return { ...edge, points, tip };
  });
  const { kind, title } = diagram;
  return {
    kind,
    title,
    width: round(right - left + 2 * MARGIN),
    height: round(top - bottom + 2 * MARGIN),
    nodes,
    edges,
  };
}

/** Starts Graphviz, so that the first layout does not wait for it. */
export async function prepareLayout(): Promise<void> {
  await runGraphviz("digraph { 0 -> 1 }");
}

async function runGraphviz(source: string): Promise<GraphvizOutput> {
  const graphviz = await Graphviz.load();
  try {
    // Its types leave out this format, which is `json` without the drawing operations.
    return JSON.parse(graphviz.layout(source, "json0" as Format, "dot"));
  } catch (error) {
    // After a crash its memory cannot be trusted.
    Graphviz.unload();
    throw error;
  }
}

function skeleton({ kind, nodes, edges }: Diagram, sizes: readonly { width: number; height: number }[]): string {
  const indexOf = new Map(nodes.map(({ id }, index) => [id, index]));
  const inches = (pixels: number): string => (pixels / POINTS_IN_AN_INCH).toFixed(3);
  const effort = edges.length > MAX_ROUTED_EDGES ? "splines=line mclimit=0.05 nslimit=0.2" : "mclimit=0.5 nslimit=4";
  return [
    `digraph { graph [${SPACING[kind]} ${effort}] node [shape=box fixedsize=true label=""] edge [arrowsize=0.7]`,
    ...sizes.map(({ width, height }, index) => `${index} [width=${inches(width)} height=${inches(height)}]`),
    ...edges.map(({ from, to }, index) => `${indexOf.get(from)} -> ${indexOf.get(to)} [id=${index}]`),
    "}",
  ].join("\n");
}

function round(value: number): number {
  return Math.round(value * 10) / 10;
}
