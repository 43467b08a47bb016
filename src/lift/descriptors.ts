// The pass `descriptors`. In some ABIs a function pointer leads to a descriptor, and a call loads the address of the
// code from there. C does that by itself:
//
//     v = LOAD [p];  CALL v        becomes        CALL p
//
// Layer: lift. It may import state and the layers before that.
import { liveCalls } from "../ir/walk.ts";
import { Op } from "../pcode/opcode.ts";
import type { Parts } from "../state/function-state.ts";

export function callDescriptors({
  fn,
  environment,
  sites,
  findings,
}: Parts<"fn" | "environment" | "sites" | "findings">): boolean {
  if (!environment.target.abi.hasDescriptors) return false;
  const { graph } = fn;
  const indirect = liveCalls(fn).filter(({ value }) => sites[graph.extra(value)].callee === null);
  for (const { value, address } of indirect) {
    const [code, ...passed] = graph.list(value);
    if (graph.opcode(code) === Op.LOAD) graph.setList(value, [graph.left(code), ...passed]);
    else findings.add("unsupported_operation", "the descriptor of the function that is called is not known", address);
  }
  return indirect.length > 0;
}
