import { Op } from "./opcode.ts";

export enum SpaceKind {
  Constant,
  Register,
  Temporary,
  /** Code, data, I/O ports, control registers: all that is not one of the above. */
  Memory,
}

export interface AddressSpace {
  readonly name: string;
  /** Its place in the language's `spaces`. Input 0 of LOAD and STORE is a constant that holds this number. */
  readonly index: number;
  readonly kind: SpaceKind;
  readonly addressSize: number;
  /** Bytes in one address unit. */
  readonly wordSize: number;
  readonly isBigEndian: boolean;
}

/** A run of bytes. Every varnode has these fields in this order, so that hot code sees one shape. */
export interface Varnode {
  readonly space: AddressSpace;
  /** In bytes. A constant's is its unsigned value. */
  readonly offset: bigint;
  readonly size: number;
  /** Registers and temporaries are interned by their language and numbered densely from 0; the rest have -1. */
  readonly id: number;
  /** The offset was computed from the instruction's own address, so it is an address and no plain number. */
  readonly isPcRelative: boolean;
}

/** One operation of an instruction, before SSA. Shared between functions: never changed. */
export interface RawOp {
  readonly opcode: Op;
  readonly output: Varnode | null;
  readonly inputs: readonly Varnode[];
  /** A LOAD or a STORE that takes any address, on a processor whose plain ones do not. */
  readonly isUnaligned?: true;
}

/** A register, or bytes of the stack counted from the stack pointer on entry. */
export type Storage =
  | { readonly kind: "register"; readonly register: Varnode }
  | { readonly kind: "stack"; readonly offset: number; readonly size: number };

export function overlaps(first: Varnode, second: Varnode): boolean {
  if (first === second) return true;
  const distance = Number(second.offset - first.offset);
  return first.space === second.space && distance < first.size && -distance < second.size;
}

/** `xor eax, eax` does not depend on what it reads. */
export function isClearing(opcode: Op, inputs: readonly Varnode[]): boolean {
  return (opcode === Op.INT_XOR || opcode === Op.INT_SUB) && inputs[0] === inputs[1];
}
