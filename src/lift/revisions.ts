// Some instructions transfer control otherwise than they say. The passes find that out and note it in `FlowFacts`, and
// the next round lifts each as what it is:
//
//     jmp ecx              with the return address in ecx          is a return
//     push rax; ret                                                is a jump
//     push next; jmp f                                             is a call
//     call [mcount]                                                is nothing
//
// Layer: lift. It may import state and the layers before that.

import { Op } from "../pcode/opcode.ts";
import { mayLeave } from "../pcode/opcode-classes.ts";
import type { RawOp } from "../pcode/raw.ts";
import type { Row } from "../processors/code-table.ts";
import type { Target } from "../processors/target.ts";
import { Template } from "../processors/template.ts";
import type { Environment } from "../state/environment.ts";
import type { FlowFacts } from "./flow-types.ts";
import { slotCalledBy } from "./linkage.ts";
import { withNamedHelper } from "./named-helpers.ts";

/** The template itself, if nothing is known against it. */
export function revised(environment: Environment, facts: FlowFacts, row: Row, template: Template): Template {
  const { code } = environment;
  const last = template.ops?.findLast(({ opcode }) => mayLeave(opcode))?.opcode;
  const isIndirect = last === Op.CALLIND || last === Op.BRANCHIND;
  const { returns, falseReturns, continuations, inlined } = facts;
  if (!isIndirect && returns.size + falseReturns.size + continuations.size + inlined.size === 0) return template;
  const address = code.addressOf(row);
  if (inlined.has(address)) return environment.inline(address, code.contextOf(row)) ?? template;
  const given = code.relocate(row, template);
  let ops = given;
  if (falseReturns.has(address)) ops = exchanged(ops, Op.RETURN, Op.BRANCHIND);
  if (returns.has(address)) ops = exchanged(ops, Op.BRANCHIND, Op.RETURN);
  const continuation = continuations.get(address);
  if (continuation !== undefined) ops = asCall(environment.target, ops, continuation);
  const callee = isIndirect ? (facts.callees.get(address) ?? slotCalledBy(ops, environment)) : undefined;
  if (typeof callee === "string" && last !== undefined) {
    const { instruction } = template;
    const site = { next: address + BigInt(instruction.span), target: 0n };
    ops = withNamedHelper(environment.target, { instruction, ops }, last, callee, site) ?? ops;
  }
  if (ops === given) return template;
  const result = new Template(template.instruction, ops);
  result.spliced = template.spliced;
  return result;
}

function exchanged(ops: readonly RawOp[], from: Op, to: Op): readonly RawOp[] {
  return ops.map((op) => (op.opcode === from ? { ...op, opcode: to } : op));
}

function asCall({ language }: Target, ops: readonly RawOp[], continuation: bigint): readonly RawOp[] {
  const jump = ops[ops.length - 1];
  if (jump.opcode !== Op.BRANCH && jump.opcode !== Op.BRANCHIND) return ops;
  const place = language.varnode(language.codeSpace, continuation, 1, true);
  return [
    ...ops.with(-1, { ...jump, opcode: jump.opcode === Op.BRANCH ? Op.CALL : Op.CALLIND }),
    { opcode: Op.BRANCH, output: null, inputs: [place] },
  ];
}
