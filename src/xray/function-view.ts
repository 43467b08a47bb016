import type { Binary } from "../api/binary.ts";
import type { CallPartner } from "../api/binary-types.ts";
import type { DecompileResult } from "../api/decompile-result.ts";
import type { TokenInfo } from "../api/enriched/types.ts";
import type { ErrorItem, FunctionInfo, WarningItem } from "../api/result-types.ts";
import { hex } from "../pcode/hex.ts";
import type { FunctionBody } from "./graph/diagram.ts";
import { withJumps } from "./jumps.ts";

/** All that the viewer and the graphs show of a function. It survives a structured clone. */
export interface FunctionView extends FunctionBody {
  readonly cCode: string;
  readonly tokens: readonly TokenInfo[];
  readonly info: FunctionInfo;
  readonly callees: readonly CallPartner[];
  readonly warnings: readonly WarningItem[];
  readonly error: ErrorItem | null;
}

/** A function that the engine gave up on has no enriched output, and so an empty view with its error. */
export function toFunctionView(binary: Binary, result: DecompileResult): FunctionView {
  const { cCode, functionInfo: info, enriched, warnings, error } = result;
  const varnodes = enriched?.pcode.varnodes ?? [];
  const callees = new Map<bigint | string, CallPartner>();
  for (const { callSiteIndex, symbolName, offset } of varnodes.filter((varnode) => varnode.space === "fspec")) {
    const [name, address] = [symbolName ?? hex(offset), info.callSites[callSiteIndex].targetAddress];
    callees.set(address ?? name, { name, address });
  }
  return {
    name: info.name,
    address: info.entryAddress,
    instructions: enriched === null ? [] : withJumps(enriched, info, binary.disassemble(info.entryAddress)),
    blocks: enriched?.blocks ?? [],
    pcodeOps: enriched?.pcode.pcodeOps ?? [],
    varnodes,
    tokens: enriched?.tokens ?? [],
    cCode,
    info,
    callees: [...callees.values()],
    warnings,
    error,
  };
}
