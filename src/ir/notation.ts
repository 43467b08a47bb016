// What the printer and the parser of the IR share: how storage and names are written.
//
// Layer: ir. It may import formats and the layers before that.

import { hex } from "../pcode/hex.ts";
import type { AddressSpace, Storage, Varnode } from "../pcode/raw.ts";

/** What the text needs to know of the processor. */
export interface Machine {
  readonly spaces: readonly AddressSpace[];
  readonly dataSpace: AddressSpace;
  readonly registerSpace: AddressSpace;
  registerName(register: Varnode): string | undefined;
  register(name: string): Varnode | undefined;
  varnode(space: AddressSpace, offset: bigint, size: number): Varnode;
}

/** `RDI`; `register+0x1200:8` for bytes that have no name of their own; `stack+8:4`. */
export function printStorage(storage: Storage, machine: Machine): string {
  if (storage.kind === "stack") return `stack${storage.offset < 0 ? "" : "+"}${storage.offset}:${storage.size}`;
  const { register } = storage;
  const name = machine.registerName(register);
  if (name !== undefined && /^[A-Za-z_][\w.]*$/.test(name) && machine.register(name) === register) return name;
  return `register+${hex(register.offset)}:${register.size}`;
}

export function parseStorage(text: string, machine: Machine): Storage | undefined {
  const stack = /^stack([-+]\d+):(\d+)$/.exec(text);
  if (stack !== null) return { kind: "stack", offset: Number(stack[1]), size: Number(stack[2]) };
  const bytes = /^register\+(0x[\da-f]+):(\d+)$/.exec(text);
  const register =
    bytes === null
      ? machine.register(text)
      : machine.varnode(machine.registerSpace, BigInt(bytes[1]), Number(bytes[2]));
  return register && { kind: "register", register };
}

/** A JSON string that is one word. A name from a file can then neither break the syntax nor steer a terminal. */
export function printName(name: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `"${name.replace(/[^\w.@$?-]/g, escaped)}"`;
}
