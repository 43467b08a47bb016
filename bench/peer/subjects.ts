// The code that both sides get: functions of a library as bare memory, since the peer reads no file formats.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { type Binary, DecompilerSession, FlatlineError } from "../../src/index.ts";
import { SetupError } from "../support/commands.ts";
import { seededSample } from "../support/sample.ts";
import type { Work } from "./work.ts";

export interface Subject {
  readonly languageId: string;
  readonly defaultLibrary: string;
  /** The Debian package that has the library. */
  readonly libraryPackage: string;
}

export const SUBJECTS = {
  x86_64: {
    languageId: "x86:LE:64:default",
    defaultLibrary: "/usr/lib/x86_64-linux-gnu/libsqlite3.so.0",
    libraryPackage: "libsqlite3-0",
  },
  aarch64: {
    languageId: "AARCH64:LE:64:v8A",
    defaultLibrary: "/usr/aarch64-linux-gnu/lib/libstdc++.so.6",
    libraryPackage: "libstdc++6-arm64-cross",
  },
} satisfies Record<string, Subject>;

/** `push rbp; mov rbp, rsp; mov eax, 1; pop rbp; ret` */
const RETURN_ONE = Buffer.from("554889e5b8010000005dc3", "hex");

/** So little work that the process's time is that of starting. Writes the memory to `imagePath`. */
export function coldStartWork(imagePath: string): Work {
  writeFileSync(imagePath, RETURN_ONE);
  const functions = [{ address: 0, size: RETURN_ONE.length }];
  return { imagePath, languageId: SUBJECTS.x86_64.languageId, compilerSpec: "gcc", functions };
}

/** A sample of the library's exported functions. Writes the memory to `imagePath`. */
export function libraryWork(library: string, imagePath: string, sample: number, seed: number): Work {
  const { regions, symbols, languageId, compilerSpec } = loadLibrary(library);
  // Several names may stand for one function.
  const sizes = new Map<number, number>();
  for (const { kind, isExported, address, size } of symbols) {
    if (kind === "function" && isExported && size > 0) sizes.set(Number(address), size);
  }
  if (sizes.size === 0) throw new SetupError(`${library} exports no function with a size`);
  const exported = [...sizes].map(([address, size]) => ({ address, size }));
  const functions = seededSample(exported, sample, seed, ({ address }) => String(address));

  const image = new Uint8Array(Math.max(...regions.map(({ address, size }) => Number(address) + size)));
  for (const { address, bytes } of regions) image.set(bytes, Number(address));
  writeFileSync(imagePath, image);
  return { imagePath, languageId, compilerSpec, functions };
}

function loadLibrary(path: string): Binary {
  if (!existsSync(path)) throw new SetupError(`${path}: no such file`);
  try {
    return new DecompilerSession().loadBinary(readFileSync(path));
  } catch (error) {
    throw error instanceof FlatlineError ? new SetupError(`${path}: ${error.message}`) : error;
  }
}
