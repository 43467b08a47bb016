import type { Abi } from "../../abi/convention.ts";
import { isAggregate } from "../../abi/layout.ts";
import { bySignedness, placer, RegisterQueue, StackArea, withConventions } from "../../abi/placement.ts";
import { registerRun } from "../../abi/registers.ts";
import type { Language } from "../../sleigh/language.ts";
import type { SpecReader } from "../conventions.ts";

/** The MSP430 EABI, for 16-bit registers. */
export function msp430Abi(language: Language, read: SpecReader): Abi {
  const stated = read();
  if (stated.stackPointer.size !== 2) return stated;
  const registers = registerRun(language, "R", 12, 15);
  const place = placer(stated.model, 2, ({ isVariadic }) => {
    const integers = new RegisterQueue(language, isVariadic ? [] : registers);
    const stack = new StackArea(language, 2, 2);
    return {
      result: (type) => (isAggregate(type) ? null : new RegisterQueue(language, registers).takeWords(type)),
      argument(type) {
        // Only a 32-bit value is split, and only while the stack is empty.
        const fits = type.size <= integers.left * 2 || (type.size === 4 && stack.used === 0);
        return fits && !isAggregate(type) ? stack.takeAfter(integers, type, 2, bySignedness(type)) : [stack.take(type)];
      },
      returnsHiddenPointer: () => true,
    };
  });
  const preserved = [stated.stackPointer, ...registerRun(language, "R", 4, 10)];
  return { ...stated, ...withConventions({ ...stated.defaultConvention, preserved, place }) };
}
