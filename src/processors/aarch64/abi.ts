import type { Abi, Convention, Piece } from "../../abi/convention.ts";
import { alignmentOf, homogeneousFloats, isAggregate } from "../../abi/layout.ts";
import { longDoubleOf, naturalAlignment } from "../../abi/model.ts";
import { inRegister, placer, promoted, RegisterQueue, StackArea, withConventions } from "../../abi/placement.ts";
import { lowPart, registerRun, registersNamed } from "../../abi/registers.ts";
import type { DataModel, FloatType } from "../../abi/types.ts";
import type { Language } from "../../sleigh/language.ts";
import { type SpecReader, sharedRegisters } from "../conventions.ts";

type Platform = "standard" | "apple" | "windows";

export function aarch64Abi(language: Language, read: SpecReader, id: string): Abi {
  const platform = language.id.endsWith("AppleSilicon") ? "apple" : id === "windows" ? "windows" : "standard";
  const stated = read({
    linkRegister: "x30",
    stackAlignment: 16,
    model: {
      isCharSigned: platform !== "standard",
      longDouble: longDoubleOf(platform === "standard" ? 16 : 8),
      alignmentOf: naturalAlignment(16),
    },
  });
  if (id !== "default" && id !== "windows") return stated;
  const convention = aapcs64(language, stated.defaultConvention, stated.model, platform);
  return { ...stated, redZone: platform === "apple" ? 128 : 0, ...withConventions(convention) };
}

function aapcs64(language: Language, stated: Convention, model: DataModel, platform: Platform): Convention {
  const integerArguments = registerRun(language, "x", 0, 7);
  const vectors = registerRun(language, "q", 0, 7);
  const floatArguments = vectors.map((vector) => lowPart(language, vector, 8));
  const [x8] = registersNamed(language, "x8");
  const isApple = platform === "apple";

  function inFloats(floats: RegisterQueue, members: readonly FloatType[]): Piece[] {
    return members.map(({ size }, index) =>
      inRegister(language, lowPart(language, floats.next(), Math.max(8, size)), size, index * size),
    );
  }

  const place = placer(model, 0, ({ isVariadic }) => {
    const integers = new RegisterQueue(language, integerArguments);
    const floats = new RegisterQueue(language, vectors);
    const stack = new StackArea(language, 0, 8);
    const usesIntegersOnly = platform === "windows" && isVariadic;
    return {
      result(type) {
        const members = homogeneousFloats(type, 4);
        if (members) return inFloats(new RegisterQueue(language, vectors), members);
        return type.size > 16 ? null : new RegisterQueue(language, integerArguments).takeWords(type);
      },
      argument(type, isUnnamed) {
        const members = usesIntegersOnly ? null : homogeneousFloats(type, 4);
        if (!members && type.size > 16) return null;
        const alignment = Math.min(16, alignmentOf(type, model));
        if (isApple && isUnnamed) return [stack.take(type, alignment)];
        if (members) {
          if (members.length <= floats.left) return inFloats(floats, members);
          floats.exhaust();
        } else {
          if (alignment === 16 && !isApple) integers.skipToEven();
          if (usesIntegersOnly) return stack.takeAfter(integers, type, alignment, "none");
          if (type.size <= 8 * integers.left) {
            const pieces = integers.takeWords(type);
            return isApple ? promoted(type, pieces) : pieces;
          }
          integers.exhaust();
        }
        const isPacked = isApple && (members !== null || !isAggregate(type));
        return [stack.take(type, alignment, "none", isPacked ? 1 : 8)];
      },
      hiddenPointer: (pointer) => [inRegister(language, x8, pointer.size)],
      returnsHiddenPointer: () => false,
    };
  });

  return {
    ...stated,
    ...sharedRegisters(integerArguments, floatArguments, 4),
    longDoubleResult: model.longDouble.size === 16 ? vectors[0] : null,
    hiddenPointerRegister: x8,
    variadic: {
      stackPointerOffset: 0,
      isContiguous: platform === "windows",
      floatCountRegister: null,
      isStackOnly: isApple,
    },
    place,
  };
}
