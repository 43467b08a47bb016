import type { CallPartner } from "../../api/binary-types.ts";
import { hex } from "../../pcode/hex.ts";
import type { Diagram, DiagramEdge, DiagramNode } from "./diagram.ts";

export type Call = readonly [caller: CallPartner, callee: CallPartner];

/** `functions` are shown even if nothing calls them; one alone is marked as the subject. */
export function callDiagram(functions: readonly CallPartner[], calls: readonly Call[]): Diagram {
  const subject = functions.length === 1 ? functions[0] : null;
  const nodes = new Map<string, DiagramNode>();
  const add = ({ name, address }: CallPartner): string => {
    const id = address === null ? `import:${name}` : `function:${hex(address)}`;
    const kind = address === null ? "import" : address === subject?.address ? "entry" : "function";
    nodes.set(id, { id, kind, lines: [{ text: name }], address });
    return id;
  };
  for (const partner of functions) add(partner);
  const edges = new Map<string, DiagramEdge>();
  for (const [caller, callee] of calls) {
    const [from, to] = [add(caller), add(callee)];
    edges.set(`${from} ${to}`, { from, to, kind: "call" });
  }
  const title = subject === null ? "Calls" : `Calls to and from ${subject.name}`;
  return { kind: "calls", title, nodes: [...nodes.values()], edges: [...edges.values()] };
}

export function callsAround(
  subject: CallPartner,
  callers: readonly CallPartner[],
  callees: readonly CallPartner[],
): Call[] {
  return [...callers.map((caller): Call => [caller, subject]), ...callees.map((callee): Call => [subject, callee])];
}
