// The pass `calls` binds a function to the prototypes that the program has decided on. Registers and stack slots give
// way to C values, one for each parameter, argument and result:
//
//     v1 = CALL f, rdi, rsi, rdx, rcx, ...            v1 = CALL f, SUBPIECE(rdi)
//     v2:8 = RESULT v1 (rax)              becomes     v2:4 = RESULT v1
//     v3:8 = RESULT v1 (rdx)
//
// All that only kept the other registers filled is then dead. From here on, the graph knows nothing of registers.
//
// Layer: signatures. It may import frame and the layers before that.

import { returnOps } from "../../ir/walk.ts";
import type { Parts } from "../../state/function-state.ts";
import { registerLocation } from "../../state/locations.ts";
import type { Prototype } from "../../state/prototype.ts";
import type { Plan } from "../signature.ts";
import { bindCalls, type PrototypeOf } from "./calls.ts";
import { bindParameters } from "./parameters.ts";
import { firstRegisters, gather } from "./parts.ts";

/** `prototypeOf` gives those of the other functions of the program. */
export function bind(
  state: Parts<"fn" | "builder" | "environment" | "sites" | "stack" | "findings">,
  prototype: Prototype,
  plan: Plan,
  prototypeOf: PrototypeOf,
): void {
  bindCalls(state, plan, prototypeOf);
  bindReturns(state, prototype);
  bindParameters(state, prototype, plan);
  for (const doubt of plan.doubts) state.findings.add("unsupported_operation", doubt, null);
}

function bindReturns(state: Parts<"fn" | "builder" | "environment">, prototype: Prototype): void {
  const { fn, environment } = state;
  const { graph } = fn;
  const held = fn.results.map(registerLocation);
  for (const op of returnOps(fn)) {
    const inputs = graph.list(op);
    graph.currentOrigin = graph.origin(op);
    graph.setList(
      op,
      prototype.results.map((carried) => gather(state, carried, { get: (location) => inputs[held.indexOf(location)] })),
    );
  }
  fn.results = firstRegisters(prototype.results, environment.locations);
}
