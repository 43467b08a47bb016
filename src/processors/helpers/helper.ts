// Helpers: the operations that neither p-code nor C has, each with a small C function that does it. A correction calls
// one as a CALLOTHER, and the C defines it as `static inline`:
//
//     crc32 eax, cl       EAX = CALLOTHER crc32c_8, EAX, CL       crc32c_8(crc, byte)
//
// A CALLOTHER with no helper is opaque.
import { type CType, type DataModel, DOUBLE, FLOAT, intType, pointerTo, VOID } from "../../abi/types.ts";
import { Op } from "../../pcode/opcode.ts";
import type { Varnode } from "../../pcode/raw.ts";
import { EXTENDED_FLOAT_SIZE } from "../../pcode/sizes.ts";
import type { Language } from "../../sleigh/language.ts";
import type { Emitter, Source } from "../emitter.ts";

export interface Helper {
  /** Within one language, a name has one definition. */
  readonly name: string;
  /** Types are as C spells them; `typeNamed` knows which there are. */
  readonly result: string;
  readonly parameters: readonly { readonly type: string; readonly name: string }[];
  readonly body: readonly string[];
  /** It must run even if nothing uses its result. Any other is like a load: it keeps its place among the effects. */
  readonly isEffect: boolean;
  /**
   * What it gives in the interpreters. Where the machine decides that, as it does for `cpuid`, this is a stand-in.
   * Without one, `verify` takes the helper for a call.
   */
  readonly evaluate?: (...inputs: bigint[]) => bigint;
  /**
   * Compilers use it within idioms whose p-code is complete without it, as they change the x87's rounding for a cast.
   * So it is left out, and gives what `evaluate` does, unless the file works with the float environment.
   */
  readonly needsFloatEnvironment?: true;
  /** It may go on with another stack, or elsewhere, which C cannot follow. So it is flagged. */
  readonly leavesC?: boolean;
  /** Code need not set the operands that are ignored, as the mode is in most calls of `open`. */
  readonly hasOptionalArguments?: boolean;
  readonly neverReturns?: boolean;
  /** It is a system call: of this number, or of the one that is its first operand. */
  readonly systemCall?: { readonly number: bigint | null };
  /** Of the latter: the helpers that may take its place. */
  readonly systemCalls?: SystemCalls;
}

export interface SystemCalls {
  /** The helper of the call with this number, which takes only the arguments. */
  named(number: bigint): Helper | undefined;
  /** The helper that takes a number and that many arguments. */
  numbered(count: number): Helper;
}

export type HelperTraits = Partial<Pick<Helper, "isEffect" | "evaluate" | "needsFloatEnvironment">>;

const PROTOTYPE = /^(.*?) ?(\w+)\((.*)\)$/;
const PARAMETER = /^(.*?) ?(\w+)$/;
const INTEGER = /^(u?)int(\d+)_t$/;
const FLOAT_SIZES: Readonly<Record<string, number>> = { float: 4, double: 8, "long double": EXTENDED_FLOAT_SIZE };

/** `prototype` is C, as in `uint32_t crc32c_8(uint32_t crc, uint8_t data)`. One with no `evaluate` is an effect. */
export function defineHelper(prototype: string, body: readonly string[], traits: HelperTraits = {}): Helper {
  const [, result, name, list] = PROTOTYPE.exec(prototype) ?? [];
  const declarations = list === "void" || list === "" ? [] : list.split(", ");
  const parameters = declarations.map((declaration) => {
    const [, type, parameter] = PARAMETER.exec(declaration) ?? [];
    return { type, name: parameter };
  });
  return { name, result, parameters, body, isEffect: traits.evaluate === undefined, ...traits };
}

/**
 * A helper that is one instruction, in the assembler's syntax. `constraints` are those of the result, if there is one,
 * and then of each parameter.
 */
export function assemblyHelper(
  prototype: string,
  text: string,
  constraints: readonly string[] = [],
  traits: HelperTraits = {},
): Helper {
  const helper = defineHelper(prototype, [], traits);
  const hasResult = helper.result !== "void";
  const inputs = helper.parameters.map(({ name }, at) => `"${constraints[at + Number(hasResult)]}"(${name})`);
  const lists = [hasResult ? `"${constraints[0]}"(result)` : "", inputs.join(", "), '"memory"'];
  const statement = `__asm__ volatile("${text}"${lists.map((list) => (list === "" ? " :" : ` : ${list}`)).join("")});`;
  return { ...helper, body: hasResult ? [`${helper.result} result;`, statement, "return result;"] : [statement] };
}

/** For a read of the machine's state that changes nothing: `verify` takes it to give this number. */
export function reading(standIn: bigint): HelperTraits {
  return { evaluate: () => standIn };
}

export function unsignedName(size: number): string {
  return `uint${size * 8}_t`;
}

export function typeNamed(name: string, model: DataModel): CType {
  const [, unsigned, bits] = INTEGER.exec(name) ?? [];
  if (bits !== undefined) return intType(Number(bits) / 8, unsigned === "");
  if (name === "void *") return pointerTo(VOID, model);
  if (name === "const void *") return { ...pointerTo(VOID, model), isConst: true };
  if (name === "const char *")
    return { ...pointerTo({ ...intType(1, model.isCharSigned), name: "char" }, model), isConst: true };
  if (name === "long double") return model.longDouble;
  if (name === "void") return VOID;
  return name === "float" ? FLOAT : DOUBLE;
}

function sizeNamed(name: string, language: Language): number {
  if (name.endsWith("*")) return language.dataSpace.addressSize;
  return FLOAT_SIZES[name] ?? Number(INTEGER.exec(name)?.[2] ?? 0) / 8;
}

const known = new WeakMap<Language, Map<string, Helper>>();

/** Makes a helper known by its name, which is all that p-code and the graph hold of it. */
export function registerHelper(language: Language, helper: Helper): string {
  known.set(language, (known.get(language) ?? new Map<string, Helper>()).set(helper.name, helper));
  return helper.name;
}

export function helperNamed(language: Language, name: string): Helper | undefined {
  return known.get(language)?.get(name);
}

function inputsOf(e: Emitter, helper: Helper, operands: readonly Source[]): Varnode[] {
  const { language } = e;
  const sized = operands.map((operand, at) => {
    const size = sizeNamed(helper.parameters[at].type, language);
    return typeof operand === "object" ? e.resize(operand, size) : e.constant(operand, size);
  });
  return [e.constant(language.userOpNumber(registerHelper(language, helper)), 4), ...sized];
}

/** Integer operands are cut or zero-extended to their parameters. */
export function callHelper(e: Emitter, helper: Helper, ...operands: Source[]): Varnode {
  return e.op(Op.CALLOTHER, sizeNamed(helper.result, e.language), ...inputsOf(e, helper, operands));
}

/** The same for a helper with no result. */
export function runHelper(e: Emitter, helper: Helper, ...operands: Source[]): undefined {
  e.emit(Op.CALLOTHER, null, ...inputsOf(e, helper, operands));
}
