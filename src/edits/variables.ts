// The names that flatline gives to variables change with a prototype, and from release to release.
// So an edit also records where its variable is, in terms of the machine code.
import type { Binary } from "../api/binary.ts";
import type { DecompileOptions } from "../api/binary-types.ts";
import type { Address } from "../api/checks.ts";
import type { DecompileResult } from "../api/decompile-result.ts";
import type { Pcode } from "../api/enriched/types.ts";
import type { FunctionInfo, WarningItem } from "../api/result-types.ts";
import { hex } from "../pcode/hex.ts";
import { type Edits, editAt, type VariableEdit } from "./edits.ts";

/** By variable: its place among the parameters, its offset on the stack, or the instructions that set it. */
export function placesOfVariables(
  { prototype, localVariables }: FunctionInfo,
  { pcodeOps, varnodes }: Pick<Pcode, "pcodeOps" | "varnodes">,
): Map<string, string[]> {
  const setAt = new Map(localVariables.map(({ name }) => [name, new Set<string>()]));
  for (const { outputVarnodeId, instructionAddress } of pcodeOps)
    setAt.get(varnodes[outputVarnodeId ?? -1]?.variableName ?? "")?.add(hex(instructionAddress));
  return new Map([
    ...prototype.parameters.map(({ name, index }): [string, string[]] => [name, [`parameter ${index}`]]),
    ...localVariables.map(({ name, storage }): [string, string[]] => [
      name,
      storage?.space === "stack" ? [`stack ${storage.offset}`] : [...(setAt.get(name) ?? [])],
    ]),
  ]);
}

/** A function whose variables have edits is decompiled twice: first to find them. */
export function decompileWithEdits(
  binary: Pick<Binary, "decompileFunction">,
  edits: Edits,
  target: string | Address,
  options: DecompileOptions = {},
): DecompileResult {
  const plain = binary.decompileFunction(target, { ...options, enriched: true });
  const { variables } = editAt(edits, plain.functionInfo.entryAddress);
  if (variables.length === 0 || plain.enriched === null) return options.enriched ? plain : { ...plain, enriched: null };
  const unclaimed = placesOfVariables(plain.functionInfo, plain.enriched.pcode);
  const names = new Map<string, string>();
  const warnings: WarningItem[] = [];
  for (const edit of variables) {
    const printed = findVariable(edit, unclaimed);
    if (printed === undefined) {
      const message = `no variable fits the one that was renamed from ${edit.printedAs} to ${edit.name}`;
      warnings.push({ code: "edit_unplaced", message, phase: "emit" });
    } else {
      names.set(printed, edit.name);
      unclaimed.delete(printed);
    }
  }
  const result = binary.decompileFunction(target, { ...options, variableNames: Object.fromEntries(names) });
  return { ...result, warnings: [...result.warnings, ...warnings] };
}

/** The one whose places are most alike. The printed name settles a tie, and stands in where no place is known. */
function findVariable(
  { printedAs, places }: VariableEdit,
  variables: ReadonlyMap<string, string[]>,
): string | undefined {
  if (places.length === 0) return variables.has(printedAs) ? printedAs : undefined;
  const wanted = new Set(places);
  const scored = [...variables].map(([name, places]) => {
    const shared = places.filter((place) => wanted.has(place)).length;
    return { name, likeness: shared / (places.length + wanted.size - shared) };
  });
  const most = scored.reduce((best, { likeness }) => Math.max(best, likeness), 0);
  const best = scored.filter(({ likeness }) => likeness === most && most > 0).map(({ name }) => name);
  return best.length === 1 ? best[0] : best.find((name) => name === printedAs);
}
