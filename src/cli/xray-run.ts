import { basename } from "node:path";
import type { Command } from "commander";
import { InvalidArgumentError } from "../api/errors.ts";
import { formatEdits, parseEdits } from "../edits/edits.ts";
import { decodeText } from "../formats/index.ts";
import { DecompilerSession } from "../node/session.ts";
import { DEBUG_FILE, type FileSettings, INPUT_FILE, type SiteConfig } from "../xray/site-config.ts";
import { dumpLayout } from "./graph-run.ts";
import { hex, readInput, report, toJson } from "./io.ts";
import { budgetOf, functionsWanted, type InputOptions, openBinary, readCode, readDeclarationsFile } from "./options.ts";
import { print } from "./output.ts";
import { openInBrowser, serve } from "./xray-server.ts";
import { buildSite, exportSite } from "./xray-site.ts";

export async function xray(file: string | undefined, options: XrayOptions, program: Command): Promise<void> {
  const { runtimeDataDir, json } = options;
  if (options.out !== undefined && !options.layoutDump) throw new InvalidArgumentError("--out goes with --layout-dump");
  if (options.listTargets) {
    const flags = [...(json ? ["--json"] : []), ...(runtimeDataDir ? ["--runtime-data-dir", runtimeDataDir] : [])];
    await program.parseAsync(["targets", ...flags], { from: "user" });
  } else if (options.layoutDump) {
    if (file === undefined) throw new InvalidArgumentError("--layout-dump needs a file");
    await dumpLayout(file, { ...options, kind: "pcode", output: options.out });
  } else {
    await publish(file, options);
  }
}

async function publish(file: string | undefined, options: XrayOptions): Promise<void> {
  const [start] = functionsWanted(options);
  if (file === undefined && (start ?? options.edits ?? options.declarations ?? options.languageId) !== undefined)
    throw new InvalidArgumentError("those options describe a file, and none is named");
  const inputs = file === undefined ? new Map() : checkedInputs(file, options);
  const config: SiteConfig = {
    title: options.title,
    startsWithOverlays: options.cpg ?? false,
    analysisBudget: budgetOf(options),
    file: file === undefined ? undefined : settingsOf(file, options),
    start: typeof start === "bigint" ? hex(start) : start,
  };
  const site = buildSite(config, inputs, options.runtimeDataDir);
  if (options.export !== undefined) {
    exportSite(site, options.export);
    report(`wrote the viewer to ${options.export}; any web server can serve it`);
    return;
  }
  const url = await serve(site, options.port);
  print(options.json ? toJson({ url }) : `${url}\n`);
  report("X-Ray is running; Ctrl+C stops it");
  if (options.open) openInBrowser(url);
}

/** The file is opened here first, so that a mistake shows where it was made. */
function checkedInputs(file: string, options: XrayOptions): Map<string, Uint8Array> {
  const bytes = readCode(file, options);
  const binary = openBinary(new DecompilerSession({ runtimeDataDir: options.runtimeDataDir }), file, bytes, options);
  for (const wanted of functionsWanted(options)) binary.calleesOf(wanted);
  const inputs = new Map([[INPUT_FILE, bytes]]);
  return options.debugFile === undefined ? inputs : inputs.set(DEBUG_FILE, readInput(options.debugFile));
}

function settingsOf(file: string, options: XrayOptions): FileSettings {
  const { languageId, compilerSpec, baseAddress, member, keepStackProtector, edits } = options;
  return {
    name: file === "-" ? "standard input" : basename(file),
    languageId,
    compilerSpec,
    baseAddress: baseAddress === undefined ? undefined : hex(baseAddress),
    member,
    keepStackProtector,
    hasDebugFile: options.debugFile !== undefined,
    declarations: readDeclarationsFile(options),
    edits: edits === undefined ? undefined : formatEdits(parseEdits(decodeText(readInput(edits)))),
  };
}

export interface XrayOptions extends InputOptions {
  readonly port?: number;
  readonly open: boolean;
  readonly title?: string;
  readonly listTargets?: boolean;
  readonly cpg?: boolean;
  readonly layoutDump?: boolean;
  readonly out?: string;
  readonly export?: string;
}
