// Converts the pipeline's `Outcome` to the public `DecompileResult`, so that no type of the engine reaches users.

import { declare } from "../abi/spelling.ts";
import type { CType } from "../abi/types.ts";
import type { Outcome, Variable } from "../pipeline/outcome.ts";
import type { Language } from "../sleigh/language.ts";
import type { Problem } from "../state/problems.ts";
import { DECOMPILER_VERSION, type Metatype } from "./constants.ts";
import type { DecompileResult } from "./decompile-result.ts";
import { toEnriched, withMethods } from "./enriched/index.ts";
import type { ErrorItem, StorageInfo, TypeInfo, VariableInfo, WarningItem } from "./result-types.ts";

export function toResult(
  outcome: Outcome,
  language: Language,
  compilerSpec: string,
  setupWarnings: readonly WarningItem[],
): DecompileResult {
  const { problems } = outcome;
  const has = (...codes: string[]): boolean => problems.some(({ code }) => codes.includes(code));
  const isComplete = problems.every(({ severity }) => severity === "note");
  const diagnostics = {
    isComplete,
    hasUnreachableBlocks: outcome.hasUnreachableBlocks,
    hasUnimplemented: has("unimplemented_instruction", "opaque_instruction"),
    hasBadData: has("bad_instruction", "outside_memory"),
    hasNoCode: outcome.size === 0,
  };
  const describe = (variable: Variable): VariableInfo => ({
    name: variable.name,
    type: typeInfo(variable.type),
    storage: storageInfo(variable, language),
  });
  const result: DecompileResult = {
    cCode: outcome.cCode,
    functionCode: outcome.functionCode,
    functionInfo: {
      name: outcome.name,
      entryAddress: outcome.entry,
      size: outcome.size,
      isComplete,
      prototype: {
        callingConvention: outcome.convention,
        parameters: outcome.parameters.map((parameter, index) => ({ ...describe(parameter), index })),
        returnType: typeInfo(outcome.returnType),
        isNoreturn: outcome.isNoreturn,
        hasThisPointer: outcome.hasThisPointer,
        hasInputErrors: has("undefined_input"),
        hasOutputErrors: false,
      },
      localVariables: outcome.locals.map(describe),
      callSites: outcome.callSites.map(({ address, target }) => ({
        instructionAddress: address,
        targetAddress: target,
      })),
      jumpTables: outcome.jumpTables.map(({ address, targets }) => ({
        switchAddress: address,
        targetCount: targets.length,
        targetAddresses: targets,
      })),
      diagnostics,
      varnodeCount: outcome.valueCount,
    },
    warnings: [...problems.map(({ code, message, phase }) => ({ code, message, phase })), ...setupWarnings],
    error: errorOf(problems),
    enriched: null,
    metadata: { decompilerVersion: DECOMPILER_VERSION, languageId: language.id, compilerSpec, diagnostics },
  };
  if (outcome.detail === null) return result;
  const context = { outcome, functionInfo: result.functionInfo, language, describeType: typeInfo };
  return { ...result, enriched: toEnriched(outcome.detail, context) };
}

/** A result that has come from another thread has lost them. */
export function withPcodeMethods(result: DecompileResult): DecompileResult {
  const { enriched } = result;
  if (enriched === null) return result;
  return { ...result, enriched: { ...enriched, pcode: withMethods(enriched.pcode.pcodeOps, enriched.pcode.varnodes) } };
}

export function errorOf(problems: readonly Problem[]): ErrorItem | null {
  const missing =
    problems.find(({ code }) => code === "timeout") ?? problems.find(({ severity }) => severity === "missing");
  if (missing === undefined) return null;
  return {
    category: missing.code === "engine_failure" ? "internal_error" : "decompile_failed",
    message: missing.message,
    retryable: missing.code === "timeout",
  };
}

function metatypeOf(type: CType): Metatype {
  if (type.kind === "int") {
    if (type.name === "bool") return "bool";
    if (type.enumeration !== undefined) return "enum";
    return type.isSigned ? "int" : "uint";
  }
  return type.kind === "function" ? "code" : type.kind;
}

/** A struct that a field points to comes without fields of its own, so that a recursive type stays a tree. */
export function typeInfo(type: CType, showsFields = true, isInRecord = false): TypeInfo {
  const hasFields = showsFields && (type.kind === "struct" || type.kind === "union");
  return {
    name: declare(type, ""),
    size: type.size,
    metatype: metatypeOf(type),
    pointee: type.kind === "pointer" ? typeInfo(type.pointee, showsFields && !isInRecord) : null,
    element: type.kind === "array" ? typeInfo(type.element, showsFields, isInRecord) : null,
    length: type.kind === "array" ? type.length : null,
    fields: hasFields
      ? type.fields.map((field) => ({ name: field.name, offset: field.offset, type: typeInfo(field.type, true, true) }))
      : null,
  };
}

function storageInfo({ location, type }: Variable, language: Language): StorageInfo | null {
  if (location === null) return null;
  if (location.kind === "stack")
    return { space: "stack", offset: BigInt(location.offset), size: location.size, registerName: null };
  const whole = location.register;
  const size = Math.min(type.size, whole.size);
  const offset = whole.offset + BigInt(whole.space.isBigEndian ? whole.size - size : 0);
  const registerName =
    language.registerName(language.varnode(whole.space, offset, size)) ?? language.registerName(whole) ?? null;
  return { space: whole.space.name, offset, size, registerName };
}
