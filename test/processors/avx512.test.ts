// qemu has neither AVX-512 nor SHA, so these run on the host, where it has them.
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FLOATS, INTEGERS, MACHINE, SHA } from "./avx512-forms.ts";
import { differences } from "./lockstep.ts";

const features = existsSync("/proc/cpuinfo") ? readFileSync("/proc/cpuinfo", "utf8").split(/\s+/) : [];
const hasAll = ["avx512vl", "avx512_vbmi2", "avx512_vnni", "sha_ni"].every((name) => features.includes(name));

test.skipIf(!hasAll)(
  "the instructions of AVX-512 and SHA do what they do on the host",
  () => {
    expect.soft(differences(MACHINE, [...INTEGERS, ...SHA], { share: 1 / 6 })).toEqual([]);
    expect.soft(differences(MACHINE, FLOATS, { hasFloats: true, share: 1 / 4 })).toEqual([]);
  },
  120_000,
);
