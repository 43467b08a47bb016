import type { AnalysisBudgetOptions } from "../api/request.ts";

export const CONFIG_FILE = "config.json";
export const INPUT_FILE = "input.bin";
export const DEBUG_FILE = "debug.bin";
export const DATA_FOLDER = "data";

/** How to read a file. Addresses are text, since this travels as JSON. */
export interface FileSettings {
  readonly name: string;
  readonly languageId?: string;
  readonly compilerSpec?: string;
  readonly baseAddress?: string;
  readonly member?: string;
  readonly keepStackProtector?: boolean;
  /** `DEBUG_FILE` holds its debug information. */
  readonly hasDebugFile?: boolean;
  readonly declarations?: string;
  /** Edits to start from, as an edits file holds them. */
  readonly edits?: string;
}

/** What the command tells the page. */
export interface SiteConfig {
  readonly title?: string;
  readonly startsWithOverlays: boolean;
  readonly analysisBudget: AnalysisBudgetOptions;
  /** Of `INPUT_FILE`, if there is one. */
  readonly file?: FileSettings;
  /** The name or address of the function to show first. */
  readonly start?: string;
}
