import { Decoder } from "./decoder.ts";
import { ProcessorDataError } from "./errors.ts";
import { Grammar } from "./grammar.ts";
import type { Language } from "./language.ts";
import { readProcessorSpec } from "./processor-spec.ts";
import { SlaReader } from "./sla-reader.ts";
import { descendants, readXml, type XmlElement } from "./xml.ts";

/** The files of a folder of processor data. Paths are relative to it, with `/`. */
export interface DataSource {
  readonly location: string;
  readonly version: string;
  readonly paths: readonly string[];
  read(path: string): Uint8Array;
  /** Throws as soon as there are more than `maxSize` bytes. */
  inflate(packed: Uint8Array, maxSize: number): Uint8Array;
}

interface Definition {
  readonly grammarPath: string;
  readonly specPath: string;
  readonly compilers: ReadonlyMap<string, string>;
  readonly truncatedPointerSize: number | null;
}

const MAGIC = [0x73, 0x6c, 0x61];
const FORMAT_VERSION = 4;
const MAX_GRAMMAR_SIZE = 256 << 20;

/** The languages of a data folder, each loaded on first use and then kept. */
export class Catalog {
  /** About `.ldefs` files that could not be read. */
  readonly warnings: string[] = [];
  readonly #source: DataSource;
  readonly #definitions = new Map<string, Definition>();
  readonly #grammars = new Map<string, Grammar>();
  readonly #languages = new Map<string, Language>();

  constructor(source: DataSource) {
    this.#source = source;
    const present = new Set(source.paths);
    for (const path of source.paths.filter((name) => name.endsWith(".ldefs")).sort()) {
      try {
        this.#readDefinitions(path, present);
      } catch (error) {
        if (!(error instanceof ProcessorDataError)) throw error;
        this.warnings.push(error.message);
      }
    }
    if (this.#definitions.size === 0) {
      const cause = this.warnings[0] ?? "no .ldefs file with its .sla, .pspec and .cspec";
      throw new ProcessorDataError(
        `${source.location} holds no processor (${cause}); name a ghidra-sleigh data folder or a Ghidra install`,
      );
    }
  }

  /** Unpacks zlib data, in whatever way the platform has. */
  inflate(packed: Uint8Array, maxSize: number): Uint8Array {
    return this.#source.inflate(packed, maxSize);
  }

  get location(): string {
    return this.#source.location;
  }

  get version(): string {
    return this.#source.version;
  }

  get languageIds(): string[] {
    return [...this.#definitions.keys()].sort();
  }

  get pairs(): { languageId: string; compilerSpec: string }[] {
    return this.languageIds.flatMap((languageId) =>
      this.compilerIds(languageId).map((compilerSpec) => ({ languageId, compilerSpec })),
    );
  }

  /** In the data's order. None for an unknown language. */
  compilerIds(languageId: string): string[] {
    return [...(this.#definitions.get(languageId)?.compilers.keys() ?? [])];
  }

  language(id: string): Language {
    const known = this.#languages.get(id);
    if (known !== undefined) return known;
    const definition = this.#definitions.get(id);
    if (definition === undefined) throw new ProcessorDataError(`${this.#source.location} has no language ${id}`);
    const { grammarPath, specPath, truncatedPointerSize } = definition;
    const spec = this.#reading(specPath, () => readProcessorSpec(this.#xml(specPath)));
    const language = this.#reading(
      grammarPath,
      () => new Decoder(id, this.#grammar(grammarPath), spec, truncatedPointerSize),
    );
    this.#languages.set(id, language);
    return language;
  }

  compilerSpec(languageId: string, compilerId: string): XmlElement {
    const path = this.#definitions.get(languageId)?.compilers.get(compilerId);
    if (path === undefined)
      throw new ProcessorDataError(`${this.#source.location} has no compiler spec ${compilerId} for ${languageId}`);
    return this.#xml(path);
  }

  #readDefinitions(path: string, present: ReadonlySet<string>): void {
    const folders = path.split("/").slice(0, -1);
    // The files of an `old/` folder's languages lie one folder up.
    const locate = (name: string): string | undefined =>
      [folders, folders.slice(0, -1)]
        .map((folder) => [...folder, name].join("/"))
        .find((candidate) => present.has(candidate));
    for (const language of descendants(this.#xml(path), "language")) {
      const grammarPath = locate(language.attributes.slafile);
      const specPath = locate(language.attributes.processorspec);
      const compilers = new Map<string, string>();
      for (const { attributes } of descendants(language, "compiler")) {
        const compilerPath = locate(attributes.spec);
        if (compilerPath !== undefined && attributes.id !== undefined) compilers.set(attributes.id, compilerPath);
      }
      if (
        grammarPath === undefined ||
        specPath === undefined ||
        compilers.size === 0 ||
        language.attributes.id === undefined
      )
        continue;
      const truncatedPointerSize = Number(descendants(language, "truncate_space")[0]?.attributes.size) || null;
      this.#definitions.set(language.attributes.id, { grammarPath, specPath, compilers, truncatedPointerSize });
    }
  }

  #grammar(path: string): Grammar {
    const known = this.#grammars.get(path);
    if (known !== undefined) return known;
    const bytes = this.#source.read(path);
    const where = `${this.#source.location}/${path}`;
    if (MAGIC.some((byte, at) => bytes[at] !== byte) || bytes[MAGIC.length] !== FORMAT_VERSION) {
      throw new ProcessorDataError(
        `${where} is not a .sla file of format version ${FORMAT_VERSION}; compile it again with Ghidra 12`,
      );
    }
    const grammar = new Grammar(
      new SlaReader(this.#source.inflate(bytes.subarray(MAGIC.length + 1), MAX_GRAMMAR_SIZE), where),
    );
    this.#grammars.set(path, grammar);
    return grammar;
  }

  #xml(path: string): XmlElement {
    return this.#reading(path, () => readXml(this.#source.read(path), `${this.#source.location}/${path}`));
  }

  #reading<Result>(path: string, read: () => Result): Result {
    try {
      return read();
    } catch (cause) {
      if (cause instanceof ProcessorDataError) throw cause;
      throw new ProcessorDataError(
        `${this.#source.location}/${path} is damaged or unreadable; install the processor data again`,
        { cause },
      );
    }
  }
}
