import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch, session } from "../support/engine.ts";

const SOURCE = `int fill(int *);
int rounds(int count) {
  int sum = 0;
  for (int round = 0; round < count; round++) {
    int scores[12];
    sum += fill(scores) + scores[round & 7];
  }
  return sum;
}`;

// A call that leaves the stack pointer alone must not make it a phi, or the array's place is unknown in the loop.
test.each(["aarch64-linux-gnu", "arm-linux-gnueabihf", "mipsel-linux-gnu"])(
  "an array that lives only in a loop with a call keeps its name on %s",
  (triple) => {
    const output = join(scratch, `rounds-${triple}.so`);
    // Clang then gives the array's place from the stack pointer.
    const flags = [`--target=${triple}`, "-g", "-O0", "-fomit-frame-pointer", "-shared", "-fPIC", "-nostdlib"];
    execFileSync("clang", [...flags, "-xc", "-", "-o", output], { input: SOURCE });
    const { functionCode } = session.loadBinary(readFileSync(output)).decompileFunction("rounds");
    expect(functionCode).toContain("scores[");
  },
);
