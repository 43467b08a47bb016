import type { Abi, Piece } from "../../abi/convention.ts";
import { roundUp } from "../../abi/layout.ts";
import { inRegister, placer, StackArea, withConventions } from "../../abi/placement.ts";
import type { CType } from "../../abi/types.ts";
import type { Language } from "../../sleigh/language.ts";
import type { SpecReader } from "../conventions.ts";
import { general, returnAddressSize } from "./registers.ts";

/** Arguments take the registers below this one, downwards, as far as `LOWEST`. */
const TOP = 26;
const LOWEST = 8;

export function avrAbi(language: Language, read: SpecReader, id: string): Abi {
  const stated = read();
  if (id !== "gcc") return stated;
  const pushed = returnAddressSize(language);
  const inPairs = (first: number, { size }: CType): Piece[] =>
    Array.from({ length: Math.ceil(size / 2) }, (_, pair) =>
      inRegister(language, general(language, first + pair * 2, 2), Math.min(2, size - pair * 2), pair * 2),
    );
  const place = placer(stated.model, pushed, ({ isVariadic }) => {
    // The stack pointer names the first free byte.
    const stack = new StackArea(language, pushed + 1, 1);
    let next = isVariadic ? 0 : TOP;
    return {
      result: (type) => (type.size > 8 ? null : inPairs(TOP - (type.size > 4 ? 8 : roundUp(type.size, 2)), type)),
      argument(type) {
        next -= roundUp(type.size, 2);
        return next >= LOWEST ? inPairs(next, type) : [stack.take(type)];
      },
      returnsHiddenPointer: () => true,
    };
  });
  const pairs = (...numbers: number[]) => numbers.map((number) => general(language, number, 2));
  const convention = {
    ...stated.defaultConvention,
    integerArguments: pairs(24, 22, 20, 18, 16, 14, 12, 10, 8),
    integerResults: pairs(24, 22, 20, 18),
    stackShift: pushed,
    stackArgumentsOffset: pushed + 1,
    place,
  };
  const returnAddress = { kind: "stack", offset: 1, size: pushed } as const;
  return { ...stated, returnAddress, ...withConventions(convention) };
}
