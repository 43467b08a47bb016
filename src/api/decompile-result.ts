// The public result for one function. It is apart from result-types.ts because it needs enriched/types.ts, which
// imports that file.

import type { Enriched } from "./enriched/types.ts";
import type { ErrorItem, FunctionInfo, ResultMetadata, WarningItem } from "./result-types.ts";

export interface DecompileResult {
  readonly cCode: string;
  readonly functionCode: string;
  readonly functionInfo: FunctionInfo;
  readonly warnings: readonly WarningItem[];
  readonly error: ErrorItem | null;
  readonly enriched: Enriched | null;
  readonly metadata: ResultMetadata;
}
