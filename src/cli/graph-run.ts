import { extname } from "node:path";
import type { Binary } from "../api/binary.ts";
import { DecompileFailedError, InvalidArgumentError } from "../api/errors.ts";
import { DecompilerSession } from "../node/session.ts";
import { toFunctionView } from "../xray/function-view.ts";
import { type Call, callDiagram, callsAround } from "../xray/graph/calls.ts";
import { controlFlowDiagram } from "../xray/graph/control-flow.ts";
import { dataFlowDiagram } from "../xray/graph/data-flow.ts";
import { type Diagram, OVERLAYS } from "../xray/graph/diagram.ts";
import { toDot } from "../xray/graph/dot.ts";
import type { Layout } from "../xray/graph/geometry.ts";
import { neighbourhood } from "../xray/graph/neighbourhood.ts";
import { pathOf, toSvg } from "../xray/graph/svg.ts";
import { report, reportWarnings, toJson } from "./io.ts";
import { budgetOf, functionsWanted, type InputOptions, openBinary, readCode } from "./options.ts";
import { checkOutput, writeOutput } from "./output.ts";

/** Graphviz needs minutes for a few thousand. */
const MAX_NODES_LAID_OUT = 1000;
const FORMATS: Readonly<Record<string, GraphOptions["format"]>> = {
  ".svg": "svg",
  ".dot": "dot",
  ".gv": "dot",
  ".json": "json",
};

export async function graph(file: string, options: GraphOptions): Promise<void> {
  const format = formatOf(options);
  const diagram = diagramOf(file, options, format === "svg" ? MAX_NODES_LAID_OUT : Infinity);
  const text = format === "svg" ? toSvg(await layOut(diagram)) : format === "dot" ? toDot(diagram) : toJson(diagram);
  writeOutput(text, options.output, file);
}

/** The boxes and paths of the p-code graph. */
export async function dumpLayout(file: string, options: GraphOptions): Promise<void> {
  const layout = await layOut(diagramOf(file, options, MAX_NODES_LAID_OUT));
  const edges = layout.edges.map((edge) => ({ ...edge, path: pathOf(edge) }));
  writeOutput(toJson({ ...layout, edges }), options.output, file);
}

function formatOf({ format, json, output }: GraphOptions): NonNullable<GraphOptions["format"]> {
  const chosen =
    format ?? (json ? "json" : output === undefined || output === "-" ? "svg" : FORMATS[extname(output).toLowerCase()]);
  if (chosen !== undefined) return chosen;
  throw new InvalidArgumentError(`${output} ends in none of .svg, .dot and .json; name the format with --format`);
}

async function layOut(diagram: Diagram): Promise<Layout> {
  return (await import("../xray/graph/layout.ts")).layOut(diagram);
}

function diagramOf(file: string, options: GraphOptions, usualLimit: number): Diagram {
  const bytes = readCode(file, options);
  checkOutput(options.output, file);
  const binary = openBinary(new DecompilerSession({ runtimeDataDir: options.runtimeDataDir }), file, bytes, options);
  const whole = wholeDiagram(binary, options);
  const part = neighbourhood(whole, undefined, options.maxNodes ?? usualLimit);
  reportWarnings(binary.warnings);
  if (part !== whole) {
    report(`warning: only ${part.nodes.length} of ${whole.nodes.length} nodes are shown; raise --max-nodes for more`);
    process.exitCode = 1;
  }
  return part;
}

function wholeDiagram(binary: Binary, options: GraphOptions): Diagram {
  const [wanted, ...others] = functionsWanted(options);
  if (others.length > 0) throw new InvalidArgumentError("a graph shows one function; give --function once");
  if (wanted === undefined && options.kind === "calls") {
    const { functions } = binary;
    const calls = functions.flatMap((caller) =>
      binary.calleesOf(caller.address).map((callee): Call => [caller, callee]),
    );
    return callDiagram(functions, calls);
  }
  const target = wanted ?? (binary.format === "raw" ? binary.entryAddress : null);
  if (target === null)
    throw new InvalidArgumentError("name a function with --function; `flatline functions` lists them");
  const view = toFunctionView(
    binary,
    binary.decompileFunction(target, { enriched: true, analysisBudget: budgetOf(options) }),
  );
  if (view.instructions.length === 0) throw new DecompileFailedError(view.error?.message ?? "the function has no code");
  reportWarnings(view.warnings);
  if (!view.info.isComplete) process.exitCode = 1;
  switch (options.kind) {
    case "cfg":
      return controlFlowDiagram(view);
    case "pcode":
      return dataFlowDiagram(view, options.cpg ? OVERLAYS : []);
    case "calls":
      return callDiagram([view], callsAround(view, binary.callersOf(view.address), view.callees));
  }
}

export interface GraphOptions extends InputOptions {
  readonly kind: "cfg" | "pcode" | "calls";
  readonly format?: "svg" | "dot" | "json";
  readonly output?: string;
  readonly cpg?: boolean;
  readonly maxNodes?: number;
}
