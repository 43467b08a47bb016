import { FormatError } from "./error.ts";
import type { Chunk, Records } from "./hex-records.ts";
import type { Image, ImageSymbol, Pointer } from "./image.ts";
import type { LoadOptions } from "./options.ts";
import { Reader } from "./reader.ts";
import { byAddress } from "./spans.ts";

/** CMSIS names by vector number. The first word is the stack pointer, and the other gaps are reserved. */
const SYSTEM_HANDLERS: Readonly<Record<number, string>> = {
  1: "Reset",
  2: "NMI",
  3: "HardFault",
  4: "MemManage",
  5: "BusFault",
  6: "UsageFault",
  11: "SVC",
  12: "DebugMon",
  14: "PendSV",
  15: "SysTick",
};
const FIRST_INTERRUPT = 16;
const MAX_VECTORS = 512;

interface Vector {
  readonly name: string;
  readonly slot: bigint;
  readonly handler: bigint;
}

export function loadBareBytes(bytes: Uint8Array, options: LoadOptions): Image {
  const address = options.baseAddress ?? (mayBeCortexM(options) ? guessCortexMBase(bytes) : null) ?? 0n;
  return loadFirmware("raw", { chunks: [{ address, bytes }], entryAddress: null }, options);
}

export function loadFirmware(format: string, { chunks, entryAddress }: Records, options: LoadOptions): Image {
  const vectors = mayBeCortexM(options) ? readVectors(chunks) : [];
  const languageId = options.languageId ?? (vectors.length > 0 ? "ARM:LE:32:Cortex" : undefined);
  if (languageId === undefined) {
    throw new FormatError(
      "the file does not say which processor it is for: name one with --language-id (`flatline targets` lists them)",
    );
  }
  return {
    format,
    kind: "firmware",
    languageId,
    compilerSpec: options.compilerSpec ?? "",
    entryAddress: vectors[0]?.handler ?? entryAddress ?? chunks[0].address,
    isPositionIndependent: false,
    // Only a vector table shows that the bytes are in flash; others may be a dump of writable memory.
    regions: chunks.map((chunk) => ({
      ...chunk,
      size: chunk.bytes.length,
      isReadOnly: vectors.length > 0,
      isVolatile: false,
      isExecutable: true,
    })),
    sections: chunks.map(({ address, bytes }) => ({
      name: ".text",
      address,
      size: bytes.length,
      alignment: 1,
      role: "code",
    })),
    symbols: handlerSymbols(vectors),
    imports: [],
    pointers: new Map<bigint, Pointer>(
      vectors.map(({ slot, handler }) => [slot, { kind: "address", address: handler }]),
    ),
    stubs: new Map(),
    codeRanges: [],
    initializers: [],
    finalizers: [],
    threadLocal: null,
    fixedRegisters: new Map(),
    libraries: [],
    soname: null,
    warnings: [],
  };
}

function mayBeCortexM({ languageId }: LoadOptions): boolean {
  return languageId === undefined || languageId.startsWith("ARM:LE:");
}

/** The highest round address from which the vector table makes sense: flash starts on a sector boundary. */
function guessCortexMBase(bytes: Uint8Array): bigint | null {
  if (bytes.length < 4 * FIRST_INTERRUPT) return null;
  const reset = BigInt(new Reader(bytes, "the vector table", { isBigEndian: false, wordSize: 4 }).u32(4));
  for (let bits = 24n; bits >= 10n; bits--) {
    const address = (reset >> bits) << bits;
    if (readVectors([{ address, bytes }]).length > 0) return address;
  }
  return null;
}

/** Empty unless the first chunk starts with a stack pointer in RAM and odd addresses within the firmware. */
function readVectors(chunks: readonly Chunk[]): Vector[] {
  const table = new Reader(chunks[0].bytes, "the vector table", { isBigEndian: false, wordSize: 4 });
  if (table.length < 4 * FIRST_INTERRUPT) return [];
  const stack = table.u32(0);
  if (stack % 4 !== 0 || stack < 0x10000000 || stack > 0x40000000) return [];
  const isHandler = (pointer: bigint): boolean =>
    pointer % 2n === 1n && chunks.some(({ address, bytes }) => pointer > address && pointer - address < bytes.length);

  const vectors: Vector[] = [];
  for (let number = 1; number < Math.min(MAX_VECTORS, Math.floor(table.length / 4)); number++) {
    const slot = chunks[0].address + BigInt(4 * number);
    const handler = table.word(4 * number);
    const isSystem = number < FIRST_INTERRUPT;
    const name = isSystem ? SYSTEM_HANDLERS[number] : `IRQ${number - FIRST_INTERRUPT}`;
    if (vectors.some((vector) => vector.handler - 1n === slot)) break;
    if (name === undefined || (handler === 0n && number > 1)) continue;
    if (isHandler(handler)) vectors.push({ name, slot, handler });
    else if (isSystem) return [];
    else break;
  }
  return vectors.length > 1 ? vectors : [];
}

function handlerSymbols(vectors: readonly Vector[]): ImageSymbol[] {
  const names = new Map<bigint, string>();
  let hasDefault = false;
  for (const { name, handler } of vectors) {
    const isShared = vectors.filter((other) => other.handler === handler).length > 2 && name !== "Reset";
    if (names.has(handler)) continue;
    names.set(handler, isShared && !hasDefault ? "Default" : name);
    hasDefault ||= isShared;
  }
  const facts = { size: 0, kind: "function", isExported: true, isWeak: false, version: null } as const;
  return [...names].map(([address, name]) => ({ name: `${name}_Handler`, address, ...facts })).sort(byAddress);
}
