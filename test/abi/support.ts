import { alignmentOf, roundUp } from "../../src/abi/layout.ts";
import { createAbi } from "../../src/processors/abi.ts";
import { catalog } from "../support/languages.ts";

export function load(languageId, compilerId) {
  const language = catalog.language(languageId);
  return { language, abi: createAbi(language, catalog.compilerSpec(languageId, compilerId), compilerId) };
}

export function functionOf(returnType, types, isVariadic = false) {
  return { kind: "function", size: 0, returnType, parameters: types.map((type) => ({ type })), isVariadic };
}

/** A struct or union with the natural layout. */
export function recordOf(kind, tag, types, model) {
  const alignment = Math.max(...types.map((type) => alignmentOf(type, model)));
  let end = 0;
  const fields = types.map((type, index) => {
    const offset = kind === "union" ? 0 : roundUp(end, alignmentOf(type, model));
    end = Math.max(end, offset + type.size);
    return { name: `m${index}`, offset, type };
  });
  return { kind, tag, size: roundUp(end, alignment), alignment, fields };
}
