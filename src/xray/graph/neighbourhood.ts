import type { Diagram } from "./diagram.ts";

/** Layout time grows with edges as well, so a node's edges count against the limit. */
const EDGES_FOR_A_NODE = 1.6;
/** All that a large switch or a much-used value leads to would crowd out what is really near. */
const MAX_FAN = 16;

/** At most `limit` nodes, the nearest to `focusId` first. A diagram within the limit is returned as it is. */
export function neighbourhood(diagram: Diagram, focusId: string | undefined, limit: number): Diagram {
  if (diagram.nodes.length <= limit) return diagram;
  const neighbours = new Map(diagram.nodes.map(({ id }) => [id, new Set<string>()]));
  for (const { from, to } of diagram.edges) neighbours.get(from)?.add(to);
  for (const { from, to } of diagram.edges) neighbours.get(to)?.add(from);
  const around = (id: string): string[] => [...(neighbours.get(id) ?? [])];

  const kept = new Set<string>();
  let edgeCount = 0;
  const isFull = (): boolean => kept.size >= limit || edgeCount >= limit * EDGES_FOR_A_NODE;
  // Data flow falls into pieces: once one is used up, go on with those that follow it in the code.
  const focus = Math.max(
    0,
    diagram.nodes.findIndex(({ id }) => id === focusId),
  );
  for (let step = 0; step < diagram.nodes.length && !isFull(); step++) {
    const queue = new Set([diagram.nodes[(focus + step) % diagram.nodes.length].id]);
    for (const id of queue) {
      if (isFull() || kept.has(id)) break;
      kept.add(id);
      const others = around(id);
      const spreads = queue.size === 1 || others.length <= MAX_FAN;
      for (const other of others) {
        if (kept.has(other)) edgeCount++;
        else if (spreads) queue.add(other);
      }
    }
  }
  return {
    ...diagram,
    nodes: diagram.nodes
      .filter(({ id }) => kept.has(id))
      .map((node) => ({ ...node, hiddenCount: around(node.id).filter((other) => !kept.has(other)).length })),
    edges: diagram.edges.filter(({ from, to }) => kept.has(from) && kept.has(to)),
  };
}
