import type { Abi, Convention, Piece } from "../../abi/convention.ts";
import { isAggregate } from "../../abi/layout.ts";
import { inRegister, placer, StackArea, withConventions } from "../../abi/placement.ts";
import { registersNamed } from "../../abi/registers.ts";
import type { CType } from "../../abi/types.ts";
import type { Language } from "../../sleigh/language.ts";
import type { SpecReader } from "../conventions.ts";

/** By the value's size, least significant first. */
type BySize = Readonly<Record<number, string>>;

const RESULT: BySize = { 1: "A", 2: "DE", 4: "DE HL" };
const FIRST: BySize = { 1: "A", 2: "HL", 4: "DE HL" };
/** By the size of the first. */
const SECOND: Readonly<Record<number, BySize>> = { 1: { 1: "L", 2: "DE" }, 2: { 2: "DE" } };

/** The default is that of SDCC since 4.2. The compiler spec's own conventions return only `A`. */
export function z80Abi(language: Language, read: SpecReader): Abi {
  const stated = read();
  const inRegisters = (choices: BySize | undefined, type: CType): Piece[] | undefined => {
    const names = isAggregate(type) ? undefined : choices?.[type.size];
    if (names === undefined) return undefined;
    return registersNamed(language, names).map((register, at) => inRegister(language, register, register.size, at * 2));
  };
  const place = placer(stated.model, 2, ({ isVariadic, returnType, parameters }) => {
    const stack = new StackArea(language, 2, 1);
    let choices = isVariadic ? undefined : FIRST;
    const isAllFloat = returnType.kind === "float" && parameters[0]?.type.kind === "float";
    return {
      result: (type) => inRegisters(RESULT, type) ?? null,
      hiddenPointer: (pointer) => [stack.take(pointer)],
      argument(type) {
        const pieces = inRegisters(choices, type);
        choices = choices === FIRST && pieces !== undefined ? SECOND[type.size] : undefined;
        return pieces ?? [stack.take(type)];
      },
      returnsHiddenPointer: () => false,
      popped: () => (!isVariadic && (returnType.size <= 2 || isAllFloat) ? stack.used : 0),
    };
  });
  const sdcc: Convention = {
    ...stated.defaultConvention,
    name: "__sdcccall1",
    // For a function whose type is unknown. A first argument in `A` needs a declaration.
    integerArguments: registersNamed(language, "HL DE"),
    integerResults: registersNamed(language, "DE HL A"),
    stackSlotSize: 1,
    calleePops: true,
    preserved: [...stated.defaultConvention.preserved, ...registersNamed(language, "IX")],
    place,
  };
  const returnAddress = { kind: "stack", offset: 0, size: 2 } as const;
  return { ...stated, returnAddress, ...withConventions(sdcc, ...stated.conventions.values()) };
}
