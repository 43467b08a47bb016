import type { Convention, Piece } from "../../abi/convention.ts";
import { alignmentOf, leavesOf, valueSizeOf } from "../../abi/layout.ts";
import { inHalves, inRegister, placer, promoted, RegisterQueue, StackArea } from "../../abi/placement.ts";
import { lowPart, registerRun, registersNamed } from "../../abi/registers.ts";
import type { CType, DataModel } from "../../abi/types.ts";
import { isComplex } from "../../abi/types.ts";
import type { Varnode } from "../../pcode/raw.ts";
import type { Language } from "../../sleigh/language.ts";

/** How System V passes a value: all of it in one way, or each eight bytes in a register of their class. */
type Classification = "memory" | "x87" | "vector" | ("integer" | "float")[];

const ONE_INTEGER: Classification = ["integer"];

function classify(type: CType, model: DataModel): Classification {
  const isWord = (type.kind === "pointer" || type.kind === "int") && type.size <= 8;
  return isWord ? ONE_INTEGER : classifyLeaves(type, model);
}

function classifyLeaves(type: CType, model: DataModel): Classification {
  const leaves = type.size <= 16 ? leavesOf(type) : null;
  if (!leaves || leaves.some((leaf) => !leaf.isBitField && leaf.offset % alignmentOf(leaf.type, model) !== 0)) {
    return "memory";
  }
  const extended = leaves.filter((leaf) => leaf.type.kind === "float" && leaf.type.valueSize === 10);
  if (extended.length > 0) return extended.length === leaves.length ? "x87" : "memory";
  if (leaves.length > 0 && leaves.every((leaf) => leaf.type.kind === "float" && leaf.type.size === 16)) return "vector";

  const classes: ("integer" | "float")[] = [];
  for (let start = 0; start < type.size; start += 8) {
    const inside = leaves.filter((leaf) => leaf.offset < start + 8 && leaf.offset + leaf.type.size > start);
    // Padding that only an alignment of 16 adds takes no register.
    if (inside.length === 0 && start > 0 && alignmentOf(type, model) === 16) break;
    classes.push(inside.length > 0 && inside.every((leaf) => leaf.type.kind === "float") ? "float" : "integer");
  }
  return classes;
}

function lowHalves(language: Language, vectors: readonly Varnode[]): Varnode[] {
  return vectors.map((vector) => lowPart(language, vector, 8));
}

export function systemV64(language: Language, stated: Convention, model: DataModel): Convention {
  const integerArguments = registersNamed(language, "RDI RSI RDX RCX R8 R9");
  const integerResults = registersNamed(language, "RAX RDX");
  const vectors = registerRun(language, "XMM", 0, 7);
  const [st0, st1, al] = registersNamed(language, "ST0 ST1 AL");

  function inRegisters(
    type: CType,
    classes: Classification,
    integers: RegisterQueue,
    floats: RegisterQueue,
  ): Piece[] | null {
    if (classes === "vector") return floats.left > 0 ? [floats.take(16)] : null;
    if (typeof classes === "string") return null;
    const floatCount = classes.filter((kind) => kind === "float").length;
    if (floatCount > floats.left || classes.length - floatCount > integers.left) return null;
    return classes.map((kind, index) => {
      const register = kind === "float" ? lowPart(language, floats.next(), 8) : integers.next();
      return inRegister(language, register, Math.min(8, type.size - 8 * index), 8 * index);
    });
  }

  return {
    ...stated,
    integerArguments,
    floatArguments: lowHalves(language, vectors),
    integerResults,
    floatResults: lowHalves(language, vectors.slice(0, 2)),
    longDoubleResult: st0,
    imaginaryResult: st1,
    stackArgumentsOffset: 8,
    preserved: registersNamed(language, "RBX RSP RBP R12 R13 R14 R15"),
    variadic: { stackPointerOffset: 8, isContiguous: false, floatCountRegister: al },
    place: placer(model, 8, () => {
      const integers = new RegisterQueue(language, integerArguments);
      const floats = new RegisterQueue(language, vectors);
      const stack = new StackArea(language, 8, 8);
      return {
        result(type) {
          if (isComplex(type) && valueSizeOf(type.fields[0].type) === 10) return inHalves(language, type, [st0, st1]);
          const classes = classify(type, model);
          if (classes === "x87") return [inRegister(language, st0, 10)];
          return inRegisters(
            type,
            classes,
            new RegisterQueue(language, integerResults),
            new RegisterQueue(language, vectors),
          );
        },
        argument(type) {
          const pieces = inRegisters(type, classify(type, model), integers, floats);
          return promoted(type, pieces ?? [stack.take(type, alignmentOf(type, model))]);
        },
        returnsHiddenPointer: () => true,
      };
    }),
  };
}

export function microsoft64(language: Language, stated: Convention, model: DataModel): Convention {
  const integerArguments = registersNamed(language, "RCX RDX R8 R9");
  const floatArguments = lowHalves(language, registerRun(language, "XMM", 0, 3));
  const [rax, xmm0] = registersNamed(language, "RAX XMM0");
  const fitsRegister = (type: CType): boolean => [1, 2, 4, 8].includes(type.size);
  return {
    ...stated,
    integerArguments,
    floatArguments,
    integerResults: [rax],
    floatResults: [floatArguments[0]],
    stackArgumentsOffset: 40,
    preserved: [
      ...registersNamed(language, "RBX RBP RDI RSI RSP R12 R13 R14 R15 DF GS_OFFSET"),
      ...registerRun(language, "XMM", 6, 15),
    ],
    variadic: { stackPointerOffset: 0, isContiguous: true, floatCountRegister: null },
    place: placer(model, 8, () => {
      const stack = new StackArea(language, 40, 8);
      let position = 0;
      return {
        result(type) {
          if (type.kind === "int" && type.size === 16) return [inRegister(language, xmm0, 16)];
          if (!fitsRegister(type)) return null;
          return [inRegister(language, type.kind === "float" ? floatArguments[0] : rax, type.size)];
        },
        argument(type, isUnnamed) {
          if (!fitsRegister(type)) return null;
          // The caller puts an unnamed float in both registers, and the callee reads the integer one.
          const registers = type.kind === "float" && !isUnnamed ? floatArguments : integerArguments;
          return [
            position < registers.length ? inRegister(language, registers[position++], type.size) : stack.take(type),
          ];
        },
        returnsHiddenPointer: () => true,
      };
    }),
  };
}
