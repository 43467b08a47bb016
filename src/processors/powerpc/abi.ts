import type { Abi, Convention, Piece } from "../../abi/convention.ts";
import { isAggregate } from "../../abi/layout.ts";
import { longDoubleOf, naturalAlignment } from "../../abi/model.ts";
import { bySignedness, placer, RegisterQueue, StackArea, withConventions } from "../../abi/placement.ts";
import { registerRun } from "../../abi/registers.ts";
import type { CType, DataModel } from "../../abi/types.ts";
import { isComplex } from "../../abi/types.ts";
import type { AbiVariant } from "../../abi/variant.ts";
import type { Language } from "../../sleigh/language.ts";
import { type SpecReader, withPreserved } from "../conventions.ts";
import { Emitter } from "../emitter.ts";
import { elf64 } from "./abi-64.ts";
import { conditionBit, conditionField } from "./condition.ts";

const LINKAGE_AREA_SIZE = 8;

/** The bit by which a caller says that it passes floats in registers. */
const HAS_FLOATS_BIT = 6;

export function powerpcAbi(language: Language, read: SpecReader, id: string, variant: AbiVariant): Abi {
  const kept = [2, 3, 4].flatMap((field) => conditionField(new Emitter(language), field));
  return withPreserved(platformAbi(language, read, id, variant), (stated) => [...stated, ...kept]);
}

function platformAbi(language: Language, read: SpecReader, id: string, variant: AbiVariant): Abi {
  // The e500 has 64-bit registers, and its specs leave the pointer size unsaid.
  const sizes = language.id.includes(":32:") ? { pointerSize: 4, longSize: 4 } : {};
  const stated = read({
    linkRegister: "LR",
    stackAlignment: 16,
    model: {
      ...sizes,
      isCharSigned: id !== "default",
      longDouble: longDoubleOf(variant.longDoubleSize ?? 16),
      alignmentOf: naturalAlignment(16),
    },
  });
  if (stated.model.pointerSize === 8) {
    if (id === "macosx") return { ...stated, redZone: 288 };
    const hasDescriptors = variant.hasDescriptors ?? language.isBigEndian;
    const convention = elf64(language, stated.defaultConvention, stated.model, { ...variant, hasDescriptors });
    return { ...stated, redZone: 288, hasDescriptors, ...withConventions(convention) };
  }
  if (id === "macosx") return { ...stated, redZone: 224 };
  const hasFloatUnit = stated.defaultConvention.floatArguments[0] === language.register("f1");
  if (language.register("r3")?.size !== 4 || !hasFloatUnit) return stated;
  return {
    ...stated,
    ...withConventions(systemV32(language, stated.defaultConvention, stated.model, variant.floatSize ?? 8)),
  };
}

/** A `long double` is a pair of doubles, and a `float` is widened to one. */
function inFloats(floats: RegisterQueue, type: CType): Piece[] {
  return type.size === 16 ? [floats.take(8), floats.take(8, 8)] : [floats.take(type.size, 0, "float")];
}

function systemV32(language: Language, stated: Convention, model: DataModel, floatSize: number): Convention {
  const integerArguments = registerRun(language, "r", 3, 10);
  const floatArguments = floatSize === 0 ? [] : registerRun(language, "f", 1, 8);
  const takesFloatRegisters = (type: CType): boolean => type.kind === "float" && Math.min(type.size, 8) <= floatSize;
  const place = placer(model, 0, () => {
    const integers = new RegisterQueue(language, integerArguments);
    const floats = new RegisterQueue(language, floatArguments);
    const stack = new StackArea(language, LINKAGE_AREA_SIZE, 4);
    return {
      result(type) {
        if (isAggregate(type) && !isComplex(type)) return null;
        if (takesFloatRegisters(type)) return inFloats(new RegisterQueue(language, floatArguments), type);
        return new RegisterQueue(language, integerArguments).takeWords(type, bySignedness(type));
      },
      argument(type) {
        if (isAggregate(type)) return null;
        const alignment = type.size >= 8 ? 8 : 4;
        if (takesFloatRegisters(type)) {
          if (type.size <= 8 * floats.left) return inFloats(floats, type);
          floats.exhaust();
          return [stack.take(type, alignment)];
        }
        if (type.size === 8) integers.skipToEven();
        if (type.size > 4 * integers.left) integers.exhaust();
        return stack.takeAfter(integers, type, alignment, bySignedness(type));
      },
      returnsHiddenPointer: () => false,
    };
  });
  return {
    ...stated,
    integerArguments,
    floatArguments,
    floatResults: floatArguments.slice(0, 2),
    variadic: {
      stackPointerOffset: 4,
      isContiguous: false,
      floatCountRegister: floatSize === 0 ? null : conditionBit(new Emitter(language), HAS_FLOATS_BIT),
      isCountOneBit: true,
    },
    place,
  };
}
