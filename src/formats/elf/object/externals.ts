import { FormatError } from "../../error.ts";
import type { Import, Pointer } from "../../image.ts";

export const STUB_SIZE = 16;
/** An undefined symbol has no size, so each gets room for the offsets that code may add to it. */
const WINDOW_SIZE = 1 << 16;

/** Gives addresses to the symbols that an object uses and does not define. */
export class Externals {
  readonly imports: Import[] = [];
  readonly stubs = new Map<bigint, string | bigint>();
  readonly #windowNames: string[] = [];
  readonly #stubsStart: bigint;
  readonly #windowsStart: bigint;
  readonly #addressLimit: bigint;
  #stubCount = 0;

  constructor(stubsStart: bigint, freeStart: bigint, wordSize: number) {
    this.#stubsStart = stubsStart;
    this.#windowsStart = (freeStart / BigInt(WINDOW_SIZE) + 2n) * BigInt(WINDOW_SIZE);
    this.#addressLimit = 1n << BigInt(8 * wordSize);
  }

  addFunction(imported: Import, hasThumb: boolean): bigint {
    const address = this.#stubsStart + BigInt(STUB_SIZE * this.#stubCount++);
    this.imports.push({ ...imported, kind: "function" });
    this.stubs.set(address, imported.name);
    if (hasThumb) this.stubs.set(address + 1n, imported.name);
    return address;
  }

  /** It has no address, and its offset counts from itself. */
  addThreadLocal(imported: Import): bigint {
    this.imports.push(imported);
    return 0n;
  }

  addOther(imported: Import): bigint {
    const address = this.#windowsStart + BigInt(WINDOW_SIZE * this.#windowNames.length);
    if (address >= this.#addressLimit)
      throw new FormatError("the object's imports do not fit in memory: give a lower --base-address");
    this.#windowNames.push(imported.name);
    this.imports.push({ ...imported, copy: { address, size: WINDOW_SIZE } });
    return address;
  }

  pointerTo(address: bigint): Pointer {
    const stub = this.stubs.get(address);
    if (typeof stub === "string") return { kind: "import", name: stub, addend: 0n };
    const distance = address - this.#windowsStart;
    const name = distance < 0n ? undefined : this.#windowNames[Number(distance / BigInt(WINDOW_SIZE))];
    return name === undefined
      ? { kind: "address", address }
      : { kind: "import", name, addend: distance % BigInt(WINDOW_SIZE) };
  }
}
