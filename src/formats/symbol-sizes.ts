import type { ImageSymbol } from "./image.ts";
import { byAddress } from "./spans.ts";

/**
 * COFF and Mach-O have no sizes, so a variable is taken to run up to the next symbol. Each is given with the room that
 * its section leaves it. They come back in order of address.
 */
export function endedAtNext(symbols: readonly ImageSymbol[]): ImageSymbol[] {
  const ordered = symbols.toSorted(byAddress);
  let next: bigint | undefined;
  for (let at = ordered.length - 2; at >= 0; at--) {
    const symbol = ordered[at];
    if (ordered[at + 1].address > symbol.address) next = ordered[at + 1].address;
    if (next !== undefined) ordered[at] = { ...symbol, size: Math.min(symbol.size, Number(next - symbol.address)) };
  }
  return ordered;
}
