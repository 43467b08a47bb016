// Tells a return to the caller from a return instruction that goes elsewhere, as that of `push rax; ret` does.
//
// Layer: verify. It may import program and the layers before that.

import type { TracedTerm } from "./terms.ts";
import type { Harness, Tracer } from "./tracer.ts";
import { isIn, type World } from "./world.ts";

/** Some processors return a few bytes past the address that a call leaves: SPARC to 8 or 12 past it. */
const MAX_RETURN_DISTANCE = 16n;

export function isCallersAddress({ returnAddress }: World, { value }: TracedTerm): boolean {
  return value >= returnAddress && value < returnAddress + MAX_RETURN_DISTANCE;
}

/**
 * For a return instruction that has just run, with another address than the caller's. That alone proves little: a
 * made-up index may have overwritten the address, and some processors keep it in a form that is not modelled.
 */
export function isJumpInDisguise({ world, frame }: Harness, tracer: Tracer, pointer: TracedTerm): boolean {
  const { target, locations } = world.program;
  const { returnAddress, stackGrowsDown } = target.abi;
  const { stackPointer } = tracer;
  if (returnAddress === null || !stackGrowsDown || pointer.unset !== 0n || !isIn(world.stack, stackPointer))
    return false;
  const isStillPushed = stackPointer <= world.frame - BigInt(locations.convention.stackShift);
  if (returnAddress.kind === "stack" && locations.convention.stackShift > 0 && isStillPushed) return true;
  if (target.language.codeSpace !== target.language.dataSpace || world.pointerSize < 4) return false;
  if (pointer.inputMask === 0) return world.isCode(world.program.addressOf(pointer.value));
  return stackPointer === world.frame && !frame.hasObjects && tracer.trace.decisions.length === 0;
}
