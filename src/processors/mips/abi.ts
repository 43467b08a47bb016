import type { Abi, Convention } from "../../abi/convention.ts";
import { alignmentOf, isAggregate } from "../../abi/layout.ts";
import { longDoubleOf, naturalAlignment } from "../../abi/model.ts";
import {
  bySignedness,
  inHalves,
  inRegister,
  placer,
  RegisterQueue,
  StackArea,
  withConventions,
} from "../../abi/placement.ts";
import { lowPart, registerRun, registersNamed } from "../../abi/registers.ts";
import type { CType, DataModel } from "../../abi/types.ts";
import { isComplex } from "../../abi/types.ts";
import type { AbiVariant } from "../../abi/variant.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";
import type { SpecReader } from "../conventions.ts";
import { n64 } from "./abi-64.ts";

const HOME_AREA_SIZE = 16;

export function mipsAbi(language: Language, read: SpecReader, id: string, { floatSize = 8 }: AbiVariant): Abi {
  const is64Bit = language.register("sp")?.size === 8;
  const stackAlignment = is64Bit && id !== "o32" ? 16 : 8;
  const model = { alignmentOf: naturalAlignment(stackAlignment) };
  const stated = read({ linkRegister: "ra", stackAlignment, model });
  if (is64Bit && (id === "n32" || stated.model.pointerSize === 8)) {
    const wide = { ...stated.model, longSize: stated.model.pointerSize, longDouble: longDoubleOf(16) };
    return { ...stated, model: wide, ...withConventions(n64(language, stated.defaultConvention, wide, floatSize)) };
  }
  if (is64Bit || id === "eabi") return stated;
  return { ...stated, ...withConventions(o32(language, stated.defaultConvention, stated.model, floatSize)) };
}

function o32(language: Language, stated: Convention, model: DataModel, floatSize: number): Convention {
  const integerArguments = registerRun(language, "a", 0, 3);
  const integerResults = registerRun(language, "v", 0, 1);
  const usable = (registers: readonly Varnode[]): Varnode[] =>
    floatSize === 0 ? [] : registers.map((register) => lowPart(language, register, floatSize));
  const floatArguments = usable(stated.floatArguments.slice(0, 2));
  const floatResults = usable(stated.floatResults);
  // With 32-bit float registers, f31 is the other half of f30.
  const hasPairs = language.register("f30")?.size === 4;
  const imaginaryResult = floatResults.length === 0 ? undefined : language.register(hasPairs ? "f2_3" : "f2");
  const takesFloatRegister = (type: CType): boolean => type.kind === "float" && type.size <= floatSize;
  const place = placer(model, 0, ({ isVariadic }) => {
    const integers = new RegisterQueue(language, integerArguments);
    const floats = new RegisterQueue(language, isVariadic ? [] : floatArguments);
    const stack = new StackArea(language, HOME_AREA_SIZE, 4);
    return {
      result(type) {
        if (isComplex(type) && imaginaryResult !== undefined && takesFloatRegister(type.fields[0].type))
          return inHalves(language, type, [floatResults[0], imaginaryResult]);
        if (isAggregate(type) || type.size > 8) return null;
        if (takesFloatRegister(type)) return [inRegister(language, floatResults[0], type.size)];
        return new RegisterQueue(language, integerResults).takeWords(type, bySignedness(type));
      },
      argument(type) {
        const alignment = Math.min(8, alignmentOf(type, model));
        if (alignment === 8) integers.skipToEven();
        if (takesFloatRegister(type) && floats.left > 0) {
          integers.skip(Math.ceil(type.size / 4));
          return [floats.take(type.size)];
        }
        // Only floats that lead the list take float registers.
        floats.exhaust();
        return stack.takeAfter(integers, type, alignment, bySignedness(type));
      },
      returnsHiddenPointer: () => true,
    };
  });
  return {
    ...stated,
    integerArguments,
    floatArguments,
    integerResults,
    floatResults,
    imaginaryResult,
    stackArgumentsOffset: HOME_AREA_SIZE,
    preserved: [...new Set([...stated.preserved, ...registersNamed(language, hasPairs ? "gp f31" : "gp")])],
    variadic: { stackPointerOffset: 0, isContiguous: true, floatCountRegister: null },
    place,
  };
}
