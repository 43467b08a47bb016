/** Processor data that is missing, damaged or of another format. */
export class ProcessorDataError extends Error {}

/** An instruction runs past the end of memory that has no tail padding. */
export class ReadPastEndError extends Error {}
