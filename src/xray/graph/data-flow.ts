import type { BlockInfo, PcodeOpInfo, VarnodeInfo } from "../../api/enriched/types.ts";
import { hex } from "../../pcode/hex.ts";
import type { Diagram, DiagramEdge, DiagramNode, FunctionBody, Overlay } from "./diagram.ts";

/** Those whose first input is a space, a target or a placeholder, and so no data. */
const FORMAL_FIRST_INPUT = new Set(["LOAD", "STORE", "BRANCH", "CBRANCH", "CALL", "CALLOTHER", "RETURN", "INDIRECT"]);

const idOf = (opId: number): string => `op:${opId}`;

/** The simplified p-code. An op and its output share a node, and a constant has a node for each use. */
export function dataFlowDiagram(body: FunctionBody, overlays: readonly Overlay[]): Diagram {
  const { pcodeOps, varnodes } = body;
  const nodes = new Map<string, DiagramNode>();
  const edges: DiagramEdge[] = [];
  const add = (node: DiagramNode): string => {
    nodes.set(node.id, node);
    return node.id;
  };
  for (const op of pcodeOps) {
    if (op.opcode === "BRANCH" && !overlays.includes("control")) continue;
    const to = add(opNode(op, varnodes));
    for (const [inputIndex, varnodeId] of op.inputVarnodeIds.entries()) {
      const input = varnodes[varnodeId];
      if (input.space === "iop") {
        if (overlays.includes("iop")) edges.push({ from: idOf(input.targetOpId), to, kind: "iop" });
      } else if (input.space === "fspec") {
        if (overlays.includes("call")) edges.push({ from: to, to: add(calleeNode(input)), kind: "call" });
      } else if (inputIndex > 0 || !FORMAL_FIRST_INPUT.has(op.opcode)) {
        const from = input.definingOpId === null ? add(leafNode(input, op)) : idOf(input.definingOpId);
        edges.push({ from, to, kind: "data", inputIndex });
      }
    }
  }
  const control = overlays.includes("control") ? body.blocks.flatMap((block) => controlEdges(block, body)) : [];
  return {
    kind: "pcode",
    title: `Data flow of ${body.name}`,
    nodes: [...nodes.values()],
    edges: [...edges, ...control],
  };
}

/** A short name for a value: what the C calls it, or else where it lives. */
export function nameOfVarnode(varnode: VarnodeInfo): string {
  const name = varnode.symbolName ?? varnode.variableName ?? varnode.registerName;
  if (name !== null) return name;
  if (varnode.space === "unique") return `t${varnode.id}`;
  if (varnode.space === "iop") return `op ${varnode.targetOpId}`;
  if (varnode.space !== "const") return `${varnode.space}[${hex(varnode.offset)}]`;
  const signed = BigInt.asIntN(varnode.size * 8, varnode.offset);
  const shown = varnode.size >= 4 && signed < 0n && signed >= -0x10000n ? signed : varnode.offset;
  return shown > -10n && shown < 10n ? `${shown}` : hex(shown);
}

function describe(varnode: VarnodeInfo): string {
  return `${nameOfVarnode(varnode)}: ${varnode.type?.name ?? varnode.size}`;
}

function opNode(op: PcodeOpInfo, varnodes: readonly VarnodeInfo[]): DiagramNode {
  const callee = op.opcode === "CALL" ? ` ${nameOfVarnode(varnodes[op.inputVarnodeIds[0]])}` : "";
  const heading = { text: `${op.operationName ?? op.opcode}${callee}` };
  const node = { id: idOf(op.id), kind: op.family, address: op.instructionAddress, opId: op.id };
  if (op.outputVarnodeId === null) return { ...node, lines: [heading] };
  return { ...node, varnodeId: op.outputVarnodeId, lines: [heading, { text: describe(varnodes[op.outputVarnodeId]) }] };
}

function leafNode(varnode: VarnodeInfo, user: PcodeOpInfo): DiagramNode {
  const { id: varnodeId } = varnode;
  if (varnode.flags.isInput) {
    return {
      id: `varnode:${varnodeId}`,
      kind: "input",
      lines: [{ text: describe(varnode) }],
      address: null,
      varnodeId,
    };
  }
  return {
    id: `varnode:${varnodeId}@${user.id}`,
    kind: "constant",
    lines: [{ text: nameOfVarnode(varnode) }],
    address: user.instructionAddress,
    opId: user.id,
    varnodeId,
  };
}

function calleeNode(target: VarnodeInfo): DiagramNode {
  const text = nameOfVarnode(target);
  return { id: `callee:${text}`, kind: "function", lines: [{ text }], address: null };
}

/** From a block's last op to the first op of each successor. */
function controlEdges(block: BlockInfo, { blocks, pcodeOps }: FunctionBody): DiagramEdge[] {
  const last = pcodeOps[block.opIds[block.opIds.length - 1]];
  return block.successorIds.map((successor, index) => ({
    from: idOf(last.id),
    to: idOf(blocks[successor].opIds[0]),
    kind: last.opcode !== "CBRANCH" ? "control" : index === 0 ? "true" : "false",
  }));
}
