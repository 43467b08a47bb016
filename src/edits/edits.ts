import { checkList, checkObject, checkText, optional } from "../api/checks.ts";
import { InvalidArgumentError } from "../api/errors.ts";
import { normalizeText } from "../formats/text.ts";
import { hex } from "../pcode/hex.ts";

const FORMAT = "flatline-edits";
const VERSION = 1;

export interface VariableEdit {
  readonly name: string;
  /** The name that flatline gave it at the time. */
  readonly printedAs: string;
  /** As `placesOfVariables` gives them. */
  readonly places: readonly string[];
}

export interface FunctionEdit {
  readonly address: bigint;
  readonly name: string | null;
  /** C text that declares the function under `name`, after any types that it needs. */
  readonly prototype: string | null;
  readonly variables: readonly VariableEdit[];
}

/** The names and prototypes that a user gave to the functions of one file. */
export interface Edits {
  /** Of that file. Null where it is not known. */
  readonly sha256: string | null;
  readonly functions: readonly FunctionEdit[];
}

export const NO_EDITS: Edits = { sha256: null, functions: [] };

export function parseEdits(text: string): Edits {
  const file = parseJson(normalizeText(text));
  if (file?.format !== FORMAT) throw new InvalidArgumentError(`it is no edits file: "format" must be "${FORMAT}"`);
  if (typeof file.version !== "number")
    throw new InvalidArgumentError(`"version" must be a number, such as ${VERSION}`);
  if (file.version !== VERSION) {
    throw new InvalidArgumentError(
      `it has format version ${file.version}, and this flatline reads version ${VERSION}; upgrade flatline`,
    );
  }
  checkObject(file, "the edits file", ["format", "version", "sha256", "functions"]);
  const functions = checkList(file.functions, "functions", checkFunctionEdit);
  const seen = new Set<bigint>();
  for (const { address } of functions) {
    if (seen.has(address)) throw new InvalidArgumentError(`functions lists ${hex(address)} twice`);
    seen.add(address);
  }
  return { sha256: optional(file.sha256, "sha256", checkText), functions };
}

export function formatEdits({ sha256, functions }: Edits): string {
  const listed = functions.map((edit) => ({ ...edit, address: hex(edit.address) }));
  return `${JSON.stringify({ format: FORMAT, version: VERSION, sha256, functions: listed }, null, 2)}\n`;
}

export function editAt({ functions }: Edits, address: bigint): FunctionEdit {
  return functions.find((edit) => edit.address === address) ?? { address, name: null, prototype: null, variables: [] };
}

function parseJson(text: string): Record<string, unknown> | null {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new InvalidArgumentError(`it is not JSON (${(cause as Error).message})`, { cause });
  }
}

function checkFunctionEdit(value: unknown, name: string): FunctionEdit {
  const given = checkObject(value, name, ["address", "name", "prototype", "variables"]);
  if (typeof given.address !== "string" || !/^0x[\da-f]{1,16}$/i.test(given.address))
    throw new InvalidArgumentError(`${name}.address must be a string such as "0x1139"`);
  return {
    address: BigInt(given.address),
    name: optional(given.name, `${name}.name`, checkText),
    prototype: optional(given.prototype, `${name}.prototype`, checkText),
    variables: checkList(given.variables, `${name}.variables`, checkVariableEdit),
  };
}

function checkVariableEdit(value: unknown, name: string): VariableEdit {
  const given = checkObject(value, name, ["name", "printedAs", "places"]);
  return {
    name: checkText(given.name, `${name}.name`),
    printedAs: checkText(given.printedAs, `${name}.printedAs`),
    places: checkList(given.places, `${name}.places`, checkText),
  };
}
