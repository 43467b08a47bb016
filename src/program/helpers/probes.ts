// Recognises a stack probe such as `__chkstk`: a small loop that touches page after page of the stack, and does nothing
// else that its caller could see.
//
// Layer: program. It may import c/print and the layers before that.

import { Op } from "../../pcode/opcode.ts";
import { isCall } from "../../pcode/opcode-classes.ts";
import { type RawOp, SpaceKind, type Varnode } from "../../pcode/raw.ts";
import type { Lifted } from "../../processors/target.ts";
import type { CodeBytes } from "./code-bytes.ts";
import { followerOf, jumpOf, MAX_INSTRUCTIONS } from "./instructions.ts";
import { type HelperCall, matchingFixup, PAGE, TRIAL_SIZES, Trial } from "./trial.ts";

const PROBES = ["___chkstk_ms", "__chkstk", "__alloca_probe_8", "__alloca_probe_16"];

const MAX_STEPS = 1000;

/** The p-code of the known probe that this callee behaves as, if it is one. */
export function probe(code: CodeBytes, call: HelperCall): readonly RawOp[] | undefined {
  const body = smallLeaf(code, call.target);
  if (body === undefined) return undefined;
  const unreached = new Set(body.keys());
  const trials = TRIAL_SIZES.map((size) => new Trial(code, call, size));
  for (const trial of trials) {
    let address = call.target;
    for (let steps = 0; ; steps++) {
      const lifted = body.get(address);
      if (!lifted?.ops || steps > MAX_STEPS) return undefined;
      unreached.delete(address);
      const transfer = trial.run(lifted.ops);
      if (transfer.kind === "return") break;
      if (transfer.kind !== "next" && transfer.kind !== "jump") return undefined;
      address = transfer.kind === "jump" ? transfer.target : followerOf(lifted, address);
    }
    const staysOnStack = trial.loadsElsewhere + trial.storesElsewhere === 0;
    if (!staysOnStack || trial.pagesTouched.size < 3 || !trial.keepsArguments) return undefined;
  }
  // A size of less than a page may have a return of its own.
  const isAllSeen = [...unreached].every((address) => body.get(address)?.ops?.at(-1)?.opcode === Op.RETURN);
  return isAllSeen ? matchingFixup(code, call, PROBES, trials) : undefined;
}

/** All the instructions of a short function that makes no call and has a page's size among its numbers. */
function smallLeaf({ target, memory, context }: CodeBytes, entry: bigint): Map<bigint, Lifted> | undefined {
  const body = new Map<bigint, Lifted>();
  const reached = new Set([entry]);
  let hasPageSize = false;
  for (const address of reached) {
    const lifted = reached.size > MAX_INSTRUCTIONS ? null : target.lift(memory, address, context);
    if (!lifted?.ops || lifted.ops.some(({ opcode }) => isCall(opcode))) return undefined;
    body.set(address, lifted);
    hasPageSize ||= lifted.ops.some(({ inputs }) => inputs.some(isPageStep));
    const jump = jumpOf(lifted.ops);
    if (jump !== undefined) reached.add(jump.inputs[0].offset);
    if (jump?.opcode !== Op.BRANCH && lifted.ops.at(-1)?.opcode !== Op.RETURN) reached.add(followerOf(lifted, address));
  }
  return hasPageSize ? body : undefined;
}

function isPageStep({ space, offset, size }: Varnode): boolean {
  return space.kind === SpaceKind.Constant && (offset === PAGE || BigInt.asIntN(size * 8, offset) === -PAGE);
}
