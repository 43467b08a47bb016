// Makes the state that a pass works on, from a case's IR or from its machine code.

import { parseDeclarations } from "../../src/abi/declarations/parse.ts";
import { Graph } from "../../src/ir/graph.ts";
import { parseIr } from "../../src/ir/parse.ts";
import { verifyIr } from "../../src/ir/verify.ts";
import { noFlowFacts } from "../../src/lift/flow-types.ts";
import { targetOf } from "../../src/lift/linkage.ts";
import { liftRound } from "../../src/pipeline/analyse.ts";
import { bareProgram } from "../../src/pipeline/bare.ts";
import { Observer } from "../../src/pipeline/observer.ts";
import { runPasses } from "../../src/pipeline/passes/driver.ts";
import { LOCAL_PASSES } from "../../src/pipeline/passes/local.ts";
import { createTarget } from "../../src/processors/index.ts";
import { View } from "../../src/program/view.ts";
import { inferPossibleBits } from "../../src/simplify/known-bits.ts";
import { initialState } from "../../src/state/function-state.ts";
import { declaredPrototype } from "../../src/state/prototype.ts";
import { RegisterUse } from "../../src/state/register-use.ts";
import { catalog } from "../support/languages.ts";

const TARGETS = {
  x86_64: ["x86:LE:64:default", "gcc"],
  i686: ["x86:LE:32:default", "gcc"],
  win32: ["x86:LE:32:default", "windows"],
  armel: ["ARM:LE:32:v5t", "default"],
  powerpc64: ["PowerPC:BE:64:default", "default"],
};
const [ENTRY, TEXT] = [0x1000n, 0x3000n];

const region = (address, bytes, isReadOnly) => ({
  address,
  bytes,
  size: bytes.length,
  isReadOnly,
  isVolatile: false,
  isExecutable: true,
});

/** A bare program that holds the code at 0x1000 and the text at 0x3000. Further settings make it answer as a file does. */
export function environmentFor(settings, code = "") {
  const [languageId, compiler] = TARGETS[settings.target ?? "x86_64"];
  const target = createTarget(catalog.language(languageId), catalog.compilerSpec(languageId, compiler), compiler);
  const program = bareProgram({
    target,
    regions: [
      region(ENTRY, Buffer.from(code.replace(/#.*|\s/g, ""), "hex"), false),
      region(TEXT, Buffer.from(`${settings.text ?? ""}\0`), true),
    ],
    tailPadding: null,
    context: target.language.defaultContext,
    symbols: settings.function === undefined ? [] : [namedFunction(settings.function)],
    declarations: parseDeclarations(settings.declarations ?? "", target.abi.model),
    keepsStackProtector: false,
  });
  const isSetting = (key) => (address) => settings[key] !== undefined && address === BigInt(settings[key]);
  const environment = {
    ...new View(program, { pointers: [], main: null }).environment,
    isBare: settings.file === undefined,
    hasAbsoluteAddresses: settings.address !== undefined,
    isAddress: isSetting("address"),
    isLinkageBase: isSetting("linkage base"),
    endsAtCopy: isSetting("copy at"),
    threadOffset: settings["thread offset"] === undefined ? null : BigInt(settings["thread offset"]),
  };
  return { program, environment };
}

function namedFunction(text) {
  const [name, address] = text.split(" at ");
  return { name, address: BigInt(address), kind: "function", isNoreturn: false };
}

function requestFor({ size }, environment) {
  const context = environment.target.language.defaultContext;
  const sizeHint = size === undefined ? null : Number(size);
  return { entry: ENTRY, context, sizeHint, maxInstructions: 1000, deadline: Infinity, calleeUpdates: new Map() };
}

export function parse(text, environment) {
  const fn = parseIr(text, environment.target.language, inferPossibleBits);
  verifyIr(fn, "the parser");
  return fn;
}

/** It serves as a `Round` and as a `Binding`. The declaration of `subject` is the function's own. */
export function subjectFromIr(text, settings, { program, environment }) {
  const { locations } = environment;
  const state = initialState(parse(text, environment), environment, Infinity);
  const prototypeOf = (declared) => (declared && declaredPrototype(declared.type, locations)) ?? null;
  for (const { value } of state.fn.calls) {
    const target = targetOf(state.fn, state.fn.graph.list(value)[0]);
    const callee = target === undefined ? null : environment.callee(target);
    const prototype = prototypeOf(callee?.declared);
    const isExact = prototype?.namedCount === null;
    state.sites.push({
      callee,
      registerUse: new RegisterUse(),
      certain: [],
      filledSlots: 0,
      touchedSlots: 0,
      prototype,
      popped: 0,
      isExact,
    });
  }
  if (settings.variadic !== undefined)
    state.stack.varargs = { alignment: 1, firstSlot: 0, leastSlots: 0, firstRegister: 1, firstFloat: 0 };
  return {
    state,
    request: requestFor(settings, environment),
    facts: noFlowFacts(),
    moves: [],
    exits: [],
    probes: [],
    jumps: [],
    sharedData: new Set(settings.shared === undefined ? [] : [BigInt(settings.shared)]),
    mayStartAgain: true,
    prototype: prototypeOf(program.declared.function("subject")),
    plan: { calls: state.fn.calls.map(() => null), needs: [], varargsSlots: 0, doubts: [] },
    prototypeOf: () => undefined,
  };
}

/** Lifts the code and runs the local passes before this one. The setting `round` says how often this one is reached first. */
export function subjectFromCode(pass, settings, { environment }) {
  const request = requestFor(settings, environment);
  const facts = noFlowFacts();
  const at = LOCAL_PASSES.findIndex(({ name }) => name === pass);
  for (let reached = 0; ; ) {
    const { round } = liftRound(environment, request, facts, new Graph(), new Observer(), true);
    if (!runPasses(LOCAL_PASSES.slice(0, at), round, new Observer())) continue;
    if (++reached === Number(settings.round ?? 1)) return round;
    if (runPasses(LOCAL_PASSES.slice(at), round, new Observer())) throw new Error("there is no further round");
  }
}
