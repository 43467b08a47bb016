import { MultiDirectedGraph } from "graphology";

export function graphClass(): typeof MultiDirectedGraph {
  return MultiDirectedGraph;
}
