// What lies where in a file: its sections, its data symbols, and the variables of libraries that the loader copies into
// it.
//
// Layer: program. It may import c/print and the layers before that.
import type { CodeRange, Image, ImageSymbol, Import, Section } from "../formats/image.ts";
import { endOf } from "../formats/spans.ts";
import { type Span, spanAt } from "./sorted.ts";

/** Data that the start-up files define, and that a program which exports all its symbols shows as its own. */
const RUNTIME_DATA = /^(_IO_stdin_used|_?_?data_start|__bss_start|_edata|_end|__dso_handle|_fp_hw)$/;

export function isData(section: Section | undefined): boolean {
  return section?.role === "constant" || section?.role === "data" || section?.role === "zeros";
}

export class Layout {
  readonly image: Image;
  /** The data symbols that have a size, without overlap. Of several at one place, an exported one. */
  readonly objects: readonly ImageSymbol[];
  readonly copies: readonly (Span & { readonly imported: Import })[];
  readonly imports: ReadonlyMap<string, Import>;

  constructor(image: Image) {
    this.image = image;
    const objects: ImageSymbol[] = [];
    const sized = image.symbols.filter(
      ({ kind, size, name }) => kind === "data" && size > 0 && !RUNTIME_DATA.test(name),
    );
    for (const symbol of sized.toSorted(
      (a, b) => Number(a.address - b.address) || Number(b.isExported) - Number(a.isExported) || b.size - a.size,
    )) {
      const last = objects.at(-1);
      if (last === undefined || symbol.address >= endOf(last)) objects.push(symbol);
    }
    this.objects = objects;
    const copies = image.imports.flatMap((imported) =>
      imported.copy === null ? [] : [{ ...imported.copy, size: Math.max(imported.copy.size, 1), imported }],
    );
    this.copies = copies.sort((a, b) => Number(a.address - b.address));
    this.imports = new Map(image.imports.map((imported) => [imported.name, imported]));
  }

  sectionAt(address: bigint): Section | undefined {
    return spanAt(this.image.sections, address);
  }

  rangeAt(address: bigint): CodeRange | undefined {
    return spanAt(this.image.codeRanges, address);
  }

  objectAt(address: bigint): ImageSymbol | undefined {
    return spanAt(this.objects, address);
  }

  isCode(address: bigint): boolean {
    return this.sectionAt(address)?.role === "code";
  }
}
