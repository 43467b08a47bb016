import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import type { Binary } from "../../api/binary.ts";
import type { BinaryString } from "../../api/binary-types.ts";
import type { AnalysisBudgetOptions } from "../../api/request.ts";
import type { LanguageCompilerPair } from "../../api/result-types.ts";
import {
  DecompilerSession,
  listLanguageCompilers,
  loadProcessor,
  loadProcessorFor,
  loadProcessorList,
} from "../../browser/session.ts";
import { type Edits, NO_EDITS } from "../../edits/edits.ts";
import { loadWithEdits } from "../../edits/loading.ts";
import { decompileWithEdits } from "../../edits/variables.ts";
import { parseHexDump } from "../../formats/index.ts";
import { describeVerdict } from "../../verify/verdict-text.ts";
import { type FunctionView, toFunctionView } from "../function-view.ts";
import { DATA_FOLDER } from "../site-config.ts";
import type { FileView, Source, Verdict } from "../views.ts";
import { answerCalls } from "./calls.ts";

const DATA = { runtimeDataDir: DATA_FOLDER };
const TONES = { agreed: "good", differed: "bad", undecided: "unsure" } as const;

interface OpenFile {
  readonly source: Source;
  readonly bytes: Uint8Array;
  readonly sha256: string;
  readonly edits: Edits;
  readonly binary: Binary;
}

let session: DecompilerSession | undefined;
let file: OpenFile | undefined;

// A call that fails leaves the open file as it was.
const service = {
  async listTargets(): Promise<LanguageCompilerPair[]> {
    await loadProcessorList(DATA);
    return listLanguageCompilers(DATA);
  },

  identify(source: Source): string {
    return bytesToHex(sha256(bytesOf(source)));
  },

  async open(source: Source, sha256: string, edits: Edits): Promise<FileView> {
    const bytes = bytesOf(source);
    if (source.languageId === undefined) await loadProcessorFor(bytes, { ...DATA, member: source.member });
    else await loadProcessor(source.languageId, DATA);
    try {
      return adopt({ source, bytes, sha256, edits, binary: load(source, bytes, edits) });
    } catch (error) {
      // Kept edits may need declarations that are not given this time. That must not lock the file.
      if (edits.functions.length === 0) throw error;
      const view = adopt({ source, bytes, sha256, edits, binary: load(source, bytes, NO_EDITS) });
      const warning = `the functions' names and prototypes are kept, but not applied: ${(error as Error).message}`;
      return { ...view, warnings: [warning, ...view.warnings] };
    }
  },

  /** `address` is a function that must still decompile afterwards. */
  edit(edits: Edits, address: bigint | null): FileView {
    const { source, bytes, edits: earlier, binary } = opened();
    const describe = (version: Edits): string =>
      version.functions
        .filter(({ name, prototype }) => name !== null || prototype !== null)
        .map(({ address, name, prototype }) => `${address} ${name} ${prototype}`)
        .join("\n");
    const next = {
      ...opened(),
      edits,
      binary: describe(edits) === describe(earlier) ? binary : load(source, bytes, edits),
    };
    if (address !== null) decompileWithEdits(next.binary, edits, address);
    return adopt(next);
  },

  decompile(nameOrAddress: string | bigint, analysisBudget: AnalysisBudgetOptions): FunctionView {
    const { binary, edits } = opened();
    return toFunctionView(binary, decompileWithEdits(binary, edits, nameOrAddress, { enriched: true, analysisBudget }));
  },

  strings(): readonly BinaryString[] {
    return opened().binary.strings;
  },

  /** The first call analyses the whole file. */
  callers(address: bigint): bigint[] {
    return opened()
      .binary.callersOf(address)
      .flatMap((caller) => caller.address ?? []);
  },

  async verify(address: bigint, analysisBudget: AnalysisBudgetOptions): Promise<Verdict> {
    const [found] = (await opened().binary.verify({ functions: [address], analysisBudget })).functions;
    return { tone: TONES[found.verdict], message: describeVerdict(found) };
  },
};
export type EngineService = typeof service;

answerCalls(service);

function opened(): OpenFile {
  if (file === undefined) throw new Error("no file is open");
  return file;
}

function bytesOf({ bytes, isHex }: Source): Uint8Array {
  return isHex ? parseHexDump(bytes) : bytes;
}

function load(source: Source, bytes: Uint8Array, edits: Edits): Binary {
  const { languageId, compilerSpec, member, debugFile, keepStackProtector, symbols, declarations } = source;
  const baseAddress = source.baseAddress === undefined ? undefined : BigInt(source.baseAddress);
  const options = {
    languageId,
    compilerSpec,
    baseAddress,
    member,
    debugFile,
    keepStackProtector,
    symbols,
    declarations,
  };
  session ??= new DecompilerSession(DATA);
  return loadWithEdits(session, bytes, options, edits);
}

function adopt(next: OpenFile): FileView {
  const { format, languageId, compilerSpec, entryAddress, functions, warnings } = next.binary;
  file = next;
  return {
    sha256: next.sha256,
    format,
    languageId,
    compilerSpec,
    entryAddress,
    functions,
    warnings: warnings.map(({ message }) => message),
  };
}
