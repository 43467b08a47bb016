export {
  DECOMPILER_VERSION,
  PcodeOpcode,
  VALID_METATYPES,
  VALID_WARNING_PHASES,
  VarnodeSpace,
} from "../api/constants.ts";
export {
  CATEGORY_TO_EXCEPTION,
  ConfigurationError,
  DecompileFailedError,
  ERROR_CATEGORIES,
  FlatlineError,
  InternalError,
  InvalidAddressError,
  InvalidArgumentError,
  UnsupportedTargetError,
} from "../api/errors.ts";
export { AnalysisBudget, DecompileRequest } from "../api/request.ts";
export type * from "../index.ts";
export {
  DecompilerSession,
  decompileFunction,
  getVersionInfo,
  listLanguageCompilers,
  loadProcessor,
  loadProcessorFor,
  loadProcessorList,
} from "./session.ts";
