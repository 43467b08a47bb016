import { arrayOf, intType } from "../abi/types.ts";
import { calleeOf, liveCalls } from "../analysis/calls.ts";
import type { Environment, Unit } from "../analysis/environment.ts";
import type { Flow } from "../analysis/flow.ts";
import { analyze, type Observer } from "../analysis/passes.ts";
import { PROBLEM_CODES } from "../analysis/problems.ts";
import { toIdentifier } from "../c/identifiers.ts";
import { type Lowered, lower } from "../c/lower.ts";
import { printFunction } from "../c/print.ts";
import { externalReference, type Naming } from "../c/scope.ts";
import type { Expression } from "../c/tree.ts";
import { Exit } from "../ir/function.ts";
import { Graph } from "../ir/graph.ts";
import { printIr } from "../ir/print.ts";
import { verifyIr } from "../ir/verify.ts";
import type { Varnode } from "../pcode/raw.ts";
import { registersWrittenBy } from "./clobbers.ts";
import type { BareRequest, DebugOptions, Outcome } from "./outcome.ts";

const MAX_STRING_LENGTH = 4096;

/** Its storage is reused: functions are decompiled one at a time, and no result refers to it. */
let sharedGraph: Graph | undefined;

/** Decompiles one function of which only the bytes are known. */
export function decompileBare(request: BareRequest): Outcome {
  const observer = observerFor(request.debug ?? {});
  const { unit, flow, lowered } = buildTree(request, observer);
  const { fn, findings } = unit;
  const { tree, parameters } = lowered;
  return {
    name: tree.name,
    entry: request.entry,
    size: flow.sites.reduce((sum, { instruction }) => sum + (instruction?.span ?? 0), 0),
    ...observer.time("print", () => printFunction(tree)),
    convention: request.target.abi.defaultConvention.name,
    parameters: parameters.map(({ local, storage }) => ({ name: local.name, type: local.type, location: storage })),
    returnType: tree.type.returnType,
    isNoreturn: fn.missingCode.size === 0 && fn.blocks.every(({ exit }) => exit !== Exit.Return),
    locals: tree.locals.map(({ name, type }) => ({ name, type, location: null })),
    callSites: liveCalls(fn).map((call) => ({ address: call.address, target: calleeOf(fn, call) })),
    jumpTables: flow.blocks
      .filter(({ block }) => block.index >= 0 && block.exit === Exit.Switch)
      .map(({ block, runs }) => ({
        address: runs[runs.length - 1].site.address,
        targets: block.successors.map(({ address }) => address),
      })),
    valueCount: fn.graph.count - 1,
    hasUnreachableBlocks: flow.blocks.some(({ block, start }) => block.index < 0 && start === 0),
    problems: findings.all.map((finding) => ({
      ...finding,
      phase: finding.code === "unsupported_operation" ? "emit" : "analyze",
      severity: PROBLEM_CODES[finding.code],
    })),
  };
}

/** The stages behind `decompileBare`. The graph is valid until the next call. */
export function buildTree(request: BareRequest, observer: Observer): { unit: Unit; flow: Flow; lowered: Lowered } {
  const { entry, context, sizeHint, budget } = request;
  const deadline = performance.now() + (budget.timeoutMs ?? Infinity);
  const environment = bareEnvironment(request);
  const naming = bareNaming(request, environment);
  sharedGraph ??= new Graph();
  const { unit, flow } = analyze(
    environment,
    { entry, context, sizeHint, maxInstructions: budget.maxInstructions, deadline },
    sharedGraph,
    observer,
  );
  return { unit, flow, lowered: observer.time("lower", () => lower(unit, naming.functionName(entry), naming)) };
}

function observerFor({ time, dump, verify }: DebugOptions): Observer {
  return {
    time(name, run) {
      if (time === undefined) return run();
      const start = performance.now();
      const result = run();
      time(name, performance.now() - start);
      return result;
    },
    inspect(name, { fn }) {
      dump?.(name, printIr(fn)); // Before verifying: broken IR is the dump most wanted.
      if (verify) verifyIr(fn, name);
    },
  };
}

function bareEnvironment({ target, memory, symbols, context }: BareRequest): Environment {
  const written = new Map<bigint, Varnode[] | null>();
  const functions = new Map(
    symbols.filter(({ kind }) => kind === "function").map((symbol) => [target.codeAt(symbol.address).address, symbol]),
  );
  return {
    target,
    memory,
    functionName: (address) => functions.get(address)?.name,
    isNoreturn: (address) => functions.get(address)?.isNoreturn ?? false,
    isConstant: (address) => memory.regionAt(address)?.isReadOnly ?? false,
    writtenBy(callee) {
      if (!written.has(callee)) written.set(callee, registersWrittenBy(target, memory, callee, context));
      return written.get(callee) ?? null;
    },
  };
}

function bareNaming({ symbols, memory }: BareRequest, environment: Environment): Naming {
  const names = new Map(symbols.map(({ address, name }) => [address, name]));
  const bytes = arrayOf(intType(1, false), 0);
  const stringAt = (address: bigint): Expression | undefined => {
    const region = memory.regionAt(address);
    if (!region?.isReadOnly) return undefined;
    const start = Number(address - region.address);
    const text = region.bytes.subarray(start, start + MAX_STRING_LENGTH);
    const end = text.findIndex((byte) => (byte < 0x20 && byte !== 0x09 && byte !== 0x0a) || byte > 0x7e);
    if (end < 2 || text[end] !== 0) return undefined;
    const character = { ...intType(1, environment.target.abi.model.isCharSigned), name: "char" };
    return { kind: "string", type: arrayOf(character, end + 1), bytes: text.subarray(0, end), address };
  };
  const dataName = (address: bigint): string => {
    const name = environment.functionName(address) === undefined ? names.get(address) : undefined;
    return name === undefined ? `data_${address.toString(16)}` : toIdentifier(name);
  };
  return {
    functionName: (address) => toIdentifier(environment.functionName(address) ?? `func_${address.toString(16)}`),
    data: (address) => externalReference({ name: dataName(address), type: bytes, address, isNoreturn: false }),
    string: stringAt,
  };
}
