import type { Abi, Convention, Piece } from "../../abi/convention.ts";
import { alignmentOf, leavesOf } from "../../abi/layout.ts";
import { longDoubleOf, naturalAlignment } from "../../abi/model.ts";
import {
  bySignedness,
  type Extension,
  placer,
  RegisterQueue,
  StackArea,
  withConventions,
} from "../../abi/placement.ts";
import { lowPart, registerRun } from "../../abi/registers.ts";
import type { CType, DataModel } from "../../abi/types.ts";
import type { AbiVariant } from "../../abi/variant.ts";
import type { Language } from "../../sleigh/language.ts";
import { type SpecReader, sharedRegisters } from "../conventions.ts";

export function riscvAbi(language: Language, read: SpecReader, _id: string, { floatSize = 8 }: AbiVariant): Abi {
  const stated = read({
    linkRegister: "ra",
    stackAlignment: 16,
    model: { isCharSigned: false, longDouble: longDoubleOf(16), alignmentOf: naturalAlignment(16) },
  });
  return {
    ...stated,
    ...withConventions(standardConvention(language, stated.defaultConvention, stated.model, floatSize)),
  };
}

/** Even an unsigned 32-bit value is sign-extended. */
function extensionOf(type: CType): Extension {
  return type.kind === "int" && type.size === 4 ? "sign" : bySignedness(type);
}

function standardConvention(language: Language, stated: Convention, model: DataModel, floatSize: number): Convention {
  const wordSize = model.pointerSize;
  const integerArguments = registerRun(language, "a", 0, 7);
  const floatArguments =
    floatSize === 0 ? [] : stated.floatArguments.map((register) => lowPart(language, register, floatSize));

  /** One float, two floats, or a float and an integer take a register each, if enough are left. */
  function byMembers(type: CType, integers: RegisterQueue, floats: RegisterQueue): Piece[] | null {
    const leaves = leavesOf(type);
    if (!leaves || leaves.length > 2 || leaves.some((leaf) => leaf.isInUnion)) return null;
    const floatCount = leaves.filter(({ type }) => type.kind === "float" && type.size <= floatSize).length;
    const integerCount = leaves.filter(({ type }) => bySignedness(type) !== "none" && type.size <= wordSize).length;
    if (floatCount === 0 || floatCount + integerCount < leaves.length) return null;
    if (floatCount > floats.left || integerCount > integers.left) return null;
    return leaves.map((leaf) => (leaf.type.kind === "float" ? floats : integers).take(leaf.type.size, leaf.offset));
  }

  const place = placer(model, 0, () => {
    const integers = new RegisterQueue(language, integerArguments);
    const floats = new RegisterQueue(language, floatArguments);
    const stack = new StackArea(language, 0, wordSize);
    return {
      result(type) {
        const results = new RegisterQueue(language, integerArguments);
        const members = byMembers(type, results, new RegisterQueue(language, floatArguments));
        return members ?? (type.size > 2 * wordSize ? null : results.takeWords(type, extensionOf(type)));
      },
      argument(type, isUnnamed) {
        const members = isUnnamed ? null : byMembers(type, integers, floats);
        if (members) return members;
        if (type.size > 2 * wordSize) return null;
        const alignment = alignmentOf(type, model);
        if (isUnnamed && alignment === 2 * wordSize) integers.skipToEven();
        return stack.takeAfter(integers, type, alignment, extensionOf(type));
      },
      returnsHiddenPointer: () => false,
    };
  });
  return {
    ...stated,
    ...sharedRegisters(integerArguments, floatArguments, 2),
    variadic: { stackPointerOffset: 0, isContiguous: true, floatCountRegister: null },
    place,
  };
}
