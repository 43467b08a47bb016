import { printable } from "../text.ts";
import { type Diagram, labelsOf } from "./diagram.ts";
import { EDGE_STYLES, NODE_COLOURS } from "./palette.ts";

/** The diagram in Graphviz's language. Nodes are numbered, so that text from a binary stands in labels alone. */
export function toDot({ kind, title, nodes, edges }: Diagram): string {
  const indexOf = new Map(nodes.map(({ id }, index) => [id, index]));
  const nodeLines = nodes.map((node, index) => {
    const label = labelsOf(node).map((line) => `${escapeLabel(line)}\\l`);
    return `  n${index} [label="${label.join("")}", color="${NODE_COLOURS[node.kind]}", class="${node.kind}"];`;
  });
  const edgeLines = edges.map((edge) => {
    const { colour, isDashed } = EDGE_STYLES[edge.kind];
    const look = `color="${colour}", style=${isDashed ? "dashed" : "solid"}, class="${edge.kind}"`;
    const label = edge.kind === "true" || edge.kind === "false" ? `, label="${edge.kind}"` : "";
    return `  n${indexOf.get(edge.from)} -> n${indexOf.get(edge.to)} [${look}${label}];`;
  });
  return [
    `digraph ${kind} {`,
    `  graph [label="${escapeLabel(printable(title))}", labelloc=t, rankdir=${kind === "calls" ? "LR" : "TB"}];`,
    '  node [shape=box, style=rounded, fontname="monospace"];',
    ...nodeLines,
    ...edgeLines,
    "}\n",
  ].join("\n");
}

/** Graphviz expands backslash sequences and HTML entities in a label. */
function escapeLabel(text: string): string {
  return text.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
}
