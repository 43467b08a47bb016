// The two conventions of 64-bit PowerPC ELF, after the "64-bit PowerPC ELF ABI Supplement" (ELFv1) and the "64-Bit ELF
// V2 ABI Specification". Arguments lie in a row of doublewords, of which the first eight travel in r3 to r10. A float
// takes the next float register instead, but keeps its place in the row.
import type { Convention, Piece } from "../../abi/convention.ts";
import { alignmentOf, homogeneousFloats, isAggregate, leavesOf } from "../../abi/layout.ts";
import { bySignedness, placer, RegisterQueue, StackArea } from "../../abi/placement.ts";
import { registerRun, registersNamed } from "../../abi/registers.ts";
import type { CType, DataModel } from "../../abi/types.ts";
import type { AbiVariant } from "../../abi/variant.ts";
import type { Language } from "../../sleigh/language.ts";

/** The callee may save r3 to r10 right below the first argument on the stack. */
const HOME_AREA_SIZE = 64;
const MAX_FLOAT_REGISTERS = 8;

export function elf64(language: Language, stated: Convention, model: DataModel, variant: AbiVariant): Convention {
  const isFirstAbi = variant.hasDescriptors === true;
  const hasFloats = variant.floatSize !== 0;
  const stackArgumentsOffset = (isFirstAbi ? 48 : 32) + HOME_AREA_SIZE;
  const integerArguments = registerRun(language, "r", 3, 10);
  const floatArguments = hasFloats ? registerRun(language, "f", 1, 13) : [];

  /** The size of what each float register gets of a value; 0 if it takes none. A `long double` is two doubles. */
  function floatPartSize(type: CType): number {
    const members = hasFloats ? homogeneousFloats(type, isFirstAbi ? 1 : MAX_FLOAT_REGISTERS) : null;
    if (members === null || type.size > 8 * MAX_FLOAT_REGISTERS) return 0;
    return isFirstAbi && leavesOf(type)?.some(({ isInUnion }) => isInUnion) ? 0 : Math.min(8, members[0].size);
  }

  /** While the registers last. */
  function inFloats(floats: RegisterQueue, type: CType): Piece[] {
    const size = floatPartSize(type);
    const count = size === 0 ? 0 : Math.min(floats.left, type.size / size);
    return Array.from({ length: count }, (_, index) => floats.take(size, index * size, "float"));
  }

  /** An aggregate of less than a doubleword lies in its low bytes, as an integer does. */
  const asPassed = (type: CType): CType =>
    isAggregate(type) && type.size < 8 ? { kind: "int", size: type.size, isSigned: false, name: "bytes" } : type;

  const place = placer(model, 0, () => {
    const integers = new RegisterQueue(language, integerArguments);
    const floats = new RegisterQueue(language, floatArguments);
    const stack = new StackArea(language, stackArgumentsOffset, 8);
    return {
      result(type) {
        if (isFirstAbi && isAggregate(type)) return null;
        if (floatPartSize(type) > 0) return inFloats(new RegisterQueue(language, floatArguments), type);
        if (type.size > 16) return null;
        return new RegisterQueue(language, integerArguments).takeWords(asPassed(type), bySignedness(type));
      },
      argument(type, isUnnamed) {
        const isQuadAligned = isAggregate(type) && floatPartSize(type) === 0 && alignmentOf(type, model) >= 16;
        if (isQuadAligned) integers.skipToEven();
        const inRow = stack.takeAfter(integers, asPassed(type), isQuadAligned ? 16 : 8, bySignedness(type));
        // An unnamed float travels both ways, and the callee reads the row.
        const registers = inFloats(floats, type);
        if (isUnnamed || registers.length === 0) return inRow;
        const done = registers.length * floatPartSize(type);
        return [...registers, ...inRow.flatMap((piece) => partFrom(piece, done))];
      },
      returnsHiddenPointer: () => false,
    };
  });
  return {
    ...stated,
    integerArguments,
    floatArguments,
    integerResults: integerArguments.slice(0, 2),
    floatResults: floatArguments.slice(0, isFirstAbi ? 4 : MAX_FLOAT_REGISTERS),
    stackArgumentsOffset,
    stackSlotSize: 8,
    preserved: [...stated.preserved, ...registersNamed(language, "r13"), ...registerRun(language, "vs", 52, 63)],
    variadic: { stackPointerOffset: 0, isContiguous: true, floatCountRegister: null },
    place,
  };
}

/** What a piece holds of its value's bytes from `start` on. A register is kept whole. */
function partFrom(piece: Piece, start: number): Piece[] {
  const { location, container, offset } = piece;
  const skipped = start - offset;
  if (skipped >= (location.kind === "stack" ? location.size : location.register.size)) return [];
  if (skipped < 8 || location.kind !== "stack" || container.kind !== "stack") return [piece];
  const cells = skipped & ~7;
  return [
    {
      ...piece,
      offset: offset + cells,
      location: { kind: "stack", offset: location.offset + cells, size: location.size - cells },
      container: { kind: "stack", offset: container.offset + cells, size: container.size - cells },
    },
  ];
}
