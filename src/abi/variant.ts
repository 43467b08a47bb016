/** What a file says of its ABI beyond the compiler spec. Where it is silent, the spec's usual form applies. */
export interface AbiVariant {
  /** The widest float that travels in a float register: 0 for a soft-float ABI, 4 for a single-precision one. */
  readonly floatSize?: 0 | 4 | 8;
  /** On PowerPC it may be a plain `double`. */
  readonly longDoubleSize?: 8 | 16;
  /** A function pointer leads to a descriptor, whose first word leads to the code (PowerPC's ELFv1). */
  readonly hasDescriptors?: boolean;
}
