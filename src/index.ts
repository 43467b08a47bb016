export type { Binary } from "./api/binary.ts";
export type * from "./api/binary-types.ts";
export type { Address, Bytes } from "./api/checks.ts";
export {
  DECOMPILER_VERSION,
  type Metatype,
  PcodeOpcode,
  VALID_METATYPES,
  VALID_WARNING_PHASES,
  VarnodeSpace,
  type WarningPhase,
} from "./api/constants.ts";
export type { DecompileResult } from "./api/decompile-result.ts";
export type { DisassembleOptions } from "./api/disassemble.ts";
export type * from "./api/enriched/types.ts";
export {
  CATEGORY_TO_EXCEPTION,
  ConfigurationError,
  DecompileFailedError,
  ERROR_CATEGORIES,
  type ErrorCategory,
  FlatlineError,
  InternalError,
  InvalidAddressError,
  InvalidArgumentError,
  UnsupportedTargetError,
} from "./api/errors.ts";
export type { LoadBinaryOptions } from "./api/file.ts";
export {
  AnalysisBudget,
  type AnalysisBudgetOptions,
  DecompileRequest,
  type DecompileRequestOptions,
  type RegionOptions,
  type SymbolOptions,
} from "./api/request.ts";
export type * from "./api/result-types.ts";
export type { SessionOptions } from "./api/session.ts";
export type { FunctionVerdict, VerifyDifference, VerifyInput, VerifyOptions, VerifyReport } from "./api/verify.ts";
export {
  DecompilerSession,
  decompileFunction,
  getVersionInfo,
  listLanguageCompilers,
} from "./node/session.ts";
