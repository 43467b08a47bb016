import fc from "fast-check";
import { expect, test } from "vitest";
import { PrefixCache } from "../../src/sleigh/prefix-cache.ts";
import { catalog } from "../support/languages.ts";
import { codeMemory } from "./lockstep.ts";

test("the cache finds just the keys that it was given", () => {
  // The first byte decides the length, so no key starts another.
  const keys = fc.array(fc.uint8Array({ minLength: 4, maxLength: 4, max: 2 }), { maxLength: 30 });
  const lengthOf = (bytes) => bytes[0] + 2;
  const textOf = (bytes) => bytes.subarray(0, lengthOf(bytes)).join();
  fc.assert(
    fc.property(keys, (all) => {
      const cache = new PrefixCache();
      const added = new Map();
      for (const bytes of all) {
        expect(cache.find(0, bytes)).toBe(added.get(textOf(bytes)));
        expect(cache.find(1, bytes)).toBeUndefined();
        if (added.has(textOf(bytes))) continue;
        added.set(textOf(bytes), { group: 0, bytes, length: lengthOf(bytes) });
        cache.add(added.get(textOf(bytes)));
      }
    }),
    { seed: 1 },
  );
});

test("an instruction keeps its own text while the same bytes are decoded elsewhere", () => {
  const language = catalog.language("x86:LE:64:default");
  const memory = codeMemory(0n, Buffer.from("eb10eb10eb1001c8", "hex"));
  const all = [0n, 2n, 4n, 6n].map((address) => language.decode(memory, address, language.defaultContext));
  expect(all.map(({ operands }) => operands)).toEqual(["0x12", "0x14", "0x16", "EAX,ECX"]);
});
