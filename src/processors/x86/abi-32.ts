import type { Convention } from "../../abi/convention.ts";
import { homogeneousFloats, isAggregate } from "../../abi/layout.ts";
import { inRegister, placer, promoted, RegisterQueue, StackArea } from "../../abi/placement.ts";
import { registersNamed } from "../../abi/registers.ts";
import type { DataModel } from "../../abi/types.ts";
import type { Language } from "../../sleigh/language.ts";

interface Variant {
  readonly name: string;
  readonly attribute: string | null;
  readonly registers: string;
  readonly calleePops: boolean;
}

const VARIANTS: readonly Variant[] = [
  { name: "__cdecl", attribute: null, registers: "", calleePops: false },
  { name: "__stdcall", attribute: "stdcall", registers: "", calleePops: true },
  { name: "__fastcall", attribute: "fastcall", registers: "ECX EDX", calleePops: true },
  { name: "__thiscall", attribute: "thiscall", registers: "ECX", calleePops: true },
  { name: "__regparm1", attribute: "regparm(1)", registers: "EAX", calleePops: false },
  { name: "__regparm2", attribute: "regparm(2)", registers: "EAX EDX", calleePops: false },
  { name: "__regparm3", attribute: "regparm(3)", registers: "EAX EDX ECX", calleePops: false },
];

/** `__cdecl` comes first: it is what C compilers take by default, on Windows too. */
export function i386Conventions(
  language: Language,
  stated: Convention,
  model: DataModel,
  isWindows: boolean,
): Convention[] {
  const integerResults = registersNamed(language, "EAX EDX");
  const [st0] = registersNamed(language, "ST0");

  return VARIANTS.map(({ name, attribute, registers, calleePops }) => {
    const integerArguments = registersNamed(language, registers);
    const place = placer(model, 4, ({ isVariadic }) => {
      const integers = new RegisterQueue(language, isVariadic ? [] : integerArguments);
      const stack = new StackArea(language, 4, 4);
      return {
        result(type) {
          if (type.kind === "float" && type.valueSize <= 10)
            return [inRegister(language, st0, type.valueSize, 0, "float")];
          if (![1, 2, 4, 8].includes(type.size) || (isAggregate(type) && !isWindows)) return null;
          return new RegisterQueue(language, integerResults).takeWords(type);
        },
        argument(type) {
          const words = Math.ceil(type.size / 4);
          const isFloat = type.kind !== "union" && homogeneousFloats(type, 1) !== null;
          if (isFloat) return [stack.take(type, type.size === 16 ? 16 : 4)];
          // `fastcall` and `thiscall` keep registers for single words, yet GCC uses them up for other values too.
          const mayUseRegisters = !calleePops || (words === 1 && !isAggregate(type));
          if (mayUseRegisters && words <= integers.left) return promoted(type, integers.takeWords(type));
          integers.skip(words);
          return promoted(type, [stack.take(type)]);
        },
        returnsHiddenPointer: () => true,
        popped(hasHiddenPointer) {
          if (calleePops && !isVariadic) return stack.used;
          return hasHiddenPointer && !isWindows && integerArguments.length === 0 ? 4 : 0;
        },
      };
    });
    return { ...stated, name, attribute, integerArguments, integerResults, floatResults: [st0], calleePops, place };
  });
}
