// The conventions n64 and n32, after the "MIPSpro N32 ABI Handbook". Arguments lie in a row of doublewords. Each of the
// first eight has an integer and a float register, and takes one of the two.
import type { Convention, Piece } from "../../abi/convention.ts";
import { alignmentOf, isAggregate } from "../../abi/layout.ts";
import { bySignedness, type Extension, inRegister, placer, RegisterQueue, StackArea } from "../../abi/placement.ts";
import { registerRun, registersNamed } from "../../abi/registers.ts";
import type { CType, DataModel } from "../../abi/types.ts";
import type { Language } from "../../sleigh/language.ts";

/** Even an unsigned word is sign-extended, and so is a pointer of n32. */
function extensionOf(type: CType): Extension {
  return type.size === 4 && (type.kind === "int" || type.kind === "pointer") ? "sign" : bySignedness(type);
}

/** Only a `double` that is itself a member counts, not one in an array or a union. */
function hasDoubleAt(type: CType, offset: number): boolean {
  if (type.kind !== "struct") return false;
  return type.fields.some((field) => field.offset === offset && field.type.kind === "float" && field.type.size === 8);
}

export function n64(language: Language, stated: Convention, model: DataModel, floatSize: number): Convention {
  const hasFloats = floatSize > 0;
  // The data names the registers as o32 does.
  const integerArguments = registersNamed(language, "a0 a1 a2 a3 t0 t1 t2 t3");
  const integerResults = registerRun(language, "v", 0, 1);
  const floatArguments = hasFloats ? registerRun(language, "f", 12, 19) : [];
  const floatResults = hasFloats ? registersNamed(language, "f0 f2") : [];

  /** A float, or a struct of one or two floats. */
  function inFloatResults(type: CType): Piece[] | undefined {
    const floats = new RegisterQueue(language, floatResults);
    if (type.kind === "float") return floats.takeWords(type);
    if (type.kind !== "struct" || type.fields.length === 0 || type.fields.length > 2) return undefined;
    if (type.fields.some((field) => field.type.kind !== "float")) return undefined;
    if (type.fields[0].type.size === 16)
      return new RegisterQueue(language, registersNamed(language, "f0 f1")).takeWords(type);
    return type.fields.map((field) => floats.take(field.type.size, field.offset));
  }

  const place = placer(model, 0, () => {
    const integers = new RegisterQueue(language, integerArguments);
    const stack = new StackArea(language, 0, 8);
    return {
      result(type) {
        if (type.size > 16) return null;
        const inFloats = hasFloats ? inFloatResults(type) : undefined;
        return inFloats ?? new RegisterQueue(language, integerResults).takeWords(type, extensionOf(type));
      },
      argument(type, isUnnamed) {
        const alignment = Math.min(16, alignmentOf(type, model));
        if (alignment === 16) integers.skipToEven();
        const first = integerArguments.length - integers.left;
        const pieces = stack.takeAfter(integers, type, alignment, extensionOf(type));
        if (!hasFloats || isUnnamed) return pieces;
        return pieces.map((piece, index) => {
          const isFloat = isAggregate(type) ? hasDoubleAt(type, piece.offset) : type.kind === "float";
          if (!isFloat) return piece;
          if (piece.location.kind === "register") {
            return inRegister(language, floatArguments[first + index], Math.min(8, type.size), piece.offset);
          }
          // A `float` lies at the start of its cell, in either byte order.
          return type.size === 4 && piece.container.kind === "stack"
            ? { ...piece, location: { ...piece.container, size: 4 } }
            : piece;
        });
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
    stackArgumentsOffset: 0,
    stackSlotSize: 8,
    variadic: { stackPointerOffset: 0, isContiguous: true, floatCountRegister: null },
    place,
  };
}
