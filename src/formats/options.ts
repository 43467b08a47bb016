export interface LoadOptions {
  /** Replaces the language that the file names. Bare bytes need one. */
  readonly languageId?: string;
  readonly compilerSpec?: string;
  /** Where bare bytes or a relocatable object go. Other files keep their own addresses. */
  readonly baseAddress?: bigint;
  /** Picks an archive's member or a universal binary's architecture. */
  readonly member?: string;
}
