/** How much of a register counts: so many low bits, or only whether it is null. Null: nothing. */
export type Width = number | "pointer" | null;

export interface Definition {
  readonly name: string;
  readonly result: Width;
  /** Those that come in integer registers, in their order. */
  readonly parameters: readonly { readonly name: string; readonly width: Width }[];
}

const DEFINITION = /^(\w[^\n(;]*?)(\w+)\(([^;{}]*)\)\n\{\n(.*?)^\}/gms;
const ARGUMENT_REGISTERS = 6;

/** Finds the functions of C that is laid out as flatline prints it. */
export function readDefinitions(code: string): Definition[] {
  return [...code.matchAll(DEFINITION)].map(([, result, name, list, body]) => {
    const parameters: { name: string; width: Width }[] = [];
    for (const declaration of splitParameters(list)) {
      if (/^(float|double) \w+$/.test(declaration)) continue;
      const width = widthOf(declaration);
      // After a type of unknown shape, which register holds what is unknown too.
      if (width === null || parameters.length === ARGUMENT_REGISTERS) break;
      const parameterName = /(\w+)\W*$/.exec(declaration)?.[1] ?? "";
      parameters.push({ name: parameterName, width: new RegExp(`\\b${parameterName}\\b`).test(body) ? width : null });
    }
    return { name, result: widthOf(result), parameters };
  });
}

/** The lists of function pointers are dropped, innermost first, which leaves only the outer commas. */
function splitParameters(list: string): string[] {
  const shorter = list.replace(/\(\*+(\w*)\)\([^()]*\)/g, "*$1");
  return shorter === list ? list.split(",").map((part) => part.trim()) : splitParameters(shorter);
}

function widthOf(declaration: string): Width {
  if (declaration.includes("*")) return "pointer";
  const bits = /\bu?int(8|16|32|64)_t\b/.exec(declaration)?.[1];
  if (bits !== undefined) return Number(bits);
  if (/\b(char|bool)\b/.test(declaration)) return 8;
  if (/\bshort\b/.test(declaration)) return 16;
  if (/\b(long(?! double)|s?size_t)\b/.test(declaration)) return 64;
  return /\bint\b/.test(declaration) ? 32 : null;
}
