import type { Abi, Convention, Piece } from "../../abi/convention.ts";
import { alignmentOf, homogeneousFloats, isAggregate } from "../../abi/layout.ts";
import { naturalAlignment } from "../../abi/model.ts";
import { bySignedness, inRegister, placer, RegisterQueue, StackArea, withConventions } from "../../abi/placement.ts";
import { registerRun } from "../../abi/registers.ts";
import type { DataModel, FloatType } from "../../abi/types.ts";
import type { AbiVariant } from "../../abi/variant.ts";
import type { Language } from "../../sleigh/language.ts";
import { type SpecReader, sharedRegisters } from "../conventions.ts";

export function armAbi(language: Language, read: SpecReader, id: string, { floatSize }: AbiVariant): Abi {
  if (id === "apcs") return read({ linkRegister: "lr" });
  const given = read({
    linkRegister: "lr",
    stackAlignment: 8,
    model: { isCharSigned: id === "windows", alignmentOf: naturalAlignment(8) },
  });
  const stated = { ...given, followsArmRuntime: id !== "windows" };
  const soft = aapcs(language, stated.defaultConvention, stated.model, false);
  if (stated.defaultConvention.floatArguments.length === 0 || floatSize === 0) {
    return { ...stated, model: { ...stated.model, conventionNames: new Map() }, ...withConventions(soft) };
  }
  const hard = aapcs(language, stated.defaultConvention, stated.model, true);
  return { ...stated, ...withConventions(hard, { ...soft, name: "__stdcall_softfp", attribute: 'pcs("aapcs")' }) };
}

/** Hands out s0 to s15, singly or in pairs. A `float` fills the gap that aligning a `double` left. */
class FloatBank {
  readonly #language: Language;
  #usedSingles = 0;

  constructor(language: Language) {
    this.#language = language;
  }

  /** Once a value has not fitted, no later one does. */
  take(members: readonly FloatType[]): Piece[] | null {
    const { size } = members[0];
    const step = size / 4;
    const count = members.length * step;
    for (let first = 0; first + count <= 16; first += step) {
      const wanted = ((1 << count) - 1) << first;
      if (this.#usedSingles & wanted) continue;
      this.#usedSingles |= wanted;
      const registers = registerRun(this.#language, size === 4 ? "s" : "d", first / step, (first + count) / step - 1);
      return registers.map((register, index) => inRegister(this.#language, register, size, index * size));
    }
    this.#usedSingles = 0xffff;
    return null;
  }
}

function aapcs(language: Language, stated: Convention, model: DataModel, isHardFloat: boolean): Convention {
  const integerArguments = registerRun(language, "r", 0, 3);
  const floatArguments = isHardFloat ? registerRun(language, "d", 0, 7) : [];
  const place = placer(model, 0, ({ isVariadic }) => {
    const integers = new RegisterQueue(language, integerArguments);
    const floats = new FloatBank(language);
    const stack = new StackArea(language, 0, 4);
    const usesFloats = isHardFloat && !isVariadic;
    return {
      result(type) {
        const members = usesFloats ? homogeneousFloats(type, 4) : null;
        if (members && members[0].size >= 4) return new FloatBank(language).take(members);
        if (isAggregate(type) && type.size > 4) return null;
        return new RegisterQueue(language, integerArguments).takeWords(type, bySignedness(type));
      },
      argument(type) {
        const alignment = Math.min(8, alignmentOf(type, model));
        const members = usesFloats ? homogeneousFloats(type, 4) : null;
        if (members && members[0].size >= 4) return floats.take(members) ?? [stack.take(type, alignment)];
        if (alignment === 8) integers.skipToEven();
        // A value is split only while the stack is still empty.
        if (stack.used > 0 && type.size > 4 * integers.left) integers.exhaust();
        return stack.takeAfter(integers, type, alignment, bySignedness(type));
      },
      returnsHiddenPointer: () => false,
    };
  });
  return {
    ...stated,
    ...sharedRegisters(integerArguments, floatArguments, 4),
    variadic: { stackPointerOffset: 0, isContiguous: true, floatCountRegister: null },
    place,
  };
}
